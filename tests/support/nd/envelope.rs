//! The certificate of a lower hull or a Delaunay tessellation in any dimension, and its queries.
//!
//! Simplices that fit together, end at supporting walls and cover one point once tile the domain. If no row lies below
//! the plane of any, they make up the lower envelope.

use super::fan::{Faces, Fan, Vectors, check_corner, without};
use super::linear::{Span, Vector, are_alike, homogeneous, side, unit_vector, whole};
use super::matrix::Matrix;
use super::programme::excess_cost;
use super::{assert_near, rounded_dot};
use crate::support::integer::{dot, quotient};
use crate::support::rational::nearest;
use hullwright::{NO_SIMPLEX, Options, Result, Tessellation, delaunay, lower_hull};
use num_bigint::{BigInt, Sign};
use std::collections::BTreeSet;

/// What a row means.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Lifting {
    Paraboloid,
    Heights,
    Amounts,
}

pub const LIFTINGS: [Lifting; 3] = [Lifting::Paraboloid, Lifting::Heights, Lifting::Amounts];

impl Lifting {
    pub fn solve(self, rows: &Matrix, options: &Options) -> Result<Tessellation> {
        if self == Self::Paraboloid {
            delaunay(rows, options)
        } else {
            lower_hull(rows, self == Self::Amounts, options)
        }
    }

    /// The columns of a position, for rows of so many.
    pub fn position_columns(self, columns: usize) -> usize {
        columns - usize::from(self != Self::Paraboloid)
    }

    /// A homogeneous position, and then its height times its amount.
    fn lift(self, row: &[f64]) -> Vector {
        match self {
            Self::Paraboloid => {
                let point = homogeneous(row);
                point.iter().map(|part| part * &point[0]).chain([dot(&point[1..], &point[1..])]).collect()
            }
            Self::Heights => homogeneous(row),
            Self::Amounts => whole(row),
        }
    }

    /// Of a lifted row.
    fn amount(self, vector: &[BigInt]) -> BigInt {
        if self == Self::Amounts { vector[..vector.len() - 1].iter().sum() } else { vector[0].clone() }
    }
}

/// A tessellation that has been proved to be the lower envelope of some rows.
pub struct Envelope<'a> {
    mesh: &'a Tessellation,
    rows: &'a Matrix,
    lifting: Lifting,
    vectors: Vectors,
    /// The upright planes that hold every row.
    equalities: Vec<Vector>,
    fan: Option<Fan>,
    floors: Faces,
    walls: Faces,
    simplex_floors: Vec<usize>,
}

impl<'a> Envelope<'a> {
    /// Checks the dimension, the simplices and their neighbours.
    pub fn new(mesh: &'a Tessellation, rows: &'a Matrix, lifting: Lifting) -> Self {
        let columns = lifting.position_columns(rows.columns);
        let width = columns + 1 + usize::from(lifting != Lifting::Amounts);
        let (vectors, up): (Vectors, _) =
            ((0..).zip(rows.rows().map(|row| lifting.lift(row))).collect(), unit_vector(width, width - 1));
        let span = Span::new(width, [&up]).with(vectors.values());
        let equalities = span.complement();
        assert_eq!(mesh.columns(), columns);
        let (floors, walls) = (Faces::default(), Faces::default());
        let mut envelope =
            Self { mesh, rows, lifting, vectors, equalities, fan: None, floors, walls, simplex_floors: Vec::new() };
        if lifting == Lifting::Paraboloid && span.nullity() > 0 {
            assert_eq!((mesh.len(), mesh.simplices(), mesh.dimension()), (0, &[][..], columns));
        } else if envelope.vectors.is_empty() {
            assert!(mesh.is_empty());
        } else {
            assert_eq!(mesh.dimension(), span.rank() - 2, "the dimension");
            envelope.prove(up);
        }
        envelope
    }

