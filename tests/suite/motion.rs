//! Trainers on bodies that move.

use crate::support::forgery::{forge, reseal};
use crate::support::inputs::{KINDS, Kind, Source};
use crate::support::motion::{Frame, MOTIONS, Motion, flattened};
use crate::support::planar::check_frame;
use crate::support::spatial::{check_hull, check_hull_of, hull, shape};
use crate::support::{assert_fails, planar, property};
use hullwright::*;

/// Factors for the first axis and the others, and an offset.
const PLACEMENTS: [(f64, f64, f64); 7] = [
    (1.0, 1.0, 0.0),
    (1.0, 1.0, 0.0),
    (1e4, 1e-3, 0.0),
    (1.0, 1.0, 1e7),
    (1.0, 1.0, 1e14),
    (1e-140, 1e-140, 0.0),
    (1e140, 1e140, 0.0),
];

fn hard_stream(source: &mut Source, count: usize, length: usize) -> Vec<Frame> {
    // The last kind is too slow for the oracle.
    let (kind, motion) = (KINDS[source.below(KINDS.len() - 1)], MOTIONS[source.below(MOTIONS.len())]);
    let (first, others, offset) = PLACEMENTS[source.below(PLACEMENTS.len())];
    let mut frames = motion.frames(&source.points(kind, count), length, source);
    for point in frames.iter_mut().flatten() {
        *point = [first * point[0] + offset, others * point[1] - offset, others * point[2] + offset];
    }
    frames
}

fn ball_in(motion: Motion, count: usize, length: usize) -> Vec<Frame> {
    let mut source = Source::new(1);
    motion.frames(&source.points(Kind::Ball, count), length, &mut source)
}

#[test]
fn hulls_in_space_match_the_oracle_whatever_the_motion() {
    property(150, 250, |source, count| {
        let (mut trainer, mut polytope) = (Trainer::new(&Options::new()), Polytope::default());
        for frame in hard_stream(source, count + 8, 12) {
            trainer.hull3(&frame, &mut polytope).unwrap();
            check_hull(&polytope, &frame);
        }
    });
}

#[test]
fn larger_bodies_get_the_triangles_of_one_call() {
    property(60, 3000, |source, count| {
        let (mut trainer, mut polytope) = (Trainer::new(&Options::new()), Polytope::default());
        for (step, frame) in hard_stream(source, count + 400, 16).iter().enumerate() {
            trainer.set_frozen(count % 4 == 0 && step > 6);
            trainer.hull3(frame, &mut polytope).unwrap();
            assert_eq!(shape(&polytope), shape(&hull(frame)));
        }
        polytope.validate().unwrap();
    });
}

#[test]
fn planar_hulls_and_fronts_match_the_oracle_whatever_the_motion() {
    property(200, 1500, |source, count| {
        let mut trainer = Trainer::new(&Options::new().keep_ties(count % 2 == 0));
        for frame in hard_stream(source, count + 20, 12) {
            check_frame(&mut trainer, Method::Auto, &flattened(&frame), count % 2 == 0);
        }
    });
}

/// Floats resolve about 1e-7 of a body, so a margin that is too narrow would drop some of these.
#[test]
fn points_that_rise_out_of_a_face_by_very_little_are_found() {
    let mut source = Source::new(2);
    let corners = source.points::<3>(Kind::Sphere, 9);
    let (solid, outline) = (hull(&corners), hull2(&corners, &Options::new()).unwrap());
    let (mut trainer, mut polytope) = (Trainer::new(&Options::new()), Polytope::default());
    let inner: Frame = source.points(Kind::Ball, 3000).iter().map(|point| point.map(|value| value / 20.0)).collect();
    for step in 0..200 {
        let mut on = |corners: [[f64; 3]; 3], weights: [f64; 3]| {
            let scale = (1.0 + (source.unit() - 0.3) * 0.1f64.powi(5 + step % 11)) / weights.iter().sum::<f64>();
            [0, 1, 2].map(|axis| scale * (0..3).map(|at| weights[at] * corners[at][axis]).sum::<f64>())
        };
        let mut frame = [&corners[..], &inner].concat();
        frame.extend(
            solid.triangles().iter().map(|face| on(face.map(|at| solid.vertices()[at as usize]), [3.0, 4.0, 5.0])),
        );
        let ends = outline.indices().windows(2).map(|edge| [edge[0], edge[1], 0].map(|at| corners[at as usize]));
        frame.extend(ends.map(|edge| on(edge, [3.0, 4.0, 0.0])));
        trainer.hull3(&frame, &mut polytope).unwrap();
        assert_eq!(shape(&polytope), shape(&hull(&frame)));
        check_frame(&mut trainer, Method::Auto, &flattened(&frame), false);
    }
}

