use crate::support::inputs::{Kind, Source};
use crate::support::planar::check_frame;
use crate::support::spatial::{check_hull, hull, shape};
use crate::support::{assert_fails, property};
use hullwright::{ErrorKind, Front, Location, Method, Options, Polygon, Polytope, Trainer, hull2, maxima2};

fn trained_on_discs(source: &mut Source) -> Trainer {
    let mut trainer = Trainer::new(&Options::new());
    for _ in 0..32 {
        trainer.hull2(&source.points::<2>(Kind::Ball, 20_000), &mut Polygon::default()).unwrap();
    }
    trainer
}

#[test]
fn streams_that_change_after_training_stay_exact() {
    for (kind, keep_ties, is_frozen) in
        [(Kind::Ball, false, false), (Kind::Box, false, true), (Kind::Grid, true, false)]
    {
        let mut trainer = Trainer::new(&Options::new().keep_ties(keep_ties));
        for frame in Source::new(1).eventful_stream(kind, 1500, 26) {
            check_frame(&mut trainer, Method::Auto, &frame, keep_ties);
            trainer.set_frozen(is_frozen && trainer.is_tuned());
        }
        assert!(trainer.statistics().fallbacks > 0);
    }
}

#[test]
fn hard_frames_stay_exact_as_they_repeat_and_change() {
    property(60, 1500, |source, count| {
        let mut trainer = Trainer::new(&Options::new().keep_ties(count % 2 == 0));
        for _ in 0..2 {
            let pool = source.hard_points::<2>(count);
            for _ in 0..8 {
                let frame: Vec<_> = pool
                    .iter()
                    .map(|&own| if source.below(9) == 0 { pool[source.below(pool.len())] } else { own })
                    .collect();
                check_frame(&mut trainer, Method::Auto, &frame, count % 2 == 0);
            }
        }
    });
}

#[test]
fn a_learned_order_never_changes_an_answer() {
    let (mut source, options) = (Source::new(2), Options::new());
    let mut trainer = Trainer::new(&options);
    let (mut polygon, mut front) = (Polygon::default(), Front::default());
    for step in 0..70 {
        let mut frame = source.ring(if step == 50 { 9_999 } else { 70_000 });
        // A third of the points take turns to hide inside, so there are always newcomers.
        frame.iter_mut().skip(step % 3).step_by(3).for_each(|point| *point = point.map(|value| value / 2.0));
        if step % 20 == 15 {
            frame.swap(5, 9000);
        } else if step == 40 {
            frame.reverse();
        }
        trainer.hull2(&frame, &mut polygon).unwrap();
        assert_eq!(polygon.indices(), hull2(&frame, &options).unwrap().indices());
        trainer.maxima2(&frame, &mut front).unwrap();
        assert_eq!(front.indices(), maxima2(&frame, &options).unwrap().indices());
    }
}

#[test]
fn learns_a_shape_inside_the_hull_and_discards_with_it() {
    let mut source = Source::new(3);
    let trainer = trained_on_discs(&mut source);
    let statistics = trainer.statistics();
    assert!(trainer.is_tuned() && statistics.discarded_share > 0.95, "{statistics:?}");
    assert_eq!((statistics.frames, statistics.relearnings), (32, 0));

    let shape = trainer.canonical_hull().unwrap();
    let mut locations = vec![Location::Outside; shape.vertices().len()];
    hull2(&source.points::<2>(Kind::Ball, 20_000), &Options::new())
        .unwrap()
        .locate(shape.vertices(), &mut locations)
        .unwrap();
    assert!(shape.area() > 3.0 && locations.iter().all(|&location| location == Location::Inside));
}

