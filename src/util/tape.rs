//! A list that takes or refuses an item without a branch, for choices that no predictor could guess.

use super::memory::Grow;
use crate::error::Result;
use std::ops::{Deref, DerefMut};

/// The least that it grows to, which spares a steady stream its doublings.
const FIRST_ROOM: usize = 512;

#[derive(Default)]
pub(crate) struct Tape<T> {
    /// The items, and then the room for more.
    slots: Vec<T>,
    len: usize,
}

impl<T: Copy + Default> Tape<T> {
    #[inline(always)]
    pub fn clear(&mut self) {
        self.len = 0;
    }

    /// Must cover all the items that are offered until the next call, whether or not they are taken.
    #[inline(always)]
    pub fn make_room(&mut self, more: usize) -> Result<()> {
        if self.len + more > self.slots.len() { self.grow(more) } else { Ok(()) }
    }

    #[cold]
    fn grow(&mut self, more: usize) -> Result<()> {
        self.slots.try_resize((2 * (self.len + more)).max(FIRST_ROOM), T::default())
    }

    #[inline(always)]
    pub fn push_if(&mut self, item: T, is_taken: bool) {
        self.slots[self.len] = item;
        self.len += usize::from(is_taken);
    }

    /// The room for this many more items, which count only once they are [kept](Self::keep).
    #[inline(always)]
    pub fn room(&mut self, more: usize) -> Result<&mut [T]> {
        self.make_room(more)?;
        Ok(&mut self.slots[self.len..][..more])
    }

    /// Takes the first few items that were written into the room.
    #[inline(always)]
    pub fn keep(&mut self, count: usize) {
        self.len += count;
    }

    pub fn bytes_held(&self) -> usize {
        self.slots.bytes_held()
    }
}

impl<T> Deref for Tape<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        &self.slots[..self.len]
    }
}

impl<T> DerefMut for Tape<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.slots[..self.len]
    }
}
