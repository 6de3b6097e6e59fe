//! A biased randomised insertion order (BRIO), after Amenta, Choi and Rote: random rounds of growing size, each in the
//! order of a space-filling curve. It keeps the expected time of a random order, and most of the curve's locality.

use crate::error::Result;
use crate::util::memory::Grow;
use crate::util::random::hash;

/// The rounds for each priority. Each has about four times the points of the one before, so 16 span any 32-bit count.
const ROUNDS: usize = 16;

/// When a point joins the surface.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Priority {
    /// It is a vertex of the mesh already.
    Present,
    /// It is likely to be a vertex, and will spare others their insertion.
    Early,
    /// Nothing is known about it. It comes after all early points.
    Late,
}

/// The priority for when nothing is known. Unlike a closure at each caller, it has the inserter compiled only once.
pub(crate) fn all_late(_vertex: u32) -> Priority {
    Priority::Late
}

/// Fills `order` with the members that are not present, by a counting sort into their rounds. Every other round runs
/// backwards, to start where the one before ended.
#[inline(never)]
pub(crate) fn deal_into_rounds(
    order: &mut Vec<u32>,
    members: impl Iterator<Item = u32> + Clone,
    priority: impl Fn(u32) -> Priority,
    seed: u64,
) -> Result<()> {
    let rounds = members.filter(|&member| priority(member) != Priority::Present).map(|member| {
        // A hash ends in 2k or more zeros with probability 4^-k, and then its point comes k rounds early.
        let rounds_early = hash(seed, member.into()).trailing_zeros() as usize / 2;
        let first_round = ROUNDS * usize::from(priority(member) == Priority::Late);
        (first_round + (ROUNDS - 1).saturating_sub(rounds_early), member)
    });
    let mut starts = [0; 2 * ROUNDS + 1];
    rounds.clone().for_each(|(round, _)| starts[round + 1] += 1);
    (1..starts.len()).for_each(|round| starts[round] += starts[round - 1]);
    order.try_resize(starts[2 * ROUNDS], 0)?;
    let mut cursors = starts;
    rounds.for_each(|(round, member)| {
        order[cursors[round]] = member;
        cursors[round] += 1;
    });
    starts.windows(2).step_by(2).for_each(|round| order[round[0]..round[1]].reverse());
    Ok(())
}
