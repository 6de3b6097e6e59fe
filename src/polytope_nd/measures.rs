//! Volume and area, as sums over simplices with d corners.
//!
//! The volume is that of the pyramids from vertex 0 over the boundary. A body that lacks one dimension has no volume,
//! and its area is that of those pyramids. No term is negative, so nothing cancels.
//!
//! Each is summed beside a bound on its error, in the cheapest arithmetic whose bound is narrow enough:
//!
//! 1. Fixed point, for a volume. Two neighbours share all corners but one, so one determinant gives the sum of both.
//! 2. Double-doubles.
//! 3. Exact terms, as for a thin and slanted body.

use super::offsets::Offsets;
use super::{Boundary, PolytopeND};
use crate::error::Result;
use crate::exact::{Determinants, DoubleDouble, Dyadic, Normals, fixed_point, null_space};
use crate::progress::{slow_step, step};
use crate::util::dispatch::{dispatch, level};
use crate::util::float_mode::in_standard_mode;
use crate::util::memory::{Grow, collect};
use crate::util::once::get_or_build;
use crate::util::vector::scale;
use fearless_simd::{f64x4, prelude::*};

/// A sum with this relative error rounds to the true one, if that is a double.
const NEGLIGIBLE: f64 = f64::EPSILON / 8.0;
/// Otherwise this is enough, which is well within the 1e-12 that is promised.
const TOLERATED: f64 = 5e-13;

#[derive(Clone, Copy, PartialEq)]
enum Measure {
    Volume,
    Area,
}

/// A sum in the scale of the [`Offsets`], and a bound on its error.
type Estimate = (DoubleDouble, f64);

impl PolytopeND {
    /// Its measure in the whole space, which is 0 unless it is a solid. In 2D that is the area.
    ///
    /// Barring overflow and underflow it is accurate to 1e-12 of itself, and a whole number below 2^53 comes out whole.
    ///
    /// # Errors
    /// Only the [common errors](Self#errors).
    pub fn volume(&self) -> Result<f64> {
        if self.is_solid() { self.measure(Measure::Volume) } else { Ok(0.0) }
    }

    /// The measure of its boundary, with the accuracy of the volume. In 2D that is the perimeter. A body that lacks one
    /// dimension counts one side, and one that lacks more has none.
    ///
    /// # Errors
    /// Only the [common errors](Self#errors).
    pub fn area(&self) -> Result<f64> {
        match self.columns {
            // The ends of a segment are counted.
            0 | 1 => Ok(f64::from(self.rank as u32)),
            columns if self.rank < columns => Ok(0.0),
            _ => self.measure(Measure::Area),
        }
    }

    fn measure(&self, measure: Measure) -> Result<f64> {
        let build = || {
            let (boundary, offsets) = (self.boundary()?, self.offsets()?);
            let factorial = (1..=self.columns - measure as usize).map(|factor| factor as f64).product::<f64>().into();
            let accept = |(sum, error): Estimate| {
                let [high, low] = Some(sum.parts()).filter(|_| error.is_finite())?;
                let sum = (Dyadic::from(high) + low.into()).times_two_to(offsets.measure_powers()[measure as usize]);
                Some(sum.nearest_quotient(&factorial)).filter(|&value| is_accurate(value, error / high))
            };
            if measure == Measure::Volume
                && self.columns > 1
                && let Some(volume) = accept(self.sum_in_fixed_point(boundary, offsets)?)
            {
                return Ok(volume);
            }
            match accept(dispatch!(level(), simd => self.sum_finely(simd, boundary, offsets, measure))?) {
                Some(value) => Ok(value),
                None => Ok(self.sum_exactly(boundary, measure)?.nearest_quotient(&factorial)),
            }
        };
        get_or_build(&self.tables.measures[measure as usize], || in_standard_mode(build)).copied()
    }

