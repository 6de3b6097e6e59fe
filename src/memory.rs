//! Allocation that reports failure instead of aborting the process.

use crate::error::Result;

/// The fallible counterparts of the `Vec` methods that allocate.
pub(crate) trait Grow<T> {
    /// Makes the capacity at least `total`, and no larger than asked if it must grow.
    fn room_for(&mut self, total: usize) -> Result<()>;
    /// Like `room_for`, with slack up to `ceiling` so that similar later needs do not allocate.
    fn ample_room_for(&mut self, total: usize, ceiling: usize) -> Result<()>;
    fn try_push(&mut self, item: T) -> Result<()>;
    fn try_extend(&mut self, items: impl IntoIterator<Item = T>) -> Result<()>;
    fn try_resize(&mut self, len: usize, value: T) -> Result<()>
    where
        T: Clone;
    /// Replaces the contents with `len` copies of `value`.
    fn refill(&mut self, len: usize, value: T) -> Result<()>
    where
        T: Clone;
    /// Gives back the capacity if most of it is unused, and if the allocator agrees.
    fn trim(&mut self)
    where
        T: Copy;
    fn bytes_held(&self) -> usize;
}

impl<T> Grow<T> for Vec<T> {
    #[inline]
    fn room_for(&mut self, total: usize) -> Result<()> {
        if total > self.capacity() { grow(self, total) } else { Ok(()) }
    }

    #[inline]
    fn ample_room_for(&mut self, total: usize, ceiling: usize) -> Result<()> {
        let wanted = |factor: usize| (factor * (total + 512)).min(ceiling).max(total);
        if wanted(1) > self.capacity() { grow(self, wanted(3)) } else { Ok(()) }
    }

    #[inline]
    fn try_push(&mut self, item: T) -> Result<()> {
        if self.len() == self.capacity() {
            grow(self, (2 * self.len()).max(16))?;
        }
        self.push(item);
        Ok(())
    }

    #[inline]
    fn try_extend(&mut self, items: impl IntoIterator<Item = T>) -> Result<()> {
        let mut items = items.into_iter();
        let (least, most) = items.size_hint();
        if self.len() + least > self.capacity() {
            grow(self, self.len() + least.max(self.len()))?;
        }
        if most == Some(least) {
            self.extend(items);
            return Ok(());
        }
        items.try_for_each(|item| self.try_push(item))
    }

    fn try_resize(&mut self, len: usize, value: T) -> Result<()>
    where
        T: Clone,
    {
        self.room_for(len)?;
        self.resize(len, value);
        Ok(())
    }

    fn refill(&mut self, len: usize, value: T) -> Result<()>
    where
        T: Clone,
    {
        self.clear();
        self.try_resize(len, value)
    }

    fn trim(&mut self)
    where
        T: Copy,
    {
        let mut smaller = Vec::new();
        if self.capacity() > 3 * self.len() + 64 && smaller.room_for(self.len()).is_ok() {
            smaller.extend_from_slice(self);
            *self = smaller;
        }
    }

    fn bytes_held(&self) -> usize {
        self.capacity() * size_of::<T>()
    }
}

pub(crate) fn filled<T: Clone>(len: usize, value: T) -> Result<Vec<T>> {
    let mut vector = Vec::new();
    vector.try_resize(len, value)?;
    Ok(vector)
}

#[inline]
pub(crate) fn collect<T>(items: impl IntoIterator<Item = T>) -> Result<Vec<T>> {
    let mut vector = Vec::new();
    vector.try_extend(items)?;
    Ok(vector)
}

#[cold]
fn grow<T>(vector: &mut Vec<T>, capacity: usize) -> Result<()> {
    vector.try_reserve_exact(capacity - vector.len())?;
    ask_for_huge_pages(vector.as_mut_ptr().cast(), vector.bytes_held());
    Ok(())
}

/// Filling a fresh buffer through 4 KB page faults costs as much as the work done on it.
#[cfg(target_os = "linux")]
#[allow(unsafe_code)]
fn ask_for_huge_pages(start: *mut u8, bytes: usize) {
    const HUGE_PAGE: usize = 2 << 20;
    let skipped = start.addr().wrapping_neg() % HUGE_PAGE;
    let length = bytes.saturating_sub(skipped) / HUGE_PAGE * HUGE_PAGE;
    if length > 0 {
        // SAFETY: the range lies inside our own allocation, and this advice alters no contents.
        unsafe { libc::madvise(start.add(skipped).cast(), length, libc::MADV_HUGEPAGE) };
    }
}

#[cfg(not(target_os = "linux"))]
fn ask_for_huge_pages(_start: *mut u8, _bytes: usize) {}

/// Starts to fetch memory that will soon be needed. Any address will do.
#[inline(always)]
#[allow(unsafe_code, unused_variables)]
pub(crate) fn prefetch<T>(address: *const T) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: SSE is part of x86-64, and a prefetch cannot fault.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T1 }>(address.cast())
    };
}
