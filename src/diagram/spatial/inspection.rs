//! Testing tetrahedra four at a time. The pass over all of them sets the least cost of a carried frame.
//!
//! A tetrahedron is *sound* if it is positively oriented, and a facet is sound if the apex across it does not conflict
//! with the tetrahedron. Whatever the [filter](crate::exact::insphere) cannot prove sound is *suspect*, and is left to
//! the exact tests. That includes all that involves the infinite vertex.

use super::Tetrahedra;
use super::space::Space;
use super::torus::MOST_FRACTION;
use crate::diagram::lanes::{LANES, column, gather, gather_points};
use crate::error::Result;
use crate::exact::insphere::{Hyperplane, Lifted, minus, plus};
use crate::options::Options;
use crate::util::bitmap::bits;
use crate::util::dispatch::{dispatch, level};
use crate::util::memory::Grow;
use fearless_simd::{f64x4, prelude::*};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// The groups of tetrahedra that a thread takes at a time, or that pass between two reports of progress.
const GROUPS_PER_JOB: usize = 1 << 12;
/// The unit cell's volume, in the units in which the jobs add up theirs.
const UNIT_CELL: f64 = (1u64 << 32) as f64;

/// What was found for four tetrahedra, with a bit for each lane: first for their facets 0 to 3, then for their volumes,
/// and then for not fitting the torus.
#[derive(Clone, Copy, Default)]
pub(super) struct Findings(u32);

#[derive(Clone, Copy)]
pub(super) enum Suspect {
    Facet(u32),
    Tetrahedron(u32),
    /// A tetrahedron does not fit the torus.
    Misfit,
}

impl Findings {
    /// Those of the lanes that have a simplex. A spare lane has `None`.
    #[inline]
    pub fn suspects(self, simplex_in: impl Fn(usize) -> Option<u32>) -> impl Iterator<Item = Suspect> {
        bits(self.0.into()).filter_map(move |bit| {
            simplex_in(bit % LANES).map(|simplex| match bit / LANES {
                4 => Suspect::Tetrahedron(simplex),
                5 => Suspect::Misfit,
                side => Suspect::Facet(4 * simplex + side as u32),
            })
        })
    }
}

#[derive(Default)]
pub(super) struct Inspection {
    findings: Vec<Findings>,
}

impl Inspection {
    /// Inspects a compact mesh. Returns false if it is on the torus, and its signed volumes do not add up to the unit
    /// cell. If all fit, they add up to a whole number of cells, so a rounded sum decides that.
    pub fn run(&mut self, mesh: &Tetrahedra, space: &Space<'_>, options: &Options) -> Result<bool> {
        let groups = mesh.len().div_ceil(LANES);
        self.findings.reserve_steady(groups)?;
        self.findings.try_resize(groups, Findings(0))?;
        let per_volume = space.torus.map_or(0.0, |torus| UNIT_CELL / (6.0 * torus.volume));
        let covered = AtomicU64::new(0);
        let jobs = self.findings.chunks_mut(GROUPS_PER_JOB).enumerate();
        options.share(options.workers_for(mesh.len()), jobs, |(job, findings), _| {
            let first = LANES * GROUPS_PER_JOB * job;
            let simplices = (first as u32..mesh.len() as u32).step_by(LANES).map(|first| {
                let last = mesh.len() as u32 - 1;
                [first, last.min(first + 1), last.min(first + 2), last.min(first + 3)]
            });
            let volume = inspect_groups(mesh, space, simplices, findings);
            covered.fetch_add((volume * per_volume) as i64 as u64, Relaxed);
            Ok(())
        })?;
        Ok(space.torus.is_none() || (covered.into_inner() as i64 as f64 / UNIT_CELL - 1.0).abs() < 0.5)
    }

    /// Those of the mesh that was inspected. A facet that is not regular is suspect from both sides, so only the lower
    /// of two twins is listed.
    #[inline]
    pub fn suspects(&self, mesh: &Tetrahedra) -> impl Iterator<Item = Suspect> {
        let groups = self.findings.iter().enumerate().filter(|(_, findings)| findings.0 != 0);
        let all = groups.flat_map(|(group, findings)| {
            let first = LANES * group;
            let count = mesh.len();
            findings.suspects(move |lane| (first + lane < count).then_some((first + lane) as u32))
        });
        all.filter(|suspect| !matches!(*suspect, Suspect::Facet(facet) if facet > mesh.twin(facet)))
    }

