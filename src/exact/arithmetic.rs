//! Three kinds of number, each slower and more precise than the last, so that a formula is written once.

use crate::util::vector::{exponent, scale};
use fearless_simd::{Simd, f64x4};
use num_bigint::BigInt;
use std::cmp::Ordering;
use std::ops::{Add, Mul, Neg, Sub};

pub(crate) trait Number: Clone + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> {
    /// Bounds the error of a 3 × 3 determinant of differences, or a minor of it, as a share of its
    /// permanent. Underflow is not covered.
    const ERROR: f64;

    /// `(a - b) * factor`, for a power of two that brings both near or below 1.
    fn difference(a: f64, b: f64, factor: f64) -> Self;

    /// The values as doubles, all to be multiplied by two to the returned power.
    fn rounded<const N: usize>(values: [Self; N]) -> ([f64; N], i32);
}

impl Number for f64 {
    /// Above 7u + 56u², for the unit roundoff u.
    const ERROR: f64 = 4.0 * f64::EPSILON;

    #[inline(always)]
    fn difference(a: f64, b: f64, factor: f64) -> Self {
        a * factor - b * factor
    }

    #[inline(always)]
    fn rounded<const N: usize>(values: [Self; N]) -> ([f64; N], i32) {
        (values, 0)
    }
}

/// A double, or a vector of them.
pub(crate) trait Float:
    Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + Mul<f64, Output = Self> + Neg<Output = Self>
{
}

impl Float for f64 {}
impl<S: Simd> Float for f64x4<S> {}

/// An unevaluated sum of two doubles, good for about 106 bits.
#[derive(Clone, Copy, Default)]
pub(crate) struct DoubleDouble<F = f64> {
    pub(super) high: F,
    pub(super) low: F,
}

impl<F: Float> DoubleDouble<F> {
    /// Exact, by Knuth's two-sum.
    #[inline(always)]
    fn sum(a: F, b: F) -> Self {
        let high = a + b;
        let from_b = high - a;
        Self { high, low: (a - (high - from_b)) + (b - from_b) }
    }

    /// Exact, by Dekker's splitting: not every CPU can fuse a multiplication.
    #[inline(always)]
    fn product(a: F, b: F) -> Self {
        let (high, (a_upper, a_lower), (b_upper, b_lower)) = (a * b, halves(a), halves(b));
        Self { high, low: (a_upper * b_upper - high) + a_upper * b_lower + a_lower * b_upper + a_lower * b_lower }
    }
}

#[inline(always)]
fn halves<F: Float>(value: F) -> (F, F) {
    let shifted = value * f64::from((1 << 27) + 1);
    let upper = shifted - (shifted - value);
    (upper, value - upper)
}

impl From<f64> for DoubleDouble {
    #[inline(always)]
    fn from(high: f64) -> Self {
        Self { high, low: 0.0 }
    }
}

impl<F: Float> Add for DoubleDouble<F> {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        let Self { high, low } = Self::sum(self.high, other.high);
        Self::sum(high, low + (self.low + other.low))
    }
}

impl<F: Float> Sub for DoubleDouble<F> {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        self.add(Self { high: -other.high, low: -other.low })
    }
}

impl<F: Float> Mul for DoubleDouble<F> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        let Self { high, low } = Self::product(self.high, other.high);
        Self::sum(high, low + (self.high * other.low + self.low * other.high))
    }
}

impl Number for DoubleDouble {
    /// 32u². A product errs by 8u² and a sum by 3u² of their operands' size, and a term meets two and three.
    const ERROR: f64 = 8.0 * f64::EPSILON * f64::EPSILON;

    #[inline(always)]
    fn difference(a: f64, b: f64, factor: f64) -> Self {
        Self::sum(a * factor, -b * factor)
    }

    #[inline(always)]
    fn rounded<const N: usize>(values: [Self; N]) -> ([f64; N], i32) {
        (values.map(|value| value.high), 0)
    }
}

/// A sum whose error does not grow with the number of its terms.
#[derive(Clone, Copy, Default)]
pub(crate) struct CompensatedSum(DoubleDouble);