    fn prove(&mut self, up: Vector) {
        let (width, vectors) = (up.len(), &self.vectors);
        let completion = [vec![up.clone()], self.equalities.clone()].concat();
        let (level_base, upright_base) = (Span::new(width, &self.equalities), Span::new(width, &completion));
        let fan = Fan::new(vectors, completion, self.mesh.simplices(), self.mesh.neighbors());
        assert_eq!(self.mesh.len(), fan.simplices.len());
        // The determinants have the upward vector in their top row, and its 1 in their last column.
        let positive = if width % 2 == 1 { Sign::Plus } else { Sign::Minus };
        let is_positive = fan.determinants.iter().all(|value| value.sign() == positive);
        assert!(is_positive || !self.equalities.is_empty(), "a simplex is negative");
        self.simplex_floors =
            fan.simplices.iter().map(|rows| self.floors.through(rows, &level_base, &up, vectors)).collect();
        for &(simplex, corner) in &fan.rim {
            let (ridge, apex) = (without(&fan.simplices[simplex], corner), &vectors[&fan.simplices[simplex][corner]]);
            self.walls.through(&ridge, &upright_base, apex, vectors);
        }
        fan.check_single_cover(vectors, &self.simplex_floors);
        for row in corner_rows(self.mesh) {
            check_corner(row, self.floors.around(row).chain(self.walls.around(row)).collect(), vectors);
        }
        self.fan = Some(fan);
    }

    /// How far a lifted row is above the envelope, times its amount, as a numerator and a positive denominator.
    fn excess(&self, vector: &Vector) -> Option<(BigInt, BigInt)> {
        let is_outside = self.equalities.iter().any(|plane| side(plane, vector) != Sign::NoSign)
            || self.walls.all.iter().any(|wall| side(&wall.plane, vector) == Sign::Plus);
        let above = self.floors.all.iter().map(|floor| (-dot(&floor.plane, vector), -&floor.plane[vector.len() - 1]));
        above.min_by(|a, b| (&a.0 * &b.1).cmp(&(&b.0 * &a.1))).filter(|_| !is_outside)
    }

    /// Checks the heights of the probes against a source of their exact excess.
    fn check_heights_by(&self, probes: &Matrix, excess: &dyn Fn(&Vector) -> Option<(BigInt, BigInt)>) {
        let mut heights = vec![0.0; probes.len()];
        self.mesh.heights(probes, &mut heights).unwrap();
        let own_height = |vector: &Vector| quotient(&vector[vector.len() - 1], &self.lifting.amount(vector), 0).abs();
        let tallest = self.vectors.values().map(own_height).fold(0.0, f64::max);
        for (probe, height) in probes.rows().zip(heights) {
            let vector = self.lifting.lift(probe);
            let Some((above, below)) = excess(&vector) else {
                assert!(height.is_nan(), "{probe:?} is outside, but has height {height:e}");
                continue;
            };
            assert_eq!(height.partial_cmp(&0.0), Some(above.cmp(&BigInt::ZERO)), "{probe:?} has height {height:e}");
            let expected = nearest(&above, &(below * self.lifting.amount(&vector)));
            assert_near(height, expected, 1e-12 * expected.abs().max(tallest), &format!("the height of {probe:?}"));
        }
    }

    /// Finds the corners and the heights without the library's help, by a linear programme for each.
    pub fn check_by_programmes(&self, probes: &Matrix) {
        let all: Vec<&Vector> = self.vectors.values().collect();
        let is_corner = |&row: &u32| {
            let own = all[row as usize];
            let others: Vec<&Vector> = all.iter().copied().filter(|other| !are_alike(own, other)).collect();
            !all[..row as usize].iter().any(|other| are_alike(own, other))
                && excess_cost(&others, own).is_none_or(|(excess, _)| excess.sign() == Sign::Minus)
        };
        assert_eq!(corner_rows(self.mesh), (0..all.len() as u32).filter(is_corner).collect::<Vec<_>>());
        self.check_heights_by(probes, &|vector| excess_cost(&all, vector));
    }

    /// Each simplex's height as a linear function of the homogeneous position, divided by a number and rounded.
    fn functions(&self, divisor: u32) -> impl Iterator<Item = Vec<f64>> {
        self.simplex_floors.iter().map(move |&floor| {
            let (last, others) = self.floors.all[floor].plane.split_last().unwrap();
            others.iter().map(|part| nearest(part, &(-last * divisor))).collect()
        })
    }

    fn check_planes(&self) {
        let (columns, intercepts) = (self.mesh.columns(), usize::from(self.lifting == Lifting::Heights));
        let mut planes = vec![f64::NAN; (columns + intercepts) * self.mesh.len()];
        self.mesh.planes(&mut planes).unwrap();
        let planes = planes.chunks(columns + intercepts);
        if self.equalities.is_empty() {
            for (plane, mut expected) in planes.zip(self.functions(1)) {
                expected.rotate_left(intercepts);
                assert_eq!(plane, expected, "a plane");
            }
            return;
        }
        // A flat domain has many right planes. Each passes through its simplex's corners.
        for (plane, rows) in planes.zip(self.fan.iter().flat_map(|fan| &fan.simplices)) {
            for row in self.rows.select(rows).rows() {
                let position = [&row[..columns], &[1.0]].concat();
                let terms = plane.iter().zip(&position).map(|(a, b)| (a.abs() + f64::MIN_POSITIVE) * b.abs());
                let size: f64 = terms.sum();
                assert!(!plane.iter().any(|part| part.is_nan()));
                if size < 1e306 {
                    assert_near(rounded_dot(plane, &position), row[columns], 1e-14 * size, "a plane at its corner");
                }
            }
        }
    }

