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
//! depends only on the frame, and each corner is computed from its least side on. So all rounding depends only on the frame.

use super::space::Image;
use super::torus::{Torus, combine};
use super::{Diagram, clip, outline};
use crate::diagram::lanes::LANES;
use crate::error::Result;
use crate::exact::insphere::{cross, dot, minus, norm1, plus, times};
use crate::exact::{FineCorner, FinePlane, Focus, LEAST_SIZE, Plane, doubt_of_corner, fine_corners};
use crate::mesh::NONE;
use crate::points::Point;
use crate::progress::step;
use crate::simplicial::{Complex, Fixed};
use crate::util::labels::Labels;
use crate::util::memory::Grow;
use crate::util::sorting::sort_by;
use crate::util::tape::Tape;
use crate::util::vector::{largest_magnitude, max};
use std::array::from_fn;
use std::cmp::Ordering;

/// The buffers start with room for this many sides, and twice as many corners. So a steady stream does not allocate for
/// each new largest cell.
pub(super) const USUAL_SIDES: usize = 96;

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
    /// Bounds the error of each coordinate. Once the corner is [sharpened](Cell::sharpen_corners), which is the last step,
    /// the rounding of that coordinate itself comes on top.
    pub doubt: f64,
}

#[derive(Default)]
pub(crate) struct CellBuffers {
    pub(super) sides: Vec<Side>,
    pub(super) dual: Complex<Fixed<3>>,
    /// One for each triangle of the dual.
    pub(super) corners: Vec<Corner>,
    /// For each tetrahedron at the site, the facet opposite the site.
    star: Tape<u32>,
    tetrahedra: Labels,
    /// The neighbouring sites in the order found. Each has its label in `neighbors`.
    found: Tape<u32>,
    neighbors: Labels,
    /// The key, label and image of each neighbour, and then the side of each label.
    sorted: Vec<(u64, u32, Image)>,
    side_of: Vec<u32>,
    fine_planes: Vec<FinePlane>,
    /// The triangles whose corners are being refined.
    chosen: Vec<u32>,
    pub(super) clipping: clip::Buffers,
    pub(super) outline: outline::Buffers,
}

impl CellBuffers {
    pub fn bytes_held(&self) -> usize {
        let cell = self.sides.bytes_held() + self.dual.bytes_held() + self.corners.bytes_held();
        let star = self.star.bytes_held() + self.tetrahedra.bytes_held() + self.found.bytes_held();
        let order = self.neighbors.bytes_held() + self.sorted.bytes_held() + self.side_of.bytes_held();
        let fine = self.fine_planes.bytes_held() + self.chosen.bytes_held();
        cell + star + order + fine + self.clipping.bytes_held() + self.outline.bytes_held()
    }
}

/// A reader of one cell after another.
pub(crate) struct Cell<'a> {
    pub diagram: &'a Diagram,
    pub(super) buffers: &'a mut CellBuffers,
    torus: Option<Torus>,
    /// A box within the walls.
    interior: [Point<3>; 2],
    pub site: u32,
    /// The site's point, as the caller gave it.
    pub point: Point<3>,
    /// The sides that have been read since progress was last counted.
    sides_read: usize,
}

impl<'a> Cell<'a> {
    pub fn new(diagram: &'a Diagram, buffers: &'a mut CellBuffers) -> Self {
        let torus = super::Space::of_sites(&diagram.sites).torus;
        let interior = diagram.sites.frame.domain.interior();
        Self { diagram, buffers, torus, interior, site: 0, point: [0.0; 3], sides_read: 0 }
    }

    /// Becomes the cell of a site that [has one](Diagram::has_cell), within the walls.
    pub fn visit(&mut self, site: u32) -> Result<()> {
        self.site = site;
        self.point = self.diagram.sites.generator(site).point;
        self.read_link()?;
        self.list_sides()?;
        let count = self.buffers.dual.len();
        self.buffers.corners.clear();
        self.buffers.corners.reserve_total(count.max(2 * USUAL_SIDES))?;
        let mut is_interior = true;
        for triangle in 0..count as u32 {
            let corner = self.corner_of(triangle);
            is_interior &= self.is_surely_interior(&corner);
            self.buffers.corners.push(corner);
        }
        if !is_interior {
            self.clip()?;
        }
        self.sides_read += 1;
        step(16 * self.sides_read - 1, 16 * self.diagram.sites.len())
    }

    /// The corners, some of which may coincide. There are none if the cell has no volume within the walls.
    pub fn corners(&self) -> impl Iterator<Item = &Corner> + Clone {
        self.triangles().map(|triangle| &self.buffers.corners[triangle as usize])
    }

    pub(super) fn triangles(&self) -> impl Iterator<Item = u32> + Clone {
        let dual = &self.buffers.dual;
        (0..dual.len() as u32).filter(|&triangle| dual.is_alive(triangle))
    }

