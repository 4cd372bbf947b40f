//! Makes the pieces of an old cell add up to it, though new cells that overlap take some of it twice.
//!
//! With `W` the cell's moments and `S` the sum of its pieces' `P`, of volumes `w`, `s` and `p`:
//!
//! ```text
//! P' = θ (w / s) P + (p / s) (W - θ (w / s) S)
//! ```
//!
//! The sum of `P'` is `W` for any `θ`. At `θ = 0` each piece has the cell's mean. `θ` tends to 1 as `S` tends
//! to `W`, and is small enough that the last bracket stays a region inside the cell, which keeps the bounds.

use crate::geometry::moments::{Moments, Shape};
use crate::geometry::point::{Point, by_axis};

/// The most by which the rest of a shared cell may differ from the whole, in the cell's standard deviations.
const MAX_SKEW: f64 = 1.0 / 8.0;

#[derive(Clone, Copy)]
pub(super) struct Sharing<const D: usize> {
    /// `w / s`.
    pub ratio: f64,
    /// `θ w / s`.
    factor: f64,
    /// `(W - θ (w / s) S) / s`.
    rest: Moments<f64, D>,
}

impl<const D: usize> Sharing<D> {
    pub fn new(whole: Moments<f64, D>, sum: Moments<f64, D>) -> Self {
        let ratio = whole.volume / sum.volume;
        let skew = skew(Shape::new(whole), sum);
        let factor = if skew.is_finite() { ratio * MAX_SKEW / (MAX_SKEW + skew) } else { 0.0 };
        Self { ratio, factor, rest: (whole - sum.scaled(factor)).scaled(1.0 / sum.volume) }
    }

    pub fn share(&self, piece: Moments<f64, D>) -> Moments<f64, D> {
        piece.scaled(self.factor) + self.rest.scaled(piece.volume)
    }
}

/// How much a region differs from a cell of covariance `C`. With `δ` and `Q` the region's means of `x` and `x xᵀ`
/// about the cell's centroid:
///
/// ```text
/// √(δᵀ C⁻¹ δ) + √trace(A²),    A = C⁻¹ Q - I
/// ```
fn skew<const D: usize>(cell: Shape<f64, D>, region: Moments<f64, D>) -> f64 {
    let means = region.shifted(-cell.centroid).scaled(1.0 / region.volume);
    let inverse = cell.covariance.adjugate().scaled(1.0 / cell.covariance.determinant());
    let shift = means.first.dot(inverse.times(means.first));
    let columns = by_axis!(D, |k| inverse.times(means.second.row(k)) - Point::unit(k));
    let mut stretch = 0.0;
    for (k, column) in columns.iter().enumerate() {
        for (l, other) in columns.iter().enumerate().skip(k) {
            let multiplicity = if k == l { 1.0 } else { 2.0 };
            stretch += multiplicity * column[l] * other[k];
        }
    }
    shift.abs().sqrt() + stretch.abs().sqrt()
}
