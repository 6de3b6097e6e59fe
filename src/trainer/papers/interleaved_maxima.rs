//! Self-improving maxima (journal version, §7.2): all searches advance together, from right to left.

use super::forest::{Forest, Search};
use super::heap::BucketHeap;
use super::phases::{Paper, Plan, SurveyedFrame};
use super::slabs::Slabs;
use crate::error::Result;
use crate::exact::lexicographic;
use crate::options::Options;
use crate::pareto::{MaximaBuilder, Stairs};
use crate::planar::{Site, Tally};
use crate::points::{MAX_POINTS, Points};
use crate::progress::sort_by;
use crate::shape::solver::Builder;
use crate::util::groups::sort_by_digits;
use crate::util::memory::{Grow, collect};
use crate::util::persist::persist_fields;

pub(in crate::trainer) struct MaximaSlabs {
    slabs: Slabs,
}

persist_fields!(MaximaSlabs { slabs });

/// The maxima found so far, from right to left, and the points located in the leaf slab next to them.
#[derive(Default)]
struct Sweep {
    maxima: Vec<Site>,
    located: Vec<Site>,
    tally: Tally,
}

impl Sweep {
    fn is_dominated(&mut self, site: &Site) -> bool {
        self.maxima.last().is_some_and(|leftmost| {
            self.tally.compared(site.point[1] <= leftmost.point[1] && site.point != leftmost.point)
        })
    }

    /// The paper's Update.
    fn update(&mut self) -> Result<()> {
        // Copies are equal to the sort, which then takes time in the logarithm of the distinct points only.
        let Self { located, tally, .. } = self;
        sort_by(located, &mut |p, q| tally.compared(lexicographic(&p.point, &q.point)))?;
        for copies in located.chunk_by_mut(|p, q| tally.compared(p.point == q.point)) {
            sort_by_digits(copies, MAX_POINTS, |site| site.index)?;
        }
        while let Some(site) = self.located.pop() {
            if !self.is_dominated(&site) {
                self.maxima.try_push(site)?;
            }
        }
        Ok(())
    }

    fn finish(mut self, options: &Options, stairs: &mut Stairs) -> Result<Tally> {
        self.update()?;
        self.maxima.reverse();
        self.tally.comparisons += stairs.sweep(&self.maxima, options)?;
        Ok(self.tally)
    }
}

impl Paper for MaximaSlabs {
    type Builder = MaximaBuilder;
    const TREES: usize = 1;

    fn solve_untrained(points: Points<'_>, options: &Options, stairs: &mut Stairs) -> Result<Tally> {
        MaximaBuilder::check_values(points)?;
        Sweep { located: Site::all(points)?, ..Sweep::default() }.finish(options, stairs)
    }

    fn survey(points: Points<'_>, _: &Stairs, _: bool) -> Result<SurveyedFrame> {
        Ok(SurveyedFrame { points: collect(points.present().map(|(_, point)| point))?, ..SurveyedFrame::default() })
    }

    fn from_survey(survey: &[&SurveyedFrame], _: Plan) -> Result<Self> {
        Ok(Self { slabs: Slabs::learn(survey.iter().flat_map(|surveyed| &surveyed.points).copied(), survey.len())? })
    }

    fn record(&self, points: Points<'_>, _: &Stairs, leaves: &mut [u32]) -> Result<()> {
        leaves.iter_mut().zip(points.iter()).for_each(|(leaf, point)| *leaf = self.slabs.leaf_of(point));
        Ok(())
    }

    /// The paper's Search. A point's key in the heap is the right end of its current slab.
    fn solve(
        &self,
        trees: &[Forest],
        points: Points<'_>,
        options: &Options,
        stairs: &mut Stairs,
    ) -> Result<(Tally, usize)> {
        MaximaBuilder::check_values(points)?;
        let leaves = self.slabs.leaves();
        let mut searches = collect(Site::all(points)?.into_iter().map(|site| (site, Search::among(leaves))))?;
        let mut heap = BucketHeap::new(searches.len(), leaves)?;
        (0..searches.len() as u32).rev().for_each(|number| heap.put(leaves, number));

        let (mut sweep, mut current, mut discarded) = (Sweep::default(), leaves as u32, points.len() - searches.len());
        while let Some(number) = heap.take() {
            let (site, search) = &mut searches[number as usize];
            if search.high < current {
                sweep.update()?;
                current = search.high;
            }
            if sweep.is_dominated(site) {
                options.step(discarded, points.len())?;
                discarded += 1;
                continue;
            }
            // While its key stays the largest, the point would only be taken again.
            while search.high == current && !search.is_done() {
                trees[0]
                    .step(site.index, search, |at| Some(sweep.tally.precedes(site.point, self.slabs.boundaries[at])));
            }
            if search.high == current {
                sweep.located.try_push(*site)?;
            } else {
                heap.put(search.high as usize, number);
            }
        }
        Ok((sweep.finish(options, stairs)?, discarded))
    }

    fn bytes_held(&self) -> usize {
        self.slabs.bytes_held()
    }
}
