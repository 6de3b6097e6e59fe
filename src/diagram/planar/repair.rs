//! Turning a rough mesh into the regular triangulation of the sites. It may be the last frame's, or that of a sweep.
//!
//! 1. **Remove** the sites that have left since the last frame.
//! 2. **Inspect** [all triangles](super::inspection).
//! 3. **Untangle.** Remove a corner of each triangle that is not counter-clockwise, until there is none.
//! 4. **Close the rim.** Fill its pockets as in Graham's scan, and check that it winds once.
//! 5. **Flip** each edge that is not locally regular, by Lawson's algorithm. With weights, such an edge may have no
//!    flip. One of its ends is then hidden by the sites around it, and is removed.
//! 6. **Insert** every site that is no vertex: those removed, those that arrived and those that were hidden.
//!
//! Invariant: up to step 3, a carried mesh is the regular triangulation of its vertices in the *last* frame. So
//! removing one there is always possible, whatever the motion has done. From step 4 on the mesh is a triangulation of
//! its vertices in this frame, and from step 6 on the regular one. Together the steps make the whole
//! [proof](crate::delaunay), with exact tests, and each site is either a vertex or was shown to be hidden.
//!
//! The repair gives up when its cost passes a budget, since flips alone can take quadratic time.

use super::inspection::{BATCH, Inspection, Suspect, inspect_edges};
use super::{Buffers, Diagram, Sites, Workspace};
use crate::costs::{self, Stopwatch, record};
use crate::delaunay::{RimTurn, rim_turn, rim_winds_once};
use crate::diagram::work::{FIRST_CAPACITY, Step, Stop, Work, go_on_if, is_finished, spare_capacity};
use crate::error::Result;
use crate::mesh::{Hole, Mesh, NONE, edges_of, next, previous};
use crate::options::Options;
use crate::surface::{Geometry, Planar};
use crate::util::bitmap::bits;
use crate::util::memory::Grow;
use crate::util::vector::{squared, sub};

/// The triangles whose edges are listed at a time in a swept mesh. They are then flipped while they are in the cache.
const TRIANGLES_PER_LISTING: usize = 128;

/// Where a rough mesh comes from.
#[derive(Clone, Copy)]
pub(super) enum Origin<'a> {
    /// The last frame, with those of its sites that are gone. Their numbers may have been given to others.
    Carried { last: &'a Sites, leaving: &'a [u32] },
    /// A sweep. Over exact positions, that is a triangulation for certain, and steps 1 to 4 have nothing to do.
    Swept,
}

/// The buffers for repairs.
#[derive(Default)]
pub(super) struct RepairBuffers {
    inspection: Inspection,
    lists: Lists,
}

#[derive(Default)]
struct Lists {
    /// The triangles that may not be counter-clockwise.
    triangles: Vec<u32>,
    /// The half-edges that may not be locally regular.
    edges: Vec<u32>,
    hole: Hole,
}

impl Workspace {
    /// For a diagram with a compact mesh and valid spokes. Returns whether it succeeded, and the work done.
    pub(super) fn repair(
        &mut self,
        diagram: &mut Diagram,
        origin: Origin<'_>,
        budget: f64,
        options: &Options,
    ) -> Result<(bool, Work)> {
        let stopwatch = Stopwatch::start();
        let mut work = Work { sites: diagram.sites.len(), ..Work::default() };
        let RepairBuffers { inspection, lists } = &mut self.own.repairer;
        lists.reset(work.sites)?;
        let mut repair = Repair {
            origin,
            sites: &diagram.sites,
            vertices: diagram.mesh.len() / 2 + 2,
            mesh: &mut diagram.mesh,
            spokes: &mut diagram.spokes,
            lists,
            work: &mut work,
            budget,
            options,
        };
        let outcome = repair.make_regular(inspection);
        if !is_finished(outcome.and_then(|()| self.insert_absent(diagram, &mut work, budget, options)))? {
            return Ok((false, work));
        }
        diagram.mesh.fill_gaps();
        // Flips keep the spokes valid. A carried mesh gets them anew all the same, so that they depend on the mesh
        // alone, and a loaded trainer goes on as the saved one would.
        if work.flips + work.hole_sides + work.insertions > 0 {
            diagram.find_spokes()?;
        }
        let Work { sites, hole_sides, flips, insertions, tests } = work;
        record!(stopwatch, repair_diagram::SITE => sites, repair_diagram::HOLE_SIDE => hole_sides,
            repair_diagram::FLIP => flips, repair_diagram::INSERTION => insertions, repair_diagram::TEST => tests);
        Ok((true, work))
    }

