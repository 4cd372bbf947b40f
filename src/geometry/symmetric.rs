//! Symmetric tensors.

use std::ops::{Add, Sub};

use super::point::{Point, by_axis};
use crate::base::lanes::Real;

/// A symmetric `D` x `D` matrix.
#[derive(Debug, Clone, Copy, bytemuck::Zeroable)]
pub(crate) struct Symmetric<V = f64, const D: usize = 2> {
    pub diagonal: Point<V, D>,
    /// `xy`, `yz` and `zx`. An array cannot be sized by `D (D - 1) / 2`, so in 2D the second is spare.
    pub off_diagonal: Point<V, D>,
}

/// A [`Symmetric`] from the formula for entry `(k, l)`. `$storage` names the field, and `k` the index in it.
macro_rules! by_entry {
    ($dimension:ident, |$storage:ident, $k:ident, $l:ident| $value:expr) => {{
        let diagonal = by_axis!($dimension, |$k| {
            let $storage = Storage::Diagonal;
            let $l = $k;
            $value
        });
        let off_diagonal = by_axis!($dimension, |$k| {
            let $storage = Storage::OffDiagonal;
            let $l = ($k + 1) % $dimension;
            if $k == 0 || const { $dimension == 3 } { $value } else { V::zero() }
        });
        Symmetric { diagonal: Point(diagonal), off_diagonal: Point(off_diagonal) }
    }};
}

#[derive(Clone, Copy)]
enum Storage {
    Diagonal,
    OffDiagonal,
}

impl<V: Default, const D: usize> Default for Symmetric<V, D> {
    fn default() -> Self {
        Self { diagonal: Point::default(), off_diagonal: Point::default() }
    }
}

impl<const D: usize> Symmetric<f64, D> {
    #[inline(always)]
    pub fn splat<V: Real>(self) -> Symmetric<V, D> {
        Symmetric { diagonal: self.diagonal.splat(), off_diagonal: self.off_diagonal.splat() }
    }
}

impl<V: Real> Symmetric<V, 2> {
    #[inline(always)]
    pub fn new(xx: V, xy: V, yy: V) -> Self {
        Self { diagonal: Point([xx, yy]), off_diagonal: Point([xy, V::zero()]) }
    }
}

impl<V: Real, const D: usize> Symmetric<V, D> {
    #[inline(always)]
    pub fn zero() -> Self {
        Self { diagonal: Point::zero(), off_diagonal: Point::zero() }
    }

    #[inline(always)]
    fn at(&self, storage: Storage, k: usize) -> V {
        match storage {
            Storage::Diagonal => self.diagonal.0[k],
            Storage::OffDiagonal => self.off_diagonal.0[k],
        }
    }

    #[inline(always)]
    pub fn entry(&self, k: usize, l: usize) -> V {
        match (k, l) {
            _ if k == l => self.diagonal.0[k],
            (0, 1) | (1, 0) => self.off_diagonal.0[0],
            (1, _) | (_, 1) => self.off_diagonal.0[1],
            _ => self.off_diagonal.0[D - 1],
        }
    }

    #[inline(always)]
    pub fn row(&self, k: usize) -> Point<V, D> {
        Point(by_axis!(D, |l| self.entry(k, l)))
    }

    /// `p pᵀ`.
    #[inline(always)]
    pub fn square(p: Point<V, D>) -> Self {
        by_entry!(D, |_storage, k, l| p.0[k] * p.0[l])
    }

    /// `self + p qᵀ`, for parallel vectors or for terms whose sum is symmetric.
    #[inline(always)]
    pub fn plus_outer(self, p: Point<V, D>, q: Point<V, D>) -> Self {
        by_entry!(D, |storage, k, l| p.0[k].mul_add(q.0[l], self.at(storage, k)))
    }

    #[inline(always)]
    pub fn times(self, p: Point<V, D>) -> Point<V, D> {
        Point(by_axis!(D, |k| self.row(k).dot(p)))
    }

    #[inline(always)]
    pub fn scaled(self, factor: V) -> Self {
        by_entry!(D, |storage, k, _l| self.at(storage, k) * factor)
    }

    /// `self * factor + term`.
    #[inline(always)]
    pub fn mul_add(self, factor: V, term: Self) -> Self {
        by_entry!(D, |storage, k, _l| self.at(storage, k).mul_add(factor, term.at(storage, k)))
    }

