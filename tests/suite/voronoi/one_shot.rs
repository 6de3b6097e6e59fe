//! One-shot Voronoi cells.

use super::{D, Region, Scene, by_dimension};
use crate::support::cells::{
    bits, check_rows, check_sample, check_tiling, checked_cells, face_counts, faces, is_accurate, standard_faces,
};
use crate::support::convex::Face;
use crate::support::follower::Follower;
use crate::support::inputs::{Kind, Source};
use crate::support::regions::{leading, round_body, shifted};
use crate::support::scenes::grid;
use crate::support::{assert_fails, property};
use hullwright::{Cells, Domain, ErrorKind, Method, Options, Points, Result, Trainer, voronoi2, voronoi3};
use std::array::from_fn;

fn voronoi(points: Points<'_>, weights: Option<&[f64]>, domain: Option<&Domain>, options: &Options) -> Result<Cells> {
    if D == 2 { voronoi2(points, weights, domain, options) } else { voronoi3(points, weights, domain, options) }
}

/// Points in a row along x, at 1 on the other axes.
fn in_a_row(places: &[f64]) -> Vec<[f64; D]> {
    places.iter().map(|&x| leading([x, 1.0, 1.0])).collect()
}

#[test]
fn cells_match_the_oracle_in_every_kind_of_domain() {
    property(by_dimension(400, 150), by_dimension(20, 16), |source, count| {
        drop(checked_cells(&Scene::hard(source, count)))
    });
}

#[test]
fn no_point_one_and_two_match_the_oracle() {
    property(by_dimension(250, 100), 2, |source, count| drop(checked_cells(&Scene::hard(source, count))));
    let none = Cells::default();
    assert_eq!((none.is_empty(), none.dimension(), bits(&none)), (true, 2, Ok(vec![0, 0])));
}

#[test]
fn points_of_any_magnitude_match_the_oracle() {
    property(by_dimension(60, 16), by_dimension(7, 5), |source, count| {
        let corners = [[f64::MIN; 3], [f64::MAX, -1.0, 0.0], [0.0, f64::MAX, 1.0], [1.0, 0.0, f64::MAX]].map(leading);
        let regions = [
            Region::Bounds,
            Region::cube(1.0, [false; D]),
            Region::Box { low: [f64::MIN; D], high: [f64::MAX; D], periodic: [false; D] },
            Region::Hull(corners[..=D].to_vec()),
        ];
        let mut scene = Scene::new(source.hard_points(count), regions[source.below(regions.len())].clone());
        if source.below(3) == 0 {
            scene.weights = Some(source.points::<2>(Kind::Wild, count).iter().map(|pair| pair[0]).collect());
        }
        check_rows(&scene, &scene.cells(&Options::new()).unwrap(), 0..count);
    });
}

#[test]
fn many_cells_tile_their_domain_and_some_match_the_oracle() {
    property(by_dimension(20, 8), 300, |source, count| {
        let scene = Scene::hard(source, 100 + count);
        let cells = scene.cells(&Options::new().skip_nan(true).seed(count as u64)).unwrap();
        check_sample(&scene, &cells, 1);
    });
}

/// Points in the unit cell, with so few bits that their images are exact. They fill it, cluster, leave a layer empty,
/// lie on a grid, or surround a hole.
fn in_unit_cell(source: &mut Source, count: usize, vectors: [[f64; D]; D]) -> Vec<[f64; D]> {
    let layout = source.below(5);
    let hole = [source.unit(), 0.1 * source.unit(), source.unit()];
    let steps = by_dimension(32.0, 8.0);
    let fractions = source.points::<D>(Kind::Box, count).into_iter().map(|point| match layout {
        0 => point,
        1 => from_fn(|axis| [0.0, 0.4, 0.9][axis] + 0.05 * point[axis]),
        2 => from_fn(|axis| [1.0, 0.8, 1.0][axis] * point[axis]),
        3 => point.map(|part| (part * steps).floor() / steps),
        _ => {
            let spread = 1.0 + 0.15 / point.iter().fold(0.0, |length, part| (part - 0.5).hypot(length));
            from_fn(|axis| (hole[axis] + spread * (point[axis] - 0.5)).rem_euclid(1.0))
        }
    });
    fractions.map(|parts| shifted([0.0; D], parts.map(|part| (part * 1e6).floor() / 1048576.0), vectors)).collect()
}

