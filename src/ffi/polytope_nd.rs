//! The handle of a polytope in any dimension.

use super::options::{hw_options, or_defaults};
use super::pointers::{
    array_mut, borrow, borrow_mut, flags_mut, free_handle, lend, new_handle_or_null, parent_and_out, read,
};
use super::ranking::{hw_table, view_table};
use super::saving::{fill, save};
use super::status::{guard, hw_status};
use crate::error::Result;
use crate::{MAX_DIMENSION, PolytopeND, hull};
use libc::size_t;

/// The most coordinates that a point in a table may have.
pub const HW_MAX_DIMENSION: usize = 16;
const _: () = assert!(HW_MAX_DIMENSION == MAX_DIMENSION);

/// A convex polytope in 1 to `HW_MAX_DIMENSION` dimensions. Below, d is its number of columns, and k its dimension.
///
/// Most of its arrays are computed when they are first read, so those functions return a status. A polytope from
/// halfspaces gets its simplices only when they or its measures are read. That fails with `HW_ERROR_LIMIT` if there
/// are more than `hw_options_set_max_simplices` allowed when it was made.
pub struct hw_polytope_nd(PolytopeND);

/// ==== Hulls in any dimension ========================================================================
///
/// Creates an empty polytope, with no columns.
#[unsafe(no_mangle)]
pub extern "C" fn hw_polytope_nd_new() -> *mut hw_polytope_nd {
    new_handle_or_null(hw_polytope_nd(PolytopeND::default()))
}

/// Frees a polytope.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_polytope_nd_free(polytope: *mut hw_polytope_nd) {
    unsafe { free_handle(polytope) }
}

/// Fills `out` with the convex hull of points with 1 to `HW_MAX_DIMENSION` coordinates, a row for each. Its
/// vertices and facets do not depend on the order of the rows. Flat input gives the hull within its own flat.
/// Two and three columns take the paths of `hw_hull2` and `hw_hull3`.
///
/// A hull can have about n^floor(d/2) simplices. Fails with `HW_ERROR_LIMIT` as soon as there are more than
/// `hw_options_set_max_simplices` allows, or if there are too many columns. Fails with `HW_ERROR_NOT_FINITE` for an
/// infinity, or a NaN unless `hw_options_set_skip_nan` leaves its row out. The message names its row and column.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_hull(
    points: *const hw_table,
    options: *const hw_options,
    out: *mut hw_polytope_nd,
) -> hw_status {
    guard(|| unsafe {
        let out = borrow_mut(out, "out")?;
        out.0 = hull(view_table(points)?, or_defaults(options))?;
        Ok(())
    })
}

/// Fills `out` with the intersection of halfspaces. Each row is d parts of a normal and then an offset, and the
/// body is where every `normal . x + offset <= 0`. No interior point is needed, and the result may be flat or
/// empty.
///
/// Its facets, simplices, measures and queries are those of the true body. Only its vertices are rounded, each
/// coordinate to the nearest double. They are in lexicographic order, and serve as its input rows.
///
/// `is_used`, which may be NULL, receives a flag per plane. It is true if the plane contains a face of dimension
/// d - 1. Of equal planes, only the first is marked. The facets of a solid are in the order of the marked planes.
///
/// Fails with `HW_ERROR_UNBOUNDED` if the intersection is unbounded, and the message gives a direction in which it
/// is. Fails with `HW_ERROR_ARGUMENT` if a normal is zero, with `HW_ERROR_LIMIT` if a corner is beyond the range
/// of doubles, and as `hw_hull` does.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_polytope_nd_from_halfspaces(
    planes: *const hw_table,
    options: *const hw_options,
    out: *mut hw_polytope_nd,
    is_used: *mut bool,
) -> hw_status {
    guard(|| unsafe {
        let (planes, out) = (view_table(planes)?, borrow_mut(out, "out")?);
        let flags = flags_mut(is_used, if is_used.is_null() { 0 } else { planes.rows() }, "is_used")?;
        let used;
        (out.0, used) = PolytopeND::from_halfspaces(planes, or_defaults(options))?;
        flags.iter_mut().zip(used).for_each(|(flag, is_used)| *flag = is_used.into());
        Ok(())
    })
}

/// Returns d, the number of coordinates of a point.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_polytope_nd_columns(polytope: *const hw_polytope_nd) -> size_t {
    unsafe { read(polytope, |polytope| polytope.0.columns()) }
}

