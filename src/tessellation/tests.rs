//! `find` and `vertex_neighbors` against big integers, on Delaunay tetrahedra and on regular meshes of any dimension.
//! Lower hulls of amounts are compared with those of the same fractions, given exactly.

use super::{NO_SIMPLEX, Parts, Tessellation};
use crate::support::inputs::Source;
use crate::support::integer::{in_units, quotient, unit_of};
use crate::support::{assert_fails, property};
use crate::{ErrorKind, NO_NEIGHBOR, Options, Table, delaunay, delaunay3, lower_hull};
use num_bigint::BigInt;
use std::collections::{BTreeSet, HashMap};

type Vector = Vec<BigInt>;

/// By Bareiss's elimination.
fn determinant(mut rows: Vec<Vector>) -> BigInt {
    let mut divisor = BigInt::from(1);
    for at in 0..rows.len() {
        let Some(pivot) = (at..rows.len()).find(|&row| rows[row][at] != BigInt::ZERO) else { return BigInt::ZERO };
        if pivot != at {
            rows.swap(at, pivot);
            rows[at].iter_mut().for_each(|entry| *entry = -&*entry);
        }
        let (upper, lower) = rows.split_at_mut(at + 1);
        let own = &upper[at];
        for row in lower {
            *row = row.iter().zip(own).map(|(entry, above)| (entry * &own[at] - above * &row[at]) / &divisor).collect();
        }
        divisor = own[at].clone();
    }
    divisor
}

fn minus(a: &Vector, b: &Vector) -> Vector {
    a.iter().zip(b).map(|(a, b)| a - b).collect()
}

