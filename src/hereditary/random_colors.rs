//! `RandMultiSplit` (§4): insert each class into the hull of one sample, then peel the sample away.
//!
//! Under a random colouring each triangle of the sample is seen by O(1) points of a class, so the whole
//! takes linear expected time. Under any other it takes O(n log n).

use super::peel::peel;
use super::sampling::Sample;
use crate::error::Result;
use crate::mesh::NONE;
use crate::options::Options;
use crate::surface::{Inserter, Position, Surface};
use crate::util::memory::{Grow, filled};

/// Step 3 for one class, given in increasing order.
pub(super) fn extract_class<P: Position>(
    parent: &Surface<P>,
    sample: &Sample<P>,
    class: &[u32],
    inserter: &mut Inserter,
    options: &Options,
) -> Result<Surface<P>> {
    if class.is_empty() {
        return Ok(Surface::default());
    }
    // Merging the two lists keeps the vertices in the parent's order.
    let (mut joined, mut kept, mut newcomers) = (Vec::new(), Vec::new(), Vec::new());
    let mut positions = filled(sample.vertices.len(), 0)?;
    let mut sampled = sample.vertices.iter().copied().zip(&mut positions).peekable();
    for &vertex in class.iter().chain(&[NONE]) {
        while let Some((earlier, position)) = sampled.next_if(|&(other, _)| other <= vertex) {
            *position = joined.len() as u32;
            joined.try_push(earlier)?;
        }
        if let Some(&seen) = sample.seen.get(vertex as usize) {
            if seen != NONE {
                newcomers.try_push([joined.len() as u32, seen])?;
                joined.try_push(vertex)?;
            }
            kept.try_push(joined.len() as u32 - 1)?;
        }
    }

    let mut both = parent.select(&joined)?;
    both.mesh.copy_from(&sample.hull.mesh, 8 * newcomers.len())?;
    both.mesh.rename_vertices(|vertex| positions[vertex as usize]);
    inserter.insert_seen(&mut both.mesh, &both.points, &mut newcomers, options)?;
    both.tidy()?;
    peel(&both, &kept, inserter, options)
}
