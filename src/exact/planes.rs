//! Predicates on planes `[a, b, c, d]`, and the points where they meet each other or a segment.

use super::formula::{Formula, Ring, determinant3, determinant4, minor};
use super::{EPSILON, FLOOR};
use crate::points::Point;
use crate::util::vector::dot;
use std::cmp::Ordering;

/// The determinant of three planes' normals.
pub(crate) struct Normals<P>(pub [P; 3]);

impl<P: Formula<4>> Formula<1> for Normals<P> {
    fn values<T: Ring>(&self) -> [T; 1] {
        let [a, b, c] = self.0.each_ref().map(P::values::<T>);
        [determinant3([&a, &b, &c])]
    }
}

/// The last plane's value where the others meet, times the determinant of their normals.
pub(crate) struct Concurrence<P>(pub [P; 4]);

impl<P: Formula<4>> Formula<1> for Concurrence<P> {
    fn values<T: Ring>(&self) -> [T; 1] {
        [determinant4(self.0.each_ref().map(P::values::<T>).each_ref())]
    }
}

/// Where three planes meet, in homogeneous coordinates. The last is the determinant of their normals.
pub(crate) struct Meeting<P>(pub [P; 3]);

impl<P: Formula<4>> Formula<4> for Meeting<P> {
    #[inline(always)]
    fn values<T: Ring>(&self) -> [T; 4] {
        let (p, q, [a, b, c, d]) = (&self.0[0].values::<T>(), &self.0[1].values::<T>(), self.0[2].values::<T>());
        let (yz, zx, xy) = (minor(p, q, 1, 2), minor(p, q, 2, 0), minor(p, q, 0, 1));
        let (xw, yw, zw) = (minor(p, q, 0, 3), minor(p, q, 1, 3), minor(p, q, 2, 3));
        [
            c.clone() * yw.clone() - b.clone() * zw.clone() - d.clone() * yz.clone(),
            a.clone() * zw - c.clone() * xw.clone() - d.clone() * zx.clone(),
            b.clone() * xw - a.clone() * yw - d * xy.clone(),
            a * yz + b * zx + c * xy,
        ]
    }
}

/// Where a plane meets the line through two points, in homogeneous coordinates.
pub(crate) struct Crossing(pub [f64; 4], pub [Point<3>; 2]);

impl Formula<4> for Crossing {
    #[inline(always)]
    fn values<T: Ring>(&self) -> [T; 4] {
        let Self([a, b, c, d], [from, to]) = *self;
        let height =
            |[x, y, z]: Point<3>| (T::from(a) * x.into() + T::from(b) * y.into()) + (T::from(c) * z.into() + d.into());
        let (first, second) = (height(from), height(to));
        let along = |axis: usize| first.clone() * to[axis].into() - second.clone() * from[axis].into();
        [along(0), along(1), along(2), first.clone() - second.clone()]
    }
}

/// The sign of [`Normals`] from [`normalized`](super::normalized) planes, if it is certain.
#[inline(always)]
pub(crate) fn sure_normals([a, b, c]: [&[f64; 4]; 3]) -> Option<Ordering> {
    let span = |axis: usize| (a[axis].abs() + b[axis].abs()) + (c[axis].abs() + FLOOR);
    // The product of the spans is at least the permanent. The planes' errors take 6u of it, and the sum 5u.
    sure_sign(determinant3([a, b, c]), span(0) * span(1) * span(2) * (6.0 * EPSILON))
}

/// The same for [`Concurrence`], where the shares are 8u and 8u. A NaN is never certain.
#[inline(always)]
pub(crate) fn sure_concurrence([a, b, c, d]: [&[f64; 4]; 4]) -> Option<Ordering> {
    let span = |axis: usize| (a[axis].abs() + b[axis].abs()) + (c[axis].abs() + d[axis].abs()) + FLOOR;
    let error = span(0) * span(1) * span(2) * (9.0 * EPSILON) * span(3) + f64::MIN_POSITIVE;
    sure_sign(determinant4([a, b, c, d]), error)
}

/// A point's side of a plane, if it is so far off that no point of the plane rounds to it.
#[inline(always)]
pub(crate) fn sure_side(plane: [f64; 4], [x, y, z]: Point<3>) -> Option<Ordering> {
    let sizes = [x.abs() + FLOOR, y.abs() + FLOOR, z.abs() + FLOOR, 1.0];
    sure_sign(dot(plane, [x, y, z, 1.0]), 4.0 * EPSILON * dot(plane.map(f64::abs), sizes) + f64::MIN_POSITIVE)
}

#[inline(always)]
fn sure_sign(value: f64, error: f64) -> Option<Ordering> {
    let side = if value > 0.0 { Ordering::Greater } else { Ordering::Less };
    ((value.abs() > error) & (value.abs() < f64::INFINITY)).then_some(side)
}
