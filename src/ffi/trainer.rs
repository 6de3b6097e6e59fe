//! The trainer handle.

use super::cells::{cell_inputs, hw_cells, hw_domain};
use super::foreign;
use super::front::hw_front;
use super::options::{hw_options, or_defaults};
use super::pointers::{borrow, borrow_mut, free_handle, new_handle_or_null, read};
use super::points::{hw_points, view, view_any};
use super::polygon::hw_polygon;
use super::polytope::hw_polytope;
use super::saving::{load, save};
use super::status::{guard, hw_status};
use super::tessellation::hw_tessellation;
use super::triangulation::hw_triangulation;
use crate::trainer::Trainer;
use libc::size_t;

/// Computes hulls, fronts, triangulations or cells for a sequence of similar point sets, called frames, and gets faster
/// as it learns what they have in common. Every result is exact, from the first frame on.
///
/// For a moving body, in which point i is the same point in every frame, it updates the previous result. For
/// independent samples from one distribution, it learns a region whose points can be discarded. Frames may
/// change in count, type or distribution at any time: that can cost speed, but never changes a result. If the
/// frames drift, it starts learning again by itself.
pub struct hw_trainer(Trainer);

/// ==== Trainers ======================================================================================
///
/// Creates a trainer. It copies the options, which cannot be changed later. Methods: `HW_METHOD_INTERLEAVED`,
/// `HW_METHOD_CUTOFF`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_trainer_new(options: *const hw_options) -> *mut hw_trainer {
    new_handle_or_null(hw_trainer(Trainer::new(unsafe { or_defaults(options) })))
}

/// Frees a trainer. The results that it filled are not affected.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_trainer_free(trainer: *mut hw_trainer) {
    unsafe { free_handle(trainer) }
}

/// Fills `out` as `hw_hull2` does, and learns from the frame.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_trainer_hull2(
    trainer: *mut hw_trainer,
    points: *const hw_points,
    out: *mut hw_polygon,
) -> hw_status {
    guard(|| unsafe { borrow_mut(trainer, "trainer")?.0.hull2(view::<2>(points)?, &mut borrow_mut(out, "out")?.0) })
}

/// Fills `out` as `hw_maxima2` does, and learns from the frame.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_trainer_maxima2(
    trainer: *mut hw_trainer,
    points: *const hw_points,
    out: *mut hw_front,
) -> hw_status {
    guard(|| unsafe { borrow_mut(trainer, "trainer")?.0.maxima2(view::<2>(points)?, &mut borrow_mut(out, "out")?.0) })
}

/// Fills `out` as `hw_hull3` does, and learns from the frame. The vertices may be numbered differently.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_trainer_hull3(
    trainer: *mut hw_trainer,
    points: *const hw_points,
    out: *mut hw_polytope,
) -> hw_status {
    guard(|| unsafe { borrow_mut(trainer, "trainer")?.0.hull3(view::<3>(points)?, &mut borrow_mut(out, "out")?.0) })
}

/// Fills `out` with the triangles of `hw_delaunay2`, perhaps in another order. If the points have moved only a
/// little since the last frame, it repairs that frame's triangulation. Rows may turn to NaN and come back under
/// `skip_nan`, and may be added or dropped at the end.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_trainer_delaunay2(
    trainer: *mut hw_trainer,
    points: *const hw_points,
    out: *mut hw_triangulation,
) -> hw_status {
    guard(|| unsafe { borrow_mut(trainer, "trainer")?.0.delaunay2(view::<2>(points)?, &mut borrow_mut(out, "out")?.0) })
}

/// Fills `out` with the same cells as `hw_voronoi2`, by repairing the last frame's where that pays. Besides what
/// `hw_trainer_delaunay2` allows, the weights and the domain may change, and points may wrap around a periodic
/// one.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_trainer_voronoi2(
    trainer: *mut hw_trainer,
    points: *const hw_points,
    weights: *const f64,
    domain: *const hw_domain,
    out: *mut hw_cells,
) -> hw_status {
    guard(|| unsafe {
        let trainer = &mut borrow_mut(trainer, "trainer")?.0;
        let points = view::<2>(points)?;
        let (weights, domain) = cell_inputs(points, weights, domain)?;
        trainer.voronoi2(points, weights, domain, &mut borrow_mut(out, "out")?.0)
    })
}

/// Fills `out` with the tetrahedra of `hw_delaunay3`, perhaps in another order. All else is as for
/// `hw_trainer_delaunay2`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_trainer_delaunay3(
    trainer: *mut hw_trainer,
    points: *const hw_points,
    out: *mut hw_tessellation,
) -> hw_status {
    guard(|| unsafe { borrow_mut(trainer, "trainer")?.0.delaunay3(view::<3>(points)?, &mut borrow_mut(out, "out")?.0) })
}

