use crate::support::inputs::{SHAPES, Source, cube};
use crate::support::queries::{check_distances, check_nearest, nearest};
use crate::support::spatial::hull;
use crate::support::{assert_fails, property};
use hullwright::{ErrorKind, Location, Options, Polygon, Polytope, Trainer, hull2};

#[test]
fn distances_in_space_match_big_integers() {
    property(200, 24, |source, count| {
        for points in [source.hard_points::<3>(count + 1), source.thin_body(count + 1)] {
            check_distances(&hull(&points), &source.probes(&points, 4));
        }
    });
    for name in SHAPES {
        let (source, points) = (&mut Source::new(1), Source::new(2).shape(name, 200));
        check_distances(&hull(&points), &source.probes(&points, 8));
    }
}

#[test]
fn distances_in_the_plane_match_big_integers() {
    property(300, 60, |source, count| {
        let points = if count % 2 == 0 { source.hard_points::<2>(count + 1) } else { source.thin_body(count) };
        let polygon = hull2(&points, &Options::new().keep_ties(count % 3 == 0)).unwrap();
        let (probes, lift) = (source.probes(&points, 4), |[x, y]: [f64; 2]| [x, y, 0.0]);
        let (mut distances, mut nearest, mut locations) = ([0.0; 4], [[0.0; 2]; 4], [Location::Outside; 4]);
        polygon.nearest(&probes, &mut distances, Some(&mut nearest)).unwrap();
        polygon.locate(&probes, &mut locations).unwrap();
        let vertices: Vec<_> = polygon.vertices().iter().copied().map(lift).collect();
        let edges: Vec<_> =
            (0..vertices.len()).map(|at| [at, at, (at + 1) % vertices.len()].map(|at| at as u32)).collect();
        (0..4).for_each(|at| {
            check_nearest(&vertices, &edges, lift(probes[at]), locations[at], (distances[at], lift(nearest[at])))
        });
    });
}

#[test]
fn a_cube_gives_round_answers_from_near_and_far() {
    let probes = [[1e300, 0.5, 0.25], [-1e-300, 0.5, 0.5], [3.0, 3.0, 2.0], [0.5, 0.5, 0.875], [1.0, 0.3, 0.1]];
    let (distances, points) = nearest(&hull(&cube()), &probes);
    assert_eq!(distances, [1e300, 1e-300, 3.0, -0.125, 0.0]);
    assert_eq!(points, [[1.0, 0.5, 0.25], [0.0, 0.5, 0.5], [1.0; 3], [0.5, 0.5, 1.0], [1.0, 0.3, 0.1]]);
}

#[test]
fn a_refilled_polygon_forgets_its_tree() {
    let (mut polygon, mut trainer, mut distance) = (Polygon::default(), Trainer::new(&Options::new()), [0.0]);
    for size in 1..5 {
        let points = [[0, 0], [size, 0], [0, size]];
        if size % 2 == 0 { trainer.hull2(&points, &mut polygon) } else { polygon.refill(&points, &Options::new()) }
            .unwrap();
        polygon.nearest(&[[9, 0]], &mut distance, None).unwrap();
        assert_eq!(distance[0], f64::from(9 - size));
    }
}

#[test]
fn bad_queries_are_named_and_write_nothing() {
    let (solid, mut distances) = (hull(&cube()), [7.0; 2]);
    assert_fails(solid.nearest(&[[2.0; 3], [f64::NAN; 3]], &mut distances, None), ErrorKind::NotFinite, "point 1: x");
    assert_fails(solid.nearest(&[[2; 3]; 2], &mut distances, Some(&mut [])), ErrorKind::Argument, "nearest points");
    assert_fails(Polytope::default().nearest(&[[2; 3]; 2], &mut distances, None), ErrorKind::Argument, "is empty");
    assert_fails(Polygon::default().nearest(&[[2; 2]; 2], &mut distances, None), ErrorKind::Argument, "is empty");
    assert_eq!(distances, [7.0; 2]);
}
