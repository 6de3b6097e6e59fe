//! Replacing some tetrahedra, the *patch*, by the regular triangulation of their vertices. It removes a vertex, and
//! mends what flips cannot.
//!
//! 1. Triangulate the patch's vertices [apart](super::miniature).
//! 2. Find each facet of the patch's boundary in that mesh. If it is missing, or if the apex beyond it would conflict,
//!    add the tetrahedron beyond it to the patch and go back to step 1.
//! 3. Spread inwards from those facets, to find the tetrahedra that they enclose.
//! 4. Put those in the place of the patch.
//!
//! Invariant: the new tetrahedra have the same boundary as the old, so the mesh stays closed, and covers the torus as
//! often as before. They are positive, and all their facets are regular. The star of a vertex in a regular
//! triangulation passes step 2 at once, unless the other vertices are coplanar.

use super::Tetrahedra;
use super::miniature::{Miniature, USUAL_VERTICES};
use super::space::{Image, Space};
use crate::diagram::work::{Step, Work, go_on_if};
use crate::error::Result;
use crate::mesh::NONE;
use crate::util::labels::Labels;
use crate::util::memory::Grow;
use crate::util::sorting::sort_rarely_by;

#[derive(Default)]
pub(super) struct Patcher {
    /// The tetrahedra of the patch. They are labelled in `in_patch`.
    members: Vec<u32>,
    in_patch: Labels,
    /// Each site's vertex in the miniature.
    vertices: Labels,
    miniature: Miniature,
    boundary: Vec<Border>,
    /// For each facet of the miniature, the facet outside the patch that is to be its twin, or `NONE`.
    outer: Vec<u32>,
    /// The enclosed tetrahedra of the miniature. They are labelled in `is_enclosed`.
    enclosed: Vec<u32>,
    is_enclosed: Labels,
    fresh: Vec<u32>,
}

/// A facet of the patch's boundary.
#[derive(Clone, Copy)]
struct Border {
    /// Its vertices in the miniature, as seen from inside, from the least.
    triangle: [u32; 3],
    /// As the tetrahedron outside has it.
    outer: u32,
    is_matched: bool,
}

impl Patcher {
    /// Allocates what usual patches need, so that a steady stream does not have to when the first comes.
    pub fn reserve(&mut self, mesh: &Tetrahedra, sites: usize) -> Result<()> {
        let simplices = 8 * USUAL_VERTICES;
        self.in_patch.restart(mesh.corners.capacity() / 4)?;
        self.vertices.restart(sites)?;
        self.is_enclosed.restart(simplices)?;
        for list in [&mut self.members, &mut self.enclosed, &mut self.fresh] {
            list.reserve_total(simplices)?;
        }
        self.outer.reserve_total(4 * simplices)?;
        self.boundary.reserve_total(2 * USUAL_VERTICES)?;
        self.miniature.reserve()
    }

    /// Starts a patch with these tetrahedra.
    pub fn take(&mut self, mesh: &Tetrahedra, simplices: &[u32]) -> Result<()> {
        self.members.clear();
        self.in_patch.restart(mesh.corners.capacity() / 4)?;
        simplices.iter().try_for_each(|&simplex| self.add(simplex))
    }

    /// Starts a patch with all tetrahedra at the vertex of a spoke.
    pub fn take_star(&mut self, mesh: &Tetrahedra, spoke: u32) -> Result<()> {
        let vertex = mesh.corners[spoke as usize];
        self.take(mesh, &[spoke / 4])?;
        let mut done = 0;
        while let Some(&simplex) = self.members.get(done) {
            done += 1;
            let around = mesh.corners_of(simplex).into_iter().zip(mesh.twins_of(simplex));
            around.filter(|&(corner, _)| corner != vertex).try_for_each(|(_, twin)| self.add(twin / 4))?;
        }
        Ok(())
    }

    fn add(&mut self, simplex: u32) -> Result<()> {
        if self.in_patch.label(simplex).1 { self.members.try_push(simplex) } else { Ok(()) }
    }

    /// The tetrahedra that the last [`refill`](Self::refill) made.
    pub fn fresh(&self) -> &[u32] {
        &self.fresh
    }

    /// Steps 1 to 4, leaving out one vertex whose whole star is in the patch, or `NONE`.
    pub fn refill(
        &mut self,
        mesh: &mut Tetrahedra,
        space: &Space<'_>,
        left_out: u32,
        work: &mut Work,
        budget: f64,
    ) -> Step {
        loop {
            self.list_vertices(mesh, space, left_out)?;
            work.hole_sides += self.miniature.images.len();
            go_on_if(work.cost::<3>() <= budget)?;
            self.list_boundary(mesh)?;
            if self.miniature.triangulate(space.sites)? && self.match_boundary(mesh, space)? {
                if self.enclose(space)? {
                    return self.replace(mesh, space);
                }
                self.boundary.iter_mut().for_each(|border| border.is_matched = false);
            }
            let before = self.members.len();
            for at in 0..self.boundary.len() {
                let Border { outer, is_matched, .. } = self.boundary[at];
                // The infinite tetrahedra around the sentinels never change.
                if !is_matched && (space.has_hull() || !mesh.corners_of(outer / 4).contains(&0)) {
                    self.add(outer / 4)?;
                }
            }
            go_on_if(self.members.len() > before)?;
        }
    }

