//! Voronoi cells in 3D: the tests in `voronoi/`, and those of crystals, polytopes and large periodic frames.

use crate::support::cells::{
    bits, check_rows, check_sample, check_tiling, check_total_volume, checked_cells, face_counts, is_accurate,
};
use crate::support::coverage::{check_coverage, is_closed};
use crate::support::crystals::{CRYSTALS, FCC};
use crate::support::inputs::{Kind, Source, cube, skew_lines};
use crate::support::regions::{rotated, round_body, shifted};
use crate::support::scenes::{cospherical, grid};
use crate::support::spatial::hull;
use crate::support::{assert_fails, follower, property, released, scenes, tetrahedra};
use both::{Follower, Region, SIDE, Scene};
use hullwright::{Cells, Domain, ErrorKind, Options, Tessellation, Trainer, voronoi3};
use std::array::from_fn;
use std::collections::BTreeSet;

const D: usize = 3;

#[allow(clippy::duplicate_mod, reason = "it is compiled once for each dimension")]
#[path = "voronoi/mod.rs"]
mod both;

/// A few atoms, which need images, and enough to be triangulated on the torus.
const BLOCKS: [usize; 3] = [1, 20, 400];

fn assert_all_have(cells: &Cells, faces: u32, scene: &Scene) {
    assert_eq!(face_counts(cells), vec![faces; scene.points.len()], "{scene:?}");
}

#[test]
fn exact_crystals_have_their_faces_and_no_more() {
    for (crystal, count) in CRYSTALS.into_iter().flat_map(|crystal| BLOCKS.map(|count| (crystal, count))) {
        let scene = crystal.block(count);
        let cells = scene.cells(&Options::new()).unwrap();
        check_sample(&scene, &cells, 2);
        assert_all_have(&cells, crystal.faces, &scene);
        assert!(cells.volumes().unwrap().iter().all(|&volume| is_accurate(volume, crystal.volume_per_atom())));
        assert!(bits(&cells.simplify(1e-3).unwrap()) == bits(&cells));
    }
}

#[test]
fn rounded_and_rotated_crystals_have_their_faces_once_simplified() {
    for (crystal, count) in CRYSTALS.into_iter().flat_map(|crystal| BLOCKS.map(|count| (crystal, count))) {
        let block = crystal.block(count);
        for (angle, is_single) in [(0.0, true), (0.7, false), (2.1, true)] {
            // Half the lattice constant of copper, in ångströms.
            let place = |point: [f64; 3]| rotated(point.map(|part| 1.8075 * part), angle);
            let round = |part: f64| if is_single { f64::from(part as f32) } else { part };
            let points = block.points.iter().map(|&point| place(point).map(round)).collect();
            let scene = Scene::new(points, Region::Lattice(block.region.vectors().map(place)));
            let cells = scene.cells(&Options::new()).unwrap();
            check_sample(&scene, &cells, 1);
            let simple = cells.simplify(if is_single { 1e-3 } else { 1e-9 }).unwrap();
            assert_all_have(&simple, crystal.faces, &scene);
            check_tiling(&scene, &simple);
            assert!((0..simple.len()).all(|row| is_closed(&simple, row)), "{scene:?}");
        }
    }
}

#[test]
fn one_atom_in_a_very_skewed_unit_cell_has_the_cell_of_its_crystal() {
    property(40, 0, |source, _| {
        let crystal = CRYSTALS[source.below(3)];
        let mut vectors = crystal.primitive;
        let (steps, reach) = [(1, 1_000_000), (3, 40), (8, 2)][source.below(3)];
        for _ in 0..steps {
            let row = source.below(3);
            let counts = from_fn(|other| if other == row { 0.0 } else { source.whole(reach) });
            vectors[row] = shifted(vectors[row], counts, vectors);
        }
        let mut scene = Scene::new(vec![source.on_sphere(0.5)], Region::Lattice(vectors));
        let cells = checked_cells(&scene);
        assert_all_have(&cells, crystal.faces, &scene);
        assert!(is_accurate(cells.volumes().unwrap()[0], crystal.volume_per_atom()));
        // Rounding makes it another lattice, which the oracle alone can judge.
        scene.region = Region::Lattice(vectors.map(|vector| rotated(vector, 1.0)));
        checked_cells(&scene);
    });
}

