//! The areas and centroids of cells, and the lengths of their faces.
//!
//! The [survey](Survey) measures most cells. Each of the others is convex, so it is a fan of triangles from its first
//! corner.
//!
//! 1. Sum the fan over the rounded corners, beside a bound on the error. That is accurate enough for nearly all.
//! 2. Otherwise the cell is very thin, far from its point, or of extreme size. Write each triangle's area as a product
//!    of determinants of the sides, each of which can be had to any accuracy. The areas are all positive, so no
//!    accuracy is lost in their sum.

use super::PlanarCells;
use super::faces::evident_corner;
use super::passes::Outline;
use crate::diagram::planar::{Cell, Survey};
use crate::error::Result;
use crate::exact::{CrossingFrom, PointQueue, estimates};
use crate::points::Point;
use crate::util::vector::{determinant, max, sub, two_to};
use crate::util::wide::{Wide, WideSum};
use std::array::from_fn;

/// The error that step 1 may leave in an area, as a share of it. The centroid then errs by at most three times this
/// share of the diameter, which is still below the promised 1e-9.
const TOLERATED: f64 = 1.0 / (1u64 << 32) as f64;

impl PlanarCells {
    /// Fills in the volumes, and then the centroids.
    pub(super) fn measure_cells(&self, measures: &mut [f64]) -> Result<()> {
        let (volumes, centroids) = measures.split_at_mut(measures.len() / 3);
        let Some(diagram) = &self.diagram else { return Ok(()) };
        let sites = &diagram.sites;
        let (centroids, _) = centroids.as_chunks_mut();
        centroids.copy_from_slice(&sites.frame.points);
        let measure = |site: u32, survey: &Survey, cell: &mut Cell<'_>| {
            if survey.is_measured {
                let point = sites.generator(site).point;
                return Ok((survey.area, from_fn(|axis| point[axis] + survey.centroid[axis])));
            }
            cell.visit(site)?;
            Ok(if cell.sides().is_empty() {
                (0.0, cell.point)
            } else {
                from_rounded_corners(cell).unwrap_or_else(|| from_determinants(cell))
            })
        };
        self.map_cells(measure, |site, (area, centroid)| {
            let row = sites.rows[site] as usize;
            volumes[row] = area;
            centroids[row] = centroid;
        })
    }

    pub(super) fn write_lengths(&self, starts: &[u32], areas: &mut [f64]) -> Result<()> {
        self.for_each_outline(starts, true, |faces, outline| {
            let Outline::Read(cell) = outline else { unreachable!("all are read") };
            for (at, area) in areas[faces].iter_mut().enumerate() {
                *area = rounded_length(cell, at)
                    .unwrap_or_else(|| (stretch(cell, at) * Wide::length(cell.normal(&cell.sides()[at]))).to_f64());
            }
        })
    }
}

/// Step 1.
#[inline]
fn from_rounded_corners(cell: &Cell<'_>) -> Option<(f64, Point<2>)> {
    let (first, others) = cell.sides().split_first()?;
    let mut doubled_area = 0.0;
    let mut moment = [0.0; 2];
    let mut doubts = first.doubt;
    // The largest offset of a corner from the first, on either axis.
    let mut extent = 0.0;
    let mut before = [0.0; 2];
    for side in others {
        let here = sub(side.corner, first.corner);
        let doubled = determinant([before, here]);
        doubled_area += doubled;
        moment = from_fn(|axis| moment[axis] + doubled * (before[axis] + here[axis]));
        doubts += side.doubt;
        extent = max(max(here[0].abs(), here[1].abs()), extent);
        before = here;
    }
    // Moving a corner changes the doubled area by its doubt times the 1-norm between its two neighbours. That is at
    // most 4 extents, and 4 doubts more while they move too. Each triangle adds under 8 roundings of a squared extent,
    // and under 8 more in the sum, which is at most that large.
    let count = cell.sides().len() as f64;
    let error = 4.0 * doubts * (extent + doubts) + 8.0 * f64::EPSILON * count * extent * extent;
    // The doubts are NaN or infinite if a corner is. The limit on the extent keeps the moment from overflowing.
    (error < TOLERATED * doubled_area && extent < two_to(300)).then(|| {
        let per_area = 1.0 / (3.0 * doubled_area);
        (0.5 * doubled_area, from_fn(|axis| cell.point[axis] + (first.corner[axis] + moment[axis] * per_area)))
    })
}

/// Step 2. A triangle's area has five determinants in it, so it errs by less than 6 × 2^-36 of itself.
#[inline(never)]
fn from_determinants(cell: &Cell<'_>) -> (f64, Point<2>) {
    let sides = cell.sides();
    let [last, first, _] = cell.around(0);
    let first_cross = cell.cross([last, first]);
    let mut doubled_area = WideSum::default();
    let mut moment = [WideSum::default(); 2];
    // From the first corner to the end of the side in hand, as the sum of the sides so far.
    let mut offset = [WideSum::default(); 2];
    for (at, side) in sides[..sides.len() - 1].iter().enumerate() {
        let stretch = stretch(cell, at);
        let [x, y] = cell.normal(side);
        // The first corner's distance from the side is this, divided by the length of the normal.
        let height = if at == 0 { Wide::default() } else { cell.determinant([last, first, side]) / first_cross };
        let doubled = stretch * height;
        doubled_area.add(doubled);
        for (axis, along) in [-y, x].into_iter().enumerate() {
            moment[axis].add(doubled * offset[axis].total());
            offset[axis].add(stretch * along);
            moment[axis].add(doubled * offset[axis].total());
        }
    }

    // The first corner is taken as a double and a small rest. The double is added last, so only that sum's rounding
    // counts. It lies near the centroid, not at the corner. There the rest would often be zero, which only big integers
    // can tell.
    let lines = [last, first].map(|side| cell.exact_line(side));
    let mut corner = [evident_corner(cell, [last, first])];
    let mut queue = PointQueue::new();
    queue.push(lines, 0, &mut corner);
    queue.flush(&mut corner);
    let doubled_area = doubled_area.total();
    let to_centroid = moment.map(|sum| sum.total() / (doubled_area * 3.0.into()));
    // A periodic cell can reach beyond the range of doubles.
    let finite = |value: f64| value.clamp(f64::MIN, f64::MAX);
    let origin = from_fn(|axis| finite(finite(corner[0][axis]) + to_centroid[axis].to_f64()));
    let rest = estimates(CrossingFrom { lines, origin }, [0, 1, 2]);
    let centroid = from_fn(|axis| {
        let mut sum = WideSum::default();
        sum.add(rest[axis] / rest[2]);
        sum.add(to_centroid[axis]);
        sum.add(origin[axis].into());
        sum.total().to_f64()
    });
    ((doubled_area * 0.5.into()).to_f64(), centroid)
}

/// The length of the side at this place, divided by that of its normal.
fn stretch(cell: &Cell<'_>, at: usize) -> Wide {
    let [before, side, after] = cell.around(at);
    cell.determinant([before, side, after]) / (cell.cross([before, side]) * cell.cross([side, after]))
}

/// The length of the side at this place, if its rounded corners give it accurately enough.
#[inline]
fn rounded_length(cell: &Cell<'_>, at: usize) -> Option<f64> {
    let [_, side, after] = cell.around(at);
    let [x, y] = sub(after.corner, side.corner);
    let length = (x * x + y * y).sqrt();
    let is_moderate = length > two_to(-400) && length < two_to(400);
    (is_moderate && side.doubt + after.doubt < TOLERATED * length).then_some(length)
}
