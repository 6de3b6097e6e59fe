//! The simplex that holds each of a batch of points.
//!
//! 1. The points are sorted by their leaves in the [`StartTree`], so that walks find their simplices in the cache.
//! 2. A [`Walker`] starts at the leaf's simplex, or where the last point of the same leaf was found.
//! 3. A point on a shared face moves to the lowest-numbered simplex around that face.
//! 4. Under a tolerance, a point outside gets the answer of its nearest [`Foot`], if that is near enough.
//!
//! The answer depends on the point alone, and never on where a walk started.

use super::estimate::Factors;
use super::lift::Query;
use super::nearest::Foot;
use super::rational::Flat;
use super::start::StartTree;
use super::walk::{Face, Place, Walker};
use super::{Parts, Tessellation};
use crate::cone::{Reading, check_row};
use crate::error::{Result, ensure};
use crate::points::within_limit;
use crate::progress::step;
use crate::table::{MAX_DIMENSION, Table};
use crate::util::float_mode::in_standard_mode;
use crate::util::groups::sort_by_digits;
use crate::util::memory::{Grow, filled};
use crate::util::once::get_or_build;
use crate::util::scaled::check_tolerance;
use crate::util::vector::{max, min, normalizer};
use std::array::from_fn;

/// What [`Tessellation::find`] gives for a point outside.
pub const NO_SIMPLEX: u32 = 0xffff_ffff;

/// The points that are sorted together. With more, they share more simplices, but no longer fit the cache themselves.
const PER_SORT: usize = 1 << 17;

