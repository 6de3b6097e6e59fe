//! Joining the ends of short edges, in all cells alike.
//!
//! Each face lists its corners for itself, so one corner of the tiling has several [copies](super::copies). They form
//! *rings*: one for each face in 3D, and one for each cell in 2D, where a face runs from its own copy to the next.
//!
//! 1. Pair each face with its *twin*: the same face, as the neighbour has it.
//! 2. Put the copies of each corner into one set. Twins have the same corners in opposite orders. In 3D, the copies
//!    within one cell are known by their coordinates.
//! 3. Unite the sets at the two ends of each short edge. A set's place is that of its corner on the most walls, so that
//!    the outline of the domain stays.
//! 4. Drop each face that has collapsed.
//! 5. A cell that is left with two faces has become a slit. Drop it, and make the cells on its two sides neighbours.
//!
//! Invariant: twins have the same sets for corners. So the faces that remain are still mutual, and the cells that share
//! a corner give it the same coordinates.

use super::copies::{CornerSets, Shift};
use super::{Cells, Faces};
use crate::diagram::Frame;
use crate::error::Result;
use crate::exact::lexicographic;
use crate::mesh::NONE;
use crate::points::Point;
use crate::progress::step;
use crate::util::float_mode::in_standard_mode;
use crate::util::memory::{Grow, collect, filled};
use crate::util::scaled::{check_tolerance, to_3d};
use crate::util::sorting::sort_rarely_by;
use crate::util::vector::{add_multiple, cross, largest_magnitude, length, max, normalizer, sub};
use std::array::from_fn;
use std::ops::Range;

impl Cells {
    /// The cells with the two ends of every edge shorter than `tolerance` joined, in all cells alike. The faces that
    /// vanish are dropped. Volumes and centroids stay as they were.
    ///
    /// Points that are nearly on one circle or sphere give edges so short that rounding can turn them around. With a
    /// tolerance well above the rounding, the cells become valid polygons or polyhedra that tile the domain without
    /// gaps. The exception is a cell that is no thicker than the tolerance. If it is left with only two faces it loses
    /// those too, and the cells on its two sides become neighbours. Otherwise it stays, however thin.
    ///
    /// In 3D an edge is measured between its rounded ends, and a face vanishes if fewer than three corners are left.
    ///
    /// A run of short edges becomes one corner, however long the run is, unless it runs around a whole period.
    /// Simplifying again gives what the larger of the two tolerances gives alone.
    ///
    /// A joined corner takes the place of one of those that it replaces: one on the walls, if there is any. The areas
    /// of the faces that end there are measured again between the rounded corners.
    ///
    /// # Errors
    ///
    /// [`Argument`](crate::ErrorKind::Argument) if the tolerance is negative or NaN, and the [common
    /// errors](Self#errors).
    ///
    /// ```
    /// use hullwright::{Domain, Options, voronoi2};
    ///
    /// let square = Domain::from_box([0.0, 0.0], [4.0, 4.0], [false, false])?;
    /// let points = [[1.0, 1.0], [3.0, 1.0], [3.0, 3.0], [1.0, 3.0 + 1e-12]];
    /// let cells = voronoi2(&points, None, Some(&square), &Options::new())?;
    /// assert_eq!(cells.starts()?, [0, 5, 9, 14, 18]);
    /// assert_eq!(cells.simplify(1e-9)?.starts()?, [0, 4, 8, 12, 16]);
    /// # Ok::<(), hullwright::Error>(())
    /// ```
    pub fn simplify(&self, tolerance: f64) -> Result<Self> {
        in_standard_mode(|| {
            check_tolerance(tolerance)?;
            // Simplified cells may share two faces with one shift, which could not be paired. So it starts from exact
            // ones.
            let exact = if self.tolerance > 0.0 { &self.sharing() } else { self };
            let tolerance = tolerance.max(self.tolerance);
            let faces = match (&self.planar.diagram, &self.spatial.diagram) {
                (Some(diagram), _) if tolerance > 0.0 => simplified(exact, &diagram.sites.frame, tolerance)?,
                (_, Some(diagram)) if tolerance > 0.0 => simplified(exact, &diagram.sites.frame, tolerance)?,
                _ => Faces::default(),
            };
            Ok(Self { tolerance, faces, ..self.sharing() })
        })
    }
}

fn simplified<const D: usize>(cells: &Cells, frame: &Frame<D>, tolerance: f64) -> Result<Faces> {
    let tiling = Tiling::new(cells)?;
    let mut sets = tiling.match_copies()?;
    tiling.join_short_edges(&mut sets, tolerance)?;
    tiling.collapse(sets, frame.lattice.map_or([[0.0; D]; D], |lattice| lattice.vectors))
}

/// The faces of some cells, and how they fit together.
struct Tiling<'a, const D: usize> {
    starts: &'a [u32],
    neighbors: &'a [i32],
    shifts: &'a [[i32; D]],
    areas: &'a [f64],
    corner_starts: &'a [u32],
    corners: &'a [Point<D>],
    /// For each copy, the next one in its ring.
    next: Vec<u32>,
    /// For each face, its twin, or `NONE` on a wall.
    twins: Vec<u32>,
}

