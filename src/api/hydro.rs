//! Remapping a whole hydro state: its options, and the checks that come before `hydro::driver`.

use super::choices::{Family, Quantity, VelocityLimiter};
use super::engine::{Engine, EngineMesh};
use crate::arrays::fields::{Field, FieldSet};
use crate::arrays::strided::Writer;
use crate::base::error::{Result, ensure};
use crate::cell_loop::driver::CellLoop;
use crate::hydro::corner_weights::HostShares;
use crate::hydro::driver::{
    Centering, HostTracers, HydroOptions, HydroState, StateMass, TracerRemap, remap_state,
};
use crate::mesh::adjacency::Region;
use crate::reconstruct::limiter::Scheme;
use crate::reconstruct::state::StateCoupling;
use crate::swept::SweptRemap;
use crate::transfer::totals::{Staging, StagingPlan};

impl<M: EngineMesh<D>, const D: usize> Engine<M, D> {
    pub fn set_energy_fix(&mut self, on: bool) {
        self.hydro.skips_energy_fix = !on;
    }

    pub fn set_velocity_limiter(&mut self, limiter: VelocityLimiter) {
        self.hydro.velocity_limiter = limiter;
    }

    /// `shares` are the old and the new.
    #[inline(never)]
    pub fn set_corner_weights(&mut self, shares: [HostShares; 2]) -> Result {
        ensure!(
            self.meshes.is_motion(),
            Unsupported,
            "corner weights are for a hydro state, which a transfer between two meshes cannot remap"
        );
        self.check_grids()?;
        let mut cell_loop =
            CellLoop::new(&self.meshes, self.simd, &mut self.workers, &mut self.totals.loops)?;
        self.hydro.weights.set(shares, &mut cell_loop)
    }

    pub fn clear_corner_weights(&mut self) {
        self.hydro.weights.clear();
    }

    pub fn energy_deficit(&self) -> f64 {
        self.hydro.deficit
    }

    pub fn ghost_depth(&self) -> usize {
        match self.options.method.family() {
            Family::Swept => self.swept_ghost_depth(false),
            Family::Overlap => self.options.steep_scheme().unwrap_or(self.options.scheme()).rings() + 1,
            Family::Flux => self.flux_ghost_depth(self.options.flux_correction, self.options.flux_correction),
        }
    }

    pub fn staggered_ghost_depth(&self) -> usize {
        match self.options.method.family() {
            Family::Swept => self.swept_ghost_depth(true),
            _ => self.ghost_depth().max(2) + 1,
        }
    }

    fn check_rim(&mut self) -> Result {
        let depth = self.staggered_ghost_depth();
        match self.options.method.family() {
            Family::Overlap => self.prepare()?.0.check_first_ghosts(depth),
            _ => self.meshes.topology.check_ghost_layers(depth),
        }
    }

    /// `tracer` may be asked for the same array many times, and must answer alike.
    pub fn carry_state<'a>(
        &mut self,
        state: &HydroState<D>,
        count: usize,
        tracer: impl Fn(usize) -> Result<Writer<'a>> + Sync,
    ) -> Result {
        ensure!(
            self.meshes.is_motion(),
            Unsupported,
            "a hydro state is remapped in place, which a transfer between two meshes cannot do; use tracers"
        );
        (0..count).try_for_each(|k| tracer(k).map(drop))?;
        let field = &|k| Field::in_place(tracer(k).expect("every tracer has been checked"));
        self.check_and_carry_state(state, HostTracers { count, field })
    }

    #[inline(never)]
    fn check_and_carry_state(&mut self, state: &HydroState<D>, tracers: HostTracers) -> Result {
        self.check_state_aliasing(state, tracers)?;
        let as_vector = self.hydro.velocity_limiter == VelocityLimiter::Vector;
        ensure!(
            self.options.method.family() != Family::Flux || !as_vector,
            Unsupported,
            "velocity limiter: VECTOR is for the method OVERLAP; the flux methods take COMPONENTS"
        );
        self.check_ready(true, true)?;
        if state.centering == Centering::Staggered {
            self.check_rim()?;
        }

        let options = HydroOptions {
            staging: self.state_staging(state.centering, tracers.count),
            fixes_energy: !self.hydro.skips_energy_fix,
            is_limited: self.options.scheme() != Scheme::Unlimited,
            is_swept: self.options.method.family() == Family::Swept,
            as_vector,
            density_floor: self.floors.density,
            energy_floor: self.floors.energy,
        };
        // The driver borrows the whole engine, so its memory is lent out for the call.
        let mut memory = std::mem::take(&mut self.hydro.memory);
        let mut weights = std::mem::take(&mut self.hydro.weights);
        let deficit = weights
            .arrays()
            .and_then(|weights| remap_state(self, state, tracers, options, weights, &mut memory));
        self.hydro.weights = weights;
        self.hydro.memory = memory;
        self.hydro.deficit = deficit?;
        Ok(())
    }

    /// Refuses arrays that share an element.
    fn check_state_aliasing(&mut self, state: &HydroState<D>, tracers: HostTracers) -> Result {
        let masses = match &state.mass {
            StateMass::Cells(mass) => std::slice::from_ref(mass),
            StateMass::Corners(corners) => corners.arrays(),
        };
        let others = masses[1..].iter().chain([&state.energy]).chain(&state.velocity);
        let own = others.clone().count();
        let field = &|k: usize| match others.clone().nth(k) {
            Some(&array) => Field::in_place(array),
            None => (tracers.field)(k - own),
        };
        self.aliasing.check(&FieldSet::tracers(Field::in_place(masses[0]), own + tracers.count, field))
    }

    fn state_staging(&self, centering: Centering, tracer_count: usize) -> StagingPlan {
        // A staggered remap writes the rim, which must not change in the host's tracers.
        let writes_rim = centering == Centering::Staggered
            && self.options.method.family() != Family::Swept
            && self.meshes.topology.ghost_layers().is_some();
        let other_tracers = match self.staging(Quantity::Tracers) {
            _ if tracer_count == 0 => Staging::Direct,
            Staging::Direct if writes_rim => Staging::Copied,
            staging => staging,
        };
        StagingPlan {
            density: self.staging(Quantity::Density),
            first_tracer: self.staging(Quantity::Energy),
            other_tracers,
        }
    }
}

impl<M: EngineMesh<D>, const D: usize> TracerRemap<D> for Engine<M, D> {
    type Mesh = M;

    fn cell_loop(&mut self) -> Result<CellLoop<'_, M, D>> {
        Engine::cell_loop(self)
    }

    fn with_staged(
        &mut self,
        host: &FieldSet,
        plan: StagingPlan,
        remap: impl FnOnce(&mut Self, &FieldSet, f64) -> Result,
    ) -> Result {
        self.staged(host, plan, remap)
    }

    fn carry_coupled(&mut self, fields: &FieldSet, state: StateCoupling<D>, region: Region) -> Result {
        self.carry_checked(fields, Some(state), region)
    }

    fn swept<'a, 'f>(&'a mut self, fields: &FieldSet<'f>) -> Result<(SweptRemap<'a, M, D>, FieldSet<'f>)> {
        let fields = self.options.with_tracer_options(fields, 1, 1)?;
        Ok((self.swept_remap()?, fields))
    }
}
