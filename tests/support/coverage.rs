//! Checks that the rounded corners of simplified cells make valid shapes that cover the domain.

use super::cells::{check_mutual, faces, is_accurate};
use super::convex::Face;
use super::integer::{exact, turn};
use super::regions::{leading, shifted};
use super::scenes::Scene;
use hullwright::Cells;
use std::array::from_fn;

/// Whether the rounded corners of a 2D cell make a strictly convex polygon, which is then a valid one.
pub fn is_convex(cells: &Cells, row: usize) -> bool {
    let corners = exact(&faces(cells, row).iter().map(|face| face.corners[0]).collect::<Vec<_>>());
    let corner = |at: usize| &corners[at % corners.len()];
    let count = corners.len();
    (0..count).all(|at| (2..count).all(|ahead| turn(corner(at), corner(at + 1), corner(at + ahead)).is_gt()))
}

/// Whether the faces of a 3D cell have each edge as often in one direction as in the other.
pub fn is_closed(cells: &Cells, row: usize) -> bool {
    let faces = faces::<3>(cells, row);
    let edges: Vec<_> =
        faces.iter().flat_map(|face| face.corners.iter().zip(face.corners.iter().cycle().skip(1))).collect();
    let count = |wanted| edges.iter().filter(|&&edge| edge == wanted).count();
    edges.iter().all(|&(from, to)| count((from, to)) == count((to, from)))
}

/// The outward normal, with the face's area for its length.
fn area_vector<const D: usize>(face: &Face<D>) -> [f64; D] {
    let edge = |to: &[f64; D]| -> [f64; D] { from_fn(|axis| to[axis] - face.corners[0][axis]) };
    let edges: Vec<_> = face.corners[1..].iter().map(edge).collect();
    if D == 2 {
        return leading([edges[0][1], -edges[0][0]]);
    }
    let across = |i: usize, j: usize| {
        edges.windows(2).map(|pair| pair[0][i] * pair[1][j] - pair[0][j] * pair[1][i]).sum::<f64>()
    };
    from_fn(|axis| 0.5 * across((axis + 1) % 3, (axis + 2) % 3))
}

/// Coordinates must be of ordinary size, and the tolerance no more than 1e-9.
pub fn check_coverage<const D: usize>(scene: &Scene<D>, cells: &Cells) {
    check_mutual(scene, cells);
    let mut total = 0.0;
    for row in 0..cells.len() {
        assert!(if D == 2 { is_convex(cells, row) } else { is_closed(cells, row) }, "{:?}", faces::<D>(cells, row));
        for face in faces::<D>(cells, row) {
            let normal = area_vector(&face);
            total += (0..D).map(|axis| normal[axis] * (face.corners[0][axis] - scene.points[row][axis])).sum::<f64>();
            assert!((face.area - normal.into_iter().fold(0.0, f64::hypot)).abs() < 1e-8, "{face:?}");
            // Cells must meet across a period too.
            let (neighbor, shift) = face.label;
            let Ok(neighbor) = usize::try_from(neighbor) else { continue };
            let meets = |corner: &[f64; D]| {
                let moved = shifted(*corner, shift.map(f64::from), scene.region.vectors());
                face.corners.iter().any(|own| (0..D).all(|axis| (own[axis] - moved[axis]).abs() < 1e-12))
            };
            assert!(faces(cells, neighbor).iter().any(|twin| twin.corners.iter().all(meets)), "{face:?}");
        }
    }
    assert!(is_accurate(total / D as f64, scene.explicit_region().volume()), "{total}");
}
