//! What a polytope can be asked beyond its own lists.

pub(super) mod hierarchy;
pub(super) mod locator;
pub(super) mod measures;
pub(super) mod support;
#[cfg(test)]
mod tests;
