//! The part of a host's grid that is rezoned.

/// The owned cells of the host's arrays.
#[derive(Debug, Clone, Copy)]
pub(crate) struct OwnedBlock {
    /// The ghost layers on the low sides.
    pub origin: [usize; 2],
    pub cells: [usize; 2],
    /// What messages count from.
    pub index_base: usize,
    /// Which coordinate is the radius, in r-z geometry.
    pub radius: Option<usize>,
    /// Whether the nodes of a side stay where they are, by axis and then low or high.
    pub fixed: [[bool; 2]; 2],
}

impl OwnedBlock {
    /// The host's indices for a cell or node.
    pub fn label(&self, i: usize, j: usize) -> [usize; 2] {
        [i + self.origin[0] + self.index_base, j + self.origin[1] + self.index_base]
    }

    /// Whether a node may move along each axis of index space.
    pub fn free_axes(&self, node: [usize; 2]) -> [bool; 2] {
        let sides = [0, 1].map(|axis| [node[axis] == 0, node[axis] == self.cells[axis]]);
        let fixed = (0..2).any(|axis| (0..2).any(|end| sides[axis][end] && self.fixed[axis][end]));
        sides.map(|[low, high]| !(fixed || low || high))
    }

    /// The columns of row `j` whose nodes are on the boundary.
    pub fn boundary_columns(&self, j: usize) -> impl Iterator<Item = usize> {
        let [nx, ny] = self.cells;
        (0..=nx).step_by(if j == 0 || j == ny { 1 } else { nx })
    }
}
