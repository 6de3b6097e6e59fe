//! The calls for any dimension against the oracle. The first byte picks a call, and the second the columns.
#![no_main]

use hullwright_fuzz::support::inputs::Source;
use hullwright_fuzz::support::nd::body::checked_hull;
use hullwright_fuzz::support::nd::envelope::{LIFTINGS, Lifting, checked_envelope};
use hullwright_fuzz::support::nd::halfspaces::check_halfspaces;
use hullwright_fuzz::support::nd::inputs::with_amount;
use hullwright_fuzz::support::nd::largest;
use hullwright_fuzz::support::nd::matrix::Matrix;
use hullwright_fuzz::support::nd::simplify::checked_simplify;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let [call, seed, rest @ ..] = bytes else { return };
    let (columns, mut source) = (2 + usize::from(seed % 5), Source::new((*seed).into()));
    // More rows would run out of time when extreme values make every number thousands of bits long.
    let most = columns + if rest.iter().any(|&byte| byte >= 240) { 3 } else { 9 };
    let count = (rest.len() / columns).min(most);
    let rows = Matrix::new(columns, hullwright_fuzz::rows::<1>(&rest[..count * columns]).as_flattened());
    match usize::from(call % 5) {
        3 => {
            let planes = rows.filter(|plane| largest(&plane[..columns - 1]) > 0.0);
            let _ = check_halfspaces(&planes, &mut source);
        }
        4 => {
            let probes = source.probes_around(&rows, 4);
            let polytope = checked_hull(&rows, &probes);
            if largest(&rows.values) < 1e306 {
                checked_simplify(&polytope, &rows, source.choose(&[0.0, 1e-9, 0.3, 2.0]), &probes);
            }
        }
        at => {
            let rows = if LIFTINGS[at] == Lifting::Amounts { with_amount(&rows) } else { rows };
            checked_envelope(&rows, LIFTINGS[at], &source.liftable_probes(LIFTINGS[at], &rows, 4));
        }
    }
});
