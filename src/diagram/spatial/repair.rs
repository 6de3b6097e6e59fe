//! Turning the last frame's tetrahedra into the regular triangulation of this frame's sites.
//!
//! 1. **Remove** the sites that have left, as the last frame would have it.
//! 2. **Inspect** [all tetrahedra](super::inspection) at their new positions.
//! 3. **Flip** each facet that is not regular, and inspect the new tetrahedra. Unlike in 2D, flips in an arbitrary
//!    order get stuck. So they come in the order in which the facets would fail if the sites [moved](super::motion)
//!    along straight lines.
//! 4. **Patch** what is still not regular or not positive, by [triangulating it anew](super::patch).
//! 5. **Check the boundary.** A [hull](super::hull) must wind once. The torus is covered once if it was in step 2: a
//!    flip's new tetrahedra fit, so they lie as the old ones did, and have the same signed volume.
//! 6. **Insert** every site that is no vertex: those that arrived and those that were hidden.
//!
//! Invariant: the mesh is closed, and every facet or tetrahedron that is not sound is on a list of work. Once the lists
//! are empty, all tetrahedra are positive and all facets regular, by exact tests. With step 5 they then fill their
//! region once, and by Delaunay's lemma they are the regular triangulation of their vertices.
//!
//! The repair gives up when its cost passes a budget.

use super::inspection::{Suspect, inspect};
use super::motion::Motion;
use super::patch::Patcher;
use super::space::Space;
use super::{Buffers, Diagram, Sites, Tetrahedra, Workspace, hull};
use crate::costs::{self, Stopwatch, record};
use crate::diagram::lanes::LANES;
use crate::diagram::work::{Step, Stop, Work, go_on_if, is_finished, spare_capacity};
use crate::error::Result;
use crate::mesh::NONE;
use crate::options::Options;
use crate::util::memory::Grow;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// The flips between two reports of progress.
const FLIPS_PER_REPORT: usize = 1 << 13;

/// A facet that is not regular in the new frame.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Failure {
    /// The bits of a float from 0 to 1, which compare as it does.
    time: u32,
    facet: u32,
    /// Its tetrahedron's corners from the one opposite it, and its apex, which is finite.
    corners: [u32; 4],
    apex: u32,
}

#[derive(Default)]
pub(super) struct Lists {
    /// The earliest is on top.
    due: BinaryHeap<Reverse<Failure>>,
    /// Those that had no flip when they were due.
    stuck: Vec<Failure>,
    /// The tetrahedra that may not be positive.
    doubtful: Vec<u32>,
}

impl Lists {
    fn reset(&mut self, sites: usize) -> Result<()> {
        self.due.clear();
        self.stuck.clear();
        self.doubtful.clear();
        self.due.try_reserve(8 * spare_capacity(sites))?;
        self.stuck.reserve_steady(spare_capacity(sites))?;
        self.doubtful.reserve_steady(8 * spare_capacity(sites))
    }

    pub fn bytes_held(&self) -> usize {
        self.due.capacity() * size_of::<Failure>() + self.stuck.bytes_held() + self.doubtful.bytes_held()
    }
}

