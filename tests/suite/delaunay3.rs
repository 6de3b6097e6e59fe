//! Delaunay tetrahedra. `voronoi/trainer.rs` has more tests of carrying them.

use crate::support::crystals::CRYSTALS;
use crate::support::follower::Follower;
use crate::support::forgery::{forge, reseal};
use crate::support::inputs::{Kind, SHAPES, Source, cube, skew_lines};
use crate::support::motion::MOTIONS;
use crate::support::regions::{Region, rotated};
use crate::support::scenes::{Scene, cospherical, grid};
use crate::support::tetrahedra::{canonical, check, check_circumcenters, check_neighbors, tetrahedra};
use crate::support::{assert_fails, numbers_in, property};
use hullwright::{ErrorKind, Method, NO_NEIGHBOR, Options, Points, Tessellation, Trainer, Triangulation, delaunay3};

fn checked(points: &[[f64; 3]]) -> Tessellation {
    let mesh = delaunay3(points, &Options::new().skip_nan(true)).unwrap();
    check(&mesh, points);
    mesh
}

#[test]
fn hard_points_match_the_oracle() {
    property(150, 60, |source, count| drop(checked(&source.hard_points(count))));
    property(100, 100, |source, count| drop(checked(&Scene::hard(source, count).points)));
}

#[test]
fn thin_slabs_and_needles_match_the_oracle() {
    property(40, 60, |source, count| {
        let thickness = 0.1f64.powi(source.below(19) as i32);
        let kind = [Kind::Box, Kind::Grid, Kind::Sphere][source.below(3)];
        checked(&source.thin_points(kind, count, thickness));
        checked(&source.thin_body(count / 2));
    });
}

#[test]
fn large_degenerate_inputs_match_the_oracle() {
    let mut source = Source::new(1);
    let mut inputs = SHAPES.map(|name| source.shape(name, 80)).to_vec();
    let plane_and_apex = grid(20).into_iter().map(|[x, y]| [x, y, 0.0]).chain([[3.0, 4.0, 1.0]]).collect();
    let line_and_two = (0..300).map(|at| [f64::from(at), f64::from(at == 70), f64::from(at == 200)]).collect();
    inputs.extend([plane_and_apex, line_and_two, cospherical(&mut source, 500), source.points(Kind::Box, 3000)]);
    for points in CRYSTALS.map(|crystal| crystal.block(200).points) {
        inputs.push(points.iter().map(|&point| rotated(point, 0.7)).collect());
        inputs.push(points.iter().map(|point| point.map(|part| f64::from(1.8075 * part as f32))).collect());
        inputs.push(points);
    }
    for points in inputs {
        assert!(!checked(&source.shuffled(points)).is_empty());
    }
}

#[test]
fn circumcenters_are_correctly_rounded() {
    property(100, 14, |source, count| {
        let points = source.hard_points(count);
        let mesh = delaunay3(&points, &Options::new()).unwrap();
        check_circumcenters(&mesh, &points);
        assert_fails(mesh.circumcenters(&mut vec![0.0; 3 * mesh.len() + 1]), ErrorKind::Argument, "values, not");
    });
}

#[test]
fn a_cube_is_a_fan_from_its_least_corner() {
    let mut source = Source::new(2);
    for points in (0..20).map(|_| source.shuffled(cube())) {
        let mesh = checked(&points);
        let has_origin = |rows: &[u32; 4]| rows.iter().any(|&row| points[row as usize] == [0.0; 3]);
        assert!(mesh.len() == 6 && tetrahedra(&mesh).iter().all(has_origin));
        assert_eq!(mesh.neighbors().iter().filter(|&&other| other == NO_NEIGHBOR).count(), 12);
    }
}

#[test]
fn the_lowest_row_stands_for_its_copies() {
    let points = [
        [f64::NAN; 3],
        [1.0, 0.0, 0.0],
        [-0.0, 0.0, 0.0],
        [0.0; 3],
        [0.0, 1.0, 0.0],
        [1.0, -0.0, 0.0],
        [0.0, 0.0, 1.0],
    ];
    assert_eq!(canonical(&checked(&points)), [([1, 2, 4, 6], true)]);
}

