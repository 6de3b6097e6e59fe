//! Trainers that carry a triangulation or cells from frame to frame.

use super::{D, Follower, Region, SIDE, Scene, by_dimension};
use crate::support::cells::bits;
use crate::support::inputs::{Kind, Source};
use crate::support::regions::{leading, shifted};
use crate::support::scenes::grid;
use crate::support::{assert_fails, property};
use hullwright::{ErrorKind, Options};
use std::array::from_fn;

const COUNT: usize = SIDE.pow(D as u32);
/// The side of a grid for the tests that take many frames.
const SMALL_SIDE: usize = by_dimension(8, 4);

/// Each kind of domain in 2D. A frame in 3D costs much more, so there it is the torus, and a channel, which has both
/// walls and a band of images.
fn regions(side: usize) -> impl Iterator<Item = Region> {
    let is_chosen = |&(at, _): &(usize, Region)| D == 2 || [2, 4].contains(&at);
    Region::each_kind(side as f64).into_iter().enumerate().filter(is_chosen).map(|(_, region)| region)
}

/// In each of the [`regions`], starts from even points and has `change` make each frame of the one before. Returns the most
/// calls that were not carried, of the two that each frame gets.
fn most_rebuilds(frames: usize, change: impl Fn(&mut Scene, &mut Source, usize)) -> u64 {
    let follow = |region| {
        let mut source = Source::new(1);
        let mut scene = Scene::even(&mut source, SIDE, region);
        let mut follower = Follower::new(&Options::new());
        // A still frame earns the credit that lets the trainer go on carrying after a costly one.
        (0..2).for_each(|_| follower.check(&scene));
        for step in 0..frames {
            change(&mut scene, &mut source, step);
            follower.check_cells(&scene);
            let after_cells = follower.rebuilds();
            follower.check_mesh(&scene);
            let periods = scene.region.vectors();
            println!(
                "{periods:?}, frame {step}: {after_cells} rebuilds after the cells, {} after the mesh",
                follower.rebuilds()
            );
        }
        assert!(follower.trainer.is_tuned());
        follower.rebuilds()
    };
    regions(SIDE).map(follow).max().unwrap()
}

#[test]
fn any_stream_gets_the_one_shot_answers() {
    property(by_dimension(60, 10), by_dimension(100, 40), |source, count| {
        let mut follower = Follower::new(&Options::new().seed(count as u64));
        Scene::stream(source, count, by_dimension(8, 6)).iter().for_each(|scene| follower.check(scene));
    });
}

#[test]
fn jitter_is_carried() {
    assert_eq!(most_rebuilds(by_dimension(12, 5), |scene, source, _| scene.jitter(source, 0.03)), 0);
}

#[test]
fn a_still_frame_is_carried_however_few_its_points() {
    for (side, region) in
        (2..by_dimension(9, 4)).flat_map(|side| Region::each_kind(side as f64).map(|region| (side, region)))
    {
        let scene = Scene::even(&mut Source::new(1), side, region);
        let mut follower = Follower::new(&Options::new());
        (0..4).for_each(|_| follower.check(&scene));
        assert_eq!(follower.rebuilds(), 0, "{scene:?}");
    }
}

#[test]
fn lloyd_relaxation_is_carried() {
    let relax = |scene: &mut Scene, _: &mut Source, _| {
        let cells = scene.cells(&Options::new()).unwrap();
        scene.points.as_flattened_mut().copy_from_slice(cells.centroids().unwrap());
    };
    // The opening step moves points by up to 0.3 of their spacing, which in 3D may cost more than a rebuild.
    assert!(most_rebuilds(by_dimension(8, 4), relax) <= by_dimension(0, 1));
}

#[test]
fn points_that_wrap_around_or_drift_off_are_carried() {
    for region in regions(SIDE).filter(Region::is_periodic) {
        let vectors = region.vectors();
        let mut source = Source::new(2);
        let mut scene = Scene::even(&mut source, SIDE, region);
        let mut follower = Follower::new(&Options::new());
        for _ in 0..by_dimension(12, 6) {
            for point in &mut scene.points {
                // Each point is given in a period of its own, which changes from frame to frame.
                *point = shifted(*point, from_fn(|axis| [0.013, -0.009, 0.011][axis] + source.whole(2)), vectors);
            }
            follower.check_cells(&scene);
        }
        assert_eq!(follower.rebuilds(), 0, "{:?}", scene.region);
    }
}

