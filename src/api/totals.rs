//! Per-cell totals in place of densities and quantities per mass.

use super::choices::Quantity;
use super::engine::Engine;
use crate::arrays::fields::FieldSet;
use crate::base::error::Result;
use crate::cell_loop::driver::Sweeper;
use crate::transfer::totals::{Form, Forms, Staged};

impl Engine {
    pub fn set_totals(&mut self, quantity: Quantity, per_cell: bool) {
        self.totals.chosen[quantity as usize] = per_cell;
    }

    pub(super) fn form(&self, quantity: Quantity) -> Form {
        if self.totals.chosen[quantity as usize] { Form::Total } else { Form::Direct }
    }

    pub(super) fn sweeper(&mut self) -> Result<Sweeper<'_>> {
        Sweeper::new(&self.meshes, self.simd, &mut self.workers, &mut self.totals.room)
    }

    /// Checks the host's values, and has `remap` work on them as densities and quantities per mass.
    /// It is also given the unit of volume of those densities.
    pub(super) fn staged(
        &mut self,
        host: &FieldSet,
        mut forms: Forms,
        remap: impl FnOnce(&mut Self, &FieldSet, f64) -> Result,
    ) -> Result {
        let has_negative_density = self.check_values(host)?;
        if host.is_mass && self.floors.density < 0.0 && forms[0] == Form::Direct {
            // Any later cycle may bring the first negative density, and must not allocate.
            self.sweeper()?;
            Staged::new(host, [Form::Copied, forms[1], forms[2]], &self.meshes, &mut self.totals.store)?;
            if has_negative_density {
                forms[0] = Form::Copied;
            }
        }
        if self.meshes.is_transport {
            // The arrival must not fail, since the outputs are written by then.
            self.sweeper()?;
        }
        if forms == [Form::Direct; 3] {
            remap(self, host, self.meshes.frame.host_volume(1.0))?;
            return self.arrive(host.density.output);
        }
        let mut store = std::mem::take(&mut self.totals.store);
        let outcome = Staged::new(host, forms, &self.meshes, &mut store).and_then(|staged| {
            staged.load(&mut self.sweeper()?)?;
            let tracer = &|k| staged.field(k + 1);
            let inner = FieldSet {
                is_mass: host.is_mass,
                ..FieldSet::tracers(staged.field(0), host.tracer_count, tracer)
            };
            self.check_values(&inner)?;
            remap(self, &inner, staged.volume_unit)?;
            staged.unload(&mut self.sweeper()?)
        });
        self.totals.store = store;
        outcome.and_then(|()| if forms[0] == Form::Total { Ok(()) } else { self.arrive(host.density.output) })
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
