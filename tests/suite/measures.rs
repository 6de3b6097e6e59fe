//! Lengths, areas, volumes, centroids, inertia and planes against big integers.

use crate::support::inputs::{Kind, Source};
use crate::support::integer::{Exact, cross, dot, exact, minus, normal, quotient, unit_of};
use crate::support::spatial::hull;
use crate::support::{assert_close, property};
use hullwright::{Options, Polygon, Polytope, hull2};
use num_bigint::BigInt;
use std::array::from_fn;

/// Bits kept below the point of a square root.
const FRACTION: i32 = 64;
const SUBNORMAL_SLACK: f64 = 1e-320;

#[track_caller]
fn assert_within(value: f64, expected: f64, size: f64) {
    let is_close = (value - expected).abs() <= 1e-12 * size.min(f64::MAX) + SUBNORMAL_SLACK;
    assert!(value == expected || is_close, "{value:e} is not {expected:e}");
}

fn length<const D: usize>(vector: &Exact<D>) -> BigInt {
    (dot(vector, vector) << (2 * FRACTION)).sqrt()
}

#[track_caller]
fn check_size(value: f64, weights: impl Iterator<Item = BigInt>, divisor: i32, power: i32) {
    let expected = quotient(&weights.sum(), &divisor.into(), power);
    assert_within(value, expected, expected);
}

/// `simplices` are weights with their corners' numbers.
fn check_centroid<const D: usize>(value: [f64; D], vertices: &[[f64; D]], simplices: &[(BigInt, Vec<usize>)]) {
    let whole = exact(vertices);
    let weighted = || simplices.iter().flat_map(|(weight, corners)| corners.iter().map(move |&at| (weight, at)));
    let total = weighted().map(|(weight, _)| weight).sum();
    for axis in 0..D {
        let moment = weighted().map(|(weight, at)| weight * &whole[at][axis]).sum();
        let size = vertices.iter().map(|vertex| vertex[axis].abs()).fold(0.0, f64::max);
        assert_within(value[axis], quotient(&moment, &total, unit_of(vertices)), size);
    }
}

/// The tetrahedra are six times their volumes, with their corners' numbers.
fn check_inertia(tensor: [[f64; 3]; 3], vertices: &[[f64; 3]], tetrahedra: &[(BigInt, Vec<usize>)]) {
    let (whole, total) = (exact(vertices), tetrahedra.iter().map(|simplex| &simplex.0).sum::<BigInt>());
    if total == BigInt::ZERO {
        return assert_eq!(tensor, [[0.0; 3]; 3]);
    }
    let sum = |corners: &[usize], axis: usize| corners.iter().map(|&at| &whole[at][axis]).sum::<BigInt>();
    let weighed = |term: &dyn Fn(&[usize]) -> BigInt| tetrahedra.iter().map(|(weight, own)| weight * term(own)).sum();
    let first: Exact<3> = from_fn(|axis| weighed(&|corners| sum(corners, axis)));
    // Each is 480 * total times the integral of a product about the centroid.
    let central = |i: usize, j: usize| -> BigInt {
        let products = |corners: &[usize]| corners.iter().map(|&at| &whole[at][i] * &whole[at][j]).sum::<BigInt>();
        let second: BigInt = weighed(&|corners| sum(corners, i) * sum(corners, j) + products(corners));
        4 * second * &total - 5 * &first[i] * &first[j]
    };
    let trace = central(0, 0) + central(1, 1) + central(2, 2);
    let exact: [Exact<3>; 3] = from_fn(|i| from_fn(|j| i32::from(i == j) * &trace - central(i, j)));
    let rounded = |value: &BigInt| quotient(value, &(480 * &total), 5 * unit_of(vertices));
    for (i, j) in (0..9).map(|at| (at / 3, at % 3)) {
        let size = rounded(&(&exact[i][i] * &exact[j][j]).sqrt());
        if size.is_finite() {
            assert_within(tensor[i][j], rounded(&exact[i][j]), size);
        }
        assert!(tensor[i][j] == tensor[j][i]);
    }
}

