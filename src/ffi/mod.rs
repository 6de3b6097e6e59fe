//! The C interface: pointers in, a status out, and no geometry.
//!
//! cbindgen turns these files into `include/hullwright.h`, so their doc comments are the reference
//! manual. It keeps the order of the modules below, and the blank lines stop rustfmt from sorting them.
//! The safety contract of every function is the header's opening section, in `cbindgen.toml`: each
//! `unsafe` block in this module rests on it.
#![allow(unsafe_code, non_camel_case_types, clippy::undocumented_unsafe_blocks)]
// Rustdoc takes the brackets in the annotations for cbindgen, such as `[[plane;4]]`, for links.
#![allow(rustdoc::broken_intra_doc_links)]

mod status;

mod points;

mod options;

mod polygon;

mod front;

mod ranking;

mod certificate;

mod polytope;

mod hereditary;

mod halfspace;

mod cutting;

mod simplify;

mod measuring;

mod polytope_nd;

mod triangulation;

mod tessellation;

mod cells;

mod trainer;

mod accumulator;

mod backtrace;
mod foreign;
mod pointers;
mod python;
mod saving;
