//! The saved form of a trainer.

use super::cycle::Cycle;
use super::{QUERIES, Statistics, Trainer};
use crate::error::{Result, ensure};
use crate::util::persist::{Document, Reader, Writer, persist_fields};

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
