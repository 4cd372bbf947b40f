//! Shen and Lv's fluxes, gathered by the cell that they leave. Each then needs only that cell's own sweeps
//! and its jumps to its four neighbours.

use super::scheme::{Scheme, Slope};
use super::swept_volumes::{Sweeps, entering, inflows, leaving, sum};
use crate::base::lanes::{Real, four};

/// The weights of one cell's fluxes, which all quantities share. Arrays run over its edges.
pub(super) struct Donor<V: Real> {
    /// The volume that stays in the cell.
    stay: V,
    inflows: [V; 4],
    /// Of the slope towards the edge.
    on_slope: [V; 4],
    /// Of the jumps across the edge before and the edge after.
    on_flanks: [[V; 2]; 4],
    /// By axis, where an unlimited slope has only one jump to go by.
    one_sided: [V::Mask; 2],
    scheme: Scheme,
}

/// What a cell is to a step. Arrays run over its edges.
pub(super) struct Cell<V: Real> {
    pub sweeps: Sweeps<V>,
    pub stay: V,
    /// After the step.
    pub volume: V,
    pub neighbour_volumes: [V; 4],
    /// Where the edge has no cell across it.
    pub outer: [V::Mask; 4],
    /// Where, besides, it is no mirror.
    pub blind: [V::Mask; 4],
}

impl<V: Real> Donor<V> {
    #[inline(always)]
    pub fn new(cell: &Cell<V>, scheme: Scheme) -> Self {
        let (sweeps, volumes) = (&cell.sweeps, four!(|edge| cell.volume + cell.neighbour_volumes[edge]));
        // This turns half a sweep into a Courant number. Opposite edges share one division.
        let per_product =
            [V::splat(4.0) / (volumes[0] * volumes[2]), V::splat(4.0) / (volumes[1] * volumes[3])];
        let to_courant = four!(|edge| per_product[edge % 2] * volumes[(edge + 2) % 4]);
        let on_slope = four!(|edge| {
            let [first, second] = [leaving(sweeps[edge][0]), leaving(sweeps[edge][1])];
            (first + second - (first * first + second * second) * to_courant[edge]) * 0.5
        });
        let on_flanks = four!(|edge| {
            // Beyond an open side stands a copy of this cell, whose flux is this formula with the other sign.
            let floor = V::splat(f64::NEG_INFINITY).only(cell.outer[edge]);
            [
                sweeps[edge][0].at_least(floor) * to_courant[edge] * entering(sweeps[(edge + 3) % 4][1]),
                sweeps[edge][1].at_least(floor) * to_courant[edge] * entering(sweeps[(edge + 1) % 4][0]),
            ]
        });
        let one_sided = [cell.blind[1] | cell.blind[3], cell.blind[0] | cell.blind[2]];
        Self { stay: cell.stay, inflows: inflows(sweeps), on_slope, on_flanks, one_sided, scheme }
    }

    /// The amount in the cell after donor-cell fluxes alone. No weight is negative.
    #[inline(always)]
    pub fn upwind_amount(&self, own: V, neighbours: [V; 4]) -> V {
        self.stay.mul_add(own, sum(four!(|edge| self.inflows[edge] * neighbours[edge])))
    }

    /// What the scheme sends out through each edge, beyond the donor-cell flux.
    #[inline(always)]
    pub fn gifts(&self, own: V, neighbours: [V; 4]) -> [V; 4] {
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

    /// The outward fluxes beyond donor cell, which are linear in the slopes and the jumps.
    #[inline(always)]
    pub fn antidiffusion(&self, [along_i, along_j]: [V; 2], jumps: [V; 4]) -> [V; 4] {
        let mut fluxes = [V::zero(); 4];
        if self.scheme.slope.is_some() {
            let outward = [-along_j, along_i, along_j, -along_i];
            fluxes = four!(|edge| self.on_slope[edge] * outward[edge]);
        }
        if self.scheme.corners {
            fluxes = four!(|edge| {
                let [before, after] = self.on_flanks[edge];
                before.mul_add(jumps[(edge + 3) % 4], after.mul_add(jumps[(edge + 1) % 4], fluxes[edge]))
            });
        }
        fluxes
    }
}
