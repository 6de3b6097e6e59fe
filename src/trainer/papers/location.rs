//! The location algorithm (journal version, §8.4.1): learns just enough about where each point lies
//! relative to the canonical hull, always advancing a search whose slab is largest.

use super::forest::{Forest, Search};
use super::heap::BucketHeap;
use crate::error::Result;
use crate::options::Options;
use crate::planar::{Site, Tally, first_failing};
use crate::points::Point;
use crate::util::memory::{Grow, filled};

#[derive(Clone, Copy)]
pub(super) enum Place {
    /// Below the segment between these two vertices of the canonical hull.
    Below(u32, u32),
    /// Inside the pencil with this number.
    InPencil(u32),
    Outside,
}

/// The region under the two tangents from a point outside the canonical hull.
#[derive(Clone, Copy)]
pub(super) struct Pencil {
    pub apex: Site,
    /// The vertices that the tangents touch.
    pub left: usize,
    pub right: usize,
}

/// What is known of the points that see one edge, as numbers of their pencils.
#[derive(Clone, Copy)]
pub(super) struct Watchers {
    pub most_extreme: u32,
    reaching_left: u32,
    reaching_right: u32,
}

pub(super) struct Located {
    pub places: Vec<Place>,
    pub pencils: Vec<Pencil>,
    pub watchers: Vec<Option<Watchers>>,
}

struct Locator<'a> {
    vertices: &'a [Point<2>],
    located: Located,
    /// How many more pairs of a point and an edge that it sees may be recorded. The paper expects few;
    /// a frame from another distribution could have n^2 / log^2 n.
    allowance: usize,
    tally: &'a mut Tally,
}

pub(super) fn locate(
    vertices: &[Point<2>],
    trees: &Forest,
    sites: &[Site],
    options: &Options,
    tally: &mut Tally,
) -> Result<Located> {
    let edges = vertices.len().saturating_sub(1);
    let located =
        Located { places: filled(sites.len(), Place::Outside)?, pencils: Vec::new(), watchers: filled(edges, None)? };
    if edges == 0 {
        return Ok(located);
    }
    let mut locator = Locator { vertices, located, allowance: 4 * sites.len(), tally };
    let mut searches = filled(sites.len(), Search::among(edges))?;
    let mut heap = BucketHeap::new(sites.len(), edges)?;
    for (number, site) in sites.iter().enumerate().rev() {
        if locator.tally.precedes(site.point, vertices[0]) {
            locator.sees_from_outside(site, 0)?;
        } else if !locator.tally.precedes(site.point, vertices[edges]) {
            locator.sees_from_outside(site, edges - 1)?;
        } else {
            heap.put(edges, number as u32);
        }
    }

    let mut finished = 0;
    while let Some(number) = heap.take() {
        let (site, search) = (&sites[number as usize], &mut searches[number as usize]);
        if !search.is_done() {
            trees.step(site.index, search, |at| Some(locator.tally.precedes(site.point, vertices[at + 1])));
        }
        if let Some(place) = locator.place(site, search)? {
            locator.located.places[number as usize] = place;
            options.step(finished, sites.len())?;
            finished += 1;
        } else {
            heap.put(search.size(), number);
        }
    }
    Ok(locator.located)
}

impl Locator<'_> {
    /// The three cases. In a leaf slab, one of the first two applies.
    fn place(&mut self, site: &Site, search: &Search) -> Result<Option<Place>> {
        let (low, high) = (search.low as usize, search.high as usize);
        if !self.tally.is_above(self.vertices[low], self.vertices[high], site.point) {
            return Ok(Some(Place::Below(search.low, search.high)));
        }
        if self.sees_from_outside(site, low)? || self.sees_from_outside(site, high - 1)? {
            return Ok(Some(Place::Outside));
        }
        let [from_left, from_right] = [low, high - 1].map(|edge| self.located.watchers[edge]);
        for number in
            [from_left.map(|all| all.reaching_right), from_right.map(|all| all.reaching_left)].into_iter().flatten()
        {
            let Pencil { apex, left, right } = self.located.pencils[number as usize];
            if self.tally.precedes(site.point, self.vertices[left])
                || !self.tally.precedes(site.point, self.vertices[right])
            {
                continue;
            }
            let (tangent, edge) = match self.tally.precedes(site.point, apex.point) {
                true => ([self.vertices[left], apex.point], left),
                false => ([apex.point, self.vertices[right]], right - 1),
            };
            if !self.tally.is_above(tangent[0], tangent[1], site.point) {
                return Ok(Some(Place::InPencil(number)));
            }
            self.sees_from_outside(site, edge)?;
            return Ok(Some(Place::Outside));
        }
        Ok(None)
    }

    fn sees(&mut self, site: &Site, edge: usize) -> bool {
        self.tally.is_above(self.vertices[edge], self.vertices[edge + 1], site.point)
    }

    /// Whether the site sees this edge. If so, finds its pencil and tells every edge that it sees.
    fn sees_from_outside(&mut self, site: &Site, edge: usize) -> Result<bool> {
        if !self.sees(site, edge) {
            return Ok(false);
        }
        let left = first_failing(0..edge, |other| !self.sees(site, other));
        let right = first_failing(edge + 1..self.located.watchers.len(), |other| self.sees(site, other));
        let Some(allowance) = self.allowance.checked_sub(right - left) else { return Ok(true) };
        self.allowance = allowance;

        let Located { pencils, watchers, .. } = &mut self.located;
        let number = pencils.len() as u32;
        pencils.try_push(Pencil { apex: *site, left, right })?;
        for (watchers, line) in watchers[left..right].iter_mut().zip(self.vertices[left..].windows(2)) {
            let all = watchers.get_or_insert(Watchers {
                most_extreme: number,
                reaching_left: number,
                reaching_right: number,
            });
            let holder = &pencils[all.most_extreme as usize].apex;
            if all.most_extreme != number && self.tally.compare_above([line[0], line[1]], site, holder).is_gt() {
                all.most_extreme = number;
            }
            if left < pencils[all.reaching_left as usize].left {
                all.reaching_left = number;
            }
            if right > pencils[all.reaching_right as usize].right {
                all.reaching_right = number;
            }
        }
        Ok(true)
    }
}
