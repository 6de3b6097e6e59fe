//! A point's barycentric weights in doubles, with a proved bound on their error. Throughout, u is 2^-53.
//!
//! Weights do not change when an axis is scaled, so each axis is multiplied by a power of two that brings the vertices
//! below 4. The point must lie in their bounding box. Then an *offset*, a corner minus the point, is below 8.
//! Fractions are at most 1, and are not scaled, since that would magnify what they lost to underflow.

use super::inverse::Inverse;
use super::{MAX_CORNERS, Parts};
use crate::points::Point;
use crate::table::MAX_DIMENSION;
use crate::util::vector::{cross, dot};
use std::array::from_fn;

/// 2^-40, or 9.1e-13: with the rounding of a sum and a quotient, it stays below the 1e-12 that is promised.
pub(super) const TOLERATED: f64 = 1.0 / (1u64 << 40) as f64;
/// Far above what underflow can lose from any sum in an estimate, and high enough that products with it are seldom
/// subnormal, which is slow.
pub(super) const UNDERFLOW: f64 = 1e-280;

/// The power of two for each axis.
pub(super) type Factors = [f64; MAX_DIMENSION];

/// Each corner's weight is about its value divided by `total`.
#[derive(Default)]
pub(super) struct Estimate {
    pub values: [f64; MAX_CORNERS],
    pub total: f64,
    /// A value beyond this has the sign of the weight. Divided by `total`, it bounds the error of a weight.
    pub error: f64,
}

impl Estimate {
    pub fn is_accurate(&self) -> bool {
        self.error <= TOLERATED * self.total
    }

    #[inline(always)]
    pub fn set(&mut self, parts: &Parts, factors: &Factors, corners: &[u32], point: &[f64]) {
        match (corners.try_into(), point.try_into()) {
            (Ok(corners), Ok(point)) if !parts.has_amounts() => self.set_by_volumes(parts, factors, corners, point),
            _ => self.set_by_inverse(parts, factors, corners, point),
        }
    }

    /// In 3D, a corner's value is six times the volume that the point makes with the opposite facet. The points
    /// must be exact.
    #[inline(always)]
    fn set_by_volumes(&mut self, parts: &Parts, factors: &Factors, corners: [u32; 4], point: Point<3>) {
        let (points, _) = parts.points.as_chunks::<3>();
        let offset = |corner: usize| -> Point<3> {
            let vertex = points[corners[corner] as usize];
            from_fn(|axis| vertex[axis] * factors[axis] - point[axis] * factors[axis])
        };
        let [a, b, c, d] = [offset(0), offset(1), offset(2), offset(3)];
        let (ab, cd) = (cross(a, b), cross(c, d));
        let values = [dot(b, cd), -dot(a, cd), dot(d, ab), -dot(c, ab)];
        self.values[..4].copy_from_slice(&values);
        self.total = (values[0] + values[1]) + (values[2] + values[3]);
        // A term is rounded in three offsets, two products and three sums: 8u, of the bound's 9u. The product of the
        // spans has every term of the four determinants once, so this bounds their errors together.
        let span = |axis: usize| (a[axis].abs() + b[axis].abs()) + (c[axis].abs() + d[axis].abs());
        self.error = 4.5 * f64::EPSILON * span(0) * span(1) * span(2) + UNDERFLOW;
    }

    /// In any dimension.
    #[inline(never)]
    fn set_by_inverse(&mut self, parts: &Parts, factors: &Factors, corners: &[u32], point: &[f64]) {
        *self = match Inverse::new(parts, factors, corners, point) {
            Some(inverse) => Self { values: inverse.weights, total: 1.0, error: inverse.error },
            None => Self { error: f64::INFINITY, ..Self::default() },
        };
    }
}
