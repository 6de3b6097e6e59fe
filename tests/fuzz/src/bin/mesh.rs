//! Imports a hull's mesh after edits to its points and triangles. Whatever is accepted must be right.
#![no_main]

use hullwright::{ErrorKind, Polytope};
use hullwright_fuzz::points;
use hullwright_fuzz::support::spatial::{check_hull_of, hull};

libfuzzer_sys::fuzz_target!(|input: (Vec<[u8; 3]>, &[u8])| {
    let (edits, mut points) = (input.0, points(input.1));
    let polytope = hull(&points);
    let mut triangles: Vec<_> =
        polytope.triangles().iter().map(|all| all.map(|at| polytope.ids()[at as usize])).collect();
    for [edit, at, value] in edits {
        let Some(at) = usize::from(at).checked_rem(triangles.len()) else { break };
        let ([a, b, c], new, count) = (triangles[at], u32::from(value), points.len());
        match edit % 8 {
            0 => drop(triangles.swap_remove(at)),
            1 => triangles[at] = [b, a, c],
            2 => triangles[at][0] = new,
            3 => triangles[at] = [b, c, a],
            4 => triangles.push([a, b, new]),
            5 => drop(triangles.splice(at..=at, [[a, b, new], [b, c, new], [c, a, new]])),
            6 => points[at % count][usize::from(value % 3)] = f64::from(value / 3 % 15) - 7.0,
            _ => triangles.as_flattened_mut().iter_mut().filter(|index| **index == a).for_each(|index| *index = new),
        }
    }
    match Polytope::from_mesh(&points, &triangles) {
        Ok(imported) => check_hull_of(&imported, &points, triangles.as_flattened()),
        Err(error) => assert_eq!(error.kind(), ErrorKind::Argument),
    }
});
