//! Quickhull for a cone, in any dimension. See Barber, Dobkin and Huhdanpaa, "The Quickhull algorithm for convex hulls".
//!
//! 1. Choose as many independent rows as there are. The cone over them is a simplex.
//! 2. Take the row that is farthest beyond any simplex of the boundary.
//! 3. Replace the simplices that it is strictly beyond by the cone from it to their horizon.
//! 4. Find new places for the rows that waited at those simplices, and go on at step 2 until none waits.
//!
//! Invariant: the mesh is the boundary of the cone over its vertices, and none of its simplices is flat. Each row that
//! is outside waits at a simplex that it is strictly beyond.
//!
//! A row in the plane of a simplex does not replace it. So neighbours may be coplanar, and a vertex may come to lie
//! inside a face. The mesh is the boundary of the *placing triangulation*, which depends only on the order of the vertices.

use super::exact::ExactPlanes;
use super::outside::{BATCH, Fresh, Outside};
use super::plane::Plane;
use super::planes::Planes;
use super::rows::{Reading, Rows};
use super::start::first_vertices;
use super::{Cone, Items, Mesh, Outcome};
use crate::error::Result;
use crate::mesh::NONE;
use crate::options::Options;
use crate::progress::{slow_step, step};
use crate::simplicial::{Cavity, Variable};
use crate::util::memory::{Grow, collect, filled};
use crate::util::vector::max;

/// The new simplices and tested rows between two reports of progress: a few milliseconds' worth.
const WORK_PER_REPORT: usize = 1 << 13;

struct Builder<'a, const N: usize> {
    options: &'a Options,
    items: Items<'a>,
    mesh: Mesh,
    planes: Planes<'a, N>,
    outside: Outside<'a>,
    cavity: Cavity,
    /// The planes of the new simplices.
    fresh: Vec<Plane<N>>,
    /// The first item of each list that has lost its simplex.
    orphans: Vec<u32>,
    lowest_rows: Vec<u32>,
    /// Whether a new vertex has been in the plane of a simplex. Until then no two neighbours are coplanar.
    has_ties: bool,
    /// The items that are no longer outside, and the work since the last report.
    settled: usize,
    work: usize,
}

/// The rows of the vectors must fit in `N` entries. The cone is taken modulo the `fixed` rows.
pub(super) fn build<const N: usize>(
    rows: &Rows<'_>,
    items: Items<'_>,
    fixed: &[u32],
    options: &Options,
) -> Result<Outcome> {
    let mut exact = ExactPlanes::new(rows, fixed)?;
    let first = first_vertices::<N>(rows, items, &mut exact)?;
    let vertex_rows = collect(first.iter().map(|&item| items.row(item)))?;
    if first.len() < 2 {
        return ray(rows, items, exact, vertex_rows);
    }
    let mut builder = Builder::<N> {
        options,
        items,
        mesh: Mesh::new(Variable::new(first.len() - 1)),
        lowest_rows: collect(vertex_rows.iter().copied())?,
        planes: Planes::new(rows, exact, vertex_rows, !fixed.is_empty())?,
        outside: Outside::new(items)?,
        cavity: Cavity::default(),
        fresh: Vec::new(),
        orphans: Vec::new(),
        has_ties: false,
        settled: 0,
        work: 0,
    };
    builder.start()?;
    while let Some((item, simplex)) = builder.outside.pop(&builder.planes.rounded) {
        let apex = builder.planes.push_vertex(items.row(item))?;
        builder.explore(apex, simplex)?;
        if rows.reading == Reading::Halfspaces && builder.holds_opposite(apex)? {
            return Ok(Outcome::Line(items.row(item)));
        }
        builder.insert(apex, item)?;
    }
    builder.finish().map(Outcome::Cone)
}

