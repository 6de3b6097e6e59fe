//! The cost model: what each step takes, in nanoseconds on a typical core.
//!
//! Trainers and splits choose among their strategies by these constants times counts of steps, and never by the clock.
//! So the same calls always give the same bytes. A wrong cost can make a choice slow, but never an answer wrong.
//!
//! Each priced step is timed with a [`Stopwatch`], and `make costs` prints the measured cost beside each constant.

#[cfg(test)]
mod benchmark;
mod stopwatch;

pub(crate) use stopwatch::{Stopwatch, Term, record};

/// The costs of discarding points with a shape, and of building one kind of answer from the rest.
pub(crate) struct BuilderCosts {
    /// For the benchmark's table.
    pub name: &'static str,
    /// Testing one point of a frame against a sieve.
    pub sift: f64,
    /// Each point that an answer is built from.
    pub point: f64,
    /// Each point that the answer keeps.
    pub vertex: f64,
    /// Each slot of a filter that is measured or checked against an answer.
    pub slot: f64,
}

impl BuilderCosts {
    /// Setting up a build costs as much as this many points.
    pub const FIXED_POINTS: usize = 4;

    pub fn build(&self, points: usize, vertices: usize) -> f64 {
        self.point * (points + Self::FIXED_POINTS) as f64 + self.vertex * vertices as f64
    }
}

/// A 2D hull, by sorting and scanning.
pub(crate) const HULL2: BuilderCosts = BuilderCosts { name: "HULL2", sift: 1.0, point: 20.0, vertex: 0.0, slot: 45.0 };
/// A Pareto front, by sorting and sweeping.
pub(crate) const MAXIMA2: BuilderCosts =
    BuilderCosts { name: "MAXIMA2", sift: 0.8, point: 17.0, vertex: 0.0, slot: 4.0 };
/// A 3D hull, by insertion along a curve. It is also the estimate for a hull that Quickhull may turn out to build.
pub(crate) const HULL3: BuilderCosts =
    BuilderCosts { name: "HULL3", sift: 3.0, point: 40.0, vertex: 190.0, slot: 70.0 };

/// The throw-away step before a small 2D hull.
pub(crate) mod throwaway {
    /// Reading a point, and testing it against chains of extreme points.
    pub(crate) const POINT: f64 = 3.5;
    /// Finding the chains costs as much as this many points.
    pub(crate) const FIXED_POINTS: usize = 200;
}

/// A 3D hull by Quickhull.
pub(crate) mod quickhull {
    /// Reading a point as floats.
    pub(crate) const POINT: f64 = 4.0;
    /// Testing a point against a triangle, in a vector lane.
    pub(crate) const TEST: f64 = 1.0;
    /// Inserting a vertex, whether or not it stays.
    pub(crate) const VERTEX: f64 = 120.0;
}

/// Carrying a 2D hull into the next frame.
pub(crate) mod carry_polygon {
    /// The fixed part of a frame.
    pub(crate) const SETUP: f64 = 120.0;
    /// Moving a vertex of the last hull, and making its edge.
    pub(crate) const VERTEX: f64 = 14.0;
    /// Testing a point against the coarse chain.
    pub(crate) const POINT: f64 = 0.9;
    /// Testing a point that the coarse chain left against the fine one.
    pub(crate) const FINE_TEST: f64 = 4.0;
}

/// Carrying a Pareto front into the next frame.
pub(crate) mod carry_front {
    /// Making a step of the staircase from a point of the last front.
    pub(crate) const STEP: f64 = 8.0;
    /// Setting up the staircase costs as much as this many steps.
    pub(crate) const FIXED_STEPS: usize = 8;
}

/// Carrying a 3D hull into the next frame.
pub(crate) mod carry_polytope {
    /// Following the body through a sample of its points, and probing the motion.
    pub(crate) const SETUP: f64 = 300.0;
    /// Copying and moving a vertex of the last hull, before a repair.
    pub(crate) const VERTEX: f64 = 25.0;
    /// An exact orientation test while candidates are inserted.
    pub(crate) const TEST: f64 = 14.0;
    /// Inserting or rejecting a point that floats cannot place. It serves only to look ahead: the tests are charged.
    pub(crate) const CANDIDATE: f64 = 120.0;
}