#[test]
fn a_domain_that_breathes_and_shears_is_carried() {
    let deform = |scene: &mut Scene, _: &mut Source, _| {
        scene.region = scene.region.mapped(leading([1.01, 0.995, 1.0]), 0.0);
        scene
            .points
            .iter_mut()
            .for_each(|point| (point[0], point[1]) = (1.01 * point[0] + 0.01 * point[1], 0.995 * point[1]));
        if let Region::Lattice(vectors) = &mut scene.region {
            vectors.iter_mut().for_each(|vector| vector[0] += 0.01 * vector[1]);
        }
    };
    // The lattice's second vector soon becomes the shorter by a margin, which costs one rebuild.
    assert!(most_rebuilds(by_dimension(10, 4), deform) <= 1);
}

#[test]
fn a_lattice_may_shear_through_whole_periods() {
    let side = by_dimension(8, SIDE);
    let start = Scene::even(&mut Source::new(3), side, Region::cube(side as f64, [true; D]));
    let mut follower = Follower::new(&Options::new());
    for shear in (0..by_dimension(60, 30)).map(|step| 0.04 * f64::from(step)) {
        let sheared = |point: [f64; D]| from_fn(|axis| point[axis] + if axis == 0 { shear * point[1] } else { 0.0 });
        let points = start.points.iter().copied().map(sheared).collect();
        follower.check_cells(&Scene::new(points, Region::Lattice(start.region.vectors().map(sheared))));
    }
    assert!(follower.rebuilds() < 10, "{:?}", follower.trainer);
}

#[test]
fn weights_that_come_change_hide_points_and_go_are_carried() {
    let weigh = |scene: &mut Scene, source: &mut Source, step: usize| {
        let weights = scene.weights.get_or_insert(vec![0.0; COUNT]);
        weights.iter_mut().for_each(|weight| *weight += 0.02 * source.normal());
        weights[100] = [0.0, -9.0, 0.0, 2.0][step % 4];
        if step.is_multiple_of(9) {
            scene.weights = None;
        }
    };
    assert_eq!(most_rebuilds(by_dimension(11, 5), weigh), 0);
}

#[test]
fn rows_that_turn_to_nan_and_come_back_are_carried() {
    let places = grid(SIDE);
    let blink = |scene: &mut Scene, source: &mut Source, _| {
        for (point, place) in scene.points.iter_mut().zip(&places).filter(|(point, _)| point[0].is_nan()) {
            *point = *place;
        }
        (0..3).for_each(|_| scene.points[source.below(COUNT)][0] = f64::NAN);
    };
    assert_eq!(most_rebuilds(by_dimension(10, 4), blink), 0);
}

#[test]
fn rows_that_are_appended_and_dropped_are_carried() {
    let divide = |scene: &mut Scene, source: &mut Source, step: usize| {
        for _ in 0..3 {
            let parent = scene.points[source.below(COUNT)];
            scene.points.push(parent.map(|part| part + 0.01 * source.normal()));
        }
        scene.points.truncate(scene.points.len() - [0, 0, 7][step % 3]);
    };
    assert_eq!(most_rebuilds(by_dimension(10, 4), divide), 0);
}

#[test]
fn points_may_pass_through_a_perfect_grid() {
    let perfect = grid(SIDE);
    let strayed = Scene::even(&mut Source::new(4), SIDE, Region::Bounds).points;
    let pass = |scene: &mut Scene, _: &mut Source, step: usize| {
        let share = [0.1, 1e-14, 0.0, 0.0, -1e-14, 0.0, -0.1][step];
        let between = |(from, to): (&[f64; D], &[f64; D])| from_fn(|axis| from[axis] + share * (to[axis] - from[axis]));
        scene.points = perfect.iter().zip(&strayed).map(between).collect();
    };
    // Half of the diagonals flip in each frame, which may cost more than a rebuild. In 3D nearly every frame
    // does, so there only the answers are checked.
    assert!(most_rebuilds(7, pass) < 6 || D == 3);
}

