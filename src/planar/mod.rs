//! Hulls in the plane.

mod certificate;
mod chain;
mod halves;
mod output_sensitive;
mod place;
mod polygon;
mod ring;
mod saved;
mod site;
mod tally;
mod verify;

pub use polygon::{Polygon, hull2};
pub use verify::verify_hull2;

pub(crate) use certificate::certify;
pub(crate) use chain::HullBuilder;
pub(crate) use halves::{Half, LOWER, UPPER, hull_by_halves, seen_from};
pub(crate) use output_sensitive::{Strategy, UpperHull, output_sensitive_hull};
pub(crate) use place::Placer;
pub(crate) use ring::{Ring, first_failing};
pub(crate) use site::Site;
pub(crate) use tally::Tally;
pub(crate) use verify::{admit_claim, check_lowest};
