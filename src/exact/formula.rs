//! Signs and correctly rounded points from polynomials that are written once, for balls and for big integers.

use super::arithmetic::{Dyadic, Number};
use super::ball::Ball;
use crate::points::Point;
use crate::util::vector::{largest_magnitude, normalizer, scale};
use std::cmp::Ordering;
use std::ops::{Add, Mul, Sub};

pub(crate) trait Ring: Clone + From<f64> + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> {}

impl Ring for f64 {}
impl Ring for Ball {}
impl Ring for Dyadic {}

/// `N` polynomials in some doubles.
pub(crate) trait Formula<const N: usize> {
    fn values<T: Ring>(&self) -> [T; N];
}

pub(crate) fn sign_of(formula: &impl Formula<1>) -> Ordering {
    formula.values::<Ball>()[0].sign().unwrap_or_else(|| formula.values::<Dyadic>()[0].sign())
}

/// The doubles nearest to x / w, y / w and z / w, where w is not zero. Past their range they are infinite.
pub(crate) fn nearest_point(homogeneous: &impl Formula<4>) -> Point<3> {
    let [x, y, z, w] = homogeneous.values::<Ball>();
    if let [Some(x), Some(y), Some(z)] = [x.nearest_quotient(w), y.nearest_quotient(w), z.nearest_quotient(w)] {
        return [x, y, z];
    }
    let [x, y, z, w] = homogeneous.values::<Dyadic>();
    [x, y, z].map(|part| part.nearest_quotient(&w))
}

/// The values times a power of two that brings the largest of the first three near 1. Each is off by less than
/// two roundings, unless it underflows. The last may be infinite.
#[inline]
pub(crate) fn normalized(formula: &impl Formula<4>) -> [f64; 4] {
    if let [Some(a), Some(b), Some(c), Some(d)] = formula.values::<Ball>().map(Ball::rounded) {
        let factor = normalizer(largest_magnitude([a, b, c]));
        return [a * factor, b * factor, c * factor, d * factor];
    }
    let [a, b, c, d] = formula.values::<Dyadic>();
    let (([a, b, c], power), ([d], own_power)) = (Dyadic::rounded([a, b, c]), Dyadic::rounded([d]));
    [a, b, c, scale(d, own_power - power)]
}

/// The determinant of two rows on two columns.
#[inline(always)]
pub(crate) fn minor<T: Ring>(upper: &[T], lower: &[T], left: usize, right: usize) -> T {
    upper[left].clone() * lower[right].clone() - upper[right].clone() * lower[left].clone()
}

/// The determinant of the first three columns.
#[inline(always)]
pub(super) fn determinant3<T: Ring>([a, b, c]: [&[T]; 3]) -> T {
    a[0].clone() * minor(b, c, 1, 2) + a[1].clone() * minor(b, c, 2, 0) + a[2].clone() * minor(b, c, 0, 1)
}

#[inline(always)]
pub(super) fn determinant4<T: Ring>([a, b, c, d]: [&[T; 4]; 4]) -> T {
    (minor(a, b, 0, 1) * minor(c, d, 2, 3) + minor(a, b, 2, 0) * minor(c, d, 1, 3))
        + (minor(a, b, 0, 3) * minor(c, d, 1, 2) + minor(a, b, 1, 2) * minor(c, d, 0, 3))
        + (minor(a, b, 3, 1) * minor(c, d, 0, 2) + minor(a, b, 2, 3) * minor(c, d, 0, 1))
}
