//! The certificate of a polytope in any dimension, and its measures and queries.
//!
//! If simplices lie in supporting planes, fit together with no rim and cover one point once, they tile the boundary.
//! Those planes are then all the facets, and every corner is among the simplices' rows.

use super::fan::{Face, Faces, Fan, Vectors, check_corner};
use super::linear::{Span, Vector, homogeneous, magnitude, side, sum};
use super::matrix::Matrix;
use super::subsets::extreme_rays;
use super::{assert_near, largest, level, rounded_dot};
use crate::support::integer::{dot, quotient};
use crate::support::rational::nearest;
use hullwright::{Location, Options, PolytopeND, hull};
use num_bigint::{BigInt, Sign};
use std::collections::BTreeSet;

/// Measures are summed with this many bits after the point, which is well past the least subnormal.
const FRACTION_BITS: usize = 1200;

/// A polytope that has been proved to be the hull of some points.
pub struct Body<'a> {
    polytope: &'a PolytopeND,
    points: Vectors,
    /// The planes that hold every point.
    equalities: Vec<Vector>,
    /// A point of the relative interior.
    inner: Vector,
    /// The boundary, unless the body is a point or empty.
    fan: Option<Fan>,
    faces: Faces,
    simplex_faces: Vec<usize>,
}

/// The length of a plane's normal, times two to the `bits`.
fn length(plane: &[BigInt], bits: usize) -> BigInt {
    (dot(&plane[1..], &plane[1..]) << (2 * bits)).sqrt()
}

/// A plane as the library writes it: a unit normal, then the offset.
fn normalised(plane: &[BigInt]) -> Vec<f64> {
    let length = length(plane, 64);
    plane[1..].iter().chain(&plane[..1]).map(|part| quotient(part, &length, 64)).collect()
}

/// The rows of each facet.
pub fn facets(polytope: &PolytopeND) -> Vec<Vec<u32>> {
    let (starts, rows) = polytope.facets().unwrap();
    assert_eq!((starts[0], starts[starts.len() - 1] as usize), (0, rows.len()));
    starts.windows(2).map(|ends| rows[ends[0] as usize..ends[1] as usize].to_vec()).collect()
}

impl<'a> Body<'a> {
    /// Checks the dimension, the indices, the simplices and their neighbours.
    pub fn new(polytope: &'a PolytopeND, points: Vectors) -> Self {
        let (width, indices) = (polytope.columns() + 1, polytope.indices());
        let mut span = Span::new(width, []);
        let basis: Vec<&Vector> = points.values().filter(|point| span.add(point)).collect();
        assert_eq!(polytope.dimension(), basis.len() as i32 - 1, "the dimension");
        let inner = if basis.is_empty() { Vec::new() } else { sum(&basis) };
        let (equalities, faces) = (span.complement(), Faces::default());
        let mut body = Self { polytope, points, equalities, inner, fan: None, faces, simplex_faces: Vec::new() };
        let (simplices, neighbors) = (polytope.simplices().unwrap(), polytope.neighbors().unwrap());
        if span.rank() < 2 {
            assert!(indices.iter().eq(body.points.keys().take(1)) && simplices.is_empty() && neighbors.is_empty());
        } else {
            assert!(indices.iter().eq(simplices.iter().collect::<BTreeSet<_>>()), "the simplices have other rows");
            body.prove_boundary(simplices, neighbors);
        }
        body
    }

    fn prove_boundary(&mut self, simplices: &[u32], neighbors: &[u32]) {
        // A plane that holds the directions across the flat has its normal within the flat.
        let across: Vec<Vector> = self.equalities.iter().map(|plane| [&[BigInt::ZERO], &plane[1..]].concat()).collect();
        let base = Span::new(self.inner.len(), &across);
        let fan = Fan::new(&self.points, [vec![self.inner.clone()], across].concat(), simplices, neighbors);
        assert!(fan.rim.is_empty(), "the boundary is open");
        if self.equalities.is_empty() && self.polytope.columns() > 1 {
            assert!(
                fan.determinants.iter().all(|value| value.sign() == Sign::Plus),
                "a simplex is wound the wrong way"
            );
        }
        self.simplex_faces =
            fan.simplices.iter().map(|rows| self.faces.through(rows, &base, &self.inner, &self.points)).collect();
        fan.check_single_cover(&self.points, &self.simplex_faces);
        for &row in self.polytope.indices() {
            check_corner(row, self.faces.around(row).collect(), &self.points);
        }
        self.fan = Some(fan);
    }

