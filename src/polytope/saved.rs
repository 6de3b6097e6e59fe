//! The saved form of a polytope.

use super::Polytope;
use super::validate::{close_solid, validate_flat};
use crate::error::Result;
use crate::points::Points;
use crate::surface::{Surface, check_corners};
use crate::util::persist::{Document, Reader, Writer, saved_result};

saved_result!(Polytope);

impl Document for Polytope {
    const MAGIC: [u8; 8] = *b"HWPTOP3\n";
    const NAME: &str = "polytope";

    fn save_body(&self, out: &mut Writer<'_>) -> Result<()> {
        let Surface { points, ids, mesh, .. } = self.surface();
        out.put(points).put(ids).put_list::<[u32; 3]>(mesh.all_corners()).put(&self.solid.tests);
        Ok(())
    }

    fn load_body(input: &mut Reader<'_>) -> Result<Self> {
        let mut surface = Surface { points: input.take()?, ids: input.take()?, ..Surface::default() };
        Points::from(&surface.points).check_loaded::<3>(&surface.ids, false)?;
        let triangles: Vec<[u32; 3]> = input.take()?;
        if triangles.is_empty() {
            validate_flat(&surface.points)?;
        } else {
            check_corners(&triangles, surface.len())?;
            close_solid(&mut surface, &triangles)?;
        }
        Self::new(surface, input.take()?)
    }
}
