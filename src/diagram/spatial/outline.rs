//! The true faces of a clipped cell. Where more than three sides meet, its dual has several triangles for one corner,
//! edges of length zero, and sides without area.
//!
//! 1. Find the edges of length zero, exactly. Join the triangles at their ends into one corner. That finds all
//!    the triangles of each true corner, since they are the connected part that a plane through it would cut off. And each
//!    triangle is a true corner, as its three normals are independent, so no true edge is split.
//! 2. Go around each side, and list its other edges. It is a face if it has three or more.
//!
//! Each face starts at its edge with the least side beyond. The neighbouring cell sees the same sides around that face,
//! in the same order of rows and offsets. So its copy of the face starts at the same edge, and runs the other way.

use super::cell::{Beyond, Cell, Corner, USUAL_SIDES};
use crate::error::Result;
use crate::exact::insphere::minus;
use crate::mesh::NONE;
use crate::points::Point;
use crate::util::memory::Grow;
use crate::util::vector::largest_magnitude;

#[derive(Default)]
pub(super) struct Buffers {
    /// For each triangle, another with the same corner, or itself if it stands for them all.
    leaders: Vec<u32>,
    /// For each side, a place in the dual where it is a vertex, or `NONE`.
    spokes: Vec<u32>,
    /// Each face's side, and the end of its corners in `rings`.
    faces: Vec<(u32, u32)>,
    /// The leaders around the faces, counter-clockwise from outside.
    rings: Vec<u32>,
}

impl Buffers {
    #[inline]
    fn leader(&mut self, mut triangle: u32) -> u32 {
        while self.leaders[triangle as usize] != triangle {
            // Path halving.
            let above = self.leaders[self.leaders[triangle as usize] as usize];
            self.leaders[triangle as usize] = above;
            triangle = above;
        }
        triangle
    }

    pub fn bytes_held(&self) -> usize {
        self.leaders.bytes_held() + self.spokes.bytes_held() + self.faces.bytes_held() + self.rings.bytes_held()
    }
}

impl Cell<'_> {
    /// Finds the faces of the cell that was just visited.
    pub fn find_faces(&mut self) -> Result<()> {
        let mut buffers = std::mem::take(&mut self.buffers.outline);
        let outcome = self.join_corners(&mut buffers).and_then(|()| self.list_rings(&mut buffers));
        self.buffers.outline = buffers;
        outcome
    }

    /// What lies beyond each face, and its corners by their triangles. There are none if the cell has no volume.
    #[inline]
    pub fn faces(&self) -> impl ExactSizeIterator<Item = (Beyond, &[u32])> + Clone {
        let Buffers { faces, rings, .. } = &self.buffers.outline;
        (0..faces.len()).map(move |face| {
            let start = face.checked_sub(1).map_or(0, |before| faces[before].1);
            (self.buffers.sides[faces[face].0 as usize].beyond, &rings[start as usize..faces[face].1 as usize])
        })
    }

    #[inline(always)]
    pub fn corner(&self, triangle: u32) -> &Corner {
        &self.buffers.corners[triangle as usize]
    }

    /// A bound on the numbers of the triangles, and those that stand for a corner.
    pub fn leaders(&self) -> (usize, impl Iterator<Item = u32> + Clone) {
        (self.buffers.dual.len(), self.triangles().filter(|&triangle| self.is_leader(triangle)))
    }

    fn is_leader(&self, triangle: u32) -> bool {
        self.buffers.outline.leaders[triangle as usize] == triangle
    }

    /// Rounds the corners correctly, in the caller's coordinates, and hands them over face by face. The cell is of no
    /// use afterwards.
    pub fn round_corners(&mut self, out: &mut [Point<3>]) -> Result<()> {
        self.refine(Self::is_leader, |cell, triangle, corner| Corner {
            point: cell.focus().nearest_corner(corner, || cell.planes_of(triangle)),
            doubt: 0.0,
        })?;
        out.iter_mut().zip(&self.buffers.outline.rings).for_each(|(out, &triangle)| *out = self.corner(triangle).point);
        Ok(())
    }

    /// Step 1. Of the triangles of one corner, the leader is the one with the least doubt.
    #[inline(always)]
    fn join_corners(&self, buffers: &mut Buffers) -> Result<()> {
        let dual = &self.buffers.dual;
        buffers.leaders.clear();
        buffers.leaders.reserve_total(dual.len().max(2 * USUAL_SIDES))?;
        buffers.leaders.extend(0..dual.len() as u32);
        buffers.spokes.reserve_total(USUAL_SIDES)?;
        buffers.spokes.refill(self.buffers.sides.len(), NONE)?;
        for triangle in self.triangles() {
            let own = self.corner(triangle);
            for (edge, (side, twin)) in
                (3 * triangle..).zip(dual.corners_of(triangle).into_iter().zip(dual.twins_of(triangle)))
            {
                buffers.spokes[side as usize] = edge;
                let other = self.corner(twin / 3);
                if largest_magnitude(minus(own.point, other.point)) > 2.0 * (own.doubt + other.doubt) || twin < edge {
                    continue;
                }
                let ends = [buffers.leader(triangle), buffers.leader(twin / 3)];
                let far = &self.buffers.sides[dual.corners[twin as usize] as usize];
                if ends[0] != ends[1] && self.side_of_corner(triangle, far).is_eq() {
                    let [first, second] = ends.map(|end| (self.corner(end).doubt, self.sides_of(end)));
                    let [leader, follower] = if first < second { ends } else { [ends[1], ends[0]] };
                    buffers.leaders[follower as usize] = leader;
                }
            }
        }
        for triangle in 0..dual.len() as u32 {
            buffers.leaders[triangle as usize] = buffers.leader(triangle);
        }
        Ok(())
    }

    /// Step 2.
    #[inline(always)]
    fn list_rings(&self, Buffers { leaders, spokes, faces, rings }: &mut Buffers) -> Result<()> {
        let dual = &self.buffers.dual;
        faces.clear();
        faces.reserve_total(spokes.capacity())?;
        rings.clear();
        rings.reserve_total(3 * leaders.capacity())?;
        // The place after this one in its triangle.
        let next = |place: u32| if place % 3 == 2 { place - 2 } else { place + 1 };
        for (side, &spoke) in (0..).zip(&*spokes).filter(|&(_, &spoke)| spoke != NONE) {
            let start = rings.len();
            // The least side beyond an edge, and that edge's place in the ring.
            let mut least = (NONE, start);
            let mut place = spoke;
            loop {
                // In the triangle (side, a, b), the face's next edge lies between `side` and b, so opposite a.
                let onward = next(dual.twin(next(place)));
                let [from, to] = [leaders[place as usize / 3], leaders[onward as usize / 3]];
                if from != to {
                    least = least.min((dual.corners[next(onward) as usize], rings.len()));
                    rings.push(from);
                }
                place = onward;
                if place == spoke {
                    break;
                }
            }
            if rings.len() - start < 3 {
                rings.truncate(start);
                continue;
            }
            rings[start..].rotate_left(least.1 - start);
            faces.push((side, rings.len() as u32));
        }
        Ok(())
    }
}
