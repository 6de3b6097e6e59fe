//! Facets that are merged within a tolerance, by greedy region growing.
//!
//! 1. Take the largest exact facet that is not merged yet. It is the *leader*.
//! 2. Spread over the neighbouring facets whose vertices all lie within the tolerance of its plane, and take those that
//!    are free. Passing over the taken ones too keeps a sliver from cutting a facet in two.
//! 3. Go on at step 1 until none is free.
//!
//! Invariant: a merged facet keeps its leader's plane. So it has no vertex in front, and cannot creep.

use super::distance::{Basis, dot};
use super::{Boundary, PolytopeND};
use crate::cone::renumber_as_seen;
use crate::error::Result;
use crate::mesh::NONE;
use crate::progress::slow_step;
use crate::util::groups::Groups;
use crate::util::memory::{Grow, collect, filled};
use crate::util::sorting::sort_rarely_by;
use crate::util::vector::{largest_magnitude_of, normalizer};

/// The planes of so many free facets are computed at a time. Slivers have costly ones, and are seldom left to lead.
const PLANES_PER_BATCH: usize = 32;
/// Where the body is no thicker than the tolerance, its two sides and its rim are all close to one plane. There a facet
/// joins only if the cosine of its angle with the leader is above this.
const LEAST_COSINE: f64 = 0.5;

pub(super) struct Merged {
    pub tolerance: f64,
    /// The merged facet of each exact one.
    pub of_facets: Vec<u32>,
    /// For each merged facet, its leader and that one's plane.
    pub leaders: Vec<u32>,
    pub planes: Vec<f64>,
}

/// A body's vertices and a tolerance, times a power of two that keeps all their products in range.
pub(super) struct Scaled {
    columns: usize,
    points: Vec<f64>,
    pub mean: Vec<f64>,
    pub tolerance: f64,
}

impl Scaled {
    pub fn new(body: &PolytopeND, tolerance: f64) -> Result<Self> {
        let (columns, factor) = (body.columns, normalizer(largest_magnitude_of(&body.vertices)));
        let points = collect(body.vertices.iter().map(|part| part * factor))?;
        let mean = |axis: usize| points.iter().skip(axis).step_by(columns).sum::<f64>() / body.indices.len() as f64;
        Ok(Self { columns, mean: collect((0..columns).map(mean))?, points, tolerance: tolerance * factor })
    }

    pub fn point(&self, vertex: u32) -> &[f64] {
        &self.points[vertex as usize * self.columns..][..self.columns]
    }
}

impl Merged {
    /// For a hull.
    pub fn new(body: &PolytopeND, tolerance: f64) -> Result<Self> {
        let (boundary, len) = (body.boundary()?, body.columns + 1);
        let scaled = Scaled::new(body, tolerance)?;
        let count = body.exact_facet_count()?;
        let simplices = (0..body.simplex_count(boundary)).map(|own| (boundary.facet_of(own) as usize, own as u32));
        let mut grower = Grower {
            body,
            boundary,
            simplices: Groups::of(count, simplices)?,
            vertices: body.incidence(|simplex| boundary.facet_of(simplex))?.vertices,
            leader_of: filled(count, NONE)?,
            reached_from: filled(count, NONE)?,
            scaled: &scaled,
        };
        let mut by_size = grower.by_size()?.into_iter();
        while by_size.len() > 0 {
            slow_step(count - by_size.len(), count)?;
            let free = by_size.by_ref().filter(|&facet| grower.leader_of[facet as usize] == NONE);
            let batch = collect(free.take(PLANES_PER_BATCH))?;
            for (&facet, plane) in batch.iter().zip(body.planes_of(&batch)?.chunks_exact(len)) {
                if grower.leader_of[facet as usize] == NONE {
                    grower.grow(facet, &plane[..len - 1])?;
                }
            }
        }
        let mut of_facets = grower.leader_of;
        let leaders = renumber_as_seen(&mut of_facets, count)?;
        Ok(Self { tolerance, of_facets, planes: body.planes_of(&leaders)?, leaders })
    }
}

struct Grower<'a> {
    body: &'a PolytopeND,
    boundary: &'a Boundary,
    scaled: &'a Scaled,
    /// These four have an entry for each exact facet.
    simplices: Groups<u32>,
    vertices: Groups<u32>,
    leader_of: Vec<u32>,
    reached_from: Vec<u32>,
}

impl Grower<'_> {
    /// The exact facets, largest first.
    fn by_size(&self) -> Result<Vec<u32>> {
        let mut sizes = filled(self.simplices.count(), 0.0)?;
        let mut basis = Basis::new(self.body.columns);
        for (at, &simplex) in self.simplices.items.iter().enumerate() {
            slow_step(at, self.simplices.items.len())?;
            let corners = self.body.corners(self.boundary, simplex);
            basis.set(corners.iter().map(|&corner| self.scaled.point(corner)));
            sizes[self.boundary.facet_of(simplex as usize) as usize] += basis.measure();
        }
        let mut order = collect(0..sizes.len() as u32)?;
        sort_rarely_by(&mut order, &mut |&a, &b| sizes[b as usize].total_cmp(&sizes[a as usize]).then(a.cmp(&b)))?;
        Ok(order)
    }

    /// Step 2.
    fn grow(&mut self, leader: u32, normal: &[f64]) -> Result<()> {
        let Self { body, boundary, scaled, simplices, vertices, leader_of, reached_from } = self;
        let anchor = scaled.point(vertices.get(leader as usize)[0]);
        let is_close = |point: &[f64]| {
            let behind: f64 = anchor.iter().zip(point).zip(normal).map(|((from, to), part)| (from - to) * part).sum();
            behind <= scaled.tolerance && scaled.tolerance > 0.0
        };
        let planes = if is_close(&scaled.mean) { Some(body.exact_facet_planes()?) } else { None };
        let faces_alike =
            |facet: usize| planes.is_none_or(|all| dot(normal, &all[facet * (normal.len() + 1)..]) > LEAST_COSINE);

        (leader_of[leader as usize], reached_from[leader as usize]) = (leader, leader);
        let mut unexplored = collect([leader as usize])?;
        while let Some(facet) = unexplored.pop() {
            let around = |&simplex: &u32| &boundary.neighbors[simplex as usize * body.width()..][..body.width()];
            for other in
                simplices.get(facet).iter().flat_map(around).map(|&own| boundary.facet_of(own as usize) as usize)
            {
                let is_new = std::mem::replace(&mut reached_from[other], leader) != leader;
                if is_new && faces_alike(other) && vertices.get(other).iter().all(|&own| is_close(scaled.point(own))) {
                    if leader_of[other] == NONE {
                        leader_of[other] = leader;
                    }
                    unexplored.try_push(other)?;
                }
            }
        }
        Ok(())
    }
}
