//! The volumes and centroids of most 3D cells, from one pass over the tetrahedra, four at a time.
//!
//! 1. Sort a tetrahedron's corners by row, so that its rounding depends only on the frame.
//! 2. Divide it into [orthoschemes](super::orthoschemes).
//! 3. Add each corner's six to its site's [`Tally`], beside a bound on their error. The sums are in fixed point, so
//!    their order does not matter.
//! 4. A cell is settled if all its centres are surely inside the walls, and its error is small enough.
//!
//! # The bound
//!
//! In the terms of the orthoschemes, let P be the sum of the computed |H s| at a corner, and T bound |D|. That corner's
//! six are together at most `τΛ⁴ R / m`. They err by at most `E = P (error of D) / 6 + T (error of H s)`, and their
//! moment by at most `4 R E`: each centroid is within R of the corner, and errs by at most m times the error of D.

use super::orthoschemes::{Orthoschemes, ROUNDER, whole};
use super::torus::{Torus, combine};
use super::{Diagram, Space};
use crate::diagram::lanes::{LANES, column, gather, gather_points};
use crate::exact::insphere::{dot, minus, norm1, plus, times};
use crate::mesh::NONE;
use crate::points::Point;
use crate::util::dispatch::{dispatch, level, unrolled};
use crate::util::vector::{exponent, largest_magnitude, two_to};
use fearless_simd::{f64x4, prelude::*};
use std::array::from_fn;
use std::ops::Range;

/// The tetrahedra that are sorted and picked at a time.
const BATCH: usize = 64;
/// A coarse unit is this many fine ones. No sum of 2^32 rests then overflows.
const FINE_UNITS: f64 = (1u64 << 32) as f64;

/// An exact sum in fixed point, with a bound on the error of its terms.
#[derive(Clone, Copy, Default)]
struct Sum {
    /// It may wrap on the way.
    coarse: i64,
    fine: i64,
    /// A whole number of fine units. It is exact up to 2^53, and no cell with more than that is settled.
    error: f64,
}

/// The sums for one site: its volume, and if `K` is 4, its moments about the site.
#[derive(Clone, Copy)]
pub(crate) struct Tally<const K: usize>([Sum; K]);

impl<const K: usize> Tally<K> {
    pub const ZERO: Self = Self([Sum { coarse: 0, fine: 0, error: 0.0 }; K]);

    #[inline(always)]
    pub fn add(&mut self, other: &Self) {
        for (sum, term) in self.0.iter_mut().zip(&other.0) {
            sum.coarse = sum.coarse.wrapping_add(term.coarse);
            sum.fine = sum.fine.wrapping_add(term.fine);
            sum.error += term.error;
        }
    }

    fn spoil(&mut self) {
        self.0[0].error = f64::INFINITY;
    }
}

/// What all tetrahedra of one diagram are surveyed with.
pub(crate) struct Survey<'a> {
    diagram: &'a Diagram,
    torus: Option<Torus>,
    interior: [Point<3>; 2],
    /// The coarse units of volumes and of moments. A term of more than 2^50 spoils its tally, and a cell whose
    /// terms pass has no larger sum.
    units: [f64; 2],
    per_unit: [f64; 2],
}

impl Diagram {
    pub fn survey(&self) -> Survey<'_> {
        let frame = &self.sites.frame;
        let [low, high] = frame.domain.bounds::<3>();
        let reach = frame.lattice.map_or([0.0; 3], |lattice| lattice.reach);
        // No cell is longer on any axis. Along a periodic one, its fractions are within half the full depth of its
        // site's.
        let sides: Point<3> = from_fn(|axis| if reach[axis] > 0.0 { reach[axis] } else { high[axis] - low[axis] });
        let above = |value: f64| two_to(exponent(value) + 1);
        let unit = above(sides.iter().product()) * two_to(-50);
        let is_moderate = sides.iter().all(|side| (two_to(-100)..two_to(100)).contains(side));
        // A NaN fails every test, so that no cell is settled.
        let units = if is_moderate { [unit, unit * above(largest_magnitude(sides))] } else { [f64::NAN; 2] };
        Survey {
            diagram: self,
            torus: Space::of_sites(&self.sites).torus,
            interior: frame.domain.interior(),
            units,
            per_unit: units.map(f64::recip),
        }
    }
}

