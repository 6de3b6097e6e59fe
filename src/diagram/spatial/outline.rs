//! The true faces of a clipped cell. Where more than three sides meet, its dual has several triangles for one corner,
//! edges of length zero, and sides without area.
//!
//! 1. Find the edges of length zero, exactly. Join the triangles at their ends into one corner. That finds all the
//!    triangles of each true corner, since they are the connected part that a plane through it would cut off. And each
//!    triangle is a true corner, as its three normals are independent, so no true edge is split.
//! 2. Go around each side, and list its other edges. It is a face if it has three or more.
//!
//! Each face starts at its edge with the least side beyond. The neighbouring cell sees the same sides around that face,
//! in the same order of rows and offsets. So its copy of the face starts at the same edge, and runs the other way.

use super::cell::{Beyond, Cell, Corner, USUAL_SIDES};
use crate::error::Result;
use crate::exact::insphere::{minus, norm1};
use crate::points::Point;
use crate::util::memory::Grow;
use crate::util::tape::Tape;
use std::cmp::Ordering::Greater;

#[derive(Default)]
pub(super) struct Buffers {
    /// For each triangle, another with the same corner, or itself if it stands for them all.
    leaders: Vec<u32>,
    /// For each side, the least side beyond one of its edges and then that edge, as the halves of a word.
    first_edges: Vec<u64>,
    /// For each edge of the dual, the next one around the face that it is listed for.
    onward: Tape<u32>,
    /// Each face's side, and the end of its corners in `rings`.
    faces: Vec<(u32, u32)>,
    /// The leaders around the faces, counter-clockwise from outside.
    rings: Tape<u32>,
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
        self.leaders.bytes_held()
            + self.first_edges.bytes_held()
            + self.onward.bytes_held()
            + self.faces.bytes_held()
            + self.rings.bytes_held()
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
    #[inline(always)]
    pub fn leaders(&self) -> (usize, impl Iterator<Item = u32> + Clone) {
        (self.buffers.dual.len(), self.triangles().filter(|&triangle| self.is_leader(triangle)))
    }

    #[inline(always)]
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
        out.iter_mut()
            .zip(self.buffers.outline.rings.iter())
            .for_each(|(out, &triangle)| *out = self.corner(triangle).point);
        Ok(())
    }

    /// Step 1.
    #[inline(never)]
    fn join_corners(&self, buffers: &mut Buffers) -> Result<()> {
        let dual = &self.buffers.dual;
        buffers.leaders.clear();
        buffers.leaders.reserve_total(dual.corners.capacity() / 3)?;
        buffers.leaders.extend(0..dual.len() as u32);
        let corners = &self.buffers.corners[..];
        let mut has_joined = false;
        for triangle in self.triangles() {
            let own = corners[triangle as usize];
            let is_close = |twin: u32| {
                let other = &corners[twin as usize / 3];
                // A corner that is not finite has an infinite doubt.
                !matches!(
                    norm1(minus(own.point, other.point)).partial_cmp(&(4.0 * (own.doubt + other.doubt))),
                    Some(Greater)
                )
            };
            let [a, b, c] = dual.twins_of(triangle);
            if is_close(a) | is_close(b) | is_close(c) {
                for twin in [a, b, c].into_iter().filter(|&twin| twin / 3 > triangle && is_close(twin)) {
                    has_joined |= self.join_if_equal(buffers, triangle, twin);
                }
            }
        }
        for triangle in 0..dual.len() as u32 * u32::from(has_joined) {
            buffers.leaders[triangle as usize] = buffers.leader(triangle);
        }
        Ok(())
    }

    /// Joins a triangle and the one with this edge, if they have one corner. The leader is the one with the least
    /// doubt.
    #[inline(never)]
    fn join_if_equal(&self, buffers: &mut Buffers, triangle: u32, twin: u32) -> bool {
        let ends = [buffers.leader(triangle), buffers.leader(twin / 3)];
        let far = &self.buffers.sides[self.buffers.dual.corners[twin as usize] as usize];
        let are_equal = ends[0] != ends[1] && self.side_of_corner(triangle, far).is_eq();
        if are_equal {
            let [first, second] = ends.map(|end| (self.corner(end).doubt, self.sides_of(end)));
            let [leader, follower] = if first < second { ends } else { [ends[1], ends[0]] };
            buffers.leaders[follower as usize] = leader;
        }
        are_equal
    }

    /// Step 2. In the triangle (side, a, b), the face of `side` goes on along its edge with b, which is opposite a.
    #[inline(never)]
    fn list_rings(&self, Buffers { leaders, first_edges, onward, faces, rings }: &mut Buffers) -> Result<()> {
        let dual = &self.buffers.dual;
        first_edges.reserve_total(USUAL_SIDES)?;
        first_edges.refill(self.buffers.sides.len(), u64::MAX)?;
        let (first_edges, onward) = (&mut first_edges[..], onward.room(dual.corners.len())?);
        for triangle in self.triangles() {
            let (sides, twins) = (dual.corners_of(triangle), dual.twins_of(triangle));
            for at in 0..3 {
                // The same edge as the triangle before has it, going around this side.
                let (edge, before) = (3 * triangle + (at as u32 + 1) % 3, twins[(at + 2) % 3]);
                onward[before as usize] = edge;
                let first = &mut first_edges[sides[at] as usize];
                *first = (*first).min(u64::from(sides[(at + 2) % 3]) << 32 | u64::from(edge));
            }
        }

        faces.clear();
        faces.reserve_total(first_edges.len().max(USUAL_SIDES))?;
        rings.clear();
        let (room, leaders) = (rings.room(onward.len())?, &leaders[..]);
        let mut end = 0;
        for (side, &first) in (0..).zip(&*first_edges).filter(|&(_, &first)| first != u64::MAX) {
            let start = end;
            let mut edge = first as u32;
            let mut from = leaders[edge as usize / 3];
            loop {
                edge = onward[edge as usize];
                let to = leaders[edge as usize / 3];
                room[end] = from;
                end += usize::from(from != to);
                from = to;
                if edge == first as u32 {
                    break;
                }
            }
            if end - start < 3 {
                end = start;
                continue;
            }
            // Only if the first edge has no length is another one the least of those that are left.
            if leaders[onward[edge as usize] as usize / 3] == from {
                let edges = std::iter::successors(Some(edge), |&edge| Some(onward[edge as usize]));
                let kept =
                    edges.filter(|&edge| leaders[edge as usize / 3] != leaders[onward[edge as usize] as usize / 3]);
                let beyond =
                    kept.map(|edge| dual.corners[(edge - edge % 3 + (edge + 1) % 3) as usize]).take(end - start);
                room[start..end].rotate_left(beyond.zip(0..).min().map_or(0, |(_, at)| at));
            }
            faces.push((side, end as u32));
        }
        rings.keep(end);
        Ok(())
    }
}
