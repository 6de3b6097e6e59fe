//! A million frames of ever-changing distributions leave memory flat.

mod support;

use hullwright::{Front, Options, Polygon, Polytope, Trainer, hull2};
use support::allocator::{Counting, measure};
use support::inputs::{KINDS, Source};

#[global_allocator]
static ALLOCATOR: Counting = Counting;

#[test]
fn memory_stays_flat_over_a_million_frames() {
    let (mut source, mut trainer) = (Source::new(1), Trainer::new(&Options::new()));
    let (mut polygon, mut front, mut polytope) = (Polygon::default(), Front::default(), Polytope::default());
    let (mut held, mut peaks) = (0, Vec::with_capacity(10));
    for tenth in 1..=10 {
        let mut run_tenth = || {
            while trainer.statistics().frames < tenth * 100_000 {
                // All kinds but the wild one, whose big integers would take hours.
                let (kind, count) = (KINDS[source.below(KINDS.len() - 1)], 300 + source.below(700));
                let (scale, drift) = (source.normal().exp(), 0.01 * source.normal());
                let home = source.points::<3>(kind, count);
                for step in 0..source.below(200) {
                    let moved = |value: f64| scale * value + drift * step as f64;
                    let frame: Vec<_> = home.iter().map(|point| point.map(moved)).collect();
                    match step % 8 {
                        7 => trainer.hull3(&frame, &mut polytope).unwrap(),
                        1 | 3 | 5 => trainer.maxima2(&frame, &mut front).unwrap(),
                        _ => trainer.hull2(&frame, &mut polygon).unwrap(),
                    }
                    if step % 64 == 32 {
                        assert_eq!(polygon.indices(), hull2(&frame, &Options::new()).unwrap().indices());
                    }
                }
            }
        };
        let usage = measure(&mut run_tenth).1;
        peaks.push(held + usage.peak);
        held += usage.held;
    }
    println!("peak bytes in each tenth: {peaks:?}\n{:?}", trainer.statistics());
    assert!(peaks.iter().all(|&peak| peak < peaks[0] + peaks[0] / 4));
}
