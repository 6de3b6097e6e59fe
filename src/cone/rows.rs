//! The caller's rows as homogeneous vectors, in two forms: exact whole numbers, and doubles of magnitude up to 1.
//!
//! | reading | a row | its vector | the *extra* vector |
//! |---|---|---|---|
//! | `Points` | x | (1, x) | |
//! | `Paraboloid` | x | (1, x, x²) | Straight up |
//! | `Heights` | x, h | (1, x, h) | Straight up |
//! | `Amounts` | c₀, c₁, .., e | (c₀ + c₁ + .., c₁, .., e) | Straight up |
//! | `Halfspaces` | a, b | (b, a) | (-1, 0), the halfspace that holds everywhere |
//!
//! The first three are *affine*, and x is measured from the middle of its range. Neither that nor a positive factor on
//! a row or a column changes the sign of any determinant.
//!
//! Invariant: entry j of the rounded form differs by at most (n + 2)u from that of the exact form times the row's
//! [factor](Rows::factor) and two to the minus [`powers`](Rows::powers)`[j]`. Here n is the number of entries.

use crate::error::{Result, ensure, error};
use crate::exact::words::{add, add_product, set_whole};
use crate::exact::{Dyadic, grain_of};
use crate::points::{describe, within_limit};
use crate::progress::{slow_step, step};
use crate::table::{MAX_DIMENSION, Table};
use crate::util::memory::{collect, filled};
use crate::util::sorting::sort_rarely_by;
use crate::util::vector::{exponent, largest_magnitude_of, max, min, normalizer, scale, two_to};
use crate::util::wide::Wide;
use std::array::from_fn;
use std::cmp::Ordering;

/// The entries of the longest vector, which is on a paraboloid.
pub(super) const LONGEST: usize = MAX_DIMENSION + 2;

/// The rows whose columns are measured at a time.
const BLOCK: usize = 64;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Reading {
    Points,
    Paraboloid,
    Heights,
    Amounts,
    Halfspaces,
}

/// The exact entries of a column are whole multiples of two to the `grain`, and at most two to the `top` in magnitude.
#[derive(Clone, Copy, Default)]
struct Span {
    grain: i32,
    top: i32,
}

impl Span {
    /// Of a sum of this many values.
    fn of_sum(spans: &[Self]) -> Self {
        let grain = spans.iter().map(|span| span.grain).fold(i32::MAX, i32::min);
        let top = spans.iter().map(|span| span.top).fold(i32::MIN, i32::max);
        Self { grain, top: top + spans.len().next_power_of_two().ilog2() as i32 }
    }
}

/// The least and the greatest value of a column, and the least of their lowest bits. Each is kept in several lanes, so
/// that no comparison waits for the one before.
#[derive(Clone, Copy)]
struct ColumnRange([[f64; 4]; 3]);

impl ColumnRange {
    const EMPTY: Self = Self([[f64::INFINITY; 4], [f64::NEG_INFINITY; 4], [f64::INFINITY; 4]]);

    /// NaN is passed over.
    fn include(&mut self, values: &[f64; BLOCK]) {
        let Self([mut lows, mut highs, mut bits]) = *self;
        for values in values.as_chunks::<4>().0 {
            lows = from_fn(|lane| min(values[lane], lows[lane]));
            highs = from_fn(|lane| max(values[lane], highs[lane]));
            bits = from_fn(|lane| min(lowest_bit(values[lane]), bits[lane]));
        }
        self.0 = [lows, highs, bits];
    }

    /// The last is the grain.
    fn summary(Self([lows, highs, bits]): Self) -> (f64, f64, i32) {
        let least = |lanes: [f64; 4]| lanes.into_iter().fold(f64::INFINITY, min);
        (least(lows), highs.into_iter().fold(f64::NEG_INFINITY, max), grain_of(least(bits)))
    }
}

