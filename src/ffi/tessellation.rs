//! The tessellation handle.

use super::options::{hw_options, or_defaults};
use super::pointers::{array_mut, borrow, borrow_mut, free_handle, lend, new_handle_or_null, optional_array_mut, read};
use super::points::{hw_points, view};
use super::ranking::{self, hw_table};
use super::saving::{fill, save};
use super::status::{guard, hw_status};
use crate::{NO_NEIGHBOR, NO_SIMPLEX, Tessellation, delaunay3};
use libc::size_t;

// C reads both as `int32_t`.
const _: () = assert!(NO_NEIGHBOR.cast_signed() == -1 && NO_SIMPLEX.cast_signed() == -1);

/// The convex hull of some points, divided into simplices: tetrahedra in 3D. It has its own copy of the
/// coordinates. Below, d is its dimension.
pub struct hw_tessellation(pub(super) Tessellation);

/// ==== Delaunay tetrahedra ===========================================================================
///
/// Creates an empty tessellation, of dimension 3.
#[unsafe(no_mangle)]
pub extern "C" fn hw_tessellation_new() -> *mut hw_tessellation {
    new_handle_or_null(hw_tessellation(Tessellation::default()))
}

/// Frees a tessellation.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_tessellation_free(tessellation: *mut hw_tessellation) {
    unsafe { free_handle(tessellation) }
}

/// Fills `out` with the Delaunay tetrahedra of 3D points. Ties among points on one empty sphere are broken by a
/// rule that depends only on the points, and no tetrahedron is flat. Coplanar points give no tetrahedra.
///
/// Most inputs have about 7 tetrahedra per point, but some have O(n^2). Fails with `HW_ERROR_LIMIT` as soon as
/// there are more than `hw_options_set_max_simplices` allows.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_delaunay3(
    points: *const hw_points,
    options: *const hw_options,
    out: *mut hw_tessellation,
) -> hw_status {
    guard(|| unsafe {
        let out = borrow_mut(out, "out")?;
        out.0 = delaunay3(view::<3>(points)?, or_defaults(options))?;
        Ok(())
    })
}

/// Returns the number of coordinates of a point. A simplex has one corner more.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_tessellation_dimension(tessellation: *const hw_tessellation) -> size_t {
    unsafe { read(tessellation, |tessellation| tessellation.0.dimension()) }
}

/// Returns the number of simplices.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_tessellation_simplex_count(tessellation: *const hw_tessellation) -> size_t {
    unsafe { read(tessellation, |tessellation| tessellation.0.len()) }
}

/// Returns d + 1 input indices per simplex. The determinant of a simplex's edges from its corner 0 is positive.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_tessellation_simplices(tessellation: *const hw_tessellation) -> *const u32 {
    unsafe { read(tessellation, |tessellation| tessellation.0.simplices().as_ptr()) }
}

/// Returns d + 1 values per simplex: the simplex opposite each corner, or -1 for a facet on the convex hull.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_tessellation_neighbors(tessellation: *const hw_tessellation) -> *const i32 {
    unsafe { read(tessellation, |tessellation| tessellation.0.neighbors().as_ptr().cast()) }
}

/// Lists the points that share an edge with each input point, as `hw_triangulation_vertex_neighbors` does. Here
/// each point's neighbours are in ascending order. The tessellation owns both arrays.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_tessellation_vertex_neighbors(
    tessellation: *const hw_tessellation,
    offsets: *mut *const u32,
    indices: *mut *const u32,
    count: *mut size_t,
) -> hw_status {
    guard(|| unsafe {
        let tessellation = &borrow(tessellation, "tessellation")?.0;
        let indices = borrow_mut(indices, "indices")?;
        let (starts, items) = tessellation.vertex_neighbors()?;
        lend(starts, offsets, count, "offsets")?;
        // There is one offset more than there are rows.
        *count -= 1;
        *indices = items.as_ptr();
        Ok(())
    })
}

/// Writes d values per simplex: the centre of the sphere through its corners, correctly rounded. One that lies
/// beyond the range of doubles is infinite.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_tessellation_circumcenters(
    tessellation: *const hw_tessellation,
    centers: *mut f64,
) -> hw_status {
    guard(|| unsafe {
        let tessellation = &borrow(tessellation, "tessellation")?.0;
        tessellation.circumcenters(array_mut(centers, tessellation.len() * tessellation.dimension(), "centers")?)
    })
}

/// Writes for each point the simplex that contains it, decided exactly, or -1. `points` has a row per point and
/// d columns. A point on a shared face gets the lowest-numbered simplex that contains it.
///
/// `weights`, which may be NULL, receives d + 1 values per point: the barycentric weights of that simplex's
/// corners. They are accurate to 1e-12 and never negative. A corner's weight is exactly 0 if the point is on
/// the opposite facet. A point outside gets NaN.
///
/// A point that is outside by at most `tolerance` gets the simplex and weights of the nearest point of the
/// boundary. That point is found exactly, and its Euclidean distance is compared without rounding, which is far
/// slower than finding a point inside. To find points that rounding has moved off the boundary, pass 1e-14 times
/// the largest absolute coordinate. The tolerance may be infinite. If there are no simplices, nothing is found.
///
/// An index is built once, in O(n log n) time. A point then takes O(log n) steps and a walk, which is short
/// unless it crosses many long, thin simplices. Fails with `HW_ERROR_ARGUMENT` if the tolerance is negative or
/// NaN, or the table does not have d columns, and with `HW_ERROR_NOT_FINITE` if a coordinate is not finite.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_tessellation_find(
    tessellation: *const hw_tessellation,
    points: *const hw_table,
    tolerance: f64,
    simplices: *mut i32,
    weights: *mut f64,
) -> hw_status {
    guard(|| unsafe {
        let tessellation = &borrow(tessellation, "tessellation")?.0;
        let (points, _) = ranking::view(points, std::ptr::null())?;
        let weights = optional_array_mut(weights, points.rows() * (tessellation.dimension() + 1), "weights")?;
        tessellation.find(points, tolerance, array_mut(simplices.cast(), points.rows(), "simplices")?, weights)
    })
}

/// Saves the tessellation. The arguments and errors are those of `hw_polygon_save`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_tessellation_save(
    tessellation: *const hw_tessellation,
    buffer: *mut u8,
    capacity: size_t,
    size: *mut size_t,
) -> hw_status {
    guard(|| unsafe { save(&borrow(tessellation, "tessellation")?.0, buffer, capacity, size) })
}

/// Fills `out` with a saved tessellation. It is checked by triangulating its points again, so this takes longer
/// than `hw_delaunay3`. The errors are those of `hw_polygon_load`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_tessellation_load(bytes: *const u8, size: size_t, out: *mut hw_tessellation) -> hw_status {
    guard(|| unsafe { fill(bytes, size, &mut borrow_mut(out, "out")?.0) })
}

/// Lends the d coordinates of each input row. The Python package draws with them, and the header leaves
/// this out.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_private_tessellation_points(
    tessellation: *const hw_tessellation,
    points: *mut *const f64,
    rows: *mut size_t,
) -> hw_status {
    guard(|| unsafe {
        let tessellation = &borrow(tessellation, "tessellation")?.0;
        lend(&tessellation.parts.points, points, rows, "points")?;
        *rows /= tessellation.dimension();
        Ok(())
    })
}
