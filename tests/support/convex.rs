//! A convex polygon or polyhedron in big integers, clipped by one halfspace after another. Shares no code with the
//! library.
//!
//! This is the double description method. Each corner knows the sides that it lies on, and two corners are the ends of
//! an edge if they share D - 1 sides.

use super::integer::{Exact, dot, minus, perpendicular, quotient, sign};
use super::rational::nearest_scaled;
use num_bigint::BigInt;
use std::array::from_fn;
use std::cmp::Reverse;

/// What lies beyond a face: the neighbour and its shift.
pub type Label<const D: usize> = (i32, [i32; D]);

#[derive(Clone, Debug, PartialEq)]
pub struct Face<const D: usize> {
    pub label: Label<D>,
    /// Counter-clockwise from outside. In 2D, its start and its end.
    pub corners: Vec<[f64; D]>,
    pub area: f64,
}

/// The corners are correctly rounded, and the measures are right to a few units in the last place.
#[derive(Debug)]
pub struct Cell<const D: usize> {
    /// Counter-clockwise in 2D.
    pub faces: Vec<Face<D>>,
    pub volume: f64,
    pub centroid: [f64; D],
    /// The longest side of its bounding box, which is no more than its diameter.
    pub width: f64,
}

/// The points x with `plane · (x, 1) <= 0`.
pub struct Side<const D: usize> {
    pub plane: Vec<BigInt>,
    pub label: Label<D>,
}

impl<const D: usize> Side<D> {
    /// Of sides in one plane, the greatest names the face. A wall beats any point. Of points in a row, the farthest
    /// wins all that is beyond the plane. Otherwise the lowest row or wall does.
    fn precedence(&self) -> impl Ord + use<D> {
        let (is_wall, normal) = (self.label.0 < 0, &self.plane[..D]);
        (is_wall, (!is_wall).then(|| dot(normal, normal)), Reverse(self.label.0.unsigned_abs()))
    }
}

struct Corner<const D: usize> {
    /// Homogeneous coordinates, of which the last is positive.
    place: Vec<BigInt>,
    /// Less than 1 from the true coordinates.
    rough: Exact<D>,
    sides: Vec<usize>,
}

impl<const D: usize> Corner<D> {
    fn new(sides: Vec<usize>, all: &[Side<D>]) -> Self {
        let mut place = perpendicular(&sides.iter().rev().take(D).map(|&at| &all[at].plane).collect::<Vec<_>>());
        if sign(place[D].clone()).is_lt() {
            place = place.into_iter().map(|part| -part).collect();
        }
        Self { rough: from_fn(|axis| &place[axis] / &place[D]), place, sides }
    }

    fn shared_sides(&self, other: &Self) -> impl Iterator<Item = usize> {
        self.sides.iter().copied().filter(|side| other.sides.contains(side))
    }
}

/// It always has volume, and no two of its sides lie in one plane. Some sides may no longer have a face.
pub struct Convex<const D: usize> {
    sides: Vec<Side<D>>,
    corners: Vec<Corner<D>>,
    /// The low and high ends of a box around it, which spares most sides a test of every corner.
    bounds: [Exact<D>; 2],
}

impl<const D: usize> Convex<D> {
    pub fn cube(half_width: &BigInt) -> Self {
        let side = |at: usize| {
            let normal = (0..D).map(|axis| BigInt::from(if axis == at / 2 { [-1, 1][at % 2] } else { 0 }));
            Side { plane: normal.chain([-half_width]).collect(), label: (i32::MIN, [0; D]) }
        };
        let sides: Vec<_> = (0..2 * D).map(side).collect();
        let corner = |bits: usize| Corner::new((0..D).map(|axis| 2 * axis + (bits >> axis & 1)).collect(), &sides);
        let corners = (0..1 << D).map(corner).collect();
        Self { sides, corners, bounds: [from_fn(|_| -half_width), from_fn(|_| half_width.clone())] }
    }

    /// `None` if no volume is left.
    pub fn clip(&mut self, side: Side<D>) -> Option<()> {
        let highest =
            |axis: usize| &side.plane[axis] * &self.bounds[usize::from(side.plane[axis] > BigInt::ZERO)][axis];
        if sign((0..D).map(highest).sum::<BigInt>() + &side.plane[D]).is_lt() {
            return Some(());
        }
        let (mut inside, mut on, mut outside) = (Vec::new(), Vec::new(), Vec::new());
        for corner in self.corners.drain(..) {
            let way = sign(dot(&side.plane, &corner.place)) as isize;
            [&mut inside, &mut on, &mut outside][(1 + way) as usize].push(corner);
        }
        if inside.is_empty() {
            return None;
        }
        if !outside.is_empty() {
            let new = self.sides.len();
            self.sides.push(side);
            on.iter_mut().for_each(|corner| corner.sides.push(new));
            for (kept, lost) in inside.iter().flat_map(|kept| outside.iter().map(move |lost| (kept, lost))) {
                if kept.shared_sides(lost).count() >= D - 1 {
                    on.push(Corner::new(kept.shared_sides(lost).chain([new]).collect(), &self.sides));
                }
            }
            let along = |axis: usize| inside.iter().chain(&on).map(move |corner| &corner.rough[axis]);
            self.bounds =
                [from_fn(|axis| along(axis).min().unwrap() - 1), from_fn(|axis| along(axis).max().unwrap() + 1)];
        } else if on.len() >= D {
            let old = *on[0].sides.iter().find(|old| on.iter().all(|corner| corner.sides.contains(old))).unwrap();
            if side.precedence() > self.sides[old].precedence() {
                self.sides[old] = side;
            }
        }
        self.corners.extend(inside.into_iter().chain(on));
        Some(())
    }

