//! Corner weights, for a host whose node masses follow from the geometry.

use ndarray::{ArrayRef, ArrayView, Dimension};

use super::remap::Remap;
use super::views::reader;
use crate::api::layouts::{ArrayKind, GRID_CORNERS, check_is_grid};
use crate::arrays::strided::{Name, Reader};
use crate::base::error::{Result, fail};
use crate::hydro::corner_masses::HostCorners;

impl Remap {
    /// Gives each corner's share of its cell's mass, on the old mesh and on the new.
    /// [`staggered`](Self::staggered) then conserves the momentum and energy of the node masses that follow.
    /// The other hydro remaps ignore them.
    ///
    /// Both arrays have the shape of the masses of [`staggered_corners`](Self::staggered_corners), and are
    /// copied. No share may be negative, and those of a cell must add up to 1, both within 1e-5. A node whose
    /// shares are all 0, as on the axis of an area-weighted scheme, still gets a remapped velocity.
    ///
    /// Call it after [`set_grids`](Self::set_grids) or [`set_transport`](Self::set_transport). The next such
    /// call clears the weights.
    pub fn set_corner_weights<D: Dimension>(
        &mut self,
        old_shares: &ArrayRef<f64, D>,
        new_shares: &ArrayRef<f64, D>,
    ) -> Result {
        let extent = self.engine.extent(ArrayKind::CornerField);
        let old = reader("old_shares", old_shares, extent)?;
        let new = reader("new_shares", new_shares, extent)?;
        self.engine.set_corner_weights([old, new].map(HostCorners::Together))
    }

    /// [`set_corner_weights`](Self::set_corner_weights) on a grid, with a cell array for each corner, as in
    /// [`staggered_by_corner`](Self::staggered_by_corner).
    pub fn set_weights_by_corner<D: Dimension>(
        &mut self,
        old_shares: &[ArrayView<f64, D>],
        new_shares: &[ArrayView<f64, D>],
    ) -> Result {
        let old = self.corner_readers("old_shares", old_shares)?;
        let new = self.corner_readers("new_shares", new_shares)?;
        self.engine.set_corner_weights([HostCorners::Apart(&old), HostCorners::Apart(&new)])
    }

    /// Goes back to equal shares. The grids stay set.
    pub fn clear_corner_weights(&mut self) {
        self.engine.clear_corner_weights();
    }

    fn corner_readers<'a, D: Dimension>(
        &self,
        name: &'static str,
        arrays: &'a [ArrayView<f64, D>],
    ) -> Result<[Reader<'a>; GRID_CORNERS]> {
        check_is_grid(name, &self.engine.meshes.topology)?;
        if arrays.len() != GRID_CORNERS {
            fail!(BadSize, "{name} has {} arrays, but a cell has {GRID_CORNERS} corners", arrays.len());
        }
        let cells = self.engine.extent(ArrayKind::CellField);
        let read = |corner: usize| reader(Name(name, Some(corner)), &arrays[corner], cells);
        Ok([read(0)?, read(1)?, read(2)?, read(3)?])
    }
}
