//! The 2D diagram, on a half-edge [`Mesh`].
//!
//! Sites that are spread evenly are swept in [`strips`], and that mesh is [repaired](repair). Otherwise, or if the
//! repair passes its budget, they are inserted at random as for any surface. That takes O(n log n) expected time on any
//! input.
//!
//! Cells are read from the mesh when they are wanted. A [`survey`] settles most of them. Each other [`cell`] is read
//! alone, and [clipped](clip) to the walls.

mod cell;
mod clip;
mod delivery;
mod inspection;
mod predicates;
mod repair;
mod strips;
mod survey;

pub(crate) use cell::{Beyond, Cell, CellBuffers, Side};
pub(crate) use delivery::Delivery;
pub use delivery::delaunay2;
pub(crate) use survey::Survey;

use super::{Simplices, Work};
use crate::costs::{self, Stopwatch, record};
use crate::delaunay::prove_delaunay;
use crate::error::{Result, ensure, error};
use crate::mesh::{Mesh, NONE};
use crate::options::Options;
use crate::points::Point;
use crate::progress::step;
use crate::surface::{Geometry, Inserter, all_late};
use crate::util::bitmap::Bitmap;
use crate::util::persist::{Reader, Writer};
use repair::Origin;

pub(crate) type Diagram = super::Diagram<Mesh, 2>;
pub(crate) type Sites = super::Sites<2>;
type Workspace = super::Workspace<Mesh, 2>;

#[derive(Default)]
pub(crate) struct Buffers {
    inserter: Inserter,
    strips: strips::Strips,
    repairer: repair::RepairBuffers,
    cell: CellBuffers,
}

impl Simplices<2> for Mesh {
    const PER_SITE: f64 = 2.0;
    type Buffers = Buffers;

    fn count(&self) -> usize {
        self.len()
    }

    /// A spoke is a half-edge that leaves its site.
    fn write_spokes(&self, spokes: &mut [u32]) {
        self.find_spokes(spokes);
    }

    fn triangulate(diagram: &mut Diagram, workspace: &mut Workspace, options: &Options) -> Result<()> {
        let stopwatch = Stopwatch::start();
        let count = diagram.sites.len();
        diagram.mesh.clear(0, 0)?;
        diagram.find_spokes()?;
        if diagram.sites.frame.is_void() || diagram.sites.seed(0..count as u32)?.is_none() {
            return Ok(());
        }
        if workspace.own.strips.triangulate(&diagram.sites, &mut diagram.mesh, &mut diagram.spokes)? {
            diagram.find_spokes()?;
            let budget = costs::diagram::insert(count as f64);
            let (is_repaired, _) = workspace.repair(diagram, Origin::Swept, budget, options)?;
            if is_repaired {
                record!(stopwatch, diagram::SWEPT_SITE => count);
                return Ok(());
            }
        }
        let stopwatch = Stopwatch::start();
        diagram.mesh.clear(0, 0)?;
        diagram.mesh.reserve_steady(2 * count)?;
        workspace.own.inserter.grow(&mut diagram.mesh, &diagram.sites, 0..count as u32, all_late, options)?;
        diagram.mesh.compact();
        record!(stopwatch, diagram::INSERTED_SITE => count);
        diagram.find_spokes()
    }

    fn carry_over(&mut self, last: &Self, sites: usize) -> Result<()> {
        self.clear(0, 0)?;
        self.reserve_steady(2 * sites)?;
        self.copy_from(last, 0)
    }

    fn repair(
        diagram: &mut Diagram,
        workspace: &mut Workspace,
        last: &Sites,
        leaving: &[u32],
        budget: f64,
        options: &Options,
    ) -> Result<(bool, Work)> {
        workspace.repair(diagram, Origin::Carried { last, leaving }, budget, options)
    }

    fn visit_border(
        diagram @ Diagram { sites, mesh, spokes }: &Diagram,
        buffers: &mut Buffers,
        border: &mut Bitmap,
        mut visit: impl FnMut(u32, Point<2>, f64),
    ) -> Result<()> {
        for (site, &spoke) in (0..).zip(spokes).skip(1) {
            step(site as usize, sites.len())?;
            if !sites.is_primary(site) && spoke != NONE {
                mesh.star(spoke).for_each(|edge| border.insert(mesh.target(edge) as usize));
            }
        }
        let is_moderate = diagram.sites.fine_error.is_finite();
        let mut cell = Cell::new(diagram, &mut buffers.cell)?;
        for site in border.members().map(|site| site as u32).filter(|&site| sites.is_primary(site)) {
            cell.visit(site)?;
            for (at, side) in cell.sides().iter().enumerate() {
                let (corner, doubt) = if is_moderate { cell.refined_corner(at) } else { (side.corner, side.doubt) };
                visit(site, corner, doubt);
            }
        }
        Ok(())
    }

    fn save(&self, out: &mut Writer<'_>) {
        out.put_list::<[u32; 3]>(self.all_corners());
    }

    fn load(diagram: &mut Diagram, input: &mut Reader<'_>) -> Result<()> {
        let triangles: Vec<[u32; 3]> = input.take()?;
        diagram.check_corners(&triangles)?;
        let paired = Mesh::paired(triangles.iter().copied(), diagram.sites.len())?;
        diagram.mesh = paired.map_err(|_| error!(Invalid, "its triangles do not close up"))?;
        diagram.find_spokes()?;
        // Nothing is carried from an empty mesh, so that needs no proof.
        if triangles.is_empty() {
            return Ok(());
        }
        let vertices = diagram.spokes.iter().filter(|&&spoke| spoke != NONE).count();
        let has_sentinels = !diagram.spokes[..diagram.sites.first_real()].contains(&NONE);
        ensure!(triangles.len() + 4 == 2 * vertices && has_sentinels, Invalid, "its triangles do not cover its sites");
        prove_delaunay(&diagram.mesh, &diagram.spokes, &diagram.sites)
    }

    fn bytes_in_mesh(&self) -> usize {
        self.bytes_held()
    }

    fn bytes_in_buffers(Buffers { inserter, strips, repairer, cell }: &Buffers) -> usize {
        inserter.bytes_held() + strips.bytes_held() + repairer.bytes_held() + cell.bytes_held()
    }
}
