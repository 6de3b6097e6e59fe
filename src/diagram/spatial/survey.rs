//! The volumes and centroids of most 3D cells, from one pass over the tetrahedra, four at a time.
//!
//! 1. Sort a tetrahedron's corners by row, and compute its centre c.
//! 2. Divide it into 24 signed *orthoschemes*. Each runs from a corner to the foot of c on an edge there, on to the foot
//!    of c on a facet at that edge, and on to c. Those at one site, from all its tetrahedra, add up to its cell.
//! 3. Add each corner's six to its site's [`Tally`], beside a bound on their error. The sums are in fixed point, so their
//!    order does not matter, and they depend only on the frame.
//! 4. A cell is settled if all its centres are surely inside the walls, and its error is small enough.
//!
//! For an edge e from corner i, let `H = (|e|² - excess weight) / 2` and `t = H / |e|²`. For a facet with the further edge
//! g from i and the inward normal `n = e × g`, let `s = H_g - t e · g` and `D = n · c / |n|²`, with c measured from a
//! corner of that facet. The orthoscheme's volume is then `H s D / 6`.
//!
//! # The bound
//!
//! Let L be the longest edge, `Λ² = L² + ` the largest excess weight, m the least |n|, τ the largest |t|, and w six times
//! the volume. Each edge errs by at most rL, where `r = 8u + 8e / L` for the error e of a position. If `r L³ / |w|` is
//! small, so is `r L² / m`, since `|w| ≤ mL`. Then:
//!
//! | value | is at most | errs by at most |
//! |---|---|---|
//! | c | | `ε = r (14 Λ² L² + 5 |c| L³) / |w|` |
//! | c from any corner | `R = |c| + L` | `ε + rL` |
//! | D | `R / m` | `(ε + 13 r R L² / m) / m` |
//! | s | `S = 2τΛ²` | `6 S r L² / m` |
//! | H s | `τΛ⁴` | `Q = 12 τ Λ⁴ r L² / m` |
//!
//! Let P be the sum of the computed |H s| at a corner, and T the largest computed |D| plus its error. That corner's six
//! orthoschemes are together at most `τ Λ⁴ R / m`. They err by at most `E = P (error of D) / 6 + Q T`, and their moment
//! by at most `4 R E`.

use super::torus::{Torus, combine};
use super::{Diagram, Space};
use crate::diagram::lanes::{LANES, column, gather, gather_points};
use crate::exact::insphere::{cross, dot, minus, norm1, plus, times};
use crate::mesh::NONE;
use crate::points::Point;
use crate::util::dispatch::{dispatch, level};
use crate::util::vector::{exponent, largest_magnitude, two_to};
use fearless_simd::{f64x4, prelude::*};
use std::array::from_fn;
use std::ops::Range;

