//! The tessellation handle.

use super::foreign;
use super::options::{hw_options, or_defaults};
use super::pointers::{array_mut, borrow, borrow_mut, free_handle, lend, new_handle_or_null, optional_array_mut, read};
use super::points::{hw_points, view};
use super::ranking::{hw_table, view_table};
use super::saving::{fill, save};
use super::status::{guard, hw_status};
use crate::{NO_NEIGHBOR, NO_SIMPLEX, Tessellation, delaunay, delaunay3, lower_hull};
use libc::size_t;

// C reads both as `int32_t`.
const _: () = assert!(NO_NEIGHBOR.cast_signed() == -1 && NO_SIMPLEX.cast_signed() == -1);

/// The convex hull of some points, divided into simplices: Delaunay simplices, or those of a lower hull. It has
/// its own copy of the input. Below, d is its dimension.
pub struct hw_tessellation(pub(super) Tessellation);

/// ==== Delaunay simplices and lower hulls ============================================================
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

/// Fills `out` with the Delaunay simplices of points with 1 to `HW_MAX_DIMENSION` coordinates, a row for each. Two
/// and three columns give the simplices of `hw_delaunay2` and `hw_delaunay3`. Ties are broken by a rule that
/// depends only on the points, and no simplex is flat. Points that all lie in one hyperplane give no simplices.
///
/// Fails with `HW_ERROR_LIMIT` if there are too many columns, or as soon as there are more simplices than
/// `hw_options_set_max_simplices` allows. Their number grows steeply with the dimension.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_delaunay(
    points: *const hw_table,
    options: *const hw_options,
    out: *mut hw_tessellation,
) -> hw_status {
    guard(|| unsafe {
        let out = borrow_mut(out, "out")?;
        let points = view_table(points)?;
        out.0 = delaunay(points, or_defaults(options))?;
        Ok(())
    })
}

/// Fills `out` with the lower convex envelope of rows with 2 to `HW_MAX_DIMENSION` columns, of which the last is
/// the height. Only true corners of the envelope are vertices, and vertical facets never appear.
///
/// With `amounts`, a row is counts, of atoms for example, and then their total energy. It stands for itself divided
/// by the sum of its counts, with no rounding. The vertices are then the stable phases of a phase diagram.
///
/// The simplices fill the domain: the convex hull of the positions or compositions. Its dimension is one less than
/// the columns, or two less with `amounts`. If the domain is flatter than that, as when an element is absent, the
/// result is the envelope within that flat. A single position gives one simplex of one corner.
///
/// Fails with `HW_ERROR_ARGUMENT` if a count is negative or a row's counts are all zero, and with `HW_ERROR_LIMIT`
/// as `hw_delaunay` does.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_lower_hull(
    rows: *const hw_table,
    amounts: foreign::bool,
    options: *const hw_options,
    out: *mut hw_tessellation,
) -> hw_status {
    guard(|| unsafe {
        let out = borrow_mut(out, "out")?;
        let rows = view_table(rows)?;
        out.0 = lower_hull(rows, amounts.is_true(), or_defaults(options))?;
        Ok(())
    })
}

/// Returns the dimension of the simplices, which have one corner more. For Delaunay simplices it is the number of
/// coordinates of a point. For a lower hull it is that of the domain, and may be 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_tessellation_dimension(tessellation: *const hw_tessellation) -> size_t {
    unsafe { read(tessellation, |tessellation| tessellation.0.dimension()) }
}

/// Returns the number of columns that `hw_tessellation_find` takes: the coordinates of a point, or the counts of a
/// composition. The height of a lower hull's rows is not among them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_tessellation_columns(tessellation: *const hw_tessellation) -> size_t {
    unsafe { read(tessellation, |tessellation| tessellation.0.columns()) }
}

/// Returns the number of simplices.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_tessellation_simplex_count(tessellation: *const hw_tessellation) -> size_t {
    unsafe { read(tessellation, |tessellation| tessellation.0.len()) }
}

