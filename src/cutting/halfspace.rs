//! Halfspaces as the vertices of a surface. Each of its triangles is a corner of their intersection, and a
//! halfspace sees the corners that it cuts off. So inserting a vertex is cutting by a plane.
//!
//! No interior point is needed. It starts from a tetrahedron of far planes, and a walk goes by the normals alone.
//! Ties are broken by moving each plane outwards by an infinitesimal, and later planes by infinitely more. A flat
//! intersection then has a volume, and its corners are infinitely near the true ones.

use super::plane::{FromAfar, Plane, common_point};
use crate::error::Result;
use crate::exact::{Concurrence, Normals, normalized, orient3, sign_of, sure_concurrence, sure_normals};
use crate::points::Point;
use crate::surface::Vertex;
use std::cmp::{Ordering, Reverse};

/// They add up to zero, and lie in no plane of symmetry of a grid.
pub(super) static FAR: [Plane<'_>; 4] = [
    Plane::Far(&[7.0, -2.0, -3.0]),
    Plane::Far(&[-3.0, 8.0, -2.0]),
    Plane::Far(&[-2.0, -3.0, 9.0]),
    Plane::Far(&[-2.0, -3.0, -4.0]),
];

#[derive(Clone, Copy)]
pub(super) struct Halfspace<'a> {
    /// Rounded, for the filters. A far plane's offset is NaN, which fails them.
    rounded: [f64; 4],
    /// All but the far ones lie in one slice, whose order breaks ties.
    pub plane: &'a Plane<'a>,
}

impl<'a> Halfspace<'a> {
    pub fn new(plane: &'a Plane<'a>) -> Self {
        let rounded = if let Plane::Far(&[a, b, c]) = *plane { [a, b, c, f64::NAN] } else { normalized(&plane) };
        Self { rounded, plane }
    }

    pub fn normal(&self) -> Point<3> {
        [self.rounded[0], self.rounded[1], self.rounded[2]]
    }

    /// Positive if the last cuts off the corner of the others, none being far or moved.
    #[inline(always)]
    pub fn concurrence(four @ [a, b, c, d]: [&Self; 4]) -> Ordering {
        sure_concurrence([&a.rounded, &b.rounded, &c.rounded, &d.rounded]).unwrap_or_else(|| exact_concurrence(four))
    }
}

/// Positive if the normals turn counter-clockwise, as seen from outside.
#[inline(always)]
fn turn([a, b, c]: [&Halfspace<'_>; 3]) -> Ordering {
    sure_normals([&a.rounded, &b.rounded, &c.rounded]).unwrap_or_else(|| exact_turn([a.plane, b.plane, c.plane]))
}

#[cold]
fn exact_turn(planes: [&Plane<'_>; 3]) -> Ordering {
    let given = planes.map(|plane| match *plane {
        Plane::Given(&[a, b, c, _]) | Plane::Far(&[a, b, c]) => Some([a, b, c]),
        _ => None,
    });
    match given {
        [Some(a), Some(b), Some(c)] => orient3(&a, &c, &b, &[0.0; 3]),
        _ if has_repeat(planes) => Ordering::Equal,
        _ => sign_of(&Normals(planes)),
    }
}

#[cold]
fn exact_concurrence(four: [&Halfspace<'_>; 4]) -> Ordering {
    let planes = four.map(|halfspace| halfspace.plane);
    if common_point(planes).is_some() || has_repeat(planes) { Ordering::Equal } else { sign_of(&Concurrence(planes)) }
}

fn has_repeat<const N: usize>(planes: [&Plane<'_>; N]) -> bool {
    (1..N).any(|at| planes[..at].contains(&planes[at]))
}

/// What moving one of four planes outwards does to their concurrence.
fn loosening(four: [&Halfspace<'_>; 4], at: usize) -> Ordering {
    turn([[1, 2, 3], [0, 3, 2], [0, 1, 3], [0, 2, 1]][at].map(|other| four[other]))
}

/// The determinant is linear in the offsets: the far ones decide, then the others, then the infinitesimals.
#[inline(never)]
fn sees_in_doubt(four: [&Halfspace<'_>; 4]) -> bool {
    let is_far = four.map(|halfspace| halfspace.plane.is_far());
    let from_afar = match is_far {
        [false, false, false, _] => Ordering::Equal,
        [true, false, false, _] => loosening(four, 0),
        [false, true, false, _] => loosening(four, 1),
        [false, false, true, _] => loosening(four, 2),
        _ => {
            let rounded = [0, 1, 2, 3].map(|at| {
                let [a, b, c] = four[at].normal();
                [a, b, c, -f64::from(is_far[at])]
            });
            sure_concurrence(rounded.each_ref())
                .unwrap_or_else(|| sign_of(&Concurrence(four.map(|halfspace| FromAfar(halfspace.plane)))))
        }
    };
    let as_given = || {
        let mut rounded = four.map(|halfspace| halfspace.rounded);
        (0..3).filter(|&at| is_far[at]).for_each(|at| rounded[at][3] = 0.0);
        is_far
            .contains(&true)
            .then(|| sure_concurrence(rounded.each_ref()))
            .flatten()
            .unwrap_or_else(|| exact_concurrence(four))
    };
    let when_moved = || {
        let mut order = [0, 1, 2, 3];
        order.sort_unstable_by_key(|&at| Reverse(std::ptr::from_ref(four[at].plane)));
        let mut effects = order.into_iter().filter(|&at| !is_far[at]).map(|at| loosening(four, at));
        effects.find(|effect| effect.is_ne()).expect("the normals at a corner are independent")
    };
    from_afar.then_with(as_given).then_with(when_moved).is_gt()
}

impl Vertex for Halfspace<'_> {
    type Viewpoint = ();

    #[inline(always)]
    fn sees([a, b, c]: [&Self; 3], other: &Self) -> bool {
        sure_concurrence([&a.rounded, &b.rounded, &c.rounded, &other.rounded])
            .map_or_else(|| sees_in_doubt([a, b, c, other]), Ordering::is_gt)
    }

    /// The far planes come first.
    fn seed(_: &[Self], _: impl Iterator<Item = u32> + Clone) -> Result<Option<[u32; 4]>> {
        Ok(Some([0, 1, 2, 3]))
    }

    fn viewpoint(_: [&Self; 4]) -> Option<()> {
        Some(())
    }

    #[inline(always)]
    fn is_beyond((): &(), a: &Self, b: &Self, other: &Self) -> bool {
        turn([a, b, other]).is_lt()
    }
}
