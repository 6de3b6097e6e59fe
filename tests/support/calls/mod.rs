//! Every call that does real work, for tests that make each fail part-way or run it in an odd setting.

mod any_dimension;
mod voronoi;

pub use any_dimension::nd_calls;
pub use voronoi::voronoi3_calls;

use super::cells::bits;
use super::inputs::{Kind, Source};
use super::nd::body;
use super::nd::inputs::{Family, with_amount};
use super::nd::matrix::Matrix;
use hullwright::*;
use std::fmt::Debug;
use std::hash::{DefaultHasher, Hash, Hasher};
use voronoi::voronoi2_calls;

pub struct Inputs {
    ring: Vec<[f64; 2]>,
    ball: Vec<[f64; 3]>,
    twisted: Vec<[f64; 3]>,
    sphere: Vec<[f64; 3]>,
    needle: Vec<[f64; 3]>,
    tangents: Vec<[f64; 4]>,
    parent: Polytope,
    colors: Vec<u32>,
    half: Vec<u32>,
    /// Two frames of points in a disc, of which the second has moved a little.
    discs: [Vec<[f64; 2]>; 2],
    weights: Vec<f64>,
    torus: Domain,
    /// Two frames of points in the unit cube, of which the second has moved a little.
    liquids: [Vec<[f64; 3]>; 2],
    liquid_weights: Vec<f64>,
    tetrahedron: Domain,
    /// As many points in 4D as the liquid has. They are positive, so they also serve as amounts.
    cloud: Matrix,
    /// A twentieth as many planes around the origin in 4D.
    planes: Matrix,
    /// A 3 × 3 × 3 × 3 grid, and a rotated 4-cube.
    grids: [Matrix; 2],
}

/// The handles that calls change.
#[derive(Default)]
pub struct Handles {
    polygon: Polygon,
    front: Front,
    polytopes: Vec<Polytope>,
    triangulation: Triangulation,
    tessellation: Tessellation,
    polytope_nd: PolytopeND,
    cells: Cells,
    trainer: Option<Trainer>,
    accumulator: Option<Accumulator>,
    numbers: [usize; 4],
    /// Room for an answer a row, so that a call need not allocate it.
    scratch: Vec<u32>,
}

type Step<T> = Box<dyn Fn(&Inputs, &Options, &mut Handles) -> T>;

pub struct Call {
    pub name: String,
    /// The process ends if one of their allocations fails.
    pub uses_big_integers: bool,
    prepare: Step<()>,
    pub run: Step<Result<()>>,
}

impl Inputs {
    /// The liquid stays small, as a point of it costs the most. It is large enough for the torus.
    pub fn new(count: usize) -> Self {
        Self::with_liquid(count, 600)
    }

    pub fn with_liquid(count: usize, molecules: usize) -> Self {
        let mut source = Source::new(count as u64);
        let sphere = source.points(Kind::Sphere, count / 8);
        let colors: Vec<u32> = sphere.iter().map(|_| source.below(3) as u32).collect();
        let half = (0..sphere.len() as u32).filter(|_| source.below(2) == 0).collect();
        let parent = hull3(&sphere, &Options::new()).unwrap();
        let (ring, ball) = (source.ring(count), source.points(Kind::Ball, count));
        let twisted = ball.iter().map(|&[x, y, z]| [x + 0.1 * y * z, y, z - 0.1 * x * y]).collect();
        let needle = source.thin_points(Kind::Sphere, count.min(4000) * 2 / 3, 1e-9);
        let tangents = sphere.iter().map(|&[a, b, c]| [a, b, c, -1.0]).collect();
        let disc = source.points::<2>(Kind::Ball, count / 8);
        let discs = [0.0, 0.02].map(|shear| disc.iter().map(|&[x, y]| [x + shear * y, y]).collect());
        let weights = disc.iter().map(|_| source.unit() / disc.len() as f64).collect();
        // Not a skewed lattice, since loading one takes big integers, whose allocations may not fail.
        let torus = Domain::from_box([0.0; 2], [1.5; 2], [true; 2]).unwrap();
        let liquid = source.points::<3>(Kind::Box, molecules);
        let liquids =
            [0.0, 0.01].map(|bend| liquid.iter().map(|&[x, y, z]| [x + bend * y * (1.0 - y), y, z]).collect());
        let liquid_weights = liquid.iter().map(|_| 0.1 * source.unit() / liquid.len() as f64).collect();
        // Making or loading this takes big integers too. So would a corner where more than three walls meet.
        let tetrahedron = Domain::from_polytope(&hull3(&sphere[..4], &Options::new()).unwrap()).unwrap();
        let cloud = with_amount(&source.rows(Family::Gaussian, molecules, 4));
        let planes = source.rows(Family::Sphere, molecules / 20, 4).with_columns(5, |_| -1.0);
        let grids = [Matrix::grid(3, 4), Matrix::grid(2, 4).times(&source.rotation(4))];
        Self {
            ring,
            ball,
            twisted,
            sphere,
            needle,
            tangents,
            parent,
            colors,
            half,
            discs,
            weights,
            torus,
            liquids,
            liquid_weights,
            tetrahedron,
            cloud,
            planes,
            grids,
        }
    }
}

