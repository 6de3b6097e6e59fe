//! Predicates that are exact for every finite double.
//!
//! Each returns the sign of a polynomial as its `Ordering` against zero, by the technique of floating-point filters:
//!
//! 1. An inlined *filter* evaluates the polynomial in doubles, beside a bound on the error.
//! 2. If the value is larger than the bound, its sign is the answer.
//! 3. The few other cases go to [`fallback`], which is exact.
//!
//! The invariant is that a filter never gives a wrong sign. Overflow makes its bound infinite or NaN, and the
//! comparison then fails. Underflow is covered by a floor under the bound. A function whose name starts with `sure_` is
//! a filter alone, and leaves the doubtful cases to its caller.
//!
//! In the bounds, u is the unit roundoff 2^-53. The *permanent* of a determinant is the sum of the magnitudes of its
//! terms. A *span* is the sum of the magnitudes in one column, so the product of the spans is at least the permanent.

mod algebra;
mod arithmetic;
mod ball;
mod bisectors;
mod circumcenter;
mod cofactors;
mod content;
mod corners;
mod determinants;
mod elimination;
mod fallback;
pub(crate) mod float_error;
mod formula;
pub(crate) mod insphere;
mod integer;
mod laplace;
mod lines;
mod near_parallel;
mod planes;
pub(crate) mod power;
mod residue;
mod ring;
#[cfg(test)]
mod tests;
pub(crate) mod words;

pub(crate) use algebra::{cross_product, dot_product};
pub(crate) use arithmetic::{Arithmetic, CompensatedSum, DoubleDouble, Dyadic, Float, Scalar};
pub(crate) use bisectors::{Facet, Focus, Plane};
pub(crate) use circumcenter::Circumcenter;
pub(crate) use cofactors::Normals;
pub(crate) use content::{TOLERATED, content, doubled_area, normal};
pub(crate) use corners::{FineCorner, FinePlane, LEAST_SIZE, doubt_of_corner, fine_corners};
pub(crate) use determinants::{Determinants, fixed_point};
pub(crate) use elimination::{Minors, NullSpace, determinant_sign, null_space};
pub(crate) use fallback::{orient3_to_mean, share_a_coordinate};
pub(crate) use formula::{
    Formula, Inputs, NormalizedPlane, PointQueue, estimates, exactly_normalized, nearest_points, normalized, sign_of,
};
pub(crate) use laplace::Expansion;
pub(crate) use lines::{CrossingFrom, Generator, Line};
pub(crate) use near_parallel::{PrecisePlane, sure_by_differences};
pub(crate) use planes::{Crossing, Determinant, Meeting, sure_concurrence, sure_normals, sure_side};
pub(crate) use residue::grain_of;
pub(crate) use ring::{LONGEST_RING, TRIPLES, sure_triangles};

use crate::points::Point;
use crate::util::vector::{cross, dot, sub};
use fearless_simd::{f64x4, prelude::*};
use std::cmp::Ordering;

/// Twice the unit roundoff u.
const EPSILON: f64 = f64::EPSILON;
/// 2^-300: keeps the bound on a volume above what underflow in an inner product can lose.
const FLOOR: f64 = f64::from_bits((1023 - 300) << 52);

/// The sign of `value` if it is beyond `error`, and otherwise the exact one.
#[inline(always)]
fn filtered(value: f64, error: f64, exact: impl FnOnce() -> Ordering) -> Ordering {
    if value.abs() > error { if value > 0.0 { Ordering::Greater } else { Ordering::Less } } else { exact() }
}

/// The rounded value of `u × v` and a bound on its error, where `u` and `v` are rounded differences. The error is at
/// most 3u + 16u² of the permanent, and the bound has 4u.
#[inline(always)]
pub(crate) fn cross2(u: Point<2>, v: Point<2>) -> (f64, f64) {
    let (left, right) = (u[0] * v[1], u[1] * v[0]);
    (left - right, 2.0 * EPSILON * (left.abs() + right.abs()) + f64::MIN_POSITIVE)
}

