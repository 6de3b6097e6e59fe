//! One cell of a 3D diagram: its sides, and the corners where three of them meet.
//!
//! The cell is held as its dual, a closed mesh of triangles. Each vertex of that is a side, and each triangle a corner.
//! Before [clipping](super::clip), it is the link of the site: a triangle for each tetrahedron there.
//!
//! All coordinates are relative to the cell's site, so distance from the origin costs no accuracy. A side is the plane
//! `normal · x ≤ height`, with the size and reach of the [bound on corners](crate::exact::doubt_of_corner). Its r is
//! `8u + 4e / N` for a bisector of size N, where e is the error of a site's position. With the largest r of four sides,
//! their determinant errs by less than `6r Σ H N' N'' N'''`.
//!
//! Invariant: the normals of each corner's three sides have a positive determinant. The sides are in an order that
//! depends only on the frame, and each corner is computed from its least side on. So all rounding depends only on the
//! frame.

use super::space::Image;
use super::star::Stars;
use super::torus::{Torus, combine};
use super::{Diagram, clip, outline};
use crate::diagram::lanes::{LANES, column};
use crate::error::Result;
use crate::exact::insphere::{cross, dot, minus, norm1, plus, times};
use crate::exact::{FineCorner, FinePlane, Focus, LEAST_SIZE, Plane, doubt_of_corner, fine_corners};
use crate::mesh::NONE;
use crate::points::Point;
use crate::progress::step;
use crate::simplicial::{Complex, Fixed};
use crate::util::dispatch::{dispatch, level, unrolled};
use crate::util::labels::Labels;
use crate::util::memory::{Grow, prefetch};
use crate::util::sorting::sort_by;
use crate::util::tape::Tape;
use crate::util::vector::{largest_magnitude, max};
use fearless_simd::{f64x4, prelude::*};
use std::array::from_fn;
use std::cmp::Ordering;
use std::hint::select_unpredictable;

/// The buffers start with room for this many sides, and twice as many corners. So a steady stream does not allocate for
/// each new largest cell.
pub(super) const USUAL_SIDES: usize = 96;

/// A cell takes as long as this many of the cheap steps by which progress is reported.
const STEPS_PER_CELL: usize = 16;
/// The r of a side whose position is exact: 8u.
pub(super) const LEAST_ERROR: f64 = 4.0 * f64::EPSILON;

/// What lies beyond a side.
#[derive(Clone, Copy)]
pub(crate) enum Beyond {
    Site(Image),
    /// By its place among the domain's walls.
    Wall(u32),
}

#[derive(Clone, Copy)]
pub(super) struct Side {
    pub beyond: Beyond,
    pub normal: Point<3>,
    pub height: f64,
    pub size: f64,
    pub reach: f64,
    /// The r of the error bounds.
    pub error: f64,
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Corner {
    pub point: Point<3>,
    /// Bounds the error of each coordinate. Once the corner is [sharpened](Cell::sharpen_corners), which is the last
    /// step, the rounding of that coordinate itself comes on top.
    pub doubt: f64,
}

#[derive(Default)]
pub(crate) struct CellBuffers {
    pub(super) sides: Vec<Side>,
    pub(super) dual: Complex<Fixed<3>>,
    /// One for each triangle of the dual, and then any that are left over.
    pub(super) corners: Vec<Corner>,
    /// For each tetrahedron at the site, the facet opposite the site.
    pub(super) star: Tape<u32>,
    pub(super) tetrahedra: Labels,
    /// For each of the latest of them, its new corner and the three facets that lead on.
    pub(super) onward: Tape<[u32; 4]>,
    /// The neighbouring sites in the order found. Each has its label in `neighbors`.
    pub(super) found: Tape<u32>,
    pub(super) neighbors: Labels,
    /// Each of them after its key.
    sorted: Vec<(u64, u32)>,
    /// For each side of a plain cell, its area over its size, in fixed point.
    pub(super) sums: Vec<i64>,
    fine_planes: Vec<FinePlane>,
    /// The triangles whose corners are being refined.
    chosen: Vec<u32>,
    pub(super) clipping: clip::Buffers,
    pub(super) outline: outline::Buffers,
}

impl CellBuffers {
    pub fn bytes_held(&self) -> usize {
        let cell = self.sides.bytes_held() + self.dual.bytes_held() + self.corners.bytes_held();
        let star =
            self.star.bytes_held() + self.onward.bytes_held() + self.tetrahedra.bytes_held() + self.found.bytes_held();
        let order = self.neighbors.bytes_held() + self.sorted.bytes_held();
        let fine = self.fine_planes.bytes_held() + self.chosen.bytes_held() + self.sums.bytes_held();
        cell + star + order + fine + self.clipping.bytes_held() + self.outline.bytes_held()
    }
}

/// A reader of one cell after another.
pub(crate) struct Cell<'a> {
    pub diagram: &'a Diagram,
    pub(super) buffers: &'a mut CellBuffers,
    stars: Option<&'a Stars>,
    torus: Option<Torus>,
    /// A box within the walls.
    pub(super) interior: [Point<3>; 2],
    pub site: u32,
    /// The site's point, as the caller gave it.
    pub point: Point<3>,
    cells_read: usize,
}

