//! The tuned path's learner: one for hulls and fronts, in the plane and in space.

use super::LEARNING_FRAMES;
use super::forecast::Forecast;
use super::habit::Habit;
use crate::error::{Result, ensure};
use crate::options::Options;
use crate::points::Points;
use crate::shape::solver::{Answer, Builder, FEWEST_TO_SIFT, Input, Solver, is_mostly_kept};
use crate::shape::{Chart, Fit};
use crate::trainer::cycle::{Cycle, Learner, Report, Verdict};
use crate::util::memory::Grow;
use crate::util::persist::{Persist, Reader, Writer};

/// The frames for which a stream that defies learning is simply solved one frame at a time.
const RESTING_FRAMES: u32 = 128;

pub(in crate::trainer) struct Tracker<B: Builder, H> {
    pub knowledge: Knowledge<B::Chart>,
    pub habit: H,
    pub solver: Solver<B>,
    lesson: Lesson<B::Chart>,
}

/// All that is kept from frame to frame about the shape.
pub(in crate::trainer) struct Knowledge<C> {
    pub cycle: Cycle,
    pub chart: Option<C>,
    pub forecast: Forecast,
    /// The share of the points that one-shot solving had to build from: a learned shape must beat it.
    pub one_shot_share: f64,
    /// Whether the last answer held nearly every point, so that there is nothing to discard.
    pub keeps_all: bool,
    /// The frames left to rest.
    pub resting: u32,
}

/// What the frame just answered has to teach.
struct Lesson<C> {
    verdict: Verdict,
    was_breached: bool,
    /// Whether the solver's `reach` describes the answer.
    is_measured: bool,
    new_chart: Option<C>,
    one_shot_share: Option<f64>,
}

impl<B: Builder, H: Default> Default for Tracker<B, H> {
    fn default() -> Self {
        Self { knowledge: Knowledge::default(), habit: H::default(), solver: Solver::default(), lesson: Lesson::NONE }
    }
}

impl<C> Default for Knowledge<C> {
    fn default() -> Self {
        let (cycle, forecast) = Default::default();
        Self { cycle, chart: None, forecast, one_shot_share: 1.0, keeps_all: false, resting: 0 }
    }
}

impl<C> Lesson<C> {
    const NONE: Self = Self {
        verdict: Verdict::Familiar,
        was_breached: false,
        is_measured: false,
        new_chart: None,
        one_shot_share: None,
    };

    /// Tries the learned shape, then a smaller one that the first attempt's answer is known to contain.
    /// Returns whether the solver's draft is right.
    fn try_shapes<B: Builder>(&mut self, chart: &B::Chart, solver: &mut Solver<B>, input: Input<'_>) -> Result<bool> {
        let mut fit = solver.solve_within(chart, input)?;
        self.was_breached = matches!(fit, Some(Fit::Breached | Fit::Lost));
        if fit != Some(Fit::Holds) {
            self.verdict = Verdict::Missed;
        }
        if fit == Some(Fit::Breached) {
            solver.levels.iter_mut().zip(&solver.reach).for_each(|(level, reach)| *level = level.min(*reach));
            fit = solver.solve_within(chart, input)?;
        }
        self.is_measured = fit == Some(Fit::Holds);
        Ok(self.is_measured)
    }
}

