use crate::hereditary::SUBSETS;
use crate::support::inputs::{Kind, Source};
use crate::support::integer::{exact, in_circle, turn};
use crate::support::spatial::{canonical, edge_owners};
use crate::support::{assert_fails, planar, property};
use hullwright::{ErrorKind, Method, NO_NEIGHBOR, Options, Triangulation, delaunay2};
use std::collections::{BTreeMap, BTreeSet};

/// Counter-clockwise triangles that meet edge to edge, end at the hull and use every point tile the hull.
/// If each edge is also locally Delaunay, so is the whole.
fn check(triangulation: &Triangulation, points: &[[f64; 2]], members: &[u32]) {
    let (whole, triangles) = (exact(points), triangulation.triangles());
    let point = |index: u32| &whole[index as usize];
    let outline = planar::hull(&members.iter().map(|&index| points[index as usize]).collect::<Vec<_>>(), true);
    let outline: Vec<u32> = outline.iter().map(|&at| members[at as usize]).collect();
    if outline.windows(3).all(|three| turn(point(three[0]), point(three[1]), point(three[2])).is_eq()) {
        return assert!(triangles.is_empty());
    }
    let lowest: BTreeMap<_, u32> = members.iter().rev().map(|&index| (point(index), index)).collect();
    assert_eq!(triangles.as_flattened().iter().collect::<BTreeSet<_>>(), lowest.values().collect());

    let (owners, mut open) = (edge_owners(triangles), BTreeSet::new());
    let mut neighbors = vec![[0; 3]; triangles.len()];
    triangulation.triangle_neighbors(&mut neighbors).unwrap();
    for (&[a, b, c], neighbors) in triangles.iter().zip(neighbors) {
        assert!(turn(point(a), point(b), point(c)).is_gt());
        for ((from, to), neighbor) in [(a, b), (b, c), (c, a)].into_iter().zip(neighbors) {
            assert_eq!(neighbor, owners.get(&(to, from)).map_or(NO_NEIGHBOR, |&at| at as u32));
            match triangles.get(neighbor as usize) {
                Some(other) => {
                    assert!(other.iter().all(|&d| in_circle(point(a), point(b), point(c), point(d)).is_le()))
                }
                None => drop(open.insert((from, to))),
            }
        }
    }
    assert_eq!(open, (0..outline.len()).map(|at| (outline[at], outline[(at + 1) % outline.len()])).collect());
}

/// Checks the whole, a subset, and a subset of that, by every method.
pub fn check_with_subsets(points: &[[f64; 2]], source: &mut Source) {
    let mut members: Vec<u32> = (0..points.len() as u32).collect();
    let mut parent = delaunay2(points, &Options::new()).unwrap();
    check(&parent, points, &members);
    for _ in 0..2 {
        let (odds, limit) =
            (2 + source.below(9), points.get(source.below(points.len().max(1))).map_or(0.0, |point| point[1]));
        members
            .retain(|&index| if odds % 3 == 0 { points[index as usize][1] >= limit } else { source.below(odds) > 0 });
        let shuffled = source.shuffled(members.clone());
        let [first, others @ ..] =
            SUBSETS.map(|method| parent.subset(&shuffled, &Options::new().method(method)).unwrap());
        check(&first, points, &members);
        let rebuilt =
            delaunay2(&members.iter().map(|&index| points[index as usize]).collect::<Vec<_>>(), &Options::new())
                .unwrap();
        let expected = canonical(rebuilt.triangles().iter().map(|corners| corners.map(|at| members[at as usize])));
        others
            .iter()
            .chain([&first])
            .for_each(|result| assert_eq!(canonical(result.triangles().iter().copied()), expected));
        parent = first;
    }
}

#[test]
fn matches_the_oracle_whole_and_in_subsets() {
    property(500, 300, |source, count| check_with_subsets(&source.hard_points(count), source));
}

#[test]
fn large_degenerate_inputs() {
    let mut source = Source::new(1);
    let grid = (0..2500).map(|at| [at % 50, at / 50].map(f64::from)).collect();
    let line_and_apex = (0..2000).map(|at| [f64::from(at), if at == 700 { 1.0 } else { 0.0 }]).collect();
    let wheel = source.points(Kind::Sphere, 2000).into_iter().chain([[0.0; 2]]).collect();
    for points in [grid, line_and_apex, wheel, source.points(Kind::Box, 5000)] {
        check_with_subsets(&points, &mut source);
    }
}

#[test]
fn a_thin_triangle_with_a_repeated_corner() {
    let thin = delaunay2(&[[0.0, 0.0], [1.0, 0.0], [-1.0, 0.05], [0.0, 0.0]], &Options::new()).unwrap();
    assert_eq!(canonical(thin.triangles().iter().copied()), [[0, 1, 2]]);
    assert_eq!(canonical(thin.subset(&[1, 2, 3], &Options::new()).unwrap().triangles().iter().copied()), [[1, 2, 3]]);
}

#[test]
fn bad_input_is_named() {
    let options = Options::new();
    assert_fails(
        delaunay2(&[[0.0, 0.0], [f64::INFINITY, 0.0]], &options),
        ErrorKind::NotFinite,
        "point 1: x is infinite",
    );
    let whole = delaunay2(&[[0, 0], [1, 0], [0, 1], [1, 1]], &options).unwrap();
    assert_fails(whole.subset(&[0, 4], &options), ErrorKind::Argument, "indices[1] is 4");
    assert_fails(
        whole.subset(&[0, 1], &options).unwrap().subset(&[2], &options),
        ErrorKind::Argument,
        "indices[0] is 2",
    );
    assert_fails(whole.subset(&[], &Options::new().method(Method::Cutoff)), ErrorKind::Argument, "CUTOFF");
}