#[test]
fn flat_input_has_no_tetrahedra() {
    let mut source = Source::new(3);
    for (kind, count) in
        [Kind::Line, Kind::Flat].into_iter().flat_map(|kind| [0, 1, 3, 4, 500].map(|count| (kind, count)))
    {
        assert!(checked(&source.points(kind, count)).is_empty());
    }
    check(&Tessellation::default(), &[]);
}

#[test]
fn seeds_and_the_type_of_the_points_change_no_tetrahedron() {
    property(15, 200, |source, count| {
        let points = source.points::<3>(Kind::Grid, count);
        let expected = canonical(&delaunay3(&points, &Options::new()).unwrap());
        let whole: Vec<_> = points.iter().map(|point| point.map(|part| part as i32)).collect();
        let columns = [0, 1, 2].map(|axis| points.iter().map(|point| point[axis] as f32).collect::<Vec<_>>());
        for points in [(&whole).into(), Points::from_columns(columns.each_ref().map(Vec::as_slice)).unwrap()] {
            assert_eq!(canonical(&delaunay3(points, &Options::new().seed(source.below(99) as u64)).unwrap()), expected);
        }
    });
}

#[test]
fn moving_bodies_get_the_one_shot_tetrahedra() {
    let mut source = Source::new(4);
    for (motion, kind) in
        MOTIONS.into_iter().flat_map(|motion| [Kind::Ball, Kind::Grid, Kind::Sphere].map(|kind| (motion, kind)))
    {
        let mut follower = Follower::new(&Options::new());
        for frame in motion.frames(&source.points(kind, 60), 12, &mut source) {
            follower.check_mesh(&Scene::new(frame, Region::Bounds));
        }
    }
}

#[test]
fn carried_tetrahedra_outlive_later_frames_and_answer_as_others_do() {
    property(20, 20, |source, count| {
        let mut follower = Follower::new(&Options::new());
        let mut kept = Vec::new();
        for scene in Scene::<3>::stream(source, 9 + count, 4) {
            follower.ask_mesh(&scene).unwrap();
            if source.below(2) == 0 {
                kept.push((std::mem::take(&mut follower.tetrahedra), scene));
            }
        }
        drop(follower);
        for (mesh, scene) in kept {
            check(&mesh, &scene.points);
            check_circumcenters(&mesh, &scene.points);
            assert_eq!(Tessellation::load(&mesh.save().unwrap()).unwrap().simplices(), mesh.simplices());
        }
    });
}

#[test]
fn two_skew_lines_stop_at_the_limit_on_simplices() {
    let points = skew_lines(40);
    let mesh = checked(&points);
    assert_eq!(mesh.len(), 39 * 39);
    let held = (mesh.len() + mesh.neighbors().iter().filter(|&&other| other == NO_NEIGHBOR).count()) as u64;
    let limited = |limit| delaunay3(&points, &Options::new().max_simplices(limit));
    for limit in [0, 2 * held, u64::MAX] {
        assert_eq!(canonical(&limited(limit).unwrap()), canonical(&mesh));
    }
    for limit in [1, 1000, held - 1] {
        assert_fails(limited(limit), ErrorKind::Limit, "simplices");
    }
    // These would have 400 million, so the call cannot have finished before it looked.
    let error = delaunay3(&skew_lines(20_000), &Options::new().max_simplices(50_000)).unwrap_err();
    let is_count = |number: &u64| (50_001..100_000).contains(number);
    assert!(error.kind() == ErrorKind::Limit && numbers_in(&error.to_string()).iter().any(is_count), "{error}");
}

#[test]
fn a_trainer_stops_at_the_limit_on_simplices_and_nothing_changes() {
    let mut source = Source::new(5);
    let lines = Scene::new(skew_lines(60), Region::Bounds);
    let mut follower = Follower::new(&Options::new().max_simplices(2000));
    // As the points close in on the lines, repairs add tetrahedra until there are too many.
    let headings = source.points::<3>(Kind::Ball, lines.points.len());
    for reach in (0..60).map(|step| 30.0 * 0.8f64.powi(step)) {
        let moved =
            |(point, heading): (&[f64; 3], &[f64; 3])| [0, 1, 2].map(|axis| point[axis] + reach * heading[axis]);
        let scene = Scene::new(lines.points.iter().zip(&headings).map(moved).collect(), Region::Bounds);
        let before = (follower.trainer.save(), follower.saved_mesh());
        match follower.ask_mesh(&scene) {
            Ok(()) => assert!(follower.tetrahedra.len() <= 2000),
            Err(error) => {
                assert!(error.kind() == ErrorKind::Limit && reach < 1.0, "{error}");
                assert!((follower.trainer.save(), follower.saved_mesh()) == before);
            }
        }
    }
    let mut loaded = Follower::from(Trainer::load(&follower.trainer.save().unwrap()).unwrap());
    assert_fails(loaded.ask_mesh(&lines), ErrorKind::Limit, "simplices");
    loaded.check_mesh(&Scene::new(headings, Region::Bounds));
}

