//! The extreme rays of a cone, by trying every subset of its constraints.

use super::linear::{Span, Vector, negated, side};
use num_bigint::Sign;
use std::collections::BTreeMap;

/// Each ray under the ascending rows that it is orthogonal to.
pub type Rays = BTreeMap<Vec<u32>, Vector>;

/// The extreme rays among the vectors in the span of the rows that have no positive dot product with any. If the rows
/// are points, these are the facets of their hull. If they are halfspaces, these are the corners.
pub fn extreme_rays(width: usize, rows: &[Vector]) -> Rays {
    let mut rays = Rays::new();
    search(&mut Span::new(width, &Span::new(width, rows).complement()), rows, 0, &mut rays);
    rays
}

fn search(chosen: &mut Span, rows: &[Vector], next: usize, rays: &mut Rays) {
    if chosen.nullity() == 1 {
        let ray = chosen.normal();
        let sides: Vec<Sign> = rows.iter().map(|row| side(&ray, row)).collect();
        if !(sides.contains(&Sign::Plus) && sides.contains(&Sign::Minus)) {
            let touched = (0..rows.len() as u32).filter(|&row| sides[row as usize] == Sign::NoSign).collect();
            rays.insert(touched, if sides.contains(&Sign::Plus) { negated(&ray) } else { ray });
        }
        return;
    }
    for row in next..(rows.len() + 2).saturating_sub(chosen.nullity()).min(rows.len()) {
        if chosen.add(&rows[row]) {
            search(chosen, rows, row + 1, rays);
            chosen.pop();
        }
    }
}
