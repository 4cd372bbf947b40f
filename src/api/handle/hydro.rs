//! Remapping a whole hydro state.

use ndarray::{ArrayRef, ArrayViewMut, Dimension};

use super::remap::Remap;
use super::views::{shared_writer, writer};
use crate::arrays::strided::Name;
use crate::hydro::corner_masses::{self, HostCorners};
use crate::hydro::driver::{Centering, HydroState, StateMass};
use crate::mesh::cell_mesh::CellMesh;
use crate::{Result, VelocityLimiter};

impl Remap {
    /// Remaps a state with velocity on nodes, in place. `energy` is specific internal energy.
    ///
    /// A node's mass is an equal share of each adjoining cell's, unless there are
    /// [corner weights](Self::set_corner_weights). Mass, momentum and total energy are conserved, velocity is
    /// bounded, and nodes on [walls](crate::Boundary::Wall) and mirrors keep their normal velocity.
    pub fn staggered<D: Dimension>(
        &mut self,
        density: &mut ArrayRef<f64, D>,
        energy: &mut ArrayRef<f64, D>,
        u: &mut ArrayRef<f64, D>,
        v: &mut ArrayRef<f64, D>,
        tracers: &mut [ArrayViewMut<f64, D>],
    ) -> Result {
        let mass = StateMass::Cells(writer("density", density, self.engine.meshes.topology.cells())?);
        self.carry_views(Centering::Staggered, mass, energy, [u, v], tracers)
    }

    /// [`staggered`](Self::staggered) for a host that keeps a mass for each corner of each cell, which take
    /// the place of density.
    ///
    /// On a polygon mesh they are in the order of `cell_nodes`. On a grid their shape is `(ny, 4 nx)`, with a
    /// cell's four side by side: at its nodes `(i, j)`, `(i+1, j)`, `(i+1, j+1)` and `(i, j+1)`.
    pub fn staggered_corners<D: Dimension>(
        &mut self,
        corner_masses: &mut ArrayRef<f64, D>,
        energy: &mut ArrayRef<f64, D>,
        u: &mut ArrayRef<f64, D>,
        v: &mut ArrayRef<f64, D>,
        tracers: &mut [ArrayViewMut<f64, D>],
    ) -> Result {
        let extent = corner_masses::extent(&self.engine.meshes.topology);
        let mass = StateMass::Corners(HostCorners::Together(writer("corner_masses", corner_masses, extent)?));
        self.carry_views(Centering::Staggered, mass, energy, [u, v], tracers)
    }

    /// Remaps a state with velocity in cells, in place. `energy` is specific internal energy.
    ///
    /// Mass, momentum and total energy are conserved, and velocity is bounded.
    pub fn centered<D: Dimension>(
        &mut self,
        density: &mut ArrayRef<f64, D>,
        energy: &mut ArrayRef<f64, D>,
        u: &mut ArrayRef<f64, D>,
        v: &mut ArrayRef<f64, D>,
        tracers: &mut [ArrayViewMut<f64, D>],
    ) -> Result {
        let mass = StateMass::Cells(writer("density", density, self.engine.meshes.topology.cells())?);
        self.carry_views(Centering::Centered, mass, energy, [u, v], tracers)
    }

    /// Sets whether kinetic energy that a remap loses becomes internal energy, as it does by default.
    /// Without the fix, internal energy is conserved and total energy is not. The grids stay set.
    pub fn set_energy_fix(&mut self, on: bool) {
        self.engine.set_energy_fix(on);
    }

    /// Sets how the velocity of a hydro state is limited. The grids stay set.
    pub fn set_velocity_limiter(&mut self, limiter: VelocityLimiter) {
        self.engine.set_velocity_limiter(limiter);
    }

    /// The energy that the last successful hydro remap added to owned cells to keep them at the floor.
    pub fn energy_deficit(&self) -> f64 {
        self.engine.energy_deficit()
    }

    /// The ghost layers that the present options need for moves of under a cell, in every remap but a
    /// staggered one. With the overlap method, each further cell of motion needs one more. For the others they
    /// are those of a remap with tracers in the fewest sub-steps, and a field needs no more.
    pub fn ghost_depth(&self) -> usize {
        self.engine.ghost_depth()
    }

    /// [`ghost_depth`](Self::ghost_depth) for a staggered remap, which needs the new mass of the first ring
    /// of ghosts.
    pub fn staggered_ghost_depth(&self) -> usize {
        self.engine.staggered_ghost_depth()
    }

    fn carry_views<D: Dimension>(
        &mut self,
        centering: Centering,
        mass: StateMass,
        energy: &mut ArrayRef<f64, D>,
        [u, v]: [&mut ArrayRef<f64, D>; 2],
        tracers: &mut [ArrayViewMut<f64, D>],
    ) -> Result {
        let topology = &self.engine.meshes.topology;
        let cells = topology.cells();
        let extent = if centering == Centering::Centered { cells } else { topology.nodes() };
        let energy = writer("energy", energy, cells)?;
        let velocity = [writer("u", u, extent)?, writer("v", v, extent)?];
        self.engine.carry_state(&HydroState { centering, mass, energy, velocity }, tracers.len(), |k| {
            // SAFETY: `tracers` is borrowed uniquely, and used only here.
            unsafe { shared_writer(Name("tracers", Some(k)), &tracers[k], cells) }
        })
    }
}
