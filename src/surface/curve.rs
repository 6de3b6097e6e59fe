//! Ordering points along a Z-order (Morton) curve, which keeps near ones close in memory and finds copies.
//!
//! 1. For a 3D hull, whiten the points by a few probes, so that a stretched or slanted body fills its box.
//! 2. Lay a grid of cubes over the bounding box. A point's key interleaves the bits of its cell's coordinates.
//! 3. Sort by key.
//! 4. Distinct points that share a cell get a finer curve of their own if they are many, and are otherwise sorted
//!    lexicographically.
//!
//! Invariant: equal points get equal keys at every level. So they end up adjacent, with the lowest index first.

use super::{Surface, within_vertex_limit};
use crate::error::Result;
use crate::exact::lexicographic;
use crate::kernel::sort::{Keyed, Sorter};
use crate::mesh::NONE;
use crate::options::Options;
use crate::points::{Point, Points};
use crate::progress::in_stretches;
use crate::shape::Affine;
use crate::util::bitmap::Bitmap;
use crate::util::memory::{Grow, filled};
use crate::util::sorting::sort_by;
use crate::util::vector::{max, min, nearest_slot};
use std::array::from_fn;

/// How often a cluster that fell into one cell gets a curve of its own. It bounds the recursion and the passes over a
/// point. Deeper clusters are sorted lexicographically, which keeps near points less close.
const MOST_REFINEMENTS: u32 = 3;
/// Up to this size a cluster is sorted by comparisons, which spares the fixed cost of a curve.
const SMALL_CLUSTER: usize = 32;
/// The points from which the whitening is estimated. More estimate it better, at a fixed cost for each curve.
const PROBES: usize = 48;
/// How many keys ahead a point is fetched: far enough to hide a cache miss, and near enough that it stays cached.
const PREFETCH_DISTANCE: usize = 32;

/// The coordinates that a 3D curve runs in.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Metric {
    Given,
    Whitened,
}

#[derive(Default)]
pub(crate) struct Curve {
    /// Distances along the curve. They are integers of at most 52 bits, which the doubles of the sorter hold exactly.
    keys: Vec<Keyed>,
    sorter: Sorter<Keyed>,
}

impl Curve {
    /// Appends the chosen points to the surface in curve order, copies once under their lowest index.
    /// Tells `placed` each chosen index and the vertex that it became.
    pub fn arrange<const D: usize>(
        &mut self,
        points: Points<'_>,
        chosen: &Bitmap,
        options: &Options,
        surface: &mut Surface<Point<D>>,
        mut placed: impl FnMut(usize, u32),
    ) -> Result<()> {
        let count = chosen.count();
        self.sort::<D>(points, chosen.members(), count, Metric::Whitened, options)?;
        surface.points.reserve_total(surface.points.len() + count)?;
        surface.ids.reserve_total(surface.points.capacity())?;
        read_each(points, &self.keys, |index, point| {
            if surface.points.last() != Some(&point) {
                surface.points.push(point);
                surface.ids.push(index as u32);
            }
            placed(index, surface.points.len() as u32 - 1);
        })
    }

    /// The positions of these points in curve order.
    pub fn order<const D: usize>(
        &mut self,
        points: &[Point<D>],
        options: &Options,
    ) -> Result<impl ExactSizeIterator<Item = u32> + Clone + use<'_, D>> {
        self.sort::<D>(points.into(), 0..points.len(), points.len(), Metric::Whitened, options)?;
        Ok(self.keys.iter().map(|key| key.index))
    }

    /// The same for a Delaunay triangulation. Unlike a hull, that changes when space is stretched.
    pub fn order_as_given<const D: usize>(
        &mut self,
        points: &[Point<D>],
        options: &Options,
    ) -> Result<impl ExactSizeIterator<Item = u32> + Clone + use<'_, D>> {
        self.sort::<D>(points.into(), 0..points.len(), points.len(), Metric::Given, options)?;
        Ok(self.keys.iter().map(|key| key.index))
    }

    fn sort<const D: usize>(
        &mut self,
        points: Points<'_>,
        indices: impl Iterator<Item = usize>,
        count: usize,
        metric: Metric,
        options: &Options,
    ) -> Result<()> {
        within_vertex_limit(count)?;
        self.keys.clear();
        self.keys.reserve_total(count)?;
        indices.for_each(|index| self.keys.push(Keyed { key: 0.0, index: index as u32 }));
        if count > 0 {
            order::<D>(points, &mut self.keys, &mut self.sorter, metric, options, MOST_REFINEMENTS)
        } else {
            Ok(())
        }
    }

    pub fn reserve(&mut self, count: usize, ceiling: usize) -> Result<()> {
        self.keys.reserve_with_slack(count, ceiling)?;
        self.sorter.spare.reserve_with_slack(count, ceiling)
    }

    /// For a count that wavers from frame to frame.
    pub fn reserve_steady(&mut self, count: usize) -> Result<()> {
        self.keys.reserve_steady(count)?;
        self.sorter.spare.reserve_steady(count)
    }

    pub fn bytes_held(&self) -> usize {
        self.keys.bytes_held() + self.sorter.bytes_held()
    }
}

