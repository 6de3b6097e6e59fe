//! Gaussian elimination without fractions, for any number of columns.
//!
//! A *row* is a list of whole numbers, and a *vector* is a list of minors of some rows. The one step is
//! [`Minors::combine`], whose division leaves no remainder by Sylvester's identity. See Bareiss, "Sylvester's identity
//! and multistep integer-preserving Gaussian elimination", 1968.
//!
//! Invariant: every number is a minor of the rows, up to its sign. So Hadamard's inequality says beforehand how many
//! machine words it needs.

use super::arithmetic::Dyadic;
use super::words::{
    add_masked, add_multiple, add_product, divide_and_negate, extension, negate, resize_each, shift_right, shift_up,
    sign, trailing_zeros,
};
use crate::error::Result;
use crate::util::bitmap::bits;
use crate::util::dispatch::unrolled;
use crate::util::memory::{Grow, collect, filled};
use std::cmp::Ordering;

/// The numbers that a step works on at once.
const REGISTERS: usize = 3;

/// Evaluates the expression with `$registers` as [`REGISTERS`] numbers of this many words. Short ones are on the stack
/// and have a constant length, which makes the loops over them several times as fast.
macro_rules! with_registers {
    ($words:expr, $long:expr, $registers:ident => $body:expr) => {
        with_registers!([1, 2, 3, 4, 5, 6, 7, 8], $words, $long, $registers => $body)
    };
    ([$($short:literal),*], $words:expr, $long:expr, $registers:ident => $body:expr) => {
        match $words {
            $($short => {
                let [mut a, mut b, mut c] = [[0; $short]; REGISTERS];
                let $registers = [&mut a[..], &mut b[..], &mut c[..]];
                $body
            })*
            words => {
                let $registers = split(&mut $long[..], words);
                $body
            }
        }
    };
}

/// The words of a determinant whose column j is at most two to the `bits[j]` in magnitude, and how many of their bits
/// it does not need.
pub(super) fn words_for(bits: &[u32]) -> (usize, u32) {
    // Hadamard's bound has the factor n^(n/2). Two more bits are for the sign, and for reaching the bound.
    let hadamard = (bits.len() as u128).pow(bits.len() as u32).ilog2() / 2 + 1;
    let needed = bits.iter().sum::<u32>() + hadamard + 2;
    (needed.div_ceil(64) as usize, needed.next_multiple_of(64) - needed)
}

/// The arithmetic of the minors of rows of a given size.
pub(crate) struct Minors {
    pub columns: usize,
    /// The words of an entry of a row.
    pub entry_words: usize,
    /// The words of a minor.
    pub words: usize,
    /// The bits of those that no minor needs.
    spare_bits: u32,
    registers: Vec<u64>,
    /// Room for the operands and the result of a step that needs more words.
    widened: Vec<u64>,
}

impl Minors {
    /// For rows whose entry j is at most two to the `bits[j]` in magnitude.
    pub fn new(bits: &[u32]) -> Result<Self> {
        let columns = bits.len();
        let (words, spare_bits) = words_for(bits);
        Ok(Self {
            columns,
            // The difference of two entries must fit too.
            entry_words: (bits.iter().max().unwrap_or(&0) + 3).div_ceil(64) as usize,
            words,
            spare_bits,
            registers: filled(REGISTERS * 2 * words, 0)?,
            widened: filled(3 * (columns + 1) * 2 * words, 0)?,
        })
    }

    pub fn row_len(&self) -> usize {
        self.columns * self.entry_words
    }

    pub fn vector_len(&self) -> usize {
        self.columns * self.words
    }

    /// Writes the dot product of a row and a vector.
    pub fn dot(&mut self, product: &mut [u64], row: &[u64], vector: &[u64]) {
        with_registers!(self.words, self.registers, registers => dot(registers, product, row, self.entry_words, vector))
    }

    /// Writes `(a x - b y) / c`, for minors a, b and c and vectors x and y that make it a vector.
    pub fn combine(&mut self, result: &mut [u64], factors @ [a, b, c]: [&[u64]; 3], vectors: [&[u64]; 2]) {
        // Only an odd number has an inverse modulo a power of two. So the twos that do not cancel are divided out last,
        // and until then the result needs that many more bits.
        let cancelled = trailing_zeros(a).min(trailing_zeros(b)).min(trailing_zeros(c));
        let twos = trailing_zeros(c) - cancelled;
        if twos <= self.spare_bits {
            return combine(&mut self.registers, result, factors, vectors, [cancelled, twos]);
        }
        let words = self.words + (twos - self.spare_bits).div_ceil(64) as usize;
        let (numbers, rest) = self.widened.split_at_mut(3 * words);
        let ([a, b, c], [x, y, wide]) = (split(numbers, words), split(rest, self.columns * words));
        for (target, source) in [&mut *a, b, c, x, y].into_iter().zip(factors.into_iter().chain(vectors)) {
            resize_each(target, source, [words, self.words]);
        }
        combine(&mut self.registers, wide, [a, b, c], [x, y], [cancelled, twos]);
        resize_each(result, wide, [self.words, words]);
    }
}

