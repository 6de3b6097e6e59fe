//! Items sorted into numbered groups by counting, in linear time.

use crate::error::Result;
use crate::progress::checkpoint;
use crate::util::memory::{Grow, filled};
use std::ops::Range;

#[derive(Clone, Default)]
pub(crate) struct Groups<T> {
    /// Group by group, each in the order given.
    pub items: Vec<T>,
    /// Where each group starts, and where the last one ends.
    pub starts: Vec<u32>,
}

impl<T: Copy + Default> Groups<T> {
    /// From each item with its group, which is below `count`. The iterator is run twice.
    pub fn of(count: usize, numbered: impl Iterator<Item = (usize, T)> + Clone) -> Result<Self> {
        // Each group's cursor sits one place late, so that it ends as the next group's start.
        let mut starts = filled(count + 2, 0u32)?;
        numbered.clone().for_each(|(group, _)| starts[group + 2] += 1);
        checkpoint(1, 2)?;
        (2..starts.len()).for_each(|at| starts[at] += starts[at - 1]);
        let mut items = filled(starts[count + 1] as usize, T::default())?;
        numbered.for_each(|(group, item)| {
            items[starts[group + 1] as usize] = item;
            starts[group + 1] += 1;
        });
        starts.pop();
        Ok(Self { items, starts })
    }

    pub fn count(&self) -> usize {
        self.starts.len().saturating_sub(1)
    }

    #[inline]
    pub fn get(&self, group: usize) -> &[T] {
        &self.items[self.range(group)]
    }

    pub fn get_mut(&mut self, group: usize) -> &mut [T] {
        let range = self.range(group);
        &mut self.items[range]
    }

    #[inline]
    fn range(&self, group: usize) -> Range<usize> {
        self.starts[group] as usize..self.starts[group + 1] as usize
    }

    pub fn bytes_held(&self) -> usize {
        self.items.bytes_held() + self.starts.bytes_held()
    }
}

impl Groups<u32> {
    /// For each item below `bound`, the groups that have it, ascending.
    pub fn transposed(&self, bound: usize) -> Result<Self> {
        let pairs = |group: usize| self.get(group).iter().map(move |&item| (item as usize, group as u32));
        Self::of(bound, (0..self.count()).flat_map(pairs))
    }
}

/// Sorts by keys below `bound` in linear time, a byte at a time. Equal keys may change places.
pub(crate) fn sort_by_digits<T: Copy + Default>(items: &mut [T], bound: usize, key: impl Fn(&T) -> u32) -> Result<()> {
    const DIGITS: usize = 256;
    if items.len() <= DIGITS {
        items.sort_unstable_by_key(key);
        return Ok(());
    }
    // Least significant byte first. Grouping keeps the order within a group, so each pass keeps what the last achieved.
    for shift in (0..32).step_by(8).take_while(|&shift| bound.saturating_sub(1) >> shift > 0) {
        let sorted = Groups::of(DIGITS, items.iter().map(|item| ((key(item) >> shift) as usize % DIGITS, *item)))?;
        items.copy_from_slice(&sorted.items);
    }
    Ok(())
}