impl<'a> Cell<'a> {
    pub fn new(diagram: &'a Diagram, buffers: &'a mut CellBuffers) -> Self {
        let torus = super::Space::of_sites(&diagram.sites).torus;
        let interior = diagram.sites.frame.domain.interior();
        Self { diagram, buffers, stars: None, torus, interior, site: 0, point: [0.0; 3], cells_read: 0 }
    }

    /// The same reader, for a pass over all cells.
    pub fn with_stars(self, stars: &'a Stars) -> Self {
        Self { stars: Some(stars), ..self }
    }

    /// Becomes the cell of a site that [has one](Diagram::has_cell), within the walls.
    pub fn visit(&mut self, site: u32) -> Result<()> {
        self.begin(site)?;
        self.complete()
    }

    /// Reads a site's star, and makes a side for each neighbour.
    pub(super) fn begin(&mut self, site: u32) -> Result<()> {
        self.site = site;
        self.point = self.diagram.sites.generator(site).point;
        // Sites are read in order, but their rows jump about.
        let sites = &self.diagram.sites;
        let ahead = sites.rows.get(site as usize + 2).map_or(0, |&row| row as usize);
        prefetch(sites.frame.points.as_ptr().wrapping_add(ahead));
        self.cells_read += 1;
        step(STEPS_PER_CELL * self.cells_read - 1, STEPS_PER_CELL * self.diagram.sites.len())?;
        match self.stars {
            Some(stars) => self.copy_star(stars)?,
            None => self.spread_over_star()?,
        }
        self.list_sides()
    }

    /// The rest of a visit that has begun.
    pub fn complete(&mut self) -> Result<()> {
        self.link_triangles()?;
        let is_interior = self.find_corners(0..self.buffers.dual.len() as u32)?;
        if is_interior { Ok(()) } else { self.clip() }
    }

    /// The corners, some of which may coincide. There are none if the cell has no volume within the walls.
    pub fn corners(&self) -> impl Iterator<Item = &Corner> + Clone {
        self.triangles().map(|triangle| &self.buffers.corners[triangle as usize])
    }

    #[inline(always)]
    pub(super) fn triangles(&self) -> impl Iterator<Item = u32> + Clone {
        (0..).zip(self.buffers.dual.corners.as_chunks::<3>().0).filter(|(_, sides)| sides[0] != NONE).map(|(at, _)| at)
    }

