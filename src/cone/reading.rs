//! What a row of the caller's table stands for as a homogeneous vector, and which rows are refused.
//!
//! | reading | a row | its vector | the *extra* vector |
//! |---|---|---|---|
//! | `Points` | x | (1, x) | |
//! | `Paraboloid` | x | (1, x, x²) | Straight up |
//! | `Heights` | x, h | (1, x, h) | Straight up |
//! | `Amounts` | c₀, c₁, .., e | (c₀ + c₁ + .., c₁, .., e) | Straight up |
//! | `Halfspaces` | a, b | (b, a) | (-1, 0), the halfspace that holds everywhere |
//!
//! The first three are *affine*, and x is measured from the middle of its range. Neither that nor a positive factor on
//! a row or a column changes the sign of any determinant.

use crate::error::{Result, ensure, error};
use crate::points::{describe, within_limit};
use crate::table::{MAX_DIMENSION, Table};

/// The entries of the longest vector, which is on a paraboloid.
pub(super) const LONGEST: usize = MAX_DIMENSION + 2;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Reading {
    Points,
    Paraboloid,
    Heights,
    Amounts,
    Halfspaces,
}

impl Reading {
    pub(super) fn is_affine(self) -> bool {
        !matches!(self, Self::Amounts | Self::Halfspaces)
    }

    /// The entries of the vector of a row with this many columns.
    pub(super) fn vector_len(self, columns: usize) -> usize {
        match self {
            Self::Amounts | Self::Halfspaces => columns,
            Self::Points | Self::Heights => columns + 1,
            Self::Paraboloid => columns + 2,
        }
    }
}

/// Refuses a table with too few or too many columns, or too many rows.
pub(crate) fn check_shape(table: Table<'_>, reading: Reading) -> Result<()> {
    let (least, most, name) = match reading {
        Reading::Points | Reading::Paraboloid => (1, MAX_DIMENSION, "points"),
        Reading::Heights | Reading::Amounts => (2, MAX_DIMENSION, "rows"),
        Reading::Halfspaces => (2, MAX_DIMENSION + 1, "planes"),
    };
    let columns = table.columns();
    ensure!(columns >= least, Argument, "the {name} have {columns} columns, but need at least {least}");
    ensure!(columns <= most, Limit, "the {name} have {columns} columns, more than the limit of {most}");
    within_limit(table.rows(), name)
}

/// Refuses a row that has no vector.
#[inline(always)]
pub(crate) fn check_row(row: usize, values: &[f64], reading: Reading) -> Result<()> {
    if let Some(column) = values.iter().position(|value| !value.is_finite()) {
        return Err(error!(NotFinite, "row {row}, column {column} is {}", describe(values[column])));
    }
    let leading = &values[..values.len() - 1];
    let are_all_zero = || leading.iter().all(|&value| value == 0.0);
    if reading == Reading::Amounts {
        if let Some(column) = leading.iter().position(|&count| count < 0.0) {
            return Err(error!(Argument, "row {row}, column {column} is a negative amount, {:?}", values[column]));
        }
        ensure!(!are_all_zero(), Argument, "row {row}: the amounts in columns 0 to {} are all zero", leading.len() - 1);
    }
    ensure!(reading != Reading::Halfspaces || !are_all_zero(), Argument, "row {row}: the normal is zero");
    Ok(())
}
