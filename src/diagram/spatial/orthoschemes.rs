//! A tetrahedron's share of the cells at its corners, for four tetrahedra at a time.
//!
//! With its centre c, a tetrahedron divides into 24 signed *orthoschemes*. Each runs from a corner to the foot of c on
//! an edge there, on to the foot of c on a facet at that edge, and on to c. Those at one site, from all its tetrahedra,
//! add up to its cell. Their bases along one edge add up to the face across that edge.
//!
//! For an edge e from a corner, let `H = (|e|² - excess weight) / 2` and `t = H / |e|²`. For a facet with the further
//! edge g from that corner and the inward normal `n = e × g`, let `s = H_g - t e · g` and `D = n · c / |n|²`, with c
//! measured from a corner of that facet. The orthoscheme's base then has the area `|e| s D / 2`, and its volume is
//! `H s D / 6`.
//!
//! # The bound
//!
//! Let L be the longest edge, Λ² be L² plus the largest excess weight, m the least |n|, τ the largest |t|, and w six
//! times the volume. Each edge errs by at most rL, where `r = 8u + 8e / L` for the error e of a position. If
//! `r L³ / |w|` is small, so is `f = r L² / m`, since `|w| ≤ mL`. Then:
//!
//! | value | is at most | errs by at most |
//! |---|---|---|
//! | c | | `ε = r (14 Λ² L² + 5 |c| L³) / |w|` |
//! | c from any corner | `R = |c| + L` | `ε + rL` |
//! | D | `R / m` | `(ε + 13 f R) / m` |
//! | s | `2τΛ²` | `12 f τΛ²` |
//! | H s | `τΛ⁴` | `12 f τΛ⁴` |
//! | the foot `t e` | R | `10 f R`, since `r L / |e| ≤ f` |
//!
//! L must lie between 2^-100 and 2^100. Otherwise |n|² could overflow unnoticed, and make D zero.

use crate::exact::insphere::{cross, dot, minus, norm1, plus, times};
use crate::points::Point;
use crate::util::dispatch::unrolled;
use crate::util::vector::two_to;
use fearless_simd::{f64x4, mask64x4, prelude::*};

/// Doubles of this size are 1 apart. Adding it to a value below 2^51 rounds that, and leaves it in the low bits.
pub(super) const ROUNDER: f64 = (3u64 << 51) as f64;
/// The corners of the facet opposite each corner.
const FACETS: [[usize; 3]; 4] = [[1, 2, 3], [0, 2, 3], [0, 1, 3], [0, 1, 2]];

/// The whole number that [`ROUNDER`] was added to.
#[inline(always)]
pub(super) fn whole(rounded: f64) -> i64 {
    rounded.to_bits().wrapping_sub(ROUNDER.to_bits()) as i64
}

pub(super) struct Orthoschemes<S: Simd> {
    /// From corner 0.
    pub corners: [[f64x4<S>; 3]; 4],
    pub center: [f64x4<S>; 3],
    /// H and t of the edge from i to j.
    pub heights: [[f64x4<S>; 4]; 4],
    pub shares: [[f64x4<S>; 4]; 4],
    /// n and D of the facet opposite each corner. Both have the sign of the determinant.
    pub normals: [[f64x4<S>; 3]; 4],
    pub depths: [f64x4<S>; 4],
    pub determinant: f64x4<S>,
    /// Λ², τΛ², 1 / m and R.
    pub padded: f64x4<S>,
    pub spread: f64x4<S>,
    pub per_area: f64x4<S>,
    pub reach: f64x4<S>,
    /// The errors of c, of D and of s.
    pub doubt: f64x4<S>,
    pub doubt_of_depth: f64x4<S>,
    pub doubt_of_width: f64x4<S>,
    /// Bounds every true |D|.
    pub deepest: f64x4<S>,
    /// Whether the bounds hold, and the centre is surely inside the walls.
    pub is_sure: mask64x4<S>,
}

