//! The lines that bound a 2D Voronoi cell, as [formulas](super::Formula) in the caller's own numbers.
//!
//! A line is `normal · x ≤ height`, where x is measured from the cell's point. It is a wall, or the bisector towards a
//! periodic image of another point. The image is never rounded: its whole-number shift is an input of the formula.

use super::algebra::{cross_product, determinant3};
use super::arithmetic::Arithmetic;
use super::formula::{Formula, Inputs, PointFormula};
use crate::points::Point;

/// A weighted point that lies at `point * factor`. The factor is a power of two, and lets it lie beyond the range of
/// doubles.
#[derive(Clone, Copy)]
pub(crate) struct Generator<const D: usize> {
    pub point: Point<D>,
    pub factor: f64,
    pub weight: f64,
}

/// The inputs from which either kind of line follows by one formula, so that both can share a vector's lanes:
///
/// - `normal = head * head's factor - tail * tail's factor + shift @ vectors`
/// - `height = normal · (half * normal + through - center) + half * (tail's weight - head's weight)`
///
/// A bisector has a half of ½, and passes its own centre as `through`. A wall has a half of 0.
#[derive(Clone, Copy)]
pub(crate) struct Line([f64; 19]);

// Where each input lies. A generator takes four places: x, y, factor and weight.
const HEAD: usize = 0;
const TAIL: usize = 4;
const SHIFT: usize = 8;
const VECTORS: usize = 10;
const THROUGH: usize = 14;
const CENTER: usize = 16;
const HALF: usize = 18;

impl Line {
    /// Where `own` is as near as `other`, once that has been moved by `shift @ vectors`.
    pub fn bisector(own: Generator<2>, other: Generator<2>, shift: [f64; 2], vectors: [Point<2>; 2]) -> Self {
        Self::new([other, own], shift, vectors, [own.point; 2], 0.5)
    }

    /// The line through a point with the normal `head - tail`, as seen from `center`.
    pub fn wall([head, tail]: [Point<2>; 2], through: Point<2>, center: Point<2>) -> Self {
        let ends = [head, tail].map(|point| Generator { point, factor: 1.0, weight: 0.0 });
        Self::new(ends, [0.0; 2], [[0.0; 2]; 2], [through, center], 0.0)
    }

    fn new(ends: [Generator<2>; 2], shift: [f64; 2], vectors: [Point<2>; 2], places: [Point<2>; 2], half: f64) -> Self {
        let mut inputs = [0.0; Self::INPUTS];
        for (first, Generator { point: [x, y], factor, weight }) in [HEAD, TAIL].into_iter().zip(ends) {
            inputs[first..first + 4].copy_from_slice(&[x, y, factor, weight]);
        }
        inputs[SHIFT..VECTORS].copy_from_slice(&shift);
        inputs[VECTORS..THROUGH].copy_from_slice(vectors.as_flattened());
        inputs[THROUGH..HALF].copy_from_slice(places.as_flattened());
        inputs[HALF] = half;
        Self(inputs)
    }
}

/// The normal and the height.
impl Formula<3> for Line {
    const INPUTS: usize = 19;

    #[inline(always)]
    fn input(&self, at: usize) -> f64 {
        self.0[at]
    }

    #[inline(never)]
    fn values<T: Arithmetic>(inputs: &impl Inputs<T>, first: usize) -> [T; 3] {
        let get = |at: usize| inputs.get(first + at);
        let half = get(HALF);
        let mut height = T::times(&half, &T::minus(&get(TAIL + 3), &get(HEAD + 3)));
        let [x, y] = [0, 1].map(|axis| {
            let apart = T::determinant2(&get(HEAD + axis), &get(TAIL + axis), &get(TAIL + 2), &get(HEAD + 2));
            let shifted = T::times_plus(&get(SHIFT), &get(VECTORS + axis), &apart);
            let normal = T::times_plus(&get(SHIFT + 1), &get(VECTORS + 2 + axis), &shifted);
            let foot = T::times_plus(&half, &normal, &T::minus(&get(THROUGH + axis), &get(CENTER + axis)));
            height = T::times_plus(&normal, &foot, &height);
            normal
        });
        [x, y, height]
    }
}

/// Two lines with one centre. The values are x, y and w of the point (x / w, y / w) where they cross, in the caller's
/// coordinates. w is the cross product of their normals.
impl Formula<3> for [Line; 2] {
    const INPUTS: usize = 2 * Line::INPUTS;

    #[inline(always)]
    fn input(&self, at: usize) -> f64 {
        self[at / Line::INPUTS].0[at % Line::INPUTS]
    }

    #[inline(always)]
    fn values<T: Arithmetic>(inputs: &impl Inputs<T>, first: usize) -> [T; 3] {
        // The cross product of two rows (a, b, height) is (-x, -y, w), relative to the centre.
        let [x, y, w] = cross_product(&Line::values(inputs, first), &Line::values(inputs, first + Line::INPUTS));
        let moved = |axis: usize, negated: &T| T::minus(&T::times(&inputs.get(first + CENTER + axis), &w), negated);
        [moved(0, &x), moved(1, &y), w]
    }
}

impl PointFormula for [Line; 2] {}

/// The same crossing, relative to any origin.
#[derive(Clone, Copy)]
pub(crate) struct CrossingFrom {
    pub lines: [Line; 2],
    pub origin: Point<2>,
}

impl Formula<3> for CrossingFrom {
    const INPUTS: usize = 2 + 2 * Line::INPUTS;

    #[inline(always)]
    fn input(&self, at: usize) -> f64 {
        if at < 2 { self.origin[at] } else { self.lines.input(at - 2) }
    }

    #[inline(always)]
    fn values<T: Arithmetic>(inputs: &impl Inputs<T>, first: usize) -> [T; 3] {
        let [x, y, w] = <[Line; 2]>::values(inputs, first + 2);
        let moved = |axis: usize, value: &T| T::minus(value, &T::times(&inputs.get(first + axis), &w));
        [moved(0, &x), moved(1, &y), w]
    }
}

/// Three lines with one centre. The value is their determinant: the w of the first two, times the third's height less
/// its normal at their crossing. For the bisectors from d to a, b and c, it is positive if d conflicts with that
/// counter-clockwise triangle.
impl Formula<1> for [Line; 3] {
    const INPUTS: usize = 3 * Line::INPUTS;

    #[inline(always)]
    fn input(&self, at: usize) -> f64 {
        self[at / Line::INPUTS].0[at % Line::INPUTS]
    }

    #[inline(always)]
    fn values<T: Arithmetic>(inputs: &impl Inputs<T>, first: usize) -> [T; 1] {
        let row = |line: usize| Line::values(inputs, first + line * Line::INPUTS);
        [determinant3([&row(0), &row(1), &row(2)])]
    }
}
