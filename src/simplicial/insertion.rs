//! Inserting a vertex, as Bowyer and Watson do. For a hull it is the same as beneath-beyond.
//!
//! 1. **Explore.** Spread from one simplex that conflicts with the vertex over all that do: the *cavity*. The caller
//!    tests all neighbours of a simplex at once, which suits vector lanes, and nothing branches on a verdict.
//! 2. **Fill.** Join each facet of the cavity's boundary, the *horizon*, to the vertex.
//! 3. **Link** the new simplices to each other. Two are neighbours if their facets on the horizon share a ridge.
//!
//! The caller's test must make the cavity a ball. The complex's invariant then holds again after step 3.

use super::pairing::FacetTable;
use super::{Complex, Width};
use crate::error::Result;
use crate::progress::{checkpoint, step};
use crate::util::memory::Grow;
use crate::util::tape::Tape;

/// Among tetrahedra, a ridge is an edge. If the cavity's vertices have labels below this, it is found in a square
/// table.
const LABELS: usize = 64;

/// Exploring reports its progress before it tests more simplices than this, as it may in many dimensions.
const LONG_LEVEL: usize = 1 << 10;

#[derive(Default)]
pub(crate) struct Cavity {
    /// The simplices in conflict. Filling takes the first of them for the new ones, and adds more if it has to.
    members: Tape<u32>,
    /// Its facets, as the simplices outside have them.
    horizon: Tape<u32>,
    /// The members that were just tested, each with a bit for each neighbour that conflicts.
    verdicts: Tape<(u32, u64)>,
    /// For each simplex, whether it is a member. All are false between two insertions, unless one has failed.
    marks: Vec<bool>,
    has_marks: bool,
    /// Distinct numbers for the vertices of a small cavity of tetrahedra. Those of other vertices mean nothing.
    labels: Vec<u8>,
    /// For each directed edge of the horizon, by the labels of its ends, the new facet over it.
    edges: Vec<u32>,
    facets: FacetTable,
}

impl Cavity {
    /// After exploring, the simplices in conflict.
    pub fn members(&self) -> &[u32] {
        &self.members
    }

    /// After exploring, the facets of the horizon, as the simplices outside have them. Filling makes a simplex on each.
    pub fn horizon(&self) -> &[u32] {
        &self.horizon
    }

    /// After filling, the new simplices, in the order of the horizon. If they have three corners or more, corner 0 of
    /// each is the new vertex.
    pub fn fresh(&self) -> &[u32] {
        &self.members[..self.horizon.len()]
    }

    /// Allocates what usual cavities need. Tetrahedra need it before they are explored, with all their vertices below
    /// the first count.
    pub fn reserve(&mut self, vertices: usize, simplices: usize) -> Result<()> {
        self.members.make_room(1)?;
        self.horizon.make_room(1)?;
        self.verdicts.make_room(1)?;
        self.facets.reserve()?;
        self.marks.reserve_total(simplices)?;
        self.edges.try_resize(if vertices > 0 { LABELS * LABELS } else { 0 }, 0)?;
        self.labels.reserve_steady(vertices)?;
        self.labels.try_resize(vertices, 0)
    }

    /// Stands in for [`reserve`](Self::reserve) where the number of vertices is not known beforehand.
    #[inline]
    pub fn allow_vertex<W: Width>(&mut self, vertex: u32) -> Result<()> {
        if W::IS_FOUR && vertex as usize >= self.labels.len() { self.reserve(2 * vertex as usize, 0) } else { Ok(()) }
    }

    pub fn bytes_held(&self) -> usize {
        let lists = self.members.bytes_held() + self.horizon.bytes_held() + self.marks.bytes_held();
        lists
            + self.verdicts.bytes_held()
            + self.labels.bytes_held()
            + self.edges.bytes_held()
            + self.facets.bytes_held()
    }
}

