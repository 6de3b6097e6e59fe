//! Putting the simplices in the order of their least vertices. If those follow a space-filling curve, neighbours are
//! then close in memory. Insertion in random rounds leaves them scattered.

use super::{Complex, Width};
use crate::error::Result;
use crate::progress::step;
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
        // Until they are needed, the corners serve for the cursors, and the unused simplices for the new numbers.
        let Self { corners: cursors, unused: numbers, .. } = self;
        cursors.try_resize(vertices + 1, 0)?;
        numbers.reserve_steady(count)?;
        for simplex in 0..count {
            step(simplex, count)?;
            numbers.push(other.least_vertex(simplex as u32));
            cursors[numbers[simplex] as usize + 1] += 1;
        }
        (1..cursors.len()).for_each(|at| cursors[at] += cursors[at - 1]);
        for number in numbers.iter_mut() {
            let cursor = &mut cursors[*number as usize];
            *number = *cursor;
            *cursor += 1;
        }

        self.corners.try_resize(width * count, 0)?;
        self.twins.try_resize(width * count, 0)?;
        for simplex in 0..count {
            step(simplex, count)?;
            for (to, from) in self.facets(self.unused[simplex]).zip(other.facets(simplex as u32)) {
                let twin = other.twins[from] as usize;
                self.corners[to] = other.corners[from];
                self.twins[to] = self.unused[twin / width] * width as u32 + (twin % width) as u32;
            }
        }
        self.unused.clear();
        Ok(())
    }

    #[inline(always)]
    fn least_vertex(&self, simplex: u32) -> u32 {
        self.corners[self.facets(simplex)].iter().copied().fold(u32::MAX, u32::min)
    }
}
