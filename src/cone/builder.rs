//! Quickhull for a cone, in any dimension. See Barber, Dobkin and Huhdanpaa, "The Quickhull algorithm for convex
//! hulls".
//!
//! 1. Choose as many independent rows as there are. The cone over them is a simplex.
//! 2. Take the row that is farthest beyond any simplex of the boundary, or nearly so.
//! 3. Replace the simplices that it is strictly beyond by the cone from it to their horizon.
//! 4. Find new places for the rows that waited at those simplices, and go on at step 2 until none waits.
//!
//! Invariant: the mesh is the boundary of the cone over its vertices, and none of its simplices is flat. Each row that
//! is outside waits at a simplex that it is strictly beyond.
//!
//! A row in the plane of a simplex does not replace it. So neighbours may be coplanar, and a vertex may come to lie
//! inside a face. The mesh is the boundary of the *placing triangulation*, which depends only on the order of the
//! vertices.

use super::exact::ExactPlanes;
use super::outside::{Fresh, Outside};
use super::plane::Plane;
use super::planes::Planes;
use super::reading::{LONGEST, Reading};
use super::rows::Rows;
use super::start::first_vertices;
use super::{Cone, Corners, Items, Outcome};
use crate::error::Result;
use crate::mesh::NONE;
use crate::options::Options;
use crate::progress::{slow_step, step};
use crate::simplicial::{Cavity, Complex, Fixed, Variable, Width};
use crate::util::bitmap::bits;
use crate::util::dispatch::{dispatch, level};
use crate::util::memory::{Grow, collect, filled};

/// The new simplices between two reports of progress: a few milliseconds' worth.
const WORK_PER_REPORT: usize = 1 << 13;

struct Builder<'a, W, const N: usize> {
    options: &'a Options,
    items: Items<'a>,
    mesh: Complex<W>,
    planes: Planes<'a, N>,
    outside: Outside<'a>,
    cavity: Cavity,
    /// The planes of the new simplices.
    fresh: Vec<Plane<N>>,
    lowest_rows: Vec<u32>,
    /// Whether a new vertex has been in the plane of a simplex. Until then no two neighbours are coplanar.
    has_ties: bool,
    /// The new simplices since the last report of progress.
    work: usize,
}

/// The cone is taken modulo the `fixed` rows.
pub(super) fn build(rows: &Rows<'_>, items: Items<'_>, fixed: &[u32], options: &Options) -> Result<Outcome> {
    let mut exact = ExactPlanes::new(rows, fixed)?;
    let vertices = collect(first_vertices(rows, items, &mut exact)?.into_iter().map(|item| items.row(item)))?;
    if rows.reading == Reading::Paraboloid && vertices.len() < rows.len {
        // Flat points have no Delaunay simplices.
        return Ok(Outcome::Cone(Cone { pivots: exact.pivots, ..Cone::default() }));
    } else if vertices.len() < 2 {
        return ray(rows, items, exact, vertices);
    }
    let width = vertices.len() - 1;
    let start = Start { rows, items, exact, vertices, has_fixed_rows: !fixed.is_empty(), options };
    // Each arm is a copy of the inner loops, so only the usual sizes get their own.
    match (width, rows.len) {
        (4, ..=6) => start.grow::<_, 6>(Fixed::<4>),
        (5, ..=6) => start.grow::<_, 6>(Fixed::<5>),
        (6, ..=8) => start.grow::<_, 8>(Fixed::<6>),
        (_, ..=10) => start.grow::<_, 10>(Variable::new(width)),
        _ => start.grow::<_, LONGEST>(Variable::new(width)),
    }
}

/// A build whose first vertices have been chosen.
struct Start<'a> {
    rows: &'a Rows<'a>,
    items: Items<'a>,
    exact: ExactPlanes,
    vertices: Vec<u32>,
    has_fixed_rows: bool,
    options: &'a Options,
}

