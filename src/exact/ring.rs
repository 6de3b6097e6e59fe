//! The triangles that close a ring of points, for four rings at once and with no branch.

use super::{EPSILON, FLOOR};
use crate::points::Point;
use fearless_simd::{f64x4, prelude::*, u64x4};

pub(crate) const LONGEST_RING: usize = 8;

/// The triples of places in a ring, each before those that lie between its corners.
pub(crate) const TRIPLES: [[u32; 3]; 56] = {
    let (mut triples, mut code) = ([[0; 3]; 56], 0);
    while code < LONGEST_RING.pow(3) {
        let [a, b, c] = [code / LONGEST_RING / LONGEST_RING, code / LONGEST_RING % LONGEST_RING, code % LONGEST_RING];
        if a < b && b < c {
            triples[place_of(a, b, c)] = [a as u32, b as u32, c as u32];
        }
        code += 1;
    }
    triples
};

/// The places of the four triples in each quadruple, by rising last corner.
const QUADRUPLES: [[usize; 4]; 70] = {
    let (mut quadruples, mut count, mut set) = ([[0; 4]; 70], 0, 0u32);
    while count < quadruples.len() {
        if set.count_ones() == 4 {
            let (a, d) = (set.trailing_zeros() as usize, set.ilog2() as usize);
            let middle = set ^ (1 << a | 1 << d);
            let (b, c) = (middle.trailing_zeros() as usize, middle.ilog2() as usize);
            quadruples[count] = [place_of(a, b, c), place_of(a, b, d), place_of(a, c, d), place_of(b, c, d)];
            count += 1;
        }
        set += 1;
    }
    quadruples
};

/// By falling last corner, and then by rising first.
const fn place_of(a: usize, b: usize, c: usize) -> usize {
    let with_later_last = 56 - (c + 1) * c * (c - 1) / 6;
    with_later_last + a * (2 * c - a - 1) / 2 + (b - a - 1)
}

/// For each ring, a bit for each of the [`TRIPLES`] that all its other points are surely below.
///
/// The points are offsets from a place near by. Their x and y may be off by one rounding, and their z by four.
#[inline(always)]
pub(crate) fn sure_triangles<S: Simd, const N: usize>(simd: S, rings: &[[Point<3>; N]; 4]) -> [u64; 4] {
    let zero = f64x4::splat(simd, 0.0);
    let (mut points, mut spans) = ([[zero; 3]; N], [zero + FLOOR; 3]);
    for (at, point) in points.iter_mut().enumerate() {
        for axis in 0..3 {
            let parts = [rings[0][at][axis], rings[1][at][axis], rings[2][at][axis], rings[3][at][axis]];
            point[axis] = f64x4::load_array(simd, parts);
            spans[axis] += point[axis].abs();
        }
    }
    // The product of the spans is at least the sum of four permanents, and 14u of that bounds the error.
    let error = spans[0] * spans[1] * spans[2] * (8.0 * EPSILON);
    let cannot_overflow = (spans[0] + spans[1] + spans[2]).simd_lt(1.0 / FLOOR);

    let mut volumes = [zero; TRIPLES.len()];
    for c in 2..N {
        for b in 1..c {
            let ([p, q, r], [x, y, z]) = (points[b], points[c]);
            let normal = [q * z - r * y, r * x - p * z, p * y - q * x];
            for (a, [x, y, z]) in points[..b].iter().copied().enumerate() {
                volumes[place_of(a, b, c)] = x * normal[0] + y * normal[1] + z * normal[2];
            }
        }
    }
    // For each triple, the greatest height of another point above it.
    let mut heights = [zero + f64::NEG_INFINITY; TRIPLES.len()];
    for &places in &QUADRUPLES[..N * (N - 1) * (N - 2) * (N - 3) / 24] {
        let [abc, abd, acd, bcd] = places;
        let height = (volumes[bcd] + volumes[abd]) - (volumes[acd] + volumes[abc]);
        for (place, height) in [(abc, height), (acd, height), (abd, -height), (bcd, -height)] {
            heights[place] = heights[place].max(height);
        }
    }
    let (mut sure, none) = (u64x4::splat(simd, 0), u64x4::splat(simd, 0));
    for (place, height) in heights.iter().enumerate().skip(place_of(0, 1, N - 1)) {
        sure |= height.simd_lt(-error).select(u64x4::splat(simd, 1 << place), none);
    }
    cannot_overflow.select(sure, none).into()
}
