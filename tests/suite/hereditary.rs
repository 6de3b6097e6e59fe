use crate::support::hereditary::{check_halfspaces, check_splits};
use crate::support::inputs::{FIVE_SHAPES, Kind, SHAPES, Source, cube};
use crate::support::spatial::{hull, shape};
use crate::support::{assert_fails, property};
use hullwright::{ErrorKind, HalfspaceIndex, Method, Options, Polytope};
use std::collections::BTreeSet;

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
    shapes.extend(["helix", "moment curve"].map(|name| source.shape(name, 700)));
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

/// Checks a merge against the hull of the parts' points, and returns its tests a vertex.
fn check_merge(parts: &[Polytope]) -> f64 {
    let merged = Polytope::merge(&parts.iter().collect::<Vec<_>>(), &Options::new()).unwrap();
    let mut all: Vec<_> = parts.iter().flat_map(|part| part.ids().iter().zip(part.vertices())).collect();
    all.sort_by_key(|&(id, _)| id);
    let rebuilt = hull(&all.iter().map(|&(_, point)| *point).collect::<Vec<_>>());
    let corners = |polytope: &Polytope, id: &dyn Fn(u32) -> u32| {
        let corner =
            |vertex: u32| (polytope.vertices()[vertex as usize].map(f64::to_bits), id(polytope.ids()[vertex as usize]));
        let turned =
            |&[a, b, c]: &[u32; 3]| [[a, b, c], [b, c, a], [c, a, b]].map(|turn| turn.map(corner)).into_iter().min();
        polytope.triangles().iter().map(turned).collect::<BTreeSet<_>>()
    };
    merged.validate().unwrap();
    assert!(corners(&merged, &|id| id) == corners(&rebuilt, &|id| *all[id as usize].0));
    merged.test_count() as f64 / all.len() as f64
}

#[test]
fn bodies_that_are_apart_overlapping_or_nested_merge_rightly() {
    property(150, 4, |source, extra| {
        let bodies = (0..2 + extra).map(|_| {
            let kind =
                [Kind::Sphere, Kind::Sphere, Kind::Cylinder, Kind::Cone, Kind::Bowl, Kind::Flat][source.below(6)];
            let (count, size) = ([1, 5, 700, 1500][source.below(4)], [0.25, 0.5, 1.0, 1.0][source.below(4)]);
            let offset = [0; 3].map(|_| source.whole(2) * [0.0, 0.25, 1.0][source.below(3)]);
            let mut points = Source::new(source.below(3) as u64).points::<3>(kind, count);
            points.iter_mut().for_each(|point| *point = [0, 1, 2].map(|axis| size * point[axis] + offset[axis]));
            hull(&points)
        });
        check_merge(&bodies.collect::<Vec<_>>());
    });
}

#[test]
fn regions_merge_with_few_tests_and_never_wrongly() {
    let mut source = Source::new(4);
    for (name, count) in SHAPES.into_iter().flat_map(|name| [(name, 2), (name, 9)]) {
        let parent = hull(&source.shape(name, 12_000));
        let seeds: Vec<[f64; 3]> = (0..count).map(|_| parent.vertices()[source.below(parent.ids().len())]).collect();
        let nearest = |point: &[f64; 3]| {
            let distance =
                |seed: u32| (0..3).map(|axis| (point[axis] - seeds[seed as usize][axis]).powi(2)).sum::<f64>();
            (0..count as u32).min_by(|&a, &b| distance(a).total_cmp(&distance(b))).unwrap()
        };
        let colors: Vec<u32> = parent.vertices().iter().map(nearest).collect();
        let tests = check_merge(&parent.split(&colors, count, &Options::new()).unwrap());
        assert!(tests < if name == "sphere" { 10.0 } else { 70.0 }, "{count} regions of {name}: {tests}");
    }
}

