//! Convex polytopes in any dimension, as a result with its queries.
//!
//! | module | its job |
//! |---|---|
//! | [`hull`](mod@hull), [`halfspaces`] | The two ways to make one |
//! | [`corners`], [`pulling`] | The rounded corners and the simplices of an intersection of halfspaces |
//! | [`flat`] | The flat that it spans, and its exact planes |
//! | [`planes`], [`measures`], [`depth`] | Rounded planes, volume and area, and queries of points |
//! | [`simplify`], with [`merging`] and [`distance`] | Drops what is flat within a tolerance |
//!
//! Inside this module a vertex is known by its number: its place among the vertices. Only the accessors give input
//! rows. An exact point is a homogeneous vector, with its positive denominator last. An exact plane has its offset
//! last.

mod corners;
mod depth;
mod distance;
mod flat;
mod halfspaces;
mod hull;
mod measures;
mod merging;
mod offsets;
mod planes;
mod pulling;
mod saved;
mod simplify;

pub use hull::hull;

use crate::cone::{Incidence, renumber};
use crate::error::Result;
use crate::exact::Dyadic;
use crate::util::float_mode::in_standard_mode;
use crate::util::groups::Groups;
use crate::util::memory::{Grow, collect};
use crate::util::once::get_or_build;
use halfspaces::Halfspaces;
use merging::Merged;
use std::fmt;
use std::sync::OnceLock;

/// A convex polytope in 1 to 16 dimensions, as [`hull()`] or [`from_halfspaces`](Self::from_halfspaces) makes it. The
/// default is empty, and has no columns.
///
/// Its arrays are flat, and most are computed when they are first read.
///
/// ```
/// use hullwright::{Options, hull};
///
/// let corners: Vec<[i32; 4]> = (0..16).map(|bits| [0, 1, 2, 3].map(|axis| 2 * (bits >> axis & 1))).collect();
/// let cube = hull(&corners, &Options::new())?;
/// assert_eq!((cube.dimension(), cube.volume()?, cube.area()?), (4, 16.0, 64.0));
///
/// let (starts, rows) = cube.facets()?;
/// assert_eq!((starts.len() - 1, rows.len()), (8, 64));
/// # Ok::<(), hullwright::Error>(())
/// ```
///
/// # Errors
///
/// Two errors are common to all its methods: [`Memory`](crate::ErrorKind::Memory) if an allocation fails, and
/// [`Cancelled`](crate::ErrorKind::Cancelled) if a progress callback asks to stop. A polytope from halfspaces gets its
/// simplices only when they or its measures are read, and that may fail with [`Limit`](crate::ErrorKind::Limit).
#[derive(Default)]
pub struct PolytopeND {
    columns: usize,
    /// One more than its dimension.
    rank: usize,
    indices: Vec<u32>,
    vertices: Vec<f64>,
    source: Source,
    /// The option that it was built under.
    max_simplices: u64,
    merged: Option<Merged>,
    boundary: OnceLock<Boundary>,
    tables: Tables,
}

enum Source {
    /// The vertices in their order of insertion. It is empty after the tuned paths, whose simplices depend on no order.
    Points {
        order: Vec<u32>,
    },
    Halfspaces(Halfspaces),
}

impl Default for Source {
    fn default() -> Self {
        Self::Points { order: Vec::new() }
    }
}

/// The simplices that the facets are divided into.
#[derive(Default)]
struct Boundary {
    corners: Vec<u32>,
    neighbors: Vec<u32>,
    /// The exact facet of each simplex. If it is empty, each simplex is a facet.
    facets: Vec<u32>,
}

impl Boundary {
    fn facet_of(&self, simplex: usize) -> u32 {
        self.facets.get(simplex).copied().unwrap_or(simplex as u32)
    }
}

/// Each is built by the query that needs it.
#[derive(Default)]
struct Tables {
    simplices: OnceLock<Vec<u32>>,
    simplex_facets: OnceLock<Vec<u32>>,
    facets: OnceLock<Groups<u32>>,
    first_simplices: OnceLock<Vec<u32>>,
    exact_planes: OnceLock<Vec<f64>>,
    flat: OnceLock<flat::Flat>,
    offsets: OnceLock<offsets::Offsets>,
    measures: [OnceLock<f64>; 2],
}

impl PolytopeND {
    /// The number of coordinates of a point.
    pub fn columns(&self) -> usize {
        self.columns
    }

    /// That of the smallest flat that holds it: -1 if it is empty, 0 for a point, and [`columns`](Self::columns) for a
    /// solid.
    pub fn dimension(&self) -> i32 {
        self.rank as i32 - 1
    }

    /// The input rows of its corners, ascending. The corners of an intersection of halfspaces serve as its input rows,
    /// so these count from 0.
    pub fn indices(&self) -> &[u32] {
        &self.indices
    }

    /// The coordinates of those corners.
    pub fn vertices(&self) -> &[f64] {
        &self.vertices
    }

