//! What the tests share: an independent oracle, inputs and data.
#![allow(dead_code, reason = "each test program uses a part")]

pub mod allocator;
pub mod answers;
pub mod calls;
pub mod cells;
pub mod clipping;
pub mod convex;
pub mod coverage;
pub mod crystals;
pub mod cutting;
pub mod data;
pub mod delaunay;
pub mod follower;
pub mod forgery;
pub mod hereditary;
pub mod images;
pub mod inputs;
pub mod integer;
pub mod least_box;
pub mod motion;
pub mod nd;
pub mod planar;
pub mod queries;
pub mod ranking;
pub mod rational;
pub mod regions;
pub mod ruler;
pub mod scenes;
pub mod simplify;
pub mod spatial;
pub mod tetrahedra;

use inputs::Source;
use proptest::test_runner::{Config, RngSeed, TestRunner};

/// Checks a property on `cases` seeded sources, each with a size up to `largest` that shrinks on failure.
/// `HULLWRIGHT_CASES` multiplies the cases and `HULLWRIGHT_SEED` changes them, for longer hunts.
pub fn property(cases: u32, largest: usize, check: impl Fn(&mut Source, usize)) {
    let setting = |name: &str| std::env::var(name).map_or(1, |value| value.parse().unwrap());
    let config = Config {
        cases: cases * setting("HULLWRIGHT_CASES"),
        rng_seed: RngSeed::Fixed(setting("HULLWRIGHT_SEED").into()),
        failure_persistence: None,
        max_shrink_iters: 64,
        ..Config::default()
    };
    let sizes = proptest::prop_oneof![0..=largest.min(12), 0..=largest];
    let outcome = TestRunner::new(config).run(&(sizes, 0..u64::MAX), |(size, seed)| {
        check(&mut Source::new(seed), size);
        Ok(())
    });
    outcome.unwrap_or_else(|failure| panic!("{failure}"));
}

/// A file in `tests/saved`.
pub fn released(name: &str) -> Vec<u8> {
    std::fs::read(format!("{}/tests/saved/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

#[track_caller]
pub fn assert_fails<T>(result: hullwright::Result<T>, kind: hullwright::ErrorKind, cause: &str) {
    let Err(error) = result else { panic!("expected {kind:?}: {cause}") };
    assert!(
        error.kind() == kind && error.to_string().contains(cause),
        "expected {kind:?} with {cause:?}, got {error:?}"
    );
}

/// The numbers in a message.
pub fn numbers_in(text: &str) -> Vec<u64> {
    text.split(|letter: char| !letter.is_ascii_digit()).filter_map(|word| word.parse().ok()).collect()
}

#[track_caller]
pub fn assert_close(value: f64, expected: f64) {
    assert!((value - expected).abs() <= 1e-12 * expected.abs(), "{value} is not {expected}");
}
