//! The points that are still outside the cone. Each waits at one simplex that it is beyond.
//!
//! When a simplex goes, its points are *orphans*. One that is still outside is beyond one of the new simplices, so only
//! those are tested. It moves to the one that it is farthest beyond.

use super::Corners;
use super::Items;
use super::plane::Plane;
use super::planes::Planes;
use super::rows::Rows;
use crate::error::Result;
use crate::kernel::lanes::{load, store};
use crate::mesh::NONE;
use crate::options::Options;
use crate::util::bitmap::bits;
use crate::util::blocks::Blocks;
use crate::util::dispatch::{dispatch, level, unrolled};
use crate::util::memory::{Grow, filled, prefetch};
use crate::util::vector::max;
use fearless_simd::{f64x4, prelude::*};
use std::collections::BinaryHeap;

/// The orphans that are tested at a time: two vectors, so that one's sum need not wait for the other's.
const BATCH: usize = 8;
/// The tests of a batch against a plane between two reports of progress: a few milliseconds' worth.
const TESTS_PER_REPORT: usize = 1 << 15;
/// A point's priority grows by this share of its squared norm. Of those that are equally far, as on a grid, a true
/// corner then goes first.
const TIE_BREAK: f64 = 1.0 / (1 << 24) as f64;
/// The farthest point of all is a true corner. But in a mesh with more simplices than this, it is seldom in the cache.
const CACHED_SIMPLICES: usize = 1 << 15;
/// Lists then take their turns by this part of their priority, and the newest goes first among equals. That keeps
/// insertions close together in memory, and adds few that are later undone.
const EXPONENT: u64 = 0x7ff << 52;
/// The rounded forms of two multiples of one row are far closer than this.
const NEARLY_EQUAL: f64 = 1e-12;

pub(super) struct Outside<'a> {
    items: Items<'a>,
    /// For each item, the next that waits at the same simplex. A list starts with its highest priority.
    next: Vec<u32>,
    /// The first item of each list that has lost its simplex.
    orphans: Vec<u32>,
    /// The key, item and simplex of the start of each list, and of lists that have gone.
    queue: BinaryHeap<(u64, u32, u32)>,
    /// For each new simplex, the priority of the start of its list.
    priorities: Vec<u64>,
    /// The items that are no longer outside.
    pub settled: usize,
    tests: usize,
    /// The lists that have been queued.
    lists: u64,
}

/// The simplices that orphans may move to.
pub(super) struct Fresh<'a, const N: usize> {
    pub corners: Corners<'a>,
    pub simplices: &'a [u32],
    /// A copy of their planes, side by side.
    pub planes: &'a mut [Plane<N>],
    /// The vertices that are new too.
    pub vertices: std::ops::Range<usize>,
    /// For each vertex, the lowest row that has been found to stand for the same.
    pub lowest_rows: &'a mut [u32],
}

impl<'a> Outside<'a> {
    pub fn new(items: Items<'a>) -> Result<Self> {
        Ok(Self {
            items,
            next: filled(items.len as usize, NONE)?,
            queue: BinaryHeap::new(),
            priorities: Vec::new(),
            orphans: Vec::new(),
            settled: 0,
            tests: 0,
            lists: 0,
        })
    }

    /// The item to insert next, and the simplex at which it waits.
    pub fn pop<const N: usize>(&mut self, planes: &Blocks<Plane<N>>) -> Option<(u32, u32)> {
        let mut entries = std::iter::from_fn(|| self.queue.pop()).map(|(_, item, simplex)| (item, simplex));
        entries.find(|&(item, simplex)| planes[simplex].waiting == item)
    }

    /// Makes all items from this one on orphans.
    pub fn wait_in_order(&mut self, first: u32) -> Result<()> {
        (1..self.items.len).zip(&mut self.next).for_each(|(next, own)| *own = next);
        self.orphans.try_push(first)
    }

    /// Takes a list whose simplex has gone. The item that is being inserted starts its own, and is left out.
    pub fn orphan(&mut self, mut first: u32, inserted: u32) -> Result<()> {
        if first == inserted {
            first = self.next[first as usize];
            self.settled += 1;
        }
        if first == NONE { Ok(()) } else { self.orphans.try_push(first) }
    }

