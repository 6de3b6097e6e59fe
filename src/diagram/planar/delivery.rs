//! Turning a diagram into a [`Triangulation`].
//!
//! A triangulation has only vertices, so hidden sites are left out. With no weights, each of them is a copy of a
//! vertex, and its row is pointed there.
//!
//! A trainer copies its diagram into the result's own memory. That takes two steps, so that it can learn between them.
//! Only the first can fail, and the result is then as it was.

use super::{Diagram, Workspace};
use crate::delaunay::Triangulation;
use crate::diagram::Request;
use crate::error::Result;
use crate::mesh::{NONE, edges_of, triangle_of};
use crate::options::Options;
use crate::points::{Point, Points};
use crate::progress::step;
use crate::surface::{Geometry, Surface};
use crate::util::float_mode::in_standard_mode;
use crate::util::memory::{Grow, filled};
use crate::util::numbering::Numbering;
use std::mem::take;

/// The exact Delaunay triangulation, in O(n log n) expected time. Points on one empty circle become a fan
/// from the least (x, y) of them. Collinear points give no triangles.
///
/// # Errors
///
/// [`NotFinite`](crate::ErrorKind::NotFinite) for an infinite coordinate, or for NaN without
/// [`skip_nan`](Options::skip_nan). [`Argument`](crate::ErrorKind::Argument) if the options name a method other than
/// `Auto`. [`Limit`](crate::ErrorKind::Limit) for more than [`MAX_VERTICES`](crate::MAX_VERTICES) points. Also the
/// [common errors](Triangulation#errors).
///
/// ```
/// use hullwright::{Options, delaunay2};
///
/// let whole = delaunay2(&[[0, 0], [4, 0], [4, 4], [0, 4], [2, 1]], &Options::new())?;
/// assert_eq!(whole.triangles().len(), 4);
/// assert_eq!(whole.subset(&[0, 1, 4], &Options::new())?.triangles().len(), 1);
/// # Ok::<(), hullwright::Error>(())
/// ```
pub fn delaunay2<'a>(points: impl Into<Points<'a>>, options: &Options) -> Result<Triangulation> {
    triangulate(points.into(), options)
}

fn triangulate(points: Points<'_>, options: &Options) -> Result<Triangulation> {
    in_standard_mode(|| {
        options.method.require_auto("a Delaunay triangulation")?;
        let mut diagram = Diagram::default();
        diagram.sites.frame.read(points, Request::Simplices, options.skip_nan)?;
        diagram.build(&mut Workspace::for_one_use(), options)?;
        let mut delivery = Delivery::default();
        delivery.find_copies(&diagram)?;
        // Nothing else needs the diagram, so its buffers move.
        let Diagram { sites, mesh, spokes } = diagram;
        drop(sites.frame);
        let mut surface = Surface { points: sites.positions, ids: sites.rows, mesh, spokes };
        let mut vertex_of = filled(points.len(), NONE)?;
        delivery.keep_vertices(&mut surface, &mut vertex_of);
        Triangulation::new(surface, Numbering::Dense(vertex_of), points.len())
    })
}

#[derive(Default)]
pub(crate) struct Delivery {
    /// The row of each copy, with the row of the vertex that it equals.
    copies: Vec<[u32; 2]>,
    /// The buffer for the vertex of each row, if the result has none.
    spare: Vec<u32>,
}

impl Delivery {
    /// Finds the copies, and reserves all the memory that [`finish`](Self::finish) needs.
    pub fn prepare(&mut self, diagram: &Diagram, out: &mut Triangulation) -> Result<()> {
        self.find_copies(diagram)?;
        let surface = &mut out.surface;
        let sites = diagram.sites.len();
        surface.points.reserve_steady(sites)?;
        surface.ids.reserve_steady(sites)?;
        surface.spokes.reserve_steady(sites)?;
        surface.mesh.reserve_steady(diagram.mesh.len())?;
        let rows = diagram.sites.frame.points.len();
        match &mut out.vertex_of {
            Numbering::Dense(vertex_of) => vertex_of.reserve_steady(rows)?,
            Numbering::Sparse(_) => self.spare.reserve_steady(rows)?,
        }
        // The caller may hold a pointer to the triangles, so they may move only once nothing else can fail.
        let mut larger = Vec::new();
        if out.triangles.capacity() < diagram.mesh.len() {
            larger.reserve_steady(diagram.mesh.len())?;
            out.triangles = larger;
        }
        Ok(())
    }

