//! Putting the simplices in the order of their least vertices. If those follow a space-filling curve, neighbours are
//! then close in memory. Insertion in random rounds leaves them scattered.

use super::{Complex, Width};
use crate::error::Result;
use crate::progress::{in_stretches, step};
use crate::util::memory::Grow;
use crate::util::random::hash;

/// The pairs of consecutive simplices that tell whether they are sorted.
const SAMPLES: usize = 64;
/// Half of them are out of order after a build. Edits add more slowly, and sorting again pays at about a quarter.
const MOST_OUT_OF_ORDER: usize = 16;

impl<W: Width> Complex<W> {
    /// Whether a sample shows a compact complex with two simplices or more to be far from sorted.
    pub fn is_scattered(&self) -> bool {
        let is_out_of_order = |sample: &usize| {
            let simplex = (hash(0, *sample as u64) % (self.len() as u64 - 1)) as u32;
            self.least_vertex(simplex) > self.least_vertex(simplex + 1)
        };
        (0..SAMPLES).filter(is_out_of_order).nth(MOST_OUT_OF_ORDER).is_some()
    }

    /// Becomes a copy of a compact complex, sorted by counting. All its vertices are below `vertices`.
    pub fn sort_from(&mut self, other: &Self, vertices: usize) -> Result<()> {
        let (width, count) = (other.width.get(), other.len());
        self.width = other.width;
        self.clear(count)?;
        // It needs no memory of its own. Until they are written, the twins serve for the cursors. The corners of
        // simplex s hold the old number of the new simplex s, and then the new number of the old one.
        let Self { corners, twins: cursors, .. } = self;
        corners.try_resize(width * count, 0)?;
        cursors.try_resize(vertices + 1, 0)?;
        in_stretches(count, |stretch| {
            stretch.for_each(|old| cursors[other.least_vertex(old as u32) as usize + 1] += 1)
        })?;
        (1..cursors.len()).for_each(|at| cursors[at] += cursors[at - 1]);
        for old in 0..count {
            step(old, count)?;
            let cursor = &mut cursors[other.least_vertex(old as u32) as usize];
            corners[width * *cursor as usize] = old as u32;
            corners[width * old + 1] = *cursor;
            *cursor += 1;
        }

        self.twins.try_resize(width * count, 0)?;
        for (new, twins) in self.twins.chunks_exact_mut(width).enumerate() {
            step(new, count)?;
            for (twin, &old) in twins.iter_mut().zip(&other.twins[other.facets(corners[width * new])]) {
                let side = old as usize % width;
                *twin = corners[old as usize - side + 1] * width as u32 + side as u32;
            }
        }
        for (new, corners) in corners.chunks_exact_mut(width).enumerate() {
            step(new, count)?;
            corners.copy_from_slice(&other.corners[other.facets(corners[0])]);
        }
        Ok(())
    }

    #[inline(always)]
    fn least_vertex(&self, simplex: u32) -> u32 {
        self.corners[self.facets(simplex)].iter().copied().fold(u32::MAX, u32::min)
    }
}
