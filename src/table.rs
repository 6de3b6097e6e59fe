//! A borrowed view of the caller's table of numbers, whatever their type and layout.
#![allow(unsafe_code)]

use crate::error::{Result, ensure};
use crate::points::{Coordinate, Points, Scalar};
use crate::progress::step;
use crate::util::memory::{filled, prefetch};
use std::marker::PhantomData;

/// The most columns that [`hull`](crate::hull), [`delaunay`](crate::delaunay()) and [`lower_hull`](crate::lower_hull)
/// take.
pub const MAX_DIMENSION: usize = 16;

/// A row for each point or candidate and a column for each coordinate or objective, read in place.
///
/// Make one with `.into()` from a slice, array or vector of `[T; N]`, or with [`Table::strided`].
#[derive(Clone, Copy, Debug)]
pub struct Table<'a> {
    data: *const u8,
    rows: usize,
    columns: usize,
    /// In bytes, from row to row and from column to column.
    strides: [isize; 2],
    scalar: Scalar,
    borrow: PhantomData<&'a [u8]>,
}

// SAFETY: this is a shared borrow of plain numbers.
unsafe impl Send for Table<'_> {}
// SAFETY: as for `Send`.
unsafe impl Sync for Table<'_> {}

impl<'a, T: Coordinate, const N: usize> From<&'a [[T; N]]> for Table<'a> {
    fn from(rows: &'a [[T; N]]) -> Self {
        Self::strided(rows.as_flattened(), [rows.len(), N], [N, 1]).expect("the rows hold their values")
    }
}

impl<'a, T: Coordinate, const N: usize, const ROWS: usize> From<&'a [[T; N]; ROWS]> for Table<'a> {
    fn from(rows: &'a [[T; N]; ROWS]) -> Self {
        rows.as_slice().into()
    }
}

impl<'a, T: Coordinate, const N: usize> From<&'a Vec<[T; N]>> for Table<'a> {
    fn from(rows: &'a Vec<[T; N]>) -> Self {
        rows.as_slice().into()
    }
}

impl<'a> Table<'a> {
    /// Views `shape[0]` rows and `shape[1]` columns, where value (i, j) is `values[i * strides[0] + j * strides[1]]`.
    ///
    /// # Errors
    /// [`Argument`](crate::ErrorKind::Argument) if the last value would lie past the end of `values`.
    ///
    /// ```
    /// use hullwright::Table;
    ///
    /// let by_columns = [1.0, 2.0, 3.0, 30.0, 20.0, 10.0];
    /// assert!(Table::strided(&by_columns, [3, 2], [1, 3]).is_ok());
    /// assert!(Table::strided(&by_columns, [4, 2], [1, 4]).is_err());
    /// ```
    pub fn strided<T: Coordinate>(values: &'a [T], shape: [usize; 2], strides: [usize; 2]) -> Result<Self> {
        let reach = |axis: usize| shape[axis].saturating_sub(1).saturating_mul(strides[axis]);
        let last = reach(0).saturating_add(reach(1));
        let count = values.len();
        ensure!(shape.contains(&0) || last < count, Argument, "the table ends at value {last}, but there are {count}");
        // A stride can overflow only on an axis with a single row or column, or in an empty table, where it is never
        // used.
        let strides = strides.map(|stride| stride.wrapping_mul(size_of::<T>()).cast_signed());
        // SAFETY: every value lies inside `values`.
        Ok(unsafe { Self::from_raw(values.as_ptr().cast(), shape, strides, T::SCALAR) })
    }

    /// Whole rows of this many columns, end to end.
    pub(crate) fn by_rows(values: &'a [f64], columns: usize) -> Self {
        Self::strided(values, [values.len() / columns.max(1), columns], [columns, 1]).expect("the rows are whole")
    }

    /// # Safety
    /// For each row i and column j, a `scalar` is readable at `data + i * strides[0] + j * strides[1]` throughout `'a`.
    pub(crate) unsafe fn from_raw(data: *const u8, shape: [usize; 2], strides: [isize; 2], scalar: Scalar) -> Self {
        Self { data, rows: shape[0], columns: shape[1], strides, scalar, borrow: PhantomData }
    }

    pub(crate) fn rows(&self) -> usize {
        self.rows
    }

    pub(crate) fn columns(&self) -> usize {
        self.columns
    }

