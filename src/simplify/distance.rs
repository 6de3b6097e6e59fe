//! Rounded distances among [scaled](crate::util::scaled) points.

use crate::exact::normal;
use crate::points::Point;
use crate::util::vector::{cross, dot, length, max, min, sub};
use std::array::from_fn;

/// The squared sine of an angle below which a cross product loses more than two digits.
const SLIVER: f64 = 1e-4;

#[inline]
fn squared(vector: Point<3>) -> f64 {
    dot(vector, vector)
}

#[inline(always)]
fn squared_to_side(offset: Point<3>, side: Point<3>) -> f64 {
    let share = min(max(dot(offset, side) / squared(side), 0.0), 1.0);
    squared(from_fn(|axis| offset[axis] - share * side[axis]))
}

pub(super) fn to_segment(point: Point<3>, [from, to]: [Point<3>; 2]) -> f64 {
    squared_to_side(sub(point, from), sub(to, from)).sqrt()
}

#[inline]
pub(super) fn to_triangle(point: Point<3>, corners @ [a, b, c]: [Point<3>; 3]) -> f64 {
    let (sides, offsets) = ([sub(b, a), sub(c, b), sub(a, c)], [sub(point, a), sub(point, b), sub(point, c)]);
    let mut up = cross(sides[0], sides[1]);
    let is_sliver = squared(up) <= SLIVER * squared(sides[0]) * squared(sides[1]);
    if is_sliver {
        up = normal(corners);
    }
    let is_within = |at: usize| dot(cross(sides[at], offsets[at]), up) > 0.0;
    // In line with a sliver and past its end, those three signs are mere rounding.
    let is_past = |at: usize| dot(sides[at], offsets[at]) <= 0.0 && dot(sides[(at + 2) % 3], offsets[at]) >= 0.0;
    if is_within(0) & is_within(1) & is_within(2) && !(0..3).any(is_past) {
        return dot(up, offsets[0]).abs() / length(up);
    }
    let to_side = |at: usize| squared_to_side(offsets[at], sides[at]);
    min(min(to_side(0), to_side(1)), to_side(2)).sqrt()
}

/// Four points, each as far as can be from the line or plane of those before. They need not be distinct.
pub(super) fn spread(points: &[Point<3>]) -> [u32; 4] {
    let farthest = |distance: &dyn Fn(Point<3>) -> f64| {
        let distances = points.iter().map(|&point| distance(point)).zip(0..);
        distances.fold((0.0, 0), |best, other| if other.0 > best.0 { other } else { best }).1
    };
    let a = farthest(&|point| squared(sub(point, points[0])));
    let offset = |point: Point<3>| sub(point, points[a as usize]);
    let b = farthest(&|point| squared(offset(point)));
    let across = |point: Point<3>| cross(offset(points[b as usize]), offset(point));
    let c = farthest(&|point| squared(across(point)));
    [a, b, c, farthest(&|point| dot(across(points[c as usize]), offset(point)).abs())]
}