fn dot(a: &Vector, b: &Vector) -> BigInt {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// By Cramer's rule, the multiples of some columns that sum to `right`, after what they lack of 1. All are to be
/// divided by their sum.
fn weights_of(columns: &[Vector], right: &Vector) -> Vector {
    let replaced = |at: usize| [&columns[..at], std::slice::from_ref(right), &columns[at + 1..]].concat();
    let others: Vector = (0..columns.len()).map(|at| determinant(replaced(at))).collect();
    [vec![determinant(columns.to_vec()) - others.iter().sum::<BigInt>()], others].concat()
}

/// Doubles as whole multiples of one unit.
fn whole(values: &[f64], dimension: usize, unit: i32) -> Vec<Vector> {
    values.chunks(dimension).map(|point| point.iter().map(|&value| in_units(value, unit)).collect()).collect()
}

fn edges(vertices: &[Vector], face: &[u32]) -> Vec<Vector> {
    face[1..].iter().map(|&row| minus(&vertices[row as usize], &vertices[face[0] as usize])).collect()
}

/// Orients and shuffles the simplices, and finds their neighbours.
fn assemble(dimension: usize, points: Vec<f64>, simplices: Vec<Vec<u32>>, source: &mut Source) -> Tessellation {
    let vertices = whole(&points, dimension, unit_of(points.as_chunks::<1>().0));
    let mut parts = Parts { dimension, points, ..Parts::default() };
    for corners in source.shuffled(simplices) {
        let mut corners = source.shuffled(corners);
        if determinant(edges(&vertices, &corners)) < BigInt::ZERO {
            corners.swap(0, 1);
        }
        parts.simplices.extend(corners);
    }
    let size = dimension + 1;
    parts.neighbors = vec![NO_NEIGHBOR; parts.simplices.len()];
    let mut unpaired = HashMap::new();
    for (at, &opposite) in parts.simplices.iter().enumerate() {
        let facet: BTreeSet<_> =
            parts.simplices[at - at % size..][..size].iter().filter(|&&row| row != opposite).collect();
        if let Some(other) = unpaired.insert(facet, at) {
            parts.neighbors[at] = (other / size) as u32;
            parts.neighbors[other] = (at / size) as u32;
        }
    }
    let mut tessellation = Tessellation::default();
    tessellation.swap_in(&mut parts);
    tessellation
}

/// Moves whole points by an exact affine map: a shear, which may make slivers, and a power of two on each axis.
fn distort(points: &mut [f64], dimension: usize, source: &mut Source) {
    for _ in 0..source.below(4).min(dimension - 1) {
        let from = source.below(dimension);
        let to = (from + 1 + source.below(dimension - 1)) % dimension;
        let reach = [2, 999][source.below(2)];
        let slope = source.whole(reach);
        points.chunks_mut(dimension).for_each(|point| point[to] += slope * point[from]);
    }
    let largest = points.iter().fold(1.0, |largest: f64, value| largest.max(value.abs()));
    let highest = 2f64.powi(1023 - largest.log2().floor() as i32);
    let choices = [[1.0; 2], [1.0; 2], [5e-324; 2], [highest; 2], [2f64.powi(-500); 2], [2f64.powi(90), 0.25]];
    let factors = choices[source.below(choices.len())];
    points.iter_mut().enumerate().for_each(|(at, value)| *value *= factors[usize::from(at % dimension > 0)]);
}

/// Boxes of uneven sizes, each cut into a simplex for every order of the axes, as Kuhn does.
fn grid(dimension: usize, side: usize, source: &mut Source) -> Tessellation {
    let stride = |axis: usize| (side + 1).pow(axis as u32);
    let digit = |row: usize, axis: usize| row / stride(axis) % (side + 1);
    let is_whole = source.below(3) > 0;
    let tick = |at: usize| if is_whole { (at * (at + 3)) as f64 - 4.0 } else { 0.1 * 37f64.powi(at as i32 % 99) };
    let rows = 0..stride(dimension);
    let mut points: Vec<f64> =
        rows.clone().flat_map(|row| (0..dimension).map(move |axis| tick(digit(row, axis)))).collect();
    if is_whole {
        distort(&mut points, dimension, source);
    }
    let origins = rows.filter(|&row| (0..dimension).all(|axis| digit(row, axis) < side));
    let mut paths: Vec<Vec<u32>> = origins.map(|row| vec![row as u32]).collect();
    for length in 0..dimension {
        let longer = |path: &Vec<u32>, axis: usize| {
            let [start, end] = [path[0] as usize, path[length] as usize];
            (digit(start, axis) == digit(end, axis)).then(|| [&path[..], &[(end + stride(axis)) as u32]].concat())
        };
        paths = paths.iter().flat_map(|path| (0..dimension).filter_map(|axis| longer(path, axis))).collect();
    }
    assemble(dimension, points, paths, source)
}

/// A simplex that is cut at a point inside.
fn stellar(dimension: usize, source: &mut Source) -> Tessellation {
    let corner = |row: usize| (0..dimension).map(move |axis| if axis == row { 64.0 } else { 0.0 });
    let mut points: Vec<f64> = (0..=dimension).flat_map(corner).collect();
    points.extend((0..dimension).map(|_| 2.0 + source.whole(1)));
    distort(&mut points, dimension, source);
    let last = dimension as u32 + 1;
    let simplices = (0..last).map(|left_out| (0..=last).filter(|&row| row != left_out).collect()).collect();
    assemble(dimension, points, simplices, source)
}

/// A vertex, a point of a face, a point inside or one beyond a corner, and perhaps a last place beside that.
fn probe(parts: &Parts, source: &mut Source) -> Vec<f64> {
    let corners = parts.corners(source.below(parts.len()) as u32);
    let corners = source.shuffled(corners.to_vec());
    let shares = match source.below(6) {
        0 => vec![1.0],
        1 => vec![0.5, 0.5],
        2 => vec![0.5, 0.25, 0.25],
        3 => vec![1.0 + source.unit(), -source.unit(), source.whole(1)],
        _ => {
            let shares: Vec<f64> = corners.iter().map(|_| source.unit()).collect();
            shares.iter().map(|share| share / shares.iter().sum::<f64>()).collect()
        }
    };
    let add = |sum: f64, term: f64| (sum + term).clamp(f64::MIN, f64::MAX);
    let mixed = |axis| corners.iter().zip(&shares).map(|(&row, share)| share * parts.point(row)[axis]).fold(0.0, add);
    let mut point: Vec<f64> = (0..parts.dimension).map(mixed).collect();
    let value = &mut point[source.below(parts.dimension)];
    // Beside zero lies a subnormal, which makes every integer of the oracle a thousand bits long.
    if *value != 0.0 || parts.dimension <= 3 {
        *value = [*value, *value, value.next_up(), value.next_down()][source.below(4)].clamp(f64::MIN, f64::MAX);
    }
    point
}

fn as_table(values: &[f64], columns: usize) -> Table<'_> {
    Table::strided(values, [values.len() / columns, columns], [columns, 1]).unwrap()
}