/// Returns d + 1 input indices per simplex. The determinant of a simplex's edges from its corner 0 is positive.
/// With amounts, that is in the fractions of all counts but that of column 0. In a flat domain the simplices are
/// all oriented alike.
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
/// beyond the range of doubles is infinite. Fails with `HW_ERROR_ARGUMENT` for a lower hull.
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
/// `hw_tessellation_columns` columns. A point on a shared face gets the lowest-numbered simplex that contains it.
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
/// With amounts, a point is counts in any positive scale. Its weights are then its decomposition, as shares of the
/// total amount, and the tolerance is a distance between vectors of fractions. A point is outside a flat domain
/// unless it lies exactly in that flat.
///
/// An index is built once, in O(n log n) time. A point then takes O(log n) steps and a walk, which is short
/// unless it crosses many long, thin simplices. Fails with `HW_ERROR_ARGUMENT` if the tolerance is negative or
/// NaN, the table has the wrong number of columns, a count is negative or a row's counts are all zero. Fails with
/// `HW_ERROR_NOT_FINITE` if a coordinate is not finite.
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
        let points = view_table(points)?;
        let weights = optional_array_mut(weights, points.rows() * (tessellation.dimension() + 1), "weights")?;
        tessellation.find(points, tolerance, array_mut(simplices.cast(), points.rows(), "simplices")?, weights)
    })
}

/// Writes how far each row lies above a lower hull. A row has `hw_tessellation_columns` values and then a height.
/// With amounts, the result is the energy above the hull per unit of amount.
///
/// The sign is exact: 0 on the envelope, and negative below it. The error is at most 1e-12 of the result, or of the
/// largest height per unit of amount of a vertex if that is more. A row outside the domain gets NaN.
///
/// Fails with `HW_ERROR_ARGUMENT` for Delaunay simplices, and for a bad table as `hw_tessellation_find` does.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_tessellation_heights(
    tessellation: *const hw_tessellation,
    rows: *const hw_table,
    heights: *mut f64,
) -> hw_status {
    guard(|| unsafe {
        let tessellation = &borrow(tessellation, "tessellation")?.0;
        let rows = view_table(rows)?;
        tessellation.heights(rows, array_mut(heights, rows.rows(), "heights")?)
    })
}

/// Returns the number of values that `hw_tessellation_planes` writes for each simplex. It is
/// `hw_tessellation_columns` with amounts, one more for any other lower hull, and 0 for Delaunay simplices.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_tessellation_plane_size(tessellation: *const hw_tessellation) -> size_t {
    unsafe { read(tessellation, |tessellation| tessellation.0.plane_size()) }
}

/// Writes the function that gives the height of each simplex of a lower hull, correctly rounded: a slope for each
/// coordinate, and then the intercept. With amounts it is a chemical potential for each count and no intercept, and
/// the energy is their dot product with the counts.
///
/// If the domain is flat, many functions agree on it, and this is one of them. A value beyond the range of doubles
/// is infinite. Fails with `HW_ERROR_ARGUMENT` for Delaunay simplices.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_tessellation_planes(tessellation: *const hw_tessellation, planes: *mut f64) -> hw_status {
    guard(|| unsafe {
        let tessellation = &borrow(tessellation, "tessellation")?.0;
        tessellation.planes(array_mut(planes, tessellation.len() * tessellation.plane_size(), "planes")?)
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

/// Fills `out` with a saved tessellation. It is checked by building it again, so this may take longer than the
/// call that made it. The errors are those of `hw_polygon_load`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_tessellation_load(bytes: *const u8, size: size_t, out: *mut hw_tessellation) -> hw_status {
    guard(|| unsafe { fill(bytes, size, &mut borrow_mut(out, "out")?.0) })
}

/// Returns 0 for Delaunay simplices, 1 for a lower hull and 2 for a lower hull of amounts. It serves the Python
/// package, and the header leaves it out.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_private_tessellation_kind(tessellation: *const hw_tessellation) -> u32 {
    unsafe { read(tessellation, |tessellation| tessellation.0.parts.kind() as u32) }
}

/// Lends d coordinates for each input row, which with amounts are rounded fractions. The Python package draws with
/// them, and the header leaves this out.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_private_tessellation_points(
    tessellation: *const hw_tessellation,
    points: *mut *const f64,
    rows: *mut size_t,
) -> hw_status {
    guard(|| unsafe {
        let tessellation = &borrow(tessellation, "tessellation")?.0;
        lend(&tessellation.parts.points, points, rows, "points")?;
        *rows = tessellation.parts.rows();
        Ok(())
    })
}
