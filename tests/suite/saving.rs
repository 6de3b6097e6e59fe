use crate::support::forgery::{forge, reseal};
use crate::support::inputs::{Kind, Source};
use crate::support::motion::flattened;
use crate::support::planar::check_frame;
use crate::support::spatial::{hull, shape};
use crate::support::{assert_fails, property};
use hullwright::{ErrorKind, Method, Options, Polygon, Polytope, Trainer};

/// Each file's name, method, points a frame and frames seen. The files never change.
const RELEASED: [(&str, Method, usize, u64); 7] = [
    ("auto-learning", Method::Auto, 400, 9),
    ("auto-tuned", Method::Auto, 400, 30),
    ("interleaved-logging", Method::Interleaved, 40, 9),
    ("interleaved-tuned", Method::Interleaved, 40, 40),
    ("cutoff-surveying", Method::Cutoff, 40, 3),
    ("cutoff-logging", Method::Cutoff, 40, 10),
    ("cutoff-tuned", Method::Cutoff, 40, 40),
];

fn released(name: &str) -> Vec<u8> {
    crate::support::released(&format!("v1-{name}.trainer"))
}

/// Version 2 adds one flag at the end of the options, version 3 nothing to a trainer, and version 4 two flags for the
/// queries that have been asked. Version 5 adds two more of those, and the limit on simplices to the options.
/// Version 6 adds nothing to a trainer.
fn as_current(mut bytes: Vec<u8>) -> Vec<u8> {
    bytes.splice(51..51, [0; 4]);
    bytes.splice(47..47, [0; 9]);
    let size = bytes.len() as u64;
    bytes[8] = 6;
    bytes[12..20].copy_from_slice(&size.to_le_bytes());
    reseal(&mut bytes);
    bytes
}

/// Version 2 also adds to each of the tuned path's learners. All that version 1 held must still be there, in
/// order, with nothing but zeros in between.
fn has_all_of(saved: &[u8], released: &[u8]) -> bool {
    let content =
        |bytes: &[u8]| bytes[20..bytes.len() - 4].iter().copied().filter(|&byte| byte != 0).collect::<Vec<_>>();
    content(saved) == content(released)
}

/// A third of the points in a ball, and the others near fixed places on a circle around it.
fn frame(source: &mut Source, count: usize) -> Vec<[f64; 3]> {
    let ring = source.ring(count).into_iter().zip(source.points::<3>(Kind::Ball, count)).enumerate();
    ring.map(|(at, ([x, y], inner))| if at % 3 == 0 { inner.map(|value| value / 2.0) } else { [x, y, x * y] }).collect()
}

#[test]
fn files_of_version_1_load_whole() {
    for (name, method, count, frames) in RELEASED {
        let mut trainer = Trainer::load(&released(name)).unwrap();
        assert_eq!((trainer.statistics().frames, trainer.is_tuned()), (frames, name.ends_with("tuned")), "{name}");
        let (saved, expected) = (trainer.save().unwrap(), as_current(released(name)));
        assert!(if method == Method::Auto { has_all_of(&saved, &expected) } else { saved == expected }, "{name}");
        let mut source = Source::new(1);
        (frames..45).for_each(|_| check_frame(&mut trainer, method, &flattened(&frame(&mut source, count)), true));
        assert!(trainer.is_tuned() && trainer.statistics().relearnings == 0, "{name}");
    }
}

#[test]
fn a_trainer_saved_after_every_frame_goes_on_as_one_that_never_was() {
    for method in [Method::Auto, Method::Interleaved, Method::Cutoff] {
        let options = Options::new().method(method).minimize(true, false).seed(5).epsilon(0.2).unwrap();
        let (mut source, mut steady, mut revived) = (Source::new(2), Trainer::new(&options), Trainer::new(&options));
        let (mut expected, mut polygon) = (Polygon::default(), Polygon::default());
        for step in 0..90 {
            let points = frame(&mut source, if step < 75 { 600 } else { 2000 });
            if step < 30 {
                steady.feed(&points).and(revived.feed(&points)).unwrap();
            } else {
                steady.hull2(&points, &mut expected).and(revived.hull2(&points, &mut polygon)).unwrap();
            }
            assert_eq!((polygon.indices(), polygon.test_count()), (expected.indices(), expected.test_count()));
            revived = Trainer::load(&revived.save().unwrap()).unwrap();
            assert_eq!(revived.save().unwrap(), steady.save().unwrap());
        }
    }
}

#[test]
fn truncated_damaged_and_newer_files_are_refused_with_the_cause() {
    let bytes = released("cutoff-tuned");
    let load = |change: &dyn Fn(&mut Vec<u8>)| {
        let mut changed = bytes.clone();
        change(&mut changed);
        Trainer::load(&changed)
    };
    for at in 0..bytes.len() {
        assert_fails(load(&|bytes| bytes.truncate(at)), ErrorKind::Format, "truncated");
        let cause = if at < 8 {
            "magic"
        } else if at < 20 {
            "saved trainer"
        } else {
            "checksum"
        };
        assert_fails(load(&|bytes| bytes[at] ^= 0x10), ErrorKind::Format, cause);
    }
    assert_fails(load(&|bytes| bytes[8] = 7), ErrorKind::Format, "version 7, newer");
    assert_fails(load(&|bytes| bytes.push(0)), ErrorKind::Format, "bytes long");
}

#[test]
fn forged_files_are_refused_or_harmless() {
    property(700, 0, |source, _| {
        let (name, method, count, _) = RELEASED[source.below(RELEASED.len())];
        let mut bytes = released(name);
        let options = bytes[20..39].to_vec();
        forge(&mut bytes, source);
        // What a right answer is depends on these options, so they stay true.
        bytes[20..39].copy_from_slice(&options);
        reseal(&mut bytes);
        match Trainer::load(&bytes) {
            Err(error) => assert_eq!(error.kind(), ErrorKind::Format),
            Ok(mut trainer) => {
                let mut polytope = Polytope::default();
                for _ in 0..if name.ends_with("tuned") { 2 } else { 1200 / count } {
                    let points = frame(source, count);
                    trainer.feed(&points).unwrap();
                    if method == Method::Auto {
                        trainer.hull3(&points, &mut polytope).unwrap();
                        assert_eq!(shape(&polytope), shape(&hull(&points)));
                    }
                    check_frame(&mut trainer, method, &flattened(&points), true);
                }
            }
        }
    });
}
