//! The regular triangulation behind Voronoi cells and Delaunay triangulations, in 2D and 3D.
//!
//! A *regular* triangulation is the Delaunay triangulation of weighted points. Each site's neighbours in it bound its
//! cell. A site is *hidden*, and is no vertex, if its cell has no volume. In a periodic domain the sites are the
//! points' [images](lattice) in a band around the unit cell. That serves any frame, even one so small that a point is
//! its own neighbour. Most periodic 3D frames are instead *wrapped*: their mesh closes on the torus, and needs no band.
//!
//! A [`Diagram`] is built in these steps:
//!
//! 1. Copy and check the [`frame`].
//! 2. List the [`sites`], and order them along a space-filling curve.
//! 3. Triangulate them. That, repairing a mesh and reading a cell are what [`planar`] and [`spatial`] do differently.
//! 4. Prove that the band was [deep enough](depth). If it was not, deepen it and go back to step 2.
//!
//! Invariant: the mesh is compact, and is the regular triangulation of the sites. With the rule for ties, a simplex at
//! a primary image whose centre lies within the walls then depends only on the frame, and not on the depth or on how it
//! was found. So do the clipped cells.

mod depth;
mod domain;
mod frame;
mod lanes;
mod lattice;
pub(crate) mod planar;
mod reduction;
mod saved;
mod sites;
pub(crate) mod spatial;
mod walls;
mod work;

pub use domain::Domain;
pub(crate) use domain::check_dimension;
pub(crate) use frame::{Frame, Kind, Request};
pub(crate) use lattice::{Depth, Offset, Window};
pub use planar::delaunay2;
pub(crate) use sites::Sites;
pub use spatial::delaunay3;
pub(crate) use work::Work;

use crate::error::{Error, Result};
use crate::mesh::NONE;
use crate::options::Options;
use crate::points::Point;
use crate::progress::step;
use crate::surface::{Curve, within_vertex_limit};
use crate::util::bitmap::Bitmap;
use crate::util::memory::Grow;
use crate::util::persist::{Reader, Writer};
use triomphe::Arc;

#[derive(Default)]
pub(crate) struct Diagram<M, const D: usize> {
    pub sites: Sites<D>,
    /// Empty if the frame is void, or if it is for simplices and its points are flat.
    pub mesh: M,
    /// A place in the mesh where each site is a corner, or `NONE` if the site is hidden or vacant.
    pub spokes: Vec<u32>,
}

/// The mesh of a diagram, with the steps that depend on its dimension.
pub(crate) trait Simplices<const D: usize>: Default + Send + Sync {
    /// How many simplices there are for each site, if the sites are spread evenly.
    const PER_SITE: f64;
    type Buffers: Default;

    fn count(&self) -> usize;

    /// Writes the spoke of each vertex of a compact mesh.
    fn write_spokes(&self, spokes: &mut [u32]);

    /// Whether a frame's domain allows a mesh that closes on the torus.
    fn may_wrap(_frame: &Frame<D>) -> bool {
        false
    }

    /// Steps 2 and 3 on the torus. Returns false if the frame does not suit that.
    fn wrap(_diagram: &mut Diagram<Self, D>, _workspace: &mut Workspace<Self, D>, _options: &Options) -> Result<bool> {
        Ok(false)
    }

    /// Step 3. It also sets the spokes.
    fn triangulate(diagram: &mut Diagram<Self, D>, workspace: &mut Workspace<Self, D>, options: &Options)
    -> Result<()>;

    /// Becomes a copy of the last frame's mesh, for this many sites. They are at least as many as that had.
    fn carry_over(&mut self, last: &Self, sites: usize) -> Result<()>;

    /// Makes a mesh that was carried over regular again, within a budget. `leaving` has those of the last frame's sites
    /// that are gone, whose numbers may have been given to others. Returns whether it succeeded, and the work done.
    fn repair(
        diagram: &mut Diagram<Self, D>,
        workspace: &mut Workspace<Self, D>,
        last: &Sites<D>,
        leaving: &[u32],
        budget: f64,
        options: &Options,
    ) -> Result<(bool, Work)>;

