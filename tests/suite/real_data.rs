//! Public data sets against the oracle.

use crate::support::cells::{check_rows, check_sample, check_total_volume};
use crate::support::data::{frames, groups, numbers, points_in, text};
use crate::support::delaunay::check_with_subsets;
use crate::support::follower::Follower;
use crate::support::hereditary::{check_halfspaces, check_splits};
use crate::support::inputs::Source;
use crate::support::planar;
use crate::support::regions::Region;
use crate::support::scenes::Scene;
use crate::support::spatial::{check_hull, hull};
use crate::support::tetrahedra;
use hullwright::{Front, Options, Polygon, Polytope, Trainer, delaunay2, delaunay3, hull2, maxima, maxima2};

fn check_recording<const D: usize>(name: &str, count: usize) {
    let mut trainer = Trainer::new(&Options::new());
    let (mut polygon, mut front) = (Polygon::default(), Front::default());
    for frame in frames::<D>(name, count) {
        let planar: Vec<[f64; 2]> = frame.iter().map(|point| [point[0].into(), point[1].into()]).collect();
        trainer.hull2(&frame, &mut polygon).unwrap();
        assert_eq!(polygon.indices(), planar::hull(&planar, false));
        assert_eq!(polygon.indices(), hull2(&frame, &Options::new()).unwrap().indices());
        trainer.maxima2(&frame, &mut front).unwrap();
        assert_eq!(front.indices(), planar::front(&planar, [false; 2], false));
    }
    assert!(trainer.statistics().frames >= 60);
}

#[test]
#[ignore = "reads HULLWRIGHT_DATA"]
fn every_frame_of_the_recordings() {
    check_recording::<3>("sequences/adk_protein.npy", 3341);
    check_recording::<3>("sequences/walking_man.npy", 3273);
    check_recording::<3>("sequences/peptide_water.npy", 2661);
    check_recording::<3>("sequences/motion_capture.npy", 38);
    check_recording::<2>("sequences/ostia_sst.npy", 5721);
}

#[test]
#[ignore = "reads HULLWRIGHT_DATA"]
fn the_jts_suite() {
    let xml = text("jts/TestConvexHull.xml") + &text("jts/TestConvexHull-big.xml");
    let between = |case: &str, open: &str, close: &str| {
        let inner = case.split_once(open).unwrap().1.split_once('>').unwrap().1;
        points_in::<2>(inner.split_once(close).unwrap().0)
    };
    let cases: Vec<&str> = xml.split("<case>").skip(1).collect();
    assert_eq!(cases.len(), 14);
    for case in cases {
        let (points, mut expected) = (between(case, "<a", "</a>"), between(case, "<op ", "</op>"));
        let polygon = hull2(&points, &Options::new()).unwrap();
        assert_eq!(polygon.indices(), planar::hull(&points, false));
        let mut vertices = polygon.vertices().to_vec();
        for list in [&mut vertices, &mut expected] {
            list.sort_by(|a, b| a.partial_cmp(b).unwrap());
            list.dedup();
        }
        assert_eq!(vertices, expected);
    }
}

#[test]
#[ignore = "reads HULLWRIGHT_DATA"]
fn the_pareto_files() {
    let table: Vec<[f64; 2]> = points_in(&text("pareto/tpls50x20_1_MWT.csv")).iter().map(|&[x, y, _]| [x, y]).collect();
    for points in [table, points_in(&text("pareto/ALG_1_dat.txt")), points_in(&text("pareto/wrots_l10w100_dat.txt"))] {
        assert!(points.len() > 1000);
        for keep_ties in [false, true] {
            let front = maxima2(&points, &Options::new().minimize(true, true).keep_ties(keep_ties)).unwrap();
            assert_eq!(front.indices(), planar::front(&points, [true; 2], keep_ties));
        }
    }
}

/// Each mesh as it is and turned at random, which makes its flat faces nearly flat.
fn meshes() -> impl Iterator<Item = Vec<[f64; 3]>> {
    ["fandisk", "rocker-arm", "stanford-bunny"].into_iter().flat_map(|name| {
        let points = points_in::<3>(&text(&format!("meshes/{name}.txt")));
        let mut source = Source::new(points.len() as u64);
        let mirrors: [[f64; 3]; 2] = [source.on_sphere(1.0), source.on_sphere(1.0)];
        let reflect = |p: [f64; 3], n: &[f64; 3]| {
            [0, 1, 2].map(|i| p[i] - 2.0 * n[i] * (p[0] * n[0] + p[1] * n[1] + p[2] * n[2]))
        };
        [points.iter().map(|&point| mirrors.iter().fold(point, reflect)).collect(), points]
    })
}

