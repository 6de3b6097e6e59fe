//! A simplex's plane in doubles, made from two older planes in O(n) operations, with a proved bound on its error.
//!
//! # Terms
//!
//! - The cone has r first vertices, which span it. Their mean is the *centre* o, which stays strictly inside.
//! - The *true plane* of a simplex is the linear function n\* that is 0 at its corners and -1 at o. Its value at a row
//!   is the row's *height*. Rows are meant before rounding, and no entry of theirs is above 1.
//! - The *length* ℓ(v) of a row is a number that is at least 1/√r, and at least the Euclidean norm of its coordinates
//!   in the basis of the first vertices. Determinants are taken in that basis too, so no affine map changes them.
//! - The *residual* ρ of a rounded plane n bounds |n(v)| at each corner v, and |n(o) + 1|.
//! - The *condition* κ bounds the product of the corners' lengths, divided by the determinant of the corners and o.
//!
//! # The margin
//!
//! Write a row q as a combination of the corners and o. By Cramer's rule and Hadamard's inequality, each of the r
//! coefficients is at most κ ℓ(q), since ℓ(o) = 1/√r. So |n(q) - n\*(q)| ≤ r κ ρ ℓ(q). The *margin* is that for the
//! longest row, and the rounding of the dot product itself.
//!
//! # Turning a plane about a ridge
//!
//! Let the planes f and g meet in a ridge, and the new vertex p have the heights f(p) = α > 0 and g(p) = -β ≤ 0. The
//! plane through the ridge and p is (βf + αg) / (α + β), as in the double description method.
//!
//! That is a convex combination, for any α and β that are not negative. So the residual at the ridge and at o is no
//! more than the same combination of the two old ones, and one more rounding. Errors add up, and never multiply.
//!
//! Let b be the corner of g's simplex that is off the ridge. By a Grassmann-Plücker relation, the new determinant is
//! that of g's simplex times (α + β) / |f(b)|. The margins of f and g bound both parts of that.
//!
//! # Proving a zero
//!
//! On a grid, all determinants are whole multiples of one unit. A height is a determinant divided by that of the
//! corners and o. So a bound on the latter gives the *least* height that is not zero.

use crate::mesh::NONE;
use crate::util::vector::max;

/// The unit roundoff u.
const ROUNDOFF: f64 = 0.5 * f64::EPSILON;
/// Each bound is widened by this factor. That covers its own roundings, and the [`Gauge::normalize`] of a plane.
pub(super) const SLACK: f64 = 1.0 + 1.0 / (1 << 18) as f64;
/// The largest relative error with which a plane may be scaled to -1 at the centre.
const SCALING_ERROR: f64 = 1.0 / (1 << 24) as f64;

/// What a cone's bounds share. `N` is the number of entries in a row, with zeros to fill it up.
pub(super) struct Gauge<const N: usize> {
    pub center: [f64; N],
    /// Times the sum of a plane's magnitudes, it bounds the error of a rounded height.
    rounding: f64,
    /// r times the greatest length of a row.
    pub reach: f64,
}

#[derive(Clone, Copy)]
pub(super) struct Plane<const N: usize> {
    pub normal: [f64; N],
    /// A rounded height beyond this has the sign of the true one. It may be infinite.
    pub margin: f64,
    pub residual: f64,
    pub condition: f64,
    /// No height lies strictly between 0 and this, in magnitude. To be turned, it must also be at most the unit over
    /// the determinant. An eager cone finds greater ones, but never turns a rounded plane again.
    pub least: f64,
    /// Where the exact plane is, or `NONE`.
    pub slot: u32,
    /// The first of the points that wait beyond this plane, or `NONE`.
    pub waiting: u32,
}

/// A vertex, rounded.
#[derive(Clone, Copy)]
pub(super) struct Vertex<const N: usize> {
    pub vector: [f64; N],
    pub length: f64,
}

#[inline(always)]
fn dot<const N: usize>(a: &[f64; N], b: &[f64; N]) -> f64 {
    let mut terms = *a;
    for at in 0..N {
        terms[at] *= b[at];
    }
    sum(&terms)
}

