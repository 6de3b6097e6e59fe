//! A checked copy of what the caller passed for one diagram.

use super::domain::Domain;
use super::lattice::{Depth, Lattice, Placement, Window};
use crate::error::{Result, ensure};
use crate::exact::grain_of;
use crate::points::{Point, Points, describe};
use crate::progress::{in_stretches, step};
use crate::surface::within_vertex_limit;
use crate::util::memory::Grow;
use crate::util::vector::{bounds, exponent, max, two_to};

/// What a diagram is made for.
#[derive(Clone, Copy)]
pub(crate) enum Request<'a> {
    /// The Delaunay triangulation of the points alone.
    Simplices,
    /// Without a domain, the cells fill the bounding box of the points.
    Cells { weights: Option<&'a [f64]>, domain: Option<&'a Domain> },
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Kind {
    #[default]
    Simplices,
    CellsInBounds,
    CellsInDomain,
}

pub(crate) struct Frame<const D: usize> {
    pub kind: Kind,
    /// One for each row. A missing point is NaN on all axes.
    pub points: Vec<Point<D>>,
    pub missing: usize,
    /// One for each row, or none. A missing point weighs 0.
    pub weights: Vec<f64>,
    /// The greatest weight of a point that is present.
    pub heaviest: f64,
    /// The rest is for cells only.
    pub bounds: [Point<D>; 2],
    pub domain: Domain,
    pub lattice: Option<Lattice<D>>,
    /// One for each row, if there is a lattice.
    pub placements: Vec<Placement<D>>,
    pub depth: Depth<D>,
    /// Whether the mesh closes on the torus. There is then no band, and each point has only its primary image.
    pub is_wrapped: bool,
}

impl<const D: usize> Default for Frame<D> {
    fn default() -> Self {
        Self {
            kind: Kind::default(),
            points: Vec::new(),
            missing: 0,
            weights: Vec::new(),
            heaviest: 0.0,
            bounds: [[0.0; D]; 2],
            domain: Domain::around([[0.0; D]; 2]),
            lattice: None,
            placements: Vec::new(),
            depth: [0.0; D],
            is_wrapped: false,
        }
    }
}

impl<const D: usize> Frame<D> {
    /// Replaces all but the depth and the wrapping.
    pub fn read(&mut self, points: Points<'_>, request: Request<'_>, skips_nan: bool) -> Result<()> {
        let (kind, weights, domain) = match request {
            Request::Simplices => (Kind::Simplices, None, None),
            Request::Cells { weights, domain: None } => (Kind::CellsInBounds, weights, None),
            Request::Cells { weights, domain } => (Kind::CellsInDomain, weights, domain),
        };
        let dimension = domain.map_or(D, Domain::dimension);
        ensure!(dimension == D, Argument, "the domain has dimension {dimension}, but the cells are {D}D");
        self.kind = kind;
        self.read_points(points.admit(D)?.skipping_nan(skips_nan))?;
        self.read_weights(weights)?;
        if kind != Kind::Simplices {
            self.bounds = bounds(self.points.iter().copied());
            self.domain.assign(domain.unwrap_or(&Domain::around(self.bounds)))?;
        }
        self.lattice = domain.and_then(Domain::lattice);
        self.place_points()
    }

    fn read_points(&mut self, points: Points<'_>) -> Result<()> {
        within_vertex_limit(points.len())?;
        self.points.reserve_steady(points.len())?;
        self.points.try_resize(points.len(), [0.0; D])?;
        let copies = &mut self.points[..];
        let mut are_finite = true;
        in_stretches(points.len(), |stretch| {
            points.read_each(stretch, |row, point: Point<D>| {
                are_finite = point.iter().fold(are_finite, |are_finite, value| are_finite & value.is_finite());
                copies[row] = point;
            });
        })?;
        self.missing = 0;
        if !are_finite {
            points.check_values::<D>(false)?;
            for point in copies.iter_mut().filter(|point| points.is_missing(**point)) {
                *point = [f64::NAN; D];
                self.missing += 1;
            }
        }
        Ok(())
    }

