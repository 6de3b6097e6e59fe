//! A table that owns its values, with any number of columns.

use hullwright::Table;
use std::slice::ChunksExact;

#[derive(Clone, Debug)]
pub struct Matrix {
    pub columns: usize,
    pub values: Vec<f64>,
}

impl<'a> From<&'a Matrix> for Table<'a> {
    fn from(matrix: &'a Matrix) -> Self {
        Table::strided(&matrix.values, [matrix.len(), matrix.columns], [matrix.columns, 1]).unwrap()
    }
}

impl Matrix {
    pub fn new(columns: usize, values: &[f64]) -> Self {
        assert!(values.len().is_multiple_of(columns));
        Self { columns, values: values.to_vec() }
    }

    pub fn from_fn(count: usize, columns: usize, mut value: impl FnMut(usize, usize) -> f64) -> Self {
        Self { columns, values: (0..count * columns).map(|at| value(at / columns, at % columns)).collect() }
    }

    /// The points whose coordinates are whole numbers below `side`.
    pub fn grid(side: usize, columns: usize) -> Self {
        Self::from_fn(side.pow(columns as u32), columns, |row, column| (row / side.pow(column as u32) % side) as f64)
    }

    pub fn len(&self) -> usize {
        self.values.len() / self.columns
    }

    pub fn is_empty(&self) -> bool {
        self.values.is_empty()
    }

    pub fn rows(&self) -> ChunksExact<'_, f64> {
        self.values.chunks_exact(self.columns)
    }

    pub fn row(&self, row: usize) -> &[f64] {
        &self.values[row * self.columns..][..self.columns]
    }

    pub fn select(&self, rows: &[u32]) -> Self {
        Self::from_fn(rows.len(), self.columns, |at, column| self.row(rows[at] as usize)[column])
    }

    pub fn filter(&self, keep: impl Fn(&[f64]) -> bool) -> Self {
        Self { columns: self.columns, values: self.rows().filter(|row| keep(row)).flatten().copied().collect() }
    }

    /// The same rows, cut short or extended by `extra`, which is given each row.
    pub fn with_columns(&self, columns: usize, mut extra: impl FnMut(&[f64]) -> f64) -> Self {
        let value = |row, column| self.row(row).get(column).copied().unwrap_or_else(|| extra(self.row(row)));
        Self::from_fn(self.len(), columns, value)
    }

    /// Each row's dot products with the rows of the other.
    pub fn times(&self, other: &Self) -> Self {
        Self::from_fn(self.len(), other.len(), |row, column| super::rounded_dot(self.row(row), other.row(column)))
    }

    /// The rows are printed if the test fails while this is held.
    pub fn shown_on_failure(&self) -> impl Drop {
        struct Shown<'a>(&'a Matrix);
        impl Drop for Shown<'_> {
            fn drop(&mut self) {
                if std::thread::panicking() && self.0.len() <= 200 {
                    eprintln!("the rows were {:?}", self.0.rows().collect::<Vec<_>>());
                }
            }
        }
        Shown(self)
    }
}
