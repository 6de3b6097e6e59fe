//! How far rows lie above a lower hull.
//!
//! A row is located as in [`find`](Tessellation::find). Its height is then interpolated in doubles, beside a bound on
//! the error. If that leaves the sign or the accuracy in doubt, it is computed exactly, from the corners of the
//! smallest face that holds the row.

use super::estimate::{TOLERATED, UNDERFLOW};
use super::find::{Outcome, check_rows};
use super::lift::{Lift, Query};
use super::rational::combination;
use super::walk::{Face, Walker};
use super::{MAX_CORNERS, Parts, Tessellation};
use crate::error::{Result, ensure};
use crate::exact::Dyadic;
use crate::table::{MAX_DIMENSION, Table};
use crate::util::float_mode::in_standard_mode;
use crate::util::memory::filled;
use crate::util::vector::max;

impl Tessellation {
    /// Writes how far each row lies above a [lower hull](crate::lower_hull). A row has [`columns`](Self::columns)
    /// values and then a height, like those that the hull was built from. With amounts, the result is the energy above
    /// the hull per unit of amount.
    ///
    /// The sign is exact: 0 on the envelope, and negative below it. The error is at most 1e-12 of the result, or of the
    /// largest height per unit of amount of a vertex if that is more. A row outside the domain gets NaN.
    ///
    /// # Errors
    ///
    /// [`Argument`](crate::ErrorKind::Argument) for a Delaunay tessellation, a negative count or a row whose counts are
    /// all zero, or unless the table has `columns() + 1` columns and `heights` fits its rows.
    /// [`NotFinite`](crate::ErrorKind::NotFinite) for a NaN or infinite value, and the [common errors](Self#errors).
    ///
    /// ```
    /// use hullwright::{Options, lower_hull};
    ///
    /// let phases = [[1, 0, 0], [0, 1, 0], [1, 1, -4], [3, 1, -2]];
    /// let mut heights = [f64::NAN; 4];
    /// lower_hull(&phases, true, &Options::new())?.heights(&phases, &mut heights)?;
    /// assert_eq!(heights, [0.0, 0.0, 0.0, 0.5]);
    /// # Ok::<(), hullwright::Error>(())
    /// ```
    pub fn heights<'a>(&self, rows: impl Into<Table<'a>>, heights: &mut [f64]) -> Result<()> {
        let rows = rows.into();
        in_standard_mode(|| self.measure_each(rows, heights))
    }

    fn measure_each(&self, rows: Table<'_>, heights: &mut [f64]) -> Result<()> {
        let lift = self.lift_for("heights")?;
        let count = rows.rows();
        ensure!(heights.len() == count, Argument, "{count} rows need as many heights, not {}", heights.len());
        let (given, needed) = (rows.columns(), lift.columns + 1);
        ensure!(given == needed, Argument, "the rows have {given} columns, but need {needed} with the height");
        check_rows(&self.parts, rows)?;

        let mut draft = filled(count, f64::NAN)?;
        let whole = &mut [0.0; MAX_DIMENSION][..needed];
        self.for_each_query(rows, |lookup, walker, row, query| {
            if let Outcome::Held(face) = lookup.locate(walker, query, 0.0)? {
                rows.read_row(row, whole);
                draft[row] = match rounded_height(walker, lift, query, face.as_ref(), whole)? {
                    Some(height) => height,
                    None => {
                        let face = face.as_deref().unwrap_or(self.parts.corners(walker.simplex));
                        exact_height(&self.parts, lift, face, whole)?
                    }
                };
            }
            Ok(())
        })?;
        heights.copy_from_slice(&draft);
        Ok(())
    }
}

/// Of a row that the walker's simplex holds. `None` unless doubles are good enough.
fn rounded_height(
    walker: &Walker<'_>,
    lift: &Lift,
    query: Query<'_>,
    face: Option<&Face>,
    row: &[f64],
) -> Result<Option<f64>> {
    let Some(weight_error) = walker.weight_error() else { return Ok(None) };
    let parts = &walker.tessellation.parts;
    let corners = parts.corners(walker.simplex);
    let weights = &mut [0.0; MAX_CORNERS][..corners.len()];
    walker.weigh(query, face, weights)?;

    let own = lift.per_unit(row)[lift.columns];
    let [mut height, mut spread, mut largest] = [0.0; 3];
    for (&corner, weight) in corners.iter().zip(weights) {
        let other = lift.per_unit(lift.row(corner))[lift.columns];
        // The true weights sum to 1, so their errors count only with the differences.
        height += *weight * (own - other);
        spread += (own - other).abs();
        largest = max(other.abs(), largest);
    }
    // A term is rounded four times as a weight, as a difference, as a product and in the sums. The bound has twice
    // that.
    let rounding = (corners.len() + 5) as f64 * f64::EPSILON + 2.0 * parts.fraction_error();
    let error = 1.01 * weight_error * spread + rounding * (own.abs() + largest) + UNDERFLOW;
    // After an overflow the error is infinite or NaN, and fails this.
    Ok((error < height.abs() && error <= TOLERATED * max(height.abs(), largest)).then_some(height))
}

/// Of a row that the face holds. It is correctly rounded, except that it never underflows to 0.
fn exact_height(parts: &Parts, lift: &Lift, face: &[u32], row: &[f64]) -> Result<f64> {
    let values = &row[..lift.columns];
    let (multiples, own) = combination(parts, face, values)?.expect("the face spans the point");
    let height_of = |row: &[f64]| Dyadic::from(row[lift.columns]);
    let envelope =
        Dyadic::sum(multiples.iter().zip(face).map(|(multiple, &corner)| multiple * &height_of(lift.row(corner))));
    let excess = &own * &height_of(row) - envelope;
    let height = excess.nearest_quotient(&parts.times_total(own, values));
    Ok(if height == 0.0 { f64::from(excess.sign() as i8) * 0f64.next_up() } else { height })
}
