//! Learning from a stream of similar *frames*: point sets that are solved one after another.
//!
//! A [`Trainer`] has one [learner](learners) for each query. For hulls and fronts, [`tuned`] has the default one, and
//! [`papers`] the published ones. The [`follower`] learns triangulations and cells. Every call takes the same steps:
//!
//! 1. Each learner that is wanted answers into a draft of its own, and allocates what learning will need.
//! 2. Each of them learns from the frame. This cannot fail.
//! 3. The draft is swapped into the caller's result.
//!
//! Invariant: only step 1 can fail, and it changes nothing that a later answer depends on.

mod cycle;
mod follower;
mod learners;
mod papers;
mod saved;
mod tuned;

use crate::cells::Cells;
use crate::delaunay::Triangulation;
use crate::diagram::{Domain, Request};
use crate::error::Result;
use crate::options::Options;
use crate::pareto::Front;
use crate::planar::{HullBuilder, Polygon, hull2};
use crate::points::Points;
use crate::polytope::Polytope;
use crate::shape::solver::Builder;
use crate::tessellation::Tessellation;
use crate::util::float_mode::in_standard_mode;
use crate::util::memory::collect;
use cycle::{Learner, Report};
use follower::{Followed, State};
use learners::{Learners, QUERIES, Query};
use std::fmt;

/// Answers each frame of a stream exactly, and gets faster as it learns what the frames have in common.
///
/// A frame is one set of points. If the frames show a moving body, and point i is the same point in each, the trainer
/// updates the last answer. If they are independent draws from one distribution, it learns a region whose points it can
/// discard. Frames may change in count, type or distribution at any time. That costs speed, but never changes an
/// answer.
///
/// The queries are [`hull2`](Self::hull2), [`maxima2`](Self::maxima2), [`hull3`](Self::hull3),
/// [`delaunay2`](Self::delaunay2), [`delaunay3`](Self::delaunay3), [`voronoi2`](Self::voronoi2) and
/// [`voronoi3`](Self::voronoi3). Each is learned separately.
///
/// # Examples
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
    /// Its `memory` is left at zero, and filled in when asked for.
    statistics: Statistics,
    learners: Learners,
}

/// What a [`Trainer`] has done since it was made or reset. [`Trainer::statistics`] returns it, and has an example.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Statistics {
    /// The frames that were answered or fed. Calls that failed do not count.
    pub frames: u64,
    /// The share of the last frame's points that were set aside before the result was built.
    pub discarded_share: f64,
    /// The frames in which what was learned failed, so that they were solved again by another strategy.
    pub fallbacks: u64,
    /// How often the frames changed so much that learning started over.
    pub relearnings: u64,
    /// The bytes of memory that the trainer holds now.
    pub memory: usize,
}

impl Trainer {
    /// Makes a trainer that has learned nothing. It keeps a copy of the options, and uses them for every frame.
    pub fn new(options: &Options) -> Self {
        Self {
            options: options.clone(),
            is_frozen: false,
            asked: [false; QUERIES.len()],
            statistics: Statistics::default(),
            learners: Learners::default(),
        }
    }

