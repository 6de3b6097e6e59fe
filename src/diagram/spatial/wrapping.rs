//! Building a mesh on the torus. Insertion there needs a start whose tetrahedra already [fit](super::torus).
//!
//! 1. Lay a coarse grid of boxes over the unit cell, and take the site nearest to the middle of each: the *seeds*.
//! 2. Triangulate the seeds with their images, in a band.
//! 3. Fold that onto the torus. Of each tetrahedron's periodic copies, keep the one whose least site is primary.
//! 4. Prove the result as for a carried mesh. That fails if the seeds leave a large gap.
//! 5. Insert the other sites.

use super::miniature::Miniature;
use super::space::{Image, Space};
use super::torus::{Torus, combine};
use super::{Buffers, Diagram, Frame, Tetrahedra, is_regular_torus};
use crate::diagram::work::{Step, go_on_if};
use crate::error::Result;
use crate::exact::insphere::plus;
use crate::mesh::NONE;
use crate::options::Options;
use crate::progress::step;
use crate::util::memory::{Grow, filled};
use crate::util::vector::{length, squared};
use std::array::from_fn;

/// The boxes across the least width of the unit cell. An edge between seeds spans about one box, and a quarter of the
/// unit cell leaves it room to be longer. More would fail less often, and cost more.
const BOXES_ACROSS: f64 = 4.0;
/// The depth of the seeds' band, in boxes.
const LAYERS: f32 = 2.0;
/// With fewer points for each box, the seeds are too uneven, and a band of all the points costs little more anyway.
const FEWEST_IN_BOX: usize = 4;

/// How many boxes there are along each reduced vector, if the frame has enough points for them.
pub(super) fn boxes_for(frame: &Frame) -> Option<[usize; 3]> {
    let torus = Torus::of(frame.lattice.as_ref()?)?;
    // It rounds up, unless the length is over a whole number by little more than rounding.
    let boxes = torus.steps.map(|step| (BOXES_ACROSS * length(step) / torus.least_width + 0.9) as usize);
    (frame.present() >= FEWEST_IN_BOX * boxes.iter().product::<usize>()).then_some(boxes)
}

/// For a wrapped diagram whose sites are listed.
pub(super) fn triangulate(diagram: &mut Diagram, boxes: [usize; 3], buffers: &mut Buffers, options: &Options) -> Step {
    let Diagram { sites, mesh, .. } = diagram;
    let space = Space::of_sites(sites);
    let torus = space.torus.expect("a wrapped frame has a torus");
    let seeds = choose_seeds(&space, &torus, boxes)?;

    let mut band = Miniature::default();
    band.clear(sites)?;
    let depth = boxes.map(|count| LAYERS / count as f32);
    for &site in seeds.iter().filter(|&&site| site != NONE) {
        for wrap in sites.frame.placements[sites.rows[site as usize] as usize].window(depth).offsets() {
            let position = plus(sites.positions[site as usize], combine(wrap.map(f64::from), &torus.steps));
            band.add(sites, Image { site, wrap }, position)?;
        }
    }
    go_on_if(band.triangulate(sites)?)?;

    mesh.clear(super::expected_tetrahedra(sites.len()))?;
    fold(&band, mesh)?;
    drop(band);
    go_on_if(mesh.pair_facets()? && is_regular_torus(mesh, &space, &mut buffers.inspection, options)?)?;

    let mut is_vertex = filled(sites.len(), false)?;
    mesh.corners.iter().for_each(|&site| is_vertex[site as usize] = true);
    let others = (sites.first_real() as u32..sites.len() as u32).filter(|&site| !is_vertex[site as usize]);
    buffers.builder.insert_at_random(mesh, &space, others, options)
}

/// Step 1. A box without a site gets `NONE`.
fn choose_seeds(space: &Space<'_>, torus: &Torus, boxes: [usize; 3]) -> Result<Vec<u32>> {
    let sites = space.sites;
    let mut seeds = filled(boxes.iter().product(), NONE)?;
    let mut least = filled(seeds.len(), f64::INFINITY)?;
    for site in sites.first_real()..sites.len() {
        step(site, sites.len())?;
        let fractions = torus.fractions(sites.positions[site]);
        let place: [usize; 3] = from_fn(|axis| ((fractions[axis] * boxes[axis] as f64) as usize).min(boxes[axis] - 1));
        let from_middle = from_fn(|axis| fractions[axis] - (place[axis] as f64 + 0.5) / boxes[axis] as f64);
        let power = squared(combine(from_middle, &torus.steps)) - sites.weights.get(site).unwrap_or(&0.0);
        let at = (place[2] * boxes[1] + place[1]) * boxes[0] + place[0];
        if power < least[at] {
            least[at] = power;
            seeds[at] = site as u32;
        }
    }
    Ok(seeds)
}

/// Step 3. It sets only the corners.
fn fold(band: &Miniature, mesh: &mut Tetrahedra) -> Step {
    for corners in band.mesh.corners.as_chunks::<4>().0.iter().filter(|corners| !corners.contains(&0)) {
        let images = corners.map(|vertex| band.images[vertex as usize]);
        if images.iter().min_by_key(|image| image.site).is_some_and(|least| least.wrap == [0; 3]) {
            let sites = images.map(|image| image.site);
            go_on_if((1..4).all(|at| !sites[..at].contains(&sites[at])))?;
            mesh.corners.try_extend(sites)?;
        }
    }
    Ok(())
}