    /// The boundary, divided into simplices of [`dimension`](Self::dimension) input rows each. None is flat. In a solid
    /// of two dimensions or more, the determinant of the vectors from a point inside to a simplex's corners is
    /// positive.
    ///
    /// # Errors
    /// Only the [common errors](Self#errors).
    pub fn simplices(&self) -> Result<&[u32]> {
        let build = || self.as_rows(collect(self.boundary()?.corners.iter().copied())?);
        get_or_build(&self.tables.simplices, build).map(Vec::as_slice)
    }

    /// The simplex opposite each corner in [`simplices`](Self::simplices).
    ///
    /// # Errors
    /// Only the [common errors](Self#errors).
    pub fn neighbors(&self) -> Result<&[u32]> {
        Ok(&self.boundary()?.neighbors)
    }

    /// The facet that each simplex lies in.
    ///
    /// # Errors
    /// Only the [common errors](Self#errors).
    pub fn simplex_facets(&self) -> Result<&[u32]> {
        let boundary = self.boundary()?;
        let build = || collect((0..self.simplex_count(boundary)).map(|simplex| self.shown_facet_of(boundary, simplex)));
        get_or_build(&self.tables.simplex_facets, build).map(Vec::as_slice)
    }

    /// Where each facet starts among the input rows of all facets, and those rows. A last start ends the last facet.
    /// Each facet's rows ascend. Exactly coplanar simplices make one facet, so the 8-cube has 16.
    ///
    /// # Errors
    /// Only the [common errors](Self#errors).
    pub fn facets(&self) -> Result<(&[u32], &[u32])> {
        if let Source::Halfspaces(Halfspaces { incidence, .. }) = &self.source {
            return Ok((&incidence.vertices.starts, &incidence.vertices.items));
        }
        let facets = get_or_build(&self.tables.facets, || {
            let boundary = self.boundary()?;
            let Groups { starts, items } = self.incidence(|simplex| self.shown_facet_of(boundary, simplex))?.vertices;
            self.as_rows(items).map(|items| Groups { starts, items })
        })?;
        Ok((&facets.starts, &facets.items))
    }

    /// The corners of a simplex of the boundary.
    fn width(&self) -> usize {
        self.rank.saturating_sub(1)
    }

    fn is_solid(&self) -> bool {
        self.rank == self.columns + 1
    }

    fn simplex_count(&self, boundary: &Boundary) -> usize {
        boundary.corners.len() / self.width().max(1)
    }

    fn corners<'a>(&self, boundary: &'a Boundary, simplex: u32) -> &'a [u32] {
        &boundary.corners[simplex as usize * self.width()..][..self.width()]
    }

    fn vertex(&self, vertex: u32) -> &[f64] {
        &self.vertices[vertex as usize * self.columns..][..self.columns]
    }

    fn exact_vertex(&self, vertex: u32) -> Result<Vec<Dyadic>> {
        match &self.source {
            Source::Points { .. } => exact_point(self.vertex(vertex)),
            Source::Halfspaces(halfspaces) => halfspaces.exact_corner(vertex),
        }
    }

    /// Those of several vertices, end to end.
    fn exact_vertices(&self, vertices: impl IntoIterator<Item = u32>) -> Result<Vec<Dyadic>> {
        let mut vectors = Vec::new();
        vertices.into_iter().try_for_each(|vertex| vectors.try_extend(self.exact_vertex(vertex)?))?;
        Ok(vectors)
    }

    fn boundary(&self) -> Result<&Boundary> {
        get_or_build(&self.boundary, || match &self.source {
            // A hull has its boundary from the start, unless it is the default.
            Source::Points { .. } => Ok(Boundary::default()),
            Source::Halfspaces(halfspaces) => in_standard_mode(|| pulling::triangulate(self, &halfspaces.incidence)),
        })
    }

    /// The facet that the accessors give, which is a merged one after simplifying.
    fn shown_facet_of(&self, boundary: &Boundary, simplex: usize) -> u32 {
        let exact = boundary.facet_of(simplex);
        self.merged.as_ref().map_or(exact, |merged| merged.of_facets[exact as usize])
    }

    fn incidence(&self, facet_of: impl Fn(usize) -> u32) -> Result<Incidence> {
        Incidence::of_simplices(self.width(), &self.boundary()?.corners, facet_of, self.indices.len())
    }

    fn as_rows(&self, mut vertices: Vec<u32>) -> Result<Vec<u32>> {
        renumber(&mut vertices, &self.indices).map(|()| vertices)
    }
}

fn exact_point(point: &[f64]) -> Result<Vec<Dyadic>> {
    exact_values(point.iter().chain(&[1.0]))
}

fn exact_values<'a>(values: impl IntoIterator<Item = &'a f64>) -> Result<Vec<Dyadic>> {
    collect(values.into_iter().map(|&value| value.into()))
}

impl fmt::Debug for PolytopeND {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = formatter.debug_struct("PolytopeND");
        fields.field("dimension", &self.dimension()).field("indices", &self.indices).field("vertices", &self.vertices);
        fields.finish()
    }
}
