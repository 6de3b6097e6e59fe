//! The normals of simplices in any dimension, four at a time in double-doubles, with a proved bound on their error.
//!
//! A simplex has d corners in d dimensions. Its *normal* has the cofactors of its edges from corner 0, so its length is
//! (d - 1)! times the simplex's measure.
//!
//! 1. Factor the edges as LU, by Gaussian elimination with partial pivoting among the axes.
//! 2. Solve for the *direction*: the vector that is orthogonal to L, and has 1 on the axis that was never a pivot.
//! 3. The normal is the direction times the product of the pivots.
//!
//! # The error
//!
//! Both steps are backward stable: see Higham, "Accuracy and stability of numerical algorithms", chapters 8 and 9. So
//! the result is the exact normal of slightly different edges. No entry of L is above 1. So no entry of an edge is ever
//! above its *growth* G, the sum of its length and the magnitudes of its entries of U. Entries move by at most:
//!
//! | source | bound |
//! |---|---|
//! | The error of two corners, and their difference | 16u² |
//! | The products and sums of step 1 | (11 + 3d)u²G |
//! | Dividing by a pivot | 32u²G |
//! | The products and sums of step 2 | (11 + 3d)u²G |
//!
//! If edge j has the length aⱼ and moves by εⱼ, Hadamard's inequality bounds the change of the normal by
//! ∏(aⱼ + εⱼ) Σ εⱼ / (aⱼ + εⱼ).

use super::arithmetic::DoubleDouble;
use crate::table::MAX_DIMENSION;
use crate::util::vector::two_to;
use fearless_simd::{f64x4, mask64x4, prelude::*};

/// u²
const ROUNDOFF: f64 = 0.25 * f64::EPSILON * f64::EPSILON;
/// Above what underflow can take from a normal, or from the squares under its length.
const UNDERFLOW: f64 = 1e-140;

type Fine<S> = DoubleDouble<f64x4<S>>;

pub(crate) struct Normals<S: Simd> {
    simd: S,
    dimension: usize,
    /// By edge and axis. Each edge is overwritten by its column of L.
    edges: [[Fine<S>; MAX_DIMENSION]; MAX_DIMENSION - 1],
    /// The lanes in which each step swapped each axis with its own.
    swaps: [[mask64x4<S>; MAX_DIMENSION]; MAX_DIMENSION - 1],
    origin: [Fine<S>; MAX_DIMENSION],
    direction: [Fine<S>; MAX_DIMENSION],
    /// The normal is the direction times this. It points out of a body whose simplices have positive orientation.
    factor: Fine<S>,
    /// Bounds the distance from the true normal. It has room for the roundings of the methods below too.
    pub error: f64x4<S>,
}

impl<S: Simd> Normals<S> {
    #[inline(always)]
    pub fn new(simd: S, dimension: usize) -> Self {
        let zero = Fine::from_lanes(f64x4::splat(simd, 0.0));
        Self {
            simd,
            dimension,
            edges: [[zero; MAX_DIMENSION]; MAX_DIMENSION - 1],
            swaps: [[zero.high.simd_lt(0.0); MAX_DIMENSION]; MAX_DIMENSION - 1],
            origin: [zero; MAX_DIMENSION],
            direction: [zero; MAX_DIMENSION],
            factor: zero,
            error: zero.high,
        }
    }

    /// For each lane's corners. A list that is one short ends with point 0. The coordinates of all points are given end
    /// to end. They must be below 1 in magnitude, and accurate to 4u².
    #[inline(always)]
    pub fn set(&mut self, points: &[DoubleDouble], corners: [&[u32]; 4]) {
        let (simd, dimension) = (self.simd, self.dimension);
        assert!((1..=MAX_DIMENSION).contains(&dimension));
        let splat = |value: f64| f64x4::splat(simd, value);
        let mut lengths = [splat(0.0); MAX_DIMENSION];
        for at in 0..dimension {
            let point =
                |lane: usize| &points[corners[lane].get(at).map_or(0, |&own| own as usize) * dimension..][..dimension];
            let [a, b, c, d] = [point(0), point(1), point(2), point(3)];
            for axis in 0..dimension {
                let high = f64x4::load_array(simd, [a[axis].high, b[axis].high, c[axis].high, d[axis].high]);
                let low = f64x4::load_array(simd, [a[axis].low, b[axis].low, c[axis].low, d[axis].low]);
                if at == 0 {
                    self.origin[axis] = Fine { high, low };
                } else {
                    let part = Fine { high, low } - self.origin[axis];
                    self.edges[at - 1][axis] = part;
                    lengths[at - 1] += part.high * part.high;
                }
            }
        }
        self.eliminate();
        self.solve();

        let (mut product, mut share) = (splat(1.0), splat((11 * dimension + 64) as f64 * ROUNDOFF));
        for (at, edge) in self.edges[..dimension - 1].iter().enumerate() {
            let length = lengths[at].sqrt();
            let mut growth = length;
            for entry in &edge[..=at] {
                growth += entry.high.abs();
            }
            let moved = (growth * (54 + 6 * dimension) as f64 + 16.0) * ((dimension as f64).sqrt() * ROUNDOFF);
            product *= length + moved;
            share += moved / (length + moved);
        }
        // Doubling covers the higher orders, the rounding of this bound, and a pivot that was taken for zero.
        self.error = product * share * 2.0 + UNDERFLOW;
    }

