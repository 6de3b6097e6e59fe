//! Witnesses that every other point lies inside a hull or behind a front.

use super::front::Front;
use super::polygon::Polygon;
use crate::error::{Result, ensure};
use crate::float_mode::in_standard_mode;
use crate::points::Points;
use crate::shape::Steps;

impl Polygon {
    /// Writes a certificate for [`verify_hull2`](crate::verify_hull2), given the points that this is the
    /// hull of. For each point it holds two positions in [`indices`](Self::indices): where the edge
    /// below the point starts, and where the edge above it starts.
    pub fn certify<'a>(&self, points: impl Into<Points<'a>>, witnesses: &mut [[u32; 2]]) -> Result<()> {
        in_standard_mode(|| {
            let points = points.into().admit(2)?;
            check_sizes(points, self.indices(), witnesses.len())?;
            points.check_values::<2>(false)?;
            for (witness, point) in witnesses.iter_mut().zip(points.iter()) {
                *witness = self.ring.edges_around(point).map(|position| position as u32);
            }
            Ok(())
        })
    }
}

impl Front {
    /// Writes a certificate for [`verify_maxima2`](crate::verify_maxima2), given the points that this is
    /// the front of. For each point it holds the position in [`indices`](Self::indices) of one that
    /// dominates it or stands for it.
    pub fn certify<'a>(&self, points: impl Into<Points<'a>>, witnesses: &mut [u32]) -> Result<()> {
        in_standard_mode(|| {
            let points = points.into().admit(2)?.mirrored(self.stairs.mirrored);
            check_sizes(points, self.indices(), witnesses.len())?;
            points.check_values::<2>(true)?;
            let steps = self.stairs.steps();
            for (witness, [x, _]) in witnesses.iter_mut().zip(points.iter()) {
                let step = steps[..steps.len() - 1].partition_point(|step| step[0] < x);
                *witness = if self.stairs.mirrored[0] { steps.len() - 1 - step } else { step } as u32;
            }
            (0..).zip(self.indices()).for_each(|(position, &index)| witnesses[index as usize] = position);
            Ok(())
        })
    }
}

fn check_sizes(points: Points<'_>, indices: &[u32], witnesses: usize) -> Result<()> {
    let count = points.len();
    ensure!(witnesses == count, Argument, "{count} points need as many witnesses, not {witnesses}");
    let could_match = indices.iter().max().map_or(count == 0, |&index| (index as usize) < count);
    ensure!(could_match, Argument, "the result was not made from these {count} points");
    Ok(())
}
