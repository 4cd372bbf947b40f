//! Counts the sub-steps that a move needs, and takes them.

use super::copies::Copies;
use super::setting::{SubStep, SweptPass, SweptSetting, SweptState};
use super::survey::StepFaults;
use crate::arrays::fields::{Field, FieldSet};
use crate::arrays::strided::Writer;
use crate::base::error::{Result, fail};
use crate::base::workers::Workers;
use crate::cell_loop::corner_mesh::CornerMesh;
use crate::flux::MAX_SUBSTEPS;
use crate::mesh::adjacency::Region;

/// The most tracers that go through a tile or a block together. More would not fit in level-2 cache.
const BATCH: usize = 16;

/// A mesh that the swept methods can work on.
pub(crate) trait SweptMesh<const D: usize>: CornerMesh<D> + Sized {
    /// What they keep between calls.
    type Sweeper: Default;

    /// Refuses cells whose volume is not positive, and notes which cells move.
    fn scan(sweeper: &mut Self::Sweeper, setting: SweptSetting<Self, D>, workers: &mut Workers) -> Result;

    /// Reports the cells that break the step limit.
    fn try_step(
        sweeper: &mut Self::Sweeper,
        setting: SweptSetting<Self, D>,
        step: SubStep,
        faults: &StepFaults,
        workers: &mut Workers,
    ) -> Result;

    /// Remaps one batch through one sub-step. The first pass of a call allocates for all, before it writes.
    fn pass(sweeper: &mut Self::Sweeper, pass: &SweptPass<Self, D>, workers: &mut Workers) -> Result;
}

/// What the swept methods keep between calls.
pub(crate) struct Swept<M: SweptMesh<D>, const D: usize> {
    sweeper: M::Sweeper,
    copies: Copies,
}

// Deriving this would ask the same of `M`.
impl<M: SweptMesh<D>, const D: usize> Default for Swept<M, D> {
    fn default() -> Self {
        Self { sweeper: M::Sweeper::default(), copies: Copies::default() }
    }
}

impl<M: SweptMesh<D>, const D: usize> Swept<M, D> {
    /// See [`SweptMesh::scan`]. It comes first on new coordinates.
    pub fn scan(&mut self, setting: SweptSetting<M, D>, workers: &mut Workers) -> Result {
        M::scan(&mut self.sweeper, setting, workers)
    }

    /// The fewest sub-steps that obey the step limit, from `least` upward. Above 16, counts are tried an eighth apart.
    pub fn count_substeps(
        &mut self,
        setting: SweptSetting<M, D>,
        least: usize,
        workers: &mut Workers,
    ) -> Result<usize> {
        let ladder = std::iter::successors(Some(1), |&count: &usize| {
            (count < MAX_SUBSTEPS).then(|| MAX_SUBSTEPS.min(count + 1.max(count / 8)))
        });
        let new = setting.meshes.new_mesh();
        let mut overdrawn = 0;
        // The part of the move that was too much for one count is tried first for the next.
        let mut hardest = SubStep { number: 0, count: MAX_SUBSTEPS };
        'counts: for count in [least].into_iter().chain(ladder.filter(|&count| count > least)) {
            let first = ((hardest.number + 1) * count - 1) / hardest.count;
            for step in (first..count).chain(0..first).map(|number| SubStep { number, count }) {
                let faults = StepFaults::none();
                M::try_step(&mut self.sweeper, setting, step, &faults, workers)?;
                if let Some(cell) = faults.verdict(&new)? {
                    overdrawn = cell;
                    hardest = step;
                    continue 'counts;
                }
            }
            return Ok(count);
        }
        fail!(
            Unsupported,
            "{}: {} moves so far for its volume that {MAX_SUBSTEPS} sub-steps are too few; the method OVERLAP \
             takes any move",
            new.name,
            new.cell_name(overdrawn)
        )
    }
}

/// A swept remap on grids that have been checked.
pub(crate) struct SweptRemap<'a, M: SweptMesh<D>, const D: usize> {
    pub swept: &'a mut Swept<M, D>,
    pub setting: SweptSetting<'a, M, D>,
    pub substeps: usize,
    pub workers: &'a mut Workers,
}

/// One sub-step, with the arrays that it works on.
pub(crate) struct Stage<'a, 'f, M: SweptMesh<D>, const D: usize> {
    sweeper: &'a mut M::Sweeper,
    setting: SweptSetting<'a, M, D>,
    pub step: SubStep,
    pub fields: &'a FieldSet<'f>,
    pub velocity: Option<[Writer<'a>; D]>,
    /// The cells that it writes.
    pub region: Region,
    pub workers: &'a mut Workers,
}

impl<M: SweptMesh<D>, const D: usize> SweptRemap<'_, M, D> {
    /// Calls `take` for each sub-step, which it is to [`carry`](Stage::carry). `velocity` is any nodal one.
    /// If `take` writes the ghosts itself, or anything before it has carried, it `needs_copies`.
    pub fn each_step(
        &mut self,
        host: &FieldSet,
        velocity: Option<[Writer; D]>,
        needs_copies: bool,
        take: &mut dyn FnMut(&mut Stage<M, D>) -> Result,
    ) -> Result {
        let Swept { sweeper, copies } = &mut *self.swept;
        let workers = &mut *self.workers;
        let setting = self.setting;
        let count = self.substeps;
        let topology = &setting.meshes.topology;
        // Each sub-step but the last must leave the next its ghosts.
        let writes_ghosts = count > 1 && topology.ghost_layers().is_some();
        let region = if writes_ghosts { Region::All } else { Region::Owned };
        let mut take_all = |first: &FieldSet, velocity: Option<[Writer; D]>, workers: &mut Workers| {
            (0..count).try_for_each(|number| {
                let tracer = &|k| field((first.tracer)(k), number);
                let fields = &first.with_arrays(field(first.density, number), tracer);
                let step = SubStep { number, count };
                take(&mut Stage { sweeper, setting, step, fields, velocity, region, workers })
            })
        };
        match writes_ghosts || needs_copies {
            true => copies.stand_in(topology, host, velocity, workers, take_all),
            false => take_all(host, velocity, workers),
        }
    }
}

/// After the first sub-step a field is remapped in place, in its output.
fn field(field: Field, step: usize) -> Field {
    if step == 0 { field } else { Field::in_place(field.output) }
}

impl<M: SweptMesh<D>, const D: usize> Stage<'_, '_, M, D> {
    /// Remaps the fields through this sub-step.
    pub fn carry(&mut self, state: SweptState<D>) -> Result {
        self.fields.each_batch(self.fields.even_batch_size(BATCH), |batch| {
            let state = if batch.first == 0 { state } else { SweptState::None };
            let pass =
                SweptPass { setting: self.setting, step: self.step, batch, state, region: self.region };
            M::pass(self.sweeper, &pass, self.workers)
        })
    }
}
