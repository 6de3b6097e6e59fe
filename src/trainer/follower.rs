//! The learner of triangulations and cells. All that it learns is the last frame's diagram.
//!
//! 1. Read the frame into a draft.
//! 2. If the [account](super::tuned::Account) allows, [carry](crate::carry) the last diagram into it, under a budget.
//! 3. Otherwise build it from scratch, as a one-shot call does.
//! 4. Once nothing more can fail, the draft becomes the last diagram.
//!
//! Cells share their diagram with the trainer, and do not copy it. So two diagrams take turns: when a result is filled
//! again, the one that it had becomes the next draft.
//!
//! Invariant: steps 1 to 3 change only the draft and the [`FrameRecord`].

use super::cycle::{Learner, Report};
use super::tuned::{Account, Expense};
use crate::carry::{DiagramCarrier, Outcome, Probe};
use crate::cells::{Cells, HasCells};
use crate::delaunay::Triangulation;
use crate::diagram::spatial::{self, Tetrahedra};
use crate::diagram::{Depth, Diagram, Kind, Request, Work, Workspace, planar};
use crate::error::{Result, ensure};
use crate::mesh::Mesh;
use crate::options::Options;
use crate::points::Points;
use crate::tessellation::Tessellation;
use crate::util::persist::{Reader, Writer};
use triomphe::Arc;

/// What carrying may cost, in units of a build from scratch. More gives up fewer frames that were about to be answered,
/// and wastes more on those that fail.
const BUDGET: f64 = 0.9;
/// As points wander, their order in memory stops following the curve. So a diagram is built afresh after this many
/// edits for each site.
const EDITS_PER_SITE_TO_SORT: u64 = 8;
/// A smaller diagram fits in the cache, so its order does not matter.
const FEWEST_TO_SORT: usize = 1 << 14;

/// A kind of mesh that a trainer can follow, and how it becomes a result. That takes two steps, so that the trainer can
/// learn between them. Only the first can fail, and the result is then as it was.
pub(super) trait Followed<const D: usize>: Probe<D> + HasCells<D> {
    /// The first version of the saved form that has its learners.
    const SAVED_SINCE: u32;
    type Triangulation;
    type Delivery: Default;

    fn prepare(
        delivery: &mut Self::Delivery,
        diagram: &Diagram<Self, D>,
        out: &mut Self::Triangulation,
        options: &Options,
    ) -> Result<()>;
    fn finish(delivery: &mut Self::Delivery, diagram: &Diagram<Self, D>, out: &mut Self::Triangulation);
    fn bytes_in_delivery(delivery: &Self::Delivery) -> usize;
}

impl Followed<2> for Mesh {
    const SAVED_SINCE: u32 = 4;
    type Triangulation = Triangulation;
    type Delivery = planar::Delivery;

    fn prepare(
        delivery: &mut Self::Delivery,
        diagram: &planar::Diagram,
        out: &mut Triangulation,
        _: &Options,
    ) -> Result<()> {
        delivery.prepare(diagram, out)
    }

    fn finish(delivery: &mut Self::Delivery, diagram: &planar::Diagram, out: &mut Triangulation) {
        delivery.finish(diagram, out);
    }

    fn bytes_in_delivery(delivery: &Self::Delivery) -> usize {
        delivery.bytes_held()
    }
}

impl Followed<3> for Tetrahedra {
    const SAVED_SINCE: u32 = 5;
    type Triangulation = Tessellation;
    type Delivery = spatial::Delivery;

    fn prepare(
        delivery: &mut Self::Delivery,
        diagram: &spatial::Diagram,
        _: &mut Tessellation,
        options: &Options,
    ) -> Result<()> {
        delivery.prepare(diagram, options)
    }

    fn finish(delivery: &mut Self::Delivery, _: &spatial::Diagram, out: &mut Tessellation) {
        delivery.finish(out);
    }

    fn bytes_in_delivery(delivery: &Self::Delivery) -> usize {
        delivery.bytes_held()
    }
}