impl Handles {
    fn new(inputs: &Inputs) -> Self {
        let (few, options) = (&inputs.sphere[..100], &Options::new());
        let (polygon, front) = (hull2(few, options).unwrap(), maxima2(few, options).unwrap());
        let scratch = vec![0; (inputs.ball.len() / 2).min(40_000)];
        Self { polygon, front, polytopes: vec![hull3(few, options).unwrap()], scratch, ..Self::default() }
    }

    /// Prepared handles over again, but with no buffers, so that a call has to allocate them all.
    pub fn fresh_copy(&self, inputs: &Inputs) -> Self {
        let trainer = self.trainer.as_ref().map(|trainer| Trainer::load(&trainer.save().unwrap()).unwrap());
        let accumulator = self.accumulator.as_ref().map(|own| Accumulator::load(&own.save().unwrap()).unwrap());
        Self { trainer, accumulator, ..Self::new(inputs) }
    }

    /// All that can be seen of them, but for the number of threads in a saved file.
    pub fn digest(&self) -> u64 {
        let mut hasher = DefaultHasher::new();
        (self.polygon.indices(), self.front.indices(), self.triangulation.triangles(), self.numbers).hash(&mut hasher);
        (self.tessellation.simplices(), self.tessellation.neighbors()).hash(&mut hasher);
        (bits(&self.cells).unwrap(), body::bits(&self.polytope_nd).unwrap()).hash(&mut hasher);
        self.polytopes.iter().for_each(|part| (part.ids(), part.triangles(), part.test_count()).hash(&mut hasher));
        for bytes in self.trainer.iter().map(Trainer::save).chain(self.accumulator.iter().map(Accumulator::save)) {
            let bytes = bytes.unwrap();
            bytes[28..bytes.len() - 4].hash(&mut hasher);
        }
        hasher.finish()
    }

    /// The saved form of each.
    pub fn saved(&self) -> Vec<u8> {
        let planar = [self.polygon.save(), self.front.save(), self.triangulation.save(), self.cells.save()];
        let results = planar
            .into_iter()
            .chain(self.polytopes.iter().map(Polytope::save))
            .chain([self.tessellation.save(), self.polytope_nd.save()]);
        let learners = self.trainer.iter().map(Trainer::save).chain(self.accumulator.iter().map(Accumulator::save));
        let numbers = self.numbers.into_iter().flat_map(usize::to_le_bytes);
        // Saved cells hold only their input, and a saved polytope need not hold its planes or measures.
        let arrays = [bits(&self.cells), body::bits(&self.polytope_nd)]
            .into_iter()
            .flat_map(Result::unwrap)
            .flat_map(u64::to_le_bytes);
        results.chain(learners).flat_map(Result::unwrap).chain(numbers).chain(arrays).collect()
    }

    fn trainer(&mut self) -> &mut Trainer {
        self.trainer.as_mut().unwrap()
    }

    fn accumulator(&mut self) -> &mut Accumulator {
        self.accumulator.as_mut().unwrap()
    }
}

fn call(name: impl Debug, run: impl Fn(&Inputs, &Options, &mut Handles) -> Result<()> + 'static) -> Call {
    prepared(name, |_, _, _| {}, run)
}