impl<'a, const D: usize> Tiling<'a, D> {
    fn new(cells: &'a Cells) -> Result<Self> {
        let corners = cells.corners()?.as_chunks().0;
        let mut tiling = Self {
            starts: cells.starts()?,
            neighbors: cells.neighbors()?,
            shifts: cells.shifts()?.as_chunks().0,
            areas: cells.face_areas()?,
            corner_starts: cells.corner_starts()?,
            corners,
            next: collect(1..corners.len() as u32 + 1)?,
            twins: filled(cells.face_count()?, NONE)?,
        };
        let rings = if D == 2 { tiling.starts } else { tiling.corner_starts };
        rings.windows(2).filter(|ring| ring[0] < ring[1]).for_each(|ring| tiling.next[ring[1] as usize - 1] = ring[0]);
        for cell in 0..cells.len() {
            step(cell, cells.len())?;
            tiling.pair_faces_of(cell);
        }
        Ok(tiling)
    }

    /// The copies at all corners of a face, in order. In 2D those are its own and the next.
    fn ends_of(&self, face: usize) -> impl Iterator<Item = u32> + Clone {
        let own = self.corner_starts[face]..self.corner_starts[face + 1];
        own.clone().chain((D == 2).then(|| self.next[own.start as usize]))
    }

    fn faces_of(&self, cell: usize) -> Range<usize> {
        self.starts[cell] as usize..self.starts[cell + 1] as usize
    }

    /// Step 1. Each pair is searched for in the cell with fewer faces, so that a cell with very many costs no
    /// more than its neighbours do.
    fn pair_faces_of(&mut self, cell: usize) {
        let faces = self.faces_of(cell);
        for face in faces.clone() {
            let Ok(other) = usize::try_from(self.neighbors[face]) else { continue };
            if self.twins[face] != NONE || self.faces_of(other).len() > faces.len() {
                continue;
            }
            let back = self.shifts[face].map(i32::wrapping_neg);
            let is_twin = |&twin: &usize| {
                self.neighbors[twin] == cell as i32
                    && self.shifts[twin] == back
                    && self.twins[twin] == NONE
                    && twin != face
            };
            if let Some(twin) = self.faces_of(other).find(is_twin) {
                self.twins[face] = twin as u32;
                self.twins[twin] = face as u32;
            }
        }
    }

    /// Step 2.
    fn match_copies(&self) -> Result<CornerSets<D>> {
        let mut sets = CornerSets::new(self.corners.len())?;
        for (face, &twin) in self.twins.iter().enumerate().filter(|&(face, &twin)| twin != NONE && face < twin as usize)
        {
            step(face, self.twins.len())?;
            // Both start at one edge, so the face's corner k is its twin's corner 1 - k.
            let first = self.corner_starts[twin as usize];
            let backwards = (first + 2..self.corner_starts[twin as usize + 1]).rev();
            for (own, other) in self.ends_of(face).zip([self.next[first as usize], first].into_iter().chain(backwards))
            {
                // The neighbour's cell lies around its own point, and the shift brings it here.
                sets.unite(own, other, self.shifts[face].map(i64::from));
            }
        }
        let mut copies = Vec::new();
        for (cell, faces) in self.starts.windows(2).enumerate().filter(|_| D == 3) {
            step(cell, self.starts.len())?;
            let place = |copy: &u32| &self.corners[*copy as usize];
            copies.clear();
            copies.try_extend(self.corner_starts[faces[0] as usize]..self.corner_starts[faces[1] as usize])?;
            sort_rarely_by(&mut copies, &mut |a, b| lexicographic(place(a), place(b)).then(a.cmp(b)))?;
            for pair in copies.windows(2).filter(|pair| place(&pair[0]) == place(&pair[1])) {
                sets.unite(pair[0], pair[1], [0; D]);
            }
        }
        for (face, &wall) in self.neighbors.iter().enumerate().filter(|&(_, &neighbor)| neighbor < 0) {
            self.ends_of(face).for_each(|copy| sets.note_wall(copy, wall));
        }
        Ok(sets)
    }

    /// Step 3. In 2D an edge is a face, whose length is known more exactly than its rounded ends tell.
    fn join_short_edges(&self, sets: &mut CornerSets<D>, tolerance: f64) -> Result<()> {
        for (copy, &next) in self.next.iter().enumerate() {
            step(copy, self.next.len())?;
            let size =
                if D == 2 { self.areas[copy] } else { length(sub(self.corners[next as usize], self.corners[copy])) };
            if size < tolerance {
                sets.join(copy as u32, next);
            }
        }
        Ok(())
    }

