//! One step of a flux method, as a sweep up each tile.
//!
//! Each of the [`stages`] runs one row behind the one before it, and one column further in. So all that
//! lies between the host's inputs and outputs exists only for the last few rows, in cache.

mod coupled;
mod rows;
mod stages;

use self::coupled::Coupling;
use self::rows::{Rows, Sides, TracerRows};
use super::swept_volumes::Step;
use super::{Setting, walls};
use crate::arrays::fields::Batch;
use crate::base::error::Result;
use crate::base::lanes::Real;
use crate::base::memory::TryGrow;
use crate::base::simd::with_lanes;
use crate::base::workers::Workers;
use crate::mesh::boundary::Boundary;
use crate::tiling::Tiling;
use crate::tiling::rows::zeroed;
use crate::tiling::tile::Tile;

#[derive(Default)]
pub(super) struct Sweeper {
    rims: Vec<f64>,
    /// For each thread. The shared rows are one element, on the heap.
    scratch: Vec<(Vec<Rows>, Vec<TracerRows>)>,
}

impl Sweeper {
    /// The last step writes the owned cells. Those before it write the ghosts too, for the next to read.
    pub fn step(
        &mut self,
        setting: Setting,
        step: Step,
        batch: &Batch,
        mass_scale: f64,
        workers: &mut Workers,
    ) -> Result {
        let (grid, tracer_count) = (setting.grid, batch.tracers.len());
        let cells = [0, 1]
            .map(|axis| if step.end == 1.0 { grid.span(axis, setting.region) } else { 0..grid.cells[axis] });
        let halo = 2 + setting.scheme.corrections(tracer_count > 0);
        let tiling = Tiling::new(grid, cells.clone(), halo, workers.count());
        let scratch = self.scratch.at_least(workers.count().min(tiling.tiles().len()), Default::default)?;
        for (shared, tracers) in &mut *scratch {
            zeroed(shared, 1)?;
            zeroed(tracers, batch.capacity)?;
        }
        let outer = Sides::new(grid, |kind| kind != Some(Boundary::Periodic));
        let blind = Sides::new(grid, |kind| !matches!(kind, Some(Boundary::Periodic | Boundary::Mirror)));
        let walls = Sides::new(grid, |kind| kind.is_some_and(Boundary::is_wall));
        let coupling = &Coupling::of(batch, setting.state);
        tiling.pass(batch, &mut self.rims, scratch, workers, |(shared, tracers), tile, rims| {
            let sweep = Sweep { setting, step, batch, mass_scale, coupling, tile, outer, blind, walls };
            with_lanes!(setting.simd, V => sweep.run::<V>(rims, &mut shared[0], &mut tracers[..tracer_count]));
        })?;
        if batch.writes_density {
            walls::spread(setting, step, &cells, batch.density.output);
        }
        Ok(())
    }
}

/// One tile's sweep through one batch.
struct Sweep<'a> {
    setting: Setting<'a>,
    step: Step,
    batch: &'a Batch<'a>,
    /// The factor on every mass that weighs a tracer.
    mass_scale: f64,
    coupling: &'a Coupling,
    tile: Tile<'a>,
    outer: Sides,
    /// The outer sides that are no mirrors.
    blind: Sides,
    walls: Sides,
}

impl Sweep<'_> {
    fn run<V: Real>(&self, rims: &[f64], rows: &mut Rows, tracers: &mut [TracerRows]) {
        let (tile, halo) = (&self.tile, self.tile.halo as isize);
        let (first, end) = (tile.rows.start as isize - halo, tile.rows.end as isize + halo);
        self.load_nodes(first, rows);
        for j in first..end {
            // The stage that is `lag` rows behind needs as many fewer rows of the halo.
            let row = |lag: isize| {
                (lag <= halo && j - lag >= first + lag && tile.grid.wrap(1, j - lag).is_some())
                    .then_some(j - lag)
            };
            self.load_nodes(j + 1, rows);
            self.load_values::<V>(j, rims, rows, tracers);
            if let Some(j) = row(0) {
                self.measure::<V>(j, rows);
            }
            if let Some(j) = row(1) {
                self.donate::<V>(j, rows, tracers);
                self.donate_coupled::<V>(j, rows, tracers);
            }
            match row(2) {
                Some(j) if self.setting.scheme.corrected => self.ration::<V>(j, rows),
                Some(j) => self.finish_uncorrected::<V>(j, rows),
                None => (),
            }
            if let Some(j) = row(3) {
                self.correct::<V>(j, rows, tracers);
                self.correct_coupled::<V>(j, rows, tracers);
            }
            if let Some(j) = row(4) {
                self.carry_kinetic_energy::<V>(j, tracers);
                self.sharpen_linked::<V>(j, tracers);
                self.correct_tracers::<V>(j, rows, tracers);
            }
        }
    }

    fn load_nodes(&self, j: isize, rows: &mut Rows) {
        let (meshes, tile) = (self.setting.meshes, &self.tile);
        tile.load_nodes(j, tile.halo, meshes.old_mesh().nodes, &mut rows.old_nodes[j]);
        tile.load_nodes(j, tile.halo, meshes.new_mesh().nodes, &mut rows.new_nodes[j]);
    }
}
