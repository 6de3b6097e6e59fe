//! The corner where three [planes](super::bisectors) meet: in double-doubles, and then correctly rounded.
//!
//! 1. Write each plane in double-doubles, and solve by Cramer's rule, for four corners at a time.
//! 2. If both ends of the interval around a coordinate round to one double, that is the answer.
//! 3. Otherwise the coordinate is usually zero, or halfway between two doubles, as in a crystal. One exact test against
//!    the plane through that place settles it.
//! 4. Big integers do the rest.
//!
//! # The bound
//!
//! It serves doubles and double-doubles alike. A plane has a *size* N, the length of its normal, and a *reach* H, which
//! is at least the sum of the magnitudes of its height's terms. Let each normal err by at most rN in length, and each
//! height by rH. Let r be at least 8u in doubles, and 64u² in double-doubles, for the unit roundoff u.
//!
//! The determinant w of the normals then errs by less than `4.2 r ΠN`, roundings included, and the numerator by less
//! than `4.2 r Σ H N' N''`. So if `32 r ΠN < |w|`, the corner c is off by less than `5r (Σ H N' N'' + |c| ΠN) / |w|`.
//! No size is below [`LEAST_SIZE`], which keeps underflow far below that. An overflow makes the bound infinite.

use super::arithmetic::{DoubleDouble, Dyadic, Float};
use super::bisectors::{Focus, Plane};
use super::formula::LANES;
use super::{EPSILON, insphere::norm1};
use crate::points::Point;
use crate::util::dispatch::{dispatch, level};
use crate::util::vector::{dot, squared};
use fearless_simd::{f64x4, prelude::*};
use std::array::from_fn;
use std::cmp::Ordering;

/// 2^-150. With no size below it and no reach below half its square, no product of magnitudes underflows.
pub(crate) const LEAST_SIZE: f64 = f64::from_bits((1023 - 150) << 52);
/// 64u²
const FINE_ERROR: f64 = 16.0 * EPSILON * EPSILON;

/// Bounds the distance of a computed corner from the true one, and is never NaN. `error` is the r of the bound, and
/// `inverse` is `1 / |w|`.
#[inline(always)]
pub(crate) fn doubt_of_corner<F: Float>(error: F, sizes: [F; 3], reaches: [F; 3], corner: [F; 3], inverse: F) -> F {
    let [a, b, c] = sizes;
    let product = a * b * c;
    let terms = reaches[0] * (b * c) + reaches[1] * (c * a) + reaches[2] * (a * b) + norm1(corner) * product;
    let doubt = (error * inverse * terms * 5.0).or_infinity_unless_less(error * inverse * product, 1.0 / 32.0);
    doubt.or_infinity_unless_less(doubt, f64::INFINITY)
}

/// A plane in double-doubles.
#[derive(Clone, Copy, Default)]
pub(crate) struct FinePlane {
    /// The normal, and then the height.
    values: [DoubleDouble; 4],
    size: f64,
    reach: f64,
    /// The r of the bound.
    error: f64,
}

/// A corner in double-doubles, relative to the focus.
#[derive(Clone, Copy, Default)]
pub(crate) struct FineCorner {
    offset: [DoubleDouble; 3],
    /// Bounds the error of each coordinate.
    doubt: f64,
    /// The determinant of the normals, to a seventh of itself if the doubt is finite.
    divisor: f64,
}

