//! Makes the cells and the mesh of any points in any 2D or 3D domain, and carries them through edits.
#![no_main]

use hullwright::Options;
use hullwright_fuzz::support::cells::{check_mutual, check_rows};
use hullwright_fuzz::support::follower::Follower;
use hullwright_fuzz::support::inputs::Source;
use hullwright_fuzz::support::regions::{Region, leading};
use hullwright_fuzz::support::scenes::Scene;
use hullwright_fuzz::support::tetrahedra;

/// A row, and the bytes of its new values.
type Edit = (u8, [u8; 4]);

/// Each row has three coordinates and a weight.
fn follow<const D: usize>(seed: u8, edits: Vec<Edit>, mut rows: Vec<[f64; 4]>) {
    let region = Region::<D>::random(&mut Source::new(seed.into()));
    // A point must lie within 2^30 periods.
    let limit = if region.is_periodic() { 1e8 } else { f64::MAX };
    let scene_of = |rows: &[[f64; 4]]| Scene {
        points: rows.iter().map(|&row| leading(row.map(|part| part.clamp(-limit, limit)))).collect(),
        weights: (seed % 2 == 1).then(|| rows.iter().map(|row| row[3]).collect()),
        region: region.clone(),
    };
    let mut follower = Follower::new(&Options::new());
    follower.check(&scene_of(&rows));
    for (at, values) in edits.into_iter().take(8) {
        let row = hullwright_fuzz::rows(&values)[0];
        match rows.get_mut(usize::from(at)) {
            Some(old) => *old = row,
            None => rows.push(row),
        }
        follower.check(&scene_of(&rows));
    }
    let scene = scene_of(&rows);
    check_rows(&scene, &follower.cells, 0..rows.len().min(4));
    check_mutual(&scene, &follower.cells.simplify(0.1).unwrap());
    if D == 3 {
        tetrahedra::check(&follower.tetrahedra, scene.points.as_flattened().as_chunks().0);
    }
}

libfuzzer_sys::fuzz_target!(|input: (bool, u8, Vec<Edit>, &[u8])| {
    let (is_3d, seed, mut edits, bytes) = input;
    let mut rows = hullwright_fuzz::rows(bytes);
    if is_3d {
        // More would run out of time when extreme values make every test take big integers.
        rows.truncate(16);
        edits.truncate(3);
        follow::<3>(seed, edits, rows);
    } else {
        follow::<2>(seed, edits, rows);
    }
});
