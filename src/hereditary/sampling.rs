//! Random samples of a surface, and the sampling lemma (Lemma 5.2) with `PruneFS` (Algorithm 4).

use super::conflict_walk::conflict_walk;
use super::peel::peel;
use crate::error::Result;
use crate::mesh::{Mesh, edges_of, triangle_of};
use crate::options::Options;
use crate::surface::{Inserter, Position, Surface};
use crate::util::groups::Groups;
use crate::util::memory::{Grow, collect, filled};
use crate::util::random::Random;
use std::cmp::Reverse;

/// A sample is drawn again if its points see more triangles than this on average. About 4 is usual.
const DECENT_CONFLICTS: usize = 16;

/// A random sample of a solid surface, with four anchors that keep it solid.
pub(super) struct Sample<P> {
    /// In increasing order.
    pub vertices: Vec<u32>,
    pub hull: Surface<P>,
    /// For each vertex of the parent, a triangle of the hull that it sees; `NONE` for the sample's own.
    pub seen: Vec<u32>,
}

impl<P: Position> Sample<P> {
    /// Takes each vertex with a chance of one in `rarity`. `visit` is shown all that each other one sees.
    pub fn draw(
        parent: &Surface<P>,
        rarity: usize,
        random: &mut Random,
        inserter: &mut Inserter,
        options: &Options,
        visit: impl FnMut(u32, &[u32]) -> Result<()>,
    ) -> Result<Self> {
        let anchors = P::seed(&parent.points, parent.vertices())?.expect("the parent is solid");
        let vertices =
            collect(parent.vertices().filter(|vertex| random.below(rarity) == 0 || anchors.contains(vertex)))?;
        let hull = peel(parent, &vertices, inserter, options)?;
        let mut mesh = Mesh::default();
        mesh.copy_from(&hull.mesh, 0)?;
        mesh.rename_vertices(|vertex| vertices[vertex as usize]);
        let seen =
            conflict_walk(&mut mesh, &parent.points, |vertex| parent.neighbors(vertex), inserter, options, visit)?;
        Ok(Self { vertices, hull, seen })
    }
}

/// Vertices that all see one triangle of a sample's hull, and nothing near what another cluster sees.
pub(super) struct Cluster {
    /// In increasing order.
    pub members: Vec<u32>,
    /// The corners of all that the members see: the only other vertices that can be their neighbours.
    pub border: Vec<u32>,
}

/// A sample of about `size` vertices, and clusters that hold a fixed share of the others.
pub(super) fn find_clusters<P: Position>(
    parent: &Surface<P>,
    size: usize,
    random: &mut Random,
    inserter: &mut Inserter,
    options: &Options,
) -> Result<(Vec<u32>, Vec<Cluster>)> {
    let count = parent.len();
    let mut pairs = Vec::new();
    let (sample, conflicts) = loop {
        pairs.clear();
        let note = |vertex: u32, seen: &[u32]| pairs.try_extend(seen.iter().map(|&triangle| (vertex, triangle)));
        let sample = Sample::draw(parent, (count / size).max(2), random, inserter, options, note)?;
        let mut seers = filled(sample.hull.mesh.len(), 0)?;
        pairs.iter().for_each(|&(_, triangle)| seers[triangle as usize] += 1);
        if pairs.len() <= DECENT_CONFLICTS * count && seers.iter().all(|&seers| seers <= count / 2) {
            break (sample, Groups::of(count, pairs.iter().map(|&(vertex, triangle)| (vertex as usize, triangle)))?);
        }
    };

    // The paper's λ, taken as the median so that half the vertices see no more triangles than that.
    let mut sizes = collect((0..count).map(|vertex| conflicts.get(vertex).len()).filter(|&size| size > 0))?;
    let middle = sizes.len() / 2;
    let most = if sizes.is_empty() { 0 } else { *sizes.select_nth_unstable(middle).1 };
    let light = parent.vertices().filter(|&vertex| conflicts.get(vertex as usize).len() <= most);
    let by_triangle = light
        .flat_map(|vertex| conflicts.get(vertex as usize).iter().map(move |&triangle| (triangle as usize, vertex)));
    let seers = Groups::of(sample.hull.mesh.len(), by_triangle)?;

    let mut clusters = Vec::new();
    for triangle in prune(&sample.hull.mesh, &seers, 2 * most)? {
        let members = collect(seers.get(triangle).iter().copied())?;
        let mut is_border = filled(sample.vertices.len(), false)?;
        let seen = members.iter().flat_map(|&member| conflicts.get(member as usize));
        seen.flat_map(|&triangle| sample.hull.mesh.corners(triangle))
            .for_each(|corner| is_border[corner as usize] = true);
        let border = collect(
            sample.vertices.iter().zip(is_border).filter_map(|(&vertex, is_border)| is_border.then_some(vertex)),
        )?;
        clusters.try_push(Cluster { members, border })?;
    }
    Ok((sample.vertices, clusters))
}

/// Greedily takes the triangle with the most seers, and rules out all within `distance` of it.
fn prune(mesh: &Mesh, seers: &Groups<u32>, distance: usize) -> Result<Vec<usize>> {
    let mut queue = collect((0..mesh.len()).filter(|&triangle| !seers.get(triangle).is_empty()))?;
    queue.sort_unstable_by_key(|&triangle| (Reverse(seers.get(triangle).len()), triangle));
    let mut nearest = filled(mesh.len(), usize::MAX)?;
    let (mut chosen, mut frontier) = (Vec::new(), Vec::new());
    for triangle in queue {
        if nearest[triangle] <= distance {
            continue;
        }
        chosen.try_push(triangle)?;
        frontier.clear();
        frontier.try_push((triangle, 0))?;
        let mut at = 0;
        while let Some(&(reached, steps)) = frontier.get(at) {
            at += 1;
            if steps <= distance && steps < nearest[reached] {
                nearest[reached] = steps;
                frontier.try_extend(
                    edges_of(reached as u32).map(|edge| (triangle_of(mesh.twin(edge)) as usize, steps + 1)),
                )?;
            }
        }
    }
    Ok(chosen)
}
