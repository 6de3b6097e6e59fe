//! Reporting progress and being cancelled: through a call's options, and through its thread.
//!
//! Every long loop calls [`step`] or `Options::step` with its counter, or [`checkpoint`] between its phases. These
//! return an error if a callback asks to stop, and the `?` operator then ends the call.

use crate::error::{Error, ErrorKind, Result};
use crate::options::Options;
use crate::util::float_mode::in_callers_mode;
use std::cell::Cell;
use std::time::{Duration, Instant};

/// Few enough that slow steps still report several times a second, and enough that quick ones do not notice.
const STEPS_PER_REPORT: usize = 1 << 13;
const SLOW_STEPS_PER_REPORT: usize = 1 << 7;
/// A thread's callback may be costly: an interpreter's has to wait for a lock.
pub(crate) const THREAD_INTERVAL: Duration = Duration::from_millis(50);

#[derive(Clone, Copy)]
struct Watcher {
    callback: fn(f64) -> bool,
    last_report: Instant,
}

thread_local! {
    static WATCHER: Cell<Option<Watcher>> = const { Cell::new(None) };
}

/// Has every long call on this thread report to `callback` as well, at most 20 times a second. It is like
/// [`Options::progress`], but also reaches calls without options, and loaded trainers and accumulators.
/// That suits a host that must answer Ctrl-C. A call that cannot fail does not report.
///
/// The callback gets the finished share of the current pass, and returns `false` to cancel the call.
///
/// ```
/// use std::sync::atomic::{AtomicBool, Ordering};
///
/// static INTERRUPTED: AtomicBool = AtomicBool::new(false);
/// hullwright::set_thread_progress(Some(|_share| !INTERRUPTED.load(Ordering::Relaxed)));
/// ```
pub fn set_thread_progress(callback: Option<fn(f64) -> bool>) {
    WATCHER.set(callback.map(|callback| Watcher { callback, last_report: Instant::now() }));
}

/// Whether this thread has a callback.
pub(crate) fn is_watched() -> bool {
    WATCHER.get().is_some()
}

/// Reports to the thread's callback alone, if it is time to.
pub(crate) fn checkpoint(done: usize, total: usize) -> Result<()> {
    let Some(watcher) = WATCHER.get().filter(|watcher| watcher.last_report.elapsed() >= THREAD_INTERVAL) else {
        return Ok(());
    };
    // This restarts the interval.
    set_thread_progress(Some(watcher.callback));
    ask(watcher.callback, done, total)
}

/// Call at every step of a long loop that has no options at hand.
#[inline]
pub(crate) fn step(done: usize, total: usize) -> Result<()> {
    if is_due(done) { checkpoint(done, total) } else { Ok(()) }
}

/// The same for steps that take microseconds or more, such as exact ones in many dimensions.
#[inline]
pub(crate) fn slow_step(done: usize, total: usize) -> Result<()> {
    if is_slow_step_due(done) { checkpoint(done, total) } else { Ok(()) }
}

/// The ranges that make up `0..total`, with a checkpoint between them: for loops too tight for [`step`].
#[inline]
pub(crate) fn in_stretches(total: usize, mut work: impl FnMut(std::ops::Range<usize>)) -> Result<()> {
    let mut start = 0;
    loop {
        let end = total.min(start + 8 * STEPS_PER_REPORT);
        work(start..end);
        if end == total {
            return Ok(());
        }
        checkpoint(end, total)?;
        start = end;
    }
}

/// The first candidate that passes a test.
#[inline]
pub(crate) fn find<T: Copy>(
    candidates: impl Iterator<Item = T>,
    mut passes: impl FnMut(T) -> bool,
) -> Result<Option<T>> {
    let total = candidates.size_hint().1.unwrap_or(usize::MAX);
    for (at, candidate) in candidates.enumerate() {
        step(at, total)?;
        if passes(candidate) {
            return Ok(Some(candidate));
        }
    }
    Ok(None)
}

impl Options {
    /// The same options without their callback: for helper threads, and for passes too short to need it.
    pub(crate) fn unreported(&self) -> Self {
        Self { progress: None, ..*self }
    }

    /// Call at every step of a long loop: now and then it reports, and fails if asked to stop.
    #[inline]
    pub(crate) fn step(&self, done: usize, total: usize) -> Result<()> {
        if is_due(done) { self.report(done, total) } else { Ok(()) }
    }

    /// The same as [`slow_step`], with these options.
    pub(crate) fn slow_step(&self, done: usize, total: usize) -> Result<()> {
        if is_slow_step_due(done) { self.report(done, total) } else { Ok(()) }
    }

    pub(crate) fn report(&self, done: usize, total: usize) -> Result<()> {
        checkpoint(done, total)?;
        self.progress.as_ref().map_or(Ok(()), |progress| ask(&*progress.0, done, total))
    }
}

#[inline]
fn is_due(done: usize) -> bool {
    done % STEPS_PER_REPORT == STEPS_PER_REPORT - 1
}

#[inline]
fn is_slow_step_due(done: usize) -> bool {
    done % SLOW_STEPS_PER_REPORT == SLOW_STEPS_PER_REPORT - 1
}

fn ask(callback: impl Fn(f64) -> bool, done: usize, total: usize) -> Result<()> {
    let share = done as f64 / total.max(done).max(1) as f64;
    match in_callers_mode(|| callback(share)) {
        true => Ok(()),
        false => Err(Error::fixed(ErrorKind::Cancelled, "cancelled by the progress callback")),
    }
}
