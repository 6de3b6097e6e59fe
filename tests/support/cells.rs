//! Checks of Voronoi cells: against the oracle, and against each other.

use super::clipping::Oracle;
use super::convex::Face;
use super::scenes::Scene;
use hullwright::{Cells, Options, Result};
use std::collections::BTreeMap;

pub fn faces<const D: usize>(cells: &Cells, row: usize) -> Vec<Face<D>> {
    let [first, end] = [row, row + 1].map(|at| cells.starts().unwrap()[at] as usize);
    let (starts, corners) = (cells.corner_starts().unwrap(), cells.corners().unwrap().as_chunks().0);
    let face = |at: usize| {
        let mut own = corners[starts[at] as usize..starts[at + 1] as usize].to_vec();
        if D == 2 {
            own.push(corners[if at + 1 == end { first } else { at + 1 }]);
        }
        let label = (cells.neighbors().unwrap()[at], cells.shifts().unwrap().as_chunks().0[at]);
        Face { label, corners: own, area: cells.face_areas().unwrap()[at] }
    };
    (first..end).map(face).collect()
}

pub fn face_counts(cells: &Cells) -> Vec<u32> {
    cells.starts().unwrap().windows(2).map(|ends| ends[1] - ends[0]).collect()
}

/// The bits of every array. This does no arithmetic of its own, which might trap.
pub fn bits(cells: &Cells) -> Result<Vec<u64>> {
    let reals = [cells.volumes()?, cells.centroids()?, cells.face_areas()?, cells.corners()?];
    let offsets = [cells.starts()?, cells.corner_starts()?].into_iter().flatten().map(|&offset| u64::from(offset));
    let labels = [cells.neighbors()?, cells.shifts()?].into_iter().flatten().map(|&number| number as u64);
    Ok(reals.into_iter().flatten().map(|real| real.to_bits()).chain(offsets).chain(labels).collect())
}

/// Whether a measure is within 1e-9 of another, or both are beyond the range of normal doubles at the same end.
pub fn is_accurate(value: f64, expected: f64) -> bool {
    let [value, expected] = [value, expected].map(|measure| measure.clamp(f64::MIN_POSITIVE, f64::MAX));
    (value - expected).abs() <= 1e-9 * expected
}

/// A face's corners from a standard start. In 2D they are not a loop, and stay as they are.
fn standard_loop<const D: usize>(corners: Vec<[f64; D]>) -> Vec<[f64; D]> {
    // Several corners may have been rounded to one place, so the least alone does not settle it.
    let from = |start: usize| corners[start..].iter().chain(&corners[..start]);
    let least = (0..if D == 2 { 1 } else { corners.len() }).min_by(|&a, &b| from(a).partial_cmp(from(b)).unwrap());
    from(least.unwrap()).copied().collect()
}

/// A cell's faces with all that the library is free to choose made standard.
pub fn standard_faces<const D: usize>(faces: Vec<Face<D>>) -> Vec<Face<D>> {
    let mut faces: Vec<_> =
        faces.into_iter().map(|face| Face { corners: standard_loop(face.corners), ..face }).collect();
    if D == 2 {
        let least = (0..faces.len()).min_by_key(|&at| faces[at].label);
        faces.rotate_left(least.unwrap_or(0));
    } else {
        faces.sort_by(|a, b| (a.label, &a.corners, a.area).partial_cmp(&(b.label, &b.corners, b.area)).unwrap());
    }
    faces
}

/// Compares every array with the oracle's, for these rows.
pub fn check_rows<const D: usize>(scene: &Scene<D>, cells: &Cells, rows: impl IntoIterator<Item = usize>) {
    let oracle = scene.present().next().map(|_| Oracle::new(scene));
    for row in rows {
        let faces = faces::<D>(cells, row);
        let by_row_and_then_walls = |face: &Face<D>| face.label.0.max(-1) as u32;
        assert!(D == 2 || faces.is_sorted_by_key(by_row_and_then_walls), "{faces:?} are out of order, in {scene:?}");
        let faces = standard_faces(faces);
        let volume = cells.volumes().unwrap()[row];
        let centroid: [f64; D] = cells.centroids().unwrap().as_chunks().0[row];
        let expected = oracle.as_ref().and_then(|oracle| oracle.cell(row));
        let context = format_args!("cell {row} of {scene:?}");
        let Some(expected) = expected else {
            assert_eq!((volume, faces), (0.0, Vec::new()), "{context}");
            let is_skipped = scene.points[row].iter().any(|part| part.is_nan());
            assert!(if is_skipped { centroid.iter().all(|part| part.is_nan()) } else { centroid == scene.points[row] });
            continue;
        };
        let wanted = standard_faces(expected.faces);
        let labels = |faces: &[Face<D>]| faces.iter().map(|face| face.label).collect::<Vec<_>>();
        assert_eq!(labels(&faces), labels(&wanted), "{context}");
        // An edge is accurate by itself. A face in 3D need only be so beside the whole surface.
        let slack: f64 = if D == 2 { 0.0 } else { wanted.iter().map(|face| 1e-9 * face.area).sum() };
        for (face, Face { corners, area, .. }) in faces.iter().zip(wanted) {
            assert_eq!(face.corners, corners, "face {:?} of {context}", face.label);
            let is_close = is_accurate(face.area, area) || face.area > 0.0 && (face.area - area).abs() <= slack;
            assert!(is_close, "{face:?} has the area {area:e}, in {context}");
        }
        assert!(is_accurate(volume, expected.volume), "volume {volume:e} is not {:e}, in {context}", expected.volume);
        for (part, wanted) in centroid.into_iter().zip(expected.centroid) {
            let allowed = 1e-9 * expected.width + (wanted.abs().next_up() - wanted.abs());
            assert!(
                part == wanted || (part - wanted).abs() <= allowed,
                "centroid {part:e} is not {wanted:e}, in {context}"
            );
        }
    }
}

