use crate::support::inputs::Source;
use crate::support::ranking::{Rows, check_table, front_of, ranks_of};
use crate::support::{assert_fails, property};
use hullwright::{ErrorKind, Method, Options, Table, maxima, maxima2, ranks};

/// Clouds, grids, near-chains and fronts, with copies, odd values and constant columns.
fn hard_rows(source: &mut Source, count: usize, columns: usize) -> Rows {
    const ODD: [f64; 7] = [0.0, -0.0, f64::INFINITY, f64::NEG_INFINITY, f64::MAX, f64::MIN, 5e-324];
    let (kind, reach, scale) = (source.below(6), 1 << source.below(7), [1.0, 1e-310, 1e300][source.below(3)]);
    let mut rows = Rows::new();
    for _ in 0..count {
        let shared = source.normal();
        let value = |_| match kind {
            0 => source.normal(),
            1 => shared + source.normal() / f64::from(reach * reach),
            2 => (shared * 20.0).round() + source.whole(1),
            3 => ODD[source.below(ODD.len())],
            _ => source.whole(reach),
        };
        let mut row: Vec<f64> = (0..columns).map(value).collect();
        if kind == 4 {
            row[0] = -row[1..].iter().sum::<f64>();
        }
        rows.push(row.iter().map(|value| if kind == 3 { *value } else { value * scale }).collect());
    }
    for _ in 0..source.below(3) * count / 20 {
        rows[source.below(count)] = rows[source.below(count)].clone();
    }
    for _ in 0..source.below(4).min(count) {
        rows[source.below(count)][source.below(columns)] = ODD[source.below(ODD.len())];
    }
    for _ in 0..source.below(4) / 2 {
        let (column, value) = (source.below(columns), ODD[source.below(ODD.len())]);
        rows.iter_mut().for_each(|row| row[column] = value);
    }
    rows
}

fn check(source: &mut Source, count: usize, columns: usize) {
    check_table(hard_rows(source, count, columns), columns, source);
}

#[test]
fn fronts_and_ranks_match_the_oracle() {
    property(900, 1500, |source, count| {
        let columns = [1, 2, 3, 3, 3, 4, 5, 10, 13][source.below(9)];
        check(source, count, columns);
    });
}

#[test]
fn hundreds_of_objectives_match_the_oracle() {
    property(60, 700, |source, count| {
        let columns = [25, 256, 257, 300][source.below(4)];
        check(source, count, columns);
    });
}

#[test]
fn tables_that_are_sifted_or_halved_match_the_oracle() {
    (0..36).for_each(|seed| check(&mut Source::new(seed), 1536 + 70 * seed as usize, 3 + seed as usize % 3));
    check(&mut Source::new(1), 17_000, 3);
}

/// A constant fourth column changes no answer, but takes both calls down another path.
#[test]
fn large_tables_agree_across_paths_and_threads() {
    for seed in 0..8 {
        let rows = hard_rows(&mut Source::new(seed), 70_000, 3);
        let (three, four): (Vec<_>, Vec<_>) =
            rows.iter().map(|v| ([v[0], v[1], v[2]], [v[0], v[1], v[2], 1.0])).unzip();
        let (one, many, count) = (&Options::new(), &Options::new().threads(3), rows.len());
        assert!(ranks_of((&three).into(), count, None, one) == ranks_of((&four).into(), count, None, many));
        let front = front_of((&three).into(), count, None, one);
        assert!(front_of((&four.repeat(5)).into(), 5 * count, None, many) == [front, vec![false; 4 * count]].concat());
    }
}

#[test]
fn every_row_may_be_on_the_front_or_have_its_own_rank() {
    let (order, options) = (Source::new(2).shuffled((0..60_000).collect::<Vec<i32>>()), &Options::new());
    let chain: Vec<_> = order.iter().map(|&at| [-at, -at / 2, -at / 3]).collect();
    assert!(ranks_of((&chain).into(), 60_000, None, options).into_iter().eq(order.iter().map(|&at| at as u32)));
    let front: Vec<_> = order.iter().map(|&at| [at % 300, at / 300, -(at % 300) - at / 300]).collect();
    assert!(ranks_of((&front).into(), 60_000, None, options).iter().all(|&rank| rank == 0));
    assert!(front_of((&front).into(), 60_000, None, options).iter().all(|&is_on_front| is_on_front));
}

#[test]
fn two_objectives_agree_with_the_planar_call() {
    property(200, 3000, |source, count| {
        let points = source.hard_points::<2>(count);
        let [x, y, keep_ties] = [0; 3].map(|_| source.below(2) == 1);
        let (options, mut expected) = (Options::new().keep_ties(keep_ties), vec![false; points.len()]);
        let front = maxima2(&points, &options.clone().minimize(x, y)).unwrap();
        front.indices().iter().for_each(|&row| expected[row as usize] = true);
        assert_eq!(front_of((&points).into(), points.len(), Some(&[x, y]), &options), expected);
    });
}

#[test]
fn nan_is_named_even_deep_below_the_front() {
    for columns in 1..6 {
        let mut source = Source::new(3);
        let mut values: Vec<f32> = (0..9000 * columns).map(|_| source.unit() as f32).collect();
        values[4321 * columns..][..columns].fill(-5.0);
        values[4322 * columns - 1] = f32::NAN;
        let table = Table::strided(&values, [9000, columns], [columns, 1]).unwrap();
        let (mut marks, mut found, cause) = ([true; 9000], [7; 9000], format!("row 4321, column {}", columns - 1));
        assert_fails(maxima(table, None, &Options::new(), &mut marks), ErrorKind::NotFinite, &cause);
        assert_fails(ranks(table, None, &Options::new(), &mut found), ErrorKind::NotFinite, &cause);
        assert!(marks == [true; 9000] && found == [7; 9000]);
    }
}

#[test]
fn bad_arguments_are_refused_with_their_cause() {
    let (rows, options, kind) = (&[[1, 2, 3]; 2], &Options::new(), ErrorKind::Argument);
    assert_fails(ranks(rows, Some(&[true]), options, &mut [0; 2]), kind, "1 flags for 3 columns");
    assert_fails(maxima(rows, None, options, &mut [false; 3]), kind, "2 rows need as many answers");
    assert_fails(ranks(&[[0; 0]; 2], None, options, &mut [0; 2]), kind, "no column");
    assert_fails(ranks(rows, None, &Options::new().method(Method::Cutoff), &mut [0; 2]), kind, "a table of objectives");
    assert_fails(Table::strided(&[0.0; 5], [2, 3], [3, 1]), kind, "ends at value 5");
}
