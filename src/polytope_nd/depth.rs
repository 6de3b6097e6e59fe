//! Where points lie: each is tested against every rounded plane, and exactly against those that it is close to.

use super::flat::Flat;
use super::{PolytopeND, exact_point};
use crate::cone::{Reading, check_row};
use crate::error::{Result, ensure};
use crate::exact::Dyadic;
use crate::location::Location;
use crate::mesh::NONE;
use crate::points::within_limit;
use crate::progress::checkpoint;
use crate::table::Table;
use crate::util::float_mode::in_standard_mode;
use crate::util::memory::{Grow, filled};
use crate::util::vector::{largest_magnitude_of, max, min};

/// Bounds the error of a rounded distance, as a share of M: the largest coordinate of the point plus that of the
/// vertices. The offset has 1e-14, and each of 16 parts of the normal has 1e-15. Summing adds 17u of terms whose
/// magnitudes total at most 4M.
const DISTANCE_ERROR: f64 = 5e-14;
/// Under this margin M is below 2e306, so no offset or distance overflows.
const FAR_FROM_OVERFLOW: f64 = 1e293;
/// The exact planes that a batch keeps at hand.
const KEPT_PLANES: usize = 256;
/// The rounded tests between two reports of progress.
const TESTS_PER_CHECKPOINT: usize = 1 << 12;

impl PolytopeND {
    /// Writes where each point lies, exactly. A flat body is all boundary. Each point is tested against every facet.
    ///
    /// # Errors
    ///
    /// [`Argument`](crate::ErrorKind::Argument) unless the table has [`columns`](Self::columns) columns and there is
    /// one answer for each row, [`NotFinite`](crate::ErrorKind::NotFinite) for a NaN or infinite value, and the
    /// [common errors](Self#errors).
    pub fn locate<'a>(&self, points: impl Into<Table<'a>>, locations: &mut [impl From<Location>]) -> Result<()> {
        let depths = self.depths(points.into(), locations.len(), Wanted::Sign)?;
        let location = |depth: f64| Location::from_depth(depth.total_cmp(&0.0));
        locations.iter_mut().zip(depths).for_each(|(own, depth)| *own = location(depth).into());
        Ok(())
    }

    /// Writes each point's least distance below any of the [`planes`](Self::planes). Inside, that is its distance from
    /// the boundary. At the origin of a hull of wrenches, it is a grasp's quality.
    ///
    /// It is negative outside, and exactly 0 on the boundary. Each of the [`equalities`](Self::equalities) counts as
    /// two opposite planes, and an empty body gives minus infinity. Barring overflow and underflow, the error is at
    /// most 1e-13 of the largest coordinate of the point and the vertices. After [`simplify`](Self::simplify) only the
    /// merged facets count, so a point just outside may get a positive depth.
    ///
    /// # Errors
    ///
    /// Those of [`locate`](Self::locate).
    ///
    /// ```
    /// use hullwright::{Options, hull};
    ///
    /// let square = hull(&[[0, 0], [8, 0], [8, 8], [0, 8]], &Options::new())?;
    /// let mut depths = [0.0; 3];
    /// square.depth(&[[3, 4], [8, 1], [10, 4]], &mut depths)?;
    /// assert_eq!(depths, [3.0, 0.0, -2.0]);
    /// # Ok::<(), hullwright::Error>(())
    /// ```
    pub fn depth<'a>(&self, points: impl Into<Table<'a>>, depths: &mut [f64]) -> Result<()> {
        depths.copy_from_slice(&self.depths(points.into(), depths.len(), Wanted::Distance)?);
        Ok(())
    }

    /// Answers the whole batch before the caller writes any of it, since it can fail or be cancelled until then.
    fn depths(&self, points: Table<'_>, answers: usize, wanted: Wanted) -> Result<Vec<f64>> {
        let (count, columns) = (points.rows(), points.columns());
        // The default polytope is empty in any space.
        let fits = columns == self.columns || (self.columns == 0 && columns > 0);
        ensure!(fits, Argument, "the points have {columns} coordinates, but need {}", self.columns.max(1));
        ensure!(count == answers, Argument, "{count} points need as many answers, not {answers}");
        within_limit(count, "points")?;
        in_standard_mode(|| {
            let mut sounder = Sounder::new(self, wanted)?;
            let mut depths = filled(count, f64::NEG_INFINITY)?;
            let mut point = filled(columns, 0.0)?;
            for (row, depth) in depths.iter_mut().enumerate() {
                points.read_row(row, &mut point);
                check_row(row, &point, Reading::Points)?;
                sounder.progress = [row, count];
                if self.rank > 0 {
                    *depth = sounder.depth(&point)?;
                }
            }
            Ok(depths)
        })
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Wanted {
    Sign,
    Distance,
}

/// The state of a batch of queries.
struct Sounder<'a> {
    body: &'a PolytopeND,
    wanted: Wanted,
    flat: &'a Flat,
    planes: &'a [f64],
    /// The exact facet of each plane, if they are merged ones.
    leaders: Option<&'a [u32]>,
    largest_coordinate: f64,
    /// Each facet may use only the place of its number modulo their count.
    kept: Vec<(u32, Vec<Dyadic>)>,
    progress: [usize; 2],
    tests: usize,
}

