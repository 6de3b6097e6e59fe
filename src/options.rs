//! What a caller may choose.

use crate::error::{Error, Result, ensure, error};
use crate::util::float_mode::in_standard_mode;
use std::fmt;
use std::sync::Arc;

/// An algorithm. Every method gives the same geometry; one that does not apply to a call is an error.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// The fastest method that the library has. Applies to every call.
    #[default]
    Auto = 0,
    /// 2D hull by Bhattacharya and Sen, pivoting on one random slope.
    RandomSlope = 1,
    /// 2D hull by Bhattacharya and Sen, pivoting on the median of sampled slopes.
    SampledMedian = 2,
    /// Trained hull and maxima by Clarkson, Mulzer and Seshadhri's interleaved searches.
    Interleaved = 3,
    /// Trained hull by Clarkson, Mulzer and Seshadhri's cutoff hulls.
    Cutoff = 4,
    /// Split and subset by Chazelle and Mulzer's `SplitHull`.
    Peel = 5,
    /// Split by Chazelle and Mulzer's `RandMultiSplit`.
    RandomColors = 6,
    /// Split by Chazelle and Mulzer's `MultiSplit`.
    AnyColors = 7,
    /// Subset by tracing spanning trees, Chazelle and Mulzer's Theorem 7.2.
    Trace = 8,
}

impl Method {
    const NAMED: [(Self, &str); 9] = [
        (Self::Auto, "AUTO"),
        (Self::RandomSlope, "RANDOM_SLOPE"),
        (Self::SampledMedian, "SAMPLED_MEDIAN"),
        (Self::Interleaved, "INTERLEAVED"),
        (Self::Cutoff, "CUTOFF"),
        (Self::Peel, "PEEL"),
        (Self::RandomColors, "RANDOM_COLORS"),
        (Self::AnyColors, "ANY_COLORS"),
        (Self::Trace, "TRACE"),
    ];

    pub(crate) fn from_code(code: u32) -> Option<Self> {
        Self::NAMED.get(code as usize).map(|entry| entry.0)
    }

    pub(crate) fn unfit_for(self, call: &str) -> Error {
        error!(Argument, "method {} does not apply to {call}", Self::NAMED[self as usize].1)
    }

    /// Refuses a named method in a call that has none.
    pub(crate) fn require_auto(self, call: &str) -> Result<()> {
        if self == Self::Auto { Ok(()) } else { Err(self.unfit_for(call)) }
    }
}

#[derive(Clone)]
pub(crate) struct Progress(pub Arc<dyn Fn(f64) -> bool + Send + Sync>);

impl fmt::Debug for Progress {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("Progress")
    }
}

/// The settings of a call. Start from [`Options::new`] and chain the changes.
///
/// ```
/// use hullwright::{Options, hull2};
///
/// let options = Options::new().keep_ties(true).skip_nan(true).threads(2);
/// let hull = hull2(&[[0.0, 0.0], [1.0, 0.0], [2.0, 0.0], [f64::NAN, 9.0], [0.0, 2.0]], &options)?;
/// assert_eq!(hull.indices(), [0, 1, 2, 4]);
/// # Ok::<(), hullwright::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Options {
    pub(crate) method: Method,
    pub(crate) threads: u32,
    pub(crate) seed: u64,
    pub(crate) minimize: [bool; 2],
    pub(crate) keep_ties: bool,
    pub(crate) skip_nan: bool,
    pub(crate) epsilon: f64,
    pub(crate) max_simplices: u64,
    pub(crate) progress: Option<Progress>,
}

impl Default for Options {
    fn default() -> Self {
        Self::new()
    }
}

impl Options {
    /// The defaults: [`Method::Auto`] on one thread, seed 0, maximising, without ties, refusing NaN.
    pub const fn new() -> Self {
        Self {
            method: Method::Auto,
            threads: 1,
            seed: 0,
            minimize: [false; 2],
            keep_ties: false,
            skip_nan: false,
            epsilon: 0.25,
            max_simplices: 0,
            progress: None,
        }
    }

    /// Chooses the algorithm.
    pub fn method(self, method: Method) -> Self {
        Self { method, ..self }
    }

    /// Allows up to this many threads; 0 means one for each core. The output does not depend on it.
    pub fn threads(self, threads: u32) -> Self {
        Self { threads, ..self }
    }

    /// Seeds every random choice. The geometry does not depend on it.
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// For 2D maxima: prefers small values on the chosen axes.
    pub fn minimize(self, x: bool, y: bool) -> Self {
        Self { minimize: [x, y], ..self }
    }

    /// For maxima, keeps every copy of a front point. For 2D hulls, keeps the points inside edges.
    pub fn keep_ties(self, keep_ties: bool) -> Self {
        Self { keep_ties, ..self }
    }

    /// Leaves out each point that has a NaN, where the default refuses the call. The others keep their indices.
    pub fn skip_nan(self, skip_nan: bool) -> Self {
        Self { skip_nan, ..self }
    }

    /// For [`Method::Interleaved`] and [`Method::Cutoff`]: each point's search tree has about
    /// n^ε nodes, learned from about n^ε log n frames. The default is 0.25.
    ///
    /// # Errors
    /// [`Argument`](crate::ErrorKind::Argument) unless 0 < ε ≤ 1.
    pub fn epsilon(self, epsilon: f64) -> Result<Self> {
        in_standard_mode(|| {
            ensure!(epsilon > 0.0 && epsilon <= 1.0, Argument, "epsilon is {epsilon:?}, not in (0, 1]");
            Ok(Self { epsilon, ..self })
        })
    }

    /// Has a call that makes a [`Tessellation`](crate::Tessellation), a [`PolytopeND`](crate::PolytopeND) or 3D cells
    /// fail with [`Limit`](crate::ErrorKind::Limit) as soon as it would hold more simplices than this at once. Each
    /// facet of a triangulation's hull counts as one too. The paths of `hull2` and `delaunay2` ignore it. The default,
    /// 0, means 2^24 or 32 for each point and periodic image, whichever is more.
    ///
    /// Points in 3D usually have about 7 tetrahedra each. But n points on two skew lines have n² / 4.
    pub fn max_simplices(self, max_simplices: u64) -> Self {
        Self { max_simplices, ..self }
    }

    /// The most simplices that a call on this many points may hold.
    pub(crate) fn simplex_limit(&self, points: usize) -> u64 {
        if self.max_simplices > 0 { self.max_simplices } else { (32 * points as u64).max(1 << 24) }
    }

    /// Refuses to hold this many simplices, if that is more than a call on this many points may.
    pub(crate) fn check_simplices(&self, count: usize, points: usize) -> Result<()> {
        let limit = self.simplex_limit(points);
        ensure!(
            count as u64 <= limit,
            Limit,
            "the call needs {count} simplices or more, and max_simplices allows {limit}"
        );
        Ok(())
    }

    /// For building again what was saved, given the limit that it was built under and its points. The factor allows for
    /// periodic images, and for another order of insertion, which may hold more on the way.
    pub(crate) fn for_loading(max_simplices: u64, points: usize) -> Self {
        let limit = max_simplices.max(Self::new().simplex_limit(points));
        Self::new().skip_nan(true).max_simplices(limit.saturating_mul(16))
    }

    /// Has long calls report, on the caller's thread and in its floating-point mode, the finished share of
    /// their current pass. Returning `false` cancels the call.
    pub fn progress(self, callback: impl Fn(f64) -> bool + Send + Sync + 'static) -> Self {
        Self { progress: Some(Progress(Arc::new(callback))), ..self }
    }
}
