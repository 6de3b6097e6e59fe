//! Telling whether two flat lists have the same oriented simplices, in any order and with any even permutation of the
//! corners. That is how a saved list is checked against one that was built again.

use crate::error::{Result, error};
use crate::mesh::NONE;
use crate::progress::step;
use crate::util::memory::{Grow, collect, filled};
use crate::util::sorting::sort_rarely_by;

/// If they have, this gives the number in the second list of each simplex of the first.
pub(crate) fn match_simplices(width: usize, lists: [&[u32]; 2]) -> Result<Option<Vec<u32>>> {
    if lists[0].len() != lists[1].len() {
        return Ok(None);
    } else if lists[0].is_empty() {
        return Ok(Some(Vec::new()));
    }
    let lists = [normalized(width, lists[0])?, normalized(width, lists[1])?];
    let corners = |list: usize, simplex: u32| &lists[list][simplex as usize * width..][..width];
    let count = lists[0].len() / width;
    let mut orders = [collect(0..count as u32)?, collect(0..count as u32)?];
    for (list, order) in orders.iter_mut().enumerate() {
        sort_rarely_by(order, &mut |&a, &b| corners(list, a).cmp(corners(list, b)))?;
    }
    let mut partners = filled(count, NONE)?;
    for (&own, &other) in orders[0].iter().zip(&orders[1]) {
        if corners(0, own) != corners(1, other) {
            return Ok(None);
        }
        partners[own as usize] = other;
    }
    Ok(Some(partners))
}

/// Each simplex gets its corners in increasing order, but with the last two swapped if that takes an odd permutation.
fn normalized(width: usize, list: &[u32]) -> Result<Vec<u32>> {
    let mut list = collect(list.iter().copied())?;
    for corners in list.chunks_exact_mut(width) {
        let inversions: usize =
            (1..width).map(|at| corners[..at].iter().filter(|&&one| one > corners[at]).count()).sum();
        corners.sort_unstable();
        if inversions % 2 == 1 {
            corners.swap(width - 2, width - 1);
        }
    }
    Ok(list)
}

/// Puts the saved simplices in the place of the built ones, if they are the same, and rearranges the neighbours to
/// suit. Returns the former number of each simplex.
pub(crate) fn adopt_order(
    width: usize,
    saved: Vec<u32>,
    built: &mut Vec<u32>,
    neighbors: &mut Vec<u32>,
) -> Result<Vec<u32>> {
    let former = match_simplices(width, [&saved, built])?;
    let former = former.ok_or_else(|| error!(Invalid, "its simplices are not those of its points"))?;
    let mut numbers = filled(former.len(), NONE)?;
    (0..).zip(&former).for_each(|(new, &old)| numbers[old as usize] = new);
    let mut rearranged = Vec::new();
    rearranged.reserve_total(saved.len())?;
    for (at, corner) in saved.iter().enumerate() {
        step(at, saved.len())?;
        let first = former[at / width] as usize * width;
        let side = built[first..][..width].iter().position(|own| own == corner).expect("they have the same corners");
        rearranged.push(numbers.get(neighbors[first + side] as usize).copied().unwrap_or(NONE));
    }
    (*built, *neighbors) = (saved, rearranged);
    Ok(former)
}
