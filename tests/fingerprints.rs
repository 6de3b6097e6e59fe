//! Prints a hash of the results and saved files of every call, which must be the same on every CPU.

mod support;

use hullwright::{Method, Options, Polytope, Trainer};
use support::answers::answers;
use support::calls::{Inputs, calls};
use support::crystals::CRYSTALS;
use support::follower::Follower;
use support::inputs::{Kind, Source};
use support::motion::MOTIONS;
use support::nd::sample::Sample;
use support::scenes::Scene;

/// FNV-1a, since the standard library's hash may change with the compiler.
fn print(name: &str, words: impl IntoIterator<Item = impl Into<u64>>) {
    let mix = |hash: u64, byte: u8| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
    let hash = words.into_iter().flat_map(|word| word.into().to_le_bytes()).fold(0xcbf2_9ce4_8422_2325, mix);
    println!("{hash:016x} {name}");
}

fn print_stream<const D: usize>(name: &str, frames: &[Scene<D>]) {
    let mut follower = Follower::new(&Options::new());
    let (arrays, meshes): (Vec<_>, Vec<_>) = frames.iter().map(|scene| follower.answer(scene)).unzip();
    print(&format!("cells of {name}"), arrays.concat());
    print(&format!("meshes and trainer of {name}"), [meshes.concat(), follower.trainer.save().unwrap()].concat());
}

fn main() {
    let trainers = [(Method::Auto, 3), (Method::Auto, 30), (Method::Interleaved, 40), (Method::Cutoff, 40)];
    for (count, trainers) in [(2000, &trainers[..]), (140_000, &trainers[..2])] {
        let (inputs, options) = (Inputs::new(count), Options::new().threads(2));
        for call in calls(trainers) {
            let mut handles = call.handles(&inputs, &options);
            (call.run)(&inputs, &options, &mut handles).unwrap();
            print(&format!("{} of {count}", call.name), handles.saved());
        }
    }
    for motion in MOTIONS {
        let (mut source, mut trainer, mut hull) = (Source::new(1), Trainer::new(&Options::new()), Polytope::default());
        let mut saved = Vec::new();
        for frame in motion.frames(&source.points(Kind::Ball, 3000), 40, &mut source) {
            trainer.hull3(&frame, &mut hull).unwrap();
            saved.extend(hull.save().unwrap());
        }
        print(&format!("{motion:?} motion"), [saved, trainer.save().unwrap()].concat());
    }
    for seed in 0..100 {
        print_stream(&format!("2D stream {seed}"), &Scene::<2>::stream(&mut Source::new(seed), 3 * seed as usize, 5));
        print_stream(&format!("3D stream {seed}"), &Scene::<3>::stream(&mut Source::new(seed), seed as usize / 2, 3));
    }
    for crystal in CRYSTALS {
        let mut frames = [0; 4].map(|_| crystal.block(400));
        frames
            .iter_mut()
            .zip([0.0, 1e-14, 0.02, 0.04])
            .for_each(|(scene, reach)| scene.jitter(&mut Source::new(1), reach));
        print_stream(&format!("melting crystal of {} faces", crystal.faces), &frames);
    }
    for seed in 0..400 {
        let points = Source::new(seed).hard_points::<3>(1 + (seed * seed % 701) as usize);
        // If these differ, the fault is in the system's sines and logarithms and not in the library.
        print(&format!("hard points {seed}"), points.as_flattened().iter().map(|part| part.to_bits()));
        print(&format!("their answers {seed}"), answers(&points).unwrap());
    }
    for seed in 0..200 {
        let sample = Sample::new(&mut Source::new(seed), seed as usize % 13);
        print(&format!("hard rows {seed}"), sample.input_bits());
        print(&format!("their answers in any dimension {seed}"), sample.answers().unwrap());
    }
}
