//! The canonical hull, in the plane or in space: how far a body reaches along each of a set of rays.
//!
//! In round coordinates the rays pass through a grid on each side of a square or cube. The shape's
//! corners lie on the rays, and each grid cell holds one plane that stays inside the cell's corners.

use super::affine::Affine;
use super::{Filter, Fit};
use crate::error::Result;
use crate::kernel::{self, Sieve};
use crate::options::Options;
use crate::points::{Point, Points};
use crate::shape::moments::Moments;
use crate::util::bitmap::Bitmap;
use crate::util::memory::Grow;
use crate::util::vector::{bounds, determinant, dot, max, min, nearest_slot, sub};
use fearless_simd::{f64x8, mask64x8, prelude::*};
use std::array::from_fn;

/// The share by which a sieve stays inside its shape, for the rounding in cell planes and lookups.
/// With the two limits below, that rounding is under 2^-30.
const MARGIN: f64 = 1.0 / (1 << 24) as f64;
const MOST_DIVISIONS: usize = 1024;
const MOST_ELONGATION: f64 = 256.0;

/// A convex body with an interior, as far as a radial filter needs to know it.
pub(crate) trait Convex<const D: usize> {
    /// `None` if it has no interior after all.
    fn moments(&self) -> Option<Moments<D>>;

    /// Whether the point is strictly inside.
    fn surrounds(&self, point: Point<D>) -> bool;

    /// The facet through which the ray from the surrounded `center` through `target` leaves, and whether
    /// `target` is in the body. `cursor` starts at 0 and carries the search from one ray to the next.
    fn exit(&self, center: Point<D>, target: Point<D>, cursor: &mut u32) -> ([Point<D>; D], bool);
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Radial<const D: usize> {
    pub affine: Affine<D>,
    /// Cells along each edge of a side.
    pub divisions: usize,
}

impl<const D: usize> Radial<D> {
    pub fn new(affine: Affine<D>, divisions: usize) -> Option<Self> {
        (1..=MOST_DIVISIONS).contains(&divisions).then_some(Self { affine, divisions })
    }

    pub fn around(body: &impl Convex<D>, divisions: usize) -> Option<Self> {
        let affine = Affine::rounding(body.moments()?)?;
        Self::new(affine, divisions.min(MOST_DIVISIONS)).filter(|_| body.surrounds(affine.center))
    }

    /// The rows of a grid with `lines` lines each way. The side of a square has a single row.
    fn rows(lines: usize) -> usize {
        if D == 2 { 1 } else { lines }
    }

    pub fn ray_count(&self) -> usize {
        2 * D * Self::rows(self.divisions + 1) * (self.divisions + 1)
    }

    /// The point of a side at these grid coordinates.
    #[inline]
    fn direction(&self, side: usize, grid: [f64; 2]) -> Point<D> {
        let step = 2.0 / self.divisions as f64;
        Self::turned_to(side, [1.0, grid[0] * step - 1.0, grid[1] * step - 1.0])
    }

    /// Orders a vector given as outward, along the columns and along the rows of a side.
    #[inline]
    fn turned_to(side: usize, [outward, along, up]: [f64; 3]) -> Point<D> {
        let parts = [if side.is_multiple_of(2) { outward } else { -outward }, along, up];
        from_fn(|axis| parts[(axis + D - side / 2) % D])
    }

    /// Each ray's slot and direction, snaking so that consecutive rays are neighbours.
    pub fn rays(self) -> impl Iterator<Item = (usize, Point<D>)> {
        let lines = self.divisions + 1;
        let rows = Self::rows(lines);
        let (mut side, mut row, mut step) = (0, 0, 0);
        (0..self.ray_count()).map(move |_| {
            let column = if row % 2 == 0 { step } else { lines - 1 - step };
            let ray = (
                (side * rows + row) * lines + column,
                self.direction(side, [column, row].map(|line| f64::from(line as u32))),
            );
            (side, row, step) = match (step + 1 < lines, row + 1 < rows) {
                (true, _) => (side, row, step + 1),
                (false, true) => (side, row + 1, 0),
                (false, false) => (side + 1, 0, 0),
            };
            ray
        })
    }