    fn find_copies(&mut self, diagram: &Diagram) -> Result<()> {
        let Diagram { sites, mesh, spokes } = diagram;
        self.copies.clear();
        // By Euler's formula, V vertices have 2V - 4 triangles.
        if mesh.len() + 4 == 2 * (sites.frame.present() + 1) {
            return Ok(());
        }
        let position = |site: u32| sites.positions[site as usize];
        // The last site that had a row, with the vertex that it equals.
        let mut previous: Option<[u32; 2]> = None;
        let mut triangle = 0;
        for site in (1..sites.len() as u32).filter(|&site| sites.rows[site as usize] != NONE) {
            step(site as usize, sites.len())?;
            let original = match previous {
                _ if spokes[site as usize] != NONE => {
                    triangle = triangle_of(spokes[site as usize]);
                    site
                }
                // A build from scratch puts copies side by side, with the lowest row first.
                Some([before, original]) if position(before) == position(site) => original,
                _ if mesh.is_empty() => site,
                _ => {
                    let infinite = edges_of(triangle).into_iter().find(|&edge| mesh.apex(edge) == 0);
                    let start = infinite.map_or(triangle, |edge| triangle_of(mesh.twin(edge)));
                    triangle = mesh.walk(start, &mut 0, |a, b| sites.is_beyond(&(), [a, b], site));
                    let mut corners = mesh.corners(triangle).into_iter();
                    corners.find(|&corner| position(corner) == position(site)).expect("a hidden site is a copy")
                }
            };
            if original != site {
                self.copies.try_push([site, original].map(|site| sites.rows[site as usize]))?;
            }
            previous = Some([site, original]);
        }
        Ok(())
    }

    pub fn finish(&mut self, diagram: &Diagram, out: &mut Triangulation) {
        let sites = &diagram.sites;
        let Triangulation { mut surface, vertex_of, triangles, .. } = take(out);
        surface.points.clone_from(&sites.positions);
        surface.ids.clone_from(&sites.rows);
        surface.spokes.clone_from(&diagram.spokes);
        surface.mesh.overwrite(&diagram.mesh);
        let rows = sites.frame.points.len();
        let mut vertex_of = if let Numbering::Dense(buffer) = vertex_of { buffer } else { take(&mut self.spare) };
        vertex_of.clear();
        vertex_of.resize(rows, NONE);
        self.keep_vertices(&mut surface, &mut vertex_of);
        *out = Triangulation::in_buffer(surface, Numbering::Dense(vertex_of), rows, triangles);
    }

    /// Drops the sites that are copies or vacant, and writes the vertex of each row that has one.
    fn keep_vertices(&self, surface: &mut Surface<Point<2>>, vertex_of: &mut [u32]) {
        if surface.mesh.is_empty() {
            // Collinear points were sorted from scratch, so their copies are side by side.
            let points = &surface.points;
            let mut is_new = (0..points.len()).map(|site| site == 0 || points[site - 1] != points[site]);
            surface.ids.retain(|_| is_new.next() == Some(true));
            surface.points.dedup();
            surface.spokes.clear();
        } else {
            surface.drop_unused_points();
        }
        (1..).zip(&surface.ids[1..]).for_each(|(vertex, &row)| vertex_of[row as usize] = vertex);
        self.copies.iter().for_each(|&[copy, original]| vertex_of[copy as usize] = vertex_of[original as usize]);
    }

    pub fn bytes_held(&self) -> usize {
        self.copies.bytes_held() + self.spare.bytes_held()
    }
}
