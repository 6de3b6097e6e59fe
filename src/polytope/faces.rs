//! The faces and edges of the polytope itself, as opposed to those of its triangles.

use crate::error::Result;
use crate::exact::orient3;
use crate::mesh::next;
use crate::points::Point;
use crate::progress::step;
use crate::surface::Surface;
use crate::util::bitmap::Bitmap;
use crate::util::groups::Groups;
use crate::util::memory::{Grow, collect};
use std::cmp::Ordering;

/// How the triangle across a half-edge lies against this one's plane: below it if the edge is convex.
#[inline]
pub(super) fn bend(surface: &Surface<Point<3>>, edge: u32) -> Ordering {
    let mesh = &surface.mesh;
    let [a, b, c, d] = [mesh.origin(edge), mesh.target(edge), mesh.apex(edge), mesh.apex(mesh.twin(edge))];
    orient3(surface.point(a), surface.point(b), surface.point(c), surface.point(d))
}

/// Whether an edge lies between two faces. Of its two halves, only the first says so.
fn is_crease(surface: &Surface<Point<3>>, edge: u32) -> bool {
    edge < surface.mesh.twin(edge) && bend(surface, edge).is_ne()
}

fn crease_set(surface: &Surface<Point<3>>) -> Result<Bitmap> {
    let mut set = Bitmap::empty(4 * surface.mesh.len())?;
    for (at, edge) in surface.mesh.edges().enumerate() {
        step(at, 3 * surface.mesh.len())?;
        if is_crease(surface, edge) {
            [edge, surface.mesh.twin(edge)].into_iter().for_each(|half| set.insert(half as usize));
        }
    }
    Ok(set)
}

pub(super) fn count(surface: &Surface<Point<3>>) -> usize {
    if surface.mesh.is_empty() {
        return usize::from(surface.len() >= 3);
    }
    surface.mesh.edges().filter(|&edge| is_crease(surface, edge)).count() + 2 - surface.len()
}

/// The vertices around each face.
pub(super) fn loops(surface: &Surface<Point<3>>) -> Result<Groups<u32>> {
    if surface.mesh.is_empty() {
        let corners = surface.vertices().filter(|_| count(surface) == 1);
        return Groups::of(count(surface), corners.map(|vertex| (0, vertex)));
    }
    let (mesh, creases) = (&surface.mesh, crease_set(surface)?);
    let mut visited = Bitmap::empty(creases.universe())?;
    let mut loops = Groups { items: Vec::new(), starts: collect([0])? };
    loops.items.room_for(creases.count())?;
    for (at, first) in creases.members().enumerate() {
        step(at, loops.items.capacity())?;
        let mut edge = first as u32;
        while !visited.contains(edge as usize) {
            visited.insert(edge as usize);
            loops.items.push(mesh.origin(edge));
            edge = next(edge);
            while !creases.contains(edge as usize) {
                edge = next(mesh.twin(edge));
            }
        }
        if loops.starts.last() != Some(&(loops.items.len() as u32)) {
            loops.starts.try_push(loops.items.len() as u32)?;
        }
    }
    Ok(loops)
}

/// The neighbours of each vertex along the edges between faces.
pub(super) fn true_edges(surface: &Surface<Point<3>>) -> Result<Groups<u32>> {
    let count = surface.len();
    if surface.mesh.is_empty() {
        let around = |vertex: usize| {
            [1, count - 1].into_iter().take(count - 1).map(move |step| (vertex, ((vertex + step) % count) as u32))
        };
        return Groups::of(count, (0..count).flat_map(around));
    }
    let creases = crease_set(surface)?;
    let mut edges = Groups::default();
    edges.items.room_for(creases.count())?;
    edges.starts.room_for(count + 1)?;
    edges.starts.push(0);
    for (vertex, &spoke) in surface.spokes.iter().enumerate() {
        step(vertex, count)?;
        let star = surface.mesh.star(spoke).filter(|&edge| creases.contains(edge as usize));
        edges.items.extend(star.map(|edge| surface.mesh.target(edge)));
        edges.starts.push(edges.items.len() as u32);
    }
    Ok(edges)
}
