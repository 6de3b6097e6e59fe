//! What can be asked of a loaded result, whose input is unknown.

use super::body::{bits, check_depths, facets};
use super::envelope::{LIFTINGS, Lifting};
use super::fan::without;
use super::matrix::Matrix;
use crate::support::tetrahedra::oriented;
use hullwright::{ErrorKind, NO_NEIGHBOR, PolytopeND, Result, Tessellation};

/// The bits of every array of a tessellation, and of its answers for some probes.
pub fn answers(mesh: &Tessellation, lifting: Lifting, probes: &Matrix) -> Result<Vec<u64>> {
    let (mut found, mut weights) = (vec![0; probes.len()], vec![0.0; (mesh.dimension() + 1) * probes.len()]);
    mesh.find(&probes.with_columns(mesh.columns(), |_| unreachable!()), 0.1, &mut found, Some(&mut weights))?;
    let mut heights = vec![0.0; probes.len()];
    let mut per_simplex = vec![0.0; (mesh.columns() + usize::from(lifting == Lifting::Heights)) * mesh.len()];
    if lifting == Lifting::Paraboloid {
        mesh.circumcenters(&mut per_simplex)?;
    } else {
        mesh.planes(&mut per_simplex)?;
        mesh.heights(probes, &mut heights)?;
    }
    let lists = [mesh.simplices(), mesh.neighbors(), &found].concat().into_iter().map(u64::from);
    Ok(lists.chain([weights, heights, per_simplex].concat().into_iter().map(f64::to_bits)).collect())
}

/// Neighbours must name each other across the same rows.
fn check_links(corners: usize, simplices: &[u32], neighbors: &[u32]) {
    assert_eq!(simplices.len(), neighbors.len());
    let ridge = |at: usize| oriented(without(&simplices[at - at % corners..][..corners], at % corners)).0;
    for (at, &other) in neighbors.iter().enumerate().filter(|pair| *pair.1 != NO_NEIGHBOR) {
        let mut links = other as usize * corners..(other as usize + 1) * corners;
        assert!(
            links.any(|back| neighbors[back] as usize == at / corners && ridge(back) == ridge(at)),
            "a one-way link"
        );
    }
}

/// Whatever was loaded, its arrays must fit together, its queries must work, and it must load again.
pub fn check_loaded_polytope(polytope: &PolytopeND) {
    let arrays = match bits(polytope) {
        Ok(arrays) => arrays,
        // The file has its own limit on the simplices that are made on demand.
        Err(error) => return assert_eq!(error.kind(), ErrorKind::Limit, "{error}"),
    };
    assert_eq!(bits(&PolytopeND::load(&polytope.save().unwrap()).unwrap()).unwrap(), arrays);
    let (indices, simplices) = (polytope.indices(), polytope.simplices().unwrap());
    assert!(indices.is_sorted_by(|a, b| a < b) && polytope.vertices().iter().all(|part| part.is_finite()));
    assert!(simplices.iter().chain(facets(polytope).iter().flatten()).all(|row| indices.contains(row)));
    check_links(polytope.dimension().max(1) as usize, simplices, polytope.neighbors().unwrap());
    if polytope.columns() > 0 {
        check_depths(polytope, &Matrix::from_fn(1, polytope.columns(), |_, _| 0.5));
    }
}

/// As [`check_loaded_polytope`].
pub fn check_loaded_mesh(mesh: &Tessellation) {
    check_links(mesh.dimension() + 1, mesh.simplices(), mesh.neighbors());
    assert_eq!(Tessellation::load(&mesh.save().unwrap()).unwrap().simplices(), mesh.simplices());
    // Only the lifting that it was made with fits its queries.
    let probe = Matrix::from_fn(1, mesh.columns() + 1, |_, _| 0.5);
    assert!(LIFTINGS.iter().any(|&lifting| answers(mesh, lifting, &probe).is_ok()));
}