    pub fn bytes_held(&self) -> usize {
        self.findings.bytes_held()
    }
}

/// Inspects any four tetrahedra.
pub(super) fn inspect(mesh: &Tetrahedra, space: &Space<'_>, simplices: [u32; LANES]) -> Findings {
    dispatch!(level(), simd => inspect_four(simd, mesh, space, simplices).0)
}

/// Returns six times the sum of the volumes. A lane that repeats the one before it does not count.
fn inspect_groups(
    mesh: &Tetrahedra,
    space: &Space<'_>,
    groups: impl Iterator<Item = [u32; LANES]>,
    findings: &mut [Findings],
) -> f64 {
    dispatch!(level(), simd => {
        let mut sums = f64x4::splat(simd, 0.0);
        for (four, findings) in groups.zip(findings) {
            let (found, mut volumes) = inspect_four(simd, mesh, space, four);
            *findings = found;
            if four[2] == four[3] {
                let counts = [true, four[1] != four[0], four[2] != four[1], false].map(f64::from);
                volumes *= f64x4::load_array(simd, counts);
            }
            sums += volumes;
        }
        (sums[0] + sums[1]) + (sums[2] + sums[3])
    })
}

/// The hyperplane of each lifted tetrahedron is computed once, and serves its four facets. It also returns six times
/// the volumes.
#[inline(always)]
fn inspect_four<S: Simd>(
    simd: S,
    mesh: &Tetrahedra,
    space: &Space<'_>,
    simplices: [u32; LANES],
) -> (Findings, f64x4<S>) {
    // For each lane, the four corners and then the four apexes.
    let mut vertices = [[0; 8]; LANES];
    for (eight, simplex) in vertices.iter_mut().zip(simplices) {
        let ([a, b, c, d], [e, f, g, h]) = (mesh.corners_of(simplex), mesh.apexes(mesh.twins_of(simplex)));
        *eight = [a, b, c, d, e, f, g, h];
    }
    let origin = gather_points(simd, space.positions, column(&vertices, 0));
    let padding = f64x4::splat(simd, space.sites.padding);
    // All but corner 0, from there.
    let mut rows = [Lifted::new(origin, padding); 7];
    let mut largest = padding;
    for (at, row) in rows.iter_mut().enumerate() {
        *row = Lifted::new(minus(gather_points(simd, space.positions, column(&vertices, at + 1)), origin), padding);
        largest = largest.max(row.size);
    }
    let mut misfits = 0;
    if let Some(torus) = &space.torus
        && largest.simd_ge(torus.near).any_true()
    {
        // The apex opposite corner 0 has no edge to it, and is reached through corner 1.
        rows[3].offset = minus(rows[3].offset, rows[0].offset);
        for row in &mut rows {
            *row = Lifted::new(torus.shortest(row.offset), padding);
        }
        rows[3] = Lifted::new(plus(rows[0].offset, rows[3].offset), padding);
        let zero = f64x4::splat(simd, 0.0);
        let [a, b, c] =
            [torus.fractions(rows[0].offset), torus.fractions(rows[1].offset), torus.fractions(rows[2].offset)];
        for axis in 0..3 {
            let span = a[axis].max(b[axis]).max(c[axis].max(zero)) - a[axis].min(b[axis]).min(c[axis].min(zero));
            misfits |= span.simd_ge(MOST_FRACTION).to_bitmask();
        }
    }
    if !space.weights.is_empty() {
        let own = gather(simd, space.weights, column(&vertices, 0));
        for (at, row) in rows.iter_mut().enumerate() {
            *row = row.heavier_by(gather(simd, space.weights, column(&vertices, at + 1)) - own);
        }
    }
    let plane = Hyperplane::through([&rows[0], &rows[1], &rows[2]]);
    let mut sound = plane.volume.signed_square().simd_gt(plane.volume.squared_doubt).to_bitmask() << (4 * LANES);
    for (side, apex) in rows[3..].iter().enumerate() {
        let clearance = plane.clearance(apex);
        sound |= clearance.signed_square().simd_gt(clearance.squared_doubt).to_bitmask() << (side * LANES);
    }
    let suspects = !sound & ((1 << (5 * LANES)) - 1);
    (Findings((suspects | misfits << (5 * LANES)) as u32), plane.volume.value)
}
