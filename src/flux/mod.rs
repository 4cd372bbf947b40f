//! The flux methods: donor cell and corner transport, with one sweep to an edge or one to each of its ends.
//!
//! Z. Shen and G. Lv, A remapping method based on multi-point flux corner transport upwind advection
//! algorithm. The grid's motion is taken for a flow through its edges: [`motion`] finds the volumes that
//! cross them and [`donor`] the fluxes. Those overshoot, so [`correction`], which is not in the paper,
//! bounds them and carries tracers. [`sweep`] lays all this out in rows, and [`survey`] cuts a long move
//! into sub-steps.

mod correction;
mod donor;
mod linking;
pub(crate) mod pass;
mod scale;
pub(crate) mod scheme;
mod survey;
pub(crate) mod swept_volumes;
mod walls;

use self::pass::Sweeper;
use self::scheme::Scheme;
pub(crate) use self::survey::MAX_SUBSTEPS;
use self::swept_volumes::Step;
use crate::arrays::fields::{Batch, Field, FieldSet, MAX_LINKED};
use crate::arrays::strided::Writer;
use crate::base::error::Result;
use crate::base::memory::TryGrow;
use crate::base::simd::Available;
use crate::base::workers::Workers;
use crate::geometry::point::Point;
use crate::mesh::adjacency::Region;
use crate::mesh::grid::Grid;
use crate::mesh::pair::MeshPair;
use crate::reconstruct::state::StateCoupling;

/// The most tracers that go together: few enough for their rows to stay in level-2 cache.
const MAX_BATCH: usize = 8;

/// What every part of a flux remap reads.
#[derive(Clone, Copy)]
pub(crate) struct Setting<'a> {
    pub meshes: &'a MeshPair,
    pub grid: &'a Grid,
    pub scheme: Scheme,
    /// The hydro state that the first tracers are, if any.
    pub state: Option<StateCoupling>,
    /// The cells to write.
    pub region: Region,
    pub simd: Available,
}

/// The buffers of the flux methods.
#[derive(Default)]
pub(crate) struct Flux {
    sweeper: Sweeper,
    /// A batch between sub-steps.
    interim: Vec<f64>,
    outlines: Vec<Vec<Point>>,
}

impl Flux {
    /// Checks the cells, and returns the fewest sub-steps, from `least` upward, that the move allows.
    pub fn survey(&mut self, setting: Setting, least: usize, workers: &mut Workers) -> Result<usize> {
        let outlines = self.outlines.at_least(workers.count(), Vec::new)?;
        survey::count_substeps(setting, least, workers, outlines)
    }

    /// Remaps cargo that has been checked. Whatever can fail does so before the first output is written.
    pub fn run(
        &mut self,
        setting: Setting,
        substeps: usize,
        field_set: &FieldSet,
        workers: &mut Workers,
    ) -> Result {
        let mass_scale = match field_set.tracer_count {
            0 => 1.0,
            _ => scale::mass_scale(&field_set.density.input, setting.simd, workers)?,
        };
        field_set.each_batch(field_set.even_batch_size(MAX_BATCH), |batch| match substeps {
            1 => self.sweeper.step(setting, Step::new(0, 1), batch, mass_scale, workers),
            _ => self.run_in_steps(setting, substeps, batch, mass_scale, workers),
        })
    }

    /// The host's outputs cannot hold the steps between, which cover the ghosts too.
    fn run_in_steps(
        &mut self,
        setting: Setting,
        count: usize,
        batch: &Batch,
        mass_scale: f64,
        workers: &mut Workers,
    ) -> Result {
        let (extent, arrays) = (setting.grid.cells, 1 + batch.tracers.len());
        let cells = extent[0] * extent[1];
        let mut buffers =
            self.interim.at_least(cells * (1 + batch.capacity), || 0.0)?.chunks_mut(cells).take(arrays);
        let interim: [_; 1 + MAX_LINKED] =
            std::array::from_fn(|_| buffers.next().map(|buffer| Writer::packed("interim", buffer, extent)));
        for number in 0..count {
            let (is_first, is_last) = (number == 0, number + 1 == count);
            let mut fields = [batch.density; 1 + MAX_LINKED];
            fields[1..arrays].copy_from_slice(batch.tracers);
            for (Field { input, output }, &interim) in fields.iter_mut().zip(interim.iter().flatten()) {
                *input = if is_first { *input } else { interim.reader() };
                *output = if is_last { *output } else { interim };
            }
            let writes_density = batch.writes_density || !is_last;
            let batch =
                Batch { density: fields[0], tracers: &fields[1..arrays], writes_density, ..batch.clone() };
            self.sweeper.step(setting, Step::new(number, count), &batch, mass_scale, workers)?;
        }
        Ok(())
    }
}
