//! The right hulls and fronts, found slowly.

use super::integer::{exact, turn};
use hullwright::{Front, Method, Polygon, Trainer};
use std::cmp::Ordering;

pub fn hull(points: &[[f64; 2]], keep_ties: bool) -> Vec<u32> {
    let points = exact(points);
    let mut sorted: Vec<usize> = (0..points.len()).collect();
    sorted.sort_by_key(|&index| &points[index]);
    sorted.dedup_by_key(|index| &points[*index]);
    let turn = |a: usize, b: usize, c: usize| turn(&points[a], &points[b], &points[c]);
    let half = |order: &mut dyn Iterator<Item = usize>| {
        let mut chain: Vec<usize> = Vec::new();
        for next in order {
            while let [.., a, b] = chain[..]
                && (turn(a, b, next) == Ordering::Less || (turn(a, b, next).is_eq() && !keep_ties))
            {
                chain.pop();
            }
            chain.push(next);
        }
        chain
    };
    let mut ring = half(&mut sorted.iter().copied());
    if sorted.windows(3).any(|three| turn(three[0], three[1], three[2]).is_ne()) {
        ring.extend(&half(&mut sorted.iter().rev().copied())[1..]);
        ring.pop();
    }
    ring.into_iter().map(|index| index as u32).collect()
}

pub fn front(points: &[[f64; 2]], minimize: [bool; 2], keep_ties: bool) -> Vec<u32> {
    let score = |index: u32| [0, 1].map(|axis| points[index as usize][axis] * if minimize[axis] { -1.0 } else { 1.0 });
    let beats = |a: u32, b: u32| match (score(a), score(b)) {
        (p, q) if p == q => !keep_ties && a < b,
        (p, q) => p[0] >= q[0] && p[1] >= q[1],
    };
    let mut front: Vec<u32> = Vec::new();
    for index in 0..points.len() as u32 {
        if !front.iter().any(|&other| beats(other, index)) {
            front.retain(|&other| !beats(index, other));
            front.push(index);
        }
    }
    front.sort_by(|&a, &b| points[a as usize][0].partial_cmp(&points[b as usize][0]).unwrap());
    front
}

/// Checks every planar query that a trainer of this method has, on one frame.
pub fn check_frame(trainer: &mut Trainer, method: Method, frame: &[[f64; 2]], keep_ties: bool) {
    let (mut polygon, mut maxima) = (Polygon::default(), Front::default());
    trainer.hull2(frame, &mut polygon).unwrap();
    assert_eq!(polygon.indices(), hull(frame, keep_ties));
    if method != Method::Cutoff {
        trainer.maxima2(frame, &mut maxima).unwrap();
        assert_eq!(maxima.indices(), front(frame, [false; 2], keep_ties));
    }
}
