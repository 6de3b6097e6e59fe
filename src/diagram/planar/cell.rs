//! One cell of a diagram: its sides in order, their corners in doubles, and their determinants to any needed accuracy.
//!
//! All coordinates are relative to the cell's site, so distance from the origin costs no accuracy. A side is the line
//! `normal · x ≤ height`. It carries two magnitudes: its *size* N is the 1-norm of the normal, and its *reach* H is at
//! least the sum of the magnitudes of the height's terms.
//!
//! # The error bounds
//!
//! Each normal errs by at most rN in the 1-norm, and each height by rH. Here `r = 8u + 8e / N` for the least N of a
//! bisector, where e is the error of a site's position and u is the unit roundoff. If r is above 2^-10, or a size is
//! near underflow, r counts as infinite. Otherwise:
//!
//! - A 2 × 2 determinant errs by less than 3r times the product of its magnitudes, and a 3 × 3 one by less than 5r
//!   times the sum of the products of one reach and two sizes.
//! - A corner c is a quotient by the determinant w of two normals. If `12 r N N' < w`, each of its coordinates errs by
//!   less than `4r (H N' + H' N + |c| N N') / w`, where |c| is its 1-norm.
//!
//! An overflow makes a bound infinite or NaN. Where a bound is too wide, [`estimates`] takes over.

use super::Diagram;
use crate::diagram::walls::Wall;
use crate::error::Result;
use crate::exact::{Float, LEAST_SIZE, Line, estimates};
use crate::points::Point;
use crate::util::memory::Grow;
use crate::util::vector::{dot, min, sub};
use crate::util::wide::Wide;
use std::array::from_fn;
use std::cmp::Ordering;

/// A determinant in doubles is accurate enough for measures if it errs by less than this share of itself.
const ACCURATE: f64 = 1.0 / (1u64 << 36) as f64;

/// The buffers start with room for this many sides. So a steady stream does not allocate for each new largest cell.
pub(super) const USUAL_SIDES: usize = 32;

/// What lies beyond a side.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Beyond {
    Site(u32),
    /// By its place among the domain's walls.
    Wall(u32),
    /// The right of the line from a polygon's corner 0 to this one. It is no side of a cell, and serves only searches.
    Diagonal(u32),
}

#[derive(Clone, Copy)]
pub(crate) struct Side {
    pub beyond: Beyond,
    pub(super) line: Halfplane<f64>,
    /// Where it starts, at the side before it.
    pub corner: Point<2>,
    /// Bounds the error of each coordinate of the corner.
    pub doubt: f64,
}

/// `normal · x ≤ height`, with its two magnitudes. It may be one for each lane of a vector.
#[derive(Clone, Copy)]
pub(super) struct Halfplane<F> {
    normal: [F; 2],
    height: F,
    pub size: F,
    reach: F,
}

/// Where the lines of two halfplanes cross, with the factors of [`doubt_of`].
pub(super) struct Crossing<F> {
    pub point: [F; 2],
    /// `(H N' + H' N + |c| N N') / w`
    pub sensitivity: F,
    /// `N N' / w`
    pub condition: F,
}

#[derive(Default)]
pub(crate) struct CellBuffers {
    pub(super) sides: Vec<Side>,
    /// The neighbouring sites, counter-clockwise.
    ring: Vec<u32>,
    pub(super) clipping: super::clip::Buffers,
}

impl CellBuffers {
    pub(super) fn bytes_held(&self) -> usize {
        self.sides.bytes_held() + self.ring.bytes_held() + self.clipping.bytes_held()
    }
}

/// A reader of one cell after another.
pub(crate) struct Cell<'a> {
    pub diagram: &'a Diagram,
    pub(super) buffers: &'a mut CellBuffers,
    /// A box within the walls.
    interior: [Point<2>; 2],
    residual_unit: f64,
    pub site: u32,
    /// The site's point, as the caller gave it.
    pub point: Point<2>,
    /// The r of the error bounds.
    pub(super) error: f64,
}

impl<'a> Cell<'a> {
    pub fn new(diagram: &'a Diagram, buffers: &'a mut CellBuffers) -> Result<Self> {
        buffers.sides.reserve_total(USUAL_SIDES)?;
        buffers.ring.reserve_total(USUAL_SIDES)?;
        buffers.clipping.reserve()?;
        let frame = &diagram.sites.frame;
        let residual_unit = diagram.sites.residual_unit();
        Ok(Self {
            diagram,
            buffers,
            interior: frame.domain.interior(),
            residual_unit,
            site: 0,
            point: [0.0; 2],
            error: 0.0,
        })
    }