#[test]
fn points_may_pass_through_a_line_or_plane() {
    let start = Scene::even(&mut Source::new(5), SMALL_SIDE, Region::Bounds).points;
    let middle = 0.5 * SMALL_SIDE as f64;
    for (slope, region) in
        [0.0, 0.3].into_iter().flat_map(|slope| regions(SMALL_SIDE).map(move |region| (slope, region)))
    {
        let mut follower = Follower::new(&Options::new());
        for height in [1.0, 0.1, 1e-15, 0.0, 0.0, -1e-15, -0.1, 0.1, 0.11] {
            let mut scene = Scene::new(start.clone(), region.clone());
            scene
                .points
                .iter_mut()
                .for_each(|point| point[1] = middle + slope * point[0] + height * (point[1] - middle));
            follower.check(&scene);
        }
    }
}

#[test]
fn points_that_cross_each_other_are_carried() {
    let cross = |scene: &mut Scene, _: &mut Source, step: usize| {
        // One pair is inside, and one on the rim. They meet in step 3.
        let gap = 0.125 * (step as f64 - 3.0);
        let middle = (SIDE / 2) as f64;
        let rim = SIDE / 2 - 1;
        let inner = rim + (1..D as u32).map(|axis| SIDE / 2 * SIDE.pow(axis)).sum::<usize>();
        for (row, y) in [(rim, 0.0), (inner, middle + 0.5)] {
            scene.points[row] = leading([middle - gap, y, y]);
            scene.points[row + 1] = leading([middle + gap, y, y]);
        }
    };
    // In 3D, the mesh may be rebuilt when the pair arrives on the hull, and when it meets there.
    assert!(most_rebuilds(7, cross) <= by_dimension(0, 2));
}

#[test]
fn a_point_that_parts_from_its_copy_by_one_ulp_is_carried() {
    let part = |scene: &mut Scene, _: &mut Source, step: usize| {
        // A copy of higher index than its original, one of lower, and one at a corner.
        for (copy, original) in [(101, 100), (149, 150), (1, 0)] {
            let mut point = scene.points[original];
            match step % 5 {
                1 => point[0] = point[0].next_up(),
                3 => point[D - 1] = point[D - 1].next_down(),
                4 => point[0] = point[0].next_down(),
                _ => {}
            }
            scene.points[copy] = point;
        }
    };
    // In 3D, the mesh may be rebuilt when the copy arrives on a corner of the hull.
    assert!(most_rebuilds(by_dimension(8, 5), part) <= by_dimension(0, 1));
}

#[test]
fn a_point_that_jumps_far_is_carried() {
    let jump = |scene: &mut Scene, source: &mut Source, step: usize| {
        scene.points[77] = source.on_sphere([5.0, 20.0, 1e6][step % 3]);
    };
    // Far outside, it is a neighbour of much of the rim, which may cost more than a rebuild.
    assert!(most_rebuilds(by_dimension(9, 4), jump) <= by_dimension(1, 4));
}

#[test]
fn a_gap_that_opens_in_a_periodic_domain_deepens_the_band() {
    let contract = |scene: &mut Scene, _: &mut Source, _| {
        let middle = 0.5 * SIDE as f64;
        scene
            .points
            .as_flattened_mut()
            .iter_mut()
            .for_each(|part| *part = middle + by_dimension(0.93, 0.9) * (*part - middle));
    };
    assert!(most_rebuilds(by_dimension(14, 6), contract) < by_dimension(10, 7));
}

#[test]
fn unrelated_frames_are_not_carried_until_the_stream_calms_down() {
    let mut source = Source::new(6);
    let mut follower = Follower::new(&Options::new());
    let mut scene = Scene::new(Vec::new(), Region::cube(1.0, [true; D]));
    for _ in 0..10 {
        scene.points = source.points(Kind::Box, 200);
        follower.check(&scene);
    }
    let statistics = follower.trainer.statistics();
    assert_eq!((statistics.fallbacks, statistics.relearnings), (0, 18), "the probe tells them from moving points");
    scene.jitter(&mut source, 1e-4);
    follower.check(&scene);
    assert_eq!(follower.rebuilds(), 18);
}

