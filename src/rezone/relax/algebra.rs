//! Small vectors and matrices, and sums that do not depend on the order of their terms.
//!
//! Nothing here is fused. So a product's factors commute, and a mirror image of a mesh gets the same bits.

use crate::base::lanes::Real;
use crate::geometry::point::{Point, by_axis};
use crate::mesh::nodes::NodeCoordinates;

/// The columns of a matrix.
pub(super) type Columns<const D: usize> = [Point<f64, D>; D];

#[inline(always)]
pub(super) fn dot<const D: usize>(a: Point<f64, D>, b: Point<f64, D>) -> f64 {
    Point(by_axis!(D, |axis| a[axis] * b[axis])).sum()
}

#[inline(always)]
pub(super) fn length<const D: usize>(a: Point<f64, D>) -> f64 {
    dot(a, a).sqrt()
}

/// `Σ columns[k] factors[k]`.
#[inline(always)]
pub(super) fn times<const D: usize>(columns: &Columns<D>, factors: Point<f64, D>) -> Point<f64, D> {
    Point(by_axis!(D, |axis| Point(by_axis!(D, |k| columns[k][axis] * factors[k])).sum()))
}

/// The derivative of the determinant by each column.
#[inline(always)]
pub(super) fn cofactors<const D: usize>(columns: &Columns<D>) -> Columns<D> {
    by_axis!(D, |k| {
        let next = columns[(k + 1) % D];
        let last = columns[(k + 2) % D];
        Point(by_axis!(D, |i| match D {
            2 if i == k => next[(i + 1) % D],
            2 => -next[(i + 1) % D],
            _ => next[(i + 1) % D] * last[(i + 2) % D] - next[(i + 2) % D] * last[(i + 1) % D],
        }))
    })
}

#[inline(always)]
pub(super) fn determinant<const D: usize>(columns: &Columns<D>) -> f64 {
    dot(columns[0], cofactors(columns)[0])
}

/// The vectors from `apex` to `ends`.
#[inline(always)]
pub(super) fn edges_at<const D: usize>(nodes: &NodeCoordinates<D>, apex: u32, ends: [u32; D]) -> Columns<D> {
    let origin = nodes.at(apex as usize);
    by_axis!(D, |k| nodes.at(ends[k] as usize) - origin)
}

/// Sums with the same bits in any order of their terms, and so in any numbering or partition of a mesh.
///
/// Each term `t` becomes `(t + c) - c`, where `c` is some tens of times the largest. That rounds all to one grid,
/// on which addition is exact.
#[inline(always)]
pub(super) fn orderless_sums<const N: usize, const D: usize>(
    terms: &[[Point<f64, D>; N]],
) -> [Point<f64, D>; N] {
    let mut shifts = [Point::<f64, D>::zero(); N];
    for term in terms {
        for k in 0..N {
            shifts[k] = Point(by_axis!(D, |axis| term[k][axis].abs().at_least(shifts[k][axis])));
        }
    }
    for shift in &mut shifts {
        *shift = Point(by_axis!(D, |axis| shift_for(shift[axis], terms.len())));
    }
    let mut sums = [Point::zero(); N];
    for term in terms {
        for k in 0..N {
            sums[k] = sums[k] + ((term[k] + shifts[k]) - shifts[k]);
        }
    }
    sums
}

/// The mean of some numbers, likewise.
#[inline(always)]
pub(super) fn orderless_mean(terms: impl ExactSizeIterator<Item = f64> + Clone) -> f64 {
    let count = terms.len();
    let shift = shift_for(terms.clone().fold(0.0, |most, term| term.abs().at_least(most)), count);
    terms.map(|term| (term + shift) - shift).sum::<f64>() / count as f64
}

/// One and a half times a power of two that is above any sum of `count` terms.
#[inline(always)]
fn shift_for(largest: f64, count: usize) -> f64 {
    let power_of_two = f64::from_bits(largest.to_bits() & f64::INFINITY.to_bits());
    power_of_two * (6 * count.next_power_of_two()) as f64
}
