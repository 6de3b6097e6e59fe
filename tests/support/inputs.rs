//! Seeded inputs, most of them degenerate on purpose.

use rand::rngs::Xoshiro256PlusPlus;
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use std::array::from_fn;
use std::f64::consts::TAU;

pub type Stream = fn(&mut Source) -> Vec<[f64; 2]>;

pub struct Source(pub Xoshiro256PlusPlus);

#[derive(Clone, Copy, Debug)]
pub enum Kind {
    Box,
    Ball,
    Sphere,
    Grid,
    /// Few distinct points, each many times.
    Copies,
    Line,
    /// Collinear or coplanar but for rounding.
    NearlyFlat,
    /// Exactly in one slanted plane; in the plane, on one slanted line.
    Flat,
    Cone,
    Cylinder,
    /// Integer points on a parabola or paraboloid: convex position with many ties.
    Bowl,
    /// The integer points of a diamond's or an octahedron's boundary.
    Diamond,
    /// Every coordinate at a magnitude of its own, over the whole range of doubles.
    Wild,
}

pub const KINDS: [Kind; 13] = {
    use Kind::*;
    [Box, Ball, Sphere, Grid, Copies, Line, NearlyFlat, Flat, Cone, Cylinder, Bowl, Diamond, Wild]
};

/// Points in convex position whose hulls have every kind of degree, and of thinness.
pub const SHAPES: [&str; 9] =
    ["sphere", "cone", "cylinder", "helix", "moment curve", "needle", "thin disc", "float circle", "stray origin"];
/// Those that differ in their degrees, for the slower tests.
pub const FIVE_SHAPES: [&str; 5] = ["sphere", "cone", "cylinder", "helix", "needle"];

/// Factors for the first axis and the others, and an offset.
pub const PLACEMENTS: [(f64, f64, f64); 9] = [
    (1.0, 1.0, 0.0),
    (1.0, 1.0, 0.0),
    (-1.0, 0.1, 0.3),
    (1.0, 1.0, 1e15),
    (1e8, 1e-8, 0.0),
    (5e-324, 5e-324, 0.0),
    (1e-160, 1e-160, 0.0),
    (1e300, 1e-300, 0.0),
    (1e305, 1e305, 0.0),
];

impl Source {
    pub fn new(seed: u64) -> Self {
        Self(Xoshiro256PlusPlus::seed_from_u64(seed))
    }

    pub fn unit(&mut self) -> f64 {
        self.0.random()
    }

    pub fn below(&mut self, bound: usize) -> usize {
        self.0.random_range(0..bound)
    }

    pub fn whole(&mut self, reach: i32) -> f64 {
        self.0.random_range(-reach..=reach).into()
    }

    pub fn normal(&mut self) -> f64 {
        (-2.0 * (1.0 - self.unit()).ln()).sqrt() * (TAU * self.unit()).cos()
    }

    pub fn shuffled<T>(&mut self, mut items: Vec<T>) -> Vec<T> {
        items.shuffle(&mut self.0);
        items
    }

    pub fn on_sphere<const D: usize>(&mut self, radius: f64) -> [f64; D] {
        let point: [f64; D] = from_fn(|_| self.normal());
        let length = point.iter().map(|part| part * part).sum::<f64>().sqrt();
        point.map(|part| radius * part / length)
    }

    pub fn points<const D: usize>(&mut self, kind: Kind, count: usize) -> Vec<[f64; D]> {
        let reach = 1 + self.below(6) as i32;
        (0..count).map(|index| self.point(kind, reach, index)).collect()
    }

    /// Points of any kind at any scale.
    pub fn hard_points<const D: usize>(&mut self, count: usize) -> Vec<[f64; D]> {
        let kind = KINDS[self.below(KINDS.len())];
        let (first, others, offset) = PLACEMENTS[self.below(PLACEMENTS.len())];
        let place = |axis: usize, value: f64| {
            (value * if axis == 0 { first } else { others } + offset).clamp(f64::MIN, f64::MAX)
        };
        // The oracle is slow on integers of 2,000 bits.
        let is_wide = matches!(kind, Kind::Wild) || first > 1e100 * others;
        let mut points = self.points::<D>(kind, if is_wide { count.min(if D == 2 { 500 } else { 40 }) } else { count });
        points.iter_mut().for_each(|point| *point = from_fn(|axis| place(axis, point[axis])));
        points
    }