impl Start<'_> {
    /// The rows' vectors must fit in `N` entries.
    #[inline(never)]
    fn grow<W: Width, const N: usize>(self, width: W) -> Result<Outcome> {
        let Self { rows, items, exact, vertices, has_fixed_rows, options } = self;
        let mut builder = Builder::<W, N> {
            options,
            items,
            mesh: Complex::new(width),
            lowest_rows: collect(vertices.iter().copied())?,
            planes: Planes::new(rows, exact, vertices, has_fixed_rows)?,
            outside: Outside::new(items)?,
            cavity: Cavity::default(),
            fresh: Vec::new(),
            has_ties: false,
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
    Ok(Outcome::Cone(Cone { vertices, pivots: exact.pivots, ..Cone::default() }))
}

impl<W: Width, const N: usize> Builder<'_, W, N> {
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
        self.fresh.assign(&self.planes.first)?;

        // All rows are orphans now. The first vertices will be dropped as copies of themselves.
        let first = u32::from(self.planes.rows.reading != Reading::Points);
        self.outside.wait_in_order(first)?;
        let squares = self.place_orphans(Some(&collect(0..rank as u32)?), 0)?;
        self.planes.set_reach(squares);
        Ok(())
    }

    /// Finds the simplices that the apex is beyond.
    fn explore(&mut self, apex: u32, first: u32) -> Result<()> {
        let Self { mesh, planes, cavity, has_ties, .. } = self;
        cavity.allow_vertex::<W>(apex)?;
        let vector = planes.vertices[apex as usize].vector;
        dispatch!(level(), _ => mesh.explore(cavity, first, #[inline(always)] |member, _| {
            let twins = &mesh.twins[mesh.facets(member)];
            // Nothing branches on a plane here, so that they can all be fetched at once.
            let (mut beyond, mut doubtful) = (0, 0);
            for &twin in twins.iter().rev() {
                let plane = &planes.rounded[mesh.simplex_of(twin)];
                let height = plane.height(&vector);
                beyond = 2 * beyond + u64::from(height > plane.margin);
                doubtful = 2 * doubtful + u64::from(height.abs() <= plane.margin);
            }
            for side in bits(doubtful) {
                let sign = planes.side(Corners::of(mesh), mesh.simplex_of(twins[side]), apex)?;
                *has_ties |= sign.is_eq();
                beyond |= u64::from(sign.is_gt()) << side;
            }
            Ok(beyond)
        }))
    }

    /// Whether the cone holds the negative of the apex, which is then strictly inside no plane.
    fn holds_opposite(&mut self, apex: u32) -> Result<bool> {
        let Self { mesh, planes, cavity, .. } = self;
        // One on the horizon nearly always settles it.
        let near = cavity.horizon().iter().map(|&facet| mesh.simplex_of(facet));
        for simplex in near.chain((0..mesh.len() as u32).filter(|&simplex| mesh.is_alive(simplex))) {
            if planes.side(Corners::of(mesh), simplex, apex)?.is_lt() {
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

        let Self { mesh, planes, cavity, outside, .. } = self;
        for &member in cavity.members() {
            let plane = &mut planes.rounded[member];
            if plane.waiting != NONE {
                outside.orphan(std::mem::replace(&mut plane.waiting, NONE), item)?;
            }
            if plane.slot != NONE {
                planes.exact.release(plane.slot)?;
            }
        }
        mesh.fill(cavity, apex)?;
        planes.rounded.lengthen(mesh.len(), Plane::BLANK)?;
        cavity.fresh().iter().zip(&self.fresh).for_each(|(&simplex, plane)| planes.rounded[simplex] = *plane);
        self.work += self.fresh.len();
        if self.work >= WORK_PER_REPORT {
            self.work = 0;
            self.options.report(self.outside.settled, self.items.len as usize)?;
        }
        self.place_orphans(None, apex as usize).map(drop)
    }

    /// Makes the plane of each new simplex from the two at its ridge on the horizon.
    fn turn_planes(&mut self, apex: u32) -> Result<()> {
        let Self { mesh, planes, cavity, fresh, .. } = self;
        let horizon = cavity.horizon();
        let around = |facet: u32| [mesh.simplex_of(mesh.twin(facet)), mesh.simplex_of(facet)];
        fresh.clear();
        if !planes.will_turn_exactly(horizon.len()) {
            fresh.reserve_steady(horizon.len())?;
            let apex = planes.vertices[apex as usize];
            return dispatch!(level(), _ => {
                for (at, &facet) in horizon.iter().enumerate() {
                    step(at, horizon.len())?;
                    fresh.push(planes.turn_rounded(around(facet), &apex, mesh.corners[facet as usize]));
                }
                Ok(())
            });
        }
        for (at, &facet) in horizon.iter().enumerate() {
            slow_step(at, horizon.len())?;
            fresh.try_push(planes.turn_exactly(
                Corners::of(mesh),
                around(facet),
                apex,
                mesh.corners[facet as usize],
            )?)?;
        }
        Ok(())
    }

    /// Step 4. The new simplices are the cavity's, unless they are given. Returns what [`Outside::place_orphans`] does.
    fn place_orphans(&mut self, simplices: Option<&[u32]>, first_new_vertex: usize) -> Result<f64> {
        let mut fresh = Fresh {
            corners: Corners::of(&self.mesh),
            simplices: simplices.unwrap_or_else(|| self.cavity.fresh()),
            planes: &mut self.fresh,
            vertices: first_new_vertex..self.planes.vertices.len(),
            lowest_rows: &mut self.lowest_rows,
        };
        self.outside.place_orphans(&mut fresh, &mut self.planes, self.options)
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
                    if labels[neighbor as usize] == NONE && planes.side(Corners::of(mesh), first, far)?.is_eq() {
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
        Cone::from_mesh(self.mesh.into_variable(), labels, self.lowest_rows, pivots)
    }
}
