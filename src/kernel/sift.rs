//! The pass that discards points.

use super::level;
use crate::error::Result;
use crate::options::Options;
use crate::points::{BLOCK, Point, Points};
use crate::util::bitmap::{Bitmap, bits};
use fearless_simd::{Level, dispatch, f64x8, mask64x8, prelude::*};

const BLOCKS_PER_JOB: usize = 1 << 11;
/// With this many points of a block in doubt, it is quicker to look up the whole block.
const FEWEST_FOR_VECTORS: u32 = 10;

/// A region whose points are not needed, described by a table. It holds no point with a NaN.
pub(crate) trait Sieve<const D: usize>: Sync {
    type Entry: Copy;

    fn slot(&self, point: Point<D>) -> usize;
    fn entry(&self, slot: usize) -> Self::Entry;
    fn is_within(&self, entry: Self::Entry, point: Point<D>) -> bool;

    #[inline(always)]
    fn discards(&self, point: Point<D>) -> bool {
        self.is_within(self.entry(self.slot(point)), point)
    }

    fn passes(&self, points: Points<'_>, index: usize) -> bool {
        let point = points.get(index);
        !self.discards(point) && !points.is_missing(point)
    }

    /// A quick test of eight points. It may miss some, but accepts only what `discards` does,
    /// so the outcome is the same at every vector width.
    fn plainly_discards<S: Simd>(&self, simd: S, points: [f64x8<S>; D]) -> mask64x8<S>;
}

/// Sets `survivors` to the points that the sieve lets through.
pub(crate) fn sift<const D: usize>(
    points: Points<'_>,
    sieve: &impl Sieve<D>,
    options: &Options,
    survivors: &mut Bitmap,
) -> Result<()> {
    survivors.reset(points.len(), false)?;
    let jobs = survivors.words.chunks_mut(BLOCKS_PER_JOB).enumerate();
    // A point costs far less here than in other passes, so it takes more of them to pay for a thread.
    options.share(options.workers_for(points.len() / 4), jobs, |(job, words), _| {
        sift_at(level(), points, sieve, job * BLOCKS_PER_JOB * BLOCK, words);
        Ok(())
    })
}

pub(super) fn sift_at<const D: usize>(
    level: Level,
    points: Points<'_>,
    sieve: &impl Sieve<D>,
    first: usize,
    words: &mut [u64],
) {
    dispatch!(level, simd => sift_blocks(simd, points, sieve, first, words));
}

#[inline(always)]
fn sift_blocks<S: Simd, const D: usize>(
    simd: S,
    points: Points<'_>,
    sieve: &impl Sieve<D>,
    first: usize,
    words: &mut [u64],
) {
    let mut block = [[0.0; BLOCK]; D];
    let mut entries = [sieve.entry(0); BLOCK];
    for (word, start) in words.iter_mut().zip((first..).step_by(BLOCK)) {
        if start + BLOCK > points.len() {
            let survives = |index: &usize| !sieve.discards(points.get(*index));
            *word = (start..points.len()).filter(survives).map(|index| 1 << (index - start)).sum();
            break;
        }
        points.get_block(start, &mut block);
        let mut discarded = 0;
        for lane in (0..BLOCK).step_by(8) {
            let mut eight = [f64x8::splat(simd, 0.0); D];
            for axis in 0..D {
                eight[axis] = f64x8::from_slice(simd, &block[axis][lane..lane + 8]);
            }
            discarded |= sieve.plainly_discards(simd, eight).to_bitmask() << lane;
        }
        let point = |lane: usize| std::array::from_fn(|axis| block[axis][lane]);
        if discarded.count_zeros() < FEWEST_FOR_VECTORS {
            bits(!discarded).for_each(|lane| discarded |= u64::from(sieve.discards(point(lane))) << lane);
        } else {
            // The processor's own prefetching stalls while it works this long on one block.
            (start + 3 * BLOCK..start + 4 * BLOCK).step_by(2).for_each(|index| points.prefetch(index));
            let mut slots = [0; BLOCK];
            for (lane, slot) in slots.iter_mut().enumerate() {
                *slot = sieve.slot(point(lane)) as u32;
            }
            for (entry, &slot) in entries.iter_mut().zip(&slots) {
                *entry = sieve.entry(slot as usize);
            }
            for (lane, &entry) in entries.iter().enumerate() {
                discarded |= u64::from(sieve.is_within(entry, point(lane))) << lane;
            }
        }
        *word = !discarded;
    }
}