/// Positive when `a`, `b`, `c` turn counter-clockwise.
#[inline(always)]
pub(crate) fn orient2(a: Point<2>, b: Point<2>, c: Point<2>) -> Ordering {
    let (value, error) = cross2(sub(a, c), sub(b, c));
    filtered(value, error, || fallback::orient2(a, b, c))
}

/// The filter of [`orient2`] for four triples: a bit for each that surely turns right, and then a bit for each that
/// surely turns left.
#[inline(always)]
pub(crate) fn sure_turns<S: Simd>(a: [f64x4<S>; 2], b: [f64x4<S>; 2], c: [f64x4<S>; 2]) -> [u64; 2] {
    let (left, right) = ((b[0] - a[0]) * (c[1] - a[1]), (b[1] - a[1]) * (c[0] - a[0]));
    let error = (left.abs() + right.abs()) * (2.0 * EPSILON) + f64::MIN_POSITIVE;
    [(right - left).simd_gt(error).to_bitmask(), (left - right).simd_gt(error).to_bitmask()]
}

/// Positive when `p` lies farther than `q` to the left of the line from `a` to `b`.
#[inline(always)]
pub(crate) fn compare_left_of(a: Point<2>, b: Point<2>, p: Point<2>, q: Point<2>) -> Ordering {
    let (value, error) = cross2(sub(b, a), sub(p, q));
    filtered(value, error, || fallback::compare_left_of(a, b, p, q))
}

/// Positive when `d` lies on the side from which `a`, `b`, `c` appear counter-clockwise.
#[inline(always)]
pub(crate) fn orient3(a: &Point<3>, b: &Point<3>, c: &Point<3>, d: &Point<3>) -> Ordering {
    let (value, spans) = volume_and_spans([a, b, c, d]);
    let spans = [spans[0] + FLOOR, spans[1] + FLOOR, spans[2] + FLOOR];
    // The product of the spans is at least the permanent, and 7u + 56u² of that bounds the error.
    // An inner product can overflow while that product does not, but then so does the value.
    let error = spans[0] * spans[1] * spans[2] * (4.0 * EPSILON);
    filtered(if value.abs() < f64::INFINITY { value } else { 0.0 }, error, || fallback::orient3(a, b, c, d))
}

/// [`orient3`] of the points that these stand for, if it is certain. Each coordinate may be off by `error`,
/// and must be at most 1.
#[inline(always)]
pub(crate) fn orient3_of_images(images: [&Point<3>; 4], error: f64) -> Option<Ordering> {
    let (value, [x, y, z]) = volume_and_spans(images);
    // The errors widen each span by up to this, and change the value by no more than the product of the spans.
    let more = 6.0 * error;
    let bound = (x + more) * (y + more) * (z + more) * (1.0 + 16.0 * EPSILON) - x * y * z;
    (value.abs() > bound).then_some(if value > 0.0 { Ordering::Greater } else { Ordering::Less })
}

/// The rounded value of [`orient3`], and on each axis the summed distances of the others from the last point.
#[inline(always)]
fn volume_and_spans([a, b, c, d]: [&Point<3>; 4]) -> (f64, Point<3>) {
    let (u, v, w) = (sub(*a, *d), sub(*b, *d), sub(*c, *d));
    let span = |axis: usize| u[axis].abs() + v[axis].abs() + w[axis].abs();
    (dot(u, cross(w, v)), [span(0), span(1), span(2)])
}