    /// Sorts the neighbours by row and offset, makes their sides, and labels them in that order.
    #[inline(never)]
    fn list_sides(&mut self) -> Result<()> {
        let sites = &self.diagram.sites;
        let CellBuffers { sides, found, neighbors, sorted, .. } = &mut *self.buffers;
        sorted.clear();
        sorted.reserve_total(found.len().max(USUAL_SIDES))?;
        sorted.extend(found.iter().map(|&site| {
            let row = sites.rows[site as usize];
            // Flipping the sign bits makes the bytes compare as the offsets do. On the torus no two have one row.
            let [x, y, z] = sites.offset(site);
            let within_row =
                if row == NONE { site } else { u32::from_be_bytes([0, x as u8, y as u8, z as u8]) ^ 0x80_8080 };
            (u64::from(row) << 32 | u64::from(within_row), site)
        }));
        sort_by(sorted, &mut |a, b| a.0.cmp(&b.0))?;

        sides.clear();
        sides.reserve_total(sorted.capacity())?;
        neighbors.restart(sites.len())?;
        let mut neighbors = neighbors.labeler();
        let own = sites.positions[self.site as usize];
        sides.extend(sorted.iter().map(|&(_, site)| {
            neighbors.label(site);
            let mut normal = minus(sites.positions[site as usize], own);
            let (mut finer, mut wrap) = ([0.0; 3], [0; 3]);
            if let Some(torus) = self.torus.as_ref().filter(|torus| dot(normal, normal) >= torus.near) {
                let periods = torus.periods(normal);
                normal = minus(normal, combine(periods, &torus.steps));
                finer = minus(finer, combine(periods, &torus.residual_steps));
                wrap = periods.map(|count| -count as i8);
            }
            if sites.has_residuals {
                let [other, own] = [site, self.site].map(|site| sites.residuals[site as usize].map(f64::from));
                normal = plus(normal, times(plus(finer, minus(other, own)), sites.residual_unit()));
            }
            let excess =
                sites.weights.get(site as usize).map_or(0.0, |weight| weight - sites.weights[self.site as usize]);
            let squared = dot(normal, normal);
            let (height, size, reach) = (0.5 * (squared - excess), squared.sqrt(), squared + excess.abs());
            let error = LEAST_ERROR + 4.0 * sites.fine_error / size;
            let error = if (error < 1.0 / 1024.0) & (size >= LEAST_SIZE) { error } else { f64::INFINITY };
            Side { beyond: Beyond::Site(Image { site, wrap }), normal, height, size, reach, error }
        }));
        Ok(())
    }

    /// Makes the dual: a triangle for each tetrahedron of the star.
    #[inline(never)]
    fn link_triangles(&mut self) -> Result<()> {
        let mesh = &self.diagram.mesh;
        let CellBuffers { dual, star, tetrahedra, neighbors, .. } = &mut *self.buffers;
        tetrahedra.restart(mesh.len())?;
        let (mut tetrahedra, neighbors, star) = (tetrahedra.labeler(), neighbors.labeler(), &star[..]);
        for facet in star {
            tetrahedra.label(facet / 4);
        }
        dual.clear(2 * USUAL_SIDES)?;
        dual.append(star.len())?;
        let triangles = dual.corners.as_chunks_mut::<3>().0.iter_mut().zip(dual.twins.as_chunks_mut::<3>().0);
        for ((sides, links), &own) in triangles.zip(star) {
            let (corners, twins) =
                (&mesh.corners.as_chunks::<4>().0[own as usize / 4], &mesh.twins.as_chunks::<4>().0[own as usize / 4]);
            // Corner k of the triangle is the tetrahedron's corner `own ^ (k + 1)`, which keeps the orientation.
            for at in 0..3 {
                let place = (own as usize % 4) ^ (at + 1);
                sides[at] = neighbors.known(corners[place]);
                let across = tetrahedra.known(twins[place] / 4);
                links[at] = 3 * across + (twins[place] ^ star[across as usize]) - 1;
            }
        }
        Ok(())
    }

    /// A triangle's sides, from the least.
    #[inline(always)]
    pub(super) fn sides_of(&self, triangle: u32) -> [u32; 3] {
        from_least(self.buffers.dual.corners_of(triangle))
    }

