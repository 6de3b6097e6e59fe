//! Vertical slabs that each hold about one point of a frame (journal version, Lemma 6.2).

use crate::error::{Result, ensure};
use crate::exact::precedes;
use crate::kernel::sort::Sorter;
use crate::options::Options;
use crate::planar::Site;
use crate::points::Point;
use crate::util::memory::{Grow, collect};
use crate::util::persist::{Persist, Reader, Writer};

/// Boundaries are points compared lexicographically, so that points of equal x are told apart.
/// Leaf j holds the points that have j boundaries at or before them.
#[derive(Default)]
pub(super) struct Slabs {
    pub boundaries: Vec<Point<2>>,
}

impl Slabs {
    /// Sorts the points of several frames together, and takes one for each frame's worth.
    pub fn learn(points: impl Iterator<Item = Point<2>>, frames: usize) -> Result<Self> {
        let mut sites = collect(points.map(|point| Site { point, index: 0 }))?;
        Sorter::default().sort(&mut sites, &Options::new())?;
        let mut boundaries = collect(sites.iter().step_by(frames.max(1)).skip(1).map(|site| site.point))?;
        boundaries.dedup();
        Ok(Self { boundaries })
    }

    pub fn leaves(&self) -> usize {
        self.boundaries.len() + 1
    }

    pub fn leaf_of(&self, point: Point<2>) -> u32 {
        self.boundaries.partition_point(|&boundary| !precedes(point, boundary)) as u32
    }

    pub fn bytes_held(&self) -> usize {
        self.boundaries.bytes_held()
    }
}

impl Persist for Slabs {
    fn save(&self, out: &mut Writer<'_>) {
        self.boundaries.save(out);
    }

    fn load(input: &mut Reader<'_>) -> Result<Self> {
        let boundaries: Vec<Point<2>> = input.take()?;
        let has_nan = boundaries.as_flattened().iter().any(|value| value.is_nan());
        ensure!(
            !has_nan && boundaries.is_sorted_by(|&p, &q| precedes(p, q)),
            Format,
            "slab boundaries are out of order"
        );
        Ok(Self { boundaries })
    }
}
