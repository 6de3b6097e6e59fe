//! Bodies that move from frame to frame, most of them awkwardly.

use super::inputs::Source;
use std::f64::consts::TAU;

pub type Frame = Vec<[f64; 3]>;

#[derive(Clone, Copy, Debug)]
pub enum Motion {
    Still,
    /// Turns, grows and drifts as a whole.
    Tumble,
    /// The same in whole steps, so that every tie lasts.
    Shear,
    /// Is flat in the middle frame, and inside out after it.
    ThroughFlat,
    /// Ends up twisted twice round.
    Twist,
    /// Tumbles, with every point snapped to a grid.
    Snap,
    /// One point after another flies off and comes back.
    Outlier,
    /// Holds every point twice, and the copies part by one unit in the last place and meet again.
    Copies,
    /// Every point takes steps of its own, which grow.
    Jitter,
    /// Points that drift out of a box come in at its other side.
    Wrap,
    /// Points are added and taken away at the end.
    Count,
}

pub const MOTIONS: [Motion; 11] = {
    use Motion::*;
    [Still, Tumble, Shear, ThroughFlat, Twist, Snap, Outlier, Copies, Jitter, Wrap, Count]
};

fn turned(mut point: [f64; 3], [from, to]: [usize; 2], angle: f64) -> [f64; 3] {
    let (sin, cos) = angle.sin_cos();
    (point[from], point[to]) = (cos * point[from] - sin * point[to], sin * point[from] + cos * point[to]);
    point
}

impl Motion {
    pub fn frames(self, body: &[[f64; 3]], length: usize, source: &mut Source) -> Vec<Frame> {
        let size = body.as_flattened().iter().fold(1e-9, |size: f64, value| size.max(value.abs()));
        let headings: Frame = body.iter().map(|_| source.on_sphere(size)).collect();
        let mut frame = |step: usize| {
            let (time, share) = (step as f64, step as f64 / length as f64);
            let tumbled = |point| turned(turned(point, [0, 1], 0.07 * time), [1, 2], 0.05 * time);
            let along = |at: usize, reach: f64| [0, 1, 2].map(|axis| body[at][axis] + reach * headings[at][axis]);
            let place = |(at, &point): (usize, &[f64; 3])| match self {
                Self::Still | Self::Outlier | Self::Copies => point,
                Self::Tumble | Self::Count => tumbled(point).map(|value| (1.0 + share) * value + size * time),
                Self::Shear => [point[0] + time, point[1] + (step / 3) as f64 * point[0], point[2] - time],
                Self::ThroughFlat => [point[0], point[1] * (1.0 - 2.0 * share), point[2]],
                Self::Twist => turned(point, [0, 2], TAU * share * point[1] / size),
                Self::Snap => tumbled(point).map(|value| (8.0 * value / size).round()),
                Self::Jitter => along(at, 0.3 * share * share * (1.3 * time + at as f64).sin()),
                Self::Wrap => along(at, 0.02 * time).map(|value| (value + size).rem_euclid(2.0 * size)),
            };
            let mut frame: Frame = body.iter().enumerate().map(place).collect();
            match self {
                Self::Outlier if !frame.is_empty() && !step.is_multiple_of(3) => {
                    frame[step / 3 % body.len()] = source.on_sphere(size * [1.5, 30.0, 1e9][step / 3 % 3]);
                }
                Self::Copies => {
                    frame.extend_from_within(..);
                    for value in
                        frame.as_flattened_mut().iter_mut().filter(|value| **value != 0.0 && !step.is_multiple_of(3))
                    {
                        *value = [value.next_down(), *value, *value, *value, *value, value.next_up()][source.below(6)];
                    }
                }
                Self::Count => frame.truncate(body.len() - body.len() * (step % 4) / 40),
                _ => {}
            }
            frame
        };
        (0..length).map(&mut frame).collect()
    }
}

pub fn flattened(frame: &[[f64; 3]]) -> Vec<[f64; 2]> {
    frame.iter().map(|&[x, y, _]| [x, y]).collect()
}
