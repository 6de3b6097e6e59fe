//! Building a 3D mesh by incremental insertion, in a [biased randomised order](crate::surface::deal_into_rounds).
//!
//! 1. Start from one tetrahedron, with an infinite one on each of its facets.
//! 2. Walk from the last new tetrahedron towards the next vertex, until one conflicts with it. If the one that holds
//!    the vertex does not, the vertex is hidden.
//! 3. Replace the [cavity](crate::simplicial) of all that conflict, testing four at a time.
//!
//! Invariant: the mesh is the regular triangulation of the vertices that have had their turn. Ties are broken by the
//! points alone, so the order changes the time and the numbering of the tetrahedra, but never their set.
//!
//! On the torus, each vertex of a cavity must also be at its shortest offset from the new one. The cavity then shares
//! no vertex with its own periodic copies, so all of them can be filled at once. It also means that a tetrahedron in
//! conflict is the same copy through whichever facet it is reached, so the verdicts on it agree.

use super::Tetrahedra;
use super::space::Space;
use crate::diagram::lanes::{LANES, gather, gather_points};
use crate::diagram::work::{Step, go_on_if, spare_capacity};
use crate::error::Result;
use crate::exact::insphere::{Lifted, clearance, doubt_of_volumes, minus, plus, volumes};
use crate::mesh::NONE;
use crate::options::Options;
use crate::points::Point;
use crate::simplicial::Cavity;
use crate::surface::{all_late, deal_into_rounds};
use crate::util::bitmap::bits;
use crate::util::dispatch::{dispatch, level};
use crate::util::memory::Grow;
use crate::util::random::hash;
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
    /// Allocates what a few insertions need, so that a steady stream does not have to when the first comes.
    pub fn reserve(&mut self, vertices: usize, mesh: &Tetrahedra) -> Result<()> {
        self.order.reserve_steady(spare_capacity(vertices))?;
        self.cavity.reserve(vertices, mesh.corners.capacity() / 4)
    }

    /// Triangulates some finite vertices into an empty mesh. The space's reference must be among them.
    pub fn triangulate(
        &mut self,
        mesh: &mut Tetrahedra,
        space: &Space<'_>,
        vertices: impl Iterator<Item = u32> + Clone,
        options: &Options,
    ) -> Step {
        mesh.start(&mut self.cavity, &space.reference, 0)?;
        options.check_simplices(mesh.living(), space.sites.len())?;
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

    /// Inserts the vertices of `order` into a mesh whose tetrahedron 0 is in use, and leaves it compact. It gives up
    /// past `budget` tests, or if a tetrahedron would not fit the torus.
    #[inline(never)]
    pub fn insert_in_order(
        &mut self,
        mesh: &mut Tetrahedra,
        space: &Space<'_>,
        budget: usize,
        options: &Options,
    ) -> Step {
        let Self { cavity, order, tests } = self;
        cavity.reserve(space.positions.len(), 0)?;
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
            dispatch!(level(), simd => {
                let tester = Tester::new(simd, mesh, space, vertex);
                mesh.explore(cavity, start, #[inline(always)] |member, marks| Ok(tester.test(member, marks, &mut does_fit)))
            })?;
            go_on_if(does_fit)?;
            *tests += cavity.members().len();
            let count = mesh.living() - cavity.members().len() + cavity.horizon().len();
            options.check_simplices(count, space.sites.len())?;
            mesh.fill(cavity, vertex)?;
            start = cavity.fresh()[0];
        }
        mesh.compact();
        Ok(())
    }

    pub fn bytes_held(&self) -> usize {
        self.cavity.bytes_held() + self.order.bytes_held()
    }
}

