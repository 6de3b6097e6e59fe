//! Doubles with an exponent of their own, for products and sums that would overflow or underflow on the way.

use super::vector::{exponent, scale, squared};
use std::ops::{Div, Mul, Neg};

/// `mantissa` times two to the `power`. Each operation rounds once, as a double's does.
#[derive(Clone, Copy, Default)]
pub(crate) struct Wide {
    /// Zero, or between 2^-52 and 2 in magnitude.
    mantissa: f64,
    power: i32,
}

impl Wide {
    /// `value` must be finite.
    #[inline]
    pub fn new(value: f64, power: i32) -> Self {
        let own = exponent(value);
        Self { mantissa: scale(value, -own), power: power + own }
    }

    /// The nearest double, or an infinity.
    #[inline]
    pub fn to_f64(self) -> f64 {
        self.in_units_of(0)
    }

    pub fn sign(self) -> std::cmp::Ordering {
        (self.mantissa + 0.0).total_cmp(&0.0)
    }

    /// The Euclidean length of a vector.
    pub fn length<const D: usize>(vector: [Self; D]) -> Self {
        let power = vector.iter().map(|part| part.top()).fold(i32::MIN, i32::max);
        Self::new(squared(vector.map(|part| part.in_units_of(power))).sqrt(), power)
    }

    /// A double, and the power of two that it is multiplied by.
    pub fn parts(self) -> (f64, i32) {
        (self.mantissa, self.power)
    }

    /// The exponent of its highest bit. Zero has none.
    pub fn exponent(self) -> Option<i32> {
        (self.mantissa != 0.0).then(|| self.power + exponent(self.mantissa))
    }

    /// Its power, or one below any other if it is zero.
    fn top(self) -> i32 {
        if self.mantissa == 0.0 { i32::MIN / 2 } else { self.power }
    }

    /// Divided by two to the `power`.
    #[inline]
    pub fn in_units_of(self, power: i32) -> f64 {
        // Beyond this every mantissa overflows or underflows, and `scale` takes no more.
        const FARTHEST: i32 = 2000;
        scale(self.mantissa, (self.power - power).clamp(-FARTHEST, FARTHEST))
    }
}

impl From<f64> for Wide {
    #[inline]
    fn from(value: f64) -> Self {
        Self::new(value, 0)
    }
}

impl Neg for Wide {
    type Output = Self;

    fn neg(self) -> Self {
        Self { mantissa: -self.mantissa, ..self }
    }
}

impl Mul for Wide {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        Self::new(self.mantissa * other.mantissa, self.power + other.power)
    }
}

impl Div for Wide {
    type Output = Self;

    #[inline]
    fn div(self, other: Self) -> Self {
        Self::new(self.mantissa / other.mantissa, self.power - other.power)
    }
}

/// A sum of wide numbers by Kahan's method, so that its error does not grow with their count.
#[derive(Clone, Copy, Default)]
pub(crate) struct WideSum {
    total: Wide,
    /// What rounding has added to the total so far.
    excess: Wide,
}

impl WideSum {
    pub fn add(&mut self, term: Wide) {
        let power = self.total.top().max(self.excess.top()).max(term.top());
        let [total, excess, term] = [self.total, self.excess, term].map(|part| part.in_units_of(power));
        let corrected = term - excess;
        let sum = total + corrected;
        *self = Self { total: Wide::new(sum, power), excess: Wide::new((sum - total) - corrected, power) };
    }

    pub fn total(self) -> Wide {
        self.total
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn values_pass_through_ranges_that_doubles_lack() {
        let huge = Wide::from(1e300) * Wide::from(1e300);
        let mut sum = WideSum::default();
        [huge, Wide::default(), huge].into_iter().for_each(|term| sum.add(term));
        assert_eq!(sum.total().to_f64(), f64::INFINITY);
        assert_eq!((sum.total() / huge).to_f64(), 2.0);
        let least = Wide::from(5e-324);
        assert_eq!((Wide::length([least * 3.0.into(), least * 4.0.into()]) / least).to_f64(), 5.0);
    }
}
