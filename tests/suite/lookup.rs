//! Finding points in a triangulation, and its slivers.

use crate::support::inputs::{Kind, Source};
use crate::support::integer::{cross, dot, exact, minus, quotient, unit_of};
use crate::support::queries::check_finding;
use crate::support::spatial::edge_owners;
use crate::support::{assert_fails, property};
use hullwright::{ErrorKind, Options, Triangulation, delaunay2};

#[test]
fn each_point_gets_a_triangle_that_holds_it_and_true_weights() {
    property(300, 100, |source, count| {
        let points = if count % 3 > 0 { source.hard_points::<2>(count) } else { source.thin_body(count + 1) };
        check_finding(&points, &source.probes(&points, 12));
    });
}

#[test]
fn a_raster_crosses_grids_and_nested_clusters() {
    let raster: Vec<_> = (0..900).map(|at| [at % 30, at / 30].map(|step| f64::from(step) / 4.0 - 3.5)).collect();
    let source = &mut Source::new(1);
    check_finding(&source.points(Kind::Grid, 200), &raster);
    let shrunk = |(at, point): (i32, [f64; 2])| point.map(|part| part * 0.01f64.powi(at % 8));
    let clusters: Vec<_> = (0..).zip(source.points(Kind::Ball, 800)).map(shrunk).collect();
    check_finding(&clusters, &source.probes(&clusters, 200));
}

fn without_slivers(mesh: &Triangulation, tolerance: f64) -> Vec<[u32; 3]> {
    let mut is_sliver = vec![false; mesh.triangles().len()];
    mesh.rim_slivers(tolerance, &mut is_sliver).unwrap();
    mesh.triangles().iter().zip(is_sliver).filter(|(_, is_sliver)| !is_sliver).map(|(&corners, _)| corners).collect()
}

#[test]
fn a_turned_grid_keeps_two_triangles_a_cell() {
    let mut dropped = 0;
    for (sin, cos) in (0..90).map(|degrees| f64::from(degrees).to_radians().sin_cos()) {
        let grid =
            (0..81).map(|at| [at % 9, at / 9].map(f64::from)).map(|[x, y]| [x * cos - y * sin, x * sin + y * cos]);
        let mesh = delaunay2(&grid.collect::<Vec<_>>(), &Options::new()).unwrap();
        assert_eq!((without_slivers(&mesh, 1e-9).len(), &without_slivers(&mesh, 0.0)[..]), (128, mesh.triangles()));
        dropped += mesh.triangles().len() - 128;
    }
    assert!(dropped > 500);
}

#[test]
fn only_thin_triangles_go_and_none_stays_open_to_the_rim() {
    property(300, 60, |source, count| {
        let points = if count % 2 == 0 { source.hard_points::<2>(count + 1) } else { source.thin_body(count) };
        let (mesh, whole) = (delaunay2(&points, &Options::new()).unwrap(), exact(&points));
        let sides = |[a, b, c]: [u32; 3]| [(a, b), (b, c), (c, a)];
        let side = |(from, to): (u32, u32)| minus(&whole[to as usize], &whole[from as usize]);
        let longest = |corners: [u32; 3]| sides(corners).into_iter().max_by_key(|&ends| dot(&side(ends), &side(ends)));
        let height = |corners: [u32; 3]| {
            let ([first, second, _], base) = (sides(corners).map(side), side(longest(corners).unwrap()));
            quotient(&cross(&first, &second), &(dot(&base, &base) << 128u32).sqrt(), unit_of(&points) + 64)
        };
        let Some(tolerance) = mesh.triangles().get(count / 2).map(|&corners| height(corners)) else { return };
        let kept = without_slivers(&mesh, tolerance);
        let edges = edge_owners(&kept);
        for &corners in mesh.triangles().iter().filter(|_| tolerance.is_normal()) {
            let is_exposed = |(from, to): (u32, u32)| !edges.contains_key(&(to, from));
            let exposed = sides(corners).into_iter().filter(|&ends| is_exposed(ends)).count();
            match kept.contains(&corners) {
                true if exposed > 1 || is_exposed(longest(corners).unwrap()) => {
                    assert!(height(corners) > 0.999 * tolerance)
                }
                true => {}
                false => assert!(height(corners) < 1.001 * tolerance && exposed > 0),
            }
        }
    });
}

#[test]
fn bad_input_is_named() {
    let mesh = delaunay2(&[[0, 0], [1, 0], [0, 1]], &Options::new()).unwrap();
    assert_fails(mesh.find(&[[0.0, f64::NAN]], &mut [0], None), ErrorKind::NotFinite, "point 0: y is NaN");
    assert_fails(mesh.find(&[[0, 0]], &mut [0], Some(&mut [])), ErrorKind::Argument, "as many weights");
    assert_fails(mesh.rim_slivers(-1.0, &mut [false]), ErrorKind::Argument, "the tolerance is -1");
    assert_fails(mesh.rim_slivers(1.0, &mut [false; 2]), ErrorKind::Argument, "as many entries, not 2");
}
