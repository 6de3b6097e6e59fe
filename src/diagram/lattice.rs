//! The periods of a domain, and which periodic images of a point are needed.
//!
//! The caller's vectors may be very skewed, so they are first [reduced](super::reduction) to short ones that span the
//! same lattice. Those, from the origin, span the *unit cell*. A point's *fractions* are its coordinates along them.
//!
//! - A point's *primary* image is the one in the unit cell. Its *home* counts the reduced vectors from there to the
//!   point.
//! - An image's *offset* counts the reduced vectors from the primary image to it.
//! - An image's *shift* counts the caller's vectors from the point to it.
//! - The *band* of depth d has the fractions from -d to 1 + d. The offsets of a point's images in it are its *window*.
//!
//! Fractions are rounded, by less than [`FRACTION_ERROR`]. They only choose images. Decisions are made on the exact sum
//! of the point and its shift times the caller's vectors.
//!
//! The filters use *positions*: the primary images and the reduced vectors are rounded to one grid, on which they add
//! up exactly. So the difference of two positions does not change if both move by a period.

use super::reduction::{combination, exact_duals, reduce};
use crate::error::{Result, ensure, error};
use crate::exact::{DoubleDouble, Dyadic, Scalar, dot_product};
use crate::points::Point;
use crate::util::scaled::to_3d;
use crate::util::vector::{dot, exponent, largest_magnitude, length, max, min, sub, two_to};
use std::array::from_fn;

/// Covers the 5u 2^31 by which a fraction may be off before its whole part is dropped, and its rounding to a float.
pub(super) const FRACTION_ERROR: f64 = 1e-5;
/// No shift is as large as this, so that the difference of two fits 32 bits.
const MOST_SHIFT: i64 = 1 << 30;
/// A residual is a multiple of two to minus this power. Below 64, every such number is a float.
const RESIDUAL_BITS: i32 = 18;

/// Where a point lies in the lattice.
#[derive(Clone, Copy)]
pub(crate) struct Placement<const D: usize> {
    home: [i32; D],
    /// Those of its primary image, from 0 to 1. They are ½ along an axis with walls.
    pub fractions: [f32; D],
}

pub(crate) type Offset<const D: usize> = [i8; D];
/// The depth of the band along each reduced vector, in periods.
pub(crate) type Depth<const D: usize> = [f32; D];

/// The offsets from `low` to `high`, inclusive.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Window<const D: usize> {
    pub low: Offset<D>,
    pub high: Offset<D>,
}

impl<const D: usize> Window<D> {
    pub const EMPTY: Self = Self { low: [0; D], high: [-1; D] };
    pub const PRIMARY: Self = Self { low: [0; D], high: [0; D] };

    #[inline]
    pub fn contains(self, offset: Offset<D>) -> bool {
        (0..D).all(|axis| (self.low[axis]..=self.high[axis]).contains(&offset[axis]))
    }

    #[inline]
    pub fn len(self) -> usize {
        (0..D).map(|axis| (self.high[axis] - self.low[axis] + 1) as usize).product()
    }

    /// They count up as an odometer does, with the first axis fastest.
    #[inline]
    pub fn offsets(self) -> impl Iterator<Item = Offset<D>> {
        std::iter::successors((self.len() > 0).then_some(self.low), move |offset| {
            let turning = (0..D).find(|&axis| offset[axis] < self.high[axis])?;
            Some(from_fn(|axis| if axis < turning { self.low[axis] } else { offset[axis] + i8::from(axis == turning) }))
        })
    }
}

impl<const D: usize> Placement<D> {
    /// That of a missing point.
    pub const NOWHERE: Self = Self { home: [0; D], fractions: [0.0; D] };

    /// Whether its window surely has only the primary image. Most have.
    #[inline]
    pub fn is_central(self, depth: Depth<D>) -> bool {
        let is_clear = |axis: usize| (self.fractions[axis] > depth[axis]) & (1.0 - self.fractions[axis] > depth[axis]);
        (0..D).fold(true, |is_central, axis| is_central & is_clear(axis))
    }

    #[inline]
    pub fn window(self, depth: Depth<D>) -> Window<D> {
        if self.is_central(depth) {
            return Window::PRIMARY;
        }
        // How many images lie within the depth beyond one side of the unit cell, if the nearest is `gap` beyond it.
        let count = |gap: f32, depth: f32| i8::from(gap <= depth) + (depth - gap) as i8 * i8::from(gap <= depth);
        Window {
            low: from_fn(|axis| -count(1.0 - self.fractions[axis], depth[axis])),
            high: from_fn(|axis| count(self.fractions[axis], depth[axis])),
        }
    }
}

