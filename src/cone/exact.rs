//! The exact planes of those simplices that need one. A plane is the vector of the cofactors of the simplex's corners.
//!
//! Invariant: a plane's dot product with a row, the row's *height*, is positive exactly if the row is beyond it.

use super::rows::Rows;
use crate::error::Result;
use crate::exact::words::{negate, sign};
use crate::exact::{Expansion, Minors, NullSpace};
use crate::mesh::NONE;
use crate::util::memory::{Grow, filled};
use std::cmp::Ordering;
use std::ops::Range;

/// Slots come in blocks, so that none has to be copied when they grow in number.
const SLOTS_PER_BLOCK: usize = 32;

pub(super) struct ExactPlanes {
    pub minors: Minors,
    space: NullSpace,
    expansion: Option<Expansion>,
    /// The columns that planes use. The others depend on these, in every row.
    pub pivots: u64,
    /// The exact rows that every plane must contain, and those of the vertices.
    fixed: Vec<u64>,
    vertices: Vec<u64>,
    /// Each slot has a plane, the last height that was kept for it, and the vertex that this is of.
    slots: Vec<Vec<u64>>,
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
            expansion: None,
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

    /// Prepares the quicker way to a plane from its corners, if there is one. That pays only after a few planes.
    pub fn prepare_expansion(&mut self, rows: &Rows<'_>) -> Result<()> {
        if rows.reading.is_affine() {
            self.expansion = Expansion::new(&self.minors, &rows.bits(), self.pivots & !1)?;
        }
        Ok(())
    }

    /// About how many turned planes cost as much as one from its corners.
    pub fn turns_per_plane(&self) -> usize {
        let size = self.pivots.count_ones() as usize;
        if self.expansion.is_some() { (1 << size) / 128 + 3 } else { size * size / 5 + 1 }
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

    /// Its block, and its place in that.
    #[inline(always)]
    fn locate(&self, slot: u32) -> (usize, Range<usize>) {
        let start = slot as usize % SLOTS_PER_BLOCK * self.slot_len();
        (slot as usize / SLOTS_PER_BLOCK, start..start + self.slot_len())
    }

    pub fn plane(&self, slot: u32) -> &[u64] {
        let (block, place) = self.locate(slot);
        &self.slots[block][place][..self.minors.vector_len()]
    }

    /// Moves the plane in the scratch to a slot.
    fn store(&mut self) -> Result<u32> {
        if self.unused.is_empty() {
            let first = (self.slots.len() * SLOTS_PER_BLOCK) as u32;
            self.slots.try_push(filled(SLOTS_PER_BLOCK * self.slot_len(), 0)?)?;
            self.unused.try_extend((first..first + SLOTS_PER_BLOCK as u32).rev())?;
        }
        let slot = self.unused.pop().expect("a block has slots");
        let (block, place) = self.locate(slot);
        let own = &mut self.slots[block][place];
        own[..self.minors.vector_len()].copy_from_slice(&self.scratch[self.minors.words..]);
        own[own.len() - 1] = NONE.into();
        Ok(slot)
    }

    pub fn release(&mut self, slot: u32) -> Result<()> {
        self.unused.try_push(slot)
    }

    /// The plane through some vertices. It must be a supporting plane of the first vertices.
    pub fn through(&mut self, corners: &[u32]) -> Result<u32> {
        let len = self.minors.row_len();
        if self.expansion.is_none() {
            self.restart();
        }
        let Self { minors, space, expansion, vertices, scratch, .. } = self;
        let rows = corners.iter().map(|&corner| &vertices[corner as usize * len..][..len]);
        let (height, plane) = scratch.split_at_mut(minors.words);
        if let Some(expansion) = expansion {
            // Only the extra vector is no point.
            let point = rows.clone().find(|row| row[0] == 1).expect("a simplex has two corners or more");
            expansion.plane(minors, point, rows.filter(|row| !std::ptr::eq(*row, point)), plane);
        } else {
            for row in rows {
                let is_independent = space.add_row(minors, row);
                debug_assert!(is_independent, "no simplex is flat");
            }
            plane.copy_from_slice(space.vector(minors, space.free.trailing_zeros() as usize));
        }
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
        let ((block, place), len) = (self.locate(slot), self.minors.row_len());
        let plane = &self.slots[block][place][..self.minors.vector_len()];
        let height = &mut self.scratch[..self.minors.words];
        self.minors.dot(height, &self.vertices[vertex as usize * len..][..len], plane);
        sign(height)
    }

    /// The same for a vertex that stays, whose height is kept until another's is asked for.
    pub fn keep_height(&mut self, slot: u32, vertex: u32) -> Ordering {
        let ((block, place), len) = (self.locate(slot), self.minors.row_len());
        let (plane, rest) = self.slots[block][place].split_at_mut(self.minors.vector_len());
        let (height, owner) = rest.split_at_mut(self.minors.words);
        if std::mem::replace(&mut owner[0], vertex.into()) != u64::from(vertex) {
            self.minors.dot(height, &self.vertices[vertex as usize * len..][..len], plane);
        }
        sign(height)
    }

    /// The plane through a ridge and the `apex`, in O(n) products. The apex is beyond one of the ridge's two planes, F,
    /// and not beyond the other, G. `far` is the corner of G that is off the ridge.
    ///
    /// By a Grassmann-Plücker relation, it is (G(apex) F - F(apex) G) / F(far). Also returns whether that is a multiple
    /// of G.
    pub fn turned(&mut self, [visible, hidden]: [u32; 2], apex: u32, far: u32) -> Result<(u32, bool)> {
        self.keep_height(visible, apex);
        let is_coplanar = self.keep_height(hidden, apex).is_eq();
        let fold = self.side(visible, far);
        debug_assert!(fold.is_lt(), "the two planes differ, and the ridge is convex");
        let (len, words) = (self.minors.vector_len(), self.minors.words);
        let places = [self.locate(visible), self.locate(hidden)];
        let [(f, f_at_apex), (g, g_at_apex)] =
            places.map(|(block, place)| self.slots[block][place][..len + words].split_at(len));
        let (f_at_far, plane) = self.scratch.split_at_mut(words);
        self.minors.combine(plane, [g_at_apex, f_at_apex, f_at_far], [f, g]);
        Ok((self.store()?, is_coplanar))
    }
}
