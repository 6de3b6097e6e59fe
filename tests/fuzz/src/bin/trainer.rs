//! Loads any bytes as a trainer, past the checksum, and checks its answers.
#![no_main]

use hullwright::{Front, Options, Polygon, Polytope, Trainer, hull2, maxima2};
use hullwright_fuzz::support::follower::Follower;
use hullwright_fuzz::support::inputs::{Kind, Source};
use hullwright_fuzz::support::scenes::Scene;
use hullwright_fuzz::support::spatial::{hull, shape};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some(bytes) = hullwright_fuzz::sealed(bytes) else { return };
    let Ok(mut trainer) = Trainer::load(&bytes) else { return };
    let options = Options::new().minimize(bytes[36] != 0, bytes[37] != 0).keep_ties(bytes[38] != 0);

    // As many points as the seed files were trained on, and enough frames to pass a stage of learning.
    let (count, frames) = if bytes[20] == 0 { (400, 2) } else { (40, 24) };
    let (mut polygon, mut front, mut polytope) = (Polygon::default(), Front::default(), Polytope::default());
    let mut source = Source::new(bytes[28].into());
    for _ in 0..frames {
        let frame = source.points::<3>(Kind::Ball, count);
        if trainer.hull2(&frame, &mut polygon).is_ok() {
            assert_eq!(polygon.indices(), hull2(&frame, &options).unwrap().indices());
        } else {
            assert!(![0, 3, 4].contains(&bytes[20]), "the method has a hull");
        }
        if trainer.maxima2(&frame, &mut front).is_ok() {
            assert_eq!(front.indices(), maxima2(&frame, &options).unwrap().indices());
        }
        if trainer.hull3(&frame, &mut polytope).is_ok() {
            assert_eq!(shape(&polytope), shape(&hull(&frame)));
        }
    }
    // Only the default method has meshes and cells.
    if bytes[20] == 0 {
        let mut planar = Follower::<2>::from(trainer);
        planar.check(&Scene::of_saved_files());
        let mut spatial = Follower::<3>::from(planar.trainer);
        // A low limit on simplices would rightly refuse the frame.
        let limit = if bytes[8] < 5 { 0 } else { u64::from_le_bytes(bytes[48..56].try_into().unwrap()) };
        if limit == 0 || limit >= 100_000 {
            spatial.check(&Scene::of_saved_files());
        }
        trainer = spatial.trainer;
    }
    Trainer::load(&trainer.save().unwrap()).unwrap();
});
