//! The last step of a transport: what was remapped to a departure cell flows into the fixed cell.

use crate::arrays::strided::Writer;
use crate::base::error::Result;
use crate::base::lanes::Real;
use crate::cell_loop::cells::CellLanes;
use crate::cell_loop::corner_mesh::CornerMesh;
use crate::cell_loop::driver::{CellKernel, CellLoop, Compiled, compile_here};
use crate::cell_loop::exclusive::Exclusive;
use crate::mesh::adjacency::Region;
use crate::mesh::view::Mesh;

/// Scales a quantity per volume, so that each owned cell keeps its amount.
pub(crate) fn arrive<M: CornerMesh<D>, const D: usize>(
    values: Writer,
    cell_loop: &mut CellLoop<M, D>,
) -> Result {
    let fixed = cell_loop.meshes.old_mesh();
    let departure = cell_loop.meshes.new_mesh();
    cell_loop.run(fixed.topology, Region::Owned, &Compress { values, fixed, departure }).map(drop)
}

/// `value *= departure volume / fixed volume`.
struct Compress<'a, M, const D: usize> {
    values: Writer<'a>,
    fixed: Mesh<'a, M, D>,
    departure: Mesh<'a, M, D>,
}

impl<M, const D: usize> Compiled for Compress<'_, M, D> {
    compile_here!();
}

// SAFETY: it reads and writes only the current cells.
unsafe impl<M: CornerMesh<D>, const D: usize> CellKernel<M, D> for Compress<'_, M, D> {
    type Scratch<V: Real> = ();

    #[inline(always)]
    fn run<V: Real>(&self, cells: &Exclusive<CellLanes<M, D>>, _: &mut [()]) -> Result<V> {
        let before: V = cells.volume(&self.departure);
        let after: V = cells.volume(&self.fixed);
        let compression = V::select(after.positive(), before / after, V::one());
        cells.write(&self.values, cells.read::<V>(&self.values.reader()) * compression);
        Ok(V::zero())
    }
}
