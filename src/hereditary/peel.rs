//! `SplitHull` (§3): the hull of the kept, blue vertices in linear expected time.
//!
//! Red vertices of low degree are removed. When too few are left, random blue ones are set aside with a
//! landmark edge until the degrees fall again, and in the end they are put back in reverse order.

use super::batch::{BATCH, Batch};
use crate::error::Result;
use crate::exact::LONGEST_RING;
use crate::mesh::{Hole, NONE, triangle_of};
use crate::options::Options;
use crate::progress::checkpoint;
use crate::surface::{Inserter, Position, Surface, sees};
use crate::util::bitmap::{bits, present};
use crate::util::memory::{Grow, collect, filled, prefetch};
use crate::util::random::{Random, seeded};

/// The lowest degrees are the cheapest to remove, so the limit starts here and doubles.
const FIRST_RED_DEGREE: usize = LONGEST_RING;
/// The paper's d0, at the least. It doubles whenever blue vertices are scarce, which guarantees progress.
const RED_DEGREE: usize = 32;
const BLUE_DEGREE: usize = 6;
/// Vertices whose triangles fit the cache together.
const STRETCH: usize = 2048;

/// A blue vertex, and a blue edge that it sees once it is gone.
struct SetAside {
    vertex: u32,
    landmark: [u32; 2],
}

struct Peeler<'a, P> {
    surface: Surface<P>,
    is_blue: Vec<bool>,
    hole: Hole,
    batch: Batch,
    set_aside: Vec<SetAside>,
    inserter: &'a mut Inserter,
}

/// `kept` is in increasing order, and so are the vertices of a solid result.
pub(super) fn peel<P: Position>(
    parent: &Surface<P>,
    kept: &[u32],
    inserter: &mut Inserter,
    options: &Options,
) -> Result<Surface<P>> {
    peel_in(Surface::default(), parent, kept, inserter, options)
}

/// The same in the memory of a surface that is done with.
pub(super) fn peel_in<P: Position>(
    room: Surface<P>,
    parent: &Surface<P>,
    kept: &[u32],
    inserter: &mut Inserter,
    options: &Options,
) -> Result<Surface<P>> {
    // Four blue vertices stay throughout, so the surface never flattens. A flat class is a planar problem.
    let Some(anchors) = P::seed(&parent.points, kept.iter().copied())? else {
        return inserter.rebuild(parent, kept, options);
    };
    let mut is_blue = filled(parent.len(), false)?;
    kept.iter().for_each(|&vertex| is_blue[vertex as usize] = true);

    let (surface, batch) = (parent.copy_into(room)?, Batch::new(parent.len())?);
    let mut peeler = Peeler { surface, is_blue, hole: Hole::default(), batch, set_aside: Vec::new(), inserter };
    let (mut limit, mut blues, mut random) = (FIRST_RED_DEGREE, None, seeded(options.seed));
    let mut reds = peeler.remove_easy_reds(&mut random, options)?;
    while !reds.is_empty() {
        if peeler.remove_reds(&mut reds, limit, &mut random, options)? {
            continue;
        }
        // While a sweep at twice the limit would still take linear time, that is cheaper than blue work.
        if limit < RED_DEGREE || limit * limit * reds.len() < 2 * (kept.len() - peeler.set_aside.len()) {
            limit *= 2;
            continue;
        }
        let blues = match &mut blues {
            Some(blues) => blues,
            None => blues.insert(collect(kept.iter().copied().filter(|vertex| !anchors.contains(vertex)))?),
        };
        if !peeler.set_blues_aside(blues, reds.len(), &mut random)? {
            limit *= 2;
        }
    }
    peeler.put_back(options)?;
    checkpoint(1, 1)?;
    peeler.surface.retain(&peeler.is_blue)?;
    Ok(peeler.surface)
}

