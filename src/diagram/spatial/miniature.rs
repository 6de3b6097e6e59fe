//! A few images of sites, triangulated apart from the mesh of all sites.

use super::builder::Builder;
use super::space::{Image, Space};
use super::{Sites, Tetrahedra};
use crate::diagram::work::{Step, Stop};
use crate::error::{ErrorKind, Result};
use crate::options::Options;
use crate::points::Point;
use crate::util::memory::Grow;

/// Few patches have more.
pub(super) const USUAL_VERTICES: usize = 96;
/// The most tetrahedra for each vertex. Callers price a miniature by its vertices alone.
const MOST_PER_VERTEX: u64 = 32;

/// Its vertex 0 is the infinite one, and the others are numbered as they were added.
#[derive(Default)]
pub(super) struct Miniature {
    pub images: Vec<Image>,
    pub positions: Vec<Point<3>>,
    weights: Vec<f64>,
    pub mesh: Tetrahedra,
    builder: Builder,
}

impl Miniature {
    /// Leaves only the infinite vertex.
    pub fn clear(&mut self, sites: &Sites) -> Result<()> {
        self.images.clear();
        self.positions.clear();
        self.weights.clear();
        self.add(sites, Image { site: 0, wrap: [0; 3] }, sites.positions[0])
    }

    pub fn add(&mut self, sites: &Sites, image: Image, position: Point<3>) -> Result<()> {
        self.weights.try_extend(sites.weights.get(image.site as usize).copied())?;
        self.positions.try_push(position)?;
        self.images.try_push(image)
    }

    /// Allocates what a usual patch needs.
    pub fn reserve(&mut self) -> Result<()> {
        self.images.reserve_total(USUAL_VERTICES)?;
        self.positions.reserve_total(USUAL_VERTICES)?;
        self.weights.reserve_total(USUAL_VERTICES)?;
        self.mesh.clear(8 * USUAL_VERTICES)?;
        self.builder.order.reserve_total(USUAL_VERTICES)?;
        self.builder.reserve(USUAL_VERTICES, &self.mesh)
    }

    /// Returns false if the vertices are coplanar. It gives up if they have far more tetrahedra than usual.
    pub fn triangulate(&mut self, sites: &Sites) -> Step<bool> {
        let mut space = Space::of_images(sites, &self.images, &self.positions, &self.weights);
        if !space.find_reference()? {
            return Ok(false);
        }
        self.mesh.clear(0)?;
        let options = Options::new().max_simplices(MOST_PER_VERTEX * self.images.len() as u64);
        match self.builder.triangulate(&mut self.mesh, &space, 1..self.images.len() as u32, &options) {
            Err(Stop::Failed(error)) if error.kind() == ErrorKind::Limit => Err(Stop::GaveUp),
            built => built.map(|()| true),
        }
    }

    pub fn bytes_held(&self) -> usize {
        let vertices = self.images.bytes_held() + self.positions.bytes_held() + self.weights.bytes_held();
        vertices + self.mesh.bytes_held() + self.builder.bytes_held()
    }
}
