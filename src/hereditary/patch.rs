//! The hull of a subset from the parent's triangles that survive in it (Lemma 6.2, Corollary 6.3).
//!
//! A triangle with three kept corners is still a face. Every other face of the result has its corners on
//! the lace, the vertices that border a gap, and so is a face of the lace's own hull. The gaps are closed
//! from that hull, with input points only.

use crate::error::Result;
use crate::mesh::{Mesh, NONE, edges_of, triangle_of};
use crate::options::Options;
use crate::progress::step;
use crate::surface::{Entry, Inserter, Surface, Vertex};
use crate::util::bitmap::Bitmap;
use crate::util::memory::{Grow, collect, filled};
use crate::util::numbering::{IntegerMap, Numbering, is_dense};

/// A search turns no farther than this around one vertex, so that a huge degree costs nothing. What it
/// misses is found from another corner, or counts as a gap.
pub(super) const MOST_TURNS: usize = 64;

/// `kept` is in increasing order, and so are the vertices of a solid result.
pub(super) fn patch<P: Vertex>(
    parent: &Surface<P>,
    kept: &[u32],
    inserter: &mut Inserter,
    options: &Options,
) -> Result<Surface<P>> {
    let mut surface = parent.select(kept)?;
    if !parent.mesh.is_empty() {
        let numbers = Numbering::of_positions(kept, parent.len())?;
        let intact = intact_triangles(parent, kept, &numbers)?;
        surface.mesh.clear(2 * kept.len(), 0)?;
        append(&mut surface.mesh, &parent.mesh, &intact, |vertex| numbers.get(vertex).unwrap_or(NONE))?;
    }
    close_gaps(&mut surface, inserter, options)?;
    Ok(surface)
}

fn intact_triangles<P: Vertex>(parent: &Surface<P>, kept: &[u32], numbers: &Numbering) -> Result<Vec<u32>> {
    let mesh = &parent.mesh;
    let is_kept = |vertex: u32| numbers.get(vertex).is_some();
    let mut intact = Vec::new();
    intact.room_for(2 * kept.len())?;
    if is_dense(kept.len(), parent.len()) {
        intact.extend(
            (0..)
                .zip(mesh.all_corners())
                .filter(|(_, corners)| corners.iter().all(|&corner| is_kept(corner)))
                .map(|(at, _)| at),
        );
    } else {
        mesh.prefetch_around(kept.iter().map(|&vertex| parent.spokes[vertex as usize]));
        // Each triangle is taken from its least corner.
        for &vertex in kept {
            let is_intact = |&edge: &u32| {
                [mesh.target(edge), mesh.apex(edge)].into_iter().all(|other| other > vertex && is_kept(other))
            };
            intact
                .extend(mesh.star(parent.spokes[vertex as usize]).take(MOST_TURNS).filter(is_intact).map(triangle_of));
        }
    }
    Ok(intact)
}

/// Copies some triangles of `source`, joined to each other and open to all else. Returns the position
/// of each in the list.
pub(super) fn append(
    mesh: &mut Mesh,
    source: &Mesh,
    triangles: &[u32],
    name: impl Fn(u32) -> u32,
) -> Result<Numbering> {
    let (positions, first) = (Numbering::of_positions(triangles, source.len())?, mesh.len() as u32);

    for (at, &triangle) in triangles.iter().enumerate() {
        step(at, triangles.len())?;
        mesh.push(
            source.corners(triangle).map(&name),
            edges_of(triangle).map(|edge| copy_of(source.twin(edge), &positions, first)),
        )?;
    }
    Ok(positions)
}

#[inline]
fn copy_of(edge: u32, positions: &Numbering, first: u32) -> u32 {
    positions.get(triangle_of(edge)).map_or(NONE, |position| 4 * (first + position) + edge % 4)
}

/// Finishes a surface whose points are all vertices of their hull, and whose mesh has some of its faces.
pub(super) fn close_gaps<P: Vertex>(
    surface: &mut Surface<P>,
    inserter: &mut Inserter,
    options: &Options,
) -> Result<()> {
    let anchors = if surface.mesh.is_empty() { None } else { P::seed(&surface.points, surface.vertices())? };
    let Some(anchors) = anchors else {
        surface.mesh.clear(0, 0)?;
        return inserter.build(surface, |_| Entry::Late, options);
    };
    let mesh = &surface.mesh;
    let key = |from: u32, to: u32| u64::from(from) << 32 | u64::from(to);
    let open_edges = collect(mesh.edges().filter(|&edge| mesh.twin(edge) == NONE))?;
    let mut is_enclosed = filled(surface.len(), false)?;
    mesh.all_corners().flatten().for_each(|corner| is_enclosed[corner as usize] = true);
    // The anchors keep the lace's hull solid.
    open_edges
        .iter()
        .map(|&edge| mesh.origin(edge))
        .chain(anchors)
        .for_each(|vertex| is_enclosed[vertex as usize] = false);
    let lace = collect(surface.vertices().filter(|&vertex| !is_enclosed[vertex as usize]))?;
    let mut cover = Mesh::default();
    inserter.grow(&mut cover, surface, lace.iter().copied(), |_| Entry::Late, options)?;
    cover.compact();

    let mut open = IntegerMap::default();
    open.try_reserve(open_edges.len())?;
    open.extend(open_edges.iter().map(|&edge| (key(mesh.target(edge), mesh.origin(edge)), edge)));
    let seams = collect(
        cover.edges().filter_map(|edge| Some([edge, *open.get(&key(cover.origin(edge), cover.target(edge)))?])),
    )?;
    let missing = flood(&cover, &seams)?;
    let first = mesh.len() as u32;
    let positions = append(&mut surface.mesh, &cover, &missing, |vertex| vertex)?;
    seams.iter().for_each(|&[edge, open]| surface.mesh.join(copy_of(edge, &positions, first), open));
    surface.tidy()
}

/// The triangles that can be reached from the seams' half-edges without crossing one.
fn flood(cover: &Mesh, seams: &[[u32; 2]]) -> Result<Vec<u32>> {
    let (mut is_seam, mut is_reached) = (Bitmap::empty(4 * cover.len())?, Bitmap::empty(cover.len())?);
    seams.iter().for_each(|&[edge, _]| is_seam.insert(edge as usize));
    let (mut reached, mut pending) = (Vec::new(), collect(seams.iter().map(|&[edge, _]| triangle_of(edge)))?);
    while let Some(triangle) = pending.pop() {
        if !is_reached.contains(triangle as usize) {
            is_reached.insert(triangle as usize);
            reached.try_push(triangle)?;
            let crossable = edges_of(triangle).into_iter().filter(|&edge| !is_seam.contains(edge as usize));
            pending.try_extend(crossable.map(|edge| triangle_of(cover.twin(edge))))?;
        }
    }
    Ok(reached)
}
