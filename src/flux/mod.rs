//! The flux methods on a structured grid in 2D: donor cell and corner transport.
//!
//! Z. Shen and G. Lv, A remapping method based on multi-point flux corner transport upwind advection
//! algorithm. The grid's motion is taken for a flow through its edges. The steps are:
//!
//! 1. [`substeps`] checks the cells, and cuts a long move into equal sub-steps.
//! 2. [`scale`] picks a power of two that keeps density times tracer in range.
//! 3. For each batch of tracers and each sub-step, a [`pass`] through the tiles finds
//!    - the volume that each edge sweeps ([`swept_volumes`]),
//!    - the donor-cell fluxes, and the antidiffusive fluxes that the [`scheme`] adds to them ([`donor`]),
//!    - how much of those keeps each cell within bounds ([`correction`], and [`linking`] for linked tracers).
//!      This step is not in the paper.
//! 4. After each pass, [`walls`] corrects the density beside walls that have moved.

mod correction;
mod donor;
mod linking;
mod pass;
mod scale;
pub(crate) mod scheme;
mod setting;
mod substeps;
mod swept_volumes;
mod walls;

use self::pass::PassBuffers;
pub(crate) use self::setting::FluxSetting;
pub(crate) use self::substeps::MAX_SUBSTEPS;
use self::swept_volumes::Substep;
use crate::arrays::fields::{Batch, Field, FieldSet, MAX_LINKED};
use crate::arrays::strided::Writer;
use crate::base::error::Result;
use crate::base::memory::TryGrow;
use crate::base::workers::Workers;
use crate::geometry::point::Point;

/// The most tracers that go together: few enough for their rows to stay in level-2 cache.
const MAX_BATCH: usize = 8;

/// The buffers of the flux methods.
#[derive(Default)]
pub(crate) struct Flux {
    pass: PassBuffers,
    /// A batch between sub-steps.
    interim: Vec<f64>,
    /// The corners of a cell that is being checked, for each thread.
    outlines: Vec<Vec<Point>>,
}

impl Flux {
    /// Checks the cells, and returns the fewest sub-steps, from `least` upward, that the move allows.
    pub fn count_substeps(
        &mut self,
        setting: FluxSetting,
        least: usize,
        workers: &mut Workers,
    ) -> Result<usize> {
        let outlines = self.outlines.at_least(workers.count(), Vec::new)?;
        substeps::count_substeps(setting, least, workers, outlines)
    }

    /// Remaps fields that have been checked. Whatever can fail does so before the first output is written.
    pub fn run(
        &mut self,
        setting: FluxSetting,
        substeps: usize,
        field_set: &FieldSet,
        workers: &mut Workers,
    ) -> Result {
        let mass_scale = match field_set.tracer_count {
            0 => 1.0,
            _ => scale::mass_scale(&field_set.density.input, setting.simd, workers)?,
        };
        field_set.each_batch(field_set.even_batch_size(MAX_BATCH), |batch| match substeps {
            1 => self.pass.run(setting, Substep::new(0, 1), batch, mass_scale, workers),
            _ => self.run_in_substeps(setting, substeps, batch, mass_scale, workers),
        })
    }

    /// Results between sub-steps cover the ghosts too, so they go to `interim` and not to the host's outputs.
    fn run_in_substeps(
        &mut self,
        setting: FluxSetting,
        count: usize,
        batch: &Batch,
        mass_scale: f64,
        workers: &mut Workers,
    ) -> Result {
        let extent = setting.grid.cells;
        let arrays = 1 + batch.tracers.len();
        let cells = extent[0] * extent[1];
        let mut buffers =
            self.interim.at_least(cells * (1 + batch.capacity), || 0.0)?.chunks_mut(cells).take(arrays);
        let interim: [_; 1 + MAX_LINKED] =
            std::array::from_fn(|_| buffers.next().map(|buffer| Writer::packed("interim", buffer, extent)));
        for number in 0..count {
            let is_first = number == 0;
            let is_last = number + 1 == count;
            let mut fields = [batch.density; 1 + MAX_LINKED];
            fields[1..arrays].copy_from_slice(batch.tracers);
            for (Field { input, output }, &interim) in fields.iter_mut().zip(interim.iter().flatten()) {
                *input = if is_first { *input } else { interim.reader() };
                *output = if is_last { *output } else { interim };
            }
            let writes_density = batch.writes_density || !is_last;
            let batch =
                Batch { density: fields[0], tracers: &fields[1..arrays], writes_density, ..batch.clone() };
            self.pass.run(setting, Substep::new(number, count), &batch, mass_scale, workers)?;
        }
        Ok(())
    }
}
