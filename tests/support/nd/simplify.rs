//! A simplified polytope in any dimension, checked against true distances.

use super::body::{Body, check_depths, facets};
use super::linear::{Span, Vector, homogeneous, negated, whole};
use super::matrix::Matrix;
use super::{assert_near, largest, level, rounded_dot};
use crate::support::integer::dot;
use hullwright::PolytopeND;
use num_bigint::{BigInt, Sign};

/// A point of the hull of some corners, as a vector over a positive denominator.
struct Foot<'a> {
    corners: Vec<&'a Vector>,
    vector: Vector,
    below: BigInt,
}

impl<'a> Foot<'a> {
    /// The point of a simplex that is nearest to the origin.
    fn nearest(corners: Vec<&'a Vector>) -> Self {
        // The projection on the simplex's flat has the same dot product with every corner.
        let equation = |other: &&Vector| corners.iter().map(|own| dot(own, other) - dot(own, corners[0])).collect();
        let weights = Span::new(corners.len(), &corners[1..].iter().map(equation).collect::<Vec<Vector>>()).normal();
        let weights = if weights.iter().sum::<BigInt>().sign() == Sign::Minus { negated(&weights) } else { weights };
        let facing = (0..corners.len()).filter(|&at| weights[at].sign() == Sign::Minus);
        let on_facets = facing.map(|at| Self::nearest([&corners[..at], &corners[at + 1..]].concat()));
        on_facets.min_by(|a, b| (a.square() * b.below.pow(2)).cmp(&(b.square() * a.below.pow(2)))).unwrap_or_else(
            || {
                let part =
                    |axis: usize| corners.iter().zip(&weights).map(|(corner, weight)| &corner[axis] * weight).sum();
                Self {
                    vector: (0..corners[0].len()).map(part).collect(),
                    below: weights.iter().sum(),
                    corners: corners.clone(),
                }
            },
        )
    }

    fn square(&self) -> BigInt {
        dot(&self.vector, &self.vector)
    }
}

/// Whether a point is within a distance of the hull of some vertices, by the method of Gilbert, Johnson and Keerthi.
fn is_within(point: &[f64], vertices: &[f64], distance: f64) -> bool {
    let numbers = whole(&[&[distance], point, vertices].concat());
    let (point, vertices) = numbers[1..].split_at(point.len());
    let offsets: Vec<Vector> =
        vertices.chunks(point.len()).map(|vertex| vertex.iter().zip(point).map(|(a, b)| a - b).collect()).collect();
    let mut foot = Foot::nearest(vec![offsets.iter().min_by_key(|offset| dot(offset, offset)).unwrap()]);
    while foot.square() > (&numbers[0] * &foot.below).pow(2) {
        let best = offsets.iter().min_by_key(|offset| dot(offset, &foot.vector)).unwrap();
        if dot(best, &foot.vector) * &foot.below >= foot.square() {
            return false;
        }
        foot = Foot::nearest([foot.corners, vec![best]].concat());
    }
    true
}

/// Simplifies the hull of the points, and checks every promise. Their coordinates must be below 1e306.
pub fn checked_simplify(polytope: &PolytopeND, points: &Matrix, tolerance: f64, probes: &Matrix) -> PolytopeND {
    let _shown = points.shown_on_failure();
    let simple = polytope.simplify(tolerance).unwrap();
    let (columns, kept, slack) = (points.columns, simple.indices(), 1e-13 * largest(polytope.vertices()) + 1e-322);
    assert_eq!((simple.columns(), simple.dimension()), (columns, polytope.dimension()), "at {tolerance:e}");
    assert!(kept.iter().all(|row| polytope.indices().contains(row)) && simple.vertices() == points.select(kept).values);
    let body = Body::new(&simple, kept.iter().map(|&row| (row, homogeneous(points.row(row as usize)))).collect());
    body.check_equalities();
    body.check_measures();
    body.check_locations(probes);
    check_depths(&simple, probes);
    for &row in polytope.indices().iter().filter(|row| !kept.contains(row)) {
        let reach = (tolerance + slack).min(f64::MAX);
        assert!(is_within(points.row(row as usize), simple.vertices(), reach), "row {row} is beyond {tolerance:e}");
    }

    let (facets, planes) = (facets(&simple), Matrix::new(columns + 1, simple.planes().unwrap()));
    let mut gathered = vec![Vec::new(); planes.len()];
    let simplices = simple.simplices().unwrap().chunks(simple.dimension().max(1) as usize);
    assert_eq!(simplices.len(), simple.simplex_facets().unwrap().len());
    simplices
        .zip(simple.simplex_facets().unwrap())
        .for_each(|(rows, &facet)| gathered[facet as usize].extend_from_slice(rows));
    for rows in &mut gathered {
        rows.sort_unstable();
        rows.dedup();
    }
    assert!(facets == gathered && !facets.contains(&Vec::new()), "a facet has the corners of its simplices");
    for (plane, rows) in planes.rows().zip(&facets) {
        assert_near(rounded_dot(&plane[..columns], plane), 1.0, 1e-14, "a normal's square");
        for row in kept {
            let level = level(plane, points.row(*row as usize));
            assert!(level <= slack, "row {row} is {level:e} in front of {rows:?}, at {tolerance:e}");
            assert!(
                level >= -tolerance - slack || !rows.contains(row),
                "row {row} is {level:e} off its facet, at {tolerance:e}"
            );
        }
    }
    simple
}
