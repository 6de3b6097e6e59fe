//! Choosing the first vertices: as many independent rows as there are.

use super::Items;
use super::exact::ExactPlanes;
use super::planes::round_plane;
use super::reading::LONGEST;
use super::rows::Rows;
use crate::error::Result;
use crate::progress::step;
use crate::util::memory::Grow;
use crate::util::random::hash;
use std::array::from_fn;

/// The rows that are searched. A simplex among so many is nearly as large as one among all.
const SAMPLE: u32 = 1 << 10;
/// The rows that are read at a time.
const LANES: usize = 8;

/// Pushes them to `exact`, and returns their items. Unless the order is given, each is the farthest from the span of
/// those before, along one direction. That is Gaussian elimination with partial pivoting, and keeps all other rows
/// short in their basis.
pub(super) fn first_vertices(rows: &Rows<'_>, items: Items<'_>, exact: &mut ExactPlanes) -> Result<Vec<u32>> {
    let mut chosen = Vec::new();
    // The items before this one are in the span.
    let mut next = 0;
    while next < items.len && exact.null_vectors().next().is_some() {
        let is_forced = items.is_order_given || (next == 0 && items.row(0) == rows.extra());
        if !is_forced {
            let item = farthest(rows, items, exact);
            if exact.push_if_independent(rows, items.row(item))? {
                chosen.try_push(item)?;
                continue;
            }
        }
        // As far as doubles can tell, all rows are in the span.
        while next < items.len {
            step(next as usize, items.len as usize)?;
            next += 1;
            if exact.push_if_independent(rows, items.row(next - 1))? {
                chosen.try_push(next - 1)?;
                break;
            }
        }
    }
    exact.keep_to_pivots();
    Ok(chosen)
}

/// Within a sample.
fn farthest(rows: &Rows<'_>, items: Items<'_>, exact: &ExactPlanes) -> u32 {
    // An arbitrary mixture is parallel to no edge of a grid, so its farthest point is a true vertex.
    let mut direction = [0.0; LONGEST];
    for (at, vector) in (0..).zip(exact.null_vectors()) {
        let weight = 1.0 + (hash(0, at) >> 11) as f64 * (0.5 * f64::EPSILON);
        let (vector, _) = round_plane::<LONGEST>(rows, vector, exact.minors.words);
        direction.iter_mut().zip(vector).for_each(|(own, part)| *own += weight * part);
    }
    let mut best = (0.0, 0);
    let stride = items.len.div_ceil(SAMPLE);
    let mut entries = [[0.0; LANES]; LONGEST];
    // The extra vector has been chosen already.
    for first in (u32::from(items.row(0) == rows.extra())..items.len).step_by(LANES * stride as usize) {
        let batch: [u32; LANES] = from_fn(|lane| (first + lane as u32 * stride).min(items.len - 1));
        rows.write_rounded(&batch.map(|item| items.row(item)), &mut entries);
        let mut heights = [0.0; LANES];
        for (lanes, part) in entries.iter().zip(&direction[..rows.len]) {
            heights.iter_mut().zip(lanes).for_each(|(height, entry)| *height += part * entry);
        }
        for (height, item) in heights.into_iter().zip(batch) {
            best = if height.abs() > best.0 { (height.abs(), item) } else { best };
        }
    }
    best.1
}