impl<const D: usize> Surface<Point<D>> {
    /// [`Curve::arrange`] for a single use. Returns the vertex of each chosen index, and `NONE` for the others.
    pub fn append_distinct(&mut self, points: Points<'_>, chosen: &Bitmap, options: &Options) -> Result<Vec<u32>> {
        let mut vertex_of = filled(points.len(), NONE)?;
        Curve::default().arrange(points, chosen, options, self, |index, vertex| vertex_of[index] = vertex)?;
        Ok(vertex_of)
    }
}

/// Steps 1 to 4, for at least one key. Fails if a point is not finite.
fn order<const D: usize>(
    points: Points<'_>,
    keys: &mut [Keyed],
    sorter: &mut Sorter<Keyed>,
    metric: Metric,
    options: &Options,
    refinements: u32,
) -> Result<()> {
    let point = |key: &Keyed| points.get::<D>(key.index as usize);
    let probes: [_; PROBES] = from_fn(|at| point(&keys[at * keys.len() / PROBES]));
    let whitening = (D == 3 && metric == Metric::Whitened)
        .then(|| Affine::whitening_points(&probes))
        .flatten()
        .filter(|affine| affine.error(1.0) < 1e-3);
    let place = |point: Point<D>| whitening.map_or(point, |affine| affine.whiten(point));

    let mut low = [f64::MAX; D];
    let mut high = [f64::MIN; D];
    let mut are_finite = true;
    read_each(points, keys, |_, point: Point<D>| {
        are_finite &= point.iter().all(|value| value.is_finite());
        let point = place(point);
        low = from_fn(|axis| min(point[axis], low[axis]));
        high = from_fn(|axis| max(point[axis], high[axis]));
    })?;
    if !are_finite {
        // This finds the value again, and makes the error that names it.
        return points.check_values::<D>(false);
    }
    // The last cell on an axis, which has its share of the key's 52 bits. Extents are halved so that they cannot
    // overflow.
    let last = f64::from((1u32 << (52 / D)) - 1);
    let scale = 0.5 * last / (0..D).map(|axis| 0.5 * high[axis] - 0.5 * low[axis]).fold(0.0, max);
    in_stretches(keys.len(), |stretch| {
        for key in &mut keys[stretch] {
            let point = place(point(key));
            let cell = |axis: usize| nearest_slot((point[axis] - low[axis]) * scale, last) as u64;
            // The key is below 2^52, and on x86 a signed integer converts to a double more cheaply than an unsigned
            // one.
            key.key = (0..D).map(|axis| spread_bits::<D>(cell(axis)) << axis).sum::<u64>() as i64 as f64;
        }
    })?;
    sorter.sort(keys, options)?;

    for cluster in keys.chunk_by_mut(|a, b| a.key == b.key).filter(|cluster| cluster.len() > 1) {
        if cluster.iter().all(|key| point(key) == point(&cluster[0])) {
            continue;
        } else if cluster.len() > SMALL_CLUSTER && refinements > 0 {
            order::<D>(points, cluster, sorter, metric, options, refinements - 1)?;
        } else {
            sort_by(cluster, &mut |a, b| lexicographic(&point(a), &point(b)).then(a.index.cmp(&b.index)))?;
        }
    }
    Ok(())
}

/// Visits the index and the point of each key. Sorted keys jump about in the input, so it fetches ahead.
#[inline]
fn read_each<const D: usize>(points: Points<'_>, keys: &[Keyed], mut visit: impl FnMut(usize, Point<D>)) -> Result<()> {
    let fetching_ahead = |at: usize| {
        keys.get(at + PREFETCH_DISTANCE).inspect(|ahead| points.prefetch(ahead.index as usize));
        keys[at].index as usize
    };
    in_stretches(keys.len(), |stretch| points.read_each(stretch.map(fetching_ahead), &mut visit))
}

/// Moves bit i to place D * i.
#[inline(always)]
fn spread_bits<const D: usize>(bits: u64) -> u64 {
    let masks: [u64; 5] = match D {
        2 => [
            0x0000_ffff_0000_ffff,
            0x00ff_00ff_00ff_00ff,
            0x0f0f_0f0f_0f0f_0f0f,
            0x3333_3333_3333_3333,
            0x5555_5555_5555_5555,
        ],
        _ => [
            0x001f_0000_0000_ffff,
            0x001f_0000_ff00_00ff,
            0x100f_00f0_0f00_f00f,
            0x10c3_0c30_c30c_30c3,
            0x1249_2492_4924_9249,
        ],
    };
    // Each step splits every group of bits in two, from groups of 32 down to single bits. It shifts a copy up by the
    // gap that the lower half will need, and the mask keeps the lower half in place and the upper half of the copy.
    (0..5).fold(bits, |bits, step| (bits | bits << ((D - 1) << (4 - step))) & masks[step])
}
