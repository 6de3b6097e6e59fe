//! Hulls and maxima in the plane.

mod chain;
mod front;
mod place;
mod polygon;
mod ring;
mod site;
mod stairs;

pub use front::{Front, maxima2};
pub use polygon::{Polygon, hull2};

pub(crate) use chain::HullBuilder;
pub(crate) use place::Placer;
pub(crate) use site::Site;
pub(crate) use stairs::MaximaBuilder;
