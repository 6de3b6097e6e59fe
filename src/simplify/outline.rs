//! Some of the corners of a convex polygon, in the plane or in space.

use super::greedy::{Partial, Witness};
use crate::error::Result;
use crate::mesh::NONE;
use crate::points::Point;
use crate::proximity::{nearest_on_segment, spread};
use crate::util::memory::filled;
use crate::util::vector::{squared, sub};

pub(super) struct PartialOutline<'a> {
    /// All corners, in order.
    scaled: &'a [Point<3>],
    /// The kept corners before and after each kept one, and `NONE` for the others.
    links: Vec<[u32; 2]>,
    len: usize,
}

impl<'a> PartialOutline<'a> {
    pub fn new(scaled: &'a [Point<3>]) -> Result<Self> {
        let mut outline = Self { scaled, links: filled(scaled.len(), [NONE; 2])?, len: 1 };
        let [a, b, c] = spread(scaled);
        outline.links[a as usize] = [a; 2];
        for vertex in [b, c, 0, 1, 2] {
            if outline.len < 3 && !outline.contains(vertex) {
                outline.insert(vertex, a)?;
            }
        }
        Ok(outline)
    }

    fn witness(&self, vertex: u32, [from, to]: [u32; 2]) -> Witness {
        let point = |at: u32| self.scaled[at as usize];
        let nearest = nearest_on_segment(point(vertex), [point(from), point(to)]);
        Witness { distance: squared(sub(point(vertex), nearest)).sqrt(), corners: [from, to, to] }
    }

    /// The edge that passes a dropped corner. It is sought in both directions at once.
    fn edge_past(&self, vertex: u32, near: u32) -> [u32; 2] {
        let passes = |&[from, to]: &[u32; 2]| {
            if from < to { from < vertex && vertex < to } else { from < vertex || vertex < to }
        };
        let mut ends = [near; 2];
        loop {
            let [before, after] = [self.links[ends[0] as usize][0], self.links[ends[1] as usize][1]];
            match [[before, ends[0]], [ends[1], after]].into_iter().find(passes) {
                Some(edge) => return edge,
                None => ends = [before, after],
            }
        }
    }
}

impl Partial for PartialOutline<'_> {
    fn len(&self) -> usize {
        self.len
    }

    fn contains(&self, vertex: u32) -> bool {
        self.links[vertex as usize][0] != NONE
    }

    fn measure(&mut self, vertex: u32, near: u32, _: f64) -> Result<Witness> {
        Ok(self.witness(vertex, self.edge_past(vertex, near)))
    }

    fn stands_out(&self, vertex: u32, distance: f64) -> bool {
        self.witness(vertex, self.links[vertex as usize]).distance > distance
    }

    fn insert(&mut self, vertex: u32, near: u32) -> Result<()> {
        let [from, to] = self.edge_past(vertex, near);
        self.links[vertex as usize] = [from, to];
        (self.links[from as usize][1], self.links[to as usize][0], self.len) = (vertex, vertex, self.len + 1);
        Ok(())
    }

    fn remove(&mut self, vertex: u32) -> Result<Option<u32>> {
        Ok((self.len > 3).then(|| {
            let [from, to] = std::mem::replace(&mut self.links[vertex as usize], [NONE; 2]);
            (self.links[from as usize][1], self.links[to as usize][0], self.len) = (to, from, self.len - 1);
            from
        }))
    }
}
