//! The plane through a few points, by Laplace's expansion.
//!
//! 1. Subtract one point from the others, which leaves n - 1 *edges* on n *axes*.
//! 2. For k from 1 up, find the minors of the first k edges on every k axes, each from k minors of the level below.
//! 3. Those of the last level are the normal, and the point gives the offset.
//!
//! That is n 2^(n - 1) products, where [elimination](super::elimination) takes about n³. But it never divides, one
//! factor is always a single entry, and most minors are short. So up to [`MOST_AXES`] it is several times as fast.

use super::elimination::{Minors, words_for};
use super::words::{add_multiple, extension, negate, shift_up};
use crate::error::Result;
use crate::util::bitmap::bits;
use crate::util::memory::{Grow, collect, filled};
use std::array::from_fn;

const MOST_AXES: usize = 8;
/// Enough for doubles in 8D, or in 6D with some residue such as cos(π/2) in every column.
const MOST_WORDS: usize = 12;

/// One product in the expansion of a minor.
#[derive(Clone, Copy)]
struct Term {
    axis: u8,
    /// The place of the smaller minor, which is odd if it is to be negated.
    place: u16,
}

/// The minors of one size.
struct Level {
    words: usize,
    /// Their sets of axes, and the terms of each in turn.
    sets: Vec<u16>,
    terms: Vec<Term>,
}

/// The signs and magnitudes of an edge's entries.
#[derive(Default)]
struct Edge {
    is_negative: [u16; MOST_AXES],
    /// The low word of each, and then the high one.
    words: [[u64; MOST_AXES]; 2],
}

pub(crate) struct Expansion {
    /// The column of each axis.
    columns: Vec<usize>,
    levels: Vec<Level>,
    /// For each set of axes, its minor and then the negative of that.
    minors: Vec<[u64; MOST_WORDS]>,
}

impl Expansion {
    /// For rows whose first entry is 0 or 1, and whose entry j is at most two to the `bits_of[j]`. `axes` has a bit for
    /// some of the other columns. There is none if those are too many or too wide.
    pub fn new(arithmetic: &Minors, bits_of: &[u32], axes: u64) -> Result<Option<Self>> {
        let columns = collect(bits(axes))?;
        if !(2..=MOST_AXES).contains(&columns.len()) || arithmetic.words > MOST_WORDS || arithmetic.entry_words > 2 {
            return Ok(None);
        }
        // An edge may need one bit more than a point.
        let mut widths = collect(columns.iter().map(|&column| bits_of[column] + 1))?;
        widths.sort_unstable_by(|a, b| b.cmp(a));
        let mut levels = Vec::new();
        for size in 1..columns.len() {
            let sets = collect((0..1u16 << columns.len()).filter(|set| set.count_ones() as usize == size))?;
            let terms = collect(sets.iter().flat_map(|&set| {
                let term =
                    move |(at, axis): (u16, usize)| Term { axis: axis as u8, place: 2 * (set ^ 1 << axis) + at % 2 };
                (0..).zip(bits(set.into())).map(term)
            }))?;
            levels.try_push(Level { words: words_for(&widths[..size]).0.min(arithmetic.words), sets, terms })?;
        }
        let mut minors = filled(2 << columns.len(), [0; MOST_WORDS])?;
        // The minor of no edges is 1.
        minors[0][0] = 1;
        minors[1] = [u64::MAX; MOST_WORDS];
        Ok(Some(Self { columns, levels, minors }))
    }

    /// Writes the cofactors of a point and some other rows, or their negatives.
    pub fn plane<'a>(
        &mut self,
        arithmetic: &mut Minors,
        point: &[u64],
        others: impl Iterator<Item = &'a [u64]>,
        plane: &mut [u64],
    ) {
        let (words, entry_words) = (arithmetic.words, arithmetic.entry_words);
        let entry = |row: &[u64], column: usize| match entry_words {
            1 => i128::from(row[column] as i64),
            _ => i128::from(row[2 * column + 1] as i64) << 64 | i128::from(row[2 * column]),
        };
        for (level, row) in self.levels.iter().zip(others) {
            let mut edge = Edge::default();
            for (axis, &column) in self.columns.iter().enumerate() {
                // A row whose first entry is 0 is a direction, and so an edge already.
                let part = entry(row, column) - if row[0] == 0 { 0 } else { entry(point, column) };
                edge.is_negative[axis] = (part < 0).into();
                [edge.words[0][axis], edge.words[1][axis]] =
                    [part.unsigned_abs() as u64, (part.unsigned_abs() >> 64) as u64];
            }
            let expand = match level.words {
                1 | 2 => Level::expand::<2>,
                3 => Level::expand::<3>,
                4 => Level::expand::<4>,
                5 => Level::expand::<5>,
                6 => Level::expand::<6>,
                7 | 8 => Level::expand::<8>,
                _ => Level::expand::<MOST_WORDS>,
            };
            expand(level, &edge, entry_words, &mut self.minors);
        }

        plane.fill(0);
        let all = (1 << self.columns.len()) - 1;
        for (axis, &column) in self.columns.iter().enumerate() {
            plane[column * words..][..words].copy_from_slice(&self.minors[2 * (all ^ 1 << axis) + axis % 2][..words]);
        }
        let offset = &mut [0; MOST_WORDS][..words];
        arithmetic.dot(offset, point, plane);
        negate(offset);
        plane[..words].copy_from_slice(offset);
    }
}

impl Level {
    /// Step 2 in this many words, which may be more than it needs.
    fn expand<const WORDS: usize>(&self, edge: &Edge, entry_words: usize, minors: &mut [[u64; MOST_WORDS]]) {
        for (&set, terms) in self.sets.iter().zip(self.terms.chunks_exact(self.terms.len() / self.sets.len())) {
            let mut sum = [0; WORDS];
            // Horner's rule over the words of the entries.
            for factors in edge.words[..entry_words].iter().rev() {
                shift_up(&mut sum);
                for &Term { axis, place } in terms {
                    let axis = usize::from(axis) % MOST_AXES;
                    add_multiple(&mut sum, &minors[usize::from(place ^ edge.is_negative[axis])], factors[axis]);
                }
            }
            for place in [2 * usize::from(set), 2 * usize::from(set) + 1] {
                minors[place] = from_fn(|at| if at < WORDS { sum[at] } else { extension(&sum) });
                negate(&mut sum);
            }
        }
    }
}
