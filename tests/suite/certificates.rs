use crate::support::inputs::Source;
use crate::support::{assert_fails, property};
use hullwright::{ErrorKind, Method, Options, hull2, maxima2, verify_hull2, verify_maxima2};

/// A different list of indices, by one small change.
fn damaged(indices: &[u32], count: usize, source: &mut Source) -> Vec<u32> {
    loop {
        let mut other = indices.to_vec();
        let (at, index) = (source.below(other.len()), source.below(count + 1) as u32);
        match source.below(5) {
            0 => drop(other.remove(at)),
            1 => other.insert(at + source.below(2), index),
            2 => other[at] = index,
            3 => other.rotate_left(1),
            _ => other.reverse(),
        }
        if other != indices {
            return other;
        }
    }
}

/// Whether any witnesses at all could make the verifier accept. Each point is judged alone, so its
/// candidates are tried until the first fault moves past it.
fn can_be_certified<W: Copy>(count: usize, candidates: &[W], verify: impl Fn(&[W]) -> hullwright::Result<()>) -> bool {
    let Some(&first) = candidates.first() else { return false };
    let (mut witnesses, mut tried) = (vec![first; count], vec![0; count]);
    while let Err(error) = verify(&witnesses) {
        assert_eq!(error.kind(), ErrorKind::Invalid);
        let message = error.to_string();
        let Some(point) = message.strip_prefix("point ") else { return false };
        let point: usize = point.split([':', ' ']).next().unwrap().parse().unwrap();
        tried[point] += 1;
        let Some(&next) = candidates.get(tried[point]) else { return false };
        witnesses[point] = next;
    }
    true
}

#[test]
fn true_results_verify_and_no_certificate_saves_a_damaged_one() {
    property(600, 14, |source, count| {
        let points = source.hard_points::<2>(count + 1);
        let options =
            Options::new().keep_ties(source.below(2) == 0).minimize(source.below(2) == 0, source.below(2) == 0);
        let (polygon, front) = (hull2(&points, &options).unwrap(), maxima2(&points, &options).unwrap());

        let hull_holds = |indices: &[u32]| {
            let positions = 0..indices.len() as u32;
            let pairs: Vec<_> = positions.clone().flat_map(|a| positions.clone().map(move |b| [a, b])).collect();
            can_be_certified(points.len(), &pairs, |witnesses| verify_hull2(&points, &options, indices, witnesses))
        };
        let front_holds = |indices: &[u32]| {
            let positions: Vec<_> = (0..indices.len() as u32).collect();
            can_be_certified(points.len(), &positions, |witnesses| {
                verify_maxima2(&points, &options, indices, witnesses)
            })
        };
        assert!(hull_holds(polygon.indices()) && front_holds(front.indices()));
        for _ in 0..6 {
            assert!(!hull_holds(&damaged(polygon.indices(), points.len(), source)));
            assert!(!front_holds(&damaged(front.indices(), points.len(), source)));
        }
    });
}

#[test]
fn the_certificates_given_verify() {
    property(300, 900, |source, count| {
        let points = source.hard_points::<2>(count);
        let options = Options::new().keep_ties(count % 2 == 0).minimize(count % 3 == 0, count % 5 == 0);
        for method in [Method::Auto, Method::RandomSlope] {
            let (polygon, mut witnesses) =
                (hull2(&points, &options.clone().method(method)).unwrap(), vec![[0; 2]; points.len()]);
            polygon.certify(&points, &mut witnesses).unwrap();
            verify_hull2(&points, &options, polygon.indices(), &witnesses).unwrap();
        }
        let (front, mut witnesses) = (maxima2(&points, &options).unwrap(), vec![0; points.len()]);
        front.certify(&points, &mut witnesses).unwrap();
        verify_maxima2(&points, &options, front.indices(), &witnesses).unwrap();
    });
}

#[test]
fn the_first_fault_is_named() {
    let (points, options) = ([[0, 0], [4, -4], [8, 0], [4, 4], [6, 1], [2, 1]], Options::new());
    let (polygon, mut witnesses) = (hull2(&points, &options).unwrap(), [[0; 2]; 6]);
    polygon.certify(&points, &mut witnesses).unwrap();
    assert_eq!(witnesses[4..], [[1, 2], [0, 3]]);
    witnesses[4] = [0, 2];
    witnesses[5] = [9, 9];
    assert_fails(
        verify_hull2(&points, &options, polygon.indices(), &witnesses),
        ErrorKind::Invalid,
        "point 4: its edges do not span it",
    );
    assert_fails(
        verify_hull2(&points, &options, &[0, 1, 2, 4, 3], &witnesses),
        ErrorKind::Invalid,
        "vertex 3 is not a corner",
    );
    assert_fails(
        verify_maxima2(&points, &options, &[3, 4, 2], &[0, 0, 2, 0, 0, 0]),
        ErrorKind::Invalid,
        "point 4: its witness",
    );
    assert_fails(polygon.certify(&points[..2], &mut witnesses[..2]), ErrorKind::Argument, "not made from these");
}
