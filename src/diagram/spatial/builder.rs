//! Building a 3D mesh by incremental insertion, in a [biased randomised order](crate::surface::deal_into_rounds).
//!
//! 1. Start from one tetrahedron, with an infinite one on each of its facets.
//! 2. Walk from the last new tetrahedron towards the next vertex, until one conflicts with it. If the one that holds the
//!    vertex does not, the vertex is hidden.
//! 3. Replace the [cavity](crate::simplicial) of all that conflict, testing four at a time.
//!
//! Invariant: the mesh is the regular triangulation of the vertices that have had their turn. Ties are broken by the
//! points alone, so the order changes the time and the numbering of the tetrahedra, but never their set.
//!
//! On the torus, each vertex of a cavity must also be at its shortest offset from the new one. The cavity then shares no
//! vertex with its own periodic copies, so all of them can be filled at once.

use super::Tetrahedra;
use super::space::Space;
use super::torus::MOST_NEW_FRACTION;
use crate::diagram::lanes::{LANES, column, gather, gather_points};
use crate::diagram::work::{Step, go_on_if};
use crate::error::{Result, ensure};
use crate::exact::insphere::{Lifted, clearance, doubt_of_volumes, minus, plus, volumes};
use crate::options::Options;
use crate::simplicial::Cavity;
use crate::surface::{all_late, deal_into_rounds};
use crate::util::bitmap::bits;
use crate::util::dispatch::{dispatch, level};
use crate::util::memory::Grow;
use fearless_simd::{f64x4, prelude::*};
use std::array::from_fn;

/// The tests between two reports of progress. Counting them, and not the vertices, also serves huge cavities.
const TESTS_PER_REPORT: usize = 1 << 17;

#[derive(Default)]
pub(super) struct Builder {
    cavity: Cavity,
    /// The vertices to insert.
    pub order: Vec<u32>,
    /// The steps of the walks and the tetrahedra of the cavities, since the last build or run of insertions began.
    pub tests: usize,
}

impl Builder {
    /// Triangulates some finite vertices into an empty mesh. The space's reference must be among them.
    pub fn triangulate(
        &mut self,
        mesh: &mut Tetrahedra,
        space: &Space<'_>,
        vertices: impl Iterator<Item = u32> + Clone,
        options: &Options,
    ) -> Step {
        mesh.start(&mut self.cavity, &space.reference, 0, space.positions.len())?;
        check_limit(mesh.len(), space, options)?;
        self.insert_at_random(mesh, space, vertices.filter(|vertex| !space.reference.contains(vertex)), options)
    }

    /// Inserts vertices that are not in the mesh.
    pub fn insert_at_random(
        &mut self,
        mesh: &mut Tetrahedra,
        space: &Space<'_>,
        vertices: impl Iterator<Item = u32> + Clone,
        options: &Options,
    ) -> Step {
        deal_into_rounds(&mut self.order, vertices, all_late, options.seed)?;
        self.insert_in_order(mesh, space, usize::MAX, options)
    }

    /// Inserts the vertices of `order` into a compact mesh, and leaves it compact. It gives up past `budget` tests, or if
    /// a tetrahedron would not fit the torus.
    #[inline(never)]
    pub fn insert_in_order(
        &mut self,
        mesh: &mut Tetrahedra,
        space: &Space<'_>,
        budget: usize,
        options: &Options,
    ) -> Step {
        let Self { cavity, order, tests } = self;
        *tests = 0;
        let mut next_report = TESTS_PER_REPORT;
        let mut start = 0;
        for (at, &vertex) in order.iter().enumerate() {
            if *tests >= next_report {
                options.report(at, order.len())?;
                next_report = *tests + TESTS_PER_REPORT;
            }
            go_on_if(*tests <= budget)?;
            if !walk(mesh, space, &mut start, vertex, tests)? {
                continue;
            }
            let mut does_fit = true;
            dispatch!(level(), simd => mesh.explore(
                cavity,
                start,
                #[inline(always)]
                |facets, verdicts| does_fit &= test_level(simd, mesh, space, vertex, facets, verdicts),
            ))?;
            go_on_if(does_fit)?;
            *tests += cavity.members().len();
            check_limit(mesh.living() - cavity.members().len() + cavity.horizon_len(), space, options)?;
            mesh.fill(cavity, vertex, space.positions.len())?;
            start = cavity.fresh()[0];
        }
        mesh.compact();
        Ok(())
    }

    pub fn bytes_held(&self) -> usize {
        self.cavity.bytes_held() + self.order.bytes_held()
    }
}

/// Refuses to hold this many tetrahedra if the options forbid it.
#[inline]
pub(super) fn check_limit(count: usize, space: &Space<'_>, options: &Options) -> Result<()> {
    let limit = options.simplex_limit(space.sites.len());
    ensure!(count as u64 <= limit, Limit, "the call needs {count} simplices or more, and max_simplices allows {limit}");
    Ok(())
}

