//! A convex region divided into simplices, in any dimension, as a result with its queries.
//!
//! The queries know nothing of how it was built. They rely on three things: every simplex has positive orientation,
//! the simplices meet face to face and fill a convex region, and they are the shadow of a convex surface one dimension
//! up, as those of a Delaunay triangulation or a lower hull are.

mod adjacency;
mod builder;
mod centers;
mod estimate;
mod find;
mod heights;
mod inverse;
mod lift;
mod nearest;
mod planes;
mod rational;
mod saved;
mod start;
#[cfg(test)]
mod tests;
mod walk;

pub use builder::{delaunay, lower_hull};
pub use find::NO_SIMPLEX;

use crate::error::{Result, ensure, error};
use crate::progress::{checkpoint, in_stretches};
use crate::table::MAX_DIMENSION;
use crate::util::float_mode::in_standard_mode;
use crate::util::groups::Groups;
use crate::util::memory::filled;
use lift::Lift;
use std::fmt;
use std::sync::OnceLock;

/// It sizes the arrays that queries keep on the stack.
const MAX_CORNERS: usize = MAX_DIMENSION + 1;

/// All that a builder hands over.
#[derive(Default)]
pub(crate) struct Parts {
    pub dimension: usize,
    /// `dimension` coordinates for each input row: its [point](lift). Those of a skipped row are NaN.
    pub points: Vec<f64>,
    /// `dimension + 1` input rows for each simplex.
    pub simplices: Vec<u32>,
    /// The simplex opposite each of those corners, or [`NO_NEIGHBOR`](crate::NO_NEIGHBOR).
    pub neighbors: Vec<u32>,
    /// The option that it was built under.
    pub max_simplices: u64,
    /// The rows whose insertion, in this order, gives the simplices. It is empty after a tuned path.
    pub order: Vec<u32>,
    /// `None` for Delaunay simplices.
    pub lift: Option<Lift>,
}

impl Parts {
    /// The number of simplices.
    fn len(&self) -> usize {
        self.simplices.len() / (self.dimension + 1)
    }

    pub fn rows(&self) -> usize {
        let of_lift = |lift: &Lift| lift.rows.len() / (lift.columns + 1);
        self.lift.as_ref().map_or_else(|| self.points.len() / self.dimension, of_lift)
    }

    /// Whether each row is a corner of some simplex.
    fn mark_vertices(&self) -> Result<Vec<bool>> {
        let mut is_vertex = filled(self.rows(), false)?;
        let corners = &self.simplices;
        in_stretches(corners.len(), |stretch| corners[stretch].iter().for_each(|&row| is_vertex[row as usize] = true))?;
        Ok(is_vertex)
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

/// The convex hull of some points, divided into simplices: tetrahedra in 3D. It comes from [`delaunay`],
/// [`delaunay3`](crate::delaunay3) or [`lower_hull`]. The default is empty, and 3D.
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
        // A builder that reuses the buffers fills only those of Delaunay simplices.
        parts.order = Vec::new();
        parts.lift = None;
    }

    /// The dimension of the simplices, which have one corner more. For Delaunay simplices it is the number of
    /// coordinates of a point. For a lower hull it is that of the domain, and may be 0.
    pub fn dimension(&self) -> usize {
        self.parts.dimension
    }

    /// The number of columns that [`find`](Self::find) takes: the coordinates of a point, or the counts of a
    /// composition. The height of a lower hull's rows is not among them.
    pub fn columns(&self) -> usize {
        self.parts.columns()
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
    /// corner 0 is positive. With amounts, that is in the fractions of all counts but that of column 0. In a flat
    /// domain the simplices are all oriented alike.
    pub fn simplices(&self) -> &[u32] {
        &self.parts.simplices
    }

    /// The simplex opposite each corner in [`simplices`](Self::simplices). A facet on the convex hull has
    /// [`NO_NEIGHBOR`](crate::NO_NEIGHBOR).
    pub fn neighbors(&self) -> &[u32] {
        &self.parts.neighbors
    }

    /// For a query that only a lower hull answers.
    fn lift_for(&self, query: &str) -> Result<&Lift> {
        self.parts
            .lift
            .as_ref()
            .ok_or_else(|| error!(Argument, "only a lower hull has {query}, not Delaunay simplices"))
    }

    /// Has `fill` write `size` values for each simplex over zeros, and copies them to `out` if it succeeds.
    fn write_for_simplices(
        &self,
        out: &mut [f64],
        size: usize,
        fill: impl FnOnce(&mut [f64]) -> Result<()>,
    ) -> Result<()> {
        let (count, wanted) = (self.len(), self.len() * size);
        ensure!(out.len() == wanted, Argument, "{count} simplices need {wanted} values, not {}", out.len());
        let mut draft = filled(wanted, 0.0)?;
        in_standard_mode(|| fill(&mut draft))?;
        out.copy_from_slice(&draft);
        Ok(())
    }

    /// Visits each simplex's corners with its `size` values. It may report after each, since exact work is slow.
    fn for_each_simplex(
        &self,
        values: &mut [f64],
        size: usize,
        visit: impl Fn(&[u32], &mut [f64]) -> Result<()>,
    ) -> Result<()> {
        values.chunks_exact_mut(size).enumerate().try_for_each(|(simplex, own)| {
            checkpoint(simplex, self.len())?;
            visit(self.parts.corners(simplex as u32), own)
        })
    }
}

impl fmt::Debug for Tessellation {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = formatter.debug_struct("Tessellation");
        fields.field("dimension", &self.dimension()).field("simplices", &self.simplices()).finish()
    }
}
