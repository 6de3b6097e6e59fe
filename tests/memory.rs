//! How much memory each call needs.

mod support;

use hullwright::{Front, HalfspaceIndex, Method, Options, Polygon, Trainer, delaunay2, hull3};
use support::allocator::{Counting, measure};
use support::inputs::{Kind, Source};

#[global_allocator]
static ALLOCATOR: Counting = Counting;

#[test]
fn a_trainer_stays_within_its_budget_and_then_stops_allocating() {
    const COUNT: usize = 100_000;
    let streams: [fn(&mut Source) -> Vec<[f64; 2]>; 4] = [
        |source| source.ring(COUNT),
        |source| source.points(Kind::Sphere, COUNT),
        |source| source.points(Kind::Ball, COUNT),
        |source| source.ring(COUNT).iter().map(|&[x, _]| [x, -x]).collect(),
    ];
    for (stream, asks_for_hull) in streams.into_iter().flat_map(|stream| [(stream, true), (stream, false)]) {
        let mut source = Source::new(1);
        let (mut trainer, mut polygon, mut front) =
            (Trainer::new(&Options::new()), Polygon::default(), Front::default());
        let mut held = 0;
        for step in 0..60 {
            let frame = stream(&mut source);
            let ask = || {
                if asks_for_hull { trainer.hull2(&frame, &mut polygon) } else { trainer.maxima2(&frame, &mut front) }
            };
            let (result, usage) = measure(ask);
            result.unwrap();
            assert!(held + usage.peak <= 256 * COUNT as isize);
            held += usage.held;
            if step >= 32 {
                assert!(trainer.is_tuned() && held <= 96 * COUNT as isize, "{held} bytes");
                assert_eq!(usage.allocations, 0, "frame {step}");
            }
        }
        drop((polygon, front));
        let reported = trainer.statistics().memory - size_of::<Trainer>();
        assert_eq!(measure(|| drop(trainer)).1.held, -(reported as isize));
    }
}

#[test]
fn a_hull_in_space_needs_250_bytes_a_vertex_and_8_a_point() {
    let mut source = Source::new(2);
    let grid = (0..1_000_000).map(|at| [at % 100, at / 100 % 100, at / 10_000].map(f64::from)).collect();
    let random = [(Kind::Sphere, 100_000), (Kind::Cylinder, 50_000), (Kind::Ball, 1_000_000), (Kind::Box, 1_000_000)];
    for points in random.map(|(kind, count)| source.points::<3>(kind, count)).into_iter().chain([grid]) {
        let (polytope, usage) = measure(|| hull3(&points, &Options::new()).unwrap());
        let vertices = polytope.ids().len();
        println!("{} points, {vertices} vertices: {} bytes", points.len(), usage.peak);
        assert!(usage.peak as usize <= 250 * vertices + 8 * points.len());
        assert_eq!(polytope.memory() - size_of_val(&polytope), usage.held as usize);
    }
}

#[test]
fn a_triangulation_needs_150_bytes_a_point() {
    let points = Source::new(3).points::<2>(Kind::Box, 200_000);
    let peak = measure(|| delaunay2(&points, &Options::new()).unwrap()).1.peak as usize;
    println!("{} bytes a point", peak / points.len());
    assert!(peak <= 150 * points.len());
}

#[test]
fn small_answers_need_nothing_of_the_size_of_their_parent() {
    for kind in [Kind::Sphere, Kind::Cone, Kind::Cylinder] {
        let parent = hull3(&Source::new(4).points::<3>(kind, 100_000), &Options::new()).unwrap();
        let (index, usage) = measure(|| HalfspaceIndex::new(&parent, &Options::new()).unwrap());
        assert_eq!(index.memory() - size_of_val(&index), usage.held as usize);
        assert!(index.memory() <= 3 * parent.memory());
        // For the cone, this takes in the apex and a little of the rim.
        let plane = [1.0, 0.0, if matches!(kind, Kind::Cone) { 1.0 } else { 0.0 }, -0.99999];
        let (cap, usage) = measure(|| index.hull(plane).unwrap());
        assert!(cap.ids().len() < 300 && usage.peak < 100_000, "{kind:?}: {usage:?}");
        let some: Vec<u32> = (500..600).collect();
        for method in [Method::Auto, Method::Trace] {
            assert!(measure(|| parent.subset(&some, &Options::new().method(method)).unwrap()).1.peak < 100_000);
        }
    }
}
