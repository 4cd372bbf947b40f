//! A state with velocity in cells.
//!
//! Velocity `u`, kinetic energy `K = |u|² / 2` and internal energy `e` are carried as tracers. The energy fix
//! then turns the kinetic energy that the new velocity lacks into heat: `e += K - |u|² / 2`.

use super::floor::FloorCheck;
use super::fluid::Fluid;
use crate::arrays::fields::Field;
use crate::arrays::work::{WorkArrays, WorkMemory};
use crate::base::error::Result;
use crate::base::lanes::Real;
use crate::cell_loop::cells::CellLanes;
use crate::cell_loop::corner_mesh::CornerMesh;
use crate::cell_loop::driver::{CellKernel, CellLoop, Compiled, compile_here};
use crate::cell_loop::exclusive::Exclusive;
use crate::mesh::adjacency::Region;
use crate::mesh::view::Mesh;
use crate::reconstruct::state::StateLayout;
use crate::reconstruct::velocity::kinetic;

pub(super) struct Centered<'a, const D: usize> {
    fluid: Fluid<'a, D>,
    /// One array, of `K`.
    kinetic: WorkArrays<'a>,
}

impl<'a, const D: usize> Centered<'a, D> {
    pub const LAYOUT: StateLayout<D> = StateLayout { has_gradient: false, has_bounds: false };

    /// Checks the state, and finds its kinetic energy.
    pub fn gather<M: CornerMesh<D>>(
        fluid: Fluid<'a, D>,
        memory: &'a mut WorkMemory,
        cell_loop: &mut CellLoop<M, D>,
    ) -> Result<Self> {
        let old = cell_loop.meshes.old_mesh();
        let state = Self { fluid, kinetic: memory.arrays(1, old.topology.cell_count())? };
        let floor = FloorCheck::default();
        cell_loop.run(old.topology, Region::All, &FindKinetic { state: &state, old, floor: &floor })?;
        floor.finish(&fluid, &old, |cell| state.kinetic.load(0, cell))?;
        Ok(state)
    }

    /// One of the tracers of [`LAYOUT`](Self::LAYOUT).
    pub fn tracer(&self, number: usize) -> Field<'a> {
        let energy = self.fluid.energy;
        Field::in_place(if StateLayout::<D>::VELOCITY.contains(&number) {
            self.fluid.velocity[number]
        } else if number == StateLayout::<D>::KINETIC {
            self.kinetic.array("kinetic energy", 0, energy.reader().extent())
        } else {
            energy
        })
    }

    /// Applies the energy fix and the floor. Returns the energy deficit.
    pub fn fix_energy<M: CornerMesh<D>>(&self, cell_loop: &mut CellLoop<M, D>) -> Result<f64> {
        let new = cell_loop.meshes.new_mesh();
        cell_loop.run(new.topology, Region::Owned, &FixEnergy { state: self, new })
    }
}

/// `K = |u|² / 2`, or 0 in vacuum.
struct FindKinetic<'a, M, const D: usize> {
    state: &'a Centered<'a, D>,
    old: Mesh<'a, M, D>,
    floor: &'a FloorCheck,
}

impl<M, const D: usize> Compiled for FindKinetic<'_, M, D> {
    compile_here!();
}

// SAFETY: it reads and writes only the current cells.
unsafe impl<M: CornerMesh<D>, const D: usize> CellKernel<M, D> for FindKinetic<'_, M, D> {
    type Scratch<V: Real> = ();

    #[inline(always)]
    fn run<V: Real>(&self, cells: &Exclusive<CellLanes<M, D>>, _: &mut [()]) -> Result<V> {
        let fluid = &self.state.fluid;
        let has_mass = cells.read::<V>(&fluid.density.reader()).positive();
        let velocity = fluid.velocity::<V>(cells.at).only(has_mass);
        self.floor.look::<V, D>(fluid, cells.at, has_mass);
        fluid.check_velocity(velocity, cells.at, |lane| self.old.cell_name(cells.first + lane))?;
        cells.set(&self.state.kinetic, 0, kinetic(velocity));
        Ok(V::zero())
    }
}

/// `e = max(e + K - |u|² / 2, floor)`. It sums the deficit.
struct FixEnergy<'a, M, const D: usize> {
    state: &'a Centered<'a, D>,
    new: Mesh<'a, M, D>,
}

impl<M, const D: usize> Compiled for FixEnergy<'_, M, D> {
    compile_here!();
}

// SAFETY: it reads and writes only the current cells.
unsafe impl<M: CornerMesh<D>, const D: usize> CellKernel<M, D> for FixEnergy<'_, M, D> {
    type Scratch<V: Real> = ();

    #[inline(always)]
    fn run<V: Real>(&self, cells: &Exclusive<CellLanes<M, D>>, _: &mut [()]) -> Result<V> {
        let fluid = &self.state.fluid;
        let mut energy: V = cells.read(&fluid.energy.reader());
        if fluid.fixes_energy {
            let carried: V = cells.get(&self.state.kinetic, 0);
            energy = energy + (carried - kinetic(fluid.velocity(cells.at)));
        }
        let density = cells.read(&fluid.density.reader());
        Ok(fluid.write_energy(&self.new, cells, density, energy))
    }
}