#[test]
fn periodic_cells_are_the_middle_ones_of_a_tiling() {
    property(by_dimension(10, 4), 0, |source, _| {
        let walled = source.below(2 * D);
        let periodic: [bool; D] = from_fn(|axis| axis != walled);
        // In 3D, a skewed lattice would need 125 copies.
        let is_skewed = D == 2 && periodic == [true; D] && source.below(2) == 0;
        let lattice = Region::staggered(1.0, if is_skewed { 0.375 } else { 0.0 });
        let vectors = lattice.vectors();
        let region = if is_skewed { lattice } else { Region::cube(1.0, periodic) };
        let count = if is_skewed { 700 } else { by_dimension(2000, 400) };
        let mut scene = Scene::new(in_unit_cell(source, count, vectors), region);
        let heaviest = [0.0, 1e-3, 0.05][source.below(3)];
        scene.weights =
            (heaviest > 0.0).then(|| scene.points.iter().map(|_| heaviest * source.unit().powi(9)).collect());

        let reach = periodic.map(|is_periodic| i32::from(is_periodic) + i32::from(is_skewed));
        let mut shifts: Vec<[i32; D]> = grid(5).into_iter().map(|place| place.map(|part| part as i32 - 2)).collect();
        shifts.retain(|shift| (0..D).all(|axis| shift[axis].abs() <= reach[axis]));
        let images = |&point: &[f64; D]| shifts.iter().map(move |shift| shifted(point, shift.map(f64::from), vectors));
        let margin = periodic.map(|is_periodic| if is_periodic { 9.0 } else { 0.0 });
        let tiled = Scene {
            points: scene.points.iter().flat_map(images).collect(),
            weights: scene.weights.as_ref().map(|all| all.iter().flat_map(|&own| vec![own; shifts.len()]).collect()),
            region: Region::Box {
                low: margin.map(|gap| -gap),
                high: margin.map(|gap| 1.0 + gap),
                periodic: [false; D],
            },
        };
        let [cells, expected] = [&scene, &tiled].map(|scene| scene.cells(&Options::new()).unwrap());
        check_tiling(&scene, &cells);
        let folded = |face: Face<D>| match usize::try_from(face.label.0) {
            Ok(image) => Face { label: ((image / shifts.len()) as i32, shifts[image % shifts.len()]), ..face },
            Err(_) => face,
        };
        for row in 0..cells.len() {
            let middle = faces(&expected, row * shifts.len() + shifts.len() / 2).into_iter().map(folded).collect();
            let [found, wanted] = [faces(&cells, row), middle].map(|faces| {
                standard_faces(faces).into_iter().map(|face| (face.label, face.corners)).collect::<Vec<_>>()
            });
            assert_eq!(found, wanted, "cell {row}");
        }
    });
}

#[test]
fn the_cells_of_a_grid_are_squares_or_cubes() {
    let side = by_dimension(40, 7);
    for axes in 0..1 << D {
        let scene = Scene::new(grid(side), Region::cube(side as f64, from_fn(|axis| axes >> axis & 1 == 1)));
        let cells = scene.cells(&Options::new()).unwrap();
        assert_eq!(face_counts(&cells), vec![2 * D as u32; scene.points.len()]);
        assert!(cells.volumes().unwrap().iter().all(|&volume| volume == 1.0 || D == 3 && is_accurate(volume, 1.0)));
    }
    // These rotations, with a scaling by 5 and by 3, are exact.
    let turn: [[f64; D]; D] = leading(
        by_dimension(
            [[4.0, 3.0, 0.0], [-3.0, 4.0, 0.0], [0.0; 3]],
            [[1.0, 2.0, 2.0], [2.0, 1.0, -2.0], [-2.0, 2.0, -1.0]],
        )
        .map(leading),
    );
    let side = by_dimension(6, 3);
    let turned = grid(side).iter().map(|&point| shifted([0.0; D], point, turn)).collect();
    let cells = checked_cells(&Scene::new(turned, Region::Lattice(turn).mapped([side as f64; D], 0.0)));
    assert_eq!(face_counts(&cells), vec![2 * D as u32; cells.len()]);
}

