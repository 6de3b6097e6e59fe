//! The exact stages behind the filters: machine integers where they fit, `robust` where it is safe, and big
//! integers everywhere else.

use super::arithmetic::{Dyadic, Number, decompose};
use super::integer::{self, product, sign_of_sum};
use crate::points::Point;
use crate::util::vector::{exponent, scale};
use num_bigint::BigInt;
use robust::{Coord, Coord3D};
use std::cmp::Ordering;
use std::ops::{Add, Mul, Sub};

/// The exponents within which Shewchuk's expansions neither overflow nor underflow.
const SAFE_EXPONENTS: [i32; 2] = [-142, 200];

#[cold]
pub(super) fn orient2(a: Point<2>, b: Point<2>, c: Point<2>) -> Ordering {
    if share_a_coordinate([a, b, c]) {
        return Ordering::Equal;
    }
    integer::orient2([a, b, c]).unwrap_or_else(|| match in_safe_range([a, b, c]) {
        Some([a, b, c]) => sign(robust::orient2d(planar(a), planar(b), planar(c))),
        None => compare_left_of(a, b, c, a),
    })
}

#[cold]
pub(super) fn compare_left_of(a: Point<2>, b: Point<2>, p: Point<2>, q: Point<2>) -> Ordering {
    let cross = |u: Point<2>, v: Point<2>| [(u[0], v[1]), (-u[1], v[0])];
    sum_of_products([cross(b, p), cross(p, a), cross(q, b), cross(a, q)].into_iter().flatten())
}

#[cold]
pub(super) fn orient3(a: &Point<3>, b: &Point<3>, c: &Point<3>, d: &Point<3>) -> Ordering {
    let points = [*a, *b, *c, *d];
    if share_a_coordinate(points) {
        return Ordering::Equal;
    }
    integer::orient3([a, b, c, d]).unwrap_or_else(|| wide_orient3(points))
}

/// Apart, so that its large frame is not set up for every tie.
#[inline(never)]
fn wide_orient3(points: [Point<3>; 4]) -> Ordering {
    if let Some(points) = in_safe_range(points) {
        let [a, b, c, d] = points.map(|[x, y, z]| Coord3D { x, y, z });
        return sign(robust::orient3d(a, b, c, d)).reverse();
    }
    determinant_sign(integer_offsets(points)).reverse()
}

/// [`orient3`](super::orient3) of a triangle and a mean of points with positive weights.
#[cold]
pub(crate) fn orient3_to_mean([a, b, c]: [Point<3>; 3], points: [Point<3>; 4], weights: [f64; 4]) -> Ordering {
    let offset = |point: Point<3>| [0, 1, 2].map(|axis| Dyadic::difference(point[axis], a[axis], 1.0));
    let weighed = points.into_iter().zip(weights).map(|(point, weight)| offset(point).map(|part| part * weight.into()));
    let mean = weighed.reduce(|[x, y, z], [dx, dy, dz]| [x + dx, y + dy, z + dz]).expect("there are points");
    determinant([offset(b), offset(c), mean]).sign()
}

/// The sign of a weighted sum of two triangles' areas, as if each weight were an infinitesimal less, and the
/// first by infinitely more.
#[cold]
pub(super) fn weighted_turns(triangles: [[Point<2>; 3]; 2], weights: [f64; 2]) -> Ordering {
    let turns = triangles.map(|[a, b, c]| super::orient2(a, b, c));
    let [first, second] = [0, 1].map(|at| sign(f64::from(turns[at] as i8) * weights[at]));
    let sum = if first.is_ne() && first == second.reverse() {
        let [first, second] = [0, 1].map(|at| {
            let [a, b, c] = triangles[at];
            let side = |to: Point<2>, axis: usize| Dyadic::difference(to[axis], a[axis], 1.0);
            (side(b, 0) * side(c, 1) - side(b, 1) * side(c, 0)) * weights[at].into()
        });
        (first + second).sign()
    } else {
        first.then(second)
    };
    sum.then(turns[0].reverse()).then(turns[1].reverse())
}

#[cold]
pub(super) fn in_circle(a: Point<2>, b: Point<2>, c: Point<2>, d: Point<2>) -> Ordering {
    if let Some([a, b, c, d]) = in_safe_range([a, b, c, d]) {
        return sign(robust::incircle(planar(a), planar(b), planar(c), planar(d)));
    }
    determinant_sign(integer_offsets([a, b, c, d]).map(|[x, y]| {
        let lift = &x * &x + &y * &y;
        [x, y, lift]
    }))
}

/// The sign of a sum of up to eight products.
#[cold]
pub(super) fn sum_of_products(factors: impl Iterator<Item = (f64, f64)>) -> Ordering {
    let mut terms = [(0, 0); 8];
    for (at, (left, right)) in factors.enumerate() {
        let (left, right) = (decompose(left), decompose(right));
        terms[at] = (product(left.0, right.0), left.1 + right.1);
    }
    sign_of_sum(terms)
}

/// Grids and machined parts are full of ties that need no arithmetic.
#[inline(always)]
pub(crate) fn share_a_coordinate<const D: usize, const N: usize>(points: [Point<D>; N]) -> bool {
    (0..D).any(|axis| points[1..].iter().all(|point| point[axis] == points[0][axis]))
}

/// The points, scaled by a power of two into the safe range if their exponents are close enough.
fn in_safe_range<const D: usize, const N: usize>(points: [Point<D>; N]) -> Option<[Point<D>; N]> {
    let (mut lowest, mut highest) = (i32::MAX, i32::MIN);
    for &value in points.as_flattened().iter().filter(|&&value| value != 0.0) {
        let power = if value.is_subnormal() { -1074 } else { exponent(value) };
        (lowest, highest) = (lowest.min(power), highest.max(exponent(value)));
    }
    let [floor, ceiling] = SAFE_EXPONENTS;
    if floor <= lowest && highest <= ceiling {
        return Some(points);
    }
    (highest - lowest <= ceiling - floor).then(|| points.map(|point| point.map(|value| scale(value, floor - lowest))))
}

/// The first three points relative to the fourth, as integers in one common unit.
fn integer_offsets<const D: usize>(points: [Point<D>; 4]) -> [[BigInt; D]; 3] {
    let parts = points.map(|point| point.map(decompose));
    let unit = parts.as_flattened().iter().filter(|part| part.0 != 0).map(|part| part.1).min().unwrap_or(0);
    let integer = |(mantissa, power): (i64, i32)| BigInt::from(mantissa) << (power - unit).max(0);
    std::array::from_fn(|row| std::array::from_fn(|axis| integer(parts[row][axis]) - integer(parts[3][axis])))
}

fn determinant_sign(rows: [[BigInt; 3]; 3]) -> Ordering {
    determinant(rows).cmp(&BigInt::ZERO)
}

fn determinant<T: Clone + Add<Output = T> + Sub<Output = T> + Mul<Output = T>>([u, v, w]: [[T; 3]; 3]) -> T {
    let term =
        |i: usize, j: usize, k: usize| u[i].clone() * (v[j].clone() * w[k].clone() - v[k].clone() * w[j].clone());
    term(0, 1, 2) + term(1, 2, 0) + term(2, 0, 1)
}

fn planar([x, y]: Point<2>) -> Coord<f64> {
    Coord { x, y }
}

fn sign(value: f64) -> Ordering {
    value.partial_cmp(&0.0).unwrap_or(Ordering::Equal)
}
