//! The three cubic crystals, with whole coordinates.

use super::regions::Region;
use super::scenes::{Scene, grid};
use std::array::from_fn;

#[derive(Clone, Copy, Debug)]
pub struct Crystal {
    /// The atoms of a cube of side 2.
    atoms: &'static [[u8; 3]],
    /// The periods of a unit cell with one atom.
    pub primitive: [[f64; 3]; 3],
    /// Of each atom's Voronoi cell.
    pub faces: u32,
}

pub const CUBIC: Crystal =
    Crystal { atoms: &[[0, 0, 0]], primitive: [[2.0, 0.0, 0.0], [0.0, 2.0, 0.0], [0.0, 0.0, 2.0]], faces: 6 };
pub const BCC: Crystal = Crystal {
    atoms: &[[0, 0, 0], [1, 1, 1]],
    primitive: [[-1.0, 1.0, 1.0], [1.0, -1.0, 1.0], [1.0, 1.0, -1.0]],
    faces: 14,
};
pub const FCC: Crystal = Crystal {
    atoms: &[[0, 0, 0], [0, 1, 1], [1, 0, 1], [1, 1, 0]],
    primitive: [[0.0, 1.0, 1.0], [1.0, 0.0, 1.0], [1.0, 1.0, 0.0]],
    faces: 12,
};
pub const CRYSTALS: [Crystal; 3] = [CUBIC, BCC, FCC];

impl Crystal {
    /// The smallest periodic cube with at least this many atoms.
    pub fn block(&self, count: usize) -> Scene<3> {
        let side = (1usize..).find(|side| side.pow(3) * self.atoms.len() >= count).unwrap();
        let fill = |middle: [f64; 3]| {
            self.atoms.iter().map(move |atom| from_fn(|axis| 2.0 * middle[axis] - 1.0 + f64::from(atom[axis])))
        };
        Scene::new(grid(side).into_iter().flat_map(fill).collect(), Region::cube(2.0 * side as f64, [true; 3]))
    }

    pub fn volume_per_atom(&self) -> f64 {
        8.0 / self.atoms.len() as f64
    }
}
