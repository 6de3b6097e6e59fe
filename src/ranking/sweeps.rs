//! Up to three objectives, swept by falling x. Distinct rows that come earlier and match on the rest then dominate.

use super::rows::{Ranking, Rows, falling};
use super::staircase::Staircase;
use crate::error::Result;
use crate::options::Options;
use crate::util::memory::{Grow, collect, filled};
use std::array::from_fn;

/// The rows that share staircases. An insertion may move all steps, so this limit keeps the bound.
const BLOCK: usize = 1 << 14;

fn by_falling_x(rows: &Rows, options: &Options) -> Result<Ranking> {
    rows.order_by(|row| rows.get(row)[0], options)
}

/// A single objective serves as both.
pub(super) fn ranks_of_two(rows: &Rows, options: &Options) -> Result<Ranking> {
    // The highest y in each rank so far, which falls from rank to rank.
    let (mut ranking, mut highest) = (by_falling_x(rows, options)?, Vec::new());
    for (place, (&row, rank)) in ranking.firsts.iter().zip(&mut ranking.ranks).enumerate() {
        options.step(place, rows.len())?;
        let y = rows.get(row)[rows.columns - 1];
        *rank = highest.partition_point(|&top| top >= y) as u32;
        match highest.get_mut(*rank as usize) {
            Some(top) => *top = y,
            None => highest.try_push(y)?,
        }
    }
    Ok(ranking)
}

/// Gives rank 1 to all that are not on it.
pub(super) fn front_of_three(rows: &Rows, options: &Options) -> Result<Ranking> {
    let mut ranking = by_falling_x(rows, options)?;
    let (ys, depths) = heights_and_depths(rows, &ranking.firsts, options)?;
    let mut highest = PrefixMaxima::new(depths.len())?;
    for (place, rank) in ranking.ranks.iter_mut().enumerate() {
        options.step(place, rows.len())?;
        // As integers in the same order, all above 0.
        let y = ys[place].to_bits() ^ if ys[place] < 0.0 { u64::MAX } else { 1 << 63 };
        *rank = u32::from(highest.up_to(depths[place]) >= y);
        if *rank == 0 {
            highest.raise(depths[place], y);
        }
    }
    Ok(ranking)
}

/// Divide and conquer, from the bottom up: once the first half of a run is ranked, one sweep by falling y tells
/// the second half what it needs to know of it. The shortest runs are blocks.
pub(super) fn ranks_of_three(rows: &Rows, options: &Options) -> Result<Ranking> {
    let mut ranking = by_falling_x(rows, options)?;
    let (count, ranks, mut staircases) = (ranking.firsts.len(), &mut ranking.ranks, Vec::new());
    let mut rank_block = |start: usize, ranks: &mut [u32]| {
        let block = start..count.min(start + BLOCK);
        raise_within(rows, &ranking.firsts[block.clone()], &mut ranks[block], &mut staircases)
    };
    rank_block(0, ranks)?;
    if count <= BLOCK {
        return Ok(ranking);
    }
    let (ys, depths) = heights_and_depths(rows, &ranking.firsts, options)?;
    let mut next_ranks = PrefixMaxima::new(count)?;
    for start in (BLOCK..count).step_by(BLOCK) {
        options.report(start, count)?;
        let half = start & start.wrapping_neg();
        let run = (start - half..count.min(start + half)).map(|place| (ys[place], place as u32));
        for (done, place) in falling(run, options)?.into_iter().map(|entry| entry.index as usize).enumerate() {
            options.step(done, 2 * half)?;
            match place < start {
                true => next_ranks.raise(depths[place], ranks[place] + 1),
                false => ranks[place] = ranks[place].max(next_ranks.up_to(depths[place])),
            }
        }
        depths[start - half..start].iter().for_each(|&depth| next_ranks.clear(depth));
        rank_block(start, ranks)?;
    }
    Ok(ranking)
}

/// Raises the ranks that earlier rows gave to a block. Each rank has a staircase, which is empty before and after.
fn raise_within(rows: &Rows, block: &[u32], ranks: &mut [u32], staircases: &mut Vec<Staircase>) -> Result<()> {
    // Searches side by side hide each other's waits. Each then has only the few rows before it to catch up with.
    const AT_ONCE: usize = 4;
    for (batch, ranks) in block.chunks(AT_ONCE).zip(ranks.chunks_mut(AT_ONCE)) {
        let corners: [_; AT_ONCE] = from_fn(|at| rows.get(batch[at.min(batch.len() - 1)])).map(|row| [row[1], row[2]]);
        let mut found: [_; AT_ONCE] = from_fn(|at| ranks[at.min(batch.len() - 1)] as usize);
        // Above its rank so far, a row that dominates this one owes its rank to another in the block: there is no gap.
        for bit in (0..(staircases.len() + 1).next_power_of_two().ilog2()).rev() {
            for (rank, corner) in found.iter_mut().zip(corners) {
                let probe = staircases.get(*rank + (1 << bit) - 1);
                *rank += usize::from(probe.is_some_and(|staircase| staircase.covers(corner))) << bit;
            }
        }
        for ((rank, mut found), corner) in ranks.iter_mut().zip(found).zip(corners) {
            found += staircases[found..].iter().take_while(|staircase| staircase.covers(corner)).count();
            if found == staircases.len() {
                staircases.try_push(Staircase::default())?;
            }
            staircases[found].add(corner)?;
            *rank = found as u32;
        }
    }
    ranks.iter().for_each(|&rank| staircases[rank as usize] = Staircase::default());
    Ok(())
}

/// For each of these rows its y, and how many of them have a greater z.
fn heights_and_depths(rows: &Rows, members: &[u32], options: &Options) -> Result<(Vec<f64>, Vec<u32>)> {
    let (column, mut depths) =
        (|at: usize| members.iter().map(move |&row| rows.get(row)[at]), filled(members.len(), 0)?);
    let mut deepest = (0, f64::NAN);
    for (depth, entry) in (0..).zip(falling(column(2).zip(0..), options)?) {
        deepest = if entry.key == deepest.1 { deepest } else { (depth, entry.key) };
        depths[entry.index as usize] = deepest.0;
    }
    Ok((collect(column(1))?, depths))
}

/// A Fenwick tree of maxima.
struct PrefixMaxima<T>(Vec<T>);

impl<T: Copy + Default + Ord> PrefixMaxima<T> {
    fn new(len: usize) -> Result<Self> {
        filled(len, T::default()).map(Self)
    }

    #[inline]
    fn up_to(&self, last: u32) -> T {
        let (mut most, mut end) = (T::default(), last as usize + 1);
        while end > 0 {
            (most, end) = (most.max(self.0[end - 1]), end & (end - 1));
        }
        most
    }

    #[inline]
    fn raise(&mut self, at: u32, value: T) {
        self.replace_while(at, value, |known| known < value);
    }

    /// Once this is done for all that were raised, the tree is empty.
    fn clear(&mut self, at: u32) {
        self.replace_while(at, T::default(), |known| known != T::default());
    }

    #[inline(always)]
    fn replace_while(&mut self, at: u32, value: T, holds: impl Fn(T) -> bool) {
        let mut at = at as usize;
        while let Some(known) = self.0.get_mut(at).filter(|known| holds(**known)) {
            (*known, at) = (value, at | (at + 1));
        }
    }
}