#[test]
fn relearns_after_drift_unless_frozen() {
    for (is_frozen, scale, shift) in [(false, 1.0, 9.0), (false, 5.0, 0.0), (true, 1.0, 9.0)] {
        let mut source = Source::new(4);
        let mut trainer = trained_on_discs(&mut source);
        trainer.set_frozen(is_frozen);
        for _ in 0..32 {
            let frame: Vec<_> =
                source.points(Kind::Ball, 20_000).iter().map(|&[x, y]| [scale * x + shift, scale * y]).collect();
            trainer.feed(&frame).unwrap();
        }
        let statistics = trainer.statistics();
        assert_eq!(statistics.relearnings, u64::from(!is_frozen));
        assert!(
            trainer.is_tuned()
                && if is_frozen { statistics.fallbacks >= 32 } else { statistics.discarded_share > 0.95 }
        );
    }
}

#[test]
fn gives_up_on_a_stream_that_never_repeats() {
    let mut source = Source::new(5);
    let mut trainer = Trainer::new(&Options::new());
    for step in 0..100 {
        let frame: Vec<_> =
            source.points(Kind::Ball, 2000).iter().map(|&[x, y]| [x + f64::from(step * step), y]).collect();
        trainer.hull2(&frame, &mut Polygon::default()).unwrap();
        assert!(trainer.is_tuned() || step < 32);
    }
    assert!(trainer.statistics().fallbacks < 5);
}

#[test]
fn feeding_teaches_every_query_and_reset_forgets() {
    let mut source = Source::new(6);
    let mut trainer = Trainer::new(&Options::new());
    assert!(!trainer.is_tuned());
    (0..32).for_each(|_| trainer.feed(&source.points::<2>(Kind::Box, 2000)).unwrap());
    check_frame(&mut trainer, Method::Auto, &source.points(Kind::Box, 2000), false);
    assert!(trainer.is_tuned());
    trainer.reset();
    assert!(!trainer.is_tuned());
    assert_eq!(trainer.statistics(), Trainer::new(&Options::new()).statistics());
    trainer.feed(&[[f64::INFINITY, 0.0]]).unwrap();
}

#[test]
fn a_bad_frame_changes_nothing() {
    let mut source = Source::new(7);
    let mut trainer = trained_on_discs(&mut source);
    let mut polygon = hull2(&[[1, 2]], &Options::new()).unwrap();
    let (before, shape) = (trainer.statistics(), trainer.canonical_hull().unwrap());
    let mut frame = source.points::<2>(Kind::Ball, 20_000);
    frame[77] = [0.0, f64::NAN];
    assert_fails(trainer.hull2(&frame, &mut polygon), ErrorKind::NotFinite, "point 77: y is NaN");
    assert_fails(trainer.feed(&frame), ErrorKind::NotFinite, "point 77: y is NaN");
    assert_eq!((trainer.statistics(), polygon.vertices()), (before, &[[1.0, 2.0]][..]));
    assert_eq!(trainer.canonical_hull().unwrap().vertices(), shape.vertices());

    let mut unfit = Trainer::new(&Options::new().method(Method::Peel));
    assert_fails(unfit.hull2(&[[0, 0]], &mut polygon), ErrorKind::Argument, "PEEL");
    assert_fails(unfit.feed(&[[0, 0]]), ErrorKind::Argument, "PEEL");
}

#[test]
fn streams_in_space_that_change_after_training_stay_exact() {
    for kind in [Kind::Ball, Kind::Box] {
        let (mut trainer, mut polytope) = (Trainer::new(&Options::new()), Polytope::default());
        for (at, frame) in Source::new(8).eventful_stream(kind, 12_000, 26).iter().enumerate() {
            trainer.hull3(frame, &mut polytope).unwrap();
            // The oracle is slow on frames that are large enough for a shape to pay, so it sees only the events.
            if at % 27 == 26 {
                check_hull(&polytope, frame);
            }
            assert_eq!(shape(&polytope), shape(&hull(frame)));
            assert!(at != 25 || (trainer.is_tuned() && trainer.statistics().discarded_share > 0.2), "{trainer:?}");
        }
        assert!(trainer.statistics().fallbacks > 0 && trainer.statistics().relearnings > 0, "{kind:?} {trainer:?}");
    }
}
