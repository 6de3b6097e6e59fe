//! The vectors that the caller's rows [stand for](super::reading), in two forms: exact whole numbers, and doubles of
//! magnitude up to 1.
//!
//! Invariant: entry j of the rounded form differs by at most (n + 2)u from that of the exact form times the row's
//! [factor](Rows::factor) and two to the minus [`powers`](Rows::powers)`[j]`. Here n is the number of entries.

use super::columns::{Columns, Span};
use super::reading::{LONGEST, Reading, check_shape};
use crate::error::Result;
use crate::exact::Dyadic;
use crate::exact::words::{add, add_product, set_whole};
use crate::progress::step;
use crate::table::Table;
use crate::util::memory::{collect, filled};
use crate::util::sorting::sort_rarely_by;
use crate::util::vector::{exponent, largest_magnitude_of, normalizer, scale, two_to};
use crate::util::wide::Wide;
use std::array::from_fn;
use std::cmp::Ordering;

pub(crate) struct Rows<'a> {
    table: Table<'a>,
    pub(super) reading: Reading,
    /// The entries of a vector.
    pub(super) len: usize,
    /// The rows that take part, if that is not simply all of the table in its order.
    pub(super) selection: Option<Vec<u32>>,
    columns: Columns,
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
            len: reading.vector_len(table.columns()),
            selection: None,
            columns: Columns::measure(table, reading, skip_nan)?,
            spans: [Span::default(); LONGEST],
            powers: [0; LONGEST],
            column_factors: [0.0; LONGEST],
            stored: Vec::new(),
            row_factors: Vec::new(),
            least_factor: Wide::from(1.0),
        };
        rows.measure_entries();
        if rows.columns.has_missing || reading != Reading::Points {
            rows.select()?;
        }
        if !reading.is_affine() {
            rows.store_rounded()?;
        }
        Ok(rows)
    }

    /// The number that stands for the extra vector, which is that of the table's rows.
    pub fn extra(&self) -> u32 {
        self.table.rows() as u32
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

    fn measure_entries(&mut self) {
        let columns = self.table.columns();
        let own = &self.columns.spans[..columns];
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
        self.column_factors = self.columns.spans.map(|span| scale(1.0, -span.top.max(-1022)));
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
        if !self.reading.is_affine() {
            for (lane, &row) in rows.iter().enumerate() {
                let stored = &self.stored[row as usize * self.len..][..self.len];
                entries.iter_mut().zip(stored).for_each(|(lanes, &entry)| lanes[lane] = entry);
            }
            return;
        }
        entries[0] = [1.0; LANES];
        let (coordinates, rest) = entries[1..].split_at_mut(self.table.columns());
        self.table.gather(rows, coordinates);
        for ((lanes, origin), factor) in coordinates.iter_mut().zip(&self.columns.origin).zip(&self.column_factors) {
            lanes.iter_mut().for_each(|entry| *entry = (*entry - origin) * factor);
        }
        if self.reading == Reading::Paraboloid {
            rest[0] = [0.0; LANES];
            for (lanes, span) in coordinates.iter().zip(&self.columns.spans) {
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
        vector[0] = self.reading.is_affine().into();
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
                if self.columns.origin[column] != 0.0 {
                    set_whole(origin, -self.columns.origin[column], grain);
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
        if self.reading.is_affine() { a == b } else { is_positive_multiple(&a[..self.len], &b[..self.len]) }
    }
}

/// Decided exactly, for finite rows that are not all zeros.
pub(crate) fn is_positive_multiple(a: &[f64], b: &[f64]) -> bool {
    let pivot = a.iter().position(|&value| value != 0.0).expect("no row is all zeros");
    let product = |x: f64, y: f64| Dyadic::from(x) * Dyadic::from(y);
    let is_in_proportion = |at: usize| (product(a[at], b[pivot]) - product(b[at], a[pivot])).sign().is_eq();
    a == b || (product(a[pivot], b[pivot]).sign().is_gt() && (0..a.len()).all(is_in_proportion))
}
