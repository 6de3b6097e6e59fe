//! The Pareto front of points in the plane.

use super::stairs::{MaximaBuilder, Stairs};
use crate::error::Result;
use crate::options::Options;
use crate::points::Points;
use crate::shape::Steps;
use crate::shape::solver::{Builder, Input, Solver};
use crate::util::float_mode::in_standard_mode;
use std::fmt;

/// The points that no other point beats on one axis and at least matches on the other.
///
/// Infinite coordinates are allowed; NaN is an error.
///
/// ```
/// use hullwright::{Options, maxima2};
///
/// let costs = [[1.0, 9.0], [4.0, 4.0], [5.0, 6.0], [8.0, 2.0]];
/// let front = maxima2(&costs, &Options::new().minimize(true, true))?;
/// assert_eq!(front.indices(), [0, 1, 3]);
/// # Ok::<(), hullwright::Error>(())
/// ```
pub fn maxima2<'a>(points: impl Into<Points<'a>>, options: &Options) -> Result<Front> {
    let mut front = Front::default();
    front.refill(points, options)?;
    Ok(front)
}

/// A Pareto front. The default is empty.
#[derive(Default)]
pub struct Front {
    pub(crate) stairs: Stairs,
    pub(crate) tests: u64,
    solver: Solver<MaximaBuilder>,
}

impl Front {
    /// Like [`maxima2`], but from the second call on it keeps its working memory for the next.
    pub fn refill<'a>(&mut self, points: impl Into<Points<'a>>, options: &Options) -> Result<()> {
        in_standard_mode(|| {
            options.method.require_auto("one-shot maxima")?;
            let points = MaximaBuilder::view(points.into(), options)?;
            self.solver.solve(Input::new(points, options))?;
            self.solver.deliver(&mut self.stairs);
            self.tests = 0;
            Ok(())
        })
    }

    /// The input indices by increasing x. Copies that are kept come by increasing index.
    pub fn indices(&self) -> &[u32] {
        &self.stairs.indices
    }

    /// Their coordinates, in the same order.
    pub fn points(&self) -> impl ExactSizeIterator<Item = [f64; 2]> {
        let (steps, mirrored) = (self.stairs.steps(), self.stairs.mirrored);
        let step = move |at: usize| steps[if mirrored[0] { steps.len() - 1 - at } else { at }];
        (0..steps.len())
            .map(move |at| [0, 1].map(|axis| if mirrored[axis] { negated(step(at)[axis]) } else { step(at)[axis] }))
    }

    /// The comparisons that a named method made; 0 for [`Method::Auto`](crate::Method::Auto).
    pub fn test_count(&self) -> u64 {
        self.tests
    }
}

/// `0.0 - value` without arithmetic, for an iterator that runs in the caller's floating-point mode.
fn negated(value: f64) -> f64 {
    // Left to itself, the compiler would turn the test of the bits into a comparison of floats.
    let bits = std::hint::black_box(value.to_bits());
    f64::from_bits(if bits << 1 == 0 { 0 } else { bits ^ 1 << 63 })
}

impl fmt::Debug for Front {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Front").field("indices", &self.indices()).finish()
    }
}
