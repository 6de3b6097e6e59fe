//! The saved form of a polytope in any dimension. Loading builds it again, so nothing in the file is trusted.
//!
//! A hull has its vertices, their order of insertion and its simplices, which must be those that the order gives. An
//! intersection of halfspaces has only its planes, since all its arrays follow from them.

use super::hull::hull_of;
use super::merging::Merged;
use super::{PolytopeND, Source};
use crate::cone::renumber_as_seen;
use crate::error::{ErrorKind, Result, ensure, error};
use crate::options::Options;
use crate::points::MAX_POINTS;
use crate::simplicial::adopt_order;
use crate::table::{MAX_DIMENSION, Table};
use crate::util::memory::collect;
use crate::util::persist::{Document, Reader, Writer, saved_result};

saved_result!(PolytopeND);

impl Document for PolytopeND {
    const MAGIC: [u8; 8] = *b"HWPOLYN\n";
    const NAME: &str = "polytope in any dimension";

    fn save_body(&self, out: &mut Writer<'_>) -> Result<()> {
        out.put(&self.columns).put(&self.max_simplices).put(&matches!(self.source, Source::Halfspaces(_)));
        match &self.source {
            Source::Points { order } => {
                out.put(&self.vertices).put(&self.indices).put(order).put(&self.boundary()?.corners);
                out.put(&self.merged.as_ref().map(|merged| merged.tolerance));
            }
            Source::Halfspaces(halfspaces) => {
                let opposite = halfspaces.fixed_planes().iter().map(|part| -part);
                out.put(&collect(halfspaces.planes.iter().copied().chain(opposite))?);
            }
        }
        Ok(())
    }

    fn load_body(input: &mut Reader<'_>) -> Result<Self> {
        let columns: usize = input.take()?;
        let max_simplices = input.take()?;
        let has_planes: bool = input.take()?;
        let values: Vec<f64> = input.take()?;
        let len = columns + usize::from(has_planes);
        ensure!(columns <= MAX_DIMENSION && (columns > 0 || !has_planes), Invalid, "it has {columns} columns");
        ensure!(values.len().is_multiple_of(len), Invalid, "a row is cut short");
        let table = Table::by_rows(&values, len);
        let options = Options::for_loading(max_simplices, table.rows()).skip_nan(false);
        let body = if has_planes { load_halfspaces(table, &options) } else { load_hull(table, input, &options) }?;
        Ok(Self { max_simplices, ..body })
    }
}

fn load_halfspaces(planes: Table<'_>, options: &Options) -> Result<PolytopeND> {
    match PolytopeND::from_halfspaces(planes, options) {
        Ok((body, _)) => Ok(body),
        Err(cause) if matches!(cause.kind(), ErrorKind::Memory | ErrorKind::Cancelled) => Err(cause),
        Err(cause) => Err(error!(Invalid, "{cause}")),
    }
}

fn load_hull(vertices: Table<'_>, input: &mut Reader<'_>, options: &Options) -> Result<PolytopeND> {
    let indices: Vec<u32> = input.take()?;
    let order: Vec<u32> = input.take()?;
    let corners = input.take()?;
    let tolerance: Option<f64> = input.take()?;
    let are_rows = indices.is_sorted_by(|a, b| a < b) && indices.iter().all(|&row| (row as usize) < MAX_POINTS);
    ensure!(
        are_rows && indices.len() == vertices.rows(),
        Invalid,
        "its indices are not a row for each vertex, ascending"
    );
    let is_tuned = order.is_empty() && matches!(vertices.columns(), 2 | 3);
    let mut body = match vertices.columns() {
        0 => PolytopeND::default(),
        _ => hull_of(vertices, (!is_tuned).then_some(&order), options)?,
    };
    ensure!(body.indices.len() == indices.len(), Invalid, "one of its vertices is not a corner");
    body.indices = indices;
    body.source = Source::Points { order };

    let width = body.width().max(1);
    let mut boundary = body.boundary.take().unwrap_or_default();
    let former = adopt_order(width, corners, &mut boundary.corners, &mut boundary.neighbors)?;
    if !boundary.facets.is_empty() {
        boundary.facets = collect(former.iter().map(|&simplex| boundary.facets[simplex as usize]))?;
        renumber_as_seen(&mut boundary.facets, former.len())?;
    }
    body.boundary = boundary.into();
    if let Some(tolerance) = tolerance {
        ensure!(tolerance >= 0.0 && body.rank > 0, Invalid, "its facets cannot be merged within {tolerance:?}");
        body.merged = Some(Merged::new(&body, tolerance)?);
    }
    Ok(body)
}
