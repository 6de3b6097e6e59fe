//! The calls that take a table in any dimension.

use super::*;

/// Reads every array and measure, as each is computed when it is first read.
fn keep_in_full(polytope: PolytopeND, handles: &mut Handles) -> Result<()> {
    polytope.simplices()?;
    polytope.neighbors()?;
    polytope.simplex_facets()?;
    polytope.facets()?;
    polytope.planes()?;
    polytope.equalities()?;
    polytope.volume()?;
    polytope.area()?;
    handles.polytope_nd = polytope;
    Ok(())
}

/// Some leading rows and columns of a matrix.
fn corner_of(matrix: &Matrix, rows: usize, columns: usize) -> Result<Table<'_>> {
    Table::strided(&matrix.values, [rows, columns], [matrix.columns, 1])
}

/// The calls for any dimension.
pub fn nd_calls() -> Vec<Call> {
    let mut calls = vec![
        call("4D hull", |inputs, options, handles| keep_in_full(hull(&inputs.cloud, options)?, handles)),
        call("4D grid, and its queries", |inputs, options, handles| {
            let (cube, probes) = (hull(&inputs.grids[0], options)?, corner_of(&inputs.cloud, 20, 4)?);
            let (mut locations, mut depths) = ([0u8; 20], [0.0; 20]);
            cube.locate(probes, &mut locations)?;
            cube.depth(probes, &mut depths)?;
            keep_in_full(cube, handles)?;
            handles.numbers = [locations.iter().map(|&location| usize::from(location)).sum(), folded(&depths), 0, 0];
            Ok(())
        }),
        call("flat 4D hull", |inputs, options, handles| {
            keep_in_full(hull(corner_of(&inputs.grids[0], 20, 4)?, options)?, handles)
        }),
        call("4D hull simplified, saved and loaded", |inputs, options, handles| {
            keep_in_full(PolytopeND::load(&hull(&inputs.grids[1], options)?.simplify(1e-9)?.save()?)?, handles)
        }),
        call("4D planes intersected", |inputs, options, handles| {
            let (polytope, is_used) = PolytopeND::from_halfspaces(&inputs.planes, options)?;
            handles.numbers = [polytope.facets()?.1.len(), folded(polytope.vertices()), is_used.len(), 0];
            Ok(())
        }),
        call("few 4D planes intersected, saved and loaded", |_, options, handles| {
            let planes = [
                [-1, 0, 0, 0, 0],
                [0, -1, 0, 0, 0],
                [0, 0, -1, 0, 0],
                [0, 0, 0, -1, 0],
                [3, 5, 7, 9, -11],
                [9, 1, 0, 0, -8],
            ];
            keep_in_full(PolytopeND::load(&PolytopeND::from_halfspaces(&planes, options)?.0.save()?)?, handles)
        }),
        call("4D simplices", |inputs, options, handles| {
            delaunay(corner_of(&inputs.cloud, inputs.cloud.len() / 10, 4)?, options)
                .map(|made| handles.tessellation = made)
        }),
    ];
    for amounts in [false, true] {
        calls.push(call(("lower hull", amounts), move |inputs, options, handles| {
            lower_hull(&inputs.cloud, amounts, options).map(|made| handles.tessellation = made)
        }));
        calls.push(call(("lower hull saved and loaded, and its queries", amounts), move |inputs, options, handles| {
            let mesh = Tessellation::load(&lower_hull(corner_of(&inputs.cloud, 10, 4)?, amounts, options)?.save()?)?;
            let (mut heights, mut planes, mut weights) = ([0.0; 12], [0.0; 200], [0.0; 48]);
            mesh.heights(corner_of(&inputs.cloud, 12, 4)?, &mut heights)?;
            mesh.planes(&mut planes[..mesh.plane_size() * mesh.len()])?;
            let shares = &mut weights[..12 * (mesh.dimension() + 1)];
            mesh.find(corner_of(&inputs.cloud, 12, 3)?, 0.5, &mut [0; 12], Some(shares))?;
            (handles.tessellation, handles.numbers) = (mesh, [folded(&heights), folded(&planes), folded(&weights), 0]);
            Ok(())
        }));
    }
    calls.into_iter().map(|call| Call { uses_big_integers: true, ..call }).collect()
}
