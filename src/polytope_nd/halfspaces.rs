//! The intersection of halfspaces, as the polar of the [cone](crate::cone) over their rows. It needs no interior point.
//!
//! 1. Build the cone, with the extra row that holds everywhere. If it comes to hold a row and its negative, the body lies
//!    in that row's plane. *Fix* the row, and start again modulo the fixed ones. That happens at most d + 1 times.
//! 2. If the fixed rows span the extra one, the body is empty.
//! 3. Each facet of the cone is a corner of the body, or else a direction in which it has no end.
//! 4. Each vertex of the cone is a facet of the body.

use super::hull::copy_rows;
use super::{PolytopeND, Source};
use crate::cone::{Cone, Incidence, Outcome, Reading, Rows, build_modulo};
use crate::error::{Error, Result, ensure, error};
use crate::exact::{Dyadic, null_space};
use crate::mesh::NONE;
use crate::options::Options;
use crate::table::Table;
use crate::util::float_mode::in_standard_mode;
use crate::util::groups::Groups;
use crate::util::memory::{Grow, collect, filled};
use crate::util::sorting::sort_rarely_by;
use std::cmp::Ordering;

/// The true body.
#[derive(Default)]
pub(super) struct Halfspaces {
    /// The entries of a plane.
    len: usize,
    /// The planes that hold all of it, and the plane of each facet.
    pub fixed: Vec<f64>,
    pub planes: Vec<f64>,
    /// For each corner, facets whose planes meet the fixed ones there and nowhere else. All have equally many.
    bases: Groups<u32>,
    pub incidence: Incidence,
}

impl Halfspaces {
    pub fn plane(&self, facet: u32) -> &[f64] {
        &self.planes[facet as usize * self.len..][..self.len]
    }

    pub fn corner(&self, vertex: u32) -> Result<Vec<Dyadic>> {
        let planes = self.bases.get(vertex as usize).iter().flat_map(|&facet| self.plane(facet));
        let rows = collect(self.fixed.iter().chain(planes).map(|&part| part.into()))?;
        let corner = null_space(&rows, self.len)?.swap_remove(0);
        Ok(if corner[self.len - 1].sign().is_lt() { corner.into_iter().map(|part| -part).collect() } else { corner })
    }
}

impl PolytopeND {
    /// The intersection of halfspaces in 1 to [`MAX_DIMENSION`](crate::MAX_DIMENSION) dimensions. Each row is a normal and
    /// then an offset, and the body is where every `normal · x + offset <= 0`. No interior point is needed, and the
    /// result may be flat or empty.
    ///
    /// Its facets, simplices, measures and queries are those of the true body. Only its vertices are rounded, each
    /// coordinate to the nearest double. They are in lexicographic order.
    ///
    /// Also returns whether each plane is used: whether it contains a face of the body that has one dimension fewer than
    /// the space. Of equal planes only the first is used. The facets of a solid are in the order of the used planes.
    ///
    /// # Errors
    ///
    /// - [`Unbounded`](crate::ErrorKind::Unbounded) if the intersection has no end. The message gives a direction.
    /// - [`Argument`](crate::ErrorKind::Argument) for a normal that is zero, and [`Limit`](crate::ErrorKind::Limit) for
    ///   a corner beyond the range of doubles.
    /// - The errors of [`hull`](crate::hull).
    ///
    /// ```
    /// use hullwright::{Options, PolytopeND};
    ///
    /// let planes = [[-1, 0, 0], [0, -1, 0], [1, 0, -9], [3, 4, -12]];
    /// let (triangle, is_used) = PolytopeND::from_halfspaces(&planes, &Options::new())?;
    /// assert_eq!(triangle.vertices(), [0.0, 0.0, 0.0, 3.0, 4.0, 0.0]);
    /// assert_eq!((triangle.volume()?, &is_used[..]), (6.0, &[true, true, false, true][..]));
    /// # Ok::<(), hullwright::Error>(())
    /// ```
    pub fn from_halfspaces<'a>(planes: impl Into<Table<'a>>, options: &Options) -> Result<(Self, Vec<bool>)> {
        let planes = planes.into();
        in_standard_mode(|| intersect(planes, options))
    }
}

