//! The planes that bound a 3D Voronoi cell, exactly, in the caller's own numbers.
//!
//! A plane is `normal · x ≤ height`, where x is measured from the cell's point, the [`Focus`]. It is a wall, or the
//! bisector towards a periodic image of another point. The image is never rounded: its whole-number shift is an input.
//!
//! Every 3D predicate is a determinant of such planes. That of three bisectors' normals is the orientation test, and
//! that of four bisectors is the power test.

use super::algebra::{cross_product, determinant3, determinant4, dot_product};
use super::arithmetic::{DoubleDouble, Dyadic, Scalar};
use super::fallback::sum_of_products;
use super::insphere::norm1;
use super::lines::Generator;
use super::residue::{Polynomial, Whole, grain_of, sign_within};
use crate::points::Point;
use crate::util::vector::{exponent, largest_magnitude, normalizer, two_to};
use std::array::from_fn;
use std::cmp::Ordering;

/// The point that planes are seen from, and the vectors that shifts count.
#[derive(Clone, Copy)]
pub(crate) struct Focus<'a> {
    pub own: Generator<3>,
    pub vectors: &'a [Point<3>; 3],
}

#[derive(Clone, Copy)]
pub(crate) enum Plane<'a> {
    /// Where the focus is as near as `other`, once that has been moved by `shift @ vectors`.
    Bisector {
        other: Generator<3>,
        shift: [f64; 3],
    },
    /// Halfway between two coordinates on an axis. `sign` is 1 if its normal points up that axis, and otherwise -1.
    Across {
        axis: usize,
        sign: f64,
        between: [f64; 2],
    },
    Facet(&'a Facet),
}

/// The plane through three points, which are counter-clockwise from outside.
#[derive(Clone, Copy)]
pub(crate) struct Facet {
    pub corners: [Point<3>; 3],
    /// Scaled so that its largest part is between ½ and 1.
    pub(super) normal: [DoubleDouble; 3],
    /// The magnitudes of the terms that the normal was summed from, or 0 if it was rounded from the exact one.
    pub(super) cancelled: f64,
    /// The cross product of its sides is the normal times two to this power.
    power: i32,
}

impl Facet {
    pub fn through(corners: [Point<3>; 3]) -> Self {
        let factor = normalizer(largest_magnitude(corners.map(largest_magnitude)));
        let [u, v] =
            [1, 2].map(|to| [0, 1, 2].map(|at| DoubleDouble::difference(corners[to][at], corners[0][at], factor)));
        let normal = cross_product(&u, &v);
        let largest = largest_magnitude(normal.map(|part| part.high));
        let terms = norm1(u.map(|part| part.high)) * norm1(v.map(|part| part.high));
        // Its high parts are then as good as rounded exact ones, and underflow has lost nothing that counts.
        if terms < two_to(40) * largest && largest > two_to(-400) {
            let power = exponent(largest) + 1 - 2 * exponent(factor);
            let factor = 0.5 * normalizer(largest);
            let normal =
                normal.map(|DoubleDouble { high, low }| DoubleDouble { high: high * factor, low: low * factor });
            return Self { corners, normal, cancelled: terms * factor, power };
        }
        let exact = normal_of::<Dyadic>(&corners, 0);
        let (_, power) = Dyadic::rounded(exact.clone());
        Self { corners, normal: exact.map(|part| part.times_two_to(-power).to_double_double()), cancelled: 0.0, power }
    }

    pub fn rounded_normal(&self) -> Point<3> {
        self.normal.map(|part| part.high)
    }
}

impl std::fmt::Debug for Facet {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.corners.fmt(formatter)
    }
}

#[inline(never)]
fn normal_of<T: Whole>(corners: &[Point<3>; 3], grain: i32) -> [T; 3] {
    let side = |to: usize| -> [T; 3] {
        from_fn(|axis| T::minus(&T::whole(corners[to][axis], grain), &T::whole(corners[0][axis], grain)))
    };
    cross_product(&side(1), &side(2))
}