/// The tetrahedra that are sorted and picked at a time.
const BATCH: usize = 64;
/// Doubles of this size are 1 apart. Adding it to a value below 2^51 rounds that, and leaves it in the low bits.
const ROUNDER: f64 = (3u64 << 51) as f64;
/// A coarse unit is this many fine ones. No sum of 2^32 rests then overflows.
const FINE_UNITS: f64 = (1u64 << 32) as f64;
/// The edges of a tetrahedron, by their ends.
const EDGES: [[usize; 2]; 6] = [[0, 1], [0, 2], [0, 3], [1, 2], [1, 3], [2, 3]];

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
        // No cell is longer on any axis. Along a periodic one, its fractions are within half the full depth of its site's.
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
            dispatch!(level(), simd => for (group, four) in batch[..count.next_multiple_of(LANES)].as_chunks().0.iter().enumerate() {
                self.survey_four(simd, four, LANES.min(count - LANES * group), tallies);
            });
        }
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

    /// The offsets of the corners from the first, and that one's position.
    #[inline(always)]
    fn read<S: Simd>(&self, simd: S, four: &[[u32; 4]; LANES]) -> ([[f64x4<S>; 3]; 4], [f64x4<S>; 3]) {
        let sites = &self.diagram.sites;
        let origin = gather_points(simd, &sites.positions, column(four, 0));
        let mut offsets = [[f64x4::splat(simd, 0.0); 3]; 4];
        for (at, offset) in offsets.iter_mut().enumerate().skip(1) {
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
        }
        (offsets, origin)
    }

    #[inline(always)]
    fn survey_four<S: Simd, const K: usize>(
        &self,
        simd: S,
        four: &[[u32; 4]; LANES],
        count: usize,
        tallies: &mut [Tally<K>],
    ) {
        let sites = &self.diagram.sites;
        let (zero, one) = (f64x4::splat(simd, 0.0), f64x4::splat(simd, 1.0));
        let (corners, origin) = self.read(simd, four);

        // For the edge from i to j: the offset, H and t. Only those with i < j are offsets, and the others are zero.
        let mut edges = [[[zero; 3]; 4]; 4];
        let mut heights = [[zero; 4]; 4];
        let mut shares = [[one * 0.5; 4]; 4];
        let (mut longest, mut largest_excess, mut largest_share) = (zero, zero, one * 0.5);
        for [i, j] in EDGES {
            edges[i][j] = minus(corners[j], corners[i]);
            let squared = dot(edges[i][j], edges[i][j]);
            longest = longest.max(squared);
            heights[i][j] = squared * 0.5;
            heights[j][i] = squared * 0.5;
            if !sites.weights.is_empty() {
                let excess =
                    gather(simd, &sites.weights, column(four, j)) - gather(simd, &sites.weights, column(four, i));
                heights[i][j] -= excess * 0.5;
                heights[j][i] += excess * 0.5;
                shares[i][j] = heights[i][j] / squared;
                shares[j][i] = one - shares[i][j];
                largest_excess = largest_excess.max(excess.abs());
                largest_share = largest_share.max(shares[i][j].abs().max(shares[j][i].abs()));
            }
        }

        // Step 1. The normal of the facet opposite each corner points to it if the tetrahedron is positive.
        let [_, u, v, w] = corners;
        let normals = [cross(edges[1][3], edges[1][2]), cross(v, w), cross(w, u), cross(u, v)];
        let determinant = dot(u, normals[1]);
        let inverse = one / determinant;
        let first_two = plus(times(normals[1], heights[0][1]), times(normals[2], heights[0][2]));
        let center = times(plus(first_two, times(normals[3], heights[0][3])), inverse);

        // Step 2. The volumes and moments are 6 and 24 times too large, and have the sign of the determinant.
        let mut sums = [[zero; K]; 4];
        let mut magnitudes = [zero; 4];
        let (mut most_inverse_area, mut deepest) = (zero, zero);
        for (far, [a, b, c]) in [[1, 2, 3], [0, 2, 3], [0, 1, 3], [0, 1, 2]].into_iter().enumerate() {
            let inverse_area = one / dot(normals[far], normals[far]);
            most_inverse_area = most_inverse_area.max(inverse_area);
            let depth = dot(normals[far], minus(center, corners[a])) * inverse_area;
            deepest = deepest.max(depth.abs());
            // Twice the centre, less its height over the facet: the centre and its foot, added.
            let both = minus(plus(center, center), times(normals[far], depth));
            let (at_a, at_b) = (dot(edges[a][b], edges[a][c]), -dot(edges[a][b], edges[b][c]));
            // Each edge of the facet, with the third corner and `e · g` at the edge's first end. s is the same at both ends.
            for (i, j, k, angle) in [(a, b, c, at_a), (a, c, b, at_a), (b, c, a, at_b)] {
                let width = heights[i][k] - shares[i][j] * angle;
                for (own, other) in [(i, j), (j, i)] {
                    let base = heights[own][other] * width;
                    let volume = base * depth;
                    magnitudes[own] += base.abs();
                    sums[own][0] += volume;
                    for axis in 0..K - 1 {
                        // The three far corners of the orthoscheme, from the near one.
                        let foot = edges[i][j][axis] * if own == i { shares[i][j] } else { -shares[j][i] };
                        sums[own][axis + 1] += volume * (foot + both[axis] - corners[own][axis] * 2.0);
                    }
                }
            }
        }

        // The bound.
        let length = longest.sqrt();
        let padded = longest + largest_excess;
        let per_area = most_inverse_area.sqrt();
        let relative = f64x4::splat(simd, 8.0 * sites.fine_error) / length + 4.0 * f64::EPSILON;
        let condition = relative * longest * inverse.abs();
        let doubt = condition * (padded * 14.0 + norm1(center) * length * 5.0);
        let reach = norm1(center) + length;
        let scale = largest_share * padded * padded * per_area;
        let flatness = relative * longest * per_area;
        let doubt_of_depth = (doubt + flatness * reach * 13.0) * per_area;
        let shared_error = largest_share * padded * padded * flatness * 12.0 * (deepest + doubt_of_depth);
        let mut is_sure = (condition * length).simd_lt(1.0 / 1024.0) & length.simd_gt(two_to(-100));
        is_sure &= (scale * reach).simd_lt(self.units[0] * two_to(50));
        is_sure &= (scale * reach * reach).simd_lt(self.units[1] * two_to(50));
        for axis in 0..3 {
            // Walls are measured from the position, which is the point itself across any wall.
            is_sure &= (center[axis] - doubt * 2.0).simd_gt(f64x4::splat(simd, self.interior[0][axis]) - origin[axis]);
            is_sure &= (center[axis] + doubt * 2.0).simd_lt(f64x4::splat(simd, self.interior[1][axis]) - origin[axis]);
        }

        // Step 3. An error gets three fine units more for the roundings here, and is infinite unless all is sure.
        let sign = determinant.simd_lt(0.0).select(-one, one);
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

/// The whole number that [`ROUNDER`] was added to.
#[inline(always)]
fn whole(rounded: f64) -> i64 {
    rounded.to_bits().wrapping_sub(ROUNDER.to_bits()) as i64
}

/// By a sorting network, which has no branch.
#[inline(always)]
fn sorted([a, b, c, d]: [u64; 4]) -> [u64; 4] {
    let [a, b, c, d] = [a.min(b), a.max(b), c.min(d), c.max(d)];
    let [a, c, b, d] = [a.min(c), a.max(c), b.min(d), b.max(d)];
    [a, b.min(c), b.max(c), d]
}
