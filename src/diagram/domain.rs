//! The region that Voronoi cells fill: a box, a lattice, a convex polygon or a convex polytope.

use super::lattice::Lattice;
use super::walls::{Faces, inscribed_box};
use crate::error::{Result, ensure};
use crate::exact::{Dyadic, cross_product, dot_product, orient2};
use crate::planar::Polygon;
use crate::points::{Point, describe};
use crate::polytope::Polytope;
use crate::util::float_mode::in_standard_mode;
use crate::util::memory::{Grow, collect};
use crate::util::persist::{Persist, Reader, Writer};
use crate::util::scaled::to_3d;
use crate::util::vector::{bounds, sub};
use std::array::from_fn;

/// The region that Voronoi cells fill. It has walls, or is periodic, or has some of each.
///
/// ```
/// use hullwright::{Domain, Options, hull2};
///
/// let channel = Domain::from_box([0.0, 0.0], [10.0, 1.0], [true, false])?;
/// let sheared = Domain::from_lattice([[10.0, 0.0], [3.0, 10.0]])?;
/// let triangle = Domain::from_polygon(&hull2(&[[0, 0], [4, 0], [0, 3]], &Options::new())?)?;
/// assert!([channel, sheared, triangle].iter().all(|domain| domain.dimension() == 2));
/// # Ok::<(), hullwright::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Domain {
    dimension: usize,
    pub(super) shape: Shape,
    lattice: Option<Lattice<3>>,
    /// Of a polygon: its corners, counter-clockwise, each with the number of the wall that starts there.
    pub(super) corners: Vec<(Point<2>, u32)>,
    /// Of a polytope.
    pub(super) faces: Faces,
}

/// The arrays have three places, of which the first `dimension` count.
#[derive(Clone, Copy, Debug)]
pub(super) enum Shape {
    Box {
        low: Point<3>,
        high: Point<3>,
        periodic_axes: u32,
    },
    Lattice {
        vectors: [Point<3>; 3],
    },
    /// A polygon or a polytope, with a box around it and one inside it.
    Convex {
        bounds: [Point<3>; 2],
        interior: [Point<3>; 2],
    },
}

impl Domain {
    /// A box in 2D or 3D. An axis k that is not periodic has the walls 2k, at `low`, and 2k + 1, at `high`. A periodic
    /// one has the period `high[k] - low[k]`, rounded to a double.
    ///
    /// # Errors
    ///
    /// [`NotFinite`](crate::ErrorKind::NotFinite) if a bound or a period is not finite.
    /// [`Argument`](crate::ErrorKind::Argument) if the box is inverted or flat, or has another dimension.
    pub fn from_box<const D: usize>(low: [f64; D], high: [f64; D], periodic: [bool; D]) -> Result<Self> {
        check_dimension(D)?;
        Self::new_box(&low, &high, (0..D).map(|axis| u32::from(periodic[axis]) << axis).sum())
    }

    /// A domain in 2D or 3D that is periodic along each of the rows, however skewed they are.
    ///
    /// # Errors
    ///
    /// [`NotFinite`](crate::ErrorKind::NotFinite) if a value is not finite. [`Argument`](crate::ErrorKind::Argument) if
    /// the rows are linearly dependent, or have another dimension. [`Limit`](crate::ErrorKind::Limit) if they are so
    /// skewed that the shifts of a point's nearest images would pass 2^28, or in 3D about 2^26.
    pub fn from_lattice<const D: usize>(vectors: [[f64; D]; D]) -> Result<Self> {
        Self::new_lattice(D, vectors.as_flattened())
    }

    /// A convex polygon. Wall k is its edge from vertex k to the next. Edges on one line, as `keep_ties` leaves them,
    /// are one wall with the number of the first.
    ///
    /// # Errors
    ///
    /// [`Argument`](crate::ErrorKind::Argument) if the polygon has no area.
    pub fn from_polygon(polygon: &Polygon) -> Result<Self> {
        in_standard_mode(|| {
            let vertices = polygon.vertices();
            let count = vertices.len();
            let is_corner = |&at: &usize| {
                orient2(vertices[(at + count - 1) % count], vertices[at], vertices[(at + 1) % count]).is_gt()
            };
            Self::new_polygon(collect((0..count).filter(is_corner).map(|at| (vertices[at], at as u32)))?)
        })
    }

    /// A convex polytope. Wall k is its [face](Polytope::face) k. The walls are exact, so a face of a
    /// [simplified](Polytope::simplify) polytope that is flat only within the tolerance is several walls with one
    /// number.
    ///
    /// # Errors
    ///
    /// [`Argument`](crate::ErrorKind::Argument) if the polytope has no volume.
    pub fn from_polytope(polytope: &Polytope) -> Result<Self> {
        in_standard_mode(|| Ok(Self::new_polytope(Faces::of(polytope)?)))
    }