    /// Counter-clockwise. There are none if the cell has no area within the walls. Some may have no length, until
    /// [`drop_empty_sides`](Self::drop_empty_sides).
    #[inline]
    pub fn sides(&self) -> &[Side] {
        &self.buffers.sides
    }

    /// Becomes the cell of a site that [has one](Diagram::has_cell).
    ///
    /// The sides start at the least neighbour. So their order, and with it the rounding of every measure, depends only
    /// on the frame.
    #[inline]
    pub fn visit(&mut self, site: u32) -> Result<()> {
        let Diagram { sites, mesh, spokes } = self.diagram;
        self.site = site;
        self.point = sites.generator(site).point;
        let CellBuffers { sides, ring, .. } = &mut *self.buffers;
        ring.clear();
        let mut least = (u64::MAX, 0);
        for edge in mesh.star(spokes[site as usize]) {
            let other = mesh.target(edge);
            let rank = sites.rank(other);
            least = std::hint::select_unpredictable(rank < least.0, (rank, ring.len()), least);
            ring.try_push(other)?;
        }
        sides.clear();
        sides.reserve_steady(ring.len())?;
        let own = sites.positions[site as usize];
        let mut at = least.1;
        for _ in 0..ring.len() {
            let other = ring[at] as usize;
            at = if at + 1 == ring.len() { 0 } else { at + 1 };
            let mut normal = sub(sites.positions[other], own);
            if let Some(residual) = sites.residuals.get(other) {
                let own = sites.residuals[site as usize];
                let finer = |axis: usize| (f64::from(residual[axis]) - f64::from(own[axis])) * self.residual_unit;
                normal = from_fn(|axis| normal[axis] + finer(axis));
            }
            let excess = sites.weights.get(other).map_or(0.0, |weight| weight - sites.weights[site as usize]);
            sides.push(Side::new(Beyond::Site(other as u32), Halfplane::bisector(normal, excess)));
        }
        self.find_corners();
        if !self.sides().iter().all(|side| self.is_surely_interior(side)) {
            self.clip()?;
        }
        Ok(())
    }

    /// Sets the error, and each side's corner and doubt.
    #[inline]
    pub(super) fn find_corners(&mut self) {
        let sides = &mut self.buffers.sides[..];
        let Some(&last) = sides.last() else { return };
        let least_size = sides.iter().fold(f64::INFINITY, |least, side| min(side.size_of_bisector(), least));
        self.error = relative_error(least_size, self.diagram.sites.fine_error);
        let mut before = last.line;
        for side in sides {
            side.start_at(&before, self.error);
            before = side.line;
        }
    }

    /// Whether a side's corner is strictly inside the walls, as far as a quick test can tell.
    #[inline(always)]
    pub(super) fn is_surely_interior(&self, side: &Side) -> bool {
        // The doubt is several roundings of the corner. So doubling it covers those of the sums here.
        let margin = 2.0 * side.doubt;
        let is_between = |axis: usize| {
            let [low, high] = self.interior.map(|bound| bound[axis] - self.point[axis]);
            (side.corner[axis] - margin > low) & (side.corner[axis] + margin < high)
        };
        is_between(0) & is_between(1)
    }

    fn wall(&self, beyond: Beyond) -> Wall {
        let domain = &self.diagram.sites.frame.domain;
        match beyond {
            Beyond::Wall(place) => domain.wall(place),
            Beyond::Diagonal(place) => domain.chord(0, place),
            Beyond::Site(_) => unreachable!("a bisector is no wall"),
        }
    }

    /// A wall or a diagonal, with no corner yet. Walls are measured from the point, which is right for the site as
    /// well, since every shift runs along them.
    #[inline]
    pub(super) fn side_along(&self, beyond: Beyond) -> Side {
        let Wall { head, tail, through } = self.wall(beyond);
        let normal = sub(head, tail);
        let foot = sub(through, self.point);
        let reach = dot(normal.map(f64::abs), foot.map(f64::abs)) + LEAST_SIZE * LEAST_SIZE;
        let line = Halfplane::new(normal, dot(normal, foot), reach);
        // The cell's error does not allow for a wall near underflow, so its own magnitudes must make every bound fail.
        Side::new(beyond, if line.size >= LEAST_SIZE { line } else { Halfplane { size: f64::NAN, ..line } })
    }