    fn sum_in_fixed_point(&self, boundary: &Boundary, offsets: &Offsets) -> Result<Estimate> {
        let points = collect(offsets.points.iter().map(|&coordinate| fixed_point(coordinate)))?;
        let pairs = self.pair_simplices(boundary)?;
        let (sum, error) = dispatch!(level(), simd => {
            let mut determinants = Determinants::new(simd, self.columns);
            sum_by_fours(simd, &pairs, self.columns + 1, #[inline(always)] |corners| {
                let [determinant, error] = determinants.of(&points, corners);
                (DoubleDouble::from_lanes(determinant), error + determinant * (self.columns as f64 * f64::EPSILON))
            })
        })?;
        // On a grid each determinant is a whole number of units, so a small error can be taken out altogether.
        let Some(unit) = offsets.unit_power.filter(|&unit| error < scale(0.25, unit)) else { return Ok((sum, error)) };
        Ok((scale(scale(sum.parts()[0], -unit).round(), unit).into(), 0.0))
    }

    /// For each of some pairs of neighbours, the corners that they share and then the other two. A simplex that is left
    /// alone gets its own corner 0 again, which adds nothing. Those that have vertex 0 add nothing either, and are left
    /// out.
    fn pair_simplices(&self, boundary: &Boundary) -> Result<Vec<u32>> {
        let (count, width) = (self.simplex_count(boundary), self.width());
        let mut is_done = collect(boundary.corners.chunks_exact(width).map(|corners| corners.contains(&0)))?;
        let mut pairs = Vec::new();
        pairs.reserve_total(count * (width + 1))?;
        for simplex in 0..count {
            step(simplex, count)?;
            if std::mem::replace(&mut is_done[simplex], true) {
                continue;
            }
            let (corners, start) = (self.corners(boundary, simplex as u32), pairs.len());
            let neighbors = &boundary.neighbors[simplex * width..][..width];
            pairs.extend(corners.iter().chain(&corners[..1]));
            if let Some(side) = neighbors.iter().position(|&neighbor| !is_done[neighbor as usize]) {
                is_done[neighbors[side] as usize] = true;
                pairs.swap(start + side, start + width - 1);
                // The shared corners cancel.
                let both = corners.iter().zip(self.corners(boundary, neighbors[side]));
                pairs[start + width] = both.fold(corners[side], |rest, (own, other)| rest ^ own ^ other);
            }
        }
        Ok(pairs)
    }

    #[inline(always)]
    fn sum_finely<S: Simd>(
        &self,
        simd: S,
        boundary: &Boundary,
        offsets: &Offsets,
        measure: Measure,
    ) -> Result<Estimate> {
        let mut normals = Normals::new(simd, self.columns);
        sum_by_fours(
            simd,
            &boundary.corners,
            self.width(),
            #[inline(always)]
            |corners| {
                normals.set(&offsets.points, corners);
                match measure {
                    Measure::Volume => (normals.moment(), normals.error * (self.columns as f64).sqrt()),
                    Measure::Area => (normals.length(&offsets.weights), normals.error),
                }
            },
        )
    }

    /// In the true scale, with each term to 120 bits.
    fn sum_exactly(&self, boundary: &Boundary, measure: Measure) -> Result<Dyadic> {
        let (count, columns) = (self.simplex_count(boundary), self.columns);
        let apex = self.exact_vertex(0)?;
        let mut sum = Dyadic::from(0.0);
        for simplex in 0..count {
            slow_step(simplex, count)?;
            let corners = self.corners(boundary, simplex as u32).iter().copied();
            let vectors = self.exact_vertices(corners.chain([0]).take(columns))?;
            // A pyramid over a simplex beside its apex is flat, and has more than one plane.
            let [plane] = &null_space(&vectors, columns + 1)?[..] else { continue };
            let denominators = vectors[columns..].iter().step_by(columns + 1);
            let denominator = denominators.fold(Dyadic::from(1.0), |product, own| &product * own);
            let term = match measure {
                Measure::Volume => Dyadic::dot(plane, &apex).magnitude().fine_quotient(&apex[columns]),
                Measure::Area => Dyadic::dot(&plane[..columns], plane).fine_root(),
            };
            sum = sum + term.fine_quotient(&denominator);
        }
        Ok(sum)
    }
}

/// `terms` gets four lists of corners at a time, and gives their terms with bounds on the errors.
#[inline(always)]
fn sum_by_fours<S: Simd>(
    simd: S,
    corners: &[u32],
    width: usize,
    mut terms: impl FnMut([&[u32]; 4]) -> (DoubleDouble<f64x4<S>>, f64x4<S>),
) -> Result<Estimate> {
    let count = corners.len() / width;
    let mut errors = f64x4::splat(simd, 0.0);
    let mut sums = DoubleDouble::from_lanes(errors);
    for first in (0..count).step_by(4) {
        slow_step(first / 4, count / 4)?;
        // The last list fills the lanes that are left over, and those do not count.
        let corners = |lane: usize| &corners[(first + lane).min(count - 1) * width..][..width];
        let counts = f64x4::load_array(simd, [0.0, 1.0, 2.0, 3.0]).simd_lt((count - first) as f64);
        let (term, error) = terms([corners(0), corners(1), corners(2), corners(3)]);
        sums = sums + term.or_zero_unless(counts);
        errors += error;
    }
    let [a, b, c, d] = sums.lanes();
    let sum = (a + b) + (c + d);
    // Each addition loses up to 3u² of the sum.
    let summing = (count + 4) as f64 * f64::EPSILON * f64::EPSILON * sum.parts()[0];
    Ok((sum, (errors[0] + errors[1]) + (errors[2] + errors[3]) + summing))
}

/// Whether a measure that was rounded from a sum with this relative error keeps both promises.
fn is_accurate(measure: f64, error: f64) -> bool {
    const EXACT_WHOLE_NUMBERS: f64 = (1u64 << 53) as f64;
    let reach = 2.0 * (error + f64::EPSILON) * measure;
    let may_be_whole = measure - reach < EXACT_WHOLE_NUMBERS && (measure - measure.round()).abs() <= reach;
    error <= if may_be_whole { NEGLIGIBLE } else { TOLERATED }
}
