//! Voronoi cells in 2D: the tests in `voronoi/`, and those that have no counterpart in 3D.

use crate::support::cells::{bits, checked_cells, face_counts, is_accurate};
use crate::support::coverage::{check_coverage, is_convex};
use crate::support::delaunay::{check, check_circumcenters, check_vertex_neighbors};
use crate::support::regions::outline;
use crate::support::scenes::grid;
use crate::support::spatial::canonical;
use crate::support::{assert_fails, property, released};
use both::{Follower, Region, Scene};
use hullwright::{Cells, Domain, ErrorKind, Options, Trainer, Triangulation, delaunay2};

const D: usize = 2;

#[path = "voronoi/mod.rs"]
mod both;

#[test]
fn a_bad_domain_is_refused_with_the_cause() {
    use ErrorKind::{Argument, Limit, NotFinite};
    let walled = |low, high| Domain::from_box(low, high, [false; 2]);
    assert_fails(walled([0.0, 2.0], [1.0, 1.0]), Argument, "inverted: low[1]");
    assert_fails(walled([-0.0, 0.0], [0.0, 1.0]), Argument, "flat: low[0]");
    assert_fails(walled([0.0, f64::NAN], [1.0, 1.0]), NotFinite, "low[1] is NaN");
    assert_fails(walled([0.0, 0.0], [f64::INFINITY, 1.0]), NotFinite, "high[0]");
    assert_fails(Domain::from_box([f64::MIN; 2], [f64::MAX; 2], [false, true]), NotFinite, "period high[1]");
    assert_fails(Domain::from_box([0.0], [1.0], [true]), Argument, "dimension 2 or 3, not 1");
    assert_fails(Domain::from_box([0.0; 40], [1.0; 40], [true; 40]), Argument, "not 40");

    assert_fails(Domain::from_lattice([[0.1, 0.3], [0.2, 0.6]]), Argument, "singular");
    assert_fails(Domain::from_lattice([[0.0; 2]; 2]), Argument, "singular");
    assert_fails(Domain::from_lattice([[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [1.0, 1.0, 0.0]]), Argument, "singular");
    assert_fails(Domain::from_lattice([[1.0, 0.0], [f64::NAN, 1.0]]), NotFinite, "vectors[2] is NaN");
    assert_fails(Domain::from_lattice([[1.0; 4]; 4]), Argument, "not 4");
    assert_fails(Domain::from_lattice([[1.0, 0.0], [1e9, 1.0]]), Limit, "skewed");
    assert_fails(Domain::from_lattice([[1e-300, 0.0], [1e300, 1.0]]), Limit, "skewed");

    for count in 0..4 {
        let line: Vec<_> = (0..count).map(|at| [f64::from(at); 2]).collect();
        assert_fails(Domain::from_polygon(&outline(&line)), Argument, "flat");
    }
}

#[test]
fn files_of_version_4_load_whole() {
    let scene = Scene::of_saved_files();
    let expected = checked_cells(&scene).simplify(0.1).unwrap();
    assert!(bits(&Cells::load(&released("v4-simplified.cells")).unwrap()) == bits(&expected));
    for (name, region) in [("box", Region::cube(5.0, [true, false])), ("polygon", Region::Hull(grid(5)))] {
        let expected = checked_cells(&Scene::new(scene.points.clone(), region));
        assert!(bits(&Cells::load(&released(&format!("v4-{name}.cells"))).unwrap()) == bits(&expected));
    }

    let mut follower = Follower::from(Trainer::load(&released("v4-carrying.trainer")).unwrap());
    assert!(follower.trainer.is_tuned());
    follower.check(&scene);
    assert_eq!((follower.trainer.statistics().frames, follower.rebuilds()), (6, 0));

    // It was made with a skipped row at the end.
    let mesh = Triangulation::load(&released("v4.triangulation")).unwrap();
    check(&mesh, &scene.points, &(0..25).collect::<Vec<_>>());
    check_vertex_neighbors(&mesh, 26);
}

#[test]
fn four_points_nearly_on_a_circle_become_a_valid_coverage() {
    let points = vec![
        [6.6584, 53.583000000000006],
        [6.6576, 53.583600000000004],
        [6.657, 53.5848],
        [6.6572000000000005, 53.5842],
    ];
    let scene = Scene::new(points, Region::Box { low: [6.65, 53.58], high: [6.67, 53.59], periodic: [false; 2] });
    let cells = checked_cells(&scene);
    let areas = [1.013330357144137e-4, 1.0533749999998122e-5, 7.389238095236846e-5, 1.424083333331776e-5];
    assert!(cells.volumes().unwrap().iter().zip(areas).all(|(&area, expected)| is_accurate(area, expected)));
    assert_eq!((face_counts(&cells), is_convex(&cells, 3)), (vec![6, 3, 4, 5], false));
    let simple = cells.simplify(1e-9).unwrap();
    assert_eq!(face_counts(&simple), [5, 3, 4, 4]);
    check_coverage(&scene, &simple);
}

#[test]
fn a_carried_triangulation_answers_every_query() {
    property(40, 100, |source, count| {
        let options = Options::new().skip_nan(true);
        let mut follower = Follower::new(&options);
        for scene in Scene::stream(source, 20 + count, 3) {
            follower.check_mesh(&scene);
            let mesh = &follower.triangles;
            let expected = delaunay2(&scene.points, &options).unwrap();
            let triangles = |mesh: &Triangulation| canonical(mesh.triangles().iter().copied());
            let loaded = Triangulation::load(&mesh.save().unwrap()).unwrap();
            assert_eq!((loaded.triangles(), loaded.vertex_neighbors()), (mesh.triangles(), mesh.vertex_neighbors()));

            let present: Vec<u32> = scene.present().map(|row| row as u32).collect();
            let chosen: Vec<u32> = present.iter().copied().filter(|_| source.below(3) > 0).collect();
            let [own, reloaded, wanted] =
                [mesh, &loaded, &expected].map(|mesh| mesh.subset(&chosen, &options).unwrap());
            assert!(triangles(&own) == triangles(&wanted) && triangles(&reloaded) == triangles(&wanted));

            let places: Vec<_> = scene.present().map(|row| scene.points[row]).collect();
            let probes = source.probes(&places, 10);
            let [found, wanted] = [mesh, &expected].map(|mesh| {
                let (mut found, mut weights) = ([0; 10], [[0.0; 3]; 10]);
                mesh.find(&probes, &mut found, Some(&mut weights)).unwrap();
                // A probe on an edge may get either triangle, so compare the corners that have any weight.
                let support = |(&at, weights): (&u32, [f64; 3])| {
                    let corners = mesh.triangles().get(at as usize)?.iter().zip(weights);
                    Some(corners.filter(|pair| pair.1 > 0.01).map(|pair| *pair.0).sum::<u32>())
                };
                found.iter().zip(weights).map(support).collect::<Vec<_>>()
            });
            assert_eq!(found, wanted);
            if present.len() == scene.points.len() && count % 4 == 0 {
                check(mesh, &scene.points, &present);
                check_circumcenters(mesh);
            }
        }
    });
}
