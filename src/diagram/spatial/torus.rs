//! A lattice as a torus, on which two points are joined by the *shortest* of their periodic offsets: the one whose
//! fractions are all between -½ and ½. In a skewed lattice that need not be the one of least length.
//!
//! A mesh on the torus stores no offsets. That is sound while each of its edges is that shortest offset. So every step
//! that makes a tetrahedron checks that it *fits*, and gives up otherwise. A band of images then takes over.

use crate::diagram::lattice::{Lattice, Offset};
use crate::exact::Float;
use crate::exact::insphere::{minus, plus};
use crate::points::Point;
use crate::util::vector::{determinant, length, max, min};
use fearless_simd::{f64x4, prelude::*};

/// A tetrahedron fits if its edges have no fraction beyond this. The gap to ½ is far above any rounding.
pub(super) const MOST_FRACTION: f64 = 0.49;
/// Insertion is a little stricter, so that what it accepts passes every later check however that is rounded.
const MOST_NEW_FRACTION: f64 = 0.48;
/// The most that a reduced vector may be longer than the least width. It keeps the rounding of fractions small. The
/// volume of a tetrahedron that fits then errs by less than 2^-36 of the unit cell, and that of 2^30 by far less than
/// half.
const MOST_ASPECT: f64 = 128.0;

#[derive(Clone, Copy)]
pub(super) struct Torus {
    duals: [Point<3>; 3],
    /// The reduced vectors on the grid of the positions, and their residuals.
    pub steps: [Point<3>; 3],
    pub residual_steps: [Point<3>; 3],
    pub least_width: f64,
    /// Offsets from one point with squares below this are all shortest, and so are those between their ends.
    pub near: f64,
    /// That of the unit cell.
    pub volume: f64,
}

impl Torus {
    /// There is none if the lattice has walls, or is too large, too small or too long.
    pub fn of(lattice: &Lattice<3>) -> Option<Self> {
        let steps = lattice.steps.map(|step| step.coarse);
        let least_width = lattice.widths.into_iter().fold(f64::INFINITY, min);
        let longest = steps.into_iter().map(length).fold(0.0, max);
        let volume = determinant(steps).abs();
        let is_torus = (0..3).all(|axis| lattice.is_periodic(axis)) && lattice.is_moderate();
        (is_torus && longest < MOST_ASPECT * least_width && (1e-250..1e250).contains(&volume)).then(|| Self {
            duals: lattice.duals,
            steps,
            residual_steps: lattice.steps.map(|step| step.residual),
            least_width,
            near: (0.49 * MOST_NEW_FRACTION * least_width) * (0.49 * MOST_NEW_FRACTION * least_width),
            volume,
        })
    }

    #[inline(always)]
    pub fn fractions<F: Float>(&self, [x, y, z]: [F; 3]) -> [F; 3] {
        let [a, b, c] = &self.duals;
        [x * a[0] + y * a[1] + z * a[2], x * b[0] + y * b[1] + z * b[2], x * c[0] + y * c[1] + z * c[2]]
    }

    /// How many of each reduced vector an offset has more than the shortest one.
    #[inline(always)]
    pub fn periods<F: Float>(&self, offset: [F; 3]) -> [F; 3] {
        // Doubles of this size are 1 apart, so adding it rounds to a whole number.
        let large = [offset[0].like((3u64 << 51) as f64); 3];
        minus(plus(self.fractions(offset), large), large)
    }

    /// It is exact for an offset between two positions.
    #[inline(always)]
    pub fn shortest<F: Float>(&self, offset: [F; 3]) -> [F; 3] {
        minus(offset, combine(self.periods(offset), &self.steps))
    }

    /// The image of a position that is nearest to `hub`, with its offset from the position.
    #[inline(always)]
    pub fn beside(&self, hub: Point<3>, position: Point<3>) -> (Point<3>, Offset<3>) {
        let periods = self.periods(minus(position, hub));
        (minus(position, combine(periods, &self.steps)), periods.map(|count| -count as i8))
    }

    /// A bit for each of four offsets that is too long for a new edge.
    #[inline(always)]
    pub fn are_too_long<S: Simd>(&self, offsets: [f64x4<S>; 3]) -> u64 {
        let [x, y, z] = self.fractions(offsets);
        x.abs().max(y.abs()).max(z.abs()).simd_ge(MOST_NEW_FRACTION).to_bitmask()
    }

    /// Whether the tetrahedron with these corners fits.
    pub fn fits(&self, corners: [Point<3>; 4]) -> bool {
        let is_short = |a: usize, b: usize| {
            self.fractions(minus(corners[a], corners[b])).iter().all(|fraction| fraction.abs() < MOST_FRACTION)
        };
        (1..4).all(|a| (0..a).all(|b| is_short(a, b)))
    }
}

/// `counts @ vectors`
#[inline(always)]
pub(super) fn combine<F: Float>([i, j, k]: [F; 3], [a, b, c]: &[Point<3>; 3]) -> [F; 3] {
    [i * a[0] + j * b[0] + k * c[0], i * a[1] + j * b[1] + k * c[1], i * a[2] + j * b[2] + k * c[2]]
}