impl Tessellation {
    /// Writes the simplex that holds each point, exactly, or [`NO_SIMPLEX`]. A point on a shared face gets the
    /// lowest-numbered simplex that holds it.
    ///
    /// `weights` receives the barycentric weights of that simplex's corners, `dimension() + 1` for each point. They are
    /// accurate to 1e-12, and never negative. They are 0 for a corner whose opposite facet holds the point, and NaN
    /// outside.
    ///
    /// A point that is outside by at most `tolerance` gets the simplex and weights of the nearest point of the
    /// boundary. That point is found exactly, and its Euclidean distance is compared without rounding. This takes big
    /// integers, so it is far slower than finding a point inside. To find points that are on the boundary but for
    /// rounding, pass 1e-14 times the largest absolute coordinate. The tolerance may be infinite. Without simplices,
    /// nothing is found.
    ///
    /// For a [lower hull](crate::lower_hull), a point has no height. With amounts it is counts, in any positive scale.
    /// Its weights are then its decomposition, as shares of the total amount, and the tolerance is a distance between
    /// vectors of fractions. A point is outside a flat domain unless it lies exactly in that flat.
    ///
    /// An index is built once, in O(n log n) time. Then a point takes O(log n) steps and a walk, which is short unless
    /// it crosses many long slivers.
    ///
    /// # Errors
    ///
    /// [`Argument`](crate::ErrorKind::Argument) for a negative or NaN tolerance, a negative count or a row whose counts
    /// are all zero, or unless the table has [`columns`](Self::columns) columns and the outputs fit its rows.
    /// [`NotFinite`](crate::ErrorKind::NotFinite) for a NaN or infinite coordinate, and the [common
    /// errors](Self#errors).
    ///
    /// ```
    /// use hullwright::{NO_SIMPLEX, Options, delaunay3};
    ///
    /// let mesh = delaunay3(&[[0, 0, 0], [4, 0, 0], [0, 4, 0], [0, 0, 4]], &Options::new())?;
    /// let (mut simplices, mut weights) = ([0; 2], [0.0; 8]);
    /// mesh.find(&[[1, 2, 0], [3, 3, 3]], 0.0, &mut simplices, Some(&mut weights))?;
    /// assert_eq!(simplices, [0, NO_SIMPLEX]);
    /// for (&row, weight) in mesh.simplices().iter().zip(weights) {
    ///     assert_eq!(weight, [0.25, 0.25, 0.5, 0.0][row as usize]);
    /// }
    /// # Ok::<(), hullwright::Error>(())
    /// ```
    pub fn find<'a>(
        &self,
        points: impl Into<Table<'a>>,
        tolerance: f64,
        simplices: &mut [u32],
        weights: Option<&mut [f64]>,
    ) -> Result<()> {
        let points = points.into();
        in_standard_mode(|| self.find_each(points, tolerance, simplices, weights))
    }

    fn find_each(
        &self,
        points: Table<'_>,
        tolerance: f64,
        simplices: &mut [u32],
        weights: Option<&mut [f64]>,
    ) -> Result<()> {
        check_tolerance(tolerance)?;
        let count = points.rows();
        ensure!(simplices.len() == count, Argument, "{count} points need as many simplices, not {}", simplices.len());
        let (columns, wanted) = (points.columns(), self.columns());
        let what = if self.parts.has_amounts() { "counts" } else { "coordinates" };
        ensure!(columns == wanted, Argument, "the points have {columns} {what}, but need {wanted}");
        check_rows(&self.parts, points)?;
        let size = weights.as_ref().map_or(0, |_| self.dimension() + 1);
        let (needed, given) = (count.saturating_mul(size), weights.as_ref().map_or(0, |weights| weights.len()));
        ensure!(given == needed, Argument, "{count} points need {needed} weights, not {given}");

        // The outputs are written last, since the call can fail or be cancelled until then.
        let mut found = filled(count, NO_SIMPLEX)?;
        let mut draft = filled(needed, f64::NAN)?;
        self.for_each_query(points, |lookup, walker, row, query| {
            found[row] = lookup.find(walker, query, tolerance, &mut draft[row * size..][..size])?;
            Ok(())
        })?;
        simplices.copy_from_slice(&found);
        weights.unwrap_or_default().copy_from_slice(&draft);
        Ok(())
    }

    /// Visits each row of a checked table, with a walker that stands near it. Without simplices, it visits none.
    pub(super) fn for_each_query(
        &self,
        table: Table<'_>,
        mut visit: impl FnMut(&Lookup, &mut Walker<'_>, usize, Query<'_>) -> Result<()>,
    ) -> Result<()> {
        let count = table.rows();
        if self.is_empty() || count == 0 {
            return Ok(());
        }
        let parts = &self.parts;
        let lookup = get_or_build(&self.tables.lookup, || Lookup::new(parts))?;
        let tree = &lookup.tree;
        let mut walker = Walker::new(self, &lookup.factors, count);
        let values = &mut [0.0; MAX_DIMENSION][..parts.columns()];
        let mut buffer = [0.0; MAX_DIMENSION];
        let mut order = Vec::new();
        for start in (0..count).step_by(PER_SORT) {
            order.clear();
            order.try_extend((start..count.min(start + PER_SORT)).map(|row| {
                table.read_row(row, values);
                (tree.leaf_of(parts.query(values, &mut buffer).point), row as u32)
            }))?;
            sort_by_digits(&mut order, tree.leaf_count(), |item| item.0)?;
            for same_leaf in order.chunk_by(|a, b| a.0 == b.0) {
                walker.simplex = tree.simplex_of(same_leaf[0].0);
                for row in same_leaf.iter().map(|item| item.1 as usize) {
                    table.read_row(row, values);
                    visit(lookup, &mut walker, row, parts.query(values, &mut buffer))?;
                    walker.progress[0] += 1;
                }
            }
        }
        Ok(())
    }
}

/// For a table that has the right number of columns, with or without a height.
pub(super) fn check_rows(parts: &Parts, table: Table<'_>) -> Result<()> {
    within_limit(table.rows(), "points")?;
    // Amounts are checked as a whole row, so counts alone are followed by an energy of 0.
    let (reading, len) =
        if parts.has_amounts() { (Reading::Amounts, parts.columns() + 1) } else { (Reading::Points, table.columns()) };
    let values = &mut [0.0; MAX_DIMENSION][..len];
    for row in 0..table.rows() {
        step(row, table.rows())?;
        table.read_row(row, &mut values[..table.columns()]);
        check_row(row, values, reading)?;
    }
    Ok(())
}

