//! Criterion benchmarks, to follow our own speed from change to change. `make compare` has the peers.
#![allow(missing_docs)]

#[path = "../tests/support/mod.rs"]
mod support;

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use hullwright::{Front, Options, Polygon, Trainer};
use support::inputs::{Kind, Source};

const COUNT: usize = 100_000;

fn planar(criterion: &mut Criterion) {
    let streams: [(&str, fn(&mut Source) -> Vec<[f64; 2]>); 3] = [
        ("square", |source| source.points(Kind::Box, COUNT)),
        ("disc", |source| source.points(Kind::Ball, COUNT)),
        ("ring", |source| source.ring(COUNT)),
    ];
    for (name, stream) in streams {
        let (mut source, options) = (Source::new(1), Options::new());
        let mut trainer = Trainer::new(&options);
        (0..32).for_each(|_| trainer.feed(&stream(&mut source)).unwrap());
        // Frozen, it cannot learn the frames that are timed.
        trainer.set_frozen(true);
        let frames: Vec<_> = (0..16).map(|_| stream(&mut source)).collect();
        let mut frames = frames.iter().cycle();
        let mut next = || frames.next().unwrap();

        let (mut polygon, mut front) = (Polygon::default(), Front::default());
        let mut group = criterion.benchmark_group(name);
        group.throughput(Throughput::Elements(COUNT as u64));
        group.bench_function("hull", |bencher| bencher.iter(|| polygon.refill(next(), &options).unwrap()));
        group.bench_function("tuned hull", |bencher| bencher.iter(|| trainer.hull2(next(), &mut polygon).unwrap()));
        group.bench_function("maxima", |bencher| bencher.iter(|| front.refill(next(), &options).unwrap()));
        group.bench_function("tuned maxima", |bencher| bencher.iter(|| trainer.maxima2(next(), &mut front).unwrap()));
    }
}

criterion_group!(benches, planar);
criterion_main!(benches);
