//! Flux-corrected transport: as much of each antidiffusive flux is kept as leaves every cell within bounds.
//!
//! S. T. Zalesak, Fully multidimensional flux-corrected transport algorithms for fluids, J. Comput. Phys. 31.
//!
//! ```text
//! P+ = sum of the antidiffusive fluxes into a cell      Q+ = greatest amount - amount      R+ = min(1, Q+ / P+)
//! P- = sum of those out of it                           Q- = amount - least amount         R- = min(1, Q- / P-)
//!
//! limited flux = flux * min(R- of the cell that it leaves, R+ of the cell that it enters)
//! ```
//!
//! Fluxes are outward and by edge. The two cells of an edge find the same bits, with opposite signs.

use super::swept_volumes::{entering, leaving, sum};
use crate::base::lanes::{Real, four};
use crate::base::range::Range;

/// A cell's R+ and R-.
#[derive(Clone, Copy, Default, bytemuck::Zeroable)]
pub(super) struct ZalesakRatios<V> {
    pub plus: V,
    pub minus: V,
}

impl<V: Real> ZalesakRatios<V> {
    /// For a cell whose `amount` must stay within `weight` times `range`. The weight is its volume or its mass.
    #[inline(always)]
    pub fn new(fluxes: [V; 4], amount: V, weight: V, range: Range<V>) -> Self {
        let q_plus = (weight * range.high - amount).at_least(V::zero());
        let q_minus = (amount - weight * range.low).at_least(V::zero());
        let p_plus = sum(four!(|edge| entering(fluxes[edge])));
        let p_minus = sum(four!(|edge| leaving(fluxes[edge])));
        // No flux gives infinity or NaN, and so 1.
        Self { plus: (q_plus / p_plus).at_most(V::one()), minus: (q_minus / p_minus).at_most(V::one()) }
    }

    #[inline(always)]
    pub fn both(ratio: V) -> Self {
        Self { plus: ratio, minus: ratio }
    }

    #[inline(always)]
    pub fn at_most(self, other: Self) -> Self {
        Self { plus: self.plus.at_most(other.plus), minus: self.minus.at_most(other.minus) }
    }

    /// Limits a flux from this cell to `neighbour`.
    #[inline(always)]
    pub fn limit(self, flux: V, neighbour: Self) -> V {
        let outward = self.minus.at_most(neighbour.plus);
        let inward = self.plus.at_most(neighbour.minus);
        flux * V::select(flux.positive(), outward, inward)
    }
}

/// The tracer that goes with each flux of mass, at its value in the cell that the mass leaves.
#[inline(always)]
pub(super) fn carried<V: Real>(mass_fluxes: [V; 4], own: V, neighbours: [V; 4]) -> [V; 4] {
    four!(|edge| mass_fluxes[edge] * V::select(mass_fluxes[edge].positive(), own, neighbours[edge]))
}
