//! The faces of a *plain* cell: one that touches no wall, and each of whose neighbours surely has a face. Most are
//! plain, and need neither corners nor rings.
//!
//! A face's area is the sum of the bases of the [orthoschemes](super::orthoschemes) along its edge. The sums are in
//! fixed point, so the order of the tetrahedra does not matter. A face surely exists if its sum is above the error of
//! all the cell's terms together.

use super::cell::{Beyond, Cell, CellBuffers, Side, USUAL_SIDES, from_least};
use super::orthoschemes::{Orthoschemes, ROUNDER, whole};
use crate::diagram::lanes::{LANES, column};
use crate::error::Result;
use crate::util::dispatch::{dispatch, level, unrolled};
use crate::util::memory::Grow;
use crate::util::vector::{max, normalizer, two_to};
use fearless_simd::{f64x4, prelude::*};

/// The fixed point has this many bits below the length of the cell's longest edge.
const BITS: i32 = 46;
/// No term is above 2^50, so the sum of this many fits.
const MOST_TETRAHEDRA: usize = 1 << 12;

impl Cell<'_> {
    /// Visits what lies beyond each face of a site's cell, with its area to 2^-30 of the cell's surface. The order is
    /// that of [`faces`](Self::faces). If the cell is not surely plain, it visits none and returns false, and is then
    /// ready to be [completed](Self::complete).
    #[inline]
    pub fn visit_plain(&mut self, site: u32, mut visit: impl FnMut(Beyond, f64) -> Result<()>) -> Result<bool> {
        self.begin(site)?;
        let longest = self.buffers.sides.iter().fold(0.0, |longest, side| max(side.size, longest));
        let per_unit = normalizer(longest) * two_to(BITS);
        let Some(error) = self.sum_bases(per_unit)? else { return Ok(false) };
        let faces = self.buffers.sides.iter().zip(&self.buffers.sums);
        let surface: f64 = faces.clone().map(|(side, &sum)| side.size * sum as f64).sum();
        // A size errs by r of itself, so the half of the tolerance that is left covers that.
        let is_sure =
            faces.clone().fold(true, |is_sure, (side, &sum)| is_sure & (sum > error) & (side.error < two_to(-32)));
        if !(is_sure && longest * (error as f64) < two_to(-31) * surface) {
            return Ok(false);
        }
        let unit = 0.5 / per_unit;
        faces
            .into_iter()
            .try_for_each(|(side, &sum)| visit(side.beyond, side.size * (sum as f64 * unit)))
            .map(|()| true)
    }

    /// Sums `s D` for each side. Returns a bound on the error of each sum, unless a tetrahedron is in doubt.
    #[inline(never)]
    fn sum_bases(&mut self, per_unit: f64) -> Result<Option<i64>> {
        let (sites, mesh) = (&self.diagram.sites, &self.diagram.mesh);
        let CellBuffers { sides, star, neighbors, sums, .. } = &mut *self.buffers;
        if star.len() > MOST_TETRAHEDRA {
            return Ok(None);
        }
        sums.reserve_total(USUAL_SIDES)?;
        sums.refill(sides.len(), 0)?;
        let (sides, sums, neighbors) = (&sides[..], &mut sums[..], neighbors.labeler());
        let weight = |side: &Side| match side.beyond {
            Beyond::Site(image) => sites.weights[image.site as usize],
            Beyond::Wall(_) => unreachable!("the cell has not been clipped"),
        };
        let mut error = 0;
        Ok(dispatch!(level(), simd => 'all: {
            let zero = f64x4::splat(simd, 0.0);
            let origin = [zero + self.point[0], zero + self.point[1], zero + self.point[2]];
            for few in star.chunks(LANES) {
                // Spare lanes repeat the last tetrahedron, and are not added.
                let mut threes = [[0; 3]; LANES];
                for (lane, three) in threes.iter_mut().enumerate() {
                    let [_, a, b, c] = mesh.corners_from(few[lane.min(few.len() - 1)]);
                    *three = from_least([neighbors.known(a), neighbors.known(b), neighbors.known(c)]);
                }
                let mut corners = [[zero; 3]; 4];
                let mut weights = sites.weights.get(self.site as usize).and(Some([zero; 4]));
                if let Some(weights) = &mut weights {
                    weights[0] += sites.weights[self.site as usize];
                }
                unrolled!(for at in [0, 1, 2] {
                    let [a, b, c, d] = column(&threes, at);
                    let [a, b, c, d] =
                        [&sides[a as usize], &sides[b as usize], &sides[c as usize], &sides[d as usize]];
                    for (axis, part) in corners[at + 1].iter_mut().enumerate() {
                        *part = f64x4::load_array(simd, [a.normal[axis], b.normal[axis], c.normal[axis], d.normal[axis]]);
                    }
                    if let Some(weights) = &mut weights {
                        weights[at + 1] = f64x4::load_array(simd, [a, b, c, d].map(weight));
                    }
                });
                let parts = Orthoschemes::new(corners, weights, sites.fine_error, origin, &self.interior);

                // The first two edges of each of the three facets at corner 0 start there.
                let mut bases = [zero; 4];
                let mut widest = zero;
                unrolled!(for far in [1, 2, 3] {
                    let [first, second, _] = parts.widths(far);
                    unrolled!(for ([_, end], width) in [first, second] {
                        bases[end] += width * parts.depths[far];
                        widest = widest.max(width.abs());
                    });
                });
                // The last term covers the roundings here.
                let doubt = widest * parts.doubt_of_depth + parts.doubt_of_width * parts.deepest;
                let doubt = doubt * (2.0 * per_unit) + 4.0;
                let is_small = (widest * parts.deepest * (2.0 * per_unit) + doubt).simd_lt(two_to(50));
                if !(parts.is_sure & is_small).all_true() {
                    break 'all None;
                }
                let doubts: [f64; LANES] = (doubt + ROUNDER).into();
                let terms: [[f64; LANES]; 3] = [
                    (bases[1] * per_unit + ROUNDER).into(),
                    (bases[2] * per_unit + ROUNDER).into(),
                    (bases[3] * per_unit + ROUNDER).into(),
                ];
                for (lane, three) in threes.iter().enumerate().take(few.len()) {
                    error += whole(doubts[lane]);
                    (0..3).for_each(|at| sums[three[at] as usize] += whole(terms[at][lane]));
                }
            }
            Some(error)
        }))
    }
}
