//! Signs and correctly rounded points, from polynomials that are written once for any [`Arithmetic`].
//!
//! 1. Gather the inputs of four formulas, one in each lane.
//! 2. Evaluate them in [`Balls`].
//! 3. For each formula whose balls leave the sign or the nearest double in doubt, evaluate it again in [`Dyadic`]
//!    numbers.
//!
//! Signs and nearest points are therefore those of exact arithmetic, whichever step gave them.

use super::EPSILON;
use super::arithmetic::{Arithmetic, Dyadic, Scalar};
use super::ball::Balls;
use super::near_parallel::PrecisePlane;
use crate::error::Result;
use crate::points::Point;
use crate::progress::step;
use crate::util::dispatch::{dispatch, level};
use crate::util::memory::Grow;
use crate::util::vector::{largest_magnitude, normalizer, scale};
use crate::util::wide::Wide;
use fearless_simd::{f64x4, prelude::*};
use std::array::from_fn;
use std::cmp::Ordering;

pub(super) const LANES: usize = 4;
/// No formula may have more [`INPUTS`](Formula::INPUTS). It sizes a buffer on the stack.
const MOST_INPUTS: usize = 64;

/// `N` polynomials in some doubles.
pub(crate) trait Formula<const N: usize>: Copy {
    /// How many doubles it reads.
    const INPUTS: usize;

    /// One of those doubles.
    fn input(&self, at: usize) -> f64;

    /// The polynomials' values. Its own inputs are those from `first` on, so that one formula can be a part of another.
    fn values<T: Arithmetic>(inputs: &impl Inputs<T>, first: usize) -> [T; N];
}

/// The inputs of a formula, in some arithmetic.
pub(crate) trait Inputs<T> {
    fn get(&self, at: usize) -> T;

    /// Three consecutive inputs.
    #[inline(always)]
    fn point(&self, first: usize) -> [T; 3] {
        [self.get(first), self.get(first + 1), self.get(first + 2)]
    }
}

/// The inputs of four formulas, with a row for each input.
struct InLanes<'a, S>(S, &'a [[f64; LANES]]);

impl<S: Simd> Inputs<Balls<S>> for InLanes<'_, S> {
    #[inline(never)]
    fn get(&self, at: usize) -> Balls<S> {
        self.0.vectorize(
            #[inline(always)]
            || f64x4::load_array(self.0, self.1[at]).into(),
        )
    }
}

/// Fills the rows for [`InLanes`].
#[inline(never)]
fn transposed<F: Formula<N>, const N: usize>(batch: [&F; LANES], rows: &mut [[f64; LANES]; MOST_INPUTS]) {
    for (at, row) in rows[..F::INPUTS].iter_mut().enumerate() {
        *row = [batch[0].input(at), batch[1].input(at), batch[2].input(at), batch[3].input(at)];
    }
}

/// The inputs of one formula, as exact numbers.
struct Exactly<'a, F, const N: usize>(&'a F);

impl<F: Formula<N>, const N: usize> Inputs<Dyadic> for Exactly<'_, F, N> {
    fn get(&self, at: usize) -> Dyadic {
        self.0.input(at).into()
    }
}

/// A plane that is given by its coefficients.
impl Formula<4> for [f64; 4] {
    const INPUTS: usize = 4;

    #[inline(always)]
    fn input(&self, at: usize) -> f64 {
        self[at]
    }

    #[inline(always)]
    fn values<T: Arithmetic>(inputs: &impl Inputs<T>, first: usize) -> [T; 4] {
        [inputs.get(first), inputs.get(first + 1), inputs.get(first + 2), inputs.get(first + 3)]
    }
}

#[cold]
#[inline(never)]
fn exactly<F: Formula<N>, const N: usize>(formula: &F) -> [Dyadic; N] {
    F::values(&Exactly(formula), 0)
}

/// The exact sign of one polynomial.
pub(crate) fn sign_of<F: Formula<1>>(formula: F) -> Ordering {
    let rows = &mut [[0.0; LANES]; MOST_INPUTS];
    transposed([&formula; LANES], rows);
    let sign = dispatch!(level(), simd => F::values(&InLanes(simd, rows), 0)[0].signs()[0]);
    sign.partial_cmp(&0.0).unwrap_or_else(|| exactly(&formula)[0].sign())
}

