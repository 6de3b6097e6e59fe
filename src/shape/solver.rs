//! The path that every hull and front takes: discard, build, check.

use crate::error::Result;
use crate::kernel::drop_nan;
use crate::options::Options;
use crate::points::Points;
use crate::shape::{Filter, Fit};
use crate::util::bitmap::Bitmap;
use crate::util::memory::Grow;
use crate::util::random::hash;

/// Fewer points than this are built directly.
pub(crate) const FEWEST_TO_SIFT: usize = 400;
/// Neighbours in memory are sampled together: they cost one cache miss.
const SAMPLE_RUN: usize = 2;

/// A way to build one kind of answer from chosen points, with the buffers that it needs.
pub(crate) trait Builder: Default {
    const DIMENSION: usize;
    type Answer: Answer;
    type Filter: Filter<Self::Answer>;

    /// The points as `build` and the filter should see them.
    fn view<'a>(points: Points<'a>, options: &Options) -> Result<Points<'a>> {
        Ok(points.admit(Self::DIMENSION)?.skipping_nan(options.skip_nan))
    }

    /// Names the first point that `build` would refuse.
    fn check_values(points: Points<'_>) -> Result<()>;

    /// Builds the answer for the chosen points and, if it likes, those of the hint.
    fn build(&mut self, input: Input<'_>, chosen: &Bitmap, answer: &mut Self::Answer) -> Result<()>;

    fn bytes_held(&self) -> usize;
}

pub(crate) trait Answer: Default {
    /// The input points that make up the answer.
    fn indices(&self) -> &[u32];
    fn bytes_held(&self) -> usize;
}

/// Distinct points that mattered in earlier frames, in the order that they usually take.
#[derive(Default)]
pub(crate) struct Hint {
    pub order: Vec<u32>,
    /// The same points, as a subset of those of a frame.
    pub listed: Bitmap,
}

impl Hint {
    pub fn bytes_held(&self) -> usize {
        self.order.bytes_held() + self.listed.words.bytes_held()
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Input<'a> {
    pub points: Points<'a>,
    pub options: &'a Options,
    pub hint: Option<&'a Hint>,
}

/// Builds answers into `draft`, so that the caller's result is untouched until all has gone well.
pub(crate) struct Solver<B: Builder> {
    pub builder: B,
    pub draft: B::Answer,
    pub survivors: Bitmap,
    /// The shape to discard with.
    pub levels: Vec<f64>,
    /// How far the draft reaches, as last measured.
    pub reach: Vec<f64>,
    sieve: <B::Filter as Filter<B::Answer>>::Sieve,
}

impl<B: Builder> Default for Solver<B> {
    fn default() -> Self {
        let (builder, draft, survivors, levels, reach, sieve) = Default::default();
        Self { builder, draft, survivors, levels, reach, sieve }
    }
}

impl<B: Builder> Solver<B> {
    /// Solves with a shape taken from a sample of the points, and returns the size of the sample.
    pub fn solve(&mut self, input: Input<'_>) -> Result<usize> {
        let (count, mut sampled) = (input.points.len(), 0);
        if count >= FEWEST_TO_SIFT {
            sampled = self.choose_sample(count, input.options.seed)?;
            self.build(Input { hint: None, ..input })?;
            if !is_mostly_kept(self.draft.indices().len(), self.survivors.count())
                && let Some(filter) = B::Filter::fit(&self.draft, count)
                && self.measure(&filter)? != Fit::Lost
            {
                std::mem::swap(&mut self.levels, &mut self.reach);
                if self.solve_within(&filter, input)? == Some(Fit::Holds) {
                    return Ok(sampled);
                }
            }
        }
        self.solve_without_discarding(input).map(|()| sampled)
    }

    pub fn solve_without_discarding(&mut self, input: Input<'_>) -> Result<()> {
        self.survivors.reset(input.points.len(), true)?;
        self.build(input)
    }

    /// Discards with the shape in `levels`, builds and checks. The draft is right only if the shape
    /// holds. `None` means that the shape is of no use, and that nothing was done.
    pub fn solve_within(&mut self, filter: &B::Filter, input: Input<'_>) -> Result<Option<Fit>> {
        if !filter.make_sieve(&self.levels, &mut self.sieve)? {
            return Ok(None);
        }
        B::Filter::sift(&self.sieve, input.points, input.options, &mut self.survivors)?;
        self.build(input)?;
        self.reach.try_resize(filter.slots(), 0.0)?;
        Ok(Some(filter.measure(&self.draft, Some(&self.levels), &mut self.reach)))
    }

    /// No sieve discards a NaN, so the missing points are all among the survivors.
    pub fn drop_missing(&mut self, points: Points<'_>, options: &Options) {
        if options.skip_nan {
            drop_nan(points, B::DIMENSION, &mut self.survivors);
        }
    }

    fn build(&mut self, input: Input<'_>) -> Result<()> {
        self.drop_missing(input.points, input.options);
        self.builder.build(input, &self.survivors, &mut self.draft)
    }

    /// Hands the draft to a result that owns this solver. Many results are filled once and then kept,
    /// so the working memory stays only if this one was filled before.
    pub fn deliver(&mut self, result: &mut B::Answer) {
        std::mem::swap(result, &mut self.draft);
        if self.draft.bytes_held() == 0 {
            *self = Self::default();
        }
    }

    /// The share of the points that the draft was built from.
    pub fn surviving_share(&self) -> f64 {
        self.survivors.count() as f64 / self.survivors.universe() as f64
    }

    /// Measures the draft into `reach`.
    pub fn measure(&mut self, filter: &B::Filter) -> Result<Fit> {
        self.reach.try_resize(filter.slots(), 0.0)?;
        Ok(filter.measure(&self.draft, None, &mut self.reach))
    }

    /// Picks a short run from each stretch of the input, and returns how many points that makes.
    fn choose_sample(&mut self, count: usize, seed: u64) -> Result<usize> {
        // About n^(5/8) points balance the cost of the sample against that of the survivors.
        let root = (count as f64).sqrt();
        let runs = (root * root.sqrt().sqrt()) as usize * B::DIMENSION / (2 * SAMPLE_RUN) * 3 / 2;
        let stretch = count / runs;
        self.survivors.reset(count, false)?;
        for run in 0..runs {
            let offset = ((hash(seed, run as u64) >> 32) * (stretch - SAMPLE_RUN + 1) as u64) >> 32;
            let first = run * count / runs + offset as usize;
            (first..first + SAMPLE_RUN).for_each(|index| self.survivors.insert(index));
        }
        Ok(runs * SAMPLE_RUN)
    }

    pub fn bytes_held(&self) -> usize {
        let shapes = self.levels.bytes_held() + self.reach.bytes_held() + B::Filter::sieve_bytes(&self.sieve);
        self.builder.bytes_held() + self.draft.bytes_held() + self.survivors.words.bytes_held() + shapes
    }
}

/// Whether an answer keeps so many of its points that discarding cannot pay.
pub(crate) fn is_mostly_kept(kept: usize, count: usize) -> bool {
    kept >= count - count / 16
}