#[test]
fn needles_and_sheets_as_unit_cells_match_the_oracle() {
    property(20, 4, |source, count| {
        let sizes: [f64; 3] = from_fn(|_| [1.0, 1.0, 30.0, 1e3, 1e-4][source.below(5)]);
        let vectors = from_fn(|row| {
            let vector =
                from_fn(|axis| sizes[axis] * if axis == row { 1.0 } else { f64::from(axis < row) * source.unit() });
            rotated(vector, count as f64)
        });
        let points = source.points(Kind::Box, 1 + count).into_iter().map(|parts| shifted([0.0; 3], parts, vectors));
        checked_cells(&Scene::new(points.collect(), Region::Lattice(vectors)));
    });
}

#[test]
fn crystals_melt_and_freeze() {
    let mut source = Source::new(1);
    for crystal in CRYSTALS {
        let (solid, mut follower) = (crystal.block(250), Follower::new(&Options::new()));
        let headings = source.points::<3>(Kind::Ball, solid.points.len());
        for heat in [0.0, 1e-14, 0.02, 0.3, 0.01, 0.0] {
            let moved = |(point, heading): (&[f64; 3], &[f64; 3])| from_fn(|axis| point[axis] + heat * heading[axis]);
            follower.check(&Scene::new(solid.points.iter().zip(&headings).map(moved).collect(), solid.region.clone()));
        }
        assert_all_have(&follower.cells, crystal.faces, &solid);
    }
}

#[test]
fn a_vacancy_wanders_through_a_crystal() {
    let (perfect, mut follower) = (FCC.block(400), Follower::new(&Options::new()));
    let mut scene = perfect.clone();
    for row in [0, 1, 250, 499] {
        scene = perfect.clone();
        scene.points[row] = [f64::NAN; 3];
        follower.check(&scene);
    }
    check_sample(&scene, &follower.cells, 1);
    assert_eq!(follower.rebuilds(), 0);
}

#[test]
fn points_on_one_sphere_all_meet_at_its_centre() {
    let mut source = Source::new(2);
    for region in [Region::Bounds, Region::cube(6.0, [true; 3]), Region::Hull(round_body(12, 2.0))] {
        let scene = Scene::new(cospherical(&mut source, 200), region);
        let cells = scene.cells(&Options::new()).unwrap();
        check_sample(&scene, &cells, 6);
        assert!(cells.corners().unwrap().as_chunks().0.contains(&[0.0; 3]));
    }
}

#[test]
fn large_periodic_frames_match_the_oracle_through_any_change() {
    property(4, 700, |source, count| {
        let skew = [0.0, 2.0, 4.0, 29.0][source.below(4)];
        let region = if skew == 0.0 { Region::cube(8.0, [true; 3]) } else { Region::staggered(8.0, skew) };
        let mut start = Scene::new(source.points(Kind::Box, 300 + count), region);
        start.points.as_flattened_mut().iter_mut().for_each(|part| *part *= 8.0);
        start.weights = (source.below(2) == 0).then(|| start.points.iter().map(|_| source.unit().powi(3)).collect());
        let (mut scene, mut follower) = (start.clone(), Follower::new(&Options::new().seed(count as u64)));
        follower.check_cells(&scene);
        check_sample(&scene, &follower.cells, 1);
        for _ in 0..4 {
            scene.change(source, &start);
            follower.check_cells(&scene);
            check_total_volume(&scene, &follower.cells);
        }
    });
}

#[test]
fn a_liquid_of_thousands_of_points_is_carried_until_a_void_opens_and_after_it_closes() {
    let mut source = Source::new(3);
    let mut scene =
        Scene::even(&mut source, 14, Region::Lattice([[14.0, 0.0, 0.0], [3.0, 14.0, 0.0], [0.0, 0.0, 14.0]]));
    let mut follower = Follower::new(&Options::new());
    let mut flow = |scene: &mut Scene, follower: &mut Follower| {
        scene.jitter(&mut source, 0.02);
        scene.points.iter_mut().for_each(|point| point[2] = (point[2] + 0.3).rem_euclid(14.0));
        follower.check_cells(scene);
        check_total_volume(scene, &follower.cells);
    };
    (0..3).for_each(|_| flow(&mut scene, &mut follower));
    assert_eq!(follower.rebuilds(), 0);
    check_sample(&scene, &follower.cells, 1);

    let mut foam = scene.clone();
    let is_near_middle = |point: &&mut [f64; 3]| point.iter().map(|part| (part - 7.0).powi(2)).sum::<f64>() < 40.0;
    foam.points.iter_mut().filter(is_near_middle).for_each(|point| *point = [f64::NAN; 3]);
    flow(&mut foam, &mut follower);
    check_sample(&foam, &follower.cells, 0);
    flow(&mut scene, &mut follower);
    let rebuilds = follower.rebuilds();
    flow(&mut scene, &mut follower);
    assert_eq!(follower.rebuilds(), rebuilds);
}

