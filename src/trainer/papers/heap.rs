//! A priority queue for small keys that only fall (journal version, Claim 6.1).

use crate::error::Result;
use crate::util::memory::filled;

const END: u32 = u32::MAX;

/// A linked list of items for each key. Taking an item and putting it back is the decrease of its key.
pub(super) struct BucketHeap {
    heads: Vec<u32>,
    next: Vec<u32>,
    top: usize,
}

impl BucketHeap {
    pub fn new(items: usize, largest_key: usize) -> Result<Self> {
        Ok(Self { heads: filled(largest_key + 1, END)?, next: filled(items, END)?, top: largest_key })
    }

    /// The key may not exceed that of the last item taken.
    #[inline]
    pub fn put(&mut self, key: usize, item: u32) {
        debug_assert!(key <= self.top);
        self.next[item as usize] = std::mem::replace(&mut self.heads[key], item);
    }

    /// Takes an item with the largest key.
    #[inline]
    pub fn take(&mut self) -> Option<u32> {
        while self.heads[self.top] == END {
            self.top = self.top.checked_sub(1)?;
        }
        let item = self.heads[self.top];
        self.heads[self.top] = self.next[item as usize];
        Some(item)
    }
}
