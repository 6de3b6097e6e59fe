//! Finding the vertex farthest in a direction, and all those beyond a plane, without a scan.
//!
//! A gradation of random samples leads to the extreme vertex: each level's best vertex is a few steps from the
//! next finer level's. The vertices in a halfspace are connected, so they are found by spreading from it.
//! Both look at all neighbours of a vertex, so vertices of huge degree are first parted from theirs: the
//! vertices are divided into a few layers whose own hulls have none.

use crate::error::Result;
use crate::exact::{compare_along, lexicographic, side_of_plane};
use crate::options::Options;
use crate::points::Point;
use crate::polytope::faces::true_edges;
use crate::surface::{Entry, Inserter, Surface};
use crate::util::groups::Groups;
use crate::util::memory::{Grow, collect};
use crate::util::numbering::Numbering;
use crate::util::random::hash;

/// A vertex with more neighbours than this is a hub.
const MOST_NEIGHBORS: usize = 64;
/// How often a set may be divided. Hubs that are left after that cost time in proportion to their degree.
const MOST_DIVISIONS: u32 = 5;
const SAMPLING: u64 = 16;

pub(crate) struct SupportIndex {
    layers: Vec<Layer>,
}

/// The hull of some of the vertices.
struct Layer {
    points: Vec<Point<3>>,
    /// Each point's number in the index.
    numbers: Vec<u32>,
    edges: Groups<u32>,
    /// Over a sample of this layer; without layers if this one is small.
    coarser: SupportIndex,
}

impl SupportIndex {
    pub fn new(surface: &Surface<Point<3>>, options: &Options) -> Result<Self> {
        let mut support = Self { layers: Vec::new() };
        support.add(surface, collect(surface.vertices())?, MOST_DIVISIONS, options)?;
        Ok(support)
    }

    fn add(&mut self, surface: &Surface<Point<3>>, numbers: Vec<u32>, divisions: u32, options: &Options) -> Result<()> {
        if numbers.is_empty() {
            return Ok(());
        }
        let edges = true_edges(surface)?;
        let is_hub = |vertex: u32| edges.get(vertex as usize).len() > MOST_NEIGHBORS;
        if divisions > 0 && surface.vertices().any(is_hub) {
            let is_beside_hub =
                |vertex: u32| !is_hub(vertex) && edges.get(vertex as usize).iter().any(|&other| is_hub(other));
            for side in [false, true] {
                let part = hull_of(surface, |vertex| is_beside_hub(vertex) == side, options)?;
                self.add(
                    &part,
                    collect(part.ids.iter().map(|&vertex| numbers[vertex as usize]))?,
                    divisions - 1,
                    options,
                )?;
            }
            return Ok(());
        }
        let mut coarser = Self { layers: Vec::new() };
        if surface.len() > MOST_NEIGHBORS {
            let seed = hash(options.seed, surface.len() as u64);
            let sample = hull_of(surface, |vertex| hash(seed, vertex.into()).is_multiple_of(SAMPLING), options)?;
            coarser.add(&sample, collect(sample.ids.iter().copied())?, divisions, options)?;
        }
        self.layers.try_push(Layer { points: collect(surface.points.iter().copied())?, numbers, edges, coarser })
    }

    /// The vertex farthest along a direction; of several, the least.
    pub fn extreme(&self, direction: Point<3>) -> Option<u32> {
        let extremes = self.layers.iter().map(|layer| (layer, layer.extreme(direction) as usize));
        let best = extremes.reduce(|best, other| {
            if is_higher(direction, &other.0.points[other.1], &best.0.points[best.1]) { other } else { best }
        });
        best.map(|(layer, vertex)| layer.numbers[vertex])
    }

    /// The vertices with `a*x + b*y + c*z + d >= 0`, in no particular order.
    pub fn beyond(&self, plane: [f64; 4]) -> Result<Vec<u32>> {
        let mut found = Vec::new();
        for layer in &self.layers {
            let start = found.len();
            layer.spread(plane, &mut found)?;
            found[start..].iter_mut().for_each(|vertex| *vertex = layer.numbers[*vertex as usize]);
        }
        Ok(found)
    }

    pub fn bytes_held(&self) -> usize {
        let own = |layer: &Layer| layer.points.bytes_held() + layer.numbers.bytes_held() + layer.edges.bytes_held();
        self.layers.bytes_held()
            + self.layers.iter().map(|layer| own(layer) + layer.coarser.bytes_held()).sum::<usize>()
    }
}

impl Layer {
    fn extreme(&self, direction: Point<3>) -> u32 {
        let point = |vertex: u32| &self.points[vertex as usize];
        let higher =
            |best: u32, &other: &u32| if is_higher(direction, point(other), point(best)) { other } else { best };
        let mut vertex = self.coarser.extreme(direction).unwrap_or(0);
        loop {
            match self.edges.get(vertex as usize).iter().fold(vertex, higher) {
                best if best == vertex => return vertex,
                best => vertex = best,
            }
        }
    }

    /// Appends this layer's vertices in the halfspace.
    fn spread(&self, plane: [f64; 4], found: &mut Vec<u32>) -> Result<()> {
        let is_beyond = |vertex: u32| side_of_plane(plane, self.points[vertex as usize]).is_ge();
        let (start, extreme) = (found.len(), self.extreme([plane[0], plane[1], plane[2]]));
        if !is_beyond(extreme) {
            return Ok(());
        }
        let mut seen = Numbering::default();
        seen.insert(extreme, 0)?;
        found.try_push(extreme)?;
        let mut at = start;
        while let Some(&vertex) = found.get(at) {
            // Once the answer is a fixed share of the layer, a scan is as output-sensitive, and quicker.
            if at - start > 16 + self.points.len() / 64 {
                found.truncate(start);
                return found.try_extend((0..self.points.len() as u32).filter(|&vertex| is_beyond(vertex)));
            }
            for &neighbor in self.edges.get(vertex as usize) {
                if is_beyond(neighbor) && seen.insert(neighbor, 0)? {
                    found.try_push(neighbor)?;
                }
            }
            at += 1;
        }
        Ok(())
    }
}

#[inline]
fn is_higher(direction: Point<3>, p: &Point<3>, q: &Point<3>) -> bool {
    compare_along(direction, *p, *q).then_with(|| lexicographic(q, p)).is_gt()
}

/// The hull of the chosen vertices, with their numbers in `surface` as its ids.
fn hull_of(
    surface: &Surface<Point<3>>,
    is_chosen: impl Fn(u32) -> bool,
    options: &Options,
) -> Result<Surface<Point<3>>> {
    let chosen = collect(surface.vertices().filter(|&vertex| is_chosen(vertex)))?;
    let mut part = Surface { ids: collect(chosen.iter().copied())?, ..surface.select(&chosen)? };
    Inserter::default().build(&mut part, |_| Entry::Late, options)?;
    Ok(part)
}
