//! The search for a small box in space.
//!
//! Given one axis, the best box stands on the least rectangle around the shadow along it. Each face's normal is a
//! candidate. A core of a few vertices gives a lower bound for it, and ever larger cores are asked only while that
//! bound is the least of all. The winner's axis is then tilted for as long as that helps.

use super::calipers::least_rectangle;
use crate::error::Result;
use crate::exact::normal;
use crate::options::Options;
use crate::planar::Polygon;
use crate::points::Point;
use crate::polytope::Polytope;
use crate::progress::{checkpoint, step};
use crate::proximity::spread;
use crate::util::halving::order_by_halving;
use crate::util::memory::{Grow, collect, filled};
use crate::util::vector::{
    add_multiple, bounds, cross, dot, frame, largest_magnitude, max, nearest_slot, squared, sub, unit,
};
use std::array::from_fn;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// Past this many triangles, only the largest in each cell of a grid of directions is a candidate.
const MOST_CANDIDATES: usize = 4096;
const CELLS_ACROSS: usize = 36;
/// The vertices that all trials of candidates on the whole body may project, if that allows a few trials.
const BUDGET: usize = MOST_CANDIDATES * 2048;
const FEWEST_TRIALS: usize = 8;
const MOST_ROUNDS: usize = 12;
/// In radians.
const FIRST_TILT: f64 = 0.1;
const LAST_TILT: f64 = 0.002;
/// Added to each side, so that the others decide where one is mere rounding.
const MARGIN: f64 = 64.0 * f64::EPSILON;

#[derive(Clone, Copy)]
struct Fit {
    volume: f64,
    axes: [Point<3>; 3],
}

struct Search<'a> {
    scaled: &'a [Point<3>],
    best: Fit,
    shadow: Vec<Point<2>>,
    outline: Polygon,
}

/// The axes, for a polytope with these scaled vertices.
pub(super) fn small_box(polytope: &Polytope, scaled: &[Point<3>]) -> Result<[Point<3>; 3]> {
    let [a, b, c] = spread(scaled).map(|at| scaled[at as usize]);
    let (own_axes, coordinate_axes) = (frame(sub(b, a), sub(c, a)), frame([1.0, 0.0, 0.0], [0.0, 1.0, 0.0]));
    let best = Fit { volume: f64::INFINITY, axes: own_axes };
    let mut search = Search { scaled, best, shadow: Vec::new(), outline: Polygon::default() };
    for axis in coordinate_axes.into_iter().chain([own_axes[2]]) {
        search.try_axis(axis)?;
    }
    search.try_faces(&in_order(&candidates(polytope, scaled)?)?, &cores(polytope, scaled, own_axes)?)?;
    search.descend()?;
    Ok(search.best.axes)
}

impl Search<'_> {
    fn fit(&mut self, axis: Point<3>, points: &[Point<3>]) -> Result<Fit> {
        let [up, right, ahead] = frame(axis, [0.0; 3]);
        let [[low], [high]] = bounds(points.iter().map(|&point| [dot(up, point)]));
        self.shadow.clear();
        self.shadow.try_extend(points.iter().map(|&point| [dot(right, point), dot(ahead, point)]))?;
        self.outline.refill(&self.shadow, &Options::new())?;
        let ([x, y], [length, width]) = least_rectangle(&self.outline.ring);
        let along = from_fn(|at| x * right[at] + y * ahead[at]);
        let volume = (length + MARGIN) * (width + MARGIN) * (high - low + MARGIN);
        Ok(Fit { volume, axes: [up, along, cross(up, along)] })
    }

    /// Returns whether it is better by more than rounding.
    fn try_axis(&mut self, axis: Point<3>) -> Result<bool> {
        checkpoint(1, 2)?;
        let fit = self.fit(axis, self.scaled)?;
        let is_better = fit.volume < (1.0 - MARGIN) * self.best.volume;
        self.best = if is_better { fit } else { self.best };
        Ok(is_better)
    }

    fn try_faces(&mut self, normals: &[Point<3>], cores: &[Vec<Point<3>>]) -> Result<()> {
        // A lower bound, the core to ask next, and the candidate.
        let mut entries = Vec::new();
        for (at, &normal) in (0u32..).zip(normals) {
            let bound = cores.first().map_or(Ok(0.0), |core| self.fit(normal, core).map(|fit| fit.volume))?;
            entries.try_push(Reverse((bound.to_bits(), 1, at)))?;
        }
        let mut queue = BinaryHeap::from(entries);
        let mut trials = FEWEST_TRIALS.max(BUDGET / self.scaled.len());
        while let Some(Reverse((bound, next, at))) = queue.pop()
            && f64::from_bits(bound) < self.best.volume
            && trials > 0
        {
            let normal = normals[at as usize];
            match cores.get(next as usize) {
                Some(core) => queue.push(Reverse((self.fit(normal, core)?.volume.to_bits(), next + 1u32, at))),
                None => (_, trials) = (self.try_axis(normal)?, trials - 1),
            }
        }
        Ok(())
    }

    /// Tries the other two axes of the best box, and ever smaller tilts of its first, until none gains.
    fn descend(&mut self) -> Result<()> {
        let (mut tilt, mut has_gained) = (FIRST_TILT, true);
        for _ in 0..MOST_ROUNDS {
            let [up, along, across] = self.best.axes;
            let tilted =
                [along, across].into_iter().flat_map(|side| [tilt, -tilt].map(|by| add_multiple(up, by, side)));
            let axes = [along, across].into_iter().take(if has_gained { 2 } else { 0 }).chain(tilted);
            let gain = axes.map(|axis| self.try_axis(axis)).find(|outcome| *outcome != Ok(false));
            has_gained = gain.transpose()?.is_some();
            tilt /= if has_gained { 1.0 } else { 3.0 };
            if tilt < LAST_TILT {
                break;
            }
        }
        Ok(())
    }
}

