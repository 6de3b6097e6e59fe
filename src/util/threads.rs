//! Sharing work among threads.
//!
//! Threads are scoped to one pass. A pool would outlive the call and deadlock in a forked child.

use crate::error::{Error, Result};
use crate::options::Options;
use crate::progress::{THREAD_INTERVAL, checkpoint, is_watched};
use crate::util::float_mode::in_standard_mode;
use crate::util::memory::collect;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::thread::{self, Thread};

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
        let workers = workers.min(total);
        let run: &RunJob<'_, J> = &|(number, job), options| {
            if number > 0 {
                options.report(number, total)?;
            }
            work(job, options)
        };
        if workers <= 1 || !has_memory_for_threads(workers) {
            return jobs.enumerate().try_for_each(|job| run(job, self));
        }
        let queue = Mutex::new(jobs.enumerate());
        self.run_on_threads(workers, total, &|options| {
            let job = queue.lock().unwrap_or_else(PoisonError::into_inner).next();
            job.map(|job| run(job, options))
        })
    }

    /// [`share`](Self::share) among as many workers as there are `buffers`. Each job borrows one that no other holds.
    pub(crate) fn share_with<J, B: Send>(
        &self,
        buffers: &mut [B],
        jobs: impl ExactSizeIterator<Item = J> + Send,
        work: impl Fn(J, &mut B) -> Result<()> + Sync,
    ) -> Result<()> {
        if let [only] = buffers {
            let total = jobs.len();
            return jobs.enumerate().try_for_each(|(at, job)| checkpoint(at, total).and_then(|()| work(job, only)));
        }
        let workers = buffers.len();
        let idle = Mutex::new(collect(buffers)?);
        let lock = || idle.lock().unwrap_or_else(PoisonError::into_inner);
        self.share(workers, jobs, |job, _| {
            let own = lock().pop().expect("there is one for each worker");
            let outcome = work(job, own);
            lock().push(own);
            outcome
        })
    }

    /// Has each worker call `run_next_job` until it returns `None` or any job fails. It takes no type parameter, since
    /// starting threads is a lot of code to compile for each caller.
    fn run_on_threads(&self, workers: usize, total: usize, run_next_job: &RunNextJob<'_>) -> Result<()> {
        // The helpers may take every job before this thread gets one, and only this thread reports.
        self.report(0, total)?;
        let first_error = Arc::new(OnceLock::new());
        let fail = |error: Error| drop(first_error.set(error));
        let drain = |options: &Options| {
            while first_error.get().is_none()
                && let Some(outcome) = run_next_job(options)
            {
                outcome.unwrap_or_else(fail);
            }
        };
        // Once any job has failed, the helpers give theirs up at their next report.
        let failure = Arc::clone(&first_error);
        let for_helpers = self.unreported().threads(1).progress(move |_| failure.get().is_none());
        let running = AtomicUsize::new(0);
        let caller = thread::current();
        thread::scope(|scope| {
            for _ in 1..workers {
                let helper = || {
                    let _presence = Presence::new(&running, &caller);
                    in_standard_mode(|| drain(&for_helpers));
                };
                if thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, helper).is_err() {
                    break;
                }
            }
            drain(&self.clone().threads(1));
            // While the helpers finish, this thread must still answer a Ctrl-C. One that has not started by now will
            // find no job.
            while first_error.get().is_none() && is_watched() && running.load(SeqCst) > 0 {
                thread::park_timeout(THREAD_INTERVAL);
                checkpoint(total - 1, total).unwrap_or_else(fail);
            }
        });
        drop(for_helpers);
        Arc::into_inner(first_error).expect("the helpers are gone").into_inner().map_or(Ok(()), Err)
    }
}

/// Counts a helper as running, and wakes the calling thread when it stops, on a panic too.
struct Presence<'a> {
    running: &'a AtomicUsize,
    caller: &'a Thread,
}

impl<'a> Presence<'a> {
    fn new(running: &'a AtomicUsize, caller: &'a Thread) -> Self {
        running.fetch_add(1, SeqCst);
        Self { running, caller }
    }
}

impl Drop for Presence<'_> {
    fn drop(&mut self) {
        self.running.fetch_sub(1, SeqCst);
        self.caller.unpark();
    }
}

/// Takes a job with its number. Calling it through a pointer keeps the job's code from being compiled twice.
type RunJob<'a, J> = dyn Fn((usize, J), &Options) -> Result<()> + Sync + 'a;
type RunNextJob<'a> = dyn Fn(&Options) -> Option<Result<()>> + Sync + 'a;

/// Starting a thread makes a few small allocations that cannot report failure, so it is not even tried
/// when memory is nearly gone.
fn has_memory_for_threads(workers: usize) -> bool {
    let mut probe = Vec::<u8>::new();
    let has_memory = probe.try_reserve_exact(2 * workers * STACK_BYTES).is_ok();
    std::hint::black_box(probe);
    has_memory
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
