//! The last step of a transport: what was remapped to a departure cell flows into the fixed cell.

use crate::arrays::strided::Writer;
use crate::base::error::Result;
use crate::base::lanes::Real;
use crate::cell_loop::cells::Cells;
use crate::cell_loop::driver::{Kernel, Sweeper};
use crate::hydro::corners::Corner;
use crate::mesh::adjacency::Region;
use crate::mesh::view::Mesh;

/// Scales a quantity per volume, so that each owned cell keeps its amount.
pub(crate) fn arrive(values: Writer, sweeper: &mut Sweeper) -> Result {
    let (fixed, departed) = (sweeper.meshes.old_mesh(), sweeper.meshes.new_mesh());
    sweeper.sweep(fixed.topology, Region::Owned, &Arrival { values, fixed, departed }).map(drop)
}

struct Arrival<'a> {
    values: Writer<'a>,
    fixed: Mesh<'a>,
    departed: Mesh<'a>,
}

// SAFETY: it touches only the cells in hand.
unsafe impl Kernel for Arrival<'_> {
    #[inline(always)]
    fn run<V: Real>(&self, cells: &Cells, corners: &mut [Corner<V>]) -> Result<V> {
        let (before, after) = (cells.volume(&self.departed, corners), cells.volume(&self.fixed, corners));
        let compression = V::select(after.positive(), before / after, V::one());
        cells.write(&self.values, cells.read::<V>(&self.values.reader()) * compression);
        Ok(V::zero())
    }
}