    /// Each side that has a face, with its corners in order, one way around or the other.
    fn loops(&self) -> Vec<(&Side<D>, Vec<usize>)> {
        let around = |(number, side)| {
            let mut own: Vec<_> =
                (0..self.corners.len()).filter(|&at| self.corners[at].sides.contains(&number)).collect();
            chain(&mut own, |&a, &b| self.corners[a].shared_sides(&self.corners[b]).count() >= D - 1);
            (own.len() >= D).then_some((side, own))
        };
        self.sides.iter().enumerate().filter_map(around).collect()
    }

    /// The cell that it is when its origin is moved to `point`, with lengths in multiples of two to the `unit`.
    pub fn measure(&self, point: &Exact<D>, unit: i32) -> Cell<D> {
        (7..).find_map(|power| self.measure_with(1 << power, point, unit)).unwrap()
    }

    /// Measures it with its corners cut off at this many binary places. `None` if that could spoil a measure.
    fn measure_with(&self, places: i32, point: &Exact<D>, unit: i32) -> Option<Cell<D>> {
        let fixed = |corner: &Corner<D>| from_fn(|axis| (&corner.place[axis] << places) / &corner.place[D]);
        let apex: Exact<D> = fixed(&self.corners[0]);
        let corners: Vec<_> = self.corners.iter().map(|corner| minus(&fixed(corner), &apex)).collect();
        let along = |axis: usize| corners.iter().map(move |corner| &corner[axis]);
        let width = (0..D).map(|axis| along(axis).max().unwrap() - along(axis).min().unwrap()).max().unwrap();
        // The error of a measure of k dimensions is a small multiple of the width to the power k - 1.
        let rounded = |measure: &BigInt, dimensions: usize| {
            let factorial = (1..=dimensions).product::<usize>().into();
            let is_sure = measure.bits() > 70 + (dimensions as u64 - 1) * width.bits();
            is_sure.then(|| quotient(measure, &factorial, dimensions as i32 * (unit - places)))
        };

        // Each face is a fan of simplices, and each of those is the base of a simplex up to the apex.
        let (mut faces, mut volume, mut moment) = (Vec::new(), BigInt::ZERO, [BigInt::ZERO; D]);
        for (side, mut around) in self.loops() {
            let (hub, mut area) = (&corners[around[0]], [BigInt::ZERO; D]);
            for rim in around[1..].windows(D - 1) {
                let normal = perpendicular(&rim.iter().map(|&at| minus(&corners[at], hub)).collect::<Vec<_>>());
                let size = BigInt::from(dot(&normal, hub).into_parts().1);
                for axis in 0..D {
                    area[axis] += &normal[axis];
                    moment[axis] += &size * rim.iter().fold(hub[axis].clone(), |sum, &at| sum + &corners[at][axis]);
                }
                volume += size;
            }
            if sign(dot(&area, &side.plane[..D])).is_lt() {
                around.reverse();
            }
            faces.push((side.label, around, rounded(&dot(&area, &area).sqrt(), D - 1)?));
        }
        if D == 2 {
            chain(&mut faces, |face, next| face.1[1] == next.1[0]);
        }

        let placed =
            |above: &BigInt, below: &BigInt, axis: usize| nearest_scaled(&(above + &point[axis] * below), below, unit);
        let nearest = |Corner { place, .. }: &Corner<D>| from_fn(|axis| placed(&place[axis], &place[D], axis));
        let nearest: Vec<[f64; D]> = self.corners.iter().map(nearest).collect();
        let face = |(label, around, area): (_, Vec<usize>, _)| Face {
            label,
            corners: around.iter().map(|&at| nearest[at]).collect(),
            area,
        };
        let weight = (D + 1) * &volume;
        Some(Cell {
            volume: rounded(&volume, D)?,
            faces: faces.into_iter().map(face).collect(),
            centroid: from_fn(|axis| placed(&(&moment[axis] + &apex[axis] * &weight), &(&weight << places), axis)),
            width: rounded(&width, 1)?,
        })
    }
}

/// Orders the items so that each leads to the next.
fn chain<T>(items: &mut [T], leads_to: impl Fn(&T, &T) -> bool) {
    for at in 1..items.len() {
        let next = (at..items.len()).find(|&next| leads_to(&items[at - 1], &items[next])).unwrap();
        items.swap(at, next);
    }
}
