//! Polytopes and tessellations of any dimension as bytes.

use crate::support::forgery::{forge, reseal};
use crate::support::inputs::Source;
use crate::support::nd::body::{Body, bits, check_hull, facets};
use crate::support::nd::envelope::{Envelope, LIFTINGS, corner_rows};
use crate::support::nd::inputs::Family;
use crate::support::nd::linear::homogeneous;
use crate::support::nd::matrix::Matrix;
use crate::support::nd::saved::{answers, check_loaded_mesh, check_loaded_polytope};
use crate::support::{assert_close, assert_fails, property, released};
use hullwright::{ErrorKind, Options, Polytope, PolytopeND, Tessellation, hull, lower_hull};

/// A hull, a simplified hull or an intersection of halfspaces.
fn any_polytope(source: &mut Source, points: &Matrix, size: usize) -> PolytopeND {
    let whole = hull(points, &Options::new()).unwrap();
    match source.below(3) {
        0 => whole,
        1 => whole.simplify(source.choose(&[1e-9, 0.3])).unwrap(),
        _ => PolytopeND::from_halfspaces(&source.hard_planes(points.columns, size), &Options::new())
            .map_or(whole, |made| made.0),
    }
}

/// The rows that the files of version 6 were made from: small positive whole numbers, with many ties.
fn released_rows(columns: usize) -> Matrix {
    Matrix::from_fn(14, columns, |row, column| (1 + (row * row * (column + 1) + row / (column + 1)) % 3) as f64)
}

#[test]
fn hulls_of_version_6_load_whole() {
    let flat = released_rows(3).with_columns(5, |row| row[0] - row[1]);
    for (name, points) in [("v6", released_rows(4)), ("v6-three-columns", released_rows(3)), ("v6-flat", flat)] {
        check_hull(&PolytopeND::load(&released(&format!("{name}.polytope_nd"))).unwrap(), &points, &points);
    }
    // A rotated 4-cube.
    let cube = PolytopeND::load(&released("v6-simplified.polytope_nd")).unwrap();
    assert_eq!((cube.indices().len(), facets(&cube).len()), (16, 8));
    assert_close(cube.volume().unwrap(), 1.0);
}

#[test]
fn an_intersection_of_version_6_loads_whole() {
    // No coordinate is negative, w is 0, and 3x + 5y + 7z <= 1.
    let simplex = PolytopeND::load(&released("v6-halfspaces.polytope_nd")).unwrap();
    assert_eq!((simplex.columns(), simplex.dimension(), facets(&simplex).len()), (4, 3, 4));
    assert!([1.0 / 3.0, 1.0 / 5.0, 1.0 / 7.0].iter().all(|part| simplex.vertices().contains(part)));
    assert_close(simplex.area().unwrap(), 1.0 / 630.0);
}

#[test]
fn tessellations_of_version_6_load_whole() {
    let rows = released_rows(4);
    for (name, lifting) in ["delaunay", "heights", "amounts"].into_iter().zip(LIFTINGS) {
        let mesh = Tessellation::load(&released(&format!("v6-{name}.tessellation"))).unwrap();
        Envelope::new(&mesh, &rows, lifting).check(&rows);
    }
}

#[test]
fn a_loaded_polytope_is_the_one_that_was_saved() {
    property(80, 8, |source, size| {
        let columns = 1 + source.below(6);
        let points = source.hard_rows(columns, size);
        let (_shown, polytope) = (points.shown_on_failure(), any_polytope(source, &points, size));
        // It is saved before any of its arrays has been read.
        let bytes = polytope.save().unwrap();
        let loaded = PolytopeND::load(&bytes).unwrap();
        assert_eq!(bits(&loaded).unwrap(), bits(&polytope).unwrap());
        assert_eq!(bits(&PolytopeND::load(&loaded.save().unwrap()).unwrap()), bits(&polytope));
    });
    let empty = PolytopeND::default();
    assert_eq!(bits(&PolytopeND::load(&empty.save().unwrap()).unwrap()), bits(&empty));
}

#[test]
fn a_loaded_tessellation_is_the_one_that_was_saved() {
    property(80, 8, |source, size| {
        let (lifting, columns) = (source.choose(&LIFTINGS), 2 + source.below(5));
        let rows = source.liftable_rows(lifting, columns, size);
        let (_shown, mesh) = (rows.shown_on_failure(), lifting.solve(&rows, &Options::new()).unwrap());
        let loaded = Tessellation::load(&mesh.save().unwrap()).unwrap();
        let probes = source.liftable_probes(lifting, &rows, 3);
        assert_eq!(answers(&loaded, lifting, &probes).unwrap(), answers(&mesh, lifting, &probes).unwrap());
        assert_eq!(loaded.save(), mesh.save());
    });
}