    /// A side in the caller's own numbers.
    pub fn exact_line(&self, side: &Side) -> Line {
        match side.beyond {
            Beyond::Site(other) => self.diagram.sites.bisector(self.site, other),
            beyond => {
                let Wall { head, tail, through } = self.wall(beyond);
                Line::wall([head, tail], through, self.point)
            }
        }
    }

    /// Positive if the corner of the second side, where the first meets it, is strictly inside the third.
    #[inline(always)]
    pub(super) fn side_of_corner(&self, three @ [_, side, Side { line, .. }]: [&Side; 3]) -> Ordering {
        let slack = line.height - dot(line.normal, side.corner);
        // The errors of the corner and of the line, doubled for the rounding here.
        let magnitude = line.reach + line.size * (side.corner[0].abs() + side.corner[1].abs());
        if slack.abs() > 2.0 * line.size * side.doubt + 2.0 * magnitude * self.error {
            return if slack > 0.0 { Ordering::Greater } else { Ordering::Less };
        }
        if three[..2].iter().any(|own| own.beyond == three[2].beyond) { Ordering::Equal } else { self.sign_of(three) }
    }

    /// The exact sign of the determinant of three sides. Unlike a corner, it loses nothing if two are nearly parallel.
    #[inline(never)]
    fn sign_of(&self, three: [&Side; 3]) -> Ordering {
        match (self.rounded_determinant(three), three.map(|side| side.beyond)) {
            ((value, error), _) if value.abs() > error => value.total_cmp(&0.0),
            // Two walls in a row meet in a corner of the polygon. A diagonal passes through corner 0 and through its
            // own.
            (_, [Beyond::Wall(before), Beyond::Wall(corner), Beyond::Diagonal(end)])
                if (corner == 0 || corner == end)
                    && corner == (before + 1) % self.diagram.sites.frame.domain.wall_count() =>
            {
                Ordering::Equal
            }
            (_, [Beyond::Site(a), Beyond::Site(b), Beyond::Site(c)]) => {
                self.diagram.sites.exact_conflict([a, b, c, self.site])
            }
            _ => estimates(three.map(|side| self.exact_line(side)), [0])[0].sign(),
        }
    }

    #[inline(always)]
    fn rounded_determinant(&self, three: [&Side; 3]) -> (f64, f64) {
        let [a, b, c] = [&three[0].line, &three[1].line, &three[2].line];
        let value = a.height * b.cross(c) + b.height * c.cross(a) + c.height * a.cross(b);
        let permanent = a.reach * (b.size * c.size) + b.reach * (c.size * a.size) + c.reach * (a.size * b.size);
        (value, 5.0 * self.error * permanent)
    }

    /// The determinant of three sides, to 2^-36 of itself.
    pub fn determinant(&self, three: [&Side; 3]) -> Wide {
        match self.rounded_determinant(three) {
            (value, error) if error < ACCURATE * value.abs() => value.into(),
            _ => estimates(three.map(|side| self.exact_line(side)), [0])[0],
        }
    }

    /// The cross product of two sides' normals, to 2^-36 of itself.
    pub fn cross(&self, [a, b]: [&Side; 2]) -> Wide {
        match a.line.cross(&b.line) {
            value if 3.0 * self.error * (a.line.size * b.line.size) < ACCURATE * value.abs() => value.into(),
            _ => estimates([a, b].map(|side| self.exact_line(side)), [2])[0],
        }
    }

    /// A side's normal, to 2^-36 of its size.
    pub fn normal(&self, side: &Side) -> [Wide; 2] {
        let is_accurate = self.error < ACCURATE && side.line.size.is_finite();
        if is_accurate { side.line.normal.map(Wide::from) } else { estimates(self.exact_line(side), [0, 1]) }
    }

    /// The corner where the side at this place starts, and its doubt. Unlike the side's own, that is small even if a
    /// neighbour is only an ulp away, or if two sides are nearly parallel.
    pub fn refined_corner(&self, at: usize) -> (Point<2>, f64) {
        let [before, side, _] = self.around(at);
        if 1024.0 * side.doubt < side.corner[0].abs() + side.corner[1].abs() {
            return (side.corner, side.doubt);
        }
        let [x, y, w] = estimates([before, side].map(|side| self.exact_line(side)), [0, 1, 2]);
        let place = [x, y].map(|part| (part / w).to_f64());
        let corner = sub(place, self.point);
        // The last term keeps the square of a distance that includes the doubt from underflowing.
        (corner, ACCURATE * place.iter().chain(&corner).map(|part| part.abs()).sum::<f64>() + LEAST_SIZE)
    }