/// Step 2. Leaves `simplex` where the walk ends, and returns whether it conflicts.
///
/// In a regular triangulation a walk never returns to where it was. On the torus it may, when it switches between two
/// images of a distant vertex, so there it can give up.
#[inline(always)]
fn walk(mesh: &Tetrahedra, space: &Space<'_>, simplex: &mut u32, vertex: u32, tests: &mut usize) -> Step<bool> {
    if let Some(infinite) = mesh.corners_of(*simplex).iter().position(|&corner| corner == 0) {
        *simplex = mesh.twins_of(*simplex)[infinite] / 4;
    }
    for _ in 0..mesh.len() {
        *tests += 1;
        let [a, b, c, d] = mesh.corners_of(*simplex);
        // The walk has left the hull, through a facet that the vertex is beyond.
        if a.min(b).min(c.min(d)) == 0 {
            return Ok(true);
        }
        let group = space.group([a, b, c, d, vertex], a);
        let rows = space.lift(&group);
        let shares = volumes(&rows);
        // Leave through the facet that the vertex is farthest beyond, by volume.
        let [low, high] = [usize::from(shares[1] < shares[0]), 2 + usize::from(shares[3] < shares[2])];
        let mut exit = std::hint::select_unpredictable(shares[high] < shares[low], high, low);
        if -shares[exit] * shares[exit].abs() > doubt_of_volumes(&rows) {
            *simplex = mesh.twins_of(*simplex)[exit] / 4;
            continue;
        }
        // The vertex is inside, or nearly so. Any conflict will do for a start, if the tetrahedron is close by.
        let conflicts = space.clearance(&group).is_lt();
        if conflicts && space.torus.as_ref().is_none_or(|torus| rows.iter().all(|row| row.size < torus.near)) {
            return Ok(true);
        }
        let is_beyond =
            |&corner: &usize| space.orientation_in(&group, from_fn(|at| if at == corner { 4 } else { at })).is_lt();
        exit = match (0..4).find(is_beyond) {
            Some(exit) => exit,
            None => return Ok(conflicts),
        };
        *simplex = mesh.twins_of(*simplex)[exit] / 4;
    }
    debug_assert!(space.torus.is_some(), "only a walk on the torus can loop");
    go_on_if(false).map(|()| false)
}

/// Step 3: writes whether the tetrahedron of each facet conflicts. Returns false if one does and would not fit the torus.
#[inline(always)]
fn test_level<S: Simd>(
    simd: S,
    mesh: &Tetrahedra,
    space: &Space<'_>,
    vertex: u32,
    facets: &[u32],
    verdicts: &mut [bool],
) -> bool {
    let origin = gather_points(simd, space.positions, [vertex; LANES]);
    let padding = f64x4::splat(simd, space.sites.padding);
    let mut does_fit = true;
    for (facets, verdicts) in facets.chunks(LANES).zip(verdicts.chunks_mut(LANES)) {
        // Corner 0 is on the facet, and so is a vertex of the cavity. Spare lanes repeat the last tetrahedron.
        let mut corners = [[0; 4]; LANES];
        for (lane, corners) in corners.iter_mut().enumerate() {
            *corners = mesh.corners_from(facets[lane.min(facets.len() - 1)] ^ 1);
        }
        let mut rows = [Lifted::new(origin, padding); 4];
        for (at, row) in rows.iter_mut().enumerate() {
            *row = Lifted::new(minus(gather_points(simd, space.positions, column(&corners, at)), origin), padding);
        }
        // A bit for each lane whose tetrahedron is too far away on the torus.
        let mut too_far = 0;
        if let Some(torus) = &space.torus
            && rows[0].size.max(rows[1].size).max(rows[2].size.max(rows[3].size)).simd_ge(torus.near).any_true()
        {
            let hub = rows[0].offset;
            let to_hub = torus.shortest(hub);
            for row in &mut rows {
                *row = Lifted::new(plus(to_hub, torus.shortest(minus(row.offset, hub))), padding);
                let [x, y, z] = torus.fractions(row.offset);
                too_far |= x.abs().max(y.abs()).max(z.abs()).simd_ge(MOST_NEW_FRACTION).to_bitmask();
            }
        }
        if let Some(&own) = space.weights.get(vertex as usize) {
            for (at, row) in rows.iter_mut().enumerate() {
                *row = row.heavier_by(gather(simd, space.weights, column(&corners, at)) - own);
            }
        }
        let found = clearance(&rows);
        let mut conflicts = found.value.simd_lt(0.0).to_bitmask();
        let are_sure = (found.value * found.value).simd_gt(found.squared_doubt).to_bitmask();
        for lane in bits(!are_sure & ((1 << facets.len()) - 1)) {
            let does_conflict = conflicts_exactly(space, corners[lane], vertex);
            conflicts = conflicts & !(1 << lane) | u64::from(does_conflict) << lane;
        }
        does_fit &= conflicts & too_far & ((1 << facets.len()) - 1) == 0;
        for (lane, verdict) in verdicts.iter_mut().enumerate() {
            *verdict = conflicts >> lane & 1 == 1;
        }
    }
    does_fit
}

#[inline(never)]
fn conflicts_exactly(space: &Space<'_>, corners: [u32; 4], vertex: u32) -> bool {
    space.conflicts(corners, vertex, corners[0])
}
