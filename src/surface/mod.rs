//! Convex surfaces: the boundary of a polytope, or a Delaunay triangulation seen as one.
//!
//! A [`Surface`] is points with a [mesh](crate::mesh) over them. It is *bare* if it has points and no mesh yet. It is
//! *tidy*, or finished, if its mesh is compact, every point is a vertex, and the spokes are valid. A finished surface
//! whose points span no solid is *flat*, and has an empty mesh.
//!
//! Ties are broken by symbolic perturbation: each point is pulled outwards by an infinitesimal, and lexicographically
//! smaller points by infinitely more. That puts every input in general position. A point inside an edge or a face is
//! left behind by the corners around it, and a flat face becomes a fan from its least corner. So the triangles depend
//! only on the points, whichever algorithm finds them.

mod curve;
mod geometry;
mod inserter;
mod lifted;
mod rounds;
mod sheared;
mod spatial;

pub(crate) use curve::Curve;
pub(crate) use geometry::{Geometry, Planar, wins_tie};
pub(crate) use inserter::Inserter;
pub(crate) use lifted::INFINITY;
pub(crate) use rounds::{Priority, all_late, deal_into_rounds};
pub(crate) use sheared::Sheared;
pub(crate) use spatial::{are_collinear, projection};

use crate::error::{Error, ErrorKind, Result, ensure};
use crate::exact::orient2;
use crate::mesh::{Mesh, Mismatch, NONE, edges_of, triangle_of};
use crate::options::Options;
use crate::points::Point;
use crate::progress::{checkpoint, find};
use crate::util::memory::{Grow, collect};

/// The most points that may remain for a mesh, once those plainly inside are discarded. More are an error of kind
/// [`Limit`](ErrorKind::Limit).
pub const MAX_VERTICES: usize = 500_000_000;

/// A kind of point, and what convexity means for it.
pub(crate) trait Vertex: Copy + Send + Sync {
    /// Where a walk looks at the surface from. Seen from there, the triangles cover each direction once.
    type Viewpoint;

    /// Whether `point` lies above the triangle, ties broken. The four must be distinct.
    fn sees(triangle: [&Self; 3], point: &Self) -> bool;

    /// Four of the candidates that span a solid, the last lying below the triangle of the others.
    fn seed(points: &[Self], candidates: impl Iterator<Item = u32> + Clone) -> Result<Option<[u32; 4]>>;

    /// A point strictly inside a seed from which to view the surface, if there is a representable one.
    fn viewpoint(seed: [&Self; 4]) -> Option<Self::Viewpoint>;

    /// Whether, from the viewpoint, `point` lies strictly to the right of the edge from `a` to `b`.
    fn is_beyond(viewpoint: &Self::Viewpoint, a: &Self, b: &Self, point: &Self) -> bool;

    /// Whether it is the vertex that closes a triangulation, [`INFINITY`].
    fn is_infinite(&self) -> bool {
        false
    }
}

/// A vertex that is a position. It can be removed again, and some of them may be flat.
pub(crate) trait Position: Vertex + Default + PartialOrd {
    /// The rounded 3D offset from a finite vertex, or one that gives the same orientations.
    fn offset_from(&self, center: &Self) -> Point<3>;

    /// Reduces points that span no solid to their hull. Returns the tests made, with those that found them flat.
    fn flatten(surface: &mut Surface<Self>, options: &Options) -> Result<u64>;
}

/// Distinct points, near ones close together in memory, and a mesh over them unless they are flat.
pub(crate) struct Surface<P> {
    pub points: Vec<P>,
    /// What the caller knows each point by: usually its index in the input.
    pub ids: Vec<u32>,
    pub mesh: Mesh,
    /// A half-edge that leaves each vertex.
    pub spokes: Vec<u32>,
}

impl<P> Default for Surface<P> {
    fn default() -> Self {
        Self { points: Vec::new(), ids: Vec::new(), mesh: Mesh::default(), spokes: Vec::new() }
    }
}

impl<P: Vertex> Surface<P> {
    pub fn len(&self) -> usize {
        self.points.len()
    }

    pub fn vertices(&self) -> std::ops::Range<u32> {
        0..self.len() as u32
    }

    /// These vertices alone, with no mesh yet.
    pub fn select(&self, vertices: &[u32]) -> Result<Self> {
        self.select_into(vertices, Self::default())
    }

    /// The same in the memory of a surface that is done with.
    pub fn select_into(&self, vertices: &[u32], mut buffers: Self) -> Result<Self> {
        buffers.clear();
        buffers.points.try_extend(vertices.iter().map(|&vertex| self.points[vertex as usize]))?;
        buffers.ids.try_extend(vertices.iter().map(|&vertex| self.ids[vertex as usize]))?;
        Ok(buffers)
    }

