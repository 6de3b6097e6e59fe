//! The volumes of simplices in any dimension, four at a time, with a proved bound on their error.
//!
//! Doubles are a few digits short of what the bound needs, and [double-doubles](super::cofactors) take five times as
//! long as this. It is Gaussian elimination with partial pivoting, in *fixed point*. An entry is the sum of a high
//! part, which is a multiple of 2^-48 and is never rounded, and a small low part. A factor is *split* into a multiple
//! of 2^-24 and a rest of at most ε = 2^-25. The product of two such multiples can then be subtracted from a high part
//! exactly, as long as that stays below 32.
//!
//! # The error
//!
//! Elimination is backward stable: see Higham, "Accuracy and stability of numerical algorithms", chapter 9. An edge's
//! entries are never above its *growth* G, which is 1 plus the sum of the magnitudes of its entries of U. Let G be
//! below 31. Then a low part stays below (d + 31)ε, and an entry moves by at most:
//!
//! | source | bound |
//! |---|---|
//! | The corners, and their differences | uε |
//! | Up to d updates: splitting, two products and their sum | (3d + 93)uε |
//! | Up to d updates: subtracting from the low part | d(d + 31)uε |
//! | Dividing by a pivot | (2d + 200)uε |
//!
//! That is less than (d + 18)²uε. Hadamard's inequality turns it into a bound on the determinant.

use super::arithmetic::DoubleDouble;
use crate::table::MAX_DIMENSION;
use crate::util::vector::two_to;
use fearless_simd::{f64x4, prelude::*};

/// uε
const ROUNDOFF: f64 = 0.5 * f64::EPSILON / (1 << 25) as f64;
/// Adding one of these and subtracting it again rounds to a multiple of 2^-24, or of 2^-48.
const SPLITTER: f64 = (3 << 27) as f64;
const HIGH_SPLITTER: f64 = 24.0;
const MOST_GROWTH: f64 = 31.0;
/// Above what underflow can take from the product of the pivots.
const UNDERFLOW: f64 = 1e-280;

/// A high part and a low one.
type Entry<S> = [f64x4<S>; 2];

/// A coordinate as an entry. It must be below ½ in magnitude, and accurate to 4u².
pub(crate) fn fixed_point(coordinate: DoubleDouble) -> [f64; 2] {
    let high = (coordinate.high + HIGH_SPLITTER) - HIGH_SPLITTER;
    [high, (coordinate.high - high) + coordinate.low]
}

pub(crate) struct Determinants<S: Simd> {
    simd: S,
    dimension: usize,
    /// By edge and axis. Edge 0 is corner 0 itself.
    edges: [[Entry<S>; MAX_DIMENSION]; MAX_DIMENSION],
}

impl<S: Simd> Determinants<S> {
    #[inline(always)]
    pub fn new(simd: S, dimension: usize) -> Self {
        Self { simd, dimension, edges: [[[f64x4::splat(simd, 0.0); 2]; MAX_DIMENSION]; MAX_DIMENSION] }
    }

    /// For each lane, the magnitude of a determinant and a bound on its error, which may be infinite. The bound leaves
    /// out a relative error of 2du. The coordinates of all points are given end to end.
    ///
    /// A lane lists d + 1 points. The determinant is of the first d - 1, and of the difference of the last two.
    #[inline(always)]
    pub fn of(&mut self, points: &[[f64; 2]], corners: [&[u32]; 4]) -> [f64x4<S>; 2] {
        let (simd, dimension) = (self.simd, self.dimension);
        assert!((2..=MAX_DIMENSION).contains(&dimension));
        let splat = |value: f64| f64x4::splat(simd, value);
        let moved = ((dimension + 18) * (dimension + 18)) as f64 * (dimension as f64).sqrt() * ROUNDOFF;
        // The product of the lengths, and how much it grows if each edge moves.
        let (mut product, mut error) = (splat(1.0), splat(0.0));
        for at in 0..dimension {
            let [a, b, c, d] = rows(points, dimension, corners, at);
            // Each edge but the last starts at corner 0.
            let starts = (at == dimension - 1).then(|| rows(points, dimension, corners, dimension));
            let mut squares = splat(0.0);
            for axis in 0..dimension {
                let [mut high, mut low] = gather(simd, [a, b, c, d], axis);
                if let Some(starts) = starts {
                    let start = gather(simd, starts, axis);
                    (high, low) = (high - start[0], low - start[1]);
                } else if at > 0 {
                    (high, low) = (high - self.edges[0][axis][0], low - self.edges[0][axis][1]);
                }
                self.edges[at][axis] = [high, low];
                squares += high * high;
            }
            // The low parts and the move add less than this to a length.
            let length = squares.sqrt() + two_to(-45);
            (product, error) = (product * length, error * length + product * moved);
        }
        let [determinant, growth] = self.eliminate();
        // Doubling covers the rounding of this bound.
        [determinant.abs(), growth.simd_lt(MOST_GROWTH).select(error * 2.0 + UNDERFLOW, splat(f64::INFINITY))]
    }

