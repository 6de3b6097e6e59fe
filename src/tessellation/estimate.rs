//! A point's barycentric weights in doubles, with a proved bound on their error. Throughout, u is 2^-53.
//!
//! Weights do not change when an axis is scaled, so each axis is multiplied by a power of two that brings the vertices
//! below 4. The point must lie in their bounding box. Then an *offset*, a corner minus the point, is below 8.

use super::{MAX_CORNERS, MAX_DIMENSION, Parts};
use crate::points::Point;
use crate::util::vector::{cross, dot, max};
use std::array::from_fn;

/// 2^-40, or 9.1e-13: with the rounding of a sum and a quotient, it stays below the 1e-12 that is promised.
const TOLERATED: f64 = 1.0 / (1u64 << 40) as f64;
/// Far above what underflow can lose from any sum here, and high enough that products with it are seldom subnormal,
/// which is slow.
const UNDERFLOW: f64 = 1e-280;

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
            (Ok(corners), Ok(point)) => self.set_by_volumes(parts, factors, corners, point),
            _ => self.set_by_inverse(parts, factors, corners, point, 0.0),
        }
    }

    /// In 3D, a corner's value is six times the volume that the point makes with the opposite facet.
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

    /// In any dimension. The error also covers every point within `slack` of this one.
    ///
    /// Column j of the matrix A is the offset of corner j and then a 1, so the weights w are the last column of its
    /// inverse. Let R be any matrix, v its last column, and C = I - RA. Then w - v = Cw = Cv + C(w - v). If no row of
    /// |C| sums to more than 1/8, no weight is therefore off by more than 8/7 of the largest entry of |C||v|.
    /// See Rump, "Verification methods", Acta Numerica 19, section 10.
    #[inline(never)]
    pub fn set_by_inverse(&mut self, parts: &Parts, factors: &Factors, corners: &[u32], point: &[f64], slack: f64) {
        let size = corners.len();
        let mut matrix = [1.0; MAX_CORNERS * MAX_CORNERS];
        let matrix = &mut matrix[..size * size];
        for (column, &row) in corners.iter().enumerate() {
            for (axis, (vertex, own)) in parts.point(row).iter().zip(point).enumerate() {
                matrix[axis * size + column] = vertex * factors[axis] - own * factors[axis];
            }
        }
        let mut inverse = [0.0; MAX_CORNERS * MAX_CORNERS];
        let inverse = &mut inverse[..size * size];
        inverse.copy_from_slice(matrix);
        invert(inverse, size);
        let values: [f64; MAX_CORNERS] = from_fn(|at| if at < size { inverse[at * size + size - 1] } else { 0.0 });

        // A term of RA is rounded as an offset, as a product and in the sums. One more u covers the higher orders.
        let rounding = (size + 2) as f64 * (0.5 * f64::EPSILON);
        let moved = |axis: usize| if axis < point.len() { slack * factors[axis] + UNDERFLOW } else { 0.0 };
        let mut largest = 0.0;
        for (at, row) in inverse.chunks_exact(size).enumerate() {
            let mut product = [0.0; MAX_CORNERS];
            let mut doubt = [UNDERFLOW; MAX_CORNERS];
            for (axis, (factor, entries)) in row.iter().zip(matrix.chunks_exact(size)).enumerate() {
                let moved = moved(axis);
                for ((product, doubt), entry) in product.iter_mut().zip(&mut doubt).zip(entries) {
                    *product += factor * entry;
                    *doubt += factor.abs() * (rounding * entry.abs() + moved);
                }
            }
            product[at] -= 1.0;
            let bounds = (0..size).map(|column| product[column].abs() + doubt[column]);
            // NaN, as from a matrix that seems singular, fails this too.
            let is_contraction = bounds.clone().sum::<f64>() <= 0.125;
            if !is_contraction {
                *self = Self { error: f64::INFINITY, ..Self::default() };
                return;
            }
            largest = max(bounds.zip(values).map(|(bound, value)| bound * value.abs()).sum(), largest);
        }
        // The step from 8/7 covers the rounding of the bound itself.
        *self = Self { values, total: 1.0, error: 1.15 * largest + UNDERFLOW };
    }
}

/// Gauss-Jordan elimination in place, with partial pivoting. A singular matrix gives infinities or NaN.
fn invert(matrix: &mut [f64], size: usize) {
    let mut pivots = [0; MAX_CORNERS];
    for (at, pivot) in pivots[..size].iter_mut().enumerate() {
        let magnitude = |row: usize| matrix[row * size + at].abs();
        *pivot = (at + 1..size).fold(at, |best, row| if magnitude(row) > magnitude(best) { row } else { best });
        (0..size).for_each(|column| matrix.swap(at * size + column, *pivot * size + column));
        let (above, rest) = matrix.split_at_mut(at * size);
        let (own, below) = rest.split_at_mut(size);
        // Column `at` becomes a unit vector, so it can hold the column that the identity would have had instead.
        let reciprocal = 1.0 / std::mem::replace(&mut own[at], 1.0);
        own.iter_mut().for_each(|entry| *entry *= reciprocal);
        for other in above.chunks_exact_mut(size).chain(below.chunks_exact_mut(size)) {
            let multiple = std::mem::take(&mut other[at]);
            other.iter_mut().zip(&*own).for_each(|(entry, own)| *entry -= multiple * own);
        }
    }
    // Swapping rows of a matrix swaps columns of its inverse.
    for (at, &pivot) in pivots[..size].iter().enumerate().rev() {
        matrix.chunks_exact_mut(size).for_each(|row| row.swap(at, pivot));
    }
}
