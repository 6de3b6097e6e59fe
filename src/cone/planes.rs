//! The planes of a cone's simplices, rounded and exact, and the test of a vertex against one.
//!
//! A cone starts *lazy*: new planes are [rounded](super::plane), and one becomes [exact](super::exact) only when its
//! margin leaves a test in doubt. That is costly. Once doubts are common, the cone turns *eager*: each new plane is
//! made exactly from two older ones in O(n) products, and then rounded.

use super::Corners;
use super::exact::ExactPlanes;
use super::plane::{Gauge, Plane, SLACK, Vertex};
use super::rows::Rows;
use crate::error::Result;
use crate::exact::words::rounded;
use crate::mesh::NONE;
use crate::util::blocks::Blocks;
use crate::util::memory::{Grow, collect};
use crate::util::vector::{exponent, max, two_to};
use crate::util::wide::Wide;
use std::cmp::Ordering;

/// After turning eager, each simplex that is held may need its plane from its corners. The cone turns once its debt is
/// one part in this many of that cost. With more parts, grasps turn eager although their doubts are about to thin out.
const PARTS_OF_DEBT: usize = 4;

pub(super) struct Planes<'a, const N: usize> {
    pub rows: &'a Rows<'a>,
    /// For each simplex.
    pub rounded: Blocks<Plane<N>>,
    pub exact: ExactPlanes,
    pub vertices: Vec<Vertex<N>>,
    /// For each vertex.
    pub vertex_rows: Vec<u32>,
    gauge: Gauge<N>,
    /// The planes of the first simplices. Their heights are -r times a row's coordinates in the first vertices.
    pub first: Vec<Plane<N>>,
    /// The determinant of the first vertices, in the scale of the exact planes.
    unit: Wide,
    is_eager: bool,
    has_doubted: bool,
    /// How much more the doubts have lately cost than eager planes would have, counted in exact turns.
    debt: usize,
}

/// Writes an exact plane as it applies to rounded rows, with its largest part from 1 to 2. Returns the power of two
/// that this leaves out.
#[inline(always)]
pub(super) fn round_plane<const N: usize>(rows: &Rows<'_>, exact: &[u64], words: usize) -> ([f64; N], i32) {
    let mut parts = [(0.0, i32::MIN / 2); N];
    let mut top = i32::MIN / 2;
    for ((part, exact), power) in parts.iter_mut().zip(exact.chunks_exact(words)).zip(&rows.powers) {
        let (value, own) = rounded(exact);
        *part = (value, own + power);
        top = if value == 0.0 { top } else { top.max(exponent(value) + own + power) };
    }
    // A part that the clamp of the power makes too large is still far below the rounding of the largest.
    (parts.map(|(value, power)| value * two_to(power - top)), top)
}

impl<'a, const N: usize> Planes<'a, N> {
    /// `exact` has the first vertices, whose rows these are. Planes with fixed rows have no rounded bounds.
    pub fn new(rows: &'a Rows<'a>, exact: ExactPlanes, vertex_rows: Vec<u32>, has_fixed_rows: bool) -> Result<Self> {
        let vertices = collect(vertex_rows.iter().map(|&row| Vertex { vector: rows.rounded(row), length: 1.0 }))?;
        let mean = |entry: usize| vertices.iter().map(|own| own.vector[entry]).sum::<f64>() / vertices.len() as f64;
        Ok(Self {
            rows,
            rounded: Blocks::new(),
            gauge: Gauge::new(std::array::from_fn(mean), rows.len),
            first: Vec::new(),
            unit: Wide::from(1.0),
            is_eager: has_fixed_rows,
            has_doubted: false,
            debt: 0,
            exact,
            vertices,
            vertex_rows,
        })
    }

    /// Makes the planes of the first simplices, whose corners are given end to end.
    pub fn start(&mut self, corners: &[u32]) -> Result<()> {
        let count = self.vertices.len();
        for (simplex, corners) in corners.chunks_exact(count - 1).enumerate() {
            let slot = self.exact.through(corners)?;
            let (mut plane, determinant) = self.round(slot);
            // The centre is the mean of r vertices, so it makes 1/r of their determinant with any r - 1 of them.
            plane.condition = count as f64;
            let determinant = self.with_row_factors(determinant, corners);
            plane.least = self.least_height(determinant);
            if simplex == 0 {
                self.unit = determinant * Wide::from(count as f64);
            }
            self.first.try_push(plane)?;
            self.rounded.lengthen(count, Plane::BLANK)?;
            self.rounded[simplex as u32] = plane;
        }
        Ok(())
    }

    /// For a cone that is still lazy.
    fn length(&self, vector: &[f64; N]) -> f64 {
        let rank = self.first.len() as f64;
        let squares = self.first.iter().map(|plane| plane.height(vector).abs() + plane.margin).map(|own| own * own);
        SLACK * max(squares.sum(), rank).sqrt() / rank
    }

    /// Call before any plane is turned, with the greatest sum of the squares of a row's heights at the first planes.
    pub fn set_reach(&mut self, squares: f64) {
        let margins: f64 = self.first.iter().map(|plane| plane.margin).sum();
        self.gauge.reach = SLACK * (max(squares, self.first.len() as f64).sqrt() + margins);
    }

