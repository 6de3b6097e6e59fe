//! Intersections of halfspaces.

use crate::support::inputs::Source;
use crate::support::nd::body::{checked_hull, facets};
use crate::support::nd::halfspaces::{check_corners, check_halfspaces};
use crate::support::nd::inputs::Family;
use crate::support::nd::linear::{Span, homogeneous, negated};
use crate::support::nd::matrix::Matrix;
use crate::support::spatial::hull;
use crate::support::{assert_close, cutting, property};
use hullwright::{ErrorKind, Location, Options, Polytope, PolytopeND};
use num_bigint::Sign;

/// The planes of the box from the origin to these sides' lengths.
fn box_planes(sides: &[f64]) -> Matrix {
    Matrix::from_fn(2 * sides.len(), sides.len() + 1, |row, column| match (row % 2 == 0, column == sides.len()) {
        (true, true) => 0.0,
        (false, true) => -sides[row / 2],
        (is_low, false) => f64::from(row / 2 == column) * if is_low { -1.0 } else { 1.0 },
    })
}

#[test]
fn hard_planes_match_brute_force() {
    for (cases, largest, columns) in [(150, 12, &[1, 2, 3, 4, 5][..]), (20, 4, &[6, 7, 8])] {
        property(cases, largest, |source, size| {
            let columns = source.choose(columns);
            let _ = check_halfspaces(&source.hard_planes(columns, size), source);
        });
    }
}

#[test]
fn a_box_may_be_solid_flat_a_point_empty_or_unbounded() {
    let mut source = Source::new(1);
    for (columns, dimension) in (1..=5).flat_map(|columns| (0..=columns).map(move |dimension| (columns, dimension))) {
        let mut sides: Vec<f64> = (0..columns).map(|axis| if axis < dimension { 3.0 } else { 0.0 }).collect();
        let mut planes = box_planes(&sides);
        assert_eq!(check_halfspaces(&planes, &mut source), Ok(dimension));
        planes.values.drain(..planes.columns);
        assert_eq!(check_halfspaces(&planes, &mut source), Err(ErrorKind::Unbounded));
        sides[0] = -5e-324;
        let mut planes = box_planes(&sides);
        assert_eq!(check_halfspaces(&planes, &mut source), Ok(-1));
        // Two planes that contradict each other leave nothing, though the other directions are open.
        planes.values.truncate(2 * planes.columns);
        assert_eq!(check_halfspaces(&planes, &mut source), Ok(-1));
    }
    assert_eq!(check_halfspaces(&Matrix::new(5, &[]), &mut source), Err(ErrorKind::Unbounded));
    assert_eq!(check_halfspaces(&Matrix::new(2, &[-1.0, 0.0, 1e-300, -1e300]), &mut source), Err(ErrorKind::Limit));
}

/// The planes `point . x <= 1` have a corner for each facet of the points' hull, if that has the origin inside.
#[test]
fn many_planes_give_the_polar_of_a_hull() {
    property(12, 0, |source, _| {
        let (columns, count) = source.choose(&[(2, 100), (3, 40), (4, 15), (5, 7)]);
        let family = source.choose(&[Family::Gaussian, Family::Sphere, Family::Lattice, Family::Residue]);
        let mut points = source.rows(family, count, columns).filter(|row| row.iter().any(|&part| part != 0.0));
        points.values.extend(Matrix::from_fn(columns, columns, |row, column| f64::from(row == column)).values);
        points.values.extend(vec![-1.0; columns]);
        let corner = |rows: &Vec<u32>| {
            let vectors: Vec<_> = points.select(rows).rows().map(homogeneous).collect();
            let plane = Span::new(columns + 1, &vectors).normal();
            let mut corner = if plane[0].sign() == Sign::Plus { negated(&plane) } else { plane };
            corner[0] *= -1;
            corner
        };
        let corners = facets(&checked_hull(&points, &Matrix::new(columns, &[]))).iter().map(corner).collect();
        let planes = points.with_columns(columns + 1, |_| -1.0);
        let (_shown, (polar, is_used)) =
            (planes.shown_on_failure(), PolytopeND::from_halfspaces(&planes, &Options::new()).unwrap());
        check_corners(&polar, &is_used, &planes, corners, source);
    });
}

#[test]
fn simplices_of_up_to_sixteen_dimensions_match_brute_force() {
    let mut source = Source::new(2);
    for columns in [9, 12, 16] {
        let mut planes = box_planes(&vec![1.0; columns]).filter(|plane| plane[columns] == 0.0);
        planes.values.extend((0..columns).map(|axis| 1.0 + (axis % 3) as f64).chain([-7.0]));
        assert_eq!(check_halfspaces(&planes, &mut source), Ok(columns as i32));
    }
}

#[test]
fn a_turned_box_keeps_its_facets_though_its_corners_are_rounded() {
    let rotation = Source::new(3).rotation(6);
    let planes = Matrix::from_fn(12, 7, |row, column| match column {
        6 => -1.0,
        _ => rotation.row(row / 2)[column] * if row % 2 == 0 { 1.0 } else { -1.0 },
    });
    let (body, is_used) = PolytopeND::from_halfspaces(&planes, &Options::new()).unwrap();
    assert_eq!((body.indices().len(), facets(&body).len(), is_used), (64, 12, vec![true; 12]));
    assert_close(body.volume().unwrap(), 64.0);
    assert_close(body.area().unwrap(), 12.0 * 32.0);
}

#[test]
fn corners_that_round_to_one_point_still_bound_the_true_body() {
    // 1 - 2^-80 <= x <= 1 is written as x + y >= 1 with y = 2^-80 at most, which leaves a tiny triangle.
    let tiny = 0.5f64.powi(80);
    let planes = [[1.0, 0.0, -1.0], [0.0, 1.0, -tiny], [-1.0, -1.0, 1.0]];
    assert_eq!(check_halfspaces(&Matrix::new(3, planes.as_flattened()), &mut Source::new(4)), Ok(2));
    let (triangle, _) = PolytopeND::from_halfspaces(&planes, &Options::new()).unwrap();
    assert!(triangle.vertices().iter().step_by(2).eq(&[1.0; 3]));
    assert_close(triangle.volume().unwrap(), tiny * tiny / 2.0);
    assert_close(triangle.area().unwrap(), tiny * (2.0 + 2f64.sqrt()));
    let mut locations = [Location::Inside; 2];
    triangle.locate(&[[1.0, tiny / 2.0], [1.0, 2.0 * tiny]], &mut locations).unwrap();
    assert_eq!(locations, [Location::Boundary, Location::Outside]);
}

#[test]
fn three_dimensions_agree_with_the_call_for_them() {
    property(100, 12, |source, size| {
        let planes = source.hard_planes(3, size);
        let (_shown, mut expected_use) = (planes.shown_on_failure(), vec![false; planes.len()]);
        let expected = Polytope::from_halfspaces(planes.values.as_chunks().0, &Options::new(), Some(&mut expected_use));
        match PolytopeND::from_halfspaces(&planes, &Options::new()) {
            Err(error) => assert_eq!(error.kind(), expected.unwrap_err().kind()),
            Ok((body, is_used)) => {
                assert_eq!(is_used, expected_use);
                cutting::check(&expected.unwrap(), body.vertices().as_chunks().0, &hull(&[]));
            }
        }
    });
}
