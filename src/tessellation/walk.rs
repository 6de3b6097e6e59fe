//! The visibility walk to a point, and the point's weights where it ends.
//!
//! A walk crosses any facet that the point is strictly beyond: by the [`Estimate`] while that is sure of a sign, and
//! otherwise exactly. In the shadow of a convex surface it never returns to a simplex. See Edelsbrunner, "An acyclicity
//! theorem for cell complexes in d dimensions", 1990.

use super::estimate::{Estimate, Factors};
use super::inverse::Inverse;
use super::lift::Query;
use super::rational::{Fractions, combination};
use super::{MAX_CORNERS, Parts, Tessellation};
use crate::error::{Result, ensure};
use crate::exact::orient3;
use crate::polytope::NO_NEIGHBOR;
use crate::progress::checkpoint;
use std::cmp::Ordering;
use std::ops::Deref;

/// Few, since an exact step in many dimensions takes milliseconds.
const STEPS_PER_CHECKPOINT: usize = 32;

/// The input rows of some corners of a simplex.
#[derive(Clone, Copy, Default)]
pub(super) struct Face {
    rows: [u32; MAX_CORNERS],
    len: usize,
}

impl FromIterator<u32> for Face {
    fn from_iter<I: IntoIterator<Item = u32>>(rows: I) -> Self {
        let mut face = Self::default();
        for row in rows {
            face.rows[face.len] = row;
            face.len += 1;
        }
        face
    }
}

impl Deref for Face {
    type Target = [u32];

    fn deref(&self) -> &[u32] {
        &self.rows[..self.len]
    }
}

/// Where a point lies, relative to one simplex.
pub(super) enum Place {
    /// Strictly inside.
    Inside,
    /// In this face, and in no smaller one.
    On(Face),
    /// Strictly beyond the facet opposite this corner.
    Beyond(usize),
}

/// The state of a batch of queries.
pub(super) struct Walker<'a> {
    pub tessellation: &'a Tessellation,
    factors: &'a Factors,
    /// Where the last walk ended, and the next one starts.
    pub simplex: u32,
    /// Of the last point, in that simplex.
    estimate: Estimate,
    /// The points that are answered, and the size of the batch.
    pub progress: [usize; 2],
    steps: usize,
}

impl<'a> Walker<'a> {
    pub fn new(tessellation: &'a Tessellation, factors: &'a Factors, batch: usize) -> Self {
        Self { tessellation, factors, simplex: 0, estimate: Estimate::default(), progress: [0, batch], steps: 0 }
    }

    /// Counts a step, and reports progress now and then.
    #[inline(always)]
    pub fn step(&mut self) -> Result<()> {
        self.steps += 1;
        if self.steps.is_multiple_of(STEPS_PER_CHECKPOINT) {
            checkpoint(self.progress[0], self.progress[1])
        } else {
            Ok(())
        }
    }

    /// Moves to a simplex that holds a point, or that has it beyond a facet of the hull. The point must lie in the flat
    /// of the domain, and in its bounding box but for the rounding of fractions.
    pub fn walk_to(&mut self, query: Query<'_>) -> Result<Place> {
        // The two arms differ in what the compiler knows: the one for 3D has its loops unrolled.
        match <&[f64; 3]>::try_from(query.point) {
            Ok(point) => self.walk(Query { point, ..query }),
            Err(_) => self.walk(query),
        }
    }

    #[inline(always)]
    fn walk(&mut self, query: Query<'_>) -> Result<Place> {
        let point = query.point;
        let parts = &self.tessellation.parts;
        let size = point.len() + 1;
        let mut visited = 0;
        loop {
            self.step()?;
            let first = self.simplex as usize * size;
            let corners = &parts.simplices[first..][..size];
            self.estimate.set(parts, self.factors, corners, point);
            let Estimate { values, error, .. } = &self.estimate;
            let lower = |a: (f64, usize), b: (f64, usize)| if b.0 < a.0 { b } else { a };
            let (least, mut exit) = (1..size).map(|corner| (values[corner], corner)).fold((values[0], 0), lower);
            if least > *error {
                return Ok(Place::Inside);
            } else if least >= -error {
                match exact_place(parts, corners, query, &self.estimate)? {
                    Place::Beyond(corner) => exit = corner,
                    place => return Ok(place),
                }
            }
            match parts.neighbors[first + exit] {
                NO_NEIGHBOR => return Ok(Place::Beyond(exit)),
                neighbor => self.simplex = neighbor,
            }
            visited += size;
            ensure!(visited < parts.simplices.len(), Internal, "a walk through the simplices went in a circle");
        }
    }

