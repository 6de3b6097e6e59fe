//! The arithmetics that formulas are written in, so that each formula is written once.
//!
//! | type | precision | error |
//! |---|---|---|
//! | `f64` | 53 bits | Bounded by an analysis of the formula |
//! | [`DoubleDouble`] | About 106 bits | Bounded by an analysis of the formula |
//! | [`Balls`](super::ball::Balls) | About 106 bits, for four values at once | Carried along with each value |
//! | [`Dyadic`] | Unlimited | None |
//!
//! A caller tries the cheap ones first, and moves on while the error leaves its answer in doubt. Throughout, u is the
//! unit roundoff of doubles, 2^-53.

use crate::util::vector::{exponent, scale};
use crate::util::wide::Wide;
use fearless_simd::{f64x4, prelude::*};
use num_bigint::BigInt;
use std::cmp::Ordering;
use std::ops::{Add, Div, Mul, Neg, Range, Sub};

/// An arithmetic that a formula is written in: it adds, subtracts and multiplies.
///
/// The named steps are the operators on borrowed values. The costly arithmetics override them with functions that are
/// not inlined. A long formula must use the steps, since it takes minutes to compile if all its operators are inlined.
pub(crate) trait Arithmetic: Clone + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> {
    /// `a - b`
    #[inline(always)]
    fn minus(a: &Self, b: &Self) -> Self {
        a.clone() - b.clone()
    }

    /// `a * b`
    #[inline(always)]
    fn times(a: &Self, b: &Self) -> Self {
        a.clone() * b.clone()
    }

    /// `a * b + c`
    #[inline(always)]
    fn times_plus(a: &Self, b: &Self, c: &Self) -> Self {
        a.clone() * b.clone() + c.clone()
    }

    /// `a * d - b * c`
    #[inline(always)]
    fn determinant2(a: &Self, b: &Self, c: &Self, d: &Self) -> Self {
        a.clone() * d.clone() - b.clone() * c.clone()
    }
}

/// Conversions from doubles to an [`Arithmetic`] and back, for those whose values are single numbers. A vector of
/// balls has four, and gets them through [`Inputs`](super::Inputs).
pub(crate) trait Scalar: Arithmetic + From<f64> {
    /// Bounds the error of a 3 × 3 determinant of differences, or a minor of it, as a share of its permanent: the sum
    /// of the magnitudes of its terms. Underflow is not covered.
    const ERROR: f64;

    /// `(a - b) * factor`, for a power of two that brings both near or below 1.
    fn difference(a: f64, b: f64, factor: f64) -> Self;

    /// The values as doubles, all to be multiplied by two to the returned power.
    fn rounded<const N: usize>(values: [Self; N]) -> ([f64; N], i32);
}

impl Arithmetic for f64 {}

impl Scalar for f64 {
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
    Copy
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Mul<f64, Output = Self>
    + Div<Output = Self>
    + Neg<Output = Self>
{
    /// `value`, in as many lanes as this has.
    fn like(self, value: f64) -> Self;
    fn magnitude(self) -> Self;
    /// Itself where `a < b`, and infinity elsewhere.
    fn or_infinity_unless_less(self, a: Self, b: f64) -> Self;
}

impl Float for f64 {
    #[inline(always)]
    fn like(self, value: f64) -> Self {
        value
    }

    #[inline(always)]
    fn magnitude(self) -> Self {
        self.abs()
    }

    #[inline(always)]
    fn or_infinity_unless_less(self, a: Self, b: f64) -> Self {
        if a < b { self } else { f64::INFINITY }
    }
}

impl<S: Simd> Float for f64x4<S> {
    #[inline(always)]
    fn like(self, value: f64) -> Self {
        Self::splat(self.simd, value)
    }

    #[inline(always)]
    fn magnitude(self) -> Self {
        self.abs()
    }

    #[inline(always)]
    fn or_infinity_unless_less(self, a: Self, b: f64) -> Self {
        a.simd_lt(b).select(self, self.like(f64::INFINITY))
    }
}

/// An unevaluated sum of two doubles, good for about 106 bits. `high` is the sum, rounded.
#[derive(Clone, Copy, Default)]
pub(crate) struct DoubleDouble<F = f64> {
    pub(super) high: F,
    pub(super) low: F,
}

impl<F: Float> DoubleDouble<F> {
    /// Exact, by Knuth's two-sum.
    #[inline(always)]
    pub(super) fn sum(a: F, b: F) -> Self {
        let high = a + b;
        let from_b = high - a;
        Self { high, low: (a - (high - from_b)) + (b - from_b) }
    }

