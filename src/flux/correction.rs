//! Flux correction: of the fluxes beyond donor cell, as much is kept as leaves every cell within bounds.
//!
//! S. T. Zalesak, Fully multidimensional flux-corrected transport algorithms for fluids, J. Comput. Phys. 31.
//! Fluxes are outward and by edge. The two cells of an edge find the same bits, with opposite signs.

use super::swept_volumes::{entering, leaving, sum};
use crate::base::lanes::{Real, four};
use crate::base::range::Range;

/// The shares of its fluxes that a cell can bear.
#[derive(Clone, Copy, Default, bytemuck::Zeroable)]
pub(super) struct Allowance<V> {
    pub inward: V,
    pub outward: V,
}

impl<V: Real> Allowance<V> {
    /// For a cell that holds `amount`, which must stay within `capacity` times `range`.
    #[inline(always)]
    pub fn new(fluxes: [V; 4], amount: V, capacity: V, range: Range<V>) -> Self {
        let (room, spare) = (capacity * range.high - amount, amount - capacity * range.low);
        // No flux gives infinity or NaN, and so 1.
        Self {
            inward: (room.at_least(V::zero()) / sum(four!(|edge| entering(fluxes[edge])))).at_most(V::one()),
            outward: (spare.at_least(V::zero()) / sum(four!(|edge| leaving(fluxes[edge])))).at_most(V::one()),
        }
    }

    /// The same share each way.
    #[inline(always)]
    pub fn of(share: V) -> Self {
        Self { inward: share, outward: share }
    }

    #[inline(always)]
    pub fn at_most(self, other: Self) -> Self {
        Self { inward: self.inward.at_most(other.inward), outward: self.outward.at_most(other.outward) }
    }

    #[inline(always)]
    pub fn limit(self, flux: V, neighbour: Self) -> V {
        let (outward, inward) =
            (self.outward.at_most(neighbour.inward), self.inward.at_most(neighbour.outward));
        flux * V::select(flux.positive(), outward, inward)
    }
}

/// The tracer that goes with each flux of mass, at its value in the cell that the mass leaves.
#[inline(always)]
pub(super) fn carried<V: Real>(mass_fluxes: [V; 4], own: V, neighbours: [V; 4]) -> [V; 4] {
    four!(|edge| mass_fluxes[edge] * V::select(mass_fluxes[edge].positive(), own, neighbours[edge]))
}