    /// 2 or 3.
    pub fn dimension(&self) -> usize {
        self.dimension
    }

    /// The bounds must have a length that [`check_dimension`] accepts.
    pub(crate) fn new_box(low: &[f64], high: &[f64], periodic_axes: u32) -> Result<Self> {
        in_standard_mode(|| {
            let dimension = low.len();
            ensure!(
                periodic_axes >> dimension == 0,
                Argument,
                "periodic_axes is {periodic_axes}, but the box has {dimension} axes"
            );
            check_finite(low, "low")?;
            check_finite(high, "high")?;
            for (axis, (low, high)) in low.iter().zip(high).enumerate() {
                ensure!(
                    low <= high,
                    Argument,
                    "the box is inverted: low[{axis}] is {low:?}, and high[{axis}] is {high:?}"
                );
                ensure!(low < high, Argument, "the box is flat: low[{axis}] and high[{axis}] are both {low:?}");
                let has_period = periodic_axes >> axis & 1 == 0 || (high - low).is_finite();
                ensure!(has_period, NotFinite, "the period high[{axis}] - low[{axis}] is infinite");
            }
            let [low, high] = [low, high].map(padded);
            let lattice = (periodic_axes != 0).then(|| Lattice::of_box([low, high], periodic_axes));
            Ok(Self { lattice, ..Self::of_shape(dimension, Shape::Box { low, high, periodic_axes }) })
        })
    }

    /// `values` holds the rows one after another.
    pub(crate) fn new_lattice(dimension: usize, values: &[f64]) -> Result<Self> {
        in_standard_mode(|| {
            check_dimension(dimension)?;
            check_finite(values, "vectors")?;
            // In 2D, a third row along z leaves the determinant as it is.
            let vectors: [_; 3] = from_fn(|row| values.chunks(dimension).nth(row).map_or([0.0, 0.0, 1.0], padded));
            let [a, b, c] = vectors.map(|row| row.map(Dyadic::from));
            let is_regular = dot_product(&a, &cross_product(&b, &c)).sign().is_ne();
            ensure!(is_regular, Argument, "the lattice is singular: its vectors are linearly dependent");
            let lattice = Some(Lattice::reduced(vectors, dimension)?);
            Ok(Self { lattice, ..Self::of_shape(dimension, Shape::Lattice { vectors }) })
        })
    }

    /// From the corners of a strictly convex polygon.
    fn new_polygon(corners: Vec<(Point<2>, u32)>) -> Result<Self> {
        ensure!(corners.len() >= 3, Argument, "the polygon is flat, so it cannot be a domain");
        let points = corners.iter().map(|corner| corner.0);
        let edges = points.clone().zip(points.clone().cycle().skip(1));
        let inward = edges.clone().map(|(from, to)| (from, sub([from[1], to[0]], [to[1], from[0]])));
        let holds = |point| edges.clone().all(|(from, to)| orient2(from, to, point).is_ge());
        let interior = inscribed_box(points.clone(), inward, holds).map(to_3d);
        let shape = Shape::Convex { bounds: bounds(points).map(to_3d), interior };
        Ok(Self { corners, ..Self::of_shape(2, shape) })
    }

    fn new_polytope(faces: Faces) -> Self {
        let shape = Shape::Convex { bounds: bounds(faces.vertices.iter().copied()), interior: faces.inscribed_box() };
        Self { faces, ..Self::of_shape(3, shape) }
    }

    fn of_shape(dimension: usize, shape: Shape) -> Self {
        Self { dimension, shape, lattice: None, corners: Vec::new(), faces: Faces::default() }
    }

    /// A box with walls that may be flat or inverted, which gives no cell a volume.
    pub(super) fn around<const D: usize>([low, high]: [Point<D>; 2]) -> Self {
        Self::of_shape(D, Shape::Box { low: padded(&low), high: padded(&high), periodic_axes: 0 })
    }

    /// Becomes a copy of `other`, in the memory that it has.
    pub(super) fn assign(&mut self, other: &Self) -> Result<()> {
        self.dimension = other.dimension;
        self.shape = other.shape;
        self.lattice = other.lattice;
        self.corners.assign(&other.corners)?;
        self.faces.assign(&other.faces)
    }

    pub(super) fn has_volume(&self) -> bool {
        let Shape::Box { low, high, .. } = self.shape else { return true };
        (0..self.dimension).all(|axis| low[axis] < high[axis])
    }

