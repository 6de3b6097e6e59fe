//! Threads, progress, and small stacks.

use crate::support::assert_fails;
use crate::support::calls::{Call, Inputs, calls, nd_calls, voronoi3_calls};
use crate::support::inputs::{Kind, Source};
use crate::support::nd::body::bits;
use crate::support::nd::inputs::Family;
use crate::support::spatial::{hull, shape};
use hullwright::{ErrorKind, HalfspaceIndex, Method, Options, hull2, hull3, set_thread_progress};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::thread;
use std::time::Duration;

#[test]
fn the_output_is_that_of_one_thread() {
    let inputs = Inputs::new(200_000);
    for call in calls(&[(Method::Auto, 7)]).iter().filter(|call| !call.name.contains("AnyColors")) {
        let [one, three] = [1, 3].map(|threads| call.outcome(&inputs, &Options::new().threads(threads)));
        assert_eq!(one, three, "{}", call.name);
    }
}

#[test]
fn ties_and_copies_at_the_seams_between_threads() {
    let mut source = Source::new(1);
    for kind in [Kind::Line, Kind::Flat, Kind::Copies, Kind::Bowl, Kind::Diamond, Kind::Ball] {
        let points = source.points::<2>(kind, 600_000);
        for options in [Options::new(), Options::new().keep_ties(true)] {
            let [one, others @ ..] =
                [1, 0, 7].map(|threads| hull2(&points, &options.clone().threads(threads)).unwrap());
            others.iter().for_each(|other| assert_eq!(other.indices(), one.indices(), "{kind:?}"));
        }
    }
}

/// Cancels each call at later and later reports until it finishes. Those with these words in their names must report.
fn check_cancelling(inputs: &Inputs, calls: &[Call], reporting: &[&str]) {
    let (caller, countdown) = (thread::current().id(), Arc::new(AtomicUsize::new(usize::MAX)));
    let remaining = Arc::clone(&countdown);
    let options = Options::new().threads(2).progress(move |done| {
        assert!(thread::current().id() == caller && (0.0..=1.0).contains(&done));
        remaining.fetch_sub(1, SeqCst) != 0
    });
    let mut cancelled = Vec::new();
    for call in calls.iter().filter(|call| !call.name.contains("AnyColors")) {
        countdown.store(usize::MAX, SeqCst);
        let (expected, mut handles) = (call.outcome(inputs, &options), call.handles(inputs, &options));
        let before = handles.digest();
        for reports in (0..).map(|power| (1 << power) - 1) {
            countdown.store(reports, SeqCst);
            let Err(error) = (call.run)(inputs, &options, &mut handles) else { break };
            assert_eq!((error.kind(), handles.digest()), (ErrorKind::Cancelled, before), "{}", call.name);
            cancelled.push(call.name.clone());
        }
        assert_eq!(handles.digest(), expected, "{}", call.name);
    }
    for name in reporting {
        assert!(cancelled.iter().any(|other| other.contains(name)), "{name} never reported");
    }
}

#[test]
fn cancelling_at_any_report_changes_nothing() {
    let reporting = [
        "maxima",
        "ranks",
        "sphere",
        "hull\", RandomSlope",
        "split\", Peel",
        "Delaunay",
        "periodic cells",
        "trained hull\"",
        "add",
    ];
    check_cancelling(&Inputs::new(150_000), &calls(&[(Method::Auto, 5)]), &reporting);
}

#[test]
fn cancelling_tetrahedra_or_3d_cells_at_any_report_changes_nothing() {
    let reporting = ["\"tetrahedra\"", "volumes on a 3D torus", "carried tetrahedra", "carried 3D torus\""];
    check_cancelling(&Inputs::with_liquid(1000, 8500), &voronoi3_calls(), &reporting);
}

#[test]
fn cancelling_a_call_in_four_dimensions_at_any_report_changes_nothing() {
    let reporting = ["\"4D hull\"", "\"4D planes", "4D simplices"];
    check_cancelling(&Inputs::with_liquid(1000, 8500), &nd_calls(), &reporting);
}