#[test]
fn a_film_that_is_one_cell_thick_is_periodic_across_itself() {
    let mut source = Source::new(4);
    for (thickness, periodic) in [(0.05, [true; 3]), (1e-9, [true; 3]), (1e-9, [true, true, false])] {
        let points = source.points::<3>(Kind::Box, 300).into_iter().map(|[x, y, z]| [x, y, thickness * z]).collect();
        let scene = Scene::new(points, Region::Box { low: [0.0; 3], high: [1.0, 1.0, thickness], periodic });
        check_sample(&scene, &scene.cells(&Options::new()).unwrap(), 2);
    }
}

#[test]
fn a_simplified_polytope_numbers_its_walls_by_its_merged_faces() {
    let turned: Vec<_> = cube().into_iter().map(|corner| rotated(corner.map(|part| 4.0 * part - 2.0), 0.7)).collect();
    let regions = [Region::Simplified(turned, 1e-9), Region::Simplified(round_body(60, 2.0), 0.2)];
    assert_eq!(regions[0].polytope().face_count(), 6);
    for (region, count) in regions.iter().flat_map(|region| [1, 12].map(|count| (region, count))) {
        let scene = Scene::new(Source::new(5).points(Kind::Ball, count), region.clone());
        let cells = checked_cells(&scene);
        let walls: BTreeSet<_> =
            cells.neighbors().unwrap().iter().filter(|&&wall| wall < 0).map(|wall| -1 - wall).collect();
        assert!(walls.into_iter().eq(0..region.polytope().face_count() as i32));
        assert!(bits(&Cells::load(&cells.save().unwrap()).unwrap()) == bits(&cells));
        check_coverage(&scene, &cells.simplify(1e-9).unwrap());
    }
}

#[test]
fn polytopes_with_flat_faces_and_sharp_corners_match_the_oracle() {
    property(30, 6, |source, count| {
        let kind = [Kind::Cone, Kind::Cylinder, Kind::Diamond, Kind::Bowl][source.below(4)];
        let mut corners = source.points(kind, 12);
        corners.extend([[0.0; 3], [0.5, 0.0, 0.0], [0.0, 0.5, 0.0], [0.0, 0.0, 0.5]]);
        // Bisectors of the corners pass through other corners, and along edges.
        let mut points =
            [source.shuffled(corners.clone()), source.points(Kind::Grid, 6)].map(|all| all[..count].to_vec()).concat();
        points.push(source.on_sphere(0.3));
        checked_cells(&Scene::new(points, Region::Hull(corners)));
    });
}

/// Around 2^256, the square of a facet's area overflows while its tetrahedron's centre does not. Around 2^±100 the
/// quick measures give way to the careful ones.
#[test]
fn face_areas_scale_with_the_points_where_their_terms_overflow() {
    let mut source = Source::new(1);
    let on_lattice = |at: usize| from_fn(|axis| (at / 3usize.pow(axis as u32) % 3) as f64 + 0.5 * (at / 27) as f64);
    let strayed = |point: [f64; 3]| point.map(|part| part + 0.01 * source.unit());
    let points: Vec<[f64; 3]> = (0..54).map(on_lattice).map(strayed).collect();
    for factor in [1.0, 1.19, 1.41, 1.68] {
        let areas_at = |power: i32| {
            let unit = 2f64.powi(power);
            let scaled: Vec<_> = points.iter().map(|point| point.map(|part| part * factor * unit)).collect();
            let cells = voronoi3(&scaled, None, None, &Options::new()).unwrap();
            cells.face_areas().unwrap().iter().map(|area| area / unit / unit).collect::<Vec<_>>()
        };
        let expected = areas_at(0);
        for power in [-256, -100, 99, 256] {
            let areas = areas_at(power);
            assert_eq!(areas.len(), expected.len());
            assert!(areas.iter().zip(&expected).all(|(a, b)| (a - b).abs() < 1e-7), "{factor} times 2^{power}");
        }
    }
}

#[test]
fn one_result_and_one_trainer_serve_both_dimensions() {
    let mut source = Source::new(6);
    let solid = Scene::even(&mut source, 4, Region::cube(4.0, [true; 3]));
    let flat = scenes::Scene::<2>::hard(&mut source, 20);
    let Follower { mut trainer, mut cells, .. } = Follower::new(&Options::new());
    for _ in 0..2 {
        solid.ask(&mut trainer, &mut cells).unwrap();
        check_rows(&solid, &cells, [0, 63]);
        flat.ask(&mut trainer, &mut cells).unwrap();
        check_rows(&flat, &cells, 0..flat.points.len());
    }
}

