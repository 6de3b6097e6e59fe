//! The corners of the border cells of a 3D band, from which its [depth](crate::diagram::depth) is proved.
//!
//! 1. Mark the corners of each tetrahedron that has a site that is not primary. The primary ones are the border.
//! 2. Compute the centre of each tetrahedron at a border site. If it is surely inside the walls, it is a corner.
//! 3. Otherwise read and clip the cells of the border sites there.

use super::{Buffers, Cell, Diagram};
use crate::diagram::lanes::LANES;
use crate::error::Result;
use crate::points::Point;
use crate::progress::step;
use crate::util::bitmap::Bitmap;
use crate::util::memory::Grow;

/// A corner that may be off by more than this share of itself is sharpened, or it would ask for a far deeper band.
const SHARP: f64 = 1.0 / 1024.0;
/// The tetrahedra whose centres are computed at a time.
const BATCH: usize = 16 * LANES;

pub(super) fn visit_corners(
    diagram @ Diagram { sites, mesh, .. }: &Diagram,
    Buffers { cell, unsettled, .. }: &mut Buffers,
    border: &mut Bitmap,
    mut visit: impl FnMut(u32, Point<3>, f64),
) -> Result<()> {
    // For now it has the primary sites.
    unsettled.words.reserve_steady(border.words.len())?;
    unsettled.reset(sites.len(), false)?;
    (0..sites.len()).filter(|&site| sites.is_primary(site as u32)).for_each(|site| unsettled.insert(site));
    let tetrahedra = mesh.corners.as_chunks::<4>().0;
    for (at, corners) in tetrahedra.iter().enumerate() {
        step(at, tetrahedra.len())?;
        if places_in(unsettled, corners) != 0b1111 {
            corners.iter().for_each(|&site| border.insert(site as usize));
        }
    }
    border.words.iter_mut().zip(&mut unsettled.words).for_each(|(word, primary)| *word &= std::mem::take(primary));

    let survey = diagram.survey();
    let mut batch = [[0; 4]; BATCH];
    let mut centers = [None; BATCH];
    for first in (0..tetrahedra.len()).step_by(BATCH) {
        step(first + BATCH - 1, tetrahedra.len())?;
        let mut count = 0;
        for (simplex, corners) in (first as u32..).zip(tetrahedra[first..].iter().take(BATCH)) {
            // A border site comes first, if there is one.
            let places = places_in(border, corners);
            batch[count] = mesh.corners_from(4 * simplex + places.trailing_zeros() % 4);
            count += usize::from(places != 0);
        }
        survey.find_centers(&batch[..count.next_multiple_of(LANES)], &mut centers);
        for (corners, center) in batch[..count].iter().zip(centers) {
            match center {
                Some((center, doubt)) => visit(corners[0], center, doubt),
                None => corners.iter().for_each(|&site| unsettled.insert(site as usize)),
            }
        }
    }

    let mut cell = Cell::new(diagram, cell);
    for site in unsettled.members().filter(|&site| border.contains(site)).map(|site| site as u32) {
        cell.visit(site)?;
        if sites.fine_error.is_finite() {
            cell.sharpen_corners(SHARP)?;
        }
        cell.corners().for_each(|corner| visit(site, corner.point, corner.doubt));
    }
    Ok(())
}

/// A bit for each corner that is in a set.
#[inline(always)]
fn places_in(set: &Bitmap, corners: &[u32; 4]) -> u32 {
    (0..4).map(|at| u32::from(set.contains(corners[at] as usize)) << at).sum()
}
