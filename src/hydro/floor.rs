//! Refuses an internal energy that is below its floor by more than rounding.
//!
//! One that passes is remapped as it is. If it comes out below the floor it is raised, and the deficit counts it.

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use super::fluid::Fluid;
use crate::base::error::{Result, ensure};
use crate::base::lanes::{Mask, Real};
use crate::mesh::cell_mesh::CellMesh;
use crate::mesh::view::Mesh;

/// The share of the state's largest specific energy that is noise: the energy of a velocity's rounding error,
/// (2^-53)^2. The precursor of a shock in cold gas has such values, of either sign.
const NOISE: f64 = 0.25 * f64::EPSILON * f64::EPSILON;

/// The share of the floor that is rounding, as when a total at the floor is divided by a mass.
const FLOOR_ROUNDING: f64 = 1e-12;

#[derive(Default)]
pub(super) struct FloorCheck {
    any_below: AtomicBool,
}

impl FloorCheck {
    /// Notes whether any cell of the vector at `at` is below the floor.
    #[inline(always)]
    pub fn look<V: Real, const D: usize>(&self, fluid: &Fluid<D>, at: [usize; D], has_mass: V::Mask) {
        let energy: V = fluid.energy.reader().load(at);
        if (has_mass & energy.lt(V::splat(fluid.energy_floor))).any() {
            self.any_below.store(true, Relaxed);
        }
    }

    pub fn is_any_below(&self) -> bool {
        self.any_below.load(Relaxed)
    }

    /// Judges the cells that are below it, once all have been looked at. `kinetic` is per mass, by cell.
    pub fn finish<const D: usize>(
        self,
        fluid: &Fluid<D>,
        mesh: &Mesh<impl CellMesh<D>, D>,
        kinetic: impl Fn(usize) -> f64,
    ) -> Result {
        if !self.any_below.into_inner() {
            return Ok(());
        }
        let energy = fluid.energy.reader();
        // A block cannot see the hottest cell, and its own may all be cold.
        let mut largest: f64 = if mesh.topology.ghost_layers().is_some() { 1.0 } else { 0.0 };
        let mut lowest = f64::INFINITY;
        let mut coldest_cell = 0;
        for cell in 0..mesh.topology.cell_count() as u32 {
            let at = mesh.topology.position(cell);
            if fluid.density.reader().get(at) > 0.0 {
                let value = energy.get(at);
                largest = value.abs().at_least(kinetic(cell as usize)).at_least(largest);
                if value < lowest {
                    lowest = value;
                    coldest_cell = cell;
                }
            }
        }
        let floor = fluid.energy_floor;
        ensure!(
            floor - lowest <= NOISE * largest + FLOOR_ROUNDING * floor.abs(),
            BadValue,
            "{} is {} in {}: it is {lowest:e} per mass, and the floor is {floor:e}; remap_set_floor can lower that",
            energy.name,
            if lowest < 0.0 { "negative" } else { "too low" },
            mesh.cell_name(coldest_cell)
        );
        Ok(())
    }
}
