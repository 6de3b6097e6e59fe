//! The vertices of a diagram.
//!
//! A *site* is one image of one row of the [`Frame`], with that row's weight. Site 0 is the infinite vertex. For cells,
//! the next D + 1 sites are *sentinels*: a simplex so far around everything that it takes nothing from any true cell
//! within the walls. It makes every cell bounded, and leaves no flat case. A site that has no row and is none of those
//! is *vacant*.
//!
//! Ties are broken as on any [surface](crate::surface), by the order of the exact positions, which a shift does not
//! change. Of two sites at one position with one weight, the lower row comes first, and so hides the other.

use super::frame::{Frame, Kind};
use super::lattice::{Lattice, Offset, Position};
use crate::error::Result;
use crate::exact::{Generator, insphere, power};
use crate::mesh::NONE;
use crate::points::Point;
use crate::progress::{in_stretches, step};
use crate::util::memory::{Grow, prefetch};
use crate::util::vector::{largest_magnitude, sub, two_to};
use std::array::from_fn;

/// The sentinels of 2D and of 3D, positively oriented around the middle of everything, in units of its longest side.
const SENTINELS: [[Point<3>; 4]; 2] = [
    [[-8.0, -4.0, 0.0], [8.0, -4.0, 0.0], [0.0, 8.0, 0.0], [0.0; 3]],
    [[-16.0, -16.0, -16.0], [16.0, 16.0, -16.0], [-16.0, 16.0, 16.0], [16.0, -16.0, 16.0]],
];
/// How many sites ahead a row is fetched.
const PREFETCH_DISTANCE: usize = 16;

#[derive(Default)]
pub(crate) struct Sites<const D: usize> {
    pub frame: Frame<D>,
    /// Each site's row, or `NONE`.
    pub rows: Vec<u32>,
    /// One for each site, if there is a lattice.
    pub offsets: Vec<Offset<D>>,
    /// Without a lattice, the points themselves. With one, on its grid and relative to its origin.
    pub positions: Vec<Point<D>>,
    /// With a lattice: what that rounding left out, in [units](Self::residual_unit).
    pub residuals: Vec<[f32; D]>,
    /// Whether any of them, or of the lattice's, is not zero. Usually none is if the points and periods are floats.
    pub has_residuals: bool,
    /// One for each site, if the frame has weights.
    pub weights: Vec<f64>,
    /// Bounds the error of each coordinate of a position together with its residual. If it is infinite, the positions
    /// serve only to put the sites in order.
    pub fine_error: f64,
    /// The same without the residual, and what the filter adds for that.
    pub error: f64,
    pub padding: f64,
    /// In 3D, a power of two of which all coordinates are whole multiples, and whose square all weights are. It is 0 if
    /// they are not small multiples of any. The sentinels do not count.
    pub grain: f64,
    sentinels: Vec<Point<D>>,
    /// What the sentinels are to be multiplied by.
    sentinel_factor: f64,
}

impl<const D: usize> Sites<D> {
    pub fn len(&self) -> usize {
        self.rows.len()
    }

    /// The first site that may have a row.
    pub fn first_real(&self) -> usize {
        if self.frame.kind == Kind::Simplices { 1 } else { D + 2 }
    }

    #[inline]
    pub fn offset(&self, site: u32) -> Offset<D> {
        self.offsets.get(site as usize).copied().unwrap_or([0; D])
    }

    #[inline]
    pub fn is_primary(&self, site: u32) -> bool {
        self.rows[site as usize] != NONE && self.offset(site) == [0; D]
    }

    /// Whether a site with a row is hidden by the site before it, of which it is a later copy. The curve puts copies
    /// side by side, and they often move as one.
    #[inline]
    pub fn repeats_previous(&self, site: usize) -> bool {
        self.frame.lattice.is_none()
            && self.rows[site - 1] < self.rows[site]
            && self.positions[site - 1] == self.positions[site]
            && self.weigh_the_same(&[site as u32 - 1, site as u32])
    }

    /// Leaves no site with a row, and makes room for `count` that have one.
    pub fn clear(&mut self, count: usize) -> Result<()> {
        self.rows.clear();
        self.offsets.clear();
        self.reserve(self.first_real() + count)?;
        (0..self.first_real()).try_for_each(|_| self.push(NONE, [0; D]))
    }

    /// Makes room for the rows and offsets of this many sites in total.
    pub fn reserve(&mut self, total: usize) -> Result<()> {
        self.offsets.reserve_steady(if self.frame.lattice.is_some() { total } else { 0 })?;
        self.rows.reserve_steady(total)
    }

