//! Small consecutive numbers for a few of many items, which can all be forgotten in constant time.

use super::memory::Grow;
use crate::error::Result;
use std::hint::select_unpredictable;

#[derive(Default)]
pub(crate) struct Labels {
    /// For each item, `first` plus its label. Any lower value is left over from before, and means that it has none.
    stamps: Vec<u32>,
    first: u32,
    count: u32,
}

impl Labels {
    /// Forgets all labels, and allows the items `0..items`.
    #[inline]
    pub fn restart(&mut self, items: usize) -> Result<()> {
        self.first += self.count;
        self.count = 0;
        if self.stamps.len() < items || self.first == 0 || u64::from(self.first) + items as u64 > u32::MAX.into() {
            self.renew(items)?;
        }
        Ok(())
    }

    #[cold]
    fn renew(&mut self, items: usize) -> Result<()> {
        self.stamps.clear();
        self.stamps.reserve_steady(items)?;
        self.first = 1;
        self.stamps.try_resize(self.stamps.capacity(), 0)
    }

    /// An item's label, and whether it got it just now.
    #[inline(always)]
    pub fn label(&mut self, item: u32) -> (u32, bool) {
        self.labeler().label(item)
    }

    /// For a tight loop, in which it keeps its state in registers.
    #[inline(always)]
    pub fn labeler(&mut self) -> Labeler<'_> {
        Labeler { stamps: &mut self.stamps, first: self.first, next: self.first + self.count, count: &mut self.count }
    }

    #[inline(always)]
    pub fn get(&self, item: u32) -> Option<u32> {
        self.stamps[item as usize].checked_sub(self.first)
    }

    pub fn bytes_held(&self) -> usize {
        self.stamps.bytes_held()
    }
}

pub(crate) struct Labeler<'a> {
    stamps: &'a mut [u32],
    first: u32,
    next: u32,
    count: &'a mut u32,
}

impl Labeler<'_> {
    /// As [`Labels::label`]. It has no branch.
    #[inline(always)]
    pub fn label(&mut self, item: u32) -> (u32, bool) {
        let stamp = &mut self.stamps[item as usize];
        let is_new = *stamp < self.first;
        *stamp = select_unpredictable(is_new, self.next, *stamp);
        self.next += u32::from(is_new);
        (*stamp - self.first, is_new)
    }

    /// The label of an item that has one.
    #[inline(always)]
    pub fn known(&self, item: u32) -> u32 {
        self.stamps[item as usize] - self.first
    }
}

impl Drop for Labeler<'_> {
    #[inline(always)]
    fn drop(&mut self) {
        *self.count = self.next - self.first;
    }
}