impl<W: Width> Complex<W> {
    /// Makes an empty complex the boundary of a simplex of one more dimension. Simplex 0 has these corners, and all the
    /// others have `apex`.
    pub fn start(&mut self, cavity: &mut Cavity, corners: &[u32], apex: u32) -> Result<()> {
        debug_assert_eq!(self.len(), 0, "it is empty");
        self.append(1)?;
        self.corners.copy_from_slice(corners);
        cavity.members.clear();
        cavity.horizon.clear();
        cavity.horizon.make_room(corners.len())?;
        (0..corners.len() as u32).for_each(|facet| cavity.horizon.push_if(facet, true));
        self.take_places(cavity)?;
        self.fill_by_hashing(cavity, apex)
    }

    /// Step 1. `test` gets a simplex that conflicts, and returns a bit for each of its facets whose neighbour does too.
    /// It also gets the marks of the simplices that are already known to.
    #[inline(always)]
    pub fn explore(
        &self,
        cavity: &mut Cavity,
        first: u32,
        mut test: impl FnMut(u32, &[bool]) -> Result<u64>,
    ) -> Result<()> {
        let width = self.width.get();
        let Cavity { members, horizon, verdicts, marks, has_marks, labels, .. } = cavity;
        if *has_marks || marks.len() < self.len() {
            marks.refill(self.corners.capacity() / width, false)?;
        }
        *has_marks = true;
        let marks = &mut marks[..];
        // For now each member is held as the facet through which it was reached.
        members.clear();
        horizon.clear();
        members.make_room(1)?;
        members.push_if(width as u32 * first, true);
        marks[first as usize] = true;
        let mut explored = 0;
        while explored < members.len() {
            // All that are waiting are tested before any verdict is used, so that no test waits for the one before.
            let level = explored..members.len();
            explored = level.end;
            if level.len() > LONG_LEVEL {
                checkpoint(level.start, level.end)?;
            }
            let verdicts = verdicts.room(level.len())?;
            for (verdicts, &entrance) in verdicts.iter_mut().zip(&members[level.clone()]) {
                *verdicts = (self.simplex_of(entrance), test(self.simplex_of(entrance), marks)?);
            }
            let (inside, outside) = (members.room(width * level.len())?, horizon.room(width * level.len())?);
            let (mut found, mut borders) = (0, 0);
            for &mut (member, verdicts) in verdicts {
                for (side, &twin) in self.twins[self.facets(member)].iter().enumerate() {
                    let conflicts = verdicts >> side & 1 == 1;
                    let mark = &mut marks[self.simplex_of(twin) as usize];
                    let is_new = conflicts & !*mark;
                    *mark |= conflicts;
                    inside[found] = twin;
                    found += usize::from(is_new);
                    outside[borders] = twin;
                    borders += usize::from(!conflicts);
                }
            }
            members.keep(found);
            horizon.keep(borders);
        }

        // Each member but the first brings one corner that its finder lacks, so its place can serve as that one's
        // label.
        let labels = &mut labels[..];
        if W::IS_FOUR {
            (0..).zip(&self.corners[self.facets(first)]).for_each(|(at, &corner)| labels[corner as usize] = 3 - at);
        }
        for (at, member) in members.iter_mut().enumerate() {
            if W::IS_FOUR {
                labels[self.corners[*member as usize] as usize] = (at + 3) as u8;
            }
            *member = self.simplex_of(*member);
            marks[*member as usize] = false;
        }
        *has_marks = false;
        Ok(())
    }

