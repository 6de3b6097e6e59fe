//! The walls of a domain. Each has a *place*, by which cells refer to it, and a *number*, by which the caller knows it.

use super::domain::{Domain, Shape};
use crate::error::{Result, ensure};
use crate::exact::{Facet, Plane, lexicographic, orient3};
use crate::options::Options;
use crate::points::Point;
use crate::polytope::{Polytope, hull3};
use crate::progress::step;
use crate::util::memory::{Grow, collect, filled};
use crate::util::persist::{Persist, Reader, Writer};
use crate::util::random::seeded;
use crate::util::sorting::sort_rarely_by;
use crate::util::vector::{bounds, dot, min, sub};
use std::array::from_fn;

/// The halfplane whose boundary passes `through` a point, and whose outward normal is `head - tail`.
#[derive(Clone, Copy)]
pub(crate) struct Wall {
    pub head: Point<2>,
    pub tail: Point<2>,
    pub through: Point<2>,
}

/// A rectangle's walls in counter-clockwise order, by their numbers: bottom, right, top and left.
const RECTANGLE_WALLS: [u32; 4] = [2, 1, 3, 0];

impl Domain {
    /// The walls have the places `0..wall_count`. In 2D they run counter-clockwise.
    pub(super) fn wall_count(&self) -> u32 {
        match self.shape {
            Shape::Box { periodic_axes, .. } => 2 * (self.dimension() as u32 - periodic_axes.count_ones()),
            Shape::Lattice { .. } => 0,
            Shape::Convex { .. } => (self.corners.len() + self.faces.walls.len()) as u32,
        }
    }

    pub(crate) fn wall_number(&self, place: u32) -> u32 {
        match self.shape {
            Shape::Box { periodic_axes: 0, .. } if self.dimension() == 2 => RECTANGLE_WALLS[place as usize],
            Shape::Box { periodic_axes, .. } => {
                let mut numbers = (0..6).filter(|number| periodic_axes >> (number / 2) & 1 == 0);
                numbers.nth(place as usize).expect("the box has a wall in this place")
            }
            _ if self.dimension() == 2 => self.corners[place as usize].1,
            _ => self.faces.walls[place as usize].1,
        }
    }

    /// A wall of a 2D domain.
    #[inline]
    pub(crate) fn wall(&self, place: u32) -> Wall {
        let Shape::Box { low, high, .. } = self.shape else {
            return self.chord(place, (place + 1) % self.corners.len() as u32);
        };
        let number = self.wall_number(place);
        let (sign, [x, y, _]) = if number.is_multiple_of(2) { (-1.0, low) } else { (1.0, high) };
        Wall { head: if number < 2 { [sign, 0.0] } else { [0.0, sign] }, tail: [0.0; 2], through: [x, y] }
    }

    /// The halfplane to the left of the line from one of a polygon's corners to another.
    #[inline]
    pub(super) fn chord(&self, from: u32, to: u32) -> Wall {
        let [a, b] = [from, to].map(|place| self.corners[place as usize].0);
        Wall { head: [b[1], a[0]], tail: [a[1], b[0]], through: a }
    }

    /// A wall of a 3D domain.
    #[inline]
    pub(super) fn wall_plane(&self, place: u32) -> Plane<'_> {
        let Shape::Box { low, high, .. } = self.shape else { return Plane::Facet(&self.faces.walls[place as usize].0) };
        let number = self.wall_number(place) as usize;
        let (sign, ends) = if number.is_multiple_of(2) { (-1.0, low) } else { (1.0, high) };
        Plane::Across { axis: number / 2, sign, between: [ends[number / 2]; 2] }
    }
}

/// The walls of a polytope.
#[derive(Clone, Debug, Default)]
pub(super) struct Faces {
    pub vertices: Vec<Point<3>>,
    /// Each with its number. Their order is random, which clipping needs, and yet depends only on the set of vertices.
    walls: Vec<(Facet, u32)>,
}

