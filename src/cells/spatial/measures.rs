//! The volume, centroid and face areas of one 3D cell.
//!
//! Each face is convex, so it is a fan of triangles from its first corner. The cell is a fan of tetrahedra over those,
//! from the first corner of all.
//!
//! 1. Sum the fans over the rounded corners, beside a bound on the error. That is accurate enough for nearly all.
//! 2. Otherwise some corner may be ill-conditioned, as in a crystal. Sharpen the corners, and sum again.
//! 3. Otherwise the cell is very thin, far from its point, or of extreme size. Compute each triangle and tetrahedron in
//!    big integers. They are all positive, so no accuracy is lost in their sum.
//!
//! # The bounds
//!
//! On each axis, let X be the extent of the corners and E their largest error, which must be below 2^-20 X. For axis k,
//! let i and j be the other two. Moving the corners to their true places changes:
//!
//! - a face's vector area on axis k by at most `2 (E_i X_j + E_j X_i)`, as its outline runs at most 2X along each axis;
//! - the volume by at most the sum over the axes of E times the area of the surface's shadows along that axis.
//!
//! Each triangle adds terms of second order, below `2^-17 X_i X_j` in its shadow. It is rounded by at most `8u X_i X_j`
//! in area, and by `11u X_i X_j X_k` in volume.

use crate::diagram::spatial::Cell;
use crate::error::Result;
use crate::exact::insphere::{cross, dot, minus, plus, times};
use crate::exact::{Arithmetic, Dyadic, cross_product, dot_product};
use crate::points::Point;
use crate::progress::step;
use crate::util::memory::{Grow, filled};
use crate::util::vector::{largest_magnitude, max, min, two_to};
use crate::util::wide::{Wide, WideSum};
use std::array::from_fn;

/// The error that a rounded volume may have, as a share of it. Each part of that error lies within a diameter of the
/// apex, and so does the centroid. With the moment's own rounding, which is as large as the volume's, the centroid thus
/// errs by at most three times this share of the diameter. That is still below the promised 1e-9.
const TOLERATED: f64 = 1.0 / (1u64 << 32) as f64;
/// Step 2 leaves the corners whose doubt is below this share of them. Sharpening could gain little there.
const SHARP: f64 = 1.0 / (1u64 << 50) as f64;

/// For a cell whose faces have been found. One without volume has its own point.
pub(super) fn volume_and_centroid(cell: &mut Cell<'_>) -> Result<(f64, Point<3>)> {
    if cell.faces().len() == 0 {
        return Ok((0.0, cell.point));
    }
    if let Some(found) = rounded_volume_and_centroid(cell) {
        return Ok(found);
    }
    cell.sharpen_corners(SHARP)?;
    rounded_volume_and_centroid(cell).map_or_else(|| ExactCorners::of(cell)?.volume_and_centroid(cell), Ok)
}

/// Replaces `areas` by those of a cell whose faces have been found.
pub(super) fn face_areas(cell: &mut Cell<'_>, areas: &mut Vec<f64>) -> Result<()> {
    areas.reserve_steady(cell.faces().len())?;
    areas.resize(cell.faces().len(), 0.0);
    if areas.is_empty() || write_rounded_areas(cell, areas) {
        return Ok(());
    }
    cell.sharpen_corners(SHARP)?;
    if write_rounded_areas(cell, areas) { Ok(()) } else { ExactCorners::of(cell)?.write_areas(cell, areas) }
}

/// The X and E of the bounds, unless they are too large or too small.
#[inline]
fn extents_and_errors(cell: &Cell<'_>) -> Option<[Point<3>; 2]> {
    let (mut low, mut high, mut doubt) = ([f64::INFINITY; 3], [f64::NEG_INFINITY; 3], 0.0);
    for corner in cell.leaders().1.map(|triangle| cell.corner(triangle)) {
        doubt = max(corner.doubt, doubt);
        low = from_fn(|axis| min(corner.point[axis], low[axis]));
        high = from_fn(|axis| max(corner.point[axis], high[axis]));
    }
    let extents = minus(high, low);
    let errors: Point<3> = from_fn(|axis| doubt + f64::EPSILON * largest_magnitude([low[axis], high[axis]]));
    let is_moderate = |axis: usize| {
        (two_to(-200)..two_to(200)).contains(&extents[axis]) && errors[axis] < two_to(-20) * extents[axis]
    };
    (0..3).all(is_moderate).then_some([extents, errors])
}

/// Twice the vector area of each triangle of a face, with its corners.
#[inline(always)]
fn fan<'a>(cell: &'a Cell<'_>, ring: &'a [u32]) -> impl Iterator<Item = (Point<3>, [Point<3>; 3])> {
    let first = cell.corner(ring[0]).point;
    ring[1..].windows(2).map(move |pair| {
        let [from, to] = [cell.corner(pair[0]).point, cell.corner(pair[1]).point];
        (cross(minus(from, first), minus(to, first)), [first, from, to])
    })
}

/// For each axis, the product of the values on the other two.
fn across([x, y, z]: Point<3>) -> Point<3> {
    [y * z, z * x, x * y]
}

