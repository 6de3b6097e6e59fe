//! A closed simplicial complex of any dimension, in two flat arrays. It knows no coordinates.
//!
//! A simplex has `width` corners. Its *facet* k lies opposite corner k, and has the number `width * simplex + k`. Each
//! facet has a *twin*: the same facet, as the neighbouring simplex has it.
//!
//! Invariant: twins are mutual and have the same vertices, and their simplices are oriented alike. So if one corner of
//! a simplex is replaced by the corner across from it, the result is an odd permutation of the neighbour.
//!
//! | module | its job |
//! |---|---|
//! | [`insertion`] | Replaces a cavity by the cone from a new vertex |
//! | [`flip`] | Replaces a few simplices by the other triangulation of their vertices |
//! | [`matching`] | Compares two lists of simplices |
//! | [`pairing`] | Finds the twins from the corners |
//! | [`sorting`] | Puts neighbours close in memory |

mod flip;
mod insertion;
mod matching;
mod pairing;
mod sorting;

pub(crate) use insertion::Cavity;
pub(crate) use matching::{adopt_order, match_simplices};

use crate::error::{Result, ensure};
use crate::mesh::NONE;
use crate::progress::in_stretches;
use crate::util::memory::Grow;

/// The list of unused simplices starts with this much room, which spares a steady stream its doublings.
const FIRST_UNUSED: usize = 512;

/// The number of corners of a simplex. With only one, simplices have no orientation.
pub(crate) trait Width: Copy + Default {
    /// Whether it is 4, and known to be at compile time.
    const IS_FOUR: bool = false;

    fn get(self) -> usize;

    #[inline(always)]
    fn divide(self, facet: u32) -> u32 {
        facet / self.get() as u32
    }
}

/// A width that is known at compile time.
#[derive(Clone, Copy, Default)]
pub(crate) struct Fixed<const N: usize>;

impl<const N: usize> Width for Fixed<N> {
    const IS_FOUR: bool = N == 4;

    #[inline(always)]
    fn get(self) -> usize {
        N
    }
}

/// A width that is known only at run time.
#[derive(Clone, Copy, Default)]
pub(crate) struct Variable {
    width: usize,
    reciprocal: u64,
}

impl Variable {
    pub fn new(width: usize) -> Self {
        Self { width, reciprocal: u64::MAX / width as u64 }
    }
}

impl Width for Variable {
    #[inline(always)]
    fn get(self) -> usize {
        self.width
    }

    #[inline(always)]
    fn divide(self, facet: u32) -> u32 {
        // The product is just below (facet + 1) / width, and far closer to it than 1 / width.
        ((u128::from(self.reciprocal) * (u128::from(facet) + 1)) >> 64) as u32
    }
}

#[derive(Default)]
pub(crate) struct Complex<W> {
    width: W,
    /// For each facet, the vertex opposite it. An unused simplex has `NONE` for its corner 0.
    pub corners: Vec<u32>,
    /// For each facet.
    pub twins: Vec<u32>,
    unused: Vec<u32>,
}

impl<W: Width> Complex<W> {
    pub fn new(width: W) -> Self {
        Self { width, ..Self::default() }
    }

    pub fn into_variable(self) -> Complex<Variable> {
        Complex { width: Variable::new(self.width()), corners: self.corners, twins: self.twins, unused: self.unused }
    }

    #[inline(always)]
    pub fn width(&self) -> usize {
        self.width.get()
    }