impl<S: Simd> Orthoschemes<S> {
    /// `corners[0]` is zero, and lies at `origin` across any wall. `interior` is a box within the walls.
    #[inline(always)]
    pub fn new(
        corners: [[f64x4<S>; 3]; 4],
        weights: Option<[f64x4<S>; 4]>,
        position_error: f64,
        origin: [f64x4<S>; 3],
        interior: &[Point<3>; 2],
    ) -> Self {
        let simd = origin[0].simd;
        let (zero, one) = (f64x4::splat(simd, 0.0), f64x4::splat(simd, 1.0));
        let mut heights = [[zero; 4]; 4];
        let mut shares = [[one * 0.5; 4]; 4];
        let (mut longest, mut largest_excess, mut largest_share) = (zero, zero, one * 0.5);
        unrolled!(for [i, j] in [[0, 1], [0, 2], [0, 3], [1, 2], [1, 3], [2, 3]] {
            let edge = minus(corners[j], corners[i]);
            let squared = dot(edge, edge);
            longest = longest.max(squared);
            heights[i][j] = squared * 0.5;
            heights[j][i] = squared * 0.5;
            if let Some(weights) = &weights {
                let excess = weights[j] - weights[i];
                heights[i][j] -= excess * 0.5;
                heights[j][i] += excess * 0.5;
                shares[i][j] = heights[i][j] / squared;
                shares[j][i] = one - shares[i][j];
                largest_excess = largest_excess.max(excess.abs());
                largest_share = largest_share.max(shares[i][j].abs().max(shares[j][i].abs()));
            }
        });

        let [_, u, v, w] = corners;
        let normals = [cross(minus(w, u), minus(v, u)), cross(v, w), cross(w, u), cross(u, v)];
        let determinant = dot(u, normals[1]);
        let inverse = one / determinant;
        let first_two = plus(times(normals[1], heights[0][1]), times(normals[2], heights[0][2]));
        let center = times(plus(first_two, times(normals[3], heights[0][3])), inverse);
        let mut depths = [zero; 4];
        let (mut most_inverse_area, mut deepest) = (zero, zero);
        unrolled!(for far in [0, 1, 2, 3] {
            let inverse_area = one / dot(normals[far], normals[far]);
            depths[far] = dot(normals[far], minus(center, corners[FACETS[far][0]])) * inverse_area;
            most_inverse_area = most_inverse_area.max(inverse_area);
            deepest = deepest.max(depths[far].abs());
        });

        let length = longest.sqrt();
        let padded = longest + largest_excess;
        let per_area = most_inverse_area.sqrt();
        let relative = f64x4::splat(simd, 8.0 * position_error) / length + 4.0 * f64::EPSILON;
        let condition = relative * longest * inverse.abs();
        let doubt = condition * (padded * 14.0 + norm1(center) * length * 5.0);
        let reach = norm1(center) + length;
        let flatness = relative * longest * per_area;
        let doubt_of_depth = (doubt + flatness * reach * 13.0) * per_area;
        let spread = largest_share * padded;
        let mut is_sure = (condition * length).simd_lt(1.0 / 1024.0) & length.simd_gt(two_to(-100));
        is_sure &= length.simd_lt(two_to(100));
        unrolled!(for axis in [0, 1, 2] {
            is_sure &= (center[axis] - doubt * 2.0).simd_gt(f64x4::splat(simd, interior[0][axis]) - origin[axis]);
            is_sure &= (center[axis] + doubt * 2.0).simd_lt(f64x4::splat(simd, interior[1][axis]) - origin[axis]);
        });
        let (doubt_of_width, deepest) = (spread * flatness * 12.0, deepest + doubt_of_depth);
        Self {
            corners,
            center,
            heights,
            shares,
            normals,
            depths,
            determinant,
            padded,
            spread,
            per_area,
            reach,
            doubt,
            doubt_of_depth,
            doubt_of_width,
            deepest,
            is_sure,
        }
    }

    /// Each edge of the facet opposite a corner, by its ends, with its s. That is the same from both ends.
    #[inline(always)]
    pub fn widths(&self, far: usize) -> [([usize; 2], f64x4<S>); 3] {
        let [a, b, c] = FACETS[far];
        let Self { corners, heights, shares, .. } = self;
        let along = minus(corners[b], corners[a]);
        // `e · g` at a and at b.
        let (at_a, at_b) = (dot(along, minus(corners[c], corners[a])), -dot(along, minus(corners[c], corners[b])));
        [
            ([a, b], heights[a][c] - shares[a][b] * at_a),
            ([a, c], heights[a][b] - shares[a][c] * at_a),
            ([b, c], heights[b][a] - shares[b][c] * at_b),
        ]
    }
}
