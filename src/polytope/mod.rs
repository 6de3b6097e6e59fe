//! Convex polytopes in 3D: building one, and what can be asked of it.

mod builder;
mod faces;
mod images;
mod import;
mod merging;
mod query;
mod quickhull;
mod saved;
mod small;
mod validate;

pub(crate) use builder::{Solid, SolidBuilder};
pub(crate) use faces::bend;
pub(crate) use merging::merge_faces;
pub(crate) use query::hierarchy::Hierarchy;
pub(crate) use query::support::{SupportIndex, hull_of};
pub(crate) use small::SmallBuilder;

use crate::error::{Result, ensure};
use crate::mesh::{Link, NONE};
use crate::options::Options;
use crate::points::{Point, Points};
use crate::progress::step;
use crate::proximity::FacetTree;
use crate::shape::solver::{Answer, Builder, Input, Solver};
use crate::surface::Surface;
use crate::util::float_mode::in_standard_mode;
use crate::util::groups::Groups;
use crate::util::memory::{Boxed, Grow};
use crate::util::once::get_or_build;
use faces::Faces;
use merging::MergedFaces;
use query::locator::Locator;
use query::measures;
use std::convert::Infallible;
use std::fmt;
use std::sync::OnceLock;

/// What a list of triangle neighbours holds for an edge with nothing beyond it.
pub const NO_NEIGHBOR: u32 = 0xffff_ffff;
const _: () = assert!(NO_NEIGHBOR == NONE);

/// The exact convex hull of 3D points, in O(n log n) expected time.
///
/// # Errors
///
/// [`NotFinite`](crate::ErrorKind::NotFinite) for an infinite coordinate, or for NaN without
/// [`skip_nan`](Options::skip_nan). [`Argument`](crate::ErrorKind::Argument) if the points are not 3D, or if the
/// options name a method other than `Auto`. Also the [common errors](Polytope#errors).
///
/// ```
/// use hullwright::{Options, hull3};
///
/// let grid: Vec<[i32; 3]> = (0..27).map(|i| [i % 3, i / 3 % 3, i / 9]).collect();
/// let cube = hull3(&grid, &Options::new())?;
/// assert_eq!((cube.vertices().len(), cube.triangles().len(), cube.face_count()), (8, 12, 6));
/// assert_eq!(cube.volume(), 8.0);
/// # Ok::<(), hullwright::Error>(())
/// ```
pub fn hull3<'a>(points: impl Into<Points<'a>>, options: &Options) -> Result<Polytope> {
    let mut polytope = Polytope::default();
    polytope.refill(points, options)?;
    Ok(polytope)
}

/// A convex solid, polygon, segment, point or, by default, nothing. Its vertices are corners only.
///
/// A vertex has a number, its position in [`vertices`](Self::vertices), and an id, its index in the
/// input that the first polytope was built from. Ids pass unchanged through splitting and merging.
///
/// ```
/// use hullwright::{Options, hull3};
///
/// let points = [[0, 0, 0], [4, 0, 0], [4, 4, 0], [0, 4, 0], [2, 2, 1], [2, 2, 3]];
/// let mut pyramid = hull3(&points, &Options::new())?;
/// pyramid.validate()?;
/// assert_eq!((pyramid.dimension(), pyramid.vertices().len(), pyramid.face_count()), (3, 5, 5));
///
/// // Triangles and faces hold vertex numbers, and ids lead back to the input.
/// let apex = pyramid.extreme([0.0, 0.0, 1.0])?;
/// assert_eq!((pyramid.ids()[apex], pyramid.vertex_neighbors(apex)?.len()), (5, 4));
/// let base = pyramid.face_planes()?.iter().position(|plane| plane[2] < 0.0).unwrap();
/// assert_eq!(pyramid.face(base)?.len(), 4);
///
/// let mut neighbors = vec![[0; 3]; pyramid.triangles().len()];
/// pyramid.triangle_neighbors(&mut neighbors)?;
///
/// pyramid.refill(&points[..4], &Options::new())?;
/// assert_eq!(pyramid.dimension(), 2);
/// # Ok::<(), hullwright::Error>(())
/// ```
///
/// # Errors
///
/// Three errors are common to the calls that build a polytope or a table for its queries:
/// [`Memory`](crate::ErrorKind::Memory) if an allocation fails, [`Cancelled`](crate::ErrorKind::Cancelled) if a
/// progress callback asks to stop, and [`Limit`](crate::ErrorKind::Limit) for a count past
/// [`MAX_POINTS`](crate::MAX_POINTS) or [`MAX_VERTICES`](crate::MAX_VERTICES). A call that fails leaves the polytope as
/// it was.
#[derive(Default)]
pub struct Polytope {
    pub(crate) solid: Solid,
    cache: QueryCache,
    /// Boxed, since most polytopes are filled once and never need it again.
    solver: Boxed<Solver<SolidBuilder>>,
    /// What it held before it was last derived from another polytope. Fresh memory costs more than a merge.
    spare: Solid,
}

