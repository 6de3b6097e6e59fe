//! Volume and area, as sums over simplices with d corners.
//!
//! The volume is that of the pyramids from vertex 0 over the boundary. A body that lacks one dimension has no volume,
//! and its area is that of those pyramids. No term is negative, so nothing cancels.
//!
//! Both are summed in double-doubles beside a bound on the error. If that is too wide, as for a thin and slanted body,
//! each term is computed exactly.

use super::{Boundary, PolytopeND};
use crate::error::Result;
use crate::exact::{DoubleDouble, Dyadic, Normals, null_space};
use crate::progress::slow_step;
use crate::util::dispatch::{dispatch, level};
use crate::util::float_mode::in_standard_mode;
use crate::util::memory::collect;
use crate::util::once::get_or_build;
use fearless_simd::{f64x4, prelude::*};

/// A sum with this relative error rounds to the true one, if that is a double.
const NEGLIGIBLE: f64 = f64::EPSILON / 8.0;
/// Otherwise this is enough, which is well within the 1e-12 that is promised.
const TOLERATED: f64 = 1e-13;

impl PolytopeND {
    /// Its measure in the whole space, which is 0 unless it is a solid. In 2D that is the area.
    ///
    /// Barring overflow and underflow it is accurate to 1e-12 of itself, and a whole number below 2^53 comes out whole.
    ///
    /// # Errors
    /// Only the [common errors](Self#errors).
    pub fn volume(&self) -> Result<f64> {
        if self.is_solid() { Ok(self.measures()?[0]) } else { Ok(0.0) }
    }

    /// The measure of its boundary, with the accuracy of the volume. In 2D that is the perimeter. A body that lacks one
    /// dimension counts one side, and one that lacks more has none.
    ///
    /// # Errors
    /// Only the [common errors](Self#errors).
    pub fn area(&self) -> Result<f64> {
        match self.columns {
            // The ends of a segment are counted.
            0 | 1 => Ok(self.rank as f64),
            columns if self.rank < columns => Ok(0.0),
            _ => Ok(self.measures()?[1]),
        }
    }

    fn measures(&self) -> Result<[f64; 2]> {
        let build = || in_standard_mode(|| self.measure(self.boundary()?));
        get_or_build(&self.tables.measures, build).copied()
    }

    fn measure(&self, boundary: &Boundary) -> Result<[f64; 2]> {
        let offsets = self.offsets()?;
        let (sums, error) = dispatch!(level(), simd => self.estimate(simd, boundary, offsets))?;
        let factorial = |n: usize| Dyadic::from((1..=n).product::<usize>() as f64);
        let divisors = [factorial(self.columns), factorial(self.columns - 1)];
        // Each addition loses up to 3u² of the sum.
        let summing = self.simplex_count(boundary) as f64 * f64::EPSILON * f64::EPSILON;
        let errors = [error * (self.columns as f64).sqrt(), error];
        let mut measures = [0.0; 2];
        // A body that is not solid has only an area.
        for kind in usize::from(!self.is_solid())..2 {
            let [high, low] = sums[kind].parts();
            let sum = (Dyadic::from(high) + low.into()).times_two_to(offsets.measure_powers()[kind]);
            measures[kind] = sum.nearest_quotient(&divisors[kind]);
            if !is_accurate(measures[kind], errors[kind] / high + summing) {
                let sums = self.sum_exactly(boundary)?;
                return Ok([0, 1].map(|kind| sums[kind].nearest_quotient(&divisors[kind])));
            }
        }
        Ok(measures)
    }

    /// Corner k of a simplex, which gets vertex 0 as its last if it is one short.
    #[inline(always)]
    fn filled_corner(&self, boundary: &Boundary, simplex: usize, corner: usize) -> u32 {
        if corner < self.width() { boundary.corners[simplex * self.width() + corner] } else { 0 }
    }

    /// The sums of the normals' moments and lengths, and of their errors.
    #[inline(always)]
    fn estimate<S: Simd>(
        &self,
        simd: S,
        boundary: &Boundary,
        offsets: &super::offsets::Offsets,
    ) -> Result<([DoubleDouble; 2], f64)> {
        let count = self.simplex_count(boundary);
        let mut normals = Normals::new(simd, self.columns);
        let mut sums = [DoubleDouble::zero(simd); 2];
        let mut errors = f64x4::splat(simd, 0.0);
        for first in (0..count).step_by(4) {
            slow_step(first / 4, count / 4)?;
            // The last simplex fills the lanes that are left over, and those do not count.
            let simplices = [first, first + 1, first + 2, first + 3];
            let counts = f64x4::load_array(simd, simplices.map(|simplex| f64::from(simplex < count)));
            normals.set(&offsets.points, |corner| {
                simplices.map(|own| self.filled_corner(boundary, own.min(count - 1), corner))
            });
            sums[0] = sums[0] + normals.moment().times_exactly(counts);
            sums[1] = sums[1] + normals.length(&offsets.weights).times_exactly(counts);
            errors += normals.error;
        }
        let total = |[a, b, c, d]: [DoubleDouble; 4]| (a + b) + (c + d);
        Ok(([total(sums[0].lanes()), total(sums[1].lanes())], (errors[0] + errors[1]) + (errors[2] + errors[3])))
    }

    /// The same two sums in the true scale, with each term to 120 bits.
    fn sum_exactly(&self, boundary: &Boundary) -> Result<[Dyadic; 2]> {
        let (count, columns) = (self.simplex_count(boundary), self.columns);
        let apex = self.exact_vertex(0)?;
        let (mut moments, mut lengths) = (Dyadic::from(0.0), Dyadic::from(0.0));
        for simplex in 0..count {
            slow_step(simplex, count)?;
            let corners = collect((0..columns).map(|corner| self.filled_corner(boundary, simplex, corner)))?;
            let vectors = self.exact_vertices(corners)?;
            // A pyramid over a simplex beside its apex is flat, and has more than one plane.
            if let [plane] = &null_space(&vectors, columns + 1)?[..] {
                let denominators = vectors[columns..].iter().step_by(columns + 1);
                let denominator = denominators.fold(Dyadic::from(1.0), |product, own| &product * own);
                moments =
                    moments + Dyadic::dot(plane, &apex).magnitude().fine_quotient(&(&denominator * &apex[columns]));
                lengths = lengths + Dyadic::dot(&plane[..columns], plane).fine_root().fine_quotient(&denominator);
            }
        }
        Ok([moments, lengths])
    }
}

/// Whether a measure that was rounded from a sum with this relative error keeps both promises.
fn is_accurate(measure: f64, error: f64) -> bool {
    const EXACT_WHOLE_NUMBERS: f64 = (1u64 << 53) as f64;
    let reach = (error + f64::EPSILON) * measure;
    let may_be_whole = measure - reach < EXACT_WHOLE_NUMBERS && (measure - measure.round()).abs() <= reach;
    error <= if may_be_whole { NEGLIGIBLE } else { TOLERATED }
}
