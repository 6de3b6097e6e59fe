//! Each edge of a mesh listed at one of its ends, so that no vertex lists more than a few, whatever its degree.

use super::{Mesh, NONE};
use crate::error::Result;
use crate::progress::step;
use crate::util::groups::Groups;
use crate::util::memory::{Grow, collect, filled};

/// Whatever is left of a planar graph has a vertex with fewer edges than this.
const MOST_LISTED: u32 = 8;

#[derive(Clone, Copy, Default)]
pub(crate) struct Link {
    pub other: u32,
    /// Its place among the edges around the vertex that lists it, and among those around the other.
    pub ranks: [u32; 2],
}

impl Mesh {
    /// For a compact mesh, in linear time.
    pub fn links(&self, spokes: &[u32]) -> Result<Groups<Link>> {
        let (mut ranks, mut unlisted) = (filled(4 * self.len(), NONE)?, filled(spokes.len(), 0)?);
        for (vertex, &spoke) in spokes.iter().enumerate() {
            step(vertex, spokes.len())?;
            for edge in self.star(spoke) {
                ranks[edge as usize] = unlisted[vertex];
                unlisted[vertex] += 1;
            }
        }
        let mut order = collect((0..spokes.len()).filter(|&vertex| unlisted[vertex] <= MOST_LISTED))?;
        let (mut is_done, mut links) = (filled(spokes.len(), false)?, Vec::new());
        for at in 0..spokes.len() {
            step(at, spokes.len())?;
            let vertex = order[at];
            is_done[vertex] = true;
            for edge in self.star(spokes[vertex]).filter(|&edge| !is_done[self.target(edge) as usize]) {
                let (other, ranks) = (self.target(edge), [edge, self.twin(edge)].map(|half| ranks[half as usize]));
                links.try_push((vertex as u32, Link { other, ranks }))?;
                unlisted[other as usize] -= 1;
                if unlisted[other as usize] == MOST_LISTED {
                    order.try_push(other as usize)?;
                }
            }
        }
        Groups::of(spokes.len(), links.iter().map(|&(vertex, link)| (vertex as usize, link)))
    }
}