    /// A copy, in the memory of a surface that is done with.
    pub fn copy_into(&self, mut buffers: Self) -> Result<Self> {
        buffers.clear();
        buffers.spokes.clear();
        buffers.points.try_extend(self.points.iter().copied())?;
        buffers.ids.try_extend(self.ids.iter().copied())?;
        buffers.spokes.try_extend(self.spokes.iter().copied())?;
        buffers.mesh.copy_from(&self.mesh, 0)?;
        Ok(buffers)
    }

    pub fn clear(&mut self) {
        self.points.clear();
        self.ids.clear();
        self.mesh.overwrite(&Mesh::default());
    }

    /// Makes the capacity enough for this many vertices in total, and for their 2V - 4 triangles.
    pub fn ensure_capacity(&mut self, vertices: usize) -> Result<()> {
        self.points.reserve_total(vertices)?;
        self.ids.reserve_total(vertices)?;
        self.spokes.reserve_total(vertices)?;
        self.mesh.ensure_capacity(2 * vertices)
    }

    /// Becomes a copy of `other`. The capacity must suffice, since growing here could not report a failure.
    pub fn overwrite(&mut self, other: &Self) {
        self.points.clone_from(&other.points);
        self.ids.clone_from(&other.ids);
        self.spokes.clone_from(&other.spokes);
        self.mesh.overwrite(&other.mesh);
    }

    #[inline(always)]
    pub fn point(&self, vertex: u32) -> &P {
        &self.points[vertex as usize]
    }

    #[inline]
    pub fn neighbors(&self, vertex: u32) -> impl Iterator<Item = u32> + Clone {
        self.mesh.star(self.spokes[vertex as usize]).map(|edge| self.mesh.target(edge))
    }

    pub fn is_finite(&self, corners: [u32; 3]) -> bool {
        !corners.iter().any(|&corner| self.point(corner).is_infinite())
    }

    /// Makes the mesh from bare triangles, none of which repeats a corner. If they do not close up, the
    /// error is of the given kind.
    pub fn pair(&mut self, triangles: &[[u32; 3]], kind: ErrorKind) -> Result<()> {
        self.mesh = Mesh::paired(triangles.iter().copied(), self.len())?.map_err(|mismatch| match mismatch {
            Mismatch::Open(at) => Error::new(kind, format_args!("triangle {at}: the mesh is open at one of its edges")),
            Mismatch::Overlap(first, at) => {
                Error::new(kind, format_args!("triangle {at}: it overlaps triangle {first}, so the mesh is not convex"))
            }
        })?;
        Ok(())
    }

    /// A half-edge of a compact mesh whose triangle is seen from across it.
    pub fn reflex_edge(&self) -> Result<Option<u32>> {
        let mesh = &self.mesh;
        let is_reflex =
            |edge: u32| sees(&self.points[..], mesh.corners(triangle_of(edge)), mesh.apex(mesh.twin(edge)), &mut 0);
        find(mesh.edges(), |edge| edge < mesh.twin(edge) && is_reflex(edge))
    }

    /// After editing: drops dead triangles, and finds the spokes of the points that are vertices.
    pub fn find_spokes(&mut self) -> Result<()> {
        self.mesh.compact();
        self.find_spokes_of_compact()
    }

    fn find_spokes_of_compact(&mut self) -> Result<()> {
        checkpoint(1, 2)?;
        self.spokes.clear();
        self.spokes.reserve_total(self.points.capacity())?;
        self.spokes.resize(self.len(), NONE);
        self.mesh.find_spokes(&mut self.spokes);
        Ok(())
    }

    /// After editing: also drops the points that are no longer vertices.
    pub fn tidy(&mut self) -> Result<()> {
        self.mesh.compact();
        self.tidy_compact()
    }

    /// The same, when no triangle is dead.
    pub fn tidy_compact(&mut self) -> Result<()> {
        self.find_spokes_of_compact()?;
        self.drop_unused_points();
        Ok(())
    }

    /// Drops the points that have no spoke. The mesh must be compact.
    pub fn drop_unused_points(&mut self) {
        // By Euler's formula, V vertices have 2V - 4 triangles. With fewer, some points are not vertices.
        if self.mesh.len() + 4 != 2 * self.len() {
            self.renumber(|spoke, _| spoke != NONE);
            self.mesh.rename_vertices(|vertex| self.spokes[vertex as usize]);
            self.spokes.truncate(self.points.len());
            self.mesh.find_spokes(&mut self.spokes);
        }
    }

    /// Tidies the surface after many removals, given which points are still vertices.
    pub fn retain(&mut self, is_kept: &[bool]) -> Result<()> {
        self.renumber(|_, vertex| is_kept[vertex]);
        let names = collect(self.spokes.iter().copied())?;
        self.spokes.truncate(self.len());
        self.mesh.condense(&names, &mut self.spokes)
    }

