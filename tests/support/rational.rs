//! Planes and corners in homogeneous big integers, by brute force. Shares no code with the library.

use super::integer::{Exact, dot, exact, quotient, sign};
use hullwright::Polytope;
use num_bigint::BigInt;
use std::array::from_fn;

/// A plane, or a point whose last coordinate is positive.
pub type Homogeneous = Exact<4>;

pub fn homogeneous([x, y, z]: [f64; 3]) -> Homogeneous {
    exact(&[[x, y, z, 1.0]]).remove(0)
}

/// What is orthogonal to all three: the point on three planes, or the plane through three points.
fn complement([a, b, c]: [&Homogeneous; 3]) -> Homogeneous {
    let minor = |i: usize, j: usize| &b[i] * &c[j] - &b[j] * &c[i];
    [[1, 2, 3], [0, 3, 2], [0, 1, 3], [0, 2, 1]]
        .map(|[i, j, k]| &a[i] * minor(j, k) + &a[j] * minor(k, i) + &a[k] * minor(i, j))
}

fn negated(vector: &Homogeneous) -> Homogeneous {
    from_fn(|at| -&vector[at])
}

/// Whether one is a positive multiple of the other.
pub fn are_equal(a: &Homogeneous, b: &Homogeneous) -> bool {
    (0..4).all(|i| (0..i).all(|j| &a[i] * &b[j] == &a[j] * &b[i])) && sign(dot(a, b)).is_gt()
}

fn triples(count: usize) -> impl Iterator<Item = [usize; 3]> {
    (0..count).flat_map(|a| (0..a).flat_map(move |b| (0..b).map(move |c| [a, b, c])))
}

/// The distinct corners of an intersection of halfspaces, or `None` if it is unbounded.
pub fn corners(planes: &[Homogeneous], may_be_unbounded: bool) -> Option<Vec<Homogeneous>> {
    let far = BigInt::from(-1) << (3 * planes.iter().flatten().map(BigInt::bits).max().unwrap_or(0) + 8);
    let walls =
        [[1, 0, 0], [0, 1, 0], [0, 0, 1], [-1, -1, -1]].map(|[a, b, c]| [a.into(), b.into(), c.into(), far.clone()]);
    let all: Vec<&Homogeneous> = planes.iter().chain(walls.iter().filter(|_| may_be_unbounded)).collect();
    let mut corners: Vec<Homogeneous> = Vec::new();
    for triple in triples(all.len()) {
        let point = complement(triple.map(|at| all[at]));
        let point = if point[3] < BigInt::ZERO { negated(&point) } else { point };
        if point[3] != BigInt::ZERO && all.iter().all(|&plane| sign(dot(plane, &point)).is_le()) {
            if triple[0] >= planes.len() {
                return None;
            }
            if !corners.iter().any(|known| are_equal(known, &point)) {
                corners.push(point);
            }
        }
    }
    Some(corners)
}

/// Every plane that touches the polytope, and is spanned by its vertices or, unless it is solid, the axes.
pub fn supporting_planes(polytope: &Polytope) -> Vec<Homogeneous> {
    let vertices: Vec<Homogeneous> = polytope.vertices().iter().copied().map(homogeneous).collect();
    let axes = [0, 1, 2].map(|axis| from_fn(|at| BigInt::from(u8::from(at == axis))));
    let all: Vec<&Homogeneous> = vertices.iter().chain(axes.iter().filter(|_| polytope.dimension() < 3)).collect();
    let mut planes: Vec<Homogeneous> = Vec::new();
    for plane in triples(all.len()).map(|triple| complement(triple.map(|at| all[at]))) {
        for plane in [negated(&plane), plane] {
            if plane[..3].iter().any(|part| *part != BigInt::ZERO)
                && vertices.iter().all(|vertex| sign(dot(&plane, vertex)).is_le())
                && !planes.iter().any(|known| are_equal(known, &plane))
            {
                planes.push(plane);
            }
        }
    }
    planes
}

pub fn rounded(point: &Homogeneous) -> [f64; 3] {
    from_fn(|axis| nearest(&point[axis], &point[3]))
}

/// The nearest double to a quotient, ties to even, or an infinity past their range. `below` must be positive.
pub fn nearest(above: &BigInt, below: &BigInt) -> f64 {
    let size = BigInt::from(above.magnitude().clone());
    let mut guess = quotient(&size, below, 0).min(f64::MAX);
    guess = (0..8).fold(guess, |guess, _| guess.next_down().max(0.0));
    while guess.is_finite() {
        let gap = if guess < f64::MAX { guess.next_up() - guess } else { guess - guess.next_down() };
        let [low, gap, one] = &exact(&[[guess, gap, 1.0]])[0];
        let past_middle = sign(2 * &size * one - (2 * low + gap) * below);
        if past_middle.is_lt() || past_middle.is_eq() && guess.to_bits().is_multiple_of(2) {
            break;
        }
        guess = guess.next_up();
    }
    if *above < BigInt::ZERO { 0.0 - guess } else { guess }
}

/// [`nearest`] for the quotient times two to the `power`.
pub fn nearest_scaled(above: &BigInt, below: &BigInt, power: i32) -> f64 {
    nearest(&(above << power.max(0)), &(below << (-power).max(0)))
}
