//! Hosts that round another way, flush subnormals or trap.
#![allow(unsafe_code)]

use crate::support::calls::{Inputs, calls};
use crate::support::inputs::{Kind, Source};
use crate::support::property;
use hullwright::*;
use std::arch::asm;
use std::hint::black_box;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

const STANDARD: u32 = 0x1f80;
const EXCEPTION_FLAGS: u32 = 0x3f;
const UPWARD: u32 = STANDARD | 0x4000;
/// Even an inexact result traps, so no arithmetic outside the library's own mode goes unnoticed.
const ALL_TRAPS: u32 = 0;
/// Values of MXCSR: the three directed roundings, flush-to-zero with denormals-are-zero, and traps.
const MODES: [u32; 5] = [STANDARD | 0x2000, UPWARD, STANDARD | 0x6000, STANDARD | 0x8040, ALL_TRAPS];

fn mode() -> u32 {
    let mut mode = 0u32;
    // SAFETY: this writes to `mode` alone.
    unsafe { asm!("stmxcsr [{}]", in(reg) &raw mut mode) };
    mode
}

fn set_mode(mode: u32) {
    // SAFETY: the tests do no arithmetic of their own until they set it back.
    unsafe { asm!("ldmxcsr [{}]", in(reg) &raw const mode) };
}

/// Also checks that the work leaves the mode, and its flags, as they were.
fn in_mode<T>(wanted: u32, work: impl FnOnce() -> T) -> T {
    set_mode(wanted);
    let (outcome, after) = (black_box(black_box(work)()), mode());
    set_mode(STANDARD);
    assert_eq!(after, wanted);
    outcome
}

/// The bits of every answer and measure that these points give.
fn answers(points: &[[f64; 3]]) -> Result<Vec<u64>> {
    let (options, mut all) = (Options::new().minimize(true, false).epsilon(5e-324)?, Vec::new());
    let (polygon, front, polytope) = (hull2(points, &options)?, maxima2(points, &options)?, hull3(points, &options)?);
    let triangulation = delaunay2(points, &options)?;
    let (mut edges, mut steps) = (vec![[0; 2]; points.len()], vec![0; points.len()]);
    let (mut locations, mut neighbors) = (vec![0u8; 2 * points.len()], triangulation.triangles().to_vec());
    polygon.certify(points, &mut edges).and(verify_hull2(points, &options, polygon.indices(), &edges))?;
    front.certify(points, &mut steps).and(verify_maxima2(points, &options, front.indices(), &steps))?;
    let (in_plane, in_space) = locations.split_at_mut(points.len());
    polygon.locate(points, in_plane).and(polytope.locate(points, in_space))?;
    all.extend(locations.into_iter().map(u64::from));
    triangulation.triangle_neighbors(&mut neighbors).and(polytope.validate())?;
    let extremes = [polygon.extreme([0.3, 5e-324])? as u32, polytope.extreme([0.3, -0.7, 5e-324])? as u32];
    let triangles = [polytope.triangles(), triangulation.triangles(), &neighbors].map(<[_]>::as_flattened);
    let lists = [polygon.indices(), front.indices(), polytope.ids(), &extremes];
    all.extend(lists.into_iter().chain(triangles).flatten().map(|&number| u64::from(number)));

    let mut measures = vec![polygon.area(), polygon.perimeter(), polytope.area(), polytope.volume()];
    measures.extend(polygon.centroid()?.into_iter().chain(polytope.centroid()?).chain(front.points().flatten()));
    for face in 0..polytope.face_count() {
        measures.extend(polytope.face_plane(face)?);
    }
    all.extend(measures.into_iter().map(f64::to_bits));
    Ok(all)
}

#[test]
fn hard_inputs_get_the_usual_answers() {
    property(150, 500, |source, count| {
        let points = source.hard_points::<3>(count + 1);
        let expected = answers(&points).unwrap();
        MODES
            .into_iter()
            .for_each(|mode| assert_eq!(in_mode(mode, || answers(&points)).unwrap(), expected, "{mode:x}"));
    });
}

#[test]
fn every_call_gets_the_usual_answer_on_any_thread() {
    let trainers = [(Method::Auto, 7), (Method::Interleaved, 40), (Method::Cutoff, 40)];
    for (count, trainers, modes) in [(2000, &trainers[..], &MODES[..]), (140_000, &trainers[..1], &[ALL_TRAPS])] {
        let (inputs, options) = (Inputs::new(count), Options::new().threads(2));
        for call in calls(trainers).iter().filter(|call| count == 2000 || !call.name.contains("AnyColors")) {
            let expected = call.outcome(&inputs, &options);
            modes.iter().for_each(|&mode| assert_eq!(in_mode(mode, || call.outcome(&inputs, &options)), expected));
        }
    }
}

#[test]
fn refusals_do_not_trap() {
    let refusals = in_mode(ALL_TRAPS, || {
        let polygon = hull2(&[[0.0, 0.0]], &Options::new())?;
        let bad = [hull2(&[[f64::NAN; 2]], &Options::new()).err(), polygon.extreme([f64::NAN; 2]).err()];
        Ok::<_, Error>((bad.map(|error| error.map(|error| error.kind())), Options::new().epsilon(f64::NAN).is_err()))
    });
    assert_eq!(refusals, Ok(([Some(ErrorKind::NotFinite); 2], true)));
}

#[test]
fn a_callback_runs_in_the_callers_mode_and_cannot_disturb_ours() {
    let points = Source::new(1).points::<3>(Kind::Sphere, 30_000);
    let expected = hull3(&points, &Options::new()).unwrap();
    for callers in [UPWARD, STANDARD] {
        let reports = Arc::new(AtomicUsize::new(0));
        let counter = Arc::clone(&reports);
        let options = Options::new().progress(move |_| {
            let is_callers = hull2(&[[0.1, 0.2]], &Options::new()).is_ok() && mode() & !EXCEPTION_FLAGS == callers;
            counter.fetch_add(1, SeqCst);
            set_mode(ALL_TRAPS);
            is_callers
        });
        set_mode(callers);
        let (polytope, after) = (hull3(&points, &options), mode());
        set_mode(STANDARD);
        assert_eq!((polytope.unwrap().triangles(), after & !EXCEPTION_FLAGS), (expected.triangles(), callers));
        assert!(reports.load(SeqCst) > 0);
    }
}
