//! The exact planes of those simplices that need one. A plane is the vector of the cofactors of the simplex's corners.
//!
//! Invariant: a plane's dot product with a row, the row's *height*, is positive exactly if the row is beyond it.

use super::rows::Rows;
use crate::error::Result;
use crate::exact::words::{negate, sign};
use crate::exact::{Minors, NullSpace};
use crate::mesh::NONE;
use crate::util::memory::{Grow, filled};
use std::cmp::Ordering;

pub(super) struct ExactPlanes {
    pub minors: Minors,
    space: NullSpace,
    /// The columns that planes use. The others depend on these, in every row.
    pub pivots: u64,
    /// The exact rows that every plane must contain, and those of the vertices.
    fixed: Vec<u64>,
    vertices: Vec<u64>,
    /// Each slot has a plane, the last height that was kept for it, and the vertex that this is of.
    slots: Vec<u64>,
    unused: Vec<u32>,
    /// Room for a height and a plane.
    scratch: Vec<u64>,
}

impl ExactPlanes {
    /// `fixed` must be independent.
    pub fn new(rows: &Rows<'_>, fixed: &[u32]) -> Result<Self> {
        let minors = Minors::new(&rows.bits()[..rows.len])?;
        let mut planes = Self {
            space: NullSpace::new(&minors)?,
            pivots: (1 << rows.len) - 1,
            fixed: filled(fixed.len() * minors.row_len(), 0)?,
            vertices: Vec::new(),
            slots: Vec::new(),
            unused: Vec::new(),
            scratch: filled(minors.words + minors.vector_len(), 0)?,
            minors,
        };
        for (&row, exact) in fixed.iter().zip(planes.fixed.chunks_exact_mut(planes.minors.row_len())) {
            rows.write_exact(row, exact);
        }
        planes.restart();
        Ok(planes)
    }

    /// Leaves the null space of the fixed rows.
    fn restart(&mut self) {
        self.space.restart(&self.minors, self.pivots);
        for row in self.fixed.chunks_exact(self.minors.row_len()) {
            self.space.add_row(&mut self.minors, row);
        }
    }

    /// While the first vertices are chosen, the vectors that are orthogonal to them all.
    pub fn null_vectors(&self) -> impl Iterator<Item = &[u64]> {
        crate::util::bitmap::bits(self.space.free).map(|column| self.space.vector(&self.minors, column))
    }

    /// Makes a row one of the first vertices, if it is independent of those before.
    pub fn push_if_independent(&mut self, rows: &Rows<'_>, row: u32) -> Result<bool> {
        let start = self.vertices.len();
        self.push_vertex(rows, row)?;
        let is_independent = self.space.add_row(&mut self.minors, &self.vertices[start..]);
        if !is_independent {
            self.pop_vertex();
        }
        Ok(is_independent)
    }

    /// Of the first vertices, until a plane is made.
    pub fn determinant_sign(&self) -> Ordering {
        self.space.determinant_sign(&self.minors)
    }

    /// Call once the vertices span all rows.
    pub fn keep_to_pivots(&mut self) {
        self.pivots ^= self.space.free;
    }

    pub fn push_vertex(&mut self, rows: &Rows<'_>, row: u32) -> Result<()> {
        let start = self.vertices.len();
        self.vertices.try_extend(std::iter::repeat_n(0, self.minors.row_len()))?;
        rows.write_exact(row, &mut self.vertices[start..]);
        Ok(())
    }

    pub fn pop_vertex(&mut self) {
        self.vertices.truncate(self.vertices.len() - self.minors.row_len());
    }

    fn slot_len(&self) -> usize {
        self.minors.vector_len() + self.minors.words + 1
    }

    pub fn plane(&self, slot: u32) -> &[u64] {
        &self.slots[slot as usize * self.slot_len()..][..self.minors.vector_len()]
    }

    /// Moves the plane in the scratch to a slot.
    fn store(&mut self) -> Result<u32> {
        let len = self.slot_len();
        let slot = self.unused.pop().unwrap_or((self.slots.len() / len) as u32);
        self.slots.lengthen((slot as usize + 1) * len, 0)?;
        let own = &mut self.slots[slot as usize * len..][..len];
        own[..self.minors.vector_len()].copy_from_slice(&self.scratch[self.minors.words..]);
        own[len - 1] = NONE.into();
        Ok(slot)
    }

    pub fn release(&mut self, slot: u32) -> Result<()> {
        self.unused.try_push(slot)
    }

    /// The plane through some vertices, in O(n³) products. It must be a supporting plane of the first vertices.
    pub fn through(&mut self, corners: &[u32]) -> Result<u32> {
        self.restart();
        let Self { minors, space, vertices, scratch, .. } = self;
        let len = minors.row_len();
        for &corner in corners {
            let is_independent = space.add_row(minors, &vertices[corner as usize * len..][..len]);
            debug_assert!(is_independent, "no simplex is flat");
        }
        let (height, plane) = scratch.split_at_mut(minors.words);
        plane.copy_from_slice(space.vector(minors, space.free.trailing_zeros() as usize));
        // The first vertices span the space, so one of them is off the plane, and shows which side is the inside.
        let mut sides = vertices.chunks_exact(len).map(|row| {
            minors.dot(height, row, plane);
            sign(height)
        });
        if sides.find(|side| side.is_ne()) == Some(Ordering::Greater) {
            plane.chunks_exact_mut(height.len()).for_each(negate);
        }
        self.store()
    }

    /// The sign of a vertex's height.
    pub fn side(&mut self, slot: u32, vertex: u32) -> Ordering {
        let (start, len) = (slot as usize * self.slot_len(), self.minors.row_len());
        let (plane, height) =
            (&self.slots[start..][..self.minors.vector_len()], &mut self.scratch[..self.minors.words]);
        self.minors.dot(height, &self.vertices[vertex as usize * len..][..len], plane);
        sign(height)
    }

    /// The same for a vertex that stays, whose height is kept until another's is asked for.
    pub fn keep_height(&mut self, slot: u32, vertex: u32) -> Ordering {
        let (slot_len, len) = (self.slot_len(), self.minors.row_len());
        let (plane, rest) = self.slots[slot as usize * slot_len..][..slot_len].split_at_mut(self.minors.vector_len());
        let (height, owner) = rest.split_at_mut(self.minors.words);
        if std::mem::replace(&mut owner[0], vertex.into()) != vertex.into() {
            self.minors.dot(height, &self.vertices[vertex as usize * len..][..len], plane);
        }
        sign(height)
    }

    /// The plane through a ridge and the `apex`, in O(n) products. The apex is beyond one of the ridge's two planes, F,
    /// and not beyond the other, G. `far` is the corner of G that is off the ridge.
    ///
    /// By a Grassmann-Plücker relation, it is (G(apex) F - F(apex) G) / F(far).
    pub fn turned(&mut self, [visible, hidden]: [u32; 2], apex: u32, far: u32) -> Result<u32> {
        self.keep_height(visible, apex);
        self.keep_height(hidden, apex);
        let fold = self.side(visible, far);
        debug_assert!(fold.is_lt(), "the two planes differ, and the ridge is convex");
        let (slot_len, words) = (self.slot_len(), self.minors.words);
        let parts = |slot: u32| self.slots[slot as usize * slot_len..][..slot_len - 1].split_at(slot_len - 1 - words);
        let ((f, f_at_apex), (g, g_at_apex)) = (parts(visible), parts(hidden));
        let (f_at_far, plane) = self.scratch.split_at_mut(words);
        self.minors.combine(plane, [g_at_apex, f_at_apex, f_at_far], [f, g]);
        self.store()
    }
}
