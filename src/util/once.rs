//! Tables that the first call to need them builds.

use super::memory::Grow;
use crate::error;
use std::sync::{Mutex, OnceLock};

/// Builds outside the cell's lock, which a child forked meanwhile would find taken for good.
pub(crate) fn get_or_build<T, E>(cell: &OnceLock<T>, build: impl FnOnce() -> Result<T, E>) -> Result<&T, E> {
    match cell.get() {
        Some(built) => Ok(built),
        None => build().map(|built| cell.get_or_init(|| built)),
    }
}

/// A value that is computed when it is first read, in the memory that it had before it was last cleared.
#[derive(Default)]
pub(crate) struct Lazy<T> {
    built: OnceLock<T>,
    spare: Mutex<T>,
}

pub(crate) type LazyArray<T> = Lazy<Vec<T>>;

impl<T: Default> From<T> for Lazy<T> {
    fn from(built: T) -> Self {
        Self { built: built.into(), spare: Mutex::default() }
    }
}

impl<T: Default> Lazy<T> {
    /// `build` gets an earlier value to overwrite, or the default.
    pub fn get_or_rebuild(&self, build: impl FnOnce(&mut T) -> error::Result<()>) -> error::Result<&T> {
        get_or_build(&self.built, || {
            // It never waits for the lock, which a forked child might find taken for good.
            let mut value = self.spare.try_lock().map(|mut spare| std::mem::take(&mut *spare)).unwrap_or_default();
            build(&mut value).map(|()| value)
        })
    }

    pub fn clear(&mut self) {
        if let Some(value) = self.built.take() {
            self.spare = Mutex::new(value);
        }
    }
}

impl<T: Clone> LazyArray<T> {
    /// `fill` gets `len` copies of `blank` to overwrite.
    pub fn get_or_fill(
        &self,
        len: usize,
        blank: T,
        fill: impl FnOnce(&mut [T]) -> error::Result<()>,
    ) -> error::Result<&[T]> {
        let build = |array: &mut Vec<T>| {
            array.clear();
            array.reserve_steady(len)?;
            array.try_resize(len, blank)?;
            fill(array)
        };
        self.get_or_rebuild(build).map(Vec::as_slice)
    }
}
