//! Sharing work among threads, and reporting progress while it runs.
//!
//! Threads are scoped to one pass. A pool would outlive the call and deadlock in a forked child.

use crate::error::{Error, ErrorKind, Result};
use crate::float_mode::{in_callers_mode, in_standard_mode};
use crate::options::Options;
use std::sync::{Mutex, PoisonError};
use std::thread;

/// Cheap items, such as points to sort, that repay the start of one more thread.
const ITEMS_PER_WORKER: usize = 1 << 16;
const MOST_WORKERS: usize = 256;
const STACK_BYTES: usize = 1 << 20;
const STEPS_PER_REPORT: usize = 1 << 13;

impl Options {
    /// How many threads should share a pass over `items` cheap items.
    pub(crate) fn workers_for(&self, items: usize) -> usize {
        let worthwhile = (items / ITEMS_PER_WORKER).clamp(1, MOST_WORKERS);
        match self.threads {
            0 if worthwhile > 1 => thread::available_parallelism().map_or(1, |cores| worthwhile.min(cores.get())),
            allowed => worthwhile.min(allowed.max(1) as usize),
        }
    }

    /// The same options without progress reports: for helper threads, and for passes too short to need them.
    pub(crate) fn unreported(&self) -> Self {
        Self { progress: None, ..*self }
    }

    /// Call at every step of a long loop: now and then it reports, and fails if asked to stop.
    #[inline]
    pub(crate) fn step(&self, done: usize, total: usize) -> Result<()> {
        if done % STEPS_PER_REPORT == STEPS_PER_REPORT - 1 { self.report(done, total) } else { Ok(()) }
    }

    pub(crate) fn report(&self, done: usize, total: usize) -> Result<()> {
        let Some(progress) = &self.progress else { return Ok(()) };
        let share = done as f64 / total.max(done).max(1) as f64;
        match in_callers_mode(|| progress.0(share)) {
            true => Ok(()),
            false => Err(Error::fixed(ErrorKind::Cancelled, "cancelled by the progress callback")),
        }
    }

    /// Runs every job, on the calling thread and as many as `workers - 1` others as will start.
    /// Each job receives the options under which it may make calls of its own.
    pub(crate) fn share<J>(
        &self,
        workers: usize,
        jobs: impl ExactSizeIterator<Item = J> + Send,
        work: impl Fn(J, &Options) -> Result<()> + Sync,
    ) -> Result<()> {
        let total = jobs.len();
        let run = |(number, job), options: &Options| {
            if number > 0 {
                options.report(number, total)?;
            }
            work(job, options)
        };
        if workers.min(total) <= 1 || !has_room_for_threads(workers.min(total)) {
            return jobs.enumerate().try_for_each(|job| run(job, self));
        }

        let queue = Mutex::new(Ok(jobs.enumerate()));
        let lock = || queue.lock().unwrap_or_else(PoisonError::into_inner);
        let next = || lock().as_mut().ok().and_then(Iterator::next);
        let drain = |options: Options| {
            if let Err(error) = std::iter::from_fn(next).try_for_each(|job| run(job, &options)) {
                *lock() = Err(error);
            }
        };
        thread::scope(|scope| {
            for _ in 1..workers.min(total) {
                let helper = || in_standard_mode(|| drain(self.unreported().threads(1)));
                if thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, helper).is_err() {
                    break;
                }
            }
            drain(self.clone().threads(1));
        });
        queue.into_inner().unwrap_or_else(PoisonError::into_inner).map(drop)
    }
}

/// Starting a thread makes a few small allocations that cannot report failure, so it is not even tried
/// when memory is nearly gone.
fn has_room_for_threads(workers: usize) -> bool {
    let mut probe = Vec::<u8>::new();
    let has_room = probe.try_reserve_exact(2 * workers * STACK_BYTES).is_ok();
    std::hint::black_box(probe);
    has_room
}

/// Cuts `slice` into consecutive pieces of the given lengths, to hand to [`Options::share`].
pub(crate) fn pieces<T>(
    mut slice: &mut [T],
    lengths: impl ExactSizeIterator<Item = usize>,
) -> impl ExactSizeIterator<Item = &mut [T]> {
    lengths.map(move |length| {
        let (piece, rest) = std::mem::take(&mut slice).split_at_mut(length);
        slice = rest;
        piece
    })
}
