//! The hull of sorted sites: a monotone chain that builds both halves in one pass.

use super::place::Placer;
use super::ring::{Ring, least_turn};
use super::site::Site;
use crate::error::Result;
use crate::exact::orient2;
use crate::options::Options;
use crate::points::Points;
use crate::progress::in_stretches;
use crate::shape::Radial;
use crate::shape::solver::{Builder, Input, Prices};
use crate::util::bitmap::Bitmap;
use crate::util::memory::Grow;
use std::cmp::Ordering;
use std::hint::select_unpredictable;
use std::ops::Range;

#[derive(Default)]
pub(crate) struct HullBuilder {
    placer: Placer,
    /// Where in the placer's spare buffer each worker's lower chain is, and then each upper one in reverse.
    chains: Vec<Range<usize>>,
}

impl AsRef<Placer> for HullBuilder {
    fn as_ref(&self) -> &Placer {
        &self.placer
    }
}

impl Builder for HullBuilder {
    const DIMENSION: usize = 2;
    const PRICES: Prices = Prices { sift: 1.0, point: 20.0, vertex: 0.0, slot: 45.0 };
    type Answer = Ring;
    type Filter = Radial<2>;

    fn check_values(points: Points<'_>) -> Result<()> {
        points.check_values::<2>(false)
    }

    fn build(&mut self, input: Input<'_>, chosen: &Bitmap, count: usize, ring: &mut Ring) -> Result<()> {
        self.placer.place(input, chosen, count, false)?;
        if !self.placer.is_crowded() {
            self.placer.drop_enclosed();
        }
        let (sites, spare) = self.placer.sites_and_spare();
        scan(sites, spare, &mut self.chains, input.options, ring)
    }

    fn bytes_held(&self) -> usize {
        self.placer.bytes_held() + self.chains.bytes_held()
    }
}

fn scan(
    sites: &[Site],
    spare: &mut Vec<Site>,
    chains: &mut Vec<Range<usize>>,
    options: &Options,
    ring: &mut Ring,
) -> Result<()> {
    let workers = options.workers_for(sites.len());
    let share = sites.len().div_ceil(workers).max(1);
    let room = if options.keep_ties { 2 * share + 2 } else { share + 3 };
    let shares = sites.chunks(share);
    chains.refill(2 * shares.len(), 0..0)?;
    let needed = shares.len() * room;
    if spare.len() < needed {
        spare.ample_room_for(needed, if options.keep_ties { 2 * needed } else { needed })?;
        spare.try_resize(needed, Site::default())?;
    }

    let (lower, upper) = chains.split_at_mut(shares.len());
    let jobs = shares.zip(spare.chunks_mut(room)).zip(lower.iter_mut().zip(upper.iter_mut().rev())).enumerate();
    options.share(workers, jobs, |(number, ((own, buffer), (lower, upper))), _| {
        // Copies of a point that the previous share holds belong to that share.
        let previous = (number * share).checked_sub(1).map(|last| sites[last].point);
        let copies = own.iter().take_while(|site| Some(site.point) == previous).count();
        let [lower_end, upper_start] = scan_both_chains(&own[copies..], buffer, least_turn(options.keep_ties))?;
        let first = number * room;
        (*lower, *upper) = (first..first + lower_end, first + upper_start..first + room);
        Ok(())
    })?;
    ring.join(spare, chains, options)
}

/// Grows the lower chain from the front of `chains` and the upper from its back. Both then read
/// counter-clockwise, so one test serves both and choosing between them needs no branch.
fn scan_both_chains(sites: &[Site], chains: &mut [Site], least_turn: Ordering) -> Result<[usize; 2]> {
    let back = chains.len() - 1;
    let (Some(&first), Some(&last)) = (sites.first(), sites.last()) else { return Ok([0, chains.len()]) };
    let end = sites.partition_point(|site| site.point < last.point);
    (chains[0], chains[back]) = (first, first);

    let mut both = Chains { sites: chains, pairs: [usize::MAX, back], least_turn };
    in_stretches(end.saturating_sub(1), |stretch| {
        for neighbours in sites[stretch.start..=stretch.end].windows(2) {
            let site = &neighbours[1];
            if site.point == neighbours[0].point {
                continue;
            }
            let side = orient2(first.point, last.point, site.point);
            if side.is_ne() {
                both.push(site, side.is_gt());
            } else if least_turn.is_eq() {
                both.push_on_both(site);
            }
        }
    })?;
    if end > 0 {
        both.push_on_both(&sites[end]);
    }
    Ok([both.pairs[0].wrapping_add(2), both.pairs[1]])
}

struct Chains<'a> {
    sites: &'a mut [Site],
    /// Each chain's last two sites are at `pair` and `pair + 1`. While it has only one, the other
    /// place lies off the end of `sites`.
    pairs: [usize; 2],
    least_turn: Ordering,
}

impl Chains<'_> {
    #[inline(always)]
    fn push(&mut self, site: &Site, is_upper: bool) {
        let side = usize::from(is_upper);
        let outward = 1usize.wrapping_sub(2 * side);
        let mut pair = select_unpredictable(is_upper, self.pairs[1], self.pairs[0]);
        while pair < self.sites.len() - 1
            && orient2(self.sites[pair].point, self.sites[pair + 1].point, site.point) < self.least_turn
        {
            pair = pair.wrapping_sub(outward);
        }
        pair = pair.wrapping_add(outward);
        self.sites[pair + 1 - side] = *site;
        self.pairs =
            [select_unpredictable(is_upper, self.pairs[0], pair), select_unpredictable(is_upper, pair, self.pairs[1])];
    }

    #[inline(always)]
    fn push_on_both(&mut self, site: &Site) {
        self.push(site, false);
        self.push(site, true);
    }
}