#[test]
fn a_mesh_that_comes_to_wind_twice_is_not_taken_for_convex() {
    let rim = |turns: f64| (0..41).map(move |at| turns * std::f64::consts::TAU * f64::from(at) / 41.0);
    let spindle = |turns| -> Frame {
        let tips = [[0.0, 0.0, 1.0], [0.0, 0.0, -1.0]];
        rim(turns).map(|angle| [angle.cos(), angle.sin(), 0.0]).chain(tips).collect()
    };
    let (mut trainer, mut polytope) = (Trainer::new(&Options::new()), Polytope::default());
    for turns in [1.0, 1.0, 1.0, 2.0, 2.0, 4.0] {
        trainer.hull3(&spindle(turns), &mut polytope).unwrap();
        check_hull(&polytope, &spindle(turns));
    }
}

#[test]
fn moving_a_body_as_a_whole_costs_almost_nothing_from_the_third_frame() {
    for count in [40, 5000] {
        let (mut trainer, mut polytope) = (Trainer::new(&Options::new()), Polytope::default());
        for (step, frame) in ball_in(Motion::Tumble, count, 40).iter().enumerate() {
            trainer.hull3(frame, &mut polytope).unwrap();
            let needed = polytope.ids().len() as f64 / count as f64;
            assert!(step < 2 || 20 * polytope.test_count() < hull(frame).test_count(), "frame {step}");
            assert!(step < 2 || trainer.statistics().discarded_share > 0.99 - needed, "frame {step}");
        }
        let Statistics { fallbacks, relearnings, .. } = trainer.statistics();
        assert_eq!((trainer.is_tuned(), fallbacks, relearnings), (true, 0, 0));
    }
}

#[test]
fn planar_answers_are_carried_too() {
    for count in [80, 5000] {
        let [mut hulls, mut fronts] = [0; 2].map(|_| Trainer::new(&Options::new()));
        let (mut polygon, mut front) = (Polygon::default(), Front::default());
        for (step, frame) in ball_in(Motion::Shear, count, 30).iter().enumerate() {
            hulls.hull2(frame, &mut polygon).and(fronts.maxima2(frame, &mut front)).unwrap();
            if step >= 2 {
                let least = if count == 80 { 0.5 } else { 0.9 };
                assert!(hulls.statistics().discarded_share > least && fronts.statistics().discarded_share > least);
                assert_eq!(hulls.canonical_hull().unwrap().vertices(), polygon.vertices());
            }
        }
    }
}

#[test]
fn the_regime_follows_the_stream() {
    let (mut source, mut trainer, mut polygon) = (Source::new(3), Trainer::new(&Options::new()), Polygon::default());
    for is_moving in [false, true, false, true] {
        let drawn = |_| source.points::<3>(Kind::Ball, 20_000);
        for frame in if is_moving { ball_in(Motion::Shear, 20_000, 50) } else { (0..50).map(drawn).collect() } {
            trainer.hull2(&frame, &mut polygon).unwrap();
        }
        let shape = trainer.canonical_hull().unwrap();
        assert!(shape.area() > 2.5 && (shape.vertices() == polygon.vertices()) == is_moving, "{trainer:?}");
    }
}

