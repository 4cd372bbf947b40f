//! The engine's steps for the swept methods.

use super::choices::Method;
use super::engine::{Engine, EngineMesh, Grids};
use super::numerics::Numerics;
use crate::arrays::fields::FieldSet;
use crate::base::error::Result;
use crate::base::simd::Available;
use crate::mesh::pair::MeshPair;
use crate::reconstruct::limiter::Scheme;
use crate::reconstruct::state::StateCoupling;
use crate::swept::{Heating, SlopeLimiter, SweptRemap, SweptSetting, SweptState};

fn setting<'a, M, const D: usize>(
    meshes: &'a MeshPair<M, D>,
    options: &Numerics,
    simd: Available,
) -> SweptSetting<'a, M, D> {
    SweptSetting {
        meshes,
        is_logical: options.method == Method::SweptLogical,
        limiter: SlopeLimiter::new(options.scheme(), options.limiter),
        steep: options.steep_scheme(),
        simd,
    }
}

impl<M: EngineMesh<D>, const D: usize> Engine<M, D> {
    pub(super) fn survey_swept(&mut self) -> Result {
        self.swept.scan(setting(&self.meshes, &self.options, self.simd), &mut self.workers)?;
        M::check_walls(&self.meshes)?;
        self.grids = Grids::Surveyed;
        self.count_substeps(false)?;
        self.meshes.topology.check_ghost_layers(self.swept_ghost_depth(false))
    }

    pub(super) fn count_swept_substeps(&mut self, least: usize) -> Result<usize> {
        self.swept.count_substeps(setting(&self.meshes, &self.options, self.simd), least, &mut self.workers)
    }

    /// The ghost layers for the fewest sub-steps.
    pub(super) fn swept_ghost_depth(&self, is_staggered: bool) -> usize {
        let for_cells = match self.options.steep_scheme().unwrap_or(self.options.scheme()) {
            Scheme::Uniform if !is_staggered => 1,
            Scheme::Steepening { .. } => 3,
            _ => 2,
        };
        // The departure points of the outermost nodes are one-sided.
        self.options.min_substeps * (for_cells + usize::from(is_staggered))
            + usize::from(self.meshes.is_transport)
    }

    pub(super) fn swept_remap(&mut self) -> Result<SweptRemap<'_, M, D>> {
        let substeps = self.count_substeps(false)?;
        let setting = setting(&self.meshes, &self.options, self.simd);
        Ok(SweptRemap { swept: &mut self.swept, setting, substeps, workers: &mut self.workers })
    }

    /// Remaps checked fields, whose first tracers may be a centred `state`.
    pub(super) fn carry_swept(&mut self, fields: &FieldSet, state: Option<StateCoupling<D>>) -> Result {
        let state = state.map_or(
            SweptState::None,
            |StateCoupling { as_vector, fixes_energy, energy_floor, .. }| {
                SweptState::Centered(Heating { as_vector, fixes_energy, energy_floor })
            },
        );
        self.swept_remap()?.each_step(fields, None, false, &mut |stage| stage.carry(state))
    }
}