/// Where a point lies, relative to the whole tessellation.
pub(super) enum Outcome {
    /// In the walker's simplex, which is the lowest-numbered that holds it: in this face, or else strictly inside.
    Held(Option<Face>),
    /// Outside, and perhaps within the tolerance.
    Near,
    /// Outside by more than the tolerance.
    Far,
}

pub(super) struct Lookup {
    tree: StartTree,
    /// The lowest and highest coordinate of a vertex, on each axis.
    bounds: [[f64; 2]; MAX_DIMENSION],
    /// Bounds what the rounding of fractions adds to a point's distance from those bounds.
    margin: f64,
    factors: Factors,
    flat: Flat,
}

impl Lookup {
    fn new(parts: &Parts) -> Result<Self> {
        let is_vertex = parts.mark_vertices()?;
        let mut bounds = [[f64::MAX, f64::MIN]; MAX_DIMENSION];
        for row in (0..parts.rows()).filter(|&row| is_vertex[row]) {
            for ([low, high], &value) in bounds.iter_mut().zip(parts.point(row as u32)) {
                [*low, *high] = [min(value, *low), max(value, *high)];
            }
        }
        // Two fractions of at most 1 are compared. The third share covers the subtractions, and underflow.
        let margin = 3.0 * parts.fraction_error();
        let factor = |axis: usize| normalizer(max(-bounds[axis][0], bounds[axis][1]));
        let factors = if parts.has_amounts() { [1.0; MAX_DIMENSION] } else { from_fn(factor) };
        Ok(Self { tree: StartTree::new(parts)?, bounds, margin, factors, flat: Flat::new(parts)? })
    }

    /// Points are never farther apart than their positions, so what is far on the axes is far.
    #[inline(always)]
    pub fn locate(&self, walker: &mut Walker<'_>, query: Query<'_>, tolerance: f64) -> Result<Outcome> {
        let point = query.point;
        let gaps = point.iter().zip(&self.bounds).map(|(value, [low, high])| max(low - value, value - high));
        // Rounding never carries a difference past a double, such as the tolerance, and never makes it zero.
        let gap = gaps.fold(0.0, max) - self.margin;
        if gap > 0.0 || !self.flat.holds(query.values) {
            walker.step()?;
            return Ok(if tolerance == 0.0 || gap > tolerance { Outcome::Far } else { Outcome::Near });
        }
        Ok(match walker.walk_to(query)? {
            Place::Inside => Outcome::Held(None),
            Place::On(face) => walker.settle_on(&face, point).map(|()| Outcome::Held(Some(face)))?,
            Place::Beyond(corner) if tolerance == 0.0 || walker.is_far_beyond(corner, point, tolerance) => Outcome::Far,
            Place::Beyond(_) => Outcome::Near,
        })
    }

    /// One point's simplex. Its weights are written if it has one, unless there is no room for any.
    #[inline]
    fn find(&self, walker: &mut Walker<'_>, query: Query<'_>, tolerance: f64, weights: &mut [f64]) -> Result<u32> {
        match self.locate(walker, query, tolerance)? {
            Outcome::Held(_) if weights.is_empty() => Ok(walker.simplex),
            Outcome::Held(face) => walker.weigh(query, face.as_ref(), weights).map(|()| walker.simplex),
            Outcome::Near => snap(walker, query.values, tolerance, weights),
            Outcome::Far => Ok(NO_SIMPLEX),
        }
    }
}

/// As [`Lookup::find`], for a point that is known to be outside.
#[inline(never)]
fn snap(walker: &mut Walker<'_>, values: &[f64], tolerance: f64, weights: &mut [f64]) -> Result<u32> {
    let foot = Foot::nearest(walker, values)?;
    walker.simplex = walker.tessellation.lowest_around(&foot.face)?;
    if !foot.is_within(tolerance) {
        return Ok(NO_SIMPLEX);
    }
    let corners = walker.tessellation.parts.corners(walker.simplex);
    weights.iter_mut().zip(corners).for_each(|(weight, &row)| *weight = foot.weight_of(row));
    Ok(walker.simplex)
}
