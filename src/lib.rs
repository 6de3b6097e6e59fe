//! Exact convex hulls that reuse what is already known.
//!
//! - [`hull2`], [`maxima2`], [`hull3`], [`delaunay2`] and [`delaunay3`] solve one set of [`Points`], and
//!   [`hull2_many`] many small ones.
//! - [`maxima`] and [`ranks`] take a [`Table`] of any number of objectives.
//! - [`hull`] makes a [`PolytopeND`] from a table of up to 16 columns, and [`delaunay()`] and [`lower_hull`] make a
//!   [`Tessellation`].
//! - [`voronoi2`] and [`voronoi3`] divide a [`Domain`], which may be periodic, into the [`Cells`] of weighted points.
//! - A [`Trainer`] follows a moving body or learns from similar sets, and gets faster at them.
//! - A [`Polytope`] can be [split](Polytope::split), or asked for a halfspace through a
//!   [`HalfspaceIndex`], without starting over. It can be [cut](Polytope::cut), [intersected](Polytope::intersect)
//!   with another, or made [from halfspaces](Polytope::from_halfspaces).
//! - An [`Accumulator`] takes more points than fit in memory.
//!
//! Results are exact for the numbers given, at every finite magnitude. Among equal points the lowest
//! index stands for all. Empty, collinear and flat inputs are results, not errors, and a call that fails,
//! even for lack of memory, changes nothing. On x86 and AArch64 the caller's floating-point mode makes no
//! difference, and is left as it was.
// Some functions serve only the C interface, which the unit tests leave out.
#![cfg_attr(test, allow(dead_code, unused_imports))]

mod accumulator;
mod boxes;
mod carry;
mod cells;
mod cone;
mod costs;
mod cutting;
mod delaunay;
mod diagram;
mod error;
mod exact;
// The unit tests leave out the exported functions, each of which would have all that it calls compiled a second time.
#[cfg(not(test))]
mod ffi;
#[cfg(test)]
#[path = "ffi/status.rs"]
#[allow(unsafe_code, non_camel_case_types, clippy::undocumented_unsafe_blocks)]
mod ffi_status;
mod hereditary;
mod kernel;
mod location;
mod mesh;
mod options;
mod pareto;
mod planar;
mod points;
mod polytope;
mod polytope_nd;
mod progress;
mod proximity;
mod ranking;
mod scipy;
mod shape;
mod simplicial;
mod simplify;
mod surface;
mod table;
mod tessellation;
mod trainer;
mod util;

pub use accumulator::{Accumulator, Goal};
pub use boxes::OrientedBox;
pub use cells::{Cells, voronoi2, voronoi3};
pub use cutting::NO_ID;
pub use delaunay::{NO_TRIANGLE, Triangulation};
pub use diagram::{Domain, delaunay2, delaunay3};
pub use error::{Error, ErrorKind, Result};
pub use hereditary::HalfspaceIndex;
pub use location::Location;
pub use options::{Method, Options};
pub use pareto::{Front, maxima2, verify_maxima2};
pub use planar::{Polygon, hull2, hull2_many, verify_hull2};
pub use points::{Coordinate, MAX_POINTS, Points};
pub use polytope::{NO_NEIGHBOR, Polytope, hull3};
pub use polytope_nd::{PolytopeND, hull};
pub use progress::set_thread_progress;
pub use ranking::{NO_RANK, maxima, ranks};
pub use surface::MAX_VERTICES;
pub use table::{MAX_DIMENSION, Table};
pub use tessellation::{NO_SIMPLEX, Tessellation, delaunay, lower_hull};
pub use trainer::{Statistics, Trainer};

#[cfg(test)]
extern crate self as hullwright;
#[cfg(test)]
#[path = "../tests/support/mod.rs"]
mod support;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;

#[cfg(doctest)]
#[doc = include_str!("../docs/tutorial.md")]
struct Tutorial;
