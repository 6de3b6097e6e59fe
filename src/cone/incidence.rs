//! Which vertices lie in which facets.

use crate::error::Result;
use crate::mesh::NONE;
use crate::progress::step;
use crate::util::groups::Groups;
use crate::util::memory::{Grow, filled};

#[derive(Default)]
pub(crate) struct Incidence {
    /// The vertices of each facet, ascending.
    pub vertices: Groups<u32>,
    /// The facets at each vertex, ascending.
    pub facets: Groups<u32>,
}

impl Incidence {
    /// From the simplices that the facets are divided into. All corners are below `vertices`.
    pub fn of_simplices(
        width: usize,
        corners: &[u32],
        facet_of: impl Fn(usize) -> u32,
        vertices: usize,
    ) -> Result<Self> {
        let simplices = 0..corners.len() / width.max(1);
        let count = simplices.clone().map(&facet_of).max().map_or(0, |last| last as usize + 1);
        let members = Groups::of(count, simplices.map(|simplex| (facet_of(simplex) as usize, simplex as u32)))?;
        let mut unsorted = Groups::default();
        let mut last_facet = filled(vertices, NONE)?;
        unsorted.starts.try_push(0)?;
        for facet in 0..count as u32 {
            step(facet as usize, count)?;
            for &simplex in members.get(facet as usize) {
                let corners = corners[simplex as usize * width..][..width].iter().copied();
                let is_new = |corner: &u32| std::mem::replace(&mut last_facet[*corner as usize], facet) != facet;
                unsorted.items.try_extend(corners.filter(is_new))?;
            }
            unsorted.starts.try_push(unsorted.items.len() as u32)?;
        }
        Self::of_facets(&unsorted, vertices)
    }

    /// From the vertices of each facet, in any order. Transposing twice sorts them.
    pub fn of_facets(lists: &Groups<u32>, vertices: usize) -> Result<Self> {
        let facets = lists.transposed(vertices)?;
        Ok(Self { vertices: facets.transposed(lists.count())?, facets })
    }

    /// Another vertex that lies in every facet that this one does. The facets at a true corner meet in that corner
    /// alone, so it has none.
    pub fn companion(&self, vertex: u32) -> Option<u32> {
        let own = self.facets.get(vertex as usize);
        let smallest = own.iter().map(|&facet| self.vertices.get(facet as usize)).min_by_key(|list| list.len())?;
        let is_in_all =
            |other: u32| own.iter().all(|facet| self.facets.get(other as usize).binary_search(facet).is_ok());
        smallest.iter().copied().find(|&other| other != vertex && is_in_all(other))
    }
}
