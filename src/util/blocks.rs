//! A list that grows by whole blocks.
//!
//! A vector that outgrows its place is copied, and holds both copies for a moment. These items never move, so the peak
//! of memory is their own size.

use super::memory::{Grow, filled};
use crate::error::Result;
use std::ops::{Index, IndexMut};

/// The items in a block. More would waste memory and time on short lists.
const BLOCK: usize = 128;

pub(crate) struct Blocks<T> {
    blocks: Vec<Box<[T; BLOCK]>>,
}

impl<T: Copy> Blocks<T> {
    pub fn new() -> Self {
        Self { blocks: Vec::new() }
    }

    /// A multiple of the size of a block.
    pub fn len(&self) -> usize {
        BLOCK * self.blocks.len()
    }

    /// Makes the length at least `len`.
    #[inline]
    pub fn lengthen(&mut self, len: usize, value: T) -> Result<()> {
        while self.len() < len {
            // The vector has no spare capacity, so this does not allocate again.
            let block = filled(BLOCK, value)?.into_boxed_slice().try_into();
            self.blocks.try_push(block.ok().expect("it has the length of a block"))?;
        }
        Ok(())
    }
}

impl<T> Index<u32> for Blocks<T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, at: u32) -> &T {
        &self.blocks[at as usize / BLOCK][at as usize % BLOCK]
    }
}

impl<T> IndexMut<u32> for Blocks<T> {
    #[inline(always)]
    fn index_mut(&mut self, at: u32) -> &mut T {
        &mut self.blocks[at as usize / BLOCK][at as usize % BLOCK]
    }
}
