use crate::hull3::{cube, hull};
use crate::support::inputs::{Kind, Source};
use crate::support::integer::side;
use crate::support::spatial::{check_hull_of, shape};
use crate::support::{assert_fails, property};
use hullwright::{ErrorKind, HalfspaceIndex, Method, Options, Polytope};

pub const SPLITS: [Method; 4] = [Method::Auto, Method::Peel, Method::RandomColors, Method::AnyColors];
pub const SUBSETS: [Method; 3] = [Method::Auto, Method::Peel, Method::Trace];

/// At random, in bands along an axis, or with one colour nearly everywhere.
fn coloring(polytope: &Polytope, count: usize, source: &mut Source) -> Vec<u32> {
    let (style, axis, vertices) = (source.below(3), source.below(3), polytope.vertices());
    let mut order: Vec<usize> = (0..vertices.len()).collect();
    order.sort_by(|&a, &b| vertices[a][axis].total_cmp(&vertices[b][axis]));
    let (mut colors, bands) = (vec![0; vertices.len()], count * (1 + source.below(3)));
    for (rank, &vertex) in order.iter().enumerate() {
        colors[vertex] = match style {
            0 => source.below(count),
            1 => rank * bands / order.len() % count,
            _ => source.below(count) * usize::from(source.below(30) == 0),
        } as u32;
    }
    colors
}

/// The same ids and triangles as a hull built from scratch.
fn check_against_rebuild(result: &Polytope, points: &[[f64; 3]], members: &[u32]) {
    let rebuilt = hull(&members.iter().map(|&id| points[id as usize]).collect::<Vec<_>>());
    let id = |corner: u32| members[rebuilt.ids()[corner as usize] as usize];
    assert_eq!(
        shape(result).2,
        crate::support::spatial::canonical(rebuilt.triangles().iter().map(|corners| corners.map(id)))
    );
    check_hull_of(result, points, members);
}

fn ids_where(polytope: &Polytope, is_kept: impl Fn(usize) -> bool) -> Vec<u32> {
    (0..polytope.ids().len()).filter(|&vertex| is_kept(vertex)).map(|vertex| polytope.ids()[vertex]).collect()
}

/// Checks every method on one colouring, and returns one of the parts.
pub fn check_splits(parent: &Polytope, points: &[[f64; 3]], source: &mut Source) -> Polytope {
    let count = [1, 2, 2, 2, 3, 7, 40][source.below(7)];
    let (colors, seed) = (coloring(parent, count, source), source.below(1000) as u64);
    let [mut parts, others @ ..] =
        SPLITS.map(|method| parent.split(&colors, count, &Options::new().method(method).seed(seed)).unwrap());
    for (color, part) in (0..).zip(&parts) {
        check_against_rebuild(part, points, &ids_where(parent, |vertex| colors[vertex] == color));
        let vertices =
            source.shuffled((0..colors.len() as u32).filter(|&vertex| colors[vertex as usize] == color).collect());
        let subsets = SUBSETS.map(|method| {
            parent
                .subset(
                    &[&vertices[..], &vertices[..vertices.len() / 9]].concat(),
                    &Options::new().method(method).seed(seed),
                )
                .unwrap()
        });
        for other in others.iter().map(|parts| &parts[color as usize]).chain(&subsets) {
            assert_eq!(shape(other), shape(part));
            other.validate().unwrap();
        }
    }
    assert_eq!(shape(&Polytope::merge(&parts.iter().collect::<Vec<_>>(), &Options::new()).unwrap()), shape(parent));
    parts.swap_remove(source.below(count))
}

/// Checks planes through nothing, a vertex and a face, and returns the last result.
pub fn check_halfspaces(parent: &Polytope, points: &[[f64; 3]], source: &mut Source) -> Polytope {
    let index = HalfspaceIndex::new(parent, &Options::new()).unwrap();
    let mut result = Polytope::default();
    for style in 0..6 {
        let through = parent.vertices().get(source.below(parent.ids().len().max(1))).unwrap_or(&[0.0; 3]);
        let [a, b, c] = match style % 3 {
            0 => [source.whole(1), source.whole(1), 1f64.copysign(source.normal())],
            1 if parent.face_count() > 0 => {
                parent.face_plane(source.below(parent.face_count())).unwrap()[..3].try_into().unwrap()
            }
            _ => source.on_sphere(1.0),
        };
        let through = if style == 1 || style == 3 {
            parent.extreme([a, b, c]).map_or(through, |at| &parent.vertices()[at])
        } else {
            through
        };
        let plane = [a, b, c, -(a * through[0] + b * through[1] + c * through[2]).clamp(f64::MIN, f64::MAX)];
        let mut expected = ids_where(parent, |vertex| side(plane, parent.vertices()[vertex]).is_ge());
        result = index.hull(plane).unwrap();
        check_against_rebuild(&result, points, &expected);
        let mut ids = index.ids(plane).unwrap();
        ids.sort();
        expected.sort();
        assert_eq!(ids, expected);
    }
    result
}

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
