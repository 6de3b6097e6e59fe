//! What the self-improving upper hull of the 2010 version learns (§3.1): vertical slabs, angular slabs,
//! and the lines of its sequence of cutoff hulls.

use super::fan::{Fan, MOST_LEVELS};
use super::forest::{ABSENT, Forest};
use super::hull::UpperPaper;
use super::phases::Plan;
use super::rounds::Rounds;
use super::slabs::Slabs;
use crate::error::Result;
use crate::options::Options;
use crate::planar::{Half, Site, Tally};
use crate::points::{Point, Points};
use crate::util::memory::collect;
use crate::util::persist::persist_fields;

pub(in crate::trainer) struct CutoffHulls {
    slabs: Slabs,
    /// In each frame, the extreme points in these directions bound the angular slabs.
    fan: Fan,
}

persist_fields!(CutoffHulls { slabs, fan });

fn levels(plan: Plan) -> usize {
    (plan.depth as usize).clamp(2, MOST_LEVELS)
}

impl UpperPaper for CutoffHulls {
    const TREES: usize = 2;
    const LEARNS_SLABS: bool = true;

    fn surveyed_frames(plan: Plan) -> usize {
        plan.log.max(2 << levels(plan))
    }

    fn from_survey(chains: &[&[Point<2>]], points: impl Iterator<Item = Point<2>>, plan: Plan) -> Result<Self> {
        Ok(Self { slabs: Slabs::learn(points, plan.log)?, fan: Fan::learn(chains, plan.count, levels(plan))? })
    }

    fn record(&self, points: Points<'_>, chain: &[Site], leaves: &mut [u32]) -> Result<()> {
        let mut cursor = 0;
        let extremes = (0..self.fan.len()).map(|direction| {
            self.fan.climb(direction, chain.len(), |at| chain[at].point, &mut cursor);
            chain[cursor].point
        });
        let angular_slabs = Slabs { boundaries: collect(extremes)? };
        let (vertical, angular) = leaves.split_at_mut(leaves.len() / 2);
        for ((vertical, angular), point) in vertical.iter_mut().zip(&mut *angular).zip(points.iter()) {
            (*vertical, *angular) = (self.slabs.leaf_of(point), angular_slabs.leaf_of(point));
        }
        // An angular tree serves to show that its point is not a vertex, so it learns from those frames.
        for vertex in chain {
            if let Some(leaf) = angular.get_mut(vertex.index as usize) {
                *leaf = ABSENT;
            }
        }
        Ok(())
    }

    fn solve(
        &self,
        trees: &[Forest],
        half: Half<'_>,
        options: &Options,
        tally: &mut Tally,
    ) -> Result<(Vec<Site>, usize)> {
        Rounds::start(&self.slabs, &self.fan, [&trees[0], &trees[1]], half.ends, tally)?.run(half.sites, options)
    }

    fn bytes_held(&self) -> usize {
        self.slabs.bytes_held() + self.fan.bytes_held()
    }
}
