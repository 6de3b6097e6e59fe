//! Turning a diagram into a [`Tessellation`]. The mesh's two arrays become the result's, in place.

use super::{Diagram, Sites, Tetrahedra, Workspace};
use crate::diagram::Request;
use crate::error::Result;
use crate::mesh::NONE;
use crate::options::Options;
use crate::points::Points;
use crate::progress::in_stretches;
use crate::tessellation::{Parts, Tessellation};
use crate::util::float_mode::in_standard_mode;
use crate::util::memory::Grow;
use std::mem::swap;

/// The exact Delaunay tetrahedra of 3D points. None is flat, and coplanar points give none.
///
/// Points on one empty sphere are divided by a rule that depends only on them: the least (x, y, z) is joined to the
/// faces that do not have it, and each face is a fan from its own least. Of equal points, the lowest index is the
/// vertex.
///
/// Most inputs have about 7 tetrahedra for each point, and take O(n log n) time. The worst have Θ(n²), which
/// [`max_simplices`](Options::max_simplices) guards against.
///
/// # Errors
///
/// - [`NotFinite`](crate::ErrorKind::NotFinite) for an infinite coordinate, or for NaN without
///   [`skip_nan`](Options::skip_nan).
/// - [`Argument`](crate::ErrorKind::Argument) if the points have no z coordinate, or if the options name a method other
///   than `Auto`.
/// - [`Limit`](crate::ErrorKind::Limit) for more tetrahedra than `max_simplices` allows, or than 2^30.
///
/// # Examples
///
/// ```
/// use hullwright::{Options, delaunay3};
///
/// let mesh = delaunay3(&[[0, 0, 0], [4, 0, 0], [0, 4, 0], [0, 0, 4], [1, 1, 1]], &Options::new())?;
/// assert_eq!(mesh.len(), 4);
/// assert!(mesh.simplices().chunks(4).all(|corners| corners.contains(&4)));
/// # Ok::<(), hullwright::Error>(())
/// ```
pub fn delaunay3<'a>(points: impl Into<Points<'a>>, options: &Options) -> Result<Tessellation> {
    triangulate(points.into(), options)
}

fn triangulate(points: Points<'_>, options: &Options) -> Result<Tessellation> {
    in_standard_mode(|| {
        options.method.require_auto("a Delaunay triangulation")?;
        let mut diagram = Diagram::default();
        diagram.sites.frame.read(points, Request::Simplices, options.skip_nan)?;
        diagram.build(&mut Workspace::for_one_use(), options)?;
        // Nothing else needs the diagram, so its buffers move.
        let Diagram { sites, mesh, .. } = diagram;
        let mut delivery = Delivery { mesh, ..Delivery::default() };
        delivery.renumber(&sites)?;
        delivery.parts.points = sites.frame.points.into_flattened();
        delivery.parts.max_simplices = options.max_simplices;
        let mut tessellation = Tessellation::default();
        delivery.finish(&mut tessellation);
        Ok(tessellation)
    })
}

/// A result in the making. A trainer prepares it, learns, and then finishes it, which cannot fail.
#[derive(Default)]
pub(crate) struct Delivery {
    mesh: Tetrahedra,
    parts: Parts,
    infinite: Vec<u32>,
}

impl Delivery {
    pub fn prepare(&mut self, diagram: &Diagram, options: &Options) -> Result<()> {
        self.parts.max_simplices = options.max_simplices;
        self.parts.points.assign(diagram.sites.frame.points.as_flattened())?;
        self.mesh.copy_from(&diagram.mesh, 0)?;
        self.renumber(&diagram.sites)
    }

    /// Drops the infinite tetrahedra. Then the corners become rows, and the twins become neighbours.
    fn renumber(&mut self, sites: &Sites) -> Result<()> {
        let mesh = &mut self.mesh;
        mesh.list_places_of(0, &mut self.infinite)?;
        for &facet in &self.infinite {
            let twin = mesh.twin(facet);
            mesh.twins[twin as usize] = NONE;
            mesh.release(facet / 4)?;
        }
        mesh.compact();
        let rows = &sites.rows[..];
        in_stretches(mesh.corners.len(), |stretch| {
            mesh.corners[stretch.clone()].iter_mut().for_each(|corner| *corner = rows[*corner as usize]);
            mesh.twins[stretch].iter_mut().for_each(|twin| *twin = if *twin == NONE { NONE } else { *twin / 4 });
        })
    }

    /// The buffers that `out` had serve the next frame.
    pub fn finish(&mut self, out: &mut Tessellation) {
        self.parts.dimension = 3;
        self.swap_arrays();
        out.swap_in(&mut self.parts);
        self.swap_arrays();
    }

    fn swap_arrays(&mut self) {
        swap(&mut self.mesh.corners, &mut self.parts.simplices);
        swap(&mut self.mesh.twins, &mut self.parts.neighbors);
    }

    pub fn bytes_held(&self) -> usize {
        self.mesh.bytes_held() + self.parts.points.bytes_held() + self.infinite.bytes_held()
    }
}
