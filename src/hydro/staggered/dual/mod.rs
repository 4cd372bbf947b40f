//! A staggered state by a swept method, whose own pass moves momentum on the dual mesh and fixes the energy.
//!
//! What is left to do here is the same on any mesh:
//!
//! 1. [`checks`] refuses a bad velocity or energy, and [`seams`] gives a node and its periodic image one velocity.
//! 2. In each sub-step, [`shares`] finds the corners' shares, the pass runs, and walls constrain their nodes.
//! 3. [`checks`] raises any energy to the floor, and clears what is not finite from nodes with no mass.

mod checks;
mod seams;
mod shares;

use self::shares::StepShares;
use super::walls::{WallGeometry, WallNodes};
use super::work::CornerShares;
use crate::arrays::fields::FieldSet;
use crate::base::error::Result;
use crate::cell_loop::driver::{CellLoop, LoopMemory};
use crate::hydro::fluid::Fluid;
use crate::reconstruct::limiter::Scheme;
use crate::swept::{Heating, NodalVelocity, SweptMesh, SweptRemap, SweptState};

/// What such a remap keeps from call to call.
#[derive(Default)]
pub(crate) struct DualMemory<const D: usize> {
    walls: WallNodes<D>,
    shares: StepShares<D>,
    loops: LoopMemory,
}

impl<const D: usize> DualMemory<D> {
    pub fn forget_cell_order(&mut self) {
        self.walls.forget_cell_order();
    }

    /// `fields` are the fluid's density and energy, and then the host's tracers. Returns the energy deficit.
    pub fn remap<M: WallGeometry<D> + SweptMesh<D>>(
        &mut self,
        mut swept: SweptRemap<M, D>,
        fluid: Fluid<D>,
        fields: &FieldSet,
        shares: CornerShares,
        as_vector: bool,
    ) -> Result<f64> {
        let meshes = swept.setting.meshes;
        let simd = swept.setting.simd;
        let is_limited = swept.setting.limiter.scheme != Scheme::Unlimited;
        let heating =
            Heating { as_vector, fixes_energy: fluid.fixes_energy, energy_floor: fluid.energy_floor };
        let mut cell_loop = CellLoop::new(meshes, simd, swept.workers, &mut self.loops)?;
        let found = checks::check(&fluid, &mut cell_loop)?;
        self.shares.find_targets(shares, &fluid, &mut cell_loop)?;
        self.walls.find(&fluid, meshes, is_limited && !as_vector)?;
        let is_torn = seams::are_torn(&fluid, &meshes.topology);

        let mut may_be_cold = found.is_any_cold || !is_limited;
        swept.each_step(fields, Some(fluid.velocity), is_torn, &mut |stage| {
            let velocity = stage.velocity.expect("it has been given");
            let energy = (stage.fields.tracer)(0).output;
            let fluid = Fluid { density: stage.fields.density.output, energy, velocity, ..fluid };
            let mut cell_loop = CellLoop::new(meshes, simd, stage.workers, &mut self.loops)?;
            let (step_shares, has_shifting_shares) =
                self.shares.of_step(shares, stage.step, &mut cell_loop)?;
            if is_torn && stage.step.number == 0 {
                // SAFETY: the threads are idle between loops.
                unsafe { seams::mend(&fluid, &meshes.old_mesh(), shares) };
            }
            let has_junk = found.has_junk;
            let nodal = NodalVelocity {
                arrays: velocity,
                heating,
                shares: step_shares,
                has_shifting_shares,
                has_junk,
            };
            stage.carry(SweptState::Staggered(nodal))?;
            let shares = step_shares.map_or(CornerShares::Equal, CornerShares::Given);
            // SAFETY: as above.
            may_be_cold |= unsafe { self.walls.constrain(&fluid, &meshes.topology, shares, stage.region) };
            Ok(())
        })?;

        let mut cell_loop = CellLoop::new(meshes, simd, swept.workers, &mut self.loops)?;
        self.shares.hand_back(shares, &mut cell_loop)?;
        if found.has_junk {
            checks::clear_junk(&fluid, &mut cell_loop);
        }
        if may_be_cold { checks::raise_to_floor(&fluid, &mut cell_loop) } else { Ok(0.0) }
    }
}
