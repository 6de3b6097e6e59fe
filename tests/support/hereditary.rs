//! Checks of every way to derive a polytope from another.

use super::inputs::Source;
use super::integer::side;
use super::spatial::{canonical, check_hull_of, hull, shape};
use hullwright::{HalfspaceIndex, Method, Options, Polytope};

pub const SPLITS: [Method; 4] = [Method::Auto, Method::Peel, Method::RandomColors, Method::AnyColors];
pub const SUBSETS: [Method; 3] = [Method::Auto, Method::Peel, Method::Trace];

/// At random, in bands along an axis, or with one colour nearly everywhere.
fn coloring(polytope: &Polytope, count: usize, source: &mut Source) -> Vec<u32> {
    let (style, axis, vertices) = (source.below(3), source.below(3), polytope.vertices());
    let mut order: Vec<usize> = (0..vertices.len()).collect();
    order.sort_by(|&a, &b| vertices[a][axis].total_cmp(&vertices[b][axis]));
    let (mut colors, bands) = (vec![0; vertices.len()], count * (1 + source.below(3)));
    for (rank, &vertex) in order.iter().enumerate() {
        colors[vertex] = match style {
            0 => source.below(count),
            1 => rank * bands / order.len() % count,
            _ => source.below(count) * usize::from(source.below(30) == 0),
        } as u32;
    }
    colors
}

/// The same ids and triangles as a hull built from scratch.
fn check_against_rebuild(result: &Polytope, points: &[[f64; 3]], members: &[u32]) {
    let rebuilt = hull(&members.iter().map(|&id| points[id as usize]).collect::<Vec<_>>());
    let id = |corner: u32| members[rebuilt.ids()[corner as usize] as usize];
    assert_eq!(shape(result).2, canonical(rebuilt.triangles().iter().map(|corners| corners.map(id))));
    check_hull_of(result, points, members);
}

fn ids_where(polytope: &Polytope, is_kept: impl Fn(usize) -> bool) -> Vec<u32> {
    (0..polytope.ids().len()).filter(|&vertex| is_kept(vertex)).map(|vertex| polytope.ids()[vertex]).collect()
}

/// Checks every method on one colouring, and returns one of the parts.
pub fn check_splits(parent: &Polytope, points: &[[f64; 3]], source: &mut Source) -> Polytope {
    let count = [1, 2, 2, 2, 3, 7, 40][source.below(7)];
    let (colors, seed) = (coloring(parent, count, source), source.below(1000) as u64);
    let [mut parts, others @ ..] =
        SPLITS.map(|method| parent.split(&colors, count, &Options::new().method(method).seed(seed)).unwrap());
    for (color, part) in (0..).zip(&parts) {
        check_against_rebuild(part, points, &ids_where(parent, |vertex| colors[vertex] == color));
        let vertices =
            source.shuffled((0..colors.len() as u32).filter(|&vertex| colors[vertex as usize] == color).collect());
        let subsets = SUBSETS.map(|method| {
            parent
                .subset(
                    &[&vertices[..], &vertices[..vertices.len() / 9]].concat(),
                    &Options::new().method(method).seed(seed),
                )
                .unwrap()
        });
        for other in others.iter().map(|parts| &parts[color as usize]).chain(&subsets) {
            assert_eq!(shape(other), shape(part));
            other.validate().unwrap();
        }
    }
    assert_eq!(shape(&Polytope::merge(&parts.iter().collect::<Vec<_>>(), &Options::new()).unwrap()), shape(parent));
    parts.swap_remove(source.below(count))
}

/// Checks planes through nothing, a vertex and a face, and returns the last result.
pub fn check_halfspaces(parent: &Polytope, points: &[[f64; 3]], source: &mut Source) -> Polytope {
    let index = HalfspaceIndex::new(parent, &Options::new()).unwrap();
    let mut result = Polytope::default();
    for style in 0..6 {
        let through = parent.vertices().get(source.below(parent.ids().len().max(1))).unwrap_or(&[0.0; 3]);
        let [a, b, c] = match style % 3 {
            0 => [source.whole(1), source.whole(1), 1f64.copysign(source.normal())],
            1 if parent.face_count() > 0 => {
                parent.face_plane(source.below(parent.face_count())).unwrap()[..3].try_into().unwrap()
            }
            _ => source.on_sphere(1.0),
        };
        let through = if style == 1 || style == 3 {
            parent.extreme([a, b, c]).map_or(through, |at| &parent.vertices()[at])
        } else {
            through
        };
        let plane = [a, b, c, -(a * through[0] + b * through[1] + c * through[2]).clamp(f64::MIN, f64::MAX)];
        let mut expected = ids_where(parent, |vertex| side(plane, parent.vertices()[vertex]).is_ge());
        result = index.hull(plane).unwrap();
        check_against_rebuild(&result, points, &expected);
        let mut ids = index.ids(plane).unwrap();
        ids.sort();
        expected.sort();
        assert_eq!(ids, expected);
    }
    result
}
