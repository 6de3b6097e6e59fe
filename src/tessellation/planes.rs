//! The affine function of each simplex of a lower hull.

use super::lift::Lift;
use super::rational::solve;
use super::{Parts, Tessellation};
use crate::error::Result;
use crate::exact::Dyadic;
use crate::util::memory::collect;

impl Tessellation {
    /// Writes the function that gives the height of each simplex of a [lower hull](crate::lower_hull), correctly
    /// rounded: [`columns`](Self::columns) slopes, and then the intercept.
    ///
    /// With amounts, a simplex has `columns()` chemical potentials and no intercept. Its energy is their dot product
    /// with the counts. If the domain is flat, many functions agree on it, and this is one of them. A value beyond the
    /// range of doubles is infinite.
    ///
    /// # Errors
    ///
    /// [`Argument`](crate::ErrorKind::Argument) for a Delaunay tessellation, or unless `planes` has
    /// [`plane_size`](Self::plane_size) values for each simplex, and the [common errors](Self#errors).
    ///
    /// ```
    /// use hullwright::{Options, lower_hull};
    ///
    /// let mut line = [0.0; 2];
    /// lower_hull(&[[1, 5], [3, 9]], false, &Options::new())?.planes(&mut line)?;
    /// assert_eq!(line, [2.0, 3.0]);
    ///
    /// let mut potentials = [0.0; 2];
    /// lower_hull(&[[2, 0, -2], [1, 2, -7]], true, &Options::new())?.planes(&mut potentials)?;
    /// assert_eq!(potentials, [-1.0, -3.0]);
    /// # Ok::<(), hullwright::Error>(())
    /// ```
    pub fn planes(&self, planes: &mut [f64]) -> Result<()> {
        let lift = self.lift_for("planes")?;
        self.write_for_simplices(planes, self.plane_size(), |draft| {
            self.for_each_simplex(draft, self.plane_size(), |corners, plane| fit(&self.parts, lift, corners, plane))
        })
    }

    /// The number of values that [`planes`](Self::planes) writes for each simplex. It is 0 for Delaunay simplices.
    pub fn plane_size(&self) -> usize {
        self.parts.lift.as_ref().map_or(0, |lift| lift.columns + usize::from(!lift.has_amounts))
    }
}

/// Finds the height as a multiple of each value on the axes, plus a multiple of the total. `plane` starts as zeros.
fn fit(parts: &Parts, lift: &Lift, corners: &[u32], plane: &mut [f64]) -> Result<()> {
    let equations = corners.iter().flat_map(|&corner| {
        let row = lift.row(corner);
        let on_axes = lift.axes.iter().map(|&axis| Dyadic::from(row[axis]));
        on_axes.chain([parts.total(parts.values(corner)), Dyadic::from(row[lift.columns])])
    });
    let (mut slopes, denominator) = solve(&collect(equations)?, corners.len())?.expect("no simplex is flat");
    let intercept = slopes.pop().expect("the total has a multiple");
    // Every count is a part of the total, so with amounts the intercept is a part of every potential.
    let start = if lift.has_amounts { 0 } else { lift.columns };
    plane[start..].fill(intercept.nearest_quotient(&denominator));
    for (&axis, slope) in lift.axes.iter().zip(slopes) {
        let slope = if lift.has_amounts { slope + intercept.clone() } else { slope };
        plane[axis] = slope.nearest_quotient(&denominator);
    }
    Ok(())
}
