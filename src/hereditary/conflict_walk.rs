//! `SubsetConflictWalk` (Algorithm 3): for every point, a triangle of a sample's hull that it sees.
//!
//! Two neighbours on the parent see neighbouring parts of the sample's hull. So what one point sees is
//! found beside what an earlier one did, with no point location.

use crate::error::Result;
use crate::mesh::{Mesh, NONE, triangle_of};
use crate::options::Options;
use crate::surface::{Inserter, Vertex, sees};
use crate::util::memory::{Grow, collect, filled};

/// `hull` is the compact hull of some of the points. `neighbors` gives, counter-clockwise, enough edges of
/// a larger hull to reach every point from those. Returns a seen triangle for each point, or `NONE` for
/// the sample's own, and shows `visit` all that each one sees.
pub(super) fn conflict_walk<P: Vertex, Neighbors: Iterator<Item = u32>>(
    hull: &mut Mesh,
    points: &[P],
    neighbors: impl Fn(u32) -> Neighbors,
    inserter: &mut Inserter,
    options: &Options,
    mut visit: impl FnMut(u32, &[u32]) -> Result<()>,
) -> Result<Vec<u32>> {
    let Inserter { cavity, tests, .. } = inserter;
    let (mut spokes, mut seen) = (filled(points.len(), NONE)?, filled(points.len(), NONE)?);
    hull.find_spokes(&mut spokes);
    let mut pending = collect((0..points.len() as u32).filter(|&vertex| spokes[vertex as usize] != NONE))?;
    let (mut around, mut done) = (Vec::new(), 0);

    while let Some(vertex) = pending.pop() {
        options.step(done, points.len())?;
        done += 1;
        // A neighbour sees a triangle that would surround this vertex in the sample's hull, and so one of
        // the two that meet at that triangle's far edge.
        around.clear();
        if spokes[vertex as usize] != NONE {
            around.try_extend(hull.star(spokes[vertex as usize]).map(triangle_of))?;
        } else {
            hull.explore(cavity, vertex, seen[vertex as usize], |_, corners| sees(points, corners, vertex, tests))?;
            hull.restore(cavity);
            visit(vertex, &cavity.triangles)?;
            around.try_extend(cavity.horizon.iter().flat_map(|&outer| [hull.twin(outer), outer].map(triangle_of)))?;
        }
        // Neighbours and triangles go around the same way, so each search resumes the last (Claim 4.3).
        let mut cursor = 0;
        for neighbor in neighbors(vertex) {
            if spokes[neighbor as usize] == NONE && seen[neighbor as usize] == NONE {
                let mut turn = (cursor..around.len()).chain(0..cursor);
                cursor = turn
                    .find(|&at| sees(points, hull.corners(around[at]), neighbor, tests))
                    .expect("a neighbour sees one");
                seen[neighbor as usize] = around[cursor];
                pending.try_push(neighbor)?;
            }
        }
    }
    Ok(seen)
}
