//! Criterion benchmarks, to follow our own speed from change to change. `make compare` has the peers.
#![allow(missing_docs)]

#[path = "../tests/support/mod.rs"]
mod support;

use criterion::{Criterion, Throughput, criterion_group, criterion_main};
use hullwright::{Front, HalfspaceIndex, Options, Polygon, Trainer, delaunay2, hull3};
use support::inputs::{Kind, Source, Stream};

const COUNT: usize = 100_000;

fn planar(criterion: &mut Criterion) {
    let streams: [(&str, Stream); 3] = [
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

fn surfaces(criterion: &mut Criterion) {
    let (mut source, options) = (Source::new(2), Options::new());
    let [ball, sphere] = [Kind::Ball, Kind::Sphere].map(|kind| source.points::<3>(kind, COUNT));
    let parent = hull3(&sphere, &options).unwrap();
    let colors: Vec<u32> = parent.ids().iter().map(|id| id % 2).collect();
    let index = HalfspaceIndex::new(&parent, &options).unwrap();
    let mut small_cap = || {
        let [a, b, c] = source.on_sphere(1.0);
        index.hull([a, b, c, -0.998]).unwrap()
    };
    let mut group = criterion.benchmark_group("surfaces");
    group.sample_size(20);
    group.bench_function("hull of ball", |bencher| bencher.iter(|| hull3(&ball, &options).unwrap()));
    group.bench_function("hull of sphere", |bencher| bencher.iter(|| hull3(&sphere, &options).unwrap()));
    group.bench_function("split in two", |bencher| bencher.iter(|| parent.split(&colors, 2, &options).unwrap()));
    group.bench_function("halfspace of 100", |bencher| bencher.iter(&mut small_cap));
    group.bench_function("volume", |bencher| bencher.iter(|| parent.volume()));
    group.bench_function("area", |bencher| bencher.iter(|| parent.area()));
    group.bench_function("centroid", |bencher| bencher.iter(|| parent.centroid().unwrap()));
    group.bench_function("Delaunay", |bencher| bencher.iter(|| delaunay2(&ball, &options).unwrap()));
}

criterion_group!(benches, planar, surfaces);
criterion_main!(benches);
