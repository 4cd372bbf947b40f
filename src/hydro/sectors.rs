//! Whether an r-z mesh has any [`Sector`]s. Without them, a remap leaves out all that keeps a polar grid spherical.

use crate::base::error::Result;
use crate::base::lanes::Real;
use crate::cell_loop::cells::CellLanes;
use crate::cell_loop::corner_mesh::CornerMesh;
use crate::cell_loop::driver::{CellKernel, CellLoop, Compiled, compile_here};
use crate::cell_loop::exclusive::Exclusive;
use crate::geometry::sector::Sector;
use crate::mesh::adjacency::Region;
use crate::mesh::view::Mesh;

pub(super) fn has_sectors<M: CornerMesh<D>, const D: usize>(cell_loop: &mut CellLoop<M, D>) -> Result<bool> {
    let old = cell_loop.meshes.old_mesh();
    Ok(D == 2 && old.revolved && cell_loop.run(old.topology, Region::All, &CountSectors(old))? > 0.0)
}

/// It sums the weights of the old cells as sectors.
struct CountSectors<'a, M, const D: usize>(pub Mesh<'a, M, D>);

impl<M, const D: usize> Compiled for CountSectors<'_, M, D> {
    compile_here!();
}

// SAFETY: it writes nothing.
unsafe impl<M: CornerMesh<D>, const D: usize> CellKernel<M, D> for CountSectors<'_, M, D> {
    type Scratch<V: Real> = ();

    #[inline(always)]
    fn run<V: Real>(&self, cells: &Exclusive<CellLanes<M, D>>, _: &mut [()]) -> Result<V> {
        let found = Sector::<V, D>::of_cell(
            cells.corner_count(),
            #[inline(always)]
            |k| cells.position(&self.0, k),
        );
        Ok(if let Some((sector, _)) = found { sector.weight } else { V::zero() })
    }
}
