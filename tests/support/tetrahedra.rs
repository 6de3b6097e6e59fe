//! The big-integer check of Delaunay tetrahedra. Shares no code with the library.

use super::integer::{Exact, above, dot, exact, minus, normal, sign, unit_of};
use super::rational::nearest_scaled;
use hullwright::{NO_NEIGHBOR, Tessellation};
use num_bigint::BigInt;
use std::array::from_fn;
use std::cmp::Ordering;
use std::collections::{BTreeMap, BTreeSet};

/// The facet opposite each corner of a positive tetrahedron, counter-clockwise from outside.
const FACETS: [[usize; 3]; 4] = [[1, 2, 3], [0, 3, 2], [0, 1, 3], [0, 2, 1]];

pub fn tetrahedra(mesh: &Tessellation) -> &[[u32; 4]] {
    mesh.simplices().as_chunks().0
}

/// The corners in order, and whether an odd number of swaps puts them so.
pub fn oriented<C: AsMut<[u32]>>(mut corners: C) -> (C, bool) {
    let rows = corners.as_mut();
    let inversions: usize =
        (0..rows.len()).map(|at| rows[..at].iter().filter(|&&early| early > rows[at]).count()).sum();
    rows.sort_unstable();
    (corners, inversions % 2 == 1)
}

/// Equal for the same tetrahedra in any order and rotation.
pub fn canonical(mesh: &Tessellation) -> Vec<([u32; 4], bool)> {
    let mut all: Vec<_> = tetrahedra(mesh).iter().copied().map(oriented).collect();
    all.sort_unstable();
    all
}

/// Neighbours must name each other, across one facet that they see from opposite sides.
pub fn check_neighbors(mesh: &Tessellation) {
    let (all, neighbors) = (tetrahedra(mesh), mesh.neighbors().as_chunks::<4>().0);
    assert_eq!((mesh.dimension(), mesh.is_empty()), (3, all.is_empty()));
    assert_eq!([mesh.simplices().len(), mesh.neighbors().len()], [4 * mesh.len(); 2]);
    let facet = |at: usize, corner: usize| oriented(FACETS[corner].map(|place| all[at][place]));
    for (at, own) in neighbors.iter().enumerate() {
        for (corner, &other) in own.iter().enumerate().filter(|pair| *pair.1 != NO_NEIGHBOR) {
            let back = neighbors[other as usize].iter().position(|&back| back as usize == at).expect("a one-way link");
            let (corners, is_odd) = facet(at, corner);
            assert_eq!(facet(other as usize, back), (corners, !is_odd));
        }
    }
}

/// Six times the signed volume.
fn volume([a, b, c, d]: [&Exact<3>; 4]) -> BigInt {
    dot(&normal(a, b, c), &minus(d, a))
}

/// The point's barycentric coordinate for one corner of a positive tetrahedron, times a positive number.
fn share<'a>(mut corners: [&'a Exact<3>; 4], corner: usize, point: &'a Exact<3>) -> BigInt {
    corners[corner] = point;
    volume(corners)
}

/// The circumsphere of a positive tetrahedron. Its centre is at `offset / below` from corner 0.
struct Sphere<'a> {
    corners: [&'a Exact<3>; 4],
    offset: Exact<3>,
    below: BigInt,
}

