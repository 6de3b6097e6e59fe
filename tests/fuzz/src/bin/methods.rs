//! Every method of every call against the oracle. The first byte picks a family of calls.
#![no_main]

use hullwright::{Method, Options, Trainer, hull2, maxima2};
use hullwright_fuzz::support::delaunay::check_with_subsets;
use hullwright_fuzz::support::hereditary::{check_halfspaces, check_splits};
use hullwright_fuzz::support::inputs::Source;
use hullwright_fuzz::support::planar::{self, check_frame};
use hullwright_fuzz::support::spatial::{check_hull, hull};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let [family, seed, rest @ ..] = bytes else { return };
    let (points, mut source) = (hullwright_fuzz::points(rest), Source::new((*seed).into()));
    let flat: Vec<_> = points.iter().map(|&[x, y, _]| [x, y]).collect();
    let [x, y, keep_ties] = [1, 2, 4].map(|bit| seed & bit != 0);
    let options = Options::new().keep_ties(keep_ties).seed((*seed).into());
    match family % 5 {
        0 => {
            for method in [Method::Auto, Method::RandomSlope, Method::SampledMedian] {
                assert_eq!(
                    hull2(&flat, &options.clone().method(method)).unwrap().indices(),
                    planar::hull(&flat, keep_ties)
                );
            }
            assert_eq!(
                maxima2(&flat, &options.minimize(x, y)).unwrap().indices(),
                planar::front(&flat, [x, y], keep_ties)
            );
        }
        1 if !flat.is_empty() => {
            let (method, count, frames) =
                [(Method::Auto, 400, 6), (Method::Interleaved, 24, 16), (Method::Cutoff, 24, 19)]
                    [usize::from(seed % 3)];
            let mut trainer = Trainer::new(&options.method(method));
            let mut draw =
                |pool: &[[f64; 2]]| (0..count).map(|at| pool[(at + source.below(3)) % pool.len()]).collect::<Vec<_>>();
            (0..frames).for_each(|_| trainer.feed(&draw(&flat[..flat.len().div_ceil(2)])).unwrap());
            for pool in [&flat[..flat.len().div_ceil(2)], &flat[flat.len() / 2..]] {
                check_frame(&mut trainer, method, &draw(pool), keep_ties);
            }
        }
        2 => check_with_subsets(&flat, &mut source),
        3 => drop(check_splits(&hull(&points), &points, &mut source)),
        _ => {
            check_hull(&hull(&points), &points);
            check_halfspaces(&hull(&points), &points, &mut source);
        }
    }
});
