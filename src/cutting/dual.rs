//! The intersection of halfspaces, as the surface that has them for vertices.

use super::halfspace::{FAR, Halfspace};
use super::plane::{FromAfar, Plane, common_point};
use crate::error::{Result, ensure, error};
use crate::exact::{Meeting, nearest_point, normalized};
use crate::mesh::{Mesh, triangle_of};
use crate::options::Options;
use crate::points::Point;
use crate::surface::{Curve, Entry, Inserter, MAX_VERTICES, Surface};
use crate::util::memory::{Grow, collect, filled};
use crate::util::vector::{dot, largest_magnitude};

/// Its ids are positions among the planes. It has no triangle if the intersection is empty.
pub(super) struct Dual<'a> {
    surface: Surface<Halfspace<'a>>,
    pub tests: u64,
}

impl<'a> Dual<'a> {
    /// Fails if the intersection is unbounded.
    pub fn new(planes: &'a [Plane<'a>], options: &Options) -> Result<Self> {
        let (count, most) = (planes.len(), MAX_VERTICES / 2);
        ensure!(count <= most, Limit, "{count} planes are more than the limit of {most}");
        let (mut given, mut directions) = (Vec::new(), Vec::new());
        given.room_for(planes.len())?;
        directions.room_for(planes.len())?;
        for (at, plane) in planes.iter().enumerate() {
            options.step(at, planes.len())?;
            given.push(Halfspace::new(plane));
            let normal = given[at].normal();
            let factor = dot(normal, normal).sqrt().recip();
            directions.push(normal.map(|part| part * factor));
        }
        let (mut curve, mut surface) = (Curve::default(), Surface::default());
        let order = curve.order(&directions, options)?;
        surface.points = collect(FAR.iter().map(Halfspace::new).chain(order.clone().map(|at| given[at as usize])))?;
        surface.ids = collect([u32::MAX; FAR.len()].into_iter().chain(order))?;
        drop((given, directions, curve));

        let (mut mesh, mut inserter) = (Mesh::default(), Inserter::default());
        inserter.grow(&mut mesh, &surface, surface.vertices(), |_| Entry::Late, options)?;
        mesh.compact();
        surface.mesh = mesh;
        let dual = Self { surface, tests: inserter.tests };
        let is_far = |corners: &[u32; 3]| corners.iter().any(|&corner| (corner as usize) < FAR.len());
        let Some(corners) = dual.surface.mesh.all_corners().find(is_far) else { return Ok(dual) };
        let [x, y, z, _] = normalized(&Meeting(dual.planes_of(corners).map(FromAfar)));
        let [x, y, z] = [x, y, z].map(|part| part / largest_magnitude([x, y, z]) + 0.0);
        Err(error!(Unbounded, "the intersection is unbounded in the direction ({x:?}, {y:?}, {z:?})"))
    }

    fn planes_of(&self, corners: [u32; 3]) -> [&'a Plane<'a>; 3] {
        corners.map(|corner| self.surface.point(corner).plane)
    }

    /// The rounded corner of each triangle. One where more than three planes meet comes more than once.
    pub fn corners(&self, options: &Options) -> Result<Vec<Point<3>>> {
        let (mesh, mut points) = (&self.surface.mesh, Vec::new());
        points.room_for(mesh.len())?;
        for (at, corners) in mesh.all_corners().enumerate() {
            options.step(at, mesh.len())?;
            let planes = self.planes_of(corners);
            let point = common_point(planes).unwrap_or_else(|| nearest_point(&Meeting(planes)));
            let [a, b, c] = corners.map(|corner| self.surface.ids[corner as usize]);
            ensure!(
                point.iter().all(|part| part.is_finite()),
                Limit,
                "planes {a}, {b} and {c} meet beyond the range of doubles"
            );
            points.push(point);
        }
        Ok(points)
    }

    /// Whether each plane has three or more true corners, given the rounded ones.
    pub fn carries_a_face(&self, corners: &[Point<3>], options: &Options) -> Result<Vec<bool>> {
        let Surface { points, ids, mesh, .. } = &self.surface;
        let mut sides = filled(points.len() - FAR.len(), 0u8)?;
        for (at, edge) in mesh.edges().enumerate().filter(|&(_, edge)| edge < mesh.twin(edge)) {
            options.step(at, 3 * mesh.len())?;
            let four = [mesh.origin(edge), mesh.target(edge), mesh.apex(edge), mesh.apex(mesh.twin(edge))];
            let [near, far] = [edge, mesh.twin(edge)].map(|half| corners[triangle_of(half) as usize]);
            if near != far || Halfspace::concurrence(four.map(|vertex| self.surface.point(vertex))).is_ne() {
                for plane in four[..2].iter().map(|&end| ids[end as usize] as usize) {
                    sides[plane] = sides[plane].saturating_add(1);
                }
            }
        }
        collect(sides.into_iter().map(|sides| sides >= 3))
    }
}