    /// Steps 2 and 3.
    #[inline]
    pub fn fill(&mut self, cavity: &mut Cavity, vertex: u32) -> Result<()> {
        let is_labelled = W::IS_FOUR && cavity.members.len() + 3 <= LABELS;
        self.take_places(cavity)?;
        if is_labelled {
            let Cavity { members, horizon, labels, edges, .. } = cavity;
            let edges = edges.first_chunk_mut().expect("the vertices were allowed");
            fill_tetrahedra(&mut self.corners, &mut self.twins, [members, horizon], labels, edges, vertex);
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
        if self.unused.len() < more {
            self.add_unused(more)?;
        }
        let rest = self.unused.len() - more;
        members.room(more)?.copy_from_slice(&self.unused[rest..]);
        members.keep(more);
        self.unused.truncate(rest);
        Ok(())
    }

    /// Appends at least this many unused simplices. More at a time spare each insertion the cost of growing the arrays.
    #[inline(never)]
    fn add_unused(&mut self, least: usize) -> Result<()> {
        let count = least + (self.len() / 8).min(128);
        let first = self.append(count)?;
        self.unused.try_extend((first..first + count as u32).rev())
    }

    #[inline(never)]
    fn fill_by_hashing(&mut self, Cavity { members, horizon, facets, .. }: &mut Cavity, vertex: u32) -> Result<()> {
        let width = self.width.get();
        let fresh = &members[..horizon.len()];
        // Where the vertex ends up, for each place of the far corner.
        let place = |far: usize| usize::from(width == 2 && far == 0);
        for (at, (&simplex, &outer)) in fresh.iter().zip(horizon.iter()).enumerate() {
            step(at, fresh.len())?;
            // It is the simplex outside with the vertex for its far corner, turned over by one swap.
            let (own, outside) = (self.facets(simplex), self.facets(self.simplex_of(outer)));
            let far = outer as usize - outside.start;
            self.corners.copy_within(outside, own.start);
            let corners = &mut self.corners[own.clone()];
            corners[far] = vertex;
            match (far, width) {
                (0, 1) => {}
                (0, 2) => corners.swap(0, 1),
                (0, _) => corners.swap(1, 2),
                _ => corners.swap(0, far),
            }
            self.glue((own.start + place(far)) as u32, outer);
        }
        if width > 2 && facets.pair_by_keys(self, fresh.iter().copied(), 1, u64::MAX)? {
            return Ok(());
        }
        facets.reset(horizon.len() * (width - 1))?;
        for facet in fresh.iter().flat_map(|&simplex| simplex as usize * width..(simplex as usize + 1) * width) {
            if self.corners[facet] != vertex {
                facets.pair(self, facet as u32);
            }
        }
        Ok(())
    }
}

/// Steps 2 and 3 for a small cavity of tetrahedra, as in Marot, Pellerin and Remacle's "One machine, one minute, three
/// billion tetrahedra". The two triangles at an edge of the horizon run along it in opposite directions.
#[inline(never)]
fn fill_tetrahedra(
    corners: &mut [u32],
    twins: &mut [u32],
    [places, horizon]: [&[u32]; 2],
    labels: &[u8],
    edges: &mut [u32; LABELS * LABELS],
    vertex: u32,
) {
    let corners = corners.as_chunks_mut::<4>().0;
    let twins = &mut twins.as_chunks_mut::<4>().0[..corners.len()];
    let label = |vertex: u32| u32::from(labels[vertex as usize]) % LABELS as u32;
    let edge = |from: u32, to: u32| from * LABELS as u32 + to;
    for (&simplex, &outer) in places.iter().zip(horizon) {
        // Exclusive-or keeps the orientation of the simplex outside, and swapping the last two turns it over.
        let (outside, far) = (&corners[outer as usize / 4], outer as usize % 4);
        let [a, b, c] = [outside[far ^ 1], outside[far ^ 3], outside[far ^ 2]];
        twins[outer as usize / 4][far] = 4 * simplex;
        corners[simplex as usize] = [vertex, a, b, c];
        let [a, b, c] = [label(a), label(b), label(c)];
        edges[edge(b, c) as usize] = 4 * simplex + 1;
        edges[edge(c, a) as usize] = 4 * simplex + 2;
        edges[edge(a, b) as usize] = 4 * simplex + 3;
        // For now, where the twins will be found.
        twins[simplex as usize] = [outer, edge(c, b), edge(a, c), edge(b, a)];
    }
    for &simplex in &places[..horizon.len()] {
        twins[simplex as usize][1..].iter_mut().for_each(|twin| *twin = edges[*twin as usize % edges.len()]);
    }
}
