//! A simplified hull, checked against true distances.

use super::ruler::Ruler;
use super::spatial::hull;
use hullwright::{Options, Polytope};

/// The largest distance from a part's triangles of a vertex that it lacks.
pub fn error_of(ruler: &Ruler, whole: &Polytope, part: &Polytope) -> f64 {
    let triangles = part.triangles().iter().map(|corners| corners.map(|corner| part.ids()[corner as usize]));
    let distance = |&id: &u32| triangles.clone().map(|corners| ruler.to_triangle(id, corners)).fold(9.0, f64::min);
    whole.ids().iter().filter(|id| !part.ids().contains(id)).map(distance).fold(0.0, f64::max)
}

/// The tolerance is a share of the body's size.
pub fn check_simplified(points: &[[f64; 3]], share: f64, cap: Option<usize>) {
    let (whole, ruler) = (hull(points), Ruler::new(points));
    let tolerance = ruler.to_world(share);
    let (simple, error) = whole.simplify(tolerance, cap).unwrap();
    let count = simple.ids().len();
    simple.validate().unwrap();
    assert!(simple.ids().iter().map(|&id| &points[id as usize]).eq(simple.vertices()));
    assert!(simple.dimension() == whole.dimension() && count <= cap.unwrap_or(count));
    let (true_error, slack) = (error_of(&ruler, &whole, &simple), ruler.to_world(1e-12) + 1e-322);
    assert!((error.min(f64::MAX) - ruler.to_world(true_error).min(f64::MAX)).abs() <= slack, "{error}, {true_error}");
    assert!(error <= tolerance || Some(count) == cap);
    for spared in (0..count as u32).filter(|_| tolerance > 1e-300 && error <= tolerance) {
        let others: Vec<u32> = (0..count as u32).filter(|&vertex| vertex != spared).collect();
        let smaller = simple.subset(&others, &Options::new()).unwrap();
        assert!(smaller.dimension() < whole.dimension() || error_of(&ruler, &whole, &smaller) > share - 1e-12);
    }
}