    /// Step 6.
    fn insert_absent(&mut self, diagram: &mut Diagram, work: &mut Work, budget: f64, options: &Options) -> Step {
        work.insertions = self.list_absent(diagram)?;
        if work.insertions == 0 {
            return Ok(());
        }
        go_on_if(work.cost::<2>() <= budget)?;
        let sites = &diagram.sites;
        let (order, Buffers { inserter, .. }) = self.absent_in_order(sites, options)?;
        let capacity = spare_capacity(sites.len()).max(order.len());
        inserter.reserve(capacity, capacity)?;
        inserter.tests = 0;
        let affordable = ((budget - work.cost::<2>()) / costs::repair_diagram::TEST) as usize;
        let is_done = inserter.insert_in_order(&mut diagram.mesh, sites, &(), order, affordable, options)?;
        work.tests += inserter.tests as usize;
        go_on_if(is_done)
    }
}

impl RepairBuffers {
    pub fn bytes_held(&self) -> usize {
        let Lists { triangles, edges, hole } = &self.lists;
        self.inspection.bytes_held() + triangles.bytes_held() + edges.bytes_held() + hole.bytes_held()
    }
}

impl Lists {
    fn reset(&mut self, sites: usize) -> Result<()> {
        self.triangles.clear();
        self.edges.clear();
        self.triangles.reserve_steady(spare_capacity(sites))?;
        self.edges.reserve_steady(8 * spare_capacity(sites))?;
        self.hole.allow(FIRST_CAPACITY)
    }
}

/// A mesh in steps 1 to 5. The spokes stay valid throughout.
struct Repair<'a> {
    origin: Origin<'a>,
    sites: &'a Sites,
    mesh: &'a mut Mesh,
    spokes: &'a mut [u32],
    /// How many the mesh has, with the infinite one.
    vertices: usize,
    lists: &'a mut Lists,
    work: &'a mut Work,
    budget: f64,
    options: &'a Options,
}