    #[inline(always)]
    pub fn select(mask: V::Mask, yes: Self, no: Self) -> Self {
        by_entry!(D, |storage, k, _l| V::select(mask, yes.at(storage, k), no.at(storage, k)))
    }

    #[inline(always)]
    pub fn trace(&self) -> V {
        self.diagonal.sum()
    }

    /// The inverse times the determinant.
    #[inline(always)]
    pub fn adjugate(&self) -> Self {
        if const { D == 2 } {
            return by_entry!(D, |_storage, k, l| if k == l {
                self.entry(1 - k, 1 - k)
            } else {
                -self.entry(0, 1)
            });
        }
        by_entry!(D, |_storage, k, l| {
            let [a, b] = [(k + 1) % D, (k + 2) % D];
            let [c, d] = [(l + 1) % D, (l + 2) % D];
            self.entry(a, c) * self.entry(b, d) - self.entry(a, d) * self.entry(b, c)
        })
    }

    /// Not fused, so that a matrix of equal rows gives exactly zero.
    #[inline(always)]
    pub fn determinant(&self) -> V {
        let cofactors = self.adjugate().row(0);
        Point(by_axis!(D, |l| self.entry(0, l) * cofactors.0[l])).sum()
    }

    /// The pseudo-inverse of a matrix with no negative eigenvalue, as a matrix and what to divide it by.
    ///
    /// The caller judges the rank: `is_regular`, or else deficient. With `t` the trace, and in three dimensions
    /// `e` that of the adjugate:
    ///
    /// ```text
    /// full rank    adj M / det M
    /// rank 2 of 3  ((t² - e) M - t M²) / e²       if e is above `least` times t²
    /// rank 1       M / t²
    /// ```
    #[inline(always)]
    pub fn pseudo_inverse(self, is_regular: V::Mask, trace: V, least: f64) -> (Self, V) {
        let mut matrix = self;
        let mut divisor = trace * trace;
        if const { D == 3 } {
            let minors = self.adjugate().trace();
            let squared: Self = by_entry!(D, |_storage, k, l| self.row(k).dot(self.row(l)));
            let is_flat = (divisor * least).lt(minors);
            matrix = Self::select(is_flat, self.scaled(divisor - minors) - squared.scaled(trace), matrix);
            divisor = V::select(is_flat, minors * minors, divisor);
        }
        (
            Self::select(is_regular, self.adjugate(), matrix),
            V::select(is_regular, self.determinant(), divisor),
        )
    }
}

impl<V: Real, const D: usize> Add for Symmetric<V, D> {
    type Output = Self;
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        by_entry!(D, |storage, k, _l| self.at(storage, k) + other.at(storage, k))
    }
}

impl<V: Real, const D: usize> Sub for Symmetric<V, D> {
    type Output = Self;
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        by_entry!(D, |storage, k, _l| self.at(storage, k) - other.at(storage, k))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// For `M = Σ p pᵀ`, the pseudo-inverse undoes `M` on each `p`, and gives nothing on what `M` sends to zero.
    fn check<const D: usize>(spanning: &[[f64; D]], null: &[[f64; D]]) {
        let matrix = spanning.iter().fold(Symmetric::zero(), |sum, &p| sum.plus_outer(Point(p), Point(p)));
        let (inverse, divisor) = matrix.pseudo_inverse(spanning.len() == D, matrix.trace(), 1e-9);
        for &p in spanning {
            assert_eq!(inverse.times(matrix.times(Point(p))), Point(p) * divisor);
        }
        null.iter().for_each(|&p| assert_eq!(inverse.times(Point(p)), Point::zero()));
    }

    #[test]
    fn the_pseudo_inverse_is_exact_on_integers_at_every_rank() {
        check(&[[1.0, 2.0], [3.0, -1.0]], &[]);
        check(&[[1.0, 2.0]], &[[2.0, -1.0]]);
        check(&[[1.0, 2.0, 4.0], [3.0, -1.0, 0.0], [1.0, 1.0, -5.0]], &[]);
        check(&[[1.0, 2.0, 4.0], [3.0, -1.0, 0.0]], &[[4.0, 12.0, -7.0]]);
        check(&[[1.0, 2.0, 4.0]], &[[2.0, -1.0, 0.0], [0.0, 2.0, -1.0]]);
    }
}
