//! The pass that leaves out points with a NaN.

use super::level;
use crate::points::{BLOCK, Points};
use crate::util::bitmap::{Bitmap, bits};
use fearless_simd::dispatch;

/// With this many points of a block chosen, it is quicker to read the whole block.
const FEWEST_FOR_VECTORS: u32 = 8;

/// Takes out of `chosen` the points that have a NaN among their first `dimension` coordinates.
pub(crate) fn drop_nan(points: Points<'_>, dimension: usize, chosen: &mut Bitmap) {
    let words = &mut chosen.words[..];
    dispatch!(level(), _ => if dimension == 2 { drop_in::<2>(points, words) } else { drop_in::<3>(points, words) });
}

#[inline(always)]
fn drop_in<const D: usize>(points: Points<'_>, words: &mut [u64]) {
    let mut block = [[0.0; BLOCK]; D];
    for (word, start) in words.iter_mut().zip((0..).step_by(BLOCK)) {
        let mut missing = 0;
        if word.count_ones() >= FEWEST_FOR_VECTORS && start + BLOCK <= points.len() {
            points.get_block(start, &mut block);
            for row in &block {
                row.iter().enumerate().for_each(|(lane, value)| missing |= u64::from(value.is_nan()) << lane);
            }
        } else {
            points.read_each::<D>(bits(*word).map(|lane| start + lane), |index, point| {
                missing |= u64::from(point.iter().any(|value| value.is_nan())) << (index - start);
            });
        }
        *word &= !missing;
    }
}