    /// Its periods, if it has any.
    pub(super) fn lattice<const D: usize>(&self) -> Option<Lattice<D>> {
        self.lattice.as_ref().map(Lattice::truncated)
    }

    /// A box around all that lies within the walls. It is endless along a periodic axis.
    pub(super) fn bounds<const D: usize>(&self) -> [Point<D>; 2] {
        match self.shape {
            Shape::Convex { bounds, .. } => bounds.map(|end| from_fn(|axis| end[axis])),
            _ => self.interior(),
        }
    }

    /// A box that lies within the walls. It is endless along a periodic axis, and may be inverted.
    pub(super) fn interior<const D: usize>(&self) -> [Point<D>; 2] {
        let endless = [f64::NEG_INFINITY, f64::INFINITY];
        let bound = |end: usize, axis: usize| match self.shape {
            Shape::Box { low, high, periodic_axes } if periodic_axes >> axis & 1 == 0 => [low, high][end][axis],
            Shape::Box { .. } | Shape::Lattice { .. } => endless[end],
            Shape::Convex { interior, .. } => interior[end][axis],
        };
        from_fn(|end| from_fn(|axis| bound(end, axis)))
    }

    pub(super) fn bytes_held(&self) -> usize {
        self.corners.bytes_held() + self.faces.bytes_held()
    }
}

pub(crate) fn check_dimension(dimension: usize) -> Result<()> {
    ensure!(dimension == 2 || dimension == 3, Argument, "a domain has dimension 2 or 3, not {dimension}");
    Ok(())
}

fn check_finite(values: &[f64], name: &str) -> Result<()> {
    for (at, &value) in values.iter().enumerate() {
        ensure!(value.is_finite(), NotFinite, "{name}[{at}] is {}", describe(value));
    }
    Ok(())
}

/// With zeros for the missing places, and with any -0.0 turned into 0.0.
fn padded(values: &[f64]) -> Point<3> {
    from_fn(|axis| values.get(axis).map_or(0.0, |value| value + 0.0))
}

/// Loading checks it as its constructor does.
impl Persist for Domain {
    fn save(&self, out: &mut Writer<'_>) {
        out.put(&self.dimension);
        match &self.shape {
            Shape::Box { low, high, periodic_axes } => out.put(&0u8).put(low).put(high).put(periodic_axes),
            Shape::Lattice { vectors } => out.put(&1u8).put(vectors),
            Shape::Convex { .. } if self.dimension == 2 => out.put(&2u8).put(&self.corners),
            Shape::Convex { .. } => out.put(&3u8).put(&self.faces),
        };
    }

    fn load(input: &mut Reader<'_>) -> Result<Self> {
        let dimension: usize = input.take()?;
        check_dimension(dimension)?;
        match input.take::<u8>()? {
            0 => {
                let [low, high]: [Point<3>; 2] = input.take()?;
                Self::new_box(&low[..dimension], &high[..dimension], input.take()?)
            }
            1 => {
                let vectors: [Point<3>; 3] = input.take()?;
                let values: [f64; 9] = from_fn(|at| vectors[at / dimension % 3][at % dimension]);
                Self::new_lattice(dimension, &values[..dimension * dimension])
            }
            3 if dimension == 3 => Ok(Self::new_polytope(input.take()?)),
            kind => {
                ensure!(kind == 2 && dimension == 2, Invalid, "its domain is of the unknown kind {kind}");
                let corners: Vec<(Point<2>, u32)> = input.take()?;
                check_polygon(&corners)?;
                Self::new_polygon(corners)
            }
        }
    }
}

/// Checks that loaded corners are those of a strictly convex polygon, with wall numbers that fit a neighbour's type.
fn check_polygon(corners: &[(Point<2>, u32)]) -> Result<()> {
    corners.iter().try_for_each(|corner| check_finite(&corner.0, "a corner"))?;
    let are_numbered = corners.is_sorted_by(|a, b| a.1 < b.1) && corners.iter().all(|corner| corner.1 < 1 << 31);
    ensure!(are_numbered, Invalid, "its walls are numbered out of order");
    let triples = (0..corners.len()).map(|at| [0, 1, 2].map(|step| corners[(at + step) % corners.len()].0));
    // A polygon that always turns left has one local minimum for each time that it winds.
    let is_convex = triples.clone().all(|[a, b, c]| orient2(a, b, c).is_gt())
        && triples.filter(|[a, b, c]| b < a && b < c).count() == 1;
    ensure!(is_convex, Invalid, "its polygon is not convex");
    Ok(())
}