#[test]
fn a_bad_or_missing_point_may_be_a_vertex_or_not() {
    let [mut strict, mut skipping] = [false, true].map(|skip| Trainer::new(&Options::new().skip_nan(skip)));
    let (mut polytope, mut polygon, mut front) = (Polytope::default(), Polygon::default(), Front::default());
    for (step, mut frame) in ball_in(Motion::Tumble, 700, 24).into_iter().enumerate() {
        strict.hull3(&frame, &mut polytope).and(strict.hull2(&frame, &mut polygon)).unwrap();
        strict.maxima2(&frame, &mut front).unwrap();
        let bad = [polytope.ids()[3], polygon.indices()[1], front.indices()[0], 699][step % 4] as usize;
        let (before, cause) = (strict.save().unwrap(), format!("point {bad}: y is"));
        for value in [f64::INFINITY, f64::NAN] {
            frame[bad][1] = value;
            assert_fails(strict.hull3(&frame, &mut polytope), ErrorKind::NotFinite, &cause);
            assert_fails(strict.hull2(&frame, &mut polygon), ErrorKind::NotFinite, &cause);
        }
        assert_fails(strict.maxima2(&frame, &mut front), ErrorKind::NotFinite, &cause);
        assert_eq!(strict.save().unwrap(), before);

        let others: Vec<u32> = (0..700).filter(|&index| index as usize != bad).collect();
        skipping.hull3(&frame, &mut polytope).and(skipping.hull2(&frame, &mut polygon)).unwrap();
        check_hull_of(&polytope, &frame, &others);
        frame.remove(bad);
        assert!(planar::hull(&flattened(&frame), false).iter().map(|&at| &others[at as usize]).eq(polygon.indices()));
    }
}

#[test]
fn a_trainer_saved_in_motion_goes_on_with_the_same_bytes() {
    for motion in [Motion::Twist, Motion::Jitter, Motion::Count] {
        let [mut steady, mut revived] = [0; 2].map(|_| Trainer::new(&Options::new()));
        let (mut expected, mut polytope) = (Polytope::default(), Polytope::default());
        for frame in ball_in(motion, 900, 40) {
            steady.hull3(&frame, &mut expected).and(revived.hull3(&frame, &mut polytope)).unwrap();
            steady.hull2(&frame, &mut Polygon::default()).and(revived.hull2(&frame, &mut Polygon::default())).unwrap();
            revived = Trainer::load(&revived.save().unwrap()).unwrap();
            assert_eq!((polytope.save(), revived.save()), (expected.save(), steady.save()));
        }
    }
}

#[test]
fn the_released_file_carries_on_and_forged_ones_are_refused_or_harmless() {
    let released: &[u8] = include_bytes!("../saved/v2-auto-moving.trainer");
    let frames = &ball_in(Motion::Tumble, 120, 8)[5..];
    let check = |mut trainer: Trainer| {
        let mut polytope = Polytope::default();
        let tests = frames.iter().map(|frame| {
            check_frame(&mut trainer, Method::Auto, &flattened(frame), false);
            trainer.hull3(frame, &mut polytope).unwrap();
            assert_eq!(shape(&polytope), shape(&hull(frame)));
            polytope.test_count()
        });
        tests.sum::<u64>()
    };
    assert!(check(Trainer::load(released).unwrap()) < 100);
    property(1500, 0, |source, _| {
        let mut bytes = released.to_vec();
        forge(&mut bytes, source);
        bytes[20..48].copy_from_slice(&released[20..48]);
        reseal(&mut bytes);
        match Trainer::load(&bytes) {
            Ok(trainer) => _ = check(trainer),
            Err(error) => assert_eq!(error.kind(), ErrorKind::Format),
        }
    });
}

#[test]
fn a_loose_order_never_changes_an_answer() {
    let (mut source, count) = (Source::new(4), 80_000);
    let ranks = source.shuffled((0..count).collect());
    let (mut trainer, mut polygon) = (Trainer::new(&Options::new()), Polygon::default());
    for jitter in [20.0, 64.0, 300.0, 900.0, 5000.0].into_iter().flat_map(|jitter| [jitter; 7]) {
        let mut angle =
            |rank: u32| std::f64::consts::TAU * (f64::from(rank) + jitter * source.unit()).round() / f64::from(count);
        let frame: Vec<[f64; 2]> = ranks.iter().map(|&rank| angle(rank).sin_cos().into()).collect();
        trainer.hull2(&frame, &mut polygon).unwrap();
        assert_eq!(polygon.indices(), hull2(&frame, &Options::new()).unwrap().indices());
    }
}
