//! The boundary of a convex polygon, and exact searches in it.

use super::site::Site;
use crate::error::Result;
use crate::exact::{compare_along, lexicographic, orient2};
use crate::location::Location;
use crate::memory::Grow;
use crate::moments::Moments;
use crate::points::Point;
use crate::shape::Convex;
use crate::solver::Answer;
use std::cmp::Ordering;

/// Vertices counter-clockwise from the least: the lower chain up to the greatest, then the upper.
#[derive(Clone, Debug, Default)]
pub(crate) struct Ring {
    pub vertices: Vec<Point<2>>,
    pub indices: Vec<u32>,
    pub greatest: usize,
}

/// The least turn that keeps the middle one of three points on a hull.
pub(crate) fn least_turn(keep_ties: bool) -> Ordering {
    if keep_ties { Ordering::Equal } else { Ordering::Greater }
}

impl Ring {
    pub fn len(&self) -> usize {
        self.vertices.len()
    }

    /// The vertex at a position in `0..=len`, going once around.
    #[inline]
    pub fn vertex(&self, position: usize) -> Point<2> {
        self.vertices[if position == self.len() { 0 } else { position }]
    }

    /// Joins convex chains, each turning left, into one boundary. The lower ones come from left to
    /// right and the upper ones from right to left, and both series run from one end to the other.
    pub fn join<'a>(
        &mut self,
        lower: impl Iterator<Item = &'a [Site]> + Clone,
        upper: impl Iterator<Item = &'a [Site]> + Clone,
        keep_ties: bool,
    ) -> Result<()> {
        let most = lower.clone().chain(upper.clone()).map(<[Site]>::len).sum::<usize>();
        self.vertices.clear();
        self.indices.clear();
        // Large rings get less slack, which keeps the memory of a tuned trainer within its bound.
        let ceiling = most + (most / 64).max(1536);
        self.vertices.ample_room_for(most, ceiling)?;
        self.indices.ample_room_for(most, ceiling)?;

        lower.for_each(|chain| self.append(chain, 0, least_turn(keep_ties)));
        self.greatest = self.len().saturating_sub(1);
        upper.for_each(|chain| self.append(chain, self.greatest, least_turn(keep_ties)));
        if self.len() > 1 {
            self.truncate(self.len() - 1);
        }
        if keep_ties && self.is_flat() {
            self.truncate(self.greatest + 1);
        }
        Ok(())
    }

    /// Extends the chain that starts at position `floor`. Only the bridge needs tests.
    fn append(&mut self, mut chain: &[Site], floor: usize, least_turn: Ordering) {
        let mut is_bridged = false;
        while let Some((site, rest)) = chain.split_first() {
            let before = self.len();
            if self.vertices.last() != Some(&site.point) {
                while self.len() >= floor + 2
                    && orient2(self.vertices[self.len() - 2], self.vertices[self.len() - 1], site.point) < least_turn
                {
                    self.truncate(self.len() - 1);
                }
                if is_bridged && self.len() == before {
                    break;
                }
                self.vertices.push(site.point);
                self.indices.push(site.index);
            }
            (chain, is_bridged) = (rest, true);
        }
        // In pieces, so that the second copy finds them in the cache.
        for piece in chain.chunks(512) {
            self.vertices.extend(piece.iter().map(|site| site.point));
            self.indices.extend(piece.iter().map(|site| site.index));
        }
    }

    fn truncate(&mut self, len: usize) {
        self.vertices.truncate(len);
        self.indices.truncate(len);
    }

    /// Whether the polygon has no interior.
    pub fn is_flat(&self) -> bool {
        let is_on_chord =
            |at: usize| orient2(self.vertices[0], self.vertices[self.greatest], self.vertices[at]).is_eq();
        self.len() < 3 || (is_on_chord(1) && is_on_chord(self.len() - 1))
    }

    pub fn edges(&self) -> impl Iterator<Item = [Point<2>; 2]> + Clone {
        (0..self.len()).map(|at| [self.vertices[at], self.vertex(at + 1)])
    }

    /// The positions at which the edges below and above a point start. There must be a vertex.
    pub fn edges_around(&self, point: Point<2>) -> [usize; 2] {
        if self.greatest == 0 {
            return [0, 0];
        }
        let below = self.vertices[1..self.greatest].partition_point(|vertex| lexicographic(vertex, &point).is_le());
        let above = self.vertices[self.greatest + 1..].partition_point(|vertex| lexicographic(vertex, &point).is_ge());
        [below, self.greatest + above]
    }

    pub fn locate(&self, point: Point<2>) -> Location {
        if self.len() == 0 || point < self.vertices[0] || point > self.vertices[self.greatest] {
            return Location::Outside;
        }
        let [below, above] = self.edges_around(point).map(|at| orient2(self.vertices[at], self.vertex(at + 1), point));
        Location::from_depth(below.min(above))
    }

    /// The position of the vertex farthest along a non-zero direction; of several, the least.
    pub fn extreme(&self, direction: Point<2>) -> Option<usize> {
        let is_better = |at: usize| {
            let (here, next) = (self.vertex(at), self.vertex(at + 1));
            compare_along(direction, next, here).then(lexicographic(&here, &next)).is_gt()
        };
        // Along the chain that faces the direction, the vertices get better and then worse.
        let chain = if direction[1] > 0.0 { self.greatest..self.len() } else { 0..self.greatest };
        (self.len() > 0).then(|| first_failing(chain, is_better) % self.len())
    }
}

/// The first value of the range for which `holds` is false, given that it stays false after that.
#[inline]
pub(crate) fn first_failing(range: std::ops::Range<usize>, mut holds: impl FnMut(usize) -> bool) -> usize {
    let (mut low, mut high) = (range.start, range.end);
    while low < high {
        let middle = low + (high - low) / 2;
        (low, high) = if holds(middle) { (middle + 1, high) } else { (low, middle) };
    }
    low
}

impl Answer for Ring {
    fn indices(&self) -> &[u32] {
        &self.indices
    }

    fn bytes_held(&self) -> usize {
        self.vertices.bytes_held() + self.indices.bytes_held()
    }
}

impl Convex<2> for Ring {
    fn moments(&self) -> Moments<2> {
        Moments::of(&self.vertices, self.edges())
    }

    fn surrounds(&self, point: Point<2>) -> bool {
        self.locate(point) == Location::Inside
    }

    fn exit(&self, center: Point<2>, target: Point<2>, cursor: &mut u32) -> ([Point<2>; 2], bool) {
        let count = self.len();
        let wrap = |position: usize| if position >= count { position - count } else { position };
        let side = |position: usize| orient2(center, self.vertices[wrap(position)], target);
        // The edge sought goes from a vertex with the target on its left to one with it on its right.
        // Gallop towards it, in strides of less than half a turn so that none can pass it unnoticed.
        let (mut at, mut stride) = (*cursor as usize, 1);
        let is_left = side(at).is_ge();
        while target != center {
            let next = if is_left { wrap(at + stride) } else { wrap(at + count - stride) };
            let (from, to) = if is_left { (at, next) } else { (next, at) };
            let is_short = stride == 1 || orient2(center, self.vertices[from], self.vertices[to]).is_gt();
            if is_short && side(next).is_ge() == is_left {
                (at, stride) = (next, (2 * stride).min(count / 2));
            } else if stride > 1 {
                stride = (stride / 4).max(1);
            } else {
                at = from;
                break;
            }
        }
        *cursor = at as u32;
        let edge = [self.vertices[at], self.vertex(at + 1)];
        (edge, orient2(edge[0], edge[1], target).is_ge())
    }
}