    fn read_weights(&mut self, weights: Option<&[f64]>) -> Result<()> {
        self.weights.assign(weights.unwrap_or_default())?;
        self.heaviest = 0.0;
        let Some(weights) = weights else { return Ok(()) };
        let count = self.points.len();
        ensure!(weights.len() == count, Argument, "{count} points need as many weights, not {}", weights.len());
        self.heaviest = f64::MIN;
        for (row, (weight, point)) in self.weights.iter_mut().zip(&self.points).enumerate() {
            if point[0].is_nan() {
                *weight = 0.0;
            } else {
                ensure!(weight.is_finite(), NotFinite, "weights[{row}] is {}", describe(*weight));
                self.heaviest = max(*weight, self.heaviest);
            }
        }
        Ok(())
    }

    fn place_points(&mut self) -> Result<()> {
        let Some(lattice) = &self.lattice else {
            self.placements.clear();
            return Ok(());
        };
        let count = self.points.len();
        self.placements.reserve_steady(count)?;
        self.placements.try_resize(count, Placement::NOWHERE)?;
        for (row, (placement, &point)) in self.placements.iter_mut().zip(&self.points).enumerate() {
            step(row, count)?;
            *placement = if point[0].is_nan() { Placement::NOWHERE } else { lattice.place(point, row)? };
        }
        Ok(())
    }

    /// The request that would give this frame again.
    pub fn request(&self) -> Request<'_> {
        let weights = Some(&self.weights[..]).filter(|weights| !weights.is_empty());
        match self.kind {
            Kind::Simplices => Request::Simplices,
            Kind::CellsInBounds => Request::Cells { weights, domain: None },
            Kind::CellsInDomain => Request::Cells { weights, domain: Some(&self.domain) },
        }
    }

    /// The [grain](super::Sites::grain) of its sites.
    pub fn grain(&self) -> f64 {
        let periods = self
            .lattice
            .iter()
            .flat_map(|lattice| (0..D).filter(|&row| lattice.is_periodic(row)).map(|row| &lattice.vectors[row]));
        let coordinates = periods.chain(&self.points).flatten().filter(|value| !value.is_nan());
        // The shift rounds down.
        let of_weights = self.weights.iter().map(|&weight| (grain_of(weight) >> 1, exponent(weight) >> 1));
        let mut all = coordinates.map(|&value| (grain_of(value), exponent(value))).chain(of_weights);
        // Most frames have floats with many bits, and end this at their first point. The limits keep its fifth power
        // normal.
        let least =
            all.try_fold(200, |least, (grain, size)| (size - grain < 20 && grain > -200).then_some(grain.min(least)));
        least.map_or(0.0, two_to)
    }

    /// How many points are not missing.
    pub fn present(&self) -> usize {
        self.points.len() - self.missing
    }

    /// Whether there is nothing to triangulate.
    pub fn is_void(&self) -> bool {
        self.present() == 0 || (self.kind != Kind::Simplices && !self.domain.has_volume())
    }

    /// Whether a point may have more images than one.
    #[inline]
    pub fn has_band(&self) -> bool {
        self.lattice.is_some() && !self.is_wrapped
    }

    /// The images of a row that the diagram needs. Any row may be given.
    #[inline]
    pub fn window(&self, row: usize) -> Window<D> {
        match self.points.get(row) {
            Some(point) if !point[0].is_nan() && self.has_band() => self.placements[row].window(self.depth),
            Some(point) if !point[0].is_nan() => Window::PRIMARY,
            _ => Window::EMPTY,
        }
    }

    pub fn bytes_held(&self) -> usize {
        self.points.bytes_held() + self.weights.bytes_held() + self.placements.bytes_held() + self.domain.bytes_held()
    }
}