/// A vector on the grid, and what that leaves out.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Position<const D: usize> {
    pub coarse: Point<D>,
    /// In units of the grid.
    pub residual: Point<D>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Lattice<const D: usize> {
    /// The caller's vectors. Along an axis with walls there is a unit vector, which no shift uses.
    pub vectors: [Point<D>; D],
    pub origin: Point<D>,
    /// Each reduced vector, in counts of the caller's.
    reduction: [[i64; D]; D],
    /// The reduced vectors. They are zero along an axis with walls.
    pub steps: [Position<D>; D],
    /// The rows that give fractions, rounded.
    pub duals: [Point<D>; D],
    /// The distance across the unit cell between the two sides that each reduced vector joins. It is rounded, and
    /// finite.
    pub widths: Point<D>,
    /// On each axis, a bound on the magnitude of a position in the deepest band. It is 0 along an axis with walls.
    pub reach: Point<D>,
    /// A depth that holds every neighbour of every primary image, whatever the points and weights. It is 0 along an
    /// axis with walls.
    pub full_depth: Depth<D>,
    /// The spacing of the positions: a power of two.
    pub grid: f64,
    /// The most rounded terms in a coordinate of a position.
    terms: f64,
}

/// A 2D lattice is made as a 3D one with walls across z, and is then [truncated](Self::truncated).
impl Lattice<3> {
    /// A place in a cell is within half a period of the cell's point, and of the nearest image of any other point. So
    /// one period is deep enough, with a little for the error of the fractions.
    pub fn of_box([low, high]: [Point<3>; 2], periodic_axes: u32) -> Self {
        let is_periodic = |axis: usize| periodic_axes >> axis & 1 == 1;
        let periods: Point<3> = from_fn(|axis| if is_periodic(axis) { high[axis] - low[axis] } else { 1.0 });
        let vectors = diagonal(periods);
        let lattice = Self {
            origin: from_fn(|axis| if is_periodic(axis) { low[axis] } else { 0.0 }),
            duals: diagonal(periods.map(|period| 1.0 / period)),
            widths: periods,
            full_depth: from_fn(|axis| if is_periodic(axis) { 1.001 } else { 0.0 }),
            ..Self::spanned_by(vectors)
        };
        lattice.with_steps(vectors.map(|vector| vector.map(DoubleDouble::from)))
    }

    /// Periodic along the first `dimension` of these independent vectors.
    pub fn reduced(vectors: [Point<3>; 3], dimension: usize) -> Result<Self> {
        let reduction = reduce(vectors, dimension)?;
        let steps = reduction.map(|counts| combination(counts, vectors));
        let (duals, volume) = exact_duals(&steps);
        // A place x in a cell is nearer to the cell's point than to its images, so `|x · b| ≤ |b|² / 2` for each step
        // b. Its fraction along a dual d is the sum of `(d · d') (x · b)` over the steps and their duals d'. As in a
        // box, twice that bound is deep enough.
        let share = |own: usize, other: usize| {
            let scaled = dot_product(&duals[own], &duals[other]) * dot_product(&steps[other], &steps[other]);
            scaled.nearest_quotient(&(&volume * &volume)).abs()
        };
        let full_depth = from_fn(|own| match own < dimension {
            true => 1.001 * (0..dimension).map(|other| share(own, other)).sum::<f64>() as f32,
            false => 0.0,
        });
        let duals = duals.each_ref().map(|dual| dual.each_ref().map(|part| part.nearest_quotient(&volume)));
        // A dual that overflows gives a width of 0 or NaN, and `max` makes both 0.
        let widths = duals.map(|dual| min(max(1.0 / length(dual), 0.0), f64::MAX));
        let lattice = Self { reduction, duals, widths, full_depth, ..Self::spanned_by(vectors) };
        let do_fit = lattice.largest_shift([0; 3]) < MOST_SHIFT;
        ensure!(do_fit, Limit, "the lattice is so skewed that the shifts of its nearest images do not fit");
        Ok(lattice.with_steps(steps.map(|step| step.map(|part| part.to_double_double()))))
    }

    /// With no reduction, and all that is derived yet to be set.
    fn spanned_by(vectors: [Point<3>; 3]) -> Self {
        Self {
            vectors,
            origin: [0.0; 3],
            reduction: [[1, 0, 0], [0, 1, 0], [0, 0, 1]],
            steps: [Position { coarse: [0.0; 3], residual: [0.0; 3] }; 3],
            duals: [[0.0; 3]; 3],
            widths: [0.0; 3],
            reach: [0.0; 3],
            full_depth: [0.0; 3],
            grid: 0.0,
            terms: 0.0,
        }
    }