/// In an order that suits vectors of four and of two. `N` is even, and 4 or more.
#[inline(always)]
fn sum<const N: usize>(terms: &[f64; N]) -> f64 {
    let (fours, rest) = terms.as_chunks::<4>();
    let [mut a, mut b, mut c, mut d] = fours[0];
    for four in &fours[1..] {
        [a, b, c, d] = [a + four[0], b + four[1], c + four[2], d + four[3]];
    }
    match rest {
        [e, f] => (a + c + e) + (b + d + f),
        _ => (a + c) + (b + d),
    }
}

impl<const N: usize> Gauge<N> {
    /// For rows of n entries.
    pub fn new(center: [f64; N], n: usize) -> Self {
        // A row is off by (n + 2)u, and the centre by (n + 1)u more. A dot product adds nu, and a plane that is rounded
        // from an exact one and then scaled has 4u.
        Self { center, rounding: SLACK * (3 * n + 7) as f64 * ROUNDOFF, reach: f64::INFINITY }
    }

    /// From a positive multiple of the true plane, each of whose parts is within 3u of itself, and the largest near 1.
    /// Also returns what it was divided by, unless the centre is too close to it for doubles. In that case its margin
    /// still holds, but it must not be turned.
    #[inline(always)]
    pub fn normalize(&self, mut normal: [f64; N], slot: u32) -> (Plane<N>, Option<f64>) {
        let error = self.rounding * sum(&normal.map(f64::abs));
        let depth = Some(-dot(&normal, &self.center)).filter(|depth| SCALING_ERROR * depth > error);
        let factor = depth.map_or(1.0, f64::recip);
        normal.iter_mut().for_each(|part| *part *= factor);
        let margin = SLACK * error * factor;
        // The residual at the centre has the error of the depth, and a few roundings of the scaling.
        (
            Plane { normal, margin, residual: 2.0 * margin, condition: f64::INFINITY, least: 0.0, slot, waiting: NONE },
            depth,
        )
    }

    /// The plane through the `apex` and the ridge of f and g. `far` is b.
    #[inline(always)]
    pub fn turn(&self, f: &Plane<N>, g: &Plane<N>, apex: &Vertex<N>, far: &Vertex<N>) -> Plane<N> {
        let (f_at_apex, g_at_apex) = (f.height(&apex.vector), g.height(&apex.vector));
        // Rounding may have given either the wrong sign, if an exact test has overruled it.
        let (alpha, beta) = (max(f_at_apex, ROUNDOFF), max(-g_at_apex, 0.0));
        let share = 1.0 / (alpha + beta);
        let (of_f, of_g) = (beta * share, alpha * share);
        let (mut normal, mut magnitudes) = ([0.0; N], [0.0; N]);
        for at in 0..N {
            let (from_f, from_g) = (of_f * f.normal[at], of_g * g.normal[at]);
            (normal[at], magnitudes[at]) = (from_f + from_g, from_f.abs() + from_g.abs());
        }
        let size = sum(&magnitudes);
        let rounding = self.rounding * size;

        let at_ridge = of_f * f.residual + of_g * g.residual;
        let at_apex = (of_f * f_at_apex + of_g * g_at_apex).abs() + rounding;
        // Each part of the normal is rounded twice. The shares may miss a sum of 1 by 3u, and the size is 1 or more.
        let residual = SLACK * (max(at_ridge, at_apex) + 5.0 * ROUNDOFF * size);

        let (opening, doubt) = (f_at_apex - g_at_apex, SLACK * (f.margin + g.margin));
        let fold = f.height(&far.vector).abs();
        let growth = ((fold + f.margin) * apex.length) / (max(opening - doubt, 0.0) * far.length);
        let condition = SLACK * g.condition * growth;
        let least = g.least * max(fold - SLACK * f.margin, 0.0) / (SLACK * (opening + doubt));
        let margin = SLACK * (self.reach * condition * residual + rounding);
        Plane { normal, margin, residual, condition, least, slot: NONE, waiting: NONE }
    }
}

impl<const N: usize> Plane<N> {
    pub const BLANK: Self =
        Self { normal: [0.0; N], margin: 0.0, residual: 0.0, condition: 0.0, least: 0.0, slot: NONE, waiting: NONE };

    /// Whether any height that the margin leaves in doubt is zero.
    #[inline(always)]
    pub fn doubts_only_zero(&self) -> bool {
        2.0 * self.margin < self.least
    }

    #[inline(always)]
    pub fn height(&self, vector: &[f64; N]) -> f64 {
        dot(&self.normal, vector)
    }
}
