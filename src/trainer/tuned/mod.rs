//! The tuned path's learner: one for hulls and fronts, in the plane and in space.

mod forecast;
mod hints;
mod ledger;
mod saved;
mod tracker;

pub(super) use hints::{LastHull, UsualOrder};
pub(super) use tracker::Tracker;

const LEARNING_FRAMES: u32 = 24;