/// The wanted ones of a formula's values, each to 2^-40 of itself. So their signs are exact, and so is a zero.
pub(crate) fn estimates<F: Formula<N>, const N: usize, const WANTED: usize>(
    formula: F,
    wanted: [usize; WANTED],
) -> [Wide; WANTED] {
    // Half of the promise. The other half is far more than the low part that is left out.
    const SHARE: f64 = 1.0 / (1u64 << 41) as f64;
    let rows = &mut [[0.0; LANES]; MOST_INPUTS];
    transposed([&formula; LANES], rows);
    let balls = dispatch!(level(), simd => F::values(&InLanes(simd, rows), 0).map(Balls::parts));
    let found = wanted.map(|at| (balls[at][0][0], balls[at][2][0]));
    if found.iter().all(|&(value, radius)| value.is_finite() && radius <= SHARE * value.abs()) {
        return found.map(|(value, _)| value.into());
    }
    let exact = exactly(&formula);
    wanted.map(|at| exact[at].to_wide())
}

/// A 2D point (x / w, y / w), where w is not zero.
pub(crate) trait PointFormula: Formula<3> {
    /// Those correctly rounded coordinates that it can tell more cheaply than its balls can, and NaN for the others.
    fn shortcut(_batch: [&Self; LANES]) -> [Point<2>; LANES] {
        [[f64::NAN; 2]; LANES]
    }
}

/// Rounds points to the nearest doubles, four at a time, as their formulas arrive. It allocates only for big integers.
/// A point past the range of doubles is infinite.
pub(crate) struct PointQueue<F> {
    /// Each formula with the place that its point goes to.
    waiting: [Option<(F, usize)>; LANES],
    count: usize,
}

impl<F: PointFormula> PointQueue<F> {
    pub fn new() -> Self {
        Self { waiting: [None; LANES], count: 0 }
    }

    /// Has `out[place]` set, by the next [`flush`](Self::flush) at the latest. A coordinate that is known may be
    /// written there beforehand. The others must be NaN.
    #[inline]
    pub fn push(&mut self, formula: F, place: usize, out: &mut [Point<2>]) {
        self.waiting[self.count] = Some((formula, place));
        self.count += 1;
        if self.count == LANES {
            self.flush(out);
        }
    }

    #[inline(never)]
    pub fn flush(&mut self, out: &mut [Point<2>]) {
        let waiting = &self.waiting[..std::mem::take(&mut self.count)];
        let Some(Some((first, _))) = waiting.first() else { return };
        // The lanes that a short batch does not fill repeat its first formula.
        let batch = from_fn(|lane| waiting.get(lane).and_then(Option::as_ref).map_or(first, |(formula, _)| formula));
        // Writes what is still missing, and returns whether any is left.
        let mut fill_in = |found: [Point<2>; LANES]| {
            waiting.iter().flatten().zip(found).fold(false, |is_left, (&(_, place), found)| {
                let point = &mut out[place];
                *point = from_fn(|axis| if point[axis].is_nan() { found[axis] } else { point[axis] });
                is_left | point[0].is_nan() | point[1].is_nan()
            })
        };
        if !fill_in(F::shortcut(batch)) || !fill_in(nearest_by_balls(batch)) {
            return;
        }
        for (formula, place) in waiting.iter().flatten() {
            if out[*place].iter().any(|part| part.is_nan()) {
                let [x, y, w] = exactly(formula);
                out[*place] = [x, y].map(|part| part.nearest_quotient(&w));
            }
        }
    }
}

#[inline(never)]
fn nearest_by_balls<F: PointFormula>(batch: [&F; LANES]) -> [Point<2>; LANES] {
    let rows = &mut [[0.0; LANES]; MOST_INPUTS];
    transposed(batch, rows);
    let [xs, ys]: [[f64; LANES]; 2] = dispatch!(level(), simd => {
        let [x, y, w] = F::values(&InLanes(simd, rows), 0);
        [x.nearest_quotients(w).into(), y.nearest_quotients(w).into()]
    });
    from_fn(|lane| [xs[lane], ys[lane]])
}

