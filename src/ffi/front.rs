//! The front handle.

use super::options::{hw_options, or_defaults};
use super::pointers::{array_mut, borrow, borrow_mut, free_handle, new_handle_or_null, read};
use super::points::{hw_points, view};
use super::saving::{fill, save};
use super::status::{guard, hw_status};
use crate::pareto::Front;
use libc::size_t;

/// A Pareto front in the plane. Once it has been filled twice, it keeps the working memory of `hw_maxima2`.
pub struct hw_front(pub(super) Front);

/// ==== Fronts ========================================================================================
///
/// Makes an empty front.
#[unsafe(no_mangle)]
pub extern "C" fn hw_front_new() -> *mut hw_front {
    new_handle_or_null(hw_front(Front::default()))
}

/// Frees a front.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_front_free(front: *mut hw_front) {
    unsafe { free_handle(front) }
}

/// Fills `out` with the points that no other beats on one axis and at least matches on the other, in
/// O(n log n) time at worst. Infinities are allowed; NaN is `HW_ERROR_NOT_FINITE`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_maxima2(
    points: *const hw_points,
    options: *const hw_options,
    out: *mut hw_front,
) -> hw_status {
    guard(|| unsafe { borrow_mut(out, "out")?.0.refill(view::<2>(points)?, or_defaults(options)) })
}

/// The number of points on the front.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_front_count(front: *const hw_front) -> size_t {
    unsafe { read(front, |front| front.0.indices().len()) }
}

/// Their input indices, by increasing x. Copies that are kept come by increasing index.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_front_indices(front: *const hw_front) -> *const u32 {
    unsafe { read(front, |front| front.0.indices().as_ptr()) }
}

/// Writes x and y for each of them, in the same order.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_front_coordinates(front: *const hw_front, coordinates: *mut f64) -> hw_status {
    guard(|| unsafe {
        let points = borrow(front, "front")?.0.points();
        let out = array_mut(coordinates.cast(), points.len(), "coordinates")?;
        out.iter_mut().zip(points).for_each(|(out, point)| *out = point);
        Ok(())
    })
}

/// The comparisons that a named method made; 0 for `HW_METHOD_AUTO`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_front_test_count(front: *const hw_front) -> u64 {
    unsafe { read(front, |front| front.0.test_count()) }
}

/// As `hw_polygon_save`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_front_save(
    front: *const hw_front,
    buffer: *mut u8,
    capacity: size_t,
    size: *mut size_t,
) -> hw_status {
    guard(|| unsafe { save(&borrow(front, "front")?.0, buffer, capacity, size) })
}

/// As `hw_polygon_load`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_front_load(bytes: *const u8, size: size_t, out: *mut hw_front) -> hw_status {
    guard(|| unsafe { fill(bytes, size, &mut borrow_mut(out, "out")?.0) })
}
