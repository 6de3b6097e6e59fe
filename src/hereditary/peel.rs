//! `SplitHull` (§3): the hull of the kept, blue vertices in linear expected time.
//!
//! Red vertices of low degree are removed. When too few are left, random blue ones are set aside with a
//! landmark edge until the degrees fall again, and in the end they are put back in reverse order.

use crate::error::Result;
use crate::memory::{Grow, collect, filled};
use crate::mesh::{Hole, triangle_of};
use crate::options::Options;
use crate::random::{Random, seeded};
use crate::surface::{Surface, Vertex, Workshop, sees};
use rand::RngExt;

/// The lowest degrees are the cheapest to remove, so the limit starts here and doubles.
const FIRST_RED_DEGREE: usize = 7;
/// The paper's d0. It doubles too whenever blue vertices are scarce, which guarantees progress.
const RED_DEGREE: usize = 28;
const BLUE_DEGREE: usize = 6;

/// A blue vertex, and a blue edge that it sees once it is gone.
struct SetAside {
    vertex: u32,
    landmark: [u32; 2],
}

struct Peeler<'a, P> {
    surface: Surface<P>,
    is_blue: Vec<bool>,
    hole: Hole,
    set_aside: Vec<SetAside>,
    workshop: &'a mut Workshop,
}

/// `kept` is in increasing order, and so are the vertices of a solid result.
pub(super) fn peel<P: Vertex>(
    parent: &Surface<P>,
    kept: &[u32],
    workshop: &mut Workshop,
    options: &Options,
) -> Result<Surface<P>> {
    // Four blue vertices stay throughout, so the surface never flattens. A flat class is a planar problem.
    let Some(anchors) = P::seed(&parent.points, kept.iter().copied()) else {
        return workshop.rebuild(parent, kept, options);
    };
    let mut is_blue = filled(parent.len(), false)?;
    kept.iter().for_each(|&vertex| is_blue[vertex as usize] = true);
    let mut reds = filled(parent.len() - kept.len() + 1, 0)?;
    let mut count = 0;
    for vertex in parent.vertices() {
        reds[count] = vertex;
        count += usize::from(!is_blue[vertex as usize]);
    }
    reds.truncate(count);

    let mut peeler =
        Peeler { surface: parent.copy(0)?, is_blue, hole: Hole::default(), set_aside: Vec::new(), workshop };
    let (mut limit, mut blues, mut random) = (FIRST_RED_DEGREE, None, seeded(options.seed));
    while !reds.is_empty() {
        let before = reds.len();
        peeler.remove_reds(&mut reds, limit, options)?;
        if 4 * reds.len() <= 3 * before {
            continue;
        }
        if limit >= RED_DEGREE && blues.is_none() {
            blues = Some(collect(kept.iter().copied().filter(|vertex| !anchors.contains(vertex)))?);
        }
        if !blues.as_mut().map_or(Ok(false), |blues| peeler.set_blues_aside(blues, reds.len(), &mut random))? {
            limit *= 2;
        }
    }
    peeler.put_back(options)?;
    peeler.surface.tidy()?;
    Ok(peeler.surface)
}

impl<P: Vertex> Peeler<'_, P> {
    /// Plans the removal of a vertex, unless its degree is above the limit.
    #[inline(always)]
    fn plan(&mut self, vertex: u32, limit: usize) -> bool {
        let Surface { points, mesh, spokes, .. } = &self.surface;
        let is_low = mesh.survey(&mut self.hole, spokes[vertex as usize], limit);
        if is_low {
            self.hole.wrap(|triangle, other| sees(points, triangle, other, &mut self.workshop.tests));
        }
        is_low
    }

    /// Step 2, for every red vertex that qualifies.
    fn remove_reds(&mut self, reds: &mut Vec<u32>, limit: usize, options: &Options) -> Result<()> {
        self.hole.allow(limit)?;
        let mut left = 0;
        for at in 0..reds.len() {
            options.step(at, reds.len())?;
            if self.plan(reds[at], limit) {
                self.surface.mesh.close(&mut self.hole, &mut self.surface.spokes);
            } else {
                reds[left] = reds[at];
                left += 1;
            }
        }
        reds.truncate(left);
        Ok(())
    }

    /// Step 3, for a fixed share of the vertices. Returns false if they could not be found.
    fn set_blues_aside(&mut self, blues: &mut Vec<u32>, reds: usize, random: &mut Random) -> Result<bool> {
        let wanted = (blues.len() + reds).div_ceil(8);
        let goal = self.set_aside.len() + wanted;
        for _ in 0..8 * wanted {
            if blues.is_empty() || self.set_aside.len() == goal {
                break;
            }
            let at = random.random_range(0..blues.len() as u32) as usize;
            if self.plan(blues[at], BLUE_DEGREE)
                && let Some(landmark) = self.hole.planned_edge_within(|vertex| self.is_blue[vertex as usize])
            {
                self.surface.mesh.close(&mut self.hole, &mut self.surface.spokes);
                self.set_aside.try_push(SetAside { vertex: blues.swap_remove(at), landmark })?;
            }
        }
        Ok(self.set_aside.len() == goal)
    }

    /// Step 5.
    fn put_back(&mut self, options: &Options) -> Result<()> {
        let (Surface { points, mesh, spokes, .. }, Workshop { cavity, tests, .. }) =
            (&mut self.surface, &mut *self.workshop);
        for (at, &SetAside { vertex, landmark: [a, b] }) in self.set_aside.iter().rev().enumerate() {
            options.step(at, self.set_aside.len())?;
            // Turning around both ends at once takes time in the lesser of their degrees.
            let mut stars = mesh
                .star(spokes[a as usize])
                .zip(mesh.star(spokes[b as usize]))
                .flat_map(|(from_a, from_b)| [(from_a, b), (from_b, a)]);
            let (edge, _) = stars.find(|&(edge, end)| mesh.target(edge) == end).expect("a landmark stays on the hull");
            drop(stars);
            let mut sees = |corners| sees(points, corners, vertex, tests);
            let seen = if sees(mesh.corners(triangle_of(edge))) { edge } else { mesh.twin(edge) };
            mesh.explore(cavity, vertex, triangle_of(seen), sees)?;
            spokes[vertex as usize] = mesh.fill(cavity)?;
            cavity.horizon.iter().for_each(|&outer| spokes[mesh.origin(outer) as usize] = outer);
        }
        Ok(())
    }
}
