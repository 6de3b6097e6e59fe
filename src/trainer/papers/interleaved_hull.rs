//! The self-improving upper hull of the journal version (§8): what it learns, and its two algorithms.

use super::construction::construct;
use super::fan::Fan;
use super::forest::Forest;
use super::hull::UpperPaper;
use super::location::locate;
use super::phases::Plan;
use super::slabs::Slabs;
use crate::error::{Result, ensure};
use crate::options::Options;
use crate::planar::{Half, Site, Tally};
use crate::points::{Point, Points};
use crate::util::memory::collect;
use crate::util::persist::{Persist, Reader, Writer};

/// A convex chain that few points of a frame lie above. Its edges are the leaf slabs.
pub(in crate::trainer) struct CanonicalHull {
    vertices: Slabs,
}

impl UpperPaper for CanonicalHull {
    const TREES: usize = 1;
    const LEARNS_SLABS: bool = false;

    fn surveyed_frames(plan: Plan) -> usize {
        plan.log
    }

    fn from_survey(chains: &[&[Point<2>]], _: impl Iterator<Item = Point<2>>, plan: Plan) -> Result<Self> {
        let usual_edges = chains.iter().map(|chain| chain.len()).sum::<usize>() / chains.len();
        let fan = Fan::learn(chains, usual_edges.min(plan.count / (plan.log * plan.log)).max(2), 1)?;
        let pieces = fan.envelope(0, 0..fan.len(), &mut Tally::default())?;

        // The vertical directions close the chain, at an x that every frame reached.
        let left = chains.iter().filter_map(|chain| chain.first()).fold(f64::MIN, |x, point| x.max(point[0]));
        let right = chains.iter().filter_map(|chain| chain.last()).fold(f64::MAX, |x, point| x.min(point[0]));
        let ends = pieces.iter().skip(1).map(|piece| piece.start).chain([right]);
        let spans =
            pieces.iter().zip(ends).map(|(piece, end)| (piece.direction, piece.start.max(left), end.min(right)));
        let corners = spans.filter(|span| span.1 < span.2).flat_map(|(direction, start, end)| {
            [Some(start), Some(end).filter(|&end| end == right)].into_iter().flatten().map(move |x| (direction, x))
        });
        let corners = corners.map(|(direction, x)| Site { point: fan.point_on(0, direction, x), index: 0 });

        // Rounding moves the corners, so take their hull: then every later test on the chain is exact.
        let mut corners = collect(corners.filter(|site| site.point.iter().all(|value| value.is_finite())))?;
        Tally::default().sort(&mut corners)?;
        let hull = Tally::default().upper_hull(corners)?;
        Ok(Self { vertices: Slabs { boundaries: collect(hull.iter().map(|site| site.point))? } })
    }

    fn record(&self, points: Points<'_>, _: &[Site], leaves: &mut [u32]) -> Result<()> {
        for (leaf, point) in leaves.iter_mut().zip(points.iter()) {
            let vertices_before = self.vertices.leaf_of(point);
            if (1..self.vertices.boundaries.len() as u32).contains(&vertices_before) {
                *leaf = vertices_before - 1;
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
        let located = locate(&self.vertices.boundaries, &trees[0], half.sites, options, tally)?;
        construct(&self.vertices.boundaries, &located, &half, options, tally)
    }

    fn bytes_held(&self) -> usize {
        self.vertices.bytes_held()
    }
}

impl Persist for CanonicalHull {
    fn save(&self, out: &mut Writer<'_>) {
        self.vertices.save(out);
    }

    fn load(input: &mut Reader<'_>) -> Result<Self> {
        let vertices: Slabs = input.take()?;
        let is_finite = vertices.boundaries.as_flattened().iter().all(|value| value.is_finite());
        ensure!(is_finite, Format, "a vertex of the canonical hull is infinite");
        Ok(Self { vertices })
    }
}
