//! The options handle.

use super::foreign;
use super::pointers::{borrow_mut, free_handle, new_handle_or_null};
use super::status::{guard, hw_status};
use crate::error::{Result, error};
use crate::options::{Method, Options};
use crate::progress::set_thread_progress;
use libc::c_void;
use std::cell::Cell;
use std::ptr;

/// The default method, which is optimised for speed and applies to every call. The other methods are
/// published algorithms, each for certain calls: see docs/papers.md. Select one with `hw_options_set_method`.
pub const HW_METHOD_AUTO: u32 = 0;
/// For `hw_hull2`: Bhattacharya and Sen's output-sensitive algorithm, with one random slope as the pivot.
pub const HW_METHOD_RANDOM_SLOPE: u32 = 1;
/// For `hw_hull2`: the same algorithm, with the median of a sample of slopes as the pivot.
pub const HW_METHOD_SAMPLED_MEDIAN: u32 = 2;
/// For `hw_trainer_hull2` and `hw_trainer_maxima2`: Clarkson, Mulzer and Seshadhri's interleaved searches.
pub const HW_METHOD_INTERLEAVED: u32 = 3;
/// For `hw_trainer_hull2`: Clarkson, Mulzer and Seshadhri's cutoff hulls.
pub const HW_METHOD_CUTOFF: u32 = 4;
/// For splits and subsets: Chazelle and Mulzer's SplitHull. Many colours are split by halving them
/// repeatedly.
pub const HW_METHOD_PEEL: u32 = 5;
/// For `hw_polytope_split`: Chazelle and Mulzer's RandMultiSplit. It is correct for any colouring, and takes
/// linear expected time for a random one.
pub const HW_METHOD_RANDOM_COLORS: u32 = 6;
/// For `hw_polytope_split`: Chazelle and Mulzer's MultiSplit. It takes O(n sqrt(log n)) expected time, but is
/// much slower than the default in practice. It splits pieces of the polytope separately, and merges them by
/// walking along their edges. A merge takes a factor of log n longer if those walks cross more than 32 edges
/// per vertex, or if the polytope is too thin to walk on.
pub const HW_METHOD_ANY_COLORS: u32 = 7;
/// For subsets with few connected components: Chazelle and Mulzer's Theorem 7.2. The first subset that
/// contains a vertex with more than 64 edges also builds a table of the parent's edges, in linear time.
pub const HW_METHOD_TRACE: u32 = 8;

fn method_of(code: u32) -> Result<Method> {
    Ok(match code {
        HW_METHOD_AUTO => Method::Auto,
        HW_METHOD_RANDOM_SLOPE => Method::RandomSlope,
        HW_METHOD_SAMPLED_MEDIAN => Method::SampledMedian,
        HW_METHOD_INTERLEAVED => Method::Interleaved,
        HW_METHOD_CUTOFF => Method::Cutoff,
        HW_METHOD_PEEL => Method::Peel,
        HW_METHOD_RANDOM_COLORS => Method::RandomColors,
        HW_METHOD_ANY_COLORS => Method::AnyColors,
        HW_METHOD_TRACE => Method::Trace,
        _ => return Err(error!(Argument, "method {code} is not an HW_METHOD_ value")),
    })
}

/// A progress callback. `done` is the finished fraction of the call's current pass, from 0 to 1. A call may
/// make several passes, so the fraction may start again. Return true to continue, or false to cancel the
/// call. The callback must not throw, call longjmp, or use the handles of that call.
pub type hw_progress = Option<unsafe extern "C" fn(user: *mut c_void, done: f64) -> foreign::bool>;

/// The settings of a call. Wherever a function takes options, NULL means the defaults.
pub struct hw_options(Options);

static DEFAULTS: Options = Options::new();

/// The options behind a handle, or the defaults for NULL.
pub(super) unsafe fn or_defaults<'a>(options: *const hw_options) -> &'a Options {
    unsafe { options.as_ref() }.map_or(&DEFAULTS, |options| &options.0)
}

/// Replaces the options by a changed copy, so that a refused value leaves them as they were.
unsafe fn update(options: *mut hw_options, change: impl FnOnce(Options) -> Result<Options>) -> hw_status {
    guard(|| {
        let options = unsafe { borrow_mut(options, "options") }?;
        options.0 = change(options.0.clone())?;
        Ok(())
    })
}

/// ==== Options =======================================================================================
///
/// Creates options with the default settings.
#[unsafe(no_mangle)]
pub extern "C" fn hw_options_new() -> *mut hw_options {
    new_handle_or_null(hw_options(Options::new()))
}

/// Creates a copy of the options, with the same progress callback.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_options_copy(options: *const hw_options) -> *mut hw_options {
    new_handle_or_null(hw_options(unsafe { or_defaults(options) }.clone()))
}

/// Frees options. Trainers and accumulators that were created with them keep their own copy.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_options_free(options: *mut hw_options) {
    unsafe { free_handle(options) }
}

