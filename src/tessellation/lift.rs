//! What a lower hull keeps beyond its simplices, and how a row becomes a point.
//!
//! | term | meaning |
//! |---|---|
//! | *values* | A row as it was given, without its height: coordinates, or counts |
//! | *position* | Where the row stands: its coordinates, or its counts as fractions of their total |
//! | *point* | Its position on the *axes* alone. Those are some columns on which the simplices have full dimension |
//!
//! Values are exact. A position or point in doubles is exact too, unless it holds fractions. Then it may decide
//! something only with an allowance for [`Parts::fraction_error`].

use super::Parts;
use crate::table::MAX_DIMENSION;
use crate::util::vector::{max, normalizer};

/// What the rows of a tessellation mean. The numbers are saved, and known to the Python package.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    /// Coordinates.
    Delaunay = 0,
    /// Coordinates, and then a height.
    Heights = 1,
    /// Counts, and then their total energy.
    Amounts = 2,
}

/// The input of a lower hull.
pub(crate) struct Lift {
    pub(super) has_amounts: bool,
    /// The number of values in a row.
    pub(super) columns: usize,
    /// The values of each row, and then its height. A skipped row is all NaN.
    pub(super) rows: Vec<f64>,
    pub(super) axes: Vec<usize>,
}

impl Lift {
    /// With its height.
    pub(super) fn row(&self, row: u32) -> &[f64] {
        &self.rows[row as usize * (self.columns + 1)..][..self.columns + 1]
    }

    /// The position of a row, followed by its height per unit of amount if it has a height.
    pub(super) fn per_unit(&self, row: &[f64]) -> [f64; MAX_DIMENSION] {
        let mut result = [0.0; MAX_DIMENSION];
        result[..row.len()].copy_from_slice(row);
        if self.has_amounts {
            // After this scaling the total cannot overflow, and a count that underflows is a negligible part of it.
            let counts = &row[..self.columns];
            let factor = normalizer(counts.iter().copied().fold(0.0, max));
            let total: f64 = counts.iter().map(|count| count * factor).sum();
            result[..row.len()].iter_mut().for_each(|value| *value = *value * factor / total);
        }
        result
    }

    pub(super) fn point_of(&self, values: &[f64]) -> impl Iterator<Item = f64> {
        let position = self.per_unit(values);
        self.axes.iter().map(move |&axis| position[axis])
    }
}

/// A row that is asked about.
#[derive(Clone, Copy)]
pub(super) struct Query<'a> {
    pub values: &'a [f64],
    pub point: &'a [f64],
}

impl Parts {
    pub(crate) fn kind(&self) -> Kind {
        self.lift.as_ref().map_or(Kind::Delaunay, |lift| if lift.has_amounts { Kind::Amounts } else { Kind::Heights })
    }

    #[inline(always)]
    pub(super) fn has_amounts(&self) -> bool {
        self.lift.as_ref().is_some_and(|lift| lift.has_amounts)
    }

    /// The number of values in a row.
    #[inline(always)]
    pub(super) fn columns(&self) -> usize {
        self.lift.as_ref().map_or(self.dimension, |lift| lift.columns)
    }

    pub(super) fn values(&self, row: u32) -> &[f64] {
        self.lift.as_ref().map_or_else(|| self.point(row), |lift| &lift.row(row)[..lift.columns])
    }

    /// Padded with zeros.
    pub(super) fn position(&self, row: u32) -> [f64; MAX_DIMENSION] {
        let values = self.values(row);
        let padded = || std::array::from_fn(|column| values.get(column).copied().unwrap_or(0.0));
        self.lift.as_ref().map_or_else(padded, |lift| lift.per_unit(values))
    }

    /// Bounds the relative error of each result of [`Lift::per_unit`], but for underflow. It is 0 without amounts.
    #[inline(always)]
    pub(super) fn fraction_error(&self) -> f64 {
        // The sums and the quotient round once for each column. One more rounding covers higher orders.
        if self.has_amounts() { (self.columns() + 1) as f64 * (0.5 * f64::EPSILON) } else { 0.0 }
    }

    /// The point of a row that is asked about. `buffer` holds it if it differs from the values.
    #[inline(always)]
    pub(super) fn query<'a>(&self, values: &'a [f64], buffer: &'a mut [f64; MAX_DIMENSION]) -> Query<'a> {
        let Some(lift) = &self.lift else { return Query { values, point: values } };
        buffer.iter_mut().zip(lift.point_of(values)).for_each(|(own, coordinate)| *own = coordinate);
        Query { values, point: &buffer[..self.dimension] }
    }
}
