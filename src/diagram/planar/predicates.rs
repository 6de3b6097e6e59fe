//! The exact predicates of 2D sites.
//!
//! Each first tries the [filter](crate::exact::power) on the rounded positions. In doubt it goes back to the frame's
//! own numbers and the whole-number shifts.

use crate::diagram::{Kind, Sites};
use crate::error::Result;
use crate::exact::power::{Lifted, LiftedPlane, doubled_area_of, doubt_of_area, doubt_of_clearance};
use crate::exact::{Line, estimates, in_circle, lexicographic, orient2};
use crate::surface::{Geometry, Planar, wins_tie};
use std::cmp::Ordering;

impl Sites<2> {
    /// A number by which sites compare as their rows do, and then as their offsets. So it depends only on the frame.
    #[inline]
    pub fn rank(&self, site: u32) -> u64 {
        let [x, y] = self.offset(site);
        u64::from(self.rows[site as usize]) << 16 | u64::from(u16::from_le_bytes([x as u8, y as u8]))
    }

    /// The exact line between the cells of two finite sites, as seen from the first.
    pub fn bisector(&self, own: u32, other: u32) -> Line {
        let vectors = self.frame.lattice.map_or([[0.0; 2]; 2], |lattice| lattice.vectors);
        let shift = self.shift_between(own, other).map(|count| count as f64);
        Line::bisector(self.generator(own), self.generator(other), shift, vectors)
    }

    /// The exact power test of finite sites: positive if the last conflicts with the counter-clockwise triangle of the
    /// others.
    #[inline(never)]
    pub fn exact_conflict(&self, four: [u32; 4]) -> Ordering {
        match self.plain_points(four) {
            Some([a, b, c, d]) if self.weigh_the_same(&four) => in_circle(a, b, c, d),
            _ => estimates([0, 1, 2].map(|at| self.bisector(four[3], four[at])), [0])[0].sign(),
        }
    }

    #[inline(never)]
    fn exact_turn(&self, [a, b, c]: [u32; 3]) -> Ordering {
        match self.plain_points([a, b, c]) {
            Some([a, b, c]) => orient2(a, b, c),
            None => estimates([self.bisector(a, b), self.bisector(a, c)], [2])[0].sign(),
        }
    }

    /// Compares the exact positions of two finite sites, by x and then by y.
    fn compare(&self, a: u32, b: u32) -> Ordering {
        match self.plain_points([a, b]) {
            Some([a, b]) => lexicographic(&a, &b),
            None => {
                let [x, y] = estimates(self.bisector(b, a), [0, 1]);
                x.sign().then(y.sign())
            }
        }
    }

    /// [`Geometry::sees`] where the filter is in doubt, as it is whenever one of the four is infinite.
    #[inline(never)]
    fn exactly_sees(&self, triangle: [u32; 3], site: u32) -> bool {
        if site == 0 {
            // The infinite vertex lies behind every counter-clockwise triangle.
            return self.turn(triangle).is_le();
        }
        let Some(at) = triangle.iter().position(|&corner| corner == 0) else {
            let four = [triangle[0], triangle[1], triangle[2], site];
            return match self.exact_conflict(four) {
                Ordering::Equal => {
                    wins_tie(|a, b| self.precedes(four[a], four[b]), |places| self.turn(places.map(|at| four[at])))
                }
                side => side.is_gt(),
            };
        };
        // The triangle's circle has become the halfplane to the left of its finite edge. Of the edge's line, it has
        // only the part between the ends. Weights never matter here, since only sentinels are on the rim if there are
        // any.
        let ends = [triangle[(at + 1) % 3], triangle[(at + 2) % 3]];
        match self.turn([ends[0], ends[1], site]) {
            Ordering::Equal => match ends.into_iter().find(|&end| self.compare(end, site).is_eq()) {
                Some(copy) => self.precedes(site, copy),
                None => self.precedes(ends[0], site) == self.precedes(site, ends[1]),
            },
            side => side.is_gt(),
        }
    }
}

impl Geometry for Sites<2> {
    type Viewpoint = ();

    #[inline(always)]
    fn sees(&self, [a, b, c]: [u32; 3], site: u32) -> bool {
        let positions = &self.positions[..];
        let origin = positions[a as usize];
        let mut u = Lifted::new(positions[b as usize], origin);
        let mut v = Lifted::new(positions[c as usize], origin);
        let mut point = Lifted::new(positions[site as usize], origin);
        let size = u.squared + v.squared + point.squared + self.padding;
        let mut with_weights = size;
        if !self.weights.is_empty() {
            for (lifted, site) in [(&mut u, b), (&mut v, c), (&mut point, site)] {
                let excess = self.weights[site as usize] - self.weights[a as usize];
                *lifted = lifted.heavier_by(excess);
                with_weights += excess.abs();
            }
        }
        let clearance = LiftedPlane::through(&u, &v).clearance(&point);
        if clearance.abs() > doubt_of_clearance(size, with_weights) {
            return clearance < 0.0;
        }
        self.exactly_sees([a, b, c], site)
    }

    fn seed(&self, candidates: impl Iterator<Item = u32> + Clone) -> Result<Option<[u32; 4]>> {
        if self.frame.kind == Kind::Simplices { self.positions[..].seed(candidates) } else { Ok(Some([1, 2, 3, 0])) }
    }

    fn viewpoint(&self, _: [u32; 4]) -> Option<()> {
        Some(())
    }

    /// A walk that leaves the finite triangles stops at once, in one that the site sees.
    #[inline(always)]
    fn is_beyond(&self, (): &(), [a, b]: [u32; 2], site: u32) -> bool {
        a != 0 && b != 0 && self.turn([a, b, site]).is_lt()
    }

    #[inline(always)]
    fn is_infinite(&self, site: u32) -> bool {
        site == 0
    }
}

impl Planar for Sites<2> {
    #[inline(always)]
    fn turn(&self, [a, b, c]: [u32; 3]) -> Ordering {
        let origin = self.positions[c as usize];
        let u = Lifted::new(self.positions[a as usize], origin);
        let v = Lifted::new(self.positions[b as usize], origin);
        let area = doubled_area_of(&u, &v);
        if area.abs() > doubt_of_area(u.squared + v.squared + self.padding) {
            return if area > 0.0 { Ordering::Greater } else { Ordering::Less };
        }
        self.exact_turn([a, b, c])
    }

    fn precedes(&self, a: u32, b: u32) -> bool {
        self.compare(a, b).then(self.rows[a as usize].cmp(&self.rows[b as usize])).is_lt()
    }
}
