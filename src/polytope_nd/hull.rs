//! The convex hull of the rows of a table: by the tuned builders in 2D and 3D, and otherwise as a cone.

use super::{Boundary, PolytopeND, Source};
use crate::cone::{self, Cone, Reading, Rows, by_row_and_column, check_shape, renumber};
use crate::error::Result;
use crate::options::Options;
use crate::planar::hull2;
use crate::polytope::hull3;
use crate::table::Table;
use crate::util::float_mode::in_standard_mode;
use crate::util::groups::sort_by_digits;
use crate::util::memory::{collect, filled};

/// The exact convex hull of points with 1 to [`MAX_DIMENSION`](crate::MAX_DIMENSION) coordinates, a row for each.
///
/// Its vertices and facets do not depend on the order of the rows. Flat input gives the hull within its own flat. Two
/// and three columns take the paths of [`hull2`] and [`hull3`].
///
/// A hull of n points in d dimensions can have about n^⌊d/2⌋ simplices, which
/// [`max_simplices`](Options::max_simplices) guards against.
///
/// # Errors
///
/// - [`Argument`](crate::ErrorKind::Argument) for a table without columns, or a method other than `Auto`.
/// - [`NotFinite`](crate::ErrorKind::NotFinite) for an infinite value, or a NaN unless [`skip_nan`](Options::skip_nan) is set.
/// - [`Limit`](crate::ErrorKind::Limit) for too many columns, or as soon as there are more simplices than `max_simplices`
///   allows.
///
/// ```
/// use hullwright::{Options, hull};
///
/// let points = [[0, 0, 0, 0], [6, 0, 0, 0], [1, 1, 1, 1], [0, 6, 0, 0], [0, 0, 6, 0], [0, 0, 0, 6]];
/// let simplex = hull(&points, &Options::new())?;
/// assert_eq!((simplex.indices(), simplex.volume()?), (&[0, 1, 3, 4, 5][..], 54.0));
/// # Ok::<(), hullwright::Error>(())
/// ```
pub fn hull<'a>(points: impl Into<Table<'a>>, options: &Options) -> Result<PolytopeND> {
    let points = points.into();
    in_standard_mode(|| hull_of(points, None, options))
}

/// With an order, it builds again what was saved.
pub(super) fn hull_of(points: Table<'_>, order: Option<&[u32]>, options: &Options) -> Result<PolytopeND> {
    options.method.require_auto("a hull in any dimension")?;
    check_shape(points, Reading::Points)?;
    if order.is_none()
        && let Some(cone) = by_row_and_column(tuned(points, options), points, options)?
    {
        return from_cone(points, cone, false, options);
    }
    let rows = Rows::new(points, Reading::Points, options.skip_nan)?;
    from_cone(points, cone::build(&rows, order, options)?, true, options)
}

/// The hull of points in 2D or 3D, unless it is flat.
fn tuned(table: Table<'_>, options: &Options) -> Result<Option<Cone>> {
    let columns = table.columns();
    let Some(points) = (match columns {
        2 => table.as_points(),
        3 => table.as_points3(),
        _ => return Ok(None),
    }) else {
        // The rows run backwards.
        let copy = table.copy_rows(0..table.rows() as u32)?;
        return tuned(Table::by_rows(&copy, columns), options);
    };
    let options = options.clone().keep_ties(false);
    if columns == 2 {
        let vertices = collect(hull2(points, &options)?.indices().iter().copied())?;
        let count = vertices.len() as u32;
        let corners = collect((0..count).flat_map(|edge| [edge, (edge + 1) % count]))?;
        let neighbors = collect((0..count).flat_map(|edge| [(edge + 1) % count, (edge + count - 1) % count]))?;
        return Ok((count >= 3).then_some(Cone { width: 2, vertices, corners, neighbors, ..Cone::default() }));
    }
    let solid = hull3(points, &options)?;
    if solid.dimension() < 3 {
        return Ok(None);
    }
    let count = solid.triangles().len();
    options.check_simplices(count, table.rows())?;
    let mut neighbors = filled(count, [0; 3])?;
    solid.triangle_neighbors(&mut neighbors)?;
    // They are listed by the edge that starts at each corner. The edge opposite is the next one.
    neighbors.iter_mut().for_each(|three| three.rotate_left(1));
    let mut facets = collect(solid.exact_triangle_faces()?.iter().copied())?;
    cone::renumber_as_seen(&mut facets, count)?;
    Ok(Some(Cone {
        width: 3,
        vertices: collect(solid.ids().iter().copied())?,
        corners: collect(solid.triangles().as_flattened().iter().copied())?,
        neighbors: neighbors.into_flattened(),
        facets,
        ..Cone::default()
    }))
}

/// Numbers the vertices in the order of their rows.
fn from_cone(points: Table<'_>, cone: Cone, keeps_order: bool, options: &Options) -> Result<PolytopeND> {
    let Cone { width, vertices, mut corners, neighbors, facets, .. } = cone;
    let mut by_row = collect(vertices.iter().copied().zip(0u32..))?;
    sort_by_digits(&mut by_row, points.rows(), |pair| pair.0)?;
    let mut numbers = vertices;
    (0..).zip(&by_row).for_each(|(number, &(_, old))| numbers[old as usize] = number);
    renumber(&mut corners, &numbers)?;
    let indices = collect(by_row.iter().map(|pair| pair.0))?;
    Ok(PolytopeND {
        columns: points.columns(),
        rank: if indices.is_empty() { 0 } else { width + 1 },
        vertices: points.copy_rows(indices.iter().copied())?,
        indices,
        source: Source::Points { order: if keeps_order { numbers } else { Vec::new() } },
        max_simplices: options.max_simplices,
        boundary: Boundary { corners, neighbors, facets }.into(),
        ..PolytopeND::default()
    })
}