fn intersect(table: Table<'_>, options: &Options) -> Result<(PolytopeND, Vec<bool>)> {
    options.method.require_auto("an intersection of halfspaces")?;
    let rows = Rows::new(table, Reading::Halfspaces, options.skip_nan)?;
    let mut fixed = Vec::new();
    let cone = loop {
        match build_modulo(&rows, None, &fixed, options)? {
            Outcome::Cone(cone) => break cone,
            Outcome::Line(row) => fixed.try_push(row)?,
        }
    };
    let columns = table.columns() - 1;
    let mut is_used = filled(table.rows(), false)?;
    let mut body = PolytopeND { columns, max_simplices: options.max_simplices, ..PolytopeND::default() };
    let fixed = copy_rows(table, fixed.into_iter())?;
    // The extra row is the first vertex unless it has been hidden, or was never independent.
    if cone.vertices.is_empty()
        || null_space(&exact(&fixed)?, columns + 1)?.iter().all(|own| own[columns].sign().is_eq())
    {
        return Ok((body, is_used));
    }
    check_bounded(table, &rows, &cone, &fixed)?;

    let mut facet_rows = collect(cone.vertices.iter().copied().filter(|_| cone.width > 0))?;
    facet_rows.sort_unstable();
    let mut halfspaces = dual_of(&cone, &facet_rows)?;
    (halfspaces.len, halfspaces.fixed) = (columns + 1, fixed);
    halfspaces.planes = copy_rows(table, facet_rows.iter().copied())?;
    body.vertices = round_and_sort(&mut halfspaces, options)?;
    body.indices = collect(0..halfspaces.bases.count() as u32)?;
    body.rank = cone.width + 1;
    if body.is_solid() {
        facet_rows.iter().for_each(|&row| is_used[row as usize] = true);
    } else if body.rank == columns {
        mark_both_sides(table, &halfspaces.fixed, &mut is_used)?;
    }
    body.source = Source::Halfspaces(halfspaces);
    Ok((body, is_used))
}

fn exact(values: &[f64]) -> Result<Vec<Dyadic>> {
    collect(values.iter().map(|&value| value.into()))
}

/// For a body that is not empty. It is bounded if the rows span the space, and the extra one is strictly inside their
/// cone. Otherwise some facet of the cone has the extra row in its plane.
fn check_bounded(table: Table<'_>, rows: &Rows<'_>, cone: &Cone, fixed: &[f64]) -> Result<()> {
    let len = table.columns();
    let vector_of = |row: u32| match row == rows.extra() {
        true => collect((1..=len).map(|at| Dyadic::from(if at == len { -1.0 } else { 0.0 }))),
        false => exact(&copy_rows(table, [row].into_iter())?),
    };
    let orthogonal_to = |chosen: &mut dyn Iterator<Item = u32>| {
        let mut vectors = exact(fixed)?;
        for row in chosen {
            vectors.try_extend(vector_of(row)?)?;
        }
        null_space(&vectors, len)
    };
    if cone.pivots.count_ones() < len as u32 {
        // The body holds a line.
        return Err(unbounded(&orthogonal_to(&mut cone.basis.iter().copied())?[0]));
    }
    for simplex in first_simplices(cone)? {
        let corners = &cone.corners[simplex as usize * cone.width..][..cone.width];
        let vector = orthogonal_to(&mut corners.iter().map(|&corner| cone.vertices[corner as usize]))?.swap_remove(0);
        if vector[len - 1].sign().is_eq() {
            // It has the right sense if the rows that are not orthogonal to it point away from it.
            for &row in &cone.basis {
                match Dyadic::dot(&vector_of(row)?, &vector).sign() {
                    Ordering::Less => return Err(unbounded(&vector)),
                    Ordering::Greater => return Err(unbounded(&collect(vector.into_iter().map(|part| -part))?)),
                    Ordering::Equal => {}
                }
            }
        }
    }
    Ok(())
}

fn unbounded(vector: &[Dyadic]) -> Error {
    let direction = &vector[..vector.len() - 1];
    let largest = Dyadic::largest_magnitude(direction);
    let parts: Vec<_> = direction.iter().map(|part| format!("{:?}", part.nearest_quotient(&largest) + 0.0)).collect();
    error!(Unbounded, "the intersection is unbounded in the direction ({})", parts.join(", "))
}