/// Positive when `d` lies inside the circle through the counter-clockwise `a`, `b`, `c`.
#[inline(always)]
pub(crate) fn in_circle(a: Point<2>, b: Point<2>, c: Point<2>, d: Point<2>) -> Ordering {
    let (u, v, w) = (sub(a, d), sub(b, d), sub(c, d));
    let (uu, vv, ww) = (dot(u, u), dot(v, v), dot(w, w));
    let value = uu * cross2(v, w).0 + vv * cross2(w, u).0 + ww * cross2(u, v).0;
    // By Cauchy and Schwarz this is twice the permanent or more; 10u + 96u² of that bounds the error.
    let permanent = 2.0 * (uu * vv + ww * (uu + vv));
    let error = 3.0 * EPSILON * permanent + (uu + vv + ww + 1.0) * f64::MIN_POSITIVE;
    filtered(value, error, || fallback::in_circle(a, b, c, d))
}

/// Positive when `p` lies farther than `q` along `direction`.
#[inline]
pub(crate) fn compare_along<const D: usize>(direction: Point<D>, p: Point<D>, q: Point<D>) -> Ordering {
    let offset = sub(p, q);
    // A term is rounded as a difference, as a product and in D - 1 sums: at most 4u in 3D, of the bound's 6u.
    let error = 3.0 * EPSILON * dot(direction.map(f64::abs), offset.map(f64::abs)) + f64::MIN_POSITIVE;
    filtered(dot(direction, offset), error, || {
        let ahead = direction.into_iter().zip(p);
        fallback::sum_of_products(ahead.chain(direction.into_iter().zip(q.map(|value| -value))))
    })
}

/// Whether `p` lies farther than `q` along `direction`. Of two that lie equally far, the lesser counts as farther.
#[inline]
pub(crate) fn is_higher(direction: Point<3>, p: &Point<3>, q: &Point<3>) -> bool {
    compare_along(direction, *p, *q).then_with(|| lexicographic(q, p)).is_gt()
}

/// [`orient2`] of three points drawn with x to the right, and upwards the order of [`is_higher`].
pub(crate) fn turn_towards(direction: Point<3>, points: [Point<3>; 3]) -> Ordering {
    let on = |axis: usize| {
        [[points[0][0], points[0][axis]], [points[1][0], points[1][axis]], [points[2][0], points[2][axis]]]
    };
    // The area is linear in the height, and the part of the height that comes from x adds none. That leaves the areas
    // in the xy and xz planes, weighted by the direction.
    let planes = [on(1), on(2)];
    let weights = [direction[1], direction[2]];
    let mut value = 0.0;
    let mut error = f64::MIN_POSITIVE;
    for ([a, b, c], weight) in planes.into_iter().zip(weights) {
        let (area, doubt) = cross2(sub(b, a), sub(c, a));
        value += weight * area;
        // Doubling covers the rounding of this product and of the sum.
        error += 2.0 * weight.abs() * doubt;
    }
    filtered(value, error, || fallback::weighted_turns(planes, weights))
}

/// The sign of `a*x + b*y + c*z + d` for `plane = [a, b, c, d]`.
#[inline]
pub(crate) fn side_of_plane(plane: [f64; 4], [x, y, z]: Point<3>) -> Ordering {
    let point = [x, y, z, 1.0];
    // A term is rounded as a product and in up to three sums: 4u, of the bound's 6u.
    let error = 3.0 * EPSILON * dot(plane.map(f64::abs), point.map(f64::abs)) + f64::MIN_POSITIVE;
    filtered(dot(plane, point), error, || fallback::sum_of_products(plane.into_iter().zip(point)))
}

/// Compares by x, then y, then z. The two zeros are equal.
#[inline(always)]
pub(crate) fn lexicographic<const D: usize>(p: &Point<D>, q: &Point<D>) -> Ordering {
    p.partial_cmp(q).unwrap_or(Ordering::Equal)
}

/// Whether `p` is lexicographically less than `q`, without a branch.
#[inline(always)]
pub(crate) fn precedes(p: Point<2>, q: Point<2>) -> bool {
    (p[0] < q[0]) | ((p[0] == q[0]) & (p[1] < q[1]))
}
