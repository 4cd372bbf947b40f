//! The transfer on the fast route, with neighbouring cells in the lanes of a vector.
//!
//! The grid is cut into tiles, and a thread sweeps up a tile a row at a time. Geometry, profiles and
//! parcels exist only for the last few rows, in cache; the host's arrays are read once and written once.

mod cut;
mod linked;
mod load;
mod motion;
mod piecewise;
mod profiles;
mod receive;
mod rows;

use self::rows::{PortionRows, Quantity, Rows};
use super::Setting;
use super::lists::Lists;
use crate::base::error::Result;
use crate::base::lanes::Real;
use crate::base::memory::TryGrow;
use crate::base::simd::with_lanes;
use crate::base::workers::Workers;
use crate::mesh::cargo::Batch;
use crate::mesh::grid::Grid;
use crate::mesh::marks::Mark;
use crate::mesh::tiling::rows::zeroed;
use crate::mesh::tiling::{Tile, Tiling};
use crate::reconstruct::limiter::Scheme;
use crate::reconstruct::schemes::Schemes;

#[derive(Default)]
pub(super) struct Tiles {
    rims: Vec<f64>,
    scratch: Vec<Scratch>,
}

/// One thread's rows.
#[derive(Default)]
struct Scratch {
    /// One element, on the heap.
    shared: Vec<Rows>,
    /// One element, once a sharp limiter has been used.
    portions: Vec<PortionRows>,
    tracers: Vec<Quantity>,
}

/// One tile's sweep through one batch.
struct Sweep<'a> {
    setting: Setting<'a>,
    batch: &'a Batch<'a>,
    schemes: &'a Schemes,
    lists: &'a Lists,
    tile: Tile<'a>,
}

impl Tiles {
    pub fn run(
        &mut self,
        setting: Setting,
        grid: &Grid,
        batch: &Batch,
        lists: &Lists,
        workers: &mut Workers,
    ) -> Result {
        let halo = if setting.widest().is_wide() { 3 } else { 2 };
        let tiling = Tiling::new(grid, [grid.owned(0), grid.owned(1)], halo, workers.count());
        let scratch = self.scratch.at_least(workers.count().min(tiling.tiles().len()), Scratch::default)?;
        for scratch in &mut *scratch {
            zeroed(&mut scratch.shared, 1)?;
            zeroed(&mut scratch.portions, usize::from(setting.widest().is_sharp()))?;
            zeroed(&mut scratch.tracers, batch.capacity)?;
        }
        let schemes = &Schemes::new(setting.scheme, setting.steep, batch);
        tiling.sweep(batch, &mut self.rims, scratch, workers, |scratch, tile, rims| {
            let sweep = Sweep { setting, batch, schemes, lists, tile };
            if sweep.has_fast_cells() {
                match setting.meshes.frame.is_revolved() {
                    false => with_lanes!(setting.simd, V => sweep.run::<V, false>(rims, scratch)),
                    true => with_lanes!(setting.simd, V => sweep.run::<V, true>(rims, scratch)),
                }
            }
        })
    }
}

impl Sweep<'_> {
    fn has_fast_cells(&self) -> bool {
        let (marks, Tile { columns, rows, .. }) = (self.setting.meshes.new_mesh().marks, &self.tile);
        rows.clone().any(|j| columns.clone().any(|i| !marks.has(self.tile.grid.index([i, j]), Mark::General)))
    }

    fn run<V: Real, const REVOLVED: bool>(&self, rims: &[f64], scratch: &mut Scratch) {
        let rows = &mut scratch.shared[0];
        let tracers = &mut scratch.tracers[..self.batch.tracers.len()];
        let mut portions = scratch.portions.first_mut().filter(|_| self.schemes.any_sharp());
        let (first, end, halo) =
            (self.tile.rows.start as isize, self.tile.rows.end as isize, self.tile.halo as isize);
        // `j` is the row of old cells being given away. Each other step runs as far ahead or behind as it must.
        for j in first - 5..=end {
            if j + halo > first - halo {
                self.load_values::<V>(j + halo - 1, rims, rows, tracers);
            }
            if j + 2 >= first - 2 {
                self.load_nodes(j + 2, rows);
            }
            if j + 1 >= first - 2 {
                self.find_shapes::<V, REVOLVED>(j + 1, rows);
            }
            if j >= first - 1 {
                self.donate::<V, REVOLVED>(j, rows, portions.as_deref_mut(), tracers);
            }
            if j > first {
                self.receive_base::<V>(j - 1, rows);
                match &portions {
                    _ if tracers.is_empty() => (),
                    Some(portions) => self.receive_piecewise::<V>(j - 1, rows, portions, tracers),
                    None => self.receive_tracers::<V>(j - 1, rows, tracers),
                }
                self.write_tracers(j - 1, tracers);
            }
        }
    }

    /// Finds the parcels of row `j`, and the profiles of the tracers that they carry.
    fn donate<V: Real, const REVOLVED: bool>(
        &self,
        j: isize,
        rows: &mut Rows,
        mut portions: Option<&mut PortionRows>,
        tracers: &mut [Quantity],
    ) {
        self.profile_base::<V>(j, rows);
        match &mut portions {
            Some(portions) if self.schemes.base.is_sharp() => {
                self.cut_portions::<V, REVOLVED>(j, rows, portions);
                self.balance_base::<V>(j, rows, portions);
                self.borrow_base(j, rows);
                self.fill_parcels::<V>(j, rows, portions);
            }
            _ if tracers.is_empty() => self.cut::<V, REVOLVED, false>(j, rows),
            _ => self.cut::<V, REVOLVED, true>(j, rows),
        }
        if tracers.is_empty() {
            return;
        }
        self.profile_tracers::<V>(j, rows, tracers);
        if let Some(motion) = self.batch.motion {
            self.profile_motion::<V>(motion, j, rows, tracers);
        }
        if !self.schemes.linked.is_empty() && self.schemes.of_linked() != Scheme::Piecewise {
            self.share_factor::<V>(j, rows, tracers);
        }
        if let Some(portions) = portions {
            self.balance_tracers::<V>(j, rows, portions, tracers);
            self.borrow_tracers(j, tracers);
        }
    }
}
