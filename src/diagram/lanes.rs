//! Loading the numbers of four sites into vector lanes.

use fearless_simd::{f64x4, prelude::*};

pub(super) const LANES: usize = 4;

/// The points of four sites, as one vector for each axis.
#[inline(always)]
pub(super) fn gather_points<S: Simd, T: Copy + Into<f64>, const D: usize>(
    simd: S,
    points: &[[T; D]],
    [a, b, c, d]: [u32; LANES],
) -> [f64x4<S>; D] {
    let [a, b, c, d] = [&points[a as usize], &points[b as usize], &points[c as usize], &points[d as usize]];
    let mut vectors = [f64x4::splat(simd, 0.0); D];
    for (axis, vector) in vectors.iter_mut().enumerate() {
        *vector = f64x4::load_array(simd, [a[axis].into(), b[axis].into(), c[axis].into(), d[axis].into()]);
    }
    vectors
}

#[inline(always)]
pub(super) fn gather<S: Simd>(simd: S, values: &[f64], [a, b, c, d]: [u32; LANES]) -> f64x4<S> {
    f64x4::load_array(simd, [values[a as usize], values[b as usize], values[c as usize], values[d as usize]])
}

/// The entry in one place of each lane's list.
#[inline(always)]
pub(super) fn column<const N: usize>(lists: &[[u32; N]; LANES], at: usize) -> [u32; LANES] {
    [lists[0][at], lists[1][at], lists[2][at], lists[3][at]]
}