/// Each point's simplex, and the bits of its weights.
fn find(tessellation: &Tessellation, points: &[f64], tolerance: f64) -> Vec<(u32, Vec<u64>)> {
    let dimension = tessellation.dimension();
    let table = as_table(points, tessellation.columns());
    let count = table.rows();
    let mut simplices = vec![0; count];
    let mut weights = vec![0.0; count * (dimension + 1)];
    tessellation.find(table, tolerance, &mut simplices, Some(&mut weights)).unwrap();
    let mut alone = vec![0; count];
    tessellation.find(table, tolerance, &mut alone, None).unwrap();
    assert_eq!(simplices, alone);
    let bits = weights.chunks(dimension + 1).map(|own| own.iter().map(|weight| weight.to_bits()).collect());
    simplices.into_iter().zip(bits).collect()
}

fn check_weights(found: &[u64], exact: &Vector) {
    let total = exact.iter().sum();
    for (weight, numerator) in found.iter().map(|&bits| f64::from_bits(bits)).zip(exact) {
        let expected = quotient(numerator, &total, 0);
        assert!(weight.is_sign_positive() && (weight - expected).abs() <= 1e-12, "{weight} is not {expected}");
        assert!(*numerator != BigInt::ZERO || weight == 0.0, "{weight} is not exactly 0");
    }
}

/// The answer under an infinite tolerance must be the nearest point, and a finite one must be compared exactly.
fn check_snapping(tessellation: &Tessellation, vertices: &[Vector], point: &[f64], exact: &Vector, unit: i32) {
    let parts = &tessellation.parts;
    let answer = find(tessellation, point, f64::INFINITY).remove(0);
    let corners = parts.corners(answer.0);
    // The nearest point of a face's span is nearest of all if it is in the face, and no vertex lies towards the point.
    let certify = |mask: u32| {
        let face: Vec<u32> = (0..corners.len()).filter(|at| mask >> at & 1 == 1).map(|at| corners[at]).collect();
        let origin = &vertices[face[0] as usize];
        let edges = edges(vertices, &face);
        let along_edges = |vector: &Vector| edges.iter().map(|edge| dot(edge, vector)).collect::<Vector>();
        let weights =
            weights_of(&edges.iter().map(along_edges).collect::<Vec<_>>(), &along_edges(&minus(exact, origin)));
        let gap = |axis: usize| {
            face.iter().zip(&weights).map(move |(&row, own)| own * (&exact[axis] - &vertices[row as usize][axis]))
        };
        let residual: Vector = (0..parts.dimension).map(|axis| gap(axis).sum()).collect();
        let leads_away = |&row: &u32| dot(&residual, &minus(&vertices[row as usize], origin)) <= BigInt::ZERO;
        let is_nearest = weights.iter().all(|own| *own > BigInt::ZERO) && parts.simplices.iter().all(leads_away);
        is_nearest.then_some((face, weights, residual))
    };
    // A weight may have been rounded to zero, so the face may have more corners than these.
    let positive: u32 = (0..corners.len()).map(|at| u32::from(answer.1[at] != 0) << at).sum();
    let masks = (positive..1 << corners.len()).filter(|mask| mask & positive == positive);
    let (face, weights, residual) = masks.filter_map(certify).next().expect("the nearest point is in the simplex");
    let weight_of = |row| face.iter().position(|own| own == row).map_or(BigInt::ZERO, |at| weights[at].clone());
    check_weights(&answer.1, &corners.iter().map(weight_of).collect());
    assert!((0..answer.0).all(|lower| !face.iter().all(|row| parts.corners(lower).contains(row))));

    let total: BigInt = weights.iter().sum();
    let squared = dot(&residual, &residual);
    let distance = quotient(&(&squared << 140u32).sqrt(), &total, unit - 70).min(f64::MAX);
    for tolerance in [0.5 * distance, distance.next_down().max(0.0), distance, distance.next_up().min(f64::MAX)] {
        let is_within = &squared << (2 * (unit + 1074)) <= (in_units(tolerance, -1074) * &total).pow(2);
        let found = find(tessellation, point, tolerance).remove(0);
        assert!(if is_within { found == answer } else { found.0 == NO_SIMPLEX }, "{point:?} within {tolerance}");
    }
}

