use crate::support::inputs::{KINDS, Kind, Source, cube};
use crate::support::integer::{above, dot, exact, normal};
use crate::support::spatial::{check_hull, edge_owners, hull, shape};
use crate::support::{assert_close, assert_fails, property};
use hullwright::{ErrorKind, Location, Method, NO_NEIGHBOR, Options, Polytope, hull3};
use std::collections::BTreeSet;

#[test]
fn matches_the_oracle_and_does_not_depend_on_the_seed() {
    property(700, 700, |source, count| {
        let points = source.hard_points::<3>(count);
        let polytope = hull(&points);
        check_hull(&polytope, &points);
        assert_eq!(shape(&hull3(&points, &Options::new().seed(count as u64 + 1)).unwrap()), shape(&polytope));
    });
}

#[test]
fn large_inputs_are_right_and_cheap_in_sorted_order() {
    let mut source = Source::new(1);
    for kind in KINDS.into_iter().filter(|kind| !matches!(kind, Kind::Wild)) {
        let mut points = source.points::<3>(kind, 30_000);
        points.sort_by(|a, b| a.partial_cmp(b).unwrap());
        let polytope = hull(&points);
        polytope.validate().unwrap();
        assert!(polytope.test_count() < 80 * 30_000, "{kind:?}: {}", polytope.test_count());
        if polytope.ids().len() < 2000 {
            check_hull(&polytope, &points);
        }
    }
}

#[test]
fn thin_and_turned_bodies_match_the_oracle() {
    property(250, 300, |source, count| {
        let (kind, thickness) = (KINDS[source.below(12)], [1.0, 1e-3, 1e-9, 1e-14, 0.0][source.below(5)]);
        let (scale, offset) = [(1.0, 0.0), (1.0, 100.0), (1e-200, 0.0), (1e200, -1e200)][source.below(4)];
        let mut points = source.thin_points(kind, count, thickness);
        points.as_flattened_mut().iter_mut().for_each(|value| *value = *value * scale + offset);
        points.extend_from_within(..count / 8);
        let points = source.shuffled(points);
        check_hull(&hull(&points), &points);
    });
}

/// A merge inserts the points as they are, with no shear and no floats.
#[test]
fn large_thin_bodies_are_right_and_take_short_walks() {
    let mut source = Source::new(4);
    for (kind, thickness) in [(Kind::Sphere, 1e-9), (Kind::Cone, 0.0), (Kind::Sphere, 1e-5), (Kind::Box, 0.0)].repeat(2)
    {
        let points = source.thin_points(kind, 6000, thickness);
        let polytope = hull(&points);
        polytope.validate().unwrap();
        assert!(polytope.test_count() < 40 * 6000, "{kind:?} {thickness}: {}", polytope.test_count());
        let parts: Vec<Polytope> = points.chunks(500).map(hull).collect();
        let merged = Polytope::merge(&parts.iter().collect::<Vec<_>>(), &Options::new()).unwrap();
        let sorted = |polytope: &Polytope| {
            exact(&[polytope.vertices(), &points].concat())[..polytope.ids().len()]
                .iter()
                .cloned()
                .collect::<BTreeSet<_>>()
        };
        assert!(sorted(&polytope) == sorted(&merged));
    }
}

#[test]
fn a_height_map_that_fades_to_nothing_matches_the_oracle() {
    let side = |at: usize| 50.0 * at as f64 / 22.0 - 25.0;
    let points: Vec<_> =
        (0..23 * 23).map(|at| [side(at % 23), side(at / 23)]).map(|[x, y]| [x, y, (-x * x - y * y).exp()]).collect();
    check_hull(&hull(&points), &points);
}

/// They crowd towards one end, so most stay in one list and floats cannot tell them apart.
#[test]
fn exponentially_spaced_points_take_few_tests() {
    let mut points: Vec<_> = (0..2000).map(|at| 0.99f64.powi(at)).map(|t| [t, t * t, t * t * t]).collect();
    points.push([0.0, 1.0, -1.0]);
    let polytope = hull(&points);
    check_hull(&polytope, &points);
    assert!(polytope.test_count() < 400 * 2000, "{}", polytope.test_count());
}

#[test]
fn a_reused_polytope_gives_the_same_bytes_as_a_new_one() {
    let (mut source, mut reused) = (Source::new(5), Polytope::default());
    for _ in 0..300 {
        let count = source.below(700);
        let points = source.hard_points::<3>(count);
        reused.refill(&points, &Options::new()).unwrap();
        assert_eq!((reused.save(), reused.face_planes()), (hull(&points).save(), hull(&points).face_planes()));
    }
}

#[test]
fn inputs_on_which_other_libraries_failed() {
    let tetrahedron = vec![[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0], [0.0; 3]];
    let mut source = Source::new(2);
    for (points, counts) in [(tetrahedron, (4, 4, 4)), (cube(), (8, 12, 6))] {
        for _ in 0..100 {
            let points = source.shuffled(points.clone());
            let polytope = hull(&points);
            check_hull(&polytope, &points);
            assert_eq!((polytope.ids().len(), polytope.triangles().len(), polytope.face_count()), counts);
        }
    }
}

