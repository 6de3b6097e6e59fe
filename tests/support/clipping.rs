//! Power cells in big integers, by brute force. Shares no code with the library.
//!
//! A cell starts as a huge cube around its point. It is clipped by the bisector with every image of every point that
//! could reach it, and by each wall.

use super::convex::{Cell, Convex, Side};
use super::images::{Image, Lattice};
use super::integer::{Exact, dot, exact, in_units, minus, perpendicular, sign, unit_of};
use super::regions::{Region, leading, outline};
use super::scenes::Scene;
use num_bigint::BigInt;
use std::array::from_fn;

/// A scene in multiples of two to the `unit`, and its weights in multiples of the square of that.
pub struct Oracle<const D: usize> {
    unit: i32,
    /// Those without a NaN, each with its row and weight.
    points: Vec<(usize, Exact<D>, BigInt)>,
    /// Each with its number, its outward normal and a point on it.
    walls: Vec<(i32, Vec<BigInt>, Exact<D>)>,
    lattice: Lattice<D>,
    /// No cell reaches this far from its point.
    far: BigInt,
}

/// Each wall's number, its outward normal, and a point on it. A polytope's wall comes once for each of its triangles.
fn walls<const D: usize>(region: &Region<D>) -> Vec<(i32, Vec<BigInt>, [f64; D])> {
    let through = |number: i32, corners: &[[f64; D]]| {
        let whole = exact(corners);
        let edges: Vec<_> = whole[1..].iter().map(|corner| minus(corner, &whole[0])).collect();
        (number, perpendicular(&edges), corners[0])
    };
    match region {
        Region::Box { low, high, periodic } => {
            let wall = |at: usize| {
                let normal = (0..D).map(|axis| BigInt::from(if axis == at / 2 { [-1, 1][at % 2] } else { 0 }));
                (at as i32, normal.collect(), *[low, high][at % 2])
            };
            (0..2 * D).filter(|at| !periodic[at / 2]).map(wall).collect()
        }
        Region::Hull(points) if D == 2 => {
            let polygon = outline(points);
            let edges = polygon.vertices().iter().zip(polygon.vertices().iter().cycle().skip(1));
            (0..).zip(edges).map(|(number, (a, b))| through(number, &[leading(*a), leading(*b)])).collect()
        }
        Region::Hull(_) | Region::Simplified(..) => {
            let polytope = region.polytope();
            let corner = |at: u32| leading(polytope.vertices()[at as usize]);
            let triangles = polytope.triangle_faces().unwrap().iter().zip(polytope.triangles());
            triangles.map(|(&face, corners)| through(face as i32, &corners.map(corner))).collect()
        }
        Region::Bounds | Region::Lattice(_) => Vec::new(),
    }
}

impl<const D: usize> Oracle<D> {
    /// The scene must have a point.
    pub fn new(scene: &Scene<D>) -> Self {
        let walls = walls(&scene.explicit_region());
        let vectors = scene.region.vectors();
        let weight = |row: usize| scene.weights.as_ref().map_or(0.0, |weights| weights[row]);
        let mut places: Vec<_> = scene.present().map(|row| scene.points[row]).chain(vectors).collect();
        places.extend(scene.region.landmarks());
        let weights: Vec<_> = scene.present().map(|row| [weight(row)]).filter(|&weight| weight != [0.0]).collect();
        let unit = unit_of(&places).min(if weights.is_empty() { i32::MAX } else { unit_of(&weights) >> 1 });
        let whole = |point: [f64; D]| point.map(|part| in_units(part, unit));

        let period = |row| Image { vector: whole(vectors[row]), counts: from_fn(|at| (at == row).into()) };
        let bits = places.iter().flat_map(|&place| whole(place)).map(|part| part.bits()).max().unwrap();
        Self {
            unit,
            points: scene
                .present()
                .map(|row| (row, whole(scene.points[row]), in_units(weight(row), 2 * unit)))
                .collect(),
            walls: walls.into_iter().map(|(number, normal, through)| (number, normal, whole(through))).collect(),
            lattice: Lattice::reduced((0..D).filter(|&row| vectors[row] != [0.0; D]).map(period).collect()),
            far: BigInt::from(16) << bits,
        }
    }

    /// `None` if the cell has no volume.
    pub fn cell(&self, row: usize) -> Option<Cell<D>> {
        let (_, point, weight) = self.points.iter().find(|own| own.0 == row)?;
        // Each side is in coordinates from the cell's point.
        let mut sides = Vec::new();
        for (other, place, other_weight) in &self.points {
            let offset = Image { vector: minus(place, point), counts: [0; D] };
            for Image { vector, counts } in self.lattice.near_images(offset) {
                let constant = other_weight - weight - dot(&vector, &vector);
                if vector != [BigInt::ZERO; D] {
                    let plane = vector.into_iter().map(|part| part << 1).chain([constant]).collect();
                    let shift = counts.map(|count| i32::try_from(count).unwrap());
                    sides.push(Side { plane, label: (*other as i32, shift) });
                } else if sign(constant).then(row.cmp(other)).is_gt() {
                    return None;
                }
            }
        }
        // Any order gives the same cell. With near points before far ones, few corners are made in vain.
        sides.sort_by(|a, b| b.plane[D].cmp(&a.plane[D]));
        for (number, normal, through) in &self.walls {
            let plane = normal.iter().cloned().chain([dot(normal, &minus(point, through))]).collect();
            sides.push(Side { plane, label: (-1 - number, [0; D]) });
        }
        let mut cell = Convex::cube(&self.far);
        sides.into_iter().try_for_each(|side| cell.clip(side))?;
        Some(cell.measure(point, self.unit))
    }
}
