//! Clipping a 3D cell to the walls, by randomised incremental intersection.
//!
//! 1. For each wall, find a corner that is not strictly inside it. The wall *waits* at that corner. The cell's bounding
//!    box clears most walls at once.
//! 2. Take the waiting walls in their order, which in a polytope is random. Cut off all corners that are not strictly
//!    inside one. In the dual, that is inserting a vertex.
//! 3. A wall that waited at one of those corners looks for another among the new ones. If there is none, it no longer
//!    touches the cell: the corners that it cuts off are connected, so a path to any that is left would cross a new
//!    one.
//!
//! Invariant: the dual is that of the cell cut by the walls so far, each moved inwards by an infinitesimal, and later
//! ones by infinitely more. Even the first moves infinitely more than the rule for ties moves a bisector. So no tie
//! remains, and a bisector that runs along a wall gives way to that wall.

use super::cell::{Beyond, Cell, Corner, LEAST_ERROR, Side, USUAL_SIDES};
use crate::error::Result;
use crate::exact::insphere::{dot, minus, norm1};
use crate::exact::{LEAST_SIZE, Plane};
use crate::mesh::NONE;
use crate::points::Point;
use crate::progress::step;
use crate::simplicial::Cavity;
use crate::util::memory::Grow;
use crate::util::vector::{max, min};
use std::array::from_fn;

#[derive(Default)]
pub(super) struct Buffers {
    cavity: Cavity,
    waiting: Vec<Waiting>,
    /// For each triangle, the first wall that waits there, or `NONE`.
    first_waiting: Vec<u32>,
    /// The walls that have lost their corner.
    displaced: Vec<u32>,
}

#[derive(Clone, Copy)]
struct Waiting {
    side: Side,
    /// Where it waits, or `NONE` if it no longer does.
    triangle: u32,
    /// The next wall that waits there, or `NONE`.
    next: u32,
}

impl Buffers {
    fn wait(&mut self, wall: u32, triangle: Option<u32>) {
        self.waiting[wall as usize].triangle = triangle.unwrap_or(NONE);
        if let Some(triangle) = triangle {
            self.waiting[wall as usize].next = std::mem::replace(&mut self.first_waiting[triangle as usize], wall);
        }
    }

    pub fn bytes_held(&self) -> usize {
        self.cavity.bytes_held()
            + self.waiting.bytes_held()
            + self.first_waiting.bytes_held()
            + self.displaced.bytes_held()
    }
}