/// The value of the lowest bit that is set, or infinity for zero. It is [`grain_of`] in a form that suits vectors.
#[inline(always)]
fn lowest_bit(value: f64) -> f64 {
    const EXPONENT: u64 = 0x7ff << 52;
    let bits = value.abs().to_bits();
    // This clears the lowest bit of the fraction, and changes nothing if there is none.
    let cleared = value.abs() - f64::from_bits(bits & (bits.wrapping_sub(1) | EXPONENT));
    let bit = if cleared == 0.0 { value.abs() } else { cleared };
    if bit == 0.0 { f64::INFINITY } else { bit }
}

pub(crate) struct Rows<'a> {
    table: Table<'a>,
    pub(super) reading: Reading,
    /// The entries of a vector.
    pub(super) len: usize,
    /// The rows that take part, if that is not simply all of the table in its order.
    pub(super) selection: Option<Vec<u32>>,
    /// For each column of the table.
    origin: [f64; LONGEST],
    table_spans: [Span; LONGEST],
    /// For each entry of a vector.
    spans: [Span; LONGEST],
    pub(super) powers: [i32; LONGEST],
    /// What rounds each of the table's columns, if the reading is affine.
    column_factors: [f64; LONGEST],
    /// The rounded forms and their factors, if it is not.
    stored: Vec<f64>,
    row_factors: Vec<Wide>,
    /// No row has a smaller factor.
    pub(super) least_factor: Wide,
}

impl<'a> Rows<'a> {
    /// Checks the table and measures its columns.
    pub fn new(table: Table<'a>, reading: Reading, skip_nan: bool) -> Result<Self> {
        check_shape(table, reading)?;
        let mut rows = Self {
            table,
            reading,
            len: table.columns() + [1, 2, 1, 0, 0][reading as usize],
            selection: None,
            origin: [0.0; LONGEST],
            table_spans: [Span::default(); LONGEST],
            spans: [Span::default(); LONGEST],
            powers: [0; LONGEST],
            column_factors: [0.0; LONGEST],
            stored: Vec::new(),
            row_factors: Vec::new(),
            least_factor: Wide::from(1.0),
        };
        let has_missing = rows.measure_columns(skip_nan)?;
        rows.measure_entries();
        if has_missing || reading != Reading::Points {
            rows.select()?;
        }
        if !rows.is_affine() {
            rows.store_rounded()?;
        }
        Ok(rows)
    }

    /// The number that stands for the extra vector, which is that of the table's rows.
    pub fn extra(&self) -> u32 {
        self.table.rows() as u32
    }

    pub(super) fn is_affine(&self) -> bool {
        !matches!(self.reading, Reading::Amounts | Reading::Halfspaces)
    }

    /// No exact entry j is larger than two to the `bits[j]`.
    pub(super) fn bits(&self) -> [u32; LONGEST] {
        self.spans.map(|span| span.top.abs_diff(span.grain))
    }

    /// A row of the table, and then zeros.
    #[inline(always)]
    fn read(&self, row: u32) -> [f64; LONGEST] {
        let mut values = [0.0; LONGEST];
        self.table.read_row(row as usize, &mut values[..self.table.columns()]);
        values
    }

    /// Whether the table has this row, and it has no NaN.
    pub(super) fn is_present(&self, row: u32) -> bool {
        row < self.extra() && !self.read(row).iter().any(|value| value.is_nan())
    }

