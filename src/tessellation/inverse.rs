//! Barycentric weights in any dimension, from a rounded inverse whose error is bounded afterwards.
//!
//! Column j of the matrix A is the scaled offset of corner j from the point, and then a 1. So the weights are the last
//! column of A's inverse, and the other columns say how they change as the point moves.
//!
//! Let R be any matrix, and C = I - RA. For a column w of the inverse and the same column v of R, w - v = Cw =
//! Cv + C(w - v). If no row of |C| sums to more than 1/8, no entry of v is therefore off by more than 8/7 of the
//! largest entry of |C||v|. See Rump, "Verification methods", Acta Numerica 19, 2010.
//!
//! A is the true matrix, so the bound on |C| also covers the rounding of its entries, and of any fractions in them.

use super::estimate::{Factors, UNDERFLOW};
use super::{MAX_CORNERS, Parts};
use crate::util::vector::max;
use std::array::from_fn;

/// 8/7, and enough more to cover the rounding of a bound itself.
const GROWTH: f64 = 1.15;

pub(super) struct Inverse {
    /// The rows of R, end to end.
    entries: [f64; MAX_CORNERS * MAX_CORNERS],
    size: usize,
    /// Bounds the sum of any row of |C|.
    defect: f64,
    pub weights: [f64; MAX_CORNERS],
    /// Bounds the error of any weight.
    pub error: f64,
}

impl Inverse {
    /// `None` if the simplex is too flat for doubles.
    pub fn new(parts: &Parts, factors: &Factors, corners: &[u32], point: &[f64]) -> Option<Self> {
        let size = corners.len();
        let mut matrix = [1.0; MAX_CORNERS * MAX_CORNERS];
        for (column, &row) in corners.iter().enumerate() {
            for (axis, (vertex, own)) in parts.point(row).iter().zip(point).enumerate() {
                matrix[axis * size + column] = vertex * factors[axis] - own * factors[axis];
            }
        }
        let mut entries = matrix;
        invert(&mut entries[..size * size], size);
        let weights = from_fn(|at| if at < size { entries[at * size + size - 1] } else { 0.0 });

        // A term of RA is rounded as an offset, as a product and in the sums. One more rounding covers higher orders.
        let rounding = (size + 2) as f64 * (0.5 * f64::EPSILON);
        // An offset also inherits the errors of two fractions, whose sum is at most the offset plus twice the point's.
        let inherited = parts.fraction_error();
        let share = rounding + inherited;
        let mut floors = [UNDERFLOW; MAX_CORNERS];
        floors.iter_mut().zip(point).for_each(|(floor, own)| *floor += 2.0 * inherited * own.abs());
        let mut defect = 0.0;
        let mut largest = 0.0;
        for (at, row) in entries.chunks_exact(size).take(size).enumerate() {
            let mut product = [0.0; MAX_CORNERS];
            let mut doubt = [UNDERFLOW; MAX_CORNERS];
            for ((factor, others), floor) in row.iter().zip(matrix.chunks_exact(size)).zip(&floors) {
                for ((product, doubt), other) in product.iter_mut().zip(&mut doubt).zip(others) {
                    *product += factor * other;
                    *doubt += factor.abs() * (share * other.abs() + floor);
                }
            }
            product[at] -= 1.0;
            let bounds = (0..size).map(|column| product[column].abs() + doubt[column]);
            // NaN, as from a matrix that seems singular, fails this too.
            defect = max(Some(bounds.clone().sum()).filter(|&sum| sum <= 0.125)?, defect);
            largest = max(bounds.zip(weights).map(|(bound, weight): (f64, f64)| bound * weight.abs()).sum(), largest);
        }
        Some(Self { entries, size, defect, weights, error: GROWTH * largest + UNDERFLOW })
    }

    /// Whether a corner's weight is surely negative for every point within `distance` of this one.
    pub fn stays_negative(&self, corner: usize, factors: &Factors, distance: f64) -> bool {
        let entry = |row: usize, axis: usize| self.entries[row * self.size + axis].abs();
        let change_along = |axis: usize| {
            let largest = (0..self.size).map(|row| entry(row, axis)).fold(0.0, max);
            (entry(corner, axis) + GROWTH * self.defect * largest) * (distance * factors[axis] + UNDERFLOW)
        };
        self.weights[corner] < -GROWTH * (self.error + (0..self.size - 1).map(change_along).sum::<f64>())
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
