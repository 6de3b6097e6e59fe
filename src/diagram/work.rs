//! What a repair has cost so far, and how it gives up.

use crate::costs::{diagram, repair_diagram, repair_tetrahedra, tetrahedra};
use crate::error::{Error, Result};

/// The least capacity of a list of work.
pub(super) const FIRST_CAPACITY: usize = 64;

/// Counts of the steps that the cost model prices.
#[derive(Clone, Copy, Default)]
pub(crate) struct Work {
    pub sites: usize,
    /// The vertices around the holes that were closed.
    pub hole_sides: usize,
    pub flips: usize,
    pub insertions: usize,
    /// The tests made while walking and inserting.
    pub tests: usize,
}

impl Work {
    pub fn cost<const D: usize>(&self) -> f64 {
        let prices = if D == 2 {
            use repair_diagram::{FLIP, HOLE_SIDE, INSERTION, SITE, TEST};
            [SITE, HOLE_SIDE, FLIP, INSERTION, TEST]
        } else {
            use repair_tetrahedra::{FLIP, HOLE_SIDE, INSERTION, SITE, TEST};
            [SITE, HOLE_SIDE, FLIP, INSERTION, TEST]
        };
        let counts = [self.sites, self.hole_sides, self.flips, self.insertions, self.tests];
        prices.into_iter().zip(counts).map(|(price, count)| price * count as f64).sum()
    }

    /// The cost of triangulating this many sites from scratch.
    pub fn cost_of_build<const D: usize>(sites: f64) -> f64 {
        if D == 2 { diagram::build(sites) } else { tetrahedra::build(sites) }
    }
}

/// Why an attempt ended early.
pub(super) enum Stop {
    /// Another strategy has to answer.
    GaveUp,
    Failed(Error),
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

pub(super) type Step<T = ()> = std::result::Result<T, Stop>;

pub(super) fn go_on_if(holds: bool) -> Step {
    if holds { Ok(()) } else { Err(Stop::GaveUp) }
}

/// Whether an attempt got to its end.
pub(super) fn is_finished(attempt: Step) -> Result<bool> {
    match attempt {
        Ok(()) => Ok(true),
        Err(Stop::GaveUp) => Ok(false),
        Err(Stop::Failed(error)) => Err(error),
    }
}

/// What a list of work starts with, for this many sites. It spares a steady stream the list's doublings.
pub(super) fn spare_capacity(sites: usize) -> usize {
    FIRST_CAPACITY + sites / 32
}