impl Workspace {
    /// For a diagram with the last frame's mesh, in any order. Returns whether it succeeded, and the work done.
    pub(super) fn repair(
        &mut self,
        diagram: &mut Diagram,
        last: &Sites,
        leaving: &[u32],
        budget: f64,
        options: &Options,
    ) -> Result<(bool, Work)> {
        let stopwatch = Stopwatch::start();
        let mut work = Work { sites: diagram.sites.len(), ..Work::default() };
        if !leaving.is_empty() {
            diagram.find_spokes()?;
        }
        let mut spaces = [last, &diagram.sites].map(Space::of_sites);
        if !(spaces[0].find_reference()? && spaces[1].find_reference()?) {
            return Ok((false, Work::default()));
        }
        let Buffers { lists, patcher, inspection, builder, .. } = &mut self.own;
        builder.reserve(work.sites, &diagram.mesh)?;
        patcher.reserve(&diagram.mesh, work.sites)?;
        lists.reset(work.sites)?;
        let [before, now] = &spaces;
        let (mesh, spokes) = (&mut diagram.mesh, &mut diagram.spokes[..]);
        let mut repair = Repair { before, now, mesh, spokes, lists, patcher, work: &mut work, budget, options };
        let mended = repair.remove(leaving).and_then(|()| {
            go_on_if(inspection.run(repair.mesh, now, options)?)?;
            for suspect in inspection.suspects(repair.mesh) {
                repair.lists.note(repair.mesh, [before, now], suspect, 0.0)?;
            }
            repair.mend()
        });
        let reference = now.reference;
        let is_repaired =
            is_finished(mended.and_then(|()| self.insert_absent(diagram, reference, &mut work, budget, options)))?;
        if is_repaired {
            let Work { sites, hole_sides, flips, insertions, tests } = work;
            record!(stopwatch, repair_tetrahedra::SITE => sites, repair_tetrahedra::HOLE_SIDE => hole_sides,
                repair_tetrahedra::FLIP => flips, repair_tetrahedra::INSERTION => insertions,
                repair_tetrahedra::TEST => tests);
        }
        Ok((is_repaired, work))
    }

    /// Step 6.
    fn insert_absent(
        &mut self,
        diagram: &mut Diagram,
        reference: [u32; 4],
        work: &mut Work,
        budget: f64,
        options: &Options,
    ) -> Step {
        diagram.find_spokes()?;
        work.insertions = self.list_absent(diagram)?;
        if work.insertions == 0 {
            return Ok(());
        }
        go_on_if(work.cost::<3>() <= budget)?;
        let mut space = Space::of_sites(&diagram.sites);
        space.reference = reference;
        let (order, Buffers { builder, .. }) = self.absent_in_order(&diagram.sites, options)?;
        builder.order.clear();
        builder.order.reserve_steady(spare_capacity(work.sites).max(order.len()))?;
        builder.order.extend(order);
        let affordable = ((budget - work.cost::<3>()) / costs::repair_tetrahedra::TEST) as usize;
        let inserted = builder.insert_in_order(&mut diagram.mesh, &space, affordable, options);
        work.tests += builder.tests;
        inserted.and_then(|()| Ok(diagram.find_spokes()?))
    }
}

/// A mesh in steps 1 to 5.
struct Repair<'a> {
    before: &'a Space<'a>,
    now: &'a Space<'a>,
    mesh: &'a mut Tetrahedra,
    /// They are valid in step 1 only.
    spokes: &'a mut [u32],
    lists: &'a mut Lists,
    patcher: &'a mut Patcher,
    work: &'a mut Work,
    budget: f64,
    options: &'a Options,
}