    pub fn corner(&self, ray: Point<D>, level: f64) -> Point<D> {
        self.affine.to_world(ray.map(|part| part * level))
    }

    /// The cell that the ray through `round` meets, in a grid of `lines` cells each way.
    #[inline(always)]
    pub fn cell(round: Point<D>, lines: usize) -> usize {
        // Written with selections and 32-bit integers only, so that a loop over it becomes vector code.
        let (mut side, mut turned) = (0, round);
        for other in 1..D {
            let is_larger = round[other].abs() > turned[0].abs();
            side = if is_larger { 2 * other as u32 } else { side };
            for at in 0..D {
                turned[at] = if is_larger { round[(at + other) % D] } else { turned[at] };
            }
        }
        let half = 0.5 * f64::from(lines as u32);
        let factor = half / turned[0].abs();
        let mut cell = side + u32::from(turned[0] < 0.0);
        for at in (1..D).rev() {
            cell = cell * lines as u32 + nearest_slot(turned[at] * factor + (half - 0.5), 2.0 * half - 1.0) as u32;
        }
        cell as usize
    }

    /// The slot of a ray that passes close to `point`.
    pub fn slot_towards(&self, point: Point<D>) -> usize {
        Self::cell(self.affine.to_round(point), self.divisions + 1)
    }

    /// A linear function that is at least `gauge` on each corner ray of a cell. Where it is below 1, a
    /// point of the cell lies in the hull of the centre and those corners.
    fn plane(&self, side: usize, [column, row]: [usize; 2], gauge: impl Fn(usize) -> f64) -> Point<D> {
        let lines = self.divisions + 1;
        let first = (side * Self::rows(lines) + row) * lines + column;
        let above = if D == 2 { first } else { first + lines };
        let [a, b, c, d] = [first, first + 1, above, above + 1].map(gauge);
        let step = 2.0 / self.divisions as f64;
        let (along, up) = ((b - a + d - c) / (2.0 * step), (c - a + d - b) / (2.0 * step));
        let middle = 0.5 * max(a + d, b + c);
        let at = |line: usize| (line as f64 + 0.5) * step - 1.0;
        Self::turned_to(side, [middle - along * at(column) - up * at(row), along, up])
    }
}

impl<const D: usize, Body: Convex<D>> Filter<Body> for Radial<D> {
    type Sieve = RadialSieve<D>;

    fn fit(body: &Body, count: usize) -> Option<Self> {
        // Finer grids discard more, but every ray is checked against every result.
        let root = count.isqrt();
        Self::around(body, if D == 2 { (root / 12).max(4) } else { (2 + root.isqrt() / 2).min(32) })
    }

    fn slots(&self) -> usize {
        self.ray_count()
    }

    fn measure(&self, body: &Body, levels: Option<&[f64]>, reach: &mut [f64]) -> Fit {
        if !body.surrounds(self.affine.center) {
            return Fit::Lost;
        }
        let inset = 1.0 - MARGIN - 4.0 * self.affine.error(4.0);
        let (mut fit, mut cursor) = (Fit::Holds, 0);
        for (slot, ray) in self.rays() {
            let level = levels.map_or(1.0, |levels| levels[slot]);
            let corner = self.corner(ray, level);
            if !corner.iter().all(|part| part.is_finite()) {
                return Fit::Lost;
            }
            let (facet, is_inside) = body.exit(self.affine.center, corner, &mut cursor);
            if !is_inside && levels.is_some() {
                fit = Fit::Breached;
            }
            let facet = facet.map(|vertex| self.affine.to_round(vertex));
            let towards_ray = from_fn(|at| if at == 0 { ray } else { sub(facet[at], facet[0]) });
            let to_facet = from_fn(|at| if at == 0 { facet[0] } else { towards_ray[at] });
            reach[slot] = inset * determinant(to_facet) / determinant(towards_ray);
        }
        fit
    }