    /// Spreads over the tetrahedra at the site. The dual's vertices are the labels of the neighbours for now.
    #[inline(always)]
    fn read_link(&mut self) -> Result<()> {
        let Diagram { sites, mesh, spokes } = self.diagram;
        let CellBuffers { dual, star, tetrahedra, found, neighbors, .. } = &mut *self.buffers;
        tetrahedra.restart(mesh.len())?;
        neighbors.restart(sites.len())?;
        dual.clear(2 * USUAL_SIDES)?;
        found.clear();
        star.clear();
        star.make_room(1)?;
        star.push_if(spokes[self.site as usize], true);
        tetrahedra.label(star[0] / 4);
        let mut done = 0;
        while let Some(&own) = star.get(done) {
            done += 1;
            star.make_room(3)?;
            found.make_room(3)?;
            let (mut labels, mut twins) = ([0; 3], [0; 3]);
            // Corner k of the triangle is the tetrahedron's corner `own ^ (k + 1)`, which keeps the orientation.
            for at in 0..3 {
                let facet = own ^ (at as u32 + 1);
                let other = mesh.corners[facet as usize];
                let is_new;
                (labels[at], is_new) = neighbors.label(other);
                found.push_if(other, is_new);

                let twin = mesh.twin(facet);
                let [_, b, c, d] = mesh.corners_of(twin / 4).map(|corner| u32::from(corner == self.site));
                let across = twin & !3 | (b + 2 * c + 3 * d);
                let (triangle, is_new) = tetrahedra.label(twin / 4);
                star.push_if(across, is_new);
                twins[at] = 3 * triangle + (twin ^ across) - 1;
            }
            dual.corners.try_extend(labels)?;
            dual.twins.try_extend(twins)?;
        }
        Ok(())
    }

    /// Sorts the neighbours by row and offset, and makes their sides.
    #[inline(always)]
    fn list_sides(&mut self) -> Result<()> {
        let sites = &self.diagram.sites;
        let CellBuffers { sides, dual, found, sorted, side_of, .. } = &mut *self.buffers;
        let own = sites.positions[self.site as usize];
        sorted.clear();
        sorted.reserve_total(found.len().max(USUAL_SIDES))?;
        sorted.extend((0..).zip(found.iter()).map(|(label, &site)| {
            let wrap = self.torus.as_ref().map_or([0; 3], |torus| torus.beside(own, sites.positions[site as usize]).1);
            let row = sites.rows[site as usize];
            // No neighbour on the torus has two images here. Flipping the sign bits makes the bytes compare as the offsets do.
            let [x, y, z] = sites.offset(site).map(|count| count as u8 ^ 0x80);
            let within_row = if row == NONE { site } else { u32::from_be_bytes([0, x, y, z]) };
            (u64::from(row) << 32 | u64::from(within_row), label, Image { site, wrap })
        }));
        sort_by(sorted, &mut |a, b| a.0.cmp(&b.0))?;

        sides.clear();
        sides.reserve_total(sorted.capacity())?;
        side_of.reserve_total(sorted.capacity())?;
        side_of.resize(sorted.len(), 0);
        for &(_, label, image) in sorted.iter() {
            let other = image.site as usize;
            let mut normal = minus(sites.positions[other], own);
            if let Some(residual) = sites.residuals.get(other) {
                let mut finer = minus(residual.map(f64::from), sites.residuals[self.site as usize].map(f64::from));
                if let Some(torus) = self.torus.as_ref().filter(|_| image.wrap != [0; 3]) {
                    normal = plus(normal, combine(image.wrap.map(f64::from), &torus.steps));
                    finer = plus(finer, combine(image.wrap.map(f64::from), &torus.residual_steps));
                }
                normal = plus(normal, times(finer, sites.residual_unit()));
            }
            let excess = sites.weights.get(other).map_or(0.0, |weight| weight - sites.weights[self.site as usize]);
            let squared = dot(normal, normal);
            let (height, size, reach) = (0.5 * (squared - excess), squared.sqrt(), squared + excess.abs());
            let error = LEAST_ERROR + 4.0 * sites.fine_error / size;
            let error = if (error < 1.0 / 1024.0) & (size >= LEAST_SIZE) { error } else { f64::INFINITY };
            side_of[label as usize] = sides.len() as u32;
            sides.push(Side { beyond: Beyond::Site(image), normal, height, size, reach, error });
        }
        dual.corners.iter_mut().for_each(|corner| *corner = side_of[*corner as usize]);
        Ok(())
    }

    /// A triangle's sides, from the least.
    #[inline(always)]
    pub(super) fn sides_of(&self, triangle: u32) -> [u32; 3] {
        let [a, b, c] = self.buffers.dual.corners_of(triangle);
        let turned = std::hint::select_unpredictable(b < a, [b, c, a], [a, b, c]);
        std::hint::select_unpredictable(c < a.min(b), [c, a, b], turned)
    }

    /// By Cramer's rule.
    #[inline(always)]
    pub(super) fn corner_of(&self, triangle: u32) -> Corner {
        let [a, b, c] = self.sides_of(triangle);
        let sides = &self.buffers.sides[..];
        let [a, b, c] = [&sides[a as usize], &sides[b as usize], &sides[c as usize]];
        let across = cross(b.normal, c.normal);
        let inverse = 1.0 / dot(a.normal, across).abs();
        let others = plus(times(cross(c.normal, a.normal), b.height), times(cross(a.normal, b.normal), c.height));
        let point = times(plus(times(across, a.height), others), inverse);
        let doubt = doubt_of_corner(
            max(a.error, max(b.error, c.error)),
            [a.size, b.size, c.size],
            [a.reach, b.reach, c.reach],
            point,
            inverse,
        );
        Corner { point, doubt }
    }

    /// Whether a corner is strictly inside the walls, as far as a quick test can tell.
    #[inline(always)]
    fn is_surely_interior(&self, corner: &Corner) -> bool {
        // The doubt is several roundings of the corner. So doubling it covers those of the sums here.
        let margin = 2.0 * corner.doubt;
        let is_between = |axis: usize| {
            let [low, high] = [self.interior[0][axis] - self.point[axis], self.interior[1][axis] - self.point[axis]];
            (corner.point[axis] - margin > low) & (corner.point[axis] + margin < high)
        };
        is_between(0) & is_between(1) & is_between(2)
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
