//! Predicting a shape that the next frame's result will contain, from how far earlier ones reached.

use crate::error::Result;
use crate::util::memory::Grow;
use crate::util::vector::{max, min};

/// The frames to measure before the spreads mean anything.
const FEWEST_FRAMES: u32 = 4;
/// The weight of the newest frame in a level: high, to keep up with drift.
const LEVEL_WEIGHT: f64 = 0.5;
const SPREAD_WEIGHT: f64 = 1.0 / 16.0;
/// The range of the safety margin, in spreads. It grows after a breach, and shrinks slowly otherwise.
pub(super) const CAUTION: [f64; 2] = [3.2, 64.0];

#[derive(Default)]
pub(in crate::trainer) struct Forecast {
    pub frames: u32,
    pub caution: f64,
    /// For each slot, the expected reach and the mean error of that expectation.
    pub slots: Vec<[f64; 2]>,
}

impl Forecast {
    pub fn is_ready(&self) -> bool {
        self.frames >= FEWEST_FRAMES
    }

    /// A slot's own few samples can agree by chance, so no spread is taken to be less than this.
    fn usual_spread(&self) -> f64 {
        self.slots.iter().map(|[_, spread]| spread).sum::<f64>() / self.slots.len() as f64
    }

    pub fn predict(&self, levels: &mut Vec<f64>) -> Result<()> {
        let usual = self.usual_spread();
        levels.clear();
        levels.try_extend(self.slots.iter().map(|&[level, spread]| level - self.caution * max(spread, usual)))
    }

    /// Starts over from one measurement. There must be room for it.
    pub fn restart(&mut self, reach: &[f64]) {
        self.slots.clear();
        self.slots.extend(reach.iter().map(|&reach| [reach, 0.0]));
        (self.frames, self.caution) = (1, 1.5 * CAUTION[0]);
    }

    pub fn observe(&mut self, reach: &[f64], was_breached: bool, surviving_share: f64) {
        let level_weight = max(1.0 / (f64::from(self.frames) + 1.0), LEVEL_WEIGHT);
        let spread_weight = max(1.0 / f64::from(self.frames), SPREAD_WEIGHT);
        let is_ready = self.is_ready();
        let usual = self.usual_spread();
        for ([level, spread], &reach) in self.slots.iter_mut().zip(reach) {
            let mut error = reach - *level;
            if !error.is_finite() {
                (*level, *spread) = (level.min(reach), 0.0);
                continue;
            }
            if is_ready {
                // Reaching farther than expected does no harm, and one outlier must not spoil the spread.
                error = min(error, 4.0 * max(*spread, usual) + 1e-9 * level.abs());
            }
            *level += level_weight * error;
            *spread += spread_weight * (error.abs() - *spread);
        }
        self.frames = self.frames.saturating_add(1);
        // A narrower margin is worth the risk of a breach only while many points survive.
        let change = if was_breached { 1.25 } else { 1.0 - 0.05 * min(surviving_share, 0.2) };
        self.caution = (self.caution * change).clamp(CAUTION[0], CAUTION[1]);
    }
}
