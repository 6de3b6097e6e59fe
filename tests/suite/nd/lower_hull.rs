//! Lower hulls of heights, and of amounts.

use crate::support::inputs::Source;
use crate::support::nd::assert_near;
use crate::support::nd::envelope::{Envelope, Lifting, checked_envelope, corner_rows};
use crate::support::nd::inputs::Family;
use crate::support::nd::matrix::Matrix;
use crate::support::property;
use hullwright::{NO_SIMPLEX, Options, lower_hull};

const BOTH: [Lifting; 2] = [Lifting::Heights, Lifting::Amounts];

fn check(rows: &Matrix, lifting: Lifting, source: &mut Source) {
    let mut probes = source.liftable_probes(lifting, rows, 6);
    probes.values.extend(rows.rows().take(6).flatten());
    checked_envelope(rows, lifting, &probes);
}

#[test]
fn hard_rows_match_the_oracle() {
    property(160, 12, |source, size| {
        let (lifting, columns) = (source.choose(&BOTH), 2 + source.below(8));
        check(&source.liftable_rows(lifting, columns, size), lifting, source);
    });
}

#[test]
fn corners_and_heights_match_a_linear_programme() {
    property(60, 8, |source, size| {
        let (lifting, columns) = (source.choose(&BOTH), 2 + source.below(8));
        let rows = source.liftable_rows(lifting, columns, size);
        let (_shown, mesh) = (rows.shown_on_failure(), lifting.solve(&rows, &Options::new()).unwrap());
        Envelope::new(&mesh, &rows, lifting).check_by_programmes(&source.liftable_probes(lifting, &rows, 4));
    });
}

#[test]
fn many_rows_match_the_oracle() {
    property(6, 0, |source, _| {
        let (columns, count) = source.choose(&[(3, 300), (4, 150), (5, 60), (6, 35)]);
        check(&source.phases(count, columns - 1), Lifting::Amounts, source);
        let family =
            source.choose(&[Family::Gaussian, Family::LatticeAmongOutliers, Family::SkewLattice, Family::Residue]);
        check(&source.rows(family, count, columns), Lifting::Heights, source);
    });
}

#[test]
fn up_to_sixteen_columns_match_the_oracle() {
    let mut source = Source::new(1);
    for columns in [10, 16] {
        check(&source.phases(columns + 1, columns - 1), Lifting::Amounts, &mut source);
        check(&source.rows(Family::Lattice, columns + 3, columns), Lifting::Heights, &mut source);
    }
}

#[test]
fn a_phase_exactly_on_a_tie_line_is_not_stable_though_its_fractions_round() {
    // Row 2 is the sum of rows 3 and 4, row 5 is twice row 3, and row 6 is metastable.
    let rows = [[1, 0, 0], [0, 1, 0], [5, 4, -16], [1, 2, -6], [4, 2, -10], [2, 4, -12], [1, 1, -3]];
    let (mesh, mut heights) = (lower_hull(&rows, true, &Options::new()).unwrap(), [9.0; 7]);
    mesh.heights(&rows, &mut heights).unwrap();
    assert_eq!((corner_rows(&mesh), &heights[..6]), (vec![0, 1, 3, 4], &[0.0; 6][..]));
    assert_near(heights[6], 1.0 / 3.0, 1e-12, "the height");
}

#[test]
fn one_composition_gives_one_simplex_of_its_lowest_row() {
    let rows = [[1, 2, 0, -3], [2, 4, 0, -8], [1, 2, 0, -4]];
    let (mesh, mut heights) = (lower_hull(&rows, true, &Options::new()).unwrap(), [0.0; 2]);
    assert_eq!((mesh.dimension(), mesh.simplices()), (0, &[1][..]));
    mesh.heights(&[[3, 6, 0, -3], [1, 2, 1, 0]], &mut heights).unwrap();
    assert!((heights[0] - 1.0).abs() < 1e-12 && heights[1].is_nan());
}

#[test]
fn the_tolerance_for_amounts_is_a_distance_between_fractions() {
    // The third element is absent. The probe's fractions are (1, 1, 2) / 4, and the nearest are (1, 1, 0) / 2.
    let mesh = lower_hull(&[[2, 0, 0, -1], [0, 3, 0, -1]], true, &Options::new()).unwrap();
    let (distance, mut found, mut weights) = (0.375f64.sqrt(), [0], [0.0; 2]);
    mesh.find(&[[100, 100, 200]], 0.999 * distance, &mut found, Some(&mut weights)).unwrap();
    assert_eq!(found, [NO_SIMPLEX]);
    mesh.find(&[[100, 100, 200]], 1.001 * distance, &mut found, Some(&mut weights)).unwrap();
    assert_eq!((found, weights), ([0], [0.5; 2]));
}
