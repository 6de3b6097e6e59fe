//! Whole numbers in two's complement, as slices of machine words with the lowest first.
//!
//! Sums and products wrap around at the length of their target. A result is right if it fits there, whatever has
//! overflowed on the way. Nothing allocates, and the loops unroll wherever the caller's lengths are constants.

use super::arithmetic::decompose;
use crate::util::dispatch::unrolled;
use std::cmp::Ordering;

/// The word that follows the last one: all ones for a negative number, and otherwise zero.
#[inline(always)]
pub(super) fn extension(number: &[u64]) -> u64 {
    (number[number.len() - 1] as i64 >> 63) as u64
}

#[inline(always)]
pub(crate) fn sign(number: &[u64]) -> Ordering {
    let is_zero = number.iter().fold(0, |any, word| any | word) == 0;
    if extension(number) != 0 { Ordering::Less } else { (!is_zero).cmp(&false) }
}

/// `u32::MAX` for zero.
#[inline(always)]
pub(super) fn trailing_zeros(number: &[u64]) -> u32 {
    number.iter().position(|&word| word != 0).map_or(u32::MAX, |at| 64 * at as u32 + number[at].trailing_zeros())
}

/// Writes `value` divided by two to the `grain`, which must leave no fraction.
#[inline(always)]
pub(crate) fn set_whole(target: &mut [u64], value: f64, grain: i32) {
    let (mantissa, power) = decompose(value);
    // Shifting right drops only zeros.
    let mantissa = mantissa >> (grain - power).clamp(0, 63);
    let shift = (power - grain).max(0) as usize;
    let shifted = i128::from(mantissa) << (shift % 64);
    let words = [0, shifted as u64, (shifted >> 64) as u64, (mantissa >> 63) as u64];
    for (at, word) in target.iter_mut().enumerate() {
        *word = words[(at + 1).saturating_sub(shift / 64).min(3)];
    }
}

/// Multiplies by 2^64.
#[inline(always)]
pub(super) fn shift_up(number: &mut [u64]) {
    number.iter_mut().fold(0, |below, word| std::mem::replace(word, below));
}

/// Divides by two to the `shift`, and rounds down.
#[inline(always)]
pub(super) fn shift_right(number: &mut [u64], shift: u32) {
    if shift >= 64 {
        drop_words(number, shift as usize / 64);
    }
    let mut above = extension(number);
    for word in number.iter_mut().rev() {
        // Two steps, since a shift by 64 is not allowed.
        above = std::mem::replace(word, *word >> (shift % 64) | above << 1 << (63 - shift % 64));
    }
}

#[inline(never)]
fn drop_words(number: &mut [u64], count: usize) {
    let extension = extension(number);
    (0..number.len()).for_each(|at| number[at] = number.get(at + count).copied().unwrap_or(extension));
}

/// Writes each of some numbers with more words, or with fewer if they fit.
pub(super) fn resize_each(targets: &mut [u64], numbers: &[u64], [new, old]: [usize; 2]) {
    for (target, number) in targets.chunks_exact_mut(new).zip(numbers.chunks_exact(old)) {
        target
            .iter_mut()
            .enumerate()
            .for_each(|(at, word)| *word = number.get(at).copied().unwrap_or(extension(number)));
    }
}

#[inline(always)]
pub(crate) fn negate(number: &mut [u64]) {
    let mut carry = true;
    for word in number {
        (*word, carry) = (!*word).overflowing_add(carry.into());
    }
}

/// Adds those bits of a number that the mask has in each word. The number must be at least as long as the target.
#[inline(always)]
pub(super) fn add_masked(target: &mut [u64], number: &[u64], mask: u64) {
    let mut carry = 0;
    for (word, &own) in target.iter_mut().zip(number) {
        let sum = u128::from(own & mask) + u128::from(*word) + carry;
        *word = sum as u64;
        carry = sum >> 64;
    }
}

#[inline(always)]
pub(crate) fn add(target: &mut [u64], number: &[u64]) {
    add_masked(target, number, u64::MAX);
}

/// Adds `number * factor`. The number must be at least as long as the target.
#[inline(always)]
pub(super) fn add_multiple(target: &mut [u64], number: &[u64], factor: u64) {
    let mut carry = 0;
    for (word, &own) in target.iter_mut().zip(number) {
        let sum = u128::from(own) * u128::from(factor) + u128::from(*word) + carry;
        *word = sum as u64;
        carry = sum >> 64;
    }
}

/// Adds `a * b`. Both must be at least as long as the target.
#[inline(always)]
pub(crate) fn add_product(target: &mut [u64], a: &[u64], b: &[u64]) {
    each_place(
        target.len(),
        #[inline(always)]
        |at| add_multiple(&mut target[at..], a, b[at]),
    );
}

/// Calls `visit` for each place below `len`. The first few calls are written out, because the compiler does not unroll
/// a loop around another whose length depends on it.
#[inline(always)]
fn each_place(len: usize, mut visit: impl FnMut(usize)) {
    unrolled!(for at in [0, 1, 2, 3, 4, 5, 6, 7] {
        if at < len {
            visit(at);
        }
    });
    (8..len).for_each(visit);
}

/// Replaces a number by the one that gives minus that number when it is multiplied by an odd divisor: Hensel's
/// division.
#[inline(always)]
pub(super) fn divide_and_negate(number: &mut [u64], divisor: &[u64]) {
    // The first guess is the inverse modulo 2^5, and each of Newton's steps doubles the bits that are right.
    let closer = |guess: u64, _| guess.wrapping_mul(2u64.wrapping_sub(guess.wrapping_mul(divisor[0])));
    let inverse = (0..4).fold(divisor[0].wrapping_mul(3) ^ 2, closer);
    each_place(
        number.len(),
        #[inline(always)]
        |at| {
            // This multiple of the divisor clears the word, which is then free to hold it.
            let digit = number[at].wrapping_mul(inverse).wrapping_neg();
            add_multiple(&mut number[at..], divisor, digit);
            number[at] = digit;
        },
    );
}

/// A double and the power of two that it is multiplied by, with a relative error below 3u.
#[inline(always)]
pub(crate) fn rounded(number: &[u64]) -> (f64, i32) {
    const WORD: f64 = (1u128 << 64) as f64;
    // The highest word that does more than repeat the sign. With the one below it, that has 63 bits or more.
    match (1..number.len()).rev().find(|&at| number[at] != extension(&number[..at])) {
        Some(top) => (number[top] as i64 as f64 * WORD + number[top - 1] as f64, 64 * (top as i32 - 1)),
        None => (number[0] as i64 as f64, 0),
    }
}
