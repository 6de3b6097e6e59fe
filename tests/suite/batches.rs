use crate::support::inputs::{Kind, Source};
use crate::support::{assert_fails, planar, property};
use hullwright::{ErrorKind, Method, Options, Result, hull2, hull2_many};

type Hulls = (Vec<u32>, Vec<u64>, Vec<f64>);

/// A call that fails must leave the outputs as they were.
fn many(points: &[[f64; 2]], offsets: &[u64], options: &Options) -> Result<Hulls> {
    let before = (vec![7; points.len()], vec![7; offsets.len()], vec![7.0; offsets.len().saturating_sub(1)]);
    let (mut indices, mut starts, mut areas) = before.clone();
    if let Err(error) = hull2_many(points, offsets, options, &mut indices, &mut starts, Some(&mut areas)) {
        assert_eq!((indices, starts, areas), before);
        return Err(error);
    }
    indices.truncate(starts[starts.len() - 1] as usize);
    Ok((indices, starts, areas))
}

#[test]
fn each_group_gets_the_hull_that_the_oracle_finds() {
    property(120, 150, |source, largest| {
        // Points before the first group are never read.
        let (mut points, mut offsets) = (vec![[f64::NAN; 2]; source.below(3)], Vec::new());
        for _ in 0..source.below(12) {
            offsets.push(points.len() as u64);
            let count = source.below(largest + 1);
            points.extend(source.hard_points::<2>(count));
        }
        offsets.push(points.len() as u64);
        let keep_ties = source.below(4) == 0;
        let options = Options::new().keep_ties(keep_ties).method([Method::Auto, Method::RandomSlope][largest % 2]);
        let (indices, starts, areas) = many(&points, &offsets, &options).unwrap();
        for (group, area) in areas.into_iter().enumerate() {
            let own = &points[offsets[group] as usize..offsets[group + 1] as usize];
            let expected: Vec<u32> = planar::hull(own, keep_ties).iter().map(|at| at + offsets[group] as u32).collect();
            assert_eq!(indices[starts[group] as usize..starts[group + 1] as usize], expected);
            assert_eq!(area, hull2(own, &options).unwrap().area());
        }
    });
}

#[test]
fn threads_change_nothing_and_the_first_bad_point_is_named() {
    let mut points = Source::new(1).points::<2>(Kind::Ball, 100_000);
    let offsets: Vec<u64> = (0..=5000).map(|group| 20 * group).collect();
    let (alone, shared) = (Options::new(), Options::new().threads(3));
    assert_eq!(many(&points, &offsets, &alone), many(&points, &offsets, &shared));
    assert_fails(many(&points, &offsets, &shared.clone().progress(|_| false)), ErrorKind::Cancelled, "cancelled");

    (points[99_999][0], points[8190][1]) = (f64::NAN, f64::NAN);
    assert_fails(many(&points, &offsets, &shared), ErrorKind::NotFinite, "group 409: point 8190: y is NaN");
    let (indices, ..) = many(&points, &offsets, &shared.skip_nan(true)).unwrap();
    assert!(indices.iter().all(|&index| index != 8190 && index != 99_999));
}

#[test]
fn bad_offsets_are_refused_by_group() {
    let (points, options) = ([[0.0; 2]; 5], Options::new());
    let refused = |offsets: &[u64], cause| assert_fails(many(&points, offsets, &options), ErrorKind::Argument, cause);
    refused(&[0, 3, 2, 5], "group 1: its offsets fall from 3 to 2");
    refused(&[0, 3, 5, 6], "group 2: it ends at 6, past the 5 points");
    refused(&[u64::MAX, u64::MAX], "group 0");
    refused(&[], "no offsets");
    assert_eq!(many(&points, &[u64::MAX], &options).unwrap().1, [0]);
    assert_fails(many(&points, &[0], &options.clone().method(Method::Peel)), ErrorKind::Argument, "PEEL");
    assert_fails(hull2_many(&points, &[0, 5], &options, &mut [0; 4], &mut [0; 2], None), ErrorKind::Argument, "room");
    assert_fails(hull2_many(&points, &[0, 5], &options, &mut [0; 5], &mut [0; 1], None), ErrorKind::Argument, "start");
}