    /// Returns whether any row is skipped.
    fn measure_columns(&mut self, skip_nan: bool) -> Result<bool> {
        let (count, columns) = (self.table.rows(), self.table.columns());
        let mut ranges = [ColumnRange::EMPTY; LONGEST];
        let mut has_missing = false;
        let block = &mut [[0.0; BLOCK]; LONGEST][..columns];
        for first in (0..count).step_by(BLOCK) {
            slow_step(first / BLOCK, count / BLOCK)?;
            let len = BLOCK.min(count - first);
            let mut are_finite = true;
            for (column, values) in block.iter_mut().enumerate() {
                self.table.read_column(first, column, 1.0, &mut values[..len]);
                are_finite &= values[..len].iter().fold(true, |all, value| all & value.is_finite());
                values[len..].fill(f64::NAN);
            }
            for at in (0..len).filter(|_| !are_finite || !self.is_affine()) {
                let values = &self.read((first + at) as u32)[..columns];
                if skip_nan && values.iter().any(|value| value.is_nan()) {
                    has_missing = true;
                    block.iter_mut().for_each(|values| values[at] = f64::NAN);
                } else {
                    check_row(first + at, values, self.reading)?;
                }
            }
            ranges.iter_mut().zip(&*block).for_each(|(range, values)| range.include(values));
        }
        let ranges = ranges.map(ColumnRange::summary);
        for (column, &(low, high, grain)) in ranges.iter().enumerate().filter(|(_, range)| range.0 <= range.1) {
            let origin = if self.is_affine() { 0.5 * low + 0.5 * high } else { 0.0 };
            // Rounding never carries a difference below a power of two.
            let reach = max(high - origin, origin - low);
            let grain = grain.min(grain_of(origin));
            let top = if reach > 0.0 { exponent(reach) + 1 } else { grain };
            // A column of zeros has no grain.
            let span = if low == 0.0 && high == 0.0 { Span::default() } else { Span { grain, top } };
            (self.origin[column], self.table_spans[column]) = (origin, span);
        }
        Ok(has_missing)
    }

    fn measure_entries(&mut self) {
        let columns = self.table.columns();
        let own = &mut self.table_spans[..columns];
        match self.reading {
            Reading::Points | Reading::Heights => self.spans[1..=columns].copy_from_slice(own),
            Reading::Paraboloid => {
                self.spans[1..=columns].copy_from_slice(own);
                let squares = self.spans.map(|span| Span { grain: 2 * span.grain, top: 2 * span.top });
                self.spans[columns + 1] = Span::of_sum(&squares[1..=columns]);
            }
            Reading::Amounts => {
                self.spans[..columns].copy_from_slice(own);
                self.spans[0] = Span::of_sum(&own[..columns - 1]);
            }
            Reading::Halfspaces => {
                self.spans[..columns].copy_from_slice(own);
                self.spans[..columns].rotate_right(1);
            }
        }
        self.powers = self.spans.map(|span| span.top - span.grain);
        // A constant column may have any top, and its factor only needs to be finite.
        self.column_factors = self.table_spans.map(|span| scale(1.0, -span.top.max(-1022)));
    }

    /// Lists the extra vector, and then the rows that are present.
    fn select(&mut self) -> Result<()> {
        let extra = (self.reading != Reading::Points).then_some(self.extra());
        let mut selection = collect(extra.into_iter().chain((0..self.extra()).filter(|&row| self.is_present(row))))?;
        if self.reading == Reading::Paraboloid {
            // Sorting leaves nothing that could tell the order of the rows, so ties depend on the points alone.
            let compare = |a: u32, b: u32| self.read(a).partial_cmp(&self.read(b)).unwrap_or(Ordering::Equal);
            sort_rarely_by(&mut selection[1..], &mut |&a, &b| compare(a, b).then(a.cmp(&b)))?;
            selection.dedup_by(|later, earlier| *earlier != self.extra() && compare(*later, *earlier).is_eq());
        }
        self.selection = Some(selection);
        Ok(())
    }

    /// Writes the vector of a row that is not affine, and returns its *size*: its amount or the length of its normal.
    fn write_wide(&self, row: u32, vector: &mut [Wide]) -> Wide {
        let values = &self.read(row)[..self.len];
        vector.iter_mut().zip(values).for_each(|(own, &value)| *own = value.into());
        // After this scaling no sum overflows, and a term that underflows is a negligible part of it.
        let leading = &values[..self.len - 1];
        let factor = normalizer(largest_magnitude_of(leading));
        let scaled = leading.iter().map(|value| value * factor);
        if self.reading == Reading::Amounts {
            vector[0] = Wide::new(scaled.sum(), -exponent(factor));
            return vector[0];
        }
        vector.rotate_right(1);
        Wide::new(scaled.map(|part| part * part).sum::<f64>().sqrt(), -exponent(factor))
    }

