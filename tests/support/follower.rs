//! A trainer that is checked against the one-shot calls, in 2D or 3D.

use super::cells::bits;
use super::scenes::Scene;
use super::spatial::canonical;
use super::tetrahedra;
use hullwright::{Cells, Options, Result, Tessellation, Trainer, Triangulation, delaunay2, delaunay3};

/// A trainer with its results. Of the two meshes, only that of its dimension is used.
pub struct Follower<const D: usize> {
    pub trainer: Trainer,
    pub cells: Cells,
    pub triangles: Triangulation,
    pub tetrahedra: Tessellation,
}

impl<const D: usize> Follower<D> {
    pub fn new(options: &Options) -> Self {
        Trainer::new(&options.clone().skip_nan(true)).into()
    }

    pub fn ask_cells(&mut self, scene: &Scene<D>) -> Result<()> {
        scene.ask(&mut self.trainer, &mut self.cells)
    }

    pub fn ask_mesh(&mut self, scene: &Scene<D>) -> Result<()> {
        match D {
            2 => self.trainer.delaunay2(&scene.points, &mut self.triangles),
            _ => self.trainer.delaunay3(&scene.points, &mut self.tetrahedra),
        }
    }

    /// Asks for both results, and returns the arrays of the cells and the saved mesh.
    pub fn answer(&mut self, scene: &Scene<D>) -> (Vec<u64>, Vec<u8>) {
        self.ask_cells(scene).and(self.ask_mesh(scene)).unwrap();
        (bits(&self.cells).unwrap(), self.saved_mesh())
    }

    pub fn saved_mesh(&self) -> Vec<u8> {
        if D == 2 { self.triangles.save() } else { self.tetrahedra.save() }.unwrap()
    }

    pub fn check_cells(&mut self, scene: &Scene<D>) {
        self.ask_cells(scene).unwrap_or_else(|error| panic!("{error}: {scene:?}"));
        let expected = scene.cells(&Options::new().skip_nan(true)).unwrap();
        let frames = self.trainer.statistics().frames;
        assert!(bits(&self.cells).unwrap() == bits(&expected).unwrap(), "the cells differ in call {frames}: {scene:?}");
    }

    pub fn check_mesh(&mut self, scene: &Scene<D>) {
        self.ask_mesh(scene).unwrap_or_else(|error| panic!("{error}: {scene:?}"));
        let (options, frames) = (Options::new().skip_nan(true), self.trainer.statistics().frames);
        if D == 2 {
            let expected = delaunay2(&scene.points, &options).unwrap();
            let [found, wanted] = [&self.triangles, &expected].map(|mesh| canonical(mesh.triangles().iter().copied()));
            assert!(found == wanted, "the triangles differ in call {frames}: {scene:?}");
            assert_eq!(self.triangles.vertex_neighbors(), expected.vertex_neighbors());
        } else {
            let expected = delaunay3(&scene.points, &options).unwrap();
            let [found, wanted] = [&self.tetrahedra, &expected].map(tetrahedra::canonical);
            assert!(found == wanted, "the tetrahedra differ in call {frames}: {scene:?}");
            tetrahedra::check_neighbors(&self.tetrahedra);
        }
    }

    pub fn check(&mut self, scene: &Scene<D>) {
        self.check_cells(scene);
        self.check_mesh(scene);
    }

    /// How many calls, after the one that started each query, were not answered by carrying.
    pub fn rebuilds(&self) -> u64 {
        let statistics = self.trainer.statistics();
        statistics.fallbacks + statistics.relearnings
    }
}

impl<const D: usize> From<Trainer> for Follower<D> {
    fn from(trainer: Trainer) -> Self {
        Self {
            trainer,
            cells: Cells::default(),
            triangles: Triangulation::default(),
            tetrahedra: Tessellation::default(),
        }
    }
}
