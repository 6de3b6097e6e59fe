//! The saved form of a trainer. `docs/format.md` gives the layout.

use super::cycle::Cycle;
use super::{QUERIES, Statistics, Trainer};
use crate::error::{Result, ensure};
use crate::util::persist::{Document, Reader, Writer, persist_fields};

impl Trainer {
    /// Saves all that the trainer has learned, with its statistics and options but not their progress callback. Every
    /// later release loads these bytes, on any platform.
    ///
    /// # Errors
    ///
    /// [`Memory`](crate::ErrorKind::Memory) if the bytes cannot be allocated, and
    /// [`Cancelled`](crate::ErrorKind::Cancelled) if the thread's progress callback asks to stop.
    ///
    /// # Examples
    ///
    /// ```
    /// use hullwright::{Options, Trainer};
    ///
    /// let mut trainer = Trainer::new(&Options::new());
    /// trainer.feed(&[[0.0, 0.0], [1.0, 0.0], [0.0, 1.0]])?;
    /// let copy = Trainer::load(&trainer.save()?)?;
    /// assert_eq!(copy.statistics().frames, 1);
    /// # Ok::<(), hullwright::Error>(())
    /// ```
    pub fn save(&self) -> Result<Vec<u8>> {
        self.to_bytes()
    }

    /// Loads a trainer that goes on exactly as the saved one would. See [`save`](Self::save) for an example.
    ///
    /// The bytes need not be trusted. The saved options are taken at their word, and nothing else in a forged file can
    /// make an answer wrong.
    ///
    /// # Errors
    ///
    /// [`Format`](crate::ErrorKind::Format) if the bytes are not a saved trainer, are damaged, or are in a newer
    /// format. [`Memory`](crate::ErrorKind::Memory) and [`Cancelled`](crate::ErrorKind::Cancelled) as for `save`.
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
        for learner in self.learners.in_use(self.options.method).into_iter().flatten() {
            learner.save(out);
        }
        Ok(())
    }

    fn load_body(input: &mut Reader<'_>) -> Result<Self> {
        let mut trainer = Self::new(&input.take()?);
        trainer.is_frozen = input.take()?;
        let [hull2, maxima2, hull3] = input.take()?;
        let [delaunay2, voronoi2] = input.take_since(4)?;
        let [delaunay3, voronoi3] = input.take_since(5)?;
        trainer.asked = [hull2, maxima2, hull3, delaunay2, voronoi2, delaunay3, voronoi3];
        trainer.statistics = Statistics {
            frames: input.take()?,
            discarded_share: input.take()?,
            fallbacks: input.take()?,
            relearnings: input.take()?,
            memory: 0,
        };
        let has_learner = trainer.learners.in_use(trainer.options.method).map(|learner| learner.is_some());
        for query in QUERIES {
            if has_learner[query as usize] {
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
