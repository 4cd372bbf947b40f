//! The checks on a state's velocity and energy, and what they leave to be put right after the remap.

use crate::arrays::fields::MAX_VALUE;
use crate::base::error::Result;
use crate::base::lanes::Real;
use crate::cell_loop::cells::CellLanes;
use crate::cell_loop::corner_mesh::CornerMesh;
use crate::cell_loop::driver::{CellKernel, CellLoop, Compiled, compile_here};
use crate::cell_loop::exclusive::Exclusive;
use crate::hydro::floor::FloorCheck;
use crate::hydro::fluid::{Fluid, MAX_SPEED, is_within};
use crate::mesh::adjacency::Region;
use crate::mesh::view::Mesh;
use crate::reconstruct::velocity::kinetic;

/// What the checks have let pass.
pub(super) struct Irregularities {
    /// A node with no mass may have a velocity that is not finite.
    pub has_junk: bool,
    /// An energy is below the floor by rounding.
    pub is_any_cold: bool,
}

/// Only if some value is out of range does it ask where there is mass.
pub(super) fn check<M: CornerMesh<D>, const D: usize>(
    fluid: &Fluid<D>,
    cell_loop: &mut CellLoop<M, D>,
) -> Result<Irregularities> {
    let (simd, workers) = cell_loop.simd_and_workers();
    let has_junk =
        !fluid.velocity.iter().all(|array| array.reader().is_within([-MAX_SPEED, MAX_SPEED], simd, workers));
    let is_warm = fluid.energy_floor < -MAX_VALUE
        || fluid.energy.reader().is_within([fluid.energy_floor, MAX_VALUE], simd, workers);
    if is_warm && !has_junk {
        return Ok(Irregularities { has_junk, is_any_cold: false });
    }

    let old = cell_loop.meshes.old_mesh();
    let floor = FloorCheck::default();
    cell_loop.run(old.topology, Region::All, &CheckCells { fluid, old, floor: &floor })?;
    let is_any_cold = floor.is_any_below();
    floor.finish(fluid, &old, |cell| {
        let cell = CellLanes::single(old.topology, cell as u32);
        let count = cell.corner_count();
        (0..count).map(|k| kinetic(fluid.velocity::<f64>(cell.node_at(k)))).sum::<f64>() / count as f64
    })?;
    Ok(Irregularities { has_junk, is_any_cold })
}

struct CheckCells<'a, M, const D: usize> {
    fluid: &'a Fluid<'a, D>,
    old: Mesh<'a, M, D>,
    floor: &'a FloorCheck,
}

impl<M, const D: usize> Compiled for CheckCells<'_, M, D> {
    compile_here!();
}

// SAFETY: it writes nothing.
unsafe impl<M: CornerMesh<D>, const D: usize> CellKernel<M, D> for CheckCells<'_, M, D> {
    const HAS_VECTORS: bool = false;
    type Scratch<V: Real> = ();

    #[inline(always)]
    fn run<V: Real>(&self, cell: &Exclusive<CellLanes<M, D>>, _: &mut [()]) -> Result<V> {
        let Self { fluid, old, floor } = self;
        if cell.read::<f64>(&fluid.density.reader()) > 0.0 {
            floor.look::<f64, D>(fluid, cell.at, true);
            for k in 0..cell.corner_count() {
                let at = cell.node_at(k);
                let name = |_| old.topology.node_name(cell.node(k) as u32, old.index_base);
                fluid.check_velocity(fluid.velocity::<f64>(at), at, name)?;
            }
        }
        Ok(V::zero())
    }
}

/// Puts zero for a velocity that is not finite, at the nodes of the owned cells that the remap has passed over.
pub(super) fn clear_junk<M: CornerMesh<D>, const D: usize>(fluid: &Fluid<D>, cell_loop: &mut CellLoop<M, D>) {
    let topology = &cell_loop.meshes.topology;
    for cell in (0..topology.cell_count() as u32).map(|cell| CellLanes::single(topology, cell)) {
        if cell.read::<f64>(&fluid.density.reader()) > 0.0 || !topology.owns(cell.first) {
            continue;
        }
        for at in (0..cell.corner_count()).map(|k| cell.node_at(k)) {
            if !is_within(fluid.velocity::<f64>(at), f64::MAX) {
                // SAFETY: the loop is borrowed, so no other thread is running.
                fluid.velocity.iter().for_each(|array| unsafe { array.set(at, 0.0) });
            }
        }
    }
}

/// Returns the energy deficit.
pub(super) fn raise_to_floor<M: CornerMesh<D>, const D: usize>(
    fluid: &Fluid<D>,
    cell_loop: &mut CellLoop<M, D>,
) -> Result<f64> {
    let new = cell_loop.meshes.new_mesh();
    cell_loop.run(new.topology, Region::Owned, &RaiseToFloor { fluid, new })
}

struct RaiseToFloor<'a, M, const D: usize> {
    fluid: &'a Fluid<'a, D>,
    new: Mesh<'a, M, D>,
}

impl<M, const D: usize> Compiled for RaiseToFloor<'_, M, D> {
    compile_here!();
}

// SAFETY: it reads and writes only the current cell.
unsafe impl<M: CornerMesh<D>, const D: usize> CellKernel<M, D> for RaiseToFloor<'_, M, D> {
    const HAS_VECTORS: bool = false;
    type Scratch<V: Real> = ();

    #[inline(always)]
    fn run<V: Real>(&self, cell: &Exclusive<CellLanes<M, D>>, _: &mut [()]) -> Result<V> {
        let Self { fluid, new } = self;
        Ok(fluid.write_energy(
            new,
            cell,
            cell.read(&fluid.density.reader()),
            cell.read(&fluid.energy.reader()),
        ))
    }
}
