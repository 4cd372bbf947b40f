//! What a loop asks of a mesh, and where it keeps a value for each corner of each cell.

use crate::arrays::strided::Extent;
use crate::arrays::work::odd_cache_lines;
use crate::base::lanes::Real;
use crate::geometry::point::Point;
use crate::mesh::cell_mesh::CellMesh;

/// A mesh whose cells a kernel can take apart into corners.
pub(crate) trait CornerMesh<const D: usize>: CellMesh<D> {
    /// In a grid, the steps to the cells that share a node with a cell.
    const AROUND: &'static [[isize; D]];

    /// In a grid, the steps to the cells across a cell's faces.
    const ACROSS: &'static [[isize; D]];

    /// The number of corners of all cells together.
    fn corner_total(&self) -> usize;

    /// The nodes of a cell of an unstructured mesh. A grid stores none.
    fn unstructured_nodes(&self, cell: u32) -> &[u32];

    /// The number of a corner among those of all cells, in the host's order.
    fn host_corner(&self, cell: u32, corner: usize) -> usize;

    /// The volume of a cell with `count` corners at these positions.
    fn volume<V: Real>(count: usize, position: impl Fn(usize) -> Point<V, D>, revolved: bool) -> V;
}

/// The length of a *corner array*: a work array with a *slot* for each corner of each cell.
///
/// On an unstructured mesh, the slots are in the host's order. On a grid, see [`grid_slot`].
pub(crate) fn corner_array_len<const D: usize>(topology: &impl CornerMesh<D>) -> usize {
    match topology.grid() {
        Some(_) => (1 << D) * odd_cache_lines(topology.cell_count()),
        None => topology.corner_total(),
    }
}

/// The first corners of all cells come first, and so on, so that a vector of cells finds each side by side.
#[inline(always)]
pub(crate) fn grid_slot<const D: usize>(extent: Extent<D>, cell: usize, corner: usize) -> usize {
    corner * odd_cache_lines(extent.iter().product()) + cell
}

/// The indices of an element of an unstructured mesh.
#[inline(always)]
pub(crate) fn unstructured_indices<const D: usize>(number: usize) -> [usize; D] {
    let mut indices = [0; D];
    indices[0] = number;
    indices
}
