//! The arrays of 2D cells.
//!
//! | module | its job |
//! |---|---|
//! | [`passes`] | Visits every cell, on one thread or several |
//! | [`measures`] | Areas, centroids and the lengths of faces |
//! | [`faces`] | Which cells touch, and the corners |

mod faces;
mod measures;
mod passes;

use super::{Cells, Source};
use crate::diagram::planar::{CellBuffers, Diagram};
use crate::error::Result;
use crate::points::Point;
use crate::util::once::LazyArray;
use std::sync::Mutex;
use triomphe::Arc;

#[derive(Default)]
pub(super) struct PlanarCells {
    pub diagram: Option<Arc<Diagram>>,
    /// The threads that the measures may use.
    threads: u32,
    /// The areas, and then the centroids. One pass finds both.
    measures: LazyArray<f64>,
    face_counts: LazyArray<passes::FaceCount>,
    /// The rounded centre of each triangle, for the corners.
    centers: LazyArray<Point<2>>,
    /// Whoever finds it taken makes buffers of their own.
    buffers: Mutex<CellBuffers>,
}

impl PlanarCells {
    /// Drops the diagram, and keeps the memory.
    pub fn clear(&mut self, threads: u32) {
        self.diagram = None;
        self.threads = threads;
        self.measures.clear();
        self.face_counts.clear();
        self.centers.clear();
    }

    pub fn sharing(&self) -> Self {
        Self { diagram: self.diagram.clone(), threads: self.threads, ..Self::default() }
    }

    fn measures(&self) -> Result<&[f64]> {
        self.measures.get_or_fill(3 * self.rows(), 0.0, |measures| self.measure_cells(measures))
    }
}

impl Source for PlanarCells {
    fn rows(&self) -> usize {
        self.diagram.as_ref().map_or(0, |diagram| diagram.sites.frame.points.len())
    }

    fn volumes(&self) -> Result<&[f64]> {
        Ok(&self.measures()?[..self.rows()])
    }

    fn centroids(&self) -> Result<&[f64]> {
        Ok(&self.measures()?[self.rows()..])
    }

    fn count_faces(&self, counts: &mut [u32]) -> Result<()> {
        let Some(diagram) = &self.diagram else { return Ok(()) };
        for (count, &row) in self.face_counts()?.iter().zip(&diagram.sites.rows).filter(|(count, _)| count.faces() > 0)
        {
            counts[row as usize] = count.faces() as u32;
        }
        Ok(())
    }

    fn list_neighbors(&self, starts: &[u32], neighbors: &mut [i32]) -> Result<()> {
        self.write_neighbors(starts, neighbors)
    }

    fn list_shifts(&self, starts: &[u32], shifts: &mut [i32]) -> Result<()> {
        self.write_shifts(starts, shifts.as_chunks_mut().0)
    }

    fn measure_faces(&self, starts: &[u32], areas: &mut [f64]) -> Result<()> {
        self.write_lengths(starts, areas)
    }

    fn count_corners(&self, _starts: &[u32], counts: &mut [u32]) -> Result<()> {
        counts.fill(1);
        Ok(())
    }

    fn round_corners(&self, cells: &Cells, corners: &mut [f64]) -> Result<()> {
        self.write_corners(cells.starts()?, corners.as_chunks_mut().0)
    }
}
