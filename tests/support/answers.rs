//! All that one set of points gives, for comparing one floating-point mode or CPU with another.

use super::cells::bits;
use hullwright::*;

/// The bits of every answer and measure that these points give.
pub fn answers(points: &[[f64; 3]]) -> Result<Vec<u64>> {
    let (options, mut all) = (Options::new().minimize(true, false).epsilon(5e-324)?, Vec::new());
    let (polygon, front, polytope) = (hull2(points, &options)?, maxima2(points, &options)?, hull3(points, &options)?);
    let triangulation = delaunay2(points, &options)?;
    let (mut edges, mut steps) = (vec![[0; 2]; points.len()], vec![0; points.len()]);
    let (mut locations, mut neighbors) = (vec![0u8; 2 * points.len()], triangulation.triangles().to_vec());
    polygon.certify(points, &mut edges).and(verify_hull2(points, &options, polygon.indices(), &edges))?;
    front.certify(points, &mut steps).and(verify_maxima2(points, &options, front.indices(), &steps))?;
    let (in_plane, in_space) = locations.split_at_mut(points.len());
    polygon.locate(points, in_plane).and(polytope.locate(points, in_space))?;
    all.extend(locations.into_iter().map(u64::from));
    triangulation.triangle_neighbors(&mut neighbors).and(polytope.validate())?;
    let extremes = [polygon.extreme([0.3, 5e-324])? as u32, polytope.extreme([0.3, -0.7, 5e-324])? as u32];
    let triangles = [polytope.triangles(), triangulation.triangles(), &neighbors].map(<[_]>::as_flattened);
    let lists = [polygon.indices(), front.indices(), polytope.ids(), &extremes];
    all.extend(lists.into_iter().chain(triangles).flatten().map(|&number| u64::from(number)));

    let mut measures = vec![polygon.area(), polygon.perimeter(), polytope.area(), polytope.volume()];
    measures.extend(polygon.centroid()?.into_iter().chain(polytope.centroid()?).chain(front.points().flatten()));
    for face in 0..polytope.face_count() {
        measures.extend(polytope.face_plane(face)?);
    }
    all.extend(measures.into_iter().map(f64::to_bits));
    all.extend(derived(points, &polygon, &polytope)?.into_iter().chain(queried(points, &polytope, &triangulation)?));
    // A few are enough. At an extreme scale, every measure of a cell takes big integers.
    all.extend(cells(&points[..points.len().min(5)])?);
    all.extend(tetrahedra(&points[..points.len().min(6)])?);
    all.extend([polygon.save()?, front.save()?, triangulation.save()?].concat().into_iter().map(u64::from));
    Ok(all)
}

/// Results that are made from others, as they are saved. This does no arithmetic of its own, which might trap.
fn derived(points: &[[f64; 3]], polygon: &Polygon, polytope: &Polytope) -> Result<Vec<u64>> {
    let (options, (above, below)) = (Options::new(), polytope.cut([0.3, -0.7, 0.1, 0.01])?);
    let (simple, error) = polytope.simplify(0.01, Some(12))?;
    let common = simple.intersect(&hull3(&points[points.len().saturating_sub(6)..], &options)?, &options)?;
    let mut bytes = polygon.simplify(0.01, Some(5))?.0.save()?;
    for part in [polytope, &above, &below, &simple, &common] {
        bytes.extend(part.save()?);
    }
    Ok(bytes.into_iter().map(u64::from).chain([error.to_bits()]).collect())
}

/// The cells of the points in their bounding box, with z for a weight and without.
fn cells(points: &[[f64; 3]]) -> Result<Vec<u64>> {
    let heights: Vec<f64> = points.iter().map(|point| point[2]).collect();
    let plain = voronoi2(points, None, None, &Options::new())?;
    let weighted = voronoi2(points, Some(&heights), None, &Options::new())?;
    Ok([bits(&plain)?, bits(&plain.simplify(1e-9)?)?, bits(&weighted)?].concat())
}

fn tetrahedra(points: &[[f64; 3]]) -> Result<Vec<u64>> {
    let mesh = delaunay3(points, &Options::new())?;
    let mut centers = vec![0.0; 3 * mesh.len()];
    mesh.circumcenters(&mut centers)?;
    Ok(mesh.save()?.into_iter().map(u64::from).chain(centers.into_iter().map(f64::to_bits)).collect())
}

fn queried(points: &[[f64; 3]], polytope: &Polytope, triangulation: &Triangulation) -> Result<Vec<u64>> {
    let probes: Vec<_> = points.iter().take(8).map(|&[x, y, z]| [y, z, x]).collect();
    let (mut distances, mut found) = (vec![0.0; probes.len()], vec![0; probes.len()]);
    let (mut nearest, mut weights, mut all) = (probes.clone(), probes.clone(), vec![0; points.len()]);
    polytope.nearest(&probes, &mut distances, Some(&mut nearest))?;
    triangulation.find(&probes, &mut found, Some(&mut weights))?;
    let (mut snapped, mut snapped_weights) = (found.clone(), weights.clone());
    triangulation.find_within(&probes, 1e300, &mut snapped, Some(&mut snapped_weights))?;
    found.extend(snapped);
    weights.extend(snapped_weights);
    ranks(points, None, &Options::new(), &mut all)?;
    let enclosing = polytope.simplify(0.0, Some(30))?.0.oriented_box()?;
    let rows =
        [&nearest[..], &weights, &enclosing.axes, &[enclosing.center, enclosing.half_sizes], &polytope.inertia()];
    let reals = rows.concat().into_iter().flatten().chain(distances).map(f64::to_bits);
    Ok(all.into_iter().chain(found).map(u64::from).chain(reals).collect())
}
