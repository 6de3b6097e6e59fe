//! The hull, or the triangulation, of some of the vertices of a known one.

use super::patch::{MOST_TURNS, patch};
use super::peel::peel;
use super::trace::trace;
use crate::delaunay::Triangulation;
use crate::error::{Result, error};
use crate::mesh::NONE;
use crate::options::{Method, Options};
use crate::points::within_limit;
use crate::polytope::Polytope;
use crate::surface::{Inserter, Surface, Vertex};
use crate::util::bitmap::Bitmap;
use crate::util::float_mode::in_standard_mode;
use crate::util::memory::{Grow, collect, filled};
use crate::util::numbering::{Numbering, is_dense};

/// How many kept vertices are examined to judge how much of the parent's mesh survives.
const PROBES: usize = 32;

impl Polytope {
    /// The hull of the vertices with these numbers, which may come in any order and more than once.
    /// [`Method::Peel`] and [`Method::Trace`] apply.
    pub fn subset(&self, vertices: &[u32], options: &Options) -> Result<Self> {
        in_standard_mode(|| {
            let count = self.vertices().len();
            if let Some(at) = vertices.iter().position(|&vertex| vertex as usize >= count) {
                return Err(error!(
                    Argument,
                    "vertices[{at}] is {}, but the polytope has {count} vertices", vertices[at]
                ));
            }
            let mut inserter = Inserter::default();
            let surface = subset(self.surface(), &sorted_set(vertices, count)?, &mut inserter, options)?;
            Self::new(surface, inserter.tests)
        })
    }
}

impl Triangulation {
    /// The Delaunay triangulation of the points with these input indices, derived from this one
    /// (Corollary 7.4). They must be among its own. [`Method::Peel`] and [`Method::Trace`] apply.
    pub fn subset(&self, indices: &[u32], options: &Options) -> Result<Self> {
        in_standard_mode(|| {
            within_limit(indices.len(), "indices")?;
            // The vertex at infinity is in every triangulation.
            let mut vertices = filled(indices.len() + 1, 0)?;
            for (at, (vertex, &index)) in vertices.iter_mut().zip(indices).enumerate() {
                let unknown =
                    || error!(Argument, "indices[{at}] is {index}, which is not a point of the triangulation");
                *vertex = self.vertex_of.get(index).ok_or_else(unknown)?;
            }
            if indices.is_empty() {
                return check_method(options).map(|()| Self::default());
            }
            let kept = sorted_set(&vertices, self.surface.len())?;
            let mut surface = subset(&self.surface, &kept, &mut Inserter::default(), options)?;

            let positions = Numbering::of_positions(&kept, self.surface.len())?;
            let mut vertex_of =
                Numbering::new(indices.len(), indices.iter().max().map_or(0, |&last| last as usize + 1))?;
            surface.ids.fill(NONE);
            for (&index, position) in indices.iter().zip(vertices.iter().filter_map(|&vertex| positions.get(vertex))) {
                surface.ids[position as usize] = surface.ids[position as usize].min(index);
                vertex_of.insert(index, position)?;
            }
            Self::new(surface, vertex_of)
        })
    }
}

fn check_method(options: &Options) -> Result<()> {
    match options.method {
        Method::Auto | Method::Peel | Method::Trace => Ok(()),
        method => Err(method.unfit_for("a subset")),
    }
}

fn subset<P: Vertex>(
    parent: &Surface<P>,
    kept: &[u32],
    inserter: &mut Inserter,
    options: &Options,
) -> Result<Surface<P>> {
    check_method(options)?;
    match options.method {
        Method::Peel => peel(parent, kept, inserter, options),
        Method::Trace => trace(parent, kept, inserter, options),
        _ => fastest(parent, kept, inserter, options),
    }
}

/// The tuned path. `docs/splitting.md` gives the reasons for its rules.
pub(super) fn fastest<P: Vertex>(
    parent: &Surface<P>,
    kept: &[u32],
    inserter: &mut Inserter,
    options: &Options,
) -> Result<Surface<P>> {
    if parent.mesh.is_empty() || kept.len() < 2 * PROBES {
        return inserter.rebuild(parent, kept, options);
    }
    let is_enclosed =
        |&&vertex: &&u32| parent.neighbors(vertex).take(MOST_TURNS).all(|other| kept.binary_search(&other).is_ok());
    let probes = kept.iter().step_by(kept.len() / PROBES).take(PROBES);
    parent.mesh.prefetch_around(probes.clone().map(|&vertex| parent.spokes[vertex as usize]));
    if 2 * probes.filter(is_enclosed).count() >= PROBES {
        patch(parent, kept, inserter, options)
    } else if 3 * kept.len() >= 2 * parent.len() {
        peel(parent, kept, inserter, options)
    } else {
        inserter.rebuild(parent, kept, options)
    }
}

/// The distinct values in increasing order, in time that does not depend on `bound` when they are few.
pub(super) fn sorted_set(values: &[u32], bound: usize) -> Result<Vec<u32>> {
    if !is_dense(values.len(), bound) {
        let mut sorted = collect(values.iter().copied())?;
        sorted.sort_unstable();
        sorted.dedup();
        return Ok(sorted);
    }
    let (mut set, mut sorted) = (Bitmap::empty(bound)?, Vec::new());
    values.iter().for_each(|&value| set.insert(value as usize));
    sorted.room_for(set.count())?;
    set.members().for_each(|member| sorted.push(member as u32));
    Ok(sorted)
}
