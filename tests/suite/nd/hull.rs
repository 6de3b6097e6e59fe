//! Hulls of points.

use crate::support::inputs::Source;
use crate::support::nd::body::{check_by_subsets, checked_hull, facets};
use crate::support::nd::inputs::{FAMILIES, Family};
use crate::support::nd::matrix::Matrix;
use crate::support::{assert_close, property};
use hullwright::{Options, PolytopeND, hull, hull2, hull3};
use std::collections::BTreeSet;

fn checked(points: &Matrix, source: &mut Source) -> PolytopeND {
    checked_hull(points, &source.probes_around(points, 8))
}

#[test]
fn hard_points_match_the_oracle() {
    property(200, 12, |source, size| {
        let columns = 1 + source.below(8);
        checked(&source.hard_rows(columns, size), source);
    });
}

#[test]
fn a_few_points_have_the_corners_and_facets_that_brute_force_finds() {
    property(80, 6, |source, size| {
        let columns = 1 + source.below(8);
        let points = source.hard_rows(columns, size);
        check_by_subsets(&hull(&points, &Options::new()).unwrap(), &points);
    });
}

#[test]
fn flat_points_of_every_dimension_have_a_hull_within_their_flat() {
    let mut source = Source::new(1);
    for (columns, dimension) in (1..=8).flat_map(|columns| (0..columns).map(move |dimension| (columns, dimension))) {
        let points = source.flat_rows(dimension + 5, columns, dimension);
        assert!(checked(&points, &mut source).dimension() <= dimension as i32);
    }
}

#[test]
fn many_points_match_the_oracle() {
    property(12, 12, |source, size| {
        let family = source.choose(&FAMILIES);
        let (columns, most) = source.choose(&[(2, 600), (3, 200), (4, 100), (4, 100), (5, 45), (6, 28)]);
        checked(&source.rows(family, most * (12 + size) / 24, columns), source);
    });
    let mut source = Source::new(2);
    for (count, columns) in [(500, 4), (150, 5)] {
        checked(&source.rows(Family::Gaussian, count, columns), &mut source);
    }
}

/// The builder changes its arithmetic when ties become frequent, and picks a number of words by the input's width.
#[test]
fn ties_that_follow_general_points_are_exact_at_every_width() {
    property(20, 0, |source, _| {
        let (side, columns) = source.choose(&[(3, 4), (3, 4), (4, 4), (4, 4), (2, 5), (3, 5)]);
        let spacing = 2f64.powi(source.below(30) as i32);
        let vectors = Matrix::from_fn(columns, columns, |_, _| (spacing * (2.0 * source.unit() - 0.5)).round());
        let mut points = Matrix::grid(side, columns);
        let unit = 0.5f64.powi(source.below(1200 / columns) as i32);
        points.values.extend((0..columns).map(|_| unit));
        points.values.extend((0..columns * (columns + 2)).map(|_| 1.0 + source.below(9000) as f64 / 1024.0));
        let points = points.times(&vectors);
        checked(&points.select(&source.permutation(points.len())), source);
    });
}

#[test]
fn up_to_sixteen_columns_match_the_oracle() {
    let mut source = Source::new(3);
    for columns in [9, 10, 11, 12, 15] {
        let family = [Family::Lattice, Family::Gaussian, Family::Shares, Family::Residue][(columns + 1) % 4];
        checked(&source.rows(family, columns + 2, columns), &mut source);
    }
    checked(&source.rows(Family::Lattice, 25, 16), &mut source);
    checked(&source.flat_rows(12, 16, 4), &mut source);
    let cross =
        Matrix::from_fn(18, 9, |row, column| f64::from(row / 2 == column) * if row % 2 == 0 { 1.0 } else { -1.0 });
    assert_eq!(facets(&checked(&cross, &mut source)).len(), 512);
}

#[test]
fn cubes_have_two_facets_an_axis_and_whole_measures() {
    for (side, columns) in [(2, 1), (5, 2), (4, 3), (4, 4), (3, 5), (3, 6), (2, 8)] {
        let mut points = Matrix::grid(side, columns);
        points.values.iter_mut().for_each(|value| *value *= 3.0);
        let (cube, edge) = (hull(&points, &Options::new()).unwrap(), 3.0 * (side - 1) as f64);
        assert_eq!(cube.indices().len(), 1 << columns);
        assert!(facets(&cube).iter().map(Vec::len).eq(vec![1 << (columns - 1); 2 * columns]));
        let face = edge.powi(columns as i32 - 1);
        assert_eq!((cube.volume(), cube.area()), (Ok(edge * face), Ok(2.0 * columns as f64 * face)));
    }
    checked(&Matrix::grid(3, 5), &mut Source::new(4));
}

#[test]
fn the_order_of_the_rows_changes_no_corner_and_no_facet() {
    property(40, 12, |source, size| {
        let (columns, family) = (1 + source.below(6), source.choose(&FAMILIES));
        let points = source.rows(family, size * (9 - columns), columns);
        let shape = |points: &Matrix| {
            let polytope = hull(points, &Options::new()).unwrap();
            let place =
                |&row: &u32| points.row(row as usize).iter().map(|part| (part + 0.0).to_bits()).collect::<Vec<_>>();
            let places = |rows: &[u32]| rows.iter().map(place).collect::<BTreeSet<_>>();
            (places(polytope.indices()), facets(&polytope).iter().map(|rows| places(rows)).collect::<BTreeSet<_>>())
        };
        assert!(shape(&points) == shape(&points.select(&source.permutation(points.len()))), "{points:?}");
    });
}

#[test]
fn two_and_three_columns_agree_with_the_calls_for_them() {
    property(40, 300, |source, count| {
        let (flat, solid) = (source.hard_points::<2>(count), source.hard_points::<3>(count));
        let options = Options::new();
        let (polygon, polytope) = (hull2(&flat, &options).unwrap(), hull3(&solid, &options).unwrap());
        let sorted = |rows: &[u32]| Vec::from_iter(rows.iter().copied().collect::<BTreeSet<_>>());
        assert_eq!(hull(&flat, &options).unwrap().indices(), sorted(polygon.indices()));
        let general = hull(&solid, &options).unwrap();
        assert_eq!(general.indices(), sorted(polytope.ids()));
        assert!(general.dimension() < 3 || facets(&general).len() == polytope.face_count());
    });
}

#[test]
fn a_tilted_square_has_one_side_and_no_volume() {
    let square = hull(&[[0, 0, 0], [3, 4, 0], [0, 0, 2], [3, 4, 2], [3, 4, 1]], &Options::new()).unwrap();
    assert_eq!(
        (square.dimension(), square.indices(), square.volume(), square.area()),
        (2, &[0, 1, 2, 3][..], Ok(0.0), Ok(10.0))
    );
    assert_close(square.equalities().unwrap()[0].abs(), 0.8);
}

#[test]
fn the_default_polytope_is_empty() {
    let empty = PolytopeND::default();
    assert_eq!((empty.columns(), empty.dimension(), empty.volume(), empty.area()), (0, -1, Ok(0.0), Ok(0.0)));
    assert!(empty.indices().is_empty() && facets(&empty).is_empty() && empty.simplices().unwrap().is_empty());
}