#[test]
fn measures_stay_accurate_at_any_place_and_scale() {
    for (scale, offset) in [(1.0, 0.0), (1.0, 1e15), (1e-100, 0.0), (1e100, -1e101)] {
        let corners = [[0.0; 3], [2.0, 0.0, 0.0], [0.0, 2.0, 0.0], [0.0, 0.0, 4.0]]
            .map(|point| point.map(|value| value * scale + offset));
        let (solid, flat, segment) = (hull(&corners), hull(&corners[1..]), hull(&corners[2..]));
        assert_close(solid.volume(), 16.0 / 6.0 * scale.powi(3));
        assert_close(solid.area(), 16.0 * scale * scale);
        assert_close(flat.area(), 6.0 * scale * scale);
        for (polytope, height) in [(&solid, 1.0), (&flat, 4.0 / 3.0), (&segment, 2.0)] {
            assert_close(polytope.centroid().unwrap()[2], height * scale + offset);
        }
        assert_eq!((flat.volume(), segment.area()), (0.0, 0.0));
    }
    assert_fails(Polytope::default().centroid(), ErrorKind::Argument, "empty");
}

#[test]
fn faces_and_neighbors_agree_with_the_triangles() {
    property(200, 100, |source, count| {
        let polytope = hull(&source.hard_points::<3>(count));
        let (whole, owners) = (exact(polytope.vertices()), edge_owners(polytope.triangles()));
        let mut neighbors = vec![[0; 3]; polytope.triangles().len()];
        polytope.triangle_neighbors(&mut neighbors).unwrap();
        for (&[a, b, c], found) in polytope.triangles().iter().zip(neighbors) {
            assert_eq!(
                found,
                [(b, a), (c, b), (a, c)].map(|edge| owners.get(&edge).map_or(NO_NEIGHBOR, |&at| at as u32))
            );
        }

        let (loops, starts) = polytope.face_loops().unwrap();
        assert_eq!(
            (starts.len(), polytope.triangle_faces().unwrap().len()),
            (polytope.face_count() + 1, polytope.triangles().len())
        );
        for (corners, &face) in polytope.triangles().iter().zip(polytope.triangle_faces().unwrap()) {
            assert!(corners.iter().all(|corner| polytope.face(face as usize).unwrap().contains(corner)));
        }
        let (mut triangles, mut edges) = (0, 0);
        for face in 0..polytope.face_count() {
            let corners = polytope.face(face).unwrap();
            let [a, b, c] = [0, 1, 2].map(|at| &whole[corners[at] as usize]);
            assert!(
                (0..).zip(&whole).all(|(vertex, point)| above(a, b, c, point) == corners.contains(&vertex).cmp(&true))
            );
            for (at, &vertex) in corners.iter().enumerate() {
                assert!(
                    polytope.vertex_neighbors(vertex as usize).unwrap().contains(&corners[(at + 1) % corners.len()])
                );
            }
            assert_eq!(corners, &loops[starts[face] as usize..starts[face + 1] as usize]);
            let plane @ [x, y, z, _] = polytope.face_plane(face).unwrap();
            assert_eq!(plane, polytope.face_planes().unwrap()[face]);
            assert_close(x * x + y * y + z * z, 1.0);
            assert!(dot(&exact(&[[x, y, z]])[0], &normal(a, b, c)) > 0.into());
            (triangles, edges) = (triangles + corners.len() - 2, edges + corners.len());
        }
        assert_eq!(triangles, polytope.triangles().len());
        let degrees: usize = (0..whole.len()).map(|vertex| polytope.vertex_neighbors(vertex).unwrap().len()).sum();
        assert_eq!(degrees, [0, 0, 2, 2 * edges, edges][(polytope.dimension() + 1) as usize]);
    });
    let cube = hull(&cube());
    assert!((0..6).any(|face| cube.face_plane(face) == Ok([0.0, 0.0, 1.0, -1.0])));
    assert_fails(cube.face(6), ErrorKind::Argument, "face 6");
    assert_fails(cube.vertex_neighbors(8), ErrorKind::Argument, "vertex 8");
}

#[test]
fn a_normal_too_long_for_a_double_still_gives_a_plane() {
    let [x, y, z, _] = hull(&[[0.0; 3], [1.0, 0.0, 0.0], [0.0, f64::MAX, -f64::MAX]]).face_plane(0).unwrap();
    assert_eq!((x, y), (0.0, z));
    assert_close(z, 0.5f64.sqrt());
}

