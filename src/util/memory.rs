//! Allocation that reports failure instead of aborting the process. Filling fresh memory is slow, so large
//! fills can be cancelled too.

use crate::error::Result;
use crate::progress::{checkpoint, in_stretches};
use std::mem::MaybeUninit;

/// The most items that are written between two reports of progress.
const LONGEST_FILL: usize = 1 << 19;

/// The fallible counterparts of the `Vec` methods that allocate.
pub(crate) trait Grow<T> {
    /// Makes the capacity at least `total`, and no larger than asked if it must grow.
    fn reserve_total(&mut self, total: usize) -> Result<()>;
    /// Like `reserve_total`, with slack up to `ceiling` so that similar later needs do not allocate.
    fn reserve_with_slack(&mut self, total: usize, ceiling: usize) -> Result<()>;
    /// Like `reserve_total`, but if it must grow, it grows to [`with_headroom`] of that.
    fn reserve_steady(&mut self, total: usize) -> Result<()>;
    /// Replaces the contents with a copy of `items`, growing as `reserve_steady` does.
    fn assign(&mut self, items: &[T]) -> Result<()>
    where
        T: Copy;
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
    fn reserve_total(&mut self, total: usize) -> Result<()> {
        if total > self.capacity() { grow(self, total, total) } else { Ok(()) }
    }

    #[inline]
    fn reserve_with_slack(&mut self, total: usize, ceiling: usize) -> Result<()> {
        // It grows as soon as the spare capacity is under 512 items, and then to three times what is needed. So a
        // stream whose sizes vary stops allocating after a few frames.
        let wanted = |factor: usize| (factor * (total + 512)).min(ceiling).max(total);
        if wanted(1) > self.capacity() { grow(self, wanted(3), total) } else { Ok(()) }
    }

    #[inline]
    fn reserve_steady(&mut self, total: usize) -> Result<()> {
        if total > self.capacity() { grow(self, with_headroom(total), total) } else { Ok(()) }
    }

    fn assign(&mut self, items: &[T]) -> Result<()>
    where
        T: Copy,
    {
        self.clear();
        self.reserve_steady(items.len())?;
        in_stretches(items.len(), |stretch| self.extend_from_slice(&items[stretch]))
    }

    #[inline]
    fn try_push(&mut self, item: T) -> Result<()> {
        if self.len() == self.capacity() {
            double(self)?;
        }
        self.push(item);
        Ok(())
    }

    #[inline(always)]
    fn try_extend(&mut self, items: impl IntoIterator<Item = T>) -> Result<()> {
        let mut items = items.into_iter();
        let (least, most) = items.size_hint();
        if self.len() + least > self.capacity() {
            // At least doubling keeps many small extensions linear.
            grow(self, self.len() + least.max(self.len()), self.len() + least)?;
        }
        if most == Some(least) && least <= LONGEST_FILL {
            // It cannot allocate now, and compiles to the best loop.
            self.extend(items);
            return Ok(());
        }
        let mut limit = self.capacity().min(self.len() + LONGEST_FILL);
        items.try_for_each(|item| {
            if self.len() == limit {
                limit = continue_filling(self)?;
            }
            self.push(item);
            Ok(())
        })
    }

    #[inline(always)]
    fn try_resize(&mut self, len: usize, value: T) -> Result<()>
    where
        T: Clone,
    {
        if len <= self.len() {
            self.truncate(len);
            return Ok(());
        }
        self.reserve_total(len)?;
        if len - self.len() > LONGEST_FILL {
            return fill_in_stretches(self, len, value);
        }
        self.resize(len, value);
        Ok(())
    }

    #[inline]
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
        if self.capacity() > 3 * self.len() + 64 && smaller.try_reserve_exact(self.len()).is_ok() {
            smaller.extend_from_slice(self);
            *self = smaller;
        }
    }

    fn bytes_held(&self) -> usize {
        self.capacity() * size_of::<T>()
    }
}

/// The capacity for a large buffer whose length wavers by a few per cent from frame to frame.
pub(crate) fn with_headroom(len: usize) -> usize {
    len.saturating_add(len / 16 + 32)
}

/// A value that is put on the heap when it is first needed, where `Box::new` would abort if memory ran out.
/// It is a vector of at most one item, since only vectors can report that.
pub(crate) struct Boxed<T>(Vec<T>);

impl<T> Default for Boxed<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T: Default> Boxed<T> {
    pub fn get(&self) -> Option<&T> {
        self.0.first()
    }

