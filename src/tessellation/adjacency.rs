//! Which simplices share a face, and which points share an edge.
//!
//! A *face* is some of a simplex's corners, given by their input rows. Its *star* is the simplices that have them all.

use super::Tessellation;
use crate::error::{Result, ensure};
use crate::progress::step;
use crate::util::groups::Groups;
use crate::util::memory::{Grow, filled};
use crate::util::once::get_or_build;

impl Tessellation {
    /// The points that share an edge with each input point, as the offsets and indices of a CSR matrix. The neighbours
    /// of point i are `indices[offsets[i]..offsets[i + 1]]`, ascending.
    ///
    /// There is an offset for each row of the input, and one more. A point that is a corner of no simplex has no
    /// neighbours: a later copy of another, a row that was skipped, any of a flat set, or one above a lower hull.
    ///
    /// # Errors
    ///
    /// [`Limit`](crate::ErrorKind::Limit) if the simplices have 2³² corners in all, or the points as many neighbours,
    /// and the [common errors](Self#errors).
    ///
    /// ```
    /// use hullwright::{Options, delaunay3};
    ///
    /// let mesh = delaunay3(&[[0, 0, 0], [4, 0, 0], [0, 4, 0], [0, 0, 4], [0, 0, 4]], &Options::new())?;
    /// let (offsets, indices) = mesh.vertex_neighbors()?;
    /// assert_eq!(offsets, [0, 3, 6, 9, 12, 12]);
    /// assert_eq!(indices[3..6], [0, 2, 3]);
    /// # Ok::<(), hullwright::Error>(())
    /// ```
    pub fn vertex_neighbors(&self) -> Result<(&[u32], &[u32])> {
        let neighbors = get_or_build(&self.tables.vertex_neighbors, || self.list_neighbors())?;
        Ok((&neighbors.starts, &neighbors.items))
    }

    fn list_neighbors(&self) -> Result<Groups<u32>> {
        let rows = self.parts.rows();
        let stars = self.stars()?;
        let mut lists = Groups { items: Vec::new(), starts: filled(rows + 1, 0)? };
        // The last row in whose list each one was put.
        let mut listed_for = filled(rows, u32::MAX)?;
        let mut done = 0;
        for row in 0..rows {
            listed_for[row] = row as u32;
            for &simplex in stars.get(row) {
                step(done, stars.items.len())?;
                done += 1;
                for &other in self.parts.corners(simplex) {
                    if std::mem::replace(&mut listed_for[other as usize], row as u32) != row as u32 {
                        lists.items.try_push(other)?;
                    }
                }
            }
            lists.starts[row + 1] = as_offset(lists.items.len(), "neighbours")?;
            lists.get_mut(row).sort_unstable();
        }
        Ok(lists)
    }

    /// The star of a face, ascending.
    pub(super) fn star(&self, face: &[u32]) -> Result<impl Iterator<Item = u32>> {
        let stars = self.stars()?;
        let shortest = face.iter().map(|&row| stars.get(row as usize)).min_by_key(|star| star.len());
        let has_face = move |&simplex: &u32| face.iter().all(|row| self.parts.corners(simplex).contains(row));
        Ok(shortest.expect("a face has a corner").iter().copied().filter(has_face))
    }

    /// The lowest-numbered simplex that has this face.
    pub(super) fn lowest_around(&self, face: &[u32]) -> Result<u32> {
        Ok(self.star(face)?.next().expect("a face belongs to a simplex"))
    }

    fn stars(&self) -> Result<&Groups<u32>> {
        get_or_build(&self.tables.stars, || {
            let parts = &self.parts;
            as_offset(parts.simplices.len(), "corners")?;
            let with_corners = |simplex: u32| parts.corners(simplex).iter().map(move |&row| (row as usize, simplex));
            Groups::of(parts.rows(), (0..parts.len() as u32).flat_map(with_corners))
        })
    }
}

fn as_offset(count: usize, what: &str) -> Result<u32> {
    ensure!(count <= u32::MAX as usize, Limit, "{count} {what} are more than the limit of {}", u32::MAX);
    Ok(count as u32)
}
