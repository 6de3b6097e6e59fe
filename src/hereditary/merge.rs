//! The hull of several polytopes: the vertices of the others are inserted into the largest.

use crate::error::Result;
use crate::options::Options;
use crate::points::Point;
use crate::polytope::Polytope;
use crate::surface::{Entry, Inserter, Surface, within_vertex_limit};
use crate::util::bitmap::Bitmap;
use crate::util::float_mode::in_standard_mode;
use crate::util::memory::{Grow, filled};

impl Polytope {
    /// The hull of all the parts' vertices. The parts may overlap. Every vertex keeps its id, and equal
    /// ones take the lowest. Ids from different inputs are not told apart, so they may then repeat.
    pub fn merge(parts: &[&Self], options: &Options) -> Result<Self> {
        in_standard_mode(|| {
            options.method.require_auto("a merge")?;
            let mut inserter = Inserter::default();
            let surface = merge(parts.iter().map(|part| part.surface()), &mut inserter, options)?;
            Self::new(surface, inserter.tests)
        })
    }
}

pub(super) fn merge<'a>(
    parts: impl Iterator<Item = &'a Surface<Point<3>>> + Clone,
    inserter: &mut Inserter,
    options: &Options,
) -> Result<Surface<Point<3>>> {
    let total = parts.clone().map(Surface::len).fold(0, usize::saturating_add);
    within_vertex_limit(total)?;
    let mut points = Vec::new();
    points.room_for(total)?;
    let mut largest: Option<(usize, &Surface<_>)> = None;
    for part in parts.clone() {
        if !part.mesh.is_empty() && largest.is_none_or(|(_, other)| part.len() > other.len()) {
            largest = Some((points.len(), part));
        }
        points.extend_from_slice(&part.points);
    }

    let mut merged = Surface::default();
    let vertex_of = merged.take_in((&points).into(), &Bitmap::full(total)?, options)?;
    merged.ids.fill(u32::MAX);
    for (&vertex, &id) in vertex_of.iter().zip(parts.flat_map(|part| &part.ids)) {
        merged.ids[vertex as usize] = merged.ids[vertex as usize].min(id);
    }

    // Growing a part sideways makes long thin triangles, which repays the copy only if it is most of all.
    let mut entries = filled(merged.len(), Entry::Late)?;
    if let Some((first, part)) = largest.filter(|(_, part)| 2 * part.len() >= total) {
        let names = &vertex_of[first..first + part.len()];
        merged.mesh.copy_from(&part.mesh, 2 * (total - part.len()))?;
        merged.mesh.rename_vertices(|vertex| names[vertex as usize]);
        names.iter().for_each(|&vertex| entries[vertex as usize] = Entry::Present);
    }
    inserter.build(&mut merged, |vertex| entries[vertex as usize], options)?;
    Ok(merged)
}
