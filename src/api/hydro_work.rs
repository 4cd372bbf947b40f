//! What the engine keeps between calls for hydro states, totals and floors.

use super::choices::VelocityLimiter;
use crate::arrays::work::WorkMemory;
use crate::cell_loop::driver::Room;
use crate::hydro::Fluid;
use crate::hydro::staggered::Buffers;
use crate::reconstruct::state::{StateCoupling, StateLayout};

#[derive(Default)]
pub(super) struct Floors {
    pub density: f64,
    pub energy: f64,
}

#[derive(Default)]
pub(super) struct Totals {
    /// By `Quantity`.
    pub chosen: [bool; 4],
    pub store: WorkMemory,
    pub room: Room,
}

#[derive(Default)]
pub(super) struct Hydro {
    pub skips_energy_fix: bool,
    pub velocity_limiter: VelocityLimiter,
    pub deficit: f64,
    pub kinetic: WorkMemory,
    pub staggered: Buffers,
    pub corner_masses: [WorkMemory; 2],
}

impl Hydro {
    pub fn coupling(&self, fluid: &Fluid, layout: StateLayout) -> Option<StateCoupling> {
        let as_vector = self.velocity_limiter == VelocityLimiter::Vector;
        Some(StateCoupling {
            as_vector,
            fixes_energy: fluid.fixes_energy,
            energy_floor: fluid.energy_floor,
            layout,
        })
    }

    pub fn forget_cell_order(&mut self) {
        self.staggered.forget_cell_order();
    }
}
