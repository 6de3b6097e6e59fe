//! Double-doubles that carry a bound on their own error, so that a formula needs no analysis of its own.
//!
//! The bound stays zero while nothing has been rounded, which proves the ties of small whole numbers.
//! Overflow makes it infinite or NaN.

use super::EPSILON;
use super::arithmetic::DoubleDouble;
use std::cmp::Ordering;
use std::ops::{Add, Mul, Sub};

/// 2^-800: above all that one operation can lose to underflow, in its value or in its bound.
const TINY: f64 = f64::from_bits((1023 - 800) << 52);
/// Covers the rounding of a bound, and the low parts that it leaves out.
const MARGIN: f64 = 1.0 + 8.0 * EPSILON;
/// 12u²: above the error of one operation, as a share of its operands' size.
const ROUNDING: f64 = 3.0 * EPSILON * EPSILON;

#[derive(Clone, Copy)]
pub(super) struct Ball {
    center: DoubleDouble,
    radius: f64,
}

impl Ball {
    /// `None` if it is in doubt.
    #[inline]
    pub fn sign(self) -> Option<Ordering> {
        let high = self.center.high;
        (high.abs() >= 2.0 * self.radius && high.is_finite()).then(|| high.partial_cmp(&0.0))?
    }

    /// A double that is off by less than two roundings.
    #[inline]
    pub fn rounded(self) -> Option<f64> {
        let high = self.center.high;
        (0.25 * EPSILON * high.abs() >= self.radius && high.is_finite()).then_some(high)
    }

    /// The double nearest to a quotient, unless the bounds leave two in question.
    #[inline(always)]
    pub fn nearest_quotient(self, divisor: Self) -> Option<f64> {
        let (size, guess) = (divisor.center.high, self.center.high / divisor.center.high);
        let rest = self - divisor * Self::from(guess);
        let correction = rest.center.high / size;
        let share = divisor.radius / size.abs();
        let is_exact = (rest.center.high == 0.0) & (rest.radius == 0.0);
        let doubt = 2.0 * (rest.radius / size.abs() + correction.abs() * (share + 2.0 * EPSILON))
            + if is_exact { 0.0 } else { TINY };
        let [low, high] = [guess + (correction - doubt), guess + (correction + doubt)];
        (low == high && low.is_finite() && share < 0.25).then_some(low + 0.0)
    }

    #[inline(always)]
    fn around_sum(self, other: Self, center: DoubleDouble) -> Self {
        let is_exact = (self.center.low == 0.0) & (other.center.low == 0.0);
        let rounding = ROUNDING * (self.center.high.abs() + other.center.high.abs()) + TINY;
        Self { center, radius: (self.radius + other.radius) * MARGIN + if is_exact { 0.0 } else { rounding } }
    }
}

impl From<f64> for Ball {
    #[inline(always)]
    fn from(value: f64) -> Self {
        Self { center: value.into(), radius: 0.0 }
    }
}

impl Add for Ball {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        self.around_sum(other, self.center + other.center)
    }
}

impl Sub for Ball {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        self.around_sum(other, self.center - other.center)
    }
}

impl Mul for Ball {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        let (center, left, right) = (self.center * other.center, self.center.high.abs(), other.center.high.abs());
        let are_doubles = self.center.low.abs() + other.center.low.abs() + self.radius + other.radius == 0.0;
        let has_zero = (left + self.radius == 0.0) | (right + other.radius == 0.0);
        let is_exact = (are_doubles & (center.high.abs() >= TINY)) | has_zero;
        let inherited = (left * other.radius + self.radius * (right + other.radius)) * MARGIN;
        Self { center, radius: inherited + if is_exact { 0.0 } else { ROUNDING * center.high.abs() + TINY } }
    }
}