    /// Chooses the grid, and rounds the reduced vectors to it.
    fn with_steps(mut self, steps: [[DoubleDouble; 3]; 3]) -> Self {
        // The sum on one axis over the periodic steps, by their depths and their magnitudes there.
        let sum = |axis: usize, term: fn(f64, f64) -> f64| -> f64 {
            let periodic = (0..3).filter(|&row| self.is_periodic(row));
            periodic.map(|row| term(self.full_depth[row].into(), steps[row][axis].parts()[0].abs())).sum()
        };
        let terms = from_fn(|axis| sum(axis, |depth, size| f64::from((depth as u8 + 1) * u8::from(size > 0.0))));
        self.reach = from_fn(|axis| sum(axis, |depth, size| (1.01 + depth) * size));
        self.terms = 1.0 + largest_magnitude::<3>(terms);
        // Every multiple of the grid up to the reach is a double.
        self.grid = two_to(exponent(largest_magnitude(self.reach)) - 52);
        for row in (0..3).filter(|&row| self.full_depth[row] > 0.0) {
            self.steps[row] = self.on_grid(steps[row]);
        }
        self
    }

    /// Its first `D` axes.
    pub fn truncated<const D: usize>(&self) -> Lattice<D> {
        fn cut<T: Copy, const D: usize>(values: [T; 3]) -> [T; D] {
            from_fn(|axis| values[axis])
        }
        let steps = self.steps.map(|step| Position { coarse: cut(step.coarse), residual: cut(step.residual) });
        Lattice {
            vectors: cut(self.vectors.map(cut)),
            origin: cut(self.origin),
            reduction: cut(self.reduction.map(cut)),
            steps: cut(steps),
            duals: cut(self.duals.map(cut)),
            widths: cut(self.widths),
            reach: cut(self.reach),
            full_depth: cut(self.full_depth),
            grid: self.grid,
            terms: self.terms,
        }
    }
}

impl<const D: usize> Lattice<D> {
    #[inline]
    pub fn is_periodic(&self, axis: usize) -> bool {
        self.full_depth[axis] > 0.0
    }

    /// Where a finite point lies. It checks that the shifts of its images fit, at any depth. `row` is for the message.
    #[inline]
    pub fn place(&self, point: Point<D>, row: usize) -> Result<Placement<D>> {
        let from_origin = sub(point, self.origin);
        let fractions = self.duals.map(|dual| dot(from_origin, dual));
        // The rounded sum errs by at most 5u of the magnitudes of its terms.
        let is_accurate =
            |axis: usize| dot(from_origin.map(f64::abs), self.duals[axis].map(f64::abs)) < MOST_SHIFT as f64;
        let is_in_cell = |axis: usize| is_accurate(axis) & (fractions[axis] >= 0.0) & (fractions[axis] < 1.0);
        // Most points are given in the unit cell. Their images' shifts were checked when the lattice was made.
        if (0..D).fold(true, |is_settled, axis| is_settled & (is_in_cell(axis) | !self.is_periodic(axis))) {
            let fractions = from_fn(|axis| if self.is_periodic(axis) { fractions[axis] as f32 } else { 0.5 });
            return Ok(Placement { home: [0; D], fractions });
        }

        let mut placement = Placement { home: [0; D], fractions: [0.5; D] };
        for axis in (0..D).filter(|&axis| self.is_periodic(axis)) {
            let fraction = if is_accurate(axis) { fractions[axis] } else { self.exact_fraction(point, axis, row)? };
            // The cast rounds towards zero, and this makes it round down.
            let home = fraction as i32 - i32::from(fraction < f64::from(fraction as i32));
            placement.home[axis] = home;
            placement.fractions[axis] = (fraction - f64::from(home)) as f32;
        }
        if self.largest_shift(placement.home) >= MOST_SHIFT {
            self.check_shifts(placement, row)?;
        }
        Ok(placement)
    }

    #[cold]
    fn exact_fraction(&self, point: Point<D>, axis: usize, row: usize) -> Result<f64> {
        let vectors = from_fn(|row| self.vectors.get(row).map_or([0.0, 0.0, 1.0], |&vector| to_3d(vector)));
        let counts =
            |row: usize| from_fn(|at| if row.max(at) < D { self.reduction[row][at] } else { (row == at).into() });
        let (duals, volume) = exact_duals(&from_fn(|row| combination(counts(row), vectors)));
        let [point, origin] = [point, self.origin].map(to_3d);
        let from_origin: [_; 3] = from_fn(|at| Dyadic::difference(point[at], origin[at], 1.0));
        let fraction = dot_product(&from_origin, &duals[axis]).nearest_quotient(&volume);
        if fraction.abs() < MOST_SHIFT as f64 { Ok(fraction) } else { Err(too_far(row)) }
    }