fn check_polygon(polygon: &Polygon) {
    let vertices = polygon.vertices();
    let (whole, unit, count) = (exact(vertices), unit_of(vertices), vertices.len());
    let side = |from: usize, to: usize| minus(&whole[to % count], &whole[from]);
    let mut fan: Vec<_> = (2..count).map(|at| (cross(&side(0, at - 1), &side(0, at)), vec![0, at - 1, at])).collect();
    check_size(polygon.area(), fan.iter().map(|triangle| triangle.0.clone()), 2, 2 * unit);
    check_size(polygon.perimeter(), (0..count).map(|at| length(&side(at, at + 1))), 1, unit - FRACTION);
    let pairs = (0..count).flat_map(|from| (0..from).map(move |to| (from, to))).filter(|_| count < 100);
    if let Some(longest) = pairs.map(|(from, to)| side(from, to)).max_by_key(|side| dot(side, side)) {
        check_size(polygon.diameter(), [length(&longest)].into_iter(), 1, unit - FRACTION);
    }
    if count > 0 {
        if fan.iter().all(|triangle| triangle.0 == BigInt::ZERO) {
            fan = vec![(1.into(), vec![0, count - 1])];
        }
        check_centroid(polygon.centroid().unwrap(), vertices, &fan);
    }
}

fn check_polytope(polytope: &Polytope) {
    let vertices = polytope.vertices();
    let (whole, unit) = (exact(vertices), unit_of(vertices));
    let (mut triangles, mut tetrahedra) = (Vec::new(), Vec::new());
    for [a, b, c] in polytope.triangles().iter().map(|corners| corners.map(|corner| corner as usize)) {
        let normal = normal(&whole[a], &whole[b], &whole[c]);
        triangles.push((length(&normal), vec![a, b, c]));
        tetrahedra.push((dot(&normal, &minus(&whole[a], &whole[1])), vec![1, a, b, c]));
    }
    check_size(polytope.volume(), tetrahedra.iter().map(|simplex| simplex.0.clone()), 6, 3 * unit);
    check_size(polytope.area(), triangles.iter().map(|simplex| simplex.0.clone()), 2, 2 * unit - FRACTION);
    check_inertia(polytope.inertia(), vertices, &tetrahedra);
    let simplices = match polytope.dimension() {
        3 => tetrahedra,
        2 => triangles,
        -1 => return,
        _ => vec![(1.into(), vec![0, vertices.len() - 1])],
    };
    check_centroid(polytope.centroid().unwrap(), vertices, &simplices);

    for face in 0..polytope.face_count() {
        let (corners, plane) = (polytope.face(face).unwrap(), polytope.face_plane(face).unwrap());
        let [a, b, c] = from_fn(|at| &whole[corners[at] as usize]);
        let normal = normal(a, b, c);
        (0..3).for_each(|axis| assert_within(plane[axis], quotient(&normal[axis], &length(&normal), FRACTION), 1.0));
        let nearest = corners.iter().map(|&corner| length(&whole[corner as usize])).min().unwrap();
        let offset = quotient(&-dot(&normal, a), &length(&normal), unit + FRACTION);
        assert_within(plane[3], offset, quotient(&nearest, &1.into(), unit - FRACTION));
    }
}

#[test]
fn measures_in_the_plane_are_right_to_twelve_digits() {
    property(600, 60, |source, count| {
        for points in [source.hard_points::<2>(count), source.thin_body(count)] {
            check_polygon(&hull2(&points, &Options::new().keep_ties(count % 2 == 0)).unwrap());
        }
    });
}

#[test]
fn measures_in_space_are_right_to_twelve_digits() {
    property(400, 40, |source, count| {
        [source.hard_points::<3>(count), source.thin_body(count)]
            .iter()
            .for_each(|points| check_polytope(&hull(points)));
    });
}

#[test]
fn one_far_point_costs_no_accuracy() {
    assert_close(hull(&[[-1e9; 3], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]]).volume(), (3e9 + 1.0) / 6.0);
    let on_earth = |[x, y, z]: [f64; 3]| [4e6 + 0.01 * x, 1e6 + 0.01 * y, 4.8e6 + 0.01 * z];
    let ball = Source::new(1).points(Kind::Sphere, 2000).into_iter().map(on_earth);
    check_polytope(&hull(&ball.chain([[0.0; 3]]).collect::<Vec<_>>()));
}

#[test]
fn the_error_does_not_grow_with_the_number_of_vertices() {
    // Each short side is half a unit in the last place of the long one, so a plain sum drops them all.
    let (long, short) = (2f64.powi(53), f64::from(100_000));
    let points: Vec<_> = (0..=100_000).map(|at| [long, f64::from(at)]).chain([[0.0; 2]]).collect();
    let polygon = hull2(&points, &Options::new().keep_ties(true)).unwrap();
    assert_close(polygon.perimeter(), 2.0 * long + short);
    check_polygon(&polygon);
}

#[test]
fn a_plane_near_the_end_of_the_doubles_has_a_finite_offset() {
    let [a, b] = [1.7e308, 1.6e308];
    check_polytope(&hull(&[[a, b, -a], [b, a, -a], [b, b, -b]]));
}