impl Focus<'_> {
    /// The sign of the determinant of three planes' normals, or of four planes with their heights last. The second is
    /// the first for three of them, times how far their corner lies inside the fourth.
    ///
    /// `bound` is at least the determinant's magnitude. It may be infinite or NaN.
    #[inline(never)]
    pub fn sign_of(&self, planes: &[Plane<'_>], bound: f64) -> Ordering {
        // The exact heights are doubled, and the exact normals of facets are not scaled.
        let powers = planes.iter().map(|plane| if let Plane::Facet(facet) = plane { facet.power } else { 0 });
        sign_within(&Determinant { focus: self, planes }, bound, 1 + powers.sum::<i32>())
    }

    /// The sign of one coordinate of a bisector's normal.
    pub fn sign_along(&self, other: Generator<3>, shift: [f64; 3], axis: usize) -> Ordering {
        if shift == [0.0; 3] && other.factor == self.own.factor {
            return other.point[axis].partial_cmp(&self.own.point[axis]).expect("points are finite");
        }
        let ends = [(other.point[axis], other.factor), (-self.own.point[axis], self.own.factor)];
        sum_of_products(ends.into_iter().chain((0..3).map(|row| (shift[row], self.vectors[row][axis]))))
    }

    /// The corner where three planes meet, relative to the focus, as x, y, z and a common divisor.
    pub fn exact_corner(&self, planes: [Plane<'_>; 3]) -> [Dyadic; 4] {
        let point = whole_point(&self.own, 0);
        let [a, b, c] = planes.map(|plane| self.values::<Dyadic>(&point, &plane, 0, true));
        // Cramer's rule.
        let crosses = [cross_product(&b, &c), cross_product(&c, &a), cross_product(&a, &b)];
        let divisor = dot_product(&a, &crosses[0]).times_two_to(1);
        let heights = [a, b, c].map(|[.., height]| height);
        let [x, y, z] = from_fn(|axis| dot_product(&heights, &crosses.each_ref().map(|cross| cross[axis].clone())));
        [x, y, z, divisor]
    }

    /// A plane's normal, and twice its height if that is wanted. `point` is the focus in the same arithmetic.
    #[inline(never)]
    fn values<T: Whole>(&self, point: &[T; 3], plane: &Plane<'_>, grain: i32, wants_height: bool) -> [T; 4] {
        let from_focus = |value: f64, axis: usize| T::minus(&T::whole(value, grain), &point[axis]);
        let ([x, y, z], height) = match *plane {
            Plane::Bisector { other, shift } => {
                let head: [T; 3] = whole_point(&other, grain);
                let mut normal: [T; 3] = from_fn(|axis| T::minus(&head[axis], &point[axis]));
                for (count, vector) in shift.into_iter().zip(self.vectors).filter(|term| term.0 != 0.0) {
                    let count = T::whole(count, 0);
                    for axis in (0..3).filter(|&axis| vector[axis] != 0.0) {
                        normal[axis] = T::times_plus(&count, &T::whole(vector[axis], grain), &normal[axis]);
                    }
                }
                let mut height = if wants_height { dot_product(&normal, &normal) } else { normal[0].clone() };
                if wants_height && other.weight != self.own.weight {
                    height = height + T::whole(self.own.weight, 2 * grain) - T::whole(other.weight, 2 * grain);
                }
                (normal, height)
            }
            Plane::Across { axis, sign, between: [low, high] } => {
                let normal: [T; 3] = from_fn(|at| T::whole(if at == axis { sign } else { 0.0 }, 0));
                let height = T::times(&normal[axis], &(from_focus(low, axis) + from_focus(high, axis)));
                (normal, height)
            }
            Plane::Facet(Facet { corners, .. }) => {
                let normal = normal_of(corners, grain);
                let height = dot_product(&normal, &from_fn::<T, 3, _>(|axis| from_focus(corners[0][axis], axis)));
                (normal, height.clone() + height)
            }
        };
        [x, y, z, height]
    }
}

#[inline(always)]
fn whole_point<T: Whole>(generator: &Generator<3>, grain: i32) -> [T; 3] {
    let grain = grain - exponent(generator.factor);
    let [x, y, z] = generator.point;
    [T::whole(x, grain), T::whole(y, grain), T::whole(z, grain)]
}

/// Of three normals, or of four planes.
struct Determinant<'a> {
    focus: &'a Focus<'a>,
    planes: &'a [Plane<'a>],
}

impl Polynomial for Determinant<'_> {
    fn grain(&self) -> i32 {
        let Focus { own, vectors } = self.focus;
        // A factor is at least 1, so it leaves a multiple of the grain one.
        let of_point = |[x, y, z]: Point<3>| grain_of(x).min(grain_of(y)).min(grain_of(z));
        let of_plane = |plane: &Plane<'_>| match *plane {
            Plane::Bisector { other, shift } => {
                let mut grain = of_point(other.point);
                if self.planes.len() == 4 && other.weight != own.weight {
                    // A weight is a squared length. The shift rounds down.
                    grain = grain.min(grain_of(own.weight).min(grain_of(other.weight)) >> 1);
                }
                (0..3).filter(|&row| shift[row] != 0.0).fold(grain, |grain, row| grain.min(of_point(vectors[row])))
            }
            Plane::Across { between: [low, high], .. } => grain_of(low).min(grain_of(high)),
            Plane::Facet(facet) => facet.corners.into_iter().map(of_point).fold(i32::MAX, i32::min),
        };
        self.planes.iter().map(of_plane).fold(of_point(own.point), i32::min)
    }

    /// The degrees of the normals. A height has one more than its normal.
    fn degree(&self) -> i32 {
        let of_normal = |plane: &Plane<'_>| match plane {
            Plane::Across { .. } => 0,
            Plane::Bisector { .. } => 1,
            Plane::Facet(_) => 2,
        };
        self.planes.iter().map(of_normal).sum::<i32>() + i32::from(self.planes.len() == 4)
    }

    #[inline(never)]
    fn value<T: Whole>(&self, grain: i32) -> T {
        let point = whole_point(&self.focus.own, grain);
        let has_heights = self.planes.len() == 4;
        let row = |at: usize| self.focus.values::<T>(&point, &self.planes[at], grain, has_heights);
        let [a, b, c] = [row(0), row(1), row(2)];
        if has_heights { determinant4([&a, &b, &c, &row(3)]) } else { determinant3([&a, &b, &c]) }
    }
}
