//! Which learner serves each query under each method.

use super::cycle::Learner;
use super::follower::Follower;
use super::papers::{BothHalves, CanonicalHull, CutoffHulls, MaximaSlabs, Paper, PaperLearner};
use super::tuned::{LastHull, Tracker, UsualOrder};
use crate::carry::{CarriedFront, CarriedPolygon, CarriedPolytope};
use crate::diagram::spatial::Tetrahedra;
use crate::error::Result;
use crate::mesh::Mesh;
use crate::options::Method;
use crate::pareto::{Front, MaximaBuilder};
use crate::planar::{HullBuilder, Polygon, Tally};
use crate::polytope::{Polytope, SolidBuilder};
use std::mem::swap;

/// A kind of answer that a trainer gives. Its number is its place in [`QUERIES`], and in the saved form.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Query {
    Hull2,
    Maxima2,
    Hull3,
    Delaunay2,
    Voronoi2,
    Delaunay3,
    Voronoi3,
}

pub(super) const QUERIES: [Query; 7] =
    [Query::Hull2, Query::Maxima2, Query::Hull3, Query::Delaunay2, Query::Voronoi2, Query::Delaunay3, Query::Voronoi3];

/// A learner whose draft can become a result of this type.
pub(super) trait Deliver<Out>: Learner {
    /// Swaps the draft with `out`, whose buffers then serve the next frame.
    fn deliver(&mut self, out: &mut Out);
}

/// A learner for each pair of a query and a method. Those that the trainer's method does not use allocate nothing.
#[derive(Default)]
pub(super) struct Learners {
    pub hull2: Tracker<HullBuilder, UsualOrder, CarriedPolygon>,
    maxima2: Tracker<MaximaBuilder, UsualOrder, CarriedFront>,
    hull3: Tracker<SolidBuilder, LastHull, CarriedPolytope>,
    pub delaunay2: Follower<Mesh, 2, false>,
    pub voronoi2: Follower<Mesh, 2, true>,
    pub delaunay3: Follower<Tetrahedra, 3, false>,
    pub voronoi3: Follower<Tetrahedra, 3, true>,
    interleaved_hull2: PaperLearner<BothHalves<CanonicalHull>>,
    interleaved_maxima2: PaperLearner<MaximaSlabs>,
    cutoff_hull2: PaperLearner<BothHalves<CutoffHulls>>,
}

impl Learners {
    pub fn for_hull2(&mut self, method: Method) -> Result<&mut dyn Deliver<Polygon>> {
        match method {
            Method::Auto => Ok(&mut self.hull2),
            Method::Interleaved => Ok(&mut self.interleaved_hull2),
            Method::Cutoff => Ok(&mut self.cutoff_hull2),
            _ => Err(method.unfit_for("a trained planar hull")),
        }
    }

    pub fn for_maxima2(&mut self, method: Method) -> Result<&mut dyn Deliver<Front>> {
        match method {
            Method::Auto => Ok(&mut self.maxima2),
            Method::Interleaved => Ok(&mut self.interleaved_maxima2),
            _ => Err(method.unfit_for("trained maxima")),
        }
    }

    pub fn for_hull3(&mut self, method: Method) -> Result<&mut dyn Deliver<Polytope>> {
        method.require_auto("a trained hull in space")?;
        Ok(&mut self.hull3)
    }

    pub fn for_query(&mut self, query: Query, method: Method) -> Result<&mut dyn Learner> {
        Ok(match query {
            Query::Hull2 => self.for_hull2(method)?,
            Query::Maxima2 => self.for_maxima2(method)?,
            Query::Hull3 => self.for_hull3(method)?,
            Query::Delaunay2 => method.require_auto("a trained triangulation").map(|()| &mut self.delaunay2)?,
            Query::Voronoi2 => method.require_auto("trained cells").map(|()| &mut self.voronoi2)?,
            Query::Delaunay3 => method.require_auto("a trained triangulation").map(|()| &mut self.delaunay3)?,
            Query::Voronoi3 => method.require_auto("trained cells").map(|()| &mut self.voronoi3)?,
        })
    }

    /// The method's learner for each query, or `None` where it has none.
    pub fn in_use(&self, method: Method) -> [Option<&dyn Learner>; QUERIES.len()] {
        let Self { hull2, maxima2, hull3, delaunay2, voronoi2, delaunay3, voronoi3, .. } = self;
        // Every method's queries are the first few.
        let learners: &[&dyn Learner] = match method {
            Method::Auto => &[hull2, maxima2, hull3, delaunay2, voronoi2, delaunay3, voronoi3],
            Method::Interleaved => &[&self.interleaved_hull2, &self.interleaved_maxima2],
            Method::Cutoff => &[&self.cutoff_hull2],
            _ => &[],
        };
        std::array::from_fn(|query| learners.get(query).copied())
    }
}

impl Deliver<Polygon> for Tracker<HullBuilder, UsualOrder, CarriedPolygon> {
    fn deliver(&mut self, out: &mut Polygon) {
        out.swap_in(&mut self.solver.draft, Tally::default());
    }
}

impl<P: Paper<Builder = HullBuilder>> Deliver<Polygon> for PaperLearner<P> {
    fn deliver(&mut self, out: &mut Polygon) {
        out.swap_in(&mut self.draft, self.tally);
    }
}

impl Deliver<Front> for Tracker<MaximaBuilder, UsualOrder, CarriedFront> {
    fn deliver(&mut self, out: &mut Front) {
        swap(&mut out.stairs, &mut self.solver.draft);
        out.tests = 0;
    }
}

impl Deliver<Front> for PaperLearner<MaximaSlabs> {
    fn deliver(&mut self, out: &mut Front) {
        swap(&mut out.stairs, &mut self.draft);
        out.tests = self.tally.total();
    }
}

impl Deliver<Polytope> for Tracker<SolidBuilder, LastHull, CarriedPolytope> {
    fn deliver(&mut self, out: &mut Polytope) {
        out.swap_in(&mut self.solver.draft);
    }
}
