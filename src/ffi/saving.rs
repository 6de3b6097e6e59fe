//! Saving to and loading from the caller's bytes, for every handle that can.

use super::pointers::{array, array_mut, borrow_mut, new_handle};
use crate::error::{Result, ensure};
use crate::util::persist::Document;

pub(super) unsafe fn save(document: &impl Document, buffer: *mut u8, capacity: usize, size: *mut usize) -> Result<()> {
    let (size, needed) = (unsafe { borrow_mut(size, "size") }?, document.saved_size()?);
    *size = needed;
    if !buffer.is_null() {
        ensure!(capacity >= needed, Argument, "the buffer holds {capacity} bytes, but {needed} are needed");
        document.save_into(unsafe { array_mut(buffer, needed, "buffer") }?)?;
    }
    Ok(())
}

pub(super) unsafe fn load<T: Document, Handle>(
    bytes: *const u8,
    size: usize,
    out: *mut *mut Handle,
    wrap: fn(T) -> Handle,
) -> Result<()> {
    let (bytes, out) = unsafe { (array(bytes, size, "bytes")?, borrow_mut(out, "out")?) };
    *out = new_handle(wrap(T::from_bytes(bytes)?))?;
    Ok(())
}

pub(super) unsafe fn fill<T: Document>(bytes: *const u8, size: usize, out: &mut T) -> Result<()> {
    T::from_bytes(unsafe { array(bytes, size, "bytes") }?).map(|loaded| *out = loaded)
}
