use crate::support::hereditary::{check_halfspaces, check_splits};
use crate::support::inputs::{Kind, Source, cube};
use crate::support::spatial::{hull, shape};
use crate::support::{assert_fails, property};
use hullwright::{ErrorKind, HalfspaceIndex, Method, Options, Polytope};

#[test]
fn every_method_agrees_with_a_rebuild_and_its_results_can_be_used_again() {
    property(400, 500, |source, count| {
        let points = source.hard_points::<3>(count);
        let part = check_splits(&hull(&points), &points, source);
        let cap = check_halfspaces(&part, &points, source);
        check_splits(&cap, &points, source);
    });
}

#[test]
fn large_parents_with_huge_degrees() {
    let mut source = Source::new(1);
    let mut shapes: Vec<_> =
        [Kind::Sphere, Kind::Cone, Kind::Cylinder].map(|kind| source.points::<3>(kind, 1500)).into();
    // A cone with a rounded tip and a second apex, on a rim that is not flat.
    let rim = source.points::<2>(Kind::Sphere, 2500).into_iter().map(|[x, y]| [x, y, 0.01 * x * y]);
    let tip = source.points::<3>(Kind::Sphere, 60).into_iter().map(|[x, y, z]| [0.01 * x, 0.01 * y, 2.0 + 0.01 * z]);
    shapes.push(rim.chain(tip).chain([[0.0, 0.0, -1.0]]).collect());
    for points in shapes {
        let parent = hull(&points);
        for _ in 0..3 {
            check_splits(&parent, &points, &mut source);
        }
        check_halfspaces(&parent, &points, &mut source);
    }
}

#[test]
fn peeling_red_apexes_sets_blue_vertices_aside_in_linear_time() {
    let cost = |count: usize| {
        let rim = Source::new(2).points::<2>(Kind::Sphere, count).into_iter().map(|[x, y]| [x, y, 0.1 * x * y]);
        let points: Vec<_> = rim.chain([[0.0, 0.0, 9.0], [0.0, 0.0, -9.0]]).collect();
        let parent = hull(&points);
        let kept: Vec<u32> =
            (0..).zip(parent.vertices()).filter(|(_, point)| point[2].abs() < 1.0).map(|(vertex, _)| vertex).collect();
        let result = parent.subset(&kept, &Options::new().method(Method::Peel)).unwrap();
        assert_eq!(shape(&result), shape(&hull(&points[..count])));
        result.test_count() as f64 / count as f64
    };
    let (small, large) = (cost(2000), cost(20_000));
    assert!(small > 5.0 && large < 1.15 * small, "{small}, {large}");
}

#[test]
fn tests_a_vertex_do_not_grow_with_size_or_colours() {
    let mut source = Source::new(3);
    let mut cost = |method: Method, count: usize, color_count: usize| {
        let parent = hull(&source.points(Kind::Sphere, count));
        let colors: Vec<u32> = (0..count).map(|_| source.below(color_count) as u32).collect();
        let parts = parent.split(&colors, color_count, &Options::new().method(method)).unwrap();
        parts.iter().map(Polytope::test_count).sum::<u64>() as f64 / count as f64
    };
    assert!((0.87..1.15).contains(&(cost(Method::Peel, 40_000, 2) / cost(Method::Peel, 2000, 2))));
    assert!((0.66..1.5).contains(&(cost(Method::RandomColors, 20_000, 400) / cost(Method::RandomColors, 20_000, 4))));
}

#[test]
fn merging_overlapping_parts_keeps_the_lowest_ids() {
    property(200, 200, |source, count| {
        let points = source.hard_points::<3>(count + 1);
        let inputs: Vec<Vec<u32>> =
            (0..source.below(4)).map(|_| (0..points.len() as u32).filter(|_| source.below(3) > 0).collect()).collect();
        // Points that a part leaves out are replaced by its last one, so that its ids are input indices.
        let part = |members: &Vec<u32>| {
            hull(
                &(0..=members.last().map_or(0, |&last| last))
                    .map(|id| points[*members.iter().find(|&&member| member >= id).unwrap_or(&0) as usize])
                    .collect::<Vec<_>>(),
            )
        };
        let parts: Vec<Polytope> = inputs.iter().map(part).collect();
        let merged = Polytope::merge(&parts.iter().collect::<Vec<_>>(), &Options::new()).unwrap();

        let mut all: Vec<(u32, [f64; 3])> =
            parts.iter().flat_map(|part| part.ids().iter().copied().zip(part.vertices().iter().copied())).collect();
        all.sort_by_key(|&(id, _)| id);
        let rebuilt = hull(&all.iter().map(|&(_, point)| point).collect::<Vec<_>>());
        let listed = |polytope: &Polytope, id: &dyn Fn(u32) -> u32| {
            let mut list: Vec<_> = polytope
                .ids()
                .iter()
                .zip(polytope.vertices())
                .map(|(&own, point)| (id(own), point.map(f64::to_bits)))
                .collect();
            list.sort();
            list
        };
        assert_eq!(listed(&merged, &|id| id), listed(&rebuilt, &|id| all[id as usize].0));
        merged.validate().unwrap();
    });
}

#[test]
fn bad_input_is_named() {
    let (cube, options) = (hull(&cube()), Options::new());
    assert_fails(cube.split(&[0; 7], 2, &options), ErrorKind::Argument, "7 colours for 8 vertices");
    assert_fails(cube.split(&[0, 1, 0, 2, 0, 0, 0, 0], 2, &options), ErrorKind::Argument, "colors[3] is 2");
    assert_fails(cube.split(&[0; 8], 1, &Options::new().method(Method::Trace)), ErrorKind::Argument, "TRACE");
    assert_fails(cube.subset(&[0, 8], &options), ErrorKind::Argument, "vertices[1] is 8");
    assert_fails(cube.subset(&[0], &Options::new().method(Method::AnyColors)), ErrorKind::Argument, "ANY_COLORS");
    assert_fails(Polytope::merge(&[&cube], &Options::new().method(Method::Peel)), ErrorKind::Argument, "PEEL");
    let index = HalfspaceIndex::new(&cube, &options).unwrap();
    assert_fails(index.hull([0.0, -0.0, 0.0, 1.0]), ErrorKind::Argument, "the normal is zero");
    assert_fails(index.ids([1.0, 0.0, 0.0, f64::NAN]), ErrorKind::NotFinite, "plane[3] is NaN");
}
