//! Planes as they were given, or by the points that define them, so that none is ever rounded.

use crate::exact::{Formula, Ring, minor};
use crate::points::Point;

/// The inside is where `a*x + b*y + c*z + d <= 0`.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Plane<'a> {
    Given(&'a [f64; 4]),
    /// Counter-clockwise from outside.
    Through([&'a Point<3>; 3]),
    /// Through two points, and as if through a third that lies from the first along an axis.
    Along([&'a Point<3>; 2], u8),
    /// Through a point and square to an axis, whose sign the normal has.
    Across(&'a Point<3>, u8, i8),
    /// With this normal, and farther from the origin than any corner of the others. Its offset counts as zero.
    Far(&'a Point<3>),
}

impl Plane<'_> {
    pub fn is_far(&self) -> bool {
        matches!(self, Self::Far(_))
    }

    fn points(&self) -> &[&Point<3>] {
        match self {
            Self::Through(points) => points,
            Self::Along(points, _) => points,
            Self::Across(point, ..) => std::slice::from_ref(point),
            Self::Given(_) | Self::Far(_) => &[],
        }
    }
}

/// A point that all are defined by. The faces around a vertex tie in every test, and this spares their arithmetic.
pub(super) fn common_point<const N: usize>(planes: [&Plane<'_>; N]) -> Option<Point<3>> {
    let is_common = |point: &Point<3>| planes[1..].iter().all(|plane| plane.points().contains(&point));
    planes[0].points().iter().copied().find(|point| is_common(point)).copied()
}

impl Formula<4> for &Plane<'_> {
    #[inline(always)]
    fn values<T: Ring>(&self) -> [T; 4] {
        match **self {
            Plane::Given(&[a, b, c, d]) => [a.into(), b.into(), c.into(), d.into()],
            Plane::Through([a, b, c]) => spanned(a, [[a, b], [a, c]]),
            Plane::Along([a, b], axis) => spanned(a, [[a, b], [&[0.0; 3], &unit(axis, 1)]]),
            Plane::Across(point, axis, sign) => {
                let [a, b, c] = unit(axis, sign);
                [a, b, c, -f64::from(sign) * point[usize::from(axis)]].map(T::from)
            }
            Plane::Far(&[a, b, c]) => [a, b, c, 0.0].map(T::from),
        }
    }
}

/// A plane as it looks from so far away that the far planes have an offset of -1.
pub(super) struct FromAfar<'a>(pub &'a Plane<'a>);

impl Formula<4> for FromAfar<'_> {
    fn values<T: Ring>(&self) -> [T; 4] {
        let [a, b, c, _] = self.0.values();
        [a, b, c, (-f64::from(self.0.is_far())).into()]
    }
}

fn unit(axis: u8, sign: i8) -> Point<3> {
    [0, 1, 2].map(|own| if own == axis { sign.into() } else { 0.0 })
}

/// The plane through a point that is parallel to two sides, each from one point to another.
#[inline(never)]
fn spanned<T: Ring>(&[x, y, z]: &Point<3>, sides: [[&Point<3>; 2]; 2]) -> [T; 4] {
    let [u, v] = &sides.map(|[from, to]| [0, 1, 2].map(|axis| T::from(to[axis]) - from[axis].into()));
    let (a, b, c) = (minor(u, v, 1, 2), minor(u, v, 2, 0), minor(u, v, 0, 1));
    let d = a.clone() * (-x).into() + b.clone() * (-y).into() + c.clone() * (-z).into();
    [a, b, c, d]
}