#[test]
fn the_limit_on_simplices_counts_for_cells_and_is_saved_with_a_trainer() {
    let limited = Options::new().max_simplices(1000);
    for region in [Region::Bounds, Region::cube(SIDE as f64, [true; 3]), Region::cube(SIDE as f64, [true, false, true])]
    {
        let scene = Scene::even(&mut Source::new(7), SIDE, region);
        assert_fails(scene.cells(&limited), ErrorKind::Limit, "simplices");
        let saved = Follower::new(&limited).trainer.save().unwrap();
        let mut follower = Follower::from(Trainer::load(&saved).unwrap());
        assert_fails(follower.ask_cells(&scene), ErrorKind::Limit, "simplices");
        assert_eq!(follower.trainer.save().unwrap(), saved);
        follower.check(&Scene::new(scene.points[..9].to_vec(), Region::Bounds));
    }
}

#[test]
fn a_bad_domain_or_flat_points_are_refused_with_the_cause() {
    use ErrorKind::{Argument, Limit, NotFinite};
    for count in 0..=4 {
        assert_fails(Domain::from_polytope(&hull(&cube()[..count])), Argument, "flat");
    }
    assert_eq!(Domain::from_polytope(&hull(&cube())).unwrap().dimension(), 3);
    assert_fails(Domain::from_box([0.0; 3], [1.0, 1.0, 0.0], [true; 3]), Argument, "flat: low[2]");
    let lattice = |last| Domain::from_lattice([[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], last]);
    assert_fails(lattice([0.0, 0.0, f64::NAN]), NotFinite, "vectors[8] is NaN");
    for last in [[1e9, 0.0, 1.0], [3.0, 1e300, 1.0]] {
        let cells = lattice(last).and_then(|domain| voronoi3(&[[0.0; 3]], None, Some(&domain), &Options::new()));
        assert_fails(cells, Limit, "skewed");
    }
    assert_fails(voronoi3(&[[0.0; 2]], None, None, &Options::new()), Argument, "no z coordinate");
}

/// The name of each file of 3D cells in `tests/saved`, what it was made from, and its tolerance.
fn saved_cells() -> [(&'static str, Scene, f64); 3] {
    let scene = Scene::of_saved_files();
    let corners = vec![[-1.0; 3], [5.0, 0.0, 0.0], [0.0, 5.0, 0.0], [0.0, 0.0, 5.0], [4.0; 3]];
    [
        ("v5-3d-slab.cells", Scene::new(scene.points.clone(), Region::cube(3.0, [true, false, true])), 0.0),
        ("v5-3d-polytope.cells", Scene::new(scene.points.clone(), Region::Hull(corners)), 0.0),
        ("v5-3d-simplified.cells", scene, 0.1),
    ]
}

/// What the saved trainer on the torus was made from.
fn saved_liquid() -> Scene {
    let stray = |row: usize, axis: usize| (row * row * [37, 59, 83][axis] % 101) as f64 / 256.0;
    let place = |(row, point): (usize, [f64; 3])| from_fn(|axis| point[axis] + stray(row, axis));
    Scene::new(grid(7).into_iter().enumerate().map(place).collect(), Region::cube(7.0, [true; 3]))
}

#[test]
fn files_of_version_5_load_whole() {
    for (name, scene, tolerance) in saved_cells() {
        let expected = checked_cells(&scene).simplify(tolerance).unwrap();
        assert!(bits(&Cells::load(&released(name)).unwrap()) == bits(&expected), "{name}");
    }
    let scene = Scene::of_saved_files();
    tetrahedra::check(&Tessellation::load(&released("v5.tessellation")).unwrap(), &scene.points);

    // It has had two frames of each of the four calls, and may hold 100,000 simplices.
    let mut planar = follower::Follower::<2>::from(Trainer::load(&released("v5-3d-carrying.trainer")).unwrap());
    let rebuilds = planar.rebuilds();
    planar.check(&scenes::Scene::of_saved_files());
    let mut spatial = Follower::from(planar.trainer);
    spatial.check(&Scene { region: saved_cells()[1].1.region.clone(), ..scene });
    assert_eq!((spatial.trainer.statistics().frames, spatial.rebuilds()), (12, rebuilds));
    assert_fails(spatial.trainer.delaunay3(&skew_lines(400), &mut spatial.tetrahedra), ErrorKind::Limit, "100000");

    let mut on_torus = Follower::from(Trainer::load(&released("v5-3d-torus.trainer")).unwrap());
    on_torus.check_cells(&saved_liquid());
    assert_eq!((on_torus.trainer.statistics().frames, on_torus.rebuilds()), (2, 0));
}
