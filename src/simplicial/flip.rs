//! The bistellar flip. Among tetrahedra it turns two into three, three into two, or four into one.
//!
//! A simplex and the apex across one of its facets have one vertex more than a simplex has. Leaving out each of those
//! in turn gives the boundary of a simplex of one more dimension. Some of that boundary is in the complex: the simplex
//! itself, and its neighbours that have the same apex. The flip replaces that part by the rest.

use super::{Complex, Fixed};
use crate::error::Result;
use crate::mesh::NONE;
use crate::util::bitmap::bits;

/// A flip that keeps the complex's invariant.
pub(crate) struct Flip<const N: usize> {
    corners: [u32; N],
    apex: u32,
    /// A bit for each corner that the apex replaces in one of the new simplices.
    pub replaced: u64,
    /// The simplices that go, and then `NONE`.
    old: [u32; N],
    /// For each replaced corner, the twins outside of its new simplex's facets, and `NONE` for those inside.
    outer: [[u32; N]; N],
}

impl<const N: usize> Flip<N> {
    /// The vertex that the flip removes, if there is one.
    pub fn removed(&self) -> Option<u32> {
        self.replaced.is_power_of_two().then(|| self.corners[self.replaced.ilog2() as usize])
    }
}

impl<const N: usize> Complex<Fixed<N>> {
    /// The flip that removes a facet. There is none if the simplices that it would remove are not a ball.
    #[inline]
    pub fn plan_flip(&self, facet: u32) -> Option<Flip<N>> {
        let simplex = self.simplex_of(facet);
        let corners = self.corners_of(simplex);
        let twins = self.twins_of(simplex);
        let apex = self.apex(facet);
        let all = (1 << N) - 1;
        let replaced = (0..N).fold(0, |set, at| set | u64::from(self.corners[twins[at] as usize] != apex) << at);
        if replaced == 0 || corners.contains(&apex) {
            return None;
        }
        let mut flip = Flip { corners, apex, replaced, old: [NONE; N], outer: [[NONE; N]; N] };
        flip.old[0] = simplex;
        for (count, gone) in bits(all ^ replaced).enumerate() {
            flip.old[count + 1] = self.simplex_of(twins[gone]);
        }
        let is_old = |facet: u32| flip.old.contains(&self.simplex_of(facet));
        for gone in bits(all ^ replaced) {
            let neighbor = self.simplex_of(twins[gone]);
            let (its_corners, its_twins) = (self.corners_of(neighbor), self.twins_of(neighbor));
            for own in bits(all ^ 1 << gone) {
                let place = (0..N).map(|at| at * usize::from(its_corners[at] == corners[own])).sum::<usize>();
                // The old simplices must be glued to each other, and the new ones to none of them.
                let is_replaced = replaced >> own & 1 == 1;
                if is_old(its_twins[place]) == is_replaced {
                    return None;
                }
                flip.outer[own][gone] = its_twins[place];
            }
        }
        bits(replaced).for_each(|own| flip.outer[own][own] = twins[own]);
        Some(flip)
    }

    /// Returns the new simplex for each replaced corner, and `NONE` for the others.
    #[inline]
    pub fn flip(&mut self, flip: &Flip<N>) -> Result<[u32; N]> {
        let mut old = flip.old.into_iter().take_while(|&simplex| simplex != NONE);
        let mut new = [NONE; N];
        for own in bits(flip.replaced) {
            new[own] = old.next().map_or_else(|| self.allocate(), Ok)?;
        }
        old.try_for_each(|simplex| self.release(simplex))?;
        for own in bits(flip.replaced) {
            self.set_corners(new[own], flip.corners);
            self.corners[N * new[own] as usize + own] = flip.apex;
            for (at, &outer) in flip.outer[own].iter().enumerate() {
                let twin = if outer == NONE { N as u32 * new[at] + own as u32 } else { outer };
                self.glue(N as u32 * new[own] + at as u32, twin);
            }
        }
        debug_assert!(bits(flip.replaced).all(|own| self.is_sound(new[own])), "a flip keeps twins paired");
        Ok(new)
    }
}