    /// The product of the pivots, and the greatest growth.
    #[inline(always)]
    fn eliminate(&mut self) -> [f64x4<S>; 2] {
        let (simd, dimension) = (self.simd, self.dimension);
        let splat = |value: f64| f64x4::splat(simd, value);
        let mut determinant = splat(1.0);
        let mut growth = splat(1.0);
        for step in 0..dimension {
            let (own, later) = self.edges[step..dimension].split_first_mut().expect("there is an edge for each step");
            let (first, rest) = own[step..dimension].split_first_mut().expect("there is an axis for each step");
            // The pivot is the last of the entries that were larger than all before them. Each took the place of the
            // one before.
            let mut pivot = *first;
            let mut largest = (pivot[0] + pivot[1]).abs();
            let mut is_swapped = [largest.simd_lt(0.0); MAX_DIMENSION];
            for (entry, is_larger) in rest.iter_mut().zip(&mut is_swapped) {
                let magnitude = (entry[0] + entry[1]).abs();
                *is_larger = magnitude.simd_gt(largest);
                largest = largest.max(magnitude);
                swap_where(*is_larger, &mut pivot, entry);
            }
            let [value, pivot @ ..] = split(pivot);
            determinant *= value;
            // A vanishing pivot gets no reciprocal, as if the still smaller entries were zero.
            let reciprocal = largest.simd_gt(two_to(-100)).select(splat(1.0) / value, splat(0.0));
            // Below ε a rounded quotient is accurate enough, and the rounding of a remainder could outweigh the pivot.
            let is_small = largest.simd_lt(two_to(-25));
            for entry in &mut *rest {
                let quotient = (entry[0] + entry[1]) * reciprocal;
                let multiple = (quotient + SPLITTER) - SPLITTER;
                let remainder = (entry[0] - multiple * pivot[0]) + (entry[1] - multiple * pivot[1]);
                *entry = [multiple, is_small.select(quotient - multiple, remainder * reciprocal)];
            }

            for edge in later {
                let (top, entries) = edge[step..dimension].split_first_mut().expect("there is an axis for each step");
                let mut top = *top;
                for (entry, &is_larger) in entries.iter_mut().zip(&is_swapped) {
                    swap_where(is_larger, &mut top, entry);
                }
                let [value, coarse, fine] = split(top);
                largest = largest.max(value.abs());
                for (entry, multiple) in entries.iter_mut().zip(&*rest) {
                    *entry = [entry[0] - multiple[0] * coarse, entry[1] - (multiple[0] * fine + multiple[1] * value)];
                }
            }
            growth += largest;
        }
        [determinant, growth]
    }
}

/// The coordinates of one corner of each lane.
#[inline(always)]
fn rows<'a>(points: &'a [[f64; 2]], dimension: usize, corners: [&[u32]; 4], at: usize) -> [&'a [[f64; 2]]; 4] {
    let point = |lane: usize| &points[corners[lane][at] as usize * dimension..][..dimension];
    [point(0), point(1), point(2), point(3)]
}

#[inline(always)]
fn gather<S: Simd>(simd: S, [a, b, c, d]: [&[[f64; 2]]; 4], axis: usize) -> Entry<S> {
    let part = |part: usize| f64x4::load_array(simd, [a[axis][part], b[axis][part], c[axis][part], d[axis][part]]);
    [part(0), part(1)]
}

/// An entry as one double, as a multiple of 2^-24, and the rest beside that.
#[inline(always)]
fn split<S: Simd>([high, low]: Entry<S>) -> [f64x4<S>; 3] {
    let value = high + low;
    let coarse = (value + SPLITTER) - SPLITTER;
    [value, coarse, (high - coarse) + low]
}

#[inline(always)]
fn swap_where<S: Simd>(mask: fearless_simd::mask64x4<S>, a: &mut Entry<S>, b: &mut Entry<S>) {
    (*a, *b) = ([mask.select(b[0], a[0]), mask.select(b[1], a[1])], [mask.select(a[0], b[0]), mask.select(a[1], b[1])]);
}
