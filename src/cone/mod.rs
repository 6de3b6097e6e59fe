//! The cone over some homogeneous vectors, in any dimension. One builder serves hulls, lower hulls, Delaunay
//! triangulations and intersections of halfspaces, which differ only in how they read a row.
//!
//! | module | its job |
//! |---|---|
//! | [`reading`] | Says which vector a row stands for |
//! | [`rows`] | Gives those vectors, exact and rounded, once [`columns`] has measured the table |
//! | [`builder`] | Quickhull, with [`start`] for its first simplex and [`outside`] for the rows that wait |
//! | [`planes`] | Tests a row against a simplex, through a [rounded](plane) and an [exact] plane |
//! | [`incidence`] | Tells which vertices are true corners |
//! | [`envelope`](mod@envelope) | Keeps the simplices that face down |

mod builder;
mod columns;
mod envelope;
mod exact;
mod incidence;
mod outside;
mod plane;
mod planes;
mod reading;
mod rows;
mod start;

pub(crate) use columns::by_row_and_column;
pub(crate) use envelope::{Envelope, envelope};
pub(crate) use incidence::Incidence;
pub(crate) use reading::{Reading, check_row, check_shape};
pub(crate) use rows::{Rows, is_positive_multiple};

use crate::error::{Result, ensure};
use crate::mesh::NONE;
use crate::options::Options;
use crate::progress::{in_stretches, step};
use crate::simplicial::{Complex, Variable, Width};
use crate::util::memory::{Grow, collect, filled};

/// The corners of a mesh's simplices, whatever the type of its width.
#[derive(Clone, Copy)]
struct Corners<'a> {
    flat: &'a [u32],
    width: usize,
}

impl<'a> Corners<'a> {
    #[inline(always)]
    fn of<W: Width>(mesh: &'a Complex<W>) -> Self {
        Self { flat: &mesh.corners, width: mesh.width() }
    }

    fn get(self, simplex: u32) -> &'a [u32] {
        &self.flat[simplex as usize * self.width..][..self.width]
    }
}

/// The rows that take part in a build. An *item* is a place among them.
#[derive(Clone, Copy)]
struct Items<'a> {
    /// Without a list, an item is its own row.
    list: Option<&'a [u32]>,
    len: u32,
    /// Whether they are inserted in this order, and not farthest first.
    is_order_given: bool,
}

impl<'a> Items<'a> {
    fn in_order(list: &'a [u32]) -> Self {
        Self { list: Some(list), len: list.len() as u32, is_order_given: true }
    }

    #[inline(always)]
    fn row(self, item: u32) -> u32 {
        self.list.map_or(item, |list| list[item as usize])
    }
}

/// A cone that holds no line, with its boundary divided into simplices.
#[derive(Default)]
pub(crate) struct Cone {
    /// The corners of a simplex, which are one fewer than the cone's dimension. There are no simplices if this is 0.
    pub width: usize,
    /// The row of each vertex, in the order of insertion. If all are true corners, building in that order gives the
    /// same simplices.
    pub vertices: Vec<u32>,
    /// `width` vertex numbers for each simplex. If there are two or more, the determinant of a vector
    /// inside and a simplex's corners is positive on the pivots.
    pub corners: Vec<u32>,
    /// The simplex opposite each corner.
    pub neighbors: Vec<u32>,
    /// The facet of each simplex, numbered as they first appear. If it is empty, each simplex is a facet.
    pub facets: Vec<u32>,
    /// A bit for each of some entries of the vectors that determine all the others.
    pub pivots: u64,
}

pub(crate) enum Outcome {
    Cone(Cone),
    /// The cone holds both this row and its negative. Only halfspaces can do that.
    Line(u32),
}

/// The cone over the rows. All its vertices are true corners, except that an envelope's cone may keep others in its
/// vertical facets. If an order is given, only those rows take part, and they must all be true corners.
pub(crate) fn build(rows: &Rows<'_>, order: Option<&[u32]>, options: &Options) -> Result<Cone> {
    match build_modulo(rows, order, &[], options)? {
        Outcome::Cone(cone) => Ok(cone),
        Outcome::Line(_) => unreachable!("all rows but halfspaces lie on one side of a plane"),
    }
}

