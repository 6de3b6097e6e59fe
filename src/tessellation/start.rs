//! A balanced k-d tree that names a simplex near any point.
//!
//! 1. Take a power of two of the simplices, evenly spaced in their order.
//! 2. Halve them again and again, at the median of their centroids on the widest axis.
//!
//! Medians follow the density of the simplices, so clusters cost nothing extra. A leaf is only a place to start a walk
//! from, so rounding and overflow here cannot change an answer.

use super::Parts;
use crate::error::Result;
use crate::progress::checkpoint;
use crate::util::memory::{Grow, collect, filled};
use crate::util::vector::{max, min};

/// There is a leaf for this many simplices, or up to twice as many. Fewer shorten the walks, and lengthen the build.
const PER_LEAF: usize = 8;
/// About this many centroids choose a node's axis. More would hardly make the leaves rounder.
const AXIS_SAMPLE: usize = 16;
/// The centroids that are halved between two reports of progress.
const PER_CHECKPOINT: usize = 1 << 12;

pub(super) struct StartTree {
    /// The root is node 1, and node k has the children 2k and 2k + 1. The leaves follow the last node.
    nodes: Vec<Split>,
    /// The simplex of each leaf.
    leaves: Vec<u32>,
}

#[derive(Clone, Copy, Default)]
struct Split {
    axis: usize,
    value: f64,
}

impl StartTree {
    /// There must be a simplex.
    pub fn new(parts: &Parts) -> Result<Self> {
        let dimension = parts.dimension;
        let count = 1usize << (parts.len() / PER_LEAF).max(1).ilog2();
        let sampled = |sample: usize| (sample as u64 * parts.len() as u64 / count as u64) as u32;
        let share = 1.0 / (dimension + 1) as f64;
        let mut centroids = Vec::new();
        centroids.try_extend((0..count).flat_map(|sample| {
            let corners = parts.corners(sampled(sample));
            (0..dimension).map(move |axis| corners.iter().map(|&row| share * parts.point(row)[axis]).sum::<f64>())
        }))?;
        let coordinate = |sample: usize, axis: usize| centroids[sample * dimension + axis];

        // Each sample, after its coordinate on the axis that it was last split on.
        let mut order = collect((0..count).map(|sample| (0.0, sample)))?;
        let mut nodes = filled(count, Split::default())?;
        for (node, split) in nodes.iter_mut().enumerate().skip(1) {
            let size = count >> node.ilog2();
            let start = node * size - count;
            if start.is_multiple_of(PER_CHECKPOINT) {
                checkpoint(node, count)?;
            }
            let run = &mut order[start..start + size];
            let extent = |axis: usize| {
                let values = run.iter().step_by(size.div_ceil(AXIS_SAMPLE)).map(|item| coordinate(item.1, axis));
                let (low, high) = values.fold((f64::MAX, f64::MIN), |(low, high), at| (min(at, low), max(at, high)));
                (high - low, axis)
            };
            let (_, axis) = (1..dimension).map(extent).fold(extent(0), |a, b| if b.0 > a.0 { b } else { a });
            run.iter_mut().for_each(|item| item.0 = coordinate(item.1, axis));
            let (lower, median, _) = run.select_nth_unstable_by(size / 2, |a, b| a.0.total_cmp(&b.0));
            let below = lower.iter().fold(f64::MIN, |highest, item| max(item.0, highest));
            *split = Split { axis, value: 0.5 * below + 0.5 * median.0 };
        }
        Ok(Self { nodes, leaves: collect(order.iter().map(|item| sampled(item.1)))? })
    }

    pub fn leaf_count(&self) -> usize {
        self.leaves.len()
    }

    /// Leaves with close numbers tend to lie close together.
    #[inline]
    pub fn leaf_of(&self, point: &[f64]) -> u32 {
        let mut node = 1;
        while let Some(split) = self.nodes.get(node) {
            node = 2 * node + usize::from(point[split.axis] > split.value);
        }
        (node - self.nodes.len()) as u32
    }

    pub fn simplex_of(&self, leaf: u32) -> u32 {
        self.leaves[leaf as usize]
    }
}
