//! The accumulator handle.

use super::front::hw_front;
use super::options::{hw_options, or_defaults};
use super::pointers::{borrow, borrow_mut, free_handle, new_handle_or_null, read};
use super::points::{hw_points, view};
use super::polygon::hw_polygon;
use super::polytope::hw_polytope;
use super::saving::{load, save};
use super::status::{guard, hw_status};
use crate::accumulator::{Accumulator, Goal};
use crate::error::{Result, ensure};
use crate::points::Points;
use libc::size_t;

/// Takes points in chunks of any size, and gives at any time what one call on all of them would. Its
/// memory follows the result and the largest chunk, and a single point costs O(log h) amortised. Points
/// have 64-bit ids. A result's own indices are those ids, or `UINT32_MAX` where they do not fit.
pub struct hw_accumulator(Accumulator);

unsafe fn new(goal: Goal, options: *const hw_options) -> *mut hw_accumulator {
    new_handle_or_null(hw_accumulator(Accumulator::new(goal, unsafe { or_defaults(options) })))
}

unsafe fn chunk_for<'a>(accumulator: &Accumulator, points: *const hw_points) -> Result<Points<'a>> {
    unsafe { if accumulator.goal() == Goal::Hull3 { view::<3>(points) } else { view::<2>(points) } }
}

/// ==== Accumulators ==================================================================================
///
/// Makes an accumulator for the hull in the plane. It keeps a copy of the options for life.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_accumulator_new_hull2(options: *const hw_options) -> *mut hw_accumulator {
    unsafe { new(Goal::Hull2, options) }
}

/// The same for the Pareto front.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_accumulator_new_maxima2(options: *const hw_options) -> *mut hw_accumulator {
    unsafe { new(Goal::Maxima2, options) }
}

/// The same for the hull in space.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_accumulator_new_hull3(options: *const hw_options) -> *mut hw_accumulator {
    unsafe { new(Goal::Hull3, options) }
}

/// Frees an accumulator.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_accumulator_free(accumulator: *mut hw_accumulator) {
    unsafe { free_handle(accumulator) }
}

/// Adds a chunk whose ids count on from the highest so far. A bad chunk is refused whole.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_accumulator_add(accumulator: *mut hw_accumulator, points: *const hw_points) -> hw_status {
    guard(|| unsafe {
        let accumulator = &mut borrow_mut(accumulator, "accumulator")?.0;
        accumulator.add(chunk_for(accumulator, points)?)
    })
}

/// Adds a chunk whose ids start at `first_id`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_accumulator_add_at(
    accumulator: *mut hw_accumulator,
    points: *const hw_points,
    first_id: u64,
) -> hw_status {
    guard(|| unsafe {
        let accumulator = &mut borrow_mut(accumulator, "accumulator")?.0;
        accumulator.add_at(chunk_for(accumulator, points)?, first_id)
    })
}

/// Adds all that `other`, another handle, has seen, under the same ids. Both must be of one kind, with
/// the same ties and axes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_accumulator_merge(
    accumulator: *mut hw_accumulator,
    other: *const hw_accumulator,
) -> hw_status {
    guard(|| unsafe {
        ensure!(other.is_null() || other != accumulator, Argument, "accumulator and other are the same handle");
        borrow_mut(accumulator, "accumulator")?.0.merge(&borrow(other, "other")?.0)
    })
}

/// Fills `out` with the hull in the plane so far. An accumulator of another kind is `HW_ERROR_ARGUMENT`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_accumulator_hull2(accumulator: *mut hw_accumulator, out: *mut hw_polygon) -> hw_status {
    guard(|| unsafe {
        let out = borrow_mut(out, "out")?;
        borrow_mut(accumulator, "accumulator")?.0.hull2().map(|polygon| out.0 = polygon)
    })
}

/// The same for the Pareto front.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_accumulator_maxima2(accumulator: *mut hw_accumulator, out: *mut hw_front) -> hw_status {
    guard(|| unsafe {
        let out = borrow_mut(out, "out")?;
        borrow_mut(accumulator, "accumulator")?.0.maxima2().map(|front| out.0 = front)
    })
}

/// The same for the hull in space.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_accumulator_hull3(accumulator: *mut hw_accumulator, out: *mut hw_polytope) -> hw_status {
    guard(|| unsafe {
        let out = borrow_mut(out, "out")?;
        borrow_mut(accumulator, "accumulator")?.0.hull3().map(|polytope| out.0 = polytope)
    })
}

/// The full id of each vertex or front point of the last result, in that result's order. The pointer
/// stays valid until the accumulator next gives a result or is freed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_accumulator_ids(accumulator: *const hw_accumulator) -> *const u64 {
    unsafe { read(accumulator, |accumulator| accumulator.0.ids().as_ptr()) }
}

/// The points added so far, merged ones and those left out included.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_accumulator_point_count(accumulator: *const hw_accumulator) -> u64 {
    unsafe { read(accumulator, |accumulator| accumulator.0.count()) }
}

/// As `hw_trainer_save`, for example to merge on another machine.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_accumulator_save(
    accumulator: *const hw_accumulator,
    buffer: *mut u8,
    capacity: size_t,
    size: *mut size_t,
) -> hw_status {
    guard(|| unsafe { save(&borrow(accumulator, "accumulator")?.0, buffer, capacity, size) })
}

/// As `hw_trainer_load`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_accumulator_load(
    bytes: *const u8,
    size: size_t,
    out: *mut *mut hw_accumulator,
) -> hw_status {
    guard(|| unsafe { load(bytes, size, out, hw_accumulator) })
}
