//! Seeded rows with any number of columns, most of them degenerate on purpose.

use super::envelope::Lifting;
use super::matrix::Matrix;
use crate::support::inputs::Source;
use std::f64::consts::{FRAC_PI_2, TAU};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Family {
    Gaussian,
    Sphere,
    Lattice,
    /// A lattice that is degenerate but for rounding.
    RotatedLattice,
    /// A lattice whose vectors have up to 48 bits: exact ties, in wide integers, with no coordinate shared.
    SkewLattice,
    /// Shares that sum to 1, exactly or but for rounding.
    Shares,
    /// Sines of right angles, which are 0 and 1 but for residue such as 6e-17.
    Residue,
    /// Exactly in a flat of any lower dimension.
    Flat,
    /// A lattice, and a few points in general position that are far enough out to be taken before it.
    LatticeAmongOutliers,
    /// Two layers of the same points in general position.
    Prism,
    /// Every coordinate at a magnitude of its own, over the whole range of doubles.
    Wild,
}

/// All but the wild one, which is too slow for more than a few rows.
pub const FAMILIES: [Family; 10] = {
    use Family::*;
    [Gaussian, Sphere, Lattice, RotatedLattice, SkewLattice, Shares, Residue, Flat, LatticeAmongOutliers, Prism]
};

/// How many rows the oracle checks in some milliseconds, by their columns.
const AFFORDABLE_ROWS: [usize; 10] = [0, 12, 30, 30, 22, 17, 15, 14, 14, 14];

impl Source {
    pub fn choose<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    pub fn permutation(&mut self, count: usize) -> Vec<u32> {
        self.shuffled((0..count as u32).collect())
    }

    /// A matrix that is orthogonal but for rounding.
    pub fn rotation(&mut self, columns: usize) -> Matrix {
        let mut matrix = Matrix::from_fn(columns, columns, |row, column| f64::from(row == column));
        for (a, b) in (0..columns).flat_map(|a| (0..a).map(move |b| (a, b))) {
            let (sine, cosine) = (TAU * self.unit()).sin_cos();
            for row in matrix.values.chunks_mut(columns) {
                (row[a], row[b]) = (cosine * row[a] - sine * row[b], sine * row[a] + cosine * row[b]);
            }
        }
        matrix
    }

    fn whole_rows(&mut self, count: usize, columns: usize, reach: i32) -> Matrix {
        Matrix::from_fn(count, columns, |_, _| self.whole(reach))
    }

    pub fn rows(&mut self, family: Family, count: usize, columns: usize) -> Matrix {
        let scaled = |rows: Matrix, size: fn(&[f64]) -> f64| {
            Matrix::from_fn(rows.len(), columns, |row, column| rows.row(row)[column] / size(rows.row(row)))
        };
        match family {
            Family::Gaussian => Matrix::from_fn(count, columns, |_, _| self.normal()),
            Family::Sphere => {
                scaled(self.rows(Family::Gaussian, count, columns), |row| super::rounded_dot(row, row).sqrt())
            }
            Family::Lattice => {
                let side = 2 + self.below(if columns < 4 { 4 } else { 2 });
                let mut rows = Matrix::from_fn(count, columns, |_, _| self.below(side) as f64);
                // So few points of so large a lattice would seldom tie. These complete parallelograms.
                for row in (3..count).filter(|row| columns > 3 && row % 3 == 0) {
                    let [a, b, c] = [0; 3].map(|_| self.below(row) * columns);
                    for at in 0..columns {
                        rows.values[row * columns + at] =
                            rows.values[a + at] + rows.values[b + at] - rows.values[c + at];
                    }
                }
                rows
            }
            Family::RotatedLattice => self.rows(Family::Lattice, count, columns).times(&self.rotation(columns)),
            Family::SkewLattice => {
                let size = 2f64.powi(1 + self.below(48) as i32);
                let vectors = Matrix::from_fn(columns, columns, |_, _| (size * (self.unit() - 0.5)).round());
                self.rows(Family::Lattice, count, columns).times(&vectors)
            }
            Family::Shares if self.below(2) == 0 => {
                let counts = Matrix::from_fn(count, columns, |row, column| {
                    (self.below(4) + usize::from(row % columns == column)) as f64
                });
                scaled(counts, |row| row.iter().sum())
            }
            Family::Shares => {
                let mut shares = Matrix::from_fn(count, columns, |_, _| 0.0);
                (0..8 * count).for_each(|eighth| shares.values[eighth / 8 * columns + self.below(columns)] += 0.125);
                shares
            }
            Family::Residue => Matrix::from_fn(count, columns, |_, _| (FRAC_PI_2 * self.whole(3)).cos()),
            Family::Flat => {
                let dimension = self.below(columns);
                self.flat_rows(count, columns, dimension)
            }
            Family::LatticeAmongOutliers => {
                let (mut rows, outliers) = (self.rows(Family::Lattice, count, columns), 1 + self.below(columns + 2));
                // They all lie beyond one side, so that the opposite side keeps its ties.
                rows.values
                    .iter_mut()
                    .take(outliers * columns)
                    .for_each(|value| *value = 1.0 + 9.0 * self.normal().abs());
                rows
            }
            Family::Prism => {
                let base = self.rows(Family::Gaussian, count, columns);
                Matrix::from_fn(
                    count,
                    columns,
                    |row, column| if column == 0 { (row % 2) as f64 } else { base.row(row / 2)[column] },
                )
            }
            Family::Wild => Matrix::from_fn(count, columns, |_, _| {
                if self.below(20) == 0 {
                    5e-324 * self.whole(3)
                } else {
                    (self.unit() - 0.5) * 2f64.powi(self.whole(1000) as i32)
                }
            }),
        }
    }