/// Fills `out` with the same cells as `hw_voronoi3`. All else is as for `hw_trainer_voronoi2`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_trainer_voronoi3(
    trainer: *mut hw_trainer,
    points: *const hw_points,
    weights: *const f64,
    domain: *const hw_domain,
    out: *mut hw_cells,
) -> hw_status {
    guard(|| unsafe {
        let trainer = &mut borrow_mut(trainer, "trainer")?.0;
        let points = view::<3>(points)?;
        let (weights, domain) = cell_inputs(points, weights, domain)?;
        trainer.voronoi3(points, weights, domain, &mut borrow_mut(out, "out")?.0)
    })
}

/// Learns from a frame without giving a result. It learns for those of the queries above that have been made
/// so far, and for cells it takes the last frame's domain and no weights. Before the first query, it learns for
/// the hulls and fronts that the method and the frame allow. For a 2D frame, `points->z` must be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_trainer_feed(trainer: *mut hw_trainer, points: *const hw_points) -> hw_status {
    guard(|| unsafe { borrow_mut(trainer, "trainer")?.0.feed(view_any(points)?) })
}

/// Returns whether the trainer has finished warming up for the queries made so far. `HW_METHOD_AUTO` needs 24
/// frames of a hull or a front, and one of a triangulation or cells.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_trainer_is_tuned(trainer: *const hw_trainer) -> foreign::bool {
    unsafe { read(trainer, |trainer| trainer.0.is_tuned()) }.into()
}

/// Stops or resumes learning. A frozen trainer still uses what it has learned, but learns nothing new, even
/// if the frames drift.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_trainer_set_frozen(trainer: *mut hw_trainer, frozen: foreign::bool) -> hw_status {
    guard(|| unsafe {
        borrow_mut(trainer, "trainer")?.0.set_frozen(frozen.is_true());
        Ok(())
    })
}

/// Forgets everything, as if this were a new trainer with the same options.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_trainer_reset(trainer: *mut hw_trainer) -> hw_status {
    guard(|| unsafe {
        borrow_mut(trainer, "trainer")?.0.reset();
        Ok(())
    })
}

/// Returns the number of frames so far, including those given to `hw_trainer_feed`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_trainer_frame_count(trainer: *const hw_trainer) -> u64 {
    unsafe { read(trainer, |trainer| trainer.0.statistics().frames) }
}

/// Returns the fraction, from 0 to 1, of the last frame's points that were ruled out before its result was
/// built.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_trainer_discarded_share(trainer: *const hw_trainer) -> f64 {
    unsafe { read(trainer, |trainer| trainer.0.statistics().discarded_share) }
}

/// Returns the number of frames in which a prediction failed its exact check, so that work was repeated.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_trainer_fallback_count(trainer: *const hw_trainer) -> u64 {
    unsafe { read(trainer, |trainer| trainer.0.statistics().fallbacks) }
}

/// Returns how many times the frames drifted so far that learning started again.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_trainer_relearn_count(trainer: *const hw_trainer) -> u64 {
    unsafe { read(trainer, |trainer| trainer.0.statistics().relearnings) }
}

/// Returns the bytes that the trainer holds.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_trainer_memory(trainer: *const hw_trainer) -> size_t {
    unsafe { read(trainer, |trainer| trainer.0.statistics().memory) }
}

/// For visualisation: fills `out` with the polygon inside which `HW_METHOD_AUTO` would discard the points of
/// the next 2D frame. That is a learned region, or the previous hull if the trainer is following a moving
/// body. It is empty if there is neither. Its indices are meaningless.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_trainer_canonical_hull(trainer: *const hw_trainer, out: *mut hw_polygon) -> hw_status {
    guard(|| unsafe {
        let out = borrow_mut(out, "out")?;
        out.0 = borrow(trainer, "trainer")?.0.canonical_hull()?;
        Ok(())
    })
}

/// Saves all that the trainer has learned, and its options except for the progress callback. Every later
/// release loads it, on any platform. The arguments and errors are those of `hw_polygon_save`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_trainer_save(
    trainer: *const hw_trainer,
    buffer: *mut u8,
    capacity: size_t,
    size: *mut size_t,
) -> hw_status {
    guard(|| unsafe { save(&borrow(trainer, "trainer")?.0, buffer, capacity, size) })
}

/// Creates in `*out` a trainer that continues exactly as the saved one would. The caller must free it. Fails
/// with `HW_ERROR_FORMAT` if the bytes are truncated, damaged or from a newer release. Even forged bytes
/// cannot cause a wrong result.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_trainer_load(bytes: *const u8, size: size_t, out: *mut *mut hw_trainer) -> hw_status {
    guard(|| unsafe { load(bytes, size, out, hw_trainer) })
}
