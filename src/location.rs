//! Where a point lies relative to a convex body.

use crate::error::{Result, ensure};
use crate::points::{Point, Points};
use crate::progress::checkpoint;
use crate::util::memory::filled;
use std::cmp::Ordering;

/// Few, since a query on a very thin solid takes milliseconds.
const PER_CHECKPOINT: usize = 32;

/// Where a point lies. A body of lower dimension than its space is all boundary.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
#[repr(u8)]
pub enum Location {
    /// Not in the body.
    #[default]
    Outside = 0,
    /// Exactly on its boundary.
    Boundary = 1,
    /// Strictly inside.
    Inside = 2,
}

impl From<Location> for u8 {
    fn from(location: Location) -> Self {
        location as Self
    }
}

impl Location {
    /// From the sign of a test that is positive on the inner side.
    pub(crate) fn from_depth(depth: Ordering) -> Self {
        match depth {
            Ordering::Less => Self::Outside,
            Ordering::Equal => Self::Boundary,
            Ordering::Greater => Self::Inside,
        }
    }

    /// Checks a whole batch before it writes any answer.
    pub(crate) fn of_each<const D: usize, Out: From<Self>>(
        points: Points<'_>,
        locations: &mut [Out],
        mut locate: impl FnMut(Point<D>) -> Result<Self>,
    ) -> Result<()> {
        let (count, room) = (points.admit(D)?.len(), locations.len());
        ensure!(count == room, Argument, "{count} points need as many locations, not {room}");
        points.check_values::<D>(false)?;
        // A call that can fail or be cancelled must not write before it is over.
        let (mut few, mut many) = ([Self::Outside; 64], filled(if count > 64 { count } else { 0 }, Self::Outside)?);
        let found = if many.is_empty() { &mut few[..count] } else { &mut many[..] };
        for (at, (location, point)) in found.iter_mut().zip(points.iter()).enumerate() {
            if at % PER_CHECKPOINT == PER_CHECKPOINT - 1 {
                checkpoint(at, count)?;
            }
            *location = locate(point)?;
        }
        locations.iter_mut().zip(found).for_each(|(location, found)| *location = (*found).into());
        Ok(())
    }
}