    /// Whole numbers in a flat of at most this dimension.
    pub fn flat_rows(&mut self, count: usize, columns: usize, dimension: usize) -> Matrix {
        let reach = self.choose(&[1, 3, 1000]);
        let within =
            Matrix::from_fn(count, dimension + 1, |_, column| if column == 0 { 1.0 } else { self.whole(reach) });
        within.times(&self.whole_rows(columns, dimension + 1, 2))
    }

    /// Rows of any family at any scale, with copies and signed zeros. A `size` of 12 gives as many as are affordable.
    pub fn hard_rows(&mut self, columns: usize, size: usize) -> Matrix {
        // Determinants of wide rows have thousands of bits for each column, so they are rarer with more columns.
        let is_wide = self.below(3 + columns * columns / 3) == 0;
        let placement = if is_wide { 13 + self.below(4) } else { self.below(13) };
        let family = if placement == 16 { Family::Wild } else { self.choose(&FAMILIES) };
        let most = if is_wide { columns + 1 + 12 / columns } else { AFFORDABLE_ROWS[columns] };
        let count = if size == 0 { self.below(columns + 2) } else { columns + 1 + (most - columns - 1) * size / 12 };
        let mut rows = self.rows(family, count, columns);
        let extent = super::largest(&rows.values).max(1.0);
        let column_scales: Vec<f64> = (0..columns).map(|_| self.choose(&[1e-300, 1e-150, 1.0, 1e150, 1e300])).collect();
        let tiny = 0.5f64.powi(self.below(700 / columns) as i32);
        for (at, value) in rows.values.iter_mut().enumerate() {
            *value = match placement {
                7 => *value + 1e15,
                8 => 0.1 * *value - 1e6,
                9 => *value * 5e-324,
                10 => *value * 1e-160,
                11 => *value * if at % 2 == 0 { 1e8 } else { 1e-8 },
                // One fine row widens the integers of all the others, by any number of words.
                12 if at < columns => *value * tiny,
                13 => *value / extent * 1e300,
                14 => *value / extent * column_scales[at % columns],
                15 => *value / extent * column_scales[at / columns % columns],
                _ => *value,
            };
        }
        let copies = if count > 0 { self.choose(&[0, 0, 1, 4]) } else { 0 };
        let order: Vec<u32> =
            (0..count + copies).map(|row| if row < count { row } else { self.below(count) } as u32).collect();
        let mut rows = rows.select(&self.shuffled(order));
        rows.values.iter_mut().filter(|value| **value == 0.0).for_each(|zero| *zero = self.choose(&[0.0, -0.0]));
        rows
    }

    /// Appends positive multiples of a few rows. They are exact if the rows have few bits.
    fn add_multiples(&mut self, rows: &mut Matrix) {
        for _ in 0..self.below(3).min(rows.len()) {
            let (row, factor) = (self.below(rows.len()), self.choose(&[2.0, 3.0, 0.25, 0.1]));
            rows.values.extend(rows.row(row).iter().map(|value| value * factor).collect::<Vec<_>>());
        }
        *rows = rows.select(&self.permutation(rows.len()));
    }

    /// Counts of atoms and a total energy, as in a phase diagram.
    pub fn phases(&mut self, count: usize, elements: usize) -> Matrix {
        let mut counts = Matrix::from_fn(count, elements, |_, _| self.choose(&[0.0, 0.0, 1.0, 1.0, 2.0, 3.0, 7.0]));
        if self.below(3) == 0 {
            // Mixtures of fewer compounds than there are elements.
            let compounds = 1 + self.below(elements);
            let recipes = Matrix::from_fn(elements, compounds, |_, _| self.below(3) as f64);
            counts = counts.with_columns(compounds, |_| unreachable!()).times(&recipes);
        }
        let style = self.below(3);
        let energy = |row: &[f64]| match style {
            0 => row[0] - self.below(3) as f64,
            1 => -row.iter().sum::<f64>() * (5.0 + self.unit()),
            _ => super::rounded_dot(row, row).sqrt(),
        };
        with_amount(&counts.with_columns(elements + 1, energy))
    }

