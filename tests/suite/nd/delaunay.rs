//! Delaunay tessellations.

use crate::support::inputs::Source;
use crate::support::nd::envelope::{Lifting, checked_envelope};
use crate::support::nd::inputs::Family;
use crate::support::nd::matrix::Matrix;
use crate::support::property;
use hullwright::{Options, Tessellation, delaunay, delaunay2, delaunay3};
use std::collections::BTreeSet;

fn checked(points: &Matrix, source: &mut Source) -> Tessellation {
    checked_envelope(points, Lifting::Paraboloid, &source.probes_around(points, 6))
}

#[test]
fn hard_points_match_the_oracle() {
    property(80, 8, |source, size| {
        let columns = 1 + source.below(8);
        checked(&source.hard_rows(columns, size), source);
    });
}

#[test]
fn grids_and_larger_sets_match_the_oracle() {
    let mut source = Source::new(1);
    // Every simplex of a 4-cube has a whole multiple of 1/24 of its volume.
    assert!((16 * 16..=16 * 24).contains(&checked(&Matrix::grid(3, 4), &mut source).len()));
    checked(&Matrix::grid(2, 5), &mut source);
    for (family, count, columns) in [
        (Family::Gaussian, 300, 1),
        (Family::Gaussian, 50, 4),
        (Family::Sphere, 25, 4),
        (Family::LatticeAmongOutliers, 50, 4),
        (Family::Gaussian, 13, 11),
        (Family::Lattice, 26, 16),
    ] {
        checked(&source.rows(family, count, columns), &mut source);
    }
}

/// The simplices, whatever their order and that of their corners, with each row replaced by its label.
fn labelled(simplices: &[u32], corners: usize, label: &dyn Fn(u32) -> u32) -> BTreeSet<BTreeSet<u32>> {
    simplices.chunks(corners).map(|rows| rows.iter().map(|&row| label(row)).collect()).collect()
}

#[test]
fn ties_are_broken_alike_in_any_order_of_the_rows_and_with_any_copies() {
    property(40, 12, |source, size| {
        let columns = 1 + source.below(6);
        let family = source.choose(&[Family::Lattice, Family::Residue, Family::Prism, Family::LatticeAmongOutliers]);
        let points = source.rows(family, columns + size * (8 - columns) / 2, columns);
        let extra = source.below(points.len()) as u32;
        let order = source.shuffled((0..points.len() as u32).chain([extra]).collect());
        let lowest = |row: u32| points.rows().position(|other| other == points.row(row as usize)).unwrap() as u32;
        let [plain, shuffled] = [&points, &points.select(&order)].map(|rows| delaunay(rows, &Options::new()).unwrap());
        assert_eq!(
            labelled(plain.simplices(), columns + 1, &|row| row),
            labelled(shuffled.simplices(), columns + 1, &|row| lowest(order[row as usize])),
            "{points:?}"
        );
    });
}

#[test]
fn two_and_three_columns_agree_with_the_calls_for_them() {
    property(30, 60, |source, count| {
        let (flat, solid, options) = (source.hard_points::<2>(count), source.hard_points::<3>(count), Options::new());
        let set = |simplices: &[u32], corners| labelled(simplices, corners, &|row| row);
        let triangles = delaunay2(&flat, &options).unwrap();
        assert_eq!(
            set(delaunay(&flat, &options).unwrap().simplices(), 3),
            set(triangles.triangles().as_flattened(), 3)
        );
        let tetrahedra = delaunay3(&solid, &options).unwrap();
        assert_eq!(set(delaunay(&solid, &options).unwrap().simplices(), 4), set(tetrahedra.simplices(), 4));
    });
}