/// `HAS_CELLS` tells the learner of cells from that of simplices.
#[derive(Default)]
pub(super) struct Follower<M: Followed<D>, const D: usize, const HAS_CELLS: bool>(pub State<M, D>);

#[derive(Default)]
pub(super) struct State<M: Followed<D>, const D: usize> {
    last: Option<Arc<Diagram<M, D>>>,
    known: Known<D>,
    account: Account,
    draft: Option<Arc<Diagram<M, D>>>,
    record: FrameRecord<D>,
    workspace: Workspace<M, D>,
    carrier: DiagramCarrier<D>,
    delivery: M::Delivery,
}

/// What a frame tells the next one, besides its diagram.
#[derive(Clone, Copy)]
struct Known<const D: usize> {
    depth: Depth<D>,
    /// The flips and insertions since the last build from scratch.
    edits: u64,
}

impl<const D: usize> Default for Known<D> {
    fn default() -> Self {
        Self { depth: [0.0; D], edits: 0 }
    }
}

#[derive(Clone, Copy, Default)]
struct FrameRecord<const D: usize> {
    known: Known<D>,
    expense: Expense,
    /// Whether the last diagram was of no use.
    has_drifted: bool,
    /// Whether the frame's diagram has become the last one, or is still the draft.
    is_learned: bool,
}

impl<M: Followed<D>, const D: usize> State<M, D> {
    /// Steps 1 to 3.
    pub fn answer(&mut self, points: Points<'_>, request: Request<'_>, options: &Options) -> Result<Report> {
        // A result that the caller has kept may still share the draft.
        if !self.draft.as_ref().is_some_and(Arc::is_unique) {
            self.draft = Some(Diagram::new_shared()?);
        }
        let draft = self.draft.as_mut().and_then(Arc::get_mut).expect("it was just made unique");
        draft.sites.frame.read(points, request, options.skip_nan)?;
        self.record = FrameRecord::default();

        let mut outcome = Outcome::Declined;
        if let Some(last) = self.last.as_deref().filter(|last| !self.known.is_disordered(last.sites.len())) {
            if self.account.is_open() {
                outcome = Self::carry(
                    last,
                    draft,
                    self.known,
                    &mut self.carrier,
                    &mut self.workspace,
                    &mut self.record,
                    options,
                )?;
            }
            self.record.has_drifted = outcome == Outcome::Declined;
        }
        if outcome != Outcome::Answered {
            let needed = draft.build(&mut self.workspace, options)?;
            self.record.known = Known { depth: draft.sites.frame.next_depth(needed), edits: 0 };
        }
        Ok(Report { discarded: 0, fell_back: outcome == Outcome::GaveUp })
    }

    /// Step 2. If the band turns out too shallow, it is deepened and the frame is carried again.
    fn carry(
        last: &Diagram<M, D>,
        draft: &mut Diagram<M, D>,
        known: Known<D>,
        carrier: &mut DiagramCarrier<D>,
        workspace: &mut Workspace<M, D>,
        record: &mut FrameRecord<D>,
        options: &Options,
    ) -> Result<Outcome> {
        // The new frame is taken to need as many images for each point as the last one.
        let images = last.mesh.count() as f64 / M::PER_SITE / last.sites.frame.present().max(1) as f64;
        let from_scratch = Work::cost_of_build::<D>(images.max(1.0) * draft.sites.frame.present() as f64);
        let mut spent = 0.0;
        draft.sites.frame.set_depth(known.depth);
        loop {
            let (outcome, work) = carrier.carry(last, draft, workspace, BUDGET * from_scratch - spent, options)?;
            spent += work.cost::<D>();
            if outcome == Outcome::Declined {
                return Ok(outcome);
            }
            record.expense = Expense::of_attempt(spent / from_scratch, outcome == Outcome::Answered);
            if outcome == Outcome::GaveUp {
                return Ok(outcome);
            }
            let needed = draft.needed_depth(workspace)?;
            if !draft.sites.frame.deepen(needed) {
                let edits = known.edits.saturating_add((work.flips + work.hole_sides) as u64);
                let depth = draft.sites.frame.next_depth(needed);
                record.known = Known { depth, edits };
                return Ok(outcome);
            }
        }
    }

