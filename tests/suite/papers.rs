//! The named planar methods.

use crate::support::inputs::{Kind, Source};
use crate::support::planar::check_frame;
use crate::support::{assert_fails, planar, property};
use hullwright::{ErrorKind, Front, Method, Options, Polygon, Trainer, hull2};

fn tune(options: &Options, mut next: impl FnMut() -> Vec<[f64; 2]>) -> Trainer {
    let mut trainer = Trainer::new(options);
    while !trainer.is_tuned() {
        trainer.feed(&next()).unwrap();
        assert!(trainer.statistics().frames < 500);
    }
    trainer
}

/// Half the points fixed on an arc, one below, and the others at random well inside.
fn chain_with_easy_witnesses(source: &mut Source, count: usize) -> Vec<[f64; 2]> {
    let on_arc = |at: usize| 2.0 * at as f64 / (count / 2) as f64 - 1.0;
    let arc = (0..=count / 2).map(on_arc).map(|x| [x, 1.0 - x * x]);
    arc.chain([[0.0, -2.0]]).chain((2..count / 2).map(|_| [source.unit() - 0.5, -0.5])).collect()
}

#[test]
fn the_output_sensitive_hull_matches_the_oracle() {
    property(600, 1500, |source, count| {
        let (points, keep_ties) = (source.hard_points::<2>(count), count % 3 == 0);
        let expected = planar::hull(&points, keep_ties);
        for method in [Method::RandomSlope, Method::SampledMedian] {
            let options = Options::new().method(method).keep_ties(keep_ties).seed(count as u64);
            assert_eq!(hull2(&points, &options).unwrap().indices(), expected);
        }
    });
}

#[test]
fn its_tests_follow_the_size_of_the_hull() {
    for method in [Method::RandomSlope, Method::SampledMedian] {
        let cost = |kind: Kind, count: usize| {
            let mut points = Source::new(1).points::<2>(kind, count);
            points.sort_by(|a, b| a.partial_cmp(b).unwrap());
            hull2(&points, &Options::new().method(method)).unwrap().test_count() as f64 / count as f64
        };
        assert!((5.0..16.0).contains(&cost(Kind::Box, 100_000)));
        assert!((1.3..2.5).contains(&(cost(Kind::Sphere, 1 << 16) / cost(Kind::Sphere, 1 << 10))));
    }
}

#[test]
fn tuned_methods_are_exact_on_their_own_frames_and_on_any_other() {
    property(120, 400, |source, count| {
        for method in [Method::Interleaved, Method::Cutoff] {
            let (pool, keep_ties) = (source.hard_points::<2>(2 * count + 2), count % 3 == 0);
            let spread = 1 + source.below(pool.len() / 2);
            let mut next = || (0..pool.len() / 2).map(|at| pool[at + source.below(spread)]).collect::<Vec<_>>();
            let mut trainer = tune(&Options::new().method(method).keep_ties(keep_ties), &mut next);
            trainer.set_frozen(true);
            (0..3).for_each(|_| check_frame(&mut trainer, method, &next(), keep_ties));
            check_frame(&mut trainer, method, &pool, keep_ties);
            (0..3).for_each(|factor| check_frame(&mut trainer, method, &source.hard_points(factor * count), keep_ties));
        }
    });
}

#[test]
fn learning_is_exact_through_a_stream_that_changes() {
    for method in [Method::Interleaved, Method::Cutoff] {
        let mut trainer = Trainer::new(&Options::new().method(method));
        for frame in Source::new(2).eventful_stream(Kind::Ball, 500, 12) {
            check_frame(&mut trainer, method, &frame, false);
        }
        assert!(trainer.is_tuned());
    }
}