    /// Returns its number.
    pub fn push_vertex(&mut self, row: u32) -> Result<u32> {
        let vector = self.rows.rounded(row);
        self.vertices.try_push(Vertex { vector, length: if self.is_eager { 1.0 } else { self.length(&vector) } })?;
        self.vertex_rows.try_push(row)?;
        self.exact.push_vertex(self.rows, row)?;
        Ok(self.vertices.len() as u32 - 1)
    }

    /// Also returns the determinant of the plane's exact corners with the centre, unless doubles cannot tell it.
    #[inline(always)]
    fn round(&mut self, slot: u32) -> (Plane<N>, Option<Wide>) {
        let (normal, power) = round_plane(self.rows, self.exact.plane(slot), self.exact.minors.words);
        let (plane, depth) = self.gauge.normalize(normal, slot);
        self.is_eager |= depth.is_none();
        (plane, depth.map(|depth| Wide::new(depth, power)))
    }

    /// Of affine rows, only the extra vector has a factor, and that is vertex 0. Without a determinant the cone is
    /// eager, and has no use for the result.
    fn with_row_factors(&self, determinant: Option<Wide>, corners: &[u32]) -> Wide {
        corners
            .iter()
            .filter(|&&corner| corner == 0 || !self.rows.reading.is_affine())
            .fold(determinant.unwrap_or(Wide::from(1.0)), |product, &corner| {
                product * self.rows.factor(self.vertex_rows[corner as usize])
            })
    }

    /// Exact determinants are whole numbers, and the factors of affine rows are 1 or more.
    fn least_height(&self, determinant: Wide) -> f64 {
        if self.rows.reading.is_affine() && !self.is_eager { usable(Wide::from(1.0) / determinant) } else { 0.0 }
    }

    /// The slot of a simplex's exact plane, which is made if there is none.
    #[inline(always)]
    pub fn slot_of(&mut self, corners: Corners<'_>, simplex: u32) -> Result<u32> {
        match self.rounded[simplex].slot {
            NONE => self.make_exact(simplex, corners.get(simplex)),
            slot => Ok(slot),
        }
    }

    #[inline(never)]
    fn make_exact(&mut self, simplex: u32, corners: &[u32]) -> Result<u32> {
        if !std::mem::replace(&mut self.has_doubted, true) {
            self.exact.prepare_expansion(self.rows)?;
        }
        let slot = self.exact.through(corners)?;
        let (plane, determinant) = self.round(slot);
        let lengths: f64 = corners.iter().map(|&corner| self.vertices[corner as usize].length).product();
        let determinant = self.with_row_factors(determinant, corners);
        let (condition, least) = (SLACK * lengths * (self.unit / determinant).to_f64(), self.least_height(determinant));
        let own = &mut self.rounded[simplex];
        *own = Plane { condition, least, waiting: own.waiting, ..plane };
        let cost = self.exact.turns_per_plane();
        self.debt += cost;
        self.is_eager |= PARTS_OF_DEBT * self.debt > cost * self.rounded.len();
        Ok(slot)
    }

    /// The sign of a vertex's height at a simplex.
    #[inline(never)]
    pub fn side(&mut self, corners: Corners<'_>, simplex: u32, vertex: u32) -> Result<Ordering> {
        let plane = &self.rounded[simplex];
        let height = plane.height(&self.vertices[vertex as usize].vector);
        if height.abs() > plane.margin {
            return Ok(if height > 0.0 { Ordering::Greater } else { Ordering::Less });
        } else if plane.doubts_only_zero() {
            return Ok(Ordering::Equal);
        }
        let slot = self.slot_of(corners, simplex)?;
        Ok(self.exact.keep_height(slot, vertex))
    }

    /// Whether the next `count` planes are to be turned exactly. Each that is not pays off some of the debt.
    pub fn will_turn_exactly(&mut self, count: usize) -> bool {
        self.debt = self.debt.saturating_sub(count);
        self.is_eager
    }

    /// The plane through a ridge and the `apex`, which is beyond the first of the ridge's two simplices only. `far` is
    /// the corner of the second that is off the ridge.
    #[inline(always)]
    pub fn turn_rounded(&self, [visible, hidden]: [u32; 2], apex: &Vertex<N>, far: u32) -> Plane<N> {
        let planes = &self.rounded;
        self.gauge.turn(&planes[visible], &planes[hidden], apex, &self.vertices[far as usize])
    }

    /// The same through the exact planes.
    pub fn turn_exactly(
        &mut self,
        corners: Corners<'_>,
        [visible, hidden]: [u32; 2],
        apex: u32,
        far: u32,
    ) -> Result<Plane<N>> {
        let slots = [self.slot_of(corners, visible)?, self.slot_of(corners, hidden)?];
        let (slot, is_coplanar) = self.exact.turned(slots, apex, far)?;
        let (mut plane, determinant) = self.round(slot);
        if let Some(determinant) = determinant {
            // The exact plane's value at an exact row is a whole number. Coplanar simplices have the same true plane,
            // and so share the bound. That keeps it for the upright sides of a phase diagram, in which most rows lie.
            let shared = if is_coplanar { self.rounded[hidden].least } else { 0.0 };
            plane.least = max(usable(self.rows.least_factor / determinant), shared);
        }
        Ok(plane)
    }
}

/// A bound on the least height, with slack. A smaller one is below every margin, and might come to be subnormal, which
/// is slow.
#[inline(always)]
fn usable(least: Wide) -> f64 {
    if least.exponent() > Some(-100) { least.to_f64() / SLACK } else { 0.0 }
}
