//! Canonical directions, and lines across each at one or more depths (journal version, Lemmas 8.1 and
//! 8.2; 2010 version, Lemmas 3.2 and 3.3). All of it is rounded, since it only steers.

use crate::error::{Result, ensure};
use crate::planar::Tally;
use crate::points::Point;
use crate::util::memory::{Grow, collect, filled};
use crate::util::persist::{Persist, Reader, Writer};
use crate::util::vector::{largest_magnitude, sub};

pub(super) const MOST_LEVELS: usize = 5;

/// A direction is the upward normal of a slope. A line is where [`Fan::height`] takes some value.
#[derive(Default)]
pub(super) struct Fan {
    origin: Point<2>,
    /// Falling, so that their extreme points run from left to right.
    slopes: Vec<f64>,
    /// For each level, from the highest down, each direction's line.
    lines: Vec<Vec<f64>>,
}

/// A stretch of the lower envelope of some lines, from `start` to the next piece's.
#[derive(Clone, Copy)]
pub(super) struct Piece {
    pub direction: usize,
    pub start: f64,
}

impl Fan {
    /// Takes up to `wanted` directions, evenly spaced among the edges of all the chains. Half the frames
    /// reach a line of level 0, half of the others reach level 1, and so on; all reach the last.
    pub fn learn(chains: &[&[Point<2>]], wanted: usize, levels: usize) -> Result<Self> {
        let chains = collect(chains.iter().copied().filter(|chain| !chain.is_empty()))?;
        let edges = chains.iter().flat_map(|chain| chain.windows(2)).map(|edge| sub(edge[1], edge[0]));
        let mut all = collect(edges.map(|[run, rise]| rise / run).filter(|slope| slope.is_finite()))?;
        all.sort_unstable_by(|a, b| b.total_cmp(a));
        let step = all.len().div_ceil(wanted.max(1)).max(1);
        let mut slopes = collect(all.iter().copied().skip(step / 2).step_by(step))?;
        slopes.dedup();
        let mut fan = Self { origin: chains.first().map_or([0.0; 2], |chain| chain[0]), slopes, lines: Vec::new() };

        for _ in 0..levels {
            fan.lines.try_push(filled(fan.len(), 0.0)?)?;
        }
        let (mut cursors, mut reaches) = (filled(chains.len(), 0)?, filled(chains.len(), 0.0)?);
        for direction in 0..fan.len() {
            for ((chain, cursor), reach) in chains.iter().zip(&mut cursors).zip(&mut reaches) {
                fan.climb(direction, chain.len(), |at| chain[at], cursor);
                // In a discrete distribution the extreme point is often exactly on the line. It has to
                // count as above (2010 version, §5), so the line sits a hair lower.
                let hair = 1e-12
                    * (1.0 + fan.slopes[direction].abs())
                    * largest_magnitude(sub(chain[chain.len() - 1], chain[0]));
                *reach = fan.height(direction, chain[*cursor]) - hair;
            }
            reaches.sort_unstable_by(f64::total_cmp);
            for (level, lines) in fan.lines.iter_mut().enumerate() {
                lines[direction] = reaches[if level + 1 == levels { 0 } else { reaches.len() >> (level + 1) }];
            }
        }
        Ok(fan)
    }

    pub fn len(&self) -> usize {
        self.slopes.len()
    }

    pub fn levels(&self) -> usize {
        self.lines.len()
    }

    fn height(&self, direction: usize, point: Point<2>) -> f64 {
        let [x, y] = sub(point, self.origin);
        y - self.slopes[direction] * x
    }

    pub fn is_above(&self, level: usize, direction: usize, point: Point<2>) -> bool {
        self.height(direction, point) >= self.lines[level][direction]
    }

    pub fn point_on(&self, level: usize, direction: usize, x: f64) -> Point<2> {
        [x, self.origin[1] + self.lines[level][direction] + self.slopes[direction] * (x - self.origin[0])]
    }

    /// Moves `cursor` along an upper chain to its extreme vertex, and returns the comparisons made.
    pub fn climb(&self, direction: usize, len: usize, vertex: impl Fn(usize) -> Point<2>, cursor: &mut usize) -> u64 {
        let start = *cursor;
        while *cursor + 1 < len && self.height(direction, vertex(*cursor + 1)) > self.height(direction, vertex(*cursor))
        {
            *cursor += 1;
        }
        (*cursor - start) as u64 + 1
    }

    /// The boundary of the region below the lines of these directions, which must come in order.
    pub fn envelope(
        &self,
        level: usize,
        directions: impl Iterator<Item = usize>,
        tally: &mut Tally,
    ) -> Result<Vec<Piece>> {
        let lines = &self.lines[level];
        let mut pieces: Vec<Piece> = Vec::new();
        for direction in directions {
            let mut start = f64::NEG_INFINITY;
            while let Some(last) = pieces.last() {
                let gap = lines[direction] - lines[last.direction];
                start = self.origin[0] + gap / (self.slopes[last.direction] - self.slopes[direction]);
                if tally.compared(start > last.start) {
                    break;
                }
                pieces.pop();
                start = f64::NEG_INFINITY;
            }
            pieces.try_push(Piece { direction, start })?;
        }
        Ok(pieces)
    }

    pub fn bytes_held(&self) -> usize {
        self.slopes.bytes_held() + self.lines.iter().map(Grow::bytes_held).sum::<usize>()
    }
}

impl Persist for Fan {
    fn save(&self, out: &mut Writer<'_>) {
        out.put(&self.origin).put(&self.slopes).put(&self.lines);
    }

    fn load(input: &mut Reader<'_>) -> Result<Self> {
        let fan = Self { origin: input.take()?, slopes: input.take()?, lines: input.take()? };
        let is_whole = fan.levels() <= MOST_LEVELS && fan.lines.iter().all(|lines| lines.len() == fan.len());
        ensure!(is_whole, Format, "the canonical lines do not match their directions");
        Ok(fan)
    }
}
