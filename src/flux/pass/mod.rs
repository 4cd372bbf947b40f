//! One sub-step of a flux method, as a pass up each tile.
//!
//! Each stage runs one row behind the one before it, and one column further in. So all that lies between the
//! host's inputs and outputs exists only for the last few [`rows`], in cache.
//!
//! | Lag | [`stages`] | [`coupled`] |
//! |---|---|---|
//! | 0 | load values; swept volumes | |
//! | 1 | donor-cell fluxes; each cell's part of the antidiffusive fluxes | the same, from coupled slopes |
//! | 2 | R+ and R- of the density; or, with no correction, the result | |
//! | 3 | new density; R+ and R- of the tracers | limiters of velocity and of linked tracers |
//! | 4 | new tracers | fluxes of kinetic energy and of linked tracers |

mod context;
mod coupled;
mod coupling;
mod rows;
mod stages;

use self::context::FluxPass;
use self::coupling::CoupledTracers;
use self::rows::{SharedRows, SideIndices, TracerRows};
use super::setting::FluxSetting;
use super::swept_volumes::Substep;
use super::walls;
use crate::arrays::fields::Batch;
use crate::base::error::Result;
use crate::base::lanes::Real;
use crate::base::memory::TryGrow;
use crate::base::simd::with_lanes;
use crate::base::workers::Workers;
use crate::mesh::boundary::Boundary;
use crate::tiling::rows::zeroed;
use crate::tiling::{TileMemory, Tiling};

#[derive(Default)]
pub(super) struct PassBuffers {
    tiles: TileMemory,
    threads: Vec<FluxRows>,
}

/// The rows of one thread.
#[derive(Default)]
struct FluxRows {
    /// One element, which is too large for the stack.
    shared: Vec<SharedRows>,
    tracers: Vec<TracerRows>,
}

impl PassBuffers {
    /// The last sub-step writes the setting's region. Those before it write the ghosts too, for the next to read.
    pub fn run(
        &mut self,
        setting: FluxSetting,
        step: Substep,
        batch: &Batch,
        mass_scale: f64,
        workers: &mut Workers,
    ) -> Result {
        let grid = setting.grid;
        let tracer_count = batch.tracers.len();
        let is_last = step.end == 1.0;
        let cells =
            [0, 1].map(|axis| if is_last { grid.span(axis, setting.region) } else { 0..grid.cells[axis] });
        let halo = 2 + setting.scheme.corrections(tracer_count > 0);
        let tiling = Tiling::new(grid, cells.clone(), halo, workers.count());
        let threads = self.threads.at_least(workers.count().min(tiling.tiles().len()), Default::default)?;
        for rows in &mut *threads {
            zeroed(&mut rows.shared, 1)?;
            zeroed(&mut rows.tracers, batch.capacity)?;
        }
        let outer = SideIndices::new(grid, |kind| kind != Some(Boundary::Periodic));
        let unmirrored =
            SideIndices::new(grid, |kind| !matches!(kind, Some(Boundary::Periodic | Boundary::Mirror)));
        let walls = SideIndices::new(grid, |kind| kind.is_some_and(Boundary::is_wall));
        let coupling = &CoupledTracers::of(batch, setting.state);
        tiling.pass(
            batch,
            &|_, columns| Some(columns),
            &mut self.tiles,
            threads,
            workers,
            |rows, tile, halos| {
                let pass =
                    FluxPass { setting, step, batch, mass_scale, coupling, tile, outer, unmirrored, walls };
                let tracers = &mut rows.tracers[..tracer_count];
                // SAFETY: a tile goes to one thread, and other tiles read its cells from their copies of the halo.
                unsafe { with_lanes!(setting.simd, V => pass.run::<V>(halos, &mut rows.shared[0], tracers)) };
            },
        )?;
        if batch.writes_density {
            // SAFETY: the pass has ended, and the workers are borrowed.
            unsafe { walls::spread(setting, step, &cells, batch.density.output) };
        }
        Ok(())
    }
}

impl FluxPass<'_> {
    /// # Safety
    /// No other thread may use the tile's cells of the outputs meanwhile.
    unsafe fn run<V: Real>(&self, halos: &[f64], rows: &mut SharedRows, tracers: &mut [TracerRows]) {
        let tile = &self.tile;
        let halo = tile.halo as isize;
        let first = tile.rows.start as isize - halo;
        let end = tile.rows.end as isize + halo;
        self.load_nodes(first, rows);
        for j in first..end {
            // The stage that is `lag` rows behind needs `lag` fewer rows of the halo at each end.
            let row = |lag: isize| {
                (lag <= halo && j - lag >= first + lag && tile.grid.wrap(1, j - lag).is_some())
                    .then_some(j - lag)
            };
            self.load_nodes(j + 1, rows);
            self.load_values::<V>(j, halos, rows, tracers);
            if let Some(j) = row(0) {
                self.find_swept_volumes::<V>(j, rows);
            }
            if let Some(j) = row(1) {
                self.apply_donor_cell::<V>(j, rows, tracers);
                self.find_coupled_fluxes::<V>(j, rows, tracers);
            }
            match row(2) {
                Some(j) if self.setting.scheme.corrected => self.find_density_ratios::<V>(j, rows),
                // SAFETY: the caller has the tile to itself.
                Some(j) => unsafe { self.finish_uncorrected::<V>(j, rows) },
                None => (),
            }
            if let Some(j) = row(3) {
                // SAFETY: the caller has the tile to itself.
                unsafe { self.correct_density::<V>(j, rows, tracers) };
                self.limit_coupled::<V>(j, rows, tracers);
            }
            if let Some(j) = row(4) {
                self.carry_kinetic_energy::<V>(j, tracers);
                self.correct_linked::<V>(j, tracers);
                // SAFETY: the caller has the tile to itself.
                unsafe { self.correct_tracers::<V>(j, rows, tracers) };
            }
        }
    }

    fn load_nodes(&self, j: isize, rows: &mut SharedRows) {
        let meshes = self.setting.meshes;
        let tile = &self.tile;
        tile.load_nodes(j, tile.halo, meshes.old_mesh().nodes, &mut rows.old_nodes[j]);
        tile.load_nodes(j, tile.halo, meshes.new_mesh().nodes, &mut rows.new_nodes[j]);
    }
}
