//! Testing triangles and edges four at a time. The pass over all triangles sets the least cost of a carried frame.
//!
//! A triangle is *sound* if it is counter-clockwise, and an edge is sound if the corner across it does not conflict
//! with the triangle. Whatever the [filter](crate::exact::power) cannot prove sound is *suspect*, and is left to the
//! exact tests. That includes all that involves the infinite vertex.

use super::Sites;
use crate::diagram::lanes::{LANES, column, gather, gather_points};
use crate::error::Result;
use crate::exact::power::{Lifted, LiftedPlane, doubt_of_area, doubt_of_clearance};
use crate::mesh::Mesh;
use crate::options::Options;
use crate::util::bitmap::{bits, present};
use crate::util::dispatch::{dispatch, level};
use crate::util::memory::Grow;
use fearless_simd::{f64x4, prelude::*};

/// The edges that are tested at a time: one bit of a word each.
pub(super) const BATCH: usize = 64;
/// The groups of triangles that a thread takes at a time, or that pass between two reports of progress.
const GROUPS_PER_JOB: usize = 1 << 12;

#[derive(Default)]
pub(super) struct Inspection {
    /// For each group of four triangles, a bit for each lane: first for their edges 0, 1 and 2, and then for their
    /// areas.
    suspects: Vec<u16>,
}

pub(super) enum Suspect {
    Edge(u32),
    Triangle(u32),
}

impl Inspection {
    /// The mesh may have unused triangles. What is found for them means nothing.
    pub fn run(&mut self, mesh: &Mesh, sites: &Sites, options: &Options) -> Result<()> {
        let groups = mesh.len().div_ceil(LANES);
        self.suspects.reserve_steady(groups)?;
        self.suspects.try_resize(groups, 0)?;
        let jobs = self.suspects.chunks_mut(GROUPS_PER_JOB).enumerate();
        options.share(options.workers_for(mesh.len()), jobs, |(job, suspects), _| {
            let first = job * GROUPS_PER_JOB;
            dispatch!(level(), simd => match sites.weights.is_empty() {
                true => inspect::<_, false>(simd, mesh, sites, first, suspects),
                false => inspect::<_, true>(simd, mesh, sites, first, suspects),
            });
            Ok(())
        })
    }

    /// Visits those of the living triangles of the mesh that was inspected. An edge that is not regular is suspect from
    /// both sides, so only the lower of two half-edges is visited.
    #[inline]
    pub fn for_each_suspect(&self, mesh: &Mesh, mut visit: impl FnMut(Suspect) -> Result<()>) -> Result<()> {
        const GROUPS_PER_WORD: usize = 4;
        for (word, groups) in self.suspects.chunks(GROUPS_PER_WORD).enumerate() {
            for bit in bits(groups.iter().rev().fold(0, |word, &group| word << 16 | u64::from(group))) {
                let triangle = LANES * (GROUPS_PER_WORD * word + bit / 16) + bit % LANES;
                let side = bit % 16 / LANES;
                let edge = (4 * triangle + side) as u32;
                if triangle >= mesh.len() || !mesh.is_alive(triangle as u32) {
                    continue;
                } else if side == 3 {
                    visit(Suspect::Triangle(triangle as u32))?;
                } else if edge < mesh.twin(edge) {
                    visit(Suspect::Edge(edge))?;
                }
            }
        }
        Ok(())
    }

    pub fn bytes_held(&self) -> usize {
        self.suspects.bytes_held()
    }
}