    /// The diagram of the frame that was just answered.
    fn answered(&self) -> &Arc<Diagram<M, D>> {
        (if self.record.is_learned { &self.last } else { &self.draft }).as_ref().expect("a frame was answered")
    }

    /// Must come between answering and learning. It is the last step that can fail.
    pub fn prepare_simplices(&mut self, out: &mut M::Triangulation, options: &Options) -> Result<()> {
        M::prepare(&mut self.delivery, self.draft.as_ref().expect("a frame was answered"), out, options)
    }

    pub fn deliver_simplices(&mut self, out: &mut M::Triangulation) {
        let diagram = self.answered().clone();
        M::finish(&mut self.delivery, &diagram, out);
    }

    pub fn deliver_cells(&mut self, out: &mut Cells, options: &Options) {
        let replaced = out.replace_diagram(self.answered().clone(), options);
        // A frozen trainer has just given its draft away.
        if !self.record.is_learned {
            self.draft = replaced;
        }
    }
}

impl<const D: usize> Known<D> {
    fn is_disordered(&self, sites: usize) -> bool {
        sites >= FEWEST_TO_SORT && self.edits > EDITS_PER_SITE_TO_SORT * sites as u64
    }
}

impl<M: Followed<D>, const D: usize, const HAS_CELLS: bool> Learner for Follower<M, D, HAS_CELLS> {
    /// For a frame that is only fed. Cells are learned in the last frame's domain, without weights.
    fn answer(&mut self, points: Points<'_>, options: &Options, _is_frozen: bool) -> Result<Report> {
        let last = self.0.last.clone();
        let frame = last.as_ref().map(|last| &last.sites.frame);
        let domain = frame.filter(|frame| frame.kind == Kind::CellsInDomain).map(|frame| &frame.domain);
        self.0.answer(
            points,
            if HAS_CELLS { Request::Cells { weights: None, domain } } else { Request::Simplices },
            options,
        )
    }

    fn learn(&mut self) -> bool {
        let state = &mut self.0;
        std::mem::swap(&mut state.last, &mut state.draft);
        state.record.is_learned = true;
        state.known = state.record.known;
        state.account.post(state.record.expense);
        state.record.has_drifted
    }

    fn is_tuned(&self) -> bool {
        self.0.last.is_some()
    }

    fn bytes_held(&self) -> usize {
        let State { last, draft, workspace, carrier, delivery, .. } = &self.0;
        let diagrams: usize = [last, draft].into_iter().flatten().map(|diagram| diagram.bytes_held()).sum();
        diagrams + workspace.bytes_held() + carrier.bytes_held() + M::bytes_in_delivery(delivery)
    }

    fn save(&self, out: &mut Writer<'_>) {
        let State { last, known: Known { depth, edits }, account, .. } = &self.0;
        out.put(&last.is_some());
        if let Some(last) = last {
            out.put(&**last).put(depth).put(edits).put(account);
        }
    }

    /// The diagram proves itself. Any values of the rest are safe, since they only choose a strategy or a depth to try.
    fn load(&mut self, input: &mut Reader<'_>) -> Result<()> {
        let Some(diagram) = input.take_since::<Option<Diagram<M, D>>>(M::SAVED_SINCE)? else { return Ok(()) };
        ensure!((diagram.sites.frame.kind != Kind::Simplices) == HAS_CELLS, Invalid, "a diagram is of the wrong kind");
        let state = &mut self.0;
        *Arc::get_mut(state.last.insert(Diagram::new_shared()?)).expect("it is not shared yet") = diagram;
        state.known = Known { depth: input.take()?, edits: input.take()? };
        state.account = input.take()?;
        Ok(())
    }
}