    /// Divides each row by its size, so that its height says how far out it is.
    fn store_rounded(&mut self) -> Result<()> {
        let count = self.table.rows();
        let present = &self.selection.as_deref().unwrap_or_default()[1..];
        let mut vectors = filled(count * self.len, Wide::default())?;
        self.row_factors = filled(count, Wide::default())?;
        let mut tops = [None; LONGEST];
        for (at, &row) in present.iter().enumerate() {
            step(at, count)?;
            let vector = &mut vectors[row as usize * self.len..][..self.len];
            let factor = Wide::from(1.0) / self.write_wide(row, vector);
            self.row_factors[row as usize] = factor;
            for (own, top) in vector.iter_mut().zip(&mut tops) {
                *own = *own * factor;
                *top = own.exponent().map(|exponent| exponent + 1).max(*top);
            }
        }
        let tops = tops.map(|top| top.unwrap_or(0));
        self.powers = from_fn(|entry| tops[entry] - self.spans[entry].grain);
        let exponents = present.iter().chain(&[self.extra()]).map(|&row| self.factor(row).exponent()).min();
        self.least_factor = Wide::new(1.0, exponents.flatten().unwrap_or(0));
        let scaled = vectors.iter().zip(tops[..self.len].iter().cycle()).map(|(part, &top)| part.in_units_of(top));
        self.stored = collect(scaled)?;
        Ok(())
    }

    /// The entry of the extra vector that is not zero, and its value in both forms.
    fn extra_entry(&self) -> (usize, f64) {
        if self.reading == Reading::Halfspaces { (0, -1.0) } else { (self.len - 1, 1.0) }
    }

    pub(super) fn factor(&self, row: u32) -> Wide {
        if row == self.extra() {
            return Wide::new(1.0, self.powers[self.extra_entry().0]);
        }
        self.row_factors.get(row as usize).copied().unwrap_or(Wide::from(1.0))
    }

    /// The rounded form, and then zeros.
    pub(super) fn rounded<const N: usize>(&self, row: u32) -> [f64; N] {
        let mut entries = [[0.0]; N];
        if row == self.extra() {
            let (entry, value) = self.extra_entry();
            entries[entry] = [value];
        } else {
            self.write_rounded(&[row], &mut entries);
        }
        entries.map(|[entry]| entry)
    }

    /// Starts to fetch a row that will soon be read.
    #[inline(always)]
    pub(super) fn prefetch(&self, row: u32) {
        self.table.prefetch(row as usize);
    }

    /// Writes the rounded form of each of some rows of the table into its own lane. Other lanes may change too.
    #[inline(always)]
    pub(super) fn write_rounded<const LANES: usize>(&self, rows: &[u32; LANES], entries: &mut [[f64; LANES]]) {
        if !self.is_affine() {
            for (lane, &row) in rows.iter().enumerate() {
                let stored = &self.stored[row as usize * self.len..][..self.len];
                entries.iter_mut().zip(stored).for_each(|(lanes, &entry)| lanes[lane] = entry);
            }
            return;
        }
        entries[0] = [1.0; LANES];
        let (coordinates, rest) = entries[1..].split_at_mut(self.table.columns());
        self.table.gather(rows, coordinates);
        for ((lanes, origin), factor) in coordinates.iter_mut().zip(&self.origin).zip(&self.column_factors) {
            lanes.iter_mut().for_each(|entry| *entry = (*entry - origin) * factor);
        }
        if self.reading == Reading::Paraboloid {
            rest[0] = [0.0; LANES];
            for (lanes, span) in coordinates.iter().zip(&self.table_spans) {
                let factor = two_to(2 * span.top - self.spans[self.len - 1].top);
                rest[0].iter_mut().zip(lanes).for_each(|(square, entry)| *square += entry * entry * factor);
            }
        }
    }

    /// Writes the exact form, with the same number of words for each entry.
    pub(super) fn write_exact(&self, row: u32, vector: &mut [u64]) {
        // The short arms differ only in what the compiler knows. The last has room for the square of any difference of
        // doubles, in units of the finest.
        match vector.len() / self.len {
            1 => self.write_words(row, vector, [&mut [0], &mut [0]]),
            2 => self.write_words(row, vector, [&mut [0; 2], &mut [0; 2]]),
            words => self.write_words(row, vector, [&mut [0; 68][..words], &mut [0; 68][..words]]),
        }
    }

