//! Rounded vector arithmetic, for measures and heuristics. It never decides geometry.

use crate::points::Point;
use std::array::from_fn;

#[inline(always)]
pub(crate) fn sub<const D: usize>(a: Point<D>, b: Point<D>) -> Point<D> {
    from_fn(|axis| a[axis] - b[axis])
}

#[inline(always)]
pub(crate) fn dot<const D: usize>(a: Point<D>, b: Point<D>) -> f64 {
    (1..D).fold(a[0] * b[0], |sum, axis| sum + a[axis] * b[axis])
}

#[inline(always)]
pub(crate) fn squared<const D: usize>(a: Point<D>) -> f64 {
    dot(a, a)
}

/// `a + factor * b`
#[inline(always)]
pub(crate) fn add_multiple<const D: usize>(a: Point<D>, factor: f64, b: Point<D>) -> Point<D> {
    from_fn(|axis| a[axis] + factor * b[axis])
}

#[inline(always)]
pub(crate) fn cross(a: Point<3>, b: Point<3>) -> Point<3> {
    [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]
}

#[inline(always)]
pub(crate) fn determinant<const D: usize>(rows: [Point<D>; D]) -> f64 {
    let row = |at: usize| from_fn(|axis| rows[at][axis]);
    if D == 2 { rows[0][0] * rows[1][1] - rows[0][1] * rows[1][0] } else { dot(row(0), cross(row(1), row(2))) }
}

/// The larger of two numbers, or `b` if either is NaN: one instruction, unlike `f64::max`.
#[inline(always)]
pub(crate) fn max(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

/// The smaller of two numbers, or `b` if either is NaN.
#[inline(always)]
pub(crate) fn min(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

#[inline(always)]
pub(crate) fn largest_magnitude<const D: usize>(a: Point<D>) -> f64 {
    a.into_iter().fold(0.0, |largest, value| max(value.abs(), largest))
}

/// The Euclidean length, without overflow or underflow on the way.
#[inline]
pub(crate) fn length<const D: usize>(a: Point<D>) -> f64 {
    let factor = normalizer(largest_magnitude(a));
    let scaled = a.map(|value| value * factor);
    dot(scaled, scaled).sqrt() / factor
}

/// The vector of length 1 along a finite one that is not zero.
#[inline]
pub(crate) fn unit<const D: usize>(vector: Point<D>) -> Point<D> {
    let factor = normalizer(largest_magnitude(vector));
    let vector: Point<D> = from_fn(|axis| vector[axis] * factor);
    let size = squared(vector).sqrt();
    from_fn(|axis| vector[axis] / size)
}

/// The rows of a rotation: one along `first`, and the next towards `second`. Any will do for a vector that is zero
/// or adds no direction.
pub(crate) fn frame(first: Point<3>, second: Point<3>) -> [Point<3>; 3] {
    let unit_or_x = |vector: Point<3>| if vector == [0.0; 3] { [1.0, 0.0, 0.0] } else { unit(vector) };
    let first = unit_or_x(first);
    // Where the two are nearly parallel, their cross product is rounding and may point anywhere.
    let across = |third: Point<3>| Some(cross(unit_or_x(third), first)).filter(|&second| squared(second) > 0.25);
    let second = across(cross(first, second)).or_else(|| across([0.0, 0.0, 1.0])).or_else(|| across([0.0, 1.0, 0.0]));
    let second = unit(second.expect("it is not near two axes at once"));
    [first, second, cross(first, second)]
}

/// The unit normal along `normal`, and the offset of the line or plane through these corners.
#[inline]
pub(crate) fn unit_plane<const D: usize>(normal: Point<D>, corners: impl Iterator<Item = Point<D>>) -> (Point<D>, f64) {
    let unit = unit(normal);
    // The offset inherits the normal's error times the size of the corner that it is taken from.
    let nearer = |a: (f64, Point<D>), b: (f64, Point<D>)| if b.0 < a.0 { b } else { a };
    let sized = corners.map(|corner| (largest_magnitude(corner), corner));
    let (magnitude, nearest) = sized.reduce(nearer).expect("there are corners");
    // The sum may be a double although a part of it is not.
    let factor = normalizer(magnitude);
    // Subtracting from zero, unlike negating, never gives -0.0.
    (unit, 0.0 - dot(unit, from_fn(|axis| nearest[axis] * factor)) / factor)
}

/// [`largest_magnitude`] for any number of values.
#[inline]
pub(crate) fn largest_magnitude_of(values: &[f64]) -> f64 {
    values.iter().map(|value| value.abs()).fold(0.0, max)
}

/// The lowest and highest value on each axis.
#[inline]
pub(crate) fn bounds<const D: usize>(points: impl Iterator<Item = Point<D>>) -> [Point<D>; 2] {
    points.fold([[f64::INFINITY; D], [f64::NEG_INFINITY; D]], |[low, high], point| {
        [from_fn(|axis| min(point[axis], low[axis])), from_fn(|axis| max(point[axis], high[axis]))]
    })
}

/// The binary exponent; -1023 for zero and subnormals.
#[inline]
pub(crate) fn exponent(value: f64) -> i32 {
    (value.to_bits() >> 52 & 0x7ff) as i32 - 1023
}

/// A power of two that brings this magnitude near 1, as far as a normal double can.
#[inline]
pub(crate) fn normalizer(magnitude: f64) -> f64 {
    two_to(-exponent(magnitude))
}

/// `value` times two to the `power`: exact unless the result overflows or is subnormal.
#[inline]
pub(crate) fn scale(value: f64, power: i32) -> f64 {
    // A power may be up to 2,100 or so, and a double holds only 1,023. All three factors lean the same way.
    value * two_to(power / 3) * two_to(power / 3) * two_to(power - 2 * (power / 3))
}

/// Clamped to the normal doubles.
#[inline]
pub(crate) fn two_to(power: i32) -> f64 {
    f64::from_bits(((power.clamp(-1022, 1023) + 1023) as u64) << 52)
}

/// The integer in `0..=last` nearest to `position`; 0 for NaN. It never falls as `position` grows.
#[inline(always)]
pub(crate) fn nearest_slot(position: f64, last: f64) -> usize {
    // From 2^52 on, doubles are 1 apart. So adding it rounds to an integer, and leaves that in the low bits.
    const UNITS_IN_LAST_PLACE: f64 = (1u64 << 52) as f64;
    (min(max(position, 0.0), last) + UNITS_IN_LAST_PLACE).to_bits() as u32 as usize
}

/// The square root if `D` is 2, and roughly the cube root if it is 3. Unlike `cbrt`, it is the same on every platform.
pub(crate) fn root<const D: usize>(value: f64) -> f64 {
    // The cube root is the fixed point of this step, which cuts the error of the logarithm to a quarter.
    let closer = |guess: f64, _| (value.sqrt() * guess.sqrt()).sqrt();
    if D == 2 { value.sqrt() } else { (0..8).fold(1.0, closer) }
}
