//! The least density and energy that a host may hand over.

use super::choices::Quantity;
use super::engine::{Engine, EngineMesh};
use crate::arrays::fields::MAX_VALUE;
use crate::base::error::{Result, ensure, fail};

impl<M: EngineMesh<D>, const D: usize> Engine<M, D> {
    pub fn set_floor(&mut self, quantity: Quantity, floor: f64) -> Result {
        let (slot, name, most) = match quantity {
            Quantity::Density => (&mut self.floors.density, "DENSITY", 0.0),
            Quantity::Energy => (&mut self.floors.energy, "ENERGY", MAX_VALUE),
            Quantity::Field | Quantity::Tracers => {
                fail!(
                    BadOption,
                    "quantity: only DENSITY and ENERGY have a floor; fields and tracers take any sign"
                )
            }
        };
        ensure!(floor <= most, BadOption, "floor is {floor:e}; that of {name} must be at most {most:e}");
        // Adding zero turns -0 into 0.
        *slot = floor + 0.0;
        Ok(())
    }
}
