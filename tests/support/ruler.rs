//! Distances in big integers. Shares no code with the library.

use super::integer::{Exact, dot, exact, minus, normal, quotient, sign, unit_of};
use num_bigint::BigInt;

/// Distances among some points, as shares of the largest extent on an axis.
pub struct Ruler {
    points: Vec<Exact<3>>,
    extent: BigInt,
    unit: i32,
}

impl Ruler {
    pub fn new(points: &[[f64; 3]]) -> Self {
        let whole = exact(points);
        let along = |axis: usize| whole.iter().map(move |point| &point[axis]);
        let extent = (0..3).map(|axis| along(axis).max().unwrap() - along(axis).min().unwrap()).max().unwrap();
        Self { extent: extent.max(1.into()), points: whole, unit: unit_of(points) }
    }

    pub fn to_world(&self, share: f64) -> f64 {
        share * quotient(&self.extent, &1.into(), self.unit - 1) * 2.0
    }

    fn root(&self, above: BigInt, below: BigInt) -> f64 {
        quotient(&above, &(below * &self.extent * &self.extent), 0).sqrt()
    }

    pub fn to_triangle(&self, point: u32, corners: [u32; 3]) -> f64 {
        let (p, [a, b, c]) = (&self.points[point as usize], corners.map(|corner| &self.points[corner as usize]));
        let (up, edges) = (normal(a, b, c), [(a, b), (b, c), (c, a)]);
        if edges.iter().all(|(from, to)| sign(dot(&normal(from, to, p), &up)).is_gt()) {
            return self.root(dot(&up, &minus(p, a)).pow(2), dot(&up, &up));
        }
        let to_edge = |(from, to): (&Exact<3>, &Exact<3>)| {
            let (side, offset) = (minus(to, from), minus(p, from));
            let (along, length) = (dot(&side, &offset), dot(&side, &side));
            match along > BigInt::ZERO && along < length {
                true => self.root(dot(&offset, &offset) * &length - along.pow(2), length),
                false => self.root(dot(&offset, &offset), 1.into()),
            }
        };
        edges.into_iter().map(to_edge).fold(f64::INFINITY, f64::min)
    }
}