    /// The number of simplices, unused ones included. A *compact* complex has none of those.
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.corners.len() / self.width.get()
    }

    /// The number of simplices in use.
    #[inline]
    pub fn living(&self) -> usize {
        self.len() - self.unused.len()
    }

    #[inline(always)]
    pub fn simplex_of(&self, facet: u32) -> u32 {
        self.width.divide(facet)
    }

    #[inline(always)]
    pub fn twin(&self, facet: u32) -> u32 {
        self.twins[facet as usize]
    }

    /// The corner of the neighbouring simplex that is not on this facet.
    #[inline(always)]
    pub fn apex(&self, facet: u32) -> u32 {
        self.corners[self.twin(facet) as usize]
    }

    #[inline(always)]
    pub fn is_alive(&self, simplex: u32) -> bool {
        self.corners[self.facets(simplex).start] != NONE
    }

    #[inline(always)]
    pub fn facets(&self, simplex: u32) -> std::ops::Range<usize> {
        let first = simplex as usize * self.width.get();
        first..first + self.width.get()
    }

    #[inline(always)]
    pub fn glue(&mut self, facet: u32, twin: u32) {
        self.twins[facet as usize] = twin;
        self.twins[twin as usize] = facet;
    }

    /// Leaves no simplex, and room for this many.
    pub fn clear(&mut self, capacity: usize) -> Result<()> {
        self.corners.clear();
        self.twins.clear();
        self.unused.clear();
        self.unused.reserve_total(FIRST_UNUSED)?;
        self.corners.reserve_steady(capacity * self.width.get())?;
        self.twins.reserve_steady(capacity * self.width.get())
    }

    /// Becomes a copy of a compact complex, with room for at least `capacity` simplices.
    pub fn copy_from(&mut self, other: &Self, capacity: usize) -> Result<()> {
        debug_assert!(other.unused.is_empty(), "it is compact");
        self.width = other.width;
        self.clear(capacity.max(other.len()))?;
        self.corners.assign(&other.corners)?;
        self.twins.assign(&other.twins)
    }

    /// A simplex for the caller to fill in.
    #[inline]
    pub fn allocate(&mut self) -> Result<u32> {
        match self.unused.pop() {
            Some(simplex) => Ok(simplex),
            None => self.append(1),
        }
    }

    /// Adds simplices for the caller to fill in, and returns the first.
    #[inline]
    pub fn append(&mut self, count: usize) -> Result<u32> {
        let first = self.len();
        let total = (first + count) * self.width.get();
        if total > self.corners.capacity().min(self.twins.capacity()).min(NONE as usize) {
            self.grow(total)?;
        }
        self.corners.resize(total, NONE);
        self.twins.resize(total, NONE);
        Ok(first as u32)
    }

    /// It grows by a quarter only, since callers reserve what they expect and memory is their main limit.
    #[cold]
    fn grow(&mut self, facets: usize) -> Result<()> {
        let width = self.width.get();
        ensure!(facets <= NONE as usize, Limit, "{} simplices have more than 2^32 facets", facets / width);
        self.corners.reserve_total(facets + facets / 4 + 64 * width)?;
        self.twins.reserve_total(self.corners.capacity())
    }

    /// The caller must give its neighbours other twins.
    #[inline]
    pub fn release(&mut self, simplex: u32) -> Result<()> {
        let first = self.facets(simplex).start;
        self.corners[first] = NONE;
        self.unused.try_push(simplex)
    }

    /// Moves the last simplices into the places of the unused ones. A twin may be `NONE`.
    pub fn compact(&mut self) {
        self.compact_with(|_, _| {});
    }

    /// The same, and tells the old and the new number of each simplex that moves.
    pub fn compact_with(&mut self, mut moved: impl FnMut(u32, u32)) {
        while let Some(gap) = self.unused.pop() {
            while self.len() > 0 && !self.is_alive(self.len() as u32 - 1) {
                self.drop_last();
            }
            if gap as usize >= self.len() {
                continue;
            }
            moved(self.len() as u32 - 1, gap);
            for (to, from) in self.facets(gap).zip(self.facets(self.len() as u32 - 1)) {
                let twin = self.twins[from];
                self.corners[to] = self.corners[from];
                self.twins[to] = twin;
                if twin != NONE {
                    self.twins[twin as usize] = to as u32;
                }
            }
            self.drop_last();
        }
    }

    /// For a compact and closed complex: its corners, and the simplex opposite each.
    pub fn into_corners_and_neighbors(self) -> Result<(Vec<u32>, Vec<u32>)> {
        let Self { width, corners, mut twins, .. } = self;
        in_stretches(twins.len(), |stretch| twins[stretch].iter_mut().for_each(|twin| *twin = width.divide(*twin)))?;
        Ok((corners, twins))
    }

    fn drop_last(&mut self) {
        let facets = self.corners.len() - self.width.get();
        self.corners.truncate(facets);
        self.twins.truncate(facets);
    }

    /// Whether the invariant holds around a simplex.
    pub fn is_sound(&self, simplex: u32) -> bool {
        let is_sound = |facet: u32| self.twin(self.twin(facet)) == facet && self.do_match(facet, self.twin(facet));
        self.facets(simplex).all(|facet| is_sound(facet as u32))
    }

    pub fn bytes_held(&self) -> usize {
        self.corners.bytes_held() + self.twins.bytes_held() + self.unused.bytes_held()
    }
}

impl<const N: usize> Complex<Fixed<N>> {
    #[inline(always)]
    pub fn corners_of(&self, simplex: u32) -> [u32; N] {
        self.corners.as_chunks().0[simplex as usize]
    }

    #[inline(always)]
    pub fn twins_of(&self, simplex: u32) -> [u32; N] {
        self.twins.as_chunks().0[simplex as usize]
    }

    #[inline(always)]
    pub fn set_corners(&mut self, simplex: u32, corners: [u32; N]) {
        self.corners.as_chunks_mut().0[simplex as usize] = corners;
    }
}

impl Complex<Fixed<4>> {
    /// The corners opposite these facets.
    #[inline(always)]
    pub fn apexes(&self, [a, b, c, d]: [u32; 4]) -> [u32; 4] {
        let corners = &self.corners[..];
        [corners[a as usize], corners[b as usize], corners[c as usize], corners[d as usize]]
    }

    /// The corners of a facet's tetrahedron, from the one opposite the facet. Exclusive-or swaps the four places in
    /// pairs, which is an even permutation, so the orientation stays.
    #[inline(always)]
    pub fn corners_from(&self, facet: u32) -> [u32; 4] {
        let corners = &self.corners.as_chunks::<4>().0[facet as usize / 4];
        let first = facet as usize % 4;
        [corners[first], corners[first ^ 1], corners[first ^ 2], corners[first ^ 3]]
    }
}
