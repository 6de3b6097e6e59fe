//! Long runs on ever-changing input leave memory flat.

mod support;

use hullwright::{Front, Options, Polygon, Polytope, Trainer, hull2};
use support::allocator::{Counting, measure};
use support::answers::answers;
use support::calls::{Inputs, calls};
use support::follower::Follower;
use support::inputs::{KINDS, Source};
use support::nd::sample::Sample;
use support::regions::Region;
use support::scenes::Scene;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

#[test]
fn memory_stays_flat_over_a_million_frames() {
    let (mut source, mut trainer) = (Source::new(1), Trainer::new(&Options::new()));
    let (mut polygon, mut front, mut polytope) = (Polygon::default(), Front::default(), Polytope::default());
    let (mut held, mut peaks) = (0, Vec::with_capacity(10));
    for tenth in 1..=10 {
        let mut run_tenth = || {
            while trainer.statistics().frames < tenth * 100_000 {
                // All kinds but the wild one, whose big integers would take hours.
                let (kind, count) = (KINDS[source.below(KINDS.len() - 1)], 300 + source.below(700));
                let (scale, drift) = (source.normal().exp(), 0.01 * source.normal());
                let home = source.points::<3>(kind, count);
                for step in 0..source.below(200) {
                    let moved = |value: f64| scale * value + drift * step as f64;
                    let frame: Vec<_> = home.iter().map(|point| point.map(moved)).collect();
                    match step % 8 {
                        7 => trainer.hull3(&frame, &mut polytope).unwrap(),
                        1 | 3 | 5 => trainer.maxima2(&frame, &mut front).unwrap(),
                        _ => trainer.hull2(&frame, &mut polygon).unwrap(),
                    }
                    if step % 64 == 32 {
                        assert_eq!(polygon.indices(), hull2(&frame, &Options::new()).unwrap().indices());
                    }
                }
            }
        };
        let usage = measure(&mut run_tenth).1;
        peaks.push(held + usage.peak);
        held += usage.held;
    }
    println!("peak bytes in each tenth: {peaks:?}\n{:?}", trainer.statistics());
    assert!(peaks.iter().all(|&peak| peak < peaks[0] + peaks[0] / 4));
}

/// Follows the same frames ten times, since the images that a frame needs vary widely.
fn check_flat_while_following<const D: usize>(frames: &[Scene<D>]) {
    let mut follower = Follower::new(&Options::new());
    let (mut held, mut peaks) = (0, Vec::with_capacity(10));
    for _ in 0..10 {
        let usage = measure(|| frames.iter().for_each(|scene| follower.check(scene))).1;
        peaks.push(held + usage.peak);
        held += usage.held;
    }
    println!("peak bytes in each tenth: {peaks:?}\n{:?}", follower.trainer.statistics());
    assert!(peaks.iter().all(|&peak| peak < peaks[0] + peaks[0] / 2));
}

#[test]
fn memory_stays_flat_while_cells_and_triangles_are_carried() {
    let mut source = Source::new(3);
    check_flat_while_following::<2>(&[0; 8].map(|_| Scene::stream(&mut source, 200, 20)).concat());
}

#[test]
fn memory_stays_flat_while_3d_cells_and_tetrahedra_are_carried() {
    let mut source = Source::new(4);
    check_flat_while_following::<3>(&[0; 8].map(|_| Scene::stream(&mut source, 60, 10)).concat());
}

#[test]
fn memory_stays_flat_while_a_liquid_is_carried_on_the_torus() {
    let mut source = Source::new(5);
    let mut scene = Scene::<3>::even(&mut source, 8, Region::staggered(8.0, 2.0));
    let flow = |_| {
        scene.jitter(&mut source, 0.03);
        scene.clone()
    };
    // There and back, so that the mesh is never built anew.
    let frames: Vec<_> = (0..40).map(flow).collect();
    check_flat_while_following(&frames.iter().chain(frames.iter().rev()).cloned().collect::<Vec<_>>());
}

#[test]
fn hard_rows_in_any_dimension_leave_no_memory_behind() {
    let mut source = Source::new(6);
    let mut answer = |round: usize| Sample::new(&mut source, round % 13).answers().map(drop).unwrap();
    // The first rounds set up what lasts for the process.
    (0..13).for_each(&mut answer);
    assert_eq!(measure(|| (0..3000).for_each(answer)).1.held, 0);
}

#[test]
fn no_call_keeps_memory_however_often_it_is_made() {
    let (mut source, inputs, options) = (Source::new(2), Inputs::new(2000), Options::new());
    // The first round sets up what lasts for the process.
    for rounds in [1, 30_000] {
        let answer = |_| {
            let (kind, count) = (KINDS[source.below(KINDS.len() - 1)], 1 + source.below(300));
            answers(&source.points(kind, count)).map(drop).unwrap();
        };
        let held = measure(|| (0..rounds).for_each(answer)).1.held;
        assert!(rounds == 1 || held == 0, "{held} bytes");
    }
    // Merging an accumulator with its twin doubles its count, which soon reaches the limit.
    for call in calls(&[]).iter().filter(|call| !call.name.starts_with("(\"merge")) {
        let mut handles = call.handles(&inputs, &options);
        let mut repeat =
            |times| measure(|| (0..times).for_each(|_| (call.run)(&inputs, &options, &mut handles).unwrap()));
        let (settling, later) = (repeat(100).1, repeat(2000).1);
        assert!(later.held <= settling.peak / 4, "{} grew by {} bytes", call.name, later.held);
    }
}
