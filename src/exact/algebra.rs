//! Determinants in any arithmetic.

use super::arithmetic::Dyadic;

/// The steps that formulas are made of. All but those of doubles are calls: inlined, they take minutes to compile.
pub(crate) trait Ring: Sized {
    /// `a - b`
    fn minus(a: &Self, b: &Self) -> Self;
    /// `a * d - b * c`
    fn cross(a: &Self, b: &Self, c: &Self, d: &Self) -> Self;
    /// `a * b + c`
    fn times_plus(a: &Self, b: &Self, c: &Self) -> Self;
    /// `a * b`
    fn times(a: &Self, b: &Self) -> Self;
}

impl Ring for f64 {
    #[inline(always)]
    fn minus(a: &Self, b: &Self) -> Self {
        a - b
    }

    #[inline(always)]
    fn cross(a: &Self, b: &Self, c: &Self, d: &Self) -> Self {
        a * d - b * c
    }

    #[inline(always)]
    fn times_plus(a: &Self, b: &Self, c: &Self) -> Self {
        a * b + c
    }

    #[inline(always)]
    fn times(a: &Self, b: &Self) -> Self {
        a * b
    }
}

impl Ring for Dyadic {
    #[inline(never)]
    fn minus(a: &Self, b: &Self) -> Self {
        a.clone() - b.clone()
    }

    #[inline(never)]
    fn cross(a: &Self, b: &Self, c: &Self, d: &Self) -> Self {
        a * d - b * c
    }

    #[inline(never)]
    fn times_plus(a: &Self, b: &Self, c: &Self) -> Self {
        a * b + c.clone()
    }

    #[inline(never)]
    fn times(a: &Self, b: &Self) -> Self {
        a * b
    }
}

/// The determinant of two rows on two columns.
#[inline(always)]
pub(crate) fn minor<T: Ring>(upper: &[T], lower: &[T], left: usize, right: usize) -> T {
    T::cross(&upper[left], &upper[right], &lower[left], &lower[right])
}

/// Of the first three columns.
#[inline(always)]
pub(crate) fn cross_product<T: Ring>(u: &[T], v: &[T]) -> [T; 3] {
    [minor(u, v, 1, 2), minor(u, v, 2, 0), minor(u, v, 0, 1)]
}

/// Of the first three columns.
#[inline(always)]
pub(crate) fn dot_product<T: Ring>(u: &[T], v: &[T]) -> T {
    T::times_plus(&u[2], &v[2], &T::times_plus(&u[1], &v[1], &T::times(&u[0], &v[0])))
}

/// Of the first three columns.
#[inline(always)]
pub(super) fn determinant3<T: Ring>([a, b, c]: [&[T]; 3]) -> T {
    dot_product(a, &cross_product(b, c))
}

/// The moment of the line that two planes share. Its direction is their cross product.
#[inline(always)]
pub(super) fn moment<T: Ring>(p: &[T; 4], q: &[T; 4]) -> [T; 3] {
    [minor(p, q, 0, 3), minor(p, q, 1, 3), minor(p, q, 2, 3)]
}

#[inline(always)]
pub(super) fn determinant4<T: Ring>([a, b, c, d]: [&[T; 4]; 4]) -> T {
    T::minus(&dot_product(&cross_product(a, b), &moment(c, d)), &dot_product(&moment(b, a), &cross_product(c, d)))
}
