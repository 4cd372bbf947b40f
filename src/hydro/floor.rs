//! Refuses an internal energy that is below its floor by more than rounding.
//!
//! One that passes is remapped as it is. If it comes out below the floor it is raised, and the deficit counts it.

use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use super::Fluid;
use crate::base::error::{Result, ensure};
use crate::base::lanes::{Mask, Real};
use crate::cell_loop::cells::Cells;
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
    /// Notes whether any of these cells is below the floor.
    #[inline(always)]
    pub fn look<V: Real>(&self, fluid: &Fluid, cells: &Cells, has_mass: V::Mask) {
        if (has_mass & cells.read::<V>(&fluid.energy.reader()).lt(V::splat(fluid.energy_floor))).any() {
            self.any_below.store(true, Relaxed);
        }
    }

    /// Judges the cells that are below it, once all have been looked at. `kinetic` is per mass, by cell.
    pub fn finish(self, fluid: &Fluid, mesh: &Mesh, kinetic: impl Fn(usize) -> f64) -> Result {
        if !self.any_below.into_inner() {
            return Ok(());
        }
        let (density, energy) = (fluid.density.reader(), fluid.energy.reader());
        let [ni, nj] = mesh.topology.cells();
        // A part of a mesh cannot see the hottest cell, and its own may all be cold.
        let mut largest: f64 = if mesh.topology.ghost_layers().is_some() { 1.0 } else { 0.0 };
        let (mut lowest, mut coldest_cell) = (f64::INFINITY, 0);
        for j in 0..nj {
            for i in (0..ni).filter(|&i| density.get([i, j]) > 0.0) {
                let (cell, value) = (j * ni + i, energy.get([i, j]));
                largest = value.abs().at_least(kinetic(cell)).at_least(largest);
                if value < lowest {
                    (lowest, coldest_cell) = (value, cell);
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
            mesh.cell_name(coldest_cell as u32)
        );
        Ok(())
    }
}
