//! The rounded planes of the facets. Those of a solid hull come from double-doubles wherever these are accurate enough.

use super::offsets::Offsets;
use super::{Boundary, PolytopeND, Source};
use crate::error::Result;
use crate::exact::{CompensatedSum, Dyadic, Normals};
use crate::progress::slow_step;
use crate::table::MAX_DIMENSION;
use crate::util::dispatch::{dispatch, level};
use crate::util::float_mode::in_standard_mode;
use crate::util::memory::{Grow, collect, filled};
use crate::util::once::get_or_build;
use crate::util::vector::max;
use fearless_simd::prelude::*;

impl PolytopeND {
    /// The plane of each facet: the unit normal that points outward, and then the offset. So `normal · x + offset` is
    /// the signed distance from it. The normals of a flat body lie within its flat.
    ///
    /// Each part of a normal is accurate to 1e-15. Barring overflow and underflow, an offset is accurate to 1e-14 of
    /// the largest coordinate.
    ///
    /// # Errors
    /// Only the [common errors](Self#errors).
    pub fn planes(&self) -> Result<&[f64]> {
        self.merged.as_ref().map_or_else(|| in_standard_mode(|| self.exact_facet_planes()), |merged| Ok(&merged.planes))
    }

    /// The same whether or not facets have been merged.
    pub(super) fn exact_facet_planes(&self) -> Result<&[f64]> {
        let build = || self.planes_of(&collect(0..self.exact_facet_count()? as u32)?);
        get_or_build(&self.tables.exact_planes, build).map(Vec::as_slice)
    }

    pub(super) fn exact_facet_count(&self) -> Result<usize> {
        match &self.source {
            Source::Points { .. } => Ok(self.first_simplices()?.len()),
            Source::Halfspaces(halfspaces) => Ok(halfspaces.incidence.vertices.count()),
        }
    }

    /// Of each exact facet.
    pub(super) fn first_simplices(&self) -> Result<&[u32]> {
        let boundary = self.boundary()?;
        let build = || first_of_each(self.simplex_count(boundary), |simplex| boundary.facet_of(simplex));
        get_or_build(&self.tables.first_simplices, build).map(Vec::as_slice)
    }

    /// The planes of some exact facets, end to end.
    pub(super) fn planes_of(&self, facets: &[u32]) -> Result<Vec<f64>> {
        let len = self.columns + 1;
        let mut planes = filled(facets.len() * len, f64::NAN)?;
        if matches!(self.source, Source::Points { .. }) && self.is_solid() && self.columns > 1 {
            let firsts = self.first_simplices()?;
            let simplices = collect(facets.iter().map(|&facet| firsts[facet as usize]))?;
            let (boundary, offsets) = (self.boundary()?, self.offsets()?);
            dispatch!(level(), simd => self.estimate_planes(simd, boundary, offsets, &simplices, &mut planes))?;
        }
        for (at, (&facet, plane)) in facets.iter().zip(planes.chunks_exact_mut(len)).enumerate() {
            slow_step(at, facets.len())?;
            if plane[0].is_nan() {
                write_unit_plane(&self.exact_plane(facet)?, plane);
            }
        }
        Ok(planes)
    }

    /// Leaves out the planes that would not be accurate.
    #[inline(always)]
    fn estimate_planes<S: Simd>(
        &self,
        simd: S,
        boundary: &Boundary,
        offsets: &Offsets,
        simplices: &[u32],
        planes: &mut [f64],
    ) -> Result<()> {
        let columns = self.columns;
        let mut normals = Normals::new(simd, columns);
        for (batch, (four, planes)) in simplices.chunks(4).zip(planes.chunks_mut(4 * (columns + 1))).enumerate() {
            slow_step(batch, simplices.len() / 4)?;
            let corners = [0, 1, 2, 3].map(|lane: usize| self.corners(boundary, four[lane.min(four.len() - 1)]));
            normals.set(&offsets.points, corners);
            let mut parts = [[0.0; 4]; MAX_DIMENSION];
            for (axis, &weight) in offsets.weights.iter().enumerate() {
                (normals.part(axis) * weight).store_slice(&mut parts[axis]);
            }
            for (lane, plane) in planes.chunks_exact_mut(columns + 1).enumerate() {
                let largest = parts.iter().map(|part| part[lane].abs()).fold(0.0, max);
                if normals.error[lane] < 0.25 * f64::EPSILON * largest {
                    plane.iter_mut().zip(&parts).for_each(|(own, part)| *own = part[lane]);
                    complete(plane, self.vertex(corners[lane][0]));
                }
            }
        }
        Ok(())
    }
}

/// The first simplex of each facet, if facets are numbered as they first appear.
pub(super) fn first_of_each(simplices: usize, facet_of: impl Fn(usize) -> u32) -> Result<Vec<u32>> {
    let mut firsts = Vec::new();
    for simplex in 0..simplices {
        if facet_of(simplex) as usize == firsts.len() {
            firsts.try_push(simplex as u32)?;
        }
    }
    Ok(firsts)
}

/// Its error does not grow with the number of terms.
fn accurate_dot(a: &[f64], b: &[f64]) -> f64 {
    let mut sum = CompensatedSum::default();
    a.iter().zip(b).for_each(|(a, b)| sum.add(a * b));
    sum.total()
}

/// Scales the normal to length 1, and sets the offset from a point of the plane.
#[inline(never)]
fn complete(plane: &mut [f64], point: &[f64]) {
    let (normal, offset) = plane.split_at_mut(point.len());
    let length = accurate_dot(normal, normal).sqrt();
    // Adding zero turns -0 into 0.
    normal.iter_mut().for_each(|part| *part = *part / length + 0.0);
    offset[0] = 0.0 - accurate_dot(normal, point);
}

/// Rounds an exact plane, to the same doubles for any positive multiple of it.
pub(super) fn write_unit_plane(exact: &[Dyadic], plane: &mut [f64]) {
    let columns = exact.len() - 1;
    let largest = Dyadic::largest_magnitude(&exact[..columns]);
    plane.iter_mut().zip(exact).for_each(|(own, part)| *own = part.nearest_quotient(&largest));
    let length = accurate_dot(&plane[..columns], plane).sqrt();
    plane.iter_mut().for_each(|part| *part = *part / length + 0.0);
}
