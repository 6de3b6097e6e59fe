//! Pareto fronts in the plane.

mod certificate;
mod front;
mod saved;
mod stairs;

pub use certificate::verify_maxima2;
pub use front::{Front, maxima2};

pub(crate) use stairs::{MaximaBuilder, Stairs};
