//! The 3D diagram, on a [simplicial complex](crate::simplicial) of tetrahedra.
//!
//! | module | its job |
//! |---|---|
//! | [`space`] | The exact predicates |
//! | [`builder`] | Inserts sites |
//! | [`torus`], [`wrapping`] | A periodic mesh without a band of images, and how it is started |
//! | [`repair`] | Mends the last frame's mesh, with [`inspection`], [`motion`], [`patch`] and [`hull`] |
//! | [`miniature`] | Triangulates a few sites apart |
//! | [`survey`], [`plain`] | The volumes and the faces of most cells, from the [`orthoschemes`] of the tetrahedra |
//! | [`star`], [`cell`], [`clip`], [`outline`] | Reads one cell, cuts it to the walls, and finds its true faces |
//! | [`border`] | Finds the corners that prove a band's depth |
//! | [`delivery`] | Makes a `Tessellation` |

mod border;
mod builder;
mod cell;
mod clip;
mod delivery;
mod hull;
mod inspection;
mod miniature;
mod motion;
mod orthoschemes;
mod outline;
mod patch;
mod plain;
mod repair;
mod space;
mod star;
mod survey;
mod torus;
mod wrapping;

pub(crate) use cell::{Beyond, Cell, CellBuffers};
pub(crate) use delivery::Delivery;
pub use delivery::delaunay3;
pub(crate) use star::Stars;
pub(crate) use survey::{Survey, Tally};

use super::work::{Step, Stop, is_finished};
use super::{Simplices, Work};
use crate::costs::{Stopwatch, record};
use crate::error::{Result, ensure};
use crate::mesh::NONE;
use crate::options::Options;
use crate::points::Point;
use crate::simplicial::{Complex, Fixed, match_simplices};
use crate::util::bitmap::Bitmap;
use crate::util::memory::Grow;
use crate::util::persist::{Reader, Writer};
use builder::Builder;
use inspection::{Inspection, Suspect};
use space::Space;
use torus::Torus;

pub(crate) type Tetrahedra = Complex<Fixed<4>>;
pub(crate) type Diagram = super::Diagram<Tetrahedra, 3>;
pub(crate) type Sites = super::Sites<3>;
type Frame = super::Frame<3>;
type Workspace = super::Workspace<Tetrahedra, 3>;

/// A smaller mesh fits in the cache, so its order does not matter.
const FEWEST_TO_SORT: usize = 1 << 15;

#[derive(Default)]
pub(crate) struct Buffers {
    builder: Builder,
    inspection: Inspection,
    lists: repair::Lists,
    patcher: patch::Patcher,
    cell: CellBuffers,
    /// The border cells that have to be read one by one.
    unsettled: Bitmap,
}

impl Simplices<3> for Tetrahedra {
    /// That of random points: 24π² / 35.
    const PER_SITE: f64 = 6.77;
    type Buffers = Buffers;

    fn count(&self) -> usize {
        self.len()
    }

    /// A spoke is a facet that lies opposite its site.
    fn write_spokes(&self, spokes: &mut [u32]) {
        (0..).zip(&self.corners).for_each(|(facet, &site)| spokes[site as usize] = facet);
    }

    fn may_wrap(frame: &Frame) -> bool {
        frame.lattice.as_ref().and_then(Torus::of).is_some()
    }

    fn wrap(diagram: &mut Diagram, workspace: &mut Workspace, options: &Options) -> Result<bool> {
        let Some(boxes) = wrapping::boxes_for(&diagram.sites.frame) else { return Ok(false) };
        diagram.list_sites(workspace, options)?;
        let is_wrapped = is_finished(wrapping::triangulate(diagram, boxes, &mut workspace.own, options))?;
        if is_wrapped {
            diagram.find_spokes()?;
        }
        Ok(is_wrapped)
    }

    fn triangulate(diagram: &mut Diagram, workspace: &mut Workspace, options: &Options) -> Result<()> {
        let stopwatch = Stopwatch::start();
        triangulate_sites(&diagram.sites, &mut diagram.mesh, &mut workspace.own.builder, options)?;
        record!(stopwatch, tetrahedra::SITE => diagram.sites.len());
        diagram.find_spokes()
    }

