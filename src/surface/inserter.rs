//! Building a surface by randomised incremental insertion, in a biased randomised insertion order (BRIO).
//!
//! 1. Start from a tetrahedron, the *seed*.
//! 2. Deal the other points at random into rounds of growing size. Within a round they keep the order of their numbers,
//!    which follows a [space-filling curve](super::Curve).
//! 3. Find each point by a short walk from the one before. If it sees the triangle there, insert it.
//! 4. Walks have no worst-case bound, so they get a budget of O(n log n) tests. Past it, or if no viewpoint can be
//!    found to walk around, start over in plain random order. Each point is then found through the history of the mesh,
//!    which takes O(n log n) expected time on any input.
//!
//! Invariant: the mesh is the hull of the points that have had their turn. Ties are broken by the points alone, so the
//! order changes the time and the numbering of the triangles, but never their set.

use super::{Geometry, Position, Priority, Surface, all_late, deal_into_rounds, sees};
use crate::error::Result;
use crate::mesh::{Cavity, Mesh, edges_of, triangle_of};
use crate::options::Options;
use crate::util::memory::Grow;
use crate::util::random::seeded;

/// The points to insert before judging how large the mesh will grow. More judge better, and make the first allocation
/// larger.
const FIRST_STRETCH: usize = 2048;
/// The walks' budget is this many tests times n log₂ n. A larger one starts over on fewer inputs, and wastes more on
/// those.
const TESTS_PER_POINT_AND_LEVEL: usize = 14;

/// The buffers for editing surfaces, and a count of the tests made.
#[derive(Default)]
pub(crate) struct Inserter {
    pub cavity: Cavity,
    /// The points to insert by walking, round after round.
    order: Vec<u32>,
    pub tests: u64,
}

impl Inserter {
    /// Turns bare points into their finished surface.
    #[inline(never)]
    pub fn build<P: Position>(
        &mut self,
        surface: &mut Surface<P>,
        priority: impl Fn(u32) -> Priority,
        options: &Options,
    ) -> Result<()> {
        let mut mesh = std::mem::take(&mut surface.mesh);
        // The mesh goes back before an error is passed on, so that its buffer is not lost.
        let is_solid = self.grow(&mut mesh, &surface.points[..], surface.vertices(), priority, options);
        surface.mesh = mesh;
        if is_solid? {
            return surface.tidy();
        }
        self.tests += P::flatten(surface, options)?;
        Ok(())
    }

    /// The finished surface of some of a parent's vertices, given in increasing order.
    pub fn rebuild<P: Position>(&mut self, parent: &Surface<P>, kept: &[u32], options: &Options) -> Result<Surface<P>> {
        let mut surface = parent.select(kept)?;
        self.build(&mut surface, all_late, options)?;
        Ok(surface)
    }

    /// Makes `mesh` the hull of some of the points, given in increasing order. The mesh must be
    /// empty, or the compact hull of those that are present. Returns false if the points are flat.
    /// A halfspace may see every triangle, which leaves the mesh empty.
    #[inline(never)]
    pub fn grow<G: Geometry + ?Sized>(
        &mut self,
        mesh: &mut Mesh,
        points: &G,
        members: impl ExactSizeIterator<Item = u32> + Clone,
        priority: impl Fn(u32) -> Priority,
        options: &Options,
    ) -> Result<bool> {
        let seed = match mesh.is_empty() {
            true => points.seed(members.clone()),
            false => points.seed(members.clone().filter(|&member| priority(member) == Priority::Present)),
        };
        let Some(seed) = seed? else { return Ok(false) };
        if mesh.is_empty() {
            mesh.clear(2 * members.len().min(FIRST_STRETCH + 4), 0)?;
            mesh.start(seed)?;
        }
        let newcomers = members.clone().filter(|member| !seed.contains(member));
        if let Some(viewpoint) = points.viewpoint(seed) {
            deal_into_rounds(&mut self.order, newcomers.clone(), &priority, options.seed)?;
            let budget = TESTS_PER_POINT_AND_LEVEL * members.len() * members.len().ilog2() as usize;
            if self.insert_by_walking(mesh, points, &viewpoint, budget, options)? {
                return Ok(true);
            }
        }

        // Step 4. The history starts at the seed, and a point that sees none of its faces is inside for good.
        mesh.start(seed)?;
        let faces = [0, 1, 2, 3].map(|face| (face, mesh.corners(face)));
        let mut first_seen = |vertex: u32| faces.into_iter().find(|face| sees(points, face.1, vertex, &mut self.tests));
        let mut outside = Vec::new();
        for (at, vertex) in newcomers.enumerate() {
            options.step(at, members.len())?;
            outside.try_extend(first_seen(vertex).map(|(face, _)| [vertex, face]))?;
        }
        self.insert_seen(mesh, points, &mut outside, options)?;
        Ok(true)
    }

