//! Seeded inputs for Voronoi cells: points with their weights and domain, and the changes that a stream makes to them.
//!
//! Scenes are made a few units wide around the origin, where small whole numbers give ties. A [`Placement`] then moves
//! them to where arithmetic is hard.

use super::inputs::{Kind, Source};
use super::regions::{Region, leading, rotated, shifted};
use hullwright::{Cells, Options, Result, Trainer, voronoi2, voronoi3};
use std::array::from_fn;

#[derive(Clone, Debug)]
pub struct Scene<const D: usize> {
    pub points: Vec<[f64; D]>,
    pub weights: Option<Vec<f64>>,
    pub region: Region<D>,
}

/// A square or cubic grid of unit spacing, with its lowest point at ½ on each axis.
pub fn grid<const D: usize>(side: usize) -> Vec<[f64; D]> {
    (0..side.pow(D as u32)).map(|at| from_fn(|axis| (at / side.pow(axis as u32) % side) as f64 + 0.5)).collect()
}

/// Points that lie exactly on one circle or sphere around the origin. Some may be equal.
pub fn cospherical<const D: usize>(source: &mut Source, count: usize) -> Vec<[f64; D]> {
    let sizes: &[[u8; 3]] =
        if D == 2 { &[[5, 0, 0], [4, 3, 0]] } else { &[[9, 0, 0], [8, 4, 1], [7, 4, 4], [6, 6, 3]] };
    let point = |at: usize| {
        let parts = source.shuffled(sizes[at % sizes.len()][..D].to_vec());
        from_fn(|axis| f64::from(parts[axis]) * [0.25, -0.25][source.below(2)])
    };
    (0..count).map(point).collect()
}

/// The side of the largest grid of at most this many points.
fn side_for<const D: usize>(count: usize) -> usize {
    (1usize..).take_while(|side| side.pow(D as u32) <= count).count()
}

fn random_points<const D: usize>(source: &mut Source, count: usize) -> Vec<[f64; D]> {
    let regular = |count: usize| {
        let side = side_for::<D>(count);
        let spacing = 8.0 / side.next_power_of_two() as f64;
        grid::<D>(side).into_iter().map(move |point| point.map(|part| spacing * part - 4.0))
    };
    let mut scaled = |kind, scale: [f64; 3], offset: f64| -> Vec<[f64; D]> {
        let points = source.points::<D>(kind, count);
        points.iter().map(|point| from_fn(|axis| scale[axis] * point[axis] + offset)).collect()
    };
    let families = [
        scaled(Kind::Box, [8.0; 3], -4.0),
        scaled(Kind::Ball, [3.0; 3], 0.0),
        // A cluster, which leaves most of a periodic domain empty.
        scaled(Kind::Ball, [1e-3; 3], 1.0),
        // Thin cells, and a thin slab.
        scaled(Kind::Box, [1e-13, 1e-20, 1e-7], 0.0),
        scaled(Kind::Box, [4.0, 1e-12, 4.0], -1.0),
        scaled(Kind::Grid, [1.0; 3], 0.0),
        scaled(Kind::Grid, [0.1, 0.3, 0.7], 0.0),
        scaled(Kind::Sphere, [2.0; 3], 0.0),
        scaled(Kind::Copies, [0.25; 3], 0.0),
        scaled(Kind::Line, [0.25; 3], 0.0),
        scaled(Kind::Flat, [0.125; 3], 0.0),
        scaled(Kind::NearlyFlat, [2.0; 3], 0.0),
        scaled(Kind::Diamond, [0.5; 3], 0.0),
        regular(count).collect(),
        regular(count).map(|point| rotated(point, count as f64)).collect(),
        // With an odd side this is a chequerboard, which in 3D is a face-centred crystal.
        regular(2 * count).step_by(2).collect(),
        cospherical(source, count),
    ];
    let chosen = families[source.below(families.len())].clone();
    source.shuffled(chosen)
}

fn random_weights<const D: usize>(source: &mut Source, points: &[[f64; D]]) -> Option<Vec<f64>> {
    let kind = source.below(12);
    let weight = |point: &[f64; D]| match kind {
        0 => 0.7,
        1 => source.whole(2),
        2 => source.unit() * 8.0 / points.len() as f64,
        3 => 30.0 * source.normal(),
        // Every bisector passes through the origin, so most cells are a point or a ray.
        4 => point.iter().map(|part| part * part).sum(),
        _ => 1e9 + 0.25 * source.whole(1),
    };
    (kind < 6).then(|| points.iter().map(weight).map(|weight| if weight.is_nan() { 0.0 } else { weight }).collect())
}

