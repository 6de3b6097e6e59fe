//! What the domains of Voronoi cells are made from, in 2D and 3D.

use super::inputs::{Kind, Source};
use super::integer::{determinant, exact, minus, quotient, unit_of};
use hullwright::{Domain, Options, Polygon, Polytope, hull2, hull3};
use std::array::from_fn;
use std::f64::consts::TAU;

#[derive(Clone, Debug)]
pub enum Region<const D: usize> {
    /// No domain is passed.
    Bounds,
    Box {
        low: [f64; D],
        high: [f64; D],
        periodic: [bool; D],
    },
    Lattice([[f64; D]; D]),
    /// The hull of these points, with ties kept in 2D.
    Hull(Vec<[f64; D]>),
    /// The 3D hull of these points, simplified with this tolerance.
    Simplified(Vec<[f64; D]>, f64),
}

/// The values for the first D axes.
pub fn leading<T: Copy, const N: usize, const D: usize>(values: [T; N]) -> [T; D] {
    from_fn(|axis| values[axis])
}

pub fn outline<const D: usize>(points: &[[f64; D]]) -> Polygon {
    hull2(points, &Options::new().keep_ties(true)).unwrap()
}

/// Turns x towards y, and in 3D then y towards z.
pub fn rotated<const D: usize>(mut point: [f64; D], angle: f64) -> [f64; D] {
    for axis in 1..D {
        let (x, y) = (point[axis - 1], point[axis]);
        (point[axis - 1], point[axis]) = (x * angle.cos() - y * angle.sin(), x * angle.sin() + y * angle.cos());
    }
    point
}

/// `point + counts @ vectors`, rounded.
pub fn shifted<const D: usize>(point: [f64; D], counts: [f64; D], vectors: [[f64; D]; D]) -> [f64; D] {
    from_fn(|axis| point[axis] + (0..D).map(|row| counts[row] * vectors[row][axis]).sum::<f64>())
}

/// Points spread evenly over a circle, or along a spiral over a sphere.
pub fn round_body<const D: usize>(count: usize, radius: f64) -> Vec<[f64; D]> {
    let point = |at: usize| {
        let share = at as f64 / count as f64;
        let (angle, z) = if D == 2 { (TAU * share, 0.0) } else { (2.4 * at as f64, 2.0 * share - 1.0) };
        let width = (1.0 - z * z).sqrt();
        leading([width * angle.cos(), width * angle.sin(), z].map(|part| radius * part))
    };
    (0..count).map(point).collect()
}

impl<const D: usize> Region<D> {
    pub fn cube(side: f64, periodic: [bool; D]) -> Self {
        Self::Box { low: [0.0; D], high: [side; D], periodic }
    }

    /// A lattice that the cube of this side tiles, with each row of cubes set off from the one before.
    pub fn staggered(side: f64, offset: f64) -> Self {
        let entry = |row: usize, axis| {
            if row == axis {
                side
            } else if row == axis + 1 {
                offset
            } else {
                0.0
            }
        };
        Self::Lattice(from_fn(|row| from_fn(|axis| entry(row, axis))))
    }

    /// One of each kind, all about the cube from the origin to `side` on each axis.
    pub fn each_kind(side: f64) -> [Self; 7] {
        let corners = round_body::<D>(if D == 2 { 9 } else { 20 }, if D == 2 { 0.7 } else { 0.9 });
        [
            Self::Bounds,
            Self::cube(side, [false; D]),
            Self::cube(side, from_fn(|axis| axis == 0)),
            Self::cube(side, from_fn(|axis| axis != 0)),
            Self::cube(side, [true; D]),
            Self::staggered(side, 0.25 * side),
            Self::Hull(corners.iter().map(|corner| corner.map(|part| (0.5 + part) * side)).collect()),
        ]
    }

