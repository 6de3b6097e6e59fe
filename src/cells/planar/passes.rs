//! Visiting every cell. The visits go in the order of the sites, in which neighbouring cells are close in memory.
//!
//! Most cells are *plain*: they touch no wall, and each of their neighbours has a face. The [`Survey`] tells which, and
//! their faces can then be read off the mesh. Only the others are read one by one, as a [`Cell`].

use super::PlanarCells;
use crate::diagram::planar::{Cell, CellBuffers, Diagram, Survey};
use crate::error::Result;
use crate::options::Options;
use crate::progress::step;
use crate::util::float_mode::in_standard_mode;
use crate::util::memory::filled;
use std::ops::Range;

/// The sites that a thread takes at a time.
const SITES_PER_JOB: usize = 1 << 12;
/// The sites that are surveyed at a time.
const BATCH: usize = 64;
/// A cell takes as long as this many of the cheap items by which threads are counted out.
const ITEMS_PER_CELL: usize = 4;

/// One cell's faces, for those who read them.
pub(super) enum Outline<'a, 'b> {
    /// Of this site.
    Plain(u32),
    /// Its sides are its faces.
    Read(&'a Cell<'b>),
}

impl PlanarCells {
    /// Has threads share `compute`, and hands each cell's outcome with its site to `store` on this one. `compute` gets
    /// a site that has a cell, its survey, and a reader that it may use.
    pub(super) fn map_cells<T: Copy + Send>(
        &self,
        compute: impl Fn(u32, &Survey, &mut Cell<'_>) -> Result<T> + Sync,
        mut store: impl FnMut(usize, T),
    ) -> Result<()> {
        let Some(diagram) = &self.diagram else { return Ok(()) };
        let count = diagram.sites.len();
        let options = Options::new().threads(self.threads);
        let workers = options.workers_for(ITEMS_PER_CELL * count);
        if workers == 1 {
            return self.survey_sites(diagram, 0..count, |site, survey, cell| {
                compute(site, survey, cell).map(|outcome| store(site as usize, outcome))
            });
        }
        let mut outcomes = filled(count, None)?;
        options.share(workers, outcomes.chunks_mut(SITES_PER_JOB).enumerate(), |(job, outcomes), _| {
            let first = job * SITES_PER_JOB;
            self.survey_sites(diagram, first..first + outcomes.len(), |site, survey, cell| {
                compute(site, survey, cell).map(|outcome| outcomes[site as usize - first] = Some(outcome))
            })
        })?;
        for (site, outcome) in outcomes.into_iter().enumerate() {
            outcome.into_iter().for_each(|outcome| store(site, outcome));
        }
        Ok(())
    }

    /// Calls `visit` with the places of each cell's faces in their arrays, and with its outline. If `reads_all`, no
    /// outline is plain.
    pub(super) fn for_each_outline(
        &self,
        starts: &[u32],
        reads_all: bool,
        mut visit: impl FnMut(Range<usize>, Outline<'_, '_>),
    ) -> Result<()> {
        let Some(diagram) = &self.diagram else { return Ok(()) };
        let counts = self.face_counts()?;
        self.with_reader(diagram, |cell| {
            for (site, count) in (0..).zip(counts).filter(|(_, count)| count.faces() > 0) {
                step(site as usize, counts.len())?;
                let first = starts[diagram.sites.rows[site as usize] as usize] as usize;
                let faces = first..first + count.faces();
                if count.is_plain() && !reads_all {
                    visit(faces, Outline::Plain(site));
                    continue;
                }
                cell.visit(site)?;
                // The faces have been counted, so the tests can be spared if no side is missing from the count.
                if cell.sides().len() != faces.len() {
                    cell.drop_empty_sides()?;
                }
                visit(faces, Outline::Read(cell));
            }
            Ok(())
        })
    }

    /// For each site, the faces of its cell.
    pub(super) fn face_counts(&self) -> Result<&[FaceCount]> {
        let sites = self.diagram.as_ref().map_or(0, |diagram| diagram.sites.len());
        let count_faces = |site: u32, survey: &Survey, cell: &mut Cell<'_>| {
            if survey.faces > 0 {
                return Ok(FaceCount(u32::from(survey.faces) | FaceCount::PLAIN));
            }
            cell.visit(site)?;
            cell.drop_empty_sides()?;
            Ok(FaceCount(cell.sides().len() as u32))
        };
        self.face_counts
            .get_or_fill(sites, FaceCount(0), |counts| self.map_cells(count_faces, |site, count| counts[site] = count))
    }

    #[inline]
    fn survey_sites(
        &self,
        diagram: &Diagram,
        sites: Range<usize>,
        mut visit: impl FnMut(u32, &Survey, &mut Cell<'_>) -> Result<()>,
    ) -> Result<()> {
        self.with_reader(diagram, |cell| {
            let mut batch = [0; BATCH];
            let mut surveys = [Survey::default(); BATCH];
            for first in sites.clone().step_by(BATCH) {
                step(first + BATCH - 1, diagram.sites.len())?;
                let count = survey_batch(diagram, first..sites.end.min(first + BATCH), &mut batch, &mut surveys);
                batch[..count].iter().zip(&surveys).try_for_each(|(&site, survey)| visit(site, survey, cell))?;
            }
            Ok(())
        })
    }

    #[inline]
    fn with_reader(&self, diagram: &Diagram, work: impl FnOnce(&mut Cell<'_>) -> Result<()>) -> Result<()> {
        let mut own = CellBuffers::default();
        let mut kept = self.buffers.try_lock();
        in_standard_mode(|| work(&mut Cell::new(diagram, kept.as_deref_mut().unwrap_or(&mut own))?))
    }
}

/// Lists and surveys those of a few sites that have cells. Returns how many do.
#[inline(never)]
fn survey_batch(
    diagram: &Diagram,
    sites: Range<usize>,
    batch: &mut [u32; BATCH],
    surveys: &mut [Survey; BATCH],
) -> usize {
    let mut count = 0;
    for site in sites {
        batch[count] = site as u32;
        count += usize::from(diagram.has_cell(site as u32));
    }
    // The lanes that a short last group does not fill repeat the first site.
    let first = batch[0];
    batch[count..].fill(first);
    diagram.survey(&batch.as_chunks().0[..count.div_ceil(4)], surveys.as_chunks_mut().0);
    count
}

/// The number of a cell's faces, with a bit for whether it is plain.
#[derive(Clone, Copy)]
pub(super) struct FaceCount(u32);

impl FaceCount {
    const PLAIN: u32 = 1 << 31;

    pub fn faces(self) -> usize {
        (self.0 & !Self::PLAIN) as usize
    }

    fn is_plain(self) -> bool {
        self.0 & Self::PLAIN != 0
    }
}
