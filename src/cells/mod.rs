//! Voronoi cells as a result: a shared [`Diagram`], and arrays that are computed from it when they are first read.
//!
//! | module | its job |
//! |---|---|
//! | [`planar`], [`spatial`] | Compute the arrays of 2D and of 3D cells |
//! | [`simplify`] | Joins the ends of short edges, with the sets of [`copies`] of each corner |
//! | [`saved`] | The saved form |

mod copies;
mod planar;
mod saved;
mod simplify;
mod spatial;

use crate::diagram::spatial::Tetrahedra;
use crate::diagram::{Diagram, Domain, Request, Simplices, Workspace};
use crate::error::{Error, ErrorKind, Result};
use crate::mesh::Mesh;
use crate::options::Options;
use crate::points::Points;
use crate::util::float_mode::in_standard_mode;
use crate::util::once::LazyArray;
use planar::PlanarCells;
use spatial::SpatialCells;
use std::fmt;
use triomphe::Arc;

/// The exact Voronoi cells of 2D points, or their power cells if they have weights, in O(n log n) expected time.
///
/// Cell i is the part of the domain where `|x - points[i]|² - weights[i]` is least. Without a domain, the cells fill
/// the bounding box of the points. The points need not lie in the domain.
///
/// # Errors
///
/// - [`NotFinite`](crate::ErrorKind::NotFinite) for a coordinate or a weight that is not finite. Under
///   [`skip_nan`](Options::skip_nan), a point with a NaN is left out with its weight.
/// - [`Argument`](crate::ErrorKind::Argument) if the domain is 3D, if there is not one weight for each point, or if the
///   options name a method other than `Auto`.
/// - [`Limit`](crate::ErrorKind::Limit) if a point is 2^30 periods away, or if the points and their periodic images are
///   more than [`MAX_VERTICES`](crate::MAX_VERTICES).
/// - The [common errors](Cells#errors).
///
/// # Examples
///
/// ```
/// use hullwright::{Domain, Options, voronoi2};
///
/// let domain = Domain::from_box([0.0, 0.0], [4.0, 2.0], [false, false])?;
/// let cells = voronoi2(&[[0.5, 1.0], [1.5, 1.0]], None, Some(&domain), &Options::new())?;
/// assert_eq!(cells.volumes()?, [2.0, 6.0]);
/// assert_eq!(cells.centroids()?, [0.5, 1.0, 2.5, 1.0]);
/// # Ok::<(), hullwright::Error>(())
/// ```
pub fn voronoi2<'a>(
    points: impl Into<Points<'a>>,
    weights: Option<&[f64]>,
    domain: Option<&Domain>,
    options: &Options,
) -> Result<Cells> {
    let mut cells = Cells::default();
    cells.refill::<Mesh, 2>(points.into(), Request::Cells { weights, domain }, options)?;
    Ok(cells)
}

/// The exact Voronoi cells of 3D points, or their power cells if they have weights. All else is as for [`voronoi2`].
///
/// It takes about as long as [`delaunay3`](crate::delaunay3), and has the same worst case.
///
/// # Errors
///
/// Those of [`voronoi2`], but the domain and the points must be 3D. Also [`Limit`](crate::ErrorKind::Limit) for more
/// tetrahedra than [`max_simplices`](Options::max_simplices) allows.
///
/// # Examples
///
/// The cell of a face-centred cubic crystal is a rhombic dodecahedron:
///
/// ```
/// use hullwright::{Domain, Options, voronoi3};
///
/// let lattice = Domain::from_lattice([[0.0, 1.0, 1.0], [1.0, 0.0, 1.0], [1.0, 1.0, 0.0]])?;
/// let cells = voronoi3(&[[0.0; 3]], None, Some(&lattice), &Options::new())?;
/// assert_eq!(cells.neighbors()?, [0; 12]);
/// assert!((cells.volumes()?[0] - 2.0).abs() < 1e-9);
/// # Ok::<(), hullwright::Error>(())
/// ```
pub fn voronoi3<'a>(
    points: impl Into<Points<'a>>,
    weights: Option<&[f64]>,
    domain: Option<&Domain>,
    options: &Options,
) -> Result<Cells> {
    let mut cells = Cells::default();
    cells.refill::<Tetrahedra, 3>(points.into(), Request::Cells { weights, domain }, options)?;
    Ok(cells)
}

