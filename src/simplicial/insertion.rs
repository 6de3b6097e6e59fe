//! Inserting a vertex, as Bowyer and Watson do. For a hull it is the same as beneath-beyond.
//!
//! 1. **Explore.** Spread from one simplex that conflicts with the vertex over all that do: the *cavity*. This goes
//!    level by level, so that the caller can test a whole level in vector lanes, and nothing branches on a verdict.
//! 2. **Fill.** Join each facet of the cavity's boundary, the *horizon*, to the vertex.
//! 3. **Link** the new simplices to each other. Two are neighbours if their facets on the horizon share a ridge.
//!
//! The caller's test must make the cavity a ball. The complex's invariant then holds again after step 3.

use super::pairing::FacetTable;
use super::{Complex, Width};
use crate::error::Result;
use crate::util::labels::Labels;
use crate::util::memory::Grow;
use crate::util::tape::Tape;

/// Among tetrahedra, a ridge is an edge. If the horizon has at most this many vertices, it is found in a square table.
const MOST_IN_TABLE: usize = 64;
/// A sphere of V vertices has 2V - 4 triangles.
const MOST_FACETS_IN_TABLE: usize = 2 * MOST_IN_TABLE - 4;

#[derive(Default)]
pub(crate) struct Cavity {
    /// The simplices in conflict. Filling takes the first of them for the new ones, and adds more if it has to.
    members: Tape<u32>,
    /// Its facets, as the simplices outside have them.
    horizon: Tape<u32>,
    /// The facets through which the next level is reached, and whether each one's simplex conflicts.
    frontier: Tape<u32>,
    verdicts: Tape<bool>,
    /// For each simplex, whether it is a member.
    marks: Vec<bool>,
    vertices: Labels,
    /// For each directed edge of the horizon, by the labels of its ends, the new facet over it.
    edges: Tape<u32>,
    facets: FacetTable,
}

impl Cavity {
    /// After exploring, the simplices in conflict.
    pub fn members(&self) -> &[u32] {
        &self.members
    }

    /// After exploring, the number of simplices that filling will make.
    pub fn horizon_len(&self) -> usize {
        self.horizon.len()
    }

    /// After filling, the new simplices. Corner 0 of each is the new vertex.
    pub fn fresh(&self) -> &[u32] {
        &self.members[..self.horizon.len()]
    }

    /// Forgets the last cavity, and allows this many simplices.
    #[inline]
    fn reset(&mut self, simplices: usize) -> Result<()> {
        for &member in self.members.iter() {
            if let Some(mark) = self.marks.get_mut(member as usize) {
                *mark = false;
            }
        }
        self.members.clear();
        self.horizon.clear();
        if self.marks.len() < simplices { self.marks.try_resize(simplices, false) } else { Ok(()) }
    }

    pub fn bytes_held(&self) -> usize {
        let lists = self.members.bytes_held() + self.horizon.bytes_held() + self.frontier.bytes_held();
        let tables = self.vertices.bytes_held() + self.edges.bytes_held() + self.facets.bytes_held();
        lists + tables + self.verdicts.bytes_held() + self.marks.bytes_held()
    }
}

impl<W: Width> Complex<W> {
    /// Makes an empty complex the boundary of a simplex of one more dimension. Simplex 0 has these corners, and all the
    /// others have `apex`. All vertices are below `vertex_count`.
    pub fn start(&mut self, cavity: &mut Cavity, corners: &[u32], apex: u32, vertex_count: usize) -> Result<()> {
        debug_assert_eq!(self.len(), 0, "it is empty");
        self.append(1)?;
        self.corners.copy_from_slice(corners);
        cavity.reset(0)?;
        cavity.horizon.make_room(corners.len())?;
        (0..corners.len() as u32).for_each(|facet| cavity.horizon.push_if(facet, true));
        self.fill(cavity, apex, vertex_count)
    }

    /// Step 1. `test` gets some facets, and writes for each whether its simplex conflicts.
    #[inline(always)]
    pub fn explore(&self, cavity: &mut Cavity, first: u32, mut test: impl FnMut(&[u32], &mut [bool])) -> Result<()> {
        let width = self.width.get();
        cavity.reset(self.corners.capacity() / width)?;
        let Cavity { members, horizon, frontier, verdicts, marks, .. } = cavity;
        let marks = &mut marks[..];
        members.make_room(1)?;
        members.push_if(first, true);
        marks[first as usize] = true;
        let mut explored = 0;
        while explored < members.len() {
            frontier.clear();
            frontier.make_room(width * (members.len() - explored))?;
            for &member in &members[explored..] {
                for &twin in &self.twins[self.facets(member)] {
                    frontier.push_if(twin, !marks[self.simplex_of(twin) as usize]);
                }
            }
            explored = members.len();
            let verdicts = verdicts.room(frontier.len())?;
            test(frontier, verdicts);
            horizon.make_room(frontier.len())?;
            members.make_room(frontier.len())?;
            for (&facet, &conflicts) in frontier.iter().zip(&*verdicts) {
                // A simplex may be reached through two facets in one level.
                let mark = &mut marks[self.simplex_of(facet) as usize];
                members.push_if(self.simplex_of(facet), conflicts & !*mark);
                *mark |= conflicts;
                horizon.push_if(facet, !conflicts);
            }
        }
        Ok(())
    }