    /// Its first and last column as 2D points, unless its rows run backwards.
    pub(crate) fn as_points(&self) -> Option<Points<'a>> {
        let (stride, last) = (usize::try_from(self.strides[0]).ok()?, self.columns.checked_sub(1)?);
        // SAFETY: these are the addresses of its own values.
        Some(unsafe { Points::from_raw([self.data, self.address(0, last)], self.rows, stride, self.scalar) })
    }

    /// Its first three columns as 3D points, unless its rows run backwards.
    pub(crate) fn as_points3(&self) -> Option<Points<'a>> {
        let stride = usize::try_from(self.strides[0]).ok().filter(|_| self.columns >= 3)?;
        // SAFETY: these are the addresses of its own values.
        Some(unsafe { Points::from_raw([0, 1, 2].map(|at| self.address(0, at)), self.rows, stride, self.scalar) })
    }

    /// Some of its rows as doubles, end to end.
    pub(crate) fn copy_rows(&self, rows: impl ExactSizeIterator<Item = u32>) -> Result<Vec<f64>> {
        let count = rows.len();
        let mut copy = filled(count.saturating_mul(self.columns), 0.0)?;
        for (at, (values, row)) in copy.chunks_exact_mut(self.columns).zip(rows).enumerate() {
            step(at, count)?;
            self.read_row(row as usize, values);
        }
        Ok(copy)
    }

    /// Fills `out` with a column's values from `row` on, times a sign.
    #[inline(always)]
    pub(crate) fn read_column(&self, row: usize, column: usize, sign: f64, out: &mut [f64]) {
        assert!(row + out.len() <= self.rows && column < self.columns);
        // SAFETY: the range was just checked.
        unsafe { self.read(self.address(row, column), self.strides[0], out) };
        out.iter_mut().for_each(|value| *value *= sign);
    }

    #[inline(always)]
    pub(crate) fn read_row(&self, row: usize, out: &mut [f64]) {
        assert!(row < self.rows && out.len() <= self.columns);
        // SAFETY: the range was just checked.
        unsafe { self.read(self.address(row, 0), self.strides[1], out) }
    }

    /// Writes each of up to `LANES` rows into its own lane of some columns.
    #[inline(always)]
    pub(crate) fn gather<const LANES: usize>(&self, rows: &[u32], columns: &mut [[f64; LANES]]) {
        assert!(rows.iter().all(|&row| (row as usize) < self.rows) && columns.len() <= self.columns);
        #[inline(always)]
        unsafe fn gather_as<T: Coordinate, const LANES: usize>(
            table: &Table<'_>,
            rows: &[u32],
            columns: &mut [[f64; LANES]],
        ) {
            for (column, lanes) in columns.iter_mut().enumerate() {
                for (lane, &row) in lanes.iter_mut().zip(rows) {
                    // SAFETY: by the contract of `from_raw`.
                    *lane = unsafe { table.address(row as usize, column).cast::<T>().read_unaligned() }.into();
                }
            }
        }
        // SAFETY: the ranges were just checked, and the type is the table's own.
        unsafe {
            match self.scalar {
                Scalar::F64 => gather_as::<f64, LANES>(self, rows, columns),
                Scalar::F32 => gather_as::<f32, LANES>(self, rows, columns),
                Scalar::I32 => gather_as::<i32, LANES>(self, rows, columns),
            }
        }
    }

    /// Starts to fetch both ends of a row.
    #[inline(always)]
    pub(crate) fn prefetch(&self, row: usize) {
        prefetch(self.address(row, 0));
        prefetch(self.address(row, self.columns - 1));
    }

    #[inline(always)]
    fn address(&self, row: usize, column: usize) -> *const u8 {
        self.data.wrapping_offset(row as isize * self.strides[0] + column as isize * self.strides[1])
    }

    /// # Safety
    /// As many of the table's values as `out` holds lie at this stride from `first` on.
    #[inline(always)]
    unsafe fn read(&self, first: *const u8, stride: isize, out: &mut [f64]) {
        #[inline(always)]
        unsafe fn read_as<T: Coordinate>(first: *const u8, stride: isize, out: &mut [f64]) {
            for (at, value) in out.iter_mut().enumerate() {
                // SAFETY: by the contract of `read`.
                *value = unsafe { first.offset(at as isize * stride).cast::<T>().read_unaligned() }.into();
            }
        }
        // SAFETY: the type is the table's own.
        unsafe {
            match self.scalar {
                Scalar::F64 => read_as::<f64>(first, stride, out),
                Scalar::F32 => read_as::<f32>(first, stride, out),
                Scalar::I32 => read_as::<i32>(first, stride, out),
            }
        }
    }
}