#[test]
fn one_point_is_its_own_neighbour_wherever_it_is_given() {
    let point = leading([1e9 + 0.25, -7.0, 0.1]);
    let cells = checked_cells(&Scene::new(vec![point], Region::cube(2.0, [true; D])));
    let is_one_step_away =
        |face: &Face<D>| face.label.0 == 0 && face.label.1.iter().map(|count| count.abs()).sum::<i32>() == 1;
    assert!(face_counts(&cells) == [2 * D as u32] && faces(&cells, 0).iter().all(is_one_step_away));
    assert_eq!(cells.centroids().unwrap()[..2], point[..2]);
}

#[test]
fn the_lowest_index_stands_for_its_copies_unless_it_is_outweighed() {
    let mut scene = Scene::new(in_a_row(&[5.0, 1.0, 1.0, 3.0]), Region::cube(4.0, [true; D]));
    let sides = 2 * D as u32;
    assert_eq!(face_counts(&checked_cells(&scene)), [sides, 0, 0, sides]);
    scene.weights = Some(vec![-5e-324, 0.0, 0.0, 0.0]);
    assert_eq!(face_counts(&checked_cells(&scene)), [0, sides, 0, sides]);
}

#[test]
fn a_cell_without_volume_is_nobodys_neighbour() {
    let (walls, sides) = (Region::cube(4.0, [false; D]), 2 * D as u32);
    // The second point is the mirror image of the first across the left wall.
    let mirrored = checked_cells(&Scene::new(in_a_row(&[1.0, -1.0]), walls.clone()));
    assert!(face_counts(&mirrored) == [sides, 0] && mirrored.neighbors().unwrap().iter().all(|&wall| wall < 0));
    // The middle point's weight squeezes its cell flat.
    let row = Scene::new(in_a_row(&[1.0, 2.0, 3.0]), walls);
    let squeezed = checked_cells(&Scene { weights: Some(vec![0.0, -1.0, 0.0]), ..row });
    assert!(face_counts(&squeezed) == [sides, 0, sides] && !squeezed.neighbors().unwrap().contains(&1));
}

#[test]
fn a_domain_of_many_walls_is_shared_out() {
    let region = Region::Hull(round_body(by_dimension(1000, 1100), 1.0));
    let count_walls = || if D == 2 { 1000 } else { region.polytope().face_count() };
    for count in [1, 3, 500] {
        let scene = Scene::new(Source::new(1).points(Kind::Ball, count), region.clone());
        let cells = scene.cells(&Options::new()).unwrap();
        if count == 500 {
            check_sample(&scene, &cells, 2)
        } else {
            check_tiling(&scene, &cells)
        }
        let walls = cells.neighbors().unwrap().iter().filter(|&&neighbor| neighbor < 0);
        assert_eq!(walls.collect::<std::collections::BTreeSet<_>>().len(), count_walls());
    }
}

#[test]
fn equal_weights_seeds_and_the_type_of_the_points_change_nothing() {
    property(by_dimension(20, 8), by_dimension(200, 60), |source, count| {
        let whole: Vec<[i32; D]> = (0..count).map(|_| from_fn(|_| source.whole(9) as i32)).collect();
        let scene = Scene::new(whole.iter().map(|point| point.map(f64::from)).collect(), Region::random(source));
        let expected = scene.cells(&Options::new()).unwrap();
        let domain = scene.region.domain();
        let columns: [Vec<f32>; D] = from_fn(|axis| whole.iter().map(|point| point[axis] as f32).collect());
        // The 2D call does not read z.
        let solid: Vec<[f64; 3]> =
            scene.points.iter().map(|point| from_fn(|axis| *point.get(axis).unwrap_or(&f64::NAN))).collect();
        for points in
            [(&whole).into(), Points::from_columns(columns.each_ref().map(Vec::as_slice)).unwrap(), (&solid).into()]
        {
            let cells = voronoi(points, None, domain.as_ref(), &Options::new().seed(source.below(99) as u64));
            assert_eq!(bits(&cells.unwrap()), bits(&expected));
        }
        let weighted = Scene { weights: Some(vec![-3.3; count]), ..scene }.cells(&Options::new()).unwrap();
        assert_eq!((weighted.neighbors(), weighted.corners()), (expected.neighbors(), expected.corners()));
        assert!(weighted.volumes().unwrap().iter().zip(expected.volumes().unwrap()).all(|(a, b)| is_accurate(*a, *b)));
    });
}

