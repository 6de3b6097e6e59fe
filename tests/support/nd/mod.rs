//! The big-integer oracle for any dimension, and its inputs. Shares no code with the library.
//!
//! A result of any size is proved right by a certificate: `body` for a polytope, and `envelope` for a lower hull or a
//! Delaunay tessellation. Small ones are also solved from scratch, by `subsets` and `programme`.

pub mod body;
pub mod envelope;
pub mod fan;
pub mod halfspaces;
pub mod inputs;
pub mod linear;
pub mod matrix;
pub mod programme;
pub mod sample;
pub mod saved;
pub mod simplify;
pub mod subsets;

/// Infinities must be equal. A few subnormal steps are always allowed, as no relative accuracy holds there.
#[track_caller]
pub fn assert_near(value: f64, expected: f64, slack: f64, what: &str) {
    let is_near = value == expected || expected.is_finite() && (value - expected).abs() <= slack + 1e-322;
    assert!(is_near, "{what} is {value:e}, not {expected:e}");
}

pub fn largest(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |size, value| value.abs().max(size))
}

pub fn rounded_dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// `normal . point + offset`, rounded.
pub fn level(plane: &[f64], point: &[f64]) -> f64 {
    rounded_dot(plane, point) + plane[point.len()]
}
