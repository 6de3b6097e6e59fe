//! Coordinates in which rounded distances neither overflow nor underflow.

use super::memory::collect;
use super::vector::{bounds, exponent, largest_magnitude, scale, sub};
use crate::error::Result;
use crate::points::Point;

/// Points moved to the origin, and multiplied by a power of two that brings their extent near 1.
pub(crate) struct Scaled {
    pub points: Vec<Point<3>>,
    power: i32,
}

impl Scaled {
    pub fn new(points: &[Point<3>]) -> Result<Self> {
        let [low, high] = bounds(points.iter().copied());
        let halvings = i32::from(largest_magnitude(sub(high, low)).is_infinite());
        let offset =
            |point: Point<3>| sub(point.map(|part| scale(part, -halvings)), low.map(|part| scale(part, -halvings)));
        let power = -exponent(largest_magnitude(offset(high)));
        let points = collect(points.iter().map(|&point| offset(point).map(|part| scale(part, power))))?;
        Ok(Self { points, power: power - halvings })
    }

    pub fn length_from_world(&self, length: f64) -> f64 {
        scale(length, self.power)
    }

    pub fn length_to_world(&self, length: f64) -> f64 {
        scale(length, -self.power)
    }
}
