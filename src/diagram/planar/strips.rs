//! Sorting sites into vertical strips about as wide as their spacing, for a [sweep](crate::mesh) between the strips.
//!
//! Where the sites are spread evenly, that sweep's triangles are one or two flips a site from the Delaunay ones.
//! Sorting, sweeping and flipping hardly wait on a branch or a load, so together they take half the time of inserting
//! the sites.
//!
//! 1. Count the sites in thin bins along x. Join bins into strips, each until its width matches its sites' spacing.
//! 2. Sort the sites by y, roughly, by counting.
//! 3. Deal them to their strips in that order, and finish each strip by insertion sort. Leave out copies.
//! 4. If many sites are far closer to the next along y than along x, the strips are too wide for some cluster. The
//!    flips would then cost more than they save.
//!
//! Invariant: a site's strip never falls as its x grows. So no two strips overlap.

use super::Sites;
use crate::error::Result;
use crate::mesh::{MOST_TO_SWEEP, Mesh, Sweepable, Waiting};
use crate::points::Point;
use crate::progress::in_stretches;
use crate::surface::Planar;
use crate::util::groups::Groups;
use crate::util::memory::Grow;
use crate::util::vector::{bounds, nearest_slot};
use std::cmp::Ordering;

/// The square of a strip's width, in spacings of its sites. This leaves the fewest flips on random points.
const WIDTH_SQUARED: f64 = 1.0;
/// The sites for each bin along either axis.
const SITES_PER_BIN: usize = 2;
/// The most moves of the insertion sort for each site. Past that, the sites are too clustered along y.
const MOST_MOVES: usize = 4;
/// A step along a strip is *flat* if it goes this many times as far across as up.
const FLATNESS: f64 = 16.0;
/// The largest share of flat steps. Random points have 2 %.
const MOST_FLAT_SHARE: f64 = 0.3;

#[derive(Default)]
pub(super) struct Strips {
    /// The sites of each strip, from the lowest up.
    chains: Groups<u32>,
    /// For each bin along x, its count of sites and then its strip. For each along y, where its next site goes.
    bins: Vec<[u32; 2]>,
    /// The sites by y, each with its strip.
    by_height: Vec<[u32; 2]>,
    stack: Vec<Waiting>,
}

impl Strips {
    /// Makes `mesh` some triangulation of the sites without their copies, if they suit strips. With rounded positions
    /// it may not be a valid one. No site may be vacant, and they may not all be on one line.
    pub fn triangulate(&mut self, sites: &Sites, mesh: &mut Mesh, spokes: &mut [u32]) -> Result<bool> {
        // With infinite padding, the positions are no guide to the sites' order.
        let is_suited = sites.padding.is_finite()
            && sites.len() <= MOST_TO_SWEEP
            && self.deal(&sites.positions, sites.first_real())?
            && self.finish(&sites.positions);
        if is_suited {
            mesh.sweep_chains(&self.chains, sites, &mut self.stack, spokes)?;
        }
        Ok(is_suited)
    }

    /// Steps 1 and 2, and the dealing. A sentinel's coordinate beyond the other sites falls into an outermost bin.
    fn deal(&mut self, positions: &[Point<2>], first_real: usize) -> Result<bool> {
        let [low, high] = bounds(positions[first_real..].iter().copied());
        let count = positions.len() - 1;
        let bins = count / SITES_PER_BIN + 2;
        let last = (bins - 1) as f64;
        let scales = [0, 1].map(|axis| last / (high[axis] - low[axis]));
        if !scales.iter().all(|scale| scale.is_normal()) {
            return Ok(false);
        }
        let bin = |point: &Point<2>, axis: usize| nearest_slot((point[axis] - low[axis]) * scales[axis], last);
        self.bins.reserve_steady(bins)?;
        self.bins.refill(bins, [0; 2])?;
        let tallies = &mut self.bins[..];
        in_stretches(count, |stretch| {
            for point in &positions[1..][stretch] {
                tallies[bin(point, 0)][0] += 1;
                tallies[bin(point, 1)][1] += 1;
            }
        })?;

        // A strip of k sites, w wide and h high, has the spacing √(wh / k). So it is wide enough once kw reaches h,
        // times `WIDTH_SQUARED`. Both lengths are in bins along x.
        let wanted = (WIDTH_SQUARED * occupied_height(tallies, count) * scales[0] / scales[1]) as u64;
        let starts = &mut self.chains.starts;
        starts.reserve_steady(bins + 2)?;
        // Each strip's cursor sits one place late, so that it ends as the next strip's start.
        starts.refill(2, 0)?;
        let mut passed = [0; 2];
        let mut in_strip = 0;
        let mut width = 0;
        for tally in tallies.iter_mut() {
            if u64::from(in_strip) * width >= wanted && in_strip > 0 && tally[0] > 0 {
                starts.push(passed[0]);
                (in_strip, width) = (0, 0);
            }
            in_strip += tally[0];
            width += 1;
            let before = passed;
            passed = [passed[0] + tally[0], passed[1] + tally[1]];
            *tally = [starts.len() as u32 - 1, before[1]];
        }

        self.by_height.reserve_steady(count)?;
        self.by_height.try_resize(count, [0; 2])?;
        self.chains.items.reserve_steady(count)?;
        self.chains.items.try_resize(count, 0)?;
        let by_height = &mut self.by_height[..];
        in_stretches(count, |stretch| {
            for (site, point) in (stretch.start as u32 + 1..).zip(&positions[1..][stretch]) {
                let strip = tallies[bin(point, 0)][0];
                let cursor = &mut tallies[bin(point, 1)][1];
                by_height[*cursor as usize] = [site, strip];
                *cursor += 1;
            }
        })?;
        let items = &mut self.chains.items[..];
        in_stretches(count, |stretch| {
            for &[site, strip] in &by_height[stretch] {
                let cursor = &mut starts[strip as usize];
                items[*cursor as usize] = site;
                *cursor += 1;
            }
        })?;
        Ok(true)
    }

