//! Stopping a call, by the limit on simplices or by cancelling it.

use crate::support::assert_fails;
use crate::support::inputs::Source;
use crate::support::nd::body::{bits, facets};
use crate::support::nd::envelope::LIFTINGS;
use crate::support::nd::inputs::{Family, with_amount};
use crate::support::nd::matrix::Matrix;
use crate::support::numbers_in;
use hullwright::{ErrorKind, Options, PolytopeND, Result, hull};

/// The message must name the option, and a count that is not far past the limit.
#[track_caller]
fn assert_stops<T>(outcome: Result<T>, limit: u64) {
    let Err(error) = outcome else { panic!("the limit of {limit} was ignored") };
    assert!(numbers_in(&error.to_string()).iter().any(|count| (limit..4 * limit + 20).contains(count)), "{error}");
    assert_fails(Err::<(), _>(error), ErrorKind::Limit, "max_simplices");
}

#[test]
fn a_thousand_points_in_sixteen_dimensions_end_with_a_status() {
    let (points, options) = (Source::new(1).rows(Family::Gaussian, 1000, 16), Options::new().max_simplices(2000));
    assert_stops(hull(&points, &options), 2000);
    assert_stops(PolytopeND::from_halfspaces(&points.with_columns(17, |_| -1.0), &options), 2000);
    for lifting in LIFTINGS {
        assert_stops(lifting.solve(&with_amount(&points), &options), 2000);
    }
}

#[test]
fn a_call_on_many_rows_can_be_cancelled_even_if_few_are_corners() {
    let (rows, options) =
        (with_amount(&Source::new(3).rows(Family::Gaussian, 100_000, 4)), Options::new().progress(|_| false));
    assert_fails(hull(&rows, &options), ErrorKind::Cancelled, "cancelled");
    assert_fails(PolytopeND::from_halfspaces(&rows, &options), ErrorKind::Cancelled, "cancelled");
    for lifting in LIFTINGS {
        assert_fails(lifting.solve(&rows, &options), ErrorKind::Cancelled, "cancelled");
    }
}

#[test]
fn a_limit_that_is_not_reached_changes_nothing() {
    let mut source = Source::new(2);
    for points in [source.rows(Family::Sphere, 60, 4), Matrix::grid(2, 5)] {
        let free = hull(&points, &Options::new()).unwrap();
        let count = free.simplex_facets().unwrap().len() as u64;
        let limited = |limit| hull(&points, &Options::new().max_simplices(limit)).and_then(|polytope| bits(&polytope));
        for limit in [3 * count, u64::MAX] {
            assert_eq!(limited(limit), bits(&free));
        }
        for limit in [1, count / 2, count - 1] {
            assert_stops(limited(limit), limit);
        }
    }
}

#[test]
fn a_body_from_halfspaces_meets_the_limit_when_its_simplices_are_read() {
    // The 8-cube has 256 corners, but tens of thousands of simplices.
    let planes = Matrix::from_fn(16, 9, |row, column| match column {
        8 => -1.0,
        _ => f64::from(row / 2 == column) * if row % 2 == 0 { 1.0 } else { -1.0 },
    });
    let (cube, _) = PolytopeND::from_halfspaces(&planes, &Options::new().max_simplices(2000)).unwrap();
    assert_stops(cube.simplices(), 2000);
    assert_stops(cube.volume(), 2000);
    assert_eq!((cube.indices().len(), facets(&cube).len()), (256, 16));
}
