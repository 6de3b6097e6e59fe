//! The smallest flat that holds a polytope, and its facets' planes within that flat, exactly.
//!
//! The flat's equations are made orthogonal by the Gram-Schmidt process without fractions. See Erlingsson, Kaltofen and
//! Musser, "Generic Gram-Schmidt orthogonalization by exact division", 1996.

use super::planes::write_unit_plane;
use super::{PolytopeND, Source, exact_values};
use crate::error::Result;
use crate::exact::{Dyadic, null_space};
use crate::progress::step;
use crate::util::float_mode::in_standard_mode;
use crate::util::memory::{Grow, collect, filled};
use crate::util::once::get_or_build;

#[derive(Default)]
pub(super) struct Flat {
    /// Vertices that span it, and their exact vectors end to end.
    pub basis: Vec<u32>,
    vectors: Vec<Dyadic>,
    /// Their normals are orthogonal to each other.
    pub equations: Vec<Vec<Dyadic>>,
    /// For each equation, the Gram determinant of the normals up to it, before they were made orthogonal.
    determinants: Vec<Dyadic>,
    pub rounded: Vec<f64>,
}

impl Flat {
    fn of(body: &PolytopeND) -> Result<Self> {
        let mut flat = Self::default();
        if body.rank == 0 {
            return Ok(flat);
        }
        let len = body.columns + 1;
        let mut equations = null_space(&[], len)?;
        for vertex in 0..body.indices.len() {
            step(vertex, body.indices.len())?;
            let vector = body.exact_vertex(vertex as u32)?;
            if equations.iter().any(|equation| Dyadic::dot(equation, &vector).sign().is_ne()) {
                flat.basis.try_push(vertex as u32)?;
                flat.vectors.try_extend(vector)?;
                equations = null_space(&flat.vectors, len)?;
            }
            if flat.basis.len() == body.rank {
                break;
            }
        }
        flat.rounded = filled(equations.len() * len, 0.0)?;
        for (at, equation) in equations.iter().enumerate() {
            let orthogonal = flat.project(equation)?;
            write_unit_plane(&orthogonal, &mut flat.rounded[at * len..][..len]);
            flat.determinants.try_push(Dyadic::dot(&orthogonal[..len - 1], equation))?;
            flat.equations.try_push(orthogonal)?;
        }
        Ok(flat)
    }

    /// A plane whose normal is orthogonal to the equations, and that is a positive multiple of this one on the flat.
    fn project(&self, plane: &[Dyadic]) -> Result<Vec<Dyadic>> {
        let mut projected = collect(plane.iter().cloned())?;
        let mut divisor = &Dyadic::from(1.0);
        for (equation, determinant) in self.equations.iter().zip(&self.determinants) {
            let along = Dyadic::dot(&plane[..plane.len() - 1], equation);
            for (own, part) in projected.iter_mut().zip(equation) {
                *own = (determinant * own - &along * part).exact_quotient(divisor);
            }
            divisor = determinant;
        }
        Ok(projected)
    }
}

impl PolytopeND {
    /// The equations of the flat that it lies in: one for each dimension that it lacks, and none if it is empty. Each
    /// is a unit normal and then an offset, as in [`planes`](Self::planes). The normals are orthogonal to each other.
    ///
    /// # Errors
    /// Only the [common errors](Self#errors).
    pub fn equalities(&self) -> Result<&[f64]> {
        in_standard_mode(|| Ok(&self.flat()?.rounded[..]))
    }

    pub(super) fn flat(&self) -> Result<&Flat> {
        get_or_build(&self.tables.flat, || Flat::of(self))
    }

    /// An exact facet's plane. Its normal points outward, and lies within the flat.
    pub(super) fn exact_plane(&self, facet: u32) -> Result<Vec<Dyadic>> {
        let (flat, len) = (self.flat()?, self.columns + 1);
        if let Source::Halfspaces(halfspaces) = &self.source {
            return flat.project(&exact_values(halfspaces.plane(facet))?);
        }
        let corners = self.corners(self.boundary()?, self.first_simplices()?[facet as usize]);
        // Any plane through the corners will do, unless it holds the whole flat.
        for plane in null_space(&self.exact_vertices(corners.iter().copied())?, len)? {
            let mut sides = flat.vectors.chunks_exact(len).map(|vertex| Dyadic::dot(&plane, vertex).sign());
            if let Some(side) = sides.find(|side| side.is_ne()) {
                return flat.project(&collect(plane.into_iter().map(|part| if side.is_gt() { -part } else { part }))?);
            }
        }
        unreachable!("a facet has one dimension fewer than the flat")
    }
}