    pub fn random(source: &mut Source) -> Self {
        let roughness = source.below(2) as f64;
        let kind = source.below(9);
        let periodic = from_fn(|_| source.below(2) == 0);
        let mut size = || 1.0 + source.below(4) as f64 + roughness * source.unit();
        match kind {
            0..4 => Self::Box { low: from_fn(|_| -size()), high: from_fn(|_| size()), periodic },
            4 => {
                // The diagonal is large enough that the matrix is never singular.
                let mut entry = |row, axis| match (row, axis) {
                    (0, 0) => 2.0 * size() + (D - 2) as f64,
                    _ if row == axis => 4.0 + size(),
                    _ => size() - 3.0,
                };
                Self::Lattice(from_fn(|row| from_fn(|axis| entry(row, axis))))
            }
            5 => {
                // Hexagonal but for rounding, face-centred and body-centred. The first two are left-handed.
                let lattices = [
                    [[2.0, 12f64.sqrt(), 0.0], [4.0, 0.0, 0.0], [0.0, 0.0, 3.0]],
                    [[2.0, 2.0, 0.0], [2.0, 0.0, 2.0], [0.0, 2.0, 2.0]],
                    [[-2.0, 2.0, 2.0], [2.0, -2.0, 2.0], [2.0, 2.0, -2.0]],
                ];
                Self::Lattice(leading(lattices[if D == 2 { 0 } else { source.below(3) }].map(leading)))
            }
            6 => {
                let way = |corner: usize, axis: usize| {
                    if corner > axis + 1 {
                        0.0
                    } else if corner > axis {
                        1.0
                    } else {
                        -1.0
                    }
                };
                let simplex: Vec<_> = (0..=D).map(|corner| from_fn(|axis| way(corner, axis) * size())).collect();
                Self::Hull([simplex, source.points(Kind::Grid, 12)].concat())
            }
            7 => Self::Hull(round_body(D + 1 + source.below(if D == 2 { 40 } else { 12 }), 4.0)),
            _ => Self::Bounds,
        }
    }

    /// Of a hull in 3D.
    pub fn polytope(&self) -> Polytope {
        let whole = hull3(&self.landmarks(), &Options::new()).unwrap();
        if let Self::Simplified(_, tolerance) = self { whole.simplify(*tolerance, None).unwrap().0 } else { whole }
    }

    pub fn domain(&self) -> Option<Domain> {
        let domain = match self {
            Self::Bounds => return None,
            Self::Box { low, high, periodic } => Domain::from_box(*low, *high, *periodic),
            Self::Lattice(vectors) => Domain::from_lattice(*vectors),
            Self::Hull(points) if D == 2 => Domain::from_polygon(&outline(points)),
            Self::Hull(_) | Self::Simplified(..) => Domain::from_polytope(&self.polytope()),
        };
        Some(domain.unwrap())
    }

    /// The points that it is made from.
    pub fn landmarks(&self) -> Vec<[f64; D]> {
        match self {
            Self::Bounds | Self::Lattice(_) => Vec::new(),
            Self::Box { low, high, .. } => vec![*low, *high],
            Self::Hull(points) | Self::Simplified(points, _) => points.clone(),
        }
    }

    /// The periods. An axis with walls has a vector of zeros.
    pub fn vectors(&self) -> [[f64; D]; D] {
        match *self {
            Self::Box { low, high, periodic } => {
                from_fn(|row| from_fn(|axis| if row == axis && periodic[axis] { high[axis] - low[axis] } else { 0.0 }))
            }
            Self::Lattice(vectors) => vectors,
            _ => [[0.0; D]; D],
        }
    }

    pub fn is_periodic(&self) -> bool {
        self.vectors() != [[0.0; D]; D]
    }

    pub fn volume(&self) -> f64 {
        let rounded = |whole, points: &[[f64; D]]| quotient(&whole, &1.into(), D as i32 * unit_of(points)).abs();
        match self {
            Self::Box { low, high, .. } => {
                let ends = exact(&[*low, *high]);
                rounded(minus(&ends[1], &ends[0]).into_iter().product(), &[*low, *high])
            }
            Self::Lattice(vectors) => rounded(determinant(&exact(vectors)), vectors),
            Self::Hull(points) if D == 2 => outline(points).area(),
            Self::Hull(_) | Self::Simplified(..) => self.polytope().volume(),
            Self::Bounds => unreachable!("its volume depends on the points"),
        }
    }

    /// Its image under `scale * x + offset`, axis by axis.
    pub fn mapped(&self, scale: [f64; D], offset: f64) -> Self {
        let map = |point: &[f64; D]| from_fn(|axis| scale[axis] * point[axis] + offset);
        match self {
            Self::Bounds => Self::Bounds,
            Self::Box { low, high, periodic } => Self::Box { low: map(low), high: map(high), periodic: *periodic },
            Self::Lattice(vectors) => Self::Lattice(vectors.map(|vector| from_fn(|axis| scale[axis] * vector[axis]))),
            Self::Hull(points) => Self::Hull(points.iter().map(map).collect()),
            Self::Simplified(points, tolerance) => Self::Simplified(points.iter().map(map).collect(), *tolerance),
        }
    }
}