    fn carry_over(&mut self, last: &Self, sites: usize) -> Result<()> {
        if last.len() >= FEWEST_TO_SORT && last.is_scattered() {
            self.sort_from(last, sites)
        } else {
            self.copy_from(last, 0)
        }
    }

    fn repair(
        diagram: &mut Diagram,
        workspace: &mut Workspace,
        last: &Sites,
        leaving: &[u32],
        budget: f64,
        options: &Options,
    ) -> Result<(bool, Work)> {
        workspace.repair(diagram, last, leaving, budget, options)
    }

    fn visit_border(
        diagram: &Diagram,
        buffers: &mut Buffers,
        border: &mut Bitmap,
        visit: impl FnMut(u32, Point<3>, f64),
    ) -> Result<()> {
        border::visit_corners(diagram, buffers, border, visit)
    }

    fn save(&self, out: &mut Writer<'_>) {
        out.put_list::<[u32; 4]>(self.corners.as_chunks().0.iter());
    }

    /// A mesh on the torus is inspected. Any other is compared with one that is built anew.
    fn load(diagram: &mut Diagram, input: &mut Reader<'_>) -> Result<()> {
        let tetrahedra: Vec<[u32; 4]> = input.take()?;
        diagram.check_corners(&tetrahedra)?;
        let Diagram { sites, mesh, .. } = diagram;
        mesh.corners = tetrahedra.into_flattened();
        ensure!(mesh.pair_facets()?, Invalid, "its tetrahedra do not close up");
        let options = Options::for_loading(mesh.len() as u64, sites.len());
        let is_sound = if sites.frame.is_wrapped {
            let are_real = mesh.corners.iter().all(|&site| site as usize >= sites.first_real());
            are_real && is_regular_torus(mesh, &Space::of_sites(sites), &mut Inspection::default(), &options)?
        } else {
            let mut built = Self::default();
            triangulate_sites(sites, &mut built, &mut Builder::default(), &options)?;
            match_simplices(4, [&mesh.corners, &built.corners])?.is_some()
        };
        ensure!(is_sound, Invalid, "its tetrahedra are not those of its sites");
        diagram.find_spokes()
    }

    fn bytes_in_mesh(&self) -> usize {
        self.bytes_held()
    }

    fn bytes_in_buffers(Buffers { builder, inspection, lists, patcher, cell, unsettled }: &Buffers) -> usize {
        let repairing = inspection.bytes_held() + lists.bytes_held() + patcher.bytes_held();
        builder.bytes_held() + repairing + cell.bytes_held() + unsettled.words.bytes_held()
    }
}

fn expected_tetrahedra(sites: usize) -> usize {
    (Tetrahedra::PER_SITE * sites as f64) as usize
}

/// For sites that are not wrapped.
fn triangulate_sites(sites: &Sites, mesh: &mut Tetrahedra, builder: &mut Builder, options: &Options) -> Result<()> {
    let mut space = Space::of_sites(sites);
    if sites.frame.is_void() || !space.find_reference()? {
        return mesh.clear(0);
    }
    mesh.clear(expected_tetrahedra(sites.len()))?;
    let is_needed = |&site: &usize| sites.rows[site] != NONE && !sites.repeats_previous(site);
    let vertices = (sites.first_real()..sites.len()).filter(is_needed).map(|site| site as u32);
    let built: Step = builder.triangulate(mesh, &space, vertices, options);
    built.map_err(|stop| match stop {
        Stop::Failed(error) => error,
        Stop::GaveUp => unreachable!("only a budget or the torus makes insertion give up"),
    })
}

/// Whether a closed mesh covers the torus once, and is the regular triangulation of its vertices.
fn is_regular_torus(
    mesh: &Tetrahedra,
    space: &Space<'_>,
    inspection: &mut Inspection,
    options: &Options,
) -> Result<bool> {
    let is_sound = |suspect| match suspect {
        Suspect::Facet(facet) => space.is_regular(mesh, facet),
        Suspect::Tetrahedron(simplex) => {
            space.orientation(mesh.corners_of(simplex), mesh.corners_of(simplex)[0]).is_gt()
        }
        Suspect::Misfit => false,
    };
    Ok(inspection.run(mesh, space, options)? && inspection.suspects(mesh).all(is_sound))
}
