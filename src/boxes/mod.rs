//! Small enclosing boxes. Rounded arithmetic chooses the axes, and the sizes are then rounded outwards.

mod calipers;
mod search;

use crate::error::{Result, ensure};
use crate::exact::compare_along;
use crate::planar::Polygon;
use crate::points::Point;
use crate::polytope::Polytope;
use crate::util::float_mode::in_standard_mode;
use crate::util::scaled::{Scaled, in_space};
use crate::util::vector::{add_multiple, bounds, determinant, dot, largest_magnitude, max, sub};
use std::array::from_fn;

/// A rectangle or a box. Each vertex `v` of its body has `|axes[i] · (v - center)| <= half_sizes[i]`, both exactly
/// and as evaluated in doubles.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct OrientedBox<const D: usize> {
    /// Its middle.
    pub center: [f64; D],
    /// The rows of a rotation, rounded.
    pub axes: [[f64; D]; D],
    /// In decreasing order.
    pub half_sizes: [f64; D],
}

impl Polygon {
    /// The enclosing rectangle of least area, in linear time. Rounding may add 1e-12 of the diameter times the
    /// largest coordinate to that area, overflow and underflow aside. Fails if the polygon is empty.
    ///
    /// ```
    /// use hullwright::{Options, hull2};
    ///
    /// let rectangle = hull2(&[[0, 0], [8, 6], [5, 10], [-3, 4], [3, 5]], &Options::new())?.oriented_box()?;
    /// assert_eq!(rectangle.axes, [[0.8, 0.6], [-0.6, 0.8]]);
    /// assert_eq!(rectangle.half_sizes.map(|half| half as f32), [5.0, 2.5]);
    /// # Ok::<(), hullwright::Error>(())
    /// ```
    pub fn oriented_box(&self) -> Result<OrientedBox<2>> {
        in_standard_mode(|| {
            ensure!(self.ring.len() > 0, Argument, "the polygon is empty");
            let (scaled, [x, y]) = (Scaled::new(self.vertices())?, calipers::least_rectangle(&self.ring).0);
            Ok(OrientedBox::around(self.vertices(), &scaled, [[x, y], [-y, x]]))
        })
    }

    /// The largest distance between two vertices, in linear time and as accurate as the perimeter.
    pub fn diameter(&self) -> f64 {
        in_standard_mode(|| calipers::diameter(&self.ring))
    }
}

impl Polytope {
    /// A small enclosing box, which is not proved minimal. Fails if the polytope is empty.
    ///
    /// Up to 2,048 vertices it is no larger, but for rounding, than any box with a side along a face or across a
    /// coordinate axis. Of a larger polytope, only some faces are tried.
    pub fn oriented_box(&self) -> Result<OrientedBox<3>> {
        in_standard_mode(|| {
            ensure!(!self.vertices().is_empty(), Argument, "the polytope is empty");
            let scaled = Scaled::new(self.vertices())?;
            Ok(OrientedBox::around(self.vertices(), &scaled, search::small_box(self, &scaled.points)?))
        })
    }
}

impl<const D: usize> OrientedBox<D> {
    fn around(vertices: &[Point<D>], scaled: &Scaled, axes: [Point<D>; D]) -> Self {
        let middle = axes.map(in_space).into_iter().fold([0.0; 3], |sum, axis| {
            let [[low], [high]] = bounds(scaled.points.iter().map(|&point| [dot(axis, point)]));
            add_multiple(sum, 0.5 * (low + high), axis)
        });
        let middle = scaled.point_to_world(middle);
        let center = from_fn(|axis| middle[axis]);

        // A box along the coordinate axes gets them in their own order and sense, as far as its sizes allow.
        let mut sides = axes.map(|axis| {
            let nearest = axis.iter().position(|part| part.abs() == largest_magnitude(axis)).unwrap_or(0);
            (reach(vertices, center, axis), nearest, axis.map(|part| part * axis[nearest].signum() + 0.0))
        });
        sides.sort_unstable_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
        let mut axes = sides.map(|side| side.2);
        if determinant(axes) < 0.0 {
            axes[D - 1] = sub([0.0; D], axes[D - 1]);
        }
        Self { center, axes, half_sizes: sides.map(|side| side.0) }
    }
}

/// A bound on how far the vertices lie from the centre along an axis. Along a coordinate axis it is the least.
fn reach<const D: usize>(vertices: &[Point<D>], center: Point<D>, axis: Point<D>) -> f64 {
    let mut used = (0..D).filter(|&at| axis[at] != 0.0);
    if let (Some(only), None) = (used.next(), used.next()) {
        let [[low], [high]] = bounds(vertices.iter().map(|vertex| [vertex[only]]));
        let rounded_up = |to: f64, from: f64| match to - from {
            gap if gap.is_finite() && compare_along([1.0, -1.0], [to, from], [gap, 0.0]).is_gt() => gap.next_up(),
            gap => gap,
        };
        return max(rounded_up(high, center[only]), rounded_up(center[only], low));
    }
    vertices.iter().fold(0.0, |reach, &vertex| {
        let offset = sub(vertex, center);
        // Twice the error of an evaluation, which is 4u of the permanent and half a subnormal for each product.
        let error = dot(axis.map(|part| part.abs() * 5.0 * f64::EPSILON), offset.map(f64::abs)) + f64::from_bits(6);
        let bound = dot(axis, offset).abs() + error;
        if bound.is_nan() { f64::INFINITY } else { max(bound, reach) }
    })
}