impl Cell<'_> {
    #[inline(never)]
    pub(super) fn clip(&mut self) -> Result<()> {
        // The cell is read while these are written, so they are taken out of it meanwhile.
        let mut buffers = std::mem::take(&mut self.buffers.clipping);
        let outcome = self.list_walls(&mut buffers).and_then(|()| self.cut_by_walls(&mut buffers));
        self.buffers.clipping = buffers;
        outcome
    }

    /// Step 1.
    fn list_walls(&self, buffers: &mut Buffers) -> Result<()> {
        buffers.waiting.clear();
        buffers.cavity.reserve(0, 4 * USUAL_SIDES)?;
        buffers.first_waiting.reserve_total(2 * USUAL_SIDES)?;
        buffers.first_waiting.refill(self.buffers.dual.len(), NONE)?;
        let [low, high] = self.corners().fold([[f64::INFINITY; 3], [f64::NEG_INFINITY; 3]], widened);
        let extent = norm1(low) + norm1(high);
        let count = self.diagram.sites.frame.domain.wall_count();
        for place in 0..count {
            step(place as usize, count as usize)?;
            let side = self.side_along(place);
            let farthest = from_fn(|axis| if side.normal[axis] > 0.0 { high[axis] } else { low[axis] });
            if side.height - dot(side.normal, farthest) > 2.0 * side.error * (side.reach + side.size * extent) {
                continue;
            }
            if let Some(triangle) = self.triangles().find(|&triangle| self.side_of_corner(triangle, &side).is_le()) {
                buffers.waiting.try_push(Waiting { side, triangle, next: NONE })?;
                buffers.wait(buffers.waiting.len() as u32 - 1, Some(triangle));
            }
        }
        Ok(())
    }

    /// Walls are measured from the point, which is right for the site as well, since every shift runs along them.
    #[inline]
    fn side_along(&self, place: u32) -> Side {
        let (normal, foot) = match self.diagram.sites.frame.domain.wall_plane(place) {
            Plane::Across { axis, sign, between: [through, _] } => {
                let only = |value: f64| from_fn(|at| if at == axis { value } else { 0.0 });
                (only(sign), only(through - self.point[axis]))
            }
            Plane::Facet(facet) => (facet.rounded_normal(), minus(facet.corners[0], self.point)),
            Plane::Bisector { .. } => unreachable!("a bisector is no wall"),
        };
        // A wall's normal has no part above 1, and its 1-norm serves as its size.
        let reach = norm1(foot) + LEAST_SIZE * LEAST_SIZE;
        Side {
            beyond: Beyond::Wall(place),
            normal,
            height: dot(normal, foot),
            size: norm1(normal),
            reach,
            error: LEAST_ERROR,
        }
    }

    /// Steps 2 and 3.
    fn cut_by_walls(&mut self, buffers: &mut Buffers) -> Result<()> {
        for wall in 0..buffers.waiting.len() {
            step(16 * wall + 15, 16 * buffers.waiting.len())?;
            let Waiting { side, triangle, .. } = buffers.waiting[wall];
            if triangle == NONE {
                continue;
            }
            let dual = &self.buffers.dual;
            dual.explore(&mut buffers.cavity, triangle, |member, is_cut| {
                let is_cut = |other: u32| is_cut[other as usize] || self.side_of_corner(other, &side).is_le();
                Ok((0..).zip(dual.twins_of(member)).map(|(at, twin)| u64::from(is_cut(twin / 3)) << at).sum())
            })?;
            if buffers.cavity.horizon().is_empty() {
                return self.buffers.dual.clear(0);
            }
            buffers.displaced.clear();
            for &member in buffers.cavity.members() {
                let first = std::mem::replace(&mut buffers.first_waiting[member as usize], NONE);
                let chain =
                    std::iter::successors(Some(first), |&at| buffers.waiting.get(at as usize).map(|wall| wall.next));
                buffers.displaced.try_extend(chain.filter(|&other| other != NONE && other as usize > wall))?;
            }
            self.add_side(side, &mut buffers.cavity)?;
            buffers.first_waiting.try_resize(self.buffers.dual.len(), NONE)?;
            while let Some(other) = buffers.displaced.pop() {
                let side = &buffers.waiting[other as usize].side;
                let mut fresh = buffers.cavity.fresh().iter().copied();
                let triangle = fresh.find(|&triangle| self.side_of_corner(triangle, side).is_le());
                buffers.wait(other, triangle);
            }
        }
        Ok(())
    }

    /// Fills an explored cavity, and computes the new corners.
    fn add_side(&mut self, side: Side, cavity: &mut Cavity) -> Result<()> {
        self.buffers.dual.fill(cavity, self.buffers.sides.len() as u32)?;
        self.buffers.sides.try_push(side)?;
        self.find_corners(cavity.fresh().iter().copied()).map(drop)
    }
}

/// The bounds, widened to hold the true corner.
#[inline]
fn widened([low, high]: [Point<3>; 2], corner: &Corner) -> [Point<3>; 2] {
    if corner.doubt == f64::INFINITY {
        return [[f64::NEG_INFINITY; 3], [f64::INFINITY; 3]];
    }
    let margin = 2.0 * corner.doubt;
    [
        from_fn(|axis| min(corner.point[axis] - margin, low[axis])),
        from_fn(|axis| max(corner.point[axis] + margin, high[axis])),
    ]
}
