//! The corners of a whole polygon mesh, linked so that one can turn about a node. It serves to build the blocks.

use super::block::CornerFlag;
use crate::base::error::Result;
use crate::base::memory::{TryGrow, collected, filled};
use crate::mesh::adjacency::Across;
use crate::mesh::boundary::Boundary;
use crate::mesh::cell_mesh::CellMesh;
use crate::mesh::lists::PackedLists;
use crate::mesh::topology::Topology;

/// Paths lie at the old node where this many cells meet.
const MANY_CELLS: usize = 5;

#[derive(Clone, Copy)]
struct LinkedCorner {
    cell: u32,
    node: u32,
    /// What is across the edge that starts here.
    across: Across,
    /// That edge in the cell across it.
    twin: Option<u32>,
    /// See [`NodeFans::turned`].
    turned: [Option<u32>; 2],
    is_repeat: bool,
}

pub(super) struct NodeFans {
    starts: Vec<u32>,
    corners: Vec<LinkedCorner>,
    /// In the order of the cells' ranks.
    at_node: PackedLists,
    /// By node: see [`find_poles`].
    is_pole: Vec<bool>,
}

/// In r-z, the nodes on the boundary at which only triangles meet, as at the centre of a polar mesh.
///
/// A triangle with one such node is taken as a quadrilateral that has it twice, and so like a cell of a polar grid.
/// Otherwise it would mix the velocities of its two rays.
fn find_poles(topology: &Topology, revolved: bool) -> Result<Vec<bool>> {
    let mut is_pole = filled(topology.node_count(), false)?;
    if revolved {
        let Ok(()) = topology.outer_faces(|face| {
            if matches!(topology.across(face.cell.into(), face.number as usize), Across::Boundary(_)) {
                is_pole[topology.node(face.cell, face.number as usize) as usize] = true;
            }
            Ok::<_, std::convert::Infallible>(())
        });
        for cell in (0..topology.cell_count() as u32).filter(|&cell| topology.corner_count(cell) != 3) {
            (0..topology.corner_count(cell)).for_each(|k| is_pole[topology.node(cell, k) as usize] = false);
        }
    }
    Ok(is_pole)
}

impl NodeFans {
    pub fn new(topology: &Topology, revolved: bool) -> Result<Self> {
        let is_pole = find_poles(topology, revolved)?;
        let mut starts = filled(topology.cell_count() + 1, 0)?;
        let mut corners = Vec::new();
        for cell in 0..topology.cell_count() as u32 {
            let nodes = (0..topology.corner_count(cell)).map(|k| topology.node(cell, k));
            let poles = nodes.clone().filter(|&node| is_pole[node as usize]).count();
            for (k, node) in nodes.enumerate() {
                let is_repeat = poles == 1 && is_pole[node as usize];
                let corner = LinkedCorner {
                    cell,
                    node,
                    across: topology.across(cell.into(), k),
                    twin: None,
                    turned: [None; 2],
                    is_repeat,
                };
                if is_repeat {
                    corners.try_push(LinkedCorner { across: Across::Nothing, is_repeat: false, ..corner })?;
                }
                corners.try_push(corner)?;
            }
            starts[cell as usize + 1] = corners.len() as u32;
        }
        let mut by_rank = collected(0..topology.cell_count() as u32)?;
        by_rank.sort_unstable_by_key(|&cell| topology.rank(cell.into()));
        let numbers = by_rank.iter().flat_map(|&cell| starts[cell as usize]..starts[cell as usize + 1]);
        let at_node = PackedLists::grouped(
            topology.node_count(),
            numbers.map(|number| (corners[number as usize].node, number)),
        )?;
        let mut fans = Self { starts, corners, at_node, is_pole };
        for corner in 0..fans.corners.len() as u32 {
            let Across::Cell(other) = fans.corners[corner as usize].across else { continue };
            let ends = [fans.node(fans.next(corner)), fans.node(corner)];
            let twin =
                fans.of_cell(other.cell).find(|&twin| [fans.node(twin), fans.node(fans.next(twin))] == ends);
            fans.corners[corner as usize].twin = twin;
        }
        for corner in 0..fans.corners.len() as u32 {
            fans.corners[corner as usize].turned =
                [fans.twin(corner).map(|twin| fans.next(twin)), fans.twin(fans.previous(corner))];
        }
        Ok(fans)
    }

    pub fn of_cell(&self, cell: u32) -> std::ops::Range<u32> {
        self.starts[cell as usize]..self.starts[cell as usize + 1]
    }

    pub fn at_node(&self, node: u32) -> &[u32] {
        self.at_node.get(node)
    }

    pub fn cell(&self, corner: u32) -> u32 {
        self.corners[corner as usize].cell
    }