    /// Moves to the lowest-numbered simplex around a face that holds the point.
    pub fn settle_on(&mut self, face: &Face, point: &[f64]) -> Result<()> {
        let parts = &self.tessellation.parts;
        let lowest = self.tessellation.lowest_around(face)?;
        if std::mem::replace(&mut self.simplex, lowest) != lowest {
            self.estimate.set(parts, self.factors, parts.corners(lowest), point);
        }
        Ok(())
    }

    /// Writes the weights of the last point, which the simplex holds: in this face, or else strictly inside.
    #[inline]
    pub fn weigh(&self, query: Query<'_>, face: Option<&Face>, weights: &mut [f64]) -> Result<()> {
        let parts = &self.tessellation.parts;
        let corners = parts.corners(self.simplex);
        if let Some(&[vertex]) = face.map(Face::deref) {
            weights.iter_mut().zip(corners).for_each(|(weight, &row)| *weight = f64::from(row == vertex));
        } else if self.estimate.is_accurate() {
            for ((weight, value), row) in weights.iter_mut().zip(&self.estimate.values).zip(corners) {
                let counts = *value > 0.0 && face.is_none_or(|face| face.contains(row));
                *weight = if counts { (value / self.estimate.total).min(1.0) } else { 0.0 };
            }
        } else {
            let face = face.map_or(corners, Face::deref);
            let exact = Fractions::of_point(parts, face, query.values)?;
            weights.iter_mut().zip(corners).for_each(|(weight, &row)| *weight = exact.weight_of(row, face));
        }
        Ok(())
    }

    /// Bounds the error of the last point's estimated weights, if they are accurate enough for use.
    pub fn weight_error(&self) -> Option<f64> {
        self.estimate.is_accurate().then(|| self.estimate.error / self.estimate.total)
    }

    /// Whether every point within `distance` of this one is surely beyond the facet opposite a corner of the simplex.
    pub fn is_far_beyond(&self, corner: usize, point: &[f64], distance: f64) -> bool {
        let parts = &self.tessellation.parts;
        let inverse = Inverse::new(parts, self.factors, parts.corners(self.simplex), point);
        inverse.is_some_and(|inverse| inverse.stays_negative(corner, self.factors, distance))
    }
}

/// For an estimate that has no surely negative weight.
#[inline(never)]
fn exact_place(parts: &Parts, corners: &[u32], query: Query<'_>, estimate: &Estimate) -> Result<Place> {
    if let Some(&row) = corners.iter().find(|&&row| parts.values(row) == query.values) {
        return Ok(Place::On(Face::from_iter([row])));
    }
    let mut signs = [Ordering::Greater; MAX_CORNERS];
    if let Some(point) = query.point.try_into().ok().filter(|_| !parts.has_amounts()) {
        // The 3D predicate settles ties on a grid in machine integers.
        let (points, _) = parts.points.as_chunks::<3>();
        for corner in (0..4).filter(|&corner| estimate.values[corner] <= estimate.error) {
            let at = |own: usize| if own == corner { point } else { &points[corners[own] as usize] };
            signs[corner] = orient3(at(0), at(1), at(2), at(3));
        }
    } else {
        // Usually the weights in doubt are all zero. The fewer corners are left, the cheaper that is to prove.
        let sure = corners.iter().zip(&estimate.values).filter(|(_, value)| **value > estimate.error);
        let face: Face = sure.map(|(&row, _)| row).collect();
        if !face.is_empty() && combination(parts, &face, query.values)?.is_some() {
            return Ok(Place::On(face));
        }
        let exact = Fractions::of_point(parts, corners, query.values)?;
        signs.iter_mut().zip(&exact.numerators).for_each(|(sign, numerator)| *sign = numerator.sign());
    }
    Ok(match signs.iter().position(|sign| sign.is_lt()) {
        Some(corner) => Place::Beyond(corner),
        None if !signs.contains(&Ordering::Equal) => Place::Inside,
        None => Place::On(corners.iter().zip(signs).filter(|(_, sign)| sign.is_gt()).map(|(&row, _)| row).collect()),
    })
}