impl<P: Position> Peeler<'_, P> {
    /// Plans the removal of a vertex, unless its degree is above the limit.
    #[inline(always)]
    fn plan(&mut self, vertex: u32, limit: usize) -> bool {
        let Surface { points, mesh, spokes, .. } = &self.surface;
        let is_low = mesh.survey(&mut self.hole, spokes[vertex as usize], limit);
        if is_low {
            self.hole.wrap(|triangle, other| sees(points, triangle, other, &mut self.inserter.tests));
        }
        is_low
    }

    /// Works through the vertices a stretch at a time, while its triangles are in the cache. Returns the
    /// red vertices that are left.
    fn remove_easy_reds(&mut self, random: &mut Random, options: &Options) -> Result<Vec<u32>> {
        let (mut left, mut reds, count) = (Vec::new(), Vec::new(), self.surface.len());
        for start in (0..count).step_by(STRETCH) {
            options.step(start + STRETCH - 1, count)?;
            let stretch = start..count.min(start + STRETCH);
            self.surface.mesh.prefetch_around(self.surface.spokes[stretch.clone()].iter().copied());
            self.surface.points[stretch.clone()].iter().step_by(2).for_each(|point| prefetch(point));
            reds.refill(stretch.len(), 0)?;
            let mut found = 0;
            for vertex in stretch {
                reds[found] = vertex as u32;
                found += usize::from(!self.is_blue[vertex]);
            }
            reds.truncate(found);
            // Emptying a stretch would leave its neighbours with high degrees.
            let spared = found.saturating_sub(3 * STRETCH / 4);
            for limit in [FIRST_RED_DEGREE, 2 * FIRST_RED_DEGREE] {
                while reds.len() > spared && self.remove_reds(&mut reds, limit, random, options)? {}
            }
            left.try_extend(reds.iter().copied())?;
        }
        Ok(left)
    }

    /// Step 2, for a random half of the red vertices: taking them all in turn would open a front of long
    /// triangles and high degrees. Returns whether a fair share of those qualified.
    fn remove_reds(
        &mut self,
        reds: &mut Vec<u32>,
        limit: usize,
        random: &mut Random,
        options: &Options,
    ) -> Result<bool> {
        self.hole.allow(limit)?;
        let (count, mut too_high, mut left) = (reds.len(), 0, 0);
        for start in (0..count).step_by(BATCH) {
            options.step(start + BATCH - 1, count)?;
            let (stretch, mut chosen, mut taken) = (start..count.min(start + BATCH), [0; BATCH], 0);
            for first in stretch.clone().step_by(64) {
                for bit in bits(present(first, count) & if count > 64 { random.bits() } else { u64::MAX }) {
                    (chosen[taken], taken) = (reds[first + bit], taken + 1);
                }
            }
            if count > STRETCH {
                let Surface { mesh, spokes, .. } = &self.surface;
                mesh.prefetch_around(chosen[..taken].iter().map(|&red| spokes[red as usize]));
            }
            too_high += self.remove(&chosen[..taken], limit);
            for at in stretch {
                reds[left] = reds[at];
                left += usize::from(self.surface.spokes[reds[at] as usize] != NONE);
            }
        }
        reds.truncate(left);
        Ok(3 * (count - left) >= too_high)
    }

    /// Sets the spokes of those that it removes to `NONE`, and returns how many had a degree above the limit.
    fn remove(&mut self, reds: &[u32], limit: usize) -> usize {
        if limit == LONGEST_RING {
            return self.batch.remove(&mut self.surface, reds, &mut self.hole, &mut self.inserter.tests);
        }
        let mut too_high = 0;
        for &red in reds {
            if self.plan(red, limit) {
                self.surface.mesh.close(&mut self.hole, &mut self.surface.spokes);
                self.surface.spokes[red as usize] = NONE;
            } else {
                too_high += 1;
            }
        }
        too_high
    }

    /// Step 3, for a fixed share of the vertices. Returns false if they could not be found.
    fn set_blues_aside(&mut self, blues: &mut Vec<u32>, reds: usize, random: &mut Random) -> Result<bool> {
        let wanted = (blues.len() + reds).div_ceil(8);
        let goal = self.set_aside.len() + wanted;
        for _ in 0..8 * wanted {
            if blues.is_empty() || self.set_aside.len() == goal {
                break;
            }
            let at = random.below(blues.len());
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
        let (Surface { points, mesh, spokes, .. }, Inserter { cavity, tests, .. }) =
            (&mut self.surface, &mut *self.inserter);
        for (at, &SetAside { vertex, landmark: [a, b] }) in self.set_aside.iter().rev().enumerate() {
            options.step(at, self.set_aside.len())?;
            let edge = mesh.edge_between([a, b].map(|end| spokes[end as usize])).expect("a landmark stays on the hull");
            let mut sees = |corners| sees(points, corners, vertex, tests);
            let seen = if sees(mesh.corners(triangle_of(edge))) { edge } else { mesh.twin(edge) };
            mesh.explore(cavity, vertex, triangle_of(seen), |_, corners| sees(corners))?;
            mesh.fill_keeping_spokes(cavity, spokes)?;
        }
        Ok(())
    }
}
