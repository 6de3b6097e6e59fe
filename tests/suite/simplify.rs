use crate::support::inputs::{Kind, SHAPES, Source, cube};
use crate::support::ruler::Ruler;
use crate::support::simplify::check_simplified;
use crate::support::spatial::hull;
use crate::support::{assert_fails, property};
use hullwright::{ErrorKind, Options, Polytope, hull2};
use std::array::from_fn;
use std::f64::consts::TAU;

#[test]
fn the_error_is_true_and_no_vertex_can_be_spared() {
    property(400, 24, |source, count| {
        let points = source.hard_points::<3>(count + 3);
        let share = [0.0, 1e-9, 0.01, 0.1, 0.3][source.below(5)];
        check_simplified(&points, share, (source.below(2) == 0).then(|| 4 + source.below(9)));
    });
}

fn check_faces(simple: &Polytope, tolerance: f64) {
    let (planes, vertices) = (simple.face_planes().unwrap(), simple.vertices());
    let rounding = 1e-12 * vertices.as_flattened().iter().fold(0.0, |most, part| part.abs().max(most));
    let mut sides = 0;
    for (face, &[a, b, c, d]) in planes.iter().enumerate() {
        let (height, around) = (|[x, y, z]: [f64; 3]| a * x + b * y + c * z + d, simple.face(face).unwrap());
        assert!(vertices.iter().all(|&vertex| height(vertex) <= rounding));
        assert_eq!(simple.face_plane(face).unwrap(), planes[face]);
        for at in 0..around.len() {
            let [p, q, r] = [0, 1, 2].map(|step| vertices[around[(at + step) % around.len()] as usize]);
            let turn = |i: usize, j: usize| (q[i] - p[i]) * (r[j] - q[j]) - (q[j] - p[j]) * (r[i] - q[i]);
            assert!(height(p) >= -tolerance - rounding && a * turn(1, 2) + b * turn(2, 0) + c * turn(0, 1) > -rounding);
        }
        sides += around.len();
    }
    assert_eq!((vertices.len() + planes.len(), simple.face_count()), (sides / 2 + 2, planes.len()));
    for (corners, &face) in simple.triangles().iter().zip(simple.triangle_faces().unwrap()) {
        assert!(corners.iter().all(|corner| simple.face(face as usize).unwrap().contains(corner)));
    }
}

#[test]
fn merged_faces_are_convex_and_near_their_planes() {
    property(200, 400, |source, count| {
        let kind = [Kind::Sphere, Kind::Cylinder, Kind::Cone, Kind::Grid, Kind::Bowl][count % 5];
        let (thickness, tolerance) = ([1.0, 0.01, 1e-17][source.below(3)], [1e-9, 0.003, 0.1][source.below(3)]);
        let (simple, _) = hull(&source.thin_points(kind, count + 9, thickness)).simplify(tolerance, None).unwrap();
        if simple.dimension() == 3 {
            check_faces(&simple, tolerance);
        }
    });
}

#[test]
fn large_bodies_with_hubs_stay_within_the_tolerance() {
    for name in SHAPES {
        let (simple, error) = hull(&Source::new(1).shape(name, 1500)).simplify(1e-5, None).unwrap();
        simple.validate().unwrap();
        check_faces(&simple, 1e-5);
        assert!(error <= 1e-5, "{name}");
    }
}

fn turned(points: impl IntoIterator<Item = [f64; 3]>, angle: f64) -> Vec<[f64; 3]> {
    let turn = |[x, y, z]: [f64; 3]| [z, x * angle.cos() - y * angle.sin(), x * angle.sin() + y * angle.cos()];
    points.into_iter().map(|point| turn(turn(turn(point)))).collect()
}

