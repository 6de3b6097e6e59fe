//! The centres of the simplices' spheres.
//!
//! In 2D and 3D they are computed in double-doubles, unless those leave the rounding in doubt. Other dimensions take
//! big integers.

use super::rational::solve;
use super::{Parts, Tessellation};
use crate::error::{Result, ensure};
use crate::exact::{Circumcenter, Dyadic, Focus, Generator, Plane, PointQueue, fine_corners};
use crate::progress::step;
use crate::util::memory::{Grow, collect};
use crate::util::scaled::to_3d;
use std::array::from_fn;

/// The centres that are computed at a time in 3D.
const LANES: usize = 4;

impl Tessellation {
    /// Writes the centre of the sphere through each simplex's corners, correctly rounded. A coordinate that lies beyond
    /// the range of doubles is infinite.
    ///
    /// # Errors
    ///
    /// [`Argument`](crate::ErrorKind::Argument) for a lower hull, or unless `centers` has
    /// [`dimension`](Self::dimension) values for each simplex, and the [common errors](Self#errors).
    ///
    /// ```
    /// use hullwright::{Options, delaunay3};
    ///
    /// let mut center = [0.0; 3];
    /// delaunay3(&[[0, 0, 0], [4, 0, 0], [0, 2, 0], [0, 0, 1]], &Options::new())?.circumcenters(&mut center)?;
    /// assert_eq!(center, [2.0, 1.0, 0.5]);
    /// # Ok::<(), hullwright::Error>(())
    /// ```
    pub fn circumcenters(&self, centers: &mut [f64]) -> Result<()> {
        ensure!(self.parts.lift.is_none(), Argument, "only Delaunay simplices have circumcenters, not a lower hull");
        self.write_for_simplices(centers, self.dimension(), |draft| match self.dimension() {
            2 => self.centers_of_triangles(draft.as_chunks_mut().0),
            3 => self.centers_of_tetrahedra(draft),
            size => self.for_each_simplex(draft, size, |corners, center| exact_center(&self.parts, corners, center)),
        })
    }

    fn centers_of_triangles(&self, centers: &mut [[f64; 2]]) -> Result<()> {
        let points = self.parts.points.as_chunks::<2>().0;
        let mut queue = PointQueue::new();
        for (at, corners) in self.simplices().as_chunks::<3>().0.iter().enumerate() {
            step(at, self.len())?;
            centers[at] = [f64::NAN; 2];
            queue.push(Circumcenter(corners.map(|row| to_3d(points[row as usize]))), at, centers);
        }
        queue.flush(centers);
        Ok(())
    }

    fn centers_of_tetrahedra(&self, centers: &mut [f64]) -> Result<()> {
        let points = self.parts.points.as_chunks::<3>().0;
        // A centre is the corner where the bisectors from corner 0 to the others meet.
        let bisectors = |corners: &[u32; 4]| {
            let [own, others @ ..] =
                corners.map(|row| Generator { point: points[row as usize], factor: 1.0, weight: 0.0 });
            (Focus { own, vectors: &[[0.0; 3]; 3] }, others.map(|other| Plane::Bisector { other, shift: [0.0; 3] }))
        };
        let batches = self.simplices().as_chunks().0.chunks(LANES).zip(centers.as_chunks_mut().0.chunks_mut(LANES));
        for (batch, (simplices, centers)) in batches.enumerate() {
            step(LANES * batch + LANES - 1, self.len())?;
            let exact: [_; LANES] = from_fn(|lane| bisectors(&simplices[lane.min(simplices.len() - 1)]));
            let fine = exact.each_ref().map(|(focus, planes)| planes.each_ref().map(|plane| focus.fine_plane(plane)));
            let corners = fine_corners(fine.each_ref().map(|planes| planes.each_ref()));
            for ((center, corner), (focus, planes)) in centers.iter_mut().zip(&corners).zip(&exact) {
                *center = focus.nearest_corner(corner, || *planes);
            }
        }
        Ok(())
    }
}

/// Relative to corner 0, the centre c satisfies e · c = e · e / 2 for each edge e from that corner.
fn exact_center(parts: &Parts, corners: &[u32], center: &mut [f64]) -> Result<()> {
    let origin = parts.point(corners[0]);
    let mut equations = Vec::new();
    for &row in &corners[1..] {
        let edge = collect(parts.offset(origin, parts.point(row)))?;
        let right = Dyadic::dot(&edge, &edge).times_two_to(-1);
        equations.try_extend(edge.into_iter().chain([right]))?;
    }
    let (offsets, denominator) = solve(&equations, center.len())?.expect("no simplex is flat");
    for ((coordinate, offset), &start) in center.iter_mut().zip(offsets).zip(origin) {
        *coordinate = (offset + &denominator * &Dyadic::from(start)).nearest_quotient(&denominator);
    }
    Ok(())
}
