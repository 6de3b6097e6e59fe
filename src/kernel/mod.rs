//! Vector passes: each is written once, and compiled for every level that a CPU may offer.

pub(crate) mod lanes;
mod missing;
mod network;
mod sift;
pub(crate) mod sort;
#[cfg(test)]
mod tests;

pub(crate) use missing::drop_nan;
pub(crate) use network::{RUN, nearly_sort};
pub(crate) use sift::{Sieve, count_survivors, sift};

use fearless_simd::Level;
use std::sync::OnceLock;

/// The widest level that the CPU has, unless `HULLWRIGHT_SIMD` names a narrower one.
pub(crate) fn level() -> Level {
    static LEVEL: OnceLock<Level> = OnceLock::new();
    *LEVEL.get_or_init(|| {
        let wanted = std::env::var_os("HULLWRIGHT_SIMD");
        let named = levels().find(|(name, _)| wanted.as_deref().is_some_and(|wanted| wanted == *name));
        named.map_or_else(Level::new, |(_, level)| level)
    })
}

fn levels() -> impl Iterator<Item = (&'static str, Level)> {
    let all = [
        ("baseline", Some(Level::baseline())),
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        ("sse4.2", Level::new().as_sse4_2().map(Level::Sse4_2)),
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        ("avx2", Level::new().as_avx2().map(Level::Avx2)),
        ("widest", Some(Level::new())),
    ];
    all.into_iter().filter_map(|(name, level)| Some((name, level?)))
}