    /// Exact unless it overflows or underflows, by Dekker's product. It needs no fused multiply-add, which not every
    /// CPU has.
    #[inline(always)]
    fn product(a: F, b: F) -> Self {
        let high = a * b;
        let (a_upper, a_lower) = halves(a);
        let (b_upper, b_lower) = halves(b);
        Self { high, low: (a_upper * b_upper - high) + a_upper * b_lower + a_lower * b_upper + a_lower * b_lower }
    }
}

/// Veltkamp's splitting into two parts of at most 26 bits each, so that products of parts are exact.
#[inline(always)]
fn halves<F: Float>(value: F) -> (F, F) {
    let shifted = value * f64::from((1 << 27) + 1);
    let upper = shifted - (shifted - value);
    (upper, value - upper)
}

impl DoubleDouble {
    /// The nearest double, and what that leaves out.
    #[inline(always)]
    pub fn parts(self) -> [f64; 2] {
        [self.high, self.low]
    }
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

impl Arithmetic for DoubleDouble {}

impl Scalar for DoubleDouble {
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

/// A sum that keeps the rounding error of each addition, and adds those errors at the end.
#[derive(Clone, Copy, Default)]
pub(crate) struct CompensatedSum(DoubleDouble);

impl CompensatedSum {
    #[inline(always)]
    pub fn add(&mut self, term: f64) {
        let DoubleDouble { high, low } = DoubleDouble::sum(self.0.high, term);
        self.0 = DoubleDouble { high, low: self.0.low + low };
    }

    pub fn total(self) -> f64 {
        // After an overflow the low part is NaN, which must not hide the infinity.
        if self.0.high.is_finite() { self.0.high + self.0.low } else { self.0.high }
    }
}

/// The bits that an inexact operation on a [`Dyadic`] keeps: well beyond those of a [`DoubleDouble`].
const FINE_BITS: u64 = 128;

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

    pub fn times_two_to(self, power: i32) -> Self {
        Self { power: self.power + power, ..self }
    }

    /// The exponents from that of its lowest bit to that above its highest. Zero has none.
    pub fn span(&self) -> Option<Range<i32>> {
        Some(self.power + self.mantissa.trailing_zeros()? as i32..self.power + self.mantissa.bits() as i32)
    }

    /// A number in [words](super::words), times two to the `power`.
    pub(super) fn from_words(words: &[u64], power: i32) -> Self {
        let bytes: Vec<u8> = words.iter().flat_map(|word| word.to_le_bytes()).collect();
        Self { mantissa: BigInt::from_signed_bytes_le(&bytes), power }
    }

    /// Writes it divided by two to the `grain`, which must leave no fraction.
    pub(super) fn write_words(&self, words: &mut [u64], grain: i32) {
        let magnitude = self.mantissa.magnitude();
        let shift = self.power.abs_diff(grain);
        let whole = if self.power >= grain { magnitude << shift } else { magnitude >> shift };
        words.fill(0);
        words.iter_mut().zip(whole.iter_u64_digits()).for_each(|(word, digit)| *word = digit);
        if self.sign().is_lt() {
            super::words::negate(words);
        }
    }

    /// Over the shorter of the two.
    pub fn dot<'a>(one: &[Self], other: impl IntoIterator<Item = &'a Self>) -> Self {
        Self::sum(one.iter().zip(other).map(|(a, b)| a * b))
    }

    pub fn sum(terms: impl Iterator<Item = Self>) -> Self {
        terms.reduce(Add::add).unwrap_or_else(|| Self::from(0.0))
    }

    pub fn magnitude(&self) -> Self {
        Self { mantissa: self.mantissa.magnitude().clone().into(), power: self.power }
    }

    pub fn largest_magnitude(values: &[Self]) -> Self {
        let larger = |a: Self, b: Self| if Self::minus(&a, &b).sign().is_lt() { b } else { a };
        values.iter().map(Self::magnitude).fold(Self::from(0.0), larger)
    }

    /// For a divisor that leaves no remainder, but for powers of two.
    pub fn exact_quotient(&self, divisor: &Self) -> Self {
        let twos = divisor.mantissa.trailing_zeros().unwrap_or(0);
        Self { mantissa: &self.mantissa / (&divisor.mantissa >> twos), power: self.power - divisor.power - twos as i32 }
    }

    /// Cut off after [`FINE_BITS`] bits or more. The divisor must not be zero.
    pub fn fine_quotient(&self, divisor: &Self) -> Self {
        let shift = (FINE_BITS + 1 + divisor.mantissa.bits()).saturating_sub(self.mantissa.bits());
        Self {
            mantissa: (&self.mantissa << shift) / &divisor.mantissa,
            power: self.power - divisor.power - shift as i32,
        }
    }

    /// The square root, cut off after [`FINE_BITS`] bits or more. It must not be negative.
    pub fn fine_root(&self) -> Self {
        let shift = 2 * FINE_BITS as i32 + self.power.rem_euclid(2);
        Self { mantissa: (&self.mantissa << shift).sqrt(), power: (self.power - shift) / 2 }
    }

    /// To 53 bits, at any magnitude.
    pub fn to_wide(&self) -> Wide {
        let ([value], power) = Self::rounded([self.clone()]);
        Wide::new(value, power)
    }

