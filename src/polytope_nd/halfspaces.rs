//! The intersection of halfspaces, as the polar of the [cone](crate::cone) over their rows. It needs no interior point.
//!
//! 1. Build the cone, with the extra row that holds everywhere. If it comes to hold a row and its negative, the body
//!    lies in that row's plane. *Fix* the row, and start again modulo the fixed ones. That happens at most d + 1 times.
//! 2. If the fixed rows span the extra one, the body is empty.
//! 3. Each facet of the cone is a corner of the body, or else a direction in which it has no end.
//! 4. Each vertex of the cone is a facet of the body.

use super::planes::first_of_each;
use super::{PolytopeND, Source, corners, exact_values};
use crate::cone::{Cone, Incidence, Outcome, Reading, Rows, build_modulo, is_positive_multiple, renumber};
use crate::error::{Error, Result, error};
use crate::exact::{Dyadic, null_space};
use crate::options::Options;
use crate::progress::find;
use crate::table::Table;
use crate::util::float_mode::in_standard_mode;
use crate::util::groups::Groups;
use crate::util::memory::{Grow, collect, filled};
use crate::util::sorting::sort_rarely_by;
use std::cmp::Ordering;

/// The true body.
pub(super) struct Halfspaces {
    /// The entries of a plane.
    pub len: usize,
    /// The plane of each facet, and then the fixed ones.
    pub planes: Vec<f64>,
    /// For each corner, the numbers of `len - 1` planes that meet there and nowhere else.
    pub bases: Vec<u32>,
    pub incidence: Incidence,
}

impl Halfspaces {
    pub fn plane(&self, number: u32) -> &[f64] {
        &self.planes[number as usize * self.len..][..self.len]
    }

    pub fn fixed_planes(&self) -> &[f64] {
        &self.planes[self.incidence.vertices.count() * self.len..]
    }

    pub fn corner_count(&self) -> usize {
        self.bases.len() / (self.len - 1)
    }

    pub fn basis(&self, corner: u32) -> &[u32] {
        &self.bases[corner as usize * (self.len - 1)..][..self.len - 1]
    }

    /// Fails if it is a direction in which the body has no end.
    pub fn exact_corner(&self, corner: u32) -> Result<Vec<Dyadic>> {
        let planes = self.basis(corner).iter().flat_map(|&number| self.plane(number));
        let vector = null_space(&exact_values(planes)?, self.len)?.swap_remove(0);
        match vector[self.len - 1].sign() {
            Ordering::Greater => Ok(vector),
            Ordering::Less => collect(vector.into_iter().map(|part| -part)),
            Ordering::Equal => Err(self.unbounded(&vector)?),
        }
    }

    /// For a direction of a line, along which the body has no end in one sense or in both.
    fn unbounded(&self, vector: &[Dyadic]) -> Result<Error> {
        let direction = &vector[..self.len - 1];
        let mut sense = 1.0;
        for plane in self.planes.chunks_exact(self.len) {
            sense = if Dyadic::dot(direction, &exact_values(plane)?).sign().is_gt() { -1.0 } else { sense };
        }
        let largest = Dyadic::largest_magnitude(direction);
        // Adding zero keeps a negative zero out of the message.
        let parts = collect(direction.iter().map(|part| sense * part.nearest_quotient(&largest) + 0.0))?;
        Ok(error!(Unbounded, "the intersection is unbounded in the direction {}", Tuple(&parts)))
    }
}

/// Shows numbers in parentheses.
struct Tuple<'a>(&'a [f64]);

impl std::fmt::Display for Tuple<'_> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        for (at, part) in self.0.iter().enumerate() {
            write!(formatter, "{}{part:?}", if at == 0 { "(" } else { ", " })?;
        }
        formatter.write_str(")")
    }
}

impl PolytopeND {
    /// The intersection of halfspaces in 1 to [`MAX_DIMENSION`](crate::MAX_DIMENSION) dimensions. Each row is a normal
    /// and then an offset, and the body is where every `normal · x + offset <= 0`. No interior point is needed, and the
    /// result may be flat or empty.
    ///
    /// Its facets, simplices, measures and queries are those of the true body. Only its vertices are rounded, each
    /// coordinate to the nearest double. They are in lexicographic order.
    ///
    /// Also returns whether each plane is used: whether it contains a face of the body that has one dimension fewer
    /// than the space. Of equal planes only the first is used. The facets of a solid are in the order of the used
    /// planes.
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
    let len = table.columns();
    let mut is_used = filled(table.rows(), false)?;
    let mut body = PolytopeND { columns: len - 1, max_simplices: options.max_simplices, ..PolytopeND::default() };
    let fixed_planes = planes_of(table, fixed.iter().copied())?;
    // Step 2: all that is orthogonal to the fixed rows is orthogonal to the extra one.
    if null_space(&exact_values(&fixed_planes)?, len)?.iter().all(|vector| vector[len - 1].sign().is_eq()) {
        return Ok((body, is_used));
    }