#[test]
fn locations_and_extremes_are_exact() {
    property(200, 600, |source, count| {
        let points = source.hard_points::<3>(count + 2);
        let polytope = hull(&points[..points.len() / 2]);
        let probes: Vec<[f64; 3]> = (0..20).map(|_| points[source.below(points.len())]).collect();
        let mut locations = [Location::Inside; 20];
        polytope.locate(&probes, &mut locations).unwrap();
        for (&probe, location) in probes.iter().zip(locations) {
            let joined = [polytope.vertices(), &[probe]].concat();
            let whole = exact(&joined);
            let side = |corners: &[u32; 3]| {
                above(
                    &whole[corners[0] as usize],
                    &whole[corners[1] as usize],
                    &whole[corners[2] as usize],
                    &whole[joined.len() - 1],
                )
            };
            let expected = match polytope.triangles().iter().map(side).max().filter(|_| polytope.dimension() == 3) {
                Some(side) => [Location::Inside, Location::Boundary, Location::Outside][(side as i8 + 1) as usize],
                None if hull(&joined).ids().contains(&(joined.len() as u32 - 1)) => Location::Outside,
                None => Location::Boundary,
            };
            assert_eq!(location, expected);
        }

        let whole = exact(polytope.vertices());
        for direction in
            [[source.whole(1), source.whole(1), 1.0], [1.0, 0.0, 0.0], source.on_sphere(1.0), source.on_sphere(1.0)]
        {
            let along = &exact(&[direction])[0];
            assert_eq!(
                polytope.extreme(direction).ok(),
                (0..whole.len()).min_by_key(|&at| (-dot(along, &whole[at]), &whole[at]))
            );
        }
    });
}

#[test]
fn a_convex_mesh_is_taken_over_however_it_is_wound() {
    property(200, 200, |source, count| {
        let points = source.hard_points::<3>(count);
        let polytope = hull(&points);
        let wind = |&[a, b, c]: &[u32; 3]| {
            if (a + b) % 2 == 0 { [a, b, c] } else { [b, a, c] }.map(|corner| polytope.ids()[corner as usize])
        };
        match Polytope::from_mesh(&points, &source.shuffled(polytope.triangles().iter().map(wind).collect())) {
            Ok(imported) => assert_eq!(shape(&imported), shape(&polytope)),
            refusal => assert!(polytope.dimension() < 3, "{refusal:?}"),
        }
    });
}

#[test]
fn vertices_inside_faces_and_edges_are_dropped_on_import() {
    // Each side of a cube as a soup of eight triangles around its centre.
    let rim = [[-1, -1], [0, -1], [1, -1], [1, 0], [1, 1], [0, 1], [-1, 1], [-1, 0], [-1, -1]];
    let mut points = Vec::new();
    for (side, pair) in (0..6).flat_map(|side| rim.windows(2).map(move |pair| (side, pair))) {
        for [u, v] in [[0, 0], pair[0], pair[1]] {
            points.push([0, 1, 2].map(|axis| f64::from([side as i32 % 2 * 2 - 1, u, v][(axis + side / 2) % 3])));
        }
    }
    let triangles: Vec<[u32; 3]> = (0..48).map(|at| [3 * at, 3 * at + 1, 3 * at + 2]).collect();
    assert_eq!(shape(&Polytope::from_mesh(&points, &triangles).unwrap()), shape(&hull(&points)));
}

#[test]
fn a_bad_mesh_is_refused_with_the_offending_triangle() {
    let bipyramid = |order: &[u32]| {
        let around = (0..order.len()).map(|at| (order[at], order[(at + 1) % order.len()]));
        around.flat_map(|(a, b)| [[a, b, 5], [b, a, 6]]).collect::<Vec<_>>()
    };
    let mut points = [[10, 0, 0], [3, 9, 0], [-8, 6, 0], [-8, -6, 0], [3, -9, 0], [0, 0, 5], [0, 0, -5]];
    let good = bipyramid(&[0, 1, 2, 3, 4]);
    Polytope::from_mesh(&points, &good).unwrap();
    let refused = |points: &[[i32; 3]], triangles: &[[u32; 3]], cause| {
        assert_fails(Polytope::from_mesh(points, triangles), ErrorKind::Argument, cause)
    };
    refused(&points, &good[..9], "triangle 1: the mesh is open");
    refused(&points, &[&good[..], &[[0, 1, 7]]].concat(), "triangle 10: index 7 is out of range");
    refused(&points, &[&good[..], &[[0, 1, 1]]].concat(), "triangle 10: it has no area");
    refused(&points, &[&good[..], &good[3..4]].concat(), "triangle 10: it overlaps triangle 3");
    refused(&points, &bipyramid(&[0, 2, 4, 1, 3]), "not convex");
    refused(&points, &[], "no volume");
    points[0] = [2, 0, 0];
    refused(&points, &good, "not convex");
}

#[test]
fn bad_input_is_named() {
    let mut points = Source::new(3).points::<3>(Kind::Ball, 9000);
    assert_fails(hull3(&points, &Options::new().method(Method::Trace)), ErrorKind::Argument, "TRACE");
    assert_fails(hull3(&[[0, 0]], &Options::new()), ErrorKind::Argument, "no z");
    assert_fails(hull(&points).extreme([0.0; 3]), ErrorKind::Argument, "zero");
    for value in [f64::NAN, f64::INFINITY] {
        points[4000] = [0.0, 0.0, value];
        assert_fails(hull3(&points, &Options::new()), ErrorKind::NotFinite, "point 4000: z is");
    }
}
