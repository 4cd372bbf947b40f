//! Least-squares gradients over neighbours' centroids, weighted by inverse distance squared.
//!
//! With `d_k` the offset to neighbour `k`, and `q_k - q` the difference of their means:
//!
//! ```text
//! weight_k = d_k / |d_k|²        M = Σ weight_k d_kᵀ        gradient = M⁺ Σ weight_k (q_k - q)
//! ```
//!
//! The weights and the pseudo-inverse `M⁺` are geometry alone, so all fields share them.

use crate::base::lanes::Real;
use crate::geometry::point::Point;
use crate::geometry::symmetric::Symmetric;

/// Neighbours span the space if the determinant is above this share of that of a well-shaped cell of the same volume.
/// Below it the gradient across them would be mostly noise and curvature, so it is taken as zero.
const LEAST_SPAN: f64 = 1e-3;

/// The determinant is lost to cancellation below this share of its leading term.
const LEAST_DETERMINANT: f64 = 1e-13;

/// The normal equations of one cell.
#[derive(Clone, Copy)]
pub(crate) struct Fit<V, const D: usize = 2> {
    matrix: Symmetric<V, D>,
    /// The least and the greatest of `1 / |d_k|²`.
    lightest: V,
    heaviest: V,
}

impl<V: Real, const D: usize> Fit<V, D> {
    #[inline(always)]
    pub fn new() -> Self {
        Self { matrix: Symmetric::zero(), lightest: V::splat(f64::MAX), heaviest: V::zero() }
    }

    /// Adds a neighbour whose centroid lies at `offset`, and returns its weight. One at NaN is left out.
    #[inline(always)]
    pub fn add(&mut self, offset: Point<V, D>) -> Point<V, D> {
        let distance_squared = offset.dot(offset);
        let is_present = distance_squared.positive();
        let nearness = V::one() / distance_squared;
        let weight = (offset * nearness).only(is_present);
        self.matrix = self.matrix.plus_outer(weight, offset.only(is_present));
        self.lightest = nearness.at_most(self.lightest);
        self.heaviest = nearness.only(is_present).at_least(self.heaviest);
        weight
    }

    /// Whether the neighbours fix every component of a gradient. In r-z, `volume` is the cell's area.
    #[inline(always)]
    pub fn spans(&self, volume: V) -> V::Mask {
        let mut well_shaped = (volume * self.lightest) * (volume * self.heaviest);
        let mut leading = self.matrix.diagonal[0] * self.matrix.diagonal[1];
        if const { D == 3 } {
            well_shaped = well_shaped * self.lightest;
            leading = leading * self.matrix.diagonal[D - 1];
        }
        (well_shaped * LEAST_SPAN).at_least(leading * LEAST_DETERMINANT).lt(self.matrix.determinant())
    }

    /// `M⁺`, which is the inverse if the neighbours span the space, and zero if there are none.
    #[inline(always)]
    pub fn inverse(&self, volume: V) -> Symmetric<V, D> {
        // Each neighbour adds 1 to the trace.
        let trace = self.matrix.trace().at_least(V::one());
        let (matrix, divisor) = self.matrix.pseudo_inverse(self.spans(volume), trace, LEAST_DETERMINANT);
        matrix.scaled(V::one() / divisor)
    }
}
