//! Sets of the *copies* of a corner. Each face lists its own, and they may lie whole periods apart.
//!
//! Invariant: every copy in a set knows the shift from the set's root to itself.

use crate::error::Result;
use crate::util::memory::collect;
use std::array::from_fn;

pub(super) type Shift<const D: usize> = [i64; D];

/// Disjoint sets of the copies of corners, with union by size and path halving.
pub(super) struct CornerSets<const D: usize> {
    members: Vec<Member<D>>,
}

#[derive(Clone, Copy)]
struct Member<const D: usize> {
    parent: u32,
    /// This copy lies at its parent, moved by this shift.
    shift: Shift<D>,
    /// The rest counts only for a root.
    size: u32,
    /// The copy whose place the set takes, and the number of walls that it lies on.
    anchor: u32,
    walls: u8,
    /// While those are being counted, the first of them. More than D are not told apart.
    met: [i32; D],
    /// Whether the set has the two ends of a short edge.
    is_joined: bool,
}

impl<const D: usize> CornerSets<D> {
    pub fn new(count: usize) -> Result<Self> {
        let alone = |copy| Member {
            parent: copy,
            shift: [0; D],
            size: 1,
            anchor: copy,
            walls: 0,
            met: [0; D],
            is_joined: false,
        };
        Ok(Self { members: collect((0..count as u32).map(alone))? })
    }

    /// A copy's root, and the shift from there to it.
    pub fn find(&mut self, mut copy: u32) -> (u32, Shift<D>) {
        let mut total = [0; D];
        loop {
            let Member { parent, shift, .. } = self.members[copy as usize];
            if parent == copy {
                return (copy, total);
            }
            let above = self.members[parent as usize];
            let member = &mut self.members[copy as usize];
            member.parent = above.parent;
            member.shift = from_fn(|axis| shift[axis] + above.shift[axis]);
            total = from_fn(|axis| total[axis] + member.shift[axis]);
            copy = above.parent;
        }
    }

    /// Notes that a copy lies on a wall, which is negative. It counts once for all copies in its set.
    pub fn note_wall(&mut self, copy: u32, wall: i32) {
        let (root, _) = self.find(copy);
        let Member { walls, met, .. } = &mut self.members[root as usize];
        if usize::from(*walls) < D && !met.contains(&wall) {
            met[usize::from(*walls)] = wall;
            *walls += 1;
        }
    }

    /// Unites the ends of a short edge.
    pub fn join(&mut self, first: u32, second: u32) {
        let root = self.unite(first, second, [0; D]);
        self.members[root as usize].is_joined = true;
    }

    /// The copy whose place a root's set takes, if it has the ends of a short edge.
    pub fn anchor(&self, root: u32) -> Option<u32> {
        let Member { is_joined, anchor, .. } = self.members[root as usize];
        is_joined.then_some(anchor)
    }

    /// Notes that the first copy lies at the second, moved by `shift`, and returns their root. If they are in one set
    /// already, nothing changes. So a ring of short edges that runs around a whole period keeps one of them.
    pub fn unite(&mut self, first: u32, second: u32, shift: Shift<D>) -> u32 {
        let [(mut child, to_first), (mut root, to_second)] = [first, second].map(|copy| self.find(copy));
        let mut between: Shift<D> = from_fn(|axis| to_second[axis] + shift[axis] - to_first[axis]);
        if child == root {
            return root;
        }
        if self.members[child as usize].size > self.members[root as usize].size {
            std::mem::swap(&mut child, &mut root);
            between = between.map(|count| -count);
        }
        let absorbed = self.members[child as usize];
        self.members[child as usize] = Member { parent: root, shift: between, ..absorbed };
        let kept = &mut self.members[root as usize];
        kept.size += absorbed.size;
        kept.is_joined |= absorbed.is_joined;
        if absorbed.walls > kept.walls {
            kept.anchor = absorbed.anchor;
            kept.walls = absorbed.walls;
        }
        root
    }
}
