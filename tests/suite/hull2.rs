use crate::support::inputs::{Kind, Source};
use crate::support::integer::{dot, exact, turn};
use crate::support::{assert_close, assert_fails, planar, property};
use hullwright::{ErrorKind, Location, Method, Options, Points, Polygon, hull2};

#[test]
fn matches_the_oracle() {
    property(500, 3000, |source, count| {
        let points = source.hard_points::<2>(count);
        for keep_ties in [false, true] {
            let polygon = hull2(&points, &Options::new().keep_ties(keep_ties)).unwrap();
            assert_eq!(polygon.indices(), planar::hull(&points, keep_ties));
            assert!(polygon.indices().iter().map(|&index| &points[index as usize]).eq(polygon.vertices()));
        }
    });
}

#[test]
fn large_inputs_match_the_oracle_in_any_order() {
    let mut source = Source::new(3);
    let mut polygon = Polygon::default();
    for kind in [Kind::Ball, Kind::Sphere, Kind::Grid, Kind::Line, Kind::Bowl] {
        let mut points = source.points::<2>(kind, 40_000);
        for _ in 0..2 {
            polygon.refill(&points, &Options::new()).unwrap();
            assert_eq!(polygon.indices(), planar::hull(&points, false));
            points.sort_by(|a, b| b.partial_cmp(a).unwrap());
        }
    }
}

#[test]
fn inputs_on_which_other_libraries_failed() {
    let near_duplicates =
        |x: f64| vec![[-0.2, -0.1], [x, -0.1], [0.2, -0.1], [-x, -0.1], [-0.2, 0.1], [x, 0.1], [0.2, 0.1], [-x, 0.1]];
    let (low, high) = (0.9999999999, 1.0000000001);
    let offset = vec![
        [813580.3125, 817846.625],
        [813544.375, 817952.875],
        [813529.3125, 817947.8125],
        [813517.6875, 817943.875],
        [813462.3125, 817923.8125],
        [813290.4375, 817857.0625],
    ];
    let cases: [(Vec<[f64; 2]>, &[u32]); 6] = [
        (vec![[0.0, 1.0], [1.0, 10001.0], [2.0, 100000001.0], [2.0, -1.0], [0.0, -1.0]], &[4, 3, 2, 0]),
        (vec![[0.0, 0.0], [1.0, 1.0], [2.0, 2.0]], &[0, 2]),
        (offset, &[5, 0, 1, 2, 3, 4]),
        (near_duplicates(1.38777878e-17), &[0, 2, 6, 4]),
        (near_duplicates(0.0), &[0, 2, 6, 4]),
        (vec![[low, low], [high, low], [high, high], [low, high]], &[0, 1, 2, 3]),
    ];
    let mut source = Source::new(4);
    for (points, expected) in cases {
        let polygon = hull2(&points, &Options::new()).unwrap();
        assert_eq!(polygon.indices(), expected);
        for _ in 0..500 {
            assert_eq!(
                hull2(&source.shuffled(points.clone()), &Options::new()).unwrap().vertices(),
                polygon.vertices()
            );
        }
    }
}

#[test]
fn every_type_and_layout_gives_the_same_hull() {
    let mut source = Source::new(5);
    let integers: Vec<[i32; 2]> = (0..5000).map(|_| source.on_sphere(3000.0).map(|value| value as i32)).collect();
    let doubles: Vec<_> = integers.iter().map(|point| point.map(f64::from)).collect();
    let singles: Vec<_> = integers.iter().map(|&[x, y]| [x as f32, y as f32, f32::NAN]).collect();
    let (x, y): (Vec<f64>, Vec<f64>) = doubles.iter().map(|&[x, y]| (x, y)).unzip();
    for points in [(&integers).into(), (&singles).into(), Points::from_columns([&x, &y]).unwrap()] {
        assert_eq!(hull2(points, &Options::new()).unwrap().indices(), planar::hull(&doubles, false));
    }
    assert_fails(Points::from_columns([&x, &y[1..]]), ErrorKind::Argument, "differ in length");
}

#[test]
fn bad_input_is_named_and_changes_nothing() {
    let mut polygon = hull2(&[[0, 0], [1, 0], [0, 1]], &Options::new()).unwrap();
    for count in [4, 5000] {
        for (value, cause) in [(f64::NAN, "NaN"), (f64::INFINITY, "infinite"), (f64::NEG_INFINITY, "infinite")] {
            let mut points = Source::new(6).points::<2>(Kind::Ball, count);
            (points[2][1], points[count - 1][0]) = (value, value);
            assert_fails(
                polygon.refill(&points, &Options::new()),
                ErrorKind::NotFinite,
                &format!("point 2: y is {cause}"),
            );
        }
    }
    assert_fails(polygon.refill(&[[0, 0]], &Options::new().method(Method::Peel)), ErrorKind::Argument, "PEEL");
    assert_eq!(polygon.indices(), [0, 1, 2]);
}

