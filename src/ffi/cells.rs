//! The handles of domains and of Voronoi cells.

use super::options::{hw_options, or_defaults};
use super::pointers::{array, borrow, borrow_mut, free_handle, lend, new_handle_or_null, read};
use super::points::{hw_points, view};
use super::polygon::hw_polygon;
use super::polytope::hw_polytope;
use super::saving::{fill, save};
use super::status::{guard, hw_status};
use crate::cells::{Cells, HasCells};
use crate::diagram::spatial::Tetrahedra;
use crate::diagram::{Domain, Request, check_dimension};
use crate::error::{Result, error};
use crate::mesh::Mesh;
use crate::points::Points;
use libc::size_t;

/// The region that Voronoi cells fill: a box, a lattice, a convex polygon or a convex polytope. A call copies
/// what it needs, so you may set the domain again for each frame.
pub struct hw_domain(Option<Domain>);

/// Voronoi cells, one for each input point. In 2D a volume is an area, and a face is an edge.
///
/// Which faces exist is exact, and each has a positive area, so the cells of a square grid have four and not
/// eight. A cell without volume has no faces. That is so for a later copy of a point with the same weight, also
/// whole periods away, a row that `skip_nan` left out, a point that is outweighed, and one too far outside the walls.
///
/// Each array is computed when it is first read, and depends only on the points, the weights and the domain.
/// The cells own it until they are filled again or freed.
pub struct hw_cells(pub(super) Cells);

/// ==== Voronoi cells =================================================================================
///
/// Creates a domain, which must be set before it is used.
#[unsafe(no_mangle)]
pub extern "C" fn hw_domain_new() -> *mut hw_domain {
    new_handle_or_null(hw_domain(None))
}

/// Frees a domain.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_domain_free(domain: *mut hw_domain) {
    unsafe { free_handle(domain) }
}

/// Makes the domain a box. `low` and `high` have `dimension` values, which is 2 or 3. Axis k is periodic if bit
/// k of `periodic_axes` is set, with the period `high[k] - low[k]`, rounded. Otherwise it has the walls 2k, at
/// `low[k]`, and 2k + 1, at `high[k]`.
///
/// Fails with `HW_ERROR_ARGUMENT` if the box is inverted or flat, and with `HW_ERROR_NOT_FINITE` if a bound or a
/// period is not finite.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_domain_set_box(
    domain: *mut hw_domain,
    dimension: size_t,
    low: *const f64,
    high: *const f64,
    periodic_axes: u32,
) -> hw_status {
    guard(|| unsafe {
        let domain = borrow_mut(domain, "domain")?;
        check_dimension(dimension)?;
        domain.0 =
            Some(Domain::new_box(array(low, dimension, "low")?, array(high, dimension, "high")?, periodic_axes)?);
        Ok(())
    })
}

/// Makes the domain periodic along each row of `vectors`, however skewed they are. That is a square matrix of
/// `dimension` rows, which is 2 or 3.
///
/// Fails with `HW_ERROR_ARGUMENT` if the rows are linearly dependent, with `HW_ERROR_NOT_FINITE` if a value is
/// not finite, and with `HW_ERROR_LIMIT` if the shifts of a point's nearest images would pass 2^28, or in
/// 3D about 2^26.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_domain_set_lattice(
    domain: *mut hw_domain,
    dimension: size_t,
    vectors: *const f64,
) -> hw_status {
    guard(|| unsafe {
        let domain = borrow_mut(domain, "domain")?;
        check_dimension(dimension)?;
        domain.0 = Some(Domain::new_lattice(dimension, array(vectors, dimension * dimension, "vectors")?)?);
        Ok(())
    })
}

/// Makes the domain a copy of a convex polygon. Wall k is its edge from vertex k to the next. Edges on one
/// line, as `keep_ties` leaves them, are one wall with the number of the first. Fails with `HW_ERROR_ARGUMENT` if
/// the polygon has no area.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_domain_set_polygon(domain: *mut hw_domain, polygon: *const hw_polygon) -> hw_status {
    guard(|| unsafe {
        let domain = borrow_mut(domain, "domain")?;
        domain.0 = Some(Domain::from_polygon(&borrow(polygon, "polygon")?.0)?);
        Ok(())
    })
}

/// Makes the domain a copy of a convex polytope. Wall k is its face k. The walls are exact, so a face of a
/// simplified polytope that is flat only within the tolerance is several walls with one number. Fails with
/// `HW_ERROR_ARGUMENT` if the polytope has no volume.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_domain_set_polytope(domain: *mut hw_domain, polytope: *const hw_polytope) -> hw_status {
    guard(|| unsafe {
        let domain = borrow_mut(domain, "domain")?;
        domain.0 = Some(Domain::from_polytope(&borrow(polytope, "polytope")?.0)?);
        Ok(())
    })
}

/// Creates an empty set of cells.
#[unsafe(no_mangle)]
pub extern "C" fn hw_cells_new() -> *mut hw_cells {
    new_handle_or_null(hw_cells(Cells::default()))
}