    // A body that is a point has no facets.
    let mut facet_rows = collect(cone.vertices.iter().copied().filter(|_| cone.width > 0))?;
    facet_rows.sort_unstable();
    let mut halfspaces = dual_of(table, &cone, &facet_rows, &fixed)?;
    if fixed.len() + cone.width + 1 < len {
        // The rows do not span the space, so the body holds a line.
        let planes = planes_of(table, cone.vertices.iter().chain(&fixed).copied())?;
        return Err(halfspaces.unbounded(&null_space(&exact_values(&planes)?, len)?[0])?);
    }
    body.vertices = sort_corners(corners::rounded(&halfspaces, options)?, &mut halfspaces)?;
    body.indices = collect(0..halfspaces.corner_count() as u32)?;
    body.rank = cone.width + 1;
    match fixed.len() {
        0 => facet_rows.iter().for_each(|&row| is_used[row as usize] = true),
        1 => mark_both_sides(table, &fixed_planes, &mut is_used)?,
        _ => {}
    }
    body.source = Source::Halfspaces(halfspaces);
    Ok((body, is_used))
}

/// Some rows, end to end. The extra one may be among them.
fn planes_of(table: Table<'_>, rows: impl Iterator<Item = u32>) -> Result<Vec<f64>> {
    let (mut planes, len) = (Vec::new(), table.columns());
    for row in rows {
        let start = planes.len();
        planes.try_extend((1..=len).map(|entry| if entry == len { -1.0 } else { 0.0 }))?;
        if (row as usize) < table.rows() {
            table.read_row(row as usize, &mut planes[start..]);
        }
    }
    Ok(planes)
}

/// Steps 3 and 4, without any coordinates.
fn dual_of(table: Table<'_>, cone: &Cone, facet_rows: &[u32], fixed: &[u32]) -> Result<Halfspaces> {
    let facet_of_vertex = collect(cone.vertices.iter().map(|row| facet_rows.partition_point(|own| own < row) as u32))?;
    let fixed_numbers = facet_rows.len() as u32..(facet_rows.len() + fixed.len()) as u32;
    let mut bases = Vec::new();
    // A point has one corner, although its cone has no simplex.
    for simplex in first_of_each(cone.len().max(1), |simplex| cone.facet_of(simplex))? {
        let vertices = &cone.corners[simplex as usize * cone.width..][..cone.width];
        bases.try_extend(vertices.iter().map(|&own| facet_of_vertex[own as usize]).chain(fixed_numbers.clone()))?;
    }
    let mut facets = cone.incidence()?.vertices;
    renumber(&mut facets.items, &facet_of_vertex)?;
    let vertices = facets.transposed(facet_rows.len())?;
    let incidence = Incidence { facets: vertices.transposed(facets.count().max(1))?, vertices };
    let planes = planes_of(table, facet_rows.iter().chain(fixed).copied())?;
    Ok(Halfspaces { len: table.columns(), planes, bases, incidence })
}

/// Puts the corners in the lexicographic order of their rounded coordinates, and returns those. Corners that round to
/// the same point are ordered by their facets.
fn sort_corners(rounded: Vec<f64>, halfspaces: &mut Halfspaces) -> Result<Vec<f64>> {
    let (count, columns) = (halfspaces.corner_count(), halfspaces.len - 1);
    let point = |corner: u32| &rounded[corner as usize * columns..][..columns];
    let facets = |corner: u32| halfspaces.incidence.facets.get(corner as usize);
    let mut order = collect(0..count as u32)?;
    sort_rarely_by(&mut order, &mut |&a, &b| {
        point(a).partial_cmp(point(b)).unwrap_or(Ordering::Equal).then_with(|| facets(a).cmp(facets(b)))
    })?;
    let pairs = order.iter().enumerate().flat_map(|(new, &old)| facets(old).iter().map(move |&facet| (new, facet)));
    let facets = Groups::of(count, pairs)?;
    halfspaces.incidence = Incidence { vertices: facets.transposed(halfspaces.incidence.vertices.count())?, facets };
    halfspaces.bases = collect(order.iter().flat_map(|&old| halfspaces.basis(old)).copied())?;
    collect(order.iter().flat_map(|&old| point(old)).copied())
}

/// For a body that has only one fixed plane: marks the first row that is a positive multiple of it, and the first that
/// is a negative one.
fn mark_both_sides(table: Table<'_>, plane: &[f64], is_used: &mut [bool]) -> Result<()> {
    let mut row = filled(plane.len(), 0.0)?;
    for sign in [1.0, -1.0] {
        let wanted = collect(plane.iter().map(|part| sign * part))?;
        let is_multiple = |at: usize| {
            table.read_row(at, &mut row);
            !row.iter().any(|part| part.is_nan()) && is_positive_multiple(&wanted, &row)
        };
        if let Some(first) = find(0..table.rows(), is_multiple)? {
            is_used[first] = true;
        }
    }
    Ok(())
}
