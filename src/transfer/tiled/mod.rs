//! The fast route, with neighbouring cells in the lanes of a vector.
//!
//! Tiles cover the cells on this route, and a thread passes up a tile a row at a time. Geometry, profiles and
//! parcels exist only for the last few rows, in cache; the host's arrays are read once and written once.
//!
//! ```text
//! row j + 2    load the nodes
//! row j + 1    load the values, and find the shapes
//! row j        donate: find the profiles, and cut the cells into parcels
//! row j - 1    receive: add up the parcels from rows j - 2 to j, and write
//! ```

mod cut;
mod linked;
mod load;
mod pass;
mod piecewise;
mod profiles;
mod receive;
mod rows;
mod velocity;

use std::ops::Range;

use self::pass::TilePass;
use self::rows::{FieldRows, PortionRows, Rows};
use super::indexed::Indexed;
use super::setting::Setting;
use crate::arrays::fields::Batch;
use crate::base::error::Result;
use crate::base::lanes::Real;
use crate::base::memory::TryGrow;
use crate::base::simd::with_lanes;
use crate::base::workers::Workers;
use crate::mesh::grid::Grid;
use crate::overlap::route_map::Route;
use crate::reconstruct::limiter::Scheme;
use crate::tiling::rows::zeroed;
use crate::tiling::{TileMemory, Tiling};

#[derive(Default)]
pub(super) struct Tiled {
    tiles: TileMemory,
    scratch: Vec<ThreadRows>,
}

/// One thread's rows.
#[derive(Default)]
struct ThreadRows {
    /// One element, on the heap.
    shared: Vec<Rows>,
    /// One element, once a piecewise limiter has been used.
    portions: Vec<PortionRows>,
    tracers: Vec<FieldRows>,
}

impl Tiled {
    pub fn run(
        &mut self,
        setting: Setting,
        grid: &Grid,
        batch: &Batch,
        indexed: &Indexed<2>,
        workers: &mut Workers,
    ) -> Result {
        let halo = if setting.widest().is_wide() { 3 } else { 2 };
        let tiling =
            Tiling::new(grid, [0, 1].map(|axis| grid.span(axis, setting.region)), halo, workers.count());
        let scratch =
            self.scratch.at_least(workers.count().min(tiling.tiles().len()), ThreadRows::default)?;
        for scratch in &mut *scratch {
            zeroed(&mut scratch.shared, 1)?;
            zeroed(&mut scratch.portions, usize::from(setting.widest().is_piecewise()))?;
            zeroed(&mut scratch.tracers, batch.capacity)?;
        }
        let schemes = &setting.schemes(batch);
        let fast_cells = &|j: usize, columns: Range<usize>| {
            let first = grid.index([0, j]) as usize;
            let runs = setting.pieces.routes.runs(first + columns.start..first + columns.end, Route::Fast);
            let cells = runs.reduce(|before, run| before.start..run.end)?;
            Some(cells.start - first..cells.end - first)
        };
        tiling.pass(batch, fast_cells, &mut self.tiles, scratch, workers, |scratch, tile, halos| {
            let pass = TilePass { setting, batch, schemes, indexed, tile };
            // SAFETY: a tile goes to one thread, and other tiles read its cells from their copies of the halo.
            unsafe {
                match setting.meshes.frame.is_revolved() {
                    false => with_lanes!(setting.simd, V => pass.run::<V, false>(halos, scratch)),
                    true => with_lanes!(setting.simd, V => pass.run::<V, true>(halos, scratch)),
                }
            }
        })
    }
}

impl TilePass<'_> {
    /// # Safety
    /// No other thread may use the tile's cells of the outputs meanwhile.
    unsafe fn run<V: Real, const REVOLVED: bool>(&self, halos: &[f64], scratch: &mut ThreadRows) {
        let rows = &mut scratch.shared[0];
        let tracers = &mut scratch.tracers[..self.batch.tracers.len()];
        let mut portions = scratch.portions.first_mut().filter(|_| self.schemes.any_piecewise());
        let (first, end) = (self.tile.rows.start as isize, self.tile.rows.end as isize);
        let halo = self.tile.halo as isize;
        // `j` is the row of old cells being given away. Each other step runs as far ahead or behind as it must.
        for j in first - 5..=end {
            if j + halo > first - halo {
                self.load_values::<V>(j + halo - 1, halos, rows, tracers);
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
                // SAFETY: the caller has the tile to itself.
                unsafe { self.receive_density::<V>(j - 1, rows) };
                match &portions {
                    _ if tracers.is_empty() => (),
                    Some(portions) => self.receive_piecewise::<V>(j - 1, rows, portions, tracers),
                    None => self.receive_tracers::<V>(j - 1, rows, tracers),
                }
                // SAFETY: the caller has the tile to itself.
                unsafe { self.write_tracers(j - 1, tracers) };
            }
        }
    }

    /// Finds the parcels of row `j`, and the profiles of the tracers that they carry.
    fn donate<V: Real, const REVOLVED: bool>(
        &self,
        j: isize,
        rows: &mut Rows,
        mut portions: Option<&mut PortionRows>,
        tracers: &mut [FieldRows],
    ) {
        self.profile_density::<V>(j, rows);
        match &mut portions {
            Some(portions) if self.schemes.density.is_piecewise() => {
                self.cut_portions::<V, REVOLVED>(j, rows, portions);
                self.balance_density::<V>(j, rows, portions);
                self.borrow_density(j, rows);
                self.fill_parcels::<V>(j, rows, portions);
            }
            _ if tracers.is_empty() => self.cut::<V, REVOLVED, false>(j, rows),
            _ => self.cut::<V, REVOLVED, true>(j, rows),
        }
        self.empty_sides(j, rows);
        if tracers.is_empty() {
            return;
        }
        self.profile_tracers::<V>(j, rows, tracers);
        if let Some(state) = self.schemes.state {
            self.profile_state::<V>(state, j, rows, tracers);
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