    /// Drops points, and leaves each old vertex's new number in the place of its spoke.
    fn renumber(&mut self, is_kept: impl Fn(u32, usize) -> bool) {
        let mut kept = 0;
        for vertex in 0..self.len() {
            // Without a branch: a point that is dropped is copied too, and overwritten by the next.
            self.points[kept] = self.points[vertex];
            self.ids[kept] = self.ids[vertex];
            let spoke = std::mem::replace(&mut self.spokes[vertex], kept as u32);
            kept += usize::from(is_kept(spoke, vertex));
        }
        self.points.truncate(kept);
        self.ids.truncate(kept);
    }

    /// Gives the vertices of a tidy surface the numbers of their places in `order`.
    pub fn reorder(&mut self, order: impl Iterator<Item = u32>) {
        // The spokes are found again at the end, so meanwhile their buffer holds each vertex's new number.
        let numbers = &mut self.spokes;
        (0..).zip(order).for_each(|(number, vertex)| numbers[vertex as usize] = number);
        self.mesh.rename_vertices(|vertex| numbers[vertex as usize]);
        // Permute in place. Each swap takes one point to its final place.
        for vertex in 0..numbers.len() {
            while numbers[vertex] as usize != vertex {
                let place = numbers[vertex] as usize;
                debug_assert_ne!(numbers[place] as usize, place, "the order names each vertex once");
                self.points.swap(vertex, place);
                self.ids.swap(vertex, place);
                numbers.swap(vertex, place);
            }
        }
        self.mesh.find_spokes(&mut self.spokes);
    }

    /// Each triangle's number among the finite ones, or `NONE`.
    pub fn finite_numbers(&self) -> Result<Vec<u32>> {
        let mut count = 0;
        collect(self.mesh.all_corners().map(|corners| {
            count += u32::from(self.is_finite(corners));
            if self.is_finite(corners) { count - 1 } else { NONE }
        }))
    }

    /// For each finite triangle, the finite ones across its three edges, or `NONE`.
    pub fn triangle_neighbors(&self, out: &mut [[u32; 3]]) -> Result<()> {
        let numbers = self.finite_numbers()?;
        for (triangle, &number) in (0..).zip(&numbers).filter(|(_, number)| **number != NONE) {
            out[number as usize] = edges_of(triangle).map(|edge| numbers[triangle_of(self.mesh.twin(edge)) as usize]);
        }
        Ok(())
    }

    /// Gives back memory that a finished surface will not use.
    pub fn trim(&mut self) {
        self.points.trim();
        self.ids.trim();
        self.spokes.trim();
        self.mesh.trim();
    }

    pub fn bytes_held(&self) -> usize {
        self.points.bytes_held() + self.ids.bytes_held() + self.spokes.bytes_held() + self.mesh.bytes_held()
    }
}

/// [`Geometry::sees`], counting the test.
#[inline(always)]
pub(crate) fn sees<G: Geometry + ?Sized>(points: &G, triangle: [u32; 3], vertex: u32, tests: &mut u64) -> bool {
    *tests += 1;
    points.sees(triangle, vertex)
}

pub(crate) fn within_vertex_limit(count: usize) -> Result<()> {
    ensure!(count <= MAX_VERTICES, Limit, "{count} possible vertices are more than the limit of {MAX_VERTICES}");
    Ok(())
}

/// Checks that saved triangles are as many as a closed surface has, over vertices that there are.
pub(crate) fn check_corners(triangles: &[[u32; 3]], vertices: usize) -> Result<()> {
    let count = triangles.len();
    ensure!(vertices >= 4 && count + 4 == 2 * vertices, Invalid, "{count} triangles cannot close {vertices} vertices");
    for (at, &[a, b, c]) in triangles.iter().enumerate() {
        let are_sound = (a.max(b).max(c) as usize) < vertices && a != b && b != c && c != a;
        ensure!(are_sound, Invalid, "triangle {at}: a corner is out of range or repeated");
    }
    within_vertex_limit(vertices)
}

/// [`wins_tie`] for four coplanar points. `flat` is a projection of them in which the triangle of the first three has
/// an area.
fn wins_tie_of_points<P: Position>(four: [&P; 4], flat: [[f64; 2]; 4]) -> bool {
    wins_tie(|a, b| four[a] < four[b], |[a, b, c]| orient2(flat[a], flat[b], flat[c]))
}

/// The candidate that scores highest among a few probes if it passes the exact test, else any that does.
fn pick(
    candidates: impl Iterator<Item = u32> + Clone,
    score: impl Fn(u32) -> f64,
    passes: impl Fn(u32) -> bool,
) -> Result<Option<u32>> {
    // More probes find a larger seed, at the cost of scoring them.
    const PROBES: usize = 16;
    let probes = candidates.clone().step_by(1 + candidates.size_hint().0 / PROBES).take(PROBES);
    let best =
        probes.map(|probe| (score(probe), probe)).reduce(|best, other| if other.0 > best.0 { other } else { best });
    find(best.map(|(_, best)| best).into_iter().chain(candidates), passes)
}
