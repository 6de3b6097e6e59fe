//! Faces that are merged within a tolerance.
//!
//! The largest exact face that is left takes in its neighbours, while they lie within the tolerance of its own
//! plane and its outline stays convex. That plane never moves, so it has no vertex in front and cannot creep.

use super::faces::{Faces, crease_set, rim};
use super::query::measures::plane;
use crate::error::Result;
use crate::mesh::{Mesh, NONE, triangle_of};
use crate::points::Point;
use crate::progress::{sort_by, step};
use crate::surface::Surface;
use crate::util::bitmap::Bitmap;
use crate::util::memory::{Grow, filled};
use crate::util::scaled::Scaled;
use crate::util::vector::{cross, dot, length, sub};

pub(super) struct MergedFaces {
    pub faces: Faces,
    pub planes: Vec<[f64; 4]>,
    pub tolerance: f64,
}

impl MergedFaces {
    /// For a solid.
    pub fn new(surface: &Surface<Point<3>>, tolerance: f64) -> Result<Self> {
        let creases = crease_set(surface)?;
        let exact = &Faces::between(&surface.mesh, &creases)?;
        let (mesh, count, scaled) = (&surface.mesh, exact.loops.count(), Scaled::new(&surface.points)?);
        let (mut areas, mut planes) = (filled(count, 0.0)?, Vec::new());
        for (corners, &face) in mesh.all_corners().zip(&exact.of_triangles) {
            areas[face as usize] += length(turn(&scaled.points, corners));
        }
        for face in 0..count {
            step(face, count)?;
            planes.try_push(plane(exact.loops.get(face).iter().map(|&vertex| *surface.point(vertex))))?;
        }
        let mut merger = Merger {
            mesh,
            exact,
            points: &scaled.points,
            planes: &planes,
            tolerance: scaled.length_from_world(tolerance),
            creases,
            leaders: filled(count, NONE)?,
            places: filled(surface.len(), Place { leader: NONE, before: NONE, after: NONE })?,
            erased: Bitmap::empty(4 * mesh.len())?,
            pending: Vec::new(),
        };
        let mut entries = filled(count, NONE)?;
        merger.creases.members().for_each(|edge| entries[merger.face_of(edge as u32)] = edge as u32);
        let area = |entry: u32| areas[merger.face_of(entry)];
        sort_by(&mut entries, &mut |&a, &b| area(b).total_cmp(&area(a)).then(a.cmp(&b)))?;
        for (at, entry) in entries.into_iter().enumerate() {
            step(at, count)?;
            merger.spread_from(entry)?;
        }

        let Merger { mut creases, erased, leaders, .. } = merger;
        creases.words.iter_mut().zip(&erased.words).for_each(|(word, erased)| *word &= !erased);
        let faces = Faces::between(mesh, &creases)?;
        let mut merged_planes = filled(faces.loops.count(), [0.0; 4])?;
        for (&merged, &face) in faces.of_triangles.iter().zip(&exact.of_triangles) {
            merged_planes[merged as usize] = planes[leaders[face as usize] as usize];
        }
        Ok(Self { faces, planes: merged_planes, tolerance })
    }
}

fn turn(points: &[Point<3>], corners: [u32; 3]) -> Point<3> {
    let [a, b, c] = corners.map(|corner| points[corner as usize]);
    cross(sub(b, a), sub(c, b))
}

/// A vertex on the outline of the last merged face that had it.
#[derive(Clone, Copy)]
struct Place {
    leader: u32,
    before: u32,
    after: u32,
}

struct Merger<'a> {
    mesh: &'a Mesh,
    exact: &'a Faces,
    points: &'a [Point<3>],
    planes: &'a [[f64; 4]],
    tolerance: f64,
    creases: Bitmap,
    /// For each exact face, the one whose plane it has taken.
    leaders: Vec<u32>,
    places: Vec<Place>,
    erased: Bitmap,
    /// Half-edges just outside the outline.
    pending: Vec<u32>,
}

impl Merger<'_> {
    fn face_of(&self, edge: u32) -> usize {
        self.exact.of_triangles[triangle_of(edge) as usize] as usize
    }

    /// Lets the face of a crease lead, unless it is taken.
    fn spread_from(&mut self, first: u32) -> Result<()> {
        let (mesh, leader) = (self.mesh, self.face_of(first));
        self.pending.try_push(first)?;
        while let Some(entry) = self.pending.pop() {
            let (face, is_joining) = (self.face_of(entry), entry != first);
            if self.leaders[face] != NONE || (is_joining && !self.fits(entry, leader)) {
                continue;
            }
            self.leaders[face] = leader as u32;
            if is_joining {
                [entry, mesh.twin(entry)].into_iter().for_each(|half| self.erased.insert(half as usize));
            }
            for side in rim(mesh, &self.creases, entry).skip(is_joining.into()) {
                let (from, to) = (mesh.origin(side), mesh.target(side));
                self.places[from as usize] = Place { leader: leader as u32, after: to, ..self.places[from as usize] };
                self.places[to as usize].before = from;
                self.pending.try_push(mesh.twin(side))?;
            }
        }
        Ok(())
    }

    /// Whether the face of a half-edge may join across it.
    fn fits(&self, entry: u32, leader: usize) -> bool {
        let normal_of = |face: usize| [self.planes[face][0], self.planes[face][1], self.planes[face][2]];
        let (normal, anchor) = (normal_of(leader), self.points[self.exact.loops.get(leader)[0] as usize]);
        let is_near = |vertex: u32| {
            self.places[vertex as usize].leader as usize != leader
                && dot(normal, sub(anchor, self.points[vertex as usize])) <= self.tolerance
        };
        let turns_left = |corners: [u32; 3]| dot(turn(self.points, corners), normal) > 0.0;
        let (from, to) = (self.mesh.target(entry), self.mesh.origin(entry));
        let others = || rim(self.mesh, &self.creases, entry).skip(2).map(|side| self.mesh.origin(side));
        dot(normal, normal_of(self.face_of(entry))) > 0.0
            && others().all(is_near)
            && others().next().is_some_and(|first| turns_left([self.places[from as usize].before, from, first]))
            && others().last().is_some_and(|last| turns_left([last, to, self.places[to as usize].after]))
    }
}
