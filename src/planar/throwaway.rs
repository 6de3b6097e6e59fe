//! Akl and Toussaint's throw-away step, repeated: a chain of extreme points discards what it encloses, and the
//! farthest point beyond each edge joins it.
//!
//! A point to the left of every edge of a closed chain of input points is inside their hull, convex chain or
//! not. So the chains are found in plain floats, and need no check.

use super::floats::{Edge, FARTHEST, Floats};
use crate::kernel::lanes::{LANES, load};
use crate::points::{BLOCK, Block};
use crate::util::bitmap::{bits, present};
use fearless_simd::{f32x8, f64x8, mask32x8, prelude::*};

const MOST_CORNERS: usize = 32;

#[derive(Clone, Copy)]
pub(super) struct Chain {
    /// Counter-clockwise, with the first again after the last.
    corners: [[f32; 2]; MOST_CORNERS + 1],
    pub len: usize,
}

impl Chain {
    /// Up to eight extreme points of a padded list.
    #[inline(always)]
    pub fn around<S: Simd>(simd: S, floats: &Floats) -> Self {
        let mut chain = Self { corners: [floats.point(floats.farthest(simd, [-1.0, 0.0])); MOST_CORNERS + 1], len: 2 };
        chain.corners[1] = floats.point(floats.farthest(simd, [1.0, 0.0]));
        while chain.len <= 4 && chain.refine(simd, floats) {}
        chain
    }

    /// Takes in the point of a padded list that lies farthest beyond each edge. Returns whether there was any,
    /// and room for all.
    #[inline(always)]
    pub fn refine<S: Simd>(&mut self, simd: S, floats: &Floats) -> bool {
        let Self { corners: old, len } = *self;
        if 2 * len > MOST_CORNERS {
            return false;
        }
        self.len = 0;
        for ends in old[..=len].windows(2) {
            let [[x, y], [to_x, to_y]] = [ends[0], ends[1]];
            let [a, b] = [to_y - y, x - to_x];
            let farthest = floats.point(floats.farthest(simd, [a, b]));
            self.corners[self.len..self.len + 2].copy_from_slice(&[[x, y], farthest]);
            self.len += 1 + usize::from(a * (farthest[0] - x) + b * (farthest[1] - y) > 0.0);
        }
        self.corners[self.len] = old[0];
        self.len > len
    }

    /// Makes the edges, if the chain can enclose anything.
    #[inline(always)]
    pub fn enclosure<'a>(&self, edges: &'a mut [Edge; MOST_CORNERS]) -> Option<Enclosure<'a>> {
        let (corners, mut reach) = (&self.corners[..=self.len], [0.0f32; 2]);
        for corner in corners {
            reach = [0, 1].map(|axis| if corner[axis].abs() > reach[axis] { corner[axis].abs() } else { reach[axis] });
        }
        for (edge, ends) in edges.iter_mut().zip(corners.windows(2)) {
            *edge = Edge::new(ends[0], ends[1], reach);
        }
        (self.len >= 3 && reach[0] + reach[1] < FARTHEST).then_some(Enclosure { edges: &edges[..self.len], reach })
    }
}

pub(super) struct Enclosure<'a> {
    edges: &'a [Edge],
    reach: [f32; 2],
}

impl Enclosure<'_> {
    /// Removes the enclosed points from position `from` on. The others keep their order.
    #[inline(always)]
    pub fn discard<S: Simd>(&self, simd: S, floats: &mut Floats, from: usize) {
        let (end, mut kept) = (floats.len, from);
        let (xs, ys, indices) =
            (&mut floats.xs[..end + BLOCK], &mut floats.ys[..end + BLOCK], &mut floats.indices[..end + BLOCK]);
        for start in (from..end).step_by(BLOCK) {
            let (block_xs, block_ys) = (&xs[start..start + BLOCK], &ys[start..start + BLOCK]);

            let mut are_inside = [mask32x8::splat(simd, true); BLOCK / LANES];
            for (at, is_inside) in are_inside.iter_mut().enumerate() {
                let [x, y]: [f32x8<S>; 2] = [load(simd, block_xs, LANES * at), load(simd, block_ys, LANES * at)];
                *is_inside = x.abs().simd_lt(self.reach[0]) & y.abs().simd_lt(self.reach[1]);
            }
            for edge in self.edges {
                for (at, is_inside) in are_inside.iter_mut().enumerate() {
                    let [x, y]: [f32x8<S>; 2] = [load(simd, block_xs, LANES * at), load(simd, block_ys, LANES * at)];
                    *is_inside &= edge.heights(x, y).simd_lt(edge.limit);
                }
            }
            let mut outside = 0;
            for (at, is_inside) in are_inside.into_iter().enumerate() {
                outside |= (!is_inside).to_bitmask() << (LANES * at);
            }
            for at in bits(outside & present(start, end)).map(|lane| start + lane) {
                (xs[kept], ys[kept], indices[kept]) = (xs[at], ys[at], indices[at]);
                kept += 1;
            }
        }
        floats.len = kept;
    }
}

pub(super) const NO_EDGES: [Edge; MOST_CORNERS] = [Edge { normal: [0.0; 2], limit: 0.0 }; MOST_CORNERS];

/// Discards from a list until `few` points are left, or until that no longer pays.
#[inline(always)]
pub(super) fn narrow<S: Simd>(simd: S, floats: &mut Floats, few: usize) {
    floats.pad(simd);
    let (mut chain, mut edges) = (Chain::around(simd, floats), NO_EDGES);
    loop {
        let before = floats.len;
        if let Some(enclosure) = chain.enclosure(&mut edges) {
            enclosure.discard(simd, floats, 0);
        }
        floats.pad(simd);
        if floats.len <= few || 8 * floats.len > 7 * before || !chain.refine(simd, floats) {
            return;
        }
    }
}

/// The points of a block that lie strictly between their neighbours in it, in a rising row or column. Most pixels
/// of a mask do. A block is not searched unless its middle looks like that.
#[inline(always)]
pub(super) fn within_runs<S: Simd>(simd: S, [xs, ys]: &Block<2>) -> u64 {
    let is_level = |row: &[f64; BLOCK]| (row[30] == row[31]) | (row[32] == row[33]);
    let Some((level, rising)) = [(xs, ys), (ys, xs)].into_iter().find(|(row, _)| is_level(row)) else { return 0 };
    let mut steps = 0;
    for first in (0..BLOCK - LANES).step_by(LANES).chain([BLOCK - LANES - 1]) {
        let [here, next]: [f64x8<S>; 2] = [load(simd, level, first), load(simd, level, first + 1)];
        let [low, high]: [f64x8<S>; 2] = [load(simd, rising, first), load(simd, rising, first + 1)];
        steps |= (here.simd_eq(next) & low.simd_lt(high)).to_bitmask() << first;
    }
    steps & steps << 1
}
