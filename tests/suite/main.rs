//! The library through its Rust interface, against the oracle.

#[path = "../support/mod.rs"]
mod support;

mod hull2;
mod maxima;
mod real_data;
mod trainer;