#[test]
fn bad_input_is_named() {
    let options = Options::new();
    assert_fails(delaunay3(&[[0.0; 3], [0.0, 0.0, f64::NAN]], &options), ErrorKind::NotFinite, "point 1: z is NaN");
    let infinite = [[0.0, f64::INFINITY, 0.0]];
    assert_fails(delaunay3(&infinite, &options.clone().skip_nan(true)), ErrorKind::NotFinite, "point 0: y is infinite");
    assert_fails(delaunay3(&[[0.0; 2]], &options), ErrorKind::Argument, "no z coordinate");
    assert_fails(delaunay3(&cube(), &options.method(Method::Cutoff)), ErrorKind::Argument, "CUTOFF");
}

#[test]
fn loaded_tetrahedra_are_the_ones_that_were_saved() {
    property(60, 40, |source, count| {
        let mesh = delaunay3(&Scene::<3>::hard(source, count).points, &Options::new().skip_nan(true)).unwrap();
        let loaded = Tessellation::load(&mesh.save().unwrap()).unwrap();
        assert_eq!(
            (loaded.simplices(), loaded.neighbors(), loaded.save()),
            (mesh.simplices(), mesh.neighbors(), mesh.save())
        );
    });
    check(&Tessellation::load(&Tessellation::default().save().unwrap()).unwrap(), &[]);
}

#[test]
fn truncated_and_damaged_tetrahedra_are_refused_with_the_cause() {
    let bytes = checked(&cube()).save().unwrap();
    for at in 0..bytes.len() {
        assert_fails(Tessellation::load(&bytes[..at]), ErrorKind::Format, "truncated");
        let mut damaged = bytes.clone();
        damaged[at] ^= 0x10;
        assert_fails(
            Tessellation::load(&damaged),
            ErrorKind::Format,
            if at < 20 { "tessellation" } else { "checksum" },
        );
    }
    assert_fails(Triangulation::load(&bytes), ErrorKind::Format, "not a saved triangulation");
}

#[test]
fn forged_tetrahedra_are_refused_or_fit_together() {
    property(1000, 8, |source, count| {
        let mut bytes = delaunay3(&source.points::<3>(Kind::Grid, 5 + count), &Options::new()).unwrap().save().unwrap();
        forge(&mut bytes, source);
        match Tessellation::load(&bytes) {
            Err(error) => assert_eq!(error.kind(), ErrorKind::Format, "{error}"),
            Ok(mesh) => {
                check_neighbors(&mesh);
                mesh.circumcenters(&mut vec![0.0; 3 * mesh.len()]).unwrap();
            }
        }
    });
}

#[test]
fn tetrahedra_load_with_a_moved_point_only_if_they_are_right_for_it() {
    property(300, 8, |source, count| {
        let mut points = source.points::<3>(Kind::Grid, 5 + count);
        // The point's bytes can be found in the file, since no other coordinate is a fraction.
        points[0][0] += 0.25;
        let mut bytes = delaunay3(&points, &Options::new()).unwrap().save().unwrap();
        let old = points[0][0].to_le_bytes();
        let Some(at) = bytes.windows(8).position(|window| window == old) else { return };
        points[0][0] += 0.25 * source.whole(5);
        bytes[at..at + 8].copy_from_slice(&points[0][0].to_le_bytes());
        reseal(&mut bytes);
        match Tessellation::load(&bytes) {
            Err(error) => assert_eq!(error.kind(), ErrorKind::Format, "{error}"),
            Ok(mesh) => check(&mesh, &points),
        }
    });
}
