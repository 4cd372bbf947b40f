//! Per-cell totals in place of densities and quantities per mass.

use super::choices::Quantity;
use super::engine::{Engine, EngineMesh};
use crate::arrays::fields::FieldSet;
use crate::base::error::Result;
use crate::cell_loop::driver::CellLoop;
use crate::transfer::totals::{Staged, Staging, StagingPlan};

impl<M: EngineMesh<D>, const D: usize> Engine<M, D> {
    pub fn set_totals(&mut self, quantity: Quantity, per_cell: bool) {
        self.totals.chosen[quantity as usize] = per_cell;
    }

    pub(super) fn staging(&self, quantity: Quantity) -> Staging {
        if self.totals.chosen[quantity as usize] { Staging::Total } else { Staging::Direct }
    }

    pub(super) fn cell_loop(&mut self) -> Result<CellLoop<'_, M, D>> {
        CellLoop::new(&self.meshes, self.simd, &mut self.workers, &mut self.totals.loops)
    }

    /// Checks the host's values, and has `remap` work on them as densities and quantities per mass.
    /// It is also given the unit of volume of those densities.
    pub(super) fn staged(
        &mut self,
        host: &FieldSet,
        mut plan: StagingPlan,
        remap: impl FnOnce(&mut Self, &FieldSet, f64) -> Result,
    ) -> Result {
        let has_negative_density = self.check_values(host)?;
        if host.is_mass && self.floors.density < 0.0 && plan.density == Staging::Direct {
            // Any later cycle may bring the first negative density, and must not allocate.
            let with_copy = StagingPlan { density: Staging::Copied, ..plan };
            self.cell_loop()?;
            Staged::new(host, with_copy, &self.meshes, &mut self.totals.staged)?;
            if has_negative_density {
                plan = with_copy;
            }
        }
        if self.meshes.is_transport {
            // The arrival must not fail, since the outputs are written by then.
            self.cell_loop()?;
        }
        if plan == StagingPlan::DIRECT {
            remap(self, host, self.meshes.frame.host_volume(1.0))?;
            return self.arrive(host.density.output);
        }
        // `remap` borrows the whole engine, so the work arrays are lent out for the call.
        let mut memory = std::mem::take(&mut self.totals.staged);
        let outcome = Staged::new(host, plan, &self.meshes, &mut memory).and_then(|staged| {
            staged.load(&mut self.cell_loop()?)?;
            let tracer = &|k| staged.field(k + 1);
            let inner = FieldSet {
                is_mass: host.is_mass,
                ..FieldSet::tracers(staged.field(0), host.tracer_count, tracer)
            };
            self.check_values(&inner)?;
            remap(self, &inner, staged.volume_unit)?;
            staged.unload(&mut self.cell_loop()?)
        });
        self.totals.staged = memory;
        outcome?;
        // The arrival keeps each cell's total, so it leaves totals as they are.
        if plan.density == Staging::Total { Ok(()) } else { self.arrive(host.density.output) }
    }

    /// Returns whether any density is negative.
    fn check_values(&mut self, field_set: &FieldSet) -> Result<bool> {
        self.check_ready(field_set.is_mass, field_set.tracer_count > 0)?;
        field_set.check_values(
            self.floors.density,
            &|cell| self.meshes.old_mesh().cell_name(cell as u32),
            self.simd,
            &mut self.workers,
        )
    }
}
