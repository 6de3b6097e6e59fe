//! An allocator that counts each thread's use, and can be told to fail.
#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

#[derive(Clone, Copy, Debug, Default)]
pub struct Usage {
    pub allocations: usize,
    /// Bytes allocated and not freed.
    pub held: isize,
    pub peak: isize,
    /// The number of the allocation to fail, counting from 1.
    failing: usize,
    /// Whether allocations that could be big integers are left out of the count, and so never fail.
    spares_big_integers: bool,
}

thread_local! {
    static USAGE: Cell<Usage> = const {
        Cell::new(Usage { allocations: 0, held: 0, peak: 0, failing: 0, spares_big_integers: false })
    };
}

/// The most bytes that a big integer takes in the calls of `calls.rs`. It is made of words, or from bytes.
const BIG_INTEGER_BYTES: usize = 256;

pub struct Counting;

// SAFETY: every request goes to the system allocator or is refused.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        let mut usage = USAGE.get();
        let is_spared =
            usage.spares_big_integers && matches!(layout.align(), 1 | 8) && layout.size() <= BIG_INTEGER_BYTES;
        usage.allocations += usize::from(!is_spared);
        let fails = !is_spared && usage.allocations == usage.failing;
        usage.held += if fails { 0 } else { layout.size() as isize };
        usage.peak = usage.peak.max(usage.held);
        USAGE.set(usage);
        // SAFETY: the caller's contract is the same.
        if fails { std::ptr::null_mut() } else { unsafe { System.alloc(layout) } }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        USAGE.set(Usage { held: USAGE.get().held - layout.size() as isize, ..USAGE.get() });
        // SAFETY: the caller's contract is the same.
        unsafe { System.dealloc(pointer, layout) }
    }
}

pub fn measure<T>(work: impl FnOnce() -> T) -> (T, Usage) {
    failing_at(0, false, work)
}

/// Runs `work` with its allocation number `failing` refused. Calls may nest.
pub fn failing_at<T>(failing: usize, spares_big_integers: bool, work: impl FnOnce() -> T) -> (T, Usage) {
    let outer = USAGE.replace(Usage { failing, spares_big_integers, ..Usage::default() });
    let result = work();
    let inner = USAGE.get();
    USAGE.set(Usage { held: outer.held + inner.held, peak: outer.peak.max(outer.held + inner.peak), ..outer });
    (result, inner)
}
