//! The nodes that a kernel is called on, and the corners that meet at each.

use super::corner_mesh::{CornerMesh, grid_slot};
use crate::arrays::indices::flatten;
use crate::arrays::strided::Extent;
use crate::base::error::Result;
use crate::base::memory::{TryGrow, filled};
use crate::geometry::point::by_axis;
use crate::mesh::adjacency::Face;
use crate::mesh::grid::corner_offset;
use crate::mesh::lists::PackedLists;

/// A corner of a cell, seen from its node.
#[derive(Clone, Copy)]
pub(crate) struct NodeCorner {
    pub cell: usize,
    /// In a corner array.
    pub slot: usize,
    /// How many corners the cell has.
    pub count: usize,
}

impl NodeCorner {
    #[inline(always)]
    fn in_grid<const D: usize>(extent: Extent<D>, cell: usize, corner: usize) -> Self {
        Self { cell, slot: grid_slot(extent, cell, corner), count: 1 << D }
    }
}

/// The corners at each node of an unstructured mesh, in an order that does not depend on the split into blocks.
#[derive(Default)]
pub(crate) struct NodeCorners {
    /// Cell and slot. Empty until it is built.
    by_node: PackedLists<[u32; 2]>,
}

impl NodeCorners {
    /// Does nothing for a grid, or a second time.
    pub fn build<const D: usize>(&mut self, topology: &impl CornerMesh<D>) -> Result {
        if self.is_ready(topology) { Ok(()) } else { self.list(topology, &|_| true) }
    }

    /// [`build`](Self::build), for the nodes of the outer faces alone.
    pub fn build_on_boundary<const D: usize, I: Iterator<Item = usize>>(
        &mut self,
        topology: &impl CornerMesh<D>,
        nodes_of: impl Fn(Face) -> I,
    ) -> Result {
        if self.is_ready(topology) {
            return Ok(());
        }
        let mut is_outer = filled(topology.node_count(), false)?;
        topology.outer_faces(|face| {
            nodes_of(face).for_each(|node| is_outer[node] = true);
            Result::<()>::Ok(())
        })?;
        self.list(topology, &|node| is_outer[node as usize])
    }

    fn is_ready<const D: usize>(&self, topology: &impl CornerMesh<D>) -> bool {
        topology.grid().is_some() || !self.by_node.is_empty()
    }

    fn list<const D: usize>(
        &mut self,
        topology: &impl CornerMesh<D>,
        is_wanted: &dyn Fn(u32) -> bool,
    ) -> Result {
        let mut all = Vec::new();
        for cell in 0..topology.cell_count() as u32 {
            let rank = topology.rank(cell.into());
            for (k, &node) in topology.unstructured_nodes(cell).iter().enumerate() {
                if is_wanted(node) {
                    all.try_push((rank, [cell, topology.host_corner(cell, k) as u32], node))?;
                }
            }
        }
        all.sort_unstable();
        let entries = all.iter().map(|&(_, corner, node)| (node, corner));
        self.by_node = PackedLists::grouped(topology.node_count(), entries)?;
        Ok(())
    }
}

/// One node of any mesh, or a vector of neighbours along a row of a grid.
pub(crate) struct NodeLanes<'a, M, const D: usize> {
    /// The indices of the first in the host's arrays.
    pub at: [usize; D],
    topology: &'a M,
    corners: &'a NodeCorners,
    /// The extent of the grid's cells, if no node is on a side.
    inner: Option<Extent<D>>,
}

impl<'a, M: CornerMesh<D>, const D: usize> NodeLanes<'a, M, D> {
    #[inline(always)]
    pub fn single(topology: &'a M, corners: &'a NodeCorners, at: [usize; D]) -> Self {
        Self { at, topology, corners, inner: None }
    }

    #[inline(always)]
    pub(super) fn inner(topology: &'a M, corners: &'a NodeCorners, cells: Extent<D>, at: [usize; D]) -> Self {
        Self { at, topology, corners, inner: Some(cells) }
    }

    /// The number of the first.
    #[inline(always)]
    pub fn first(&self) -> usize {
        match (self.inner, self.topology.grid()) {
            (Some(cells), _) => flatten(self.at, by_axis!(D, |axis| cells[axis] + 1)),
            (None, Some(grid)) => flatten(self.at, grid.nodes()),
            (None, None) => self.at[0],
        }
    }

    /// Visits the corners at the first node, those beyond a periodic seam included.
    #[inline(always)]
    pub fn each_corner(&self, mut visit: impl FnMut(NodeCorner)) {
        if let Some(extent) = self.inner {
            for corner in 0..1 << D {
                let offset = corner_offset::<D>(corner);
                let cell = flatten(by_axis!(D, |axis| self.at[axis] - offset[axis]), extent);
                visit(NodeCorner::in_grid(extent, cell, corner));
            }
        } else if let Some(grid) = self.topology.grid() {
            for corner in 0..1 << D {
                let offset = corner_offset::<D>(corner);
                let indices = by_axis!(D, |axis| self.at[axis] as isize - offset[axis] as isize);
                if let Some(cell) = grid.cell_at(indices) {
                    visit(NodeCorner::in_grid(grid.cells, cell as usize, corner));
                }
            }
        } else {
            for &[cell, slot] in self.corners.by_node.get(self.at[0] as u32) {
                let count = self.topology.corner_count(cell);
                visit(NodeCorner { cell: cell as usize, slot: slot as usize, count });
            }
        }
    }

    /// Whether any cell at the first node passes a test.
    #[inline(always)]
    pub fn any_cell(&self, test: impl Fn(u32) -> bool) -> bool {
        let mut is_found = false;
        self.each_corner(|corner| is_found |= test(corner.cell as u32));
        is_found
    }

    /// Whether the first node belongs to an owned cell.
    pub fn is_owned(&self) -> bool {
        self.any_cell(|cell| self.topology.owns(cell))
    }
}