    #[inline]
    pub fn push(&mut self, row: u32, offset: Offset<D>) -> Result<()> {
        if self.frame.lattice.is_some() {
            self.offsets.try_push(offset)?;
        }
        self.rows.try_push(row)
    }

    /// A site with the row `NONE` becomes vacant.
    pub fn set_label(&mut self, site: usize, row: u32, offset: Offset<D>) {
        self.rows[site] = row;
        if let Some(own) = self.offsets.get_mut(site) {
            *own = if row == NONE { [0; D] } else { offset };
        }
    }

    /// Sets the positions and weights of all sites, from their rows and offsets.
    pub fn locate(&mut self) -> Result<()> {
        let count = self.len();
        self.positions.reserve_steady(count)?;
        self.positions.try_resize(count, [f64::INFINITY; D])?;
        let frame = &self.frame;
        let weighed = if frame.weights.is_empty() { 0 } else { count };
        self.weights.reserve_steady(weighed)?;
        self.weights.try_resize(weighed, 0.0)?;
        for (weight, &row) in self.weights.iter_mut().zip(&self.rows) {
            // A sentinel is as heavy as the heaviest point, so that only distance decides between the two.
            *weight = frame.weights.get(row as usize).copied().unwrap_or(frame.heaviest);
        }
        self.has_residuals = false;
        match frame.lattice {
            Some(lattice) => self.locate_images(&lattice)?,
            None => self.locate_points()?,
        }
        self.positions[0] = [f64::INFINITY; D];
        if self.frame.kind != Kind::Simplices {
            self.locate_sentinels()?;
        }
        self.grain = if D == 3 { self.frame.grain() } else { 0.0 };
        self.error = self.frame.lattice.as_ref().map_or(0.0, Lattice::rounding) + self.fine_error;
        self.padding = if D == 2 { power::padding_for(self.error) } else { insphere::padding_for(self.error) };
        Ok(())
    }

    pub fn residual_unit(&self) -> f64 {
        self.frame.lattice.as_ref().map_or(0.0, |lattice| lattice.grid)
    }

    fn locate_points(&mut self) -> Result<()> {
        self.fine_error = 0.0;
        self.residuals.clear();
        let points = &self.frame.points[..];
        in_stretches(self.rows.len(), |stretch| {
            for (position, &row) in self.positions[stretch.clone()].iter_mut().zip(&self.rows[stretch]) {
                *position = points.get(row as usize).copied().unwrap_or([0.0; D]);
            }
        })
    }

    fn locate_images(&mut self, lattice: &Lattice<D>) -> Result<()> {
        let count = self.len();
        self.residuals.reserve_steady(count)?;
        self.residuals.try_resize(count, [0.0; D])?;
        let is_moderate = lattice.is_moderate();
        self.has_residuals = lattice.steps.iter().any(|step| step.residual != [0.0; D]);
        self.fine_error = if is_moderate { lattice.remainder() } else { f64::INFINITY };
        let Frame { points, placements, .. } = &self.frame;
        for site in 0..count {
            step(site, count)?;
            if let Some(&ahead) = self.rows.get(site + PREFETCH_DISTANCE) {
                prefetch(points.as_ptr().wrapping_add(ahead as usize));
                prefetch(placements.as_ptr().wrapping_add(ahead as usize));
            }
            let row = self.rows[site] as usize;
            let offset = self.offsets[site];
            let rough = |coarse: Point<D>| Position { coarse, residual: [0.0; D] };
            let Position { coarse, residual } = match placements.get(row) {
                Some(&placement) if is_moderate => lattice.position(points[row], placement, offset),
                Some(placement) => {
                    rough(from_fn(|axis| f64::from(placement.fractions[axis] + f32::from(offset[axis]))))
                }
                None => rough([0.0; D]),
            };
            self.has_residuals |= residual != [0.0; D];
            self.positions[site] = coarse;
            self.residuals[site] = residual.map(|part| part as f32);
        }
        Ok(())
    }

