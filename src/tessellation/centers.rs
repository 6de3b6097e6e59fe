//! The centres of the simplices' spheres.

use super::Tessellation;
use crate::error::{Result, ensure};
use crate::exact::{Focus, Generator, Plane, fine_corners};
use crate::progress::step;
use crate::util::float_mode::in_standard_mode;
use std::array::from_fn;

/// The centres that are computed at a time.
const LANES: usize = 4;

impl Tessellation {
    /// Writes the centre of the sphere through each simplex's corners, correctly rounded. A coordinate that lies beyond
    /// the range of doubles is infinite.
    ///
    /// # Errors
    ///
    /// [`Argument`](crate::ErrorKind::Argument) unless `centers` has [`dimension`](Self::dimension) values for each
    /// simplex, and the [common errors](Self#errors).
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
        let (count, wanted) = (self.len(), self.len() * self.dimension());
        ensure!(centers.len() == wanted, Argument, "{count} simplices need {wanted} values, not {}", centers.len());
        let points = self.parts.points.as_chunks::<3>().0;
        // A centre is the corner where the bisectors from corner 0 to the others meet.
        let bisectors = |corners: &[u32; 4]| {
            let [own, others @ ..] =
                corners.map(|row| Generator { point: points[row as usize], factor: 1.0, weight: 0.0 });
            (Focus { own, vectors: &[[0.0; 3]; 3] }, others.map(|other| Plane::Bisector { other, shift: [0.0; 3] }))
        };
        let batches = self.simplices().as_chunks().0.chunks(LANES).zip(centers.as_chunks_mut().0.chunks_mut(LANES));
        in_standard_mode(|| {
            for (batch, (simplices, centers)) in batches.enumerate() {
                step(LANES * batch + LANES - 1, count)?;
                let exact: [_; LANES] = from_fn(|lane| bisectors(&simplices[lane.min(simplices.len() - 1)]));
                let fine =
                    exact.each_ref().map(|(focus, planes)| planes.each_ref().map(|plane| focus.fine_plane(plane)));
                let corners = fine_corners(fine.each_ref().map(|planes| planes.each_ref()));
                for ((center, corner), (focus, planes)) in centers.iter_mut().zip(&corners).zip(&exact) {
                    *center = focus.nearest_corner(corner, || *planes);
                }
            }
            Ok(())
        })
    }
}