    /// The nearest double, and the double nearest to the rest. Past the range of doubles it is infinite.
    pub fn to_double_double(&self) -> DoubleDouble {
        let nearest = |value: &Self| value.nearest_quotient(&1.0.into());
        let high = nearest(self);
        DoubleDouble { high, low: if high.is_finite() { nearest(&(self.clone() - high.into())) } else { 0.0 } }
    }

    /// The double nearest to a quotient, or an infinity. A tie goes to the even one. The divisor must not be zero.
    pub fn nearest_quotient(&self, divisor: &Self) -> f64 {
        let (above, below) = (self.mantissa.magnitude(), divisor.mantissa.magnitude());
        // Scale so that the integer quotient has 65 or 66 bits, unless it is zero.
        let shift = 65 + below.bits() as i32 - above.bits() as i32;
        let (above, below) = (above << shift.max(0), below << (-shift).max(0));
        let quotient = &above / &below;
        let is_inexact = &quotient * below != above;
        // Its last bit is far below the rounding, so it can record whether there is a remainder: a sticky bit.
        let quotient = u128::try_from(quotient).expect("66 bits fit") | u128::from(is_inexact);
        let power = self.power - divisor.power - shift;
        // Drop all but 53 bits, or more if the last one would be worth less than the smallest subnormal. The clamp
        // keeps the shifts in range for a quotient that is zero, or that rounds to zero.
        let bits = 128 - quotient.leading_zeros() as i32;
        let dropped = (bits - 53).max(-1074 - power).clamp(1, 100);
        // Adding just under half a unit rounds ties down. Adding the last bit that is kept then rounds odd ones up.
        let rounded = (quotient + (1 << (dropped - 1)) - 1 + (quotient >> dropped & 1)) >> dropped;
        let magnitude = scale(rounded as f64, power + dropped);
        // Unlike a negation, the subtraction never gives -0.
        if self.sign() == divisor.sign() { magnitude } else { 0.0 - magnitude }
    }
}

impl From<f64> for Dyadic {
    fn from(value: f64) -> Self {
        let (mantissa, power) = decompose(value);
        Self { mantissa: mantissa.into(), power }
    }
}

impl From<Wide> for Dyadic {
    fn from(value: Wide) -> Self {
        let (mantissa, power) = value.parts();
        Self::from(mantissa).times_two_to(power)
    }
}

impl Add for Dyadic {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        let (fine, coarse) = if self.power <= other.power { (self, other) } else { (other, self) };
        // A zero often has the lowest power of all, and aligning to it would only make the other one longer.
        if fine.mantissa == BigInt::ZERO {
            return coarse;
        }
        Self { mantissa: fine.mantissa + (coarse.mantissa << coarse.power.abs_diff(fine.power)), power: fine.power }
    }
}

impl Sub for Dyadic {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        self.add(-other)
    }
}

impl Neg for Dyadic {
    type Output = Self;

    fn neg(self) -> Self {
        Self { mantissa: -self.mantissa, ..self }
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

impl Arithmetic for Dyadic {
    #[inline(never)]
    fn minus(a: &Self, b: &Self) -> Self {
        a.clone() - b.clone()
    }

    #[inline(never)]
    fn times(a: &Self, b: &Self) -> Self {
        a * b
    }

    #[inline(never)]
    fn times_plus(a: &Self, b: &Self, c: &Self) -> Self {
        a * b + c.clone()
    }

    #[inline(never)]
    fn determinant2(a: &Self, b: &Self, c: &Self, d: &Self) -> Self {
        a * d - b * c
    }
}

impl Scalar for Dyadic {
    const ERROR: f64 = 0.0;

    fn difference(a: f64, b: f64, factor: f64) -> Self {
        (Self::from(a) - Self::from(b)).times_two_to(exponent(factor))
    }

    /// The largest comes out between ½ and 1.
    fn rounded<const N: usize>(values: [Self; N]) -> ([f64; N], i32) {
        let tops = values.iter().filter(|value| value.mantissa != BigInt::ZERO);
        let top = tops.map(|value| value.power + value.mantissa.bits() as i32).max().unwrap_or(0);
        let round = |Self { mantissa, power }: Self| {
            // 120 bits fit an `i128`, and what is cut off is far below the rounding to a double.
            let excess = mantissa.bits().saturating_sub(120) as i32;
            let leading = i128::try_from(mantissa >> excess).expect("120 bits fit");
            scale(leading as f64, power + excess - top)
        };
        (values.map(round), top)
    }
}

/// A finite `value` as an integer below 2^53 in magnitude, and the power of two that it is multiplied by.
pub(super) fn decompose(value: f64) -> (i64, i32) {
    let fraction = (value.to_bits() & ((1 << 52) - 1)) as i64;
    let (mantissa, power) = match exponent(value) {
        // Zero and the subnormals have no implicit leading bit.
        -1023 => (fraction, -1074),
        power => (fraction | 1 << 52, power - 52),
    };
    (if value < 0.0 { -mantissa } else { mantissa }, power)
}