    pub fn node(&self, corner: u32) -> u32 {
        self.corners[corner as usize].node
    }

    /// Among those of its cell.
    pub fn number(&self, corner: u32) -> usize {
        (corner - self.starts[self.cell(corner) as usize]) as usize
    }

    pub fn twin(&self, corner: u32) -> Option<u32> {
        self.corners[corner as usize].twin
    }

    fn next(&self, corner: u32) -> u32 {
        let all = self.of_cell(self.cell(corner));
        if corner + 1 == all.end { all.start } else { corner + 1 }
    }

    fn previous(&self, corner: u32) -> u32 {
        let all = self.of_cell(self.cell(corner));
        if corner == all.start { all.end - 1 } else { corner - 1 }
    }

    /// The corner at the same node across the edge that starts here, for `direction` 0, or that ends here.
    fn turned(&self, corner: u32, direction: usize) -> Option<u32> {
        self.corners[corner as usize].turned[direction]
    }

    fn has_paths(&self, corner: u32) -> bool {
        let [one, other] = [0, 1].map(|direction| self.turned(corner, direction));
        one.is_some() && other.is_some() && one != other && !self.is_pole[self.node(corner) as usize]
    }

    /// Where the path ends that starts at a corner in one direction.
    fn path_end(&self, corner: u32, direction: usize) -> Option<u32> {
        self.turned(corner, direction)
            .filter(|&via| self.has_paths(via))
            .and_then(|via| self.turned(via, direction))
    }

    fn is_of_three(&self, corner: u32) -> bool {
        self.path_end(corner, 0).is_some_and(|end| Some(end) == self.turned(corner, 1))
    }

    fn is_of_four(&self, corner: u32) -> bool {
        self.path_end(corner, 0).is_some_and(|end| Some(end) == self.path_end(corner, 1))
    }

    /// How many pieces the paths from a corner need.
    pub fn path_pieces(&self, corner: u32) -> usize {
        match [0, 1].map(|direction| self.path_end(corner, direction).is_some()) {
            _ if self.is_of_three(corner) => 0,
            _ if self.is_of_four(corner) => 1,
            [_, true] => 2,
            [first, false] => first.into(),
        }
    }

    /// The corner whose piece number `direction` ends at this one, if any.
    pub fn path_start(&self, corner: u32, direction: usize) -> Option<u32> {
        self.path_end(corner, 1 - direction).filter(|&start| direction < self.path_pieces(start))
    }

    /// The corner that stands across an edge in a gradient. A polygon with one neighbour borrows those beside that one,
    /// so that linear fields stay exact in the corner of a mesh.
    pub fn stand_in(&self, corner: u32) -> u32 {
        let all = self.of_cell(self.cell(corner));
        let is_lonely =
            || all.len() != 4 && all.clone().filter_map(|corner| self.twin(corner)).nth(1).is_none();
        let beyond =
            |corner, direction| self.turned(corner, direction).and_then(|via| self.turned(via, direction));
        let borrowed = || beyond(corner, 1).or_else(|| beyond(self.next(corner), 0));
        let is_mirror = self.corners[corner as usize].across == Across::Boundary(Boundary::Mirror);
        self.twin(corner).or_else(|| (!is_mirror && is_lonely()).then(borrowed)?).unwrap_or(corner)
    }

    pub fn is_open(&self, corner: u32) -> bool {
        self.corners[corner as usize].across == Across::Boundary(Boundary::Open)
    }

    pub fn each_flag(&self, corner: u32, visit: impl FnMut(CornerFlag)) {
        let LinkedCorner { cell, node, across, twin, is_repeat, .. } = self.corners[corner as usize];
        let is_mirror = across == Across::Boundary(Boundary::Mirror);
        // A quadrilateral with no neighbour along an axis still needs that axis.
        let is_in_strip =
            || self.of_cell(cell).len() == 4 && self.twin(self.next(self.next(corner))).is_none();
        let flags = [
            (CornerFlag::Inner, twin.is_some()),
            (CornerFlag::Open, self.is_open(corner)),
            (CornerFlag::Mirror, is_mirror),
            (CornerFlag::Reflected, twin.is_none() && (is_mirror || is_in_strip())),
            (CornerFlag::HasPaths, self.has_paths(corner)),
            (CornerFlag::ThreeCells, self.is_of_three(corner)),
            (CornerFlag::FourCells, self.is_of_four(corner)),
            (CornerFlag::ManyCells, self.is_pole[node as usize] || self.at_node(node).len() >= MANY_CELLS),
            (CornerFlag::Repeat, is_repeat),
        ];
        flags.into_iter().filter_map(|(flag, is_set)| is_set.then_some(flag)).for_each(visit);
    }
}
