//! The size, centroid and covariance of a convex body, accurate at any position, scale and thinness.
//!
//! A body is cut into simplices. Their sizes are all positive, so the total is as accurate as they are.
//! They are found in doubles beside a bound on the error, and again more precisely if that is too large.

use crate::exact::{CompensatedSum, DoubleDouble, Dyadic, Number, TOLERATED, content};
use crate::points::Point;
use crate::vector::{bounds, exponent, largest_magnitude, max, normalizer, scale};
use std::array::from_fn;

/// Coordinates relative to one vertex, each axis multiplied by a power of two that brings it near 1.
pub(crate) struct Local<const D: usize> {
    pub factors: Point<D>,
    origin: Point<D>,
    /// One factor for all axes, which keeps angles.
    uniform_factor: f64,
}

impl<const D: usize> Local<D> {
    pub fn around(vertices: &[Point<D>]) -> Self {
        let [low, high] = bounds(vertices.iter().copied());
        let magnitudes = from_fn(|axis| max(low[axis].abs(), high[axis].abs()));
        let (factors, first) = (magnitudes.map(normalizer), vertices.first().unwrap_or(&[0.0; D]));
        let uniform_factor = normalizer(largest_magnitude(magnitudes));
        Self { factors, origin: from_fn(|axis| first[axis] * factors[axis]), uniform_factor }
    }

    #[inline]
    pub fn of(&self, point: Point<D>) -> Point<D> {
        from_fn(|axis| point[axis] * self.factors[axis] - self.origin[axis])
    }

    fn to_world(&self, local: Point<D>) -> Point<D> {
        from_fn(|axis| (local[axis] + self.origin[axis]) / self.factors[axis])
    }

    #[inline]
    fn sum(&self, points: &[Point<D>]) -> Point<D> {
        from_fn(|axis| points.iter().map(|&point| self.of(point)[axis]).sum())
    }
}

/// The mean of one or more points.
pub(crate) fn mean<const D: usize>(points: &[Point<D>]) -> Point<D> {
    let local = Local::around(points);
    local.to_world(local.sum(points).map(|sum| sum / points.len() as f64))
}

/// Where a body lies and how it spreads.
pub(crate) struct Moments<const D: usize> {
    pub centroid: Point<D>,
    /// The lower triangle of the covariance, with each axis multiplied by its factor.
    pub covariance: [Point<D>; D],
    pub factors: Point<D>,
}

/// A body as simplices of K corners that do not overlap. Not all of them may be flat.
pub(crate) struct Simplices<I, const D: usize> {
    local: Local<D>,
    simplices: I,
}

/// What a pass over the simplices found.
struct Weighed<S> {
    /// (K - 1)! times the size, in units of two to the `power`, after the uniform factor.
    weight: f64,
    power: i32,
    sums: S,
}

impl<I: Iterator<Item = [Point<D>; K]> + Clone, const D: usize, const K: usize> Simplices<I, D> {
    pub fn new(vertices: &[Point<D>], simplices: I) -> Self {
        Self { local: Local::around(vertices), simplices }
    }

    /// The area or the volume, to 1e-12 of itself.
    pub fn size(&self) -> f64 {
        let Weighed { weight, power, .. } = self.weigh((), |_, _, _| {});
        let unscaled = power - (K as i32 - 1) * exponent(self.local.uniform_factor);
        scale(weight / (1..K).product::<usize>() as f64, unscaled)
    }

    /// The centre of mass, to 1e-12 of the largest coordinate on each axis.
    pub fn centroid(&self) -> Point<D> {
        let Weighed { weight, sums, .. } = self.weigh([CompensatedSum::default(); D], |sums, weight, corners| {
            sums.iter_mut().zip(self.local.sum(&corners)).for_each(|(sum, part)| sum.add(weight * part));
        });
        self.local.to_world(sums.map(|sum| sum.total() / (weight * K as f64)))
    }

    /// For heuristics: the sums are not compensated.
    pub fn moments(&self) -> Moments<D> {
        let Weighed { weight, sums: (first, second), .. } =
            self.weigh(([0.0; D], [[0.0; D]; D]), |(first, second), weight, corners| {
                let (sum, corners) = (self.local.sum(&corners), corners.map(|corner| self.local.of(corner)));
                for row in 0..D {
                    first[row] += weight * sum[row];
                    for column in 0..=row {
                        let squares: f64 = corners.iter().map(|corner| corner[row] * corner[column]).sum();
                        second[row][column] += weight * (squares + sum[row] * sum[column]);
                    }
                }
            });
        let (mean, divisor) = (first.map(|sum| sum / (weight * K as f64)), weight * (K * (K + 1)) as f64);
        let covariance = from_fn(|row| from_fn(|column| second[row][column] / divisor - mean[row] * mean[column]));
        Moments { centroid: self.local.to_world(mean), covariance, factors: self.local.factors }
    }

    /// Gives each simplex and its weight to `add`, in the quickest arithmetic that is accurate enough.
    fn weigh<S: Copy>(&self, start: S, add: impl Fn(&mut S, f64, [Point<D>; K])) -> Weighed<S> {
        let largest_power = || {
            let contents =
                self.simplices.clone().map(|corners| content::<Dyadic, D, K>(corners, self.local.uniform_factor));
            contents.filter(|content| content.value > 0.0).map(|content| content.power).max().unwrap_or(0)
        };
        self.weigh_in::<f64, S>(0, start, &add)
            .or_else(|| self.weigh_in::<DoubleDouble, S>(0, start, &add))
            .or_else(|| self.weigh_in::<Dyadic, S>(largest_power(), start, &add))
            .expect("exact arithmetic has no error")
    }

    fn weigh_in<T: Number, S>(
        &self,
        power: i32,
        mut sums: S,
        add: impl Fn(&mut S, f64, [Point<D>; K]),
    ) -> Option<Weighed<S>> {
        let (mut total, mut error) = (CompensatedSum::default(), 0.0);
        for corners in self.simplices.clone() {
            let content = content::<T, D, K>(corners, self.local.uniform_factor);
            let weight = if T::ERROR > 0.0 { content.value } else { scale(content.value, content.power - power) };
            total.add(weight);
            error += content.error;
            add(&mut sums, weight, corners);
        }
        (error <= TOLERATED * total.total()).then(|| Weighed { weight: total.total(), power, sums })
    }
}