    /// Step 1.
    #[inline(always)]
    fn eliminate(&mut self) {
        let dimension = self.dimension;
        // The determinant has the way out in its last place. Orientations have it in the first.
        self.factor = Fine::from_lanes(f64x4::splat(self.simd, if dimension % 2 == 1 { 1.0 } else { -1.0 }));
        for step in 0..dimension - 1 {
            let edges = &mut self.edges[step..dimension - 1];
            for axis in step + 1..dimension {
                let is_larger = edges[0][axis].high.abs().simd_gt(edges[0][step].high.abs());
                self.swaps[step][axis] = is_larger;
                for edge in &mut *edges {
                    swap_where(is_larger, edge, step, axis);
                }
                self.factor = choose(is_larger, negative(self.factor), self.factor);
            }
            let (own, later) = edges.split_first_mut().expect("there is an edge for each step");
            self.factor = self.factor * own[step];
            let reciprocal = reciprocal(own[step]);
            for axis in step + 1..dimension {
                let multiple = own[axis] * reciprocal;
                own[axis] = multiple;
                for edge in &mut *later {
                    edge[axis] = edge[axis] - multiple * edge[step];
                }
            }
        }
    }

    /// Step 2. Each step's swaps are undone as it is passed.
    #[inline(always)]
    fn solve(&mut self) {
        let dimension = self.dimension;
        self.direction[dimension - 1] = Fine::from_lanes(f64x4::splat(self.simd, 1.0));
        for step in (0..dimension - 1).rev() {
            let mut part = Fine::from_lanes(f64x4::splat(self.simd, 0.0));
            for axis in step + 1..dimension {
                part = part - self.edges[step][axis] * self.direction[axis];
            }
            self.direction[step] = part;
            for axis in (step + 1..dimension).rev() {
                swap_where(self.swaps[step][axis], &mut self.direction, step, axis);
            }
        }
    }

    /// One part of the normal, to the nearest double.
    #[inline(always)]
    pub fn part(&self, axis: usize) -> f64x4<S> {
        (self.factor * self.direction[axis]).high
    }

    /// The double nearest to the quotient of two parts of the true normal, or NaN if that is in doubt.
    #[inline(always)]
    pub fn nearest_quotient(&self, above: usize, below: usize) -> f64x4<S> {
        let Fine { high, low } = self.direction[above] * reciprocal(self.direction[below]);
        let divisor = self.part(below).abs();
        // If both parts are off by e, and that is under a quarter of the divisor, the quotient q is off by less than
        // 2e(1 + |q|) over the divisor. That exceeds the rounding of the division too, since e is above 128u² of the
        // normal.
        let error = self.error * 2.0 * (high.abs() + 1.0) / divisor;
        let is_sure = (high + (low + error)).simd_eq(high) & (high + (low - error)).simd_eq(high) & error.simd_lt(0.5);
        is_sure.select(high, f64x4::splat(self.simd, f64::NAN))
    }

    /// The magnitude of the normal's dot product with corner 0. Its error is at most √d times the normal's.
    #[inline(always)]
    pub fn moment(&self) -> Fine<S> {
        let mut sum = self.direction[0] * self.origin[0];
        for axis in 1..self.dimension {
            sum = sum + self.direction[axis] * self.origin[axis];
        }
        magnitude(self.factor * sum)
    }

    /// The length of the normal, once each part is multiplied by a power of two up to 1. Its error is at most the
    /// normal's.
    #[inline(always)]
    pub fn length(&self, weights: &[f64]) -> Fine<S> {
        let mut squares = Fine::from_lanes(f64x4::splat(self.simd, 0.0));
        for (part, &weight) in self.direction.iter().zip(weights) {
            let part = Fine { high: part.high * weight, low: part.low * weight };
            squares = squares + part * part;
        }
        // One step of Newton's method.
        let root = squares.high.sqrt().max(f64x4::splat(self.simd, two_to(-500)));
        let rest = (squares - Fine::from_lanes(root) * Fine::from_lanes(root)).high;
        magnitude(self.factor * Fine::sum(root, rest / (root + root)))
    }
}

impl<S: Simd> Fine<S> {
    #[inline(always)]
    pub fn from_lanes(high: f64x4<S>) -> Self {
        Self { high, low: f64x4::splat(high.simd, 0.0) }
    }

    #[inline(always)]
    pub fn or_zero_unless(self, mask: mask64x4<S>) -> Self {
        choose(mask, self, Self::from_lanes(f64x4::splat(self.high.simd, 0.0)))
    }

    #[inline(always)]
    pub fn lanes(self) -> [DoubleDouble; 4] {
        std::array::from_fn(|lane| DoubleDouble { high: self.high[lane], low: self.low[lane] })
    }
}

#[inline(always)]
fn choose<S: Simd>(mask: mask64x4<S>, a: Fine<S>, b: Fine<S>) -> Fine<S> {
    Fine { high: mask.select(a.high, b.high), low: mask.select(a.low, b.low) }
}

#[inline(always)]
fn negative<S: Simd>(value: Fine<S>) -> Fine<S> {
    Fine { high: -value.high, low: -value.low }
}

#[inline(always)]
fn magnitude<S: Simd>(value: Fine<S>) -> Fine<S> {
    choose(value.high.simd_lt(0.0), negative(value), value)
}

#[inline(always)]
fn swap_where<S: Simd>(mask: mask64x4<S>, values: &mut [Fine<S>; MAX_DIMENSION], a: usize, b: usize) {
    (values[a], values[b]) = (choose(mask, values[b], values[a]), choose(mask, values[a], values[b]));
}

/// By one step of Newton's method. A tiny pivot gets 0, as if the still smaller entries below it were zero.
#[inline(always)]
fn reciprocal<S: Simd>(pivot: Fine<S>) -> Fine<S> {
    let one = f64x4::splat(pivot.high.simd, 1.0);
    let guess = pivot.high.abs().simd_gt(two_to(-400)).select(one / pivot.high, f64x4::splat(one.simd, 0.0));
    Fine::sum(guess, guess * (Fine::from_lanes(one) - pivot * Fine::from_lanes(guess)).high)
}
