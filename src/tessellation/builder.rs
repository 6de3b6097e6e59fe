//! The calls that make a tessellation from a table, through the [cone](crate::cone) or a tuned path.

use super::lift::{Kind, Lift};
use super::{Parts, Tables, Tessellation};
use crate::cone::{Envelope, Reading, Rows, by_row_and_column, check_shape, envelope};
use crate::diagram::{delaunay2, delaunay3};
use crate::error::Result;
use crate::options::Options;
use crate::table::Table;
use crate::util::float_mode::in_standard_mode;
use crate::util::memory::{collect, filled};

/// The exact Delaunay simplices of points with 1 to 16 coordinates. None is flat, and points that all lie in one
/// hyperplane give none.
///
/// Two and three columns give the simplices of [`delaunay2`] and [`delaunay3`]. In every dimension, points on one empty
/// sphere are divided by a rule that depends only on the set of points. Of equal points, the lowest index is the
/// vertex.
///
/// The number of simplices grows steeply with the dimension, which [`max_simplices`](Options::max_simplices) guards
/// against.
///
/// # Errors
///
/// - [`NotFinite`](crate::ErrorKind::NotFinite) for an infinite coordinate, or for NaN without
///   [`skip_nan`](Options::skip_nan).
/// - [`Argument`](crate::ErrorKind::Argument) if there are no columns, or if the options name a method other than
///   `Auto`.
/// - [`Limit`](crate::ErrorKind::Limit) for more than 16 columns, or more simplices than `max_simplices` allows.
///
/// # Examples
///
/// ```
/// use hullwright::{Options, delaunay};
///
/// let points = [[0, 0, 0, 0], [8, 0, 0, 0], [0, 8, 0, 0], [0, 0, 8, 0], [0, 0, 0, 8], [1, 1, 1, 1]];
/// let mesh = delaunay(&points, &Options::new())?;
/// assert_eq!((mesh.dimension(), mesh.len()), (4, 5));
/// assert!(mesh.simplices().chunks(5).all(|corners| corners.contains(&5)));
/// # Ok::<(), hullwright::Error>(())
/// ```
pub fn delaunay<'a>(points: impl Into<Table<'a>>, options: &Options) -> Result<Tessellation> {
    build(points.into(), Kind::Delaunay, None, options)
}

/// The exact lower convex envelope of rows with 2 to 16 columns, of which the last is the height.
///
/// With `amounts`, a row is counts, of atoms for example, and then their total energy. It stands for itself divided by
/// the sum of its counts, with no rounding. The vertices are then the stable phases of a phase diagram.
///
/// Only true corners of the envelope are vertices, and vertical facets never appear. Of equal rows, or with `amounts`
/// of positive multiples, the lowest index stands for all.
///
/// The simplices fill the *domain*: the convex hull of the positions or compositions. Its
/// [dimension](Tessellation::dimension) is one less than the columns, or two less with `amounts`. If the domain is
/// flatter than that, as when an element is absent, the result is the envelope within that flat. A single position
/// gives one simplex of one corner, and no rows give no simplices.
///
/// # Errors
///
/// - [`NotFinite`](crate::ErrorKind::NotFinite) for an infinite value, or for NaN without
///   [`skip_nan`](Options::skip_nan).
/// - [`Argument`](crate::ErrorKind::Argument) for fewer than 2 columns, a negative count, a row whose counts are all
///   zero, or a method other than `Auto`.
/// - [`Limit`](crate::ErrorKind::Limit) for more than 16 columns, or more simplices than
///   [`max_simplices`](Options::max_simplices) allows.
///
/// # Examples
///
/// ```
/// use hullwright::{Options, lower_hull};
///
/// // The counts of A and B and the energy of A, B, AB and A3B.
/// let phases = [[1, 0, 0], [0, 1, 0], [1, 1, -4], [3, 1, -2]];
/// let hull = lower_hull(&phases, true, &Options::new())?;
/// assert_eq!((hull.columns(), hull.dimension(), hull.len()), (2, 1, 2));
/// assert!(hull.simplices().contains(&2) && !hull.simplices().contains(&3));
/// # Ok::<(), hullwright::Error>(())
/// ```
pub fn lower_hull<'a>(rows: impl Into<Table<'a>>, amounts: bool, options: &Options) -> Result<Tessellation> {
    build(rows.into(), if amounts { Kind::Amounts } else { Kind::Heights }, None, options)
}