impl<'a> Sphere<'a> {
    fn new(corners: [&'a Exact<3>; 4]) -> Self {
        let terms = [[1, 2, 3], [2, 3, 1], [3, 1, 2]].map(|[own, next, last]| {
            let edge = minus(corners[own], corners[0]);
            (dot(&edge, &edge), normal(corners[0], corners[next], corners[last]))
        });
        let offset = from_fn(|axis| terms.iter().map(|(square, across)| square * &across[axis]).sum());
        Self { corners, offset, below: 2 * dot(&terms[0].1, &minus(corners[1], corners[0])) }
    }

    /// Whether another point is outside, once each point's lifted height is lowered by an infinitesimal that is
    /// infinitely greater for lexicographically smaller points.
    fn excludes(&self, point: &'a Exact<3>) -> bool {
        let edge = minus(point, self.corners[0]);
        let by_rule = || {
            // Lowering the point takes it inside. Lowering a corner lowers the lifted plane there by the corner's share.
            let effects = (0..4).map(|at| (self.corners[at], sign(share(self.corners, at, point))));
            effects.chain([(point, Ordering::Less)]).filter(|effect| effect.1.is_ne()).min().unwrap().1
        };
        sign(dot(&edge, &edge) * &self.below - 2 * dot(&edge, &self.offset)).then_with(by_rule).is_gt()
    }
}

fn spans_space(points: &[&Exact<3>]) -> bool {
    let [a, b, rest @ ..] = points else { return false };
    let off_line = rest.iter().find(|c| normal(a, b, c) != [BigInt::ZERO; 3]);
    off_line.is_some_and(|c| rest.iter().any(|d| above(a, b, c, d).is_ne()))
}

/// Positive tetrahedra that meet facet to facet and end at the hull cover it a whole number of times. If one point is
/// covered once, they tile it. If they also use every point, and each facet is locally Delaunay under the rule for ties,
/// they are the only right answer. Rows with a NaN must have been skipped.
pub fn check(mesh: &Tessellation, points: &[[f64; 3]]) {
    check_neighbors(mesh);
    let is_present = |row: &usize| !points[*row].iter().any(|part| part.is_nan());
    let whole =
        exact(&points.iter().map(|point| point.map(|part| if part.is_nan() { 0.0 } else { part })).collect::<Vec<_>>());
    let lowest: BTreeMap<_, _> =
        (0..points.len()).rev().filter(is_present).map(|row| (&whole[row], row as u32)).collect();
    if !spans_space(&lowest.keys().copied().collect::<Vec<_>>()) {
        return assert!(mesh.is_empty(), "{points:?}");
    }
    assert_eq!(mesh.simplices().iter().collect::<BTreeSet<_>>(), lowest.values().collect(), "{points:?}");

    let (all, point) = (tetrahedra(mesh), |row: u32| &whole[row as usize]);
    let mut open = Vec::new();
    for (at, (rows, neighbors)) in all.iter().zip(mesh.neighbors().chunks(4)).enumerate() {
        let sphere = Sphere::new(rows.map(point));
        assert!(sphere.below > BigInt::ZERO, "{rows:?} is not positive, in {points:?}");
        for (facet, &neighbor) in FACETS.iter().zip(neighbors) {
            if neighbor == NO_NEIGHBOR {
                open.push(facet.map(|corner| rows[corner]));
            } else if at < neighbor as usize {
                let apex = *all[neighbor as usize].iter().find(|row| !rows.contains(row)).unwrap();
                assert!(sphere.excludes(point(apex)), "{apex} is in the sphere of {rows:?}, in {points:?}");
            }
        }
    }
    let outermost: BTreeSet<u32> = open.iter().flatten().copied().collect();
    for rows in open {
        let [a, b, c] = rows.map(point);
        let outward = normal(a, b, c);
        let level = dot(&outward, a);
        assert!(outermost.iter().all(|&row| dot(&outward, point(row)) <= level), "{rows:?} is open, in {points:?}");
    }
    let middle: Exact<3> = from_fn(|axis| all[0].iter().map(|&row| &point(row)[axis]).sum());
    let fourfold: Vec<Exact<3>> = whole.iter().map(|point| from_fn(|axis| 4 * &point[axis])).collect();
    let covers =
        |rows: &&[u32; 4]| (0..4).all(|at| sign(share(rows.map(|row| &fourfold[row as usize]), at, &middle)).is_ge());
    assert_eq!(all.iter().filter(covers).count(), 1, "{points:?}");
}

pub fn check_circumcenters(mesh: &Tessellation, points: &[[f64; 3]]) {
    let mut centers = vec![[f64::NAN; 3]; mesh.len()];
    mesh.circumcenters(centers.as_flattened_mut()).unwrap();
    for (rows, center) in tetrahedra(mesh).iter().zip(centers) {
        let corners = rows.map(|row| points[row as usize]);
        let whole = exact(&corners);
        let Sphere { offset, below, .. } = Sphere::new(from_fn(|at| &whole[at]));
        let nearest =
            |axis: usize| nearest_scaled(&(&whole[0][axis] * &below + &offset[axis]), &below, unit_of(&corners));
        assert_eq!(center, from_fn(nearest), "{corners:?}");
    }
}
