//! The calls for Voronoi cells and tetrahedra.

use super::*;

/// Reads every array, which is where cells do much of their work.
fn read_in_full(cells: Cells) -> Result<Cells> {
    cells.volumes()?;
    cells.face_areas()?;
    cells.neighbors()?;
    cells.shifts()?;
    cells.corner_starts()?;
    cells.corners()?;
    Ok(cells)
}

pub(super) fn voronoi2_calls() -> Vec<Call> {
    let start = |inputs: &Inputs, options: &Options, handles: &mut Handles| {
        let mut trainer = Trainer::new(options);
        trainer.delaunay2(&inputs.discs[0], &mut Triangulation::default()).unwrap();
        trainer.voronoi2(&inputs.discs[0], None, Some(&inputs.torus), &mut Cells::default()).unwrap();
        handles.trainer = Some(trainer);
    };
    vec![
        call("periodic cells", |inputs, options, handles| {
            let cells = voronoi2(&inputs.discs[0], Some(&inputs.weights), Some(&inputs.torus), options)?;
            read_in_full(cells).map(|made| handles.cells = made)
        }),
        call("cells in a polygon, simplified, saved and loaded", |inputs, options, handles| {
            let domain = Domain::from_polygon(&handles.polygon)?;
            let simple = voronoi2(&inputs.discs[0][..100], None, Some(&domain), options)?.simplify(0.01)?;
            read_in_full(Cells::load(&simple.save()?)?).map(|made| handles.cells = made)
        }),
        call("vertex neighbours and circumcentres", |inputs, options, handles| {
            let mesh = delaunay2(&inputs.discs[0][..100], options)?;
            let mut centers = [[0.0; 2]; 200];
            mesh.circumcenters(&mut centers[..mesh.triangles().len()])?;
            let (offsets, indices) = mesh.vertex_neighbors()?;
            handles.numbers = [offsets[50] as usize, indices[50] as usize, centers[50][0].to_bits() as usize, 0];
            Ok(())
        }),
        prepared("carried triangulation", start, |inputs, _, handles| {
            handles.trainer.as_mut().unwrap().delaunay2(&inputs.discs[1], &mut handles.triangulation)
        }),
        prepared("carried cells", start, |inputs, _, Handles { trainer, cells, .. }| {
            trainer.as_mut().unwrap().voronoi2(&inputs.discs[1], Some(&inputs.weights), Some(&inputs.torus), cells)
        }),
        prepared("unrelated frame fed to both meshes", start, |inputs, _, handles| {
            handles.trainer().feed(&inputs.sphere)
        }),
        prepared("carried meshes saved and loaded", start, |_, _, handles| {
            Trainer::load(&handles.trainer().save()?).map(drop)
        }),
    ]
}

pub fn voronoi3_calls() -> Vec<Call> {
    let unit_cube = |periodic| Domain::from_box([0.0; 3], [1.0; 3], periodic);
    let start_mesh = |inputs: &Inputs, options: &Options, handles: &mut Handles| {
        handles.trainer = Some(Trainer::new(options));
        handles.trainer().delaunay3(&inputs.liquids[0], &mut Tessellation::default()).unwrap();
    };
    let start_cells = move |inputs: &Inputs, options: &Options, handles: &mut Handles| {
        handles.trainer = Some(Trainer::new(options));
        let torus = unit_cube([true; 3]).unwrap();
        handles.trainer().voronoi3(&inputs.liquids[0], None, Some(&torus), &mut Cells::default()).unwrap();
    };
    vec![
        call("tetrahedra", |inputs, options, handles| {
            delaunay3(&inputs.liquids[0], options).map(|made| handles.tessellation = made)
        }),
        call("tetrahedra saved and loaded, and their circumcentres", |inputs, options, handles| {
            let mesh = Tessellation::load(&delaunay3(&inputs.liquids[0][..20], options)?.save()?)?;
            let mut centers = [0.0; 600];
            mesh.circumcenters(&mut centers[..3 * mesh.len()])?;
            (handles.tessellation, handles.numbers[0]) = (mesh, centers[50].to_bits() as usize);
            Ok(())
        }),
        call("volumes on a 3D torus", move |inputs, options, handles| {
            let cells =
                voronoi3(&inputs.liquids[0], Some(&inputs.liquid_weights), Some(&unit_cube([true; 3])?), options)?;
            handles.numbers[0] = cells.volumes()?.iter().fold(0, |all, volume| all ^ volume.to_bits() as usize);
            Ok(())
        }),
        call("cells in a slab, saved and loaded", move |inputs, options, handles| {
            let cells = voronoi3(&inputs.liquids[0][..8], None, Some(&unit_cube([true, false, false])?), options)?;
            read_in_full(Cells::load(&cells.save()?)?).map(|made| handles.cells = made)
        }),
        call("cells in a polytope, simplified", |inputs, options, handles| {
            let simple = voronoi3(&inputs.ball[..8], None, Some(&inputs.tetrahedron), options)?.simplify(0.01)?;
            read_in_full(simple).map(|made| handles.cells = made)
        }),
        prepared("carried tetrahedra", start_mesh, |inputs, _, Handles { trainer, tessellation, .. }| {
            trainer.as_mut().unwrap().delaunay3(&inputs.liquids[1], tessellation)
        }),
        // The digest has the saved trainer, and so the whole mesh. The cells' arrays would take far longer.
        prepared("carried 3D torus", start_cells, move |inputs, _, handles| {
            let (weights, torus) = (&inputs.liquid_weights, unit_cube([true; 3])?);
            handles.trainer().voronoi3(&inputs.liquids[1], Some(weights), Some(&torus), &mut Cells::default())
        }),
        prepared("carried 3D torus saved and loaded", start_cells, |_, _, handles| {
            Trainer::load(&handles.trainer().save()?).map(drop)
        }),
    ]
}
