//! What the certificates of polytopes and of lower hulls share: simplices that fit together, and planes that support.

use super::linear::{Span, Vector, are_alike, negated, side, sum};
use crate::support::tetrahedra::oriented;
use hullwright::NO_NEIGHBOR;
use num_bigint::{BigInt, Sign};
use std::collections::BTreeMap;

/// The homogeneous vector of each row.
pub type Vectors = BTreeMap<u32, Vector>;

/// Simplices as cones over their corners, seen along some vectors that complete each of them to a basis.
pub struct Fan {
    pub simplices: Vec<Vec<u32>>,
    /// Of the completing vectors and then each simplex's corners.
    pub determinants: Vec<BigInt>,
    /// The simplex and corner opposite each ridge that has no neighbour.
    pub rim: Vec<(usize, usize)>,
    completion: Vec<Vector>,
}

pub fn without(rows: &[u32], corner: usize) -> Vec<u32> {
    [&rows[..corner], &rows[corner + 1..]].concat()
}

impl Fan {
    /// Checks that no simplex is flat, and that neighbours name each other across a ridge that lies between them.
    pub fn new(vectors: &Vectors, completion: Vec<Vector>, simplices: &[u32], neighbors: &[u32]) -> Self {
        let base = Span::new(vectors[&simplices[0]].len(), &completion);
        let corners = base.nullity();
        assert!(simplices.len().is_multiple_of(corners) && neighbors.len() == simplices.len());
        let simplices: Vec<Vec<u32>> = simplices.chunks(corners).map(Vec::from).collect();
        let determinant = |rows: &Vec<u32>| base.with(rows.iter().map(|row| &vectors[row])).determinant();
        let determinants: Vec<BigInt> = simplices.iter().map(determinant).collect();
        assert!(!determinants.contains(&BigInt::ZERO), "a simplex is flat");

        let ridge = |simplex: usize, corner: usize| {
            let (rows, is_odd) = oriented(without(&simplices[simplex], corner));
            (rows, is_odd ^ (corner % 2 == 1) ^ (determinants[simplex].sign() == Sign::Minus))
        };
        let mut rim = Vec::new();
        for (at, &other) in neighbors.iter().enumerate() {
            let (simplex, corner) = (at / corners, at % corners);
            if other == NO_NEIGHBOR {
                rim.push((simplex, corner));
                continue;
            }
            let links = &neighbors[other as usize * corners..][..corners];
            let back = links.iter().position(|&back| back as usize == simplex).expect("a one-way link");
            let (rows, side) = ridge(simplex, corner);
            assert_eq!(ridge(other as usize, back), (rows, !side), "simplices {simplex} and {other}");
        }
        Self { simplices, determinants, rim, completion }
    }

    /// How much of each corner makes up a positive multiple of the target, if no amount is negative.
    pub fn mixture(&self, vectors: &Vectors, simplex: usize, target: &Vector) -> Option<Vector> {
        let corners = self.simplices[simplex].iter().map(|row| &vectors[row]);
        let columns: Vec<&Vector> = corners.chain(&self.completion).chain([target]).collect();
        let equations: Vec<Vector> =
            (0..target.len()).map(|at| columns.iter().map(|column| column[at].clone()).collect()).collect();
        let solution = Span::new(columns.len(), &equations).normal();
        let mut amounts = if solution[target.len()].sign() == Sign::Plus { negated(&solution) } else { solution };
        amounts.truncate(self.simplices[simplex].len());
        amounts.iter().all(|amount| amount.sign() != Sign::Minus).then_some(amounts)
    }

    /// Simplices that fit together cover a convex region a whole number of times. That number is 1 if no other simplex
    /// has the middle of simplex 0. Only those of its own face could.
    pub fn check_single_cover(&self, vectors: &Vectors, simplex_faces: &[usize]) {
        let middle = sum(&self.simplices[0].iter().map(|row| &vectors[row]).collect::<Vec<_>>());
        for simplex in (1..self.simplices.len()).filter(|&simplex| simplex_faces[simplex] == simplex_faces[0]) {
            assert!(self.mixture(vectors, simplex, &middle).is_none(), "simplices 0 and {simplex} overlap");
        }
    }
}

/// A plane that has no positive dot product with any vector, and the ascending rows that lie on it.
pub struct Face {
    pub plane: Vector,
    pub rows: Vec<u32>,
}

#[derive(Default)]
pub struct Faces {
    pub all: Vec<Face>,
    of_row: BTreeMap<u32, Vec<usize>>,
}

impl Faces {
    /// The number of the face that has these corners. If it is new, its plane is the one that also holds `base` and
    /// has `inner` behind it, and no vector may be in front.
    pub fn through(&mut self, corners: &[u32], base: &Span, inner: &Vector, vectors: &Vectors) -> usize {
        let has_corners = |face: &&usize| corners.iter().all(|row| self.all[**face].rows.binary_search(row).is_ok());
        if let Some(&known) = corners.first().and_then(|row| self.of_row.get(row)?.iter().find(has_corners)) {
            return known;
        }
        let normal = base.with(corners.iter().map(|row| &vectors[row])).normal();
        let plane = if side(&normal, inner) == Sign::Plus { negated(&normal) } else { normal };
        let mut rows = Vec::new();
        for (&row, vector) in vectors {
            match side(&plane, vector) {
                Sign::Plus => panic!("row {row} is beyond {corners:?}"),
                Sign::NoSign => rows.push(row),
                Sign::Minus => {}
            }
        }
        rows.iter().for_each(|&row| self.of_row.entry(row).or_default().push(self.all.len()));
        self.all.push(Face { plane, rows });
        self.all.len() - 1
    }

    pub fn around(&self, row: u32) -> impl Iterator<Item = &Face> {
        self.of_row.get(&row).into_iter().flatten().map(|&face| &self.all[face])
    }
}

/// A row is a corner if its faces have nothing in common but copies of it. It must be the lowest of those.
pub fn check_corner(row: u32, faces: Vec<&Face>, vectors: &Vectors) {
    for other in &faces[0].rows {
        if faces.iter().all(|face| face.rows.binary_search(other).is_ok()) {
            assert!(are_alike(&vectors[&row], &vectors[other]), "row {row} is no corner");
            assert!(row <= *other, "row {other} should stand for its copy {row}");
        }
    }
}