    /// Steps 2 and 3. All vertices are below `vertex_count`.
    #[inline]
    pub fn fill(&mut self, cavity: &mut Cavity, vertex: u32, vertex_count: usize) -> Result<()> {
        self.take_places(cavity)?;
        let width = self.width.get();
        if width == 4 && cavity.horizon.len() <= MOST_FACETS_IN_TABLE {
            self.fill_tetrahedra(cavity, vertex, vertex_count)?;
        } else {
            self.fill_by_hashing(cavity, vertex)?;
        }
        debug_assert!(cavity.fresh().iter().all(|&simplex| self.is_sound(simplex)), "the cavity was a ball");
        Ok(())
    }

    /// Leaves a member for each facet of the horizon.
    #[inline(always)]
    fn take_places(&mut self, Cavity { members, horizon, .. }: &mut Cavity) -> Result<()> {
        let Some(more) = horizon.len().checked_sub(members.len()) else {
            return members[horizon.len()..].iter().try_for_each(|&member| self.release(member));
        };
        members.make_room(more)?;
        let reused = more.min(self.unused.len());
        let first = self.append(more - reused)?;
        self.unused.drain(self.unused.len() - reused..).for_each(|simplex| members.push_if(simplex, true));
        (first..self.len() as u32).for_each(|simplex| members.push_if(simplex, true));
        Ok(())
    }

    #[inline(never)]
    fn fill_by_hashing(&mut self, Cavity { members, horizon, facets, .. }: &mut Cavity, vertex: u32) -> Result<()> {
        let width = self.width.get();
        facets.reset(horizon.len() * (width - 1))?;
        for (&simplex, &outer) in members.iter().zip(horizon.iter()) {
            // It is the simplex outside with the vertex for its far corner, turned over by one swap.
            let own = self.facets(simplex);
            let far = outer as usize % width;
            self.corners.copy_within(outer as usize - far..outer as usize - far + width, own.start);
            let corners = &mut self.corners[own.clone()];
            corners[far] = vertex;
            if far == 0 {
                corners.swap(1, 2)
            } else {
                corners.swap(0, far)
            }
            self.glue(own.start as u32, outer);
            own.skip(1).for_each(|facet| facets.pair(self, facet as u32));
        }
        Ok(())
    }

    /// The same for a small cavity of tetrahedra, as in Marot, Pellerin and Remacle's "One machine, one minute, three
    /// billion tetrahedra". The two triangles at an edge of the horizon run along it in opposite directions.
    #[inline(always)]
    fn fill_tetrahedra(&mut self, cavity: &mut Cavity, vertex: u32, vertex_count: usize) -> Result<()> {
        let Cavity { members, horizon, vertices, edges, .. } = cavity;
        vertices.restart(vertex_count)?;
        let edges = edges.room(MOST_IN_TABLE * MOST_IN_TABLE)?;
        let place = |from: u8, to: u8| from as usize % MOST_IN_TABLE * MOST_IN_TABLE + to as usize % MOST_IN_TABLE;
        let corners = self.corners.as_chunks_mut::<4>().0;
        let mut labels = [[0u8; 3]; MOST_FACETS_IN_TABLE];
        for ((&simplex, &outer), labels) in members.iter().zip(horizon.iter()).zip(&mut labels) {
            // Exclusive-or keeps the orientation of the simplex outside, and swapping the last two turns it over.
            let (outside, far) = (&corners[outer as usize / 4], outer as usize % 4);
            let [a, b, c] = [outside[far ^ 1], outside[far ^ 3], outside[far ^ 2]];
            corners[simplex as usize] = [vertex, a, b, c];
            self.twins[outer as usize] = 4 * simplex;
            let [a, b, c] = [vertices.label(a).0 as u8, vertices.label(b).0 as u8, vertices.label(c).0 as u8];
            *labels = [a, b, c];
            edges[place(b, c)] = 4 * simplex + 1;
            edges[place(c, a)] = 4 * simplex + 2;
            edges[place(a, b)] = 4 * simplex + 3;
        }
        let twins = self.twins.as_chunks_mut::<4>().0;
        for ((&simplex, &outer), &[a, b, c]) in members.iter().zip(horizon.iter()).zip(&labels) {
            twins[simplex as usize] = [outer, edges[place(c, b)], edges[place(a, c)], edges[place(b, a)]];
        }
        Ok(())
    }
}
