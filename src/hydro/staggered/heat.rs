//! From nodes back to cells: the kinetic energy that the nodes have lost becomes internal energy.
//!
//! ```text
//! energy = max(energy + Σ share_k heat_k, floor)
//! ```

use super::work::{CellArray, StaggeredArrays};
use crate::base::error::Result;
use crate::base::lanes::Real;
use crate::cell_loop::cells::CellLanes;
use crate::cell_loop::corner_mesh::CornerMesh;
use crate::cell_loop::driver::{CellKernel, Compiled, compile_here};
use crate::cell_loop::exclusive::Exclusive;
use crate::mesh::view::Mesh;

/// It writes the host's density and energy, and sums the deficit.
pub(super) struct HeatCells<'a, M, const D: usize> {
    pub work: &'a StaggeredArrays<'a, D>,
    pub new: Mesh<'a, M, D>,
}

impl<M, const D: usize> Compiled for HeatCells<'_, M, D> {
    compile_here!();
}

// SAFETY: it writes only the host's cell arrays, and reads them only in the current cells.
unsafe impl<M: CornerMesh<D>, const D: usize> CellKernel<M, D> for HeatCells<'_, M, D> {
    type Scratch<V: Real> = ();

    #[inline(always)]
    fn run<V: Real>(&self, cells: &Exclusive<CellLanes<M, D>>, _: &mut [()]) -> Result<V> {
        let Self { work, new } = self;
        let mut heat = V::zero();
        if work.fluid.fixes_energy {
            let count = cells.corner_count();
            for k in 0..count {
                let share = work.shares.after(cells.slot(k), count);
                heat = work.node_heat.load::<V>(0, cells.node(k)).mul_add(share, heat);
            }
        }
        let density: V = cells.get(&work.cells, CellArray::<D>::DENSITY);
        let energy = (cells.get::<V>(&work.cells, CellArray::<D>::ENERGY) + heat).only(density.positive());
        cells.write(&work.fluid.density, density);
        Ok(work.fluid.write_energy(new, cells, density, energy))
    }
}