#[test]
fn the_kind_of_domain_may_change_in_any_frame() {
    let regions = Region::each_kind(SMALL_SIDE as f64);
    let mut source = Source::new(7);
    let mut scene = Scene::even(&mut source, SMALL_SIDE, Region::Bounds);
    let mut follower = Follower::new(&Options::new());
    for region in regions.iter().flat_map(|from| regions.iter().flat_map(move |to| [from, to])) {
        scene.region = region.clone();
        scene.jitter(&mut source, 0.01);
        follower.check_cells(&scene);
    }
}

#[test]
fn kept_results_outlive_later_frames_and_the_trainer() {
    property(by_dimension(15, 3), by_dimension(40, 20), |source, count| {
        let mut follower = Follower::new(&Options::new());
        let mut kept = Vec::new();
        for scene in Scene::stream(source, count, 8) {
            follower.trainer.set_frozen(source.below(3) == 0);
            // Nothing is read yet, so the arrays are computed after the trainer has gone on.
            follower.ask_cells(&scene).unwrap();
            if source.below(2) == 0 {
                kept.push((std::mem::take(&mut follower.cells), scene));
            }
        }
        drop(follower);
        for (cells, scene) in kept {
            assert!(bits(&cells) == bits(&scene.cells(&Options::new().skip_nan(true)).unwrap()));
        }
    });
}

#[test]
fn a_frozen_trainer_carries_from_the_frame_that_it_was_fed() {
    let mut source = Source::new(8);
    let home = Scene::even(&mut source, SIDE, Region::cube(SIDE as f64, [true; D]));
    let mut follower = Follower::new(&Options::new());
    follower.check(&Scene { points: source.shuffled(home.points.clone()), ..home.clone() });
    follower.trainer.feed(&home.points).unwrap();
    let rebuilds = follower.rebuilds();
    for is_frozen in [true, false] {
        follower.trainer.set_frozen(is_frozen);
        let mut scene = home.clone();
        for _ in 0..3 {
            scene.jitter(&mut source, 0.02);
            follower.check(&scene);
        }
        if is_frozen {
            follower.check(&Scene::new(source.shuffled(scene.points), scene.region));
        }
    }
    assert_eq!(follower.rebuilds(), rebuilds, "{:?}", follower.trainer);
}

#[test]
fn a_refused_triangulation_changes_nothing() {
    let mut scene = Scene::even(&mut Source::new(9), SMALL_SIDE, Region::Bounds);
    let mut follower = Follower::new(&Options::new());
    follower.check(&scene);
    let before = (follower.trainer.save(), follower.saved_mesh());
    scene.points[63][0] = f64::INFINITY;
    assert_fails(follower.ask_mesh(&scene), ErrorKind::NotFinite, "point 63");
    assert_fails(follower.trainer.feed(&scene.points), ErrorKind::NotFinite, "point 63");
    assert!((follower.trainer.save(), follower.saved_mesh()) == before);
    scene.points[63][0] = SMALL_SIDE as f64 - 0.5;
    follower.check(&scene);
    assert_eq!(follower.rebuilds(), 0);
}

#[test]
fn threads_carry_to_the_same_bytes() {
    let mut source = Source::new(10);
    let side = by_dimension(200, 21);
    let mut scene = Scene::even(&mut source, side, Region::cube(side as f64, from_fn(|axis| axis == 0 || D == 3)));
    let mut followers = [1, 3].map(|threads| Follower::new(&Options::new().threads(threads)));
    for _ in 0..2 {
        scene.jitter(&mut source, by_dimension(0.05, 0.01));
        let [one, three] = followers.each_mut().map(|follower| follower.answer(&scene));
        assert!(one == three);
    }
    assert_eq!(followers.map(|follower| follower.rebuilds()), [0, 0]);
}