    /// Finds a place for each orphan. If the new vertices are the first ones, it returns the greatest sum of the
    /// squares of an orphan's heights.
    pub fn place_orphans<const N: usize>(
        &mut self,
        fresh: &mut Fresh<'_, N>,
        planes: &mut Planes<'_, N>,
        options: &Options,
    ) -> Result<f64> {
        if self.orphans.is_empty() {
            return Ok(0.0);
        }
        self.priorities.refill(fresh.simplices.len(), 0)?;
        let mut entries = [[0.0; BATCH]; N];
        let mut squares = 0.0;
        let mut waiting = self.take_batch(planes.rows);
        while let Some((batch, len)) = waiting {
            // The rows of the next batch arrive while this one is tested.
            waiting = self.take_batch(planes.rows);
            let rows = batch.map(|item| self.items.row(item));
            let highest = dispatch!(level(), simd => {
                planes.rows.write_rounded(&rows, &mut entries);
                if fresh.vertices.start == 0 {
                    squares = max(greatest_squares(simd, fresh.planes, &entries), squares);
                }
                Highest::of(simd, fresh.planes, &entries)
            });
            self.place(&batch[..len], &entries, &highest, fresh, planes)?;
            // Loading a batch costs about as much as a few tests.
            self.tests += fresh.simplices.len() + 8;
            if self.tests >= TESTS_PER_REPORT {
                self.tests = 0;
                options.report(self.settled, self.items.len as usize)?;
            }
        }
        let is_strict = self.items.is_order_given || planes.rounded.len() <= CACHED_SIMPLICES;
        for ((&simplex, copy), &priority) in fresh.simplices.iter().zip(&*fresh.planes).zip(&self.priorities) {
            if copy.waiting != NONE {
                planes.rounded[simplex].waiting = copy.waiting;
                self.queue.try_reserve(1)?;
                self.lists += 1;
                let key = if is_strict { priority } else { priority & EXPONENT | self.lists };
                self.queue.push((key, copy.waiting, simplex));
            }
        }
        Ok(squares)
    }

    /// Some orphans, and how many they are. The first fills the rest of the batch.
    #[inline(always)]
    fn take_batch(&mut self, rows: &Rows<'_>) -> Option<([u32; BATCH], usize)> {
        let Self { orphans, next, items, .. } = self;
        let mut batch = [*orphans.first()?; BATCH];
        let (mut len, mut list) = (0, 0);
        while len < BATCH && !orphans.is_empty() {
            // Taking from several lists in turn lets their reads overlap.
            list = if list == 0 { orphans.len() - 1 } else { list - 1 };
            batch[len] = orphans[list];
            rows.prefetch(items.row(batch[len]));
            len += 1;
            orphans[list] = next[orphans[list] as usize];
            prefetch(next.as_ptr().wrapping_add(orphans[list] as usize));
            if orphans[list] == NONE {
                orphans.swap_remove(list);
            }
        }
        Some((batch, len))
    }

