//! The periodic images that can matter to a cell, in big integers. Shares no code with the library.
//!
//! Whatever the weights, a cell lies within the Voronoi cell of its point's own images. So for every period b, each of
//! its points x has |x·b| ≤ b·b / 2, from the cell's point. Two cells that touch then have points whose offset v has
//! |v·b| ≤ b·b. That holds for any basis. A reduced one only makes the list short.

use super::integer::{Exact, determinant, dot, perpendicular};
use num_bigint::BigInt;
use std::array::from_fn;

/// A vector, and how many of the caller's periods have been added to it.
#[derive(Clone)]
pub struct Image<const D: usize> {
    pub vector: Exact<D>,
    pub counts: [i64; D],
}

impl<const D: usize> Image<D> {
    fn plus(&self, times: i64, other: &Self) -> Self {
        Self {
            vector: from_fn(|axis| &self.vector[axis] + times * &other.vector[axis]),
            counts: from_fn(|axis| self.counts[axis] + times * other.counts[axis]),
        }
    }

    fn squared_length(&self) -> BigInt {
        dot(&self.vector, &self.vector)
    }
}

/// From none to D periods.
pub struct Lattice<const D: usize> {
    periods: Vec<Image<D>>,
    squares: Vec<BigInt>,
    /// The inverse of the periods' Gram matrix is `adjugate / determinant`. It takes a vector's dot products with the
    /// periods to its coordinates along them.
    adjugate: Vec<Vec<BigInt>>,
    determinant: BigInt,
    /// The largest coordinates that a neighbour's offset can have, times the determinant.
    reach: Vec<BigInt>,
}

impl<const D: usize> Lattice<D> {
    fn new(periods: &[Image<D>]) -> Self {
        let products = |own: &Image<D>| periods.iter().map(|other| dot(&own.vector, &other.vector)).collect();
        let gram: Vec<Vec<BigInt>> = periods.iter().map(products).collect();
        let cofactors = |row: usize| {
            let others: Vec<_> = gram[..row].iter().chain(&gram[row + 1..]).collect();
            perpendicular(&others).into_iter().map(|part| part * [1, -1][row % 2]).collect()
        };
        let adjugate: Vec<Vec<BigInt>> = (0..gram.len()).map(cofactors).collect();
        let squares: Vec<_> = periods.iter().map(Image::squared_length).collect();
        let reach = |row: &Vec<BigInt>| row.iter().zip(&squares).map(|(part, square)| square * part.max(&-part)).sum();
        let reach = adjugate.iter().map(reach).collect();
        Self { periods: periods.to_vec(), squares, adjugate, determinant: determinant(&gram), reach }
    }

    /// The greedy reduction: replaces each period by its shortest image under the shorter ones, until none changes.
    pub fn reduced(mut periods: Vec<Image<D>>) -> Self {
        loop {
            periods.sort_by_key(Image::squared_length);
            let shorten = |at: usize| {
                let images = Self::new(&periods[..at]).near_images(periods[at].clone());
                let shortest = images.into_iter().min_by_key(Image::squared_length)?;
                (shortest.squared_length() < periods[at].squared_length()).then_some((at, shortest))
            };
            let Some((at, shorter)) = (1..periods.len()).find_map(shorten) else { return Self::new(&periods) };
            periods[at] = shorter;
        }
    }

    /// The images of a point at this offset that can be neighbours.
    pub fn near_images(&self, offset: Image<D>) -> Vec<Image<D>> {
        let products: Vec<_> = self.periods.iter().map(|period| dot(&period.vector, &offset.vector)).collect();
        let mut images = vec![offset];
        for ((period, row), reach) in self.periods.iter().zip(&self.adjugate).zip(&self.reach) {
            let coordinate = dot(row, &products);
            // Rounding towards zero leaves out no whole number between the two.
            let [least, most] =
                [-reach, reach.clone()].map(|end| i64::try_from((end - &coordinate) / &self.determinant).unwrap());
            images = images.iter().flat_map(|image| (least..=most).map(|steps| image.plus(steps, period))).collect();
        }
        for (period, square) in self.periods.iter().zip(&self.squares) {
            images.retain(|image| dot(&image.vector, &period.vector).magnitude() <= square.magnitude());
        }
        images
    }
}