#[inline(always)]
fn dot([sum, ..]: [&mut [u64]; REGISTERS], product: &mut [u64], row: &[u64], entry_words: usize, vector: &[u64]) {
    let words = sum.len();
    sum.fill(0);
    // Horner's rule over the words of the entries, from the highest. Each word is taken as unsigned. That makes a
    // negative entry too large by one unit of the word above them all, so the sum starts by making up for that.
    for (column, part) in vector.chunks_exact(words).enumerate() {
        // If the compiler sees that the mask is all or nothing, it makes a branch that no predictor can guess.
        let mask = std::hint::black_box(extension(&row[..(column + 1) * entry_words]));
        add_masked(&mut sum[..words - 1], part, mask);
    }
    negate(sum);
    for at in (0..entry_words).rev() {
        shift_up(sum);
        for (column, part) in vector.chunks_exact(words).enumerate() {
            add_multiple(sum, part, row[column * entry_words + at]);
        }
    }
    product.copy_from_slice(sum);
}

/// All numbers have the same words, and the result has room for the twos.
#[inline(never)]
fn combine(long: &mut [u64], result: &mut [u64], factors: [&[u64]; 3], [x, y]: [&[u64]; 2], shifts: [u32; 2]) {
    let [cancelled, twos] = shifts;
    with_registers!(factors[0].len(), long, registers => {
        let [a, b, c] = registers;
        let words = a.len();
        unrolled!(for (register, at, shift) in [(&mut *a, 0, cancelled), (&mut *b, 1, cancelled), (&mut *c, 2, cancelled + twos)] {
            register.copy_from_slice(factors[at]);
            shift_right(register, shift);
        });
        negate(a);
        divide_and_negate(a, c);
        divide_and_negate(b, c);
        for (result, (x, y)) in result.chunks_exact_mut(words).zip(x.chunks_exact(words).zip(y.chunks_exact(words))) {
            result.fill(0);
            // Early in an elimination, most parts are zero.
            if x[0] | y[0] == 0 && sign(x).is_eq() && sign(y).is_eq() {
                continue;
            }
            add_product(result, a, x);
            add_product(result, b, y);
            if twos > 0 {
                shift_right(result, twos);
            }
        }
    })
}

/// The first three parts of this length.
#[inline(always)]
fn split(words: &mut [u64], len: usize) -> [&mut [u64]; 3] {
    let (a, rest) = words.split_at_mut(len);
    let (b, rest) = rest.split_at_mut(len);
    [a, b, &mut rest[..len]]
}

/// A basis of the vectors that are orthogonal to some rows. Each independent row makes one column a *pivot*, and each
/// column that is still *free* has a vector. That vector is zero in the other free columns.
pub(crate) struct NullSpace {
    /// A bit for each free column.
    pub free: u64,
    /// A bit for each pivot, and the pairs of those that came in descending order.
    pivots: u64,
    inversions: u32,
    /// For each column, and then a spare one.
    vectors: Vec<u64>,
    /// The last row's dot product with each of those vectors. In the spare place is the last pivot's.
    products: Vec<u64>,
}

impl NullSpace {
    pub fn new(minors: &Minors) -> Result<Self> {
        let places = minors.columns + 1;
        Ok(Self {
            free: 0,
            pivots: 0,
            inversions: 0,
            vectors: filled(places * minors.vector_len(), 0)?,
            products: filled(places * minors.words, 0)?,
        })
    }

    /// Forgets all rows. The vectors will be zero outside these columns.
    pub fn restart(&mut self, minors: &Minors, columns: u64) {
        (self.free, self.pivots, self.inversions) = (columns, 0, 0);
        self.vectors.fill(0);
        bits(columns).for_each(|column| self.vectors[column * (minors.vector_len() + minors.words)] = 1);
        self.products.fill(0);
        self.products[minors.vector_len()] = 1;
    }

    pub fn vector(&self, minors: &Minors, free_column: usize) -> &[u64] {
        &self.vectors[free_column * minors.vector_len()..][..minors.vector_len()]
    }

    /// The sign of the determinant of the independent rows, on the columns that are their pivots.
    pub fn determinant_sign(&self, minors: &Minors) -> Ordering {
        // The last pivot is that determinant, with the columns in the order in which they became pivots.
        let sign = sign(&self.products[minors.vector_len()..]);
        if self.inversions % 2 == 1 { sign.reverse() } else { sign }
    }

