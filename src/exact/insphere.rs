//! The filters of the 3D orientation and power tests, on positions that may be rounded. Without weights, the power test
//! is the in-sphere test.
//!
//! A point with weight w is lifted to the height |x|² - w. A point *conflicts* with a positively oriented tetrahedron
//! if it is lifted below the tetrahedron's hyperplane. All values here are offsets from one of the points of a test.
//!
//! # The bound
//!
//! Let each offset be off by at most δ in length, beyond a few roundings of its own size. With t = 2^-40, its *size* is
//! `ρ² = |offset|² + |weight| + (δ/t)²`. The offset then errs by at most 1.01 tρ, and its lift by 1.01 tρ². As t is far
//! above the unit roundoff, the roundings fit in the slack of each line below.
//!
//! - By Hadamard's inequality, a volume is at most the product of its three ρ. It errs by less than 3.1 t of that.
//! - A clearance is a sum of four lifts times volumes, so it errs by less than `4.2 t Πρ Σρ ≤ 8.4 t √(Πρ² Σρ²)`.
//!
//! The bounds have 4t and 16t, and are compared as squares, which spares the roots. Each point counts by its own size,
//! so a distant one spoils nothing. A floor under ρ² keeps the bounds far above what underflow can lose. With that
//! floor, a bound overflows whenever a term does, and then nothing is sure.

use super::arithmetic::Float;
use std::cmp::Ordering;

/// The t of the bound. A smaller one decides more near ties, and fewer tests on tight clusters of rounded positions.
const SHARE: f64 = 1.0 / (1u64 << 40) as f64;
/// 2^-180. Its fifth power times t² is a normal double.
const FLOOR: f64 = f64::from_bits((1023 - 180) << 52);

/// What to add to each size, if each coordinate of each position may be off by `error`. An infinite error makes nothing
/// sure.
pub(crate) fn padding_for(error: f64) -> f64 {
    // Two positions make an offset, and √3 < 2.
    let scaled = 4.0 * error / SHARE;
    scaled * scaled + FLOOR
}

#[inline(always)]
pub(crate) fn minus<F: Float>(a: [F; 3], b: [F; 3]) -> [F; 3] {
    [a[0] - b[0], a[1] - b[1], a[2] - b[2]]
}

#[inline(always)]
pub(crate) fn plus<F: Float>(a: [F; 3], b: [F; 3]) -> [F; 3] {
    [a[0] + b[0], a[1] + b[1], a[2] + b[2]]
}

#[inline(always)]
pub(crate) fn times<F: Float>(a: [F; 3], factor: F) -> [F; 3] {
    [a[0] * factor, a[1] * factor, a[2] * factor]
}

#[inline(always)]
pub(crate) fn dot<F: Float>(a: [F; 3], b: [F; 3]) -> F {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

#[inline(always)]
pub(crate) fn cross<F: Float>(a: [F; 3], b: [F; 3]) -> [F; 3] {
    [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]]
}

/// The 1-norm, which bounds the length.
#[inline(always)]
pub(crate) fn norm1<F: Float>(a: [F; 3]) -> F {
    a[0].magnitude() + a[1].magnitude() + a[2].magnitude()
}

/// A rounded value, and the square of a bound on its error.
#[derive(Clone, Copy)]
pub(crate) struct Filtered<F> {
    pub value: F,
    pub squared_doubt: F,
}

impl<F: Float> Filtered<F> {
    /// The square of the value, with its sign.
    #[inline(always)]
    pub fn signed_square(self) -> F {
        self.value * self.value.magnitude()
    }
}

impl Filtered<f64> {
    /// The sign if it is sure. Otherwise it is that of `exact`, which gets a bound on the true value's magnitude.
    #[inline(always)]
    pub fn sign_or(self, exact: impl FnOnce(f64) -> Ordering) -> Ordering {
        match self.value * self.value > self.squared_doubt {
            true if self.value > 0.0 => Ordering::Greater,
            true => Ordering::Less,
            false => exact(2.0 * self.squared_doubt.sqrt()),
        }
    }
}

