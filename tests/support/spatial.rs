//! The big-integer check of a polytope.

use super::integer::{Exact, dot, exact, minus, normal, sign};
use hullwright::{Options, Polytope, hull3};
use num_bigint::BigInt;
use std::collections::{BTreeMap, BTreeSet};

fn is_zero(vector: &Exact<3>) -> bool {
    vector.iter().all(|part| *part == BigInt::ZERO)
}

/// The triangles by ids, each from its least, in order: equal for equal meshes.
pub fn canonical(triangles: impl Iterator<Item = [u32; 3]>) -> Vec<[u32; 3]> {
    let mut all: Vec<_> =
        triangles.map(|[a, b, c]| [[a, b, c], [b, c, a], [c, a, b]].into_iter().min().unwrap()).collect();
    all.sort();
    all
}

pub fn shape(polytope: &Polytope) -> (i32, BTreeSet<u32>, Vec<[u32; 3]>) {
    let triangles = polytope.triangles().iter().map(|corners| corners.map(|corner| polytope.ids()[corner as usize]));
    (polytope.dimension(), polytope.ids().iter().copied().collect(), canonical(triangles))
}

/// The triangle that has each directed edge. No two may share one.
pub fn edge_owners(triangles: &[[u32; 3]]) -> BTreeMap<(u32, u32), usize> {
    let edges = triangles.iter().enumerate().flat_map(|(at, &[a, b, c])| [((a, b), at), ((b, c), at), ((c, a), at)]);
    let owners: BTreeMap<_, _> = edges.collect();
    assert_eq!(owners.len(), 3 * triangles.len(), "an edge is used twice");
    owners
}

pub fn check_hull(polytope: &Polytope, points: &[[f64; 3]]) {
    check_hull_of(polytope, points, &(0..points.len() as u32).collect::<Vec<_>>());
}

/// Checks that the polytope is the hull of the points with these indices, and has them as its ids.
pub fn check_hull_of(polytope: &Polytope, points: &[[f64; 3]], members: &[u32]) {
    let own: Vec<[f64; 3]> = members.iter().map(|&index| points[index as usize]).collect();
    let whole = exact(&own);
    let mut lowest = BTreeMap::new();
    for (point, &index) in whole.iter().zip(members) {
        lowest.entry(point).and_modify(|lowest: &mut u32| *lowest = index.min(*lowest)).or_insert(index);
    }
    let by_id: BTreeMap<u32, &Exact<3>> = lowest.iter().map(|(&point, &index)| (index, point)).collect();
    let vertices: Vec<&Exact<3>> =
        polytope.ids().iter().map(|id| *by_id.get(id).expect("an id is not the lowest of its point")).collect();
    assert!(polytope.ids().iter().map(|&id| &points[id as usize]).eq(polytope.vertices()));
    assert_eq!(vertices.iter().collect::<BTreeSet<_>>().len(), vertices.len());
    polytope.validate().unwrap();

    let triangles = polytope.triangles();
    let corners = |triangle: &[u32; 3]| triangle.map(|corner| vertices[corner as usize]);
    let normals: Vec<Exact<3>> = triangles.iter().map(corners).map(|[a, b, c]| normal(a, b, c)).collect();
    assert!(!normals.iter().any(is_zero), "a triangle has no area");
    let height = |at: usize, point: &Exact<3>| sign(dot(&normals[at], &minus(point, corners(&triangles[at])[0])));
    let owners = edge_owners(triangles);
    match polytope.dimension() {
        3 => {
            assert_eq!(triangles.len(), 2 * vertices.len() - 4);
            let mut creases = vec![0; vertices.len()];
            for (&(a, b), &at) in &owners {
                let other = owners.get(&(b, a)).expect("the mesh is open");
                creases[a as usize] +=
                    usize::from(corners(&triangles[*other]).iter().any(|corner| height(at, corner).is_ne()));
            }
            assert!(creases.iter().all(|&count| count >= 3), "a vertex is not a corner");
            assert_eq!(polytope.face_count(), creases.iter().sum::<usize>() / 2 + 2 - vertices.len());
            for (at, triangle) in triangles.iter().enumerate() {
                let near = not_clearly_below(triangle.map(|corner| polytope.vertices()[corner as usize]), &own);
                assert!(
                    near.into_iter().all(|point| height(at, &whole[point]).is_le()),
                    "a point is above triangle {at}"
                );
            }
        }
        2 => {
            assert_eq!((triangles.len(), polytope.face_count()), (vertices.len() - 2, 1));
            assert!(
                whole.iter().all(|point| height(0, point).is_eq())
                    && normals.iter().all(|other| sign(dot(other, &normals[0])).is_gt())
            );
            for at in 0..vertices.len() {
                let [a, b, c] = [0, 1, 2].map(|step| vertices[(at + step) % vertices.len()]);
                let side = |point: &Exact<3>| sign(dot(&normal(a, b, point), &normals[0]));
                assert!(side(c).is_gt() && whole.iter().all(|point| side(point).is_ge()));
                assert!(owners.contains_key(&(at as u32, ((at + 1) % vertices.len()) as u32)));
            }
        }
        dimension => {
            let mut ends: Vec<_> = whole.iter().min().into_iter().chain(whole.iter().max()).collect();
            ends.dedup();
            assert_eq!((&vertices, triangles.len(), dimension), (&ends, 0, ends.len() as i32 - 1));
            assert!(whole.iter().all(|point| is_zero(&normal(ends[0], ends[ends.len() - 1], point))));
        }
    }
}

/// Leaves to big integers all points but those below by a million times any rounding error.
fn not_clearly_below([a, b, c]: [[f64; 3]; 3], points: &[[f64; 3]]) -> Vec<usize> {
    let (u, v) = ([0, 1, 2].map(|i| b[i] - a[i]), [0, 1, 2].map(|i| c[i] - a[i]));
    let terms = [(1, 2), (2, 0), (0, 1)].map(|(i, j)| (u[i] * v[j], u[j] * v[i]));
    let (normal, size) = (terms.map(|(p, q)| p - q), terms.map(|(p, q)| p.abs() + q.abs() + 1e-100));
    let is_clearly_below = |p: &[f64; 3]| {
        let (x, y, z) = (p[0] - a[0], p[1] - a[1], p[2] - a[2]);
        let bound = size[0] * x.abs() + size[1] * y.abs() + size[2] * z.abs();
        bound < 1e200 && normal[0] * x + normal[1] * y + normal[2] * z < -1e-9 * bound - 1e-200
    };
    (0..points.len()).filter(|&at| !is_clearly_below(&points[at])).collect()
}

pub fn hull(points: &[[f64; 3]]) -> Polytope {
    hull3(points, &Options::new()).unwrap()
}