    /// Returns whether the row is independent of those before. Its pivot is then the lowest column that can be one.
    pub fn add_row(&mut self, minors: &mut Minors, row: &[u64]) -> bool {
        let (words, len) = (minors.words, minors.vector_len());
        let (vectors, spare) = self.vectors.split_at_mut(minors.columns * len);
        let (products, divisor) = self.products.split_at_mut(len);
        for column in bits(self.free) {
            minors.dot(&mut products[column * words..][..words], row, &vectors[column * len..][..len]);
        }
        let product = |column: usize| &products[column * words..][..words];
        let Some(pivot) = bits(self.free).find(|&column| sign(product(column)).is_ne()) else { return false };
        self.inversions += (self.pivots >> pivot).count_ones();
        self.free ^= 1 << pivot;
        self.pivots ^= 1 << pivot;
        for column in bits(self.free) {
            let pair = [column, pivot].map(|column| &vectors[column * len..][..len]);
            minors.combine(spare, [product(pivot), product(column), divisor], pair);
            vectors[column * len..][..len].copy_from_slice(spare);
        }
        divisor.copy_from_slice(product(pivot));
        true
    }
}

/// For rows that are given end to end. Also returns the exponent of the unit of each column.
fn eliminate(rows: &[Dyadic], columns: usize) -> Result<(NullSpace, Minors, Vec<i32>)> {
    // The exponents of the lowest bit in each column, and of the bit above its highest.
    let spans = collect((0..columns).map(|column| {
        let spans = rows.iter().skip(column).step_by(columns).filter_map(Dyadic::span);
        spans.reduce(|a, b| a.start.min(b.start)..a.end.max(b.end)).unwrap_or(0..0)
    }))?;
    let mut minors = Minors::new(&collect(spans.iter().map(|span| span.len() as u32))?)?;
    let mut space = NullSpace::new(&minors)?;
    space.restart(&minors, (1 << columns) - 1);
    let mut whole = filled(minors.row_len(), 0)?;
    for row in rows.chunks_exact(columns) {
        for ((entry, value), span) in whole.chunks_exact_mut(minors.entry_words).zip(row).zip(&spans) {
            value.write_words(entry, span.start);
        }
        space.add_row(&mut minors, &whole);
    }
    Ok((space, minors, collect(spans.iter().map(|span| span.start))?))
}

/// Of a square matrix.
pub(crate) fn determinant_sign(rows: &[Dyadic], columns: usize) -> Result<Ordering> {
    let (space, minors, _) = eliminate(rows, columns)?;
    Ok(if space.free == 0 { space.determinant_sign(&minors) } else { Ordering::Equal })
}

/// A basis of the vectors that are orthogonal to all the rows, which are given end to end and may be dependent. For
/// independent rows that are one fewer than the columns, it is the vector of their cofactors, or its negative.
pub(crate) fn null_space(rows: &[Dyadic], columns: usize) -> Result<Vec<Vec<Dyadic>>> {
    let (space, minors, grains) = eliminate(rows, columns)?;
    let mut basis = Vec::new();
    for free in bits(space.free) {
        // Each part is a minor on the pivots and this free column, without the part's own column.
        let sum: i32 = bits(space.pivots | 1 << free).map(|column| grains[column]).sum();
        let parts = space.vector(&minors, free).chunks_exact(minors.words).zip(&grains);
        basis.try_push(collect(parts.map(|(part, grain)| Dyadic::from_words(part, sum - grain)))?)?;
    }
    Ok(basis)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::util::random::hash;
    use crate::util::vector::two_to;

    /// By expansion along the first row.
    fn determinant(rows: &[Dyadic], stride: usize, columns: u64) -> Dyadic {
        let terms = bits(columns).map(|at| &rows[at] * &determinant(&rows[stride..], stride, columns ^ 1 << at));
        let last_first = terms.collect::<Vec<_>>().into_iter().rev();
        last_first.reduce(|rest, term| term - rest).unwrap_or_else(|| 1.0.into())
    }

    #[test]
    fn the_last_vector_has_the_cofactors_at_every_length() {
        for seed in 0..400 {
            let columns = 2 + seed as usize % 4;
            let spread = 1 + seed * seed / 200;
            let entry = |at: u64| {
                let random = hash(seed, at);
                Dyadic::from((random as i64 >> (11 + seed % 52)) as f64 * two_to((random % spread) as i32 - 400))
            };
            let rows: Vec<_> = (0..columns * (columns - 1)).map(|at| entry(at as u64)).collect();
            let cofactor = |column: usize| {
                let minor = determinant(&rows, columns, (1 << columns) - 1 - (1 << column));
                minor * if column.is_multiple_of(2) { 1.0 } else { -1.0 }.into()
            };
            let basis = null_space(&rows, columns).unwrap();
            if (0..columns).all(|column| cofactor(column).sign().is_eq()) {
                assert!(basis.len() > 1, "seed {seed}");
                continue;
            }
            let agrees =
                |sign: f64| (0..columns).all(|at| (cofactor(at) * sign.into() - basis[0][at].clone()).sign().is_eq());
            assert!(basis.len() == 1 && (agrees(1.0) || agrees(-1.0)), "seed {seed}");
        }
    }
}
