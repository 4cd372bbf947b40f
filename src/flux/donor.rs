//! Shen and Lv's fluxes, gathered by the cell that they leave.
//!
//! Each then needs only that cell's swept volumes and its jumps to its four neighbours. Let `S` be the volume that
//! leaves through half an edge, and `c = 4 S / (volume + neighbour's volume)` its Courant number. Then
//!
//! ```text
//! donor-cell flux    = S value
//! antidiffusive flux = S (1 - c) / 2 * slope towards the edge     at second order
//!                    + c T * jump across the adjoining edge       with corner transport
//! ```
//!
//! where `T` is the volume that enters through the half edge that adjoins it at the cell's corner.

use super::scheme::{FluxScheme, Slope};
use super::swept_volumes::{SweptVolumes, entering, inflows, leaving, sum};
use crate::base::lanes::{Real, four};

/// The weights of one cell's fluxes, which all quantities share. Arrays run over its edges.
pub(super) struct DonorWeights<V: Real> {
    /// The volume that stays in the cell.
    stay: V,
    inflows: [V; 4],
    /// The weight of the slope towards the edge.
    on_slope: [V; 4],
    /// The weights of the jumps across the edge before and the edge after.
    on_transverse: [[V; 2]; 4],
    /// By axis, where an unlimited slope has only one jump to go by.
    one_sided: [V::Mask; 2],
    scheme: FluxScheme,
}

/// A cell's geometry in one sub-step. Arrays run over its edges.
pub(super) struct DonorGeometry<V: Real> {
    pub swept: SweptVolumes<V>,
    /// The volume that stays in the cell.
    pub stay: V,
    /// After the sub-step.
    pub volume: V,
    pub neighbour_volumes: [V; 4],
    /// Where the edge has no cell across it.
    pub outer: [V::Mask; 4],
    /// Where it has neither a cell nor a mirror image across it.
    pub unmirrored: [V::Mask; 4],
}

impl<V: Real> DonorWeights<V> {
    #[inline(always)]
    pub fn new(cell: &DonorGeometry<V>, scheme: FluxScheme) -> Self {
        let swept = &cell.swept;
        let volumes = four!(|edge| cell.volume + cell.neighbour_volumes[edge]);
        // `to_courant` is 4 / `volumes`. Opposite edges share one division.
        let per_product =
            [V::splat(4.0) / (volumes[0] * volumes[2]), V::splat(4.0) / (volumes[1] * volumes[3])];
        let to_courant = four!(|edge| per_product[edge % 2] * volumes[(edge + 2) % 4]);
        let on_slope = four!(|edge| {
            let [first, second] = [leaving(swept[edge][0]), leaving(swept[edge][1])];
            (first + second - (first * first + second * second) * to_courant[edge]) * 0.5
        });
        let on_transverse = four!(|edge| {
            // Beyond an open side stands a copy of this cell, whose flux is this formula with the other sign.
            let floor = V::splat(f64::NEG_INFINITY).only(cell.outer[edge]);
            [
                swept[edge][0].at_least(floor) * to_courant[edge] * entering(swept[(edge + 3) % 4][1]),
                swept[edge][1].at_least(floor) * to_courant[edge] * entering(swept[(edge + 1) % 4][0]),
            ]
        });
        let one_sided = [cell.unmirrored[1] | cell.unmirrored[3], cell.unmirrored[0] | cell.unmirrored[2]];
        Self { stay: cell.stay, inflows: inflows(swept), on_slope, on_transverse, one_sided, scheme }
    }

    /// `stay * own + sum(inflow * neighbour)`: the amount after donor-cell fluxes alone. No weight is negative.
    #[inline(always)]
    pub fn upwind_amount(&self, own: V, neighbours: [V; 4]) -> V {
        self.stay.mul_add(own, sum(four!(|edge| self.inflows[edge] * neighbours[edge])))
    }

    /// This cell's part of the antidiffusive flux out through each edge.
    #[inline(always)]
    pub fn antidiffusion_of(&self, own: V, neighbours: [V; 4]) -> [V; 4] {
        let jumps = four!(|edge| neighbours[edge] - own);
        self.antidiffusion(self.slopes(jumps), jumps)
    }

    /// The limited slopes along `i` and `j`, from the jumps across the edges.
    #[inline(always)]
    pub fn slopes(&self, jumps: [V; 4]) -> [V; 2] {
        let Some(slope) = self.scheme.slope else { return [V::zero(); 2] };
        let [along_i, along_j] = [slope.of(-jumps[3], jumps[1]), slope.of(-jumps[0], jumps[2])];
        if slope != Slope::Centred {
            return [along_i, along_j];
        }
        [
            V::select(self.one_sided[0], along_i * 2.0, along_i),
            V::select(self.one_sided[1], along_j * 2.0, along_j),
        ]
    }

    /// The same from given slopes and jumps, in which it is linear.
    #[inline(always)]
    pub fn antidiffusion(&self, [along_i, along_j]: [V; 2], jumps: [V; 4]) -> [V; 4] {
        let mut fluxes = [V::zero(); 4];
        if self.scheme.slope.is_some() {
            let outward = [-along_j, along_i, along_j, -along_i];
            fluxes = four!(|edge| self.on_slope[edge] * outward[edge]);
        }
        if self.scheme.corners {
            fluxes = four!(|edge| {
                let [before, after] = self.on_transverse[edge];
                before.mul_add(jumps[(edge + 3) % 4], after.mul_add(jumps[(edge + 1) % 4], fluxes[edge]))
            });
        }
        fluxes
    }
}