#[test]
fn a_skipped_row_takes_its_weight_with_it() {
    let points = [[1.0, 1.0, 0.0], [f64::NAN, 9.0, 9.0], [3.0, 2.0, 1.0]].map(leading).to_vec();
    let cells = checked_cells(&Scene { points, weights: Some(vec![0.0, f64::NAN, 0.0]), region: Region::Bounds });
    assert!(
        cells.volumes().unwrap().iter().zip([1.0, 0.0, 1.0]).all(|(&volume, expected)| is_accurate(volume, expected))
    );
}

#[test]
fn a_bad_frame_is_refused_with_the_cause_and_nothing_changes() {
    use ErrorKind::{Argument, Limit, NotFinite};
    let good = Scene::even(&mut Source::new(1), by_dimension(8, 4), Region::cube(8.0, [true; D]));
    let mut trainer = Trainer::new(&Options::new());
    let mut cells = Cells::default();
    good.ask(&mut trainer, &mut cells).unwrap();
    let before = (trainer.save(), bits(&cells));

    let torus = good.region.domain().unwrap();
    let other = Domain::from_box([0.0; 5 - D], [1.0; 5 - D], [false; 5 - D]).unwrap();
    let skewed =
        Region::Lattice(leading([[1.0, 0.0, 0.0], [1e6, 1.0, 0.0], [0.0, 0.0, 1.0]].map(leading))).domain().unwrap();
    let cases: [(_, Option<&[f64]>, _, _, _); 11] = [
        ([1.0, f64::NAN, 1.0], None, &torus, NotFinite, "point 1: y is NaN"),
        ([f64::INFINITY, 1.0, 1.0], None, &torus, NotFinite, "point 1: x"),
        (
            by_dimension([1.0, f64::INFINITY, 1.0], [1.0, 1.0, f64::INFINITY]),
            None,
            &torus,
            NotFinite,
            by_dimension("y is infinite", "z is infinite"),
        ),
        ([1.0; 3], Some(&[0.0, f64::NAN]), &torus, NotFinite, "weights[1] is NaN"),
        ([1.0; 3], Some(&[f64::NEG_INFINITY, 0.0]), &torus, NotFinite, "weights[0]"),
        ([1.0; 3], Some(&[0.0; 3]), &torus, Argument, "2 points need as many weights, not 3"),
        ([1.0; 3], Some(&[]), &torus, Argument, "not 0"),
        ([1.0; 3], None, &other, Argument, by_dimension("dimension 3", "dimension 2")),
        ([8.0 * 2f64.powi(30), 1.0, 1.0], None, &torus, Limit, "point 1: it is too many periods away"),
        ([1.0, f64::MIN, 1.0], None, &torus, Limit, "too many periods"),
        ([0.0, 2000.0, 0.0], None, &skewed, Limit, "too many periods"),
    ];
    for (second, weights, domain, kind, cause) in cases {
        let points = [[0.5; D], leading(second)];
        assert_fails(voronoi((&points).into(), weights, Some(domain), &Options::new()), kind, cause);
        let carry = if D == 2 { Trainer::voronoi2 } else { Trainer::voronoi3 };
        assert_fails(carry(&mut trainer, &points, weights, Some(domain), &mut cells), kind, cause);
        assert!((trainer.save(), bits(&cells)) == before, "{cause}");
    }
    let named = Options::new().method(Method::Cutoff);
    assert_fails(good.cells(&named), Argument, "CUTOFF");
    assert_fails(Follower::new(&named).ask_cells(&good), Argument, "CUTOFF");
    assert_fails(Follower::new(&named).ask_mesh(&good), Argument, "CUTOFF");
}

#[test]
fn points_just_within_the_limit_on_periods_are_answered() {
    let far = 2f64.powi(30) - 3.0;
    let points = [[far, 0.25 - far, far], [0.5 - far, far, 0.125 - far]].map(leading).to_vec();
    let cells = checked_cells(&Scene::new(points, Region::cube(1.0, [true; D])));
    assert!(cells.shifts().unwrap().iter().all(|count| count.abs() < 2 || count.abs() > i32::MAX - 9));
}
