//! Public tables and reported cases.

use crate::support::assert_close;
use crate::support::data::{numbers, text, values_in};
use crate::support::inputs::Source;
use crate::support::nd::assert_near;
use crate::support::nd::body::{checked_hull, facets};
use crate::support::nd::envelope::{Lifting, checked_envelope, corner_rows};
use crate::support::nd::halfspaces::check_halfspaces;
use crate::support::nd::matrix::Matrix;
use crate::support::nd::simplify::checked_simplify;
use hullwright::{Location, Options, PolytopeND, hull};

fn table(name: &str, columns: usize) -> Matrix {
    Matrix::new(columns, &values_in(&text(&format!("{name}.txt"))))
}

fn checked(points: &Matrix) -> PolytopeND {
    checked_hull(points, &Source::new(1).probes_around(points, 20))
}

#[test]
#[ignore = "reads HULLWRIGHT_DATA"]
fn the_stable_phases_of_two_real_systems() {
    for (name, elements, count, stable) in [("Fe-Li-O-P", 4, 943, 40), ("Cl-Mn-Na-O-Y", 5, 333, 44)] {
        let rows = table(&format!("tables/phase_{name}"), elements + 1);
        let mesh = checked_envelope(&rows, Lifting::Amounts, &rows);
        assert_eq!((rows.len(), corner_rows(&mesh).len()), (count, stable), "{name}");
    }
}

#[test]
#[ignore = "reads HULLWRIGHT_DATA"]
fn the_hull_of_the_irises() {
    let polytope = checked(&table("tables/iris", 4));
    assert_eq!(polytope.indices().len(), 42);
    assert_close(polytope.volume().unwrap(), 4.6810375);
}

/// These have too many simplices for the oracle.
#[test]
#[ignore = "reads HULLWRIGHT_DATA"]
fn the_hulls_of_the_wines_and_the_pixels() {
    let pixels = Matrix::new(5, &numbers("tables/chelsea_rgbxy.npy", |[byte]| f64::from(byte)));
    for (points, vertices, volume) in [(table("tables/wine", 8), 151, 298.9915653255), (pixels, 935, 6740032011.392)] {
        let polytope = hull(&points, &Options::new()).unwrap();
        assert_eq!(polytope.indices().len(), vertices);
        assert_close(polytope.volume().unwrap(), volume);
        let sample: Vec<u32> = (0..points.len() as u32).step_by(points.len() / 20).collect();
        let mut locations = vec![Location::Outside; sample.len()];
        polytope.locate(&points.select(&sample), &mut locations).unwrap();
        for (row, location) in sample.iter().zip(locations) {
            assert!(
                location == Location::Boundary || location == Location::Inside && !polytope.indices().contains(row)
            );
        }
    }
}

#[test]
#[ignore = "reads HULLWRIGHT_DATA"]
fn the_twists_of_a_robot_hand_simplify_to_42_facets() {
    let values = numbers("tables/panda_twists.npy", f64::from_le_bytes);
    assert_eq!(values.len(), 10 * 128 * 6);
    for (frame, points) in values.chunks(128 * 6).map(|frame| Matrix::new(6, frame)).enumerate() {
        let polytope = hull(&points, &Options::new()).unwrap();
        let simple = match frame {
            0 => checked_simplify(&polytope, &points, 1e-9, &points.select(&[0, 50, 100])),
            _ => polytope.simplify(1e-9).unwrap(),
        };
        assert_eq!(facets(&simple).len(), 42, "frame {frame}");
    }
}

#[test]
#[ignore = "reads HULLWRIGHT_DATA"]
fn the_case_of_six_phases() {
    let (rows, mut heights) = (table("../cases/six-phases", 4), [0.0; 6]);
    let mesh = checked_envelope(&rows, Lifting::Amounts, &rows);
    mesh.heights(&rows, &mut heights).unwrap();
    assert_eq!(corner_rows(&mesh), [0, 1, 2, 4]);
    assert_close(heights[5], 0.28);
}

#[test]
#[ignore = "reads HULLWRIGHT_DATA"]
fn the_case_of_six_dimensions() {
    let polytope = checked(&table("../cases/six-dimensions", 6));
    assert_eq!((polytope.indices().len(), facets(&polytope).len()), (8, 16));
    assert_close(polytope.volume().unwrap(), 1.0 / 180.0);
}

#[test]
#[ignore = "reads HULLWRIGHT_DATA"]
fn the_case_of_halfplanes_near_a_corner() {
    let planes = table("../cases/halfplanes-near-corner", 3);
    assert_eq!(check_halfspaces(&planes, &mut Source::new(1)), Ok(2));
    let (polygon, is_used) = PolytopeND::from_halfspaces(&planes, &Options::new()).unwrap();
    assert_eq!(is_used, [true; 6]);
    assert_close(polygon.volume().unwrap(), 2.845299577090791);
}

#[test]
#[ignore = "reads HULLWRIGHT_DATA"]
fn the_case_of_a_grasp_with_14_digits() {
    assert_near(checked(&table("../cases/grasp-14-digits", 6)).volume().unwrap(), 0.33711, 1e-5, "the volume");
}