    /// The rest of step 3, and step 4. Of sites at one place, the one that comes first stays.
    fn finish(&mut self, positions: &[Point<2>]) -> bool {
        let Groups { items, starts } = &mut self.chains;
        let mut moves_left = MOST_MOVES * items.len();
        let mut flat_steps = 0;
        // The items before `kept` are the finished chains, and the sorted part of the one in hand.
        let mut kept = 0;
        let mut unread = 0;
        for end in &mut starts[1..] {
            let first = kept;
            for read in std::mem::replace(&mut unread, *end as usize)..*end as usize {
                let site = items[read];
                let point = positions[site as usize];
                let mut place = kept;
                while place > first && is_lower(point, positions[items[place - 1] as usize]) {
                    place -= 1;
                }
                let Some(left) = moves_left.checked_sub(kept - place) else { return false };
                moves_left = left;
                if place > first {
                    let below = positions[items[place - 1] as usize];
                    if below == point {
                        continue;
                    }
                    // Two sites at one height, as in a grid, say nothing about the spacing.
                    let rise = point[1] - below[1];
                    flat_steps += usize::from((rise > 0.0) & (FLATNESS * rise < (point[0] - below[0]).abs()));
                }
                if place < kept {
                    items.copy_within(place..kept, place + 1);
                }
                items[place] = site;
                kept += 1;
            }
            *end = kept as u32;
        }
        items.truncate(kept);
        flat_steps as f64 <= MOST_FLAT_SHARE * kept as f64
    }

    pub fn bytes_held(&self) -> usize {
        self.chains.bytes_held() + self.bins.bytes_held() + self.by_height.bytes_held() + self.stack.bytes_held()
    }
}

/// The height, in bins along y, over which the sites would be spread if they were as dense everywhere as in their
/// middle half. Unlike the bounding box, it takes no notice of outliers.
fn occupied_height(tallies: &[[u32; 2]], count: usize) -> f64 {
    let mut passed = 0;
    let in_middle_half = |tally: &&[u32; 2]| {
        passed += tally[1] as usize;
        (count / 4..=3 * count / 4).contains(&passed)
    };
    2.0 * tallies.iter().filter(in_middle_half).count() as f64
}

/// By y, and then by x, without a branch.
#[inline(always)]
fn is_lower(a: Point<2>, b: Point<2>) -> bool {
    crate::exact::precedes([a[1], a[0]], [b[1], b[0]])
}

impl Sweepable for Sites {
    #[inline(always)]
    fn is_below(&self, a: u32, b: u32) -> bool {
        is_lower(self.positions[a as usize], self.positions[b as usize])
    }

    #[inline(always)]
    fn is_left_of(&self, a: u32, b: u32) -> bool {
        crate::exact::precedes(self.positions[a as usize], self.positions[b as usize])
    }

    #[inline(always)]
    fn turn(&self, three: [u32; 3]) -> Ordering {
        Planar::turn(self, three)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::surface::INFINITY;
    use crate::util::random::hash;

    fn suit_strips(points: impl Iterator<Item = Point<2>>) -> bool {
        let positions: Vec<_> = [INFINITY].into_iter().chain(points).collect();
        let mut strips = Strips::default();
        strips.deal(&positions, 1).unwrap() && strips.finish(&positions)
    }

    #[test]
    fn even_points_suit_strips_and_clusters_do_not() {
        let random = |at: u64| [0, 1].map(|axis| (hash(axis, at) % 1_000_000) as f64);
        assert!(suit_strips((0..2000).map(random)));
        let clustered = |at: u64| [0, 1].map(|axis| random(at % 10)[axis] + 1e-2 * random(at)[axis]);
        assert!(!suit_strips((0..2000).map(clustered)));
    }

    #[test]
    fn copies_that_each_scan_a_long_column_are_charged_for_it() {
        let column = (1..=1000).map(|at| [0.0, f64::from(at) * 1e-18]);
        assert!(!suit_strips(column.chain([[1e-9, 0.0]; 1000]).chain([[1.0, 1.0]])));
    }
}
