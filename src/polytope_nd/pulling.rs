//! The pulling triangulation of a polytope's boundary, from which vertices lie in which facets.
//!
//! 1. A face that is not a simplex is the union of the pyramids from its lowest vertex to those of its own facets that
//!    lack it. Divide each of those in the same way. The recursion is as deep as the dimension.
//! 2. Pair the simplices' facets.
//! 3. Orient them all like the first, and all outward if that means anything.
//!
//! Invariant: a face is divided the same way wherever it is met, so the simplices meet face to face.

use super::{Boundary, PolytopeND};
use crate::cone::Incidence;
use crate::error::{Result, ensure};
use crate::exact::determinant_sign;
use crate::options::Options;
use crate::progress::step;
use crate::simplicial::{Complex, Variable};
use crate::util::groups::Groups;
use crate::util::memory::{Grow, collect, filled};

pub(super) fn triangulate(body: &PolytopeND, incidence: &Incidence) -> Result<Boundary> {
    let width = body.width();
    if width == 0 {
        return Ok(Boundary::default());
    }
    let mut puller = Puller {
        incidence,
        options: Options::new().max_simplices(body.max_simplices),
        width,
        apexes: Vec::new(),
        corners: Vec::new(),
        sizes: filled(incidence.vertices.count(), 0)?,
    };
    let mut facets = Vec::new();
    for facet in 0..incidence.vertices.count() {
        puller.divide(incidence.vertices.get(facet))?;
        facets.try_extend((facets.len()..puller.corners.len() / width).map(|_| facet as u32))?;
    }
    let mut mesh = Complex::new(Variable::new(width));
    mesh.corners = puller.corners;
    ensure!(mesh.corners.len() < u32::MAX as usize, Limit, "{} simplices have more than 2^32 facets", facets.len());
    mesh.pair_closed()?;
    let mut is_reversed = reversed_simplices(&mesh)?;
    let (mut corners, mut neighbors) = mesh.into_corners_and_neighbors()?;
    if width > 1 {
        if body.is_solid() && is_inward(body, &corners[..width], incidence.vertices.get(0))? {
            is_reversed.iter_mut().for_each(|own| *own = !*own);
        }
        for simplex in (0..facets.len()).filter(|&simplex| is_reversed[simplex]) {
            corners.swap(simplex * width, simplex * width + 1);
            neighbors.swap(simplex * width, simplex * width + 1);
        }
    }
    Ok(Boundary { corners, neighbors, facets })
}

struct Puller<'a> {
    incidence: &'a Incidence,
    options: Options,
    width: usize,
    /// The lowest vertex of each face that is being divided.
    apexes: Vec<u32>,
    /// Those of each simplex ascend.
    corners: Vec<u32>,
    /// For each facet, how many vertices it has in a face. All are 0 between two uses.
    sizes: Vec<u32>,
}

impl Puller<'_> {
    /// Step 1, for a face's vertices in ascending order.
    fn divide(&mut self, face: &[u32]) -> Result<()> {
        if self.apexes.len() + face.len() == self.width {
            let count = self.corners.len() / self.width;
            step(count, 2 * count)?;
            self.options.check_simplices(count + 1, self.incidence.vertices.count())?;
            return self.corners.try_extend(self.apexes.iter().chain(face).copied());
        }
        let sides = self.far_sides(face)?;
        self.apexes.try_push(face[0])?;
        (0..sides.count()).try_for_each(|side| self.divide(sides.get(side)))?;
        self.apexes.pop();
        Ok(())
    }

    /// The facets of a face that lack its lowest vertex. A face's facets are the largest of the parts that it shares
    /// with those facets of the body that do not hold all of it.
    fn far_sides(&mut self, face: &[u32]) -> Result<Groups<u32>> {
        let Self { incidence, sizes, .. } = self;
        let facets_at = |vertex: u32| incidence.facets.get(vertex as usize);
        let is_in = |vertex: u32, facet: u32| facets_at(vertex).binary_search(&facet).is_ok();
        let mut pairs =
            collect(face.iter().flat_map(|&vertex| facets_at(vertex).iter().map(move |&own| (own, vertex))))?;
        pairs.iter().for_each(|&(facet, _)| sizes[facet as usize] += 1);
        pairs.sort_unstable();
        let mut sides = Groups::default();
        sides.starts.try_push(0)?;
        for part in pairs.chunk_by(|a, b| a.0 == b.0).filter(|part| part[0].1 != face[0]) {
            let (facet, first) = part[0];
            // Of equal parts, that of the lowest facet counts.
            let rank = |facet: u32| (sizes[facet as usize], std::cmp::Reverse(facet));
            let is_larger = |other: u32| rank(other) > rank(facet) && (sizes[other as usize] as usize) < face.len();
            let covers = |&other: &u32| is_larger(other) && part[1..].iter().all(|&(_, vertex)| is_in(vertex, other));
            if !facets_at(first).iter().any(covers) {
                sides.items.try_extend(part.iter().map(|pair| pair.1))?;
                sides.starts.try_push(sides.items.len() as u32)?;
            }
        }
        pairs.iter().for_each(|&(facet, _)| sizes[facet as usize] = 0);
        Ok(sides)
    }
}

/// Whether each simplex has the other orientation than the first, with its corners ascending.
fn reversed_simplices(mesh: &Complex<Variable>) -> Result<Vec<bool>> {
    let mut is_reversed = filled(mesh.len(), None)?;
    is_reversed[0] = Some(false);
    let mut unexplored = collect([(0, false)])?;
    let mut done = 0;
    while let Some((simplex, own)) = unexplored.pop() {
        step(done, mesh.len())?;
        done += 1;
        for (side, &twin) in mesh.twins[mesh.facets(simplex)].iter().enumerate() {
            let neighbor = mesh.simplex_of(twin);
            // The shared corners ascend in both. So they are oriented alike if their far corners are an odd number of
            // places apart.
            let other = own ^ (side + twin as usize - mesh.facets(neighbor).start).is_multiple_of(2);
            if is_reversed[neighbor as usize].replace(other).is_none() {
                unexplored.try_push((neighbor, other))?;
            }
        }
    }
    collect(is_reversed.into_iter().map(|own| own == Some(true)))
}

/// For a simplex in the facet with these vertices.
fn is_inward(body: &PolytopeND, corners: &[u32], facet: &[u32]) -> Result<bool> {
    let inside = (0..).find(|vertex| facet.binary_search(vertex).is_err()).expect("a facet lacks some vertex");
    // The denominators are last. With that vertex last too, the determinant is that of the vectors from it.
    Ok(determinant_sign(&body.exact_vertices(corners.iter().copied().chain([inside]))?, body.rank)?.is_lt())
}
