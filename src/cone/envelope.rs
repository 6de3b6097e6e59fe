//! The lower envelope of rows whose last entry is a height, as a division of the domain below it into simplices.
//!
//! The cone has the extra vector that points straight up. So none of its facets faces up, and one is vertical exactly
//! if that vector is among its corners. The others are the envelope.

use super::reading::Reading;
use super::rows::Rows;
use super::{Cone, build};
use crate::error::Result;
use crate::mesh::NONE;
use crate::options::Options;
use crate::progress::step;
use crate::util::bitmap::bits;
use crate::util::memory::{Grow, collect, filled};

pub(crate) struct Envelope {
    /// The input columns on which the domain has full dimension, and the simplices have positive orientation. With
    /// amounts that is said of the fractions, and column 0 is never among them.
    pub axes: Vec<usize>,
    /// For each simplex, one input row more than there are axes.
    pub simplices: Vec<u32>,
    /// The simplex opposite each of those corners, or `NONE` on the rim.
    pub neighbors: Vec<u32>,
    /// Building in this order gives the same simplices.
    pub order: Vec<u32>,
}

pub(crate) fn envelope(rows: &Rows<'_>, order: Option<&[u32]>, options: &Options) -> Result<Envelope> {
    let cone = build(rows, order, options)?;
    let numbers = number_lower_simplices(&cone)?;
    let Cone { width, vertices, corners: mut simplices, mut neighbors, pivots, .. } = cone;
    // How a facet is divided depends only on the order of its own vertices, so the others are left out of the order.
    let mut is_needed = collect((0..vertices.len()).map(|vertex| vertex == 0))?;
    let mut len = 0;
    for (simplex, _) in numbers.iter().enumerate().filter(|(_, number)| **number != NONE) {
        step(simplex, numbers.len())?;
        for at in simplex * width..(simplex + 1) * width {
            is_needed[simplices[at] as usize] = true;
            (simplices[len], neighbors[len]) = (vertices[simplices[at] as usize], numbers[neighbors[at] as usize]);
            len += 1;
        }
    }
    simplices.truncate(len);
    neighbors.truncate(len);

    // The determinant of the extra vector and a simplex is positive. Its cofactor has the sign of the last column's
    // place.
    if width > 1 && width % 2 == 1 {
        for list in [&mut simplices, &mut neighbors] {
            list.chunks_exact_mut(width).for_each(|own| own.swap(0, 1));
        }
    }
    let order = collect(vertices.into_iter().zip(is_needed).filter_map(|(row, is_needed)| is_needed.then_some(row)))?;
    // The first entry of a vector and its height are no axes.
    let shadow = pivots & !(1 | 1 << (rows.len - 1));
    let shift = usize::from(rows.reading != Reading::Amounts);
    Ok(Envelope { axes: collect(bits(shadow).map(|entry| entry - shift))?, simplices, neighbors, order })
}

/// `NONE` for those in vertical facets.
fn number_lower_simplices(cone: &Cone) -> Result<Vec<u32>> {
    let mut is_vertical = filled(cone.len(), false)?;
    for (simplex, corners) in cone.corners.chunks_exact(cone.width.max(1)).enumerate() {
        step(simplex, cone.len())?;
        // The extra vector is vertex 0.
        is_vertical[cone.facet_of(simplex) as usize] |= corners.contains(&0);
    }
    let mut numbers = Vec::new();
    let mut count = 0;
    numbers.try_extend((0..cone.len()).map(|simplex| {
        let is_lower = !is_vertical[cone.facet_of(simplex) as usize];
        count += u32::from(is_lower);
        if is_lower { count - 1 } else { NONE }
    }))?;
    Ok(numbers)
}