#[test]
fn a_small_halfspace_takes_no_more_tests_in_a_larger_polytope() {
    for name in SHAPES {
        let [small, large] = [1500, 24_000].map(|count| {
            let mut source = Source::new(5);
            let parent = hull(&source.shape(name, count));
            // Most planes cut off the same two ends of a curve, so one index's luck would decide the mean.
            let indexes = [0, 1, 2, 3].map(|seed| HalfspaceIndex::new(&parent, &Options::new().seed(seed)).unwrap());
            let cost = |at: usize| {
                let [a, b, c] = source.on_sphere(1.0);
                let mut depths: Vec<f64> = parent.vertices().iter().map(|[x, y, z]| -(a * x + b * y + c * z)).collect();
                let plane = [a, b, c, *depths.select_nth_unstable_by(20, f64::total_cmp).1];
                let cap = indexes[at % 4].hull(plane).unwrap();
                assert!((19..=22).contains(&cap.ids().len()), "{name}");
                cap.test_count()
            };
            (0..60).map(cost).sum::<u64>() / 60
        });
        assert!(large < 2 * small + 500, "{name}: {small}, {large}");
    }
}

/// The given number of vertices, or a few more, connected to the one with the most edges.
fn connected(parent: &Polytope, count: usize, source: &mut Source) -> Vec<u32> {
    let neighbors = |vertex: u32| parent.vertex_neighbors(vertex as usize).unwrap();
    let mut kept = vec![(0..parent.ids().len() as u32).max_by_key(|&vertex| neighbors(vertex).len()).unwrap()];
    let mut seen = BTreeSet::from([kept[0]]);
    for at in 0..count {
        let some = source.shuffled(neighbors(kept[at]).to_vec());
        kept.extend(some.into_iter().take(count.saturating_sub(kept.len())).filter(|&other| seen.insert(other)));
    }
    kept
}

#[test]
fn tracing_a_connected_subset_takes_no_more_tests_a_vertex_in_a_larger_one() {
    for name in FIVE_SHAPES {
        let [small, large] = [1500, 24_000].map(|count| {
            let mut source = Source::new(6);
            let parent = hull(&source.shape(name, count));
            let kept = connected(&parent, parent.ids().len() / 3, &mut source);
            let [traced, automatic] = [Method::Trace, Method::Auto]
                .map(|method| parent.subset(&kept, &Options::new().method(method)).unwrap());
            assert_eq!(shape(&traced), shape(&automatic));
            assert_ne!(traced.test_count(), automatic.test_count());
            traced.test_count() as f64 / kept.len() as f64
        });
        assert!(large < 1.15 * small, "{name}: {small}, {large}");
    }
}

#[test]
fn any_colouring_takes_tests_within_a_multiple_of_the_root_of_the_logarithm() {
    for (name, count) in FIVE_SHAPES.into_iter().flat_map(|name| [(name, 1500), (name, 24_000)]) {
        let mut source = Source::new(6);
        let parent = hull(&source.shape(name, count));
        let colors: Vec<u32> = parent.ids().iter().map(|_| source.below(3) as u32).collect();
        let parts = parent.split(&colors, 3, &Options::new().method(Method::AnyColors)).unwrap();
        let tests = parts.iter().map(Polytope::test_count).sum::<u64>() as f64 / colors.len() as f64;
        assert!(tests < 125.0 * (count as f64).log2().sqrt(), "{count} on a {name}: {tests}");
    }
}

#[test]
fn a_flat_class_has_its_tests_counted() {
    let cone = hull(&Source::new(8).shape("cone", 2000));
    let apex = (0..cone.ids().len()).max_by_key(|&vertex| cone.vertex_neighbors(vertex).unwrap().len()).unwrap();
    let colors: Vec<u32> = (0..cone.ids().len()).map(|vertex| u32::from(vertex == apex)).collect();
    for method in [Method::Auto, Method::Peel, Method::RandomColors, Method::AnyColors] {
        let parts = cone.split(&colors, 2, &Options::new().method(method)).unwrap();
        assert_eq!(parts[0].dimension(), 2);
        assert!(parts.iter().map(Polytope::test_count).sum::<u64>() >= colors.len() as u64 - 4, "{method:?}");
    }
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
