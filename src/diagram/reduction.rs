//! Short, nearly orthogonal vectors that span a given lattice, by the algorithm of Lenstra, Lenstra and Lovász in exact
//! arithmetic. In 2D it is Lagrange's reduction.
//!
//! 1. Shorten a vector by whole multiples of those before it.
//! 2. If it is now shorter than the one before it, across the rest before them, swap the two and go back.
//! 3. Otherwise go on to the next.
//!
//! Invariant: the vectors span the lattice. Both tests have 1 % of slack, which keeps a hexagonal lattice that trembles
//! from changing its unit cell in every frame.

use crate::error::{Result, ensure};
use crate::exact::{Arithmetic, Dyadic, cross_product, dot_product};
use crate::points::Point;
use std::array::from_fn;

/// The most of the caller's vectors in a reduced one.
const MOST_REDUCTION: f64 = ((1 << 28) - 1) as f64;

type Vector = [Dyadic; 3];

/// Reduces the first `dimension` of these independent vectors. Returns each reduced one in counts of those given.
pub(super) fn reduce(vectors: [Point<3>; 3], dimension: usize) -> Result<[[i64; 3]; 3]> {
    let mut reduction = [[1, 0, 0], [0, 1, 0], [0, 0, 1]];
    let mut at = 1;
    while at < dimension {
        // The part of a vector that lies across those before `row`, which is 0 or 1. Its scale depends on `row` alone.
        let first = combination(reduction[0], vectors);
        let across = |counts: [i64; 3], row: usize| match (combination(counts, vectors), row) {
            (vector, 0) => vector,
            (vector, _) => cross_product(&first, &vector),
        };
        let is_shorter = |reduction: &[[i64; 3]; 3]| {
            let [before, own] = [at - 1, at].map(|row| across(reduction[row], at - 1));
            dot_product(&before, &before).nearest_quotient(&dot_product(&own, &own)) > 1.02
        };
        // Testing before step 1 as well spares it from subtracting a long vector from a short one.
        if !is_shorter(&reduction) {
            for row in (0..at).rev() {
                let [other, own] = [row, at].map(|which| across(reduction[which], row));
                let projection = dot_product(&own, &other).nearest_quotient(&dot_product(&other, &other));
                if projection.abs() > 0.505 {
                    reduction[at] = subtract(reduction[at], projection.round(), reduction[row])?;
                }
            }
        }
        if is_shorter(&reduction) {
            reduction.swap(at - 1, at);
            at = 1;
        } else {
            at += 1;
        }
    }
    Ok(reduction)
}

/// `own - times * other`
fn subtract(own: [i64; 3], times: f64, other: [i64; 3]) -> Result<[i64; 3]> {
    let counts: Point<3> = from_fn(|at| own[at] as f64 - times * other[at] as f64);
    let do_fit = counts.iter().all(|count| count.abs() <= MOST_REDUCTION);
    ensure!(do_fit, Limit, "the lattice is so skewed that the shifts of its nearest images do not fit");
    Ok(counts.map(|count| count as i64))
}

/// `counts @ vectors`, exactly.
pub(super) fn combination(counts: [i64; 3], vectors: [Point<3>; 3]) -> Vector {
    let term = |sum: Dyadic, row: usize, axis: usize| {
        Dyadic::times_plus(&(counts[row] as f64).into(), &vectors[row][axis].into(), &sum)
    };
    from_fn(|axis| (0..3).fold(0.0.into(), |sum, row| term(sum, row, axis)))
}

/// The dual of each vector times their determinant, and that determinant.
pub(super) fn exact_duals(vectors: &[Vector; 3]) -> ([Vector; 3], Dyadic) {
    let duals = from_fn(|row| cross_product(&vectors[(row + 1) % 3], &vectors[(row + 2) % 3]));
    let volume = dot_product(&vectors[0], &duals[0]);
    (duals, volume)
}
