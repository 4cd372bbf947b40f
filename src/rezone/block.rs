//! The part of a host's grid that is rezoned.

use crate::mesh::boundary::Boundary;

/// The owned cells of the host's arrays.
#[derive(Debug, Clone, Copy)]
pub(crate) struct OwnedBlock {
    /// The ghost layers on the low sides.
    pub origin: [usize; 2],
    pub cells: [usize; 2],
    /// The nodes in a row of the host's arrays, ghosts included.
    pub row_length: usize,
    /// What messages count from.
    pub index_base: usize,
    /// Which coordinate is the radius, in r-z geometry.
    pub radius: Option<usize>,
    /// The kind of each side whose nodes may slide, by axis and then low or high; none if the side is fixed.
    pub sliding: [[Option<Boundary>; 2]; 2],
    /// The share of its cell that a remap lets a closed face sweep.
    pub wall_tolerance: f64,
}

impl OwnedBlock {
    /// The host's indices for a cell or node.
    pub fn label(&self, i: usize, j: usize) -> [usize; 2] {
        [i + self.origin[0] + self.index_base, j + self.origin[1] + self.index_base]
    }

    /// A node's number in the host's mesh.
    pub fn node_number(&self, [i, j]: [usize; 2]) -> usize {
        (j + self.origin[1]) * self.row_length + i + self.origin[0]
    }

    /// The columns of row `j` whose nodes are on the boundary.
    pub fn boundary_columns(&self, j: usize) -> impl Iterator<Item = usize> {
        let [nx, ny] = self.cells;
        (0..=nx).step_by(if j == 0 || j == ny { 1 } else { nx })
    }
}
