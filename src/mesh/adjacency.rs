//! Cells, their periodic images, their faces, and what lies across those.

use super::boundary::Boundary;

/// The most nodes, cells or cell corners of a mesh.
pub(crate) const MAX_COUNT: usize = i32::MAX as usize;

/// A cell, or one of its periodic images.
#[derive(Debug, Clone, Copy, Eq)]
pub(crate) struct CellImage<const D: usize = 2> {
    pub cell: u32,
    /// How many periods it lies from the cell along each axis.
    pub wraps: [i16; D],
}

impl<const D: usize> CellImage<D> {
    /// The bits of each element of `wraps` that tell images apart.
    pub const WRAP_BITS: usize = 32 / D;

    /// The cell and its wraps in one integer, so that a list of images is searched without branches.
    #[inline(always)]
    pub fn key(self) -> i64 {
        let mut key = i64::from(self.wraps[D - 1]);
        for axis in (0..D - 1).rev() {
            key = key << Self::WRAP_BITS | i64::from(self.wraps[axis]) & ((1 << Self::WRAP_BITS) - 1);
        }
        key << 32 | i64::from(self.cell)
    }
}

impl<const D: usize> PartialEq for CellImage<D> {
    #[inline(always)]
    fn eq(&self, other: &Self) -> bool {
        self.key() == other.key()
    }
}

impl<const D: usize> From<u32> for CellImage<D> {
    #[inline]
    fn from(cell: u32) -> Self {
        Self { cell, wraps: [0; D] }
    }
}

/// What lies across a face of a cell.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Across<const D: usize = 2> {
    Cell(CellImage<D>),
    /// The edge of the problem. Never `Periodic`.
    Boundary(Boundary),
    /// The outer edge of the ghost cells.
    GhostEdge,
    /// The face has collapsed: it joins a node to itself.
    Nothing,
}

/// A face of a cell, which in 2D is an edge.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Face {
    pub cell: u32,
    /// Among the cell's faces.
    pub number: u32,
}

/// The cells that a step works on.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Region {
    /// Those that are not ghosts.
    Owned,
    /// Those, and the first ring of ghosts: every cell that has a node of an owned one.
    AtOwnedNodes,
    All,
}