    /// Step 4: leaves in `kept` the copies that are still corners of a face, and returns whether enough are.
    fn keep_corners(&self, face: usize, ends: &[(u32, Shift<D>)], kept: &mut Vec<u32>) -> Result<bool> {
        let are_one = |a: u32, b: u32| ends[a as usize] == ends[b as usize];
        kept.clear();
        for copy in self.ends_of(face) {
            match kept[..] {
                [.., last] if are_one(last, copy) => {}
                // The outline has gone out and come back along one edge.
                [.., before, _] if are_one(before, copy) => drop(kept.pop()),
                _ => kept.try_push(copy)?,
            }
        }
        // The same where the ring closes.
        let mut first = 0;
        loop {
            match kept[first..] {
                [start, .., last] if are_one(start, last) => drop(kept.pop()),
                [start, .., before, _] if are_one(start, before) => drop(kept.pop()),
                [_, second, .., last] if are_one(second, last) => first += 1,
                _ => break,
            }
        }
        kept.drain(..first);
        Ok(kept.len() >= D)
    }

    /// Steps 4 and 5.
    fn collapse(&self, mut sets: CornerSets<D>, vectors: [Point<D>; D]) -> Result<Faces> {
        let cells = self.starts.len() - 1;
        let ends = collect((0..self.corners.len() as u32).map(|copy| sets.find(copy)))?;
        let mut kept = Vec::new();
        let mut remains = filled(self.twins.len(), false)?;
        // For each remaining face of a slit, the other one.
        let mut across = filled(self.twins.len(), NONE)?;
        for cell in 0..cells {
            step(cell, cells)?;
            for face in self.faces_of(cell) {
                remains[face] = self.keep_corners(face, &ends, &mut kept)?;
            }
            let mut faces = self.faces_of(cell).filter(|&face| remains[face]);
            if let (Some(first), Some(second), None) = (faces.next(), faces.next(), faces.next()) {
                across[first] = second as u32;
                across[second] = first as u32;
            }
        }
        let anchor = |copy: u32| sets.anchor(ends[copy as usize].0);
        let place = |&copy: &u32| {
            let Some(anchor) = anchor(copy) else { return self.corners[copy as usize] };
            let [own, there] = [copy, anchor].map(|copy| ends[copy as usize].1);
            let moved =
                (0..D).fold([0.0; D], |sum, row| add_multiple(sum, (own[row] - there[row]) as f64, vectors[row]));
            add_multiple(self.corners[anchor as usize], 1.0, moved)
        };

        let mut starts = filled(cells + 1, 0)?;
        let mut neighbors = Vec::new();
        let mut shifts = Vec::new();
        let mut areas = Vec::new();
        let mut corner_starts = filled(1, 0)?;
        let mut corners = Vec::new();
        for cell in 0..cells {
            step(cell, cells)?;
            for face in self.faces_of(cell).filter(|&face| remains[face] && across[face] == NONE) {
                let (neighbor, shift) = self.beyond_slits(face, &across);
                neighbors.try_push(neighbor)?;
                shifts.try_extend(shift)?;
                self.keep_corners(face, &ends, &mut kept)?;
                let has_moved = self.ends_of(face).any(|copy| anchor(copy).is_some());
                areas.try_push(if has_moved { area_of(kept.iter().map(place)) } else { self.areas[face] })?;
                corners.try_extend(kept[..if D == 2 { 1 } else { kept.len() }].iter().map(place))?;
                corner_starts.try_push(corners.len() as u32)?;
            }
            starts[cell + 1] = neighbors.len() as u32;
        }
        Ok(Faces {
            starts: starts.into(),
            neighbors: neighbors.into(),
            shifts: shifts.into(),
            areas: areas.into(),
            corner_starts: corner_starts.into(),
            corners: corners.into_flattened().into(),
        })
    }

    /// The neighbour and shift of a face, past any slits. A slit has two faces, so the path through them cannot loop.
    fn beyond_slits(&self, mut face: usize, across: &[u32]) -> (i32, [i32; D]) {
        let mut shift = self.shifts[face];
        while let Some(&onward) = across.get(self.twins[face] as usize).filter(|&&onward| onward != NONE) {
            face = onward as usize;
            // The sum fits, as any shift between two neighbours does, though a part of it may not.
            shift = from_fn(|axis| shift[axis].wrapping_add(self.shifts[face][axis]));
        }
        let neighbor = self.neighbors[face];
        (neighbor, if neighbor < 0 { [0; D] } else { shift })
    }
}

/// The length of a 2D face with these ends, or the length of the vector area of a 3D one.
fn area_of<const D: usize>(mut corners: impl Iterator<Item = Point<D>> + Clone) -> f64 {
    let first = corners.next().expect("a face has corners");
    let mut offsets = corners.map(move |corner| sub(corner, first));
    if D == 2 {
        return offsets.next().map_or(0.0, length);
    }
    let factor = normalizer(offsets.clone().map(largest_magnitude).fold(0.0, max));
    let scaled = offsets.map(|offset| to_3d(offset).map(|part| part * factor));
    let triangles = scaled.clone().zip(scaled.skip(1));
    length(triangles.fold([0.0; 3], |sum, (from, to)| add_multiple(sum, 0.5, cross(from, to)))) / factor / factor
}