    /// Hard rows that are valid for a lifting.
    pub fn liftable_rows(&mut self, lifting: Lifting, columns: usize, size: usize) -> Matrix {
        let mut rows = self.hard_rows(columns, size);
        if lifting == Lifting::Amounts {
            if self.below(2) == 0 {
                rows = self.phases(rows.len(), columns - 1);
            }
            self.add_multiples(&mut rows);
            rows = with_amount(&rows);
        }
        rows
    }

    /// Halfspaces in a space of so many columns. Their intersection is often solid, and else flat, empty or unbounded.
    pub fn hard_planes(&mut self, columns: usize, size: usize) -> Matrix {
        let mut normals = self.hard_rows(columns, size);
        normals.values.truncate(columns * (1 + size * (2 + 24 / columns) / 12 + columns / 2).min(normals.len()));
        let scale = super::largest(&normals.values);
        let style = self.below(4);
        let mut planes = normals.with_columns(columns + 1, |normal| match style {
            0 => -scale,
            1 => -super::largest(normal) * self.below(3) as f64,
            2 => -super::largest(normal) * self.normal(),
            _ => -1.0,
        });
        if self.below(4) > 0 {
            // A simplex around the origin, which bounds the body.
            let reach = self.choose(&[0.0, 1.0, 1.0, 2.0, 3.0, 0.3]);
            let wall = |row, column| {
                if column == columns {
                    -reach
                } else if row == columns {
                    1.0
                } else {
                    -f64::from(row == column)
                }
            };
            planes.values.truncate((columns + 1) * (1 + 16 / columns).min(planes.len()));
            planes.values.extend(Matrix::from_fn(columns + 1, columns + 1, wall).values);
        }
        for row in 0..self.choose(&[0, 0, 0, 0, 1, 1, 2]).min(planes.len()) {
            planes.values.extend(planes.row(row).iter().map(|value| -value).collect::<Vec<_>>());
        }
        if self.below(4) == 0 {
            let shift = self.choose(&[1.0, -3.0, 1e6]);
            planes.values.chunks_mut(columns + 1).for_each(|plane| plane[columns] += shift * plane[0]);
        }
        self.add_multiples(&mut planes);
        planes.filter(|plane| plane[..columns].iter().any(|&part| part != 0.0) && plane[columns].is_finite())
    }

    /// Points at, between and around some rows, and a step of one double from those.
    pub fn probes_around(&mut self, rows: &Matrix, count: usize) -> Matrix {
        if rows.is_empty() {
            return Matrix::from_fn(1, rows.columns, |_, _| 1.0);
        }
        let mut probes = Matrix::new(rows.columns, &[]);
        for _ in 0..count {
            let parts = self.choose(&[1, 2, 4, 16]);
            let mut weights = vec![0.0; rows.len()];
            (0..parts).for_each(|_| weights[self.below(rows.len())] += 1.0 / f64::from(parts));
            if self.below(6) == 0 {
                weights[self.below(rows.len())] += 2.0;
                weights[self.below(rows.len())] -= 2.0;
            }
            let mixed =
                |column: usize| rows.rows().zip(&weights).map(|(row, weight)| row[column] * weight).sum::<f64>();
            let mut probe: Vec<f64> = (0..rows.columns).map(mixed).collect();
            let nudged = &mut probe[self.below(rows.columns)];
            *nudged = self.choose(&[*nudged, *nudged, nudged.next_up(), nudged.next_down()]);
            probes.values.extend(probe);
        }
        probes.filter(|probe| probe.iter().all(|part| part.is_finite()))
    }

    /// As `probes_around`, but valid for a lifting.
    pub fn liftable_probes(&mut self, lifting: Lifting, rows: &Matrix, count: usize) -> Matrix {
        let probes = self.probes_around(rows, count);
        if lifting == Lifting::Amounts { with_amount(&probes) } else { probes }
    }
}

/// The rows with their counts made positive, and without those that have none.
pub fn with_amount(rows: &Matrix) -> Matrix {
    let last = rows.columns - 1;
    let value = |row, column: usize| {
        let value = rows.row(row)[column];
        if column < last && value < 0.0 { -value } else { value }
    };
    Matrix::from_fn(rows.len(), rows.columns, value).filter(|row| row[..last].iter().any(|&count| count > 0.0))
}
