//! The hull in space of chosen points.

use crate::error::Result;
use crate::exact::orient3;
use crate::points::{Point, Points};
use crate::progress::checkpoint;
use crate::shape::moments::{Moments, Simplices};
use crate::shape::solver::{Answer, Builder, Input, Prices};
use crate::shape::{Convex, Radial};
use crate::surface::{Curve, Entry, Inserter, Surface, Vertex};
use crate::util::bitmap::Bitmap;
use crate::util::memory::Grow;

/// A polytope without what its queries cache.
#[derive(Default)]
pub(crate) struct Solid {
    pub surface: Surface<Point<3>>,
    pub triangles: Vec<[u32; 3]>,
    pub tests: u64,
}

impl Solid {
    pub fn list_triangles(&mut self) -> Result<()> {
        self.triangles.clear();
        if self.surface.mesh.is_empty() {
            self.triangles.try_extend((2..self.surface.len() as u32).map(|last| [0, last - 1, last]))
        } else {
            self.triangles.try_extend(self.surface.mesh.all_corners())
        }
    }

    pub fn facets(&self) -> impl Iterator<Item = [Point<3>; 3]> + Clone {
        let points = &self.surface.points[..];
        self.triangles.iter().map(move |&[a, b, c]| [points[a as usize], points[b as usize], points[c as usize]])
    }

    /// The triangles, if there are any.
    pub fn boundary(&self) -> Option<Simplices<impl Iterator<Item = [Point<3>; 3]> + Clone, 3>> {
        (!self.triangles.is_empty()).then(|| Simplices::new(&self.surface.points, self.facets()))
    }

    /// The interior as tetrahedra around the first vertex, if there is any.
    pub fn interior(&self) -> Option<Simplices<impl Iterator<Item = [Point<3>; 4]> + Clone, 3>> {
        let apex = *self.surface.points.first().filter(|_| !self.surface.mesh.is_empty())?;
        Some(Simplices::new(&self.surface.points, self.facets().map(move |[a, b, c]| [apex, a, b, c])))
    }

    /// For each ray of a filter whose centre is inside, the triangle that it leaves through.
    pub fn find_exits(&self, filter: &Radial<3>, exits: &mut Vec<u32>) -> Result<()> {
        exits.refill(filter.ray_count(), 0)?;
        let mut cursor = self.surface.mesh.first_alive();
        for (slot, ray) in filter.rays() {
            if slot % 64 == 0 {
                checkpoint(slot, exits.len())?;
            }
            let target = filter.corner(ray, 1.0);
            if target.iter().all(|part| part.is_finite()) {
                self.exit(filter.affine.center, target, &mut cursor);
            }
            exits[slot] = cursor;
        }
        Ok(())
    }

    pub fn trim(&mut self) {
        self.surface.trim();
        self.triangles.trim();
    }
}

impl Answer for Solid {
    fn indices(&self) -> &[u32] {
        &self.surface.ids
    }

    fn bytes_held(&self) -> usize {
        self.surface.bytes_held() + self.triangles.bytes_held()
    }
}

impl Convex<3> for Solid {
    fn moments(&self) -> Option<Moments<3>> {
        self.interior().map(|interior| interior.moments())
    }

    fn surrounds(&self, point: Point<3>) -> bool {
        !self.surface.mesh.is_empty() && self.facets().all(|[a, b, c]| orient3(&a, &b, &c, &point).is_lt())
    }

    #[inline]
    fn exit(&self, center: Point<3>, target: Point<3>, cursor: &mut u32) -> ([Point<3>; 3], bool) {
        let surface = &self.surface;
        *cursor = surface
            .mesh
            .walk(*cursor, &mut 0, |a, b| Vertex::is_beyond(&center, surface.point(a), surface.point(b), &target));
        let [a, b, c] = surface.mesh.corners(*cursor).map(|corner| *surface.point(corner));
        ([a, b, c], orient3(&a, &b, &c, &target).is_le())
    }
}

#[derive(Default)]
pub(crate) struct SolidBuilder {
    curve: Curve,
    inserter: Inserter,
    /// Which vertices were on the last frame's hull.
    regulars: Bitmap,
}

impl SolidBuilder {
    /// Leaves slack in every buffer, so that the next frames of a stream need no allocation.
    pub fn reserve(&mut self, solid: &mut Solid, count: usize, most: usize) -> Result<()> {
        self.curve.reserve(count, most)?;
        self.inserter.reserve(count, most)?;
        self.regulars.words.room_for(most.div_ceil(64))?;
        solid.surface.points.ample_room_for(count, most)?;
        solid.triangles.ample_room_for(2 * count, 2 * most)?;
        solid.surface.mesh.clear(2 * count, 2 * most)
    }
}

impl Builder for SolidBuilder {
    const DIMENSION: usize = 3;
    const PRICES: Prices = Prices { sift: 3.0, point: 80.0, vertex: 190.0, slot: 70.0 };
    type Answer = Solid;
    type Filter = Radial<3>;

    fn check_values(points: Points<'_>) -> Result<()> {
        points.check_values::<3>(false)
    }

    fn build(&mut self, input: Input<'_>, chosen: &Bitmap, count: usize, solid: &mut Solid) -> Result<()> {
        solid.surface.points.clear();
        solid.surface.ids.clear();
        solid.surface.mesh.clear(0, 0)?;
        if input.hint.is_some() {
            self.reserve(solid, count, chosen.universe())?;
        }
        self.regulars.reset(if input.hint.is_some() { count } else { 0 }, false)?;
        self.curve.arrange(input.points, chosen, input.options, &mut solid.surface, |index, vertex| {
            if input.hint.is_some_and(|hint| hint.listed.contains(index)) {
                self.regulars.insert(vertex as usize);
            }
        })?;
        let entry = |vertex: u32| if self.regulars.contains(vertex as usize) { Entry::Early } else { Entry::Late };
        self.inserter.tests = 0;
        self.inserter.build(&mut solid.surface, entry, input.options)?;
        solid.tests = self.inserter.tests;
        solid.list_triangles()
    }

    fn bytes_held(&self) -> usize {
        self.curve.bytes_held() + self.inserter.bytes_held() + self.regulars.words.bytes_held()
    }
}