fn prepared(
    name: impl Debug,
    prepare: impl Fn(&Inputs, &Options, &mut Handles) + 'static,
    run: impl Fn(&Inputs, &Options, &mut Handles) -> Result<()> + 'static,
) -> Call {
    Call { name: format!("{name:?}"), uses_big_integers: false, prepare: Box::new(prepare), run: Box::new(run) }
}

fn making(name: impl Debug, make: impl Fn(&Inputs, &Options) -> Result<Polytope> + 'static) -> Call {
    call(name, move |inputs, options, handles| make(inputs, options).map(|made| handles.polytopes[0] = made))
}

/// Trainers of these methods and ages are on the point of each step of their learning.
pub fn calls(trainers: &[(Method, usize)]) -> Vec<Call> {
    let mut calls = vec![
        call("maxima", |inputs, options, handles| handles.front.refill(&inputs.ring, options)),
        call("hull of disc", |inputs, options, handles| handles.polygon.refill(&inputs.ball, options)),
        making("hull of ball", |inputs, options| hull3(&inputs.ball, options)),
        making("hull of sphere", |inputs, options| hull3(&inputs.sphere, options)),
        making("hull of needle", |inputs, options| hull3(&inputs.needle, options)),
        call("polytope refilled", |inputs, options, handles| handles.polytopes[0].refill(&inputs.ball, options)),
        call("many hulls", |inputs, options, handles| {
            let (mut indices, mut starts, mut areas) = ([0; 400], [0; 4], [0.0; 3]);
            hull2_many(&inputs.ball, &[0, 9, 9, 400], options, &mut indices, &mut starts, Some(&mut areas))?;
            handles.numbers = [indices[20] as usize, starts[3] as usize, areas[0].to_bits() as usize, 0];
            Ok(())
        }),
        making("halfspace", |inputs, options| {
            HalfspaceIndex::new(&inputs.parent, options)?.hull([0.0, 0.6, 0.8, -0.1])
        }),
        making("merge", |inputs, options| Polytope::merge(&[&inputs.parent, &hull3(&[[2; 3]], options)?], options)),
        call("cut", |inputs, _, handles| {
            let (above, below) = inputs.parent.cut([0.1, 0.6, 0.8, -0.7])?;
            (handles.polytopes[0], handles.numbers[0]) = (below, above.ids().len());
            Ok(())
        }),
        making("from halfspaces", |inputs, options| Polytope::from_halfspaces(&inputs.tangents, options, None)),
        making("intersection", |inputs, options| hull3(&inputs.twisted, options)?.intersect(&inputs.parent, options)),
        making("simplified", |inputs, _| inputs.parent.simplify(0.05, Some(60)).map(|(simple, _)| simple)),
        call("polygon simplified", |_, _, handles| {
            handles.polygon.simplify(0.01, None).map(|(simple, _)| handles.polygon = simple)
        }),
        call("nearest points", |inputs, _, handles| {
            let (mut solid, mut flat) = ([0.0; 100], [0.0; 100]);
            handles.polytopes[0].nearest(&inputs.ball[..100], &mut solid, None)?;
            handles.polygon.nearest(&inputs.ball[..100], &mut flat, None)?;
            handles.numbers = [solid[0], solid[99], flat[0], flat[99]].map(|distance| distance.to_bits() as usize);
            Ok(())
        }),
        call("boxes", |_, _, handles| {
            let (solid, flat) = (handles.polytopes[0].oriented_box()?, handles.polygon.oriented_box()?);
            let (inertia, diameter) = (handles.polytopes[0].inertia()[0][1], handles.polygon.diameter());
            handles.numbers =
                [solid.half_sizes[1], flat.axes[0][1], inertia, diameter].map(|part| part.to_bits() as usize);
            Ok(())
        }),
        call("points found and slivers", |inputs, options, handles| {
            let mesh = delaunay2(&inputs.sphere, options)?;
            let (mut found, mut weights, mut marks) = ([0; 100], [[0.0; 3]; 100], [0usize; 200]);
            mesh.find(&inputs.ball[..100], &mut found, Some(&mut weights))?;
            let part = delaunay2(&inputs.sphere[..100], options)?;
            part.rim_slivers(0.05, &mut marks[..part.triangles().len()])?;
            handles.numbers = [found[9] as usize, weights[9][0].to_bits() as usize, marks.iter().sum(), 0];
            Ok(())
        }),
        call("points found within a tolerance", |inputs, options, handles| {
            let mesh = delaunay2(&[[0.9, 0.0], [0.0, 0.9], [-0.9, 0.0], [0.0, -0.9], [0.1, 0.2]], options)?;
            let (mut found, mut weights) = ([0; 100], [[0.0; 3]; 100]);
            mesh.find_within(&inputs.ring[..100], 0.25, &mut found, Some(&mut weights))?;
            let missed = found.iter().filter(|&&triangle| triangle == NO_TRIANGLE).count();
            assert!(0 < missed && missed < 100, "some of the ring is within the tolerance, and some is not");
            let triangle_bits = found.iter().fold(0, |all: u32, own| all.rotate_left(1) ^ own);
            handles.numbers = [missed, triangle_bits as usize, folded(weights.as_flattened()), 0];
            Ok(())
        }),
        call("points found across a fan of slivers", |inputs, options, handles| {
            // Whole numbers, since the caller's floating-point mode may trap. The ring lies at the foot of the fan.
            let sites: [[i32; 2]; 2001] =
                std::array::from_fn(|at| if at < 2000 { [at as i32 - 1000, -2] } else { [1000, 3000] });
            let mut found = [0; 100];
            delaunay2(&sites, options)?.find(&inputs.ring[..100], &mut found, None)?;
            handles.numbers = [found[0] as usize, found[99] as usize, 0, 0];
            Ok(())
        }),
        call("import", |inputs, _, handles| {
            Polytope::from_mesh(inputs.parent.vertices(), inputs.parent.triangles())
                .map(|made| handles.polytopes[0] = made)
        }),
        call("results saved and loaded", |inputs, options, handles| {
            let planar = (Polygon::load(&handles.polygon.save()?)?, Front::load(&handles.front.save()?)?);
            let triangulation = Triangulation::load(&delaunay2(&inputs.sphere[..100], options)?.save()?)?;
            handles.polytopes[0] = Polytope::load(&inputs.parent.save()?)?;
            ((handles.polygon, handles.front), handles.triangulation) = (planar, triangulation);
            Ok(())
        }),
        call("queries", |inputs, _, handles| {
            let (polytope, mut location) = (&handles.polytopes[0], [0u8]);
            polytope.validate()?;
            polytope.triangle_neighbors(&mut [[0; 3]; 196])?;
            polytope.locate(&inputs.ball[..1], &mut location)?;
            let (face, around) =
                (polytope.face_planes()?[0][3].to_bits() as usize, polytope.vertex_neighbors(0)?.len());
            handles.numbers = [location[0].into(), face, around, polytope.extreme([1.0, 2.0, 3.0])?];
            Ok(())
        }),
    ];
    for columns in [2, 3, 6] {
        calls.push(call(("front and ranks", columns), move |inputs, options, handles| {
            let answers = &mut handles.scratch[..];
            let table = Table::strided(inputs.ball.as_flattened(), [answers.len(), columns], [6, 1])?;
            maxima(table, None, options, answers)?;
            let on_front = answers.iter().sum::<u32>() as usize;
            ranks(table, None, options, answers)?;
            handles.numbers = [on_front, answers.iter().sum::<u32>() as usize, 0, 0];
            Ok(())
        }));
    }
    for method in [Method::Auto, Method::RandomSlope, Method::SampledMedian] {
        calls.push(call(("hull", method), move |inputs, options, handles| {
            handles.polygon.refill(&inputs.ring, &options.clone().method(method).keep_ties(true))
        }));
    }
    for method in [Method::Auto, Method::Peel, Method::RandomColors, Method::AnyColors] {
        calls.push(call(("split", method), move |inputs, options, handles| {
            inputs
                .parent
                .split(&inputs.colors, 3, &options.clone().method(method))
                .map(|parts| handles.polytopes = parts)
        }));
    }
    for method in [Method::Auto, Method::Peel, Method::Trace] {
        calls.push(making(("subset", method), move |inputs, options| {
            inputs.parent.subset(&inputs.half, &options.clone().method(method))
        }));
        calls.push(call(("Delaunay", method), move |inputs, options, handles| {
            let whole = delaunay2(&inputs.sphere, options)?;
            whole.subset(&inputs.half, &options.clone().method(method)).map(|made| handles.triangulation = made)
        }));
    }
    let watch = |inputs: &Inputs, options: &Options, handles: &mut Handles| {
        let mut trainer = Trainer::new(options);
        (0..3).for_each(|_| trainer.feed(&inputs.ball).unwrap());
        handles.trainer = Some(trainer);
    };
    calls.push(prepared("carried to a twisted frame", watch, |inputs, _, handles| {
        handles.trainer().feed(&inputs.twisted)
    }));
    calls.extend(voronoi2_calls().into_iter().chain(voronoi3_calls()).chain(nd_calls()));
    calls.extend(trainers.iter().flat_map(|&(method, age)| trainer_calls(method, age)));
    calls.extend([Goal::Hull2, Goal::Maxima2, Goal::Hull3].into_iter().flat_map(accumulator_calls));
    calls
}