/// For each, the doubles nearest to x / w, y / w and z / w, where w is not zero. Past their range they are infinite.
pub(crate) fn nearest_points<F: Formula<4>>(homogeneous: impl Iterator<Item = F>) -> Result<Vec<Point<3>>> {
    let in_lanes = |rows: &[[f64; LANES]]| {
        dispatch!(level(), simd => {
            let [x, y, z, w] = F::values(&InLanes(simd, rows), 0);
            [x.nearest_quotients(w).into(), y.nearest_quotients(w).into(), z.nearest_quotients(w).into()]
        })
    };
    in_batches(homogeneous, in_lanes, |formula, point| {
        if !point.iter().any(|part| part.is_nan()) {
            return point;
        }
        let [x, y, z, w] = exactly(formula);
        [x, y, z].map(|part| part.nearest_quotient(&w))
    })
}

/// A plane, ready for the filters.
pub(crate) struct NormalizedPlane {
    /// Its values times a power of two that brings the largest of the first three near 1. Each is off by less than two
    /// roundings, unless it underflows. The last may be infinite.
    pub rounded: [f64; 4],
    pub precise: PrecisePlane,
}

/// Evaluates the formulas of some planes.
pub(crate) fn normalized<F: Formula<4>>(planes: impl Iterator<Item = F>) -> Result<Vec<NormalizedPlane>> {
    let in_lanes = |rows: &[[f64; LANES]]| -> [[f64; LANES]; 12] {
        let parts = dispatch!(level(), simd => {
            let [a, b, c, d] = F::values(&InLanes(simd, rows), 0);
            [a.parts(), b.parts(), c.parts(), d.parts()]
        });
        // The four high parts, then the four low parts, and then the four radii.
        from_fn(|at| parts[at % 4][at / 4])
    };
    in_batches(planes, in_lanes, |plane, parts| {
        let [high, low, radii]: [[f64; 4]; 3] = from_fn(|kind| from_fn(|at| parts[4 * kind + at]));
        // Leaving out the low part is one rounding, and this radius is half of another.
        let is_accurate = |at: usize| radii[at] <= 0.25 * EPSILON * high[at].abs() && high[at].is_finite();
        let values = if (0..4).all(is_accurate) { high } else { exactly_normalized(plane) };
        let factor = normalizer(largest_magnitude([values[0], values[1], values[2]]));
        NormalizedPlane { rounded: values.map(|value| value * factor), precise: PrecisePlane::new(high, low, radii) }
    })
}

/// A plane's values, computed exactly and then rounded. They are scaled so that the largest of the first three is
/// between ½ and 1.
pub(crate) fn exactly_normalized(formula: &impl Formula<4>) -> [f64; 4] {
    let [a, b, c, d] = exactly(formula);
    let ([a, b, c], power) = Dyadic::rounded([a, b, c]);
    // The offset is rounded apart, so that a huge one cannot make the normal underflow.
    let ([d], own_power) = Dyadic::rounded([d]);
    [a, b, c, scale(d, own_power - power)]
}

/// Evaluates four formulas at a time. `finish` gets each with its own lane of the outcome.
fn in_batches<F: Formula<4>, T, const N: usize>(
    mut formulas: impl Iterator<Item = F>,
    in_lanes: impl Fn(&[[f64; LANES]]) -> [[f64; LANES]; N],
    finish: impl Fn(&F, [f64; N]) -> T,
) -> Result<Vec<T>> {
    let most = formulas.size_hint().1.unwrap_or(0);
    let mut all = Vec::new();
    all.reserve_total(most)?;
    let rows = &mut [[0.0; LANES]; MOST_INPUTS];
    while let Some(first) = formulas.next() {
        // `step` reports at counts that are one short of a multiple of a power of two, which this sum can reach.
        step(all.len() + LANES - 1, most)?;
        // The lanes that a short last batch does not fill repeat its first formula.
        let mut batch = [first; LANES];
        let mut count = 1;
        for formula in formulas.by_ref().take(LANES - 1) {
            batch[count] = formula;
            count += 1;
        }
        transposed(batch.each_ref(), rows);
        let outcomes = in_lanes(rows);
        for (lane, formula) in batch[..count].iter().enumerate() {
            all.try_push(finish(formula, from_fn(|at| outcomes[at][lane])))?;
        }
    }
    Ok(all)
}