impl Survey<'_> {
    /// Steps 1 to 3 for some tetrahedra. There is a tally for each site.
    pub fn run<const K: usize>(&self, simplices: Range<usize>, tallies: &mut [Tally<K>]) {
        let Diagram { sites, mesh, .. } = self.diagram;
        let has_band = sites.frame.has_band();
        let rows = &sites.rows[..];
        let key = |site: u32| u64::from(rows[site as usize]) << 32 | u64::from(site);
        let mut batch = [[0; 4]; BATCH + LANES];
        for tetrahedra in mesh.corners.as_chunks::<4>().0[simplices].chunks(BATCH) {
            let mut count = 0;
            for corners in tetrahedra {
                let keys = sorted([key(corners[0]), key(corners[1]), key(corners[2]), key(corners[3])]);
                let [a, b, c, d] = keys.map(|key| (key >> 32) as u32);
                // It has a sentinel, or two images of one point, which rows alone cannot put in order.
                if (d == NONE) | (a == b) | (b == c) | (c == d) {
                    corners.iter().for_each(|&site| tallies[site as usize].spoil());
                    continue;
                }
                batch[count] = keys.map(|key| key as u32);
                count += usize::from(!has_band || corners.iter().any(|&site| sites.is_primary(site)));
            }
            // Spare lanes repeat the first tetrahedron, and are not added.
            let first = batch[0];
            batch[count..count + LANES].fill(first);
            let groups = batch[..count.next_multiple_of(LANES)].as_chunks().0;
            dispatch!(level(), simd => for (group, four) in groups.iter().enumerate() {
                self.survey_four(simd, four, LANES.min(count - LANES * group), tallies);
            });
        }
    }

    /// Writes the centre of each tetrahedron relative to its first corner, with a bound on its error. It is `None`
    /// unless it is surely inside the walls. Their number must be a multiple of four.
    pub(super) fn find_centers(&self, tetrahedra: &[[u32; 4]], centers: &mut [Option<(Point<3>, f64)>]) {
        let groups = tetrahedra.as_chunks().0.iter().zip(centers.chunks_mut(LANES));
        dispatch!(level(), simd => for (four, centers) in groups {
            let Orthoschemes { center: [x, y, z], doubt, is_sure, .. } = self.divide(simd, four);
            let is_sure = is_sure.to_bitmask();
            for (lane, center) in centers.iter_mut().enumerate() {
                *center = (is_sure >> lane & 1 == 1).then_some(([x[lane], y[lane], z[lane]], doubt[lane]));
            }
        });
    }

    /// Step 4: a cell's volume, if it is accurate to 2^-30 of itself.
    #[inline]
    pub fn volume<const K: usize>(&self, tally: &Tally<K>) -> Option<f64> {
        let (volume, error) = self.total(tally, 0);
        (error < two_to(-30) * volume).then_some(volume)
    }

    /// Step 4: a cell's centroid relative to its site, if it is accurate to 1e-9 of the cell's diameter.
    #[inline]
    pub fn centroid(&self, tally: &Tally<4>) -> Option<Point<3>> {
        let volume = self.volume(tally)?;
        let centroid = from_fn(|axis| self.total(tally, axis + 1).0 / volume);
        let error = (self.total(tally, 1).1 + norm1(centroid) * self.total(tally, 0).1) / volume;
        // The diameter is more than 1.24 times the cube root of the volume.
        (error * error * error < 1e-27 * volume).then_some(centroid)
    }

    /// One of the sums, and a bound on its error.
    #[inline(always)]
    fn total<const K: usize>(&self, tally: &Tally<K>, at: usize) -> (f64, f64) {
        let Sum { coarse, fine, error } = tally.0[at];
        let unit = self.units[at.min(1)];
        ((coarse as f64 + fine as f64 / FINE_UNITS) * unit, error / FINE_UNITS * unit)
    }

    /// Step 2.
    #[inline(always)]
    fn divide<S: Simd>(&self, simd: S, four: &[[u32; 4]; LANES]) -> Orthoschemes<S> {
        let sites = &self.diagram.sites;
        let origin = gather_points(simd, &sites.positions, column(four, 0));
        let mut offsets = [[f64x4::splat(simd, 0.0); 3]; 4];
        unrolled!(for at in [1, 2, 3] {
            let offset = &mut offsets[at];
            *offset = minus(gather_points(simd, &sites.positions, column(four, at)), origin);
            let mut finer = [f64x4::splat(simd, 0.0); 3];
            if let Some(torus) = &self.torus
                && dot(*offset, *offset).simd_ge(torus.near).any_true()
            {
                let periods = torus.periods(*offset);
                *offset = minus(*offset, combine(periods, &torus.steps));
                finer = minus(finer, combine(periods, &torus.residual_steps));
            }
            if sites.has_residuals {
                let own = gather_points(simd, &sites.residuals, column(four, 0));
                finer = plus(finer, minus(gather_points(simd, &sites.residuals, column(four, at)), own));
                *offset = plus(*offset, times(finer, f64x4::splat(simd, sites.residual_unit())));
            }
        });
        let mut weights = None;
        if !sites.weights.is_empty() {
            let mut all = [f64x4::splat(simd, 0.0); 4];
            unrolled!(for at in [0, 1, 2, 3] {
                all[at] = gather(simd, &sites.weights, column(four, at));
            });
            weights = Some(all);
        }
        // A position is the point itself across any wall.
        Orthoschemes::new(offsets, weights, sites.fine_error, origin, &self.interior)
    }

    #[inline(always)]
    fn survey_four<S: Simd, const K: usize>(
        &self,
        simd: S,
        four: &[[u32; 4]; LANES],
        count: usize,
        tallies: &mut [Tally<K>],
    ) {
        let (zero, one) = (f64x4::splat(simd, 0.0), f64x4::splat(simd, 1.0));
        let parts = self.divide(simd, four);
        let Orthoschemes { corners, center, reach, padded, doubt_of_depth, .. } = parts;

        // The volumes and moments are 6 and 24 times too large, and have the sign of the determinant.
        let mut sums = [[zero; K]; 4];
        let mut magnitudes = [zero; 4];
        unrolled!(for far in [0, 1, 2, 3] {
            // The centre and its foot on the facet, added.
            let both = minus(plus(center, center), times(parts.normals[far], parts.depths[far]));
            let widths = parts.widths(far);
            unrolled!(for ([i, j], width) in [widths[0], widths[1], widths[2]] {
                unrolled!(for (own, other) in [(i, j), (j, i)] {
                    let base = parts.heights[own][other] * width;
                    let volume = base * parts.depths[far];
                    magnitudes[own] += base.abs();
                    sums[own][0] += volume;
                    // The three far corners of the orthoscheme, from the near one.
                    let foot = times(minus(corners[other], corners[own]), parts.shares[own][other]);
                    let far_corners = minus(plus(foot, both), plus(corners[own], corners[own]));
                    for (moment, part) in sums[own][1..].iter_mut().zip(far_corners) {
                        *moment += volume * part;
                    }
                });
            });
        });

        // Step 3. An error gets three fine units more for the roundings here, and is infinite unless all is sure.
        let most = parts.spread * padded * reach * parts.per_area;
        let is_sure = parts.is_sure
            & most.simd_lt(self.units[0] * two_to(50))
            & (most * reach).simd_lt(self.units[1] * two_to(50));
        let shared_error = parts.doubt_of_width * padded * parts.deepest;
        let sign = parts.determinant.simd_lt(0.0).select(-one, one);
        let rounder = is_sure.select(f64x4::splat(simd, ROUNDER), f64x4::splat(simd, f64::INFINITY));
        for corner in 0..4 {
            let error = magnitudes[corner] * doubt_of_depth * (1.0 / 6.0) + shared_error;
            let mut terms = [[[0.0; LANES]; 3]; K];
            for (at, term) in terms.iter_mut().enumerate() {
                let (per_unit, excess) = (self.per_unit[at.min(1)], if at == 0 { 1.0 / 6.0 } else { 1.0 / 24.0 });
                let units = sums[corner][at] * (sign * (per_unit * excess));
                let coarse = units + ROUNDER;
                let fine = (units - (coarse - ROUNDER)) * FINE_UNITS + ROUNDER;
                let error = if at == 0 { error } else { error * reach * 4.0 } * (per_unit * FINE_UNITS) + 3.0;
                *term = [coarse.into(), fine.into(), ((error + rounder) - ROUNDER).into()];
            }
            for (lane, sites) in four.iter().enumerate().take(count) {
                let sum = |at: usize| Sum {
                    coarse: whole(terms[at][0][lane]),
                    fine: whole(terms[at][1][lane]),
                    error: terms[at][2][lane],
                };
                tallies[sites[corner] as usize].add(&Tally(from_fn(sum)));
            }
        }
    }
}

/// By a sorting network, which has no branch.
#[inline(always)]
fn sorted([a, b, c, d]: [u64; 4]) -> [u64; 4] {
    let [a, b, c, d] = [a.min(b), a.max(b), c.min(d), c.max(d)];
    let [a, c, b, d] = [a.min(c), a.max(c), b.min(d), b.max(d)];
    [a, b.min(c), b.max(c), d]
}