fn folded(values: &[f64]) -> usize {
    values.iter().fold(0, |all: u64, own| all.rotate_left(1) ^ own.to_bits()) as usize
}

fn trainer_calls(method: Method, age: usize) -> Vec<Call> {
    let train = move |in_space: bool| {
        move |inputs: &Inputs, options: &Options, handles: &mut Handles| {
            let mut trainer = Trainer::new(&options.clone().method(method).epsilon(0.01).unwrap());
            (0..age).for_each(|_| {
                trainer.feed(if in_space { Points::from(&inputs.ball) } else { (&inputs.ring).into() }).unwrap()
            });
            handles.trainer = Some(trainer);
        }
    };
    let mut calls = vec![
        prepared(("feed", method, age), train(false), |inputs, _, handles| handles.trainer().feed(&inputs.ring)),
        prepared(("trained hull", method, age), train(false), |inputs, _, handles| {
            handles.trainer.as_mut().unwrap().hull2(&inputs.ring, &mut handles.polygon)
        }),
        prepared(("save and load", method, age), train(false), |_, _, handles| {
            Trainer::load(&handles.trainer().save()?).map(drop)
        }),
    ];
    if method == Method::Auto {
        if age > 4 {
            calls.push(prepared(("canonical hull", age), train(true), |_, _, handles| {
                handles.trainer().canonical_hull().map(|made| handles.polygon = made)
            }));
        }
        calls.push(prepared(("trained hull in space", age), train(true), |inputs, _, handles| {
            handles.trainer.as_mut().unwrap().hull3(&inputs.ball, &mut handles.polytopes[0])
        }));
    }
    calls
}

