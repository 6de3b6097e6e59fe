use crate::support::inputs::{Kind, Source};
use crate::support::{assert_fails, planar, property};
use hullwright::{ErrorKind, Options, maxima2};

#[test]
fn matches_the_oracle_with_every_option() {
    property(600, 3000, |source, count| {
        let mut points = source.hard_points::<2>(count);
        for _ in 0..source.below(3) * points.len().min(2) {
            let at = source.below(points.len());
            points[at][source.below(2)] = f64::INFINITY.copysign(source.normal());
        }
        let [x, y, keep_ties] = [0; 3].map(|_| source.below(2) == 1);
        let front = maxima2(&points, &Options::new().minimize(x, y).keep_ties(keep_ties)).unwrap();
        assert_eq!(front.indices(), planar::front(&points, [x, y], keep_ties));
    });
}

#[test]
fn a_point_equal_in_y_and_worse_in_x_goes() {
    assert_eq!(maxima2(&[[10, 100], [5, 100]], &Options::new()).unwrap().indices(), [0]);
    assert_eq!(maxima2(&[[5, 100], [10, 100]], &Options::new()).unwrap().indices(), [1]);
}

#[test]
fn nan_is_named_even_deep_below_the_front() {
    let mut front = maxima2(&[[1, 1]], &Options::new()).unwrap();
    for axis in 0..2 {
        let mut points = Source::new(1).points::<2>(Kind::Box, 9000);
        points[4321] = [-5.0; 2];
        points[4321][axis] = f64::NAN;
        assert_fails(front.refill(&points, &Options::new()), ErrorKind::NotFinite, "point 4321");
    }
    assert_eq!(front.indices(), [0]);
}
