//! `make costs`: prints the measured cost beside each constant of the model.
//!
//! 1. Run every kind of call on inputs of many sizes and shapes. Each priced step records its time and its counts.
//! 2. Each record is an equation: the time is the sum of each count times its unknown cost.
//! 3. Solve them by non-negative least squares. A step with several kinds of count needs that to share out its time.
//!
//! The model need only be right to within a factor of about two, and about equally wrong for the strategies that
//! compete. Changing a constant changes which strategy a trainer picks, and so the order of its triangles, but never
//! its geometry.

use super::Term;
use crate::support::inputs::{Kind, Source};
use crate::{Options, Polytope, Trainer, delaunay2, hull2, hull3, maxima2};
use std::cell::RefCell;
use std::collections::BTreeMap;
use std::time::{Duration, Instant};

struct Sample {
    nanoseconds: f64,
    terms: Vec<Term>,
}

thread_local! {
    /// `None` unless this thread is measuring.
    static SAMPLES: RefCell<Option<Vec<Sample>>> = const { RefCell::new(None) };
}

pub(super) fn add_sample(elapsed: Duration, terms: &[Term]) {
    SAMPLES.with_borrow_mut(|samples| {
        if let Some(samples) = samples {
            samples.push(Sample { nanoseconds: elapsed.as_nanos() as f64, terms: terms.to_vec() });
        }
    });
}

/// Runs the workloads at these sizes, and returns what they recorded.
fn samples_at(sizes: &[usize]) -> Vec<Sample> {
    SAMPLES.set(Some(Vec::new()));
    let mut source = Source::new(1);
    for &count in sizes {
        for kind in [Kind::Box, Kind::Ball, Kind::Sphere] {
            solve_once(&mut source, kind, count);
            for jitter in [1e-4, 3e-3, 3e-2] {
                follow_motion(&mut source, kind, count, jitter);
            }
        }
        take_subsets(&mut source, count);
    }
    SAMPLES.take().expect("it was set above")
}

fn solve_once(source: &mut Source, kind: Kind, count: usize) {
    let options = Options::new();
    for _ in 0..4 {
        let points = source.points::<3>(kind, count);
        hull3(&points, &options).unwrap();
        maxima2(&points, &options).unwrap();
        hull2(&source.points::<2>(kind, count), &options).unwrap();
        // Most of these crowd around the origin, which suits no strips.
        let clustered: Vec<_> = points.iter().map(|point| [point[0].powi(15), point[1].powi(15)]).collect();
        delaunay2(&clustered, &options).unwrap();
    }
}

/// Tetrahedra take far longer than the rest, and cost the same for each point from here on.
const MOST_IN_3D: usize = 20_000;

/// A body that turns slowly, while each point also wanders.
fn follow_motion(source: &mut Source, kind: Kind, count: usize, jitter: f64) {
    let mut trainer = Trainer::new(&Options::new());
    let mut points = source.points::<3>(kind, count);
    for _ in 0..12 {
        for point in &mut points {
            let [x, y, z] = *point;
            *point = [x - 0.01 * y, y + 0.01 * x, z].map(|part| part + jitter * (source.unit() - 0.5));
        }
        trainer.hull3(&points, &mut Default::default()).unwrap();
        trainer.hull2(&points, &mut Default::default()).unwrap();
        trainer.maxima2(&points, &mut Default::default()).unwrap();
        trainer.delaunay2(&points, &mut Default::default()).unwrap();
        trainer.delaunay3(&points[..count.min(MOST_IN_3D)], &mut Default::default()).unwrap();
    }
}

/// Caps, which are patched, and random shares, which are peeled if they are large and rebuilt if not.
fn take_subsets(source: &mut Source, count: usize) {
    let options = Options::new();
    let whole: Polytope = hull3(&source.points::<3>(Kind::Sphere, count), &options).unwrap();
    let all = || 0..whole.vertices().len() as u32;
    for share in [0.1, 0.3, 0.6, 0.8, 0.95] {
        let cap: Vec<u32> = all().filter(|&vertex| whole.vertices()[vertex as usize][2] < 2.0 * share - 1.0).collect();
        let scattered: Vec<u32> = all().filter(|_| source.unit() < share).collect();
        for kept in [cap, scattered] {
            whole.subset(&kept, &options).unwrap();
        }
    }
}

