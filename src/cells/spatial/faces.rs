//! The table of the faces of all 3D cells. It is filled in the order of the sites, in which neighbouring cells are
//! close in memory, and copied out in the order of the rows.

use super::{SpatialCells, Worker, measures};
use crate::diagram::spatial::{Beyond, Cell, Sites};
use crate::error::Result;
use crate::progress::step;
use crate::util::memory::Grow;
use std::array::from_fn;
use std::sync::{Mutex, PoisonError};

/// The sites that a thread takes at a time.
const SITES_PER_JOB: usize = 1 << 8;
/// The mean for random points is 15.54.
const USUAL_FACES: usize = 16;

#[derive(Default)]
pub(super) struct FaceTable {
    /// Those of one cell are together. The jobs append theirs in any order.
    faces: Vec<Face>,
    /// For each site, where its faces start and how many it has.
    places: Vec<(usize, u32)>,
}

#[derive(Clone, Copy)]
pub(super) struct Face {
    pub area: f64,
    beyond: Beyond,
}

impl Face {
    pub fn neighbor(&self, sites: &Sites) -> i32 {
        match self.beyond {
            Beyond::Site(image) => {
                debug_assert!(image.site as usize >= sites.first_real(), "a sentinel touches no cell");
                sites.rows[image.site as usize] as i32
            }
            Beyond::Wall(place) => -1 - sites.frame.domain.wall_number(place) as i32,
        }
    }

    /// `own` is the site of its cell.
    pub fn shift(&self, sites: &Sites, own: u32) -> [i32; 3] {
        let Beyond::Site(image) = self.beyond else { return [0; 3] };
        let [from, to] = [sites.shift(own), sites.shift_of_image(image)];
        from_fn(|axis| (to[axis] - from[axis]) as i32)
    }
}

impl SpatialCells {
    /// Visits the site, row and faces of each cell that has any.
    pub(super) fn for_each_cell(&self, mut visit: impl FnMut(u32, usize, &[Face])) -> Result<()> {
        let FaceTable { faces, places } = self.table.get_or_rebuild(|table| self.fill_table(table))?;
        let rows = &self.diagram().sites.rows;
        for (site, &(first, count)) in places.iter().enumerate().filter(|(_, place)| place.1 > 0) {
            step(site, places.len())?;
            visit(site as u32, rows[site] as usize, &faces[first..][..count as usize]);
        }
        Ok(())
    }

    /// Writes something of each face, given the site of its cell.
    pub(super) fn copy_faces<T>(&self, starts: &[u32], out: &mut [T], read: impl Fn(u32, &Face) -> T) -> Result<()> {
        self.for_each_cell(|site, row, faces| {
            out[starts[row] as usize..].iter_mut().zip(faces).for_each(|(out, face)| *out = read(site, face));
        })
    }

    #[inline(never)]
    fn fill_table(&self, FaceTable { faces: all, places }: &mut FaceTable) -> Result<()> {
        let diagram = self.diagram();
        all.clear();
        all.reserve_steady(USUAL_FACES * diagram.sites.frame.present())?;
        places.reserve_steady(diagram.sites.len())?;
        places.refill(diagram.sites.len(), (0, 0))?;
        let stars = self.stars()?;
        let all = Mutex::new(all);
        self.with_buffers(|options, buffers| {
            let jobs = places.chunks_mut(SITES_PER_JOB).enumerate();
            options.share_with(&mut buffers.workers, jobs, |(job, places), Worker { cell, faces, areas, .. }| {
                let mut cell = Cell::new(diagram, cell).with_stars(stars);
                faces.clear();
                faces.reserve_total(2 * USUAL_FACES * places.len())?;
                let sites = (SITES_PER_JOB * job) as u32..;
                for (site, place) in sites.zip(&mut *places).filter(|&(site, _)| diagram.has_cell(site)) {
                    let first = faces.len();
                    if !cell.visit_plain(site, |beyond, area| faces.try_push(Face { area, beyond }))? {
                        cell.complete()?;
                        cell.find_faces()?;
                        measures::face_areas(&mut cell, areas)?;
                        faces
                            .try_extend(cell.faces().zip(&*areas).map(|((beyond, _), &area)| Face { area, beyond }))?;
                    }
                    *place = (first, (faces.len() - first) as u32);
                }
                let mut all = all.lock().unwrap_or_else(PoisonError::into_inner);
                places.iter_mut().for_each(|place| place.0 += all.len());
                all.try_extend(faces.iter().copied())
            })
        })
    }
}