#[test]
fn the_threads_callback_cancels_any_call_and_nothing_changes() {
    let (inputs, options) = (Inputs::new(150_000), Options::new().threads(2));
    let mut cancelled = Vec::new();
    for call in calls(&[(Method::Auto, 2)]).iter().filter(|call| !call.name.contains("AnyColors")) {
        let mut handles = call.handles(&inputs, &options).fresh_copy(&inputs);
        let before = handles.digest();
        set_thread_progress(Some(|_| false));
        // By then a report is due at the first chance.
        thread::sleep(Duration::from_millis(50));
        let outcome = (call.run)(&inputs, &options, &mut handles);
        set_thread_progress(None);
        if let Err(error) = outcome {
            assert_eq!((error.kind(), handles.digest()), (ErrorKind::Cancelled, before), "{}", call.name);
            cancelled.push(call.name.clone());
        }
    }
    for name in ["import", "results saved", "trained hull\"", "feed", "add", "halfspace"] {
        assert!(cancelled.iter().any(|other| other.contains(name)), "{name} never reported");
    }
}

#[test]
fn a_cancelled_batch_of_queries_writes_nothing() {
    let points = Source::new(3).points::<2>(Kind::Ball, 1000);
    let (polygon, mut locations) = (hull2(&points, &Options::new()).unwrap(), [9u8; 1000]);
    set_thread_progress(Some(|_| false));
    thread::sleep(Duration::from_millis(50));
    assert_fails(polygon.locate(&points, &mut locations), ErrorKind::Cancelled, "cancelled");
    assert_eq!(locations, [9; 1000]);
    set_thread_progress(Some(|_| true));
    polygon.locate(&points, &mut locations).unwrap();
    assert_eq!(locations.iter().filter(|&&location| location == 2).count(), 1000 - polygon.indices().len());
}

#[test]
fn eight_threads_share_a_polytope_and_an_index() {
    let points = Source::new(2).points::<3>(Kind::Sphere, 5000);
    let ask = |polytope: &hullwright::Polytope, index: &HalfspaceIndex| {
        let mut locations = vec![0u8; 100];
        polytope.locate(&points[..100], &mut locations).unwrap();
        let parts =
            polytope.split(&polytope.ids().iter().map(|id| id % 2).collect::<Vec<_>>(), 2, &Options::new()).unwrap();
        let lists = (polytope.face(7).unwrap().to_vec(), polytope.vertex_neighbors(7).unwrap().to_vec());
        (
            locations,
            lists,
            polytope.extreme([1.0; 3]),
            shape(&parts[0]),
            shape(&index.hull([1.0, 1.0, 1.0, -1.0]).unwrap()),
        )
    };
    let (shared, index) = (hull(&points), HalfspaceIndex::new(&hull(&points), &Options::new()).unwrap());
    let (expected, start) = (ask(&hull(&points), &index), std::sync::Barrier::new(8));
    thread::scope(|scope| {
        for _ in 0..8 {
            scope.spawn(|| {
                start.wait();
                assert_eq!(ask(&shared, &index), expected);
            });
        }
    });
}

#[test]
fn eight_threads_read_the_arrays_of_a_new_4d_polytope_at_once() {
    let points = Source::new(4).rows(Family::Sphere, 200, 4);
    let [shared, own] = [0; 2].map(|_| hullwright::hull(&points, &Options::new()).unwrap());
    let (expected, start) = (bits(&own).unwrap(), std::sync::Barrier::new(8));
    thread::scope(|scope| {
        for _ in 0..8 {
            scope.spawn(|| {
                start.wait();
                assert!(bits(&shared).unwrap() == expected);
            });
        }
    });
}

#[test]
fn a_small_stack_is_enough() {
    let work = || {
        let inputs = Inputs::new(40_000);
        for call in calls(&[(Method::Auto, 6)]) {
            assert_ne!(call.outcome(&inputs, &Options::new()), 0);
        }
        let spiral: Vec<[f64; 3]> =
            (0..2000).map(|at| [1.4f64.powi(at - 1000), 1.3f64.powi(at - 1000), f64::from(at % 7)]).collect();
        hull3(&spiral, &Options::new()).unwrap().validate().unwrap();
        bits(&hullwright::hull(&Source::new(5).rows(Family::Lattice, 28, 16), &Options::new()).unwrap()).unwrap();
    };
    thread::Builder::new().stack_size(256 << 10).spawn(work).unwrap().join().unwrap();
}
