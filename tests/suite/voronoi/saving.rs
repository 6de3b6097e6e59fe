//! Cells, and trainers that carry triangulations and cells, as bytes.

use super::{D, Follower, Region, SIDE, Scene, by_dimension};
use crate::support::cells::{bits, check_mutual};
use crate::support::forgery::{forge, reseal};
use crate::support::inputs::Source;
use crate::support::{assert_fails, property, released};
use hullwright::{Cells, ErrorKind, Options, Trainer};

/// Where a saved trainer has its options.
const OPTIONS: std::ops::Range<usize> = 20..56;

#[test]
fn a_trainer_of_an_older_version_learns_to_carry() {
    let mut follower = Follower::from(Trainer::load(&released("v2-auto-moving.trainer")).unwrap());
    let before = follower.rebuilds();
    (0..2).for_each(|_| follower.check(&Scene::of_saved_files()));
    assert_eq!(follower.rebuilds(), before);
}

#[test]
fn loaded_cells_are_the_ones_that_were_saved() {
    property(by_dimension(60, 8), by_dimension(30, 20), |source, count| {
        let mut cells = Scene::hard(source, count).cells(&Options::new().skip_nan(true)).unwrap();
        for tolerance in [1e-9, 0.1, 0.0] {
            let loaded = Cells::load(&cells.save().unwrap()).unwrap();
            assert_eq!((bits(&loaded), loaded.save()), (bits(&cells), cells.save()));
            cells = cells.simplify(tolerance).unwrap();
        }
    });
    assert!(Cells::load(&Cells::default().save().unwrap()).unwrap().is_empty());
}

#[test]
fn a_trainer_saved_after_every_frame_goes_on_as_one_that_never_was() {
    let follow = |frames: Vec<Scene>| {
        let [mut steady, mut revived] = [0; 2].map(|_| Follower::new(&Options::new().seed(3)));
        for scene in frames {
            let [expected, found] =
                [&mut steady, &mut revived].map(|follower| (follower.answer(&scene), follower.trainer.save().unwrap()));
            assert!(found == expected, "{scene:?}");
            revived = Trainer::load(&found.1).unwrap_or_else(|error| panic!("{error}: {scene:?}")).into();
        }
    };
    property(by_dimension(25, 3), by_dimension(100, 30), |source, count| follow(Scene::stream(source, count, 8)));
    follow(liquid(&mut Source::new(1), 4));
}

/// Frames of points that fill a periodic domain and move a little.
fn liquid(source: &mut Source, length: usize) -> Vec<Scene> {
    let mut scene = Scene::even(source, SIDE, Region::staggered(SIDE as f64, 0.5));
    let next = |_| {
        scene.jitter(source, 0.02);
        scene.clone()
    };
    (0..length).map(next).collect()
}

#[test]
fn truncated_and_damaged_cells_are_refused_with_the_cause() {
    let scene = Scene::even(&mut Source::new(1), 2, Region::cube(2.0, std::array::from_fn(|axis| axis == 0)));
    let bytes = scene.cells(&Options::new()).unwrap().save().unwrap();
    for at in 0..bytes.len() {
        assert_fails(Cells::load(&bytes[..at]), ErrorKind::Format, "truncated");
        let mut damaged = bytes.clone();
        damaged[at] ^= 0x10;
        assert_fails(Cells::load(&damaged), ErrorKind::Format, if at < 20 { "set of cells" } else { "checksum" });
    }
    assert_fails(Trainer::load(&bytes), ErrorKind::Format, "not a saved trainer");
}

/// Forges at random, or moves one of the scene's coordinates to a small whole number.
fn forge_scene(bytes: &mut [u8], scene: &Scene, source: &mut Source) {
    if source.below(3) > 0 {
        return forge(bytes, source);
    }
    let value = scene.points[source.below(scene.points.len())][source.below(D)].to_le_bytes();
    let places: Vec<_> = (20..bytes.len() - 12).filter(|&at| bytes[at..at + 8] == value).collect();
    if !places.is_empty() {
        let at = places[source.below(places.len())];
        bytes[at..at + 8].copy_from_slice(&source.whole(3).to_le_bytes());
    }
    reseal(bytes);
}

#[test]
fn forged_cells_are_refused_or_fit_together() {
    property(by_dimension(500, 80), by_dimension(8, 4), |source, count| {
        let scene = Scene::random(source, 4 + count);
        let mut bytes = scene.cells(&Options::new().skip_nan(true)).unwrap().simplify(1e-9).unwrap().save().unwrap();
        forge_scene(&mut bytes, &scene, source);
        match Cells::load(&bytes) {
            Err(error) => assert_eq!(error.kind(), ErrorKind::Format, "{error}"),
            Ok(cells) => check_mutual(&scene, &cells),
        }
    });
}

/// Forges a trainer that has had the first frame. If it still loads, it must answer all the frames.
fn check_forgeries(frames: &[Scene], count: usize, source: &mut Source) {
    let mut follower = Follower::new(&Options::new());
    follower.check(&frames[0]);
    let saved = follower.trainer.save().unwrap();
    for _ in 0..count {
        let mut bytes = saved.clone();
        forge_scene(&mut bytes, &frames[0], source);
        // What a right answer is depends on the options, so they stay true.
        bytes[OPTIONS].copy_from_slice(&saved[OPTIONS]);
        reseal(&mut bytes);
        match Trainer::load(&bytes).map(Follower::from) {
            Err(error) => assert_eq!(error.kind(), ErrorKind::Format, "{error}"),
            Ok(mut loaded) => frames.iter().for_each(|scene| loaded.check(scene)),
        }
    }
}

#[test]
fn a_forged_trainer_is_refused_or_harmless() {
    property(by_dimension(25, 3), by_dimension(20, 4), |source, count| {
        check_forgeries(&Scene::stream(source, 16 + count, 2), 25, source)
    });
    property(1, 0, |source, _| check_forgeries(&liquid(source, 1), 25, source));
}
