//! How much memory each call needs.

mod support;

use hullwright::{Front, Options, Polygon, Trainer};
use support::allocator::{Counting, measure};
use support::inputs::{Kind, Source};

#[global_allocator]
static ALLOCATOR: Counting = Counting;

#[test]
fn a_trainer_stays_within_its_budget_and_then_stops_allocating() {
    const COUNT: usize = 100_000;
    let streams: [fn(&mut Source) -> Vec<[f64; 2]>; 4] = [
        |source| source.ring(COUNT),
        |source| source.points(Kind::Sphere, COUNT),
        |source| source.points(Kind::Ball, COUNT),
        |source| source.ring(COUNT).iter().map(|&[x, _]| [x, -x]).collect(),
    ];
    for (stream, asks_for_hull) in streams.into_iter().flat_map(|stream| [(stream, true), (stream, false)]) {
        let mut source = Source::new(1);
        let (mut trainer, mut polygon, mut front) =
            (Trainer::new(&Options::new()), Polygon::default(), Front::default());
        let mut held = 0;
        for step in 0..60 {
            let frame = stream(&mut source);
            let ask = || {
                if asks_for_hull { trainer.hull2(&frame, &mut polygon) } else { trainer.maxima2(&frame, &mut front) }
            };
            let (result, usage) = measure(ask);
            result.unwrap();
            assert!(held + usage.peak <= 256 * COUNT as isize);
            held += usage.held;
            if step >= 32 {
                assert!(trainer.is_tuned() && held <= 96 * COUNT as isize, "{held} bytes");
                assert_eq!(usage.allocations, 0, "frame {step}");
            }
        }
        drop((polygon, front));
        let reported = trainer.statistics().memory - size_of::<Trainer>();
        assert_eq!(measure(|| drop(trainer)).1.held, -(reported as isize));
    }
}
