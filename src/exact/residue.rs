//! The exact sign of a polynomial that is known to be small, in a few machine words.
//!
//! 1. Find the *grain*: the largest power of two of which all inputs are whole multiples. A homogeneous polynomial is
//!    then a whole multiple of the grain to the power of its degree.
//! 2. A filter that has failed has still bounded the value. If that bound is below one such multiple, the value is
//!    zero.
//! 3. Otherwise compute it modulo a power of two that is more than twice the bound. What overflows on the way does not
//!    matter, so the words needed follow the size of the result, and not that of its terms.
//!
//! Ties in crystals and grids take this way. Only inputs of very different sizes are left for big integers.

use super::arithmetic::{Arithmetic, Dyadic, decompose};
use super::words::{add_product, set_whole};
use crate::util::vector::exponent;
use std::array::from_fn;
use std::cmp::Ordering;
use std::ops::{Add, Mul, Sub};

/// An exact arithmetic of whole numbers.
pub(super) trait Whole: Arithmetic {
    /// `value` divided by two to the `grain`, which must leave no fraction.
    fn whole(value: f64, grain: i32) -> Self;
}

/// A homogeneous polynomial in some doubles.
pub(super) trait Polynomial {
    /// The exponent of the inputs' grain.
    fn grain(&self) -> i32;
    fn degree(&self) -> i32;
    /// With the inputs in units of two to the `grain`.
    fn value<T: Whole>(&self, grain: i32) -> T;
}

/// The exponent of the lowest bit that is set in a finite value. For zero it is above that of any double.
#[inline(always)]
pub(crate) fn grain_of(value: f64) -> i32 {
    let (mantissa, power) = decompose(value);
    if mantissa == 0 { 4096 } else { power + mantissa.trailing_zeros() as i32 }
}

/// The sign of a polynomial whose magnitude is at most `bound` times two to the `power`. The bound may be infinite or
/// NaN.
#[inline]
pub(super) fn sign_within(polynomial: &impl Polynomial, bound: f64, power: i32) -> Ordering {
    let grain = polynomial.grain();
    let bits = if bound.is_finite() { exponent(bound) + power + 1 - polynomial.degree() * grain } else { i32::MAX };
    // One bit of the words is for the sign.
    match bits {
        ..=0 => Ordering::Equal,
        1..128 => polynomial.value::<Residue<2>>(grain).sign(),
        128..256 => polynomial.value::<Residue<4>>(grain).sign(),
        256..512 => polynomial.value::<Residue<8>>(grain).sign(),
        512..768 => polynomial.value::<Residue<12>>(grain).sign(),
        _ => polynomial.value::<Dyadic>(0).sign(),
    }
}

/// A whole number modulo 2^(64 N), with the lowest word first.
#[derive(Clone, Copy)]
struct Residue<const N: usize>([u64; N]);

impl<const N: usize> Residue<N> {
    /// That of the number of least magnitude with this residue.
    fn sign(self) -> Ordering {
        (self.0[N - 1] as i64).cmp(&0).then(self.0.cmp(&[0; N]))
    }

    #[inline(always)]
    fn sum(self, other: [u64; N], mut carry: bool) -> Self {
        Self(from_fn(|at| {
            let sum = u128::from(self.0[at]) + u128::from(other[at]) + u128::from(carry);
            carry = sum >> 64 != 0;
            sum as u64
        }))
    }
}

impl<const N: usize> Add for Residue<N> {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        self.sum(other.0, false)
    }
}

impl<const N: usize> Sub for Residue<N> {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        // In two's complement, negating is inverting and adding one.
        self.sum(other.0.map(|word| !word), true)
    }
}

impl<const N: usize> Mul for Residue<N> {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        let mut product = [0; N];
        add_product(&mut product, &other.0, &self.0);
        Self(product)
    }
}

impl<const N: usize> Arithmetic for Residue<N> {
    #[inline(never)]
    fn times(a: &Self, b: &Self) -> Self {
        *a * *b
    }

    #[inline(never)]
    fn times_plus(a: &Self, b: &Self, c: &Self) -> Self {
        *a * *b + *c
    }

    #[inline(never)]
    fn determinant2(a: &Self, b: &Self, c: &Self, d: &Self) -> Self {
        *a * *d - *b * *c
    }
}

impl<const N: usize> Whole for Residue<N> {
    #[inline(never)]
    fn whole(value: f64, grain: i32) -> Self {
        let mut words = [0; N];
        set_whole(&mut words, value, grain);
        Self(words)
    }
}

impl Whole for Dyadic {
    fn whole(value: f64, grain: i32) -> Self {
        Self::from(value).times_two_to(-grain)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// `a * b - c * d`
    struct Minor([f64; 4]);

    impl Polynomial for Minor {
        fn grain(&self) -> i32 {
            self.0.into_iter().map(grain_of).min().unwrap()
        }

        fn degree(&self) -> i32 {
            2
        }

        fn value<T: Whole>(&self, grain: i32) -> T {
            let [a, b, c, d] = self.0.map(|value| T::whole(value, grain));
            T::determinant2(&a, &c, &d, &b)
        }
    }

    #[test]
    fn every_width_gives_the_sign_although_the_terms_overflow() {
        let one_up = 1.0f64.next_up();
        for power in (0..700).step_by(7) {
            let large = crate::util::vector::two_to(power);
            for (factors, sign) in [
                ([one_up * large, -3.0, -3.0 * large, 1.0], Ordering::Less),
                ([one_up * large, 3.0, 3.0 * large, 1.0], Ordering::Greater),
                ([one_up * large, -4.0, -4.0 * large, one_up], Ordering::Equal),
            ] {
                assert_eq!(sign_within(&Minor(factors), 4.0 * f64::EPSILON * large, 0), sign, "{factors:?}");
            }
        }
    }
}