fn check(tessellation: &Tessellation, probes: usize, source: &mut Source) {
    let parts = &tessellation.parts;
    let dimension = parts.dimension;
    let mut around = vec![BTreeSet::new(); parts.rows()];
    for corners in parts.simplices.chunks(dimension + 1) {
        corners
            .iter()
            .for_each(|&row| around[row as usize].extend(corners.iter().copied().filter(|&other| other != row)));
    }
    let (offsets, indices) = tessellation.vertex_neighbors().unwrap();
    let lists = offsets.windows(2).map(|ends| indices[ends[0] as usize..ends[1] as usize].to_vec());
    assert!(lists.eq(around.into_iter().map(Vec::from_iter)));

    let points: Vec<f64> = (0..probes).flat_map(|_| probe(parts, source)).collect();
    for (point, answer) in points.chunks(dimension).zip(find(tessellation, &points, 0.0)) {
        let unit = unit_of([&parts.points, point].concat().as_chunks::<1>().0);
        let vertices = whole(&parts.points, dimension, unit);
        let exact = whole(point, dimension, unit).remove(0);
        let holds = |simplex: u32| {
            let corners = parts.corners(simplex);
            let values = |axis: usize| corners.iter().map(move |&row| parts.point(row)[axis]);
            let spans = |axis| values(axis).any(|at| at <= point[axis]) && values(axis).any(|at| at >= point[axis]);
            let weights = || weights_of(&edges(&vertices, corners), &minus(&exact, &vertices[corners[0] as usize]));
            let weights = (0..dimension).all(spans).then(weights)?;
            weights.iter().all(|weight| *weight >= BigInt::ZERO).then_some((simplex, weights))
        };
        if let Some((simplex, weights)) = (0..parts.len() as u32).find_map(holds) {
            assert_eq!(answer.0, simplex, "{point:?}");
            check_weights(&answer.1, &weights);
            // Alone, the walk starts elsewhere. A tolerance changes nothing inside.
            assert_eq!(find(tessellation, point, 1.0), [answer]);
        } else {
            assert_eq!(answer.0, NO_SIMPLEX, "{point:?}");
            assert!(answer.1.iter().all(|&bits| f64::from_bits(bits).is_nan()));
            check_snapping(tessellation, &vertices, point, &exact, unit);
        }
    }
}

#[test]
fn queries_on_grids_match_big_integers() {
    for (dimension, longest_side) in [(1, 40), (2, 8), (3, 5), (4, 2), (5, 1)] {
        property(24, longest_side, |source, side| check(&grid(dimension, side.max(1), source), 30, source));
    }
}

#[test]
fn queries_in_many_dimensions_match_big_integers() {
    for (dimension, cases) in [(2, 20), (3, 40), (7, 10), (16, 2)] {
        property(cases, 0, |source, _| check(&stellar(dimension, source), 12, source));
    }
}

#[test]
fn queries_on_delaunay_tetrahedra_match_big_integers() {
    property(120, 60, |source, count| {
        let tessellation = delaunay3(&source.hard_points::<3>(count), &Options::new()).unwrap();
        check(&tessellation, if tessellation.is_empty() { 0 } else { 20 }, source);
    });
}