/// Voronoi cells, one for each input point. The default has none, and is 2D.
///
/// In 2D a volume is an area, and a face is an edge. Each array is computed when it is first
/// read. An array of points has [`dimension`](Self::dimension) values for each.
///
/// Which faces exist is exact, and each has a positive area: the cells of a square grid have four, and not eight. A
/// cell without volume has no faces. That is so for a later copy of a point with the same weight, a skipped row, a
/// point that is outweighed, and one too far outside the walls.
///
/// Every array depends only on the points, the weights and the domain. So trainers, seeds and threads all give the same
/// bytes.
///
/// ```
/// use hullwright::{Domain, Options, voronoi2};
///
/// // Two points in a channel that is periodic along x.
/// let channel = Domain::from_box([0.0, 0.0], [4.0, 1.0], [true, false])?;
/// let cells = voronoi2(&[[1.0, 0.5], [2.0, 0.5]], None, Some(&channel), &Options::new())?;
/// assert_eq!(cells.starts()?, [0, 4, 8]);
/// // Cell 0 meets point 1, the top wall, point 1 a period to the left, and the bottom wall.
/// assert_eq!(cells.neighbors()?[..4], [1, -4, 1, -3]);
/// assert_eq!(cells.shifts()?[..8], [0, 0, 0, 0, -1, 0, 0, 0]);
/// assert_eq!(cells.face_areas()?[..4], [1.0, 2.0, 1.0, 2.0]);
/// assert_eq!(cells.corners()?[..8], [1.5, 0.0, 1.5, 1.0, -0.5, 1.0, -0.5, 0.0]);
/// # Ok::<(), hullwright::Error>(())
/// ```
///
/// # Errors
///
/// Two errors are common to the calls that build cells or read their arrays: [`Memory`](crate::ErrorKind::Memory) if an
/// allocation fails, and [`Cancelled`](crate::ErrorKind::Cancelled) if a progress callback asks to stop.
#[derive(Default)]
pub struct Cells {
    /// At most one of these two has a diagram.
    planar: PlanarCells,
    spatial: SpatialCells,
    /// The option that they were built under.
    max_simplices: u64,
    /// That of `simplify`, or 0 if the faces are exact.
    tolerance: f64,
    faces: Faces,
}

/// The arrays that `simplify` changes.
#[derive(Default)]
struct Faces {
    starts: LazyArray<u32>,
    neighbors: LazyArray<i32>,
    shifts: LazyArray<i32>,
    areas: LazyArray<f64>,
    corner_starts: LazyArray<u32>,
    corners: LazyArray<f64>,
}

/// Computes the arrays of one dimension. The arrays that it fills start as zeros, but the corners as NaN.
trait Source {
    fn rows(&self) -> usize;
    fn volumes(&self) -> Result<&[f64]>;
    fn centroids(&self) -> Result<&[f64]>;
    /// For each row.
    fn count_faces(&self, counts: &mut [u32]) -> Result<()>;
    fn list_neighbors(&self, starts: &[u32], neighbors: &mut [i32]) -> Result<()>;
    fn list_shifts(&self, starts: &[u32], shifts: &mut [i32]) -> Result<()>;
    fn measure_faces(&self, starts: &[u32], areas: &mut [f64]) -> Result<()>;
    /// For each face.
    fn count_corners(&self, starts: &[u32], counts: &mut [u32]) -> Result<()>;
    fn round_corners(&self, cells: &Cells, corners: &mut [f64]) -> Result<()>;
}

/// A kind of mesh that cells can be read from.
pub(crate) trait HasCells<const D: usize>: Simplices<D> {
    /// Where cells keep a diagram of this kind.
    fn place_in(cells: &mut Cells) -> &mut Option<Arc<Diagram<Self, D>>>;
}

impl HasCells<2> for Mesh {
    fn place_in(cells: &mut Cells) -> &mut Option<Arc<Diagram<Self, 2>>> {
        &mut cells.planar.diagram
    }
}

impl HasCells<3> for Tetrahedra {
    fn place_in(cells: &mut Cells) -> &mut Option<Arc<Diagram<Self, 3>>> {
        &mut cells.spatial.diagram
    }
}

impl Cells {
    /// The number of cells, which is that of the input's rows.
    pub fn len(&self) -> usize {
        self.source().rows()
    }

    /// Whether there are no cells.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The number of coordinates of a point.
    pub fn dimension(&self) -> usize {
        if self.spatial.diagram.is_some() { 3 } else { 2 }
    }

    /// Each cell's volume, to 1e-9 of itself unless it is beyond the range of normal doubles.
    ///
    /// # Errors
    ///
    /// This and the other arrays have only the [common errors](Self#errors).
    pub fn volumes(&self) -> Result<&[f64]> {
        self.source().volumes()
    }

    /// Each cell's centroid, to 1e-9 of the cell's diameter plus its own rounding. A cell without volume has its own
    /// point, which is NaN for a skipped row. A periodic cell lies around its point, wherever that was given.
    pub fn centroids(&self) -> Result<&[f64]> {
        self.source().centroids()
    }

    /// One for each cell, and one more. Cell i has the faces `starts[i]..starts[i + 1]`. In 2D they run
    /// counter-clockwise. In 3D they go by the indices of their neighbours, and the walls come last, unless
    /// [`simplify`](Self::simplify) has dropped a cell between two.
    pub fn starts(&self) -> Result<&[u32]> {
        self.faces.starts.get_or_fill(self.len() + 1, 0, |starts| {
            self.source().count_faces(&mut starts[1..]).and_then(|()| accumulate(starts))
        })
    }

