//! Witnesses that every other point lies behind a front, and a check of them in linear time.

use super::front::Front;
use crate::error::{Result, ensure, error};
use crate::options::Options;
use crate::planar::{admit_claim, certify, check_lowest};
use crate::points::{Point, Points};
use crate::shape::Steps;
use crate::util::float_mode::in_standard_mode;

impl Front {
    /// Writes a certificate for [`verify_maxima2`](crate::verify_maxima2), given the points that this is
    /// the front of. For each point it holds the position in [`indices`](Self::indices) of one that
    /// dominates it or stands for it. A point that was left out gets zero.
    pub fn certify<'a>(&self, points: impl Into<Points<'a>>, witnesses: &mut [u32]) -> Result<()> {
        let points = points.into().admit(2)?.skipping_nan(self.stairs.skips_nan).mirrored(self.stairs.mirrored);
        let steps = self.stairs.steps();
        let witness = |[x, _]: Point<2>| {
            let step = steps[..steps.len() - 1].partition_point(|step| step[0] < x);
            (if self.stairs.mirrored[0] { steps.len() - 1 - step } else { step }) as u32
        };
        in_standard_mode(|| certify(points, self.indices(), true, witnesses, witness))?;
        (0..).zip(self.indices()).for_each(|(position, &index)| witnesses[index as usize] = position);
        Ok(())
    }
}

/// Succeeds only if `indices` is exactly what [`maxima2`](crate::maxima2) gives under these options.
/// Otherwise the error, of kind [`Invalid`](crate::ErrorKind::Invalid), names the first fault.
pub fn verify_maxima2<'a>(
    points: impl Into<Points<'a>>,
    options: &Options,
    indices: &[u32],
    witnesses: &[u32],
) -> Result<()> {
    in_standard_mode(|| {
        let points = admit_claim(points.into().skipping_nan(options.skip_nan), indices, witnesses.len(), true)?;
        let scores = points.mirrored(options.minimize);
        let score = |index: u32| scores.get::<2>(index as usize);
        let covers = |p: Point<2>, q: Point<2>| p[0] >= q[0] && p[1] >= q[1];

        for (at, pair) in indices.windows(2).enumerate() {
            let (p, q) = (score(pair[0]), score(pair[1]));
            let is_in_order = if p == q {
                options.keep_ties && pair[0] < pair[1]
            } else {
                !covers(p, q) && !covers(q, p) && (p[0] < q[0]) != options.minimize[0]
            };
            ensure!(is_in_order, Invalid, "front points {at} and {} are out of order, or one covers the other", at + 1);
        }
        for (index, point) in scores.present() {
            let listed = indices.get(witnesses[index] as usize).copied().filter(|&listed| covers(score(listed), point));
            let Some(listed) = listed else {
                return Err(error!(Invalid, "point {index}: its witness does not dominate it"));
            };
            if score(listed) == point {
                ensure!(
                    !options.keep_ties || listed as usize == index,
                    Invalid,
                    "point {index} is a tie but is not its own witness"
                );
                check_lowest(index, listed)?;
            }
        }
        Ok(())
    })
}
