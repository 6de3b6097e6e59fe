//! The size, centroid and covariance of a convex body, accurate at any position and scale.

use crate::points::Point;
use crate::vector::{bounds, determinant, exponent, max, scale};
use std::array::from_fn;

/// Coordinates relative to one vertex, each axis divided by a power of two that brings it near 1.
pub(crate) struct Local<const D: usize> {
    pub exponents: [i32; D],
    factors: Point<D>,
    origin: Point<D>,
}

impl<const D: usize> Local<D> {
    pub fn around(vertices: &[Point<D>]) -> Self {
        let [low, high] = bounds(vertices.iter().copied());
        let exponents = from_fn(|axis| exponent(max(low[axis].abs(), high[axis].abs())).clamp(-1000, 1000));
        let factors = exponents.map(|power| scale(1.0, -power));
        let first = vertices.first().unwrap_or(&[0.0; D]);
        Self { exponents, factors, origin: from_fn(|axis| first[axis] * factors[axis]) }
    }

    #[inline]
    pub fn of(&self, point: Point<D>) -> Point<D> {
        from_fn(|axis| point[axis] * self.factors[axis] - self.origin[axis])
    }

    /// The weighted mean of local points, in the caller's coordinates; `None` without weight.
    pub fn mean(&self, weighted: impl Iterator<Item = (f64, Point<D>)>) -> Option<Point<D>> {
        let (total, sum) = weighted.fold((0.0, [0.0; D]), |(total, sum), (weight, point)| {
            (total + weight, from_fn(|axis| sum[axis] + weight * point[axis]))
        });
        (total > 0.0).then(|| from_fn(|axis| (sum[axis] / total + self.origin[axis]) / self.factors[axis]))
    }
}

/// Integrals over the simplices that join a body's facets to its first vertex.
pub(crate) struct Moments<const D: usize> {
    pub local: Local<D>,
    /// D! times the local size.
    weight: f64,
    first: Point<D>,
    second: [Point<D>; D],
}

impl<const D: usize> Moments<D> {
    pub fn of(vertices: &[Point<D>], facets: impl Iterator<Item = [Point<D>; D]>) -> Self {
        let mut moments = Self { local: Local::around(vertices), weight: 0.0, first: [0.0; D], second: [[0.0; D]; D] };
        for facet in facets {
            let corners = facet.map(|corner| moments.local.of(corner));
            let weight = max(determinant(corners), 0.0);
            let sum: Point<D> = from_fn(|axis| corners.iter().map(|corner| corner[axis]).sum());
            moments.weight += weight;
            for row in 0..D {
                moments.first[row] += weight * sum[row];
                for column in 0..=row {
                    let squares: f64 = corners.iter().map(|corner| corner[row] * corner[column]).sum();
                    moments.second[row][column] += weight * (squares + sum[row] * sum[column]);
                }
            }
        }
        moments
    }

    /// The area or the volume.
    pub fn size(&self) -> f64 {
        scale(self.weight / (1..=D).product::<usize>() as f64, self.local.exponents.iter().sum())
    }

    /// `None` for a body too thin to have a measurable size.
    pub fn centroid(&self) -> Option<Point<D>> {
        self.local.mean(std::iter::once((self.weight, self.local_centroid())))
    }

    /// The lower triangle of the covariance, in local coordinates.
    pub fn covariance(&self) -> [Point<D>; D] {
        let mean = self.local_centroid();
        let divisor = self.weight * ((D + 1) * (D + 2)) as f64;
        from_fn(|row| from_fn(|column| self.second[row][column] / divisor - mean[row] * mean[column]))
    }

    fn local_centroid(&self) -> Point<D> {
        self.first.map(|sum| sum / (self.weight * (D + 1) as f64))
    }
}