impl Focus<'_> {
    /// For a focus whose factor is 1.
    pub fn fine_plane(&self, plane: &Plane<'_>) -> FinePlane {
        let from_focus = |value: f64, axis: usize| DoubleDouble::sum(value, -self.own.point[axis]);
        let inner = |a: &[DoubleDouble; 3], b: &[DoubleDouble; 3]| a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
        let halved = |value: DoubleDouble| DoubleDouble { high: 0.5 * value.high, low: 0.5 * value.low };
        // The magnitudes of the terms of the normal, beyond its own size.
        let mut cancelled = 0.0;
        let (normal, height, reach) = match *plane {
            Plane::Bisector { other, shift } => {
                let mut normal: [_; 3] = from_fn(|axis| from_focus(other.point[axis] * other.factor, axis));
                for (count, vector) in shift.into_iter().zip(self.vectors).filter(|term| term.0 != 0.0) {
                    normal = from_fn(|axis| normal[axis] + DoubleDouble::from(count) * vector[axis].into());
                    cancelled += count.abs() * norm1(*vector);
                }
                let (squared, excess) = (inner(&normal, &normal), DoubleDouble::sum(other.weight, -self.own.weight));
                (normal, halved(squared - excess), squared.high + excess.high.abs())
            }
            Plane::Across { axis, sign, between: [low, high] } => {
                let ends = [from_focus(low, axis), from_focus(high, axis)];
                let normal: [DoubleDouble; 3] = from_fn(|at| if at == axis { sign } else { 0.0 }.into());
                (normal, halved(ends[0] + ends[1]) * normal[axis], ends[0].high.abs() + ends[1].high.abs())
            }
            Plane::Facet(facet) => {
                cancelled = facet.cancelled;
                let foot: [_; 3] = from_fn(|axis| from_focus(facet.corners[0][axis], axis));
                (facet.normal, inner(&facet.normal, &foot), norm1(foot.map(|part| part.high)))
            }
        };
        let size = squared(normal.map(|part| part.high)).sqrt();
        let error = if size >= LEAST_SIZE { FINE_ERROR * (1.0 + cancelled / size) } else { f64::INFINITY };
        let [x, y, z] = normal;
        FinePlane { values: [x, y, z, height], size, reach: reach + LEAST_SIZE * LEAST_SIZE, error }
    }

    /// Steps 2 to 4, in the caller's coordinates. Past the range of doubles a coordinate is infinite. The normals of
    /// the planes must have a positive determinant.
    pub fn nearest_corner<'a>(&self, corner: &FineCorner, planes: impl Fn() -> [Plane<'a>; 3]) -> Point<3> {
        let found = from_fn(|axis| self.nearest_coordinate(corner, axis, &planes).unwrap_or(f64::NAN));
        if !dot(found, [0.0; 3]).is_nan() {
            return found;
        }
        let [x, y, z, divisor] = self.exact_corner(planes());
        let offset = [x, y, z];
        from_fn(|axis| {
            (&Dyadic::from(self.own.point[axis]) * &divisor + offset[axis].clone()).nearest_quotient(&divisor)
        })
    }

    /// Steps 2 and 3.
    #[inline(always)]
    fn nearest_coordinate<'a>(
        &self,
        corner: &FineCorner,
        axis: usize,
        planes: impl Fn() -> [Plane<'a>; 3],
    ) -> Option<f64> {
        let DoubleDouble { high, low } = DoubleDouble::sum(self.own.point[axis], corner.offset[axis].high);
        let rest = low + corner.offset[axis].low;
        // This also covers the rounding of the rest, and of the two ends. Rounding keeps order, so if the ends give one
        // double, so does all between them. Adding 0 turns -0 into 0.
        let doubt = corner.doubt + (rest.abs() + corner.doubt) * (2.0 * EPSILON);
        let [least, most] = [high + (rest - doubt), high + (rest + doubt)];
        if least == most || !(most - least).is_finite() {
            return (most - least == 0.0).then_some(least + 0.0);
        }
        // How the coordinate compares with a place within its interval.
        let compare = |between: [f64; 2]| {
            let [a, b, c] = planes();
            self.sign_of(&[a, b, c, Plane::Across { axis, sign: 1.0, between }], 4.0 * doubt * corner.divisor).reverse()
        };
        if least <= 0.0 && most >= 0.0 {
            return compare([0.0; 2]).is_eq().then_some(0.0);
        }
        (least.next_up() == most).then(|| match compare([least, most]) {
            Ordering::Less => least,
            Ordering::Equal => least.midpoint(most),
            Ordering::Greater => most,
        })
    }

    /// A corner relative to the focus, with a bound on the error of each coordinate beyond its own rounding. That is at
    /// most 2^-38 of the corner's 1-norm.
    pub fn sharp_offset<'a>(&self, corner: &FineCorner, planes: impl Fn() -> [Plane<'a>; 3]) -> (Point<3>, f64) {
        let offset = corner.offset.map(|part| part.high);
        if corner.doubt * ((1u64 << 38) as f64) < norm1(offset) {
            return (offset, corner.doubt);
        }
        let [x, y, z, divisor] = self.exact_corner(planes());
        // The doubt covers a quotient that underflows.
        ([x, y, z].map(|part| part.nearest_quotient(&divisor)), f64::MIN_POSITIVE)
    }
}

