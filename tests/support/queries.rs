//! Nearest points, found triangles and enclosing boxes, checked in big integers.

use super::assert_close;
use super::integer::{cross, dot, exact, minus, quotient, turn};
use super::ruler::Ruler;
use hullwright::{Location, NO_TRIANGLE, Options, OrientedBox, Polytope, Triangulation, delaunay2};
use num_bigint::BigInt;
use std::array::from_fn;

pub fn nearest(polytope: &Polytope, probes: &[[f64; 3]]) -> (Vec<f64>, Vec<[f64; 3]>) {
    let (mut distances, mut points) = (vec![0.0; probes.len()], vec![[0.0; 3]; probes.len()]);
    polytope.nearest(probes, &mut distances, Some(&mut points)).unwrap();
    (distances, points)
}

pub fn check_nearest(
    vertices: &[[f64; 3]],
    facets: &[[u32; 3]],
    probe: [f64; 3],
    location: Location,
    found: (f64, [f64; 3]),
) {
    let ((distance, point), count) = (found, vertices.len() as u32);
    assert_eq!(distance.partial_cmp(&0.0), Some(Location::Boundary.cmp(&location)));
    let ruler = Ruler::new(&[vertices, &[probe, point]].concat());
    let to_boundary = |at: u32| facets.iter().map(|&facet| ruler.to_triangle(at, facet)).fold(9.0, f64::min);
    let [truth, slack] = [to_boundary(count), 1e-12].map(|share| ruler.to_world(share).min(f64::MAX));
    assert!((distance.abs().min(f64::MAX) - truth).abs() <= slack + 1e-322, "{distance:e} is not {truth:e}");
    let rounding = 4e-16 * point.iter().fold(0.0, |most, part| part.abs().max(most)) + 1e-322;
    let own_size = Ruler::new(vertices).to_world(1e-12);
    assert!(ruler.to_world(to_boundary(count + 1)) <= own_size + rounding, "{point:?} is off the boundary");
    let gap = ruler.to_world(ruler.to_triangle(count, [count + 1; 3])).min(f64::MAX);
    assert!((gap - truth).abs() <= slack + rounding);
}

pub fn check_distances(polytope: &Polytope, probes: &[[f64; 3]]) {
    let ((distances, points), mut locations) = (nearest(polytope, probes), vec![Location::Outside; probes.len()]);
    polytope.locate(probes, &mut locations).unwrap();
    let segment = [[0, 0, polytope.ids().len() as u32 - 1]];
    let facets = if polytope.dimension() < 2 { &segment } else { polytope.triangles() };
    for (at, &probe) in probes.iter().enumerate() {
        check_nearest(polytope.vertices(), facets, probe, locations[at], (distances[at], points[at]));
    }
}

pub fn find(mesh: &Triangulation, probes: &[[f64; 2]]) -> Vec<(u32, [u64; 3])> {
    let (mut triangles, mut weights) = (vec![0; probes.len()], vec![[0.0; 3]; probes.len()]);
    mesh.find(probes, &mut triangles, Some(&mut weights)).unwrap();
    triangles.into_iter().zip(weights.into_iter().map(|own| own.map(f64::to_bits))).collect()
}

pub fn check_finding(points: &[[f64; 2]], probes: &[[f64; 2]]) {
    let (mesh, whole) = (delaunay2(points, &Options::new()).unwrap(), exact(&[points, probes].concat()));
    for (at, found @ (triangle, weights)) in find(&mesh, probes).into_iter().enumerate() {
        assert_eq!(find(&mesh, &probes[at..=at]), [found]);
        let (probe, weights) = (&whole[points.len() + at], weights.map(f64::from_bits));
        let opposite = |corners: [u32; 3], at: usize| [1, 2].map(|step| &whole[corners[(at + step) % 3] as usize]);
        if triangle == NO_TRIANGLE {
            let misses =
                |&corners: &[u32; 3]| (0..3).map(|at| opposite(corners, at)).any(|[a, b]| turn(a, b, probe).is_lt());
            assert!(mesh.triangles().iter().all(misses) && weights.iter().all(|weight| weight.is_nan()));
            continue;
        }
        let sides = [0, 1, 2].map(|at| opposite(mesh.triangles()[triangle as usize], at));
        let areas = sides.map(|[a, b]| cross(&minus(a, probe), &minus(b, probe)));
        for (area, weight) in areas.iter().zip(weights) {
            assert!(*area > BigInt::ZERO && weight >= 0.0 || *area == BigInt::ZERO && weight == 0.0);
            assert!((weight - quotient(area, &areas.iter().sum(), 0)).abs() <= 1e-12);
        }
    }
}

pub fn rounded_dot<const D: usize>(a: [f64; D], b: [f64; D]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

pub fn check_enclosure<const D: usize>(found: &OrientedBox<D>, vertices: &[[f64; D]]) {
    let OrientedBox { center, axes, half_sizes, .. } = *found;
    assert!(half_sizes.is_sorted_by(|a, b| a >= b));
    let entry = |i: usize, j: usize| if i.max(j) < D { axes[i][j] } else { f64::from(i == j) };
    let volume: f64 = (0..3)
        .map(|i| {
            entry(0, i)
                * (entry(1, (i + 1) % 3) * entry(2, (i + 2) % 3) - entry(1, (i + 2) % 3) * entry(2, (i + 1) % 3))
        })
        .sum();
    assert_close(volume, 1.0);
    for (axis, half) in axes.into_iter().zip(half_sizes).filter(|(_, half)| half.is_finite()) {
        assert_close(rounded_dot(axis, axis), 1.0);
        let whole = exact(&[&[center, axis, [half; D], [1.0; D]], vertices].concat());
        for (vertex, exactly) in vertices.iter().zip(&whole[4..]) {
            assert!(
                dot(&whole[1], &minus(exactly, &whole[0])).magnitude() <= (&whole[2][0] * &whole[3][0]).magnitude()
            );
            let along = rounded_dot(axis, from_fn(|at| vertex[at] - center[at]));
            assert!(along.abs() <= half || !along.is_finite());
        }
    }
}
