//! Certificates and their verifiers.

use super::front::hw_front;
use super::options::{hw_options, or_defaults};
use super::pointers::{array, array_mut, borrow};
use super::points::{hw_points, view};
use super::polygon::hw_polygon;
use super::status::{guard, hw_status};
use crate::pareto::verify_maxima2;
use crate::planar::verify_hull2;
use libc::size_t;

/// ==== Certificates ==================================================================================
///
/// Writes a certificate for a hull, by any method, of these points: two values for each point. They are
/// the positions, among the polygon's vertices, at which the edges below and above the point start.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_polygon_certify(
    polygon: *const hw_polygon,
    points: *const hw_points,
    witnesses: *mut u32,
) -> hw_status {
    guard(|| unsafe {
        let points = view::<2>(points)?;
        borrow(polygon, "polygon")?.0.certify(points, array_mut(witnesses.cast(), points.len(), "witnesses")?)
    })
}

/// Checks in linear time, independently of the algorithms, that the `count` indices are exactly what
/// `hw_hull2` gives under these options. If not, returns `HW_ERROR_INVALID` and names the first fault.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_hull2_verify(
    points: *const hw_points,
    options: *const hw_options,
    indices: *const u32,
    count: size_t,
    witnesses: *const u32,
) -> hw_status {
    guard(|| unsafe {
        let (points, indices) = (view::<2>(points)?, array(indices, count, "indices")?);
        verify_hull2(points, or_defaults(options), indices, array(witnesses.cast(), points.len(), "witnesses")?)
    })
}

/// Writes a certificate for a front, by any method, of these points: one value for each point. It is the
/// position on the front of a point that dominates it or stands for it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_front_certify(
    front: *const hw_front,
    points: *const hw_points,
    witnesses: *mut u32,
) -> hw_status {
    guard(|| unsafe {
        let points = view::<2>(points)?;
        borrow(front, "front")?.0.certify(points, array_mut(witnesses, points.len(), "witnesses")?)
    })
}

/// As `hw_hull2_verify`, for what `hw_maxima2` gives.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_maxima2_verify(
    points: *const hw_points,
    options: *const hw_options,
    indices: *const u32,
    count: size_t,
    witnesses: *const u32,
) -> hw_status {
    guard(|| unsafe {
        let (points, indices) = (view::<2>(points)?, array(indices, count, "indices")?);
        verify_maxima2(points, or_defaults(options), indices, array(witnesses, points.len(), "witnesses")?)
    })
}
