//! A survey of four cells at a time, which settles the ordinary ones without a branch on any of their corners.
//!
//! 1. Go around the four stars in step, and compute each corner with [the same bounds](super::cell) as for a single
//!    cell. A star that has closed goes around again, which changes no least or greatest value.
//! 2. A cell whose corners are all surely inside the walls needs no clipping. If they are surely distinct as well, each
//!    of its neighbours has a face.
//! 3. Sum the triangles from the site to each side, for the area and the centroid.
//!
//! A star starts wherever its spoke happens to be, yet the sums must depend only on the frame. So each term is first
//! rounded to a grid that is coarse enough for the sum to be exact, and then their order does not matter.
//!
//! # The error bounds
//!
//! Let C bound the corners' coordinates, and E their errors. Moving the corners changes the doubled area by at most
//! `16 CE + 40 E²`. Each of twelve terms is rounded by at most 134u C², which is less than 2^-42 C² in all. Call the
//! sum of those e. The centroid then errs by at most 4eC over the doubled area A, and the diameter is at least 0.79 √A.
//! So if `eC < 2^-33 A √A`, the area and the centroid are both within their promised 1e-9.

use super::Diagram;
use super::cell::{Halfplane, doubt_of, relative_error};
use crate::diagram::lanes::{LANES, gather, gather_points};
use crate::points::Point;
use crate::util::dispatch::{dispatch, level};
use crate::util::vector::two_to;
use fearless_simd::{f64x4, prelude::*};
use std::hint::select_unpredictable;

/// A cell with more sides is not surveyed. Among random points, that is one in 30,000.
pub(crate) const MOST_SIDES: usize = 12;

/// What the survey has found for one cell.
#[derive(Clone, Copy, Default)]
pub(crate) struct Survey {
    /// The number of the site's neighbours if each surely has a face and no wall has one, and otherwise 0.
    pub faces: u8,
    /// Whether the next two are accurate.
    pub is_measured: bool,
    pub area: f64,
    /// Relative to the site.
    pub centroid: Point<2>,
}

impl Diagram {
    /// Surveys sites that [have cells](Self::has_cell).
    pub fn survey(&self, sites: &[[u32; LANES]], surveys: &mut [[Survey; LANES]]) {
        let interior = self.sites.frame.domain.interior();
        let residual_unit = self.sites.residual_unit();
        dispatch!(level(), simd => for (&four, surveys) in sites.iter().zip(surveys) {
            *surveys = self.survey_four(simd, four, interior, residual_unit);
        });
    }