#[test]
fn a_lower_hull_with_a_hidden_near_multiple_loads() {
    // Row 2 is three times row 0 but for rounding, which leaves row 0 just above the envelope.
    let rows = [
        [1e8, 6.39550367817046e-9, 95251032.76556033, -3.874166880210791e-9],
        [0.0, 1.8670493873173297e-8, 47908983.06100565, 3.029955866766565e-9],
        [3e8, 1.918651103451138e-8, 285753098.296681, -1.1622500640632373e-8],
        [0.0, 2.4970419317142456e-8, 113320247.35726629, -1.2385819983503191e-8],
        [0.0, 1.918651103451138e-8, 285753098.296681, -1.1622500640632373e-8],
        [1e8, 1.8670493873173297e-8, 47908983.06100565, 3.029955866766565e-9],
    ];
    let mesh = lower_hull(&rows, true, &Options::new()).unwrap();
    assert_eq!(corner_rows(&mesh), [1, 2, 3, 4, 5]);
    assert_eq!(Tessellation::load(&mesh.save().unwrap()).unwrap().simplices(), mesh.simplices());
}

#[test]
fn truncated_and_damaged_polytopes_are_refused_with_the_cause() {
    let bytes = hull(&Source::new(1).rows(Family::Gaussian, 6, 4), &Options::new()).unwrap().save().unwrap();
    for at in 0..bytes.len() {
        assert_fails(PolytopeND::load(&bytes[..at]), ErrorKind::Format, "truncated");
        let mut damaged = bytes.clone();
        damaged[at] ^= 0x10;
        assert_fails(PolytopeND::load(&damaged), ErrorKind::Format, if at < 20 { "polytope" } else { "checksum" });
    }
    assert_fails(Polytope::load(&bytes), ErrorKind::Format, "not a saved polytope");
}

#[test]
fn forged_files_are_refused_or_sound() {
    property(300, 4, |source, size| {
        let (columns, family) = (2 + source.below(3), source.choose(&[Family::Lattice, Family::Flat, Family::Shares]));
        let points = source.rows(family, columns + 2 + size, columns);
        let mut bytes = any_polytope(source, &points, size).save().unwrap();
        forge(&mut bytes, source);
        match PolytopeND::load(&bytes) {
            Ok(polytope) => check_loaded_polytope(&polytope),
            Err(error) => assert_eq!(error.kind(), ErrorKind::Format, "{error}"),
        }
        let rows = source.phases(columns + 4 + size, columns);
        let mut bytes = source.choose(&LIFTINGS).solve(&rows, &Options::new()).unwrap().save().unwrap();
        forge(&mut bytes, source);
        match Tessellation::load(&bytes) {
            Ok(mesh) => check_loaded_mesh(&mesh),
            Err(error) => assert_eq!(error.kind(), ErrorKind::Format, "{error}"),
        }
    });
}

#[test]
fn a_file_with_a_moved_point_loads_only_if_it_is_right_for_it() {
    property(150, 4, |source, size| {
        let columns = 4 + source.below(2);
        let mut rows = Matrix::from_fn(columns + 2 + size, columns, |_, _| 1.0 + source.below(3) as f64);
        // The value's bytes can be found in a file, since no other is a fraction.
        rows.values[0] += 0.25;
        let old = rows.values[0].to_le_bytes();
        let lifting = source.choose(&LIFTINGS);
        let files =
            [hull(&rows, &Options::new()).unwrap().save(), lifting.solve(&rows, &Options::new()).unwrap().save()];
        rows.values[0] += 0.25 * source.whole(4);
        let [polytope, mesh] = files.map(|bytes| {
            let mut bytes = bytes.unwrap();
            let at = bytes.windows(8).position(|window| window == old)?;
            bytes[at..at + 8].copy_from_slice(&rows.values[0].to_le_bytes());
            reseal(&mut bytes);
            Some(bytes)
        });
        let _shown = rows.shown_on_failure();
        if let Some(Ok(polytope)) = polytope.map(|bytes| PolytopeND::load(&bytes)) {
            let corners = polytope.indices().iter().map(|&row| (row, homogeneous(rows.row(row as usize))));
            Body::new(&polytope, corners.collect()).check(&rows);
        }
        if let Some(Ok(mesh)) = mesh.map(|bytes| Tessellation::load(&bytes)) {
            // A file need not hold the rows that are no corners, so it is judged only if there are none.
            if corner_rows(&mesh).len() == rows.len() {
                Envelope::new(&mesh, &rows, lifting).check(&rows);
            }
        }
    });
}