    /// Visits each corner, within the walls, of the cells of the primary images that share an edge with a site that is
    /// not primary. `visit` gets one of those at the corner, the corner relative to it, and a bound on the error of
    /// each coordinate. `border` has a clear bit for each site, for the search to use.
    fn visit_border(
        diagram: &Diagram<Self, D>,
        buffers: &mut Self::Buffers,
        border: &mut Bitmap,
        visit: impl FnMut(u32, Point<D>, f64),
    ) -> Result<()>;

    fn save(&self, out: &mut Writer<'_>);

    /// Loads the mesh of a diagram that has its sites, and proves that it is the regular triangulation of its vertices.
    fn load(diagram: &mut Diagram<Self, D>, input: &mut Reader<'_>) -> Result<()>;

    fn bytes_in_mesh(&self) -> usize;

    fn bytes_in_buffers(buffers: &Self::Buffers) -> usize;
}

/// The buffers for building diagrams.
#[derive(Default)]
pub(crate) struct Workspace<M: Simplices<D>, const D: usize> {
    own: M::Buffers,
    curve: Curve,
    /// The rows and offsets of the sites, before they are put in order.
    labels: Vec<(u32, Offset<D>)>,
    /// The primary images next to the band.
    border: Bitmap,
    /// The sites that a repair has to insert, and their positions.
    absent: Vec<u32>,
    places: Vec<Point<D>>,
    is_for_one_use: bool,
    has_built: bool,
}

impl<M: Simplices<D>, const D: usize> Diagram<M, D> {
    /// An empty diagram that results and trainers can share. Unlike the standard library's, this `Arc` can report that
    /// memory ran out.
    pub fn new_shared() -> Result<Arc<Self>> {
        Arc::try_new(Self::default()).map_err(|_| Error::MEMORY)
    }

    /// Steps 2 to 4, for a frame that has been read. Returns the depth that turned out to be needed.
    pub fn build(&mut self, workspace: &mut Workspace<M, D>, options: &Options) -> Result<Depth<D>> {
        self.sites.frame.guess_depth();
        workspace.has_built = true;
        self.sites.frame.is_wrapped = M::may_wrap(&self.sites.frame);
        if self.sites.frame.is_wrapped && M::wrap(self, workspace, options)? {
            return Ok([0.0; D]);
        }
        self.sites.frame.is_wrapped = false;
        loop {
            self.list_sites(workspace, options)?;
            M::triangulate(self, workspace, options)?;
            let needed = self.needed_depth(workspace)?;
            if !self.sites.frame.deepen(needed) {
                return Ok(needed);
            }
        }
    }

    /// Step 2.
    fn list_sites(&mut self, workspace: &mut Workspace<M, D>, options: &Options) -> Result<()> {
        let sites = &mut self.sites;
        let rows = if sites.frame.is_void() { 0 } else { sites.frame.points.len() };
        if sites.frame.lattice.is_none() && sites.frame.missing == 0 {
            // The sites are just the rows.
            sites.clear(rows)?;
            workspace.curve.reserve_steady(rows)?;
            sites.rows.try_extend(workspace.curve.order_as_given(&sites.frame.points[..rows], options)?)?;
        } else {
            workspace.list_images(sites, rows, options)?;
        }
        if workspace.is_for_one_use {
            *workspace = Workspace::for_one_use();
        }
        sites.locate()
    }

    /// For a compact mesh.
    pub fn find_spokes(&mut self) -> Result<()> {
        self.spokes.reserve_steady(self.sites.len())?;
        self.spokes.refill(self.sites.len(), NONE)?;
        self.mesh.write_spokes(&mut self.spokes);
        Ok(())
    }

    /// Whether a site is a primary image that is not hidden, and so may have a cell.
    #[inline]
    pub fn has_cell(&self, site: u32) -> bool {
        self.sites.is_primary(site) && self.spokes[site as usize] != NONE
    }

    /// With the count of the `Arc` that holds it.
    pub fn bytes_held(&self) -> usize {
        size_of::<(usize, Self)>() + self.sites.bytes_held() + self.mesh.bytes_in_mesh() + self.spokes.bytes_held()
    }
}

impl<M: Simplices<D>, const D: usize> Workspace<M, D> {
    /// For a single diagram. It frees each buffer as soon as it can, which lowers the peak of memory.
    pub fn for_one_use() -> Self {
        Self { is_for_one_use: true, ..Self::default() }
    }

    /// Frees the buffers if a build from scratch has filled them. Carrying needs far smaller ones.
    pub fn release_after_build(&mut self) {
        if self.has_built {
            *self = Self::default();
        }
    }

    /// Gives the sites the images of the first `rows` rows, in the order of the curve.
    fn list_images(&mut self, sites: &mut Sites<D>, rows: usize, options: &Options) -> Result<()> {
        let count = (0..rows).map(|row| sites.frame.window(row).len()).sum();
        within_vertex_limit(count)?;
        sites.clear(count)?;
        self.labels.clear();
        self.labels.reserve_steady(count)?;
        // The positions' buffer serves meanwhile for places that are only good enough to sort by.
        let places = &mut sites.positions;
        places.clear();
        places.reserve_steady(sites.rows.len() + count)?;
        for row in 0..rows {
            step(row, rows)?;
            for offset in sites.frame.window(row).offsets() {
                self.labels.push((row as u32, offset));
                places.push(sites.frame.rough_position(row, offset));
            }
        }
        self.curve.reserve_steady(count)?;
        for at in self.curve.order_as_given(places, options)? {
            let (row, offset) = self.labels[at as usize];
            sites.push(row, offset)?;
        }
        Ok(())
    }

    /// Lists the sites that are no vertex but may have to become one. Returns how many there are.
    fn list_absent(&mut self, Diagram { sites, spokes, .. }: &Diagram<M, D>) -> Result<usize> {
        self.absent.clear();
        // Most stretches have no absent site, and a vector loop passes over them.
        const STRETCH: usize = 32;
        for (stretch, own) in spokes.chunks(STRETCH).enumerate() {
            if own.iter().fold(false, |has_none, &spoke| has_none | (spoke == NONE)) {
                let is_absent =
                    |&site: &usize| spokes[site] == NONE && sites.rows[site] != NONE && !sites.repeats_previous(site);
                let absent = (STRETCH * stretch..).take(own.len()).filter(is_absent);
                self.absent.try_extend(absent.map(|site| site as u32))?;
            }
        }
        Ok(self.absent.len())
    }

    /// The absent sites along a curve, so that each is a short walk from the one before. It also lends the buffers.
    fn absent_in_order(
        &mut self,
        sites: &Sites<D>,
        options: &Options,
    ) -> Result<(impl ExactSizeIterator<Item = u32> + use<'_, M, D>, &mut M::Buffers)> {
        let Self { absent, places, curve, own, .. } = self;
        absent.reserve_total(work::spare_capacity(sites.len()))?;
        places.clear();
        places.reserve_total(absent.capacity())?;
        places.extend(absent.iter().map(|&site| sites.positions[site as usize]));
        curve.reserve_steady(absent.capacity())?;
        Ok((curve.order_as_given(places, options)?.map(|at| absent[at as usize]), own))
    }

    pub fn bytes_held(&self) -> usize {
        let listing = self.curve.bytes_held() + self.labels.bytes_held() + self.border.words.bytes_held();
        listing + self.absent.bytes_held() + self.places.bytes_held() + M::bytes_in_buffers(&self.own)
    }
}
