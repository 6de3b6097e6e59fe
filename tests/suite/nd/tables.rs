//! The types and layouts of tables, missing values, and refusals.

use crate::support::inputs::Source;
use crate::support::nd::body::bits;
use crate::support::nd::envelope::LIFTINGS;
use crate::support::nd::inputs::Family;
use crate::support::nd::matrix::Matrix;
use crate::support::{assert_fails, property};
use hullwright::{ErrorKind, Method, Options, PolytopeND, Result, Table, delaunay, hull, lower_hull};
use std::collections::BTreeSet;

/// A call that takes a table. It returns the rows that its result uses, and the bits of the result.
type Call = fn(Table<'_>, &Options) -> Result<(Vec<u32>, Vec<u64>)>;

const HULL: Call = |table, options| hull(table, options).and_then(|made| Ok((made.indices().to_vec(), bits(&made)?)));
const DELAUNAY: Call = |table, options| delaunay(table, options).map(|mesh| rows_and_links(&mesh));
const HEIGHTS: Call = |table, options| lower_hull(table, false, options).map(|mesh| rows_and_links(&mesh));
const AMOUNTS: Call = |table, options| lower_hull(table, true, options).map(|mesh| rows_and_links(&mesh));
const HALFSPACES: Call = |table, options| {
    let (body, is_used) = PolytopeND::from_halfspaces(table, options)?;
    Ok(((0..is_used.len() as u32).filter(|&row| is_used[row as usize]).collect(), bits(&body)?))
};
const CALLS: [Call; 5] = [HULL, DELAUNAY, HEIGHTS, AMOUNTS, HALFSPACES];

fn rows_and_links(mesh: &hullwright::Tessellation) -> (Vec<u32>, Vec<u64>) {
    (mesh.simplices().to_vec(), mesh.neighbors().iter().map(|&other| other.into()).collect())
}

/// Small whole numbers that suit the call with this number. As halfspaces they bound a body.
fn whole_rows(call: usize, columns: usize, source: &mut Source) -> Matrix {
    let is_planes = call == CALLS.len() - 1;
    let rows = Matrix::from_fn(columns + 6, columns, |row, column| match is_planes {
        true if column == columns - 1 => -1.0 - source.below(5) as f64,
        true if row < columns => {
            if row == columns - 1 {
                -1.0
            } else {
                f64::from(row == column)
            }
        }
        true if column == 0 => 1.0,
        true => source.whole(2),
        false => (source.below(4) + usize::from(column == 0)) as f64,
    });
    rows.select(&source.permutation(rows.len()))
}

#[test]
fn the_type_and_layout_of_a_table_and_the_seed_change_nothing() {
    property(40, 0, |source, _| {
        let (call, columns) = (source.below(CALLS.len()), 2 + source.below(5));
        let rows = whole_rows(call, columns, source);
        let (count, shape) = (rows.len(), [rows.len(), columns]);
        let singles: Vec<f32> = (0..count * columns).map(|at| rows.row(at % count)[at / count] as f32).collect();
        let integers: Vec<i32> = rows.values.iter().map(|&value| value as i32).collect();
        let spaced: Vec<f64> = rows.values.iter().flat_map(|&value| [value, f64::NAN, f64::NAN]).collect();
        let expected = CALLS[call]((&rows).into(), &Options::new()).unwrap();
        for table in [
            Table::strided(&singles, shape, [1, count]),
            Table::strided(&integers, shape, [columns, 1]),
            Table::strided(&spaced, shape, [3 * columns, 3]),
        ] {
            // The tuned paths number their simplices by the seed.
            let options =
                if columns > 3 { Options::new().seed(source.below(99) as u64).threads(2) } else { Options::new() };
            assert!(CALLS[call](table.unwrap(), &options).unwrap() == expected, "call {call} on {rows:?}");
        }
    });
}

#[test]
fn a_stride_of_zero_repeats_a_row() {
    let point = hull(Table::strided(&[1, 2, 3, 4, 5], [1000, 5], [0, 1]).unwrap(), &Options::new()).unwrap();
    assert_eq!((point.dimension(), point.indices(), point.vertices()), (0, &[0][..], &[1.0, 2.0, 3.0, 4.0, 5.0][..]));
}

#[test]
fn skipped_rows_keep_their_numbers_and_play_no_part() {
    property(60, 0, |source, _| {
        let (call, columns) = (source.below(CALLS.len()), 2 + source.below(5));
        let rows = whole_rows(call, columns, source);
        let (mut gapped, mut places) = (Matrix::new(columns, &[]), Vec::new());
        for row in rows.rows() {
            while source.below(3) == 0 {
                let missing = source.below(columns);
                gapped.values.extend((0..columns).map(|column| if column == missing { f64::NAN } else { 99.0 }));
            }
            places.push(gapped.len() as u32);
            gapped.values.extend(row);
        }
        let expected = CALLS[call]((&rows).into(), &Options::new()).unwrap().0;
        let found = CALLS[call]((&gapped).into(), &Options::new().skip_nan(true)).unwrap().0;
        assert_eq!(
            BTreeSet::from_iter(found),
            expected.iter().map(|&row| places[row as usize]).collect(),
            "call {call}"
        );
    });
    for call in &CALLS[..4] {
        assert!(call((&[[f64::NAN; 5]; 3]).into(), &Options::new().skip_nan(true)).unwrap().0.is_empty());
    }
}

#[test]
fn bad_values_are_named_by_row_and_column() {
    let (options, skipping) = (Options::new(), Options::new().skip_nan(true));
    for columns in [3, 4, 9] {
        let with =
            |value: f64| Matrix::from_fn(6, columns, |row, column| if (row, column) == (3, 1) { value } else { 1.0 });
        for call in CALLS {
            assert_fails(call((&with(f64::NAN)).into(), &options), ErrorKind::NotFinite, "row 3, column 1 is NaN");
            assert_fails(call((&with(f64::INFINITY)).into(), &skipping), ErrorKind::NotFinite, "row 3, column 1");
        }
        assert_fails(AMOUNTS((&with(-5e-324)).into(), &options), ErrorKind::Argument, "row 3, column 1");
        let hollow =
            Matrix::from_fn(6, columns, |row, column| if row == 4 && column < columns - 1 { -0.0 } else { 1.0 });
        for call in [AMOUNTS, HALFSPACES] {
            assert_fails(call((&hollow).into(), &options), ErrorKind::Argument, "row 4");
        }
    }
}

#[test]
fn too_few_or_too_many_columns_and_other_methods_are_refused() {
    let table = |columns: usize| Table::strided(&[1.0; 18], [1, columns], [0, 1]).unwrap();
    for (call, least, most) in
        [(HULL, 1, 16), (DELAUNAY, 1, 16), (HEIGHTS, 2, 16), (AMOUNTS, 2, 16), (HALFSPACES, 2, 17)]
    {
        assert_fails(call(table(least - 1), &Options::new()), ErrorKind::Argument, "column");
        assert_fails(call(table(most + 1), &Options::new()), ErrorKind::Limit, &format!("{}", most + 1));
        for columns in [2, 3, 5] {
            assert_fails(call(table(columns), &Options::new().method(Method::Cutoff)), ErrorKind::Argument, "CUTOFF");
        }
    }
}

#[test]
fn queries_of_a_polytope_refuse_what_does_not_fit() {
    let cube = hull(&Matrix::grid(2, 4), &Options::new()).unwrap();
    assert_fails(cube.locate(&[[0; 3]], &mut [0u8]), ErrorKind::Argument, "have 3 coordinates, but need 4");
    assert_fails(cube.depth(&[[0; 5]], &mut [0.0]), ErrorKind::Argument, "have 5 coordinates, but need 4");
    assert_fails(cube.locate(&[[0; 4]], &mut [0u8; 2]), ErrorKind::Argument, "2");
    assert_fails(cube.depth(&[[0; 4]; 3], &mut [0.0]), ErrorKind::Argument, "3");
    let (spoilt, mut locations, mut depths) = ([[0.5; 4], [0.0, 0.0, f64::NAN, 0.0]], [9u8; 2], [9.0; 2]);
    assert_fails(cube.locate(&spoilt, &mut locations), ErrorKind::NotFinite, "row 1, column 2");
    assert_fails(cube.depth(&spoilt, &mut depths), ErrorKind::NotFinite, "row 1, column 2");
    assert_eq!((locations, depths), ([9; 2], [9.0; 2]));
}

#[test]
fn queries_of_a_tessellation_refuse_what_does_not_fit() {
    let mut rows = Source::new(1).rows(Family::Gaussian, 12, 4);
    rows.values.iter_mut().for_each(|value| *value = value.abs());
    let [spheres, heights, amounts] = LIFTINGS.map(|lifting| lifting.solve(&rows, &Options::new()).unwrap());
    assert_fails(spheres.heights(&[[0; 5]], &mut [0.0]), ErrorKind::Argument, "lower hull");
    assert_fails(spheres.planes(&mut vec![0.0; 5 * spheres.len()]), ErrorKind::Argument, "lower hull");
    for mesh in [&heights, &amounts] {
        assert_fails(mesh.circumcenters(&mut vec![0.0; 3 * mesh.len()]), ErrorKind::Argument, "lower hull");
        assert_fails(mesh.planes(&mut [0.0]), ErrorKind::Argument, "1");
        assert_fails(mesh.heights(&[[1; 3]], &mut [0.0]), ErrorKind::Argument, "column");
        assert_fails(mesh.heights(&[[1; 4]], &mut [0.0; 2]), ErrorKind::Argument, "2");
        assert_fails(mesh.heights(&[[1.0, 1.0, 1.0, f64::NAN]], &mut [0.0]), ErrorKind::NotFinite, "row 0, column 3");
        assert_fails(mesh.find(&[[1; 4]], 0.0, &mut [0], None), ErrorKind::Argument, "4");
    }
    assert_fails(amounts.heights(&[[1, -1, 1, 0]], &mut [0.0]), ErrorKind::Argument, "row 0, column 1");
    assert_fails(amounts.find(&[[1, 1, 1], [0, 0, 0]], 0.0, &mut [0; 2], None), ErrorKind::Argument, "row 1");
}
