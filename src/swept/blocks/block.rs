//! A block: some cells that lie together, the rings of cells around them, and tables that join them.
//!
//! A block numbers its cells by ring, and within a ring puts cells of one shape in *groups* of [`GROUP`], which fill a
//! vector. A group that is short repeats its first cell. Corners and pieces are numbered in *rows* of one for each
//! cell of a group, so that the row and the lane follow from the number.

use std::ops::Range;

use crate::base::error::Result;
use crate::base::lanes::{MAX_LANES, Real};
use crate::base::memory::{TryGrow, collected};
use crate::base::simd::kernel::kernel;

pub(super) const GROUP: usize = MAX_LANES;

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

/// The tables of a block's own numbers.
#[derive(Default)]
pub(super) struct Tables<T> {
    /// By corner.
    pub nodes: T,
    /// By corner: the same edge in the cell across it. Without one, any corner of the cell that stands in for that.
    pub twins: T,
    /// The corners at each node, in the order of their cells' ranks.
    pub node_starts: T,
    pub node_corners: T,
    /// The pieces that each cell gets, the kept one first.
    pub arrival_starts: T,
    pub arrivals: T,
    /// For nodal velocity: the [`turn`](super::matching) of each of those.
    pub turns: T,
}

impl<T> Tables<T> {
    pub fn all(&self) -> [&T; 7] {
        let Self { nodes, twins, node_starts, node_corners, arrival_starts, arrivals, turns } = self;
        [nodes, twins, node_starts, node_corners, arrival_starts, arrivals, turns]
    }

    pub fn all_mut(&mut self) -> [&mut T; 7] {
        let Self { nodes, twins, node_starts, node_corners, arrival_starts, arrivals, turns } = self;
        [nodes, twins, node_starts, node_corners, arrival_starts, arrivals, turns]
    }
}

/// Numbers in as few bits as they need: mostly 16, but 32 where a block is huge, as around a node of thousands of cells.
pub(super) enum NarrowList {
    Bits8(Vec<u8>),
    Bits16(Vec<u16>),
    Bits32(Vec<u32>),
}

impl Default for NarrowList {
    fn default() -> Self {
        Self::Bits8(Vec::new())
    }
}

impl NarrowList {
    pub fn new(numbers: &[u32]) -> Result<Self> {
        let numbers = numbers.iter().copied();
        Ok(match numbers.clone().max().unwrap_or(0) {
            0..=0xff => Self::Bits8(collected(numbers.map(|number| number as u8))?),
            0x100..=0xffff => Self::Bits16(collected(numbers.map(|number| number as u16))?),
            _ => Self::Bits32(collected(numbers)?),
        })
    }

    pub fn len(&self) -> usize {
        match self {
            Self::Bits8(list) => list.len(),
            Self::Bits16(list) => list.len(),
            Self::Bits32(list) => list.len(),
        }
    }

    /// Writes the start of `numbers`.
    #[inline(always)]
    pub fn widen(&self, numbers: &mut [u32]) {
        match self {
            Self::Bits8(list) => widen(list, numbers),
            Self::Bits16(list) => widen(list, numbers),
            Self::Bits32(list) => widen(list, numbers),
        }
    }
}

#[inline(always)]
fn widen<T: Copy + Into<u32>>(narrow: &[T], wide: &mut [u32]) {
    for (wide, &narrow) in wide.iter_mut().zip(narrow) {
        *wide = narrow.into();
    }
}

#[derive(Default)]
pub(super) struct CellBlock {
    /// The mesh's number of each.
    pub cells: Vec<u32>,
    pub nodes: Vec<u32>,
    pub groups: Vec<CellGroup>,
    /// How many groups, and how many nodes, there are up to each ring. Ring 0 is the block's own cells.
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
    /// The group of each row of corners, and of each row of pieces.
    pub corner_rows: Vec<u32>,
    pub piece_rows: Vec<u32>,
    pub tables: Tables<NarrowList>,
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
        (0..).step_by(GROUP).zip(&self.groups[..self.group_ends[ring]])
    }

    #[inline(always)]
    pub fn cell_of_corner(&self, corner: u32) -> usize {
        self.corner_rows[corner as usize / GROUP] as usize * GROUP + corner as usize % GROUP
    }

    #[inline(always)]
    pub fn donor_of(&self, piece: u32) -> usize {
        self.piece_rows[piece as usize / GROUP] as usize * GROUP + piece as usize % GROUP
    }

    /// Widens the first `count` of its tables.
    #[inline(never)]
    pub fn open<'a, V: Real>(&'a self, tables: &'a mut Tables<Vec<u32>>, count: usize) -> OpenBlock<'a> {
        kernel!(V, || {
            for (narrow, wide) in self.tables.all().into_iter().zip(tables.all_mut()).take(count) {
                narrow.widen(wide);
            }
        });
        OpenBlock { block: self, tables }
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
        [&mut self.cells, &mut self.nodes, &mut self.corner_rows, &mut self.piece_rows]
            .into_iter()
            .try_for_each(trimmed)?;
        trimmed(&mut self.groups)?;
        trimmed(&mut self.flags)
    }
}

/// A block with its tables widened.
#[derive(Clone, Copy)]
pub(super) struct OpenBlock<'a> {
    pub block: &'a CellBlock,
    pub tables: &'a Tables<Vec<u32>>,
}

impl<'a> OpenBlock<'a> {
    #[inline(always)]
    fn span(starts: &[u32], number: usize) -> Range<usize> {
        starts[number] as usize..starts[number + 1] as usize
    }

    #[inline(always)]
    pub fn corners_at(&self, node: usize) -> &'a [u32] {
        &self.tables.node_corners[Self::span(&self.tables.node_starts, node)]
    }

    /// Where a cell's are in `arrivals` and `turns`.
    #[inline(always)]
    pub fn arrivals_of(&self, cell: usize) -> Range<usize> {
        Self::span(&self.tables.arrival_starts, cell)
    }

    /// The numbers of a cell's corners.
    #[inline(always)]
    pub fn corners_of(&self, cell: usize) -> impl ExactSizeIterator<Item = usize> + use<> {
        let group = &self.block.groups[cell / GROUP];
        (group.corner_row..group.corner_row + group.corners).map(move |row| row * GROUP + cell % GROUP)
    }

    #[inline(always)]
    pub fn node(&self, corner: usize) -> usize {
        self.tables.nodes[corner] as usize
    }

    /// The cell whose value stands across the edge that starts at a corner.
    #[inline(always)]
    pub fn neighbour(&self, corner: usize) -> usize {
        self.block.cell_of_corner(self.tables.twins[corner])
    }
}
