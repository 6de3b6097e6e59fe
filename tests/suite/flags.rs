//! Saved files in which a true flag is not 1, as a release wrote them for callers in Java.

use crate::support::forgery::reseal;
use hullwright::{Accumulator, Front, Goal, Options, Polygon, Result, Trainer, hull2, maxima2};

const TRAINER: &[u8] = include_bytes!("../saved/v3-flags-255.trainer");
const ACCUMULATOR: &[u8] = include_bytes!("../saved/v3-flags-255.accumulator");
const POLYGON: &[u8] = include_bytes!("../saved/v3-flags-255.polygon");
const FRONT: &[u8] = include_bytes!("../saved/v3-flags-255.front");

/// What the files were made from.
const POINTS: [[f64; 3]; 7] = [
    [0.0, 2.0, 0.0],
    [f64::NAN, 0.0, 0.0],
    [1.0, 1.0, 0.0],
    [2.0, 0.0, 0.0],
    [2.0, 2.0, 0.0],
    [0.0, 4.0, 0.0],
    [1.0, f64::NAN, 0.0],
];

/// Their options, but with 255 for each `true`.
fn options() -> Options {
    Options::new().minimize(true, true).keep_ties(true).skip_nan(true)
}

/// With 255 or any other byte for its `flags` true flags, the file loads as what is saved as `expected`.
fn check_loads_as(file: &[u8], flags: usize, expected: &[u8], resave: impl Fn(&[u8]) -> Result<Vec<u8>>) {
    let content = 0..file.len() - 4;
    // Since version 5 the options are 8 bytes longer, which moves what follows them.
    let is_true = |at: usize| [at, at + 8].iter().any(|&place| expected.get(place) == Some(&1));
    let places: Vec<usize> = content.filter(|&at| file[at] == 255 && is_true(at)).collect();
    assert_eq!(places.len(), flags);
    assert_eq!(resave(file).unwrap(), expected);
    for byte in 1..=254 {
        let mut changed = file.to_vec();
        places.iter().for_each(|&at| changed[at] = byte);
        reseal(&mut changed);
        assert_eq!(resave(&changed).unwrap(), expected, "{byte}");
    }
}

#[test]
fn a_trainer_has_its_options_and_is_frozen() {
    let mut trainer = Trainer::load(TRAINER).unwrap();
    let saved = trainer.save().unwrap();
    check_loads_as(TRAINER, 5, &saved, |bytes| Trainer::load(bytes)?.save());

    let (mut polygon, mut front) = (Polygon::default(), Front::default());
    for _ in 0..30 {
        trainer.hull2(&POINTS, &mut polygon).and(trainer.maxima2(&POINTS, &mut front)).unwrap();
        assert_eq!((polygon.indices(), front.indices()), (&[0, 2, 3, 4, 5][..], &[0, 2, 3][..]));
    }
    assert_eq!((trainer.statistics().frames, trainer.is_tuned()), (63, false));
}

/// The release kept the points with a NaN in this file.
#[test]
fn an_accumulator_has_its_options_and_no_missing_points() {
    let mut expected = Accumulator::new(Goal::Maxima2, &options());
    expected.add(&POINTS).unwrap();
    check_loads_as(ACCUMULATOR, 4, &expected.save().unwrap(), |bytes| Accumulator::load(bytes)?.save());

    let mut loaded = Accumulator::load(ACCUMULATOR).unwrap();
    loaded.add(&[[1.0, 1.0], [f64::NAN; 2]]).unwrap();
    assert_eq!(loaded.maxima2().unwrap().indices(), [0, 2, 7, 3]);
}

#[test]
fn results_are_those_of_true_flags() {
    let polygon = hull2(&POINTS, &options()).unwrap().save().unwrap();
    check_loads_as(POLYGON, 1, &polygon, |bytes| Polygon::load(bytes)?.save());
    let front = maxima2(&POINTS, &options()).unwrap().save().unwrap();
    check_loads_as(FRONT, 3, &front, |bytes| Front::load(bytes)?.save());
}
