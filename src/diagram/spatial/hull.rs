//! Proving that the boundary of a repaired mesh winds once, as in Mehlhorn and others, "Checking geometric programs or
//! verification of geometric structures". A surface that is convex at every edge can still wind twice, as a pentagram
//! does.
//!
//! 1. Take a centre, and check that it is strictly behind every facet. Seen from there, the facets then cover every
//!    direction equally often.
//! 2. Take one direction, and check that only one facet holds it.
//!
//! The two are rounded, and the tests exact. In a hull that is only a few ulps thick they may miss, which rejects it.

use super::Tetrahedra;
use crate::error::Result;
use crate::exact::orient3;
use crate::points::Point;
use crate::progress::step;
use crate::util::memory::Grow;
use crate::util::vector::add_multiple;

/// For a compact mesh over exact positions. `infinite` is a buffer.
pub(super) fn winds_once(mesh: &Tetrahedra, positions: &[Point<3>], infinite: &mut Vec<u32>) -> Result<bool> {
    mesh.list_places_of(0, infinite)?;
    // Counter-clockwise from outside.
    let triangle = |facet: u32| {
        let [_, a, b, c] = mesh.corners_from(facet);
        [a, c, b].map(|vertex| positions[vertex as usize])
    };
    let mean = |facets: &[u32]| {
        let share = 1.0 / (3 * facets.len()) as f64;
        facets.iter().flat_map(|&facet| triangle(facet)).fold([0.0; 3], |sum, corner| add_multiple(sum, share, corner))
    };
    let center = mean(infinite);
    let target = mean(&infinite[..infinite.len().min(1)]);
    if !center.iter().chain(&target).all(|part| part.is_finite()) {
        return Ok(false);
    }
    let mut holders = 0;
    for (at, &facet) in infinite.iter().enumerate() {
        step(at, infinite.len())?;
        let [a, b, c] = &triangle(facet);
        if orient3(a, b, c, &center).is_ge() {
            return Ok(false);
        }
        holders +=
            usize::from([[a, b], [b, c], [c, a]].iter().all(|[from, to]| orient3(&center, from, to, &target).is_ge()));
    }
    Ok(holders == 1)
}

impl Tetrahedra {
    /// Lists the facets of a compact mesh that lie opposite a vertex, by a scan of all.
    pub(super) fn list_places_of(&self, vertex: u32, facets: &mut Vec<u32>) -> Result<()> {
        facets.clear();
        // Most stretches do not have it, and a vector loop passes over them.
        const STRETCH: usize = 64;
        for (stretch, corners) in self.corners.chunks(STRETCH).enumerate() {
            if corners.iter().fold(false, |has_it, &corner| has_it | (corner == vertex)) {
                let places = ((STRETCH * stretch) as u32..).zip(corners).filter(|place| *place.1 == vertex);
                facets.try_extend(places.map(|place| place.0))?;
            }
        }
        Ok(())
    }
}