fn accumulator_calls(goal: Goal) -> [Call; 3] {
    let fill = move |inputs: &Inputs, options: &Options, handles: &mut Handles| {
        handles.accumulator = Some(Accumulator::new(goal, options));
        handles.accumulator().add(&inputs.ball[..200]).unwrap();
    };
    [
        prepared(("add", goal), fill, |inputs, _, handles| handles.accumulator().add(&inputs.ball)),
        prepared(("merge", goal), fill, |_, _, handles| {
            let twin = Accumulator::load(&handles.accumulator().save()?)?;
            handles.accumulator().merge(&twin)
        }),
        prepared(("result", goal), fill, move |_, _, handles| match goal {
            Goal::Hull2 => handles.accumulator().hull2().map(|made| handles.polygon = made),
            Goal::Maxima2 => handles.accumulator().maxima2().map(|made| handles.front = made),
            _ => handles.accumulator().hull3().map(|made| handles.polytopes[0] = made),
        }),
    ]
}

impl Call {
    pub fn handles(&self, inputs: &Inputs, options: &Options) -> Handles {
        let mut handles = Handles::new(inputs);
        (self.prepare)(inputs, options, &mut handles);
        handles
    }

    /// The digest after an undisturbed run.
    pub fn outcome(&self, inputs: &Inputs, options: &Options) -> u64 {
        let mut handles = self.handles(inputs, options);
        (self.run)(inputs, options, &mut handles).unwrap_or_else(|error| panic!("{}: {error}", self.name));
        handles.digest()
    }
}
