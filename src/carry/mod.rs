//! Carrying the last frame's answer into the next.
//!
//! Objects walk, turn and bend, so a shape fixed in space soon misses them. What lasts is told by index: which
//! points made the answer, how they were joined, and which of them enclosed each other point. All of that
//! only steers the work. Whatever is dropped is proved to be needless in the new frame.

mod floats;
mod front;
mod polygon;
mod polytope;
mod repair;
mod witness;

pub(crate) use front::CarriedFront;
pub(crate) use polygon::CarriedPolygon;
pub(crate) use polytope::CarriedPolytope;

use crate::error::Result;
use crate::shape::solver::{Builder, Input, Solver};
use crate::util::persist::Persist;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Outcome {
    /// The solver's draft is right, and its survivors are the points that were not set aside.
    Answered,
    /// A glance showed that the last answer is of no use.
    Declined,
    /// It was tried, and would have cost too much.
    GaveUp,
}

/// What is kept of the last answer. Only `learn` changes what a later frame does.
pub(crate) trait Carried<B: Builder>: Default + Persist {
    /// Adds to the solver's work, and stops early if that would pass the budget.
    fn answer(&mut self, solver: &mut Solver<B>, input: Input<'_>, budget: f64) -> Result<Outcome>;

    /// Allocates all that learning this answer to a frame of `count` points needs.
    fn prepare(&mut self, answer: &B::Answer, count: usize) -> Result<()>;

    /// `is_own` tells whether the answer came from `answer`.
    fn learn(&mut self, answer: &B::Answer, count: usize, is_own: bool);

    fn bytes_held(&self) -> usize;
}

/// The most points of a planar answer that are worth carrying. Past that there is too little to discard.
fn most_carried(count: usize) -> usize {
    count / 8 + 20
}

/// Reports progress now and then, before the round of points that starts at `first`.
fn report_round(input: Input<'_>, first: usize) -> Result<()> {
    if first > 0 && first.is_multiple_of(1 << 16) { input.options.report(first, input.points.len()) } else { Ok(()) }
}