    fn point<const D: usize>(&mut self, kind: Kind, reach: i32, index: usize) -> [f64; D] {
        let (u, v) = (self.whole(3 * reach), if D == 2 { 0.0 } else { self.whole(3 * reach) });
        let last_is = |first: [f64; 2], last: f64| from_fn(|axis| if axis == D - 1 { last } else { first[axis] });
        match kind {
            Kind::Box => from_fn(|_| self.unit()),
            Kind::Ball => {
                let radius = self.unit().powf(1.0 / D as f64);
                self.on_sphere(radius)
            }
            Kind::Sphere => self.on_sphere(1.0),
            Kind::Grid => from_fn(|_| self.whole(reach)),
            Kind::Copies => Self::new(self.below(reach as usize + 1) as u64).on_sphere(9.0),
            Kind::Line => from_fn(|axis| u * f64::from((reach + axis as i32) % 3 - 1)),
            Kind::NearlyFlat => last_is([0.1 * u, 0.3 * v], 0.07 * u - 0.11 * v),
            Kind::Flat => last_is([u, v], 2.0 * u - 3.0 * v),
            Kind::Cone if index.is_multiple_of(97) => last_is([0.0; 2], 2.0),
            Kind::Cone => last_is(self.on_sphere(1.0), 0.0),
            Kind::Cylinder => last_is(self.on_sphere(1.0), (index % 2) as f64),
            Kind::Bowl => last_is([u, v], u * u + v * v),
            Kind::Diamond => {
                let height = (f64::from(3 * reach) - u.abs() - v.abs()).max(0.0);
                last_is([u, v], if index.is_multiple_of(2) { height } else { -height })
            }
            Kind::Wild => from_fn(|_| (self.unit() - 0.5) * 2f64.powi(self.whole(1020) as i32)),
        }
    }

    pub fn shape(&mut self, name: &str, count: usize) -> Vec<[f64; 3]> {
        let curve = |point: fn(f64) -> [f64; 3]| (0..count).map(|at| point(at as f64 / count as f64)).collect();
        let tilted =
            |[x, y, z]: [f64; 3]| [0.8 * x - 0.6 * z, 0.6 * y + 0.48 * x + 0.64 * z, 0.36 * x + 0.48 * z - 0.8 * y];
        let mut sphere = |place: &dyn Fn([f64; 3]) -> [f64; 3]| {
            self.points(Kind::Sphere, count).into_iter().map(place).collect::<Vec<_>>()
        };
        match name {
            "sphere" => sphere(&|point| point),
            "needle" => sphere(&|[x, y, z]| tilted([x, 1e-3 * y, 1e-3 * z])),
            "thin disc" => sphere(&|[x, y, z]| tilted([x, y, 1e-9 * z])),
            "float circle" => {
                sphere(&|[x, y, _]| tilted([x / x.hypot(y), y / x.hypot(y), 0.0]).map(|part| f64::from(part as f32)))
            }
            "stray origin" => [sphere(&|point| point.map(|part| part + 1e8)), vec![[0.0; 3]]].concat(),
            "cone" => self.points(Kind::Cone, count),
            "cylinder" => self.points(Kind::Cylinder, count),
            "helix" => curve(|t| [(6.0 * t).cos(), (6.0 * t).sin(), 6.0 * t]),
            "moment curve" => curve(|t| [t, t * t, t * t * t]),
            _ => unreachable!("there is no {name}"),
        }
    }

    /// Points of a kind, squeezed along one or two axes and then turned, so that they are thin but for rounding.
    pub fn thin_points(&mut self, kind: Kind, count: usize, thickness: f64) -> Vec<[f64; 3]> {
        let (width, angles) = ([1.0, thickness][self.below(2)], [0, 1, 2].map(|_| TAU * self.unit()));
        let turned = |[x, y, z]: [f64; 3]| {
            let turn = |[x, y, z]: [f64; 3], angle: &f64| {
                [z, x * angle.cos() - y * angle.sin(), x * angle.sin() + y * angle.cos()]
            };
            angles.iter().fold([x, width * y, thickness * z], turn)
        };
        self.points(kind, count).into_iter().map(turned).collect()
    }