#[test]
fn tuned_hulls_need_no_more_tests_a_point_as_the_hull_grows() {
    for method in [Method::Interleaved, Method::Cutoff] {
        let cost = |count: usize| {
            let (mut source, mut polygon) = (Source::new(3), Polygon::default());
            let mut trainer = tune(&Options::new().method(method), || chain_with_easy_witnesses(&mut source, count));
            trainer.hull2(&chain_with_easy_witnesses(&mut source, count), &mut polygon).unwrap();
            assert_eq!(polygon.indices().len(), count / 2 + 2);
            polygon.test_count() as f64 / count as f64
        };
        let (small, large) = (cost(1 << 9), cost(1 << 13));
        assert!(small > 2.0 && large < 1.25 * small, "{method:?}: {small}, {large}");
    }
}

#[test]
fn tuned_maxima_beat_sorting_and_relearn_when_they_stop() {
    let (mut source, mut front) = (Source::new(4), Front::default());
    let mut trainer = Trainer::new(&Options::new().method(Method::Interleaved).minimize(true, false));
    let mut cost = |trainer: &mut Trainer, frame: &[[f64; 2]]| {
        trainer.maxima2(frame, &mut front).unwrap();
        assert_eq!(front.indices(), planar::front(frame, [true, false], false));
        front.test_count() as f64 / frame.len() as f64
    };
    let costs: Vec<f64> = (0..120).map(|_| cost(&mut trainer, &source.points(Kind::Box, 1000))).collect();
    assert!(trainer.is_tuned() && costs[119] < 0.6 * costs[0], "{costs:?}");
    for _ in 0..3 {
        cost(&mut trainer, &source.points(Kind::Box, 1000).iter().map(|&[x, _]| [x, x]).collect::<Vec<_>>());
    }
    assert_eq!((trainer.is_tuned(), trainer.statistics().relearnings), (false, 1));
}

#[test]
fn tuned_maxima_of_a_few_places_need_no_more_tests_a_point_among_more_copies() {
    let [small, large] = [1000, 16_000].map(|count| {
        let mut source = Source::new(6);
        let mut draw = || (0..count).map(|_| source.below(16) as f64).map(|x| [x, -x]).collect::<Vec<_>>();
        let mut trainer = tune(&Options::new().method(Method::Interleaved).epsilon(0.1).unwrap(), &mut draw);
        let (frame, mut front) = (draw(), Front::default());
        trainer.maxima2(&frame, &mut front).unwrap();
        assert_eq!(front.indices(), planar::front(&frame, [false; 2], false));
        front.test_count() as f64 / count as f64
    });
    assert!(large < 1.15 * small, "{small}, {large}");
}

#[test]
fn epsilon_trades_memory_and_frames() {
    let mut source = Source::new(5);
    let [small, large] = [0.1, 0.5].map(|epsilon| {
        tune(&Options::new().method(Method::Interleaved).epsilon(epsilon).unwrap(), || source.ring(1000)).statistics()
    });
    assert_eq!((small.frames, large.frames), (10 + 2 * 10, 10 + 32 * 10));
    assert!(large.memory > 2 * small.memory);
    for epsilon in [0.0, 1.5, f64::NAN] {
        assert_fails(Options::new().epsilon(epsilon), ErrorKind::Argument, "epsilon");
    }
}

#[test]
fn bad_input_is_refused_by_every_method() {
    let frame = [[0.0, 0.0], [1.0, f64::NAN]];
    assert_fails(hull2(&frame, &Options::new().method(Method::RandomSlope)), ErrorKind::NotFinite, "point 1: y");
    for method in [Method::Interleaved, Method::Cutoff] {
        let mut trainer = tune(&Options::new().method(method), || vec![[0.0, 0.0], [1.0, 1.0]]);
        let before = trainer.save().unwrap();
        assert_fails(trainer.feed(&frame), ErrorKind::NotFinite, "point 1: y");
        assert_eq!(trainer.save().unwrap(), before);
    }
    let mut cutoff = Trainer::new(&Options::new().method(Method::Cutoff));
    assert_fails(cutoff.maxima2(&[[0, 0]], &mut Front::default()), ErrorKind::Argument, "CUTOFF");
}