/// The same in the quotient of the space by some independent rows.
pub(crate) fn build_modulo(
    rows: &Rows<'_>,
    order: Option<&[u32]>,
    fixed: &[u32],
    options: &Options,
) -> Result<Outcome> {
    let build = |items: Items<'_>| builder::build(rows, items, fixed, options);
    let list = rows.selection.as_deref();
    let all = Items { list, len: list.map_or(rows.extra(), |list| list.len() as u32), is_order_given: false };
    if let Some(order) = order {
        let has_extra = rows.reading != Reading::Points;
        let is_valid =
            |(at, &row): (usize, &u32)| if has_extra && at == 0 { row == rows.extra() } else { rows.is_present(row) };
        ensure!(
            order.len() >= has_extra.into() && order.iter().enumerate().all(is_valid),
            Invalid,
            "it lists a row that it lacks"
        );
    }
    let outcome = build(order.map_or(all, Items::in_order))?;
    let Outcome::Cone(cone) = &outcome else { return Ok(outcome) };
    let (corners, shows_others) = cone.true_corners(rows.reading)?;
    ensure!(order.is_none_or(|order| order.len() == corners.len()), Invalid, "it lists a row that is not a corner");
    if !shows_others {
        return Ok(outcome);
    }
    // Some vertices have come to lie inside faces. The true corners alone cannot.
    drop(outcome);
    build(Items::in_order(&corners))
}

impl Cone {
    /// `labels` are equal for coplanar simplices, or else empty. Rows that are no longer vertices are dropped.
    fn from_mesh(mut mesh: Complex<Variable>, mut labels: Vec<u32>, rows: Vec<u32>, pivots: u64) -> Result<Self> {
        let (width, places) = (mesh.width(), mesh.len());
        mesh.compact_with(|from, to| {
            if !labels.is_empty() {
                labels[to as usize] = labels[from as usize];
            }
        });
        labels.truncate(mesh.len());
        renumber_as_seen(&mut labels, places)?;
        let (mut corners, neighbors) = mesh.into_corners_and_neighbors()?;

        let mut numbers = filled(rows.len(), NONE)?;
        in_stretches(corners.len(), |stretch| {
            corners[stretch].iter().for_each(|&corner| numbers[corner as usize] = 0)
        })?;
        let mut vertices = Vec::new();
        for (number, row) in numbers.iter_mut().zip(rows).filter(|(number, _)| **number == 0) {
            *number = vertices.len() as u32;
            vertices.try_push(row)?;
        }
        renumber(&mut corners, &numbers)?;
        Ok(Self { width, vertices, corners, neighbors, facets: labels, pivots })
    }

    pub fn len(&self) -> usize {
        self.corners.len() / self.width.max(1)
    }

    pub fn facet_of(&self, simplex: usize) -> u32 {
        self.facets.get(simplex).copied().unwrap_or(simplex as u32)
    }

    pub fn incidence(&self) -> Result<Incidence> {
        Incidence::of_simplices(self.width, &self.corners, |simplex| self.facet_of(simplex), self.vertices.len())
    }

    /// The rows of the vertices that are not inside an edge or a larger face, and whether the result would show any
    /// other.
    fn true_corners(&self, reading: Reading) -> Result<(Vec<u32>, bool)> {
        if self.facets.is_empty() {
            return Ok((collect(self.vertices.iter().copied())?, false));
        }
        let incidence = self.incidence()?;
        // An envelope leaves out the facets at the extra vector.
        let is_envelope = !matches!(reading, Reading::Points | Reading::Halfspaces);
        let is_shown = |&facet: &u32| !is_envelope || incidence.vertices.get(facet as usize)[0] != 0;
        let (mut corners, mut shows_others) = (Vec::new(), false);
        for (vertex, &row) in self.vertices.iter().enumerate() {
            step(vertex, self.vertices.len())?;
            match incidence.companion(vertex as u32) {
                None => corners.try_push(row)?,
                Some(_) => shows_others |= incidence.facets.get(vertex).iter().any(is_shown),
            }
        }
        Ok((corners, shows_others))
    }
}

/// Replaces each value by the number at that place.
pub(crate) fn renumber(values: &mut [u32], numbers: &[u32]) -> Result<()> {
    in_stretches(values.len(), |stretch| values[stretch].iter_mut().for_each(|value| *value = numbers[*value as usize]))
}

/// Numbers labels below `bound` from 0, in the order in which they first appear. Returns the old label of each number.
pub(crate) fn renumber_as_seen(labels: &mut [u32], bound: usize) -> Result<Vec<u32>> {
    let mut numbers = filled(if labels.is_empty() { 0 } else { bound }, NONE)?;
    let mut old = Vec::new();
    for label in labels {
        if numbers[*label as usize] == NONE {
            numbers[*label as usize] = old.len() as u32;
            old.try_push(*label)?;
        }
        *label = numbers[*label as usize];
    }
    Ok(old)
}