    /// For each face, the point beyond it, or `-1 - k` for wall k. In a periodic domain, a point may be its own
    /// neighbour, and may meet another through several faces.
    pub fn neighbors(&self) -> Result<&[i32]> {
        self.faces.neighbors.get_or_fill(self.face_count()?, 0, |out| self.source().list_neighbors(self.starts()?, out))
    }

    /// For each face, how many of each of the domain's vectors lead from the neighbour's point to its image beyond that
    /// face. They are 0 for a wall, and along an axis that is not periodic.
    pub fn shifts(&self) -> Result<&[i32]> {
        let len = self.dimension() * self.face_count()?;
        self.faces.shifts.get_or_fill(len, 0, |out| self.source().list_shifts(self.starts()?, out))
    }

    /// Each face's area, unless it is beyond the range of normal doubles. It is accurate to 1e-9 of itself in 2D, and
    /// in 3D to 1e-9 of its cell's surface.
    pub fn face_areas(&self) -> Result<&[f64]> {
        self.faces.areas.get_or_fill(self.face_count()?, 0.0, |out| self.source().measure_faces(self.starts()?, out))
    }

    /// One for each face, and one more. Face f has the corners `corner_starts[f]..corner_starts[f + 1]`. In 2D that is
    /// just corner f.
    pub fn corner_starts(&self) -> Result<&[u32]> {
        self.faces.corner_starts.get_or_fill(self.face_count()? + 1, 0, |starts| {
            self.source().count_corners(self.starts()?, &mut starts[1..]).and_then(|()| accumulate(starts))
        })
    }

    /// The corners, correctly rounded. In 3D those of a face run counter-clockwise, as seen from outside its cell. In
    /// 2D each face has the one where it starts. Rounding can make a very short edge run backwards, which
    /// [`simplify`](Self::simplify) repairs.
    pub fn corners(&self) -> Result<&[f64]> {
        let faces = self.face_count()?;
        let count = if self.dimension() == 2 { faces } else { self.corner_starts()?[faces] as usize };
        self.faces.corners.get_or_fill(self.dimension() * count, f64::NAN, |out| self.source().round_corners(self, out))
    }

    /// [`voronoi2`] or [`voronoi3`] in the memory of these cells' arrays.
    pub(crate) fn refill<M: HasCells<D>, const D: usize>(
        &mut self,
        points: Points<'_>,
        request: Request<'_>,
        options: &Options,
    ) -> Result<()> {
        in_standard_mode(|| {
            options.method.require_auto("Voronoi cells")?;
            let mut diagram = Diagram::<M, D>::new_shared()?;
            let fresh = Arc::get_mut(&mut diagram).expect("it is not shared yet");
            fresh.sites.frame.read(points, request, options.skip_nan)?;
            fresh.build(&mut Workspace::for_one_use(), options)?;
            self.replace_diagram(diagram, options);
            Ok(())
        })
    }

    /// Becomes the cells of another diagram, and returns the one of that kind that it had. The arrays keep their
    /// memory.
    pub(crate) fn replace_diagram<M: HasCells<D>, const D: usize>(
        &mut self,
        diagram: Arc<Diagram<M, D>>,
        options: &Options,
    ) -> Option<Arc<Diagram<M, D>>> {
        let replaced = M::place_in(self).take();
        self.planar.clear(options.threads);
        self.spatial.clear(options.threads);
        *M::place_in(self) = Some(diagram);
        self.max_simplices = options.max_simplices;
        self.tolerance = 0.0;
        let Faces { starts, neighbors, shifts, areas, corner_starts, corners } = &mut self.faces;
        starts.clear();
        neighbors.clear();
        shifts.clear();
        areas.clear();
        corner_starts.clear();
        corners.clear();
        replaced
    }

    /// The exact cells of the same diagram, with no array computed.
    fn sharing(&self) -> Self {
        let (planar, spatial) = (self.planar.sharing(), self.spatial.sharing());
        Self { planar, spatial, max_simplices: self.max_simplices, ..Self::default() }
    }

    fn source(&self) -> &dyn Source {
        if self.dimension() == 2 { &self.planar } else { &self.spatial }
    }

    fn face_count(&self) -> Result<usize> {
        Ok(self.starts()?[self.len()] as usize)
    }
}

/// Turns counts into running totals.
fn accumulate(counts: &mut [u32]) -> Result<()> {
    const TOO_MANY: Error = Error::fixed(ErrorKind::Limit, "the cells have 2^32 faces or corners, or more");
    let mut total = 0u32;
    for count in counts {
        total = total.checked_add(*count).ok_or(TOO_MANY)?;
        *count = total;
    }
    Ok(())
}

impl fmt::Debug for Cells {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Cells").field("len", &self.len()).finish_non_exhaustive()
    }
}
