//! An intersection of halfspaces, checked against its exact corners.

use super::body::{Body, facets};
use super::linear::{Span, Vector, are_alike, negated, side, unit_vector, whole};
use super::matrix::Matrix;
use super::subsets::extreme_rays;
use super::{largest, rounded_dot};
use crate::support::assert_fails;
use crate::support::inputs::Source;
use crate::support::rational::nearest;
use hullwright::{ErrorKind, Options, PolytopeND};
use num_bigint::{BigInt, Sign};
use std::collections::BTreeSet;

/// The most work that a certificate may take, in rough multiplications of words. It is about a twentieth of a second.
const AFFORDABLE: u64 = 20_000_000;

/// Each plane with its offset moved to the front, where a point has its weight.
fn exact_planes(planes: &Matrix) -> Vec<Vector> {
    let last = planes.columns - 1;
    planes.rows().map(|plane| whole(&[&plane[last..], &plane[..last]].concat())).collect()
}

/// The corners by brute force, or `None` if the body is unbounded.
fn corners(planes: &Matrix) -> Option<Vec<Vector>> {
    let mut constraints = exact_planes(planes);
    // No weight may be negative. A ray of weight 0 is a direction in which the body goes on for ever.
    constraints.push(negated(&unit_vector(planes.columns, 0)));
    let (corners, directions): (Vec<_>, Vec<_>) =
        extreme_rays(planes.columns, &constraints).into_values().partition(|ray| ray[0] != BigInt::ZERO);
    let is_bounded = directions.is_empty() && Span::new(planes.columns, &constraints).nullity() == 0;
    (corners.is_empty() || is_bounded).then_some(corners)
}

fn rounded(corner: &Vector) -> Vec<f64> {
    corner[1..].iter().map(|part| nearest(part, &corner[0])).collect()
}

fn check_direction(message: &str, planes: &Matrix) {
    let list = message.split(['(', ')']).nth(1).unwrap();
    let direction: Vec<f64> = list.split(',').map(|part| part.trim().parse().unwrap()).collect();
    assert!(direction.len() == planes.columns - 1 && largest(&direction).is_normal(), "{message}");
    let scaled = |vector: &[f64]| vector.iter().map(|part| part / largest(vector)).collect::<Vec<_>>();
    for plane in planes.rows() {
        assert!(rounded_dot(&scaled(&plane[..direction.len()]), &scaled(&direction)) < 1e-14, "{message}");
    }
}

/// Checks the call against brute force. Returns its dimension or its error.
pub fn check_halfspaces(planes: &Matrix, source: &mut Source) -> Result<i32, ErrorKind> {
    let _shown = planes.shown_on_failure();
    let outcome = PolytopeND::from_halfspaces(planes, &Options::new());
    let summary = outcome.as_ref().map(|(polytope, _)| polytope.dimension()).map_err(|error| error.kind());
    match corners(planes) {
        None => {
            assert_fails(outcome.as_ref().map_err(Clone::clone), ErrorKind::Unbounded, "unbounded in the direction (");
            check_direction(&outcome.err().unwrap().to_string(), planes);
        }
        Some(corners) if corners.iter().flat_map(rounded).any(f64::is_infinite) => {
            assert_fails(outcome, ErrorKind::Limit, "doubles");
        }
        Some(corners) => {
            let (polytope, is_used) = outcome.unwrap();
            check_corners(&polytope, &is_used, planes, corners, source);
        }
    }
    summary
}

/// Checks a result against the true corners of its planes, which may come in any order.
pub fn check_corners(
    polytope: &PolytopeND,
    is_used: &[bool],
    planes: &Matrix,
    corners: Vec<Vector>,
    source: &mut Source,
) {
    let (columns, count) = (planes.columns - 1, corners.len() as u32);
    let vertices = Matrix::new(columns, polytope.vertices());
    assert!(polytope.columns() == columns && polytope.indices().iter().copied().eq(0..count), "{count} corners");
    assert_eq!(vertices.len(), corners.len());
    assert_eq!(polytope.dimension(), Span::new(columns + 1, &corners).rank() as i32 - 1, "the dimension");
    let mut unmatched: Vec<_> = corners.into_iter().map(|corner| (rounded(&corner), corner)).collect();
    let mut claim = |vertex: &[f64]| {
        let at = unmatched.iter().position(|(place, _)| place == vertex);
        unmatched.swap_remove(at.unwrap_or_else(|| panic!("{vertex:?} is no rounded corner"))).1
    };
    let corners: Vec<Vector> = vertices.rows().map(&mut claim).collect();

    let planes = exact_planes(planes);
    let on_plane =
        |plane: &Vector| (0..count).filter(|&row| side(plane, &corners[row as usize]) == Sign::NoSign).collect();
    let faces: Vec<Vec<u32>> = planes.iter().map(on_plane).collect();
    let rank = |rows: &[u32]| Span::new(columns + 1, rows.iter().map(|&row| &corners[row as usize])).rank();
    let ranks: Vec<usize> = faces.iter().map(|rows| rank(rows)).collect();
    let is_lowest = |at: usize| !planes[..at].iter().any(|other| are_alike(other, &planes[at]));
    assert_eq!(is_used, (0..planes.len()).map(|at| ranks[at] == columns && is_lowest(at)).collect::<Vec<_>>());

    // Corners that round to one point cannot be told apart, so each facet is compared through the lowest such rows.
    let twins: Vec<usize> =
        vertices.rows().map(|own| vertices.rows().position(|other| other == own).unwrap()).collect();
    let blurred = |facets: Vec<Vec<u32>>| {
        let mut all: Vec<Vec<_>> =
            facets.iter().map(|rows| rows.iter().map(|&row| twins[row as usize]).collect()).collect();
        all.iter_mut().for_each(|rows| rows.sort_unstable());
        all.sort_unstable();
        all
    };
    let is_facet = |&(_, rank): &(Vec<u32>, usize)| rank > 0 && rank as i32 == polytope.dimension();
    let expected: BTreeSet<_> = faces.into_iter().zip(ranks).filter(is_facet).map(|(rows, _)| rows).collect();
    assert_eq!(blurred(facets(polytope)), blurred(Vec::from_iter(expected)), "the facets");

    let words = columns as u64 * corners.iter().flatten().map(BigInt::bits).max().unwrap_or(0) / 128;
    let work = (polytope.simplices().unwrap().len() * columns * columns) as u64 * (50 + words * words);
    if work <= AFFORDABLE && twins.iter().copied().eq(0..twins.len()) {
        Body::new(polytope, (0..).zip(corners).collect()).check(&source.probes_around(&vertices, 8));
    }
}