    /// Computes the corners of these triangles by Cramer's rule, four at a time. Returns whether a quick test finds
    /// them all strictly inside the walls.
    #[inline]
    pub(super) fn find_corners(&mut self, mut triangles: impl Iterator<Item = u32>) -> Result<bool> {
        let CellBuffers { sides, dual, corners, .. } = &mut *self.buffers;
        corners.reserve_total(dual.corners.capacity() / 3)?;
        corners.resize(corners.len().max(dual.len()), Corner::default());
        let interior = self.interior.map(|bound| minus(bound, self.point));
        let mut is_interior = true;
        while let Some(first) = triangles.next() {
            // Spare lanes repeat the first triangle.
            let four = [
                first,
                triangles.next().unwrap_or(first),
                triangles.next().unwrap_or(first),
                triangles.next().unwrap_or(first),
            ];
            is_interior &= solve_four(sides, dual, four, &interior, corners);
        }
        Ok(is_interior)
    }

    /// Positive if a triangle's corner is strictly inside a side.
    #[inline(always)]
    pub(super) fn side_of_corner(&self, triangle: u32, side: &Side) -> Ordering {
        let corner = &self.buffers.corners[triangle as usize];
        let slack = side.height - dot(side.normal, corner.point);
        // The errors of the corner and of the side, doubled for the rounding here.
        let error = side.size * corner.doubt + (side.reach + side.size * norm1(corner.point)) * side.error;
        if slack.abs() > 2.0 * error { slack.total_cmp(&0.0) } else { self.sign_of(triangle, side) }
    }

    /// The exact sign of the determinant of four sides. Unlike a corner, it loses nothing if three nearly share a line.
    #[inline(never)]
    fn sign_of(&self, triangle: u32, d: &Side) -> Ordering {
        let [a, b, c] = self.sides_of(triangle).map(|side| &self.buffers.sides[side as usize]);
        let (near, far) = (cross(a.normal, b.normal), cross(c.normal, d.normal));
        let value = (d.height * dot(c.normal, near) - c.height * dot(d.normal, near))
            + (b.height * dot(a.normal, far) - a.height * dot(b.normal, far));
        let magnitude = (a.reach * b.size + b.reach * a.size) * (c.size * d.size)
            + (c.reach * d.size + d.reach * c.size) * (a.size * b.size);
        let error = 6.0 * max(max(a.error, b.error), max(c.error, d.error)) * magnitude;
        if value.abs() > error && value.is_finite() {
            return value.total_cmp(&0.0);
        }
        self.focus().sign_of(&[a, b, c, d].map(|side| self.plane(side)), value.abs() + error)
    }

    pub fn focus(&self) -> Focus<'a> {
        self.diagram.sites.focus(self.site)
    }

    /// A side in the caller's own numbers.
    #[inline]
    fn plane(&self, side: &Side) -> Plane<'a> {
        let sites = &self.diagram.sites;
        match side.beyond {
            Beyond::Site(image) => sites.bisector(sites.shift(self.site), image),
            Beyond::Wall(place) => sites.frame.domain.wall_plane(place),
        }
    }

    /// The three that meet in a triangle's corner.
    pub fn planes_of(&self, triangle: u32) -> [Plane<'a>; 3] {
        self.sides_of(triangle).map(|side| self.plane(&self.buffers.sides[side as usize]))
    }

    /// Computes anew each corner whose doubt is more than this share of it. Its doubt is then at most 2^-38 of it.
    pub fn sharpen_corners(&mut self, share: f64) -> Result<()> {
        let is_blurred = |cell: &Self, triangle: u32| {
            let Corner { point, doubt } = cell.buffers.corners[triangle as usize];
            !(doubt < share * largest_magnitude(point) && norm1(point).is_finite())
        };
        self.refine(is_blurred, |cell, triangle, corner| {
            let (point, doubt) = cell.focus().sharp_offset(corner, || cell.planes_of(triangle));
            Corner { point, doubt }
        })
    }

    /// Replaces the chosen corners by what `finish` makes of them in double-doubles.
    pub(super) fn refine(
        &mut self,
        is_chosen: impl Fn(&Self, u32) -> bool,
        finish: impl Fn(&Self, u32, &FineCorner) -> Corner,
    ) -> Result<()> {
        let mut chosen = std::mem::take(&mut self.buffers.chosen);
        chosen.clear();
        chosen.reserve_total(2 * USUAL_SIDES)?;
        chosen.try_extend(self.triangles().filter(|&triangle| is_chosen(self, triangle)))?;
        let mut planes = std::mem::take(&mut self.buffers.fine_planes);
        planes.clear();
        planes.reserve_total(USUAL_SIDES)?;
        if !chosen.is_empty() {
            let focus = self.focus();
            planes.try_extend(self.buffers.sides.iter().map(|side| focus.fine_plane(&self.plane(side))))?;
        }
        for (batch, few) in chosen.chunks(LANES).enumerate() {
            step(LANES * batch + LANES - 1, chosen.len())?;
            let three = |lane: usize| self.sides_of(few[lane.min(few.len() - 1)]).map(|side| &planes[side as usize]);
            for (&triangle, corner) in few.iter().zip(&fine_corners(from_fn(three))) {
                self.buffers.corners[triangle as usize] = finish(self, triangle, corner);
            }
        }
        self.buffers.chosen = chosen;
        self.buffers.fine_planes = planes;
        Ok(())
    }
}

