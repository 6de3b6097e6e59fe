//! The polygon handle.

use super::options::{hw_options, or_defaults};
use super::pointers::{
    array, array_mut, borrow, borrow_mut, free_handle, new_handle_or_null, optional_array_mut, read,
};
use super::points::{hw_points, view};
use super::saving::{fill, save};
use super::status::{guard, guard_value, hw_status};
use crate::planar::{Polygon, hull2_many};
use crate::points::within_limit;
use libc::size_t;

/// A convex hull in the plane: a polygon, a segment, a point or nothing. It owns its coordinates. Once it
/// has been filled twice, it also keeps the working memory of `hw_hull2` for the next call.
pub struct hw_polygon(pub(super) Polygon);

/// ==== Hulls in the plane ============================================================================
///
/// Makes an empty polygon.
#[unsafe(no_mangle)]
pub extern "C" fn hw_polygon_new() -> *mut hw_polygon {
    new_handle_or_null(hw_polygon(Polygon::default()))
}

/// Frees a polygon.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_polygon_free(polygon: *mut hw_polygon) {
    unsafe { free_handle(polygon) }
}

/// Fills `out` with the convex hull of the points, in O(n log n) time at worst.
/// A NaN or infinite coordinate is `HW_ERROR_NOT_FINITE`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_hull2(
    points: *const hw_points,
    options: *const hw_options,
    out: *mut hw_polygon,
) -> hw_status {
    guard(|| unsafe { borrow_mut(out, "out")?.0.refill(view::<2>(points)?, or_defaults(options)) })
}

/// The hulls of many groups in one call, shared among the threads of the options. Group g is points
/// `offsets[g]` to `offsets[g + 1] - 1`, as in GeoArrow. Its hull, as `hw_hull2` gives it but indexing all the
/// points, goes to `indices[starts[g]]` to `indices[starts[g + 1] - 1]`. `offsets` and `starts` have
/// `group_count + 1` items, `indices` has room for every point, and `areas` for every group or is NULL.
/// Offsets that fall or pass the last point are `HW_ERROR_ARGUMENT`, and name the group.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_hull2_many(
    points: *const hw_points,
    offsets: *const u64,
    group_count: size_t,
    options: *const hw_options,
    indices: *mut u32,
    starts: *mut u64,
    areas: *mut f64,
) -> hw_status {
    guard(|| unsafe {
        let points = view::<2>(points)?;
        within_limit(group_count.saturating_add(1), "offsets")?;
        // Arrow lets an empty array do without its one offset.
        let offsets = if group_count == 0 { &[0] } else { array(offsets, group_count + 1, "offsets")? };
        let (indices, starts) =
            (array_mut(indices, points.len(), "indices")?, array_mut(starts, offsets.len(), "starts")?);
        let areas = optional_array_mut(areas, group_count, "areas")?;
        hull2_many(points, offsets, or_defaults(options), indices, starts, areas)
    })
}

/// The number of vertices.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_polygon_count(polygon: *const hw_polygon) -> size_t {
    unsafe { read(polygon, |polygon| polygon.0.indices().len()) }
}

/// The input index of each vertex: corners only, counter-clockwise from the least (x, y).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_polygon_indices(polygon: *const hw_polygon) -> *const u32 {
    unsafe { read(polygon, |polygon| polygon.0.indices().as_ptr()) }
}

/// x and y for each vertex, in the same order.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_polygon_vertices(polygon: *const hw_polygon) -> *const f64 {
    unsafe { read(polygon, |polygon| polygon.0.vertices().as_ptr().cast()) }
}

/// The area, to 1e-12 of itself however thin or distant the polygon, overflow and underflow aside.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_polygon_area(polygon: *const hw_polygon) -> f64 {
    guard_value(|| unsafe { read(polygon, |polygon| polygon.0.area()) })
}

/// The length of the boundary, as accurate as the area. A segment counts twice.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_polygon_perimeter(polygon: *const hw_polygon) -> f64 {
    guard_value(|| unsafe { read(polygon, |polygon| polygon.0.perimeter()) })
}

/// Writes x and y of the centre of mass, to 1e-12 of the largest coordinate, underflow aside. An empty
/// polygon is `HW_ERROR_ARGUMENT`.
/// cbindgen:ptrs-as-arrays=[[centroid;2]]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_polygon_centroid(polygon: *const hw_polygon, centroid: *mut f64) -> hw_status {
    guard(|| unsafe {
        let out = borrow_mut(centroid.cast(), "centroid")?;
        borrow(polygon, "polygon")?.0.centroid().map(|centroid| *out = centroid)
    })
}

/// Writes a, b and c for the edge from each vertex to the next, rounded, with the unit normal pointing out:
/// `a*x + b*y + c` is the signed distance from its line. A segment has two edges, and a single point none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_polygon_edge_lines(polygon: *const hw_polygon, lines: *mut f64) -> hw_status {
    guard(|| unsafe {
        let own = borrow(polygon, "polygon")?.0.edge_lines();
        array_mut(lines.cast(), own.len(), "lines")?.iter_mut().zip(own).for_each(|(out, line)| *out = line);
        Ok(())
    })
}

/// Writes `HW_INSIDE`, `HW_BOUNDARY` or `HW_OUTSIDE` for each point: exact, in O(log h) time each.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_polygon_locate(
    polygon: *const hw_polygon,
    points: *const hw_points,
    locations: *mut u8,
) -> hw_status {
    guard(|| unsafe {
        let points = view::<2>(points)?;
        borrow(polygon, "polygon")?.0.locate(points, array_mut(locations, points.len(), "locations")?)
    })
}

/// Writes the position, among the vertices, of the one farthest along the direction (x, y); of
/// several, the least. An empty polygon or a zero direction is `HW_ERROR_ARGUMENT`.
/// cbindgen:ptrs-as-arrays=[[direction;2]]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_polygon_extreme(
    polygon: *const hw_polygon,
    direction: *const f64,
    vertex: *mut u32,
) -> hw_status {
    guard(|| unsafe {
        let (direction, out) = (*borrow(direction.cast(), "direction")?, borrow_mut(vertex, "vertex")?);
        borrow(polygon, "polygon")?.0.extreme(direction).map(|position| *out = position as u32)
    })
}

/// The orientation tests and comparisons that a named method made; 0 for `HW_METHOD_AUTO`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_polygon_test_count(polygon: *const hw_polygon) -> u64 {
    unsafe { read(polygon, |polygon| polygon.0.test_count()) }
}

/// How many of those were orientation tests of three points.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_polygon_turn_count(polygon: *const hw_polygon) -> u64 {
    unsafe { read(polygon, |polygon| polygon.0.turn_count()) }
}

/// Saves the polygon in bytes that every later release loads, on any platform. Always writes the size needed;
/// with `buffer` NULL it does only that. Too small a `capacity` is `HW_ERROR_ARGUMENT`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_polygon_save(
    polygon: *const hw_polygon,
    buffer: *mut u8,
    capacity: size_t,
    size: *mut size_t,
) -> hw_status {
    guard(|| unsafe { save(&borrow(polygon, "polygon")?.0, buffer, capacity, size) })
}

/// Fills `out` with a saved polygon, checking its geometry exactly. Truncated, damaged or newer bytes are
/// `HW_ERROR_FORMAT`, and so are forged ones that are not the hull of their own points.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_polygon_load(bytes: *const u8, size: size_t, out: *mut hw_polygon) -> hw_status {
    guard(|| unsafe { fill(bytes, size, &mut borrow_mut(out, "out")?.0) })
}