impl<B: Builder, H: Habit<B>> Tracker<B, H> {
    fn solve(&mut self, points: Points<'_>, options: &Options, is_frozen: bool) -> Result<()> {
        let Self { knowledge, habit, solver, lesson } = self;
        let (input, count) = (Input { points, options, hint: habit.hint() }, points.len());
        if count < FEWEST_TO_SIFT || (knowledge.keeps_all && !is_frozen) {
            return solver.solve_without_discarding(input);
        }
        if let Some(chart) = knowledge.chart.as_ref().filter(|_| knowledge.forecast.is_ready()) {
            knowledge.forecast.predict(&mut solver.levels)?;
            if lesson.try_shapes(chart, solver, input)? {
                if solver.surviving_share() > knowledge.one_shot_share + 0.02 {
                    lesson.verdict = Verdict::Missed;
                }
                return Ok(());
            }
        }

        let sampled = solver.solve(input)?;
        lesson.one_shot_share = Some(solver.surviving_share() + sampled as f64 / count as f64);
        if is_frozen || knowledge.resting > 0 || is_mostly_kept(solver.draft.indices().len(), count) {
            return Ok(());
        }
        if let Some(chart) = &knowledge.chart {
            lesson.is_measured = solver.measure(chart)? != Fit::Lost;
            if lesson.is_measured {
                return Ok(());
            }
            lesson.verdict = Verdict::Foreign;
        }
        if let Some(chart) = B::Chart::fit(&solver.draft, count) {
            lesson.is_measured = solver.measure(&chart)? != Fit::Lost;
            knowledge.forecast.slots.room_for(chart.slots())?;
            lesson.new_chart = Some(chart);
        }
        Ok(())
    }
}

impl<B: Builder<Chart: Persist>, H: Habit<B>> Learner for Tracker<B, H> {
    fn answer(&mut self, points: Points<'_>, options: &Options, is_frozen: bool) -> Result<Report> {
        let points = B::view(points, options)?;
        self.lesson = Lesson::NONE;
        self.solve(points, options, is_frozen)?;
        if !is_frozen {
            self.habit.prepare(&self.solver, self.knowledge.cycle.age, options)?;
        }
        Ok(Report { discarded: points.len() - self.solver.survivors.count(), fell_back: self.lesson.was_breached })
    }

    fn learn(&mut self) -> bool {
        let is_tuned = self.is_tuned();
        let Self { knowledge, habit, solver, lesson } = self;
        let mut verdict = lesson.verdict;
        if habit.learn(solver, knowledge.cycle.age) {
            verdict = verdict.max(Verdict::Missed);
        }
        let count = solver.survivors.universe();
        let keeps_all = count >= FEWEST_TO_SIFT && is_mostly_kept(solver.draft.indices().len(), count);
        if keeps_all != knowledge.keeps_all && knowledge.resting == 0 {
            verdict = Verdict::Foreign;
        }
        if knowledge.cycle.note(verdict, is_tuned) {
            (*knowledge, *habit) = Default::default();
            return true;
        }

        knowledge.keeps_all = keeps_all && knowledge.resting == 0;
        knowledge.resting = knowledge.resting.saturating_sub(1);
        knowledge.one_shot_share = lesson.one_shot_share.unwrap_or(knowledge.one_shot_share);
        if knowledge.cycle.is_hopeless() {
            let cycle = Cycle { age: LEARNING_FRAMES, strikes: 0 };
            (*knowledge, *habit) = (Knowledge { cycle, resting: RESTING_FRAMES, ..Knowledge::default() }, H::default());
        } else if !lesson.is_measured {
            knowledge.chart.take_if(|_| verdict == Verdict::Foreign);
        } else if lesson.new_chart.is_some() {
            knowledge.chart = lesson.new_chart;
            knowledge.forecast.restart(&solver.reach);
        } else {
            knowledge.forecast.observe(&solver.reach, lesson.was_breached, solver.surviving_share());
        }
        false
    }

    fn is_tuned(&self) -> bool {
        self.knowledge.cycle.age >= LEARNING_FRAMES
    }

    fn bytes_held(&self) -> usize {
        self.knowledge.forecast.slots.bytes_held() + self.habit.bytes_held() + self.solver.bytes_held()
    }

    fn save(&self, out: &mut Writer<'_>) {
        out.put(&self.knowledge).put(&self.habit);
    }

    fn load(&mut self, input: &mut Reader<'_>) -> Result<()> {
        (self.knowledge, self.habit) = (input.take()?, input.take()?);
        let is_whole = self.knowledge.chart.is_none_or(|chart| chart.slots() == self.knowledge.forecast.slots.len());
        ensure!(is_whole, Format, "the saved shape does not have a level for each slot");
        Ok(())
    }
}
