//! When a facet stops being regular, if all sites move along straight lines from the last frame to this one.
//!
//! Time runs from 0 to 1. Everything here is rounded: it only orders the flips, and exact tests decide the result.

use super::space::Space;
use crate::exact::Float;
use crate::exact::insphere::{Lifted, clearance, cross, dot, minus, plus, times, volumes};
use crate::util::dispatch::{dispatch, level};
use fearless_simd::{f64x4, prelude::*};

/// How often the interval is cut to a third. Linear interpolation then finds the time to about 1e-3.
const NARROWINGS: usize = 2;

/// A tetrahedron's corners relative to the apex across one of its facets.
pub(super) struct Motion {
    /// For each corner, its offset and its excess of weight: at time 0, and how much they change.
    start: [([f64; 3], f64); 4],
    change: [([f64; 3], f64); 4],
    /// Which corner is the infinite vertex, if one is.
    infinite: Option<usize>,
}

impl Motion {
    /// For the facet opposite the first corner, whose apex is finite.
    #[inline]
    pub fn new([before, now]: [&Space<'_>; 2], corners: [u32; 4], apex: u32) -> Self {
        let [start, end] = [offsets(before, corners, apex), offsets(now, corners, apex)];
        let infinite = corners.iter().position(|&corner| corner == 0);
        Self {
            infinite,
            start,
            change: std::array::from_fn(|at| (minus(end[at].0, start[at].0), end[at].1 - start[at].1)),
        }
    }

    #[inline(always)]
    fn at<F: Float>(&self, time: F) -> [Lifted<F>; 4] {
        let zero = time.like(0.0);
        let mut rows = [Lifted::new([zero; 3], zero); 4];
        for (row, (&([x, y, z], excess), &([dx, dy, dz], gain))) in
            rows.iter_mut().zip(self.start.iter().zip(&self.change))
        {
            let step = times([time.like(dx), time.like(dy), time.like(dz)], time);
            row.offset = plus([time.like(x), time.like(y), time.like(z)], step);
            row.height = dot(row.offset, row.offset) - (time.like(excess) + time * gain);
        }
        rows
    }

    /// The first time from `earliest` on at which the apex conflicts, as far as a few samples show. It does at time 1.
    pub fn time_of_failure(&self, earliest: f64) -> f64 {
        let mut ends = [earliest, 1.0];
        let mut values = [0.0; 2];
        dispatch!(level(), simd => for _ in 0..NARROWINGS {
            let times = f64x4::load_array(simd, [0.0, 1.0 / 3.0, 2.0 / 3.0, 1.0]) * (ends[1] - ends[0]) + ends[0];
            let clearances = clearance(&self.at(times)).value;
            let failed = (clearances.simd_lt(0.0).to_bitmask() >> 1 | 0b100).trailing_zeros() as usize + 1;
            let (times, clearances): ([f64; 4], [f64; 4]) = (times.into(), clearances.into());
            ends = [times[failed - 1], times[failed]];
            values = [clearances[failed - 1], clearances[failed]];
        });
        // If it has failed already, or the values are not finite, it is due at once.
        let share = values[0] / (values[0] - values[1]);
        if values[0] > 0.0 && share > 0.0 { ends[0] + share.min(1.0) * (ends[1] - ends[0]) } else { ends[0] }
    }

    /// Whether the line from the first corner to the apex misses the facet. Flipping two tetrahedra into three would
    /// then turn one over.
    pub fn misses_facet(&self, time: f64) -> bool {
        let mut rows = self.at(time);
        if let Some(infinite) = self.infinite {
            // The others are coplanar by now, so any point off their plane on the outer side can stand for that vertex.
            let [a, b, c] = [1, 2, 3].map(|step| rows[infinite ^ step].offset);
            rows[infinite].offset = cross(minus(c, a), minus(b, a));
        }
        (1..4).any(|corner| Some(corner) != self.infinite && volumes(&rows)[corner] < 0.0)
    }
}

/// The infinite vertex lies at the apex, but is lifted above it. The clearance is then the orientation of the others.
#[inline(always)]
fn offsets(space: &Space<'_>, corners @ [a, b, c, d]: [u32; 4], apex: u32) -> [([f64; 3], f64); 4] {
    let positions = space.group([a, b, c, d, apex], b).positions;
    let weight = |vertex: u32| space.weights.get(vertex as usize).copied().unwrap_or(0.0);
    std::array::from_fn(|at| match corners[at] {
        0 => ([0.0; 3], -1.0),
        corner => (minus(positions[at], positions[4]), weight(corner) - weight(apex)),
    })
}
