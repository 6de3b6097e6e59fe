//! Barycentric weights as exact fractions, in any dimension.
//!
//! A row's position is its values divided by their *total*, which is the sum of the counts, or 1 without amounts.
//! Nothing here divides: each system of equations is written with the totals multiplied out, and is solved as the
//! [`null_space`] of a matrix. All columns take part, so a flat domain is no special case.

use super::Parts;
use crate::error::Result;
use crate::exact::{Dyadic, null_space};
use crate::util::memory::{Grow, collect};
use std::iter::once;

/// A weight for each corner of a face. They sum to 1.
pub(super) struct Fractions {
    pub numerators: Vec<Dyadic>,
    /// Positive.
    pub denominator: Dyadic,
}

impl Fractions {
    /// The weights of a row in a face whose span holds it.
    pub fn of_point(parts: &Parts, face: &[u32], values: &[f64]) -> Result<Self> {
        let (multiples, own) = combination(parts, face, values)?.expect("the face spans the point");
        let numerators = multiples.into_iter().zip(face).map(|(own, &row)| parts.times_total(own, parts.values(row)));
        Ok(Self { numerators: collect(numerators)?, denominator: parts.times_total(own, values) })
    }

    /// The weights of a row's projection on the span of a face, and the vector from there to its position, times their
    /// denominator.
    pub fn of_projection(parts: &Parts, face: &[u32], values: &[f64]) -> Result<(Self, Vec<Dyadic>)> {
        let origin = parts.values(face[0]);
        let target = collect(parts.offset(origin, values))?;
        let edges = collect(face[1..].iter().flat_map(|&row| parts.offset(origin, parts.values(row))))?;
        let rows = || edges.chunks_exact(values.len());
        // The normal equations of least squares.
        let equations = rows().flat_map(|one| rows().chain([&target[..]]).map(move |other| Dyadic::dot(one, other)));
        let (multiples, own) = solve(&collect(equations)?, face.len() - 1)?.expect("the edges are independent");
        let rest = |axis: usize| &own * &target[axis] - Dyadic::dot(&multiples, rows().map(|edge| &edge[axis]));
        let residual = collect((0..values.len()).map(rest))?;

        // Each offset was too long by the totals of both its ends.
        let stretched = |multiple, end| parts.times_total(parts.times_total(multiple, end), origin);
        let denominator = stretched(own, values);
        let others = multiples.into_iter().zip(&face[1..]).map(|(own, &row)| stretched(own, parts.values(row)));
        let mut numerators = collect(once(denominator.clone()).chain(others))?;
        numerators[0] = numerators[1..].iter().fold(denominator.clone(), |rest, other| rest - other.clone());
        Ok((Self { numerators, denominator }, residual))
    }

    /// Correctly rounded, and 0 for a vertex that is not of the face.
    pub fn weight_of(&self, row: u32, face: &[u32]) -> f64 {
        let corner = face.iter().position(|&own| own == row);
        corner.map_or(0.0, |corner| self.numerators[corner].nearest_quotient(&self.denominator))
    }
}

/// The unknowns of a linear system, and their common denominator, which is positive.
pub(super) type Solution = (Vec<Dyadic>, Dyadic);

/// The multiples of a face's rows whose values sum to these values, and whose totals to their total. `None` if the
/// position is outside the face's span.
pub(super) fn combination(parts: &Parts, face: &[u32], values: &[f64]) -> Result<Option<Solution>> {
    let mut equations = Vec::new();
    equations.reserve_total((values.len() + 1) * (face.len() + 1))?;
    // For counts, the equation of the totals is the sum of the others.
    if !parts.has_amounts() {
        equations.try_resize(face.len() + 1, Dyadic::from(1.0))?;
    }
    for (column, &own) in values.iter().enumerate() {
        let entries = face.iter().map(|&row| parts.values(row)[column]).chain([own]);
        // Most compounds lack most elements, and an equation of zeros says nothing.
        if entries.clone().any(|entry| entry != 0.0) {
            equations.try_extend(entries.map(Dyadic::from))?;
        }
    }
    solve(&equations, face.len())
}

/// Each equation is its coefficients and then its right side. The columns of coefficients must be independent. `None`
/// if the equations contradict each other.
pub(super) fn solve(equations: &[Dyadic], unknowns: usize) -> Result<Option<Solution>> {
    let mut basis = null_space(equations, unknowns + 1)?;
    debug_assert!(basis.len() <= 1, "the columns of coefficients are independent");
    let Some(mut vector) = basis.pop() else { return Ok(None) };
    // The vector is a multiple of the solution followed by -1.
    let last = vector.pop().expect("the right side has an entry");
    if last.sign().is_lt() {
        return Ok(Some((vector, -last)));
    }
    Ok(Some((collect(vector.into_iter().map(|part| -part))?, last)))
}

/// The equations that hold throughout the domain. There are none unless it is flat.
#[derive(Default)]
pub(super) struct Flat(Vec<Vec<Dyadic>>);

impl Flat {
    /// There must be a simplex.
    pub fn new(parts: &Parts) -> Result<Self> {
        let size = parts.columns() + usize::from(!parts.has_amounts());
        if size == parts.dimension + 1 {
            return Ok(Self::default());
        }
        let corners = parts.corners(0).iter().flat_map(|&row| homogeneous(parts.values(row)).take(size));
        Ok(Self(null_space(&collect(corners)?, size)?))
    }

    #[inline]
    pub fn holds(&self, values: &[f64]) -> bool {
        self.0.iter().all(|equation| {
            let terms = equation.iter().zip(homogeneous(values)).map(|(factor, value)| factor * &value);
            Dyadic::sum(terms).sign().is_eq()
        })
    }
}

/// The values and then a 1. Counts are homogeneous as they are, so their equations stop short of the 1.
fn homogeneous(values: &[f64]) -> impl Iterator<Item = Dyadic> {
    values.iter().copied().chain([1.0]).map(Dyadic::from)
}

impl Parts {
    pub(super) fn total(&self, values: &[f64]) -> Dyadic {
        if self.has_amounts() {
            Dyadic::sum(values.iter().map(|&count| Dyadic::from(count)))
        } else {
            Dyadic::from(1.0)
        }
    }

    pub(super) fn times_total(&self, factor: Dyadic, values: &[f64]) -> Dyadic {
        if self.has_amounts() { factor * self.total(values) } else { factor }
    }

    /// The vector from one row's position to another's, times both their totals.
    pub(super) fn offset(&self, from: &[f64], to: &[f64]) -> impl Iterator<Item = Dyadic> {
        let totals = self.has_amounts().then(|| [self.total(from), self.total(to)]);
        from.iter().zip(to).map(move |(&from, &to)| match &totals {
            Some([from_total, to_total]) => &Dyadic::from(to) * from_total - &Dyadic::from(from) * to_total,
            None => Dyadic::from(to) - Dyadic::from(from),
        })
    }
}
