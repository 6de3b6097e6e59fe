//! How much memory each call needs, and what happens when it cannot have it.

mod support;

use hullwright::{
    Accumulator, Cells, ErrorKind, Front, Goal, HalfspaceIndex, Method, Options, Polygon, Polytope, PolytopeND,
    Tessellation, Trainer, Triangulation, delaunay2, delaunay3, hull, hull3, maxima, ranks,
};
use support::allocator::{Counting, failing_at, measure};
use support::calls::{Inputs, calls};
use support::forgery::forge;
use support::inputs::{Kind, Source, Stream};
use support::motion::Motion;
use support::nd::inputs::Family;
use support::regions::Region;
use support::scenes::Scene;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

#[test]
fn a_trainer_stays_within_its_budget_and_then_stops_allocating() {
    const COUNT: usize = 100_000;
    let streams: [Stream; 4] = [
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
fn a_reused_handle_stops_allocating() {
    for (kind, count) in [Kind::Ball, Kind::Sphere, Kind::Box]
        .into_iter()
        .flat_map(|kind| [9, 200, 3000, 40_000].map(|count| (kind, count)))
    {
        let (mut source, mut polygon, mut polytope) = (Source::new(9), Polygon::default(), Polytope::default());
        for step in 0..12 {
            let (flat, solid) = (source.points::<2>(kind, count), source.points::<3>(kind, count));
            let usage = measure(|| {
                polygon.refill(&flat, &Options::new()).and(polytope.refill(&solid, &Options::new())).unwrap()
            })
            .1;
            assert!(step < 6 || usage.allocations == 0, "{kind:?} {count}, call {step}: {usage:?}");
        }
        let memory = polytope.memory() - size_of::<Polytope>();
        assert_eq!(measure(|| drop(polytope)).1.held, -(memory as isize));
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
fn ten_objectives_need_three_times_their_table() {
    let rows = Source::new(3).points::<10>(Kind::Box, 100_000);
    let (mut marks, mut found) = (vec![false; rows.len()], vec![0; rows.len()]);
    let both = || maxima(&rows, None, &Options::new(), &mut marks).and(ranks(&rows, None, &Options::new(), &mut found));
    let (result, usage) = measure(both);
    assert!(result.is_ok() && usage.peak as usize <= 3 * size_of_val(&rows[..]), "{usage:?}");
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

#[test]
fn a_tuned_hull_in_space_allocates_nothing() {
    let (mut source, mut trainer, mut polytope) = (Source::new(5), Trainer::new(&Options::new()), Polytope::default());
    for step in 0..60 {
        let frame = source.points::<3>(Kind::Ball, 50_000);
        let usage = measure(|| trainer.hull3(&frame, &mut polytope).unwrap()).1;
        assert!(step < 32 || usage.allocations == 0, "frame {step}");
    }
}

#[test]
fn carrying_an_answer_takes_96_bytes_a_point_beside_the_hull_and_then_allocates_nothing() {
    for (kind, count) in [(Kind::Ball, 50_000), (Kind::Sphere, 5000), (Kind::Ball, 300)] {
        let (mut source, mut trainer) = (Source::new(8), Trainer::new(&Options::new()));
        let (mut polytope, mut polygon, mut front) = (Polytope::default(), Polygon::default(), Front::default());
        let frames = Motion::Twist.frames(&source.points(kind, count), 70, &mut source);
        for (step, frame) in frames.iter().enumerate() {
            let mut ask = || {
                trainer.hull3(frame, &mut polytope)?;
                trainer.hull2(frame, &mut polygon).and(trainer.maxima2(frame, &mut front))
            };
            let usage = measure(|| ask().unwrap()).1;
            assert!(step < 32 || usage.allocations == 0, "{kind:?} {count}, frame {step}");
        }
        let memory = trainer.statistics().memory;
        println!("{kind:?} {count}: {memory} bytes, {} vertices", polytope.ids().len());
        let fixed_per_query = 64_000;
        assert!(memory <= 96 * count + 3 * polytope.memory() + 3 * fixed_per_query);
        assert_eq!(measure(|| drop(trainer)).1.held, -((memory - size_of::<Trainer>()) as isize));
    }
}

/// Asks a trainer for frames in which the scene's points wander, and checks that the later ones allocate nothing.
/// Returns the most bytes for each point that the trainer and its result held at any time.
fn held_while_carrying<T: Default, const D: usize>(
    mut scene: Scene<D>,
    ask: impl Fn(&Scene<D>, &mut Trainer, &mut T),
) -> usize {
    let (mut source, mut trainer, mut result) = (Source::new(1), Trainer::new(&Options::new()), T::default());
    let (mut held, mut most) = (0, 0);
    for step in 0..20 {
        scene.jitter(&mut source, 0.02);
        let usage = measure(|| ask(&scene, &mut trainer, &mut result)).1;
        most = most.max(held + usage.peak);
        held += usage.held;
        assert!(step < 10 || usage.allocations == 0, "frame {step} in {:?}: {usage:?}", scene.region);
    }
    let statistics = trainer.statistics();
    assert_eq!(statistics.fallbacks + statistics.relearnings, 0);
    drop(result);
    assert_eq!(measure(|| drop(trainer)).1.held, -((statistics.memory - size_of::<Trainer>()) as isize));
    most as usize / scene.points.len()
}

#[test]
fn carried_cells_take_400_bytes_a_point_and_then_allocate_nothing() {
    let mut source = Source::new(10);
    for (at, region) in Region::<2>::each_kind(100.0).into_iter().enumerate() {
        let mut scene = Scene::even(&mut source, 100, region);
        scene.weights = (at % 3 == 2).then(|| scene.points.iter().map(|_| 0.3 * source.unit()).collect());
        let domain = scene.region.domain();
        let once = measure(|| scene.cells(&Options::new()).unwrap().volumes().map(drop).unwrap()).1.peak as usize;
        assert!(once <= 250 * scene.points.len(), "domain {at}: {once} bytes for one call");
        let bytes = held_while_carrying(scene, |scene, trainer, cells: &mut Cells| {
            trainer.voronoi2(&scene.points, scene.weights.as_deref(), domain.as_ref(), cells).unwrap();
            cells.volumes().and(cells.centroids()).unwrap();
        });
        println!("domain {at}: {bytes} bytes a point");
        assert!(bytes <= 400);
    }
}

#[test]
fn points_an_ulp_apart_at_the_side_of_a_periodic_box_need_no_more_images() {
    let mut scene = Scene::even(&mut Source::new(12), 100, Region::cube(100.0, [true; 2]));
    let peak = |scene: &Scene<2>| measure(|| scene.cells(&Options::new()).unwrap()).1.peak;
    let usual = peak(&scene);
    scene.points[1] = scene.points[0].map(f64::next_up);
    assert!(peak(&scene) < usual + usual / 10);
}

#[test]
fn a_carried_triangulation_takes_400_bytes_a_point_and_then_allocates_nothing() {
    let scene = Scene::<2>::even(&mut Source::new(11), 100, Region::Bounds);
    let bytes = held_while_carrying(scene, |scene, trainer, mesh| trainer.delaunay2(&scene.points, mesh).unwrap());
    println!("{bytes} bytes a point");
    assert!(bytes <= 400);
}

#[test]
fn tetrahedra_need_400_bytes_a_point() {
    let points = Source::new(13).points::<3>(Kind::Box, 20_000);
    let peak = measure(|| delaunay3(&points, &Options::new()).unwrap()).1.peak as usize;
    println!("{} bytes a point", peak / points.len());
    assert!(peak <= 400 * points.len());
}

#[test]
fn carried_tetrahedra_take_1200_bytes_a_point_and_then_allocate_nothing() {
    let scene = Scene::<3>::even(&mut Source::new(14), 20, Region::Bounds);
    let bytes = held_while_carrying(scene, |scene, trainer, mesh| trainer.delaunay3(&scene.points, mesh).unwrap());
    println!("{bytes} bytes a point");
    assert!(bytes <= 1200);
}

#[test]
fn carried_3d_cells_take_1200_bytes_a_point_and_then_allocate_nothing() {
    let mut source = Source::new(15);
    for (region, has_weights) in [(Region::cube(20.0, [false; 3]), true), (Region::staggered(20.0, 3.0), false)] {
        let mut scene = Scene::even(&mut source, 20, region);
        scene.weights = has_weights.then(|| scene.points.iter().map(|_| 0.3 * source.unit()).collect());
        let domain = scene.region.domain();
        let bytes = held_while_carrying(scene, |scene, trainer, cells: &mut Cells| {
            trainer.voronoi3(&scene.points, scene.weights.as_deref(), domain.as_ref(), cells).unwrap();
            cells.volumes().unwrap();
        });
        println!("{bytes} bytes a point");
        assert!(bytes <= 1200);
    }
}

#[test]
fn the_limit_on_simplices_bounds_the_memory_of_a_hull_in_sixteen_dimensions() {
    let (points, limit) = (Source::new(16).rows(Family::Gaussian, 1000, 16), 5000);
    let (outcome, usage) =
        measure(|| hull(&points, &Options::new().max_simplices(limit)).err().map(|error| error.kind()));
    println!("{} bytes a simplex", usage.peak as u64 / limit);
    assert_eq!((outcome, usage.held), (Some(ErrorKind::Limit), 0));
    assert!(usage.peak as u64 <= 1000 * limit);
}

#[test]
fn an_accumulator_holds_what_its_result_needs() {
    let (mut source, mut accumulator) = (Source::new(6), Accumulator::new(Goal::Hull2, &Options::new()));
    let add = |chunk: usize| {
        accumulator.add(&source.points::<2>(Kind::Box, if chunk.is_multiple_of(1000) { 10_000 } else { 1 })).unwrap()
    };
    assert!(measure(|| (0..300_000).for_each(add)).1.peak < 1_000_000);
}

#[test]
fn a_saved_file_never_asks_for_much_more_memory_than_its_size() {
    for entry in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/saved")).unwrap() {
        let path = entry.unwrap().path();
        let (released, mut source) = (std::fs::read(&path).unwrap(), Source::new(7));
        let name = path.file_name().unwrap().to_string_lossy();
        let is_3d = name.contains("-3d-");
        for _ in 0..if is_3d { 40 } else { 300 } {
            let mut bytes = released.clone();
            forge(&mut bytes, &mut source);
            let load = || {
                let planar = Polygon::load(&bytes).is_ok() || Front::load(&bytes).is_ok();
                let meshes = Polytope::load(&bytes).is_ok() || Triangulation::load(&bytes).is_ok();
                planar || meshes || Trainer::load(&bytes).is_ok() || Accumulator::load(&bytes).is_ok()
            };
            let usage = measure(load).1;
            assert!(usage.peak as usize <= 8 * bytes.len() + 1000, "{usage:?} for {} bytes", bytes.len());
            // These are checked by making them again, with buffers of a least size. In any dimension, one forged
            // exponent can also make every plane thousands of bits long.
            let least = if name.starts_with("v6") { 2_000_000 } else { 50_000 };
            let peak = measure(|| Tessellation::load(&bytes).is_ok() || PolytopeND::load(&bytes).is_ok()).1.peak;
            assert!(peak as usize <= 8 * bytes.len() + least, "{peak} bytes for {name}");
            // Saved cells are only their input, of 8 bytes a coordinate. A small periodic domain has 25 images of each
            // point, or 125 in 3D.
            let growth = if is_3d { 125 * 1200 / 24 } else { 25 * 400 / 16 };
            assert!(measure(|| Cells::load(&bytes)).1.peak as usize <= growth * bytes.len());
        }
    }
}

/// Every allocation is refused in turn, small ones too, but for a stride through the longest calls.
#[test]
fn any_allocation_may_fail_and_nothing_changes_or_leaks() {
    let (inputs, options) = (Inputs::new(4000), Options::new());
    let trainers =
        [(Method::Auto, &[0, 5, 30][..]), (Method::Interleaved, &[0, 11, 35, 36]), (Method::Cutoff, &[11, 12, 35, 36])];
    let trainers: Vec<_> =
        trainers.iter().flat_map(|&(method, ages)| ages.iter().map(move |&age| (method, age))).collect();
    for call in calls(&trainers) {
        let template = call.handles(&inputs, &options);
        let mut handles = template.fresh_copy(&inputs);
        let allocations =
            failing_at(0, call.uses_big_integers, || (call.run)(&inputs, &options, &mut handles).unwrap())
                .1
                .allocations;
        let (before, after) = (template.digest(), handles.digest());
        assert!(allocations > 0, "{}", call.name);
        for failing in (1..=allocations).step_by(1 + allocations / 150) {
            let attempt = || {
                let mut handles = template.fresh_copy(&inputs);
                // Giving back unused capacity is the one allocation that a call can do without.
                if let Err(error) =
                    failing_at(failing, call.uses_big_integers, || (call.run)(&inputs, &options, &mut handles)).0
                {
                    assert_eq!((error.kind(), handles.digest()), (ErrorKind::Memory, before), "{}", call.name);
                    (call.run)(&inputs, &options, &mut handles).unwrap();
                }
                assert_eq!(handles.digest(), after, "{} after allocation {failing}", call.name);
            };
            assert_eq!(measure(attempt).1.held, 0, "{}", call.name);
        }
    }
}
