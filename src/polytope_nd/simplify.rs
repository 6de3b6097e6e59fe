//! Dropping the vertices, and merging the facets, that are flat within a tolerance.
//!
//! 1. [Merge](super::merging) the facets.
//! 2. Keep each vertex whose merged facets have no other vertex in common.
//! 3. Go through the others, and keep each that is not [close](super::distance) to the hull of the kept ones around it.
//! 4. Build the hull of the kept vertices, and merge its facets.
//!
//! Invariant: each dropped vertex is within the tolerance of the hull of the kept ones, which only grows.

use super::distance::is_near_hull;
use super::hull::hull_of;
use super::merging::{Merged, Scaled};
use super::{PolytopeND, Source};
use crate::cone::renumber;
use crate::error::Result;
use crate::options::Options;
use crate::progress::slow_step;
use crate::table::Table;
use crate::util::float_mode::in_standard_mode;
use crate::util::memory::{Grow, collect, filled};
use crate::util::scaled::check_tolerance;
use crate::util::sorting::sort_rarely_by;

impl PolytopeND {
    /// Drops the vertices, and merges the facets, that are flat within a tolerance. That gives a shape back its true
    /// facets after rounding has broken them up.
    ///
    /// The result is the exact hull of some of the vertices, which keep their indices. It has the same dimension. Each
    /// dropped vertex is within the tolerance of it. The vertices of a merged facet lie at most the tolerance behind
    /// its plane, and no vertex lies in front. These three hold up to 1e-13 of the largest coordinate. Only
    /// [`facets`](Self::facets), [`planes`](Self::planes), [`simplex_facets`](Self::simplex_facets) and
    /// [`depth`](Self::depth) use the merged facets.
    ///
    /// For a polytope from halfspaces, it starts from the hull of the rounded vertices, whose dimension may differ.
    ///
    /// # Errors
    ///
    /// [`Argument`](crate::ErrorKind::Argument) for a negative or NaN tolerance, [`Limit`](crate::ErrorKind::Limit) for
    /// more simplices than the polytope was built to allow, and the [common errors](Self#errors).
    ///
    /// ```
    /// use hullwright::{Options, hull};
    ///
    /// let dented = hull(&[[0.0, 0.0], [1.0, -1e-12], [2.0, 0.0], [0.0, 2.0]], &Options::new())?;
    /// assert_eq!(dented.simplify(1e-9)?.indices(), [0, 2, 3]);
    /// # Ok::<(), hullwright::Error>(())
    /// ```
    pub fn simplify(&self, tolerance: f64) -> Result<Self> {
        in_standard_mode(|| {
            check_tolerance(tolerance)?;
            if self.rank == 0 {
                return Ok(Self { columns: self.columns, ..Self::default() });
            } else if matches!(self.source, Source::Halfspaces(_)) {
                return self.hull_of_kept(&filled(self.indices.len(), true)?)?.simplify(tolerance);
            }
            let mut is_kept = self.select(tolerance)?;
            let mut result = self.hull_of_kept(&is_kept)?;
            if result.rank < self.rank {
                self.flat()?.basis.iter().for_each(|&vertex| is_kept[vertex as usize] = true);
                result = self.hull_of_kept(&is_kept)?;
            }
            result.merged = Some(Merged::new(&result, tolerance)?);
            Ok(result)
        })
    }

    /// Steps 1 to 3.
    fn select(&self, tolerance: f64) -> Result<Vec<bool>> {
        let (boundary, merged) = (self.boundary()?, Merged::new(self, tolerance)?);
        let incidence = self.incidence(|simplex| merged.of_facets[boundary.facet_of(simplex) as usize])?;
        let count = self.indices.len();
        let mut is_kept = collect((0..count as u32).map(|vertex| incidence.companion(vertex).is_none()))?;

        // True corners have the most facets, and lie farthest out. They go first, so that the others can lean on them.
        let scaled = Scaled::new(self, tolerance)?;
        let priority = |vertex: u32| {
            let squares = scaled.point(vertex).iter().zip(&scaled.mean).map(|(own, mean)| (own - mean) * (own - mean));
            (incidence.facets.get(vertex as usize).len(), squares.sum::<f64>().to_bits(), !vertex)
        };
        let mut doubtful = collect((0..count as u32).filter(|&vertex| !is_kept[vertex as usize]).map(priority))?;
        sort_rarely_by(&mut doubtful, &mut |a, b| b.cmp(a))?;
        let mut around = Vec::new();
        let mut last_listed_for = filled(count, count)?;
        for (done, vertex) in doubtful.iter().map(|priority| !priority.2 as usize).enumerate() {
            slow_step(done, doubtful.len())?;
            let facets = incidence.facets.get(vertex).iter();
            let others = facets.flat_map(|&facet| incidence.vertices.get(facet as usize)).map(|&other| other as usize);
            let is_wanted =
                |&other: &usize| is_kept[other] && std::mem::replace(&mut last_listed_for[other], vertex) != vertex;
            around.clear();
            around.try_extend(others.filter(is_wanted).map(|other| scaled.point(other as u32)))?;
            is_kept[vertex] = !is_near_hull(scaled.point(vertex as u32), &around, scaled.tolerance);
        }
        Ok(is_kept)
    }

    fn hull_of_kept(&self, is_kept: &[bool]) -> Result<Self> {
        let kept = collect((0..is_kept.len() as u32).filter(|&vertex| is_kept[vertex as usize]))?;
        let points = Table::by_rows(&self.vertices, self.columns).copy_rows(kept.iter().copied())?;
        let options = Options::new().max_simplices(self.max_simplices);
        let mut result = hull_of(Table::by_rows(&points, self.columns), None, &options)?;
        renumber(&mut result.indices, &self.as_rows(kept)?)?;
        Ok(result)
    }
}
