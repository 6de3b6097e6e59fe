//! Cutting, simplifying, measuring and ranking against the oracle. The first byte picks a family of calls.
#![no_main]

use hullwright::{Options, hull2};
use hullwright_fuzz::support::cutting::{check_cut, check_halfspaces, check_intersection};
use hullwright_fuzz::support::inputs::Source;
use hullwright_fuzz::support::queries::{check_distances, check_enclosure, check_finding};
use hullwright_fuzz::support::ranking::check_table;
use hullwright_fuzz::support::simplify::check_simplified;
use hullwright_fuzz::support::spatial::hull;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let [family, seed, rest @ ..] = bytes else { return };
    let (points, choice) = (hullwright_fuzz::points(rest), usize::from(*seed));
    let Some((probes, body)) = points.split_at_checked(2).filter(|(_, body)| !body.is_empty()) else { return };
    // The oracles are cubic and worse.
    let few = |most: usize| &body[..body.len().min(most)];
    let flat = |points: &[[f64; 3]]| points.iter().map(|&[x, y, _]| [x, y]).collect::<Vec<_>>();
    let mut planes = points.as_flattened().as_chunks::<4>().0.iter().copied().filter(|plane| plane[..3] != [0.0; 3]);
    match family % 8 {
        0 => planes.next().into_iter().for_each(|plane| check_cut(&hull(body), plane)),
        1 => check_halfspaces(&planes.take(9).collect::<Vec<_>>(), choice as u64),
        2 => {
            let (first, second) = few(10).split_at(few(10).len().min(1 + choice % 6));
            check_intersection(&hull(first), &hull(&[second, &probes[..1]].concat()));
        }
        3 if hull(few(16)).dimension() >= 2 => {
            let cap = (choice >= 128).then_some(4 + choice / 5 % 9);
            check_simplified(few(16), [0.0, 1e-9, 0.01, 0.1, 0.3][choice % 5], cap);
        }
        4 => check_distances(&hull(few(20)), probes),
        5 => {
            check_enclosure(&hull(body).oriented_box().unwrap(), body);
            check_enclosure(&hull2(body, &Options::new()).unwrap().oriented_box().unwrap(), &flat(body));
        }
        6 => check_finding(&flat(body), &flat(probes)),
        _ => {
            let (columns, mut source) = (1 + choice % 7, Source::new(choice as u64));
            check_table(points.as_flattened().chunks_exact(columns).map(Vec::from).collect(), columns, &mut source);
        }
    }
});