/// Step 2. Leaves `simplex` where the walk ends, and returns whether it conflicts.
///
/// In a regular triangulation a walk never returns to where it was. On the torus it may, if it keeps switching between
/// two images of a vertex that is half a period away. It then starts again elsewhere, and in the end gives up.
#[inline(always)]
fn walk(mesh: &Tetrahedra, space: &Space<'_>, simplex: &mut u32, vertex: u32, tests: &mut usize) -> Step<bool> {
    if let Some(infinite) = mesh.corners_of(*simplex).iter().position(|&corner| corner == 0) {
        *simplex = mesh.twins_of(*simplex)[infinite] / 4;
    }
    // Brent's test for a cycle: where the walk was when its steps were last a power of two.
    let mut earlier = NONE;
    for steps in 1..=mesh.len() {
        if *simplex == earlier {
            let mut others = (0..).map(|draw| (hash(steps as u64, draw) % mesh.len() as u64) as u32);
            *simplex = others.find(|&other| mesh.is_alive(other)).expect("the draws have no end");
        }
        earlier = std::hint::select_unpredictable(steps.is_power_of_two(), *simplex, earlier);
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
        let doubt = doubt_of_volumes(&rows);
        if -shares[exit] * shares[exit].abs() > doubt {
            *simplex = mesh.twins_of(*simplex)[exit] / 4;
            continue;
        }
        // Without weights, a vertex inside a tetrahedron is inside its sphere.
        if shares[exit] * shares[exit].abs() > doubt && space.weights.is_empty() {
            return Ok(true);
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

/// The tests of step 3, for one vertex.
struct Tester<'a, S: Simd> {
    mesh: &'a Tetrahedra,
    space: &'a Space<'a>,
    positions: &'a [Point<3>],
    vertex: u32,
    origin: [f64x4<S>; 3],
    padding: f64x4<S>,
}

impl<'a, S: Simd> Tester<'a, S> {
    #[inline(always)]
    fn new(simd: S, mesh: &'a Tetrahedra, space: &'a Space<'a>, vertex: u32) -> Self {
        let origin = gather_points(simd, space.positions, [vertex; LANES]);
        Self {
            mesh,
            space,
            positions: space.positions,
            vertex,
            origin,
            padding: f64x4::splat(simd, space.sites.padding),
        }
    }

    /// A bit for each neighbour of a tetrahedron in the cavity that conflicts too. Lane k has the one across facet k.
    /// That shares three corners with the tetrahedron, so only its apex has to be fetched for it.
    #[inline(always)]
    fn test(&self, member: u32, marks: &[bool], does_fit: &mut bool) -> u64 {
        let Self { mesh, space, padding, .. } = *self;
        let simd = padding.simd;
        let (corners, twins) = (mesh.corners_of(member), mesh.twins_of(member));
        let apexes = mesh.apexes(twins);
        let mut inner = Lifted::new(minus(gather_points(simd, self.positions, corners), self.origin), padding);
        let mut outer = Lifted::new(minus(gather_points(simd, self.positions, apexes), self.origin), padding);
        // A bit for each lane whose apex is too far away on the torus.
        let mut too_far = 0;
        if let Some(torus) = &space.torus
            && inner.size.max(outer.size).simd_ge(torus.near).any_true()
        {
            // An apex is reached through a corner of its facet.
            let onward = torus.shortest(minus(outer.offset, swapped::<S, 1>(&inner).offset));
            inner = Lifted::new(torus.shortest(inner.offset), padding);
            outer = Lifted::new(plus(swapped::<S, 1>(&inner).offset, onward), padding);
            *does_fit &= torus.are_too_long(inner.offset) == 0;
            too_far = torus.are_too_long(outer.offset);
        }
        if let Some(&own) = space.weights.get(self.vertex as usize) {
            inner = inner.heavier_by(gather(simd, space.weights, corners) - own);
            outer = outer.heavier_by(gather(simd, space.weights, apexes) - own);
        }
        // Putting an apex for its corner turns the tetrahedron over, and swapping two others turns it back.
        let found = clearance(&[outer, swapped::<S, 1>(&inner), swapped::<S, 3>(&inner), swapped::<S, 2>(&inner)]);
        let mut conflicts = found.value.simd_lt(0.0).to_bitmask();
        let are_sure = (found.value * found.value).simd_gt(found.squared_doubt).to_bitmask();
        if are_sure != 0b1111 {
            let bounds = (found.squared_doubt.sqrt() * 2.0).into();
            conflicts = conflicts & are_sure | self.test_exactly(member, marks, are_sure ^ 0b1111, bounds);
        }
        *does_fit &= conflicts & too_far == 0;
        conflicts
    }

    /// The same for the facets with these bits, given a bound on each one's clearance.
    #[inline(never)]
    fn test_exactly(&self, member: u32, marks: &[bool], sides: u64, bounds: [f64; LANES]) -> u64 {
        let conflicts = |&side: &usize| {
            let twin = self.mesh.twins_of(member)[side];
            let corners = self.mesh.corners_from(twin);
            marks[twin as usize / 4] || self.space.conflicts_within(corners, self.vertex, corners[1], bounds[side])
        };
        bits(sides).filter(conflicts).map(|side| 1 << side).sum()
    }
}

/// With lane `k ^ MASK` in each lane k.
#[inline(always)]
fn swapped<S: Simd, const MASK: usize>(points: &Lifted<f64x4<S>>) -> Lifted<f64x4<S>> {
    let mut vectors = [points.offset[0], points.offset[1], points.offset[2], points.height, points.size];
    for vector in &mut vectors {
        let lanes: [f64; LANES] = (*vector).into();
        *vector = f64x4::load_array(vector.simd, [lanes[MASK], lanes[1 ^ MASK], lanes[2 ^ MASK], lanes[3 ^ MASK]]);
    }
    let [x, y, z, height, size] = vectors;
    Lifted { offset: [x, y, z], height, size }
}