impl<'a> Sounder<'a> {
    fn new(body: &'a PolytopeND, wanted: Wanted) -> Result<Self> {
        let merged = body.merged.as_ref().filter(|_| wanted == Wanted::Distance);
        Ok(Self {
            body,
            wanted,
            flat: body.flat()?,
            planes: merged.map_or_else(|| body.exact_facet_planes(), |merged| Ok(&merged.planes))?,
            leaders: merged.map(|merged| &merged.leaders[..]),
            largest_coordinate: largest_magnitude_of(&body.vertices),
            kept: Vec::new(),
            progress: [0; 2],
            tests: 0,
        })
    }

    /// It is never -0.
    fn depth(&mut self, point: &[f64]) -> Result<f64> {
        let len = point.len() + 1;
        let margin = DISTANCE_ERROR * (largest_magnitude_of(point) + self.largest_coordinate) + f64::MIN_POSITIVE;
        // After an overflow, nothing is sure.
        let sure_distance = |plane: &[f64]| {
            let distance = point.iter().zip(plane).fold(plane[len - 1], |sum, (own, part)| sum + own * part);
            Some(distance).filter(|distance| distance.abs() > margin && distance.is_finite())
        };
        let mut depth = f64::INFINITY;
        for (rounded, exact) in self.flat.rounded.chunks_exact(len).zip(&self.flat.equations) {
            let distance = sure_distance(rounded).map_or_else(|| exact_distance(exact, point), Ok)?;
            depth = min(0.0 - distance.abs(), depth);
        }
        for (at, plane) in self.planes.chunks_exact(len).enumerate() {
            if depth < 0.0 && self.wanted == Wanted::Sign {
                break;
            }
            let distance = match sure_distance(plane) {
                Some(distance) => distance,
                // Such a small distance is no news beside this depth.
                None if depth < -2.0 * margin && margin < FAR_FROM_OVERFLOW => continue,
                None => exact_distance(self.exact_plane(at)?, point)?,
            };
            depth = min(0.0 - distance, depth);
        }
        self.count_tests(1 + self.planes.len() / len).map(|()| depth)
    }

    fn exact_plane(&mut self, at: usize) -> Result<&[Dyadic]> {
        self.count_tests(TESTS_PER_CHECKPOINT / 32)?;
        let facet = self.leaders.map_or(at as u32, |leaders| leaders[at]);
        self.kept.try_resize(KEPT_PLANES, (NONE, Vec::new()))?;
        let place = &mut self.kept[at % KEPT_PLANES];
        if place.0 != facet {
            *place = (facet, self.body.exact_plane(facet)?);
        }
        Ok(&place.1)
    }

    fn count_tests(&mut self, tests: usize) -> Result<()> {
        self.tests += tests;
        if self.tests < TESTS_PER_CHECKPOINT {
            return Ok(());
        }
        self.tests = 0;
        checkpoint(self.progress[0], self.progress[1])
    }
}

/// The signed distance from a plane. It is 0 only for a point in the plane.
#[inline(never)]
fn exact_distance(plane: &[Dyadic], point: &[f64]) -> Result<f64> {
    const LEAST: f64 = f64::from_bits(1);
    let height = Dyadic::dot(plane, &exact_point(point)?);
    if height.sign().is_eq() {
        return Ok(0.0);
    }
    let length = Dyadic::dot(&plane[..point.len()], plane).fine_root();
    Ok(max(height.nearest_quotient(&length).abs(), LEAST) * f64::from(height.sign() as i8))
}
