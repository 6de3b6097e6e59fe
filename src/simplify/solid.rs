//! The exact hull of some of a solid's vertices, while they come and go.

use super::greedy::{Partial, Witness};
use crate::error::Result;
use crate::mesh::{Hole, Mesh, NONE, triangle_of};
use crate::options::Options;
use crate::points::Point;
use crate::proximity::{nearest_on_triangle, spread};
use crate::surface::{Entry, Inserter, Surface, Vertex, sees};
use crate::util::memory::{collect, filled};
use crate::util::vector::{add_multiple, cross, dot, length, squared, sub};

/// Wrapping a hole takes time in the square of the degree, so past this the hull is built again instead.
const MOST_NEIGHBORS: usize = 128;

pub(super) struct PartialSolid<'a> {
    whole: &'a Surface<Point<3>>,
    scaled: &'a [Point<3>],
    mesh: Mesh,
    /// `NONE` for a dropped vertex.
    spokes: Vec<u32>,
    len: usize,
    /// Four vertices that span a solid, and a point inside them if doubles hold one.
    seed: [u32; 4],
    viewpoint: Option<Point<3>>,
    hole: Hole,
    inserter: Inserter,
}

impl<'a> PartialSolid<'a> {
    pub fn new(whole: &'a Surface<Point<3>>, scaled: &'a [Point<3>]) -> Result<Self> {
        let seed = wide_seed(whole, scaled, &collect(whole.vertices())?)?.expect("the whole is solid");
        let (mut mesh, mut spokes, mut hole) = (Mesh::default(), filled(whole.len(), NONE)?, Hole::default());
        mesh.start(seed)?;
        mesh.find_spokes(&mut spokes);
        hole.allow(MOST_NEIGHBORS)?;
        let viewpoint = Vertex::viewpoint(seed.map(|vertex| whole.point(vertex)));
        Ok(Self { whole, scaled, mesh, spokes, len: 4, seed, viewpoint, hole, inserter: Inserter::default() })
    }

    /// A triangle that a dropped vertex sees.
    #[inline]
    fn seen_by(&self, vertex: u32, near: u32) -> u32 {
        let (Self { whole, mesh, .. }, spoke) = (self, self.spokes[near as usize]);
        match self.viewpoint {
            Some(viewpoint) => mesh.walk(triangle_of(spoke), &mut 0, |a, b| {
                Vertex::is_beyond(&viewpoint, whole.point(a), whole.point(b), whole.point(vertex))
            }),
            None => {
                let mut all = mesh.star(spoke).map(triangle_of).chain(0..mesh.len() as u32);
                let is_seen = |&at: &u32| mesh.is_alive(at) && sees(&whole.points, mesh.corners(at), vertex, &mut 0);
                all.find(is_seen).expect("a vertex lies outside")
            }
        }
    }

    /// Marks all that it sees, and leaves them in the cavity.
    fn explore(&mut self, vertex: u32, seen: u32) -> Result<()> {
        let sees = |_, corners: [u32; 3]| sees(&self.whole.points, corners, vertex, &mut 0);
        self.mesh.explore(&mut self.inserter.cavity, vertex, seen, sees)
    }

    #[inline]
    fn witness(&self, vertex: u32, triangle: u32) -> Witness {
        let (point, corners @ [a, b, c]) = (|at: u32| self.scaled[at as usize], self.mesh.corners(triangle));
        let nearest = nearest_on_triangle(point(vertex), [point(a), point(b), point(c)]);
        Witness { distance: squared(sub(point(vertex), nearest)).sqrt(), corners }
    }

    fn others(&self, vertex: u32) -> impl Iterator<Item = u32> + Clone {
        self.whole.vertices().filter(move |&other| other != vertex && self.spokes[other as usize] != NONE)
    }

    /// Makes sure that the seed does without a vertex. Returns false if the others are flat.
    fn spare_from_seed(&mut self, vertex: u32) -> Result<bool> {
        if self.seed.contains(&vertex) {
            let Some(seed) = wide_seed(self.whole, self.scaled, &collect(self.others(vertex))?)? else {
                return Ok(false);
            };
            (self.seed, self.viewpoint) = (seed, Vertex::viewpoint(seed.map(|corner| self.whole.point(corner))));
        }
        Ok(true)
    }
}

fn wide_seed(whole: &Surface<Point<3>>, scaled: &[Point<3>], members: &[u32]) -> Result<Option<[u32; 4]>> {
    let widest = spread::<4>(&collect(members.iter().map(|&member| scaled[member as usize]))?);
    match Vertex::seed(&whole.points, widest.into_iter().map(|at| members[at as usize]))? {
        None => Vertex::seed(&whole.points, members.iter().copied()),
        seed => Ok(seed),
    }
}

impl Partial for PartialSolid<'_> {
    fn len(&self) -> usize {
        self.len
    }

    fn contains(&self, vertex: u32) -> bool {
        self.spokes[vertex as usize] != NONE
    }

    /// The nearest point lies on a triangle that the vertex sees.
    fn measure(&mut self, vertex: u32, near: u32, enough: f64) -> Result<Witness> {
        let seen = self.seen_by(vertex, near);
        let first = self.witness(vertex, seen);
        if first.distance < enough {
            return Ok(first);
        }
        self.explore(vertex, seen)?;
        self.mesh.restore(&self.inserter.cavity);
        let others = self.inserter.cavity.triangles[1..].iter().map(|&triangle| self.witness(vertex, triangle));
        Ok(others.fold(first, |best, other| if other.distance < best.distance { other } else { best }))
    }

    /// In a direction in which it is above its neighbours, the highest of those is the highest of all others.
    fn stands_out(&self, vertex: u32, distance: f64) -> bool {
        let offset = |to: u32| sub(self.scaled[vertex as usize], self.scaled[to as usize]);
        let star = self.mesh.star(self.spokes[vertex as usize]);
        let offsets = star.map(|edge| [offset(self.mesh.target(edge)), offset(self.mesh.apex(edge))]);
        let up = offsets.clone().fold([0.0; 3], |sum, [a, b]| add_multiple(sum, 1.0, cross(a, b)));
        let least = (distance + 16.0 * f64::EPSILON) * length(up);
        offsets.clone().all(|[a, _]| dot(up, a) > least)
    }

    fn insert(&mut self, vertex: u32, near: u32) -> Result<()> {
        self.explore(vertex, self.seen_by(vertex, near))?;
        self.mesh.fill_keeping_spokes(&mut self.inserter.cavity, &mut self.spokes)?;
        self.len += 1;
        Ok(())
    }

    fn remove(&mut self, vertex: u32) -> Result<Option<u32>> {
        if !self.spare_from_seed(vertex)? {
            return Ok(None);
        }
        let spoke = std::mem::replace(&mut self.spokes[vertex as usize], NONE);
        let near = self.mesh.target(spoke);
        if self.mesh.survey(&mut self.hole, spoke, MOST_NEIGHBORS) {
            self.hole.wrap(|triangle, other| sees(&self.whole.points, triangle, other, &mut 0));
            self.mesh.close(&mut self.hole, &mut self.spokes);
        } else {
            let members = collect(self.others(vertex))?;
            self.mesh.clear(0, 0)?;
            self.inserter.grow(
                &mut self.mesh,
                self.whole,
                members.iter().copied(),
                |_| Entry::Late,
                &Options::new(),
            )?;
            self.mesh.compact();
            self.mesh.find_spokes(&mut self.spokes);
        }
        self.len -= 1;
        Ok(Some(near))
    }
}
