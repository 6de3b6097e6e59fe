//! Tables that the first call to need them builds.

use std::sync::OnceLock;

/// Builds outside the cell's lock, which a child forked meanwhile would find taken for good.
pub(crate) fn get_or_build<T, E>(cell: &OnceLock<T>, build: impl FnOnce() -> Result<T, E>) -> Result<&T, E> {
    match cell.get() {
        Some(built) => Ok(built),
        None => build().map(|built| cell.get_or_init(|| built)),
    }
}