    /// Inserts vertices in random order, given for each a triangle of the compact mesh that it sees.
    pub fn insert_seen<G: Geometry + ?Sized>(
        &mut self,
        mesh: &mut Mesh,
        points: &G,
        seen: &mut [[u32; 2]],
        options: &Options,
    ) -> Result<()> {
        mesh.forget_visits();
        seeded(options.seed).shuffle(seen);
        for (at, &[vertex, triangle]) in seen.iter().enumerate() {
            options.step(at, seen.len())?;
            let mut sees = |corners| sees(points, corners, vertex, &mut self.tests);
            if let Some(triangle) = mesh.retrace(&mut self.cavity, vertex, triangle, &mut sees)? {
                mesh.explore(&mut self.cavity, vertex, triangle, |_, corners| sees(corners))?;
                if self.cavity.horizon.is_empty() {
                    // It sees every triangle, which only a halfspace can: the intersection is empty.
                    return mesh.clear(0, 0);
                }
                mesh.fill_keeping_history(&mut self.cavity)?;
            }
        }
        Ok(())
    }

    /// Inserts vertices in the order given, each by a walk from the one before. Returns false if the walks and
    /// cavities pass `budget` tests, which leaves the rest out.
    pub fn insert_in_order<G: Geometry + ?Sized>(
        &mut self,
        mesh: &mut Mesh,
        points: &G,
        viewpoint: &G::Viewpoint,
        order: impl Iterator<Item = u32>,
        budget: usize,
        options: &Options,
    ) -> Result<bool> {
        self.order.clear();
        self.order.try_extend(order)?;
        self.insert_by_walking(mesh, points, viewpoint, budget, options)
    }

    /// Returns false if the tests outrun the budget.
    #[inline(never)]
    fn insert_by_walking<G: Geometry + ?Sized>(
        &mut self,
        mesh: &mut Mesh,
        points: &G,
        viewpoint: &G::Viewpoint,
        budget: usize,
        options: &Options,
    ) -> Result<bool> {
        let mut triangle = mesh.first_alive();
        let mut tests = 0;
        for (at, &vertex) in self.order.iter().enumerate() {
            options.step(at, self.order.len())?;
            // If a good share of the points so far became vertices, spare the mesh its doublings.
            if at == FIRST_STRETCH && mesh.len() > at / 2 {
                mesh.reserve(2 * (self.order.len() - at))?;
            }
            // A walk must start among the finite triangles.
            if let Some(edge) = edges_of(triangle).into_iter().find(|&edge| points.is_infinite(mesh.apex(edge))) {
                triangle = triangle_of(mesh.twin(edge));
            }
            triangle = mesh.walk(triangle, &mut 0, |a, b| {
                tests += 1;
                points.is_beyond(viewpoint, [a, b], vertex)
            });
            if tests > budget as u64 {
                break;
            }
            // The ray from the viewpoint to the point leaves through this triangle. So if the point does not see it, it
            // is inside.
            if sees(points, mesh.corners(triangle), vertex, &mut tests) {
                mesh.explore(&mut self.cavity, vertex, triangle, |_, corners| {
                    sees(points, corners, vertex, &mut tests)
                })?;
                if self.cavity.horizon.is_empty() {
                    mesh.clear(0, 0)?;
                    break;
                }
                triangle = triangle_of(mesh.fill(&mut self.cavity)?);
            }
        }
        self.tests += tests;
        Ok(tests <= budget as u64)
    }

    pub fn reserve(&mut self, count: usize, ceiling: usize) -> Result<()> {
        // A cavity is usually a few triangles, whatever the count. A larger one still grows the buffers.
        self.cavity.reserve(256)?;
        self.order.reserve_with_slack(count, ceiling)
    }

    pub fn bytes_held(&self) -> usize {
        self.cavity.bytes_held() + self.order.bytes_held()
    }
}