impl Repair<'_> {
    /// Step 1.
    fn remove(&mut self, leaving: &[u32]) -> Step {
        for (at, &site) in leaving.iter().enumerate() {
            // A removal takes as long as many cheap steps.
            self.options.step(32 * at + 31, 32 * leaving.len())?;
            if self.spokes[site as usize] != NONE {
                self.patcher.take_star(self.mesh, self.spokes[site as usize])?;
                self.patcher.refill(self.mesh, self.before, site, self.work, self.budget)?;
                for &simplex in self.patcher.fresh() {
                    let corners = self.mesh.corners_of(simplex);
                    (4 * simplex..).zip(corners).for_each(|(facet, corner)| self.spokes[corner as usize] = facet);
                }
            }
        }
        self.mesh.compact();
        Ok(())
    }

    /// Steps 3 to 5.
    fn mend(&mut self) -> Step {
        loop {
            while let Some(Reverse(failure)) = self.lists.due.pop() {
                if self.is_current(&failure) && !self.flip(&failure)? {
                    self.lists.stuck.try_push(failure)?;
                }
            }
            if !self.take_trouble()? {
                break;
            }
            self.patcher.refill(self.mesh, self.now, NONE, self.work, self.budget)?;
            self.lists.inspect(self.mesh, [self.before, self.now], self.patcher.fresh(), 1.0)?;
        }
        self.mesh.compact();
        self.options.check_simplices(self.mesh.len(), self.now.sites.len())?;
        go_on_if(!self.now.has_hull() || hull::winds_once(self.mesh, self.now.positions, &mut self.lists.doubtful)?)
    }

    /// Whether its two tetrahedra are still there. If either was replaced, the facet has been inspected again.
    #[inline]
    fn is_current(&self, &Failure { facet, corners, apex, .. }: &Failure) -> bool {
        self.mesh.corners_from(facet) == corners && self.mesh.apex(facet) == apex
    }

    /// Returns false if the facet has no flip now.
    #[inline]
    fn flip(&mut self, failure: &Failure) -> Step<bool> {
        let time = f32::from_bits(failure.time).into();
        let Some(flip) = self.mesh.plan_flip(failure.facet) else { return Ok(false) };
        let is_barred = match flip.replaced.count_ones() {
            3 => Motion::new([self.before, self.now], failure.corners, failure.apex).misses_facet(time),
            _ => flip.removed().is_some_and(|site| (site as usize) < self.now.sites.first_real()),
        };
        if is_barred {
            return Ok(false);
        }
        let mut fresh = [0; 4];
        let mut count = 0;
        for simplex in self.mesh.flip(&flip)? {
            fresh[count] = simplex;
            count += usize::from(simplex != NONE);
        }
        self.work.flips += 1;
        if self.work.flips.is_multiple_of(FLIPS_PER_REPORT) {
            self.options.report(self.work.flips, self.work.flips + self.lists.due.len())?;
        }
        go_on_if(self.work.cost::<3>() <= self.budget)?;
        self.lists.inspect(self.mesh, [self.before, self.now], &fresh[..count], time).map(|()| true)
    }

    /// Gives the patcher the next tetrahedra that are not sound. Returns false if there are none.
    fn take_trouble(&mut self) -> Result<bool> {
        while let Some(failure) = self.lists.stuck.pop() {
            if self.is_current(&failure) {
                let both = [failure.facet / 4, self.mesh.twin(failure.facet) / 4];
                return self.patcher.take(self.mesh, &both).map(|()| true);
            }
        }
        while let Some(simplex) = self.lists.doubtful.pop() {
            let corners = self.mesh.corners_of(simplex);
            if self.mesh.is_alive(simplex) && !corners.contains(&0) && self.now.orientation(corners, corners[0]).is_le()
            {
                return self.patcher.take(self.mesh, &[simplex]).map(|()| true);
            }
        }
        Ok(false)
    }
}

impl Lists {
    /// Lists what is not sound about some new tetrahedra.
    #[inline]
    fn inspect(&mut self, mesh: &Tetrahedra, spaces: [&Space<'_>; 2], simplices: &[u32], time: f64) -> Step {
        for few in simplices.chunks(LANES) {
            let findings = inspect(mesh, spaces[1], std::array::from_fn(|lane| few[lane.min(few.len() - 1)]));
            findings
                .suspects(|lane| few.get(lane).copied())
                .try_for_each(|suspect| self.note(mesh, spaces, suspect, time))?;
        }
        Ok(())
    }

    /// Lists a suspect, unless it is a facet that an exact test clears. It cannot fail before `time`.
    #[inline(never)]
    fn note(&mut self, mesh: &Tetrahedra, spaces: [&Space<'_>; 2], suspect: Suspect, time: f64) -> Step {
        match suspect {
            Suspect::Misfit => return Err(Stop::GaveUp),
            Suspect::Tetrahedron(simplex) => self.doubtful.try_push(simplex)?,
            Suspect::Facet(facet) if spaces[1].is_regular(mesh, facet) => {}
            Suspect::Facet(facet) => {
                let facet = if mesh.apex(facet) == 0 { mesh.twin(facet) } else { facet };
                let (corners, apex) = (mesh.corners_from(facet), mesh.apex(facet));
                // Two infinite tetrahedra on one facet have folded the hull flat.
                go_on_if(apex != 0)?;
                let time = (Motion::new(spaces, corners, apex).time_of_failure(time) as f32).to_bits();
                self.due.try_reserve(1).map_err(crate::error::Error::from)?;
                self.due.push(Reverse(Failure { time, facet, corners, apex }));
            }
        }
        Ok(())
    }
}
