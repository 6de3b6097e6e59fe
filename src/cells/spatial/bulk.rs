//! The volumes and centroids of all 3D cells.
//!
//! 1. Survey the tetrahedra. Each thread has its own tally for every site.
//! 2. Add up the threads' tallies. They are exact, so it does not matter which thread took which tetrahedra.
//! 3. Read and measure the cells that are still in doubt.

use super::{Buffers, SpatialCells, Worker, measures};
use crate::diagram::spatial::{Cell, Survey, Tally};
use crate::error::Result;
use crate::points::Point;
use crate::progress::step;
use crate::util::memory::Grow;
use std::array::from_fn;

/// What a thread takes at a time. Each is some tens of microseconds at least, and far below the time between two
/// reports.
const TETRAHEDRA_PER_JOB: usize = 1 << 14;
const CELLS_PER_JOB: usize = 1 << 8;

impl SpatialCells {
    pub(super) fn write_volumes(&self, volumes: &mut [f64]) -> Result<()> {
        self.measure_all(
            |worker| &mut worker.volume_tallies,
            |survey, tally, _| survey.volume(tally).map(|volume| [volume; 3]),
            |cell| measures::volume_and_centroid(cell).map(|(volume, _)| [volume; 3]),
            |row, [volume, ..]| volumes[row] = volume,
        )
    }

    pub(super) fn write_centroids(&self, centroids: &mut [Point<3>]) -> Result<()> {
        let points = &self.diagram().sites.frame.points;
        centroids.copy_from_slice(points);
        self.measure_all(
            |worker| &mut worker.moment_tallies,
            |survey, tally, row| survey.centroid(tally).map(|offset| from_fn(|axis| points[row][axis] + offset[axis])),
            |cell| measures::volume_and_centroid(cell).map(|(_, centroid)| centroid),
            |row, centroid| centroids[row] = centroid,
        )
    }

    /// `settle` gets a site's tally and row, and `measure` a cell that it did not settle. `store` gets each cell's row
    /// and what either made of it.
    fn measure_all<const K: usize>(
        &self,
        tallies_of: fn(&mut Worker) -> &mut Vec<Tally<K>>,
        settle: impl Fn(&Survey<'_>, &Tally<K>, usize) -> Option<[f64; 3]>,
        measure: fn(&mut Cell<'_>) -> Result<[f64; 3]>,
        mut store: impl FnMut(usize, [f64; 3]),
    ) -> Result<()> {
        let diagram = self.diagram();
        let (count, rows) = (diagram.sites.len(), &diagram.sites.rows);
        self.with_buffers(|options, Buffers { workers, doubtful }| {
            let survey = diagram.survey();
            workers.iter_mut().for_each(|worker| tallies_of(worker).clear());
            let tetrahedra = diagram.mesh.len();
            options.share_with(workers, (0..tetrahedra).step_by(TETRAHEDRA_PER_JOB), |first, worker| {
                let tallies = tallies_of(worker);
                tallies.reserve_steady(count)?;
                tallies.try_resize(count, Tally::ZERO)?;
                survey.run(first..tetrahedra.min(first + TETRAHEDRA_PER_JOB), tallies);
                Ok(())
            })?;

            doubtful.clear();
            doubtful.reserve_steady(count / 16)?;
            for site in (0..count).filter(|&site| diagram.has_cell(site as u32)) {
                step(site, count)?;
                let mut tally = Tally::ZERO;
                workers.iter_mut().filter_map(|worker| tallies_of(worker).get(site)).for_each(|own| tally.add(own));
                match settle(&survey, &tally, rows[site] as usize) {
                    Some(found) => store(rows[site] as usize, found),
                    None => doubtful.try_push((site as u32, [0.0; 3]))?,
                }
            }

            options.share_with(workers, doubtful.chunks_mut(CELLS_PER_JOB), |sites, worker| {
                let mut cell = Cell::new(diagram, &mut worker.cell);
                for (site, found) in sites {
                    cell.visit(*site)?;
                    cell.find_faces()?;
                    *found = measure(&mut cell)?;
                }
                Ok(())
            })?;
            doubtful.iter().for_each(|&(site, found)| store(rows[site as usize] as usize, found));
            Ok(())
        })
    }
}