    /// Fills `out` with the frame's 2D convex hull, and learns from the frame. See [`Trainer`] for an example.
    ///
    /// # Errors
    ///
    /// After an error, `out` and what the trainer has learned are unchanged.
    ///
    /// - [`Argument`](crate::ErrorKind::Argument) if the method is not `Auto`, `Interleaved` or `Cutoff`.
    /// - [`NotFinite`](crate::ErrorKind::NotFinite) if a coordinate is infinite, or is NaN without `skip_nan`.
    /// - [`Limit`](crate::ErrorKind::Limit) if there are more than [`MAX_POINTS`](crate::MAX_POINTS) points.
    /// - [`Memory`](crate::ErrorKind::Memory) if an allocation fails.
    /// - [`Cancelled`](crate::ErrorKind::Cancelled) if a progress callback asks to stop.
    pub fn hull2<'a>(&mut self, points: impl Into<Points<'a>>, out: &mut Polygon) -> Result<()> {
        self.ask(Query::Hull2, points.into())?;
        self.learners.for_hull2(self.options.method)?.deliver(out);
        Ok(())
    }

    /// Fills `out` with the frame's 2D Pareto front, and learns from the frame.
    ///
    /// # Errors
    ///
    /// As for [`hull2`](Self::hull2), except that infinite coordinates are allowed, and the method must be `Auto` or
    /// `Interleaved`.
    ///
    /// # Examples
    ///
    /// ```
    /// use hullwright::{Front, Options, Trainer};
    ///
    /// let mut front = Front::default();
    /// Trainer::new(&Options::new()).maxima2(&[[0, 2], [1, 0], [2, 1]], &mut front)?;
    /// assert_eq!(front.indices(), [0, 2]);
    /// # Ok::<(), hullwright::Error>(())
    /// ```
    pub fn maxima2<'a>(&mut self, points: impl Into<Points<'a>>, out: &mut Front) -> Result<()> {
        self.ask(Query::Maxima2, points.into())?;
        self.learners.for_maxima2(self.options.method)?.deliver(out);
        Ok(())
    }

    /// Fills `out` with the frame's 3D convex hull, and learns from the frame.
    ///
    /// # Errors
    ///
    /// As for [`hull2`](Self::hull2), except that the method must be `Auto`. Also
    /// [`Argument`](crate::ErrorKind::Argument) if the points have no z coordinate, and
    /// [`Limit`](crate::ErrorKind::Limit) if more than [`MAX_VERTICES`](crate::MAX_VERTICES) of them may be vertices.
    ///
    /// # Examples
    ///
    /// ```
    /// use hullwright::{Options, Polytope, Trainer};
    ///
    /// let frame = [[0, 0, 0], [4, 0, 0], [0, 4, 0], [0, 0, 4], [1, 1, 1]];
    /// let mut hull = Polytope::default();
    /// Trainer::new(&Options::new()).hull3(&frame, &mut hull)?;
    /// assert_eq!(hull.ids().len(), 4);
    /// # Ok::<(), hullwright::Error>(())
    /// ```
    pub fn hull3<'a>(&mut self, points: impl Into<Points<'a>>, out: &mut Polytope) -> Result<()> {
        self.ask(Query::Hull3, points.into())?;
        self.learners.for_hull3(self.options.method)?.deliver(out);
        Ok(())
    }

    /// Fills `out` with the triangles of [`delaunay2`](crate::delaunay2), perhaps in another order. If the points have
    /// moved only a little since the last frame, it repairs that frame's triangulation.
    ///
    /// Rows may turn to NaN and come back under `skip_nan`, and may be added or dropped at the end.
    ///
    /// # Errors
    ///
    /// Those of [`delaunay2`](crate::delaunay2). After one, `out` and what the trainer has learned are unchanged.
    ///
    /// # Examples
    ///
    /// ```
    /// use hullwright::{Options, Trainer, Triangulation};
    ///
    /// let mut trainer = Trainer::new(&Options::new());
    /// let mut mesh = Triangulation::default();
    /// for x in [1.0, 1.5, 2.0] {
    ///     trainer.delaunay2(&[[0.0, 0.0], [4.0, 0.0], [4.0, 4.0], [0.0, 4.0], [x, 1.0]], &mut mesh)?;
    ///     assert_eq!(mesh.triangles().len(), 4);
    /// }
    /// # Ok::<(), hullwright::Error>(())
    /// ```
    pub fn delaunay2<'a>(&mut self, points: impl Into<Points<'a>>, out: &mut Triangulation) -> Result<()> {
        self.triangulate(Query::Delaunay2, |learners| &mut learners.delaunay2.0, points.into(), out)
    }

    /// Fills `out` with the tetrahedra of [`delaunay3`](crate::delaunay3), perhaps in another order. All else is as for
    /// [`delaunay2`](Self::delaunay2).
    ///
    /// # Errors
    ///
    /// Those of [`delaunay3`](crate::delaunay3). After one, `out` and what the trainer has learned are unchanged.
    ///
    /// # Examples
    ///
    /// ```
    /// use hullwright::{Options, Tessellation, Trainer};
    ///
    /// let mut trainer = Trainer::new(&Options::new());
    /// let mut mesh = Tessellation::default();
    /// for x in [1, 2, 3] {
    ///     trainer.delaunay3(&[[0, 0, 0], [9, 0, 0], [0, 9, 0], [0, 0, 9], [x, 1, 1]], &mut mesh)?;
    ///     assert_eq!(mesh.len(), 4);
    /// }
    /// # Ok::<(), hullwright::Error>(())
    /// ```
    pub fn delaunay3<'a>(&mut self, points: impl Into<Points<'a>>, out: &mut Tessellation) -> Result<()> {
        self.triangulate(Query::Delaunay3, |learners| &mut learners.delaunay3.0, points.into(), out)
    }

    /// Fills `out` with the same cells as [`voronoi2`](crate::voronoi2), by repairing the last frame's where that pays.
    ///
    /// Besides what [`delaunay2`](Self::delaunay2) allows, the weights and the domain may change, and points may wrap
    /// around a periodic one.
    ///
    /// # Errors
    ///
    /// Those of [`voronoi2`](crate::voronoi2). After one, `out` and what the trainer has learned are unchanged.
    ///
    /// # Examples
    ///
    /// Lloyd's relaxation moves each point to the centroid of its cell:
    ///
    /// ```
    /// use hullwright::{Cells, Domain, Options, Trainer};
    ///
    /// let square = Domain::from_box([0.0, 0.0], [2.0, 2.0], [false, false])?;
    /// let mut points = [[0.1, 0.2], [1.2, 0.1], [0.3, 1.1], [1.4, 1.3]];
    /// let mut trainer = Trainer::new(&Options::new());
    /// let mut cells = Cells::default();
    /// for _ in 0..100 {
    ///     trainer.voronoi2(&points, None, Some(&square), &mut cells)?;
    ///     points.as_flattened_mut().copy_from_slice(cells.centroids()?);
    /// }
    /// assert!(cells.volumes()?.iter().all(|area| (area - 1.0).abs() < 0.01));
    /// # Ok::<(), hullwright::Error>(())
    /// ```
    pub fn voronoi2<'a>(
        &mut self,
        points: impl Into<Points<'a>>,
        weights: Option<&[f64]>,
        domain: Option<&Domain>,
        out: &mut Cells,
    ) -> Result<()> {
        let request = Request::Cells { weights, domain };
        self.divide(Query::Voronoi2, |learners| &mut learners.voronoi2.0, points.into(), request, out)
    }

    /// Fills `out` with the same cells as [`voronoi3`](crate::voronoi3). All else is as for
    /// [`voronoi2`](Self::voronoi2), which has an example.
    ///
    /// # Errors
    ///
    /// Those of [`voronoi3`](crate::voronoi3). After one, `out` and what the trainer has learned are unchanged.
    pub fn voronoi3<'a>(
        &mut self,
        points: impl Into<Points<'a>>,
        weights: Option<&[f64]>,
        domain: Option<&Domain>,
        out: &mut Cells,
    ) -> Result<()> {
        let request = Request::Cells { weights, domain };
        self.divide(Query::Voronoi3, |learners| &mut learners.voronoi3.0, points.into(), request, out)
    }

    /// Learns from a frame without returning an answer. It costs as much as asking the queries that it learns.
    ///
    /// Those are the queries asked so far. Before any has been asked, they are the hulls and fronts that the method
    /// and the frame allow. Cells are learned in the last frame's domain, without weights.
    /// See [`statistics`](Self::statistics) for an example.
    ///
    /// # Errors
    ///
    /// Those of the queries that it learns, and [`Argument`](crate::ErrorKind::Argument) if the method has none.
    pub fn feed<'a>(&mut self, points: impl Into<Points<'a>>) -> Result<()> {
        in_standard_mode(|| {
            let points = HullBuilder::view(points.into(), &self.options)?;
            let wanted = if self.asked.contains(&true) { self.asked } else { self.possible_queries(points)? };
            self.take_frame(wanted, points)
        })
    }

    /// Whether learning is over for every query asked so far. Before any has been asked, whether it is over for one
    /// that was fed.
    ///
    /// Answers are exact before that too. See [`Trainer`] for an example.
    pub fn is_tuned(&self) -> bool {
        let learners = self.learners.in_use(self.options.method);
        let is_tuned = learners.map(|learner| learner.is_some_and(Learner::is_tuned));
        if self.asked.contains(&true) {
            self.asked.iter().zip(is_tuned).all(|(&asked, is_tuned)| is_tuned || !asked)
        } else {
            is_tuned.contains(&true)
        }
    }

    /// Stops or resumes learning. A frozen trainer uses what it knows and learns nothing, even if the frames change.
    ///
    /// See [`statistics`](Self::statistics) for an example.
    pub fn set_frozen(&mut self, is_frozen: bool) {
        self.is_frozen = is_frozen;
    }

    /// Makes this a new, unfrozen trainer with the same options, and frees its buffers.
    ///
    /// See [`statistics`](Self::statistics) for an example.
    pub fn reset(&mut self) {
        *self = Self::new(&self.options);
    }

    /// Counts of what the trainer has done, and the memory that it holds.
    ///
    /// # Examples
    ///
    /// ```
    /// use hullwright::{Options, Trainer};
    ///
    /// let frame = [[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]];
    /// let mut trainer = Trainer::new(&Options::new());
    /// trainer.feed(&frame)?;
    /// trainer.set_frozen(true);
    /// trainer.feed(&frame)?; // Counted, but not learned from.
    /// assert_eq!(trainer.statistics().frames, 2);
    ///
    /// trainer.reset();
    /// assert_eq!(trainer.statistics().frames, 0);
    /// assert!(trainer.canonical_hull()?.indices().is_empty());
    /// # Ok::<(), hullwright::Error>(())
    /// ```
    pub fn statistics(&self) -> Statistics {
        let learners = self.learners.in_use(self.options.method).into_iter().flatten();
        Statistics { memory: size_of::<Self>() + learners.map(Learner::bytes_held).sum::<usize>(), ..self.statistics }
    }

    /// The polygon whose points `Method::Auto` would discard from the next 2D hull: the learned region, or the last
    /// hull while that is being updated from frame to frame.
    ///
    /// It is empty if there is none, and its indices mean nothing. See [`statistics`](Self::statistics) for an example.
    ///
    /// # Errors
    ///
    /// [`Memory`](crate::ErrorKind::Memory) if an allocation fails, and [`Cancelled`](crate::ErrorKind::Cancelled) if
    /// the thread's progress callback asks to stop.
    pub fn canonical_hull(&self) -> Result<Polygon> {
        in_standard_mode(|| {
            let tracker = &self.learners.hull2;
            if tracker.is_carrying() {
                return hull2(&tracker.carried.vertices, &Options::new());
            }
            let Some(filter) = tracker.knowledge.ready_filter() else { return Ok(Polygon::default()) };
            let mut levels = Vec::new();
            tracker.knowledge.forecast.predict(&mut levels)?;
            // A wide margin can make a level negative, which would put its corner on the far side of the centre.
            let corners = filter.rays().map(|(slot, ray)| filter.corner(ray, levels[slot].max(0.0)));
            hull2(&collect(corners.filter(|corner| corner.iter().all(|part| part.is_finite())))?, &Options::new())
        })
    }

    /// For each query, whether both the method and the frame allow it. It is an error if none is allowed.
    fn possible_queries(&self, points: Points<'_>) -> Result<[bool; QUERIES.len()]> {
        let mut possible = self.learners.in_use(self.options.method).map(|learner| learner.is_some());
        possible[Query::Hull3 as usize] &= points.dimension() == 3;
        // A triangulation costs far more than a hull, and learns nothing that lasts beyond the next frame.
        possible[Query::Delaunay2 as usize..].fill(false);
        // Only maxima allow infinities.
        if possible[Query::Maxima2 as usize] && HullBuilder::check_values(points).is_err() {
            possible = QUERIES.map(|query| query == Query::Maxima2);
        }
        if !possible.contains(&true) {
            return Err(self.options.method.unfit_for("a trainer"));
        }
        Ok(possible)
    }

    /// Leaves the answer to one query in its learner's draft.
    fn ask(&mut self, query: Query, points: Points<'_>) -> Result<()> {
        in_standard_mode(|| self.take_frame(QUERIES.map(|other| other == query), points))?;
        self.asked[query as usize] = true;
        Ok(())
    }

    /// Answers a query for a triangulation. `follower` picks its learner.
    fn triangulate<M: Followed<D>, const D: usize>(
        &mut self,
        query: Query,
        follower: fn(&mut Learners) -> &mut State<M, D>,
        points: Points<'_>,
        out: &mut M::Triangulation,
    ) -> Result<()> {
        in_standard_mode(|| {
            self.learners.for_query(query, self.options.method)?;
            let report = follower(&mut self.learners).answer(points, Request::Simplices, &self.options)?;
            follower(&mut self.learners).prepare_simplices(out, &self.options)?;
            self.learn_query(query, report, points);
            follower(&mut self.learners).deliver_simplices(out);
            Ok(())
        })
    }

    /// The same for cells.
    fn divide<M: Followed<D>, const D: usize>(
        &mut self,
        query: Query,
        follower: fn(&mut Learners) -> &mut State<M, D>,
        points: Points<'_>,
        request: Request<'_>,
        out: &mut Cells,
    ) -> Result<()> {
        in_standard_mode(|| {
            self.learners.for_query(query, self.options.method)?;
            let report = follower(&mut self.learners).answer(points, request, &self.options)?;
            self.learn_query(query, report, points);
            follower(&mut self.learners).deliver_cells(out, &self.options);
            Ok(())
        })
    }

    /// Steps 1 and 2, for the wanted queries.
    fn take_frame(&mut self, wanted: [bool; QUERIES.len()], points: Points<'_>) -> Result<()> {
        let mut frame = Report::default();
        for query in QUERIES.into_iter().filter(|&query| wanted[query as usize]) {
            let learner = self.learners.for_query(query, self.options.method)?;
            let report = learner.answer(points, &self.options, self.is_frozen)?;
            // Of several queries, the statistics show what the last one discarded.
            frame.discarded = report.discarded;
            frame.fell_back |= report.fell_back;
        }

        self.learn(wanted, frame, points);
        Ok(())
    }

    /// Step 2 for one query that has been answered.
    fn learn_query(&mut self, query: Query, frame: Report, points: Points<'_>) {
        self.learn(QUERIES.map(|other| other == query), frame, points);
        self.asked[query as usize] = true;
    }

    /// Step 2.
    fn learn(&mut self, answered: [bool; QUERIES.len()], frame: Report, points: Points<'_>) {
        let mut has_drifted = false;
        for query in QUERIES.into_iter().filter(|&query| answered[query as usize]) {
            let learner = self.learners.for_query(query, self.options.method).expect("it has just answered");
            if self.is_frozen {
                learner.skip_learning();
            } else {
                has_drifted |= learner.learn();
            }
        }

        // A loaded count may be at its limit.
        let statistics = &mut self.statistics;
        statistics.frames = statistics.frames.saturating_add(1);
        statistics.fallbacks = statistics.fallbacks.saturating_add(frame.fell_back.into());
        statistics.relearnings = statistics.relearnings.saturating_add(has_drifted.into());
        statistics.discarded_share = frame.discarded as f64 / points.len().max(1) as f64;
    }
}

impl fmt::Debug for Trainer {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = formatter.debug_struct("Trainer");
        fields.field("options", &self.options).field("statistics", &self.statistics()).finish_non_exhaustive()
    }
}
