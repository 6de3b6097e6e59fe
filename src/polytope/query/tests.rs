//! The tests that queries make, which the public interface does not count.

use super::hierarchy::Hierarchy;
use super::locator::Locator;
use super::support::SupportIndex;
use crate::options::Options;
use crate::polytope::Polytope;
use crate::support::inputs::{SHAPES, Source};
use crate::support::integer::{above, dot, exact};
use crate::support::property;
use crate::support::spatial::hull;
use crate::{Location, util::vector};

#[test]
fn the_hierarchy_matches_big_integers() {
    property(400, 150, |source, count| {
        let points = source.hard_points::<3>(count + 8);
        let polytope = hull(&points[..points.len() - 4]);
        if polytope.dimension() < 3 {
            return;
        }
        let (hierarchy, vertices) = (Hierarchy::new(polytope.surface()).unwrap(), polytope.vertices());
        let whole = exact(&[vertices, &points].concat());
        let (corners, probes) = whole.split_at(vertices.len());
        let side = |triangle: u32, probe| {
            let [a, b, c] = polytope.triangles()[triangle as usize].map(|corner| &corners[corner as usize]);
            above(a, b, c, probe)
        };
        for (&point, probe) in points.iter().zip(probes).rev().take(12) {
            let highest = (0..polytope.triangles().len() as u32).map(|triangle| side(triangle, probe)).max().unwrap();
            assert_eq!(hierarchy.locate(vertices, point, &mut 0), Location::from_depth(highest.reverse()));
        }
        for at in 0..12 {
            let direction = if at < 9 { [0; 3].map(|_| source.whole(1)) } else { source.on_sphere(1.0) };
            let (summit, along) = (hierarchy.summit(vertices, direction, &mut 0), &exact(&[direction])[0]);
            let best = (0..corners.len()).min_by_key(|&at| (-dot(along, &corners[at]), &corners[at])).unwrap();
            assert_eq!(summit.vertex as usize, best, "{direction:?}");
            for higher in
                probes[probes.len() - 4..].iter().filter(|&probe| dot(along, probe) > dot(along, &corners[best]))
            {
                assert!(summit.triangles.iter().any(|&triangle| side(triangle, higher).is_gt()));
            }
        }
    });
}

/// A query makes under 20 log n tests on average, among few vertices and among 16 times as many.
fn check_growth(cost: impl Fn(&Polytope, &mut Source) -> u64) {
    for shape in SHAPES {
        let [small, large] = [1000, 16_000].map(|count| {
            let mut source = Source::new(1);
            cost(&hull(&source.shape(shape, count)), &mut source)
        });
        assert!(small > 0 && small < 200 * QUERIES && large < 280 * QUERIES, "{shape}: {small}, {large}");
    }
}

const QUERIES: u64 = 200;

#[test]
fn finding_an_extreme_vertex_takes_logarithmic_time() {
    check_growth(|polytope, source| {
        let (index, mut tests) = (SupportIndex::new(polytope.surface(), &Options::new()).unwrap(), 0);
        (0..QUERIES)
            .for_each(|_| assert!(index.extreme(polytope.vertices(), source.on_sphere(1.0), &mut tests).is_some()));
        tests
    });
}

#[test]
fn locating_takes_logarithmic_time() {
    check_growth(|polytope, source| {
        let (locator, vertices, mut tests) = (Locator::new(&polytope.solid).unwrap(), polytope.vertices(), 0);
        for _ in 0..QUERIES {
            let [a, b, c] = [0; 3].map(|_| vertices[source.below(vertices.len())]);
            let near_boundary = vector::sub(a, vector::sub(b, c).map(|part| 1e-4 * part));
            locator.locate(&polytope.solid, near_boundary, &mut tests).unwrap();
        }
        tests
    });
}
