//! A block: some cells that lie together, the rings of cells around them, and tables that join them.
//!
//! A block numbers its cells by ring, and within a ring puts cells of one shape in *groups* of [`GROUP`], which fill a
//! vector. A group that is short repeats its first cell. Corners and pieces are numbered in *rows* of one for each
//! cell of a group, so that the row and the lane follow from the number. Nodes are in groups too.

use std::ops::Range;

use super::table::{GROUP, RowTable};
use crate::base::error::Result;
use crate::base::memory::TryGrow;

/// The most rings around a block.
pub(super) const MAX_DEPTH: usize = 4;

#[derive(Clone, Copy)]
pub(super) struct CellGroup {
    /// Of each cell.
    pub corners: usize,
    /// The row of the first corners.
    pub corner_row: usize,
    /// The row of the kept pieces. There follow a row for each face, `paths` rows for each corner, and perhaps one for
    /// what flows in through open faces.
    pub piece_row: usize,
    pub paths: usize,
    pub has_inflow: bool,
}

impl CellGroup {
    #[inline(always)]
    pub fn piece_count(&self) -> usize {
        1 + self.corners * (1 + self.paths) + usize::from(self.has_inflow)
    }

    /// Whether its cells have opposite faces, and so take central differences and a box.
    #[inline(always)]
    pub fn is_boxed(&self) -> bool {
        self.corners == 4
    }
}

/// What a corner is like, and the edge that starts at it.
#[derive(Clone, Copy)]
pub(super) enum CornerFlag {
    /// The edge has a cell across it.
    Inner,
    /// Material crosses the edge, to or from outside.
    Open,
    /// In gradients, the cell's reflection stands across the edge.
    Reflected,
    /// That reflection is also of velocity.
    Mirror,
    /// What enters by one of its edges and leaves by the other goes straight on.
    HasPaths,
    /// Three cells meet, so the paths from this one end in its neighbours.
    ThreeCells,
    /// Four cells meet, so both paths end in one.
    FourCells,
    /// More meet, and paths lie at the old node, which is in their donor.
    ManyCells,
    /// It is not a corner of the mesh's cell, but repeats the one before.
    Repeat,
}

/// For each [`CornerFlag`], a bit for each lane of a row.
#[derive(Clone, Copy, Default)]
pub(super) struct RowFlags(pub [u8; 9]);

impl RowFlags {
    #[inline(always)]
    pub fn of(self, flag: CornerFlag) -> u8 {
        self.0[flag as usize]
    }

    #[inline(always)]
    pub fn has(self, flag: CornerFlag, lane: usize) -> bool {
        self.of(flag) >> lane & 1 == 1
    }
}

/// A piece that is always empty. It fills up the lists of arrivals.
pub(super) const NO_PIECE: u32 = 0;

#[derive(Default)]
pub(super) struct Tables<T> {
    /// By row of corners.
    pub nodes: T,
    /// By row of corners: the same edge in the cell across it, or else the corner itself.
    pub twins: T,
    /// By row of corners: the cell whose value stands across the edge.
    pub neighbours: T,
    /// By row of a group of nodes: their cells in order of rank. A node with fewer repeats its first.
    pub node_cells: T,
    /// For nodal velocity: their corners in those.
    pub node_corners: T,
    /// By row of a group's arrivals: the pieces that its cells get, the kept one first.
    pub arrivals: T,
}

impl<T> Tables<T> {
    pub fn all_mut(&mut self) -> [&mut T; 6] {
        let Self { nodes, twins, neighbours, node_cells, node_corners, arrivals } = self;
        [nodes, twins, neighbours, node_cells, node_corners, arrivals]
    }
}

#[derive(Default)]
pub(super) struct CellBlock {
    /// The mesh's number of each.
    pub cells: Vec<u32>,
    pub nodes: Vec<u32>,
    pub groups: Vec<CellGroup>,
    /// How many groups of cells, and how many nodes, there are up to each ring. Ring 0 is the block's own cells.
    pub group_ends: [usize; MAX_DEPTH + 1],
    pub node_ends: [usize; MAX_DEPTH + 1],
    /// The first nodes are those that this block writes.
    pub own_nodes: usize,
    /// Its own cells are ghosts.
    pub is_ghost: bool,
    /// Whether any corner is a [`Repeat`](CornerFlag::Repeat).
    pub has_repeats: bool,
    /// By row of corners.
    pub flags: Vec<RowFlags>,
    pub piece_rows: usize,
    /// The first row of each group of nodes, and of each group's arrivals. One more says where the last ends.
    pub node_starts: Vec<u32>,
    pub arrival_starts: Vec<u32>,
    /// By row of a group of nodes: a bit for each lane that is no repeat.
    pub node_lanes: Vec<u8>,
    pub tables: Tables<RowTable>,
    /// For nodal velocity, by row of arrivals: their [`turn`](super::matching)s, up to the last that is not zero.
    pub turns: Vec<[u8; GROUP]>,
}

impl CellBlock {
    /// The number of cells up to a ring.
    #[inline(always)]
    pub fn cells_to(&self, ring: usize) -> usize {
        GROUP * self.group_ends[ring]
    }

    /// The groups up to a ring, each with its first cell.
    #[inline(always)]
    pub fn groups_to(&self, ring: usize) -> impl Iterator<Item = (usize, &CellGroup)> {
        self.groups[..self.group_ends[ring]].iter().enumerate().map(|(number, group)| (number * GROUP, group))
    }

    /// The rows of a cell's corners.
    #[inline(always)]
    pub fn corner_rows(&self, cell: usize) -> Range<usize> {
        let group = &self.groups[cell / GROUP];
        group.corner_row..group.corner_row + group.corners
    }

    /// The rows of a node's cells.
    #[inline(always)]
    pub fn node_rows(&self, node: usize) -> Range<usize> {
        self.node_starts[node / GROUP] as usize..self.node_starts[node / GROUP + 1] as usize
    }

    /// The rows of the pieces that a cell gets.
    #[inline(always)]
    pub fn arrival_rows(&self, cell: usize) -> Range<usize> {
        self.arrival_starts[cell / GROUP] as usize..self.arrival_starts[cell / GROUP + 1] as usize
    }

    /// Gives back what its lists have reserved beyond their lengths.
    pub fn trim(&mut self) -> Result {
        fn trimmed<T: Copy>(list: &mut Vec<T>) -> Result {
            let mut exact = Vec::new();
            exact.make_room(list.len())?;
            exact.extend_from_slice(list);
            *list = exact;
            Ok(())
        }
        [&mut self.cells, &mut self.nodes, &mut self.node_starts, &mut self.arrival_starts]
            .into_iter()
            .try_for_each(trimmed)?;
        trimmed(&mut self.groups)?;
        trimmed(&mut self.node_lanes)?;
        trimmed(&mut self.turns)?;
        trimmed(&mut self.flags)
    }
}
