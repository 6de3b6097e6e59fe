//! The tuned path's learner: one for hulls and fronts, in the plane and in space.

use super::LEARNING_FRAMES;
use super::forecast::Forecast;
use super::hints::HintLearner;
use crate::error::{Result, ensure};
use crate::options::Options;
use crate::points::Points;
use crate::shape::solver::{Answer, Builder, FEWEST_TO_SIFT, Input, Solver, is_mostly_kept};
use crate::shape::{Filter, Fit};
use crate::trainer::cycle::{Cycle, Learner, Report, Verdict};
use crate::util::memory::Grow;
use crate::util::persist::{Persist, Reader, Writer};

/// The frames for which a stream that defies learning is simply solved one frame at a time.
const RESTING_FRAMES: u32 = 128;

pub(in crate::trainer) struct Tracker<B: Builder, H> {
    pub knowledge: Knowledge<B::Filter>,
    pub hints: H,
    pub solver: Solver<B>,
    update: Update<B::Filter>,
}

/// All that is kept from frame to frame about the shape.
pub(in crate::trainer) struct Knowledge<C> {
    pub cycle: Cycle,
    pub filter: Option<C>,
    pub forecast: Forecast,
    /// The share of the points that one-shot solving had to build from: a learned shape must beat it.
    pub one_shot_share: f64,
    /// Whether the last answer held nearly every point, so that there is nothing to discard.
    pub keeps_all: bool,
    /// The frames left to rest.
    pub resting: u32,
}

/// What the frame just answered has to teach.
struct Update<C> {
    verdict: Verdict,
    was_breached: bool,
    /// Whether the solver's `reach` describes the answer.
    is_measured: bool,
    new_filter: Option<C>,
    one_shot_share: Option<f64>,
}

impl<B: Builder, H: Default> Default for Tracker<B, H> {
    fn default() -> Self {
        Self { knowledge: Knowledge::default(), hints: H::default(), solver: Solver::default(), update: Update::NONE }
    }
}

impl<C> Default for Knowledge<C> {
    fn default() -> Self {
        let (cycle, forecast) = Default::default();
        Self { cycle, filter: None, forecast, one_shot_share: 1.0, keeps_all: false, resting: 0 }
    }
}

impl<C> Update<C> {
    const NONE: Self = Self {
        verdict: Verdict::Familiar,
        was_breached: false,
        is_measured: false,
        new_filter: None,
        one_shot_share: None,
    };

    /// Tries the learned shape, then a smaller one that the first attempt's answer is known to contain.
    /// Returns whether the solver's draft is right.
    fn try_shapes<B: Builder>(&mut self, filter: &B::Filter, solver: &mut Solver<B>, input: Input<'_>) -> Result<bool> {
        let mut fit = solver.solve_within(filter, input)?;
        self.was_breached = matches!(fit, Some(Fit::Breached | Fit::Lost));
        if fit != Some(Fit::Holds) {
            self.verdict = Verdict::Missed;
        }
        if fit == Some(Fit::Breached) {
            solver.levels.iter_mut().zip(&solver.reach).for_each(|(level, reach)| *level = level.min(*reach));
            fit = solver.solve_within(filter, input)?;
        }
        self.is_measured = fit == Some(Fit::Holds);
        Ok(self.is_measured)
    }
}

