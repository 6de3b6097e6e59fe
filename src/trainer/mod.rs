//! Learning from a stream of similar frames.

mod cycle;
mod learners;
mod papers;
mod saved;
mod tuned;

use crate::error::Result;
use crate::options::Options;
use crate::pareto::Front;
use crate::planar::{HullBuilder, Polygon, hull2};
use crate::points::Points;
use crate::polytope::Polytope;
use crate::shape::solver::Builder;
use crate::util::float_mode::in_standard_mode;
use crate::util::memory::collect;
use cycle::{Learner, Report};
use learners::{Learners, QUERIES, Query};
use std::fmt;

/// Answers each frame of a stream exactly, and gets faster as it learns what the frames have in common.
///
/// It carries the last answer along with a body that moves, if point i stays the same point, and learns a
/// shape from independent draws. Frames may change in count, type or distribution at any time. That costs speed, never the answer.
///
/// ```
/// use hullwright::{Options, Polygon, Trainer};
///
/// let mut trainer = Trainer::new(&Options::new());
/// let mut hull = Polygon::default();
/// for step in 0..32 {
///     let frame: Vec<[i32; 2]> = (0..10_000).map(|i| [i % 100 + step, i / 100]).collect();
///     trainer.hull2(&frame, &mut hull)?;
///     assert_eq!(hull.indices(), [0, 99, 9999, 9900]);
/// }
/// assert!(trainer.is_tuned());
/// # Ok::<(), hullwright::Error>(())
/// ```
pub struct Trainer {
    options: Options,
    is_frozen: bool,
    /// For each [`Query`], whether it has been asked.
    asked: [bool; QUERIES.len()],
    /// Its `memory` is left at zero.
    statistics: Statistics,
    learners: Learners,
}

/// What a [`Trainer`] has done since it was made or reset.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Statistics {
    /// The calls that succeeded, feeding included.
    pub frames: u64,
    /// The share of the last frame's points that were set aside before the result was built.
    pub discarded_share: f64,
    /// The frames in which what was learned failed its check, so that work was repeated.
    pub fallbacks: u64,
    /// How often drift made learning start over.
    pub relearnings: u64,
    /// The bytes held now.
    pub memory: usize,
}

impl Trainer {
    /// A trainer that keeps these options for life.
    pub fn new(options: &Options) -> Self {
        let (asked, statistics, learners) = Default::default();
        Self { options: options.clone(), is_frozen: false, asked, statistics, learners }
    }

