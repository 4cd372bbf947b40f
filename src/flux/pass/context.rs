//! What every stage of a pass reads, and its loop along a row.

use super::coupling::CoupledTracers;
use super::rows::{CellVector, SharedRows, SideIndices};
use crate::arrays::fields::Batch;
use crate::base::lanes::{Real, four};
use crate::flux::donor::{DonorGeometry, DonorWeights};
use crate::flux::setting::FluxSetting;
use crate::flux::swept_volumes::Substep;
use crate::tiling::tile::Tile;

/// The pass of one batch through one tile.
pub(super) struct FluxPass<'a> {
    pub setting: FluxSetting<'a>,
    pub step: Substep,
    pub batch: &'a Batch<'a>,
    /// The factor on every mass that weighs a tracer.
    pub mass_scale: f64,
    pub coupling: &'a CoupledTracers,
    pub tile: Tile<'a>,
    /// The sides with no cell beyond them.
    pub outer: SideIndices,
    /// The outer sides that are no mirrors.
    pub unmirrored: SideIndices,
    pub walls: SideIndices,
}

/// Runs `$body` for each vector of `$cells` in row `$j`, as far into the halo as a stage with this `$lag` must go.
macro_rules! along_row {
    ($pass:ident, $j:ident, lag: $lag:literal, |$cells:ident| $body:block) => {
        $crate::base::simd::kernel::kernel!(V, move || {
            // Local copies cannot alias the rows, so the compiler hoists the indexing of rows out of the loop.
            let $j: isize = $j;
            let outer = $pass.outer;
            let first_i = $pass.tile.i_of(0);
            for k in $pass.tile.vectors::<V>($j, $pass.tile.halo - $lag) {
                let $cells = CellVector::<V> { j: $j, k, outer: outer.masks::<V>(first_i + k as isize, $j) };
                $body
            }
        })
    };
}
pub(super) use along_row;

impl FluxPass<'_> {
    /// The weights of the fluxes out of these cells.
    #[inline(always)]
    pub fn donor<V: Real>(&self, cells: CellVector<V>, rows: &SharedRows) -> DonorWeights<V> {
        let CellVector { j, k, outer } = cells;
        let scheme = self.setting.scheme;
        let (volume, neighbour_volumes) = cells.with_neighbours(&rows.volumes);
        let stay = rows.stays[j].get::<V>(k);
        let cell = DonorGeometry {
            swept: four!(|edge| [rows.swept[j][edge][0].get(k), rows.swept[j][edge][1].get(k)]),
            // Under the correction's step limit, only rounding makes this negative.
            stay: if scheme.corrected { stay.at_least(V::zero()) } else { stay },
            volume,
            neighbour_volumes,
            outer,
            unmirrored: self.unmirrored.masks::<V>(self.tile.i_of(k), j),
        };
        DonorWeights::new(&cell, scheme)
    }
}
