//! Adding the farthest vertex again and again, and dropping those that the later ones have made needless.

use crate::error::Result;
use crate::mesh::NONE;
use crate::progress::step;
use crate::util::memory::{Grow, collect, filled};
use std::collections::BinaryHeap;

/// How often a full hull trades the vertices that it can spare for farther ones.
const TRADES: usize = 2;

/// The hull of some of a body's vertices, with the dimension of the whole. `near` is one of its own.
pub(super) trait Partial {
    fn len(&self) -> usize;
    fn contains(&self, vertex: u32) -> bool;
    /// The nearest witness, or any that is nearer than `enough`.
    fn measure(&mut self, vertex: u32, near: u32, enough: f64) -> Result<Witness>;
    /// Whether one of its own plainly lies farther than this from the hull of the others.
    fn stands_out(&self, vertex: u32, distance: f64) -> bool;
    fn insert(&mut self, vertex: u32, near: u32) -> Result<()>;
    /// Returns a neighbour, or `None` if the hull would lose a dimension and so stays as it is.
    fn remove(&mut self, vertex: u32) -> Result<Option<u32>>;
}

/// The triangle or edge nearest to a vertex. Its distance is a bound for as long as its corners stay.
#[derive(Clone, Copy)]
pub(super) struct Witness {
    pub distance: f64,
    pub corners: [u32; 3],
}

pub(super) struct Limits {
    pub count: usize,
    pub tolerance: f64,
    pub cap: usize,
}

/// The vertices to keep in increasing order, and the largest distance of another.
pub(super) fn choose(hull: impl Partial, Limits { count, tolerance, cap }: Limits) -> Result<(Vec<u32>, f64)> {
    let near = (0..).find(|&vertex| hull.contains(vertex)).expect("it starts as a simplex");
    let mut choice =
        Choice { hull, witnesses: filled(count, Witness { distance: f64::INFINITY, corners: [near; 3] })? };
    let mut error = choice.grow(tolerance, cap)?;
    for _ in 0..TRADES {
        if error <= tolerance || !choice.prune(error.next_down())? {
            break;
        }
        error = choice.grow(tolerance, cap)?;
    }
    if error <= tolerance && choice.prune(tolerance)? {
        error = choice.grow(tolerance, 0)?;
    }
    Ok((collect((0..count as u32).filter(|&vertex| choice.hull.contains(vertex)))?, error))
}

struct Choice<H> {
    hull: H,
    witnesses: Vec<Witness>,
}

impl<H: Partial> Choice<H> {
    fn dropped(&self) -> impl Iterator<Item = (u32, &Witness)> {
        (0..).zip(&self.witnesses).filter(|&(vertex, _)| !self.hull.contains(vertex))
    }

    /// Returns the error. Distances only fall as the hull grows, so one is measured again only when it leads.
    fn grow(&mut self, tolerance: f64, cap: usize) -> Result<f64> {
        let entries = self.dropped().map(|(vertex, witness)| (witness.distance.to_bits(), vertex));
        let mut queue = BinaryHeap::from(collect(entries)?);
        for turn in 0.. {
            step(turn, 4 * self.witnesses.len())?;
            let Some((_, vertex)) = queue.pop() else { break };
            let witness = &mut self.witnesses[vertex as usize];
            let next = queue.peek().map_or(0.0, |&(bits, _)| f64::from_bits(bits));
            let fresh = self.hull.measure(vertex, witness.corners[0], next)?;
            *witness = if fresh.distance <= witness.distance { fresh } else { *witness };
            if next > witness.distance {
                queue.push((witness.distance.to_bits(), vertex));
            } else if witness.distance <= tolerance || self.hull.len() >= cap {
                return Ok(witness.distance);
            } else {
                self.hull.insert(vertex, fresh.corners[0])?;
            }
        }
        Ok(0.0)
    }

    /// Drops each vertex that can go within a distance, and returns whether any did. One pass will do, since
    /// distances only rise.
    fn prune(&mut self, most: f64) -> Result<bool> {
        let (count, before, mut moved) = (self.witnesses.len(), self.hull.len(), Vec::new());
        let mut dependants = Dependants { heads: filled(count, NONE)?, links: Vec::new() };
        self.dropped().try_for_each(|(vertex, witness)| dependants.add(vertex, witness))?;
        for vertex in 0..count as u32 {
            step(vertex as usize, count)?;
            let may_go = self.hull.contains(vertex) && !self.hull.stands_out(vertex, most);
            let removal = if may_go { self.hull.remove(vertex)? } else { None };
            let Some(near) = removal else { continue };
            let depends = |&other: &u32| self.witnesses[other as usize].corners.contains(&vertex);
            moved.clear();
            for other in std::iter::once(vertex).chain(dependants.of(vertex).filter(depends)) {
                moved.try_push((other, self.hull.measure(other, near, most)?))?;
                if moved[moved.len() - 1].1.distance > most {
                    moved.clear();
                    self.hull.insert(vertex, near)?;
                    break;
                }
            }
            for &(other, witness) in &moved {
                self.witnesses[other as usize] = witness;
                dependants.add(other, &witness)?;
            }
        }
        Ok(self.hull.len() < before)
    }
}

/// For each vertex of the hull, a list of those whose witness has had it as a corner.
struct Dependants {
    heads: Vec<u32>,
    /// A vertex, and the next link.
    links: Vec<[u32; 2]>,
}

impl Dependants {
    fn add(&mut self, vertex: u32, witness: &Witness) -> Result<()> {
        for corner in witness.corners {
            if self.of(corner).next() != Some(vertex) {
                let next = std::mem::replace(&mut self.heads[corner as usize], self.links.len() as u32);
                self.links.try_push([vertex, next])?;
            }
        }
        Ok(())
    }

    fn of(&self, corner: u32) -> impl Iterator<Item = u32> {
        let link = |at: u32| self.links.get(at as usize);
        std::iter::successors(link(self.heads[corner as usize]), move |&&[_, next]| link(next))
            .map(|&[vertex, _]| vertex)
    }
}
