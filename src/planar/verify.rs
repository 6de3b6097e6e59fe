//! Checks a result and its certificate in linear time. Of the algorithms it shares only the predicates.

use crate::error::{Result, ensure};
use crate::exact::orient2;
use crate::options::Options;
use crate::points::{Point, Points};
use crate::util::float_mode::in_standard_mode;

/// Succeeds only if `indices` is exactly what [`hull2`](crate::hull2) gives under these options.
/// Otherwise the error, of kind [`Invalid`](crate::ErrorKind::Invalid), names the first fault.
pub fn verify_hull2<'a>(
    points: impl Into<Points<'a>>,
    options: &Options,
    indices: &[u32],
    witnesses: &[[u32; 2]],
) -> Result<()> {
    in_standard_mode(|| {
        let points = admit_claim(points.into().skipping_nan(options.skip_nan), indices, witnesses.len(), false)?;
        let count = indices.len();
        if count == 0 {
            return Ok(());
        }
        let vertex = |position: usize| points.get::<2>(indices[position % count] as usize);

        let greatest = check_convex(count, vertex, options.keep_ties)?;

        for (index, point) in points.present::<2>() {
            let [below, above] = witnesses[index].map(|position| position as usize);
            let are_on_their_chains = below < greatest.max(1) && (greatest..count).contains(&above);
            ensure!(are_on_their_chains, Invalid, "point {index}: its witnesses are not a lower and an upper edge");
            let ends = [below, below + 1, above, above + 1];
            let [a, b, c, d] = ends.map(vertex);
            ensure!(
                a <= point && point <= b && d <= point && point <= c,
                Invalid,
                "point {index}: its edges do not span it"
            );
            let depth = orient2(a, b, point).min(orient2(c, d, point));
            ensure!(depth.is_ge(), Invalid, "point {index} lies outside its edges");
            match ends.into_iter().find(|&at| vertex(at) == point) {
                Some(at) => check_lowest(index, indices[at % count])?,
                None => {
                    ensure!(
                        depth.is_gt() || !options.keep_ties,
                        Invalid,
                        "point {index} lies on an edge but is not listed"
                    );
                }
            }
        }
        Ok(())
    })
}

/// A ring that goes once to the right and once back, turning left throughout, is convex. Returns the
/// position of its greatest vertex. `vertex` must wrap around.
pub(super) fn check_convex(count: usize, vertex: impl Fn(usize) -> Point<2>, keep_ties: bool) -> Result<usize> {
    let greatest = (0..count).find(|&at| vertex(at) >= vertex(at + 1)).unwrap_or(0);
    let turn = |at: usize| orient2(vertex(at + count - 1), vertex(at), vertex(at + 1));
    let is_flat = (0..count).all(|at| turn(at).is_eq());
    for at in 0..count {
        ensure!(at < greatest || count == 1 || vertex(at) > vertex(at + 1), Invalid, "vertex {at} is out of order");
        let is_end = at == 0 || at == greatest;
        let may_be_straight = if is_flat { is_end || (keep_ties && at < greatest) } else { keep_ties && !is_end };
        ensure!(turn(at).is_gt() || (turn(at).is_eq() && may_be_straight), Invalid, "vertex {at} is not a corner");
    }
    Ok(greatest)
}

pub(crate) fn admit_claim<'a>(
    points: Points<'a>,
    indices: &[u32],
    witnesses: usize,
    allow_infinite: bool,
) -> Result<Points<'a>> {
    let count = points.admit(2)?.len();
    ensure!(witnesses == count, Argument, "{count} points need as many witnesses, not {witnesses}");
    points.check_values::<2>(allow_infinite)?;
    ensure!(
        !indices.is_empty() || points.present::<2>().next().is_none(),
        Invalid,
        "the result is empty, but there are points"
    );
    for (at, &index) in indices.iter().enumerate() {
        ensure!((index as usize) < count, Invalid, "entry {at} is index {index}, but there are {count} points");
        ensure!(
            !points.is_missing::<2>(points.get(index as usize)),
            Invalid,
            "entry {at} is point {index}, which has a NaN"
        );
    }
    Ok(points)
}

pub(crate) fn check_lowest(index: usize, listed: u32) -> Result<()> {
    ensure!(listed as usize <= index, Invalid, "point {index} equals the listed point {listed} and has a lower index");
    Ok(())
}
