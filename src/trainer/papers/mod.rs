//! The self-improving algorithms of Clarkson, Mulzer and Seshadhri, as published.
//!
//! "The journal version" is "Self-improving Algorithms for Coordinate-Wise Maxima and Convex Hulls", and
//! "the 2010 version" is "Self-improving Algorithms for Convex Hulls". Learned structures only steer the
//! searches: a point is dropped only on an exact test against input points.

mod construction;
mod cutoff;
mod fan;
mod forest;
mod heap;
mod hull;
mod interleaved_hull;
mod interleaved_maxima;
mod location;
mod phases;
mod rounds;
mod slabs;

pub(super) use cutoff::CutoffHulls;
pub(super) use hull::BothHalves;
pub(super) use interleaved_hull::CanonicalHull;
pub(super) use interleaved_maxima::MaximaSlabs;
pub(super) use phases::{Paper, PaperLearner};