    #[inline(always)]
    fn place<const N: usize>(
        &mut self,
        batch: &[u32],
        entries: &[[f64; BATCH]; N],
        highest: &Highest,
        fresh: &mut Fresh<'_, N>,
        planes: &mut Planes<'_, N>,
    ) -> Result<()> {
        let may_be_outside = highest.not_inside & ((1 << batch.len()) - 1);
        self.settled += batch.len() - may_be_outside.count_ones() as usize;
        let mut doubtful = 0;
        for lane in bits(may_be_outside) {
            let place = highest.places[lane] as usize;
            let plane = &mut fresh.planes[place];
            if highest.bounds[lane] > 2.0 * plane.margin {
                self.link(batch[lane], highest.priorities[lane], place, &mut plane.waiting);
            } else {
                doubtful |= 1 << lane;
            }
        }
        // These come last, since a search may change the margins.
        for lane in bits(doubtful) {
            let (item, vector) = (batch[lane], std::array::from_fn(|entry| entries[entry][lane]));
            match search_exactly(self.items.row(item), &vector, fresh, planes)? {
                Some((place, height)) => self.link(item, height, place, &mut fresh.planes[place].waiting),
                None => self.settled += 1,
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn link(&mut self, item: u32, height: f64, place: usize, first: &mut u32) {
        // Positive doubles are ordered as their bits are.
        let priority = if self.items.is_order_given { u64::from(!item) } else { height.max(0.0).to_bits() + 1 };
        let link = if priority > self.priorities[place] {
            self.priorities[place] = priority;
            first
        } else {
            &mut self.next[*first as usize]
        };
        self.next[item as usize] = std::mem::replace(link, item);
    }
}

/// For each lane's point, the plane at which the sum of its height and the margin is greatest.
#[derive(Default)]
struct Highest {
    places: [f64; BATCH],
    /// That sum, and a bit for each lane where it is not negative.
    bounds: [f64; BATCH],
    not_inside: u64,
    priorities: [f64; BATCH],
}

impl Highest {
    #[inline(always)]
    fn of<S: Simd, const N: usize>(simd: S, planes: &[Plane<N>], entries: &[[f64; BATCH]; N]) -> Self {
        let mut bounds = [f64x4::splat(simd, f64::NEG_INFINITY); 2];
        let mut place = f64x4::splat(simd, 0.0);
        let mut places = [place; 2];
        for plane in planes {
            unrolled!(for half in [0, 1] {
                let sum = heights(simd, plane, entries, half) + plane.margin;
                places[half] = sum.simd_gt(bounds[half]).select(place, places[half]);
                bounds[half] = bounds[half].max(sum);
            });
            place += 1.0;
        }
        let mut highest = Self::default();
        unrolled!(for half in [0, 1] {
            let mut norms = f64x4::splat(simd, 0.0);
            for lanes in entries {
                let entry: f64x4<S> = load(simd, lanes, 4 * half);
                norms += entry * entry;
            }
            store(places[half], &mut highest.places, 4 * half);
            store(bounds[half], &mut highest.bounds, 4 * half);
            store(bounds[half] * (norms * TIE_BREAK + 1.0), &mut highest.priorities, 4 * half);
            highest.not_inside |= bounds[half].simd_ge(0.0).to_bitmask() << (4 * half);
        });
        highest
    }
}

/// Of the points in one half of the lanes.
#[inline(always)]
fn heights<S: Simd, const N: usize>(simd: S, plane: &Plane<N>, entries: &[[f64; BATCH]; N], half: usize) -> f64x4<S> {
    let mut sum = load::<S, f64x4<S>>(simd, &entries[0], 4 * half) * plane.normal[0];
    for (lanes, &part) in entries.iter().zip(&plane.normal).skip(1) {
        sum += load::<S, f64x4<S>>(simd, lanes, 4 * half) * part;
    }
    sum
}

#[inline(always)]
fn greatest_squares<S: Simd, const N: usize>(simd: S, planes: &[Plane<N>], entries: &[[f64; BATCH]; N]) -> f64 {
    let mut squares = [f64x4::splat(simd, 0.0); 2];
    for plane in planes {
        unrolled!(for half in [0, 1] {
            let heights = heights(simd, plane, entries, half);
            squares[half] += heights * heights;
        });
    }
    squares[0].max(squares[1]).reduce_max()
}

/// For a row that doubles leave in doubt: the place of a new simplex that it is beyond, and its rough height there.
#[inline(never)]
fn search_exactly<const N: usize>(
    row: u32,
    vector: &[f64; N],
    fresh: &mut Fresh<'_, N>,
    planes: &mut Planes<'_, N>,
) -> Result<Option<(usize, f64)>> {
    // A copy of a vertex has waited beside it until now, and its height is 0 at all the simplices around it.
    for vertex in fresh.vertices.clone() {
        let is_near = vector.iter().zip(&planes.vertices[vertex].vector).all(|(a, b)| (a - b).abs() < NEARLY_EQUAL);
        if is_near && planes.rows.are_same_ray(row, planes.vertex_rows[vertex]) {
            fresh.lowest_rows[vertex] = fresh.lowest_rows[vertex].min(row);
            return Ok(None);
        }
    }
    // It poses as the next vertex for the length of the search.
    let guest = planes.vertices.len() as u32;
    let mut is_posing = false;
    let mut home = None;
    for (place, (&simplex, copy)) in fresh.simplices.iter().zip(&mut *fresh.planes).enumerate() {
        let height = copy.height(vector);
        let mut is_beyond = height > copy.margin;
        if !copy.doubts_only_zero() && height.abs() <= copy.margin {
            if !std::mem::replace(&mut is_posing, true) {
                planes.exact.push_vertex(planes.rows, row)?;
            }
            if copy.slot == NONE {
                planes.slot_of(fresh.corners, simplex)?;
                *copy = Plane { waiting: copy.waiting, ..planes.rounded[simplex] };
            }
            is_beyond = planes.exact.side(copy.slot, guest).is_gt();
        }
        if is_beyond {
            home = Some((place, height));
            break;
        }
    }
    if is_posing {
        planes.exact.pop_vertex();
    }
    Ok(home)
}