/// Making a moved mesh convex again.
pub(crate) mod repair {
    /// Checking a triangle.
    pub(crate) const TRIANGLE: f64 = 14.0;
    /// An orientation test while vertices are removed and edges flipped.
    pub(crate) const TEST: f64 = 12.0;
}

/// Proving that points lie in the tetrahedra of a carried 3D hull.
pub(crate) mod witness {
    /// Making the planes of a tetrahedron, with its share of finding the inner ball.
    pub(crate) const TETRAHEDRON: f64 = 14.0;
    /// Reading a point, and testing it against the inner ball.
    pub(crate) const POINT: f64 = 1.3;
    /// Testing a point against the tetrahedron that held it last.
    pub(crate) const TEST: f64 = 1.7;
    /// Finding the triangle of a ray, when points have no tetrahedron yet.
    pub(crate) const RAY: f64 = 60.0;
    /// Moving a point on to the next tetrahedron.
    pub(crate) const STEP: f64 = 5.0;
}

/// Building a triangulation from scratch.
pub(crate) mod diagram {
    /// Dealing a site to its strip, sweeping it and flipping its edges.
    pub(crate) const SWEPT_SITE: f64 = 150.0;
    /// Inserting a site at random.
    pub(crate) const INSERTED_SITE: f64 = 280.0;
    /// Setting up a build costs as much as this many sites.
    pub(crate) const FIXED_SITES: f64 = 8.0;

    pub(crate) fn build(sites: f64) -> f64 {
        SWEPT_SITE * (sites + FIXED_SITES)
    }

    pub(crate) fn insert(sites: f64) -> f64 {
        INSERTED_SITE * (sites + FIXED_SITES)
    }
}

/// Repairing a triangulation that was carried into the next frame, or swept.
pub(crate) mod repair_diagram {
    /// Moving a site, and copying and inspecting its two triangles.
    pub(crate) const SITE: f64 = 25.0;
    /// Each side of the hole that a removed vertex leaves, with the tests of the triangles that close it.
    pub(crate) const HOLE_SIDE: f64 = 60.0;
    /// Flipping an edge, and testing the four around it.
    pub(crate) const FLIP: f64 = 40.0;
    /// Sorting a site that is no vertex, and filling its cavity.
    pub(crate) const INSERTION: f64 = 100.0;
    /// A test on the walk to that site, or in its cavity.
    pub(crate) const TEST: f64 = 8.0;
}

/// Building a 3D triangulation from scratch.
pub(crate) mod tetrahedra {
    /// Inserting a site at random.
    pub(crate) const SITE: f64 = 1500.0;

    pub(crate) fn build(sites: f64) -> f64 {
        SITE * sites
    }
}

/// Repairing a 3D triangulation that was carried into the next frame.
pub(crate) mod repair_tetrahedra {
    /// Moving a site, and copying and inspecting its tetrahedra.
    pub(crate) const SITE: f64 = 130.0;
    /// Each vertex of a patch that is triangulated anew.
    pub(crate) const HOLE_SIDE: f64 = 1500.0;
    /// Timing a flip, making it, and testing the new tetrahedra.
    pub(crate) const FLIP: f64 = 900.0;
    /// Inserting a site, or finding that it is hidden.
    pub(crate) const INSERTION: f64 = 300.0;
    /// A step of the walk to that site, or a tetrahedron of its cavity.
    pub(crate) const TEST: f64 = 50.0;
}

/// The hull or triangulation of some vertices of a known one.
pub(crate) mod subset {
    /// Copying a vertex with its triangles.
    pub(crate) const COPY: usize = 30;
    /// Removing a vertex from the copy.
    pub(crate) const REMOVE: usize = 110;
    /// Each vertex on the border of a gap that has to be closed.
    pub(crate) const CLOSE: usize = 350;
    /// Building from scratch: for each vertex and each doubling of their number, as [`rebuild`] counts them.
    pub(crate) const REBUILD: usize = 25;

    /// The cost of a vertex in a rebuild rises with the logarithm of their number, but only up to about 10,000 of them.
    pub(crate) fn rebuild(count: usize) -> usize {
        const FREE_LEVELS: usize = 2;
        const CEILING: usize = 280;
        count * (REBUILD * (count.ilog2() as usize).saturating_sub(FREE_LEVELS)).min(CEILING)
    }
}