impl Repair<'_> {
    fn make_regular(&mut self, inspection: &mut Inspection) -> Step {
        if let Origin::Carried { last, leaving } = self.origin {
            for &site in leaving {
                if self.spokes[site as usize] != NONE {
                    self.remove(site, last)?;
                }
            }
        }
        if matches!(self.origin, Origin::Swept) && self.sites.frame.lattice.is_none() {
            return self.flip_all_edges();
        }
        inspection.run(self.mesh, self.sites, self.options)?;
        self.list_suspects(inspection)?;
        self.untangle()?;
        self.close_rim()?;
        self.flip_until_regular()
    }

    fn list_suspects(&mut self, inspection: &Inspection) -> Result<()> {
        let mesh = &*self.mesh;
        let Lists { triangles, edges, .. } = &mut *self.lists;
        inspection.for_each_suspect(mesh, |suspect| match suspect {
            Suspect::Triangle(triangle) => triangles.try_push(triangle),
            Suspect::Edge(edge) => edges.try_push(edge),
        })
    }

    /// Step 3.
    fn untangle(&mut self) -> Step {
        while let Some(triangle) = self.lists.triangles.pop() {
            let corners = self.mesh.corners(triangle);
            if self.mesh.is_alive(triangle) && !corners.contains(&0) && self.sites.turn(corners).is_le() {
                let Origin::Carried { last, .. } = self.origin else { return Err(Stop::GaveUp) };
                self.remove(self.culprit(corners, last), last)?;
            }
        }
        Ok(())
    }

    /// The corner of an overturned triangle that has moved most unlike the other two. Any would do but a sentinel. But
    /// if one point has jumped far, removing the others would only overturn the next triangles.
    fn culprit(&self, corners: [u32; 3], last: &Sites) -> u32 {
        let moves = corners.map(|site| sub(self.sites.positions[site as usize], last.positions[site as usize]));
        // It is the one opposite the two that have moved most alike.
        let likeness = |&at: &usize| squared(sub(moves[(at + 1) % 3], moves[(at + 2) % 3]));
        let real = (0..3).filter(|&at| corners[at] as usize >= self.sites.first_real());
        let chosen = real.reduce(|best, other| if likeness(&other) < likeness(&best) { other } else { best });
        corners[chosen.expect("the sentinels are counter-clockwise")]
    }

    /// Removes a vertex as the last frame would have it.
    fn remove(&mut self, site: u32, last: &Sites) -> Step {
        let spoke = self.spokes[site as usize];
        let degree = self.mesh.star(spoke).count();
        // Only a vertex that is joined to all others can leave them on one line.
        go_on_if(degree + 1 < self.vertices)?;
        let hole = &mut self.lists.hole;
        hole.allow(degree.max(FIRST_CAPACITY))?;
        self.mesh.gather_star(hole, spoke, degree);
        hole.plan_any_degree(|triangle, other| last.sees(triangle, other))?;
        self.close_hole(site)?;
        self.lists.triangles.try_extend(self.lists.hole.new_triangles())?;
        Ok(())
    }

    /// Carries out the hole's plan, and lists the new edges.
    fn close_hole(&mut self, site: u32) -> Step {
        let hole = &mut self.lists.hole;
        self.mesh.close(hole, self.spokes);
        self.spokes[site as usize] = NONE;
        self.vertices -= 1;
        self.work.hole_sides += hole.star().len();
        for edge in hole.new_triangles().flat_map(edges_of) {
            self.lists.edges.try_push(edge)?;
        }
        self.options.step(self.vertices, self.sites.len())?;
        self.check_budget()
    }

    /// Step 4. A flip at a reflex vertex of the rim adds a counter-clockwise triangle over it.
    fn close_rim(&mut self) -> Step {
        let mut spoke = self.spokes[0];
        let mut corners = self.mesh.star(spoke).count();
        let mut convex_in_a_row = 0;
        while convex_in_a_row < corners {
            // A sweep over rounded positions can leave an edge with no finite triangle on either side.
            go_on_if(self.mesh.apex(self.mesh.twin(next(spoke))) != 0)?;
            match rim_turn(self.mesh, spoke, self.sites) {
                RimTurn::Convex => {
                    convex_in_a_row += 1;
                    spoke = self.mesh.next_in_star(spoke);
                }
                // The flip leaves the spoke pointing at the vertex before, which is then tested again.
                RimTurn::Reflex if corners > 3 => {
                    self.flip(spoke)?;
                    corners -= 1;
                    convex_in_a_row = 0;
                }
                RimTurn::Reflex | RimTurn::Reversal => return Err(Stop::GaveUp),
            }
        }
        go_on_if(rim_winds_once(self.mesh, spoke, self.sites))
    }

    /// Step 5 where every edge is suspect. An edge that an edit renumbers is listed by that edit, so none is missed.
    fn flip_all_edges(&mut self) -> Step {
        for first in (0..self.mesh.len()).step_by(TRIANGLES_PER_LISTING) {
            self.options.step(first + TRIANGLES_PER_LISTING - 1, self.mesh.len())?;
            let edges = &mut self.lists.edges;
            edges.try_resize(3 * TRIANGLES_PER_LISTING, 0)?;
            let count = self.mesh.list_edges(first..self.mesh.len().min(first + TRIANGLES_PER_LISTING), edges);
            edges.truncate(count);
            self.flip_until_regular()?;
        }
        Ok(())
    }

    /// Step 5. Each flip lowers the lifted surface, and a removed vertex does not come back, so it ends.
    ///
    /// Edges are tested in batches, so that no test waits for a branch on the one before.
    fn flip_until_regular(&mut self) -> Step {
        let mut batch = [0; BATCH];
        let mut quadrilaterals = [[0; 4]; BATCH];
        let mut batches = 0;
        while !self.lists.edges.is_empty() {
            let rest = self.lists.edges.len().saturating_sub(BATCH);
            let batch = &mut batch[..self.lists.edges.len() - rest];
            batch.copy_from_slice(&self.lists.edges[rest..]);
            self.lists.edges.truncate(rest);
            let [suspect, illegal] = inspect_edges(self.mesh, self.sites, batch, &mut quadrilaterals);
            for at in bits(suspect) {
                let edge = batch[at];
                let [a, b, c, d] = quadrilaterals[at];
                // If an edit of this batch has changed either triangle, it has also listed the edge again.
                if !self.mesh.has_quadrilateral(edge, [a, b, c, d]) {
                    continue;
                }
                // The edges with the infinite vertex at an end or across them are regular, now that the rim is convex.
                if illegal >> at & 1 == 0 && (a.min(b).min(c.min(d)) == 0 || !self.sites.sees([a, b, c], d)) {
                    continue;
                }
                // Without weights, the four always make a convex quadrilateral. With them, a corner that is not convex
                // lies in the triangle of the other three, and is lifted above it.
                let is_weighted = !self.sites.weights.is_empty();
                match [[a, d, c], [b, c, d]].into_iter().find(|&three| is_weighted && self.sites.turn(three).is_le()) {
                    Some([hidden, ..]) => self.remove_hidden(hidden)?,
                    None => self.flip(edge)?,
                }
            }
            batches += 1;
            // It reports about as often as a loop over single edges would.
            self.options.step(batches * BATCH - 1, batches * BATCH + self.lists.edges.len())?;
            self.check_budget()?;
        }
        Ok(())
    }

    /// Removes an inner vertex in the new frame. Its star is not regular, so the hole is closed by cutting ears: each
    /// flip of one of its edges cuts one off, until three are left.
    #[cold]
    fn remove_hidden(&mut self, site: u32) -> Step {
        for _ in 3..self.mesh.star(self.spokes[site as usize]).count() {
            let mesh = &*self.mesh;
            // An ear is convex, and does not have the vertex strictly inside.
            let is_ear = |&edge: &u32| {
                let [before, tip, after] = [mesh.apex(mesh.twin(edge)), mesh.target(edge), mesh.apex(edge)];
                self.work.tests += 2;
                self.sites.turn([before, tip, after]).is_gt() && self.sites.turn([site, before, after]).is_ge()
            };
            let ear = mesh.star(self.spokes[site as usize]).find(is_ear).ok_or(Stop::GaveUp)?;
            self.flip(ear)?;
            self.check_budget()?;
        }
        self.mesh.gather_star(&mut self.lists.hole, self.spokes[site as usize], 3);
        self.lists.hole.adopt(|| [0, 1, 2]);
        self.close_hole(site)?;
        // The ears were checked as they were cut. This is the one triangle that is left.
        let is_sound = |triangle| self.sites.turn(self.mesh.corners(triangle)).is_gt();
        go_on_if(self.lists.hole.new_triangles().all(is_sound))
    }

    /// Flips an edge, and lists the four around it.
    #[inline(always)]
    fn flip(&mut self, edge: u32) -> Step {
        let twin = self.mesh.twin(edge);
        self.mesh.flip(edge, self.spokes);
        self.lists.edges.try_extend([edge, twin, previous(edge), previous(twin)])?;
        self.work.flips += 1;
        Ok(())
    }

    fn check_budget(&self) -> Step {
        go_on_if(self.work.cost::<2>() <= self.budget)
    }
}
