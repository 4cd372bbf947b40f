//! Remapping quantities per volume and per mass.

use ndarray::{ArrayRef, ArrayView, ArrayViewMut, Dimension};

use super::methods::Method;
use super::views::{reader, shared_writer, writer};
use super::{Quantity, Remap};
use crate::arrays::fields::{Field, FieldSet};
use crate::arrays::strided::{Extent, Name};
use crate::base::error::{Result, ensure};
use crate::flux;
use crate::mesh::adjacency::Region;
use crate::mesh::cell_mesh::CellMesh;
use crate::reconstruct::state::StateCoupling;
use crate::transfer::setting::Setting;
use crate::transfer::totals::Form;

impl Remap {
    /// Remaps a quantity per volume.
    pub fn field(
        &mut self,
        input: &ArrayRef<f64, impl Dimension>,
        output: &mut ArrayRef<f64, impl Dimension>,
    ) -> Result {
        let [old, new] = self.cell_extents();
        self.carry_field(Field {
            input: reader("input", input, old)?,
            output: writer("output", output, new)?,
        })
    }

    /// [`field`](Self::field), with the result in place of the input.
    pub fn field_in_place(&mut self, field: &mut ArrayRef<f64, impl Dimension>) -> Result {
        self.carry_field(Field::in_place(writer("field", field, self.in_place_extent()?)?))
    }

    /// Remaps a density and any number of quantities per mass, which share one geometry.
    ///
    /// A tracer's value in a cell with no mass is ignored, may be NaN, and comes out as 0.
    pub fn tracers<D: Dimension, E: Dimension>(
        &mut self,
        density_in: &ArrayRef<f64, D>,
        density_out: &mut ArrayRef<f64, E>,
        inputs: &[ArrayView<f64, D>],
        outputs: &mut [ArrayViewMut<f64, E>],
    ) -> Result {
        let ([old, new], count, given) = (self.cell_extents(), inputs.len(), outputs.len());
        ensure!(given == count, BadSize, "outputs has {given} arrays, but inputs has {count}");
        let density = Field {
            input: reader("density_in", density_in, old)?,
            output: writer("density_out", density_out, new)?,
        };
        self.carry_tracers(density, count, |k| {
            // SAFETY: `outputs` is borrowed uniquely, and used only here.
            let output = unsafe { shared_writer(Name("outputs", Some(k)), &outputs[k], new) }?;
            Ok(Field { input: reader(Name("inputs", Some(k)), &inputs[k], old)?, output })
        })
    }

    /// [`tracers`](Self::tracers), with the results in place of the inputs.
    pub fn tracers_in_place<D: Dimension>(
        &mut self,
        density: &mut ArrayRef<f64, D>,
        tracers: &mut [ArrayViewMut<f64, D>],
    ) -> Result {
        let cells = self.in_place_extent()?;
        self.carry_tracers(Field::in_place(writer("density", density, cells)?), tracers.len(), |k| {
            // SAFETY: `tracers` is borrowed uniquely, and used only here.
            unsafe { shared_writer(Name("tracers", Some(k)), &tracers[k], cells) }.map(Field::in_place)
        })
    }

    /// Of inputs, and of outputs.
    pub(crate) fn cell_extents(&self) -> [Extent; 2] {
        [self.meshes.topology.cells(), self.meshes.new_topology().cells()]
    }

    fn in_place_extent(&self) -> Result<Extent> {
        let [old, new] = self.cell_extents();
        ensure!(old == new, BadSize, "a transfer between meshes of different sizes cannot be done in place");
        Ok(old)
    }

    pub(crate) fn carry_field(&mut self, field: Field) -> Result {
        self.carry(&FieldSet::field(field))
    }

    /// `tracer` may be asked for the same channel many times, and must answer alike.
    pub(crate) fn carry_tracers<'a>(
        &mut self,
        density: Field<'a>,
        count: usize,
        tracer: impl Fn(usize) -> Result<Field<'a>> + Sync,
    ) -> Result {
        (0..count).try_for_each(|k| tracer(k).map(drop))?;
        let tracer = &|k| tracer(k).expect("every channel has been checked");
        self.carry(&FieldSet::tracers(density, count, tracer))
    }

    fn carry(&mut self, field_set: &FieldSet) -> Result {
        self.aliasing.check(field_set)?;
        let base = self.form(if field_set.is_mass { Quantity::Density } else { Quantity::Field });
        let tracers = if field_set.tracer_count > 0 { self.form(Quantity::Tracers) } else { Form::Direct };
        self.staged(field_set, [base, tracers, tracers], |this, field_set, _| {
            this.carry_checked(field_set, None, Region::Owned)
        })
    }

    /// Remaps densities and quantities per mass that have been checked. The host's tracers follow any `state`.
    pub(super) fn carry_checked(
        &mut self,
        field_set: &FieldSet,
        state: Option<StateCoupling>,
        region: Region,
    ) -> Result {
        let field_set = &self.with_tracer_options(field_set, state.map(|state| state.layout))?;
        if self.method != Method::Overlap {
            let (setting, substeps, flux, workers) = self.prepare_fluxes(field_set.is_mass)?;
            return flux.run(flux::Setting { state, region, ..setting }, substeps, field_set, workers);
        }
        let (setting, transfer, workers) = self.prepare()?;
        transfer.run(Setting { state, region, ..setting }, field_set, workers)
    }
}