#[test]
fn turned_solids_have_the_faces_that_one_expects() {
    let golden = 0.5 + 1.25f64.sqrt();
    let signs = || cube().into_iter().map(|corner| corner.map(|bit| 2.0 * bit - 1.0));
    let rings = signs().flat_map(|[_, y, z]| {
        (0..3).map(move |shift| from_fn(|axis| [0.0, y / golden, z * golden][(axis + shift) % 3]))
    });
    let prism =
        (0..34).map(|at| (TAU * f64::from(at / 2) / 17.0, f64::from(at % 2))).map(|(t, z)| [t.cos(), t.sin(), z]);
    let grid = (0..1000).map(|at| [at % 10, at / 10 % 10, at / 100].map(f64::from));
    let plate = grid.clone().take(100);
    let bodies: [(Vec<_>, _); 4] = [
        (grid.collect(), (8, 6)),
        (signs().chain(rings).collect(), (20, 12)),
        (prism.collect(), (34, 19)),
        (plate.collect(), (4, 2)),
    ];
    for (points, expected) in bodies {
        for angle in (1..12).map(|turn| 0.37 * f64::from(turn)) {
            let (simple, _) = hull(&turned(points.clone(), angle)).simplify(1e-9, None).unwrap();
            let loaded = Polytope::load(&simple.save().unwrap()).unwrap();
            assert_eq!((loaded.face_loops(), loaded.face_planes()), (simple.face_loops(), simple.face_planes()));
            assert_eq!((simple.ids().len(), simple.face_count()), expected, "{angle}");
        }
    }
}

#[test]
fn fifty_cuts_with_simplifying_between_them_end_like_all_planes_at_once() {
    property(12, 0, |source, _| {
        let mut body = hull(&cube());
        let mut planes = body.face_planes().unwrap().to_vec();
        for _ in 0..50 {
            let [a, b, c] = source.on_sphere(1.0);
            planes.push([a, b, c, -0.5 * (a + b + c) - 0.4 - 0.1 * source.unit()]);
            body = body.cut(planes[planes.len() - 1]).unwrap().1.simplify(1e-10, None).unwrap().0;
        }
        let mut is_used = vec![false; planes.len()];
        let at_once = Polytope::from_halfspaces(&planes, &Options::new(), Some(&mut is_used)).unwrap();
        assert_eq!(body.ids().len(), at_once.ids().len());
        assert_eq!(body.face_count(), is_used.iter().filter(|&&is_used| is_used).count());
    });
}

#[test]
fn an_intersection_goes_by_the_exact_faces_of_a_simplified_body() {
    let (simple, _) = hull(&Source::new(2).shape("sphere", 300)).simplify(0.1, None).unwrap();
    assert!(simple.face_count() < simple.triangles().len());
    let mut ids = [simple.intersect(&simple, &Options::new()).unwrap().ids().to_vec(), simple.ids().to_vec()];
    ids.iter_mut().for_each(|ids| ids.sort());
    assert_eq!(ids[0], ids[1]);
}

#[test]
fn a_polygon_is_simplified_like_a_flat_polytope() {
    property(300, 60, |source, count| {
        let points = source.hard_points::<2>(count + 1);
        let lifted: Vec<_> = points.iter().map(|&[x, y]| [x, y, 0.0]).collect();
        let (tolerance, cap) = (Ruler::new(&lifted).to_world([0.0, 0.02][count % 2]), Some(3 + source.below(20)));
        let polygon = hull2(&points, &Options::new().keep_ties(count % 3 == 0)).unwrap();
        let ((simple, error), (flat, flat_error)) =
            (polygon.simplify(tolerance, cap).unwrap(), hull(&lifted).simplify(tolerance, cap).unwrap());
        assert_eq!((simple.indices(), error), (flat.ids(), flat_error));
    });
}

#[test]
fn bad_limits_are_named() {
    let (solid, square) = (hull(&cube()), hull2(&cube(), &Options::new()).unwrap());
    assert_fails(solid.simplify(-1.0, None), ErrorKind::Argument, "the tolerance is -1");
    assert_fails(square.simplify(f64::NAN, None), ErrorKind::Argument, "the tolerance is NaN");
    assert_fails(
        solid.simplify(0.0, Some(3)),
        ErrorKind::Argument,
        "max_vertices is 3, but a body of dimension 3 needs 4",
    );
    assert_fails(square.simplify(0.0, Some(2)), ErrorKind::Argument, "dimension 2 needs 3");
    assert_eq!(solid.simplify(f64::INFINITY, None).unwrap().0.ids().len(), 4);
    assert_eq!(Polytope::default().simplify(1.0, None).unwrap().0.dimension(), -1);
}
