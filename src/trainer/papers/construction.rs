//! The construction algorithm (journal version, §8.4.3): from located points to the upper hull.
//!
//! The hull of the extremal points is called the frame here, and the edge of it that spans a point is
//! that point's V-pair.

use super::location::{Located, Place};
use crate::error::Result;
use crate::options::Options;
use crate::planar::{Half, Site, Strategy, Tally, UpperHull, first_failing};
use crate::points::Point;
use crate::util::groups::Groups;
use crate::util::memory::{Grow, collect};

/// Returns the upper hull, and how many points it was finally built from.
pub(super) fn construct(
    vertices: &[Point<2>],
    located: &Located,
    half: &Half<'_>,
    options: &Options,
    tally: &mut Tally,
) -> Result<(Vec<Site>, usize)> {
    // Step 1.
    let extremal = located.watchers.iter().flatten().map(|all| located.pencils[all.most_extreme as usize].apex);
    let mut extremal = collect([half.ends[0]].into_iter().chain(extremal).chain([half.ends[1]]))?;
    extremal.dedup();
    tally.sort(&mut extremal)?;
    let mut frame = tally.upper_hull(extremal)?;
    let last = frame.len() - 1;

    // Steps 2 and 3.
    let mut pair = 0;
    let vertex_pairs = collect(vertices.iter().map(|&vertex| {
        while pair + 1 < last && !tally.precedes(vertex, frame[pair + 1].point) {
            pair += 1;
        }
        pair
    }))?;
    let apex_pairs = collect(located.pencils.iter().map(|pencil| search(&frame, [0, last], pencil.apex.point, tally)))?;

    // Steps 4 to 6.
    let mut above = Vec::new();
    for (site, place) in half.sites.iter().zip(&located.places) {
        let near: &mut [usize] = match *place {
            Place::Below(left, right) => &mut [vertex_pairs[left as usize], vertex_pairs[right as usize]],
            Place::InPencil(number) => {
                let pencil = &located.pencils[number as usize];
                &mut [vertex_pairs[pencil.left], apex_pairs[number as usize], vertex_pairs[pencil.right]]
            }
            Place::Outside => &mut [],
        };
        if let Some(pair) = pair_below(&mut frame, near, site, tally) {
            above.try_push((pair, *site))?;
        }
    }

    // Step 7. The scan matters only if a line had no point above it, so that the frame is not final.
    let mut groups = Groups::of(last, above.iter().copied())?;
    let (mut finder, mut chain) = (UpperHull::new(Strategy::RandomSlope, options), collect([frame[0]])?);
    for (pair, &end) in frame[1..].iter().enumerate() {
        finder.extend(&mut chain, groups.get_mut(pair), end, tally)?;
    }
    Ok((tally.upper_hull(chain)?, above.len() + frame.len()))
}

/// The V-pair that a site lies strictly above, or `None` if a segment of the frame lies above the site.
/// If what the location algorithm found is typical, the pairs `near` the site settle it in O(1) tests.
fn pair_below(frame: &mut [Site], near: &mut [usize], site: &Site, tally: &mut Tally) -> Option<usize> {
    near.sort_unstable();
    let [mut left, mut right] = [0, frame.len() - 1];
    for mark in near.iter().flat_map(|&pair| [pair, pair + 1]) {
        if left < mark && mark < right {
            *if tally.precedes(site.point, frame[mark].point) { &mut right } else { &mut left } = mark;
        }
    }
    loop {
        if site.point == frame[left].point {
            frame[left].index = frame[left].index.min(site.index);
        }
        if !tally.is_above(frame[left].point, frame[right].point, site.point) {
            return None;
        }
        if right == left + 1 {
            return Some(left);
        }
        left = search(frame, [left, right], site.point, tally);
        right = left + 1;
    }
}

fn search(frame: &[Site], [left, right]: [usize; 2], point: Point<2>, tally: &mut Tally) -> usize {
    first_failing(left + 1..right, |at| !tally.precedes(point, frame[at].point)) - 1
}
