//! Barycentric weights as exact fractions, in any dimension.
//!
//! [`Dyadic`] cannot divide, so a system Ax = b of n equations is solved in O(n⁴) products and no division:
//!
//! 1. Find the characteristic polynomial tⁿ + c₁tⁿ⁻¹ + ... + cₙ of A. See Berkowitz, "On computing the determinant in
//!    small parallel time using a small number of processors", 1984.
//! 2. By Cayley and Hamilton, A is a root of it. So -cₙx = (Aⁿ⁻¹ + c₁Aⁿ⁻² + ... + cₙ₋₁)b.

use super::Parts;
use crate::error::Result;
use crate::exact::{Arithmetic, Dyadic};
use crate::util::memory::{Grow, collect};
use std::iter::once;

/// A weight for each corner of a face. They sum to 1.
pub(super) struct Fractions {
    pub numerators: Vec<Dyadic>,
    /// Positive.
    pub denominator: Dyadic,
}

impl Fractions {
    /// The weights of a point in a simplex.
    pub fn of_point(parts: &Parts, corners: &[u32], point: &[f64]) -> Result<Self> {
        let origin = parts.point(corners[0]);
        let on_axis = |axis| corners[1..].iter().map(move |&row| difference(parts.point(row)[axis], origin[axis]));
        Self::solve(&collect((0..point.len()).flat_map(on_axis))?, &collect(offset(origin, point))?)
    }

    /// The weights of a point's projection on the span of a face, and the vector from there to the point, times their
    /// denominator.
    pub fn of_projection(parts: &Parts, face: &[u32], point: &[f64]) -> Result<(Self, Vec<Dyadic>)> {
        let origin = parts.point(face[0]);
        let target = collect(offset(origin, point))?;
        let edges = collect(face[1..].iter().flat_map(|&row| offset(origin, parts.point(row))))?;
        let rows = || edges.chunks_exact(point.len());
        // The normal equations of least squares.
        let gram = collect(rows().flat_map(|one| rows().map(move |other| dot(one, other))))?;
        let weights = Self::solve(&gram, &collect(rows().map(|edge| dot(edge, &target)))?)?;
        let rest = |axis: usize| {
            let along = dot(&weights.numerators[1..], rows().map(|edge| &edge[axis]));
            &weights.denominator * &target[axis] - along
        };
        let residual = collect((0..point.len()).map(rest))?;
        Ok((weights, residual))
    }

    /// Correctly rounded.
    pub fn rounded(&self, corner: usize) -> f64 {
        self.numerators[corner].nearest_quotient(&self.denominator)
    }

    /// From the equations for all weights but corner 0's. The matrix is given by rows, and has an inverse.
    fn solve(matrix: &[Dyadic], right: &[Dyadic]) -> Result<Self> {
        let size = right.len();
        let mut coefficients = characteristic_polynomial(matrix, size)?;
        let last = coefficients.pop().unwrap_or_else(|| Dyadic::from(1.0));
        // Horner's rule.
        let mut solution = collect(right.iter().cloned())?;
        for coefficient in &coefficients {
            let rows = matrix.chunks_exact(size).zip(right);
            solution = collect(rows.map(|(row, own)| Dyadic::times_plus(coefficient, own, &dot(row, &solution))))?;
        }
        let is_negative = last.sign().is_lt();
        let denominator = if is_negative { negated(last) } else { last };
        let others = solution.into_iter().map(|value| if is_negative { value } else { negated(value) });
        let mut numerators = collect(once(denominator.clone()).chain(others))?;
        numerators[0] = numerators[1..].iter().fold(denominator.clone(), |rest, other| rest - other.clone());
        Ok(Self { numerators, denominator })
    }
}

/// c₁ to cₙ, from those of ever larger blocks in the top left corner.
fn characteristic_polynomial(matrix: &[Dyadic], size: usize) -> Result<Vec<Dyadic>> {
    let mut coefficients = Vec::new();
    for block in 0..size {
        // The block B gains a row R, a column S and a corner a. That multiplies its polynomial by the series
        // t - a - RS/t - RBS/t² - ..., of which `series` has the numbers after t, without their minus signs.
        let rows = || matrix.chunks_exact(size).take(block);
        let new_row = &matrix[block * size..][..=block];
        let mut series = collect([new_row[block].clone()])?;
        let mut column = collect(rows().map(|row| row[block].clone()))?;
        for power in 0..block {
            if power > 0 {
                column = collect(rows().map(|row| dot(row, &column)))?;
            }
            series.try_push(dot(new_row, &column))?;
        }
        coefficients.try_push(Dyadic::from(0.0))?;
        // From the end, since each needs the old values of those before it.
        for at in (0..=block).rev() {
            let change = dot(&coefficients[..at], series[..at].iter().rev()) + series[at].clone();
            coefficients[at] = Dyadic::minus(&coefficients[at], &change);
        }
    }
    Ok(coefficients)
}

/// Over the shorter of the two.
pub(super) fn dot<'a>(one: &[Dyadic], other: impl IntoIterator<Item = &'a Dyadic>) -> Dyadic {
    one.iter().zip(other).map(|(a, b)| a * b).reduce(|sum, term| sum + term).unwrap_or_else(|| Dyadic::from(0.0))
}

/// `to - from`
pub(super) fn offset(from: &[f64], to: &[f64]) -> impl Iterator<Item = Dyadic> {
    to.iter().zip(from).map(|(&to, &from)| difference(to, from))
}

pub(super) fn negated(value: Dyadic) -> Dyadic {
    Dyadic::from(0.0) - value
}

fn difference(a: f64, b: f64) -> Dyadic {
    Dyadic::from(a) - Dyadic::from(b)
}