    /// The side at this place, between the one before it and the one after it.
    #[inline]
    pub fn around(&self, at: usize) -> [&Side; 3] {
        let sides = self.sides();
        let before = at.checked_sub(1).unwrap_or(sides.len() - 1);
        [&sides[before], &sides[at], sides.get(at + 1).unwrap_or(&sides[0])]
    }

    /// Drops the sides of length zero, which a cell has where more than three meet in a corner. The rest are its faces.
    pub fn drop_empty_sides(&mut self) -> Result<()> {
        // The ring is done with, and now lists the places of the sides to keep.
        let mut kept = std::mem::take(&mut self.buffers.ring);
        kept.clear();
        let count = self.sides().len();
        let listed =
            kept.try_extend((0..count as u32).filter(|&at| self.side_of_corner(self.around(at as usize)).is_ne()));
        if listed.is_ok() && kept.len() < count {
            let sides = &mut self.buffers.sides;
            kept.iter().enumerate().for_each(|(to, &from)| sides[to] = sides[from as usize]);
            sides.truncate(kept.len());
            self.find_corners();
        }
        self.buffers.ring = kept;
        listed
    }
}

impl Side {
    #[inline(always)]
    fn new(beyond: Beyond, line: Halfplane<f64>) -> Self {
        Self { beyond, line, corner: [0.0; 2], doubt: f64::INFINITY }
    }

    /// Sets its corner, given the side before it and the cell's r.
    #[inline(always)]
    pub(super) fn start_at(&mut self, before: &Halfplane<f64>, error: f64) {
        let Crossing { point, sensitivity, condition } = before.crossing(&self.line);
        self.corner = point;
        self.doubt = doubt_of(error, sensitivity, condition);
    }

    #[inline(always)]
    fn size_of_bisector(&self) -> f64 {
        if matches!(self.beyond, Beyond::Site(_)) { self.line.size } else { f64::INFINITY }
    }
}

impl<F: Float> Halfplane<F> {
    #[inline(always)]
    fn new(normal: [F; 2], height: F, reach: F) -> Self {
        Self { normal, height, size: normal[0].magnitude() + normal[1].magnitude(), reach }
    }

    /// The places that are nearer to the origin than to a site at `offset`, which weighs `excess` more.
    #[inline(always)]
    pub fn bisector(offset: [F; 2], excess: F) -> Self {
        let squared = offset[0] * offset[0] + offset[1] * offset[1];
        Self::new(offset, (squared - excess) * 0.5, squared + excess.magnitude())
    }

    #[inline(always)]
    fn cross(&self, other: &Self) -> F {
        self.normal[0] * other.normal[1] - self.normal[1] * other.normal[0]
    }

    /// With the next side of a cell. The exact w is then positive.
    #[inline(always)]
    pub fn crossing(&self, next: &Self) -> Crossing<F> {
        let inverse = self.size.like(1.0) / self.cross(next).magnitude();
        let point = [
            (self.height * next.normal[1] - next.height * self.normal[1]) * inverse,
            (next.height * self.normal[0] - self.height * next.normal[0]) * inverse,
        ];
        let sizes = self.size * next.size;
        let terms =
            self.reach * next.size + next.reach * self.size + (point[0].magnitude() + point[1].magnitude()) * sizes;
        Crossing { point, sensitivity: terms * inverse, condition: sizes * inverse }
    }
}

/// The r of the error bounds, from the least size of a bisector and the error of a site's position.
#[inline(always)]
pub(super) fn relative_error<F: Float>(least_size: F, position_error: f64) -> F {
    let error = least_size.like(4.0 * f64::EPSILON) + least_size.like(8.0 * position_error) / least_size;
    error.or_infinity_unless_less(error, 1.0 / 1024.0).or_infinity_unless_less(-least_size, -LEAST_SIZE)
}

/// Bounds the error of each coordinate of a crossing, given r.
#[inline(always)]
pub(super) fn doubt_of<F: Float>(error: F, sensitivity: F, condition: F) -> F {
    (error * sensitivity * 4.0).or_infinity_unless_less(error * condition, 1.0 / 12.0)
}