/// Step 1.
fn rounded_volume_and_centroid(cell: &Cell<'_>) -> Option<(f64, Point<3>)> {
    let [extents, errors] = extents_and_errors(cell)?;
    let apex = cell.corner(cell.faces().next()?.1[0]).point;
    // Six times the volume, 24 times the moment, and twice the shadows.
    let mut volume = 0.0;
    let mut moment = [0.0; 3];
    let mut shadows = [0.0; 3];
    let mut count = 0.0;
    for (area, corners) in cell.faces().flat_map(|(_, ring)| fan(cell, ring)) {
        let [a, b, c] = corners.map(|corner| minus(corner, apex));
        let own = dot(area, a);
        volume += own;
        moment = plus(moment, times(plus(plus(a, b), c), own));
        shadows = plus(shadows, area.map(f64::abs));
        count += 1.0;
    }
    let shadows = plus(shadows, times(across(extents), count * two_to(-16)));
    let error = 3.0 * dot(errors, shadows) + 33.0 * f64::EPSILON * count * extents.iter().product::<f64>();
    let centroid = plus(cell.point, plus(apex, times(moment, 0.25 / volume)));
    (error < TOLERATED * volume).then_some((volume / 6.0, centroid))
}

/// Step 1. Returns whether the areas are accurate enough.
#[inline]
fn write_rounded_areas(cell: &Cell<'_>, areas: &mut [f64]) -> bool {
    let Some([extents @ [x, y, z], errors]) = extents_and_errors(cell) else { return false };
    let mut surface = 0.0;
    let mut most_corners = 0;
    for ((_, ring), area) in cell.faces().zip(areas) {
        let doubled = fan(cell, ring).fold([0.0; 3], |sum, (area, _)| plus(sum, area));
        // A face far below the rounding still has an area.
        *area = max(0.5 * dot(doubled, doubled).sqrt(), f64::MIN_POSITIVE);
        surface += *area;
        most_corners = most_corners.max(ring.len());
    }
    let count = most_corners as f64;
    let moved = 2.0 * dot(errors, [y + z, z + x, x + y]) * (1.0 + count * two_to(-18));
    moved + 4.0 * f64::EPSILON * count * across(extents).iter().sum::<f64>() < 2.0 * TOLERATED * surface
}

/// Step 3: the corners relative to the cell's first, as x, y, z and a positive divisor.
struct ExactCorners {
    /// That first corner, relative to the cell's point.
    apex: [Dyadic; 4],
    /// By their triangles.
    corners: Vec<Option<[Dyadic; 4]>>,
}

impl ExactCorners {
    #[inline(never)]
    fn of(cell: &Cell<'_>) -> Result<Self> {
        let exact = |triangle: u32| cell.focus().exact_corner(cell.planes_of(triangle));
        let apex = exact(cell.faces().next().expect("it has a face").1[0]);
        let (count, leaders) = cell.leaders();
        let mut corners = filled(count, None)?;
        for triangle in leaders {
            step(64 * triangle as usize + 63, 64 * count)?;
            let own = exact(triangle);
            let offset = |axis: usize| Dyadic::determinant2(&own[axis], &apex[axis], &own[3], &apex[3]);
            corners[triangle as usize] = Some([offset(0), offset(1), offset(2), &own[3] * &apex[3]]);
        }
        Ok(Self { apex, corners })
    }

    /// Visits the corners of each triangle of a face, with the product of their divisors.
    fn for_each_triangle(&self, ring: &[u32], mut visit: impl FnMut([&[Dyadic; 4]; 3], Wide)) -> Result<()> {
        for (at, pair) in ring[1..].windows(2).enumerate() {
            step(64 * at + 63, 64 * ring.len())?;
            let three =
                [ring[0], pair[0], pair[1]].map(|at| self.corners[at as usize].as_ref().expect("it is a leader"));
            visit(three, three[0][3].to_wide() * three[1][3].to_wide() * three[2][3].to_wide());
        }
        Ok(())
    }

    fn volume_and_centroid(&self, cell: &Cell<'_>) -> Result<(f64, Point<3>)> {
        let mut volume = WideSum::default();
        let mut moment = [WideSum::default(); 3];
        for (face, (_, ring)) in cell.faces().enumerate() {
            step(64 * face + 63, 64 * cell.faces().len())?;
            self.for_each_triangle(ring, |three @ [a, b, c], divisor| {
                let own = dot_product(a, &cross_product(b, c)).to_wide() / divisor;
                volume.add(own);
                for corner in three {
                    let weight = own / corner[3].to_wide();
                    (0..3).for_each(|axis| moment[axis].add(weight * corner[axis].to_wide()));
                }
            })?;
        }
        let volume = volume.total();
        let centroid = from_fn(|axis| {
            let offset = Dyadic::from(moment[axis].total() / (volume * 4.0.into())) + cell.point[axis].into();
            Dyadic::times_plus(&offset, &self.apex[3], &self.apex[axis]).nearest_quotient(&self.apex[3])
        });
        Ok(((volume / 6.0.into()).to_f64(), centroid))
    }

    fn write_areas(&self, cell: &Cell<'_>, areas: &mut [f64]) -> Result<()> {
        for (face, ((_, ring), area)) in cell.faces().zip(areas).enumerate() {
            step(64 * face + 63, 64 * cell.faces().len())?;
            let mut sum = WideSum::default();
            self.for_each_triangle(ring, |[a, b, c], divisor| {
                // `a × b + b × c + c × a`, over the common divisor.
                let crosses = [cross_product(b, c), cross_product(c, a), cross_product(a, b)];
                let divisors = [a, b, c].map(|corner| corner[3].clone());
                let part = |axis: usize| dot_product(&crosses.each_ref().map(|cross| cross[axis].clone()), &divisors);
                sum.add(Wide::length::<3>(from_fn(|axis| part(axis).to_wide())) / divisor);
            })?;
            *area = (sum.total() * 0.5.into()).to_f64();
        }
        Ok(())
    }
}