    fn make_sieve(&self, levels: &[f64], sieve: &mut RadialSieve<D>) -> Result<bool> {
        if !levels.iter().all(|level| level.is_finite()) {
            return Ok(false);
        }
        let [[nearest], [farthest]] = bounds(levels.iter().map(|&level| [level]));
        let outer = min(farthest, MOST_ELONGATION * nearest);
        // The corners' hull holds the cube of half-width `nearest`, so shrinking the shape by a share s
        // leaves every point at least s * nearest inside it.
        let shrink = 1.0 - MARGIN - 2.0 * self.affine.error(farthest) / nearest;
        if !(nearest > 1e-9 && farthest < 1e9 && shrink > 0.5) {
            return Ok(false);
        }
        let rows = Self::rows(self.divisions);
        sieve.planes.clear();
        sieve.planes.room_for(2 * D * rows * self.divisions)?;
        let mut steepest = 0.0;
        for (side, row) in (0..2 * D).flat_map(|side| (0..rows).map(move |row| (side, row))) {
            for column in 0..self.divisions {
                let plane = self.plane(side, [column, row], |slot| 1.0 / (shrink * min(levels[slot], outer)));
                steepest = max(dot(plane, plane), steepest);
                sieve.planes.push(plane);
            }
        }
        (sieve.filter, sieve.ball_squared, sieve.outer_squared) = (*self, 1.0 / steepest, D as f64 * outer * outer);
        Ok(true)
    }

    fn sift(sieve: &RadialSieve<D>, points: Points<'_>, options: &Options, survivors: &mut Bitmap) -> Result<()> {
        kernel::sift(points, sieve, options, survivors)
    }

    fn passes(sieve: &RadialSieve<D>, points: Points<'_>, index: usize) -> bool {
        sieve.passes(points, index)
    }

    fn sieve_bytes(sieve: &RadialSieve<D>) -> usize {
        sieve.planes.bytes_held()
    }
}

#[derive(Default)]
pub(crate) struct RadialSieve<const D: usize> {
    filter: Radial<D>,
    planes: Vec<Point<D>>,
    /// The squared radius of a ball inside all the planes.
    ball_squared: f64,
    /// The squared radius of a ball around the shape: beyond it lie overflow and NaN.
    outer_squared: f64,
}

impl<const D: usize> Sieve<D> for RadialSieve<D> {
    type Entry = Point<D>;

    #[inline(always)]
    fn slot(&self, point: Point<D>) -> usize {
        Radial::cell(self.filter.affine.to_round(point), self.filter.divisions)
    }

    #[inline(always)]
    fn entry(&self, slot: usize) -> Point<D> {
        self.planes[slot]
    }

    #[inline(always)]
    fn is_within(&self, plane: Point<D>, point: Point<D>) -> bool {
        let round = self.filter.affine.to_round(point);
        let squared = dot(round, round);
        (squared < self.ball_squared) | ((dot(plane, round) < 1.0) & (squared < self.outer_squared))
    }

    #[inline(always)]
    fn plainly_discards<S: Simd>(&self, simd: S, mut points: [f64x8<S>; D]) -> mask64x8<S> {
        let affine = &self.filter.affine;
        let mut squared = f64x8::splat(simd, 0.0);
        for row in 0..D {
            points[row] -= affine.center[row];
            let mut round = points[0] * affine.inverse[row][0];
            for (offset, entry) in points.iter().zip(affine.inverse[row]).take(row + 1).skip(1) {
                round += *offset * entry;
            }
            squared = if row == 0 { round * round } else { squared + round * round };
        }
        squared.simd_lt(self.ball_squared)
    }
}
