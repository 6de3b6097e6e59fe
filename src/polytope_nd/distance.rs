//! Whether a point is close to the hull of some others, in doubles. See Wolfe, "Finding the nearest point in a
//! polytope", 1976.
//!
//! The *foot* is the nearest point so far. It is a convex combination of a few of the others, the *corral*.
//!
//! 1. Add to the corral the point that lies farthest from the foot towards the target.
//! 2. Move the foot towards the target's projection on the corral's span. If a weight falls to zero on the way, drop
//!    that point and repeat this step.
//!
//! Invariant: the foot is in the hull. So rounding can keep a close point from being found, but cannot do the reverse.

use crate::table::MAX_DIMENSION;
use std::array::from_fn;

/// A search takes a few rounds for each dimension. This many are not reached unless rounding makes it go in a circle.
const MOST_ROUNDS: usize = 200;

type Vector = [f64; MAX_DIMENSION];

/// Over the shorter of the two.
pub(super) fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

fn difference(a: &[f64], b: &[f64]) -> Vector {
    from_fn(|axis| a.get(axis).map_or(0.0, |own| own - b[axis]))
}

/// The edges of a simplex from its first corner, factored as QR by the modified Gram-Schmidt process.
pub(super) struct Basis {
    columns: usize,
    len: usize,
    units: [Vector; MAX_DIMENSION],
    /// Each edge's parts along the units up to its own.
    parts: [Vector; MAX_DIMENSION],
}

impl Basis {
    pub fn new(columns: usize) -> Self {
        Self { columns, len: 0, units: Default::default(), parts: Default::default() }
    }

    /// There must be a corner, and at most one more than the columns.
    pub fn set<'a>(&mut self, mut corners: impl Iterator<Item = &'a [f64]>) {
        let origin = corners.next().unwrap_or_default();
        self.len = 0;
        for corner in corners {
            let mut edge = difference(corner, origin);
            let mut parts = self.split_off(&mut edge);
            let length = dot(&edge[..self.columns], &edge).sqrt();
            parts[self.len] = length;
            self.units[self.len] = edge.map(|part| if length > 0.0 { part / length } else { 0.0 });
            self.parts[self.len] = parts;
            self.len += 1;
        }
    }

    /// Takes a vector's parts along the units out of it, and returns them.
    fn split_off(&self, vector: &mut Vector) -> Vector {
        let mut parts = Vector::default();
        for (part, unit) in parts.iter_mut().zip(&self.units[..self.len]) {
            *part = dot(&unit[..self.columns], vector);
            vector.iter_mut().zip(&unit[..self.columns]).for_each(|(own, along)| *own -= *part * along);
        }
        parts
    }

    /// The simplex's measure, times the factorial of its dimension.
    pub fn measure(&self) -> f64 {
        (0..self.len).map(|edge| self.parts[edge][edge]).product()
    }

    /// The corners' weights in the projection of a point, which is given from the first corner.
    fn weights(&self, mut offset: Vector) -> [f64; MAX_DIMENSION + 1] {
        let mut rest = self.split_off(&mut offset);
        let mut weights = [0.0; MAX_DIMENSION + 1];
        for edge in (0..self.len).rev() {
            weights[edge + 1] = rest[edge] / self.parts[edge][edge];
            rest.iter_mut().zip(&self.parts[edge]).for_each(|(own, part)| *own -= weights[edge + 1] * part);
        }
        weights[0] = 1.0 - weights.iter().sum::<f64>();
        weights
    }
}

/// Whether the target is found to be within the tolerance of the hull of the points.
pub(super) fn is_near_hull(target: &[f64], points: &[&[f64]], tolerance: f64) -> bool {
    let columns = target.len();
    let Some(&first) = points.first() else { return false };
    let mut basis = Basis::new(columns);
    let mut corral = [(first, 1.0); MAX_DIMENSION + 1];
    let mut len = 1;
    for _ in 0..MOST_ROUNDS {
        // From the target to the foot.
        let way: Vector = from_fn(|axis| match target.get(axis) {
            Some(own) => corral[..len].iter().map(|(point, weight)| weight * (point[axis] - own)).sum(),
            None => 0.0,
        });
        let distance = dot(&way, &way).sqrt();
        if distance <= tolerance {
            return true;
        }
        let heights = points.iter().map(|&point| (dot(&difference(point, target), &way), point));
        let (least, point) = heights.fold((f64::INFINITY, first), |best, own| if own.0 < best.0 { own } else { best });
        // All points are at least this height divided by the distance away.
        if least > tolerance * distance || len > columns || corral[..len].iter().any(|own| own.0 == point) {
            return false;
        }
        corral[len] = (point, 0.0);
        len += 1;
        loop {
            basis.set(corral[..len].iter().map(|own| own.0));
            let goals = basis.weights(difference(target, corral[0].0));
            if !goals.iter().all(|goal| goal.is_finite()) {
                return false;
            }
            // The share of the way at which each falling weight reaches zero.
            let stops =
                (0..len).filter(|&at| goals[at] < 0.0).map(|at| (corral[at].1 / (corral[at].1 - goals[at]), at));
            let stop = stops.min_by(|a, b| a.0.total_cmp(&b.0));
            let share = stop.map_or(1.0, |stop| stop.0);
            corral
                .iter_mut()
                .zip(goals)
                .for_each(|(own, goal)| own.1 = ((1.0 - share) * own.1 + share * goal).max(0.0));
            let Some((_, gone)) = stop else { break };
            len -= 1;
            corral.swap(gone, len);
        }
    }
    false
}
