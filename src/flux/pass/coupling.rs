//! Which tracers of a batch must agree with each other.

use std::ops::Range;

use crate::arrays::fields::Batch;
use crate::reconstruct::state::{StateCoupling, StateLayout};

// Where a hydro state's quantities are among the tracers.
pub(super) const VELOCITY: [usize; 2] = [<StateLayout>::VELOCITY.start, <StateLayout>::VELOCITY.start + 1];
pub(super) const KINETIC: usize = <StateLayout>::KINETIC;
pub(super) const ENERGY: usize = <StateLayout>::ENERGY;

pub(super) struct CoupledTracers {
    /// Kinetic energy follows the velocity, as it must where the difference becomes heat.
    pub has_velocity: bool,
    pub energy_floor: f64,
    /// The tracers for which first order will do.
    pub first_order: Range<usize>,
    pub linked: Range<usize>,
}

impl CoupledTracers {
    pub fn of(batch: &Batch, state: Option<StateCoupling>) -> Self {
        let state = state.filter(|state| batch.first == 0 && state.fixes_energy);
        Self {
            has_velocity: state.is_some(),
            energy_floor: state.map_or(0.0, |state| state.energy_floor),
            first_order: state.map_or(0..0, |state| state.layout.gradient()),
            linked: batch.linked.clone(),
        }
    }

    /// Whether this tracer is limited on its own.
    #[inline(always)]
    pub fn is_independent(&self, number: usize) -> bool {
        let is_motion = self.has_velocity && (<StateLayout>::VELOCITY.contains(&number) || number == KINETIC);
        !(is_motion || self.first_order.contains(&number) || self.linked.contains(&number))
    }

    pub fn is_empty(&self) -> bool {
        !self.has_velocity && self.linked.is_empty()
    }
}
