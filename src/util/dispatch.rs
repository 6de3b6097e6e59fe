//! Choosing the vector instructions at run time.
//!
//! A kernel is written once, for any `S: Simd`, and is compiled once for each level that [`dispatch!`] can choose.
//! Those copies are much of the library's size and build time. So on x86-64 there are only two: AVX2, and the SSE2 that
//! every CPU has. AVX-512 gets a third only in the pass that discards points, which is the one that it makes clearly
//! faster.
//!
//! A kernel and all that it calls with the `S` must be `#[inline(always)]`. Otherwise they are compiled without the
//! level's instructions. `Simd::vectorize` turns them on again inside a function that is not inlined.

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

/// The levels that this CPU has, by name.
pub(crate) fn levels() -> impl Iterator<Item = (&'static str, Level)> {
    let all = [
        ("baseline", Some(Level::baseline())),
        // It has no kernels of its own, and runs those of the baseline.
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        ("sse4.2", Level::new().as_sse4_2().map(Level::Sse4_2)),
        #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
        ("avx2", Level::new().as_avx2().map(Level::Avx2)),
        ("widest", Some(Level::new())),
    ];
    all.into_iter().filter_map(|(name, level)| Some((name, level?)))
}

/// Runs a kernel with the instructions of one level.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
pub(crate) fn run_at<S: fearless_simd::Simd, T>(simd: S, kernel: impl FnOnce(S) -> T) -> T {
    simd.vectorize(
        #[inline(always)]
        || kernel(simd),
    )
}

/// `dispatch!(level, simd => expression)` evaluates the expression with `simd` as the token of the widest of the
/// compiled levels that is within `level`.
#[cfg(target_arch = "x86_64")]
macro_rules! dispatch {
    ($level:expr, $simd:pat => $kernel:expr) => {{
        let level: fearless_simd::Level = $level;
        match level.as_avx2() {
            Some(avx2) => $crate::util::dispatch::run_at(
                avx2,
                #[inline(always)]
                |$simd| $kernel,
            ),
            None => $crate::util::dispatch::run_at_baseline(
                level,
                #[inline(always)]
                |$simd| $kernel,
            ),
        }
    }};
}

/// Other CPUs have one or two levels anyway.
#[cfg(not(target_arch = "x86_64"))]
macro_rules! dispatch {
    ($level:expr, $simd:pat => $kernel:expr) => {
        fearless_simd::dispatch!($level, $simd => $kernel)
    };
}

pub(crate) use dispatch;

/// `unrolled!(for pattern in [a, b, c] { body })` is that loop, written out. The compiler leaves a loop with a long
/// body rolled, and the small arrays that it indexes then live in memory, and not in registers.
macro_rules! unrolled {
    (for $item:pat in [$($value:expr),+] $body:block) => {
        $({
            let $item = $value;
            $body
        })+
    };
}
pub(crate) use unrolled;

/// Not inlined, so that the copy that few CPUs run does not weigh on the caller's registers and stack.
#[cfg(target_arch = "x86_64")]
#[inline(never)]
pub(crate) fn run_at_baseline<T>(level: Level, kernel: impl FnOnce(fearless_simd::Sse2) -> T) -> T {
    kernel(level.as_sse2().expect("SSE2 is part of x86-64"))
}
