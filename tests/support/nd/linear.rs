//! Linear algebra on big integers, by Bareiss's elimination.

use crate::support::integer::{dot, in_units, unit_of};
use crate::support::tetrahedra::oriented;
use num_bigint::{BigInt, Sign};

pub type Vector = Vec<BigInt>;

/// The values times a power of two that makes them whole.
pub fn whole(values: &[f64]) -> Vector {
    let unit = unit_of(values.as_chunks::<1>().0);
    values.iter().map(|&value| in_units(value, unit)).collect()
}

/// A positive weight, and then the coordinates times that weight.
pub fn homogeneous(point: &[f64]) -> Vector {
    whole(&[&[1.0], point].concat())
}

pub fn negated(vector: &[BigInt]) -> Vector {
    vector.iter().map(|part| -part).collect()
}

pub fn magnitude(value: &BigInt) -> BigInt {
    value.magnitude().clone().into()
}

pub fn unit_vector(width: usize, axis: usize) -> Vector {
    (0..width).map(|at| u8::from(at == axis).into()).collect()
}

pub fn sum(vectors: &[&Vector]) -> Vector {
    (0..vectors[0].len()).map(|at| vectors.iter().map(|vector| &vector[at]).sum()).collect()
}

pub fn side(plane: &[BigInt], vector: &[BigInt]) -> Sign {
    dot(plane, vector).sign()
}

/// Whether one is a positive multiple of the other. Neither may be zero.
pub fn are_alike(a: &[BigInt], b: &[BigInt]) -> bool {
    let lead = a.iter().position(|part| *part != BigInt::ZERO).unwrap();
    a.iter().zip(b).all(|(x, y)| x.sign() == y.sign()) && a.iter().zip(b).all(|(x, y)| x * &b[lead] == y * &a[lead])
}

/// One step of elimination. It clears `column` of `row`, and divides exactly by the pivot of the step before.
pub fn eliminate(row: &mut [BigInt], pivot_row: &[BigInt], column: usize, earlier_pivot: &BigInt) {
    let factor = row[column].clone();
    for (part, other) in row.iter_mut().zip(pivot_row) {
        if *part != BigInt::ZERO || *other != BigInt::ZERO {
            *part = (&*part * &pivot_row[column] - other * &factor) / earlier_pivot;
        }
    }
}

/// Independent vectors in echelon form. Each row is zero in the pivot columns of those before it.
#[derive(Clone)]
pub struct Span {
    width: usize,
    rows: Vec<Vector>,
    pivots: Vec<usize>,
}

impl Span {
    pub fn new<'a>(width: usize, vectors: impl IntoIterator<Item = &'a Vector>) -> Self {
        Self { width, rows: Vec::new(), pivots: Vec::new() }.with(vectors)
    }

    pub fn with<'a>(&self, vectors: impl IntoIterator<Item = &'a Vector>) -> Self {
        let mut wider = self.clone();
        for vector in vectors {
            wider.add(vector);
        }
        wider
    }

    pub fn rank(&self) -> usize {
        self.rows.len()
    }

    /// The dimension of what is orthogonal to it.
    pub fn nullity(&self) -> usize {
        self.width - self.rank()
    }

    /// Returns false, and changes nothing, if the vector is already in the span.
    pub fn add(&mut self, vector: &[BigInt]) -> bool {
        if self.nullity() == 0 {
            return false;
        }
        let (mut rest, mut earlier) = (vector.to_vec(), &BigInt::from(1));
        for (row, &column) in self.rows.iter().zip(&self.pivots) {
            eliminate(&mut rest, row, column, earlier);
            earlier = &row[column];
        }
        let Some(column) = rest.iter().position(|part| *part != BigInt::ZERO) else { return false };
        self.rows.push(rest);
        self.pivots.push(column);
        true
    }

    /// Takes back the last vector that was added.
    pub fn pop(&mut self) {
        self.rows.pop();
        self.pivots.pop();
    }

    /// The minor of the pivot columns.
    fn last_pivot(&self) -> BigInt {
        self.rows.last().zip(self.pivots.last()).map_or(1.into(), |(row, &column)| row[column].clone())
    }

    /// That of the vectors in the order in which they were added, or 0 if they do not span the space.
    pub fn determinant(&self) -> BigInt {
        let is_odd = oriented(self.pivots.iter().map(|&column| column as u32).collect::<Vec<_>>()).1;
        match (self.nullity(), is_odd) {
            (0, false) => self.last_pivot(),
            (0, true) => -self.last_pivot(),
            _ => BigInt::ZERO,
        }
    }

    /// A basis of what is orthogonal to it. By Cramer's rule each entry is a minor, so the divisions are exact.
    pub fn complement(&self) -> Vec<Vector> {
        let solve = |free: usize| {
            let mut vector = vec![BigInt::ZERO; self.width];
            vector[free] = self.last_pivot();
            for (row, &column) in self.rows.iter().zip(&self.pivots).rev() {
                vector[column] = -dot(row, &vector) / &row[column];
            }
            vector
        };
        (0..self.width).filter(|column| !self.pivots.contains(column)).map(solve).collect()
    }

    /// The one line that is orthogonal to it.
    pub fn normal(&self) -> Vector {
        assert_eq!(self.nullity(), 1, "the vectors are dependent");
        self.complement().remove(0)
    }
}