/// Returns k, the dimension of the smallest flat that holds it: -1 if it is empty, 0 for a point, and d for a solid.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_polytope_nd_dimension(polytope: *const hw_polytope_nd) -> i32 {
    unsafe { polytope.as_ref() }.map_or(-1, |polytope| polytope.0.dimension())
}

/// Returns the number of corners.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_polytope_nd_vertex_count(polytope: *const hw_polytope_nd) -> size_t {
    unsafe { read(polytope, |polytope| polytope.0.indices().len()) }
}

/// Returns the input row of each corner, in ascending order.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_polytope_nd_indices(polytope: *const hw_polytope_nd) -> *const u32 {
    unsafe { read(polytope, |polytope| polytope.0.indices().as_ptr()) }
}

/// Returns d coordinates per corner, in the same order.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_polytope_nd_vertices(polytope: *const hw_polytope_nd) -> *const f64 {
    unsafe { read(polytope, |polytope| polytope.0.vertices().as_ptr()) }
}

/// Sets `*simplices` to k input rows per simplex of the boundary, and `*count` to the number of simplices. None is
/// flat, and only corners appear. How a facet is divided is not promised. In a solid with d >= 2, the determinant
/// of the vectors from a point inside to a simplex's corners is positive.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_polytope_nd_simplices(
    polytope: *const hw_polytope_nd,
    simplices: *mut *const u32,
    count: *mut size_t,
) -> hw_status {
    guard(|| unsafe {
        let polytope = inner(polytope)?;
        lend_rows(polytope.simplices()?, polytope.dimension().max(1) as usize, simplices, count, "simplices")
    })
}

/// Sets `*neighbors` to k values per simplex: the simplex opposite each corner. Sets `*count` to the number of
/// simplices.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_polytope_nd_neighbors(
    polytope: *const hw_polytope_nd,
    neighbors: *mut *const i32,
    count: *mut size_t,
) -> hw_status {
    guard(|| unsafe {
        let polytope = inner(polytope)?;
        lend_rows(polytope.neighbors()?, polytope.dimension().max(1) as usize, neighbors.cast(), count, "neighbors")
    })
}

/// Sets `*facets` to the facet that each simplex lies in, and `*count` to the number of simplices.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_polytope_nd_simplex_facets(
    polytope: *const hw_polytope_nd,
    facets: *mut *const u32,
    count: *mut size_t,
) -> hw_status {
    guard(|| unsafe { lend(inner(polytope)?.simplex_facets()?, facets, count, "facets") })
}

/// Sets `*count` to the number of facets, `*indices` to the input rows of their corners, and `*starts` to
/// `*count + 1` offsets into those. Each facet's rows ascend. Exactly coplanar simplices make one facet, so the
/// 8-cube has 16.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_polytope_nd_facets(
    polytope: *const hw_polytope_nd,
    indices: *mut *const u32,
    starts: *mut *const u32,
    count: *mut size_t,
) -> hw_status {
    guard(|| unsafe {
        let (offsets, rows) = inner(polytope)?.facets()?;
        let indices = borrow_mut(indices, "indices")?;
        lend(offsets, starts, count, "starts")?;
        // There is one offset more than there are facets.
        *count -= 1;
        *indices = rows.as_ptr();
        Ok(())
    })
}

/// Sets `*planes` to d + 1 values per facet, and `*count` to the number of facets. They are the outward unit normal
/// and then the offset, so `normal . x + offset` is the signed distance. The normals of a flat body lie within its
/// flat. Each part of a normal is accurate to 1e-15. Barring overflow and underflow, an offset is accurate to 1e-14
/// of the largest coordinate.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_polytope_nd_planes(
    polytope: *const hw_polytope_nd,
    planes: *mut *const f64,
    count: *mut size_t,
) -> hw_status {
    guard(|| unsafe {
        let polytope = inner(polytope)?;
        lend_rows(polytope.planes()?, polytope.columns() + 1, planes, count, "planes")
    })
}

/// Sets `*equalities` to the planes that hold all of a flat body, in the same form, and `*count` to their number.
/// That is d - k, or 0 if it is empty. Their normals are orthogonal to each other.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_polytope_nd_equalities(
    polytope: *const hw_polytope_nd,
    equalities: *mut *const f64,
    count: *mut size_t,
) -> hw_status {
    guard(|| unsafe {
        let polytope = inner(polytope)?;
        lend_rows(polytope.equalities()?, polytope.columns() + 1, equalities, count, "equalities")
    })
}

