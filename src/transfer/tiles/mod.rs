//! The transfer on the fast route, with neighbouring cells in the lanes of a vector.
//!
//! The grid is cut into tiles, and a thread sweeps up a tile a row at a time. Geometry, profiles and
//! parcels exist only for the last few rows, in cache; the host's arrays are read once and written once.

mod cut;
mod load;
mod motion;
mod profiles;
mod receive;
mod rows;

use self::rows::{Quantity, Rows};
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
    tracers: Vec<Quantity>,
}

/// One tile's sweep through one batch.
struct Sweep<'a> {
    setting: Setting<'a>,
    batch: &'a Batch<'a>,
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
        let halo = if setting.scheme.is_wide() { 3 } else { 2 };
        let tiling = Tiling::new(grid, [grid.owned(0), grid.owned(1)], halo, workers.count());
        let scratch = self.scratch.at_least(workers.count().min(tiling.tiles().len()), Scratch::default)?;
        for scratch in &mut *scratch {
            zeroed(&mut scratch.shared, 1)?;
            zeroed(&mut scratch.tracers, batch.tracers.len())?;
        }
        tiling.sweep(batch, &mut self.rims, scratch, workers, |scratch, tile, rims| {
            let sweep = Sweep { setting, batch, lists, tile };
            if sweep.has_fast_cells() {
                let (rows, tracers) = (&mut scratch.shared[0], &mut scratch.tracers[..batch.tracers.len()]);
                match setting.meshes.frame.is_revolved() {
                    false => with_lanes!(setting.simd, V => sweep.run::<V, false>(rims, rows, tracers)),
                    true => with_lanes!(setting.simd, V => sweep.run::<V, true>(rims, rows, tracers)),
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

    fn run<V: Real, const REVOLVED: bool>(&self, rims: &[f64], rows: &mut Rows, tracers: &mut [Quantity]) {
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
                if self.setting.scheme.is_sharp() {
                    self.borrow_slopes(j, rows, tracers);
                    self.find_piece_centroids::<V, REVOLVED>(j, rows);
                }
                self.profile_base::<V>(j, rows);
                if tracers.is_empty() {
                    self.cut::<V, REVOLVED, false>(j, rows);
                } else {
                    self.cut::<V, REVOLVED, true>(j, rows);
                    self.profile_tracers::<V>(j, rows, tracers);
                    if let Some(motion) = self.batch.motion {
                        self.profile_motion::<V>(motion, j, rows, tracers);
                    }
                }
            }
            if j > first {
                self.receive_base::<V>(j - 1, rows);
                if !tracers.is_empty() {
                    self.receive_tracers::<V>(j - 1, rows, tracers);
                }
            }
        }
    }
}