    /// Puts the sentinels around a box that holds the domain, the points and, along periodic axes, the deepest band. No
    /// place in that box is as far from the heaviest point as from a sentinel, even if rounding moves them by two
    /// sides.
    fn locate_sentinels(&mut self) -> Result<()> {
        let frame = &self.frame;
        let [mut low, mut high] = frame.domain.bounds::<D>();
        for axis in 0..D {
            (low[axis], high[axis]) = match frame.lattice {
                Some(Lattice { origin, reach, .. }) if reach[axis] > 0.0 => {
                    (origin[axis] - reach[axis], origin[axis] + reach[axis])
                }
                _ => (low[axis].min(frame.bounds[0][axis]), high[axis].max(frame.bounds[1][axis])),
            };
        }
        let mut middle: Point<D> = from_fn(|axis| low[axis].midpoint(high[axis]));
        let mut side = largest_magnitude(sub(high, low));
        self.sentinel_factor = 1.0;
        if largest_magnitude([low, high].map(largest_magnitude)) >= two_to(1000) {
            // Nothing reaches 2^1031. Such sentinels have no position in doubles, so the filters are turned off.
            (middle, side) = ([0.0; D], two_to(1000));
            self.sentinel_factor = two_to(32);
            self.fine_error = f64::INFINITY;
        }
        self.sentinels.clear();
        let units = SENTINELS[D - 2][..=D].iter();
        self.sentinels.try_extend(units.map(|unit| from_fn(|axis| middle[axis] + unit[axis] * side)))?;
        // This rounding is about that of any offset to a sentinel, which the error bounds allow for.
        let origin = frame.lattice.map_or([0.0; D], |lattice| lattice.origin);
        for (position, &sentinel) in self.positions[1..].iter_mut().zip(&self.sentinels) {
            *position = if self.fine_error.is_finite() { sub(sentinel, origin) } else { [0.0; D] };
        }
        Ok(())
    }

    /// A finite site's point as the caller gave it, with its weight.
    #[inline]
    pub fn generator(&self, site: u32) -> Generator<D> {
        let weight = self.weights.get(site as usize).copied().unwrap_or(0.0);
        match self.rows[site as usize] {
            NONE => Generator { point: self.sentinels[site as usize - 1], factor: self.sentinel_factor, weight },
            // Without a lattice the position is the same, and is nearer at hand.
            _ if self.offsets.is_empty() => Generator { point: self.positions[site as usize], factor: 1.0, weight },
            row => Generator { point: self.frame.points[row as usize], factor: 1.0, weight },
        }
    }

    /// How many of the caller's vectors lead from a site's point to the site.
    #[inline]
    pub fn shift(&self, site: u32) -> [i64; D] {
        self.shift_of(site, self.offset(site))
    }

    /// The same for the image of its point with any offset.
    #[inline]
    pub fn shift_of(&self, site: u32, offset: Offset<D>) -> [i64; D] {
        match (&self.frame.lattice, self.frame.placements.get(self.rows[site as usize] as usize)) {
            (Some(lattice), Some(&placement)) => lattice.shift(placement, offset),
            _ => [0; D],
        }
    }

    /// The shift of `other` once `own` is moved back to its point.
    #[inline]
    pub fn shift_between(&self, own: u32, other: u32) -> [i64; D] {
        let [own, other] = [own, other].map(|site| self.shift(site));
        from_fn(|axis| other[axis] - own[axis])
    }

    /// The points of finite sites that all have one shift. They then lie to each other as the sites do.
    #[inline]
    pub fn plain_points<const N: usize>(&self, sites: [u32; N]) -> Option<[Point<D>; N]> {
        if self.offsets.is_empty() && self.fine_error == 0.0 {
            return Some(sites.map(|site| self.positions[site as usize]));
        }
        let generators = sites.map(|site| self.generator(site));
        let is_plain = generators.iter().all(|generator| generator.factor == 1.0) && self.share_a_shift(&sites);
        is_plain.then(|| generators.map(|generator| generator.point))
    }

    #[inline]
    pub fn share_a_shift(&self, sites: &[u32]) -> bool {
        self.offsets.is_empty() || sites[1..].iter().all(|&site| self.shift(site) == self.shift(sites[0]))
    }

    #[inline]
    pub fn weigh_the_same(&self, sites: &[u32]) -> bool {
        let weight = |site: u32| self.weights[site as usize];
        self.weights.is_empty() || sites[1..].iter().all(|&site| weight(site) == weight(sites[0]))
    }

    pub fn bytes_held(&self) -> usize {
        let labels = self.rows.bytes_held() + self.offsets.bytes_held();
        let numbers = self.positions.bytes_held() + self.residuals.bytes_held() + self.weights.bytes_held();
        self.frame.bytes_held() + labels + numbers + self.sentinels.bytes_held()
    }
}
