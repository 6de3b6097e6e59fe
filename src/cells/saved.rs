//! The saved form of cells: their input, and the tolerance of `simplify`.
//!
//! Every array depends on those alone, so loading computes the cells again. That takes as long as checking a saved mesh
//! would, near enough, and leaves nothing to trust.

use super::{Cells, HasCells};
use crate::diagram::spatial::Tetrahedra;
use crate::diagram::{Frame, Kind};
use crate::error::{Result, ensure};
use crate::mesh::Mesh;
use crate::options::Options;
use crate::util::persist::{Document, Reader, Writer, saved_result};

saved_result!(Cells);

impl Document for Cells {
    const MAGIC: [u8; 8] = *b"HWCELLS\n";
    const NAME: &str = "set of cells";

    fn save_body(&self, out: &mut Writer<'_>) -> Result<()> {
        out.put(&self.dimension()).put(&self.max_simplices);
        match (&self.planar.diagram, &self.spatial.diagram) {
            (Some(diagram), _) => out.put(&true).put(&diagram.sites.frame),
            (_, Some(diagram)) => out.put(&true).put(&diagram.sites.frame),
            _ => out.put(&false),
        };
        out.put(&self.tolerance);
        Ok(())
    }

    fn load_body(input: &mut Reader<'_>) -> Result<Self> {
        let dimension: usize = input.take()?;
        ensure!(dimension == 2 || dimension == 3, Invalid, "it has dimension {dimension}");
        let mut cells = Self::default();
        let max_simplices = input.take_since(5)?;
        let load_frame = if dimension == 2 { Self::load_frame::<Mesh, 2> } else { Self::load_frame::<Tetrahedra, 3> };
        load_frame(&mut cells, input, max_simplices)?;
        ensure!(cells.dimension() == dimension, Invalid, "it has no frame");
        cells.max_simplices = max_simplices;
        let tolerance: f64 = input.take()?;
        ensure!(tolerance >= 0.0, Invalid, "its tolerance is {tolerance}");
        if tolerance > 0.0 { cells.simplify(tolerance) } else { Ok(cells) }
    }
}

impl Cells {
    fn load_frame<M: HasCells<D>, const D: usize>(&mut self, input: &mut Reader<'_>, max_simplices: u64) -> Result<()> {
        let Some(frame) = input.take::<Option<Frame<D>>>()? else { return Ok(()) };
        ensure!(frame.kind != Kind::Simplices, Invalid, "it has no domain");
        self.refill::<M, D>(
            (&frame.points).into(),
            frame.request(),
            &Options::for_loading(max_simplices, frame.points.len()),
        )
    }
}