    fn check_circumcenters(&self) {
        let mut centers = vec![f64::NAN; self.mesh.columns() * self.mesh.len()];
        self.mesh.circumcenters(&mut centers).unwrap();
        for (center, expected) in centers.chunks(self.mesh.columns()).zip(self.functions(2)) {
            assert_eq!(center, &expected[1..], "a circumcentre");
        }
    }

    fn check_finding(&self, probes: &Matrix) {
        let corners = self.mesh.dimension() + 1;
        let (mut found, mut weights) = (vec![0; probes.len()], vec![0.0; corners * probes.len()]);
        let positions = probes.with_columns(self.mesh.columns(), |_| unreachable!());
        self.mesh.find(&positions, 0.0, &mut found, Some(&mut weights)).unwrap();
        for ((probe, simplex), weights) in probes.rows().zip(found).zip(weights.chunks(corners)) {
            let vector = self.lifting.lift(probe);
            let Some(fan) = self.fan.as_ref().filter(|_| self.excess(&vector).is_some()) else {
                assert!(simplex == NO_SIMPLEX && weights.iter().all(|weight| weight.is_nan()), "{probe:?} is outside");
                continue;
            };
            assert_ne!(simplex, NO_SIMPLEX, "{probe:?} is inside");
            let (simplex, mixture) = (simplex as usize, |simplex| fan.mixture(&self.vectors, simplex, &vector));
            let parts = mixture(simplex).unwrap_or_else(|| panic!("{probe:?} is not in simplex {simplex}"));
            let parts: Vec<(u32, BigInt)> = fan.simplices[simplex].iter().copied().zip(parts).collect();
            let amounts: Vector =
                parts.iter().map(|(row, part)| part * self.lifting.amount(&self.vectors[row])).collect();
            let total = amounts.iter().sum();
            for (&weight, amount) in weights.iter().zip(&amounts) {
                let slack = if *amount == BigInt::ZERO { 0.0 } else { 1e-12 };
                assert!(weight >= 0.0);
                assert_near(weight, quotient(amount, &total, 0), slack, &format!("a weight of {probe:?}"));
            }
            // The simplices that hold a point are those with all the corners that have a share in it.
            let holds = |rows: &Vec<u32>| parts.iter().all(|(row, part)| *part == BigInt::ZERO || rows.contains(row));
            assert_eq!(fan.simplices.iter().position(holds), Some(simplex), "the lowest simplex with {probe:?}");
        }
    }

    fn check_vertex_neighbors(&self) {
        let mut expected = vec![BTreeSet::new(); self.rows.len()];
        for rows in self.fan.iter().flat_map(|fan| &fan.simplices) {
            (0..rows.len()).for_each(|corner| expected[rows[corner] as usize].extend(without(rows, corner)));
        }
        let (starts, rows) = self.mesh.vertex_neighbors().unwrap();
        assert_eq!(starts.len(), expected.len() + 1);
        for (ends, expected) in starts.windows(2).zip(expected) {
            assert!(rows[ends[0] as usize..ends[1] as usize].iter().eq(&expected), "the neighbours of a row");
        }
    }

    /// Checks all that the constructor does not. A probe has as many columns as a row.
    pub fn check(&self, probes: &Matrix) {
        self.check_finding(probes);
        self.check_vertex_neighbors();
        if self.lifting == Lifting::Paraboloid {
            self.check_circumcenters();
        } else {
            self.check_planes();
            self.check_heights_by(probes, &|vector| self.excess(vector));
        }
    }
}

/// The rows that are corners of simplices, ascending.
pub fn corner_rows(mesh: &Tessellation) -> Vec<u32> {
    mesh.simplices().iter().copied().collect::<BTreeSet<_>>().into_iter().collect()
}

pub fn checked_envelope(rows: &Matrix, lifting: Lifting, probes: &Matrix) -> Tessellation {
    let _shown = rows.shown_on_failure();
    let mesh = lifting.solve(rows, &Options::new()).unwrap();
    Envelope::new(&mesh, rows, lifting).check(probes);
    mesh
}
