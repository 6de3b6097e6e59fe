//! Volume, area, centroid and planes: rounded, but accurate at any position and scale.

use super::Polytope;
use crate::error::{Result, error};
use crate::exact::normal;
use crate::moments::Local;
use crate::points::Point;
use crate::shape::Convex;
use crate::vector::{cross, dot, largest_magnitude, length, scale, sub};
use std::array::from_fn;

impl Polytope {
    /// The volume, rounded; 0 unless solid.
    pub fn volume(&self) -> f64 {
        if self.dimension() == 3 { self.solid.moments().size() } else { 0.0 }
    }

    /// The total area of the triangles, rounded. A flat polytope counts once.
    pub fn area(&self) -> f64 {
        let local = Local::around(self.vertices());
        let (unit, areas) = self.triangle_areas(&local);
        scale(areas.fold(0.0, |sum, (area, _)| sum + area), unit)
    }

    /// The centre of mass, rounded, in the polytope's own dimension. Fails if it is empty.
    pub fn centroid(&self) -> Result<[f64; 3]> {
        let moments = self.solid.moments();
        let local = &moments.local;
        (moments.centroid().filter(|_| self.dimension() == 3))
            .or_else(|| local.mean(self.triangle_areas(local).1))
            .or_else(|| local.mean(self.vertices().iter().map(|&vertex| (1.0, local.of(vertex)))))
            .ok_or_else(|| error!(Argument, "the polytope is empty"))
    }

    /// A power of two, and each triangle's area in that unit together with its local centroid.
    fn triangle_areas(&self, local: &Local<3>) -> (i32, impl Iterator<Item = (f64, Point<3>)>) {
        let corners = self.solid.facets().map(|facet| facet.map(|corner| local.of(corner)));
        let normals =
            corners.map(|[a, b, c]| (cross(sub(b, a), sub(c, a)), from_fn(|axis| (a[axis] + b[axis] + c[axis]) / 3.0)));
        let units: [i32; 3] = from_fn(|axis| local.exponents.iter().sum::<i32>() - local.exponents[axis]);
        let is_used = |axis: &usize| normals.clone().any(|(normal, _)| normal[*axis] != 0.0);
        let unit = (0..3).filter(is_used).map(|axis| units[axis]).max().unwrap_or(0);
        let area = move |normal: Point<3>| 0.5 * length::<3>(from_fn(|axis| scale(normal[axis], units[axis] - unit)));
        (unit, normals.map(move |(normal, centroid)| (area(normal), centroid)))
    }
}

/// The plane of a face, from its vertices in order.
pub(super) fn plane(mut corners: impl Iterator<Item = Point<3>>) -> [f64; 4] {
    let [a, b, c] = from_fn(|_| corners.next().expect("a face has three corners"));
    let normal = normal(a, b, c);
    let shrunk = normal.map(|part| part / largest_magnitude(normal));
    let [x, y, z] = shrunk.map(|part| part / length(shrunk));
    [x, y, z, 0.0 - dot([x, y, z], a)]
}