#[test]
#[ignore = "reads HULLWRIGHT_DATA"]
fn hulls_of_the_meshes() {
    meshes().for_each(|points| check_hull(&hull(&points), &points));
}

#[test]
#[ignore = "reads HULLWRIGHT_DATA"]
fn the_cases_from_manifold() {
    let [flat, part] = ["coplanar-with-duplicate", "nonconvex-stl-part"]
        .map(|name| points_in::<3>(&text(&format!("../cases/{name}.txt"))));
    for (points, dimension, dropped, faces) in [(flat, 2, vec![3], 1), (part, 3, vec![3, 4, 8], 29)] {
        let polytope = hull(&points);
        let missing: Vec<u32> = (0..points.len() as u32).filter(|id| !polytope.ids().contains(id)).collect();
        assert_eq!((polytope.dimension(), missing, polytope.face_count()), (dimension, dropped, faces));
        let mut source = Source::new(1);
        for points in (0..100).map(|_| source.shuffled(points.clone())) {
            check_hull(&hull(&points), &points);
        }
    }
}

#[test]
#[ignore = "reads HULLWRIGHT_DATA"]
fn splits_and_halfspaces_of_the_meshes() {
    let mut source = Source::new(2);
    for points in meshes() {
        let parent = hull(&points);
        (0..4).for_each(|_| drop(check_splits(&parent, &points, &mut source)));
        check_halfspaces(&parent, &points, &mut source);
    }
}

#[test]
#[ignore = "reads HULLWRIGHT_DATA"]
fn the_delaunay_fixtures() {
    let fixtures =
        ["issue13", "issue43", "issue44", "robustness1", "robustness2", "robustness3", "robustness4", "ukraine"];
    let cases = [("cocircular", 15), ("thin-duplicate", 1)].map(|(name, triangles)| {
        let points = points_in::<2>(&text(&format!("../cases/delaunay-{name}.txt")));
        assert_eq!(delaunay2(&points, &Options::new()).unwrap().triangles().len(), triangles);
        points
    });
    let mut source = Source::new(3);
    for points in
        fixtures.map(|name| points_in::<2>(&text(&format!("delaunator/{name}.json")))).into_iter().chain(cases)
    {
        assert!(points.len() >= 4);
        (0..3).for_each(|_| check_with_subsets(&points, &mut source));
    }
}

#[test]
#[ignore = "reads HULLWRIGHT_DATA"]
fn hulls_of_the_groups_and_the_survey() {
    groups("buildings", f64::from_le_bytes).iter().for_each(|group| check_planar(group));
    groups("nuclei", |bytes| i32::from_le_bytes(bytes).into()).iter().for_each(|group| check_planar(group));
    let survey = numbers("clouds/lidar_autzen.npy", f64::from_le_bytes).as_chunks().0.to_vec();
    for points in groups("robot_links", |bytes| f32::from_le_bytes(bytes).into()).into_iter().chain([survey]) {
        check_hull(&hull(&points), &points);
    }
}

fn check_planar(points: &[[f64; 2]]) {
    assert_eq!(hull2(points, &Options::new()).unwrap().indices(), planar::hull(points, false));
}

#[test]
#[ignore = "reads HULLWRIGHT_DATA"]
fn every_frame_of_the_recordings_in_space() {
    for (name, count) in [("adk_protein", 3341), ("walking_man", 3273), ("peptide_water", 2661), ("motion_capture", 38)]
    {
        let (mut trainer, mut polytope) = (Trainer::new(&Options::new()), Polytope::default());
        for frame in frames::<3>(&format!("sequences/{name}.npy"), count) {
            trainer.hull3(&frame, &mut polytope).unwrap();
            check_hull(&polytope, &frame.iter().map(|point| point.map(f64::from)).collect::<Vec<_>>());
        }
        let statistics = trainer.statistics();
        assert!(trainer.is_tuned() && statistics.fallbacks < 3, "{name}: {trainer:?}");
        // A few dozen points are as quickly solved afresh.
        assert!(count < 100 || statistics.discarded_share > 0.4, "{name}: {trainer:?}");
        assert!(count < 100 || statistics.memory < 96 * count + polytope.memory(), "{name}: {trainer:?}");
    }
}