/// Structures that the first query to need them builds.
#[derive(Default)]
struct QueryCache {
    /// What a simplified solid shows for its faces. It is made with the solid, and forgotten with the rest.
    merged_faces: Option<MergedFaces>,
    face_count: OnceLock<usize>,
    faces: OnceLock<Faces>,
    planes: OnceLock<Vec<[f64; 4]>>,
    edges: OnceLock<Groups<u32>>,
    locator: OnceLock<Locator>,
    support: OnceLock<SupportIndex>,
    facet_tree: OnceLock<FacetTree>,
    links: OnceLock<Groups<Link>>,
}

impl Polytope {
    /// Like [`hull3`], but from the second call on it keeps its working memory for the next.
    ///
    /// # Errors
    ///
    /// Those of [`hull3`].
    pub fn refill<'a>(&mut self, points: impl Into<Points<'a>>, options: &Options) -> Result<()> {
        in_standard_mode(|| {
            options.method.require_auto("a hull in space")?;
            self.rebuild(SolidBuilder::view(points.into(), options)?, options, |_| Ok(()))
        })
    }

    /// `amend` may change the hull, or refuse it, before it takes the place of this one.
    pub(crate) fn rebuild(
        &mut self,
        points: Points<'_>,
        options: &Options,
        amend: impl FnOnce(&mut Solid) -> Result<()>,
    ) -> Result<()> {
        let input = Input::new(points, options);
        // The first fill keeps no working memory. A second shows that the polytope is being reused.
        if self.solid.bytes_held() == 0 {
            let mut solver = Solver::<SolidBuilder>::default();
            solver.solve(input)?;
            amend(&mut solver.draft)?;
            solver.deliver(&mut self.solid);
            self.solid.trim();
        } else {
            let solver = self.solver.get_or_default()?;
            solver.solve(input)?;
            amend(&mut solver.draft)?;
            std::mem::swap(&mut self.solid, &mut solver.draft);
        }
        self.cache = QueryCache::default();
        Ok(())
    }

    /// A new polytope, made as by [`derive`](Self::derive).
    pub(crate) fn derived(derive: impl FnOnce(&mut Solid) -> Result<()>) -> Result<Self> {
        let mut polytope = Self::default();
        polytope.derive(derive)?;
        Ok(polytope)
    }

    /// Becomes what is built in its spare memory, or stays as it is if that fails.
    pub(crate) fn derive(&mut self, derive: impl FnOnce(&mut Solid) -> Result<()>) -> Result<()> {
        derive(&mut self.spare)?;
        self.adopt_spare();
        Ok(())
    }

    pub(crate) fn spare(&mut self) -> &mut Solid {
        &mut self.spare
    }

    /// Becomes what was built in its spare memory. The old solid becomes the spare, and a refill's buffers are freed.
    pub(crate) fn adopt_spare(&mut self) {
        std::mem::swap(&mut self.solid, &mut self.spare);
        self.cache = QueryCache::default();
        self.solver = Boxed::default();
    }

    pub(crate) fn swap_in(&mut self, solid: &mut Solid) {
        std::mem::swap(&mut self.solid, solid);
        self.cache = QueryCache::default();
    }

    /// Becomes its spare, and shows its faces merged within a tolerance.
    pub(crate) fn adopt_spare_merged(&mut self, tolerance: f64) -> Result<()> {
        let surface = &self.spare.surface;
        let merged = (tolerance > 0.0 && !surface.mesh.is_empty()).then(|| MergedFaces::new(surface, tolerance));
        let merged = merged.transpose()?;
        self.adopt_spare();
        self.cache.merged_faces = merged;
        Ok(())
    }

    pub(crate) fn surface(&self) -> &Surface<Point<3>> {
        &self.solid.surface
    }

    pub(crate) fn links(&self) -> &OnceLock<Groups<Link>> {
        &self.cache.links
    }

    /// -1 if empty, 0 for a point, 1 for a segment, 2 if flat, 3 if solid.
    pub fn dimension(&self) -> i32 {
        if self.surface().mesh.is_empty() { self.vertices().len().min(3) as i32 - 1 } else { 3 }
    }

    /// The coordinates of each vertex. Those of a flat polytope go once around it.
    pub fn vertices(&self) -> &[[f64; 3]] {
        &self.surface().points
    }

    /// The id of each vertex: its index in the original input, or [`NO_ID`](crate::NO_ID) for a corner that a cut or an
    /// intersection made.
    pub fn ids(&self) -> &[u32] {
        &self.surface().ids
    }

    /// Vertex numbers, counter-clockwise from outside: 2V - 4 triangles when solid, V - 2 when flat.
    pub fn triangles(&self) -> &[[u32; 3]] {
        &self.solid.triangles
    }

    /// Writes, for each triangle, those across its edges from corner 0 to 1, 1 to 2 and 2 to 0.
    /// The boundary of a flat polytope has [`NO_NEIGHBOR`].
    ///
    /// # Errors
    ///
    /// [`Argument`](crate::ErrorKind::Argument) unless `neighbors` has one entry for each triangle, and the [common
    /// errors](Self#errors).
    pub fn triangle_neighbors(&self, neighbors: &mut [[u32; 3]]) -> Result<()> {
        let count = self.triangles().len();
        ensure!(neighbors.len() == count, Argument, "{count} triangles need as many entries, not {}", neighbors.len());
        if self.dimension() == 2 {
            // Triangle t of the fan is [0, t + 1, t + 2], so its middle edge is on the boundary.
            for (at, entry) in (0u32..).zip(neighbors) {
                *entry = [at.checked_sub(1).unwrap_or(NONE), NONE, if at + 1 < count as u32 { at + 1 } else { NONE }];
            }
            return Ok(());
        }
        self.surface().triangle_neighbors(neighbors)
    }

    /// The vertices joined to this one by an edge between two exact faces, counter-clockwise from outside.
    ///
    /// # Errors
    ///
    /// [`Argument`](crate::ErrorKind::Argument) if there is no such vertex, and the [common errors](Self#errors).
    pub fn vertex_neighbors(&self, vertex: usize) -> Result<&[u32]> {
        in_standard_mode(|| {
            let count = self.vertices().len();
            ensure!(vertex < count, Argument, "vertex {vertex} is out of range: there are {count}");
            Ok(get_or_build(&self.cache.edges, || faces::true_edges(self.surface()))?.get(vertex))
        })
    }

    /// The number of faces, with coplanar triangles merged exactly: 6 for a cube, 1 if flat. Those of a
    /// [simplified](Self::simplify) polytope are merged within its tolerance.
    pub fn face_count(&self) -> usize {
        if let Some(faces) = self.merged_faces().map(|merged| &merged.faces).or(self.cache.faces.get()) {
            return faces.loops.count();
        }
        let Ok(count) = get_or_build(&self.cache.face_count, || {
            Ok::<_, Infallible>(in_standard_mode(|| faces::count(self.surface())))
        });
        *count
    }

    /// A face's vertex numbers, counter-clockwise from outside.
    ///
    /// # Errors
    ///
    /// [`Argument`](crate::ErrorKind::Argument) if there is no such face, and the [common errors](Self#errors).
    pub fn face(&self, face: usize) -> Result<&[u32]> {
        let loops = &self.faces()?.loops;
        ensure!(face < loops.count(), Argument, "face {face} is out of range: there are {}", loops.count());
        Ok(loops.get(face))
    }

    /// The vertex numbers of all faces, and where each face starts among them. A last start ends the last face.
    ///
    /// # Errors
    ///
    /// Only the [common errors](Self#errors), while the faces are first found.
    pub fn face_loops(&self) -> Result<(&[u32], &[u32])> {
        self.faces().map(|faces| (&faces.loops.items[..], &faces.loops.starts[..]))
    }

    /// The face that each triangle lies in.
    ///
    /// # Errors
    ///
    /// Only the [common errors](Self#errors), while the faces are first found.
    pub fn triangle_faces(&self) -> Result<&[u32]> {
        self.faces().map(|faces| &faces.of_triangles[..])
    }

    fn merged_faces(&self) -> Option<&MergedFaces> {
        self.cache.merged_faces.as_ref()
    }

    fn faces(&self) -> Result<&Faces> {
        self.merged_faces().map_or_else(|| self.exact_faces(), |merged| Ok(&merged.faces))
    }

    pub(crate) fn exact_face_loops(&self) -> Result<&Groups<u32>> {
        self.exact_faces().map(|faces| &faces.loops)
    }

    pub(crate) fn exact_triangle_faces(&self) -> Result<&[u32]> {
        self.exact_faces().map(|faces| &faces.of_triangles[..])
    }

    fn exact_faces(&self) -> Result<&Faces> {
        get_or_build(&self.cache.faces, || in_standard_mode(|| Faces::of(self.surface())))
    }

    /// A face's plane `[a, b, c, d]`, rounded, with the unit normal pointing out: `a*x + b*y + c*z + d`
    /// is the signed distance from it.
    ///
    /// # Errors
    ///
    /// Those of [`face`](Self::face).
    pub fn face_plane(&self, face: usize) -> Result<[f64; 4]> {
        let corners = self.face(face)?;
        Ok(self
            .merged_faces()
            .map_or_else(|| in_standard_mode(|| self.plane_through(corners)), |merged| merged.planes[face]))
    }

    /// The plane of every face, as [`face_plane`](Self::face_plane) gives it.
    ///
    /// # Errors
    ///
    /// Only the [common errors](Self#errors), while the planes are first computed.
    pub fn face_planes(&self) -> Result<&[[f64; 4]]> {
        if let Some(merged) = self.merged_faces() {
            return Ok(&merged.planes);
        }
        let build = || {
            let loops = &self.faces()?.loops;
            let mut planes = Vec::new();
            planes.reserve_total(loops.count())?;
            for face in 0..loops.count() {
                step(face, loops.count())?;
                planes.push(self.plane_through(loops.get(face)));
            }
            Ok(planes)
        };
        get_or_build(&self.cache.planes, || in_standard_mode(build)).map(Vec::as_slice)
    }

    fn plane_through(&self, vertices: &[u32]) -> [f64; 4] {
        measures::plane(vertices.iter().map(|&vertex| *self.surface().point(vertex)))
    }

    /// The orientation tests that made this polytope. The parts of a split share those made for all.
    /// Under [`Method::Auto`](crate::Method::Auto), the planar hull that finishes a flat result is left out.
    /// For a [simplified](Self::simplify) polytope, each distance that was measured counts as a test too.
    pub fn test_count(&self) -> u64 {
        self.solid.tests
    }

    /// The bytes that it holds, with any working memory but without the tables that queries build.
    pub fn memory(&self) -> usize {
        let working = self.solver.bytes_held() + self.solver.get().map_or(0, Solver::bytes_held);
        size_of::<Self>() + self.solid.bytes_held() + self.spare.bytes_held() + working
    }
}

impl fmt::Debug for Polytope {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = formatter.debug_struct("Polytope");
        fields
            .field("ids", &self.ids())
            .field("vertices", &self.vertices())
            .field("triangles", &self.triangles())
            .finish()
    }
}
