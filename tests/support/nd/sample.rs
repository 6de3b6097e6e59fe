//! Hard input for every call in any dimension, for tests that compare the answers between settings.

use super::body::bits;
use super::envelope::{LIFTINGS, Lifting};
use super::matrix::Matrix;
use super::saved::answers;
use crate::support::inputs::Source;
use hullwright::{Options, PolytopeND, Result, hull};

pub struct Sample {
    points: Matrix,
    planes: Matrix,
    lifting: Lifting,
    rows: Matrix,
    probes: Matrix,
}

impl Sample {
    pub fn new(source: &mut Source, size: usize) -> Self {
        let (columns, lifting) = (2 + source.below(5), source.choose(&LIFTINGS));
        let rows = source.liftable_rows(lifting, columns, size);
        let probes = source.liftable_probes(lifting, &rows, 4);
        Self {
            points: source.hard_rows(columns, size),
            planes: source.hard_planes(columns, size),
            lifting,
            rows,
            probes,
        }
    }

    pub fn input_bits(&self) -> impl Iterator<Item = u64> {
        [&self.points, &self.planes, &self.rows].into_iter().flat_map(|rows| &rows.values).map(|value| value.to_bits())
    }

    /// The bits of every result. This does no arithmetic of its own, so it can run in any floating-point mode.
    pub fn answers(&self) -> Result<Vec<u64>> {
        let (options, mut depths) = (Options::new(), vec![0.0; self.points.len()]);
        let polytope = hull(&self.points, &options)?;
        polytope.depth(&self.points, &mut depths)?;
        let intersection = match PolytopeND::from_halfspaces(&self.planes, &options) {
            Ok((body, _)) => bits(&body)?,
            Err(error) => error.to_string().bytes().map(u64::from).collect(),
        };
        let envelope = answers(&self.lifting.solve(&self.rows, &options)?, self.lifting, &self.probes)?;
        let depths = depths.into_iter().map(f64::to_bits).collect();
        Ok([bits(&polytope)?, bits(&polytope.simplify(0.1)?)?, depths, intersection, envelope].concat())
    }
}