    /// On the torus, each vertex is taken at its image nearest to the first. The patch must not reach around.
    fn list_vertices(&mut self, mesh: &Tetrahedra, space: &Space<'_>, left_out: u32) -> Step {
        self.vertices.restart(space.positions.len())?;
        self.vertices.label(0);
        self.miniature.clear(space.sites)?;
        let hub = space.positions[mesh.corners_of(self.members[0])[0] as usize];
        let place = |site: u32| match (&space.torus, space.positions[site as usize]) {
            (Some(torus), position) => torus.beside(hub, position),
            (None, position) => (position, [0; 3]),
        };
        for corners in self.members.iter().map(|&simplex| mesh.corners_of(simplex)) {
            go_on_if(space.torus.as_ref().is_none_or(|torus| torus.fits(corners.map(|site| place(site).0))))?;
            for site in corners.into_iter().filter(|&site| site != left_out && self.vertices.label(site).1) {
                let (position, wrap) = place(site);
                self.miniature.add(space.sites, Image { site, wrap }, position)?;
            }
        }
        Ok(())
    }

    fn list_boundary(&mut self, mesh: &Tetrahedra) -> Result<()> {
        self.boundary.clear();
        for facet in self.members.iter().flat_map(|&simplex| 4 * simplex..4 * simplex + 4) {
            let outer = mesh.twin(facet);
            if self.in_patch.get(outer / 4).is_none() {
                let triangle =
                    triangle_of(mesh.corners_from(facet).map(|site| self.vertices.get(site).unwrap_or(NONE)));
                self.boundary.try_push(Border { triangle, outer, is_matched: false })?;
            }
        }
        sort_rarely_by(&mut self.boundary, &mut |a, b| a.triangle.cmp(&b.triangle))
    }

    /// Step 2. Returns whether all facets are matched.
    fn match_boundary(&mut self, mesh: &Tetrahedra, space: &Space<'_>) -> Result<bool> {
        let Miniature { mesh: local, images, .. } = &self.miniature;
        self.outer.refill(local.corners.len(), NONE)?;
        for facet in 0..local.corners.len() as u32 {
            let corners = local.corners_from(facet);
            let triangle = triangle_of(corners);
            if let Ok(at) = self.boundary.binary_search_by(|border| border.triangle.cmp(&triangle)) {
                let border = &mut self.boundary[at];
                let sites = corners.map(|vertex| images[vertex as usize].site);
                let is_allowed = space.has_hull() || !sites.contains(&0);
                border.is_matched = is_allowed && space.is_clear(sites, mesh.corners[border.outer as usize]);
                self.outer[facet as usize] = border.outer;
            }
        }
        Ok(!self.boundary.is_empty() && self.boundary.iter().all(|border| border.is_matched))
    }

    /// Step 3. Returns false if the boundary is so tangled that the spreading gets outside it.
    fn enclose(&mut self, space: &Space<'_>) -> Result<bool> {
        let local = &self.miniature.mesh;
        self.enclosed.clear();
        self.is_enclosed.restart(local.len())?;
        for facet in (0..local.corners.len() as u32).filter(|&facet| self.outer[facet as usize] != NONE) {
            if self.is_enclosed.label(facet / 4).1 {
                self.enclosed.try_push(facet / 4)?;
            }
        }
        let mut done = 0;
        while let Some(&simplex) = self.enclosed.get(done) {
            done += 1;
            for facet in (4 * simplex..4 * simplex + 4).filter(|&facet| self.outer[facet as usize] == NONE) {
                let twin = local.twin(facet);
                if self.outer[twin as usize] != NONE {
                    return Ok(false);
                } else if self.is_enclosed.label(twin / 4).1 {
                    self.enclosed.try_push(twin / 4)?;
                }
            }
        }
        Ok(space.has_hull() || self.enclosed.iter().all(|&simplex| !local.corners_of(simplex).contains(&0)))
    }

    /// Step 4.
    fn replace(&mut self, mesh: &mut Tetrahedra, space: &Space<'_>) -> Step {
        let Miniature { mesh: local, images, positions, .. } = &self.miniature;
        self.members.iter().try_for_each(|&simplex| mesh.release(simplex))?;
        self.fresh.clear();
        for &simplex in &self.enclosed {
            let corners = local.corners_of(simplex);
            go_on_if(space.torus.as_ref().is_none_or(|torus| torus.fits(corners.map(|at| positions[at as usize]))))?;
            let fresh = mesh.allocate()?;
            mesh.set_corners(fresh, corners.map(|vertex| images[vertex as usize].site));
            self.fresh.try_push(fresh)?;
        }
        for (&simplex, &fresh) in self.enclosed.iter().zip(&self.fresh) {
            for (side, twin) in (0..).zip(local.twins_of(simplex)) {
                let within =
                    || 4 * self.fresh[self.is_enclosed.get(twin / 4).expect("it was reached") as usize] + twin % 4;
                let outer = self.outer[(4 * simplex + side) as usize];
                mesh.glue(4 * fresh + side, if outer == NONE { within() } else { outer });
            }
        }
        debug_assert!(self.fresh.iter().all(|&simplex| mesh.is_sound(simplex)), "the patch has the old boundary");
        Ok(())
    }

    pub fn bytes_held(&self) -> usize {
        let lists = [&self.members, &self.outer, &self.enclosed, &self.fresh].map(Grow::bytes_held);
        let labels = [&self.in_patch, &self.vertices, &self.is_enclosed].map(Labels::bytes_held);
        lists.iter().chain(&labels).sum::<usize>() + self.miniature.bytes_held() + self.boundary.bytes_held()
    }
}

/// The facet opposite the first of these corners, turned to start at its least vertex.
fn triangle_of([_, a, b, c]: [u32; 4]) -> [u32; 3] {
    [a, b, c].min([b, c, a]).min([c, a, b])
}
