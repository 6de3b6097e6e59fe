//! Fronts and ranks of a table, checked by comparing all pairs.

use super::inputs::Source;
use hullwright::{NO_RANK, Options, Table, maxima, ranks};

pub type Rows = Vec<Vec<f64>>;

/// By comparing all pairs. In falling lexicographic order, a row comes after all that dominate it.
pub fn true_ranks(rows: &Rows, minimize: &[bool]) -> Vec<u32> {
    let signed = |row: &Vec<f64>| row.iter().zip(minimize).map(|(&v, &flip)| if flip { -v } else { v }).collect();
    let (rows, mut found): (Rows, _) = (rows.iter().map(signed).collect(), vec![NO_RANK; rows.len()]);
    let mut order: Vec<usize> = (0..rows.len()).filter(|&row| !rows[row].iter().any(|v| v.is_nan())).collect();
    order.sort_by(|&a, &b| rows[b].partial_cmp(&rows[a]).unwrap());
    for (place, &row) in order.iter().enumerate() {
        let mut rank = 0;
        for &other in order[..place].iter().rev() {
            if found[other] >= rank && rows[other].iter().zip(&rows[row]).all(|(a, b)| a >= b) {
                rank = found[other] + u32::from(rows[other] != rows[row]);
            }
        }
        found[row] = rank;
    }
    found
}

pub fn front_of(table: Table<'_>, rows: usize, minimize: Option<&[bool]>, options: &Options) -> Vec<bool> {
    let mut marks = vec![true; rows];
    maxima(table, minimize, options, &mut marks).map(|()| marks).unwrap()
}

pub fn ranks_of(table: Table<'_>, rows: usize, minimize: Option<&[bool]>, options: &Options) -> Vec<u32> {
    let mut found = vec![7; rows];
    ranks(table, minimize, options, &mut found).map(|()| found).unwrap()
}

/// Under random options, senses and layouts.
pub fn check_table(mut rows: Rows, columns: usize, source: &mut Source) {
    let count = rows.len();
    let [keep_ties, skip_nan, by_column] = [0; 3].map(|_| source.below(2) == 1);
    for _ in 0..if skip_nan { count.div_ceil(30) } else { 0 } {
        rows[source.below(count)][source.below(columns)] = f64::NAN;
    }
    let flips = source.below(3);
    let minimize: Vec<bool> = (0..columns).map(|_| source.below(2) < flips).collect();
    let (values, strides) = match by_column {
        true => ((0..count * columns).map(|at| rows[at % count][at / count]).collect(), [1, count]),
        false => (rows.concat(), [columns, 1]),
    };
    let table = Table::strided(&values, [count, columns], strides).unwrap();
    let options = Options::new().keep_ties(keep_ties).skip_nan(skip_nan).seed(source.below(99) as u64);

    let expected = true_ranks(&rows, &minimize);
    assert_eq!(ranks_of(table, count, Some(&minimize), &options), expected);
    let front = (0..count).map(|row| expected[row] == 0 && (keep_ties || !rows[..row].contains(&rows[row])));
    assert_eq!(front_of(table, count, Some(&minimize), &options), front.collect::<Vec<_>>());
}