/// With the `order` of an earlier result, it makes the same simplices from those rows alone. The tuned paths need none.
pub(super) fn build(table: Table<'_>, kind: Kind, order: Option<&[u32]>, options: &Options) -> Result<Tessellation> {
    in_standard_mode(|| {
        let (reading, call) = match kind {
            Kind::Delaunay => (Reading::Paraboloid, "a Delaunay triangulation"),
            Kind::Heights => (Reading::Heights, "a lower hull"),
            Kind::Amounts => (Reading::Amounts, "a lower hull"),
        };
        options.method.require_auto(call)?;
        check_shape(table, reading)?;
        let rows = || Rows::new(table, reading, options.skip_nan);
        let parts = match (kind, table.columns()) {
            (Kind::Delaunay, 2) => by_row_and_column(triangles(table, options), table, options)?,
            (Kind::Delaunay, 3) => by_row_and_column(tetrahedra(table, options), table, options)?,
            (Kind::Delaunay, _) => of_paraboloid(table, envelope(&rows()?, order, options)?, options)?,
            _ => of_lower_hull(table, kind, envelope(&rows()?, order, options)?, options)?,
        };
        Ok(Tessellation { parts: Parts { max_simplices: options.max_simplices, ..parts }, tables: Tables::default() })
    })
}

fn triangles(table: Table<'_>, options: &Options) -> Result<Parts> {
    let points = copy_rows(table, options)?;
    let mesh = delaunay2(points.as_chunks::<2>().0, options)?;
    let mut neighbors = filled(mesh.triangles.len(), [0; 3])?;
    mesh.triangle_neighbors(&mut neighbors)?;
    // They are listed by edge, and the edge that starts at corner 1 is opposite corner 0.
    neighbors.iter_mut().for_each(|across| *across = [across[1], across[2], across[0]]);
    let simplices = mesh.triangles.into_flattened();
    Ok(Parts { dimension: 2, points, simplices, neighbors: neighbors.into_flattened(), ..Parts::default() })
}

fn tetrahedra(table: Table<'_>, options: &Options) -> Result<Parts> {
    let mesh = match table.as_points3() {
        Some(points) => delaunay3(points, options)?,
        None => delaunay3(copy_rows(table, options)?.as_chunks::<3>().0, options)?,
    };
    Ok(mesh.parts)
}

fn of_paraboloid(table: Table<'_>, envelope: Envelope, options: &Options) -> Result<Parts> {
    let Envelope { axes, simplices, neighbors, order } = envelope;
    let empty = Parts { dimension: table.columns(), points: copy_rows(table, options)?, ..Parts::default() };
    Ok(if axes.len() < empty.dimension { empty } else { Parts { simplices, neighbors, order, ..empty } })
}

fn of_lower_hull(table: Table<'_>, kind: Kind, envelope: Envelope, options: &Options) -> Result<Parts> {
    let Envelope { axes, simplices, neighbors, order } = envelope;
    let dimension = axes.len();
    let columns = table.columns() - 1;
    let lift = Lift { has_amounts: kind == Kind::Amounts, columns, rows: copy_rows(table, options)?, axes };
    let points = collect(lift.rows.chunks_exact(columns + 1).flat_map(|row| lift.point_of(&row[..columns])))?;
    Ok(Parts { dimension, points, simplices, neighbors, order, lift: Some(lift), ..Parts::default() })
}

/// A row that has a NaN becomes all NaN.
fn copy_rows(table: Table<'_>, options: &Options) -> Result<Vec<f64>> {
    let mut copy = table.copy_rows(0..table.rows() as u32)?;
    let missing =
        copy.chunks_exact_mut(table.columns()).filter(|row| options.skip_nan && row.iter().any(|own| own.is_nan()));
    missing.for_each(|row| row.fill(f64::NAN));
    Ok(copy)
}
