//! The saved form of a tessellation: its points and simplices.
//!
//! Loading triangulates the points again, and accepts the simplices if they are the same ones. They keep their order.

use super::{Parts, Tessellation};
use crate::diagram::delaunay3;
use crate::error::{Result, ensure, error};
use crate::options::Options;
use crate::simplicial::adopt_order;
use crate::util::persist::{Document, Reader, Writer, saved_result};

saved_result!(Tessellation);

impl Document for Tessellation {
    const MAGIC: [u8; 8] = *b"HWTESSL\n";
    const NAME: &str = "tessellation";

    fn save_body(&self, out: &mut Writer<'_>) -> Result<()> {
        let Parts { dimension, points, simplices, max_simplices, .. } = &self.parts;
        out.put(dimension).put(max_simplices).put(points).put(simplices);
        Ok(())
    }

    fn load_body(input: &mut Reader<'_>) -> Result<Self> {
        let dimension: usize = input.take()?;
        ensure!(dimension == 3, Invalid, "it has dimension {dimension}");
        let max_simplices = input.take()?;
        let points: Vec<f64> = input.take()?;
        let saved = input.take()?;
        let (points, []) = points.as_chunks::<3>() else { return Err(error!(Invalid, "a point is cut short")) };
        let mut tessellation = delaunay3(points, &Options::for_loading(max_simplices, points.len()))?;
        let Parts { simplices, neighbors, .. } = &mut tessellation.parts;
        adopt_order(4, saved, simplices, neighbors)?;
        tessellation.parts.max_simplices = max_simplices;
        Ok(tessellation)
    }
}
