//! One pass over a table, which checks its rows and finds how many bits each column needs as a whole number.

use super::reading::{LONGEST, Reading, check_row};
use crate::error::{ErrorKind, Result};
use crate::exact::grain_of;
use crate::options::Options;
use crate::progress::slow_step;
use crate::table::Table;
use crate::util::vector::{exponent, max, min};
use std::array::from_fn;

/// The rows whose columns are measured at a time.
const BLOCK: usize = 64;

/// The exact entries of a column are whole multiples of two to the `grain`, and at most two to the `top` in magnitude.
#[derive(Clone, Copy, Default)]
pub(super) struct Span {
    pub grain: i32,
    pub top: i32,
}

impl Span {
    /// Of a sum of one entry from each.
    pub fn of_sum(spans: &[Self]) -> Self {
        let grain = spans.iter().map(|span| span.grain).fold(i32::MAX, i32::min);
        let top = spans.iter().map(|span| span.top).fold(i32::MIN, i32::max);
        Self { grain, top: top + spans.len().next_power_of_two().ilog2() as i32 }
    }
}

#[derive(Default)]
pub(super) struct Columns {
    /// What each is measured from: the middle of its range if the reading is affine, and otherwise 0.
    pub origin: [f64; LONGEST],
    pub spans: [Span; LONGEST],
    /// Whether any row is skipped.
    pub has_missing: bool,
}

impl Columns {
    pub fn measure(table: Table<'_>, reading: Reading, skip_nan: bool) -> Result<Self> {
        let mut columns = Self::default();
        let mut ranges = [ColumnRange::EMPTY; LONGEST];
        let block = &mut [[0.0; BLOCK]; LONGEST][..table.columns()];
        let row = &mut [0.0; LONGEST][..table.columns()];
        for first in (0..table.rows()).step_by(BLOCK) {
            slow_step(first / BLOCK, table.rows() / BLOCK)?;
            let len = BLOCK.min(table.rows() - first);
            let mut are_finite = true;
            for (column, values) in block.iter_mut().enumerate() {
                table.read_column(first, column, 1.0, &mut values[..len]);
                are_finite &= values[..len].iter().fold(true, |all, value| all & value.is_finite());
                values[len..].fill(f64::NAN);
            }
            // Any finite row is a point, so only the others need a closer look.
            let suspects = if are_finite && reading.is_affine() { 0 } else { len };
            for at in 0..suspects {
                table.read_row(first + at, row);
                if skip_nan && row.iter().any(|value| value.is_nan()) {
                    columns.has_missing = true;
                    block.iter_mut().for_each(|values| values[at] = f64::NAN);
                } else {
                    check_row(first + at, row, reading)?;
                }
            }
            ranges.iter_mut().zip(&*block).for_each(|(range, values)| range.include(values));
        }
        for (column, (low, high, grain)) in ranges.into_iter().map(ColumnRange::summary).enumerate() {
            // A column that is empty or all zeros has no grain, and keeps the default.
            if low < 0.0 || high > 0.0 {
                let origin = if reading.is_affine() { 0.5 * low + 0.5 * high } else { 0.0 };
                // Rounding never carries a difference below a power of two.
                let reach = max(high - origin, origin - low);
                let grain = grain.min(grain_of(origin));
                let top = if reach > 0.0 { exponent(reach) + 1 } else { grain };
                (columns.origin[column], columns.spans[column]) = (origin, Span { grain, top });
            }
        }
        Ok(columns)
    }
}

/// Passes on the result of a tuned 2D or 3D path. Those speak of x, y and z, so a value that is not finite is looked
/// for again, and named by its row and column.
pub(crate) fn by_row_and_column<T>(result: Result<T>, points: Table<'_>, options: &Options) -> Result<T> {
    if result.as_ref().is_err_and(|cause| cause.kind() == ErrorKind::NotFinite) {
        Columns::measure(points, Reading::Points, options.skip_nan)?;
    }
    result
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