    #[inline(always)]
    fn write_words(&self, row: u32, vector: &mut [u64], [term, origin]: [&mut [u64]; 2]) {
        let (words, columns) = (term.len(), self.table.columns());
        vector.fill(0);
        if row == self.extra() {
            let (entry, value) = self.extra_entry();
            return set_whole(&mut vector[entry * words..][..words], value, 0);
        }
        let values = self.read(row);
        vector[0] = self.is_affine().into();
        for (at, (entry, span)) in vector.chunks_exact_mut(words).zip(&self.spans).enumerate() {
            // An entry is the sum of some of the table's columns, or of their squares.
            let (sources, is_square) = match (self.reading, at) {
                (Reading::Halfspaces, 0) => (columns - 1..columns, false),
                (Reading::Amounts, 0) => (0..columns - 1, false),
                (Reading::Amounts, _) => (at..at + 1, false),
                (_, 0) => (0..0, false),
                _ if at <= columns => (at - 1..at, false),
                _ => (0..columns, true),
            };
            let grain = if is_square { span.grain / 2 } else { span.grain };
            for column in sources {
                set_whole(term, values[column], grain);
                if self.origin[column] != 0.0 {
                    set_whole(origin, -self.origin[column], grain);
                    add(term, origin);
                }
                if is_square { add_product(entry, term, term) } else { add(entry, term) }
            }
        }
    }

    /// Whether one row's vector is a positive multiple of the other's.
    pub(super) fn are_same_ray(&self, a: u32, b: u32) -> bool {
        if a.max(b) == self.extra() {
            return a == b;
        }
        let (a, b) = (self.read(a), self.read(b));
        if self.is_affine() { a == b } else { is_positive_multiple(&a[..self.len], &b[..self.len]) }
    }
}

/// Decided exactly, for finite rows that are not all zeros.
pub(crate) fn is_positive_multiple(a: &[f64], b: &[f64]) -> bool {
    let pivot = a.iter().position(|&value| value != 0.0).expect("no row is all zeros");
    let product = |x: f64, y: f64| Dyadic::from(x) * Dyadic::from(y);
    let is_in_proportion = |at: usize| (product(a[at], b[pivot]) - product(b[at], a[pivot])).sign().is_eq();
    a == b || (product(a[pivot], b[pivot]).sign().is_gt() && (0..a.len()).all(is_in_proportion))
}

/// Refuses a table with too few or too many columns, or too many rows.
pub(crate) fn check_shape(table: Table<'_>, reading: Reading) -> Result<()> {
    let (least, most, name) = match reading {
        Reading::Points | Reading::Paraboloid => (1, MAX_DIMENSION, "points"),
        Reading::Heights | Reading::Amounts => (2, MAX_DIMENSION, "rows"),
        Reading::Halfspaces => (2, MAX_DIMENSION + 1, "planes"),
    };
    let columns = table.columns();
    ensure!(columns >= least, Argument, "the {name} have {columns} columns, but need at least {least}");
    ensure!(columns <= most, Limit, "the {name} have {columns} columns, more than the limit of {most}");
    within_limit(table.rows(), name)
}

#[inline(always)]
pub(crate) fn check_row(row: usize, values: &[f64], reading: Reading) -> Result<()> {
    if let Some(column) = values.iter().position(|value| !value.is_finite()) {
        return Err(error!(NotFinite, "row {row}, column {column} is {}", describe(values[column])));
    }
    let leading = &values[..values.len() - 1];
    let are_all_zero = || leading.iter().all(|&value| value == 0.0);
    if reading == Reading::Amounts {
        if let Some(column) = leading.iter().position(|&count| count < 0.0) {
            return Err(error!(Argument, "row {row}, column {column} is a negative amount, {:?}", values[column]));
        }
        ensure!(!are_all_zero(), Argument, "row {row}: the amounts in columns 0 to {} are all zero", leading.len() - 1);
    }
    ensure!(reading != Reading::Halfspaces || !are_all_zero(), Argument, "row {row}: the normal is zero");
    Ok(())
}
