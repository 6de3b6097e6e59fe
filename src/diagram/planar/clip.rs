//! Clipping a cell to the walls, by cutting planes.
//!
//! 1. Take a corner that has not been tested, and find a wall that it lies beyond. If there is none, it is done.
//! 2. Spread both ways from there over the corners that are not strictly inside that wall. Replace them by a side along
//!    it.
//! 3. The two new corners are yet to be tested. Go on at step 1.
//! 4. Drop the sides of length zero. A bisector that runs along a wall becomes that wall, as no cell lies beyond it.
//!
//! Invariant: the ring of sides bounds a convex polygon with an area, which holds the part of the cell within the
//! walls. A wall is added at most once, since no corner lies beyond it afterwards. So the time follows the sides that
//! the cell has, and only the logarithm of the number of walls.

use super::cell::{Beyond, Cell, Side, USUAL_SIDES};
use crate::error::Result;
use crate::mesh::NONE;
use crate::util::memory::Grow;
use std::cmp::Ordering;

/// Up to this many walls are all tried. Of more, a binary search finds the one that matters.
const MOST_TO_SCAN: u32 = 6;

#[derive(Default)]
pub(super) struct Buffers {
    /// One for each side, dropped ones included.
    links: Vec<Link>,
    /// The sides whose corners are yet to be tested.
    untested: Vec<u32>,
    /// All the walls, if they are few enough to scan.
    walls: Vec<Side>,
    /// What is left, in order.
    kept: Vec<Side>,
}

impl Buffers {
    pub fn reserve(&mut self) -> Result<()> {
        self.links.reserve_total(USUAL_SIDES)?;
        self.untested.reserve_total(USUAL_SIDES)?;
        self.kept.reserve_total(USUAL_SIDES)
    }

    pub fn bytes_held(&self) -> usize {
        self.links.bytes_held() + self.untested.bytes_held() + self.walls.bytes_held() + self.kept.bytes_held()
    }
}

#[derive(Clone, Copy)]
struct Link {
    /// `NONE` once the side is dropped.
    before: u32,
    after: u32,
    /// A wall that the side's corner lies on.
    touches: Option<u32>,
}

/// Where a corner lies, with the place of a wall.
#[derive(Clone, Copy)]
enum Whereabouts {
    Inside,
    On(u32),
    Beyond(u32),
}