impl Faces {
    pub fn of(polytope: &Polytope) -> Result<Self> {
        ensure!(polytope.dimension() == 3, Argument, "the polytope is flat, so it cannot be a domain");
        let vertices = polytope.vertices();
        let loops = polytope.exact_face_loops()?;
        let mut numbers = filled(loops.count(), 0)?;
        for (&exact, &number) in polytope.exact_triangle_faces()?.iter().zip(polytope.triangle_faces()?) {
            numbers[exact as usize] = number;
        }
        let mut walls = Vec::new();
        walls.reserve_total(loops.count())?;
        for (face, number) in numbers.into_iter().enumerate() {
            step(face, loops.count())?;
            // A face is known by its least corner and the next two. No three corners of a face are on one line.
            let corners = loops.get(face);
            let corner = |at: usize| vertices[corners[at % corners.len()] as usize];
            let least = (0..corners.len()).min_by(|&a, &b| lexicographic(&corner(a), &corner(b))).unwrap_or(0);
            walls.push((Facet::through(from_fn(|at| corner(least + at))), number));
        }
        sort_rarely_by(&mut walls, &mut |a, b| a.0.corners.partial_cmp(&b.0.corners).expect("corners are finite"))?;
        seeded(0).shuffle(&mut walls);
        Ok(Self { vertices: collect(vertices.iter().copied())?, walls })
    }

    pub fn inscribed_box(&self) -> [Point<3>; 2] {
        let facets = self.walls.iter().map(|wall| &wall.0);
        let inward = facets.clone().map(|facet| (facet.corners[0], facet.rounded_normal().map(|part| -part)));
        let holds = |point| facets.clone().all(|Facet { corners: [a, b, c], .. }| orient3(a, b, c, &point).is_le());
        inscribed_box(self.vertices.iter().copied(), inward, holds)
    }

    pub fn assign(&mut self, other: &Self) -> Result<()> {
        self.vertices.assign(&other.vertices)?;
        self.walls.assign(&other.walls)
    }

    pub fn bytes_held(&self) -> usize {
        self.vertices.bytes_held() + self.walls.bytes_held()
    }
}

/// The vertices and the walls' numbers. Loading builds the hull again.
impl Persist for Faces {
    fn save(&self, out: &mut Writer<'_>) {
        out.put(&self.vertices).put_list::<u32>(self.walls.iter().map(|wall| wall.1));
    }

    fn load(input: &mut Reader<'_>) -> Result<Self> {
        let vertices: Vec<Point<3>> = input.take()?;
        let numbers: Vec<u32> = input.take()?;
        let mut walls = Self::of(&hull3(&vertices, &Options::new())?)?.walls;
        let do_fit = numbers.len() == walls.len() && numbers.iter().all(|&number| number < 1 << 31);
        ensure!(do_fit, Invalid, "its walls are numbered wrongly");
        walls.iter_mut().zip(numbers).for_each(|(wall, number)| wall.1 = number);
        Ok(Self { vertices, walls })
    }
}

/// A box inside a convex body: its bounding box, shrunk about the mean of its vertices. It is inverted if that finds
/// none. `inward` has a point of each wall with its rounded inward normal, and `holds` is the exact test.
pub(super) fn inscribed_box<const D: usize>(
    vertices: impl ExactSizeIterator<Item = Point<D>> + Clone,
    inward: impl Iterator<Item = (Point<D>, Point<D>)>,
    holds: impl Fn(Point<D>) -> bool,
) -> [Point<D>; 2] {
    let middle: Point<D> = from_fn(|axis| vertices.clone().map(|vertex| vertex[axis] / vertices.len() as f64).sum());
    let [low, high] = bounds(vertices);
    let extent = sub(high, low);
    let share = inward.fold(0.5, |share, (through, normal)| {
        min(dot(normal, sub(middle, through)) / dot(normal.map(f64::abs), extent), share)
    });
    // It is shrunk a little more, so that rounding seldom spoils it, and then tested exactly.
    let found: [Point<D>; 2] = [-0.999, 0.999].map(|way| from_fn(|axis| middle[axis] + way * share * extent[axis]));
    let is_inside = |corner: usize| {
        let corner: Point<D> = from_fn(|axis| found[corner >> axis & 1][axis]);
        corner.iter().all(|value| value.is_finite()) && holds(corner)
    };
    if (0..1 << D).all(is_inside) { found } else { [high, low] }
}
