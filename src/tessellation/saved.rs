//! The saved form of a tessellation: its rows, its simplices, and the order of insertion that made them.
//!
//! 1. Loading builds the tessellation again, from the rows of that order alone. The tuned paths need no order.
//! 2. It accepts the saved simplices if they are the same ones. They keep their order.
//! 3. It checks that no other row would have changed the result.

use super::builder::build;
use super::lift::Kind;
use super::{NO_SIMPLEX, Parts, Tessellation};
use crate::error::{ErrorKind, Result, ensure, error};
use crate::options::Options;
use crate::simplicial::adopt_order;
use crate::table::{MAX_DIMENSION, Table};
use crate::util::memory::{collect, filled};
use crate::util::persist::{Document, Reader, Writer, saved_result};

saved_result!(Tessellation);

impl Document for Tessellation {
    const MAGIC: [u8; 8] = *b"HWTESSL\n";
    const NAME: &str = "tessellation";

    fn save_body(&self, out: &mut Writer<'_>) -> Result<()> {
        let Parts { simplices, order, max_simplices, .. } = &self.parts;
        let (values, columns) = self.parts.input();
        out.put(&columns).put(max_simplices).put(values).put(simplices).put(&(self.parts.kind() as u8)).put(order);
        Ok(())
    }

    fn load_body(input: &mut Reader<'_>) -> Result<Self> {
        let columns: usize = input.take()?;
        ensure!((1..=MAX_DIMENSION).contains(&columns), Invalid, "it has {columns} columns");
        let max_simplices = input.take()?;
        let values: Vec<f64> = input.take()?;
        ensure!(values.len().is_multiple_of(columns), Invalid, "a row is cut short");
        let simplices = input.take()?;
        let code: u8 = input.take_since(6)?;
        let kind = [Kind::Delaunay, Kind::Heights, Kind::Amounts].into_iter().find(|&kind| kind as u8 == code);
        let kind = kind.ok_or_else(|| error!(Invalid, "its kind is {code}"))?;
        let order: Vec<u32> = input.take_since(6)?;

        let table = Table::by_rows(&values, columns);
        let options = Options::for_loading(max_simplices, table.rows());
        let given_order = (!order.is_empty()).then_some(&order[..]);
        let mut tessellation = build(table, kind, given_order, &options).map_err(|cause| match cause.kind() {
            ErrorKind::Argument => error!(Invalid, "{cause}"),
            _ => cause,
        })?;
        let parts = &mut tessellation.parts;
        parts.max_simplices = max_simplices;
        adopt_order(parts.dimension + 1, simplices, &mut parts.simplices, &mut parts.neighbors)?;
        if !order.is_empty() {
            ensure!(!parts.order.is_empty(), Invalid, "it has an order of insertion that it cannot use");
            parts.order = order;
            tessellation.check_other_rows()?;
        }
        Ok(tessellation)
    }
}

impl Parts {
    /// The rows that it was built from, and their number of columns.
    fn input(&self) -> (&Vec<f64>, usize) {
        self.lift.as_ref().map_or((&self.points, self.dimension), |lift| (&lift.rows, lift.columns + 1))
    }
}

impl Tessellation {
    /// A row that is no vertex must be skipped, on or above a lower hull, or a copy of a Delaunay vertex.
    fn check_other_rows(&self) -> Result<()> {
        let parts = &self.parts;
        let (values, columns) = parts.input();
        let rows = values.chunks_exact(columns).zip(parts.mark_vertices()?);
        let others =
            collect(rows.filter(|(row, is_vertex)| !is_vertex && !row[0].is_nan()).flat_map(|(row, _)| row).copied())?;
        let table = Table::by_rows(&others, columns);
        let are_idle = if parts.lift.is_some() {
            let mut heights = filled(table.rows(), 0.0)?;
            self.heights(table, &mut heights)?;
            heights.iter().all(|&height| height >= 0.0)
        } else {
            let mut simplices = filled(table.rows(), NO_SIMPLEX)?;
            self.find(table, 0.0, &mut simplices, None)?;
            others.chunks_exact(columns).zip(simplices).all(|(point, simplex)| {
                simplex != NO_SIMPLEX && parts.corners(simplex).iter().any(|&row| parts.point(row) == point)
            })
        };
        ensure!(are_idle, Invalid, "its simplices leave out a row that should be a vertex");
        Ok(())
    }
}