    /// The shift of an image.
    #[inline]
    pub fn shift(&self, placement: Placement<D>, offset: Offset<D>) -> [i64; D] {
        let steps: [i64; D] = from_fn(|axis| i64::from(offset[axis]) - i64::from(placement.home[axis]));
        from_fn(|at| (0..D).map(|axis| steps[axis] * self.reduction[axis][at]).sum())
    }

    /// A bound on the shifts of the images of a point with this home, at any depth.
    #[inline]
    fn largest_shift(&self, home: [i32; D]) -> i64 {
        let steps: [i64; D] = from_fn(|axis| i64::from(home[axis]).abs() + self.full_depth[axis] as i64 + 1);
        (0..D).map(|at| (0..D).map(|axis| steps[axis] * self.reduction[axis][at].abs()).sum()).fold(0, i64::max)
    }

    #[cold]
    fn check_shifts(&self, placement: Placement<D>, row: usize) -> Result<()> {
        let fits = |offset| self.shift(placement, offset).iter().all(|count| count.abs() < MOST_SHIFT);
        if placement.window(self.full_depth).offsets().all(fits) { Ok(()) } else { Err(too_far(row)) }
    }

    /// The position of an image relative to the origin, if the lattice [is moderate](Self::is_moderate).
    #[inline(always)]
    pub fn position(&self, point: Point<D>, placement: Placement<D>, offset: Offset<D>) -> Position<D> {
        let mut sums = from_fn(|axis| DoubleDouble::difference(point[axis], self.origin[axis], 1.0));
        if placement.home != [0; D] {
            sums = self.shifted(sums, self.shift(placement, [0; D]));
        }
        let primary = self.on_grid(sums);
        if offset == [0; D] { primary } else { self.moved(primary, offset) }
    }

    #[inline]
    fn shifted(&self, mut sums: [DoubleDouble; D], shift: [i64; D]) -> [DoubleDouble; D] {
        for (count, vector) in shift.into_iter().zip(self.vectors).filter(|&(count, _)| count != 0) {
            sums = from_fn(|axis| sums[axis] + DoubleDouble::from(count as f64) * vector[axis].into());
        }
        sums
    }

    /// Adds some reduced vectors, without rounding.
    #[inline(always)]
    pub fn moved(&self, from: Position<D>, offset: Offset<D>) -> Position<D> {
        (0..D).fold(from, |Position { coarse, residual }, row| {
            let count = f64::from(offset[row]);
            Position {
                coarse: from_fn(|axis| coarse[axis] + count * self.steps[row].coarse[axis]),
                residual: from_fn(|axis| residual[axis] + count * self.steps[row].residual[axis]),
            }
        })
    }

    /// For a vector that is no longer than the unit cell. An axis with walls is left as it is.
    #[inline(always)]
    fn on_grid(&self, vector: [DoubleDouble; D]) -> Position<D> {
        // From 2^52 units on, doubles are one unit apart. So adding that many rounds a smaller value to a whole one.
        let round = |value: f64, unit: f64| {
            let large = (unit * two_to(52)).copysign(value);
            (value + large) - large
        };
        let parts = vector.map(DoubleDouble::parts);
        let coarse: Point<D> =
            from_fn(|axis| round(parts[axis][0], if self.is_periodic(axis) { self.grid } else { 0.0 }));
        let rest = |axis: usize| ((parts[axis][0] - coarse[axis]) + parts[axis][1]) * two_to(-exponent(self.grid));
        Position { coarse, residual: from_fn(|axis| round(rest(axis), two_to(-RESIDUAL_BITS))) }
    }

    /// Bounds the error of each coordinate of a position without its residual. A term is off by half the grid, and by
    /// the low part of a double-double, which is less than a quarter of it.
    pub fn rounding(&self) -> f64 {
        0.75 * self.terms * self.grid
    }

    /// The same with its residual. The products in a primary image are exact, and each of three sums errs by 3u² of at
    /// most 2^32 times the vectors.
    pub fn remainder(&self) -> f64 {
        self.terms * self.grid * two_to(-RESIDUAL_BITS) + two_to(-70) * self.size_of_vectors()
    }

    /// Whether positions can be computed in double-doubles without overflow or harmful underflow.
    pub fn is_moderate(&self) -> bool {
        (two_to(-400)..two_to(400)).contains(&self.size_of_vectors())
    }

    fn size_of_vectors(&self) -> f64 {
        (0..D).filter(|&row| self.is_periodic(row)).flat_map(|row| self.vectors[row]).map(f64::abs).sum()
    }
}

fn diagonal(values: Point<3>) -> [Point<3>; 3] {
    from_fn(|row| from_fn(|axis| if row == axis { values[axis] } else { 0.0 }))
}

fn too_far(row: usize) -> crate::error::Error {
    error!(Limit, "point {row}: it is too many periods away for its shift to fit: the limit is 2^30")
}
