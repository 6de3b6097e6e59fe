//! The maxima of sorted sites: one sweep from the right.

use crate::error::Result;
use crate::options::Options;
use crate::planar::{Placer, Site};
use crate::points::{Point, Points};
use crate::shape::solver::{Answer, Builder, Input, Prices};
use crate::shape::{Staircase, Steps};
use crate::util::bitmap::Bitmap;
use crate::util::memory::Grow;

/// A front. Minimised axes are mirrored, so that every algorithm maximises.
#[derive(Default)]
pub(crate) struct Stairs {
    /// In mirrored coordinates, by increasing x.
    pub(super) points: Vec<Point<2>>,
    /// By increasing x of the caller's coordinates, copies by increasing index.
    pub indices: Vec<u32>,
    pub mirrored: [bool; 2],
    /// Whether points with a NaN were left out, so that a certificate may pass over them too.
    pub skips_nan: bool,
}

impl Stairs {
    /// Keeps the maxima of these sorted sites.
    pub fn sweep(&mut self, sites: &[Site], spare: &mut [Site], options: &Options) -> Result<()> {
        let mut start = sites.len();
        let mut highest = [f64::NAN; 2];
        for site in sites.iter().rev() {
            let is_copy = site.point == highest;
            if is_copy || start == sites.len() || site.point[1] > highest[1] {
                start -= usize::from(options.keep_ties || !is_copy);
                (spare[start], highest) = (*site, site.point);
            }
        }
        let front = &spare[start..sites.len()];

        let ceiling = front.len() + (front.len() / 64).max(1536);
        (self.mirrored, self.skips_nan) = (options.minimize, options.skip_nan);
        self.points.clear();
        self.indices.clear();
        self.points.ample_room_for(front.len(), ceiling)?;
        self.indices.ample_room_for(front.len(), ceiling)?;
        self.points.extend(front.iter().map(|site| site.point));
        if options.minimize[0] {
            self.indices.extend(front.chunk_by(|a, b| a.point == b.point).rev().flatten().map(|site| site.index));
        } else {
            self.indices.extend(front.iter().map(|site| site.index));
        }
        Ok(())
    }
}

impl Steps for Stairs {
    fn steps(&self) -> &[Point<2>] {
        &self.points
    }
}

impl Answer for Stairs {
    fn indices(&self) -> &[u32] {
        &self.indices
    }

    fn bytes_held(&self) -> usize {
        self.points.bytes_held() + self.indices.bytes_held()
    }
}

#[derive(Default)]
pub(crate) struct MaximaBuilder {
    placer: Placer,
}

impl AsRef<Placer> for MaximaBuilder {
    fn as_ref(&self) -> &Placer {
        &self.placer
    }
}

impl Builder for MaximaBuilder {
    const DIMENSION: usize = 2;
    const PRICES: Prices = Prices { sift: 0.8, point: 17.0, vertex: 0.0, slot: 4.0 };
    type Answer = Stairs;
    type Filter = Staircase;

    fn view<'a>(points: Points<'a>, options: &Options) -> Result<Points<'a>> {
        Ok(points.admit(2)?.skipping_nan(options.skip_nan).mirrored(options.minimize))
    }

    fn check_values(points: Points<'_>) -> Result<()> {
        points.check_values::<2>(true)
    }

    fn build(&mut self, input: Input<'_>, chosen: &Bitmap, count: usize, stairs: &mut Stairs) -> Result<()> {
        self.placer.place(input, chosen, count, true)?;
        let (sites, spare) = self.placer.sites_and_spare();
        stairs.sweep(sites, spare, input.options)
    }

    fn bytes_held(&self) -> usize {
        self.placer.bytes_held()
    }
}