impl<const D: usize> Scene<D> {
    pub fn new(points: Vec<[f64; D]>, region: Region<D>) -> Self {
        Self { points, weights: None, region }
    }

    /// Any points and weights in any region, with a few points in special places.
    pub fn random(source: &mut Source, count: usize) -> Self {
        let mut scene = Self::new(random_points(source, count), Region::random(source));
        scene.weights = random_weights(source, &scene.points);
        (0..source.below(2) * source.below(5)).for_each(|_| scene.move_one_point(source));
        scene
    }

    /// A random scene at any scale.
    pub fn hard(source: &mut Source, count: usize) -> Self {
        Self::random(source, count).placed(&Placement::random::<D>(source, count))
    }

    /// A grid whose points have strayed by up to 0.3 of its spacing.
    pub fn even(source: &mut Source, side: usize, region: Region<D>) -> Self {
        let mut scene = Self::new(grid(side), region);
        scene.jitter(source, 0.3);
        scene
    }

    /// What the cells, meshes and trainers in `tests/saved` were made from, since version 4.
    pub fn of_saved_files() -> Self {
        let side = if D == 2 { 5.0 } else { 3.0 };
        let bend = |at: [f64; D], axis: usize| at[(axis + 1) % D] * at[(axis + 1) % D] / f64::from(64 << axis);
        let points: Vec<_> =
            grid(side as usize).into_iter().map(|at| from_fn(|axis| at[axis] + bend(at, axis))).collect();
        let weights = (0..points.len()).map(|row| if row == 12 { -9.0 } else { (row % 3) as f64 / 16.0 }).collect();
        Self { points, weights: Some(weights), region: Region::staggered(side, side + 1.0) }
    }

    pub fn cells(&self, options: &Options) -> Result<Cells> {
        let call = if D == 2 { voronoi2 } else { voronoi3 };
        call(&self.points, self.weights.as_deref(), self.region.domain().as_ref(), options)
    }

    pub fn ask(&self, trainer: &mut Trainer, out: &mut Cells) -> Result<()> {
        let call = if D == 2 { Trainer::voronoi2 } else { Trainer::voronoi3 };
        call(trainer, &self.points, self.weights.as_deref(), self.region.domain().as_ref(), out)
    }

    /// The rows without a NaN.
    pub fn present(&self) -> impl Iterator<Item = usize> + Clone {
        (0..self.points.len()).filter(|&row| !self.points[row].iter().any(|part| part.is_nan()))
    }

    /// The region, with the bounding box spelled out. There must be a point.
    pub fn explicit_region(&self) -> Region<D> {
        let Region::Bounds = self.region else { return self.region.clone() };
        let [low, high] = [f64::min, f64::max]
            .map(|pick| from_fn(|axis| self.present().map(|row| self.points[row][axis]).reduce(pick).unwrap()));
        Region::Box { low, high, periodic: [false; D] }
    }

    pub fn jitter(&mut self, source: &mut Source, reach: f64) {
        self.points.as_flattened_mut().iter_mut().for_each(|part| *part += reach * (2.0 * source.unit() - 1.0));
    }

    /// Moves a point to a place that has to do with another point, or with the walls.
    fn move_one_point(&mut self, source: &mut Source) {
        if self.points.is_empty() {
            return;
        }
        let [row, other] = [0; 2].map(|_| source.below(self.points.len()));
        let point = self.points[other];
        let corner = match &self.region {
            Region::Box { low, high, .. } => from_fn(|axis| [low, high][source.below(2)][axis]),
            Region::Hull(points) => points[source.below(points.len())],
            _ => [0.0; D],
        };
        let axis = source.below(D);
        let with = |part: f64| from_fn(|at| if at == axis { part } else { point[at] });
        let places = [
            point,
            with(point[axis].next_up()),
            shifted(point, from_fn(|_| source.whole(1)), self.region.vectors()),
            corner,
            with(corner[axis]),
            with(2.0 * corner[axis] - point[axis]),
            source.on_sphere(3.0),
            source.on_sphere(20.0),
            with(f64::NAN),
        ];
        // The gap above zero is subnormal, and would make the oracle's integers 1,000 bits long.
        self.points[row] =
            places[source.below(places.len())].map(|part| if part.is_subnormal() { 1e-30 } else { part });
        if let Some(weights) = self.weights.as_mut().filter(|_| source.below(2) == 0) {
            weights[row] = weights[other];
        }
    }