    /// A round body squeezed along some axes, turned, moved, and sometimes joined by one stray point.
    pub fn thin_body<const D: usize>(&mut self, count: usize) -> Vec<[f64; D]> {
        let widths: [f64; D] = from_fn(|_| if self.below(2) == 0 { 1.0 } else { 0.1f64.powi(self.below(19) as i32) });
        let axes: [[f64; D]; D] = from_fn(|axis| self.on_sphere(widths[axis]));
        let distance = [0.0, 1.0, 1e6, 1e12][self.below(4)];
        let center: [f64; D] = self.on_sphere(distance);
        let place =
            |point: [f64; D]| from_fn(|row| center[row] + (0..D).map(|at| point[at] * axes[at][row]).sum::<f64>());
        let mut points: Vec<_> = self.points(Kind::Sphere, count).into_iter().map(place).collect();
        let stray = [0.0, 1e9, 1e30, 1e200][self.below(4)];
        points.extend((self.below(2) == 0).then(|| self.on_sphere::<D>(stray)));
        points
    }

    /// Points at, between and around some others, and a few far away.
    pub fn probes<const D: usize>(&mut self, points: &[[f64; D]], count: usize) -> Vec<[f64; D]> {
        let mut probe = || {
            let [a, b, c] = [0; 3].map(|_| points[self.below(points.len())]);
            let (s, t) =
                [(0.0, 0.0), (0.5, 0.0), (0.25, 0.25), (self.unit(), -self.unit()), (-1e9, 0.5)][self.below(5)];
            let point: [f64; D] = from_fn(|axis| (1.0 - s - t) * a[axis] + s * b[axis] + t * c[axis]);
            let point = point.map(|part| [part, part, part.next_up()][self.below(3)]);
            if point.iter().all(|part| part.is_finite()) && self.below(16) > 0 {
                point
            } else {
                self.point(Kind::Wild, 1, 0)
            }
        };
        (0..count).map(|_| probe()).collect()
    }

    /// Points on a circle whose order changes little from call to call.
    pub fn ring(&mut self, count: usize) -> Vec<[f64; 2]> {
        let ranks = Self::new(count as u64).shuffled((0..count).collect());
        ranks
            .into_iter()
            .map(|rank| TAU * (rank as f64 + 4.0 * self.unit()) / count as f64)
            .map(|angle| [angle.cos(), angle.sin()])
            .collect()
    }

    /// The frames of a stream that now and then jumps, shrinks, collapses, gains an outlier or changes
    /// count, each time after `calm` ordinary frames.
    pub fn eventful_stream<const D: usize>(&mut self, kind: Kind, count: usize, calm: usize) -> Vec<Vec<[f64; D]>> {
        type Event<const D: usize> = fn(&mut Vec<[f64; D]>);
        let events: [Event<D>; 9] = [
            |frame| frame.iter_mut().for_each(|point| point[0] += 50.0),
            |frame| frame.as_flattened_mut().iter_mut().for_each(|value| *value *= 0.93),
            |frame| frame.as_flattened_mut().iter_mut().for_each(|value| *value *= 1e-3),
            |frame| frame.as_flattened_mut().iter_mut().for_each(|value| *value *= 1e3),
            |frame| frame.iter_mut().for_each(|point| point[D - 1] = point[0]),
            |frame| frame[17] = [1e12; D],
            |frame| frame.truncate(frame.len() / 3),
            |frame| frame.extend_from_within(..),
            |frame| frame.clear(),
        ];
        let mut frames = Vec::new();
        for event in events {
            frames.extend((0..=calm).map(|_| self.points(kind, count)));
            event(frames.last_mut().unwrap());
        }
        frames
    }
}

pub fn cube() -> Vec<[f64; 3]> {
    (0..8).map(|bits| [bits & 1, bits >> 1 & 1, bits >> 2].map(f64::from)).collect()
}

/// Points on two skew lines, where each step along one line makes a tetrahedron with each step along the other.
pub fn skew_lines(count: usize) -> Vec<[f64; 3]> {
    (0..count).map(|at| at as f64).flat_map(|place| [[place, 0.0, 0.0], [0.5, place, 1.0]]).collect()
}
