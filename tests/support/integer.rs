//! Doubles as big integers, and determinants on them. Shares no code with the library.

use num_bigint::BigInt;
use std::array::from_fn;
use std::cmp::Ordering;

pub type Exact<const D: usize> = [BigInt; D];

/// An odd integer and the power of two that it is multiplied by.
fn split(value: f64) -> (i64, i32) {
    assert!(value.is_finite());
    if value == 0.0 {
        return (0, i32::MAX);
    }
    let (field, fraction) = ((value.to_bits() >> 52 & 2047) as i32, (value.to_bits() << 12 >> 12) as i64);
    let whole = if field == 0 { fraction } else { fraction + (1 << 52) };
    let zeros = whole.trailing_zeros();
    ((whole >> zeros) * value.signum() as i64, field.max(1) - 1075 + zeros as i32)
}

/// The largest power of two of which every coordinate is a multiple.
pub fn unit_of<const D: usize>(points: &[[f64; D]]) -> i32 {
    points.as_flattened().iter().map(|&value| split(value).1).min().filter(|&unit| unit < i32::MAX).unwrap_or(0)
}

/// `above / below` times two to the `power`, to a few units in the last place.
pub fn quotient(above: &BigInt, below: &BigInt, power: i32) -> f64 {
    let shift = 62 + below.bits() as i32 - above.bits() as i32;
    let leading = (above << shift.max(0)) / (below << (-shift).max(0));
    let mut value = i128::try_from(leading).unwrap() as f64;
    let mut left = power - shift;
    while left != 0 {
        let step = left.clamp(-900, 900);
        (value, left) = (value * 2f64.powi(step), left - step);
    }
    value
}

/// The points as multiples of their unit.
pub fn exact<const D: usize>(points: &[[f64; D]]) -> Vec<Exact<D>> {
    let unit = unit_of(points);
    points.iter().map(|point| point.map(|value| in_units(value, unit))).collect()
}

/// The value must be a multiple of two to the `unit`.
pub fn in_units(value: f64, unit: i32) -> BigInt {
    match split(value) {
        (0, _) => BigInt::ZERO,
        (odd, power) => BigInt::from(odd) << (power - unit),
    }
}

pub fn sign(value: BigInt) -> Ordering {
    value.cmp(&BigInt::ZERO)
}

pub fn minus<const D: usize>(a: &Exact<D>, b: &Exact<D>) -> Exact<D> {
    from_fn(|axis| &a[axis] - &b[axis])
}

pub fn dot(a: &[BigInt], b: &[BigInt]) -> BigInt {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

pub fn cross(u: &Exact<2>, v: &Exact<2>) -> BigInt {
    &u[0] * &v[1] - &u[1] * &v[0]
}

pub fn turn(a: &Exact<2>, b: &Exact<2>, c: &Exact<2>) -> Ordering {
    sign(cross(&minus(b, a), &minus(c, a)))
}

pub fn normal(a: &Exact<3>, b: &Exact<3>, c: &Exact<3>) -> Exact<3> {
    let (u, v) = (minus(b, a), minus(c, a));
    from_fn(|axis| &u[(axis + 1) % 3] * &v[(axis + 2) % 3] - &u[(axis + 2) % 3] * &v[(axis + 1) % 3])
}

pub fn above(a: &Exact<3>, b: &Exact<3>, c: &Exact<3>, d: &Exact<3>) -> Ordering {
    sign(dot(&normal(a, b, c), &minus(d, a)))
}

pub fn in_circle(a: &Exact<2>, b: &Exact<2>, c: &Exact<2>, d: &Exact<2>) -> Ordering {
    let [a, b, c, d] = [a, b, c, d].map(|point| [point[0].clone(), point[1].clone(), dot(point, point)]);
    above(&a, &b, &c, &d).reverse()
}

/// The sign of `a*x + b*y + c*z + d`.
pub fn side(plane: [f64; 4], [x, y, z]: [f64; 3]) -> Ordering {
    sign(dot(&exact(&[plane])[0], &exact(&[[x, y, z, 1.0]])[0]))
}

/// The determinant of the columns whose bits are set, by Laplace's expansion.
fn minor(rows: &[impl AsRef<[BigInt]>], columns: u32) -> BigInt {
    let chosen = (0..u32::BITS - columns.leading_zeros()).filter(|column| columns >> column & 1 == 1);
    match rows {
        [] => 1.into(),
        [only] => only.as_ref()[columns.trailing_zeros() as usize].clone(),
        [first, rest @ ..] => chosen.rev().fold(BigInt::ZERO, |later, column| {
            &first.as_ref()[column as usize] * minor(rest, columns ^ 1 << column) - later
        }),
    }
}

pub fn determinant(rows: &[impl AsRef<[BigInt]>]) -> BigInt {
    minor(rows, (1 << rows.len()) - 1)
}

/// The cross product of n - 1 rows of n numbers. Its dot product with any vector is the determinant of that vector
/// followed by the rows.
pub fn perpendicular(rows: &[impl AsRef<[BigInt]>]) -> Vec<BigInt> {
    let without = |column: usize| minor(rows, ((2 << rows.len()) - 1) ^ 1 << column);
    (0..=rows.len()).map(|column| if column % 2 == 0 { without(column) } else { -without(column) }).collect()
}