    #[inline(always)]
    fn survey_four<S: Simd>(&self, simd: S, own: [u32; LANES], interior: [Point<2>; 2], unit: f64) -> [Survey; LANES] {
        let Self { sites, mesh, spokes } = self;
        let all = |value: f64| f64x4::splat(simd, value);
        let position = gather_points(simd, &sites.positions, own);
        let residual =
            if sites.residuals.is_empty() { [all(0.0); 2] } else { gather_points(simd, &sites.residuals, own) };
        let weight = if sites.weights.is_empty() { all(0.0) } else { gather(simd, &sites.weights, own) };

        // Step 1. Side k + 1 gives corner k, and the first corner is needed again at the end.
        let mut first = [0; LANES];
        for lane in 0..LANES {
            first[lane] = spokes[own[lane] as usize];
        }
        let mut edges = first;
        // Until a star closes, its degree is too large to count.
        let mut degrees = [MOST_SIDES + 1; LANES];
        let mut corners = [[all(0.0); 2]; MOST_SIDES + 1];
        let mut before = Halfplane::bisector([all(0.0); 2], all(0.0));
        let mut least_size = all(f64::INFINITY);
        let mut sensitivity = all(0.0);
        let mut condition = all(0.0);
        let mut low = [all(f64::INFINITY); 2];
        let mut high = [all(f64::NEG_INFINITY); 2];
        let mut longest = MOST_SIDES;
        let mut step = 0;
        while step <= longest + 1 {
            let mut others = [0; LANES];
            for lane in 0..LANES {
                others[lane] = mesh.apex(edges[lane]);
                edges[lane] = mesh.next_in_star(edges[lane]);
                let closing = select_unpredictable(edges[lane] == first[lane], step + 1, usize::MAX);
                degrees[lane] = degrees[lane].min(closing);
            }
            longest = degrees[0].max(degrees[1]).max(degrees[2].max(degrees[3])).min(MOST_SIDES);
            let other = gather_points(simd, &sites.positions, others);
            let mut normal = [other[0] - position[0], other[1] - position[1]];
            if !sites.residuals.is_empty() {
                let other = gather_points(simd, &sites.residuals, others);
                normal = [normal[0] + (other[0] - residual[0]) * unit, normal[1] + (other[1] - residual[1]) * unit];
            }
            let excess = if sites.weights.is_empty() { weight } else { gather(simd, &sites.weights, others) - weight };
            let side = Halfplane::bisector(normal, excess);
            if step > 0 {
                let crossing = before.crossing(&side);
                corners[step - 1] = crossing.point;
                least_size = least_size.min(side.size);
                sensitivity = sensitivity.max(crossing.sensitivity);
                condition = condition.max(crossing.condition);
                for axis in 0..2 {
                    low[axis] = low[axis].min(crossing.point[axis]);
                    high[axis] = high[axis].max(crossing.point[axis]);
                }
            }
            before = side;
            step += 1;
        }
        let doubt = doubt_of(relative_error(least_size, sites.fine_error), sensitivity, condition);
        let reach = high[0].max(-low[0]).max(high[1].max(-low[1]));

        // Step 3. A term is at most 2C², so a sum of twelve is far below the number whose last place sets the grid.
        let counts = f64x4::load_array(
            simd,
            [degrees[0] as i32, degrees[1] as i32, degrees[2] as i32, degrees[3] as i32].map(f64::from),
        );
        let area_grid = reach * reach * 128.0;
        let moment_grid = area_grid * (reach + reach);
        let mut doubled_area = all(0.0);
        let mut moment = [all(0.0); 2];
        let mut shortest = all(f64::INFINITY);
        let mut summed = all(0.0);
        for pair in corners[..=longest].windows(2) {
            let [from, to] = [pair[0], pair[1]];
            let doubled = summed.simd_lt(counts).select(from[0] * to[1] - from[1] * to[0], all(0.0));
            summed += 1.0;
            doubled_area += (doubled + area_grid) - area_grid;
            for axis in 0..2 {
                moment[axis] += (doubled * (from[axis] + to[axis]) + moment_grid) - moment_grid;
            }
            shortest = shortest.min((to[0] - from[0]).abs().max((to[1] - from[1]).abs()));
        }

        // Step 2. The least and greatest values may pass over a NaN, but the area cannot. A NaN sensitivity at a finite
        // corner takes two sizes above 2^511, and then the next corner fails. The limit on C keeps the moments
        // from overflowing. Walls are measured from the position, which is the point itself across any wall.
        let mut is_inside = counts.simd_le(MOST_SIDES as f64) & doubled_area.simd_gt(0.0) & reach.simd_lt(two_to(300));
        for axis in 0..2 {
            is_inside &= (low[axis] - doubt * 2.0).simd_gt(all(interior[0][axis]) - position[axis]);
            is_inside &= (high[axis] + doubt * 2.0).simd_lt(all(interior[1][axis]) - position[axis]);
        }
        let has_all_faces = (is_inside & shortest.simd_gt(doubt * 3.0)).to_bitmask();
        let error = doubt * (reach * 16.0 + doubt * 40.0) + reach * reach * two_to(-42);
        let is_measured =
            (is_inside & (error * reach).simd_lt(doubled_area * doubled_area.sqrt() * two_to(-33))).to_bitmask();

        let per_area = all(1.0) / (doubled_area * 3.0);
        let [areas, xs, ys]: [[f64; LANES]; 3] =
            [(doubled_area * 0.5).into(), (moment[0] * per_area).into(), (moment[1] * per_area).into()];
        let mut surveys = [Survey::default(); LANES];
        for (lane, survey) in surveys.iter_mut().enumerate() {
            *survey = Survey {
                faces: degrees[lane] as u8 * (has_all_faces >> lane & 1) as u8,
                is_measured: is_measured >> lane & 1 == 1,
                area: areas[lane],
                centroid: [xs[lane], ys[lane]],
            };
        }
        surveys
    }

    /// The half-edges from a site to its neighbours, in the order of its cell's faces, given that all of them have
    /// faces.
    #[inline]
    pub fn edges_in_order(&self, site: u32, faces: usize) -> impl Iterator<Item = u32> + use<> {
        // Twice around, so that any rotation is one stretch.
        let mut edges = [0; 2 * MOST_SIDES];
        let mut least = (u64::MAX, 0);
        let mut edge = self.spokes[site as usize];
        for at in 0..faces {
            edges[at] = edge;
            edges[at + faces] = edge;
            let rank = self.sites.rank(self.mesh.target(edge));
            least = select_unpredictable(rank < least.0, (rank, at), least);
            edge = self.mesh.next_in_star(edge);
        }
        (least.1..least.1 + faces).map(move |at| edges[at])
    }
}