/// What the samples say about one constant.
#[derive(Default)]
struct Estimate {
    assumed: f64,
    measured: f64,
    /// The samples in which it was counted, each with its count.
    uses: Vec<(usize, f64)>,
}

/// Minimises the sum of the squared *relative* errors, so that small steps count as much as large ones, and a step that
/// the system interrupted counts little. It adjusts one cost at a time, which converges since the problem is convex.
fn fit(samples: &[Sample]) -> BTreeMap<String, Estimate> {
    const SWEEPS: usize = 2000;
    let mut estimates = BTreeMap::<String, Estimate>::new();
    for (at, sample) in samples.iter().enumerate() {
        for term in sample.terms.iter().filter(|term| term.count > 0.0) {
            let estimate = estimates.entry(format!("{}::{}", term.group, term.name)).or_default();
            estimate.assumed = term.assumed;
            estimate.uses.push((at, term.count / sample.nanoseconds));
        }
    }
    // The share of each sample's time that the costs so far leave unexplained.
    let mut unexplained = vec![1.0; samples.len()];
    for _ in 0..SWEEPS {
        for Estimate { measured, uses, .. } in estimates.values_mut() {
            let pull: f64 = uses.iter().map(|&(at, weight)| weight * unexplained[at]).sum();
            let stiffness: f64 = uses.iter().map(|&(_, weight)| weight * weight).sum();
            let change = (pull / stiffness).max(-*measured);
            *measured += change;
            uses.iter().for_each(|&(at, weight)| unexplained[at] -= change * weight);
        }
    }
    estimates
}

/// The least time between two readings of the clock, which every sample includes once.
fn clock_overhead() -> f64 {
    (0..1000).map(|_| Instant::now().elapsed().as_nanos() as f64).fold(f64::INFINITY, f64::min)
}

#[test]
#[ignore = "a benchmark: run it with `make costs`"]
fn print_measured_costs() {
    let mut samples = samples_at(&[100, 300, 1000, 3000, 10_000, 40_000, 100_000]);
    let overhead = clock_overhead();
    samples.iter_mut().for_each(|sample| sample.nanoseconds -= overhead);
    samples.retain(|sample| sample.nanoseconds > overhead);
    println!("\n| constant | assumed, ns | measured, ns | samples |\n|---|---|---|---|");
    for (name, Estimate { assumed, measured, uses }) in fit(&samples) {
        println!("| {name} | {assumed} | {measured:.1} | {} |", uses.len());
    }
}

#[test]
fn the_fit_recovers_known_costs() {
    let term = |name, count| Term { group: "known", name, assumed: 0.0, count };
    let sample = |(a, b)| Sample { nanoseconds: 3.0 * a + 40.0 * b, terms: vec![term("A", a), term("B", b)] };
    let estimates = fit(&[(100.0, 1.0), (50.0, 20.0), (7.0, 7.0)].map(sample));
    for (name, expected) in [("known::A", 3.0), ("known::B", 40.0)] {
        assert!((estimates[name].measured - expected).abs() < 1e-6, "{name}");
    }
}

/// Whoever adds a constant and forgets to time its step finds out here.
#[test]
fn the_workloads_reach_every_constant() {
    let samples = samples_at(&[1000, 3000, 30_000]);
    let is_recorded = |group: &str, name: &str| {
        samples.iter().flat_map(|sample| &sample.terms).any(|term| (term.group, term.name) == (group, name))
    };
    let mut group = "";
    let mut checked = 0;
    for line in include_str!("mod.rs").lines() {
        let first_word = |text: &'static str| text.split([' ', ':']).next().unwrap_or_default();
        if let Some(module) = line.strip_prefix("pub(crate) mod ") {
            group = first_word(module);
        } else if let Some(name) = line.strip_prefix("    pub(crate) const ").map(first_word) {
            // These scale another constant, and are not costs themselves.
            if !name.starts_with("FIXED_") {
                assert!(is_recorded(group, name), "{group}::{name} was never timed");
                checked += 1;
            }
        }
    }
    assert!(checked >= 20, "only {checked} constants were found");
    for builder in [super::HULL2, super::MAXIMA2, super::HULL3] {
        for field in ["sift", "point", "vertex", "slot"] {
            assert!(is_recorded(builder.name, field), "{}.{field} was never timed", builder.name);
        }
    }
}
