//! Finding each facet's twin from the corners alone, through a hash table of the facets that still lack one.

use super::{Complex, Width};
use crate::error::{Result, error};
use crate::mesh::NONE;
use crate::progress::step;
use crate::util::memory::Grow;
use crate::util::random::hash;

/// Chance gives no run of entries this long. A forged file that repeats a facet does, and would take quadratic time.
const LONGEST_RUN: usize = 1 << 11;

/// Keys clash less than once in 2^32 facets, so even the largest complex seldom needs a third seed.
const MOST_SEEDS: u64 = 64;
/// The corners of the largest simplex.
const WIDEST: usize = crate::table::MAX_DIMENSION + 1;

/// An open-addressed table. Each entry is a facet, with the high half of the hash of its vertices.
#[derive(Default)]
pub(super) struct FacetTable {
    entries: Vec<(u32, u32)>,
}

impl FacetTable {
    /// Makes room for the facets of a few hundred simplices.
    pub fn reserve(&mut self) -> Result<()> {
        self.entries.reserve_total(1 << 10)
    }

    /// For this many facets. Only the first of each two twins is entered, so a sound complex fills at most a third.
    pub fn reset(&mut self, facets: usize) -> Result<()> {
        self.entries.refill((facets + facets / 2 + 1).next_power_of_two(), (NONE, 0))
    }

    /// Glues a facet to its twin if that has been seen, and otherwise notes it with no twin. Returns how many entries
    /// it passed over.
    #[inline]
    pub fn pair<W: Width>(&mut self, complex: &mut Complex<W>, facet: u32) -> usize {
        // A sum does not depend on the order of the vertices.
        let corners = &complex.corners[complex.facets(complex.simplex_of(facet))];
        let sum = corners.iter().fold(0u64, |sum, &corner| sum.wrapping_add(hash(0, corner.into())));
        let key = sum.wrapping_sub(hash(0, complex.corners[facet as usize].into()));
        let check = (key >> 32) as u32;
        let mask = self.entries.len() - 1;
        let mut at = key as usize & mask;
        let mut passed = 0;
        while self.entries[at].0 != NONE {
            let (other, other_check) = self.entries[at];
            if other_check == check && complex.twin(other) == NONE && complex.do_match(facet, other) {
                complex.glue(facet, other);
                return passed;
            }
            at = (at + 1) & mask;
            passed += 1;
        }
        self.entries[at] = (facet, check);
        complex.twins[facet as usize] = NONE;
        passed
    }

    /// Pairs the facets of some simplices, but for each one's first few, if each is known to have its twin among them.
    /// No corners are compared. Twins have the same key, so they are paired rightly unless other twins have that key
    /// too. Then fewer entries are made than there are pairs, and this returns false.
    pub fn pair_by_keys<W: Width>(
        &mut self,
        complex: &mut Complex<W>,
        simplices: impl ExactSizeIterator<Item = u32>,
        skipped: usize,
        seed: u64,
    ) -> Result<bool> {
        let count = simplices.len();
        let facets = count * (complex.width() - skipped);
        self.reset(facets)?;
        let (entries, twins) = (&mut self.entries[..], &mut complex.twins[..]);
        let mask = entries.len() - 1;
        let mut made = 0;
        let hashes = &mut [0; WIDEST][..complex.width.get() - skipped];
        for (done, simplex) in simplices.enumerate() {
            step(done, count)?;
            let first = simplex as usize * complex.width.get() + skipped;
            let mut sum = 0u64;
            for (own, &corner) in hashes.iter_mut().zip(&complex.corners[first..]) {
                *own = scatter(corner, seed);
                sum = sum.wrapping_add(*own);
            }
            for (facet, own) in (first as u32..).zip(&*hashes) {
                let key = sum.wrapping_sub(*own);
                let check = (key >> 32) as u32;
                let mut at = key as usize & mask;
                // This is zero for an empty entry and for the twin's. No branch could guess which it will be.
                while entries[at].0.wrapping_add(1).min(entries[at].1 ^ check) != 0 {
                    at = (at + 1) & mask;
                }
                let (twin, _) = std::mem::replace(&mut entries[at], (facet, check));
                made += usize::from(twin == NONE);
                let twin = std::hint::select_unpredictable(twin == NONE, facet, twin);
                twins[twin as usize] = facet;
                twins[facet as usize] = twin;
            }
        }
        Ok(2 * made == facets)
    }

    pub fn bytes_held(&self) -> usize {
        self.entries.bytes_held()
    }
}

/// A quicker [`hash`]. Squaring keeps the sums over different sets of vertices apart.
#[inline(always)]
fn scatter(vertex: u32, seed: u64) -> u64 {
    let spread = u128::from((seed ^ u64::from(vertex)).wrapping_mul(0x9e37_79b9_7f4a_7c15));
    let square = spread * spread;
    square as u64 ^ (square >> 64) as u64
}

impl<W: Width> Complex<W> {
    /// Sets the twins of a compact complex whose simplices each have distinct corners. A facet that has none gets
    /// `NONE`. Returns whether all have one, so that the complex is closed.
    pub fn pair_facets(&mut self) -> Result<bool> {
        let facets = self.corners.len();
        self.twins.refill(facets, NONE)?;
        let mut table = FacetTable::default();
        table.reset(facets)?;
        for facet in 0..facets {
            step(facet, facets)?;
            if table.pair(self, facet as u32) > LONGEST_RUN {
                return Ok(false);
            }
        }
        Ok(!self.twins.contains(&NONE))
    }

    /// Sets the twins of a compact complex that is known to be closed, whatever the orientations of its simplices.
    pub fn pair_closed(&mut self) -> Result<()> {
        self.twins.refill(self.corners.len(), NONE)?;
        let mut table = FacetTable::default();
        for seed in 0..MOST_SEEDS {
            if table.pair_by_keys(self, 0..self.len() as u32, 0, hash(0, seed))? {
                return Ok(());
            }
        }
        Err(error!(Internal, "a boundary is not closed"))
    }

    /// Whether two facets could be twins.
    pub(super) fn do_match(&self, facet: u32, other: u32) -> bool {
        let own = self.facets(self.simplex_of(facet));
        let others = self.facets(self.simplex_of(other));
        // The permutation that takes each corner to its place in the other simplex, and far corner to far corner.
        let mut taken = 0u32;
        let mut inversions = 0;
        for corner in own {
            let is_same = |&at: &usize| match corner == facet as usize {
                true => at == other as usize,
                false => at != other as usize && self.corners[at] == self.corners[corner],
            };
            let Some(place) = others.clone().find(is_same).map(|at| at - others.start) else { return false };
            inversions += (taken >> place).count_ones();
            taken |= 1 << place;
        }
        inversions % 2 == 1 || others.len() == 1
    }
}
