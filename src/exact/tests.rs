use super::*;
use crate::support::inputs::Kind;
use crate::support::integer::{self, exact, minus, sign};
use crate::support::property;

#[test]
fn planar_predicates_match_big_integers() {
    property(3000, 0, |source, _| {
        let points = source.hard_points::<2>(8);
        for (four, whole) in points.windows(4).zip(exact(&points).windows(4)) {
            let (&[a, b, c, d], [p, q, r, s]) = (four, whole) else { unreachable!() };
            assert_eq!(orient2(a, b, c), integer::turn(p, q, r), "{a:?} {b:?} {c:?}");
            assert_eq!(in_circle(a, b, c, d), integer::in_circle(p, q, r, s), "{a:?} {b:?} {c:?} {d:?}");
            assert_eq!(compare_left_of(a, b, c, d), sign(integer::cross(&minus(q, p), &minus(r, s))));
            assert_eq!(compare_along(a, b, c), sign(integer::dot(p, &minus(q, r))));
        }
    });
}

#[test]
fn spatial_predicates_match_big_integers() {
    property(3000, 0, |source, _| {
        let points = source.hard_points::<3>(8);
        for (four, whole) in points.windows(4).zip(exact(&points).windows(4)) {
            let (&[a, b, c, d], [p, q, r, s]) = (four, whole) else { unreachable!() };
            assert_eq!(orient3(&a, &b, &c, &d), integer::above(p, q, r, s), "{a:?} {b:?} {c:?} {d:?}");
            assert_eq!(compare_along(a, b, c), sign(integer::dot(p, &minus(q, r))));
            let plane = [a[0], a[1], a[2], Some(-dot(a, b)).filter(|offset| offset.is_finite()).unwrap_or(f64::MAX)];
            assert_eq!(side_of_plane(plane, b), integer::side(plane, b));
        }
    });
}

#[test]
fn near_ties_match_big_integers_at_every_spread_of_exponents() {
    property(2000, 0, |source, _| {
        let kind = [Kind::Box, Kind::Grid, Kind::Cone][source.below(3)];
        let mut points = source.thin_points(kind, 4, 0.0);
        for _ in 0..source.below(4) {
            points[source.below(4)][source.below(3)] *= 0.5f64.powi([7, 9, 40, 900][source.below(4)]);
        }
        let (&[a, b, c, d], [p, q, r, s]) = (&points[..], &exact(&points)[..]) else { unreachable!() };
        let expected = integer::above(p, q, r, s);
        assert_eq!(fallback::orient3(&a, &b, &c, &d), expected, "{points:?}");
        assert_eq!(orient3_to_mean([a, b, c], [a, d, b, d], [0.125, 0.5, 0.25, 0.125]), expected);
    });
}

#[test]
fn one_unit_in_the_last_place_decides_at_every_scale() {
    for power in (-1070..=1020).step_by(5) {
        let unit = crate::util::vector::scale(1.0, power);
        let (a, b, c) = ([-unit, -unit], [unit, unit], 3.0 * unit);
        let nudged = [c.next_down(), c, c.next_up()];
        let signs = [Ordering::Less, Ordering::Equal, Ordering::Greater];
        assert_eq!(nudged.map(|y| orient2(a, b, [c, y])), signs);
        assert_eq!(nudged.map(|x| in_circle([0.0, c], [-c, 0.0], [0.0, -c], [x, 0.0]).reverse()), signs);
        assert_eq!(nudged.map(|z| orient3(&[-unit; 3], &[unit, 0.0, unit], &[0.0, unit, 0.0], &[c, unit, z])), signs);
    }
}