    /// Makes one of the changes that may come between two frames. `start` is the frame that the stream began with.
    pub fn change(&mut self, source: &mut Source, start: &Self) {
        let count = self.points.len();
        let small = 0.1f64.powi(source.below(4) as i32) / side_for::<D>(1 + count) as f64;
        match source.below(14) {
            0 | 1 => self.jitter(source, small),
            2 => self.jitter(source, 1e-15),
            3 | 4 => (0..=source.below(3)).for_each(|_| self.move_one_point(source)),
            5 if count > 0 => self.points.swap(source.below(count), source.below(count)),
            6 => self
                .points
                .iter_mut()
                .for_each(|point| *point = from_fn(|axis| point[axis] + [0.25, -0.125, 0.5][axis])),
            7 => self.region = self.region.mapped(leading([1.0 + 0.1 * small, 1.0 - 0.1 * small, 1.0]), 0.0),
            8 => self.region = Region::random(source),
            9 => self.weights = random_weights(source, &self.points),
            10 => self.weights.iter_mut().flatten().for_each(|weight| *weight += small * small * source.normal()),
            11 => {
                let resized = (count + source.below(7)).saturating_sub(3);
                self.points.resize_with(resized, || from_fn(|_| source.whole(3)));
                self.weights.iter_mut().for_each(|weights| weights.resize(resized, 0.0));
            }
            _ => *self = start.clone(),
        }
    }

    /// Frames that each differ from the one before by one change, all at one scale.
    pub fn stream(source: &mut Source, count: usize, length: usize) -> Vec<Self> {
        let placement = Placement::random::<D>(source, count);
        let start = Self::random(source, count);
        let mut scene = start.clone();
        let next = |_| {
            scene.change(source, &start);
            scene.placed(&placement)
        };
        (0..length).map(next).collect()
    }

    fn placed(&self, placement: &Placement) -> Self {
        let Placement { mut scale, mut offset, skew, periods } = *placement;
        // A lattice has its origin at zero and is reduced, so either of these would take its shifts past their limit.
        if matches!(self.region, Region::Lattice(_)) {
            scale = [scale[0]; 3];
            offset = offset.min(5e6);
        }
        let mut region = self.region.mapped(leading(scale), offset);
        let vectors = region.vectors();
        let place = |(row, point): (usize, &[f64; D])| {
            let counts = leading([row % 3, row % 5 / 2, row % 7 / 3].map(|way| periods * (way as f64 - 1.0)));
            shifted(from_fn(|axis| scale[axis] * point[axis] + offset), counts, vectors)
        };
        if let Region::Lattice(vectors) = &mut region {
            vectors[1] = from_fn(|axis| vectors[1][axis] + skew[0] * vectors[0][axis]);
            vectors[0] = from_fn(|axis| vectors[0][axis] + skew[1] * vectors[D - 1][axis]);
        }
        let weigh = |weight: &f64| (weight * scale[0] * scale[0]).clamp(f64::MIN, f64::MAX);
        let weights = self.weights.as_ref().map(|weights| weights.iter().map(weigh).collect());
        Self { points: self.points.iter().enumerate().map(place).collect(), weights, region }
    }
}

#[derive(Clone, Copy)]
struct Placement {
    scale: [f64; 3],
    offset: f64,
    /// How often a lattice's first vector is added to its second, and then the last to the first.
    skew: [f64; 2],
    /// How many periods the points are moved, each in a direction of its own.
    periods: f64,
}

impl Placement {
    /// One for a scene of `count` points. Only small scenes get extreme scales, where every test takes big integers.
    fn random<const D: usize>(source: &mut Source, count: usize) -> Self {
        let plain = Self { scale: [1.0; 3], offset: 0.0, skew: [0.0; 2], periods: 0.0 };
        let moderate = [
            Self { skew: [source.whole(3), source.whole(3)], periods: 1.0, ..plain },
            Self { skew: [1e6, 0.0], ..plain },
            Self { skew: [-300.0, 200.0], periods: 100.0, ..plain },
            Self { periods: 1e8, ..plain },
            Self { offset: 5e6, skew: [2.0, 0.0], ..plain },
            Self { offset: 1e15, ..plain },
            Self { scale: [0.1; 3], offset: 0.3, ..plain },
            Self { scale: [1e8, 1e-8, 1.0], ..plain },
        ];
        let extreme = [
            Self { scale: [1e-160; 3], ..plain },
            Self { scale: [2f64.powi(-500); 3], periods: 3.0, ..plain },
            Self { scale: [256.0 * 5e-324; 3], ..plain },
            Self { scale: [1e150; 3], skew: [5.0, 0.0], ..plain },
            Self { scale: [2f64.powi(1015); 3], ..plain },
        ];
        match source.below(5) {
            0 | 1 => moderate[source.below(moderate.len())],
            2 if count <= if D == 2 { 8 } else { 3 } => extreme[source.below(extreme.len())],
            _ => plain,
        }
    }
}