    /// Checks the facets, their planes and the facet of each simplex.
    pub fn check_facets(&self) {
        let (columns, facets) = (self.polytope.columns(), facets(self.polytope));
        let (planes, simplex_facets) = (self.polytope.planes().unwrap(), self.polytope.simplex_facets().unwrap());
        assert_eq!((facets.len(), planes.len()), (self.faces.all.len(), (columns + 1) * facets.len()), "the facets");
        assert_eq!(simplex_facets.len(), self.simplex_faces.len());
        let size = largest(self.polytope.vertices());
        for (&face, &facet) in self.simplex_faces.iter().zip(simplex_facets).collect::<BTreeSet<_>>() {
            let (face, plane) = (&self.faces.all[face], &planes[facet as usize * (columns + 1)..]);
            let corners = face.rows.iter().filter(|row| self.polytope.indices().binary_search(row).is_ok());
            assert!(corners.eq(&facets[facet as usize]), "facet {facet} should have the corners of {:?}", face.rows);
            let expected = normalised(&face.plane);
            (0..columns).for_each(|axis| assert_near(plane[axis], expected[axis], 1e-15, "part of a normal"));
            assert_near(plane[columns], expected[columns], 1e-14 * size, "an offset");
        }
    }

    pub fn check_equalities(&self) {
        let (columns, vertices) = (self.polytope.columns(), self.polytope.vertices());
        let equalities = Matrix::new(columns + 1, self.polytope.equalities().unwrap());
        assert_eq!(equalities.len(), if vertices.is_empty() { 0 } else { self.equalities.len() });
        let size = largest(vertices);
        for (at, plane) in equalities.rows().enumerate() {
            let normal = &plane[..columns];
            for (other, second) in equalities.rows().enumerate() {
                assert_near(rounded_dot(normal, second), f64::from(at == other), 1e-14, "a product of equalities");
            }
            // The facets' normals span the flat, however thin the body is.
            for face in self.faces.all.iter().take(50) {
                assert_near(rounded_dot(normal, &normalised(&face.plane)), 0.0, 1e-14, "an equality's tilt");
            }
            for vertex in vertices.chunks(columns).filter(|_| size < 1e306) {
                assert_near(level(plane, vertex), 0.0, 2e-14 * size, "a vertex's distance from an equality");
            }
        }
    }

    /// The volume and the area, in fixed point.
    fn measures(&self) -> [BigInt; 2] {
        let Some(fan) = &self.fan else {
            let is_point_on_line = self.polytope.columns() == 1 && !self.points.is_empty();
            return [BigInt::ZERO, BigInt::from(u8::from(is_point_on_line)) << FRACTION_BITS];
        };
        let dimension = fan.simplices[0].len();
        // Each face is the base of a pyramid whose apex is the inner point. These are their volumes times its weight.
        let mut pyramids = vec![BigInt::ZERO; self.faces.all.len()];
        // Later steps divide by a pyramid's height, so it needs as many more bits as that could be small.
        let spare = self.faces.all.iter().flat_map(|face| &face.plane).map(BigInt::bits).max().unwrap() as usize;
        for ((rows, determinant), &face) in fan.simplices.iter().zip(&fan.determinants).zip(&self.simplex_faces) {
            let below: BigInt = rows.iter().zip(1..).map(|(row, factor)| &self.points[row][0] * factor).product();
            pyramids[face] += (magnitude(determinant) << (FRACTION_BITS + spare)) / below;
        }
        let content = (pyramids.iter().sum::<BigInt>() >> spare) / &self.inner[0];
        match &self.equalities[..] {
            [] => {
                let base = |(pyramid, face): (&BigInt, &Face)| {
                    let height = -dot(&face.plane, &self.inner);
                    ((pyramid * dimension * length(&face.plane, FRACTION_BITS)) >> (FRACTION_BITS + spare)) / height
                };
                [content, pyramids.iter().zip(&self.faces.all).map(base).sum()]
            }
            // The determinants have this plane's normal as a row, and so its length as a factor.
            [plane] => [BigInt::ZERO, (content << FRACTION_BITS) / length(plane, FRACTION_BITS)],
            _ => [BigInt::ZERO; 2],
        }
    }

    pub fn check_measures(&self) {
        let found = [("the volume", self.polytope.volume().unwrap()), ("the area", self.polytope.area().unwrap())];
        for ((what, value), measure) in found.into_iter().zip(self.measures()) {
            let expected = nearest(&measure, &(BigInt::from(1) << FRACTION_BITS));
            // The sum is short of the truth only by what its divisions dropped.
            let is_whole =
                expected < 2f64.powi(53) && (measure - (BigInt::from(expected as u64) << FRACTION_BITS)).bits() < 100;
            assert_near(value, expected, if is_whole { 0.0 } else { 1e-12 * expected }, what);
        }
    }

