//! *Carrying*: using the last frame's answer to find the next, when point i is the same point in both.
//!
//! Objects walk, turn and bend, so a shape that is fixed in space soon misses them. What lasts is known by index: which
//! points made the answer, how they were joined, and which of them enclosed each other point.
//!
//! | module | what it carries |
//! |---|---|
//! | [`polygon`] | A 2D hull |
//! | [`front`] | A Pareto front |
//! | [`polytope`] | A 3D hull, with the help of [`motion`], [`repair`] and [`witness`] |
//! | [`diagram`] | A triangulation, for itself or for its cells, with the help of [`relabel`] |
//!
//! Hulls are tested in *whitened* coordinates, in which a sample of the body has a mean near zero and the same variance
//! in every direction. [`floats`] bounds the error of doing so in 32 bits.
//!
//! Invariant: what is carried only steers the work. A point is dropped only once other points of the new frame prove
//! that it is not in the answer.

mod diagram;
mod floats;
mod front;
mod motion;
mod polygon;
mod polytope;
mod probe;
mod relabel;
mod repair;
mod witness;

pub(crate) use diagram::DiagramCarrier;
pub(crate) use front::CarriedFront;
pub(crate) use polygon::CarriedPolygon;
pub(crate) use polytope::CarriedPolytope;
pub(crate) use probe::Probe;

use crate::error::Result;
use crate::shape::solver::{Builder, Input, Solver};
use crate::util::persist::Persist;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Outcome {
    /// The solver's draft is right, and its survivors are the points that were not set aside.
    Answered,
    /// A cheap test showed that the last answer is of no use.
    Declined,
    /// It was tried, and failed or would have cost too much. The solver's draft is of no use.
    GaveUp,
}

/// What is kept of the last answer. Only `learn` changes what a later frame decides.
pub(crate) trait Carried<B: Builder>: Default + Persist {
    /// Tries to answer into the solver's draft. It adds its cost to the solver's `work`, and stops early if that would
    /// pass the budget.
    fn answer(&mut self, solver: &mut Solver<B>, input: Input<'_>, budget: f64) -> Result<Outcome>;

    /// Allocates all that learning this answer to a frame of `count` points needs.
    fn prepare(&mut self, answer: &B::Answer, count: usize) -> Result<()>;

    /// Keeps this answer for the next frame. `is_own` tells whether it came from [`answer`](Self::answer).
    fn learn(&mut self, answer: &B::Answer, count: usize, is_own: bool);

    fn bytes_held(&self) -> usize;
}

/// The most points of a 2D answer that are worth carrying. Past that there is too little to discard.
fn most_carried(count: usize) -> usize {
    count / 8 + 20
}

/// Reports progress once in 65,536 points. It is called before each batch of points, with the index of the first, so
/// the size of a batch must divide that number.
fn report_batch(input: Input<'_>, first: usize) -> Result<()> {
    const POINTS_PER_REPORT: usize = 1 << 16;
    if first > 0 && first.is_multiple_of(POINTS_PER_REPORT) {
        input.options.report(first, input.points.len())?;
    }
    Ok(())
}
