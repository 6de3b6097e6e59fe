//! What a known hull gives away: Chazelle and Mulzer, "Computing Hereditary Convex Structures".
//!
//! These calls select vertices. None of them cuts a solid.

mod any_colors;
mod band;
mod batch;
mod candidates;
mod classes;
mod colored;
mod conflict_walk;
mod fastest;
mod halfspace;
mod merge;
mod patch;
mod peel;
mod random_colors;
mod sampling;
mod split;
mod subset;
mod survey;
#[cfg(test)]
mod tests;
mod trace;
mod union;

pub(crate) use fastest::{Builders, fastest};
pub use halfspace::HalfspaceIndex;