/// For rows that span one dimension or none. Only halfspaces can point both ways along it.
fn ray(rows: &Rows<'_>, items: Items<'_>, mut exact: ExactPlanes, vertices: Vec<u32>) -> Result<Outcome> {
    if rows.reading == Reading::Halfspaces && !vertices.is_empty() {
        let slot = exact.through(&[])?;
        for row in (0..items.len).map(|item| items.row(item)) {
            exact.push_vertex(rows, row)?;
            if exact.side(slot, 1).is_gt() {
                return Ok(Outcome::Line(row));
            }
            exact.pop_vertex();
        }
    }
    Ok(Outcome::Cone(Cone {
        basis: collect(vertices.iter().copied())?,
        vertices,
        pivots: exact.pivots,
        ..Cone::default()
    }))
}

impl<const N: usize> Builder<'_, N> {
    /// Step 1.
    fn start(&mut self) -> Result<()> {
        let rank = self.lowest_rows.len();
        self.options.check_simplices(rank, self.items.len as usize)?;
        let mut corners = collect(0..rank as u32 - 1)?;
        // The last vertex is inside of this simplex, and moving it to the front takes a swap with each corner.
        if rank > 2 && self.planes.exact.determinant_sign().is_gt() == rank.is_multiple_of(2) {
            corners.swap(0, 1);
        }
        self.mesh.start(&mut self.cavity, &corners, rank as u32 - 1)?;
        self.mesh.compact();
        self.planes.start(&self.mesh.corners)?;
        self.fresh.assign(&self.planes.rounded)?;

        let mut farthest = [0.0; N];
        for item in 0..self.items.len {
            step(item as usize, self.items.len as usize)?;
            let vector = self.planes.rows.rounded(self.items.row(item));
            farthest.iter_mut().zip(&self.fresh).for_each(|(own, plane)| *own = max(plane.height(&vector).abs(), *own));
            // All wait in one list, the first vertices too. Those will be dropped as copies of themselves.
            self.outside.next[item as usize] = if item + 1 < self.items.len { item + 1 } else { NONE };
        }
        self.planes.set_reach(farthest.into_iter());
        self.orphans.try_push(0)?;
        self.place_orphans(Some(&collect(0..rank as u32)?), 0, NONE)
    }

    /// Finds the simplices that the apex is beyond.
    fn explore(&mut self, apex: u32, first: u32) -> Result<()> {
        let Self { mesh, planes, cavity, has_ties, .. } = self;
        mesh.explore(cavity, first, |member, _| {
            let mut verdicts = 0;
            for (side, &twin) in mesh.twins[mesh.facets(member)].iter().enumerate() {
                let neighbor = mesh.simplex_of(twin);
                let sign = planes.side(mesh, neighbor, apex)?;
                *has_ties |= sign.is_eq();
                verdicts |= u64::from(sign.is_gt()) << side;
            }
            Ok(verdicts)
        })
    }

    /// Whether the cone holds the negative of the apex, which is then strictly inside no plane.
    fn holds_opposite(&mut self, apex: u32) -> Result<bool> {
        let Self { mesh, planes, cavity, .. } = self;
        // One on the horizon nearly always settles it.
        let near = cavity.horizon().iter().map(|&facet| mesh.simplex_of(facet));
        for simplex in near.chain((0..mesh.len() as u32).filter(|&simplex| mesh.is_alive(simplex))) {
            if planes.side(mesh, simplex, apex)?.is_lt() {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Steps 3 and 4.
    fn insert(&mut self, apex: u32, item: u32) -> Result<()> {
        let count = self.mesh.living() - self.cavity.members().len() + self.cavity.horizon().len();
        self.options.check_simplices(count, self.items.len as usize)?;
        self.lowest_rows.try_push(self.items.row(item))?;
        self.turn_planes(apex)?;

        let Self { mesh, planes, cavity, orphans, .. } = self;
        for &member in cavity.members() {
            let plane = &mut planes.rounded[member as usize];
            if plane.waiting != NONE {
                orphans.try_push(std::mem::replace(&mut plane.waiting, NONE))?;
            }
            if plane.slot != NONE {
                planes.exact.release(plane.slot)?;
            }
        }
        mesh.fill(cavity, apex)?;
        planes.rounded.lengthen(mesh.len(), Plane::BLANK)?;
        cavity.fresh().iter().zip(&self.fresh).for_each(|(&simplex, plane)| planes.rounded[simplex as usize] = *plane);
        self.settled += 1;
        self.work += self.fresh.len();
        self.place_orphans(None, apex as usize, item)
    }

    /// Makes the plane of each new simplex from the two at its ridge on the horizon.
    fn turn_planes(&mut self, apex: u32) -> Result<()> {
        let Self { mesh, planes, cavity, fresh, .. } = self;
        let horizon = cavity.horizon();
        let around = |facet: u32| [mesh.simplex_of(mesh.twin(facet)), mesh.simplex_of(facet)];
        fresh.clear();
        if !planes.is_eager() {
            let turn = |&facet: &u32| planes.turn_rounded(around(facet), apex, mesh.corners[facet as usize]);
            return fresh.try_extend(horizon.iter().map(turn));
        }
        for (at, &facet) in horizon.iter().enumerate() {
            slow_step(at, horizon.len())?;
            let [visible, hidden] = around(facet).map(|simplex| planes.slot_of(mesh, simplex));
            fresh.try_push(planes.turn_exactly([visible?, hidden?], apex, mesh.corners[facet as usize])?)?;
        }
        Ok(())
    }

    /// Step 4, for all but the item that was inserted. The new simplices are the cavity's, unless they are given.
    fn place_orphans(&mut self, simplices: Option<&[u32]>, first_new_vertex: usize, inserted: u32) -> Result<()> {
        let Self { options, items, mesh, planes, outside, cavity, orphans, settled, work, .. } = self;
        let mut fresh = Fresh {
            mesh,
            simplices: simplices.unwrap_or_else(|| cavity.fresh()),
            planes: &mut self.fresh,
            vertices: first_new_vertex..planes.vertices.len(),
            lowest_rows: &mut self.lowest_rows,
        };
        outside.open(fresh.simplices.len())?;
        while !orphans.is_empty() {
            // Taking from several lists in turn lets their reads overlap.
            let mut batch = [0; BATCH];
            let mut len = 0;
            let mut list = 0;
            while len < BATCH && !orphans.is_empty() {
                list = if list == 0 { orphans.len() - 1 } else { list - 1 };
                let item = orphans[list];
                batch[len] = item;
                len += usize::from(item != inserted);
                orphans[list] = outside.next[item as usize];
                if orphans[list] == NONE {
                    orphans.swap_remove(list);
                }
            }
            if len > 0 {
                *settled += outside.place(&batch[..len], &mut fresh, planes)?;
            }
            *work += BATCH + fresh.simplices.len() / 16;
            if *work >= WORK_PER_REPORT {
                *work = 0;
                options.report(*settled, items.len as usize)?;
            }
        }
        outside.close(&fresh, &mut planes.rounded)
    }

    /// For each simplex in use, a number that it shares with those that are coplanar with it.
    fn label_facets(&mut self) -> Result<Vec<u32>> {
        let Self { mesh, planes, .. } = self;
        let mut labels = filled(mesh.len(), NONE)?;
        let mut unexplored = Vec::new();
        let mut done = 0;
        for first in (0..mesh.len() as u32).filter(|&simplex| mesh.is_alive(simplex)) {
            if labels[first as usize] != NONE {
                continue;
            }
            labels[first as usize] = first;
            unexplored.try_push(first)?;
            while let Some(simplex) = unexplored.pop() {
                self.options.step(done, mesh.living())?;
                done += 1;
                for &twin in &mesh.twins[mesh.facets(simplex)] {
                    let (neighbor, far) = (mesh.simplex_of(twin), mesh.corners[twin as usize]);
                    // The first simplex speaks for the whole facet, so only its plane needs to be exact.
                    if labels[neighbor as usize] == NONE && planes.side(mesh, first, far)?.is_eq() {
                        labels[neighbor as usize] = first;
                        unexplored.try_push(neighbor)?;
                    }
                }
            }
        }
        Ok(labels)
    }

    fn finish(mut self) -> Result<Cone> {
        let labels = if self.has_ties { self.label_facets()? } else { Vec::new() };
        let pivots = self.planes.exact.pivots;
        // The planes are most of the memory.
        drop(self.planes);
        Cone::from_mesh(self.mesh, labels, self.lowest_rows, pivots)
    }
}