#[test]
fn bad_queries_are_refused_and_write_nothing() {
    let tessellation = stellar(3, &mut Source::new(1));
    let mut simplices = [7; 2];
    let mut find = |points: Table<'_>, tolerance, weights: Option<&mut [f64]>| {
        tessellation.find(points, tolerance, &mut simplices, weights)
    };
    let good = &[[0.0; 3]; 2];
    assert_fails(find((&[[0.0; 3], [0.0, f64::NAN, 0.0]]).into(), 0.0, None), ErrorKind::NotFinite, "row 1, column 1");
    assert_fails(find((&[[f64::INFINITY; 3]; 2]).into(), 0.0, None), ErrorKind::NotFinite, "infinite");
    assert_fails(find((&[[0.0; 2]; 2]).into(), 0.0, None), ErrorKind::Argument, "2 coordinates");
    assert_fails(find((&[[0.0; 3]]).into(), 0.0, None), ErrorKind::Argument, "as many simplices");
    assert_fails(find(good.into(), 0.0, Some(&mut [0.0; 6])), ErrorKind::Argument, "8 weights");
    assert_fails(find(good.into(), -1.0, None), ErrorKind::Argument, "tolerance");
    assert_fails(find(good.into(), f64::NAN, None), ErrorKind::Argument, "tolerance");
    let hull = lower_hull(&[[1, 0, 0], [0, 1, 0]], true, &Options::new()).unwrap();
    assert_fails(hull.find(&[[1, 1], [2, -1]], 0.0, &mut simplices, None), ErrorKind::Argument, "row 1, column 1");
    assert_fails(hull.find(&[[1, 1], [0, 0]], 0.0, &mut simplices, None), ErrorKind::Argument, "row 1");
    assert_eq!(simplices, [7; 2]);
}

#[test]
fn an_empty_tessellation_holds_nothing() {
    let empty = Tessellation::default();
    assert_eq!((empty.dimension(), empty.len(), empty.is_empty()), (3, 0, true));
    assert_eq!(find(&empty, &[0.0; 3], f64::INFINITY)[0].0, NO_SIMPLEX);
    assert_eq!(empty.vertex_neighbors().unwrap(), (&[0][..], &[][..]));
}

/// Fractions in sixteenths, of which those after the first `present` are zero, and then a height in general position.
fn composition(columns: usize, present: usize, source: &mut Source) -> Vec<f64> {
    let mut row = vec![0.0; columns + 1];
    for share in [0.5, 0.25, 0.125, 0.0625, 0.0625] {
        row[source.below(present)] += share;
    }
    row[columns] = f64::from(source.unit() as f32) - 0.5;
    row
}

/// Multiplies each row exactly. Its total may then overflow, or be too small to have a reciprocal.
fn rescaled(rows: &[f64], columns: usize, source: &mut Source) -> Vec<f64> {
    let mut rescale = |row: &[f64]| {
        let odd = (2 * source.below(1000) + 1) as f64;
        let unit = [1.0, 1.0, 2f64.powi(1014), 2f64.powi(-1000) * 2f64.powi(-36)][source.below(4)];
        let scaled: Vec<f64> = row.iter().map(|value| value * odd * unit).collect();
        let is_exact = scaled.iter().zip(row).all(|(scaled, value)| scaled / unit == value * odd);
        if is_exact { scaled } else { row.to_vec() }
    };
    rows.chunks(columns).flat_map(&mut rescale).collect()
}

/// The weight of each input row in a point, or `None` if it is outside.
fn decomposition(hull: &Tessellation, point: &[f64], tolerance: f64) -> Option<Vec<f64>> {
    let (simplex, weights) = find(hull, point, tolerance).remove(0);
    let corners = (simplex != NO_SIMPLEX).then(|| hull.parts.corners(simplex))?;
    let mut shares = vec![0.0; hull.parts.rows()];
    corners.iter().zip(weights).for_each(|(&row, bits)| shares[row as usize] = f64::from_bits(bits));
    Some(shares)
}

fn height(hull: &Tessellation, row: &[f64]) -> f64 {
    let mut height = [0.0];
    hull.heights(as_table(row, row.len()), &mut height).unwrap();
    height[0]
}

