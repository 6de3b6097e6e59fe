//! Sharing work among threads.
//!
//! Threads are scoped to one pass. A pool would outlive the call and deadlock in a forked child.

use crate::error::Result;
use crate::options::Options;
use crate::progress::{THREAD_INTERVAL, checkpoint, is_watched};
use crate::util::float_mode::in_standard_mode;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;

/// Cheap items, such as points to sort, that repay the start of one more thread.
const ITEMS_PER_WORKER: usize = 1 << 16;
const MOST_WORKERS: usize = 256;
const STACK_BYTES: usize = 1 << 20;

impl Options {
    /// How many threads should share a pass over `items` cheap items.
    pub(crate) fn workers_for(&self, items: usize) -> usize {
        let worthwhile = (items / ITEMS_PER_WORKER).clamp(1, MOST_WORKERS);
        match self.threads {
            0 if worthwhile > 1 => thread::available_parallelism().map_or(1, |cores| worthwhile.min(cores.get())),
            allowed => worthwhile.min(allowed.max(1) as usize),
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

        // The helpers may take every job before this thread gets one, and only this thread reports.
        self.report(0, total)?;
        let queue = Mutex::new(Ok(jobs.enumerate()));
        let lock = || queue.lock().unwrap_or_else(PoisonError::into_inner);
        let drain = |options: &Options| {
            let next = || lock().as_mut().ok().and_then(Iterator::next);
            std::iter::from_fn(next).try_for_each(|job| run(job, options))
        };
        // Once any job has failed, the helpers give theirs up at their next report.
        let has_failed = Arc::new(AtomicBool::new(false));
        let fail = |error| {
            if !has_failed.swap(true, Relaxed) {
                *lock() = Err(error);
            }
        };
        let flag = Arc::clone(&has_failed);
        let for_helpers = self.unreported().threads(1).progress(move |_| !flag.load(Relaxed));
        let own = thread::scope(|scope| {
            let (alive, all_gone) = mpsc::channel::<()>();
            for alive in std::iter::repeat_n(alive, workers.min(total) - 1) {
                let helper = || {
                    let _alive = alive;
                    in_standard_mode(|| drain(&for_helpers).unwrap_or_else(fail));
                };
                if thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, helper).is_err() {
                    break;
                }
            }
            let mut own = drain(&self.clone().threads(1));
            while own.is_ok()
                && is_watched()
                && all_gone.recv_timeout(THREAD_INTERVAL) == Err(RecvTimeoutError::Timeout)
            {
                own = checkpoint(total - 1, total);
            }
            own.inspect_err(|error| fail(error.clone()))
        });
        own.and(queue.into_inner().unwrap_or_else(PoisonError::into_inner).map(drop))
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
