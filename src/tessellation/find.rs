//! The simplex that holds each of a batch of points.
//!
//! 1. The points are sorted by their leaves in the [`StartTree`], so that walks find their simplices in the cache.
//! 2. A [`Walker`] starts at the leaf's simplex, or where the last point of the same leaf was found.
//! 3. A point on a shared face moves to the lowest-numbered simplex around that face.
//! 4. Under a tolerance, a point outside gets the answer of its nearest [`Foot`], if that is near enough.
//!
//! The answer depends on the point alone, and never on where a walk started.

use super::estimate::Factors;
use super::nearest::Foot;
use super::start::StartTree;
use super::walk::{Place, Walker};
use super::{MAX_DIMENSION, Parts, Tessellation};
use crate::error::{Result, ensure, error};
use crate::points::{describe, within_limit};
use crate::progress::{in_stretches, step};
use crate::table::Table;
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
    /// An index is built once, in O(n log n) time. Then a point takes O(log n) steps and a walk, which is short unless
    /// it crosses many long slivers.
    ///
    /// # Errors
    ///
    /// [`Argument`](crate::ErrorKind::Argument) for a negative or NaN tolerance, or unless the table has `dimension()`
    /// columns and the outputs fit its rows. [`NotFinite`](crate::ErrorKind::NotFinite) for a NaN or infinite
    /// coordinate, and the [common errors](Self#errors).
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
        check_points(points, self.dimension())?;
        let size = weights.as_ref().map_or(0, |_| self.dimension() + 1);
        let (needed, given) = (count.saturating_mul(size), weights.as_ref().map_or(0, |weights| weights.len()));
        ensure!(given == needed, Argument, "{count} points need {needed} weights, not {given}");

        // The outputs are written last, since the call can fail or be cancelled until then.
        let mut answers = Answers { simplices: filled(count, NO_SIMPLEX)?, weights: filled(needed, f64::NAN)?, size };
        if !self.is_empty() && count > 0 {
            let lookup = get_or_build(&self.tables.lookup, || Lookup::new(&self.parts))?;
            lookup.answer(Walker::new(self, &lookup.factors, count), points, tolerance, &mut answers)?;
        }
        simplices.copy_from_slice(&answers.simplices);
        weights.unwrap_or_default().copy_from_slice(&answers.weights);
        Ok(())
    }
}

fn check_points(points: Table<'_>, dimension: usize) -> Result<()> {
    let columns = points.columns();
    ensure!(columns == dimension, Argument, "the points have {columns} coordinates, but need {dimension}");
    within_limit(points.rows(), "points")?;
    let point = &mut [0.0; MAX_DIMENSION][..dimension];
    for row in 0..points.rows() {
        step(row, points.rows())?;
        points.read_row(row, point);
        if let Some(column) = point.iter().position(|value| !value.is_finite()) {
            return Err(error!(NotFinite, "row {row}, column {column} is {}", describe(point[column])));
        }
    }
    Ok(())
}

/// They start as those of points outside.
struct Answers {
    simplices: Vec<u32>,
    weights: Vec<f64>,
    /// The weights for each point, which are none if the caller wants none.
    size: usize,
}

pub(super) struct Lookup {
    tree: StartTree,
    /// The lowest and highest coordinate of a vertex, on each axis.
    bounds: [[f64; 2]; MAX_DIMENSION],
    factors: Factors,
}

impl Lookup {
    fn new(parts: &Parts) -> Result<Self> {
        let mut is_vertex = filled(parts.rows(), false)?;
        let corners = &parts.simplices;
        in_stretches(corners.len(), |stretch| corners[stretch].iter().for_each(|&row| is_vertex[row as usize] = true))?;
        let mut bounds = [[f64::MAX, f64::MIN]; MAX_DIMENSION];
        for row in (0..parts.rows()).filter(|&row| is_vertex[row]) {
            for ([low, high], &value) in bounds.iter_mut().zip(parts.point(row as u32)) {
                [*low, *high] = [min(value, *low), max(value, *high)];
            }
        }
        let factors = from_fn(|axis| normalizer(max(-bounds[axis][0], bounds[axis][1])));
        Ok(Self { tree: StartTree::new(parts)?, bounds, factors })
    }

    fn answer(&self, mut walker: Walker<'_>, points: Table<'_>, tolerance: f64, answers: &mut Answers) -> Result<()> {
        let count = points.rows();
        let point = &mut [0.0; MAX_DIMENSION][..points.columns()];
        let mut order = Vec::new();
        for start in (0..count).step_by(PER_SORT) {
            order.clear();
            order.try_extend((start..count.min(start + PER_SORT)).map(|row| {
                points.read_row(row, point);
                (self.tree.leaf_of(point), row as u32)
            }))?;
            sort_by_digits(&mut order, self.tree.leaf_count(), |item| item.0)?;
            for same_leaf in order.chunk_by(|a, b| a.0 == b.0) {
                walker.simplex = self.tree.simplex_of(same_leaf[0].0);
                for row in same_leaf.iter().map(|item| item.1 as usize) {
                    points.read_row(row, point);
                    let weights = &mut answers.weights[row * answers.size..][..answers.size];
                    answers.simplices[row] = self.find(&mut walker, point, tolerance, weights)?;
                    walker.progress[0] += 1;
                }
            }
        }
        Ok(())
    }

    /// One point's simplex. Its weights are written if it has one, unless there is no room for any.
    #[inline]
    fn find(&self, walker: &mut Walker<'_>, point: &[f64], tolerance: f64, weights: &mut [f64]) -> Result<u32> {
        let gaps = point.iter().zip(&self.bounds).map(|(value, [low, high])| max(low - value, value - high));
        // Rounding never carries a difference past a double, such as the tolerance, and never makes it zero.
        let gap = gaps.fold(0.0, max);
        if gap > tolerance {
            return walker.step().map(|()| NO_SIMPLEX);
        } else if gap > 0.0 {
            return snap(walker, point, tolerance, weights);
        }
        let face = match walker.walk_to(point)? {
            Place::Inside => None,
            Place::On(face) => walker.settle_on(&face, point).map(|()| Some(face))?,
            Place::Beyond(corner) if tolerance == 0.0 || walker.is_far_beyond(corner, point, tolerance) => {
                return Ok(NO_SIMPLEX);
            }
            Place::Beyond(_) => return snap(walker, point, tolerance, weights),
        };
        if !weights.is_empty() {
            walker.weigh(point, face.as_ref(), weights)?;
        }
        Ok(walker.simplex)
    }
}

/// As [`Lookup::find`], for a point that is known to be outside.
#[inline(never)]
fn snap(walker: &mut Walker<'_>, point: &[f64], tolerance: f64, weights: &mut [f64]) -> Result<u32> {
    walker.step()?;
    let foot = Foot::nearest(walker, point)?;
    walker.simplex = walker.tessellation.lowest_around(&foot.face)?;
    if !foot.is_within(tolerance) {
        return Ok(NO_SIMPLEX);
    }
    let corners = walker.tessellation.parts.corners(walker.simplex);
    weights.iter_mut().zip(corners).for_each(|(weight, &row)| *weight = foot.weight_of(row));
    Ok(walker.simplex)
}
