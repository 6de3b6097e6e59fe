//! Predicates that are exact for every finite double.
//!
//! Each returns the sign of a polynomial as its `Ordering` against zero. An inlined filter evaluates
//! it in floating point beside a bound on the error; the few doubtful cases go to [`fallback`].
//! Overflow makes a bound infinite or NaN, which fails its filter. Underflow is covered by a floor.

mod arithmetic;
mod content;
mod fallback;
#[cfg(test)]
mod tests;

pub(crate) use arithmetic::{CompensatedSum, DoubleDouble, Dyadic, Number};
pub(crate) use content::{TOLERATED, content, normal};

use crate::points::Point;
use crate::util::vector::{cross, dot, sub};
use std::cmp::Ordering;

/// Twice the unit roundoff u.
const EPSILON: f64 = f64::EPSILON;

#[inline(always)]
fn filtered(value: f64, error: f64, exact: impl FnOnce() -> Ordering) -> Ordering {
    if value.abs() > error { if value > 0.0 { Ordering::Greater } else { Ordering::Less } } else { exact() }
}

/// The rounded value of `u × v` and its error bound, for rounded differences `u` and `v` (3u + 16u²).
#[inline(always)]
fn cross2(u: Point<2>, v: Point<2>) -> (f64, f64) {
    let (left, right) = (u[0] * v[1], u[1] * v[0]);
    (left - right, 2.0 * EPSILON * (left.abs() + right.abs()) + f64::MIN_POSITIVE)
}

/// Positive when `a`, `b`, `c` turn counter-clockwise.
#[inline(always)]
pub(crate) fn orient2(a: Point<2>, b: Point<2>, c: Point<2>) -> Ordering {
    let (value, error) = cross2(sub(a, c), sub(b, c));
    filtered(value, error, || fallback::orient2(a, b, c))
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
    // 2^-300: keeps the bound above what underflow in an inner product can lose.
    const FLOOR: f64 = f64::from_bits((1023 - 300) << 52);
    let (u, v, w) = (sub(*a, *d), sub(*b, *d), sub(*c, *d));
    let value = dot(u, cross(w, v));
    let span = |axis: usize| u[axis].abs() + v[axis].abs() + w[axis].abs() + FLOOR;
    let spans = [span(0), span(1), span(2)];
    // The product of the spans is at least the permanent, and 7u + 56u² of that bounds the error.
    // An inner product can overflow while that product does not, but then so does the value.
    let error = spans[0] * spans[1] * spans[2] * (4.0 * EPSILON);
    filtered(if value.abs() < f64::INFINITY { value } else { 0.0 }, error, || fallback::orient3(a, b, c, d))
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
    let error = 3.0 * EPSILON * dot(direction.map(f64::abs), offset.map(f64::abs)) + f64::MIN_POSITIVE;
    filtered(dot(direction, offset), error, || {
        let ahead = direction.into_iter().zip(p);
        fallback::sum_of_products(ahead.chain(direction.into_iter().zip(q.map(|value| -value))))
    })
}

/// The sign of `a*x + b*y + c*z + d` for `plane = [a, b, c, d]`.
#[inline]
pub(crate) fn side_of_plane(plane: [f64; 4], [x, y, z]: Point<3>) -> Ordering {
    let point = [x, y, z, 1.0];
    let error = 3.0 * EPSILON * dot(plane.map(f64::abs), point.map(f64::abs)) + f64::MIN_POSITIVE;
    filtered(dot(plane, point), error, || fallback::sum_of_products(plane.into_iter().zip(point)))
}

/// Compares by x, then y, then z.
#[inline(always)]
pub(crate) fn lexicographic<const D: usize>(p: &Point<D>, q: &Point<D>) -> Ordering {
    p.partial_cmp(q).unwrap_or(Ordering::Equal)
}

/// Whether `p` is lexicographically less than `q`, without a branch.
#[inline(always)]
pub(crate) fn precedes(p: Point<2>, q: Point<2>) -> bool {
    (p[0] < q[0]) | ((p[0] == q[0]) & (p[1] < q[1]))
}
