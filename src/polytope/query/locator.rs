//! Exact point location: look up a triangle in the point's direction, and walk from there.

use crate::error::Result;
use crate::exact::orient3;
use crate::location::Location;
use crate::options::Options;
use crate::planar::{Ring, hull2};
use crate::points::Point;
use crate::polytope::Solid;
use crate::shape::{Convex, Radial};
use crate::surface::{are_collinear, projection};
use crate::util::memory::collect;

pub(in crate::polytope) enum Locator {
    /// Holds the triangle that each ray of the filter leaves through.
    Rays(Radial<3>, Vec<u32>),
    /// For a solid so thin that its rounded centroid is not inside: every triangle is tested.
    Planes,
    Flat([usize; 2], Ring),
    Segment,
}

impl Locator {
    pub fn new(solid: &Solid) -> Result<Self> {
        let points = &solid.surface.points;
        if solid.surface.mesh.is_empty() {
            let Some(axes) = points.first_chunk().and_then(|three| projection(three.each_ref())) else {
                return Ok(Self::Segment);
            };
            let outline = hull2(&collect(points.iter().map(|point| axes.map(|axis| point[axis])))?, &Options::new())?;
            return Ok(Self::Flat(axes, outline.ring));
        }
        // Rays cross a long thin triangle row after row, so their rows are few.
        let divisions = (points.len().isqrt() / 4).clamp(1, 64);
        let Some(filter) = Radial::around(solid, divisions) else { return Ok(Self::Planes) };
        let mut starts = Vec::new();
        solid.find_exits(&filter, &mut starts)?;
        Ok(Self::Rays(filter, starts))
    }

    pub fn locate(&self, solid: &Solid, point: Point<3>) -> Location {
        let points = &solid.surface.points;
        let against = |[a, b, c]: [Point<3>; 3]| Location::from_depth(orient3(&a, &b, &c, &point).reverse());
        let on_it = |is_on: bool| if is_on { Location::Boundary } else { Location::Outside };
        match self {
            Self::Rays(filter, starts) => {
                against(solid.exit(filter.affine.center, point, &mut starts[filter.slot_towards(point)].clone()).0)
            }
            Self::Planes => solid.facets().map(against).min().unwrap_or_default(),
            Self::Flat(axes, outline) => on_it(
                against([points[0], points[1], points[2]]) == Location::Boundary
                    && outline.locate(axes.map(|axis| point[axis])) != Location::Outside,
            ),
            Self::Segment => on_it(
                points
                    .first()
                    .zip(points.last())
                    .is_some_and(|(a, b)| *a <= point && point <= *b && are_collinear([a, b, &point])),
            ),
        }
    }
}
