//! Exact convex hulls that reuse what is already known.

mod bitmap;
mod delaunay;
mod error;
mod exact;
mod ffi;
mod groups;
mod hereditary;
mod kernel;
mod location;
mod memory;
mod mesh;
mod moments;
mod numbering;
mod options;
mod persist;
mod planar;
mod points;
mod polytope;
mod random;
mod shape;
mod solver;
mod sort;
mod surface;
mod trainer;
mod vector;
mod work;

pub use delaunay::{Triangulation, delaunay2};
pub use error::{Error, ErrorKind, Result};
pub use hereditary::HalfspaceIndex;
pub use location::Location;
pub use options::{Method, Options};
pub use planar::{Front, Polygon, hull2, maxima2, verify_hull2, verify_maxima2};
pub use points::{Coordinate, MAX_POINTS, Points};
pub use polytope::{NO_NEIGHBOR, Polytope, hull3};
pub use surface::MAX_VERTICES;
pub use trainer::{Statistics, Trainer};

#[cfg(test)]
extern crate self as hullwright;
#[cfg(test)]
#[path = "../tests/support/mod.rs"]
mod support;
