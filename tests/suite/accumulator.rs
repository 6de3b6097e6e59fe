use crate::support::forgery::forge;
use crate::support::inputs::{Kind, Source};
use crate::support::spatial::{hull, shape};
use crate::support::{assert_fails, planar, property};
use hullwright::{Accumulator, ErrorKind, Goal, Options};

/// Deals chunks of every size to a few accumulators in random order, and merges those in random order.
fn scattered(goal: Goal, options: &Options, points: &[[f64; 3]], source: &mut Source) -> Accumulator {
    let (mut chunks, mut start) = (Vec::new(), 0);
    while start < points.len() {
        let most = [2, 50, 1 + points.len() / 2][source.below(3)];
        let end = points.len().min(start + source.below(most + 1));
        chunks.push(start..end);
        start = end;
    }
    let mut all: Vec<_> = (0..=source.below(3)).map(|_| Accumulator::new(goal, options)).collect();
    for chunk in source.shuffled(chunks) {
        let at = source.below(all.len());
        all[at].add_at(&points[chunk.clone()], chunk.start as u64).unwrap();
    }
    while all.len() > 1 {
        let other = Accumulator::load(&all.swap_remove(source.below(2)).save().unwrap()).unwrap();
        let at = source.below(all.len());
        all[at].merge(&other).unwrap();
    }
    assert_eq!(all[0].count(), points.len() as u64);
    all.remove(0)
}

fn check_every_goal(points: &[[f64; 3]], source: &mut Source) {
    let [x, y, keep_ties] = [0; 3].map(|_| source.below(2) == 1);
    let options = Options::new().minimize(x, y).keep_ties(keep_ties);
    let flat: Vec<_> = points.iter().map(|&[x, y, _]| [x, y]).collect();
    assert_eq!(
        scattered(Goal::Hull2, &options, points, source).hull2().unwrap().indices(),
        planar::hull(&flat, keep_ties)
    );
    let front = scattered(Goal::Maxima2, &options, points, source).maxima2().unwrap();
    assert_eq!(front.indices(), planar::front(&flat, [x, y], keep_ties));
    assert!(front.points().eq(front.indices().iter().map(|&index| flat[index as usize])));
    let [first, second] = [0; 2].map(|_| scattered(Goal::Hull3, &options, points, source).hull3().unwrap());
    assert_eq!((first.ids(), first.triangles()), (second.ids(), second.triangles()));
    assert_eq!(shape(&first), shape(&hull(points)));
}

#[test]
fn any_chunking_and_merge_order_equals_one_call() {
    property(150, 2500, |source, count| check_every_goal(&source.hard_points(count), source));
}

#[test]
fn large_chunks_that_are_sifted_lose_nothing() {
    let mut source = Source::new(1);
    for kind in [Kind::Ball, Kind::Box, Kind::Grid] {
        let mut points = source.points::<3>(kind, 100_000);
        points[70_000..].iter_mut().for_each(|point| point[0] += 0.5);
        check_every_goal(&points, &mut source);
    }
}

#[test]
fn ids_count_on_past_32_bits_and_results_come_at_any_time() {
    let mut accumulator = Accumulator::new(Goal::Hull2, &Options::new());
    assert!(accumulator.hull2().unwrap().indices().is_empty());
    for x in 0..2000 {
        accumulator.add(&[[x, 0]]).unwrap();
    }
    assert_eq!(accumulator.hull2().unwrap().indices(), [0, 1999]);
    accumulator.add_at(&[[0, 0], [5, 5]], 1 << 33).unwrap();
    accumulator.add(&[[5, -5]]).unwrap();
    assert_eq!(accumulator.hull2().unwrap().indices(), [0, u32::MAX, 1999, u32::MAX]);
    assert_eq!(accumulator.ids(), [0, (1 << 33) + 2, 1999, (1 << 33) + 1]);
}

#[test]
fn a_bad_chunk_is_refused_whole() {
    let mut source = Source::new(2);
    for goal in [Goal::Hull2, Goal::Maxima2, Goal::Hull3] {
        let mut accumulator = Accumulator::new(goal, &Options::new());
        (0..3).for_each(|_| accumulator.add(&source.points::<3>(Kind::Box, 50_000)).unwrap());
        let before = accumulator.save().unwrap();
        for count in [3, 50_000] {
            let mut chunk = source.points::<3>(Kind::Box, count);
            (chunk[0], chunk[2][1]) = ([9.0; 3], f64::NAN);
            assert_fails(accumulator.add(&chunk), ErrorKind::NotFinite, "point 2: y is NaN");
        }
        assert_fails(accumulator.add_at(&[[9; 3]; 2], u64::MAX), ErrorKind::Limit, "64 bits");
        assert_eq!(accumulator.save().unwrap(), before);
    }
    let mut front = Accumulator::new(Goal::Maxima2, &Options::new());
    assert_fails(front.hull2(), ErrorKind::Argument, "is for Maxima2");
    assert_fails(front.merge(&Accumulator::new(Goal::Hull2, &Options::new())), ErrorKind::Argument, "cannot be merged");
    assert_fails(
        front.merge(&Accumulator::new(Goal::Maxima2, &Options::new().minimize(true, false))),
        ErrorKind::Argument,
        "differ",
    );
}

#[test]
fn a_file_of_version_1_loads_and_forged_ones_do_no_harm() {
    let released = include_bytes!("../saved/v1.accumulator");
    let mut accumulator = Accumulator::load(released).unwrap();
    accumulator.add(&[[1, 1, 9]]).unwrap();
    assert_eq!((accumulator.hull3().unwrap().volume(), accumulator.ids().iter().max()), (24.0, Some(&(1 << 40 | 4))));
    property(500, 0, |source, _| {
        let mut bytes = released.to_vec();
        forge(&mut bytes, source);
        match Accumulator::load(&bytes).and_then(|mut loaded| loaded.hull3()) {
            Ok(polytope) => polytope.validate().unwrap(),
            Err(error) => assert!(matches!(error.kind(), ErrorKind::Format | ErrorKind::Argument), "{error}"),
        }
    });
}