impl CompensatedSum {
    #[inline(always)]
    pub fn add(&mut self, term: f64) {
        let DoubleDouble { high, low } = DoubleDouble::sum(self.0.high, term);
        self.0 = DoubleDouble { high, low: self.0.low + low };
    }

    pub fn total(self) -> f64 {
        if self.0.high.is_finite() { self.0.high + self.0.low } else { self.0.high }
    }
}

/// An integer times a power of two. It is exact, and it allocates.
#[derive(Clone)]
pub(crate) struct Dyadic {
    mantissa: BigInt,
    power: i32,
}

impl Dyadic {
    pub fn sign(&self) -> Ordering {
        self.mantissa.cmp(&BigInt::ZERO)
    }

    /// The double nearest to a quotient, or an infinity. A tie goes to the even one.
    pub fn nearest_quotient(&self, divisor: &Self) -> f64 {
        let (above, below) = (self.mantissa.magnitude(), divisor.mantissa.magnitude());
        let shift = 65 + below.bits() as i32 - above.bits() as i32;
        let (above, below) = (above << shift.max(0), below << (-shift).max(0));
        let quotient = &above / &below;
        let is_inexact = &quotient * below != above;
        // It has 65 or 66 bits, so its last is far below the rounding, and can stand for the remainder.
        let quotient = u128::try_from(quotient).expect("66 bits fit") | u128::from(is_inexact);
        let power = self.power - divisor.power - shift;
        let dropped = (75 - quotient.leading_zeros() as i32).max(-1074 - power).clamp(1, 100);
        let rounded = (quotient + (1 << (dropped - 1)) - 1 + (quotient >> dropped & 1)) >> dropped;
        let magnitude = scale(rounded as f64, power + dropped);
        if self.sign() == divisor.sign() { magnitude } else { 0.0 - magnitude }
    }
}

impl From<f64> for Dyadic {
    fn from(value: f64) -> Self {
        let (mantissa, power) = decompose(value);
        Self { mantissa: mantissa.into(), power }
    }
}

impl Add for Dyadic {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        let (fine, coarse) = if self.power <= other.power { (self, other) } else { (other, self) };
        if fine.mantissa == BigInt::ZERO {
            return coarse;
        }
        Self { mantissa: fine.mantissa + (coarse.mantissa << coarse.power.abs_diff(fine.power)), power: fine.power }
    }
}

impl Sub for Dyadic {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self.add(Self { mantissa: -other.mantissa, ..other })
    }
}

impl Mul for Dyadic {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        &self * &other
    }
}

impl Mul for &Dyadic {
    type Output = Dyadic;

    fn mul(self, other: Self) -> Dyadic {
        Dyadic { mantissa: &self.mantissa * &other.mantissa, power: self.power + other.power }
    }
}

impl Number for Dyadic {
    const ERROR: f64 = 0.0;

    fn difference(a: f64, b: f64, factor: f64) -> Self {
        let difference = Self::from(a) - Self::from(b);
        Self { power: difference.power + exponent(factor), ..difference }
    }

    /// The largest comes out between ½ and 1.
    fn rounded<const N: usize>(values: [Self; N]) -> ([f64; N], i32) {
        let tops = values.iter().filter(|value| value.mantissa != BigInt::ZERO);
        let top = tops.map(|value| value.power + value.mantissa.bits() as i32).max().unwrap_or(0);
        let round = |Self { mantissa, power }: Self| {
            let excess = mantissa.bits().saturating_sub(120) as i32;
            let leading = i128::try_from(mantissa >> excess).expect("120 bits fit");
            scale(leading as f64, power + excess - top)
        };
        (values.map(round), top)
    }
}

/// `value` as an integer times a power of two.
pub(super) fn decompose(value: f64) -> (i64, i32) {
    let fraction = (value.to_bits() & ((1 << 52) - 1)) as i64;
    let (mantissa, power) = match exponent(value) {
        -1023 => (fraction, -1074),
        power => (fraction | 1 << 52, power - 52),
    };
    (if value < 0.0 { -mantissa } else { mantissa }, power)
}
