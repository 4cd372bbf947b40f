//! The least density and energy that a host may hand over.

use super::{Quantity, Remap};
use crate::arrays::fields::MAX_VALUE;
use crate::base::error::{Result, ensure, fail};

#[derive(Default)]
pub(super) struct Floors {
    pub density: f64,
    pub energy: f64,
}

impl Remap {
    /// Sets the floor of a quantity; 0 by default. The grids stay set.
    ///
    /// For [`Quantity::Energy`] it is the least valid specific internal energy of a hydro state, and may be
    /// positive or minus infinity. For [`Quantity::Density`] it is zero or less, and elements of a density or
    /// mass array from `floor` up to 0 are vacuum. Other quantities have no floor.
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
