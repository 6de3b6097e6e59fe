//! A convex region divided into simplices, in any dimension, as a result with its queries.
//!
//! It knows nothing of how it was built. The queries rely on three things: every simplex has positive orientation,
//! the simplices meet face to face and fill a convex region, and they are the shadow of a convex surface one dimension
//! up, as those of a Delaunay triangulation or a lower hull are.

mod adjacency;
mod centers;
mod estimate;
mod find;
mod inverse;
mod nearest;
mod rational;
mod saved;
mod start;
#[cfg(test)]
mod tests;
mod walk;

pub use find::NO_SIMPLEX;

use crate::util::groups::Groups;
use std::fmt;
use std::sync::OnceLock;

/// It sizes the arrays that queries keep on the stack.
pub(crate) const MAX_DIMENSION: usize = 16;
const MAX_CORNERS: usize = MAX_DIMENSION + 1;

/// All that a builder hands over.
#[derive(Default)]
pub(crate) struct Parts {
    pub dimension: usize,
    /// `dimension` coordinates for each input row. Those of a skipped row are NaN.
    pub points: Vec<f64>,
    /// `dimension + 1` input rows for each simplex.
    pub simplices: Vec<u32>,
    /// The simplex opposite each of those corners, or [`NO_NEIGHBOR`](crate::NO_NEIGHBOR).
    pub neighbors: Vec<u32>,
    /// The option that it was built under.
    pub max_simplices: u64,
}

impl Parts {
    /// The number of simplices.
    fn len(&self) -> usize {
        self.simplices.len() / (self.dimension + 1)
    }

    fn rows(&self) -> usize {
        self.points.len() / self.dimension
    }

    #[inline(always)]
    fn point(&self, row: u32) -> &[f64] {
        &self.points[row as usize * self.dimension..][..self.dimension]
    }

    #[inline(always)]
    fn corners(&self, simplex: u32) -> &[u32] {
        &self.simplices[simplex as usize * (self.dimension + 1)..][..self.dimension + 1]
    }
}

/// The convex hull of some points, divided into simplices: tetrahedra in 3D. The default is empty, and 3D.
///
/// # Errors
///
/// Two errors are common to the calls that build or query a tessellation: [`Memory`](crate::ErrorKind::Memory) if an
/// allocation fails, and [`Cancelled`](crate::ErrorKind::Cancelled) if a progress callback asks to stop.
pub struct Tessellation {
    pub(crate) parts: Parts,
    tables: Tables,
}

/// Each is built by the query that needs it.
#[derive(Default)]
struct Tables {
    /// The simplices around each input row, ascending.
    stars: OnceLock<Groups<u32>>,
    vertex_neighbors: OnceLock<Groups<u32>>,
    lookup: OnceLock<find::Lookup>,
}

impl Default for Tessellation {
    fn default() -> Self {
        Self { parts: Parts { dimension: 3, ..Parts::default() }, tables: Tables::default() }
    }
}

impl Tessellation {
    /// Takes these parts, and leaves its old ones in their place as buffers to reuse.
    pub(crate) fn swap_in(&mut self, parts: &mut Parts) {
        debug_assert!((1..=MAX_DIMENSION).contains(&parts.dimension), "the queries have room for the dimension");
        debug_assert_eq!(parts.simplices.len(), parts.neighbors.len(), "each corner has a neighbour opposite");
        std::mem::swap(&mut self.parts, parts);
        self.tables = Tables::default();
    }

    /// The number of coordinates of a point. A simplex has one corner more.
    pub fn dimension(&self) -> usize {
        self.parts.dimension
    }

    /// The number of simplices.
    pub fn len(&self) -> usize {
        self.parts.len()
    }

    /// Whether there are no simplices, as for coplanar points in 3D.
    pub fn is_empty(&self) -> bool {
        self.parts.simplices.is_empty()
    }

    /// The input rows of the corners, `dimension() + 1` for each simplex. The determinant of a simplex's edges from its
    /// corner 0 is positive.
    pub fn simplices(&self) -> &[u32] {
        &self.parts.simplices
    }

    /// The simplex opposite each corner in [`simplices`](Self::simplices). A facet on the convex hull has
    /// [`NO_NEIGHBOR`](crate::NO_NEIGHBOR).
    pub fn neighbors(&self) -> &[u32] {
        &self.parts.neighbors
    }
}

impl fmt::Debug for Tessellation {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = formatter.debug_struct("Tessellation");
        fields.field("dimension", &self.dimension()).field("simplices", &self.simplices()).finish()
    }
}
