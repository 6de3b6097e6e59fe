//! The saved form of a trainer and of what the tuned path knows.

use super::cycle::Cycle;
use super::forecast::Forecast;
use super::tracker::Knowledge;
use super::{QUERIES, Statistics, Trainer};
use crate::error::{Result, ensure, error};
use crate::shape::solver::Hint;
use crate::shape::{Affine, Radial, Staircase};
use crate::util::bitmap::Bitmap;
use crate::util::persist::{Document, Persist, Reader, Writer, persist_fields};

impl Trainer {
    /// Everything that it knows, with its options but not their progress callback. Every later release
    /// loads these bytes, on any platform.
    pub fn save(&self) -> Result<Vec<u8>> {
        self.to_bytes()
    }

    /// A trainer that goes on exactly as the saved one would. The bytes need not be trusted.
    pub fn load(bytes: &[u8]) -> Result<Self> {
        Self::from_bytes(bytes)
    }
}

impl Document for Trainer {
    const MAGIC: [u8; 8] = *b"HWTRAIN\n";
    const NAME: &str = "trainer";

    fn save_body(&self, out: &mut Writer<'_>) -> Result<()> {
        let Statistics { frames, discarded_share, fallbacks, relearnings, memory: _ } = &self.statistics;
        out.put(&self.options).put(&self.is_frozen).put(&self.asked);
        out.put(frames).put(discarded_share).put(fallbacks).put(relearnings);
        self.learners.in_use(self.options.method).into_iter().flatten().for_each(|learner| learner.save(out));
        Ok(())
    }

    fn load_body(input: &mut Reader<'_>) -> Result<Self> {
        let mut trainer = Self::new(&input.take()?);
        (trainer.is_frozen, trainer.asked) = (input.take()?, input.take()?);
        let (frames, discarded_share, fallbacks, relearnings) =
            (input.take()?, input.take()?, input.take()?, input.take()?);
        trainer.statistics = Statistics { frames, discarded_share, fallbacks, relearnings, memory: 0 };
        let applies = trainer.learners.in_use(trainer.options.method).map(|learner| learner.is_some());
        for query in QUERIES {
            if applies[query as usize] {
                trainer.learners.for_query(query, trainer.options.method)?.load(input)?;
            } else {
                ensure!(
                    !trainer.asked[query as usize],
                    Format,
                    "the saved trainer claims a query that its method lacks"
                );
            }
        }
        Ok(trainer)
    }
}

persist_fields!(Cycle { age, strikes });
persist_fields!(Forecast { frames, caution, slots });

impl<C: Persist> Persist for Knowledge<C> {
    fn save(&self, out: &mut Writer<'_>) {
        out.put(&self.cycle).put(&self.chart).put(&self.forecast);
        out.put(&self.one_shot_share).put(&self.keeps_all).put(&self.resting);
    }

    fn load(input: &mut Reader<'_>) -> Result<Self> {
        let (cycle, chart, forecast) = (input.take()?, input.take()?, input.take()?);
        Ok(Self {
            cycle,
            chart,
            forecast,
            one_shot_share: input.take()?,
            keeps_all: input.take()?,
            resting: input.take()?,
        })
    }
}

impl<const D: usize> Persist for Radial<D> {
    fn save(&self, out: &mut Writer<'_>) {
        out.put(&self.affine.center).put(&self.affine.basis).put(&self.divisions);
    }

    fn load(input: &mut Reader<'_>) -> Result<Self> {
        let (affine, divisions) = (Affine::new(input.take()?, input.take()?), input.take()?);
        affine
            .and_then(|affine| Self::new(affine, divisions))
            .ok_or_else(|| error!(Format, "the saved canonical hull is unsound"))
    }
}

impl Persist for Staircase {
    fn save(&self, out: &mut Writer<'_>) {
        out.put(&self.left).put(&self.slabs_per_unit).put(&self.slabs);
    }

    fn load(input: &mut Reader<'_>) -> Result<Self> {
        Self::new(input.take()?, input.take()?, input.take()?)
            .ok_or_else(|| error!(Format, "the saved staircase is unsound"))
    }
}

/// The bitmap repeats the order, but it makes the file as large as the memory that it calls for.
impl Persist for Hint {
    fn save(&self, out: &mut Writer<'_>) {
        out.put(&self.listed.universe()).put(&self.listed.words).put(&self.order);
    }

    fn load(input: &mut Reader<'_>) -> Result<Self> {
        let (count, words, order): (usize, Vec<u64>, Vec<u32>) = (input.take()?, input.take()?, input.take()?);
        let is_in_range = words.len() == count.div_ceil(64) && order.iter().all(|&index| (index as usize) < count);
        ensure!(is_in_range, Format, "the saved order does not fit its {count} points");
        let mut listed = Bitmap::empty(count)?;
        order.iter().for_each(|&index| listed.insert(index as usize));
        ensure!(
            listed.words == words && listed.count() == order.len(),
            Format,
            "the saved order repeats or omits a point"
        );
        Ok(Self { order, listed })
    }
}
