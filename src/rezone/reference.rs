//! The host's reference mesh in the rezoner's own table. It gives the shapes and the sizes that cells should have.

use std::f64::consts::TAU;

use super::block::OwnedBlock;
use super::grid::{NodeTable, point};
use super::quality::orientation;
use super::table::Table;
use crate::base::error::{Result, ensure};
use crate::base::range::Range;
use crate::mesh::nodes::NodeCoordinates;

pub(super) struct ReferenceGrid {
    pub nodes: NodeTable,
    /// 1 for an anticlockwise grid, and -1 for its mirror image.
    pub orientation: f64,
    /// The share of a flow that can be followed without overshooting.
    pub damping: f64,
}

impl ReferenceGrid {
    pub fn new(cells: [usize; 2]) -> Result<Self> {
        Ok(Self { nodes: Table::new(cells)?, orientation: 1.0, damping: 1.0 })
    }

    /// Copies the owned nodes in, and checks them.
    ///
    /// Grading adds a first derivative to the equations, which the direct solver leaves out. The widest error is then
    /// corrected by `1 + i g` times itself, with `g = ln(largest cell / smallest cell) / 2 pi`, and the share of
    /// that which leaves the least is `1 / (1 + g^2)`.
    pub fn read(&mut self, reference: &NodeCoordinates, block: &OwnedBlock) -> Result {
        for (j, records) in self.nodes.rows_mut().enumerate() {
            for (i, record) in records.iter_mut().enumerate() {
                let node = reference.at(block.node_number([i, j]));
                let [i, j] = block.label(i, j);
                ensure!(
                    block.radius.is_none_or(|axis| node[axis] >= 0.0),
                    NegativeRadius,
                    "the reference mesh: node ({i}, {j}) has a negative radius"
                );
                *record = [node.x, node.y, 0.0, 0.0];
            }
        }
        self.orientation = orientation(&self.nodes);
        let mut areas = Range::<f64>::empty();
        for j in 0..block.cells[1] {
            let cells = self.nodes.row(j).windows(2).zip(self.nodes.row(j + 1).windows(2));
            for (i, (below, above)) in cells.enumerate() {
                let diagonals = [point(above[1]) - point(below[0]), point(above[0]) - point(below[1])];
                let area = diagonals[0].cross(diagonals[1]) * self.orientation;
                let [i, j] = block.label(i, j);
                ensure!(area > 0.0, TangledCell, "the reference mesh: cell ({i}, {j}) has no area");
                areas.include(area);
            }
        }
        self.damping = 1.0 / (1.0 + ((areas.high / areas.low).ln() / TAU).powi(2));
        Ok(())
    }
}
