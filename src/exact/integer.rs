//! The exact stage for near ties among numbers of like size: machine integers, with a unit for each axis.
//!
//! A determinant keeps its sign when an axis is scaled. Most axes then hold whole numbers of 61 bits.

use super::arithmetic::decompose;
use crate::points::Point;
use crate::util::vector::{exponent, largest_magnitude, two_to};
use std::array::from_fn;
use std::cmp::{Ordering, Reverse};

/// `None` unless both axes fit.
#[inline]
pub(super) fn orient2([a, b, c]: [Point<2>; 3]) -> Option<Ordering> {
    let (x, y) = (whole_offsets([a[0], b[0], c[0], c[0]])?, whole_offsets([a[1], b[1], c[1], c[1]])?);
    Some(minor([x[0], x[1]], [y[0], y[1]]).cmp(&0))
}

/// `None` unless two axes fit. The third may have any range.
#[inline]
pub(super) fn orient3(points: [&Point<3>; 4]) -> Option<Ordering> {
    let column = |axis: usize| [points[0][axis], points[1][axis], points[2][axis], points[3][axis]];
    let minors = |u: [i64; 3], v: [i64; 3]| -> [i128; 3] {
        [minor([v[1], v[2]], [u[1], u[2]]), minor([v[2], v[0]], [u[2], u[0]]), minor([v[0], v[1]], [u[0], u[1]])]
    };
    let (wide, [a, b, c]) = match [whole_offsets(column(0)), whole_offsets(column(1)), whole_offsets(column(2))] {
        [Some(x), Some(y), Some(z)] => return Some(sign_of_dot(z, minors(x, y))),
        [Some(x), Some(y), None] => (2, minors(x, y)),
        [Some(x), None, Some(z)] => (1, minors(z, x)),
        [None, Some(y), Some(z)] => (0, minors(y, z)),
        _ => return None,
    };
    // The last is a minor of differences too, so it has no more bits than the others.
    let (values, cofactors) = (column(wide).map(decompose), [a, b, c, -(a + b + c)]);
    Some(sign_of_sum(from_fn(|at| {
        let (mantissa, power) = values[at / 2];
        (product(mantissa, halves(cofactors[at / 2])[at % 2]), power + HALF * (at % 2) as i32)
    })))
}

/// The sign of a sum of terms of up to 116 bits, each times a power of two. Adds them from the largest power
/// down, and stops when those left can no longer outweigh the sum, so 128 bits serve any range.
pub(super) fn sign_of_sum(mut terms: [(i128, i32); 8]) -> Ordering {
    const DECISIVE_BITS: i32 = 120;
    terms.sort_unstable_by_key(|&(_, power)| Reverse(power));
    let (mut sum, mut unit) = (0i128, 0);
    for (term, power) in terms {
        if sum != 0 {
            if sum.unsigned_abs().ilog2() as i32 + (unit - power) >= DECISIVE_BITS {
                break;
            }
            sum <<= unit - power;
        }
        (sum, unit) = (sum + term, power);
    }
    sum.cmp(&0)
}

#[inline(always)]
pub(super) fn product(a: i64, b: i64) -> i128 {
    i128::from(a) * i128::from(b)
}

/// The bits in the lower half of a minor.
const HALF: i32 = 62;

/// The offsets of the values from the last, in a unit that brings the largest just below 2^61, if all are whole then.
#[inline(always)]
fn whole_offsets(values: [f64; 4]) -> Option<[i64; 3]> {
    // Adding these rounds to a multiple of 2^31, and of 1. That multiple is then in the low bits of the sum.
    const COARSE: f64 = (3u128 << 82) as f64;
    const FINE: f64 = (3u64 << 51) as f64;
    let power = exponent(largest_magnitude(values)).max(-960);
    let (up, down) = (two_to(60 - power), two_to(power - 60));
    let (mut numbers, mut are_whole) = ([0; 4], true);
    for (number, value) in numbers.iter_mut().zip(values) {
        let high = value * up + COARSE;
        let low = (value * up - (high - COARSE)) + FINE;
        are_whole &= ((high - COARSE) + (low - FINE)) * down == value;
        *number = (high.to_bits() << 31).wrapping_add(low.to_bits());
    }
    let [a, b, c, last] = numbers;
    are_whole.then_some([a.wrapping_sub(last) as i64, b.wrapping_sub(last) as i64, c.wrapping_sub(last) as i64])
}

/// Less than 2^125, for differences of whole numbers.
#[inline(always)]
fn minor(u: [i64; 2], v: [i64; 2]) -> i128 {
    product(u[0], v[1]) - product(u[1], v[0])
}

#[inline(always)]
fn halves(minor: i128) -> [i64; 2] {
    [minor as i64 & ((1 << HALF) - 1), (minor >> HALF) as i64]
}

#[inline(always)]
fn sign_of_dot(offsets: [i64; 3], minors: [i128; 3]) -> Ordering {
    let sum = |half: usize| (0..3).map(|at| product(offsets[at], halves(minors[at])[half])).sum::<i128>();
    let (low, high) = (sum(0), sum(1));
    (high + (low >> HALF), halves(low)[0]).cmp(&(0, 0))
}
