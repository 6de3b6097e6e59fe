//! The tests of cells and carried meshes that hold in 2D and in 3D. They are compiled once for each, with the `D` of the
//! module that includes them.

use super::D;
use crate::support::{follower, regions, scenes};

mod one_shot;
mod saving;
mod simplify;
mod trainer;

pub type Follower = follower::Follower<D>;
pub type Region = regions::Region<D>;
pub type Scene = scenes::Scene<D>;

/// The side of a grid of a few hundred points. In 3D, that many are triangulated on the torus itself.
pub const SIDE: usize = by_dimension(16, 8);

/// Mostly for sizes and counts of cases, since a cell in 3D costs about ten times as much.
const fn by_dimension<T: Copy>(in_2d: T, in_3d: T) -> T {
    if D == 2 { in_2d } else { in_3d }
}
