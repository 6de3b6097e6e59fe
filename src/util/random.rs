//! Seeded randomness that is the same on every platform.

use rand::rngs::Xoshiro256PlusPlus;
use rand::{Rng, SeedableRng};

/// Takes only raw bits from `rand`. Its ranges and shuffles change with its `unbiased` feature, which any
/// other crate in a program may switch on.
pub(crate) struct Random(Xoshiro256PlusPlus);

pub(crate) fn seeded(seed: u64) -> Random {
    Random(Xoshiro256PlusPlus::seed_from_u64(seed))
}

impl Random {
    #[inline]
    pub fn bits(&mut self) -> u64 {
        self.0.next_u64()
    }

    /// Uniform but for a bias of `bound` in 2^64.
    #[inline]
    pub fn below(&mut self, bound: usize) -> usize {
        ((u128::from(self.bits()) * bound as u128) >> 64) as usize
    }

    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        (1..items.len()).for_each(|last| items.swap(last, self.below(last + 1)));
    }
}

/// Random bits for `value` that do not depend on the order of the draws (the SplitMix64 finaliser).
#[inline]
pub(crate) fn hash(seed: u64, value: u64) -> u64 {
    let mut bits = seed.wrapping_add(value.wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15));
    bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    bits ^ (bits >> 31)
}
