//! Hosts that round another way, flush subnormals or trap.
#![allow(unsafe_code)]

use crate::support::answers::answers;
use crate::support::calls::{Inputs, calls};
use crate::support::follower::Follower;
use crate::support::inputs::{Kind, Source};
use crate::support::nd::sample::Sample;
use crate::support::property;
use crate::support::scenes::Scene;
use hullwright::*;
use register::*;
use std::hint::black_box;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

/// MXCSR.
#[cfg(target_arch = "x86_64")]
mod register {
    use std::arch::asm;

    pub type Bits = u32;
    pub const STANDARD: Bits = 0x1f80;
    pub const EXCEPTION_FLAGS: Bits = 0x3f;
    pub const UPWARD: Bits = STANDARD | 0x4000;
    /// Even an inexact result traps, so no arithmetic outside the library's own mode goes unnoticed.
    pub const HARSHEST: Bits = 0;
    /// The three directed roundings, flush-to-zero with denormals-are-zero, and traps.
    pub const MODES: [Bits; 5] = [STANDARD | 0x2000, UPWARD, STANDARD | 0x6000, STANDARD | 0x8040, HARSHEST];

    pub fn mode() -> Bits {
        let mut mode = 0;
        // SAFETY: this writes to `mode` alone.
        unsafe { asm!("stmxcsr [{}]", in(reg) &raw mut mode) };
        mode
    }

    pub fn set_mode(mode: Bits) {
        // SAFETY: the tests do no arithmetic of their own until they set it back.
        unsafe { asm!("ldmxcsr [{}]", in(reg) &raw const mode) };
    }
}

/// FPCR. Most of these CPUs cannot trap, and the flags are in another register.
#[cfg(target_arch = "aarch64")]
mod register {
    use std::arch::asm;

    pub type Bits = u64;
    pub const STANDARD: Bits = 0;
    pub const EXCEPTION_FLAGS: Bits = 0;
    pub const UPWARD: Bits = 1 << 22;
    /// Rounding towards zero, flush-to-zero and default NaN at once.
    pub const HARSHEST: Bits = 0xf << 22;
    pub const MODES: [Bits; 5] = [UPWARD, 2 << 22, 3 << 22, 1 << 24, HARSHEST];

    pub fn mode() -> Bits {
        let mode;
        // SAFETY: this only reads a register.
        unsafe { asm!("mrs {}, fpcr", out(reg) mode) };
        mode
    }

    pub fn set_mode(mode: Bits) {
        // SAFETY: the tests do no arithmetic of their own until they set it back.
        unsafe { asm!("msr fpcr, {}", in(reg) mode) };
    }
}

/// Also checks that the work leaves the mode, and its flags, as they were.
fn in_mode<T>(wanted: Bits, work: impl FnOnce() -> T) -> T {
    set_mode(wanted);
    let (outcome, after) = (black_box(black_box(work)()), mode());
    set_mode(STANDARD);
    assert_eq!(after, wanted);
    outcome
}

#[test]
fn hard_inputs_get_the_usual_answers() {
    property(150, 500, |source, count| {
        let points = source.hard_points::<3>(count + 1);
        let expected = answers(&points).unwrap();
        MODES
            .into_iter()
            .for_each(|mode| assert_eq!(in_mode(mode, || answers(&points)).unwrap(), expected, "{mode:x}"));
    });
}

#[test]
fn hard_rows_in_any_dimension_get_the_usual_answers() {
    property(10, 6, |source, size| {
        let sample = Sample::new(source, size);
        let expected = sample.answers().unwrap();
        MODES.into_iter().for_each(|mode| assert!(in_mode(mode, || sample.answers()).unwrap() == expected, "{mode:x}"));
    });
}

fn check_stream<const D: usize>(frames: &[Scene<D>]) {
    let follow = || {
        let mut follower = Follower::new(&Options::new());
        let answers: Vec<_> = frames.iter().map(|scene| follower.answer(scene)).collect();
        (answers, follower.trainer.save().unwrap())
    };
    let expected = follow();
    MODES.into_iter().for_each(|mode| assert!(in_mode(mode, follow) == expected, "{mode:x}"));
}

#[test]
fn hard_streams_get_the_usual_cells_and_meshes() {
    property(15, 40, |source, count| check_stream::<2>(&Scene::stream(source, count, 3)));
    property(4, 12, |source, count| check_stream::<3>(&Scene::stream(source, count, 2)));
}

#[test]
fn every_call_gets_the_usual_answer_on_any_thread() {
    let trainers = [(Method::Auto, 7), (Method::Interleaved, 40), (Method::Cutoff, 40)];
    for (count, trainers, modes) in [(2000, &trainers[..], &MODES[..]), (140_000, &trainers[..1], &[HARSHEST])] {
        let (inputs, options) = (Inputs::new(count), Options::new().threads(2));
        for call in calls(trainers).iter().filter(|call| count == 2000 || !call.name.contains("AnyColors")) {
            let expected = call.outcome(&inputs, &options);
            modes.iter().for_each(|&mode| assert_eq!(in_mode(mode, || call.outcome(&inputs, &options)), expected));
        }
    }
}

#[test]
fn refusals_do_not_trap() {
    let refusals = in_mode(HARSHEST, || {
        let polygon = hull2(&[[0.0, 0.0]], &Options::new())?;
        let bad = [hull2(&[[f64::NAN; 2]], &Options::new()).err(), polygon.extreme([f64::NAN; 2]).err()];
        Ok::<_, Error>((bad.map(|error| error.map(|error| error.kind())), Options::new().epsilon(f64::NAN).is_err()))
    });
    assert_eq!(refusals, Ok(([Some(ErrorKind::NotFinite); 2], true)));
}

#[test]
fn a_callback_runs_in_the_callers_mode_and_cannot_disturb_ours() {
    let points = Source::new(1).points::<3>(Kind::Sphere, 30_000);
    let expected = hull3(&points, &Options::new()).unwrap();
    for callers in [UPWARD, STANDARD] {
        let reports = Arc::new(AtomicUsize::new(0));
        let counter = Arc::clone(&reports);
        let options = Options::new().progress(move |_| {
            let is_callers = hull2(&[[0.1, 0.2]], &Options::new()).is_ok() && mode() & !EXCEPTION_FLAGS == callers;
            counter.fetch_add(1, SeqCst);
            set_mode(HARSHEST);
            is_callers
        });
        set_mode(callers);
        let (polytope, after) = (hull3(&points, &options), mode());
        set_mode(STANDARD);
        assert_eq!((polytope.unwrap().triangles(), after & !EXCEPTION_FLAGS), (expected.triangles(), callers));
        assert!(reports.load(SeqCst) > 0);
    }
}