impl<B: Builder, H: HintLearner<B>> Tracker<B, H> {
    fn solve(&mut self, points: Points<'_>, options: &Options, is_frozen: bool) -> Result<()> {
        let Self { knowledge, hints, solver, update } = self;
        let (input, count) = (Input { points, options, hint: hints.hint() }, points.len());
        if count < FEWEST_TO_SIFT || (knowledge.keeps_all && !is_frozen) {
            return solver.solve_without_discarding(input);
        }
        if let Some(filter) = knowledge.filter.as_ref().filter(|_| knowledge.forecast.is_ready()) {
            knowledge.forecast.predict(&mut solver.levels)?;
            if update.try_shapes(filter, solver, input)? {
                if solver.surviving_share() > knowledge.one_shot_share + 0.02 {
                    update.verdict = Verdict::Missed;
                }
                return Ok(());
            }
        }

        let sampled = solver.solve(input)?;
        update.one_shot_share = Some(solver.surviving_share() + sampled as f64 / count as f64);
        if is_frozen || knowledge.resting > 0 || is_mostly_kept(solver.draft.indices().len(), count) {
            return Ok(());
        }
        if let Some(filter) = &knowledge.filter {
            update.is_measured = solver.measure(filter)? != Fit::Lost;
            if update.is_measured {
                return Ok(());
            }
            update.verdict = Verdict::Foreign;
        }
        if let Some(filter) = B::Filter::fit(&solver.draft, count) {
            update.is_measured = solver.measure(&filter)? != Fit::Lost;
            knowledge.forecast.slots.room_for(filter.slots())?;
            update.new_filter = Some(filter);
        }
        Ok(())
    }
}

impl<B: Builder<Filter: Persist>, H: HintLearner<B>> Learner for Tracker<B, H> {
    fn answer(&mut self, points: Points<'_>, options: &Options, is_frozen: bool) -> Result<Report> {
        let points = B::view(points, options)?;
        self.update = Update::NONE;
        self.solve(points, options, is_frozen)?;
        if !is_frozen {
            self.hints.prepare(&self.solver, self.knowledge.cycle.age, options)?;
        }
        Ok(Report { discarded: points.len() - self.solver.survivors.count(), fell_back: self.update.was_breached })
    }

    fn learn(&mut self) -> bool {
        let is_tuned = self.is_tuned();
        let Self { knowledge, hints, solver, update } = self;
        let mut verdict = update.verdict;
        if hints.learn(solver, knowledge.cycle.age) {
            verdict = verdict.max(Verdict::Missed);
        }
        let count = solver.survivors.universe();
        let keeps_all = count >= FEWEST_TO_SIFT && is_mostly_kept(solver.draft.indices().len(), count);
        if keeps_all != knowledge.keeps_all && knowledge.resting == 0 {
            verdict = Verdict::Foreign;
        }
        if knowledge.cycle.note(verdict, is_tuned) {
            (*knowledge, *hints) = Default::default();
            return true;
        }

        knowledge.keeps_all = keeps_all && knowledge.resting == 0;
        knowledge.resting = knowledge.resting.saturating_sub(1);
        knowledge.one_shot_share = update.one_shot_share.unwrap_or(knowledge.one_shot_share);
        if knowledge.cycle.is_hopeless() {
            let cycle = Cycle { age: LEARNING_FRAMES, strikes: 0 };
            (*knowledge, *hints) = (Knowledge { cycle, resting: RESTING_FRAMES, ..Knowledge::default() }, H::default());
        } else if !update.is_measured {
            knowledge.filter.take_if(|_| verdict == Verdict::Foreign);
        } else if update.new_filter.is_some() {
            knowledge.filter = update.new_filter;
            knowledge.forecast.restart(&solver.reach);
        } else {
            knowledge.forecast.observe(&solver.reach, update.was_breached, solver.surviving_share());
        }
        false
    }

    fn is_tuned(&self) -> bool {
        self.knowledge.cycle.age >= LEARNING_FRAMES
    }

    fn bytes_held(&self) -> usize {
        self.knowledge.forecast.slots.bytes_held() + self.hints.bytes_held() + self.solver.bytes_held()
    }

    fn save(&self, out: &mut Writer<'_>) {
        out.put(&self.knowledge).put(&self.hints);
    }

    fn load(&mut self, input: &mut Reader<'_>) -> Result<()> {
        (self.knowledge, self.hints) = (input.take()?, input.take()?);
        let is_whole = self.knowledge.filter.is_none_or(|filter| filter.slots() == self.knowledge.forecast.slots.len());
        ensure!(is_whole, Format, "the saved shape does not have a level for each slot");
        Ok(())
    }
}
