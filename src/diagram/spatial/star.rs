//! The *star* of a site: the tetrahedra at it, and the neighbouring sites that they have.
//!
//! One star is found by spreading from the site's spoke, where each step waits for memory. A pass over all cells does
//! better to list all [`Stars`] beforehand, by one counting sort of the corners.

use super::Diagram;
use super::cell::{Cell, CellBuffers};
use crate::error::Result;
use crate::progress::in_stretches;
use crate::util::groups::Groups;
use crate::util::memory::Grow;

/// For each site, the facets opposite it.
#[derive(Default)]
pub(crate) struct Stars(Groups<u32>);

impl Stars {
    /// Lists those of a diagram, in the memory that it has.
    pub fn list(&mut self, Diagram { sites, mesh, .. }: &Diagram) -> Result<()> {
        let Groups { items, starts } = &mut self.0;
        // Each site's cursor sits one place late, so that it ends as the next site's start.
        starts.reserve_steady(sites.len() + 2)?;
        starts.refill(sites.len() + 2, 0)?;
        items.reserve_steady(mesh.corners.len())?;
        items.try_resize(mesh.corners.len(), 0)?;
        let (corners, items, starts) = (&mesh.corners[..], &mut items[..], &mut starts[..]);
        in_stretches(corners.len(), |stretch| {
            corners[stretch].iter().for_each(|&site| starts[site as usize + 2] += 1)
        })?;
        (2..starts.len()).for_each(|at| starts[at] += starts[at - 1]);
        in_stretches(corners.len(), |stretch| {
            for (facet, &site) in (stretch.start as u32..).zip(&corners[stretch]) {
                let cursor = &mut starts[site as usize + 1];
                *cursor += 1;
                items[*cursor as usize - 1] = facet;
            }
        })
    }
}

impl Cell<'_> {
    /// Takes the site's star from the list, and finds its neighbours.
    #[inline(never)]
    pub(super) fn copy_star(&mut self, stars: &Stars) -> Result<()> {
        let Diagram { sites, mesh, .. } = self.diagram;
        let CellBuffers { star, found, neighbors, .. } = &mut *self.buffers;
        let facets = stars.0.get(self.site as usize);
        star.clear();
        star.room(facets.len())?.copy_from_slice(facets);
        star.keep(facets.len());
        neighbors.restart(sites.len())?;
        let mut neighbors = neighbors.labeler();
        found.clear();
        let room = found.room(3 * facets.len())?;
        for (others, &facet) in room.as_chunks_mut().0.iter_mut().zip(facets) {
            let [_, a, b, c] = mesh.corners_from(facet);
            *others = [a, b, c];
        }
        let mut count = 0;
        for at in 0..room.len() {
            let other = room[at];
            room[count] = other;
            count += usize::from(neighbors.label(other).1);
        }
        found.keep(count);
        Ok(())
    }

    /// Spreads over the tetrahedra at the site, and lists them and the neighbouring sites.
    #[inline(never)]
    pub(super) fn spread_over_star(&mut self) -> Result<()> {
        let Diagram { sites, mesh, spokes } = self.diagram;
        let CellBuffers { star, onward, tetrahedra, found, neighbors, .. } = &mut *self.buffers;
        tetrahedra.restart(mesh.len())?;
        neighbors.restart(sites.len())?;
        let (mut tetrahedra, mut neighbors) = (tetrahedra.labeler(), neighbors.labeler());
        let (corners, twins) = (mesh.corners.as_chunks::<4>().0, mesh.twins.as_chunks::<4>().0);
        let site = self.site;
        let spoke = spokes[site as usize];
        found.clear();
        found.make_room(2)?;
        for other in [spoke ^ 2, spoke ^ 3].map(|facet| mesh.corners[facet as usize]) {
            found.push_if(other, neighbors.label(other).1);
        }
        // Until its turn, a tetrahedron is held as the facet through which it was reached. Only the corner opposite
        // that can be a new neighbour.
        star.clear();
        star.make_room(1)?;
        star.push_if(spoke ^ 1, tetrahedra.label(spoke / 4).1);
        let mut done = 0;
        while done < star.len() {
            // All that are waiting are read before any is labelled, so that no read waits for the one before.
            let level = done..star.len();
            done = level.end;
            let onward = onward.room(level.len())?;
            for (entrance, onward) in star[level].iter_mut().zip(&mut *onward) {
                let (corners, twins) = (&corners[*entrance as usize / 4], &twins[*entrance as usize / 4]);
                let is_own = |at: usize| usize::from(corners[at] == site);
                let own = (is_own(1) | is_own(3)) + 2 * (is_own(2) | is_own(3));
                *onward = [corners[*entrance as usize % 4], twins[own ^ 1], twins[own ^ 2], twins[own ^ 3]];
                *entrance = *entrance & !3 | own as u32;
            }
            let (sites, facets) = (found.room(onward.len())?, star.room(3 * onward.len())?);
            let (mut new_sites, mut new_facets) = (0, 0);
            for &mut [other, a, b, c] in onward {
                let are_new = [a, b, c].map(|facet| usize::from(tetrahedra.label(facet / 4).1));
                let is_new = neighbors.label(other).1;
                for (facet, is_new) in [a, b, c].into_iter().zip(are_new) {
                    facets[new_facets] = facet;
                    new_facets += is_new;
                }
                sites[new_sites] = other;
                new_sites += usize::from(is_new);
            }
            found.keep(new_sites);
            star.keep(new_facets);
        }
        Ok(())
    }
}