/// Sets `*volume` to the measure in d dimensions, which is 0 unless it is a solid. Barring overflow and underflow,
/// it is accurate to 1e-12 of itself, and a whole number below 2^53 comes out whole.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_polytope_nd_volume(polytope: *const hw_polytope_nd, volume: *mut f64) -> hw_status {
    guard(|| unsafe {
        let (polytope, volume) = (inner(polytope)?, borrow_mut(volume, "volume")?);
        polytope.volume().map(|measure| *volume = measure)
    })
}

/// Sets `*area` to the measure of the boundary in d - 1 dimensions, with the accuracy of the volume. A body with
/// k = d - 1 counts one side, and a flatter one has none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_polytope_nd_area(polytope: *const hw_polytope_nd, area: *mut f64) -> hw_status {
    guard(|| unsafe {
        let (polytope, area) = (inner(polytope)?, borrow_mut(area, "area")?);
        polytope.area().map(|measure| *area = measure)
    })
}

/// Writes `HW_INSIDE`, `HW_BOUNDARY` or `HW_OUTSIDE` for each row of `points`, which has d columns. The test is
/// exact, and takes time in proportion to the number of facets. A flat body is all boundary.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_polytope_nd_locate(
    polytope: *const hw_polytope_nd,
    points: *const hw_table,
    locations: *mut u8,
) -> hw_status {
    guard(|| unsafe {
        let (polytope, points) = (inner(polytope)?, view_table(points)?);
        polytope.locate(points, array_mut(locations, points.rows(), "locations")?)
    })
}

/// Writes each point's least distance below a facet's plane. Inside, that is its distance from the boundary. At the
/// origin of a hull of wrenches, it is a grasp's quality.
///
/// It is negative outside, and exactly 0 on the boundary. Each equality counts as two opposite planes, and an empty
/// body gives minus infinity. Barring overflow and underflow, the error is at most 1e-13 of the largest coordinate
/// of the point and the vertices. After simplifying only the merged facets count, so a point just outside may get
/// a positive depth.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_polytope_nd_depth(
    polytope: *const hw_polytope_nd,
    points: *const hw_table,
    depths: *mut f64,
) -> hw_status {
    guard(|| unsafe {
        let (polytope, points) = (inner(polytope)?, view_table(points)?);
        polytope.depth(points, array_mut(depths, points.rows(), "depths")?)
    })
}

/// Drops the vertices, and merges the facets, that are flat within a tolerance. `out` must not be `polytope`.
///
/// `out` is the exact hull of some of the vertices, which keep their indices. It has the same dimension. Each
/// dropped vertex is within the tolerance of it. The vertices of a merged facet lie at most the tolerance behind its
/// plane, and no vertex lies in front. These three hold up to 1e-13 of the largest coordinate. Only the functions
/// for facets, planes and depths use the merged facets. For a polytope from halfspaces, it starts from the hull of
/// the rounded vertices, whose dimension may differ.
///
/// Fails with `HW_ERROR_ARGUMENT` if the tolerance is negative or NaN, and with `HW_ERROR_LIMIT` if there are more
/// simplices than `hw_options_set_max_simplices` allowed when the polytope was made.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_polytope_nd_simplify(
    polytope: *const hw_polytope_nd,
    tolerance: f64,
    out: *mut hw_polytope_nd,
) -> hw_status {
    guard(|| unsafe {
        let (polytope, out) = parent_and_out(polytope, out, "polytope")?;
        polytope.0.simplify(tolerance).map(|result| out.0 = result)
    })
}

/// Saves the polytope. The arguments and errors are those of `hw_polygon_save`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_polytope_nd_save(
    polytope: *const hw_polytope_nd,
    buffer: *mut u8,
    capacity: size_t,
    size: *mut size_t,
) -> hw_status {
    guard(|| unsafe { save(inner(polytope)?, buffer, capacity, size) })
}

/// Fills `out` with a saved polytope. It is checked by building it again, so this takes longer than `hw_hull` on its
/// vertices. The errors are those of `hw_polygon_load`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_polytope_nd_load(bytes: *const u8, size: size_t, out: *mut hw_polytope_nd) -> hw_status {
    guard(|| unsafe { fill(bytes, size, &mut borrow_mut(out, "out")?.0) })
}

unsafe fn inner<'a>(polytope: *const hw_polytope_nd) -> Result<&'a PolytopeND> {
    Ok(&unsafe { borrow(polytope, "polytope") }?.0)
}

/// Lends a list, and counts its rows of `len` values.
unsafe fn lend_rows<T>(list: &[T], len: usize, start: *mut *const T, count: *mut size_t, name: &str) -> Result<()> {
    unsafe { lend(list, start, count, name).map(|()| *count /= len) }
}