    #[inline(always)]
    pub fn get_or_default(&mut self) -> Result<&mut T> {
        if self.0.is_empty() {
            self.make()?;
        }
        Ok(&mut self.0[0])
    }

    #[cold]
    fn make(&mut self) -> Result<()> {
        self.0.reserve_total(1).map(|()| self.0.push(T::default()))
    }

    pub fn bytes_held(&self) -> usize {
        self.0.bytes_held()
    }
}

/// `vec![value; len]`, but fallible.
pub(crate) fn filled<T: Clone>(len: usize, value: T) -> Result<Vec<T>> {
    let mut vector = Vec::new();
    vector.try_resize(len, value)?;
    Ok(vector)
}

/// `Iterator::collect`, but fallible.
#[inline(always)]
pub(crate) fn collect<T>(items: impl IntoIterator<Item = T>) -> Result<Vec<T>> {
    let mut vector = Vec::new();
    vector.try_extend(items)?;
    Ok(vector)
}

/// For a vector that is full, or that has been filled for long enough to report. Returns the length at which to ask
/// again.
#[cold]
fn continue_filling<T>(vector: &mut Vec<T>) -> Result<usize> {
    if vector.len() == vector.capacity() {
        double(vector)?;
    }
    if vector.len() >= LONGEST_FILL {
        checkpoint(vector.len(), vector.capacity())?;
    }
    Ok(vector.capacity().min(vector.len() + LONGEST_FILL))
}

#[cold]
fn double<T>(vector: &mut Vec<T>) -> Result<()> {
    grow(vector, (2 * vector.len()).max(16), vector.len())
}

#[cold]
fn fill_in_stretches<T: Clone>(vector: &mut Vec<T>, len: usize, value: T) -> Result<()> {
    let before = vector.len();
    in_stretches(len - before, |stretch| vector.resize(before + stretch.end, value.clone()))
}

/// The caller is about to fill the vector up to `needed`.
#[cold]
#[inline(never)]
#[allow(unsafe_code)]
fn grow<T>(vector: &mut Vec<T>, capacity: usize, needed: usize) -> Result<()> {
    let more = needed.saturating_sub(vector.len());
    vector.try_reserve_exact(capacity - vector.len())?;
    let fresh = &mut vector.spare_capacity_mut()[..more];
    // SAFETY: these are the same bytes, and any memory may be viewed as uninitialised bytes.
    back_with_huge_pages(unsafe { std::slice::from_raw_parts_mut(fresh.as_mut_ptr().cast(), size_of_val(fresh)) })
}

/// Filling a fresh buffer through 4 KB page faults costs as much as the work done on it. `MADV_HUGEPAGE`
/// would spare them, but it marks the host's heap for good. This request acts once, and leaves no mark.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[allow(unsafe_code)]
#[inline(never)]
fn back_with_huge_pages(fresh: &mut [MaybeUninit<u8>]) -> Result<()> {
    use std::io::Read;
    const HUGE_PAGE: usize = 2 << 20;
    const PER_REQUEST: usize = 8 * HUGE_PAGE;
    let start = fresh.as_mut_ptr().cast::<u8>();
    // Only whole huge pages count, from the first boundary on.
    let skipped = start.addr().wrapping_neg() % HUGE_PAGE;
    let length = fresh.len().saturating_sub(skipped) / HUGE_PAGE * HUGE_PAGE;
    // The request would override "never", and under "always" it is not needed.
    let are_on_request = || {
        let mut setting = [0; 16];
        let file = std::fs::File::open("/sys/kernel/mm/transparent_hugepage/enabled");
        file.and_then(|mut file| file.read_exact(&mut setting)).is_ok() && setting == *b"always [madvise]"
    };
    if length == 0 || !are_on_request() {
        return Ok(());
    }
    for done in (0..length).step_by(PER_REQUEST) {
        checkpoint(done, length)?;
        let bytes = PER_REQUEST.min(length - done);
        // SAFETY: the range lies inside `fresh`, which holds no values yet. The kernel needs one small page
        // present in each huge one.
        unsafe {
            let first = start.add(skipped + done);
            (0..bytes).step_by(HUGE_PAGE).for_each(|offset| first.add(offset).write_volatile(0));
            libc::madvise(first.cast(), bytes, libc::MADV_COLLAPSE);
        }
    }
    Ok(())
}

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
fn back_with_huge_pages(_fresh: &mut [MaybeUninit<u8>]) -> Result<()> {
    Ok(())
}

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
