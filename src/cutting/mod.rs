//! Cutting a solid, and intersecting solids or halfspaces.
//!
//! These calls make corners that doubles may not hold. Which corners there are is decided exactly, each is
//! rounded to the nearest doubles, and the result is the exact hull of those.

mod cut;
mod dual;
mod halfspace;
mod ids;
mod intersection;
mod overlap;
mod plane;

pub use ids::NO_ID;