/// The arrays must fit together. Every face must have a twin in its neighbour, with the same corners in reverse.
pub fn check_mutual<const D: usize>(scene: &Scene<D>, cells: &Cells) {
    let (count, starts) = (cells.starts().unwrap()[cells.len()] as usize, cells.corner_starts().unwrap());
    assert_eq!((cells.dimension(), cells.len(), starts.len(), starts[0]), (D, scene.points.len(), count + 1, 0));
    assert_eq!(cells.corners().unwrap().len(), D * starts[count] as usize);
    let mut sizes = starts.windows(2).map(|ends| ends[1] - ends[0]);
    assert!(sizes.all(|size| if D == 2 { size == 1 } else { size >= 3 }), "{scene:?}");
    // After `simplify`, a cell may meet one image through several faces.
    let mut between: BTreeMap<_, Vec<Vec<[f64; D]>>> = BTreeMap::new();
    for row in 0..cells.len() {
        for Face { label, corners, .. } in faces::<D>(cells, row) {
            between.entry((row as i32, label)).or_default().push(standard_loop(corners));
        }
    }
    for (&(row, (neighbor, shift)), faces) in &between {
        let context = format_args!("{faces:?} towards {neighbor} {shift:?} of cell {row} of {scene:?}");
        if neighbor < 0 {
            assert_eq!(shift, [0; D], "{context}");
            continue;
        }
        let twins = between.get(&(neighbor, (row, shift.map(|count| -count)))).map_or(&[][..], |twins| twins);
        assert_eq!(twins.len(), faces.len(), "{context}");
        // Across a period, the corners are rounded in another place.
        let has_twin = |face: &Vec<[f64; D]>| match shift == [0; D] {
            true => twins.contains(&standard_loop(face.iter().rev().copied().collect())),
            false => twins.iter().any(|twin| twin.len() == face.len()),
        };
        assert!(faces.iter().all(has_twin), "{twins:?} do not match {context}");
    }
}

pub fn check_total_volume<const D: usize>(scene: &Scene<D>, cells: &Cells) {
    let total: f64 = cells.volumes().unwrap().iter().sum();
    let expected = scene.present().next().map_or(0.0, |_| scene.explicit_region().volume());
    assert!(is_accurate(total, expected), "the volumes add up to {total:e} and not {expected:e}, in {scene:?}");
}

/// The checks that need no oracle: faces are mutual, and the volumes add up to the domain's.
pub fn check_tiling<const D: usize>(scene: &Scene<D>, cells: &Cells) {
    check_mutual(scene, cells);
    check_total_volume(scene, cells);
}

/// For scenes that are too large to give the oracle every cell. It gets this many, and the one with the most faces.
/// That tends to lie at the edge of a gap, where it needs the farthest images.
pub fn check_sample<const D: usize>(scene: &Scene<D>, cells: &Cells, count: usize) {
    check_tiling(scene, cells);
    let counts = face_counts(cells);
    let spread = (0..count).map(|at| at * cells.len() / count);
    check_rows(scene, cells, spread.chain((0..cells.len()).max_by_key(|&row| counts[row])));
}

/// Makes the scene's cells, skipping any NaN, and checks all of them.
pub fn checked_cells<const D: usize>(scene: &Scene<D>) -> Cells {
    let cells = scene.cells(&Options::new().skip_nan(true)).unwrap_or_else(|error| panic!("{error}: {scene:?}"));
    check_rows(scene, &cells, 0..scene.points.len());
    check_tiling(scene, &cells);
    cells
}
