//! The corners of an intersection of halfspaces, correctly rounded.
//!
//! As a homogeneous vector, a corner is the normal of the simplex that its planes make with the origin. That is
//! computed in double-doubles. If its error leaves the nearest double in doubt, it is computed exactly.

use super::halfspaces::Halfspaces;
use crate::error::{Result, ensure};
use crate::exact::{DoubleDouble, Normals};
use crate::options::Options;
use crate::table::MAX_DIMENSION;
use crate::util::dispatch::{dispatch, level};
use crate::util::memory::{collect, filled};
use crate::util::vector::{exponent, largest_magnitude_of, scale};
use fearless_simd::prelude::*;

/// Fails if the body is unbounded.
pub(super) fn rounded(halfspaces: &Halfspaces, options: &Options) -> Result<Vec<f64>> {
    let (count, columns) = (halfspaces.corner_count(), halfspaces.len - 1);
    let mut corners = filled(count * columns, f64::NAN)?;
    if halfspaces.len <= MAX_DIMENSION {
        let (points, powers) = scaled(halfspaces)?;
        dispatch!(level(), simd => estimate(simd, halfspaces, &points, &powers, &mut corners, options))?;
    }
    for (at, corner) in corners.chunks_exact_mut(columns).enumerate() {
        options.slow_step(at, count)?;
        if corner.iter().any(|part| part.is_nan()) {
            let exact = halfspaces.exact_corner(at as u32)?;
            // Adding zero turns -0 into 0.
            corner.iter_mut().zip(&exact).for_each(|(own, part)| *own = part.nearest_quotient(&exact[columns]) + 0.0);
        }
    }
    ensure!(corners.iter().all(|part| part.is_finite()), Limit, "some planes meet beyond the range of doubles");
    Ok(corners)
}

/// The planes, after the origin. Each row and then each column is divided by a power of two, to bring it below 1. Also
/// returns the powers of the columns.
fn scaled(halfspaces: &Halfspaces) -> Result<(Vec<DoubleDouble>, Vec<i32>)> {
    let (len, rows) = (halfspaces.len, || halfspaces.planes.chunks_exact(halfspaces.len));
    let row_power = |row: &[f64]| exponent(largest_magnitude_of(&row[..len - 1]));
    let power = |column: usize| rows().map(|row| exponent(row[column]) + 1 - row_power(row)).max().unwrap_or(0);
    let powers = collect((0..len).map(power))?;
    // Below the clamp, all is lost to underflow anyway.
    let entries = rows().flat_map(|row| {
        let own = row_power(row);
        row.iter().zip(&powers).map(move |(&part, power)| scale(part, (-own - power).max(-2100)).into())
    });
    Ok((collect(std::iter::repeat_n(DoubleDouble::default(), len).chain(entries))?, powers))
}

/// Leaves NaN for each coordinate that is in doubt.
#[inline(always)]
fn estimate<S: Simd>(
    simd: S,
    halfspaces: &Halfspaces,
    points: &[DoubleDouble],
    powers: &[i32],
    corners: &mut [f64],
    options: &Options,
) -> Result<()> {
    let (count, columns) = (halfspaces.corner_count(), halfspaces.len - 1);
    let mut normals = Normals::new(simd, columns + 1);
    let mut simplices = [[0; MAX_DIMENSION]; 4];
    for (batch, corners) in corners.chunks_mut(4 * columns).enumerate() {
        options.slow_step(batch, count / 4)?;
        for (lane, simplex) in simplices.iter_mut().enumerate() {
            let basis = halfspaces.basis((4 * batch + lane).min(count - 1) as u32);
            simplex[1..].iter_mut().zip(basis).for_each(|(point, plane)| *point = plane + 1);
        }
        normals.set(points, simplices.each_ref().map(|simplex| &simplex[..]));
        for axis in 0..columns {
            let quotients = normals.nearest_quotient(axis, columns);
            for (lane, corner) in corners.chunks_exact_mut(columns).enumerate() {
                let part = scale(quotients[lane], (powers[columns] - powers[axis]).clamp(-2100, 2100));
                // A subnormal number would have been rounded twice.
                corner[axis] = if part.is_finite() && part.abs() > f64::MIN_POSITIVE { part } else { f64::NAN };
            }
        }
    }
    Ok(())
}
