//! Tools that every layer shares. None of them decides geometry.

pub(crate) mod bitmap;
pub(crate) mod blocks;
pub(crate) mod dispatch;
pub(crate) mod float_mode;
pub(crate) mod groups;
pub(crate) mod halving;
pub(crate) mod labels;
pub(crate) mod memory;
pub(crate) mod numbering;
pub(crate) mod once;
pub(crate) mod persist;
pub(crate) mod random;
pub(crate) mod scaled;
pub(crate) mod sorting;
pub(crate) mod tape;
pub(crate) mod threads;
pub(crate) mod vector;
pub(crate) mod wide;