    /// Fills `out` with the frame's convex hull, and learns from it.
    pub fn hull2<'a>(&mut self, points: impl Into<Points<'a>>, out: &mut Polygon) -> Result<()> {
        self.ask(Query::Hull2, points.into())?;
        self.learners.for_hull2(self.options.method)?.deliver(out);
        Ok(())
    }

    /// Fills `out` with the frame's Pareto front, and learns from it.
    pub fn maxima2<'a>(&mut self, points: impl Into<Points<'a>>, out: &mut Front) -> Result<()> {
        self.ask(Query::Maxima2, points.into())?;
        self.learners.for_maxima2(self.options.method)?.deliver(out);
        Ok(())
    }

    /// Fills `out` with the frame's convex hull in space, and learns from it.
    pub fn hull3<'a>(&mut self, points: impl Into<Points<'a>>, out: &mut Polytope) -> Result<()> {
        self.ask(Query::Hull3, points.into())?;
        self.learners.for_hull3(self.options.method)?.deliver(out);
        Ok(())
    }

    /// Learns from a frame without answering: for the queries asked so far or, before any is, for
    /// all that the method and the frame allow.
    pub fn feed<'a>(&mut self, points: impl Into<Points<'a>>) -> Result<()> {
        in_standard_mode(|| {
            let points = HullBuilder::view(points.into(), &self.options)?;
            if self.asked.contains(&true) {
                return self.take(self.asked, points);
            }
            let learners = self.learners.in_use(self.options.method);
            let mut wanted = learners.map(|learner| learner.is_some());
            wanted[Query::Hull3 as usize] &= points.dimension() == 3;
            // Only maxima allow infinities.
            if wanted[Query::Maxima2 as usize] && HullBuilder::check_values(points).is_err() {
                wanted = QUERIES.map(|query| query == Query::Maxima2);
            }
            if !wanted.contains(&true) {
                return Err(self.options.method.unfit_for("a trainer"));
            }
            self.take(wanted, points)
        })
    }

    /// Whether learning is over for every query asked so far or, before any is, for all that were fed.
    pub fn is_tuned(&self) -> bool {
        let learners = self.learners.in_use(self.options.method);
        let is_tuned = learners.map(|learner| learner.is_some_and(Learner::is_tuned));
        match self.asked.contains(&true) {
            true => self.asked.iter().zip(is_tuned).all(|(&asked, is_tuned)| is_tuned || !asked),
            false => is_tuned.contains(&true),
        }
    }

    /// A frozen trainer uses what it knows and learns nothing, not even when frames drift.
    pub fn set_frozen(&mut self, is_frozen: bool) {
        self.is_frozen = is_frozen;
    }

    /// Makes this a new trainer with the same options.
    pub fn reset(&mut self) {
        *self = Self::new(&self.options);
    }

    /// Counts of what it has done, and the memory that it holds.
    pub fn statistics(&self) -> Statistics {
        let learners = self.learners.in_use(self.options.method).into_iter().flatten();
        Statistics { memory: size_of::<Self>() + learners.map(Learner::bytes_held).sum::<usize>(), ..self.statistics }
    }

    /// The polygon with which the tuned path would discard the next planar frame: a learned shape, or the
    /// last hull while that is carried along. It is empty if there is none, and its indices mean nothing.
    pub fn canonical_hull(&self) -> Result<Polygon> {
        in_standard_mode(|| {
            let (tracker, knowledge) = (&self.learners.hull2, &self.learners.hull2.knowledge);
            if tracker.is_carrying() {
                return hull2(&tracker.carried.vertices, &Options::new());
            }
            let Some(filter) = knowledge.filter.filter(|_| knowledge.forecast.is_ready()) else {
                return Ok(Polygon::default());
            };
            let mut levels = Vec::new();
            knowledge.forecast.predict(&mut levels)?;
            let corners = filter.rays().map(|(slot, ray)| filter.corner(ray, levels[slot].max(0.0)));
            hull2(&collect(corners.filter(|corner| corner.iter().all(|part| part.is_finite())))?, &Options::new())
        })
    }

    fn ask(&mut self, query: Query, points: Points<'_>) -> Result<()> {
        in_standard_mode(|| self.take(QUERIES.map(|other| other == query), points))?;
        self.asked[query as usize] = true;
        Ok(())
    }

    /// Has the wanted learners answer a frame and then, since nothing more can fail, learn from it.
    fn take(&mut self, wanted: [bool; QUERIES.len()], points: Points<'_>) -> Result<()> {
        let queries = QUERIES.into_iter().filter(|&query| wanted[query as usize]);
        let mut frame = Report::default();
        for query in queries.clone() {
            let report =
                self.learners.for_query(query, self.options.method)?.answer(points, &self.options, self.is_frozen)?;
            frame = Report { fell_back: frame.fell_back || report.fell_back, ..report };
        }
        let mut has_drifted = false;
        for query in queries {
            let learner = self.learners.for_query(query, self.options.method)?;
            if self.is_frozen { learner.pass_over() } else { has_drifted |= learner.learn() }
        }
        let statistics = &mut self.statistics;
        statistics.frames = statistics.frames.saturating_add(1);
        statistics.fallbacks = statistics.fallbacks.saturating_add(frame.fell_back.into());
        statistics.relearnings = statistics.relearnings.saturating_add(has_drifted.into());
        statistics.discarded_share = frame.discarded as f64 / points.len().max(1) as f64;
        Ok(())
    }
}

impl fmt::Debug for Trainer {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = formatter.debug_struct("Trainer");
        fields.field("options", &self.options).field("statistics", &self.statistics()).finish_non_exhaustive()
    }
}
