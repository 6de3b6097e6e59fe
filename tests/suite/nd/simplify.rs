//! Dropping the vertices and merging the facets that are flat within a tolerance.

use crate::support::inputs::Source;
use crate::support::nd::body::facets;
use crate::support::nd::inputs::Family;
use crate::support::nd::largest;
use crate::support::nd::matrix::Matrix;
use crate::support::nd::simplify::checked_simplify;
use crate::support::{assert_close, assert_fails, property};
use hullwright::{ErrorKind, Options, PolytopeND, hull};

fn simplified(points: &Matrix, tolerance: f64, source: &mut Source) -> PolytopeND {
    checked_simplify(&hull(points, &Options::new()).unwrap(), points, tolerance, &source.probes_around(points, 4))
}

#[test]
fn a_rotated_cube_gets_its_facets_back() {
    let mut source = Source::new(1);
    for (side, columns) in [(9, 2), (4, 3), (3, 4), (2, 5), (3, 5)] {
        let points = Matrix::grid(side, columns).times(&source.rotation(columns));
        let cube = simplified(&points, 1e-9, &mut source);
        assert_eq!((cube.indices().len(), facets(&cube).len()), (1 << columns, 2 * columns), "{side}^{columns}");
        assert_close(cube.volume().unwrap(), (side - 1).pow(columns as u32) as f64);
    }
}

#[test]
fn hard_points_keep_every_promise_at_any_tolerance() {
    property(80, 12, |source, size| {
        let columns = 1 + source.below(6);
        let points = source.hard_rows(columns, size);
        let share = source.choose(&[0.0, 1e-15, 1e-9, 0.01, 0.1, 0.3, 1.0, 100.0]);
        simplified(&points, share * largest(&points.values), source);
    });
}

/// Beyond a sharp rim, a point can be near every facet's plane and yet far from the body.
#[test]
fn thin_bodies_keep_their_sharp_rims() {
    property(50, 12, |source, size| {
        let (columns, family) =
            (2 + source.below(4), source.choose(&[Family::Sphere, Family::Gaussian, Family::Lattice]));
        let mut points = source.rows(family, columns + 2 + size, columns);
        let thickness = source.choose(&[1e-2, 1e-6, 1e-10, 1e-15]);
        let thin_axes = 1 + source.below(columns - 1);
        points.values.chunks_mut(columns).flat_map(|row| &mut row[..thin_axes]).for_each(|part| *part *= thickness);
        let tolerance = source.choose(&[0.3 * thickness, 3.0 * thickness, 1e-9, 0.05]);
        simplified(&points.times(&source.rotation(columns)), tolerance, source);
    });
}

#[test]
fn a_negative_or_nan_tolerance_is_refused() {
    let cube = hull(&Matrix::grid(2, 4), &Options::new()).unwrap();
    for tolerance in [-1.0, f64::NAN] {
        assert_fails(cube.simplify(tolerance), ErrorKind::Argument, "tolerance");
    }
}
