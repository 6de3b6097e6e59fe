//! Hulls, lower hulls, Delaunay tessellations and halfspace intersections in any dimension.

mod delaunay;
mod halfspaces;
mod hull;
mod limits;
mod lower_hull;
mod real_data;
mod saving;
mod simplify;
mod tables;
