//! The arrays of 3D cells.
//!
//! Volumes and centroids come from a [survey](crate::diagram::spatial::Survey) of the tetrahedra, and only the cells
//! that it leaves in doubt are read one by one. For the faces every cell is read once, into a table from which their
//! arrays are copied. The corners take two more readings: one to count them, and one to round them.
//!
//! | module | its job |
//! |---|---|
//! | [`bulk`] | Volumes and centroids |
//! | [`faces`] | The table of faces |
//! | [`measures`] | Measures one cell |

mod bulk;
mod faces;
mod measures;

use super::{Cells, Source};
use crate::diagram::spatial::{Cell, CellBuffers, Diagram, Stars, Tally};
use crate::error::Result;
use crate::options::Options;
use crate::util::float_mode::in_standard_mode;
use crate::util::memory::Grow;
use crate::util::once::{Lazy, LazyArray};
use faces::FaceTable;
use std::sync::Mutex;
use triomphe::Arc;

/// A cell takes as long as this many of the cheap items by which threads are counted out.
const ITEMS_PER_CELL: usize = 16;

#[derive(Default)]
pub(super) struct SpatialCells {
    pub diagram: Option<Arc<Diagram>>,
    /// The threads that the passes may use.
    threads: u32,
    volumes: LazyArray<f64>,
    centroids: LazyArray<f64>,
    stars: Lazy<Stars>,
    table: Lazy<FaceTable>,
    /// Whoever finds it taken makes buffers of their own.
    buffers: Mutex<Buffers>,
}

#[derive(Default)]
struct Buffers {
    workers: Vec<Worker>,
    /// The sites that a survey has left in doubt, each with its measure once that is known.
    doubtful: Vec<(u32, [f64; 3])>,
}

/// What one thread needs.
#[derive(Default)]
struct Worker {
    cell: CellBuffers,
    volume_tallies: Vec<Tally<1>>,
    moment_tallies: Vec<Tally<4>>,
    faces: Vec<faces::Face>,
    areas: Vec<f64>,
}

impl SpatialCells {
    /// Drops the diagram, and keeps the memory.
    pub fn clear(&mut self, threads: u32) {
        self.diagram = None;
        self.threads = threads;
        self.volumes.clear();
        self.centroids.clear();
        self.stars.clear();
        self.table.clear();
    }

    pub fn sharing(&self) -> Self {
        Self { diagram: self.diagram.clone(), threads: self.threads, ..Self::default() }
    }

    fn diagram(&self) -> &Diagram {
        self.diagram.as_ref().expect("cells are 3D only if they have such a diagram")
    }

    fn stars(&self) -> Result<&Stars> {
        self.stars.get_or_rebuild(|stars| stars.list(self.diagram()))
    }

    /// Visits each cell's row, with the cell once its faces have been found.
    fn for_each_outline(&self, mut visit: impl FnMut(usize, &mut Cell<'_>) -> Result<()>) -> Result<()> {
        let diagram = self.diagram();
        self.with_buffers(|_, buffers| {
            let mut cell = Cell::new(diagram, &mut buffers.workers[0].cell).with_stars(self.stars()?);
            (0..diagram.sites.len() as u32).filter(|&site| diagram.has_cell(site)).try_for_each(|site| {
                cell.visit(site)?;
                cell.find_faces()?;
                visit(diagram.sites.rows[site as usize] as usize, &mut cell)
            })
        })
    }

    /// Runs a pass, with buffers that have a worker for each of its threads.
    fn with_buffers(&self, pass: impl FnOnce(&Options, &mut Buffers) -> Result<()>) -> Result<()> {
        let mut own = Buffers::default();
        let mut kept = self.buffers.try_lock();
        let buffers = kept.as_deref_mut().unwrap_or(&mut own);
        let options = Options::new().threads(self.threads);
        let count = options.workers_for(ITEMS_PER_CELL * self.diagram().sites.len());
        buffers.workers.reserve_total(count)?;
        buffers.workers.resize_with(count, Worker::default);
        in_standard_mode(|| pass(&options, buffers))
    }
}

impl Source for SpatialCells {
    fn rows(&self) -> usize {
        self.diagram().sites.frame.points.len()
    }

    fn volumes(&self) -> Result<&[f64]> {
        self.volumes.get_or_fill(self.rows(), 0.0, |volumes| self.write_volumes(volumes))
    }

    fn centroids(&self) -> Result<&[f64]> {
        self.centroids.get_or_fill(3 * self.rows(), 0.0, |centroids| self.write_centroids(centroids.as_chunks_mut().0))
    }

    fn count_faces(&self, counts: &mut [u32]) -> Result<()> {
        self.for_each_cell(|_, row, faces| counts[row] = faces.len() as u32)
    }

    fn list_neighbors(&self, starts: &[u32], neighbors: &mut [i32]) -> Result<()> {
        self.copy_faces(starts, neighbors, |_, face| face.neighbor(&self.diagram().sites))
    }

    fn list_shifts(&self, starts: &[u32], shifts: &mut [i32]) -> Result<()> {
        let sites = &self.diagram().sites;
        match sites.frame.lattice {
            Some(_) => self.copy_faces(starts, shifts.as_chunks_mut().0, |own, face| face.shift(sites, own)),
            None => Ok(()),
        }
    }

    fn measure_faces(&self, starts: &[u32], areas: &mut [f64]) -> Result<()> {
        self.copy_faces(starts, areas, |_, face| face.area)
    }

    fn count_corners(&self, starts: &[u32], counts: &mut [u32]) -> Result<()> {
        self.for_each_outline(|row, cell| {
            let counts = &mut counts[starts[row] as usize..starts[row + 1] as usize];
            debug_assert_eq!(counts.len(), cell.faces().len(), "a plain cell has the same faces either way");
            counts.iter_mut().zip(cell.faces()).for_each(|(count, (_, ring))| *count = ring.len() as u32);
            Ok(())
        })
    }

    fn round_corners(&self, cells: &Cells, corners: &mut [f64]) -> Result<()> {
        let (starts, corner_starts) = (cells.starts()?, cells.corner_starts()?);
        let corners = corners.as_chunks_mut().0;
        self.for_each_outline(|row, cell| {
            let [first, end] = [row, row + 1].map(|row| corner_starts[starts[row] as usize] as usize);
            cell.round_corners(&mut corners[first..end])
        })
    }
}
