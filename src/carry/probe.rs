//! Telling from a few simplices of the last mesh whether repairing it can pay. A simplex with a corner that has left
//! tells nothing. All of this is rounded, and only chooses a strategy.

use super::relabel::{jump, moved};
use crate::diagram::spatial::Tetrahedra;
use crate::diagram::{Diagram, Frame, Offset, Simplices, Sites};
use crate::exact::insphere::{Lifted, clearance};
use crate::mesh::Mesh;
use crate::points::Point;
use crate::util::random::hash;
use crate::util::vector::{add_multiple, determinant, sub};
use std::array::from_fn;

/// The triangles that are sampled. More tell a border case better, at a fixed cost for each frame.
const TRIANGLES: usize = 32;
/// The most of them that may have turned over. Unrelated frames turn half. From about an eighth on, untangling costs as
/// much as building from scratch.
const MOST_OVERTURNED: usize = 4;
/// The facets that are sampled in 3D.
const FACETS: usize = 128;
/// The most of them that may have failed. From about an eighth on, flipping costs as much as building from scratch.
const MOST_FAILED: usize = 15;
/// A facet counts as failed only beyond this many times the filter's doubt, which is about 1e-5 of its terms. The
/// fractions are floats, and their rounding must not make the ties of a crystal look like failures.
const NOISE: f64 = 1e6;

pub(crate) trait Probe<const D: usize>: Simplices<D> {
    /// For a mesh that is not empty, and a frame with the same periodic axes.
    fn is_related(last: &Diagram<Self, D>, frame: &Frame<D>) -> bool;
}

/// A site's row and its offset in the new frame, unless it has left.
fn image_in<const D: usize>(frame: &Frame<D>, last: &Sites<D>, site: u32) -> Option<(usize, Offset<D>)> {
    let row = last.rows[site as usize] as usize;
    frame.points.get(row).filter(|point| !point[0].is_nan())?;
    Some((row, moved(last.offset(site), jump(&last.frame, frame, row))))
}

impl Probe<2> for Mesh {
    fn is_related(Diagram { sites, mesh, .. }: &Diagram<Self, 2>, frame: &Frame<2>) -> bool {
        // The places in the last frame and in this one. A skewed unit cell is seen as a rectangle in both.
        let places = |site: u32| {
            let (row, offset) = image_in(frame, sites, site)?;
            Some([sites.frame.rough_position(row, sites.offset(site)), frame.rough_position(row, offset)])
        };
        let is_overturned = |probe: &usize| {
            let triangle = hash(0, *probe as u64) % mesh.len() as u64;
            let [Some(a), Some(b), Some(c)] = mesh.corners(triangle as u32).map(places) else { return false };
            let [before, now] = [0, 1].map(|when| determinant([sub(b[when], a[when]), sub(c[when], a[when])]));
            (before > 0.0) != (now > 0.0)
        };
        (0..TRIANGLES).filter(is_overturned).nth(MOST_OVERTURNED).is_none()
    }
}

impl Probe<3> for Tetrahedra {
    fn is_related(Diagram { sites, mesh, .. }: &Diagram<Self, 3>, frame: &Frame<3>) -> bool {
        let has_failed = |probe: usize| {
            let facet = (hash(0, probe as u64) % mesh.corners.len() as u64) as u32;
            let apex = image_in(frame, sites, mesh.apex(facet))?;
            let [a, b, c, d] = mesh.corners_from(facet).map(|site| image_in(frame, sites, site));
            let weight = |row: usize| frame.weights.get(row).copied().unwrap_or(0.0);
            let lift = |image| {
                Lifted::new(offset_between(frame, apex, image), 0.0).heavier_by(weight(image.0) - weight(apex.0))
            };
            let found = clearance(&[a?, b?, c?, d?].map(lift));
            Some(-found.signed_square() > NOISE * NOISE * found.squared_doubt)
        };
        (0..FACETS).filter(|&probe| has_failed(probe) == Some(true)).nth(MOST_FAILED).is_none()
    }
}

/// The rough offset from one image to another. On the torus it is the shortest.
fn offset_between(frame: &Frame<3>, from: (usize, Offset<3>), to: (usize, Offset<3>)) -> Point<3> {
    let direct = sub(frame.points[to.0], frame.points[from.0]);
    let Some(lattice) = &frame.lattice else { return direct };
    let fraction = |(row, offset): (usize, Offset<3>), axis: usize| {
        frame.placements[row].fractions[axis] + f32::from(offset[axis])
    };
    let across_walls = from_fn(|axis| if lattice.is_periodic(axis) { 0.0 } else { direct[axis] });
    (0..3).fold(across_walls, |sum, axis| {
        let gap = fraction(to, axis) - fraction(from, axis);
        let periods = if frame.is_wrapped { i8::from(gap > 0.5) - i8::from(gap < -0.5) } else { 0 };
        add_multiple(sum, f64::from(gap - f32::from(periods)), lattice.steps[axis].coarse)
    })
}
