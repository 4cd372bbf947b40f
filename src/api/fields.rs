//! Remapping quantities per volume and per mass.

use ndarray::{ArrayRef, ArrayView, ArrayViewMut, Dimension};

use super::methods::Method;
use super::views::{reader, shared_writer, writer};
use super::{Quantity, Remap};
use crate::base::error::{Result, ensure};
use crate::base::strided::{Extent, Name};
use crate::mesh::cargo::{Cargo, Channel};
use crate::transfer::hydro::totals::Form;

impl Remap {
    /// Remaps a quantity per volume.
    pub fn field(
        &mut self,
        input: &ArrayRef<f64, impl Dimension>,
        output: &mut ArrayRef<f64, impl Dimension>,
    ) -> Result {
        let [old, new] = self.cell_extents();
        self.carry_field(Channel {
            input: reader("input", input, old)?,
            output: writer("output", output, new)?,
        })
    }

    /// [`field`](Self::field), with the result in place of the input.
    pub fn field_in_place(&mut self, field: &mut ArrayRef<f64, impl Dimension>) -> Result {
        self.carry_field(Channel::in_place(writer("field", field, self.in_place_extent()?)?))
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
        let density = Channel {
            input: reader("density_in", density_in, old)?,
            output: writer("density_out", density_out, new)?,
        };
        self.carry_tracers(density, count, |k| {
            // SAFETY: `outputs` is borrowed uniquely, and used only here.
            let output = unsafe { shared_writer(Name("outputs", Some(k)), &outputs[k], new) }?;
            Ok(Channel { input: reader(Name("inputs", Some(k)), &inputs[k], old)?, output })
        })
    }

    /// [`tracers`](Self::tracers), with the results in place of the inputs.
    pub fn tracers_in_place<D: Dimension>(
        &mut self,
        density: &mut ArrayRef<f64, D>,
        tracers: &mut [ArrayViewMut<f64, D>],
    ) -> Result {
        let cells = self.in_place_extent()?;
        self.carry_tracers(Channel::in_place(writer("density", density, cells)?), tracers.len(), |k| {
            // SAFETY: `tracers` is borrowed uniquely, and used only here.
            unsafe { shared_writer(Name("tracers", Some(k)), &tracers[k], cells) }.map(Channel::in_place)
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

    pub(crate) fn carry_field(&mut self, field: Channel) -> Result {
        self.carry(&Cargo::field(field))
    }

    /// `tracer` may be asked for the same channel many times, and must answer alike.
    pub(crate) fn carry_tracers<'a>(
        &mut self,
        density: Channel<'a>,
        count: usize,
        tracer: impl Fn(usize) -> Result<Channel<'a>> + Sync,
    ) -> Result {
        (0..count).try_for_each(|k| tracer(k).map(drop))?;
        let tracer = &|k| tracer(k).expect("every channel has been checked");
        self.carry(&Cargo::tracers(density, count, tracer))
    }

    fn carry(&mut self, cargo: &Cargo) -> Result {
        self.aliasing.check(cargo)?;
        let base = self.form(if cargo.is_density { Quantity::Density } else { Quantity::Field });
        let tracers = if cargo.tracer_count > 0 { self.form(Quantity::Tracers) } else { Form::Direct };
        self.staged(cargo, [base, tracers, tracers], |this, cargo, _| {
            this.carry_checked(cargo, cargo.tracer_count)
        })
    }

    /// Remaps densities and quantities per mass that have been checked. The last `host_count` are the host's tracers.
    pub(super) fn carry_checked(&mut self, cargo: &Cargo, host_count: usize) -> Result {
        let cargo = &self.with_tracer_options(cargo, host_count)?;
        if self.method != Method::Overlap {
            let (setting, substeps, flux, workers) = self.prepare_fluxes(cargo.is_density)?;
            return flux.run(setting, substeps, cargo, workers);
        }
        let (setting, transfer, workers) = self.prepare()?;
        transfer.run(setting, cargo, workers)
    }
}