/// Frees a set of cells.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_cells_free(cells: *mut hw_cells) {
    unsafe { free_handle(cells) }
}

/// Fills `out` with the Voronoi cells of 2D points, in O(n log n) expected time. Cell i is the part of the
/// domain where `|x - point i|^2 - weights[i]` is least. `weights` has a value per point, or is NULL for equal
/// ones. A NULL `domain` stands for the bounding box of the points. The points need not lie in the domain.
///
/// Fails with `HW_ERROR_ARGUMENT` if the domain is not set or is 3D, with `HW_ERROR_NOT_FINITE` if the weight of
/// a point is not finite, and with `HW_ERROR_LIMIT` if a point is 2^30 periods away.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_voronoi2(
    points: *const hw_points,
    weights: *const f64,
    domain: *const hw_domain,
    options: *const hw_options,
    out: *mut hw_cells,
) -> hw_status {
    unsafe { voronoi::<Mesh, 2>(points, weights, domain, options, out) }
}

/// Fills `out` with the Voronoi cells of 3D points. All else is as for `hw_voronoi2`, but the domain must be 3D.
/// It takes about as long as `hw_delaunay3`, and fails with `HW_ERROR_LIMIT` where that would.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_voronoi3(
    points: *const hw_points,
    weights: *const f64,
    domain: *const hw_domain,
    options: *const hw_options,
    out: *mut hw_cells,
) -> hw_status {
    unsafe { voronoi::<Tetrahedra, 3>(points, weights, domain, options, out) }
}

/// Returns the number of cells, which is that of the input points.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_cells_count(cells: *const hw_cells) -> size_t {
    unsafe { read(cells, |cells| cells.0.len()) }
}

/// Returns how many values the arrays below have per centroid, shift or corner.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_cells_dimension(cells: *const hw_cells) -> size_t {
    unsafe { read(cells, |cells| cells.0.dimension()) }
}

/// Sets `*volumes` to the volume of each cell, and `*count` to the number of cells. A volume is accurate to 1e-9
/// of itself, unless it is beyond the range of normal doubles.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_cells_volumes(
    cells: *const hw_cells,
    volumes: *mut *const f64,
    count: *mut size_t,
) -> hw_status {
    unsafe { lend_array(cells, Cells::volumes, Items::Numbers, volumes, count, "volumes") }
}

/// Sets `*centroids` to the centroid of each cell, and `*count` to the number of cells. A centroid is accurate to
/// 1e-9 of the cell's diameter, plus its own rounding. A cell without volume has its own point, which is NaN for
/// a skipped row. A periodic cell lies around its point, wherever that was given.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_cells_centroids(
    cells: *const hw_cells,
    centroids: *mut *const f64,
    count: *mut size_t,
) -> hw_status {
    unsafe { lend_array(cells, Cells::centroids, Items::Points, centroids, count, "centroids") }
}

/// Sets `*count` to the number of cells, and `*starts` to an array of one value more. Cell i has the faces from
/// `starts[i]` to `starts[i + 1] - 1`. In 2D they run counter-clockwise. In 3D they go by the indices of their
/// neighbours, and the walls come last, unless `hw_cells_simplify` has dropped a cell between two.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_cells_starts(
    cells: *const hw_cells,
    starts: *mut *const u32,
    count: *mut size_t,
) -> hw_status {
    unsafe { lend_array(cells, Cells::starts, Items::Ranges, starts, count, "starts") }
}

/// Sets `*neighbors` to what lies beyond each face, and `*count` to the number of faces. That is the index of a
/// point, or `-1 - k` for wall k. In a periodic domain, a point may be its own neighbour, and may meet another
/// through several faces.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_cells_neighbors(
    cells: *const hw_cells,
    neighbors: *mut *const i32,
    count: *mut size_t,
) -> hw_status {
    unsafe { lend_array(cells, Cells::neighbors, Items::Numbers, neighbors, count, "neighbors") }
}

/// Sets `*shifts` to the periodic shift of each face's neighbour, and `*count` to the number of faces. The
/// neighbour lies at its point plus `shift[k]` times vector k of the domain, summed over k. A shift is 0 for a
/// wall, and along an axis that is not periodic.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_cells_shifts(
    cells: *const hw_cells,
    shifts: *mut *const i32,
    count: *mut size_t,
) -> hw_status {
    unsafe { lend_array(cells, Cells::shifts, Items::Points, shifts, count, "shifts") }
}

/// Sets `*face_areas` to the area of each face, and `*count` to the number of faces. An area is accurate to 1e-9
/// of itself in 2D, and of its cell's surface in 3D, unless it is beyond the range of normal doubles.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_cells_face_areas(
    cells: *const hw_cells,
    face_areas: *mut *const f64,
    count: *mut size_t,
) -> hw_status {
    unsafe { lend_array(cells, Cells::face_areas, Items::Numbers, face_areas, count, "face_areas") }
}

