//! The nearest point of a tessellation to a point outside, exactly. Distances are between [positions](super::lift).
//!
//! The *foot* is the nearest point so far, and lies strictly inside a face. It starts at a vertex.
//!
//! 1. Among the corners of the simplices around that face, look for one towards which the distance falls.
//! 2. If there is none, the foot is nearest of all, because the region is convex.
//! 3. Otherwise that corner and the face span a larger face. Move the foot to the nearest point of that, and repeat.
//!
//! Each round brings the foot strictly nearer, so no face comes twice. This is Wolfe's method ("Finding the nearest
//! point in a polytope", 1976), confined to the faces of the mesh.

use super::Parts;
use super::rational::Fractions;
use super::walk::{Face, Walker};
use crate::error::Result;
use crate::exact::Dyadic;
use crate::table::MAX_DIMENSION;
use crate::util::memory::{Grow, collect};

/// The projection of a point on the span of a face.
pub(super) struct Foot {
    pub face: Face,
    weights: Fractions,
    /// From the foot to the point, times the denominator of the weights.
    residual: Vec<Dyadic>,
}

impl Foot {
    /// The nearest point. The search starts where the walker stands.
    pub fn nearest(walker: &mut Walker<'_>, values: &[f64]) -> Result<Self> {
        let tessellation = walker.tessellation;
        let parts = &tessellation.parts;
        let mut foot = Self::on(parts, Face::from_iter([parts.corners(walker.simplex)[0]]), values)?;
        let mut around = Vec::new();
        loop {
            around.clear();
            for simplex in tessellation.star(&foot.face)? {
                around.try_extend(parts.corners(simplex).iter().copied().filter(|row| !foot.face.contains(row)))?;
            }
            around.sort_unstable();
            around.dedup();
            let Some(row) = foot.descent(parts, &around)? else { return Ok(foot) };
            foot = Self::nearest_in(walker, foot.face.iter().copied().chain([row]).collect(), values)?;
        }
    }

    /// Whether the point is no farther from it than `distance`.
    pub fn is_within(&self, distance: f64) -> bool {
        distance == f64::INFINITY || {
            let reach = &Dyadic::from(distance) * &self.weights.denominator;
            (Dyadic::dot(&self.residual, &self.residual) - &reach * &reach).sign().is_le()
        }
    }

    /// Rounded, and 0 for a vertex that is not of the face.
    pub fn weight_of(&self, row: u32) -> f64 {
        self.weights.weight_of(row, &self.face)
    }

    fn on(parts: &Parts, face: Face, values: &[f64]) -> Result<Self> {
        let (weights, residual) = Fractions::of_projection(parts, &face, values)?;
        Ok(Self { face, weights, residual })
    }

    /// The nearest point of one face, by Murty's rule for linear complementarity: drop a corner whose weight is
    /// negative or take back one that leads nearer, always the earliest such. That order rules out cycles.
    fn nearest_in(walker: &mut Walker<'_>, whole: Face, values: &[f64]) -> Result<Self> {
        let parts = &walker.tessellation.parts;
        let mut face = whole;
        'pivot: loop {
            walker.step()?;
            let foot = Self::on(parts, face, values)?;
            let signs = foot.weights.numerators.iter().map(Dyadic::sign);
            for &row in whole.iter() {
                let is_wrong = match face.iter().position(|&own| own == row) {
                    Some(corner) => foot.weights.numerators[corner].sign().is_lt(),
                    None => foot.leads_nearer(parts, row)?,
                };
                if is_wrong {
                    face = whole.iter().copied().filter(|own| face.contains(own) != (*own == row)).collect();
                    continue 'pivot;
                }
            }
            let support: Face = face.iter().zip(signs).filter(|(_, sign)| sign.is_gt()).map(|(&row, _)| row).collect();
            return if support.len() == face.len() { Ok(foot) } else { Self::on(parts, support, values) };
        }
    }

    /// Whether the distance falls on the way from the foot to a vertex. The residual is at right angles to the face, so
    /// any corner can stand for the foot.
    fn leads_nearer(&self, parts: &Parts, row: u32) -> Result<bool> {
        let way = collect(parts.offset(parts.values(self.face[0]), parts.values(row)))?;
        Ok(Dyadic::dot(&self.residual, &way).sign().is_gt())
    }

    /// One of these vertices that leads nearer: the farthest along the residual, if doubles are sure of it.
    fn descent(&self, parts: &Parts, rows: &[u32]) -> Result<Option<u32>> {
        let length = self.residual.iter().map(Dyadic::magnitude).fold(Dyadic::from(0.0), |sum, part| sum + part);
        debug_assert!(length.sign().is_gt(), "the point is outside");
        let mut direction = [0.0; MAX_DIMENSION];
        direction.iter_mut().zip(&self.residual).for_each(|(own, part)| *own = part.nearest_quotient(&length));

        // A term is rounded in both factors, as a product and in the sums. The bound has twice that.
        let rounding = (parts.columns() + 2) as f64 * f64::EPSILON;
        // Both ends of a way may be rounded fractions, of at most 1. The magnitudes in the direction sum to 1.
        let floor = 3.0 * parts.fraction_error() + f64::MIN_POSITIVE;
        let origin = &parts.position(self.face[0])[..parts.columns()];
        let height_and_error = |row: u32| {
            let terms = parts.position(row).into_iter().zip(origin).map(|(to, from)| to - from).zip(direction);
            terms.fold((0.0, floor), |(height, error), (way, along)| {
                (height + way * along, error + way.abs() * (rounding * along.abs() + f64::MIN_POSITIVE))
            })
        };
        let heights = rows.iter().map(|&row| (height_and_error(row), row));
        let sure = heights.clone().filter(|((height, error), _)| height > error);
        if let Some((_, row)) = sure.max_by(|a, b| a.0.0.total_cmp(&b.0.0)) {
            return Ok(Some(row));
        }
        for ((height, error), row) in heights {
            // After an overflow, the error is infinite and nothing is sure.
            let leads_away = height < -error;
            if !leads_away && self.leads_nearer(parts, row)? {
                return Ok(Some(row));
            }
        }
        Ok(None)
    }
}
