//! Exact convex hulls that reuse what is already known.

mod bitmap;
mod error;
mod exact;
mod ffi;
mod groups;
mod kernel;
mod location;
mod memory;
mod moments;
mod options;
mod persist;
mod planar;
mod points;
mod random;
mod shape;
mod solver;
mod sort;
mod trainer;
mod vector;
mod work;

pub use error::{Error, ErrorKind, Result};
pub use location::Location;
pub use options::{Method, Options};
pub use planar::{Front, Polygon, hull2, maxima2, verify_hull2, verify_maxima2};
pub use points::{Coordinate, MAX_POINTS, Points};
pub use trainer::{Statistics, Trainer};

#[cfg(test)]
extern crate self as hullwright;
#[cfg(test)]
#[path = "../tests/support/mod.rs"]
mod support;
