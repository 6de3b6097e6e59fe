//! A few images of sites, triangulated apart from the mesh of all sites.

use super::builder::Builder;
use super::space::{Image, Space};
use super::{Sites, Tetrahedra};
use crate::diagram::work::Step;
use crate::error::Result;
use crate::options::Options;
use crate::points::Point;
use crate::util::memory::Grow;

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

    /// Returns false if the vertices are coplanar. The caller's limit on simplices is for the whole mesh, and does not
    /// apply.
    pub fn triangulate(&mut self, sites: &Sites) -> Step<bool> {
        let mut space = Space::of_images(sites, &self.images, &self.positions, &self.weights);
        if !space.find_reference()? {
            return Ok(false);
        }
        self.mesh.clear(0)?;
        self.builder.triangulate(&mut self.mesh, &space, 1..self.images.len() as u32, &Options::new())?;
        Ok(true)
    }

    pub fn bytes_held(&self) -> usize {
        let vertices = self.images.bytes_held() + self.positions.bytes_held() + self.weights.bytes_held();
        vertices + self.mesh.bytes_held() + self.builder.bytes_held()
    }
}
