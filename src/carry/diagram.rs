//! Carrying a Delaunay or regular triangulation into the next frame.
//!
//! 1. **Probe.** [Sample](super::probe) a few simplices, to tell whether the frames are related.
//! 2. **Relabel.** Find [which sites go on](super::relabel), which leave and which arrive.
//! 3. **Repair.** Copy the last mesh, and have it [repaired](crate::diagram::Simplices::repair) for the new positions.

use super::Outcome;
use super::probe::Probe;
use super::relabel::Relabeler;
use crate::diagram::{Diagram, Frame, Work, Workspace};
use crate::error::Result;
use crate::mesh::NONE;
use crate::options::Options;
use crate::util::memory::Grow;
use std::array::from_fn;

#[derive(Default)]
pub(crate) struct DiagramCarrier<const D: usize> {
    relabeler: Relabeler<D>,
}

impl<const D: usize> DiagramCarrier<D> {
    /// Finishes `draft`, whose frame has been read and given a depth, and returns the work done. Unless the outcome is
    /// `Answered`, only that frame is of any use afterwards. Whether the depth suffices is for the caller to prove.
    pub fn carry<M: Probe<D>>(
        &mut self,
        last: &Diagram<M, D>,
        draft: &mut Diagram<M, D>,
        workspace: &mut Workspace<M, D>,
        budget: f64,
        options: &Options,
    ) -> Result<(Outcome, Work)> {
        let declined = Ok((Outcome::Declined, Work::default()));
        let frame = &mut draft.sites.frame;
        frame.is_wrapped = last.sites.frame.is_wrapped;
        let is_alike =
            periodic_axes(frame) == periodic_axes(&last.sites.frame) && (!frame.is_wrapped || M::may_wrap(frame));
        if last.mesh.count() == 0 || frame.is_void() || !is_alike || !M::is_related(last, frame) {
            return declined;
        }
        workspace.release_after_build();
        let arrivals = self.relabeler.run(&last.sites, &mut draft.sites)?;
        let leaving = &self.relabeler.leaving;
        let sites = draft.sites.len();
        // Look ahead, so that a frame of mostly new points is not begun. A site has 6 neighbours on average, or 16 in
        // 3D.
        let hole_sides = leaving.len() * if D == 2 { 6 } else { 16 };
        if (Work { sites, insertions: arrivals, hole_sides, ..Work::default() }).cost::<D>() > budget {
            return declined;
        }
        draft.sites.locate()?;
        draft.mesh.carry_over(&last.mesh, sites)?;
        draft.spokes.reserve_steady(sites)?;
        draft.spokes.assign(&last.spokes)?;
        draft.spokes.resize(sites, NONE);

        let (is_repaired, work) = M::repair(draft, workspace, &last.sites, leaving, budget, options)?;
        Ok((if is_repaired { Outcome::Answered } else { Outcome::GaveUp }, work))
    }

    pub fn bytes_held(&self) -> usize {
        self.relabeler.bytes_held()
    }
}

fn periodic_axes<const D: usize>(frame: &Frame<D>) -> [bool; D] {
    from_fn(|axis| frame.lattice.as_ref().is_some_and(|lattice| lattice.is_periodic(axis)))
}