/// Sets the maximum number of threads; 0 means one per core. The default is 1. Threads end before the call
/// returns, and none is started for a small input. The output is the same for any number of threads.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_options_set_threads(options: *mut hw_options, threads: u32) -> hw_status {
    unsafe { update(options, |options| Ok(options.threads(threads))) }
}

/// Sets the seed of all random choices. The default is 0. The geometry of a result does not depend on it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_options_set_seed(options: *mut hw_options, seed: u64) -> hw_status {
    unsafe { update(options, |options| Ok(options.seed(seed))) }
}

/// Selects the algorithm, as an `HW_METHOD_` value. Every method gives the same geometry. A call that the
/// method does not apply to fails with `HW_ERROR_ARGUMENT`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_options_set_method(options: *mut hw_options, method: u32) -> hw_status {
    unsafe { update(options, |options| Ok(options.method(method_of(method)?))) }
}

/// For 2D Pareto fronts: sets for each axis whether smaller values are better. By default larger ones are.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_options_set_minimize(
    options: *mut hw_options,
    x: foreign::bool,
    y: foreign::bool,
) -> hw_status {
    unsafe { update(options, |options| Ok(options.minimize(x.is_true(), y.is_true()))) }
}

/// For Pareto fronts: keeps every copy of a front point, and not only the first. For 2D hulls: also keeps the
/// points that lie on an edge between two corners; of equal points, only the lowest index is kept. The
/// default is false.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_options_set_keep_ties(options: *mut hw_options, keep: foreign::bool) -> hw_status {
    unsafe { update(options, |options| Ok(options.keep_ties(keep.is_true()))) }
}

/// Ignores each point that has a NaN coordinate. The other points keep their indices. This applies to hulls,
/// fronts, ranks, triangulations, cells, trainers, accumulators and the _verify functions. The default is
/// false, so that a NaN fails with `HW_ERROR_NOT_FINITE`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_options_set_skip_nan(options: *mut hw_options, skip: foreign::bool) -> hw_status {
    unsafe { update(options, |options| Ok(options.skip_nan(skip.is_true()))) }
}

/// Has a call that makes a tessellation, an `hw_polytope_nd` or 3D cells fail with `HW_ERROR_LIMIT` as soon as it
/// would hold more than `count` simplices at once. Each facet of a triangulation's hull counts as one too. The
/// paths of `hw_hull2` and `hw_delaunay2` ignore it. The default, 0, means 2^24 or 32 for each point and periodic
/// image, whichever is more.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_options_set_max_simplices(options: *mut hw_options, count: u64) -> hw_status {
    unsafe { update(options, |options| Ok(options.max_simplices(count))) }
}

/// For `HW_METHOD_INTERLEAVED` and `HW_METHOD_CUTOFF`: sets the size of the search trees. Each point's tree
/// has about n^epsilon nodes, and is learned from about n^epsilon log2(n) frames. So a larger value costs
/// memory and learning time, and shortens the searches. It must lie in (0, 1]. The default is 0.25.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_options_set_epsilon(options: *mut hw_options, epsilon: f64) -> hw_status {
    unsafe { update(options, |options| options.epsilon(epsilon)) }
}

/// Sets a callback to which long calls report their progress; NULL, the default, turns it off. The callback
/// always runs on the thread that made the call, in that thread's floating-point mode. If it returns false,
/// the call fails with `HW_ERROR_CANCELLED` and changes no handle. `user` is passed to the callback, and must
/// outlive these options and all copies of them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_options_set_progress(
    options: *mut hw_options,
    callback: hw_progress,
    user: *mut c_void,
) -> hw_status {
    // The closure must be `Send` and `Sync`, which a raw pointer is not, so it holds the pointer as an integer.
    let user = user.expose_provenance();
    let change = |options: Options| match callback {
        Some(callback) => {
            options.progress(move |done| unsafe { callback(ptr::with_exposed_provenance_mut(user), done) }.is_true())
        }
        None => options.unreported(),
    };
    unsafe { update(options, |options| Ok(change(options))) }
}

thread_local! {
    // The core takes a plain Rust function, so the C callback and its `user` pointer are kept here for it.
    static THREAD_CALLBACK: Cell<(hw_progress, *mut c_void)> = const { Cell::new((None, ptr::null_mut())) };
}

/// Sets a second progress callback, for all long calls on this thread; NULL, the default, turns it off. It
/// runs at most 20 times a second. It also covers calls that take no options, and loaded trainers and
/// accumulators, so it is the way to respond to Ctrl-C. Measures, counts, saving and certificates do not
/// report progress.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn hw_set_thread_progress(callback: hw_progress, user: *mut c_void) {
    fn forward(done: f64) -> bool {
        let (callback, user) = THREAD_CALLBACK.get();
        callback.is_none_or(|callback| unsafe { callback(user, done) }.is_true())
    }
    THREAD_CALLBACK.set((callback, user));
    set_thread_progress(callback.map(|_| forward as _));
}
