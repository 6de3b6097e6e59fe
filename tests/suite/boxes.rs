use crate::support::inputs::{Kind, SHAPES, Source, cube};
use crate::support::integer::{Exact, cross, dot, exact, minus, quotient, unit_of};
use crate::support::queries::{check_enclosure, rounded_dot};
use crate::support::spatial::hull;
use crate::support::{assert_fails, property};
use hullwright::{ErrorKind, Options, Polygon, Polytope, hull2};
use num_bigint::BigInt;

/// By trying every edge, or 0 if it is flat.
fn least_area(polygon: &Polygon) -> f64 {
    let whole = exact(polygon.vertices());
    let extent = |along: &dyn Fn(&Exact<2>) -> BigInt| {
        whole.iter().map(along).max().unwrap() - whole.iter().map(along).min().unwrap()
    };
    let areas = (0..whole.len()).filter(|_| whole.len() > 1).map(|at| {
        let side = minus(&whole[(at + 1) % whole.len()], &whole[at]);
        let product = extent(&|point| dot(&side, point)) * extent(&|point| cross(&side, point));
        quotient(&product, &dot(&side, &side), 2 * unit_of(polygon.vertices()))
    });
    areas.reduce(f64::min).unwrap_or(0.0)
}

#[test]
fn the_rectangle_encloses_and_is_least() {
    property(600, 50, |source, count| {
        let points = if count % 2 == 0 { source.hard_points::<2>(count + 1) } else { source.thin_body(count) };
        let polygon = hull2(&points, &Options::new().keep_ties(count % 3 == 0)).unwrap();
        let found = polygon.oriented_box().unwrap();
        check_enclosure(&found, polygon.vertices());
        let largest = points.as_flattened().iter().fold(0.0, |most, part| part.abs().max(most));
        let (area, least) = (4.0 * found.half_sizes[0] * found.half_sizes[1], least_area(&polygon));
        assert!(area <= least + 1e-12 * polygon.diameter() * largest + 1e-320 || largest > 1e150, "{area}, {least}");
    });
}

#[test]
fn a_box_encloses_any_polytope() {
    property(300, 60, |source, count| {
        for points in [source.hard_points::<3>(count + 1), source.thin_body(count + 1)] {
            let polytope = hull(&points);
            check_enclosure(&polytope.oriented_box().unwrap(), polytope.vertices());
        }
    });
    for name in SHAPES {
        let polytope = hull(&Source::new(1).shape(name, if name == "cylinder" { 2500 } else { 300 }));
        check_enclosure(&polytope.oriented_box().unwrap(), polytope.vertices());
    }
}

#[test]
fn no_box_on_a_face_is_smaller() {
    property(40, 250, |source, count| {
        let kind = [Kind::Sphere, Kind::Cylinder, Kind::Cone, Kind::Grid, Kind::Box][count % 5];
        let polytope = hull(&source.thin_points(kind, count + 20, [1.0, 0.3, 0.01][count % 3]));
        let volume = 8.0 * polytope.oriented_box().unwrap().half_sizes.iter().product::<f64>();
        for &[a, b, c, d] in polytope.face_planes().unwrap() {
            let right = [b, -a, 0.0].map(|part| part / a.hypot(b));
            let ahead = [-c * right[1], c * right[0], a * right[1] - b * right[0]];
            let shadow = polytope.vertices().iter().map(|&vertex| [right, ahead].map(|axis| rounded_dot(axis, vertex)));
            let [x, y] =
                hull2(&shadow.collect::<Vec<_>>(), &Options::new()).unwrap().oriented_box().unwrap().half_sizes;
            let depths = polytope.vertices().iter().map(|&vertex| -rounded_dot([a, b, c], vertex) - d);
            assert!(volume <= 4.0 * x * y * depths.fold(0.0, f64::max) * (1.0 + 1e-10));
        }
    });
}

#[test]
fn known_bodies_get_their_known_boxes() {
    let brick: Vec<_> = cube().into_iter().map(|[x, y, z]| [6.0 * x, 4.0 * y, 4.0 * z + 1.0]).collect();
    let found = hull(&brick).oriented_box().unwrap();
    assert_eq!((found.center, found.half_sizes), ([3.0, 2.0, 3.0], [3.0, 2.0, 2.0]));
    assert_eq!(found.axes, [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]]);

    let turned =
        |[x, y, z]: [f64; 3]| [0.6 * x - 0.8 * y, 0.48 * x + 0.36 * y - 0.8 * z, 0.64 * x + 0.48 * y + 0.6 * z];
    let drum: Vec<_> = Source::new(1).points(Kind::Cylinder, 20_000).into_iter().map(turned).collect();
    let plate: Vec<_> = brick.iter().map(|&[x, y, _]| turned([x, y, 0.0])).collect();
    for (points, expected) in [(drum, [1.0, 1.0, 0.5]), (plate, [3.0, 2.0, 0.0])] {
        let found = hull(&points).oriented_box().unwrap().half_sizes;
        assert!((0..3).all(|axis| (found[axis] - expected[axis]).abs() < 1e-5), "{found:?}");
    }
    assert_fails(Polytope::default().oriented_box(), ErrorKind::Argument, "the polytope is empty");
    assert_fails(Polygon::default().oriented_box(), ErrorKind::Argument, "the polygon is empty");
    assert_eq!(Polygon::default().diameter(), 0.0);
}
