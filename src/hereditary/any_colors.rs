//! `MultiSplit` (§5): split well-separated clusters on their own, and merge the pieces of each class.
//!
//! The paper's last step is Chazelle's linear-time merge. Insertion stands in for it, so the bound that
//! holds is O(n log n) expected rather than O(n √log n).

use super::colored::{Colored, Hull};
use super::merge::merge;
use super::patch::{append, close_gaps, patch};
use super::peel::peel;
use super::sampling::{Cluster, find_clusters};
use crate::error::Result;
use crate::options::Options;
use crate::points::Point;
use crate::progress::checkpoint;
use crate::surface::{Inserter, Vertex};
use crate::util::groups::Groups;
use crate::util::memory::{Grow, collect, filled};
use crate::util::numbering::Numbering;
use crate::util::random::Random;

pub(super) struct MultiSplit<'a> {
    pub inserter: &'a mut Inserter,
    pub options: &'a Options,
    pub random: Random,
}

/// The paper's α, times four so that a sample has room for several clusters at any practical size.
fn sample_size(count: usize) -> usize {
    4 << count.max(2).ilog2().isqrt()
}

impl MultiSplit<'_> {
    /// The hull of each of the colours `0..color_count`. It calls itself for clusters, which are at most
    /// half as large, and loops where the paper calls itself for the rest.
    pub fn run(&mut self, whole: &Hull, colors: &[u32], color_count: usize) -> Result<Vec<Hull>> {
        let mut hulls = collect((0..color_count).map(|_| Hull::default()))?;
        let mut levels = Vec::new();
        let mut large = self.finish_small_classes(whole, colors, &mut hulls)?;
        while large.surface.len() > 0 {
            let size = sample_size(large.surface.len());
            let (sample, clusters) =
                find_clusters(&large.surface, size, &mut self.random, self.inserter, self.options)?;
            let mut is_taken = filled(large.surface.len(), false)?;
            sample
                .iter()
                .chain(clusters.iter().flat_map(|cluster| &cluster.members))
                .for_each(|&vertex| is_taken[vertex as usize] = true);
            let [rest, taken] = [false, true]
                .map(|side| collect(large.surface.vertices().filter(|&vertex| is_taken[vertex as usize] == side)));

            levels.try_push(self.split_clusters(&large, &taken?, &sample, &clusters)?)?;
            let rest = Colored::part(&large.surface, &large.colors, &rest?, |parent, kept| {
                peel(parent, kept, self.inserter, self.options)
            })?;
            large = self.finish_small_classes(&rest.surface, &rest.colors, &mut hulls)?;
        }
        // Step 5c.
        for (color, piece) in levels.into_iter().rev().flatten() {
            checkpoint(color as usize, color_count)?;
            let hull = &mut hulls[color as usize];
            *hull = merge([&*hull, &piece].into_iter(), self.inserter, self.options)?;
        }
        Ok(hulls)
    }

    /// Step 1. Builds the small classes directly, and returns the hull of the others.
    fn finish_small_classes(&mut self, whole: &Hull, colors: &[u32], hulls: &mut [Hull]) -> Result<Colored> {
        let (names, local) = renumber(colors)?;
        let classes = Groups::of(names.len(), local.iter().map(|&color| color as usize).zip(whole.vertices()))?;
        let is_large = |color: u32| classes.get(color as usize).len() > sample_size(whole.len());
        let mut large = collect(whole.vertices().filter(|&vertex| is_large(local[vertex as usize])))?;
        if Vertex::seed(&whole.points, large.iter().copied())?.is_none() {
            large.clear();
        }
        for (color, &name) in (0..).zip(&names).filter(|&(color, _)| large.is_empty() || !is_large(color)) {
            checkpoint(color as usize, names.len())?;
            hulls[name as usize] = self.inserter.rebuild(whole, classes.get(color as usize), self.options)?;
        }
        Colored::part(whole, colors, &large, |parent, kept| peel(parent, kept, self.inserter, self.options))
    }

    /// Steps 4, 5a and 5b: for each colour present, the hull of its vertices in the sample and the clusters.
    fn split_clusters(
        &mut self,
        whole: &Colored,
        taken: &[u32],
        sample: &[u32],
        clusters: &[Cluster],
    ) -> Result<Vec<(u32, Hull)>> {
        let both = Colored::part(&whole.surface, &whole.colors, taken, |parent, kept| {
            peel(parent, kept, self.inserter, self.options)
        })?;
        let (positions, (names, colors)) =
            (Numbering::of_positions(taken, whole.surface.len())?, renumber(&both.colors)?);
        let position = |vertex: &u32| positions.get(*vertex).expect("it was taken");
        let mut hulls = collect(names.iter().map(|&name| (name, Hull::default())))?;
        for vertex in sample.iter().map(position) {
            let hull = &mut hulls[colors[vertex as usize] as usize].1;
            hull.points.try_push(*both.surface.point(vertex))?;
            hull.ids.try_push(both.surface.ids[vertex as usize])?;
        }
        for cluster in clusters {
            let members = collect(cluster.members.iter().map(position))?;
            let part = Colored::part(&both.surface, &colors, &members, |parent, kept| {
                patch(parent, kept, self.inserter, self.options)
            })?;
            let (present, part_colors) = renumber(&part.colors)?;
            let border = collect(cluster.border.iter().map(|&vertex| whole.surface.point(vertex)))?;
            for (piece, color) in self.run(&part.surface, &part_colors, present.len())?.iter().zip(present) {
                self.add_piece(&mut hulls[color as usize].1, piece, &border)?;
            }
        }
        hulls.iter_mut().try_for_each(|(_, hull)| close_gaps(hull, self.inserter, self.options))?;
        Ok(hulls)
    }

    /// Adds a piece's vertices, and those of its triangles that its cluster's border does not see. By
    /// Claim 5.5 nothing else in the sample or the clusters sees them either.
    fn add_piece(&mut self, hull: &mut Hull, piece: &Hull, border: &[&Point<3>]) -> Result<()> {
        let is_hidden = |&(_, corners): &(u32, [u32; 3])| {
            !border.iter().any(|point| {
                self.inserter.tests += 1;
                Vertex::sees(corners.map(|corner| piece.point(corner)), point)
            })
        };
        let hidden = collect((0..).zip(piece.mesh.all_corners()).filter(is_hidden).map(|(triangle, _)| triangle))?;
        let first = hull.len() as u32;
        hull.points.try_extend(piece.points.iter().copied())?;
        hull.ids.try_extend(piece.ids.iter().copied())?;
        append(&mut hull.mesh, &piece.mesh, &hidden, |vertex| first + vertex).map(drop)
    }
}

/// The colours that occur, and each vertex's position among them.
fn renumber(colors: &[u32]) -> Result<(Vec<u32>, Vec<u32>)> {
    let (mut positions, mut names, mut local) = (Numbering::default(), Vec::new(), Vec::new());
    local.room_for(colors.len())?;
    for &color in colors {
        if positions.get(color).is_none() {
            positions.insert(color, names.len() as u32)?;
            names.try_push(color)?;
        }
        local.extend(positions.get(color));
    }
    Ok((names, local))
}
