//! The points that are still outside the cone. Each waits at one simplex that it is beyond.
//!
//! When a simplex goes, its points are *orphans*. One that is still outside is beyond one of the new simplices, so only
//! those are tested. It moves to the one that it is farthest beyond.

use super::Items;
use super::Mesh;
use super::plane::Plane;
use super::planes::Planes;
use crate::error::Result;
use crate::mesh::NONE;
use crate::util::dispatch::{dispatch, level};
use crate::util::memory::{Grow, filled};
use fearless_simd::{f64x4, prelude::*};
use std::collections::BinaryHeap;

/// The orphans that are tested at a time: two vectors, so that one's sum need not wait for the other's.
pub(super) const BATCH: usize = 8;
/// The rounded forms of two multiples of one row are far closer than this.
const NEARLY_EQUAL: f64 = 1e-12;

pub(super) struct Outside<'a> {
    items: Items<'a>,
    /// For each item, the next that waits at the same simplex. A list starts with its highest priority.
    pub next: Vec<u32>,
    /// The priority, item and simplex of the start of each list, and of lists that have gone.
    queue: BinaryHeap<(u64, u32, u32)>,
    /// For each new simplex, the priority of the start of its list.
    priorities: Vec<u64>,
}

/// The simplices that orphans may move to.
pub(super) struct Fresh<'a, const N: usize> {
    pub mesh: &'a Mesh,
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
        Ok(Self { items, next: filled(items.len as usize, NONE)?, queue: BinaryHeap::new(), priorities: Vec::new() })
    }

    /// The item to insert next, and the simplex at which it waits.
    pub fn pop<const N: usize>(&mut self, planes: &[Plane<N>]) -> Option<(u32, u32)> {
        let mut entries = std::iter::from_fn(|| self.queue.pop()).map(|(_, item, simplex)| (item, simplex));
        entries.find(|&(item, simplex)| planes[simplex as usize].waiting == item)
    }

    /// Call before the first orphans of an insertion.
    pub fn open(&mut self, fresh: usize) -> Result<()> {
        self.priorities.refill(fresh, 0)
    }

    /// Call after the last.
    pub fn close<const N: usize>(&mut self, fresh: &Fresh<'_, N>, planes: &mut [Plane<N>]) -> Result<()> {
        for ((&simplex, copy), &priority) in fresh.simplices.iter().zip(&*fresh.planes).zip(&self.priorities) {
            if copy.waiting != NONE {
                planes[simplex as usize].waiting = copy.waiting;
                self.queue.try_reserve(1)?;
                self.queue.push((priority, copy.waiting, simplex));
            }
        }
        Ok(())
    }

    /// Finds a place for each of a batch of orphans. Returns how many are inside.
    pub fn place<const N: usize>(
        &mut self,
        orphans: &[u32],
        fresh: &mut Fresh<'_, N>,
        planes: &mut Planes<'_, N>,
    ) -> Result<usize> {
        let mut columns = [[0.0; BATCH]; N];
        for (lane, &item) in orphans.iter().enumerate() {
            let vector: [f64; N] = planes.rows.rounded(self.items.row(item));
            columns.iter_mut().zip(vector).for_each(|(column, entry)| column[lane] = entry);
        }
        let [bounds, places] = dispatch!(level(), simd => highest(simd, fresh.planes, &columns));
        // A search may sharpen planes, so the margins that the bounds include are read before any.
        let margins = places.map(|place| fresh.planes[place as usize].margin);
        let mut inside = 0;
        for (lane, &item) in orphans.iter().enumerate() {
            let place = places[lane] as usize;
            let home = if bounds[lane] < 0.0 {
                None
            } else if bounds[lane] > 2.0 * margins[lane] {
                Some((place, bounds[lane]))
            } else {
                search_exactly(self.items.row(item), fresh, planes)?
            };
            match home {
                Some((place, height)) => self.link(item, height, place, &mut fresh.planes[place].waiting),
                None => inside += 1,
            }
        }
        Ok(inside)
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

/// For each lane's point, the greatest sum of a plane's margin and the height at it, and the place of that plane.
#[inline(always)]
fn highest<S: Simd, const N: usize>(simd: S, planes: &[Plane<N>], columns: &[[f64; BATCH]; N]) -> [[f64; BATCH]; 2] {
    let splat = |value: f64| f64x4::splat(simd, value);
    let mut bounds = [splat(f64::NEG_INFINITY); 2];
    let mut places = [splat(0.0); 2];
    let mut place = splat(0.0);
    for plane in planes {
        let mut sums = [splat(0.0); 2];
        for (entry, (column, &part)) in columns.iter().zip(&plane.normal).enumerate() {
            for (half, sum) in sums.iter_mut().enumerate() {
                let term = f64x4::from_slice(simd, &column[4 * half..][..4]) * part;
                *sum = if entry == 0 { term } else { *sum + term };
            }
        }
        for half in 0..2 {
            let sum = sums[half] + plane.margin;
            places[half] = sum.simd_gt(bounds[half]).select(place, places[half]);
            bounds[half] = bounds[half].max(sum);
        }
        place += 1.0;
    }
    let mut lanes = [[0.0; BATCH]; 2];
    for half in 0..2 {
        bounds[half].store_slice(&mut lanes[0][4 * half..][..4]);
        places[half].store_slice(&mut lanes[1][4 * half..][..4]);
    }
    lanes
}

/// For a row that doubles leave in doubt: the place of a new simplex that it is beyond, and its rough height there.
#[inline(never)]
fn search_exactly<const N: usize>(
    row: u32,
    fresh: &mut Fresh<'_, N>,
    planes: &mut Planes<'_, N>,
) -> Result<Option<(usize, f64)>> {
    let vector: [f64; N] = planes.rows.rounded(row);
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
    planes.exact.push_vertex(planes.rows, row)?;
    let mut home = None;
    for (place, (&simplex, copy)) in fresh.simplices.iter().zip(&mut *fresh.planes).enumerate() {
        let height = copy.height(&vector);
        let mut is_beyond = height > 0.0;
        if height.abs() <= copy.margin {
            let slot = planes.slot_of(fresh.mesh, simplex)?;
            // The plane may have become sharper.
            *copy = Plane { waiting: copy.waiting, ..planes.rounded[simplex as usize] };
            is_beyond = planes.exact.side(slot, guest).is_gt();
        }
        if is_beyond {
            home = Some((place, height));
            break;
        }
    }
    planes.exact.pop_vertex();
    Ok(home)
}