fn candidates(polytope: &Polytope, scaled: &[Point<3>]) -> Result<Vec<Point<3>>> {
    let triangles = &polytope.triangles()[..if polytope.dimension() == 2 { 1 } else { polytope.triangles().len() }];
    let normal_of = |corners: &[u32; 3]| normal(corners.map(|corner| polytope.vertices()[corner as usize]));
    if triangles.len() <= MOST_CANDIDATES {
        return collect(triangles.iter().map(normal_of));
    }
    let mut largest = filled(3 * CELLS_ACROSS * CELLS_ACROSS, (0.0, None))?;
    for (at, corners) in triangles.iter().enumerate() {
        step(at, triangles.len())?;
        let [a, b, c] = corners.map(|corner| scaled[corner as usize]);
        let (up, last) = (cross(sub(b, a), sub(c, a)), (CELLS_ACROSS - 1) as f64);
        let side = up.iter().position(|part| part.abs() == largest_magnitude(up)).unwrap_or(0);
        let slot = |turn: usize| nearest_slot(0.5 * last * (1.0 + up[(side + turn) % 3] / up[side]), last);
        let cell = &mut largest[(side * CELLS_ACROSS + slot(1)) * CELLS_ACROSS + slot(2)];
        if squared(up) > cell.0 {
            *cell = (squared(up), Some(corners));
        }
    }
    collect(largest.into_iter().filter_map(|(_, corners)| corners.map(normal_of)))
}

/// Similar axes follow each other, so that the branches of one trial predict those of the next. Repeats go.
fn in_order(normals: &[Point<3>]) -> Result<Vec<Point<3>>> {
    let upwards = |normal: &Point<3>| unit(*normal).map(|part| part * normal[2].signum());
    let mut order = collect(normals.iter().map(upwards).zip(0..))?;
    order_by_halving(&mut order, 1)?;
    order.dedup_by(|a, b| largest_magnitude(sub(a.0, b.0)) <= f64::EPSILON);
    collect(order.into_iter().map(|(axis, _)| axis))
}

/// The extreme vertices in ever finer grids of directions, which are even where the body looks round.
fn cores(polytope: &Polytope, scaled: &[Point<3>], axes: [Point<3>; 3]) -> Result<Vec<Vec<Point<3>>>> {
    let [low, high] = bounds::<3>(scaled.iter().map(|&point| from_fn(|at| dot(axes[at], point))));
    let steps: [Point<3>; 3] = from_fn(|at| axes[at].map(|part| part / max(high[at] - low[at], MARGIN)));
    let mut cores = Vec::new();
    for reach in [1i32, 2, 4, 8].into_iter().take_while(|reach| (48 * reach * reach) < scaled.len() as i32) {
        let (range, mut members) = (-reach..=reach, Vec::new());
        for (x, y) in range.clone().flat_map(|x| range.clone().map(move |y| (x, y))) {
            for z in range.clone().filter(|z| z.abs().max(x.abs()).max(y.abs()) == reach) {
                let weights = [x, y, z].map(f64::from);
                members.try_push(polytope.extreme(from_fn(|at| dot(weights, steps.map(|step| step[at]))))?)?;
            }
        }
        members.sort_unstable();
        members.dedup();
        cores.try_push(collect(members.into_iter().map(|member| scaled[member]))?)?;
    }
    Ok(cores)
}