#[test]
#[ignore = "reads HULLWRIGHT_DATA"]
fn the_case_of_three_objectives_with_nan() {
    let (rows, mut marks) = (points_in::<3>(&text("../cases/three-objectives-nan.txt")), [0u8; 6]);
    maxima(&rows, None, &Options::new().skip_nan(true), &mut marks).unwrap();
    assert_eq!(marks, [0, 1, 1, 1, 0, 1]);
}

#[test]
#[ignore = "reads HULLWRIGHT_DATA"]
fn the_turned_grid_loses_its_slivers() {
    let mesh = delaunay2(&points_in::<2>(&text("../cases/turned-grid.txt")), &Options::new()).unwrap();
    let mut is_sliver = vec![false; mesh.triangles().len()];
    mesh.rim_slivers(1e-9, &mut is_sliver).unwrap();
    assert_eq!((is_sliver.len(), is_sliver.iter().filter(|&&mark| !mark).count()), (39, 32));
}

/// The frames of a 3D file, each in its bounding box.
fn scenes(name: &str, count: usize) -> impl Iterator<Item = Scene<3>> {
    let widened = |frame: Vec<[f32; 3]>| frame.iter().map(|point| point.map(f64::from)).collect();
    frames(name, count).into_iter().map(move |frame| Scene::new(widened(frame), Region::Bounds))
}

#[test]
#[ignore = "reads HULLWRIGHT_DATA"]
fn cells_of_the_periodic_recordings() {
    let recordings =
        [("liquid3_step1", 10_976), ("liquid3_step10", 10_976), ("peptide_water", 2661), ("trpzip_octahedron", 5827)];
    for (name, count) in recordings {
        let boxes = frames::<3>(&format!("sequences/{name}.box.npy"), 3);
        let mut follower = Follower::new(&Options::new());
        for (step, (mut scene, rows)) in scenes(&format!("sequences/{name}.npy"), count).zip(boxes).take(4).enumerate()
        {
            scene.region = Region::Lattice([0, 1, 2].map(|row| rows[row].map(f64::from)));
            follower.ask_cells(&scene).unwrap();
            check_total_volume(&scene, &follower.cells);
            if step == 3 {
                assert!(follower.cells.volumes() == scene.cells(&Options::new()).unwrap().volumes(), "{name}");
                check_rows(&scene, &follower.cells, [0, count / 2]);
            }
        }
        // The last has steps too large to carry.
        assert!(follower.rebuilds() == 0 || name == "trpzip_octahedron", "{name}: {:?}", follower.trainer);
    }
}

#[test]
#[ignore = "reads HULLWRIGHT_DATA"]
fn tetrahedra_of_the_recordings() {
    for (name, count, length) in
        [("adk_protein", 3341, 4), ("walking_man", 3273, 4), ("peptide_water", 2661, 4), ("motion_capture", 38, 800)]
    {
        let mut follower = Follower::new(&Options::new());
        let frames: Vec<_> = scenes(&format!("sequences/{name}.npy"), count).take(length).collect();
        frames.iter().for_each(|scene| follower.check_mesh(scene));
        tetrahedra::check(&follower.tetrahedra, &frames[length - 1].points);
    }
}

#[test]
#[ignore = "reads HULLWRIGHT_DATA"]
fn tetrahedra_and_cells_of_the_stars_and_the_survey() {
    let stars = scenes("clouds/stars.npy", 30_079).next().unwrap().points;
    let survey = numbers("clouds/lidar_autzen.npy", f64::from_le_bytes).as_chunks().0.to_vec();
    for points in [stars, survey] {
        let scene = Scene::new(points[..5000].to_vec(), Region::Bounds);
        tetrahedra::check(&delaunay3(&scene.points, &Options::new()).unwrap(), &scene.points);
        check_sample(&scene, &scene.cells(&Options::new()).unwrap(), 4);
    }
}
