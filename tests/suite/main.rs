//! The library through its Rust interface, against the oracle.

#[path = "../support/mod.rs"]
mod support;

mod accumulator;
mod batches;
mod boxes;
mod certificates;
mod cutting;
mod delaunay;
mod delaunay3;
mod flags;
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
mod float_modes;
mod hereditary;
mod hull2;
mod hull3;
mod lookup;
mod maxima;
mod measures;
mod missing;
mod motion;
mod nd;
mod nearest;
mod papers;
mod ranking;
mod real_data;
mod saved_results;
mod saving;
mod simplify;
mod snapping;
mod threads;
mod trainer;
mod voronoi2;
mod voronoi3;