impl Cell<'_> {
    #[inline(never)]
    pub(super) fn clip(&mut self) -> Result<()> {
        let wall_count = self.diagram.sites.frame.domain.wall_count();
        if wall_count == 0 {
            return Ok(());
        }
        self.buffers.clipping.walls.clear();
        if wall_count <= MOST_TO_SCAN {
            for place in 0..wall_count {
                let wall = self.side_along(Beyond::Wall(place));
                self.buffers.clipping.walls.try_push(wall)?;
            }
        }
        let count = self.sides().len() as u32;
        let Buffers { links, untested, .. } = &mut self.buffers.clipping;
        links.clear();
        links.reserve_steady(count as usize)?;
        links.extend((0..count).map(|at| Link { before: at.wrapping_sub(1), after: at + 1, touches: None }));
        links[0].before = count - 1;
        links[count as usize - 1].after = 0;
        untested.clear();
        untested.reserve_steady(count as usize)?;
        untested.extend(0..count);

        let mut living = 0;
        while let Some(at) = self.buffers.clipping.untested.pop() {
            if self.link(at).before == NONE {
                continue;
            }
            match self.locate(at) {
                Whereabouts::Inside => {}
                Whereabouts::On(wall) => self.buffers.clipping.links[at as usize].touches = Some(wall),
                Whereabouts::Beyond(wall) => match self.cut(at, wall)? {
                    Some(added) => living = added,
                    None => {
                        self.buffers.sides.clear();
                        return Ok(());
                    }
                },
            }
        }
        self.gather(living)
    }

    fn link(&self, at: u32) -> Link {
        self.buffers.clipping.links[at as usize]
    }

    /// Positive if the corner of the side at this place is strictly inside `line`.
    #[inline]
    fn test(&self, at: u32, line: &Side) -> Ordering {
        let sides = self.sides();
        self.side_of_corner([&sides[self.link(at).before as usize], &sides[at as usize], line])
    }

    /// Step 1.
    fn locate(&self, at: u32) -> Whereabouts {
        if self.is_surely_interior(&self.sides()[at as usize]) {
            return Whereabouts::Inside;
        }
        match &self.buffers.clipping.walls[..] {
            [] => self.locate_in_fan(at),
            walls => self.locate_among(at, walls),
        }
    }

    #[inline(never)]
    fn locate_in_fan(&self, at: u32) -> Whereabouts {
        let walls = self.diagram.sites.frame.domain.wall_count();
        // The diagonals from corner 0 make a fan. Between its first and last walls, each triangle of it has one more.
        let mut low = 1;
        let mut high = walls - 1;
        while high - low > 1 {
            let middle = low.midpoint(high);
            let is_left = self.test(at, &self.side_along(Beyond::Diagonal(middle))).is_gt();
            *(if is_left { &mut low } else { &mut high }) = middle;
        }
        self.locate_among(at, &[0, walls - 1, low].map(|place| self.side_along(Beyond::Wall(place))))
    }

    #[inline]
    fn locate_among(&self, at: u32, walls: &[Side]) -> Whereabouts {
        let sides = self.sides();
        let [before, side] = [&sides[self.link(at).before as usize], &sides[at as usize]];
        let mut found = Whereabouts::Inside;
        for line in walls {
            let Beyond::Wall(wall) = line.beyond else { unreachable!("these are walls") };
            match self.side_of_corner([before, side, line]) {
                Ordering::Less => return Whereabouts::Beyond(wall),
                Ordering::Equal => found = Whereabouts::On(wall),
                Ordering::Greater => {}
            }
        }
        found
    }

    /// Steps 2 and 3. Returns the place of the new side, or `None` if no area is left.
    fn cut(&mut self, at: u32, wall: u32) -> Result<Option<u32>> {
        let mut side = self.side_along(Beyond::Wall(wall));
        // The side that runs out through the wall. Its own corner is the last one inside.
        let mut leaving = self.link(at).before;
        while self.test(leaving, &side).is_le() {
            leaving = self.link(leaving).before;
            if leaving == at {
                return Ok(None);
            }
        }
        // The side that runs back in. Its own corner is the last one to be cut off.
        let mut entering = at;
        while self.test(self.link(entering).after, &side).is_le() {
            entering = self.link(entering).after;
        }

        let sides = &mut self.buffers.sides;
        let Buffers { links, untested, .. } = &mut self.buffers.clipping;
        let mut dropped = links[leaving as usize].after;
        while dropped != entering {
            links[dropped as usize].before = NONE;
            dropped = links[dropped as usize].after;
        }
        let added = sides.len() as u32;
        links.try_push(Link { before: leaving, after: entering, touches: None })?;
        links[leaving as usize].after = added;
        links[entering as usize].before = added;
        side.start_at(&sides[leaving as usize].line, self.error);
        sides[entering as usize].start_at(&side.line, self.error);
        sides.try_push(side)?;
        untested.try_push(added)?;
        untested.try_push(entering)?;
        Ok(Some(added))
    }

    /// Step 4, from any side of the ring. It leaves the sides as `visit` promises them.
    fn gather(&mut self, first: u32) -> Result<()> {
        let mut kept = std::mem::take(&mut self.buffers.clipping.kept);
        kept.clear();
        kept.reserve_steady(self.sides().len())?;
        let mut at = first;
        loop {
            let after = self.link(at).after;
            let sides = self.sides();
            if self.test(at, &sides[after as usize]).is_ne() {
                kept.push(self.wall_along(at).unwrap_or(sides[at as usize]));
            }
            at = after;
            if at == first {
                break;
            }
        }
        debug_assert!(kept.len() >= 3, "a polygon with an area is left");
        let rank = |side: &Side| match side.beyond {
            Beyond::Site(other) => (0, self.diagram.sites.rank(other)),
            Beyond::Wall(place) | Beyond::Diagonal(place) => (1, place.into()),
        };
        let least = (0..kept.len()).min_by_key(|&at| rank(&kept[at])).unwrap_or(0);
        let sides = &mut self.buffers.sides;
        sides.clear();
        sides.extend(kept[least..].iter().chain(&kept[..least]));
        self.buffers.clipping.kept = kept;
        self.find_corners();
        Ok(())
    }

    /// The wall that holds both ends of the bisector at this place, if there is one.
    fn wall_along(&self, at: u32) -> Option<Side> {
        let Link { after, touches, .. } = self.link(at);
        let is_bisector = matches!(self.sides()[at as usize].beyond, Beyond::Site(_));
        let touched = touches.filter(|_| is_bisector && self.link(after).touches.is_some())?;
        // Its start may be a corner of the domain, and so also lie on the next wall on either side.
        let walls = self.diagram.sites.frame.domain.wall_count();
        let nearby = [walls - 1, 0, 1].map(|step| self.side_along(Beyond::Wall((touched + step) % walls)));
        nearby.into_iter().find(|wall| self.test(after, wall).is_eq() && self.test(at, wall).is_eq())
    }
}
