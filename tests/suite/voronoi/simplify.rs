//! Joining the ends of short edges in Voronoi cells.

use super::{D, Region, Scene, by_dimension};
use crate::support::cells::{bits, check_mutual, checked_cells, face_counts, faces};
use crate::support::coverage::check_coverage;
use crate::support::inputs::{Kind, Source};
use crate::support::regions::{leading, rotated, shifted};
use crate::support::scenes::grid;
use crate::support::{assert_fails, property};
use hullwright::{Cells, ErrorKind, Options};
use std::array::from_fn;

/// The corners of the cube from the origin to `side` on each axis.
fn cube_corners(side: f64) -> Vec<[f64; D]> {
    grid(2).into_iter().map(|point| point.map(|part| side * part.floor())).collect()
}

#[test]
fn a_rotated_grid_gets_its_squares_or_cubes_back() {
    property(by_dimension(30, 5), by_dimension(8, 3), |source, count| {
        let side = 1 + count;
        let angle = 6.0 * source.unit();
        let points: Vec<_> = grid(side).into_iter().map(|point| rotated(point, angle)).collect();
        let corners: Vec<_> = cube_corners(side as f64).into_iter().map(|corner| rotated(corner, angle)).collect();
        let lattice = Region::Lattice(from_fn(|axis| corners[1 << axis]));
        // In 3D, rounding folds each side of the turned cube into two walls.
        for region in [lattice].into_iter().chain((D == 2).then_some(Region::Hull(corners))) {
            let vectors = region.vectors();
            let scatter = |&point: &[f64; D]| shifted(point, from_fn(|_| source.whole(2)), vectors);
            let scene = Scene::new(points.iter().map(scatter).collect(), region);
            let simple = scene.cells(&Options::new()).unwrap().simplify(1e-9).unwrap();
            assert_eq!(face_counts(&simple), vec![2 * D as u32; points.len()], "{scene:?}");
            check_coverage(&scene, &simple);
        }
    });
}

#[test]
fn a_trembling_grid_is_a_valid_coverage_in_every_kind_of_domain() {
    let side = by_dimension(8, 3);
    for region in Region::each_kind(side as f64) {
        let mut scene = Scene::new(grid(side), region);
        scene.jitter(&mut Source::new(1), 1e-14);
        let simple = scene.cells(&Options::new()).unwrap().simplify(1e-9).unwrap();
        assert!(simple.face_areas().unwrap().iter().all(|&area| area > by_dimension(1e-3, 1e-6)));
        check_coverage(&scene, &simple);
    }
}

#[test]
fn a_slit_is_dropped_and_the_cells_on_its_sides_meet() {
    for periodic in [[false; D], from_fn(|axis| axis == 0)] {
        let points = [-2e-12, -1e-12, 0.0, 1e-12].map(|offset| leading([2.0 + offset, 1.0, 1.0])).to_vec();
        let scene = Scene::new(points, Region::cube(4.0, periodic));
        let simple = checked_cells(&scene).simplify(1e-9).unwrap();
        assert_eq!(face_counts(&simple), [2 * D as u32, 0, 0, 2 * D as u32]);
        check_coverage(&scene, &simple);
    }
}

#[test]
fn any_tolerance_keeps_faces_mutual_and_measures_as_they_were() {
    property(by_dimension(200, 40), by_dimension(40, 20), |source, count| {
        let scene = Scene::hard(source, count);
        let cells = scene.cells(&Options::new().skip_nan(true)).unwrap();
        assert_eq!(bits(&cells.simplify(0.0).unwrap()), bits(&cells));
        for _ in 0..2 {
            let simple = cells.simplify([1e-9, 1e-9, 1e-3, 0.3, 2.0, f64::INFINITY][source.below(6)]).unwrap();
            check_mutual(&scene, &simple);
            // The volumes and centroids come before the other arrays.
            assert_eq!(bits(&simple).unwrap()[..(1 + D) * cells.len()], bits(&cells).unwrap()[..(1 + D) * cells.len()]);
            assert!(face_counts(&simple).into_iter().zip(face_counts(&cells)).all(|(now, before)| now <= before));
            assert!(face_counts(&simple).iter().all(|&count| count == 0 || count > 2), "{scene:?}");
        }
    });
}

#[test]
fn simplifying_again_gives_what_the_larger_tolerance_gives_alone() {
    let scene = Scene::new(Source::new(2).points(Kind::Box, by_dimension(400, 100)), Region::cube(1.0, [true; D]));
    let exact = scene.cells(&Options::new()).unwrap();
    let coarse = exact.simplify(0.035).unwrap();
    let repeats = |row| faces::<D>(&coarse, row).windows(2).any(|pair| pair[0].label == pair[1].label);
    assert!(D == 3 || (0..coarse.len()).any(repeats), "some cells have come to share several faces");
    assert_ne!(face_counts(&coarse), face_counts(&exact));
    assert!(bits(&coarse.simplify(0.01).unwrap()) == bits(&coarse));
    assert!(bits(&coarse.simplify(0.04).unwrap()) == bits(&exact.simplify(0.04).unwrap()));
}

#[test]
fn the_corners_of_the_domain_stay() {
    property(by_dimension(200, 40), 20, |source, count| {
        // Bisectors of these points pass through the corners, or just miss them.
        let mut points = source.points::<D>(Kind::Grid, 1 + count);
        points.iter_mut().step_by(3).for_each(|point| point[0] += 1e-12 * source.whole(1));
        let scene = Scene::new(points, Region::cube(2.0, [false; D]));
        let simple = scene.cells(&Options::new()).unwrap().simplify(1e-9).unwrap();
        let corners = simple.corners().unwrap().as_chunks().0;
        assert!(cube_corners(2.0).iter().all(|own| corners.contains(own)), "{scene:?}");
    });
}

#[test]
fn a_bad_tolerance_is_refused() {
    for tolerance in [-1e-9, f64::NAN] {
        assert_fails(Cells::default().simplify(tolerance), ErrorKind::Argument, "tolerance");
    }
    assert!(Cells::default().simplify(1.0).unwrap().is_empty());
}