    fn locate(&self, probe: &[f64]) -> Location {
        let point = homogeneous(probe);
        let highest = self.faces.all.iter().map(|face| side(&face.plane, &point)).max();
        if highest == Some(Sign::Plus) || self.equalities.iter().any(|plane| side(plane, &point) != Sign::NoSign) {
            Location::Outside
        } else if highest == Some(Sign::Minus) && self.equalities.is_empty() {
            Location::Inside
        } else {
            Location::Boundary
        }
    }

    pub fn check_locations(&self, probes: &Matrix) -> Vec<Location> {
        let mut locations = vec![Location::Inside; probes.len()];
        self.polytope.locate(probes, &mut locations).unwrap();
        probes.rows().zip(&locations).for_each(|(probe, &found)| assert_eq!(found, self.locate(probe), "{probe:?}"));
        locations
    }

    /// Checks all that the constructor does not.
    pub fn check(&self, probes: &Matrix) {
        self.check_facets();
        self.check_equalities();
        self.check_measures();
        for (location, depth) in self.check_locations(probes).into_iter().zip(check_depths(self.polytope, probes)) {
            assert_eq!(depth.partial_cmp(&0.0), Some((location as u8).cmp(&1)), "a depth of {depth:e} is {location:?}");
        }
    }
}

/// Checks the depths against the polytope's own planes and equalities.
pub fn check_depths(polytope: &PolytopeND, probes: &Matrix) -> Vec<f64> {
    let mut depths = vec![f64::NAN; probes.len()];
    polytope.depth(probes, &mut depths).unwrap();
    let [planes, equalities] =
        [polytope.planes(), polytope.equalities()].map(|all| all.unwrap().chunks(probes.columns + 1));
    for (probe, &depth) in probes.rows().zip(&depths) {
        let levels = planes.clone().map(|plane| level(plane, probe));
        let highest = levels.chain(equalities.clone().map(|plane| level(plane, probe).abs())).reduce(f64::max);
        // Beyond this size, the sums above may overflow.
        let size = largest(probe).max(largest(polytope.vertices()));
        if size < 1e306 {
            assert_near(depth, -highest.unwrap_or(f64::INFINITY), 1e-13 * size, "a depth");
        }
    }
    depths
}

/// Checks everything about a polytope that should be the hull of these points.
pub fn check_hull(polytope: &PolytopeND, points: &Matrix, probes: &Matrix) {
    let _shown = points.shown_on_failure();
    assert_eq!(
        (polytope.columns(), polytope.vertices()),
        (points.columns, &points.select(polytope.indices()).values[..])
    );
    Body::new(polytope, (0..).zip(points.rows().map(homogeneous)).collect()).check(probes);
}

pub fn checked_hull(points: &Matrix, probes: &Matrix) -> PolytopeND {
    let _shown = points.shown_on_failure();
    let polytope = hull(points, &Options::new()).unwrap();
    check_hull(&polytope, points, probes);
    polytope
}

/// Finds the corners and the facets without the library's help, in exponential time.
pub fn check_by_subsets(polytope: &PolytopeND, points: &Matrix) {
    let _shown = points.shown_on_failure();
    let vectors: Vec<Vector> = points.rows().map(homogeneous).collect();
    let faces: Vec<Vec<u32>> = extreme_rays(points.columns + 1, &vectors).into_keys().collect();
    let is_corner = |&row: &u32| {
        let is_alongside = |other: &u32| faces.iter().all(|face| !face.contains(&row) || face.contains(other));
        let is_later_copy = |other: u32| other >= row && vectors[other as usize] == vectors[row as usize];
        (0..points.len() as u32).filter(is_alongside).all(is_later_copy)
    };
    let corners: Vec<u32> = (0..points.len() as u32).filter(is_corner).collect();
    assert_eq!(polytope.indices(), corners);
    let corners_of = |face: &Vec<u32>| face.iter().copied().filter(|row| corners.contains(row)).collect::<Vec<_>>();
    let expected: BTreeSet<_> = faces.iter().map(corners_of).filter(|rows| !rows.is_empty()).collect();
    assert_eq!(BTreeSet::from_iter(facets(polytope)), expected);
}

/// The bits of every array and measure.
pub fn bits(polytope: &PolytopeND) -> hullwright::Result<Vec<u64>> {
    let (starts, rows) = polytope.facets()?;
    let lists =
        [polytope.indices(), polytope.simplices()?, polytope.neighbors()?, polytope.simplex_facets()?, starts, rows];
    let measures = [polytope.volume()?, polytope.area()?];
    let values = [polytope.vertices(), polytope.planes()?, polytope.equalities()?, &measures].concat();
    let shape = [polytope.columns() as u64, polytope.dimension() as u64];
    Ok(lists.concat().into_iter().map(u64::from).chain(values.into_iter().map(f64::to_bits)).chain(shape).collect())
}
