//! The faces of cells: how many each has, what lies beyond them, and their correctly rounded corners.

use super::PlanarCells;
use super::passes::Outline;
use crate::diagram::planar::{Beyond, Cell, Diagram, Side, Sites};
use crate::error::Result;
use crate::exact::{Circumcenter, Generator, Line, PointQueue};
use crate::mesh::{NONE, triangle_of};
use crate::points::Point;
use crate::progress::step;
use crate::util::float_mode::in_standard_mode;

const UNKNOWN: Point<2> = [f64::NAN; 2];

impl PlanarCells {
    pub(super) fn write_neighbors(&self, starts: &[u32], neighbors: &mut [i32]) -> Result<()> {
        self.for_each_face(starts, |sites, _, face, beyond| {
            neighbors[face] = match beyond {
                Beyond::Site(other) => {
                    debug_assert!(other as usize >= sites.first_real(), "a sentinel touches no cell");
                    sites.rows[other as usize] as i32
                }
                Beyond::Wall(place) => -1 - sites.frame.domain.wall_number(place) as i32,
                Beyond::Diagonal(_) => unreachable!("a diagonal is no side of a cell"),
            };
        })
    }

    /// The shifts must be zero to begin with.
    pub(super) fn write_shifts(&self, starts: &[u32], shifts: &mut [[i32; 2]]) -> Result<()> {
        if self.diagram.as_ref().is_none_or(|diagram| diagram.sites.frame.lattice.is_none()) {
            return Ok(());
        }
        self.for_each_face(starts, |sites, own, face, beyond| {
            if let Beyond::Site(other) = beyond {
                shifts[face] = sites.shift_between(own, other).map(|count| count as i32);
            }
        })
    }

    /// `visit` gets the site of the face's cell, the face's place, and what lies beyond it.
    #[inline]
    fn for_each_face(&self, starts: &[u32], mut visit: impl FnMut(&Sites, u32, usize, Beyond)) -> Result<()> {
        let Some(diagram) = &self.diagram else { return Ok(()) };
        self.for_each_outline(starts, false, |faces, outline| match outline {
            Outline::Plain(site) => {
                for (edge, face) in diagram.edges_in_order(site, faces.len()).zip(faces) {
                    visit(&diagram.sites, site, face, Beyond::Site(diagram.mesh.target(edge)));
                }
            }
            Outline::Read(cell) => {
                faces.zip(cell.sides()).for_each(|(face, side)| visit(&diagram.sites, cell.site, face, side.beyond));
            }
        })
    }

    /// The corners must be [`UNKNOWN`] to begin with.
    pub(super) fn write_corners(&self, starts: &[u32], corners: &mut [Point<2>]) -> Result<()> {
        let Some(diagram) = &self.diagram else { return Ok(()) };
        let Diagram { sites, mesh, .. } = &**diagram;
        let centers =
            self.centers.get_or_fill(mesh.len(), UNKNOWN, |centers| round_shared_centers(diagram, centers))?;
        let mut rounder = Rounder::new(sites, corners);
        self.for_each_outline(starts, false, |faces, outline| match outline {
            Outline::Plain(site) => {
                for (edge, face) in diagram.edges_in_order(site, faces.len()).zip(faces) {
                    // A face starts at the centre of the triangle to the right of its half-edge.
                    let twin = mesh.twin(edge);
                    match centers[triangle_of(twin) as usize] {
                        [x, _] if x.is_nan() => rounder.center([site, mesh.apex(twin), mesh.origin(twin)], face),
                        center => rounder.out[face] = center,
                    }
                }
            }
            Outline::Read(cell) => {
                for (at, face) in faces.enumerate() {
                    let [before, side, _] = cell.around(at);
                    if let [Beyond::Site(b), Beyond::Site(c)] = [before.beyond, side.beyond] {
                        rounder.center([cell.site, b, c], face);
                    } else {
                        rounder.out[face] = evident_corner(cell, [before, side]);
                        rounder.crossings.push([before, side].map(|side| cell.exact_line(side)), face, rounder.out);
                    }
                }
            }
        })?;
        in_standard_mode(|| rounder.finish());
        Ok(())
    }
}

/// Rounds the centre of each triangle whose three cells all see it in the same place, and leaves the others. That is so
/// if its sites have one shift.
fn round_shared_centers(diagram: &Diagram, centers: &mut [Point<2>]) -> Result<()> {
    in_standard_mode(|| {
        let sites = &diagram.sites;
        let mut rounder = Rounder::new(sites, centers);
        for (at, corners) in diagram.mesh.all_corners().enumerate() {
            step(at, diagram.mesh.len())?;
            let are_real = corners.iter().all(|&site| sites.rows[site as usize] != NONE);
            if are_real && sites.is_primary(corners[0]) && sites.share_a_shift(&corners) {
                rounder.center(corners, at);
            }
        }
        rounder.finish();
        Ok(())
    })
}

/// Rounds corners into an array of NaN, each by the cheaper formula that it allows.
struct Rounder<'a> {
    sites: &'a Sites,
    out: &'a mut [Point<2>],
    circumcenters: PointQueue<Circumcenter>,
    crossings: PointQueue<[Line; 2]>,
}

impl<'a> Rounder<'a> {
    fn new(sites: &'a Sites, out: &'a mut [Point<2>]) -> Self {
        Self { sites, out, circumcenters: PointQueue::new(), crossings: PointQueue::new() }
    }

    /// The corner where the cells of three sites with rows meet, as the first of them has it.
    #[inline]
    fn center(&mut self, three: [u32; 3], place: usize) {
        let sites = self.sites;
        if sites.share_a_shift(&three) {
            let weighted = |site: u32| {
                let Generator { point: [x, y], weight, .. } = sites.generator(site);
                [x, y, weight]
            };
            self.circumcenters.push(
                Circumcenter([weighted(three[0]), weighted(three[1]), weighted(three[2])]),
                place,
                self.out,
            );
        } else {
            self.crossings.push([three[1], three[2]].map(|other| sites.bisector(three[0], other)), place, self.out);
        }
    }

    fn finish(&mut self) {
        self.circumcenters.flush(self.out);
        self.crossings.flush(self.out);
    }
}

/// Each coordinate of a corner that a side across that axis gives away, correctly rounded, or else NaN. Such a
/// coordinate is often 0 or halfway between two doubles, which only big integers could tell.
pub(super) fn evident_corner(cell: &Cell<'_>, sides: [&Side; 2]) -> Point<2> {
    let sites = &cell.diagram.sites;
    let crossing = |side: &Side, axis: usize| match side.beyond {
        Beyond::Site(other) => {
            let pair = [cell.site, other];
            let [own, other] = sites.plain_points(pair).filter(|_| sites.weigh_the_same(&pair))?;
            (own[1 - axis] == other[1 - axis]).then(|| own[axis].midpoint(other[axis]))
        }
        Beyond::Wall(place) => {
            let wall = sites.frame.domain.wall(place);
            (wall.head[1 - axis] == wall.tail[1 - axis]).then_some(wall.through[axis])
        }
        Beyond::Diagonal(_) => None,
    };
    [0, 1].map(|axis| sides.into_iter().find_map(|side| crossing(side, axis)).map_or(f64::NAN, |value| value + 0.0))
}
