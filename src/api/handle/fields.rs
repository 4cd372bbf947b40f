//! Remapping quantities per volume and per mass.

use ndarray::{ArrayRef, ArrayView, ArrayViewMut, Dimension};

use super::remap::Remap;
use super::views::{reader, shared_writer, writer};
use crate::arrays::fields::Field;
use crate::arrays::strided::{Extent, Name};
use crate::base::error::{Result, ensure};

impl Remap {
    /// Remaps a quantity per volume.
    pub fn field(
        &mut self,
        input: &ArrayRef<f64, impl Dimension>,
        output: &mut ArrayRef<f64, impl Dimension>,
    ) -> Result {
        let [old, new] = self.engine.cell_extents();
        self.engine.carry_field(Field {
            input: reader("input", input, old)?,
            output: writer("output", output, new)?,
        })
    }

    /// [`field`](Self::field), with the result in place of the input.
    pub fn field_in_place(&mut self, field: &mut ArrayRef<f64, impl Dimension>) -> Result {
        self.engine.carry_field(Field::in_place(writer("field", field, self.in_place_extent()?)?))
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
        let [old, new] = self.engine.cell_extents();
        let count = inputs.len();
        let given = outputs.len();
        ensure!(given == count, BadSize, "outputs has {given} arrays, but inputs has {count}");
        let density = Field {
            input: reader("density_in", density_in, old)?,
            output: writer("density_out", density_out, new)?,
        };
        self.engine.carry_tracers(density, count, |k| {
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
        self.engine.carry_tracers(Field::in_place(writer("density", density, cells)?), tracers.len(), |k| {
            // SAFETY: `tracers` is borrowed uniquely, and used only here.
            unsafe { shared_writer(Name("tracers", Some(k)), &tracers[k], cells) }.map(Field::in_place)
        })
    }

    fn in_place_extent(&self) -> Result<Extent> {
        let [old, new] = self.engine.cell_extents();
        ensure!(old == new, BadSize, "a transfer between meshes of different sizes cannot be done in place");
        Ok(old)
    }
}