/// Step 1.
pub(crate) fn fine_corners(batch: [[&FinePlane; 3]; LANES]) -> [FineCorner; LANES] {
    dispatch!(level(), simd => solve(simd, batch))
}

#[inline(always)]
fn solve<S: Simd>(simd: S, [a, b, c, d]: [[&FinePlane; 3]; LANES]) -> [FineCorner; LANES] {
    let zero = f64x4::splat(simd, 0.0);
    let nothing = DoubleDouble { high: zero, low: zero };
    let mut rows = [[nothing; 4]; 3];
    let (mut sizes, mut reaches, mut error) = ([zero; 3], [zero; 3], zero);
    for row in 0..3 {
        let [a, b, c, d] = [a[row], b[row], c[row], d[row]];
        for (at, value) in rows[row].iter_mut().enumerate() {
            let [a, b, c, d] = [a.values[at], b.values[at], c.values[at], d.values[at]];
            value.high = f64x4::load_array(simd, [a.high, b.high, c.high, d.high]);
            value.low = f64x4::load_array(simd, [a.low, b.low, c.low, d.low]);
        }
        sizes[row] = f64x4::load_array(simd, [a.size, b.size, c.size, d.size]);
        reaches[row] = f64x4::load_array(simd, [a.reach, b.reach, c.reach, d.reach]);
        // Unlike the greatest, the sum keeps a NaN.
        error += f64x4::load_array(simd, [a.error, b.error, c.error, d.error]);
    }

    let mut numerators = [nothing; 3];
    let mut divisor = nothing;
    for (axis, numerator) in numerators.iter_mut().enumerate() {
        let (next_axis, last_axis) = ((axis + 1) % 3, (axis + 2) % 3);
        for row in 0..3 {
            let (next, last) = (&rows[(row + 1) % 3], &rows[(row + 2) % 3]);
            let cofactor = next[next_axis] * last[last_axis] - next[last_axis] * last[next_axis];
            *numerator = *numerator + rows[row][3] * cofactor;
            if row == 0 {
                divisor = divisor + rows[0][axis] * cofactor;
            }
        }
    }

    let inverse = f64x4::splat(simd, 1.0) / divisor.high;
    let mut corners = [FineCorner::default(); LANES];
    let mut rounded = [zero; 3];
    for axis in 0..3 {
        // One step of long division.
        let guess = numerators[axis].high * inverse;
        let rest = numerators[axis] - divisor * DoubleDouble { high: guess, low: zero };
        let DoubleDouble { high, low } = DoubleDouble::sum(guess, rest.high * inverse);
        rounded[axis] = high;
        for (lane, corner) in corners.iter_mut().enumerate() {
            corner.offset[axis] = DoubleDouble { high: high[lane], low: low[lane] };
        }
    }
    let doubt = doubt_of_corner(error, sizes, reaches, rounded, inverse.abs());
    for (lane, corner) in corners.iter_mut().enumerate() {
        corner.doubt = doubt[lane];
        corner.divisor = divisor.high[lane].abs();
    }
    corners
}