/// Tests up to [`BATCH`] half-edges, and writes the [quadrilateral](Mesh::quadrilateral) of each. Returns a bit for
/// each that is suspect, and then a bit for each that is surely not regular.
pub(super) fn inspect_edges(
    mesh: &Mesh,
    sites: &Sites,
    edges: &[u32],
    quadrilaterals: &mut [[u32; 4]; BATCH],
) -> [u64; 2] {
    for (four, &edge) in quadrilaterals.iter_mut().zip(edges) {
        *four = mesh.quadrilateral(edge);
    }
    // The lanes past the last edge hold earlier quadrilaterals or zeros, which are sites too.
    let groups = &quadrilaterals.as_chunks().0[..edges.len().div_ceil(LANES)];
    let found = dispatch!(level(), simd => match sites.weights.is_empty() {
        true => test_quadrilaterals::<_, false>(simd, sites, groups),
        false => test_quadrilaterals::<_, true>(simd, sites, groups),
    });
    found.map(|word| word & present(0, edges.len()))
}

#[inline(always)]
fn test_quadrilaterals<S: Simd, const IS_WEIGHTED: bool>(
    simd: S,
    sites: &Sites,
    groups: &[[[u32; 4]; LANES]],
) -> [u64; 2] {
    let mut sound = 0;
    let mut illegal = 0;
    for (group, vertices) in groups.iter().enumerate() {
        let (lifted, _, doubt) = lift::<S, IS_WEIGHTED, 4>(simd, sites, vertices);
        let clearance = LiftedPlane::through(&lifted[1], &lifted[2]).clearance(&lifted[3]);
        sound |= clearance.simd_gt(doubt).to_bitmask() << (LANES * group);
        illegal |= (-clearance).simd_gt(doubt).to_bitmask() << (LANES * group);
    }
    [!sound, illegal]
}

/// The plane of each lifted triangle is computed once, and serves its three edges.
#[inline(always)]
fn inspect<S: Simd, const IS_WEIGHTED: bool>(simd: S, mesh: &Mesh, sites: &Sites, first: usize, suspects: &mut [u16]) {
    let last = mesh.len() - 1;
    for (group, suspects) in (first..).zip(suspects) {
        // For each lane, the triangle's three corners and then the three across its edges.
        let mut vertices = [[0; 6]; LANES];
        for (lane, six) in vertices.iter_mut().enumerate() {
            *six = mesh.corners_and_apexes((LANES * group + lane).min(last) as u32);
        }
        let (lifted, size, doubt) = lift::<S, IS_WEIGHTED, 6>(simd, sites, &vertices);
        let plane = LiftedPlane::through(&lifted[1], &lifted[2]);
        let mut sound = plane.doubled_area.simd_gt(doubt_of_area(size)).to_bitmask() << (3 * LANES);
        for (side, apex) in lifted[3..].iter().enumerate() {
            sound |= plane.clearance(apex).simd_gt(doubt).to_bitmask() << (side * LANES);
        }
        *suspects = !(sound as u16);
    }
}

/// Each lane's sites relative to its first, the filter's size, and the doubt of a clearance. One size for more than
/// four sites is larger than each test needs, and so serves them all.
#[inline(always)]
fn lift<S: Simd, const IS_WEIGHTED: bool, const N: usize>(
    simd: S,
    sites: &Sites,
    vertices: &[[u32; N]; LANES],
) -> ([Lifted<f64x4<S>>; N], f64x4<S>, f64x4<S>) {
    let zero = f64x4::splat(simd, 0.0);
    let origin = gather_points(simd, &sites.positions, column(vertices, 0));
    let own_weight = if IS_WEIGHTED { gather(simd, &sites.weights, column(vertices, 0)) } else { zero };
    let mut size = f64x4::splat(simd, sites.padding);
    let mut weighed = zero;
    let mut lifted = [Lifted::new(origin, origin); N];
    for (at, point) in lifted.iter_mut().enumerate().skip(1) {
        *point = Lifted::new(gather_points(simd, &sites.positions, column(vertices, at)), origin);
        size += point.squared;
        if IS_WEIGHTED {
            let excess = gather(simd, &sites.weights, column(vertices, at)) - own_weight;
            *point = point.heavier_by(excess);
            weighed += excess.abs();
        }
    }
    (lifted, size, doubt_of_clearance(size, if IS_WEIGHTED { size + weighed } else { size }))
}
