//! Cuts and intersections, checked against their corners in rationals.

use super::assert_fails;
use super::integer::{dot, exact, sign};
use super::rational::{are_equal, corners, homogeneous, rounded, supporting_planes};
use super::spatial::hull;
use hullwright::{ErrorKind, NO_ID, Options, Polytope};
use std::array::from_fn;
use std::collections::{BTreeMap, BTreeSet};

pub fn key(point: &[f64; 3]) -> [u64; 3] {
    point.map(|part| (part + 0.0).to_bits())
}

/// Checks that it is the hull of these corners, with the ids of its parent. Validity fixes its triangles.
pub fn check(polytope: &Polytope, corners: &[[f64; 3]], parent: &Polytope) {
    polytope.validate().unwrap();
    let set = |polytope: &Polytope| polytope.vertices().iter().map(key).collect::<BTreeSet<_>>();
    assert!(set(polytope) == set(&hull(corners)), "{polytope:?} is not the hull of {corners:?}");
    let ids: BTreeMap<_, _> = parent.vertices().iter().map(key).zip(parent.ids()).collect();
    for (vertex, id) in polytope.vertices().iter().zip(polytope.ids()) {
        assert_eq!(id, *ids.get(&key(vertex)).unwrap_or(&&NO_ID));
    }
}

pub fn check_cut(whole: &Polytope, plane: [f64; 4]) {
    let (above, below) = whole.cut(plane).unwrap();
    let (exact_plane, vertices) = (&exact(&[plane])[0], whole.vertices());
    let points: Vec<_> = vertices.iter().copied().map(homogeneous).collect();
    let heights: Vec<_> = points.iter().map(|point| dot(exact_plane, point)).collect();
    let side = |vertex: usize| sign(heights[vertex].clone());
    let mut crossings = Vec::new();
    for from in (0..points.len()).filter(|&from| side(from).is_gt()) {
        for to in whole.vertex_neighbors(from).unwrap().iter().map(|&to| to as usize).filter(|&to| side(to).is_lt()) {
            let along = |at: usize| &heights[from] * &points[to][at] - &heights[to] * &points[from][at];
            crossings.push(rounded(&from_fn(along)));
        }
    }
    for (part, left_out) in [(&above, std::cmp::Ordering::Less), (&below, std::cmp::Ordering::Greater)] {
        let kept = (0..points.len()).filter(|&vertex| side(vertex) != left_out).map(|vertex| vertices[vertex]);
        check(part, &kept.chain(crossings.iter().copied()).collect::<Vec<_>>(), whole);
    }
}

pub fn check_halfspaces(planes: &[[f64; 4]], seed: u64) {
    let whole: Vec<_> = planes.iter().map(|&plane| exact(&[plane]).remove(0)).collect();
    let mut is_used = vec![false; planes.len()];
    let outcome = Polytope::from_halfspaces(planes, &Options::new().seed(seed), Some(&mut is_used));
    let Some(corners) = corners(&whole, true) else {
        let message = outcome.as_ref().unwrap_err().to_string();
        let direction = message.split(['(', ',', ')']).skip(1).take(3).map(|part| part.trim().parse().unwrap());
        let direction: Vec<f64> = direction.collect();
        assert!(direction.iter().any(|part| part.abs() == 1.0));
        for normal in planes.iter().map(|plane| &plane[..3]) {
            let size = normal.iter().fold(0.0, |size, part| part.abs().max(size));
            assert!(normal.iter().zip(&direction).map(|(a, b)| a / size * b).sum::<f64>() < 1e-14, "{message}");
        }
        return assert_fails(outcome, ErrorKind::Unbounded, "direction");
    };
    let points: Vec<_> = corners.iter().map(rounded).collect();
    if points.as_flattened().iter().any(|part| part.is_infinite()) {
        return assert_fails(outcome, ErrorKind::Limit, "beyond the range of doubles");
    }
    check(&outcome.unwrap(), &points, &Polytope::default());
    for (at, plane) in whole.iter().enumerate() {
        let is_first = !whole[..at].iter().any(|other| are_equal(other, plane));
        let on_it = corners.iter().filter(|&corner| sign(dot(plane, corner)).is_eq()).count();
        assert_eq!(is_used[at], is_first && on_it >= 3, "plane {at} of {planes:?}");
    }
}

pub fn check_intersection(first: &Polytope, second: &Polytope) {
    let planes = [supporting_planes(first), supporting_planes(second)].concat();
    let expected: Vec<_> = corners(&planes, false).unwrap().iter().map(rounded).collect();
    check(&first.intersect(second, &Options::new()).unwrap(), &expected, first);
}
