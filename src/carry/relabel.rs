//! Which sites go on into the next frame, which leave, and which arrive.
//!
//! A site keeps its number and its row for as long as the band needs that image. When a point crosses a side of the
//! unit cell, each of its images stays where it is and takes over the next offset. So wrapping around changes no
//! simplex. On the torus, a site has no offset to change.

use crate::diagram::{Frame, Offset, Sites, Window};
use crate::error::Result;
use crate::mesh::NONE;
use crate::progress::step;
use crate::surface::within_vertex_limit;
use crate::util::bitmap::Bitmap;
use crate::util::memory::Grow;
use std::array::from_fn;

/// The capacity that the lists start with. It spares a steady stream their doublings.
const FIRST_CAPACITY: usize = 256;

#[derive(Default)]
pub(super) struct Relabeler<const D: usize> {
    /// The sites of the last frame whose images are no longer needed. Their numbers may have gone to arrivals.
    pub leaving: Vec<u32>,
    /// The rows whose windows or offsets have changed.
    changed: Bitmap,
    arriving: Vec<(u32, Offset<D>)>,
}

impl<const D: usize> Relabeler<D> {
    /// Gives `sites`, whose frame has been read, its rows and offsets. Returns how many sites arrived.
    pub fn run(&mut self, last: &Sites<D>, sites: &mut Sites<D>) -> Result<usize> {
        self.leaving.reserve_total(FIRST_CAPACITY)?;
        self.arriving.reserve_total(FIRST_CAPACITY)?;
        self.compare_rows(&last.frame, &sites.frame)?;
        sites.rows.assign(&last.rows)?;
        sites.offsets.assign(&last.offsets)?;
        self.leaving.clear();
        if self.arriving.is_empty() && self.changed.count() == 0 {
            return Ok(0);
        }

        let mut arriving = self.arriving.iter();
        for site in last.first_real()..last.len() {
            let row = sites.rows[site];
            if self.changed.contains(row as usize) {
                let offset = moved(last.offset(site as u32), jump(&last.frame, &sites.frame, row as usize));
                let stays = sites.frame.window(row as usize).contains(offset);
                sites.set_label(site, if stays { row } else { NONE }, offset);
                if !stays {
                    self.leaving.try_push(site as u32)?;
                }
            }
            if sites.rows[site] == NONE
                && let Some(&(row, offset)) = arriving.next()
            {
                sites.set_label(site, row, offset);
            }
        }
        within_vertex_limit(sites.len() + arriving.len())?;
        sites.reserve(sites.len() + arriving.len())?;
        arriving.try_for_each(|&(row, offset)| sites.push(row, offset))?;
        Ok(self.arriving.len())
    }

    /// Fills `changed` and `arriving`.
    fn compare_rows(&mut self, last: &Frame<D>, frame: &Frame<D>) -> Result<()> {
        let rows = last.points.len().max(frame.points.len());
        self.changed.words.reserve_steady(rows.div_ceil(64))?;
        self.changed.reset(rows, false)?;
        self.arriving.clear();
        // Without images or missing points, the rows that both frames have are unchanged.
        let is_plain = !frame.has_band() && last.missing + frame.missing == 0;
        for row in if is_plain { last.points.len().min(frame.points.len()) } else { 0 }..rows {
            step(row, rows)?;
            let jump = jump(last, frame, row);
            // A missing point is never central.
            if let (Some(before), Some(now)) = (last.placements.get(row), frame.placements.get(row))
                && before.is_central(last.depth) & now.is_central(frame.depth) & (jump == [0; D])
            {
                continue;
            }
            let before = last.window(row);
            let window = frame.window(row);
            if before != window || jump != [0; D] {
                self.changed.insert(row);
                let kept = Window { low: moved(before.low, jump), high: moved(before.high, jump) };
                for offset in window.offsets().filter(|&offset| !kept.contains(offset)) {
                    self.arriving.try_push((row as u32, offset))?;
                }
            }
        }
        Ok(())
    }

    pub fn bytes_held(&self) -> usize {
        self.leaving.bytes_held() + self.changed.words.bytes_held() + self.arriving.bytes_held()
    }
}

/// What to add to the offsets of a row's images, so that each moves by at most half a period.
#[inline]
pub(super) fn jump<const D: usize>(last: &Frame<D>, frame: &Frame<D>, row: usize) -> Offset<D> {
    let (Some(before), Some(now), true) = (last.placements.get(row), frame.placements.get(row), frame.has_band())
    else {
        return [0; D];
    };
    from_fn(|axis| {
        let fall = before.fractions[axis] - now.fractions[axis];
        i8::from(fall > 0.5) - i8::from(fall < -0.5)
    })
}

#[inline]
pub(super) fn moved<const D: usize>(offset: Offset<D>, jump: Offset<D>) -> Offset<D> {
    from_fn(|axis| offset[axis] + jump[axis])
}