#[test]
fn measures_stay_accurate_at_any_place_and_scale() {
    for (scale, offset) in [(1.0, 0.0), (1.0, 1e15), (1e-150, 0.0), (1e150, -1e151)] {
        let points =
            [[0.0, 0.0], [3.0, 0.0], [0.0, 4.0], [1.0, 1.0]].map(|point| point.map(|value| value * scale + offset));
        let triangle = hull2(&points, &Options::new()).unwrap();
        assert_close(triangle.area(), 6.0 * scale * scale);
        assert_close(triangle.perimeter(), 12.0 * scale);
        assert_close(triangle.centroid().unwrap()[1], 4.0 / 3.0 * scale + offset);
    }
    let huge = hull2(
        &[[f64::MIN, f64::MIN], [f64::MAX, f64::MIN], [f64::MAX, f64::MAX], [f64::MIN, f64::MAX]],
        &Options::new(),
    )
    .unwrap();
    assert_eq!((huge.area(), huge.perimeter()), (f64::INFINITY, f64::INFINITY));
    assert!(huge.centroid().unwrap()[0].abs() < 1e295);

    let segment = hull2(&[[0, 0], [6, 8], [3, 4]], &Options::new()).unwrap();
    assert_eq!((segment.area(), segment.perimeter(), segment.centroid()), (0.0, 20.0, Ok([3.0, 4.0])));
    assert_eq!((Polygon::default().area(), Polygon::default().perimeter()), (0.0, 0.0));
    assert_fails(Polygon::default().centroid(), ErrorKind::Argument, "empty");
}

#[test]
fn locations_and_extremes_are_exact() {
    property(300, 80, |source, count| {
        let points = source.hard_points::<2>(count + 2);
        let (whole, own) = (exact(&points), &points[..points.len() / 2]);
        let polygon = hull2(own, &Options::new().keep_ties(count % 2 == 0)).unwrap();
        let corners: Vec<_> = planar::hull(own, false).iter().map(|&index| &whole[index as usize]).collect();
        let (least, greatest) = (*corners.iter().min().unwrap(), *corners.iter().max().unwrap());

        let mut locations = vec![Location::Inside; points.len()];
        polygon.locate(&points, &mut locations).unwrap();
        for (point, location) in whole.iter().zip(locations) {
            let depth =
                (0..corners.len()).map(|at| turn(corners[at], corners[(at + 1) % corners.len()], point)).min().unwrap();
            let expected = match depth {
                _ if depth.is_lt() || point < least || point > greatest => Location::Outside,
                _ if depth.is_eq() => Location::Boundary,
                _ => Location::Inside,
            };
            assert_eq!(location, expected);
        }

        for direction in [[source.whole(2), source.whole(2)], [source.normal(), source.normal()]] {
            let along = &exact(&[direction])[0];
            let best = corners.iter().min_by_key(|&&corner| (-dot(along, corner), corner)).unwrap();
            match polygon.extreme(direction) {
                Ok(at) => assert_eq!(&whole[polygon.indices()[at] as usize], *best),
                Err(error) => assert_eq!((direction, error.kind()), ([0.0; 2], ErrorKind::Argument)),
            }
        }
    });
}

#[test]
fn small_sets_match_the_oracle_in_a_reused_polygon() {
    let mut source = Source::new(11);
    let mut polygon = Polygon::default();
    for count in (0..140).cycle().take(4000) {
        let mut points = source.hard_points::<2>(count);
        match source.below(3) {
            0 => points.extend(points.first().copied()),
            1 => points.sort_by(|a, b| a.partial_cmp(b).unwrap()),
            _ => {}
        }
        polygon.refill(&points, &Options::new()).unwrap();
        assert_eq!(polygon.indices(), planar::hull(&points, false));
        let mut locations = vec![Location::Outside; points.len()];
        polygon.locate(&points, &mut locations).unwrap();
        assert!(!locations.contains(&Location::Outside));
    }
}

/// Floats tilt a short edge by more than the angle to a distant point.
#[test]
fn short_edges_far_from_the_first_point_match_the_oracle() {
    property(600, 20, |source, count| {
        let (slope, length) = (source.unit(), 0.1f64.powi(source.below(8) as i32));
        let mut points = vec![[-1.0, source.unit()]];
        for at in 0..count {
            let x = if at % 3 == 0 { source.unit() } else { 1.0 + length * source.unit() };
            points.push([x, slope * x + length * 1e-6 * source.normal() * (x - 1.0).abs().max(length)]);
        }
        assert_eq!(hull2(&points, &Options::new()).unwrap().indices(), planar::hull(&points, false));
    });
}

#[test]
fn pixel_masks_match_the_oracle_by_rows_and_by_columns() {
    property(150, 60, |source, side| {
        let (reach, holes, is_by_rows) = (source.unit() + 0.2, source.below(30), source.below(2) == 0);
        let cells = (0..side * side).map(|at| [at / side, at % side].map(|line| line as f64 - side as f64 / 2.0));
        let blob = cells.filter(|[x, y]| x * x + x * y + y * y < reach * (side * side / 4) as f64);
        let pixels = blob.filter(|_| source.below(100) >= holes).map(|[x, y]| if is_by_rows { [y, x] } else { [x, y] });
        let (pixels, keep_ties): (Vec<_>, _) = (pixels.collect(), holes % 4 == 0);
        let polygon = hull2(&pixels, &Options::new().keep_ties(keep_ties)).unwrap();
        assert_eq!(polygon.indices(), planar::hull(&pixels, keep_ties));
    });
}

#[test]
fn edge_lines_point_outwards_and_pass_through_their_ends() {
    let lines = |points: &[[f64; 2]]| hull2(points, &Options::new()).unwrap().edge_lines().collect::<Vec<_>>();
    assert_eq!(
        lines(&[[-4.0, 0.0], [0.0, -3.0], [0.0, 0.0]])[..],
        [[-0.6, -0.8, -0.8 * 3.0], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0]]
    );
    assert_eq!(lines(&[[f64::MIN, 2.0], [f64::MAX, 2.0]]), [[0.0, -1.0, 2.0], [0.0, 1.0, -2.0]]);
    assert_eq!(lines(&[[0.0, 0.0], [0.0, 5e-324]]), [[1.0, 0.0, 0.0], [-1.0, 0.0, 0.0]]);
    assert!(lines(&[[1.0, 1.0]]).is_empty());
}