/// Sets `*count` to the number of faces, and `*corner_starts` to an array of one value more. Face f has the
/// corners from `corner_starts[f]` to `corner_starts[f + 1] - 1`. In 2D that is just corner f.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_cells_corner_starts(
    cells: *const hw_cells,
    corner_starts: *mut *const u32,
    count: *mut size_t,
) -> hw_status {
    unsafe { lend_array(cells, Cells::corner_starts, Items::Ranges, corner_starts, count, "corner_starts") }
}

/// Sets `*corners` to the corners of all faces, correctly rounded, and `*count` to how many there are. In 3D
/// those of a face run counter-clockwise, as seen from outside its cell. In 2D a
/// face has the one where it starts, so with `hw_cells_starts` they are rings without their closing points.
/// Rounding can make a very short edge run backwards, which `hw_cells_simplify` repairs.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_cells_corners(
    cells: *const hw_cells,
    corners: *mut *const f64,
    count: *mut size_t,
) -> hw_status {
    unsafe { lend_array(cells, Cells::corners, Items::Points, corners, count, "corners") }
}

/// Fills `out` with the cells after joining the two ends of every edge shorter than `tolerance`, in all cells
/// alike. The faces that vanish are dropped. Volumes and centroids stay as they were. `out` may be `cells`.
///
/// With a tolerance well above the rounding, the cells become valid polygons or polyhedra that tile the domain without
/// gaps. The exception is a cell that is no thicker than the tolerance. If it is left with only two faces it loses
/// those too, and the cells on its two sides become neighbours. Otherwise it stays, however thin.
///
/// In 3D an edge is measured between its rounded ends, and a face vanishes if fewer than three corners are left.
/// A run of short edges becomes one corner, however long the run is, unless it runs around a whole period.
/// Simplifying again gives what the larger of the two tolerances gives alone.
///
/// A joined corner takes the place of one of those that it replaces: one on the walls, if there is any. The
/// faces that end there are measured again between the rounded corners. Fails with `HW_ERROR_ARGUMENT` if the
/// tolerance is negative or NaN.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_cells_simplify(cells: *const hw_cells, tolerance: f64, out: *mut hw_cells) -> hw_status {
    guard(|| unsafe {
        let simplified = borrow(cells, "cells")?.0.simplify(tolerance)?;
        borrow_mut(out, "out")?.0 = simplified;
        Ok(())
    })
}

/// Saves the cells. The arguments and errors are those of `hw_polygon_save`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_cells_save(
    cells: *const hw_cells,
    buffer: *mut u8,
    capacity: size_t,
    size: *mut size_t,
) -> hw_status {
    guard(|| unsafe { save(&borrow(cells, "cells")?.0, buffer, capacity, size) })
}

/// Fills `out` with saved cells. What is saved is their input, so this takes as long as building them. The errors
/// are those of `hw_polygon_load`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_cells_load(bytes: *const u8, size: size_t, out: *mut hw_cells) -> hw_status {
    guard(|| unsafe { fill(bytes, size, &mut borrow_mut(out, "out")?.0) })
}

unsafe fn voronoi<M: HasCells<D>, const D: usize>(
    points: *const hw_points,
    weights: *const f64,
    domain: *const hw_domain,
    options: *const hw_options,
    out: *mut hw_cells,
) -> hw_status {
    guard(|| unsafe {
        let out = borrow_mut(out, "out")?;
        let points = view::<D>(points)?;
        let (weights, domain) = cell_inputs(points, weights, domain)?;
        out.0.refill::<M, D>(points, Request::Cells { weights, domain }, or_defaults(options))
    })
}

/// The two arguments of a call for cells that may be NULL.
pub(super) unsafe fn cell_inputs<'a>(
    points: Points<'_>,
    weights: *const f64,
    domain: *const hw_domain,
) -> Result<(Option<&'a [f64]>, Option<&'a Domain>)> {
    let weights = (!weights.is_null()).then(|| unsafe { array(weights, points.len(), "weights") }).transpose()?;
    let domain = (!domain.is_null()).then(|| unsafe { borrow(domain, "domain") }).transpose()?;
    let unset = || error!(Argument, "the domain has not been set to a box, a lattice, a polygon or a polytope");
    Ok((weights, domain.map(|domain| domain.0.as_ref().ok_or_else(unset)).transpose()?))
}

/// What an array's `count` counts.
/// cbindgen:ignore
enum Items {
    Numbers,
    /// Each takes a value for each axis.
    Points,
    /// Each lies between one value and the next.
    Ranges,
}

unsafe fn lend_array<T>(
    cells: *const hw_cells,
    get: fn(&Cells) -> Result<&[T]>,
    items: Items,
    start: *mut *const T,
    count: *mut usize,
    name: &str,
) -> hw_status {
    guard(|| unsafe {
        let cells = &borrow(cells, "cells")?.0;
        lend(get(cells)?, start, count, name)?;
        match items {
            Items::Numbers => {}
            Items::Points => *count /= cells.dimension(),
            Items::Ranges => *count -= 1,
        }
        Ok(())
    })
}