fn first_simplices(cone: &Cone) -> Result<Vec<u32>> {
    super::planes::first_of_each(cone.len(), |simplex| cone.facet_of(simplex))
}

/// Steps 3 and 4, without any coordinates. A body that is a point has one corner, and no facets.
fn dual_of(cone: &Cone, facet_rows: &[u32]) -> Result<Halfspaces> {
    let place = |row: &u32| facet_rows.binary_search(row).map_or(NONE, |facet| facet as u32);
    let facet_of_vertex = collect(cone.vertices.iter().map(place))?;
    let firsts = first_simplices(cone)?;
    let pairs = firsts.iter().enumerate().flat_map(|(corner, &simplex)| {
        let vertices = &cone.corners[simplex as usize * cone.width..][..cone.width];
        vertices.iter().map(move |vertex| (corner, vertex))
    });
    let bases =
        Groups::of(firsts.len().max(1), pairs.map(|(corner, &vertex)| (corner, facet_of_vertex[vertex as usize])))?;
    let mut facets = cone.incidence()?.vertices;
    crate::cone::renumber(&mut facets.items, &facet_of_vertex)?;
    Ok(Halfspaces { bases, incidence: Incidence { facets, vertices: Groups::default() }, ..Halfspaces::default() })
}

/// Puts the corners in lexicographic order, completes the incidence, and returns the rounded coordinates.
fn round_and_sort(halfspaces: &mut Halfspaces, options: &Options) -> Result<Vec<f64>> {
    let (count, columns) = (halfspaces.bases.count(), halfspaces.len - 1);
    let mut rounded = Vec::new();
    rounded.reserve_total(count * columns)?;
    for vertex in 0..count {
        options.slow_step(vertex, count)?;
        let corner = halfspaces.corner(vertex as u32)?;
        rounded.extend(corner[..columns].iter().map(|part| part.nearest_quotient(&corner[columns]) + 0.0));
    }
    ensure!(rounded.iter().all(|part| part.is_finite()), Limit, "some planes meet beyond the range of doubles");

    let point = |vertex: u32| &rounded[vertex as usize * columns..][..columns];
    // Corners that round to the same point differ in their facets, which the lowest numbers decide.
    let old = &halfspaces.incidence.facets;
    let facets = |vertex: u32| if columns == 0 || old.count() == 0 { &[] } else { old.get(vertex as usize) };
    let mut order = collect(0..count as u32)?;
    let sorted = |vertex: u32| {
        let mut own = facets(vertex).to_vec();
        own.sort_unstable();
        own
    };
    sort_rarely_by(&mut order, &mut |&a, &b| {
        point(a).partial_cmp(point(b)).unwrap_or(Ordering::Equal).then_with(|| sorted(a).cmp(&sorted(b)))
    })?;
    let in_order = |lists: &Groups<u32>| {
        let old = order.iter().enumerate().filter(|_| lists.count() > 0);
        Groups::of(count, old.flat_map(|(new, &old)| lists.get(old as usize).iter().map(move |&item| (new, item))))
    };
    let vertices = in_order(old)?.transposed(halfspaces.planes.len() / halfspaces.len)?;
    halfspaces.incidence = Incidence { facets: vertices.transposed(count)?, vertices };
    halfspaces.bases = in_order(&halfspaces.bases)?;
    collect(order.iter().flat_map(|&vertex| point(vertex).iter().copied()))
}

/// For a body that has only one fixed plane: marks the first row that is a positive multiple of it, and the first that is
/// a negative one.
fn mark_both_sides(table: Table<'_>, plane: &[f64], is_used: &mut [bool]) -> Result<()> {
    let mut row = filled(plane.len(), 0.0)?;
    for sign in [1.0, -1.0] {
        let wanted = collect(plane.iter().map(|part| sign * part))?;
        let is_multiple = |at: usize| {
            table.read_row(at, &mut row);
            !row.iter().any(|part| part.is_nan()) && crate::cone::is_positive_multiple(&wanted, &row)
        };
        if let Some(first) = crate::progress::find(0..table.rows(), is_multiple)? {
            is_used[first] = true;
        }
    }
    Ok(())
}
