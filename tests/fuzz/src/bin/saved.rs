//! Loads any bytes as a result or an accumulator, past the checksum. Whatever is accepted must be fit for use.
#![no_main]

use hullwright::{
    Accumulator, Cells, ErrorKind, Front, Options, Polygon, Polytope, PolytopeND, Result, Tessellation, Triangulation,
    hull3,
};
use hullwright_fuzz::support::cells::bits;
use hullwright_fuzz::support::nd::saved::{check_loaded_mesh, check_loaded_polytope};
use hullwright_fuzz::support::{planar, tetrahedra};

fn if_loaded<T>(loaded: Result<T>, check: impl FnOnce(T) -> Result<()>) {
    match loaded {
        Ok(value) => check(value).unwrap(),
        Err(error) => assert_eq!(error.kind(), ErrorKind::Format),
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some(bytes) = hullwright_fuzz::sealed(bytes) else { return };
    let (options, probe) = (Options::new(), [[0.5, 1.0, 0.25]]);
    if_loaded(Polygon::load(&bytes), |polygon| {
        assert!(planar::hull(polygon.vertices(), false).is_sorted());
        assert_eq!(Polygon::load(&polygon.save()?)?.indices(), polygon.indices());
        if !polygon.indices().is_empty() {
            polygon.simplify(0.1, None)?.0.oriented_box()?;
            polygon.nearest(&probe, &mut [0.0], None)?;
        }
        Ok(())
    });
    if_loaded(Front::load(&bytes), |front| {
        assert!(Front::load(&front.save()?)?.points().eq(front.points()));
        Ok(())
    });
    if_loaded(Polytope::load(&bytes), |polytope| {
        polytope.validate()?;
        assert_eq!(hull3(polytope.vertices(), &options)?.ids().len(), polytope.ids().len());
        assert_eq!(Polytope::load(&polytope.save()?)?.face_planes()?.len(), polytope.face_count());
        assert!(polytope.triangle_faces()?.iter().all(|&face| polytope.face(face as usize).is_ok()));
        polytope.cut([0.3, 0.1, 1.0, -0.5])?.0.validate()?;
        polytope.simplify(0.1, None)?.0.validate()?;
        if !polytope.ids().is_empty() {
            polytope.oriented_box()?;
            polytope.nearest(&probe, &mut [0.0], None)?;
        }
        Ok(())
    });
    if_loaded(Triangulation::load(&bytes), |mesh| {
        mesh.find(&probe, &mut [0], None)?;
        mesh.rim_slivers(0.1, &mut vec![false; mesh.coordinates().count()])?;
        assert_eq!(mesh.subset(mesh.triangles().as_flattened(), &options)?.triangles().len(), mesh.triangles().len());
        Ok(())
    });
    if_loaded(Tessellation::load(&bytes), |mesh| {
        if mesh.dimension() == 3 {
            tetrahedra::check_neighbors(&mesh);
        }
        check_loaded_mesh(&mesh);
        Ok(())
    });
    if_loaded(PolytopeND::load(&bytes), |polytope| {
        check_loaded_polytope(&polytope);
        Ok(())
    });
    if_loaded(Cells::load(&bytes), |cells| {
        assert_eq!(bits(&Cells::load(&cells.save()?)?)?, bits(&cells)?);
        cells.simplify(0.1).map(drop)
    });
    if_loaded(Accumulator::load(&bytes), |mut accumulator| {
        // Its ids may have run out, and only one of the three results is its own.
        let outcomes = [
            accumulator.add(&probe),
            accumulator.hull2().map(drop),
            accumulator.maxima2().map(drop),
            accumulator.hull3().and_then(|polytope| polytope.validate()),
        ];
        let is_expected = |kind| matches!(kind, ErrorKind::Argument | ErrorKind::Limit);
        assert!(outcomes.into_iter().filter_map(Result::err).all(|error| is_expected(error.kind())));
        Accumulator::load(&accumulator.save()?).map(drop)
    });
});
