//! The saved form of what the tuned path knows.

use super::forecast::Forecast;
use super::tracker::Knowledge;
use crate::error::{Result, ensure, error};
use crate::shape::solver::Hint;
use crate::shape::{Affine, Radial, Staircase};
use crate::util::bitmap::Bitmap;
use crate::util::persist::{Persist, Reader, Writer, persist_fields};

persist_fields!(Forecast { frames, caution, slots });

impl<C: Persist> Persist for Knowledge<C> {
    fn save(&self, out: &mut Writer<'_>) {
        out.put(&self.cycle).put(&self.filter).put(&self.forecast);
        out.put(&self.one_shot_share).put(&self.keeps_all).put(&self.resting);
    }

    fn load(input: &mut Reader<'_>) -> Result<Self> {
        let (cycle, filter, forecast) = (input.take()?, input.take()?, input.take()?);
        Ok(Self {
            cycle,
            filter,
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
