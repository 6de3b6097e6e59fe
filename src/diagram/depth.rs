//! Proving that the band of periodic images is deep enough. No fixed depth is, since a gap in the points may be any
//! size.
//!
//! A missing image q would change a cell only if it were nearer than the cell's own site to one of its corners. That
//! puts it in a ball around that corner, whose radius follows from the greatest weight. So the band is deep enough if
//! it holds the balls of all corners.
//!
//! Only the *border* cells need that test: those of the primary images next to a site that is not primary. For q lies
//! beyond every primary image along some dual vector. If it wins a place from one of them, it wins the whole ray from
//! there along that vector from all of them. The ray runs along any walls, and it leaves their cells through a border
//! cell.
//!
//! The balls are closed, so an image that only ties at a corner is present too, and faces without area do not depend
//! on the depth. An axis at its full depth needs no test, as no image beyond it bounds a true cell.

use super::lattice::{Depth, FRACTION_ERROR, Offset};
use super::{Diagram, Frame, Simplices, Workspace};
use crate::error::Result;
use crate::points::Point;
use crate::util::memory::Grow;
use crate::util::vector::{dot, root, squared};
use std::array::from_fn;

/// The first depth to try in 2D and in 3D, in mean spacings of the points. The widest empty ball along the sides of a
/// million random points has a diameter of about 3.5 in 2D, and 3.2 in 3D. More wastes images, and less has to start
/// again more often.
const FIRST_DEPTH: [f64; 2] = [4.0, 3.2];
/// The proof needs a missing image to lie beyond all primary ones, in spite of the error of the fractions.
const LEAST_DEPTH: f32 = 10.0 * FRACTION_ERROR as f32;
/// The most by which the depth grows at once. A cell that is open to a sentinel asks for far more than it needs.
const MOST_GROWTH: f32 = 3.0;
/// The next frame gets at least the first of these times what the last one needed, and at most the second.
const HEADROOM: [f32; 2] = [1.15, 1.4];
/// The least share of its depth that a frame passes on. Less trims the band sooner. But a small frame has several
/// images of each point, and removing most of them at once would cost more than carrying may. In 3D a removal
/// costs as much as carrying the image for a hundred frames, so the band is not trimmed.
const LEAST_KEPT: [f32; 2] = [0.95, 1.0];

impl<M: Simplices<D>, const D: usize> Diagram<M, D> {
    /// The depth that holds the balls of the border cells. It is infinite where their corners cannot be bounded.
    pub fn needed_depth(&self, workspace: &mut Workspace<M, D>) -> Result<Depth<D>> {
        let sites = &self.sites;
        let frame = &sites.frame;
        let Some(lattice) = frame.lattice.as_ref().filter(|_| frame.has_band() && self.mesh.count() > 0) else {
            return Ok([0.0; D]);
        };
        let border = &mut workspace.border;
        border.words.reserve_steady(sites.len().div_ceil(64))?;
        border.reset(sites.len(), false)?;

        let mut needed = [0.0f64; D];
        M::visit_border(self, &mut workspace.own, border, |site, corner, doubt| {
            let fractions = frame.placements[sites.rows[site as usize] as usize].fractions;
            let lightness = sites.weights.get(site as usize).map_or(0.0, |weight| frame.heaviest - weight);
            // A corner's doubt is for each coordinate, so twice it bounds a distance. The factor covers all rounding.
            let distance = squared(corner).sqrt() + 2.0 * doubt;
            let radius = 1.001 * (distance * distance + lightness).sqrt() + 2.0 * doubt;
            for axis in 0..D {
                let from_middle = f64::from(fractions[axis]) - 0.5 + dot(corner, lattice.duals[axis]);
                let beyond = from_middle.abs() + radius / lattice.widths[axis] - 0.5 + 3.0 * FRACTION_ERROR;
                needed[axis] = if beyond.is_nan() { f64::INFINITY } else { needed[axis].max(beyond) };
            }
        })?;
        Ok(needed.map(|depth| depth as f32))
    }
}

impl<const D: usize> Frame<D> {
    /// Sets the depth that evenly spread points are unlikely to exceed.
    pub(super) fn guess_depth(&mut self) {
        let Some(lattice) = self.lattice else { return self.set_depth([0.0; D]) };
        let [low, high] = self.domain.bounds::<D>();
        let widths: Point<D> =
            from_fn(|axis| if lattice.is_periodic(axis) { lattice.widths[axis] } else { high[axis] - low[axis] });
        let count = self.present() as f64;
        // The volume for each point, in units of a cube as wide as the unit cell is along this axis.
        let share = |axis: usize| widths.iter().map(|width| width / widths[axis]).product::<f64>() / count;
        self.set_depth(from_fn(|axis| (FIRST_DEPTH[D - 2] * root::<D>(share(axis))) as f32));
    }

    /// Brings any numbers into the range that the lattice allows.
    pub fn set_depth(&mut self, depth: Depth<D>) {
        let full = self.lattice.map_or([0.0; D], |lattice| lattice.full_depth);
        self.depth = from_fn(|axis| depth[axis].max(LEAST_DEPTH).min(full[axis]));
    }

    /// Grows the depth towards what is needed. Returns false if it was deep enough.
    pub fn deepen(&mut self, needed: Depth<D>) -> bool {
        let before = self.depth;
        self.set_depth(from_fn(|axis| match needed[axis] <= before[axis] {
            true => before[axis],
            false => (HEADROOM[0] * needed[axis]).min(MOST_GROWTH * before[axis]),
        }));
        self.depth != before
    }

    /// The depth for the next frame. It changes only when it has to, since each change adds or removes images.
    pub fn next_depth(&self, needed: Depth<D>) -> Depth<D> {
        from_fn(|axis| {
            let least = (HEADROOM[0] * needed[axis]).max(LEAST_KEPT[D - 2] * self.depth[axis]);
            self.depth[axis].min(HEADROOM[1] * needed[axis]).max(least)
        })
    }

    /// Finite coordinates in which near images are near each other, for putting them in order.
    #[inline]
    pub fn rough_position(&self, row: usize, offset: Offset<D>) -> Point<D> {
        let point = self.points[row];
        let Some(lattice) = &self.lattice else { return point };
        let fractions = self.placements[row].fractions;
        // The unit cell is taken for a box. The factor keeps the deepest band within the range of doubles.
        from_fn(|axis| match lattice.is_periodic(axis) {
            true => 0.125 * f64::from(fractions[axis] + f32::from(offset[axis])) * lattice.widths[axis],
            false => 0.125 * point[axis],
        })
    }
}