/// A point relative to the origin of a test.
#[derive(Clone, Copy)]
pub(crate) struct Lifted<F> {
    pub offset: [F; 3],
    pub height: F,
    /// The ρ² of the bound.
    pub size: F,
}

impl<F: Float> Lifted<F> {
    #[inline(always)]
    pub fn new(offset: [F; 3], padding: F) -> Self {
        let squared = dot(offset, offset);
        Self { offset, height: squared, size: squared + padding }
    }

    /// The same point if it weighs `excess` more than the origin.
    #[inline(always)]
    pub fn heavier_by(self, excess: F) -> Self {
        Self { offset: self.offset, height: self.height - excess, size: self.size + excess.magnitude() }
    }
}

/// Six times the signed volume of the tetrahedron of the origin and three points.
#[inline(always)]
pub(crate) fn volume<F: Float>([a, b, c]: [&Lifted<F>; 3]) -> Filtered<F> {
    let squared_doubt = a.size * b.size * c.size * (16.0 * SHARE * SHARE);
    Filtered { value: dot(a.offset, cross(b.offset, c.offset)), squared_doubt }
}

/// For each corner of a tetrahedron, six times the signed volume if the origin takes that corner's place. They are the
/// origin's barycentric coordinates, times six times the tetrahedron's volume.
#[inline(always)]
pub(crate) fn volumes<F: Float>([a, b, c, d]: &[Lifted<F>; 4]) -> [F; 4] {
    let [a, b, c, d] = [a.offset, b.offset, c.offset, d.offset];
    let (near, far) = (cross(a, b), cross(c, d));
    [dot(b, far), -dot(a, far), dot(d, near), -dot(c, near)]
}

/// One squared bound for all four [`volumes`].
#[inline(always)]
pub(crate) fn doubt_of_volumes<F: Float>([a, b, c, d]: &[Lifted<F>; 4]) -> F {
    let sum = (a.size + b.size) + (c.size + d.size);
    // A product of three numbers is at most the cube of their mean.
    sum * sum * sum * (SHARE * SHARE)
}

/// How far the origin is lifted above a tetrahedron's hyperplane, times six times its volume. It is negative for a
/// conflict.
#[inline(always)]
pub(crate) fn clearance<F: Float>(corners: &[Lifted<F>; 4]) -> Filtered<F> {
    let [a, b, c, d] = corners;
    let volumes = volumes(corners);
    let height = (volumes[0] * a.height + volumes[1] * b.height) + (volumes[2] * c.height + volumes[3] * d.height);
    let sizes = (a.size * b.size) * (c.size * d.size) * ((a.size + b.size) + (c.size + d.size));
    Filtered { value: -height, squared_doubt: sizes * (256.0 * SHARE * SHARE) }
}

/// The hyperplane of the lifted tetrahedron of the origin and three points. Several points can be tested against it for
/// the price of little more than one.
pub(crate) struct Hyperplane<F> {
    slopes: [F; 3],
    pub volume: Filtered<F>,
    sum_of_sizes: F,
    product_of_sizes: F,
}

impl<F: Float> Hyperplane<F> {
    #[inline(always)]
    pub fn through(corners @ [a, b, c]: [&Lifted<F>; 3]) -> Self {
        let first_two = plus(times(cross(b.offset, c.offset), a.height), times(cross(c.offset, a.offset), b.height));
        let slopes = plus(first_two, times(cross(a.offset, b.offset), c.height));
        Self {
            slopes,
            volume: volume(corners),
            sum_of_sizes: a.size + b.size + c.size,
            product_of_sizes: a.size * b.size * c.size,
        }
    }

    /// As [`clearance`], of another point than the origin.
    #[inline(always)]
    pub fn clearance(&self, point: &Lifted<F>) -> Filtered<F> {
        Filtered {
            value: point.height * self.volume.value - dot(self.slopes, point.offset),
            squared_doubt: self.product_of_sizes
                * point.size
                * (self.sum_of_sizes + point.size)
                * (256.0 * SHARE * SHARE),
        }
    }
}
