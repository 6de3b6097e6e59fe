//! A front in the plane that grows a point at a time.

use crate::error::Result;
use crate::util::memory::Grow;

/// Its steps fall in their first coordinate, and rise in their second.
#[derive(Default)]
pub(super) struct Staircase(Vec<[f64; 2]>);

impl Staircase {
    /// Whether a step matches the corner in both coordinates.
    #[inline(always)]
    pub fn covers(&self, [y, z]: [f64; 2]) -> bool {
        self.0.get(self.0.partition_point(|step| step[1] < z)).is_some_and(|step| step[0] >= y)
    }

    /// Adds a corner that is not covered, in place of the steps that it covers.
    #[inline(always)]
    pub fn add(&mut self, [y, z]: [f64; 2]) -> Result<()> {
        let end = self.0.partition_point(|step| step[1] <= z);
        let start = end - self.0[..end].iter().rev().take_while(|step| step[0] <= y).count();
        let count = self.0.len();
        if start == end {
            self.0.try_push([y, z])?;
        }
        self.0.copy_within(end..count, start + 1);
        self.0.truncate(start + 1 + count - end);
        self.0[start] = [y, z];
        Ok(())
    }
}