/// Turned without a branch, so that the least is first.
#[inline(always)]
pub(super) fn from_least([a, b, c]: [u32; 3]) -> [u32; 3] {
    let least = a.min(b).min(c);
    let second = select_unpredictable(least == a, b, select_unpredictable(least == b, c, a));
    [least, second, a ^ b ^ c ^ least ^ second]
}

/// Writes the corners of four triangles. Returns whether all are surely inside a box.
fn solve_four(
    sides: &[Side],
    dual: &Complex<Fixed<3>>,
    triangles: [u32; LANES],
    [low, high]: &[Point<3>; 2],
    corners: &mut [Corner],
) -> bool {
    dispatch!(level(), simd => {
        let zero = f64x4::splat(simd, 0.0);
        let mut threes = [[0; 3]; LANES];
        for (three, triangle) in threes.iter_mut().zip(triangles) {
            *three = from_least(dual.corners_of(triangle));
        }
        let mut normals = [[zero; 3]; 3];
        let [mut heights, mut sizes, mut reaches] = [[zero; 3]; 3];
        let mut error = zero;
        unrolled!(for at in [0, 1, 2] {
            let [a, b, c, d] = column(&threes, at);
            let [a, b, c, d] = [&sides[a as usize], &sides[b as usize], &sides[c as usize], &sides[d as usize]];
            for (axis, part) in normals[at].iter_mut().enumerate() {
                *part = f64x4::load_array(simd, [a.normal[axis], b.normal[axis], c.normal[axis], d.normal[axis]]);
            }
            heights[at] = f64x4::load_array(simd, [a.height, b.height, c.height, d.height]);
            sizes[at] = f64x4::load_array(simd, [a.size, b.size, c.size, d.size]);
            reaches[at] = f64x4::load_array(simd, [a.reach, b.reach, c.reach, d.reach]);
            error = error.max(f64x4::load_array(simd, [a.error, b.error, c.error, d.error]));
        });
        let [a, b, c] = normals;
        let across = cross(b, c);
        let inverse = f64x4::splat(simd, 1.0) / dot(a, across).abs();
        let others = plus(times(cross(c, a), heights[1]), times(cross(a, b), heights[2]));
        let point = times(plus(times(across, heights[0]), others), inverse);
        let doubt = doubt_of_corner(error, sizes, reaches, point, inverse);
        for (lane, triangle) in triangles.into_iter().enumerate() {
            let point = [point[0][lane], point[1][lane], point[2][lane]];
            corners[triangle as usize] = Corner { point, doubt: doubt[lane] };
        }
        // The doubt is several roundings of the corner. So doubling it covers those of the sums here.
        let mut is_inside = doubt.simd_lt(f64::INFINITY);
        for axis in 0..3 {
            is_inside &= (point[axis] - doubt * 2.0).simd_gt(low[axis]);
            is_inside &= (point[axis] + doubt * 2.0).simd_lt(high[axis]);
        }
        is_inside.all_true()
    })
}
