//! A reducing ternary search tree for each point (journal version, Lemma 6.3).
//!
//! A node names the leaf slab that holds the median of the point's samples within the node's slab; its
//! children search what lies to either side. Where a tree ends, the search goes on by halving, which is
//! the balanced tree that all points share.

use crate::error::{Result, ensure};
use crate::options::Options;
use crate::util::memory::{Grow, filled};
use crate::util::persist::{Persist, Reader, Writer};

/// Stands for a missing node, and for a frame in which a point gave no sample.
pub(super) const ABSENT: u32 = u32::MAX;

#[derive(Default)]
pub(in crate::trainer) struct Forest {
    depth: u32,
    /// 2^depth entries a point. Node k, counted from 1, has the children 2k and 2k + 1.
    nodes: Vec<u32>,
}

/// A search in progress: the point lies in one of the leaves `low..high`.
#[derive(Clone, Copy, Default)]
pub(super) struct Search {
    pub low: u32,
    pub high: u32,
    /// 0 once the search has left the point's own tree.
    node: u32,
}

impl Search {
    pub fn among(leaves: usize) -> Self {
        Self { low: 0, high: leaves as u32, node: 1 }
    }

    pub fn size(&self) -> usize {
        (self.high - self.low) as usize
    }

    pub fn is_done(&self) -> bool {
        self.size() == 1
    }
}

impl Forest {
    /// Grows a tree for each of `count` points, from frames that give each point's leaf. A slab is
    /// split only while it has `fewest` samples.
    pub fn grow<'a>(
        frames: impl ExactSizeIterator<Item = &'a [u32]> + Clone,
        count: usize,
        depth: u32,
        fewest: usize,
        options: &Options,
    ) -> Result<Self> {
        let mut forest = Self { depth, nodes: filled(count.saturating_mul(1 << depth), ABSENT)? };
        let mut samples = Vec::new();
        for (point, tree) in forest.nodes.chunks_mut(1 << depth).enumerate() {
            options.step(point, count)?;
            samples.clear();
            samples.try_extend(frames.clone().map(|frame| frame[point]))?;
            samples.retain(|&leaf| leaf != ABSENT);
            samples.sort_unstable();
            split(tree, 1, &samples, fewest.max(1));
        }
        Ok(forest)
    }

    /// Advances an unfinished search by one node. `is_before(j)` tells whether the point lies before the
    /// boundary between leaves j and j + 1; if it cannot tell, the search stays where it is.
    #[inline]
    pub(super) fn step(
        &self,
        point: u32,
        search: &mut Search,
        mut is_before: impl FnMut(usize) -> Option<bool>,
    ) -> Option<()> {
        let Search { low, high, node } = *search;
        let is_in_tree = node != 0 && node >> self.depth == 0;
        let own = self.nodes.get(((point as usize) << self.depth) + node as usize).filter(|_| is_in_tree);
        *search = match own.copied().filter(|leaf| (low..high).contains(leaf)) {
            Some(leaf) if leaf > low && is_before(leaf as usize - 1)? => Search { low, high: leaf, node: 2 * node },
            Some(leaf) if leaf + 1 < high && !is_before(leaf as usize)? => {
                Search { low: leaf + 1, high, node: 2 * node + 1 }
            }
            Some(leaf) => Search { low: leaf, high: leaf + 1, node: 0 },
            None => match low + (high - low) / 2 {
                middle if is_before(middle as usize - 1)? => Search { low, high: middle, node: 0 },
                middle => Search { low: middle, high, node: 0 },
            },
        };
        Some(())
    }

    pub fn bytes_held(&self) -> usize {
        self.nodes.bytes_held()
    }
}

fn split(tree: &mut [u32], node: usize, samples: &[u32], fewest: usize) {
    if node < tree.len() && samples.len() >= fewest {
        let median = samples[samples.len() / 2];
        tree[node] = median;
        split(tree, 2 * node, &samples[..samples.partition_point(|&leaf| leaf < median)], fewest);
        split(tree, 2 * node + 1, &samples[samples.partition_point(|&leaf| leaf <= median)..], fewest);
    }
}

impl Persist for Forest {
    fn save(&self, out: &mut Writer<'_>) {
        out.put(&self.depth).put(&self.nodes);
    }

    fn load(input: &mut Reader<'_>) -> Result<Self> {
        let depth = input.take()?;
        ensure!(depth < 32, Format, "a search tree is {depth} levels deep");
        Ok(Self { depth, nodes: input.take()? })
    }
}