#[test]
fn amounts_in_any_scale_are_answered_as_their_exact_fractions() {
    let agree = |a: f64, b: f64| (a - b).abs() <= 2e-12 && a.partial_cmp(&0.0) == b.partial_cmp(&0.0);
    property(150, 12, |source, count| {
        let columns = 1 + source.below(5);
        let present = columns - source.below(2).min(columns - 1);
        let rows: Vec<f64> = (0..=count).flat_map(|_| composition(columns, present, source)).collect();
        let counts = rescaled(&rows, columns + 1, source);
        // As coordinates the fractions sum to 1, so this domain is always flat.
        let plain = lower_hull(as_table(&rows, columns + 1), false, &Options::new()).unwrap();
        let built = lower_hull(as_table(&counts, columns + 1), true, &Options::new()).unwrap();
        let amounts = Tessellation::load(&built.save().unwrap()).unwrap();
        assert_eq!((amounts.neighbors(), amounts.save()), (built.neighbors(), built.save()));
        assert_eq!((amounts.dimension(), amounts.len()), (plain.dimension(), plain.len()));

        let others: Vec<f64> =
            (0..20).flat_map(|at| composition(columns, [present, columns][at % 2], source)).collect();
        for row in rows.chunks(columns + 1).chain(others.chunks(columns + 1)) {
            let scaled = rescaled(row, columns + 1, source);
            let [expected, found] = [height(&plain, row), height(&amounts, &scaled)];
            assert!(agree(expected, found) || expected.is_nan() && found.is_nan(), "{found} is not {expected}");
            assert_eq!(found.is_nan(), decomposition(&amounts, &scaled[..columns], 0.0).is_none());
            for tolerance in [0.0, 0.25, f64::INFINITY] {
                let expected = decomposition(&plain, &row[..columns], tolerance);
                let found = decomposition(&amounts, &scaled[..columns], tolerance);
                assert_eq!(expected.is_some(), found.is_some());
                assert!(expected.into_iter().flatten().zip(found.into_iter().flatten()).all(|(a, b)| agree(a, b)));
            }
        }
        for hull in [&plain, &amounts] {
            let mut planes = vec![0.0; hull.len() * hull.plane_size()];
            hull.planes(&mut planes).unwrap();
            for (plane, corners) in planes.chunks(hull.plane_size()).zip(hull.simplices().chunks(hull.dimension() + 1))
            {
                for row in corners.iter().map(|&row| &rows[row as usize * (columns + 1)..][..=columns]) {
                    let value: f64 = plane.iter().zip(row[..columns].iter().chain([&1.0])).map(|(a, b)| a * b).sum();
                    assert!((value - row[columns]).abs() < 1e-9, "{plane:?} misses {row:?}");
                }
            }
        }
    });
}

#[test]
fn counts_whose_fractions_round_alike_are_told_apart() {
    let third = [1.0, 2.0];
    let hull = lower_hull(&[[1.0, 2.0, 0.0], [0.0, 1.0, 0.0]], true, &Options::new()).unwrap();
    let large = 2f64.powi(52);
    let [inside, outside] = [[large - 1.0, 2.0 * large - 1.0], [large - 0.5, 2.0 * large - 2.0]];
    assert_eq!(decomposition(&hull, &third, 0.0), Some(vec![1.0, 0.0]));
    assert!(decomposition(&hull, &inside, 0.0).is_some());
    assert_eq!(decomposition(&hull, &outside, 0.0), None);
    assert_eq!(decomposition(&hull, &outside, 1e-15), Some(vec![1.0, 0.0]));
}

#[test]
fn a_height_too_small_for_doubles_keeps_its_sign() {
    let hull = lower_hull(&[[1.0, 0.0]], true, &Options::new()).unwrap();
    assert_eq!([1e-300, 0.0, -1e-300].map(|energy| height(&hull, &[1e300, energy])), [5e-324, 0.0, -5e-324]);
}

#[test]
fn a_file_is_refused_if_a_row_that_it_leaves_out_would_be_a_vertex() {
    let load = |tessellation: &Tessellation| Tessellation::load(&tessellation.save().unwrap());
    for moved in [[1.0, -1.0], [3.0, 9.0]] {
        let mut hull = lower_hull(&[[0, 0], [2, 0], [1, 5]], false, &Options::new()).unwrap();
        assert!(load(&hull).is_ok());
        hull.parts.lift.as_mut().unwrap().rows[4..].copy_from_slice(&moved);
        assert_fails(load(&hull), ErrorKind::Format, "unsound");
    }
    let mut line = delaunay(&[[0], [2], [2]], &Options::new()).unwrap();
    assert!(load(&line).is_ok());
    line.parts.points[2] = 1.0;
    assert_fails(load(&line), ErrorKind::Format, "unsound");
}

#[test]
fn the_buffers_of_a_lower_hull_can_be_reused_for_delaunay_simplices() {
    let mut hull = lower_hull(&[[0, 0], [2, 0]], false, &Options::new()).unwrap();
    let mut spare = Tessellation::default().parts;
    hull.swap_in(&mut spare);
    assert!(spare.lift.is_none() && spare.order.is_empty());
}
