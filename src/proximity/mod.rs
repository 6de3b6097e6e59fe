//! Nearest points, in rounded arithmetic on [scaled](crate::util::scaled) coordinates.

mod simplex;
mod tree;

pub(crate) use simplex::{nearest_on_segment, nearest_on_triangle, spread};
pub(crate) use tree::FacetTree;
