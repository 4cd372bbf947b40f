//! A vector of the cells, or of the nodes, of one group.

use super::block::{CellBlock, CellGroup, CornerFlag};
use super::table::GROUP;
use crate::base::lanes::Real;
use crate::base::simd::records::{Gather, Record};
use crate::geometry::point::Point;

#[derive(Clone, Copy)]
pub(super) struct GroupLanes<'a> {
    pub block: &'a CellBlock,
    pub group: CellGroup,
    /// The number of the first.
    pub cell: usize,
}

/// The first of each vector of `count` things, which fill whole groups.
#[inline(always)]
pub(super) fn vectors<V: Real>(count: usize) -> impl Iterator<Item = usize> + use<V> {
    (0..count / V::LANES).map(|number| number * V::LANES)
}

impl CellBlock {
    /// The cells up to a ring, a vector at a time.
    #[inline(always)]
    pub fn vectors_to<V: Real>(&self, ring: usize) -> impl Iterator<Item = GroupLanes<'_>> {
        vectors::<V>(self.cells_to(ring)).map(
            #[inline(always)]
            |cell| GroupLanes { block: self, group: self.groups[cell / GROUP], cell },
        )
    }

    /// Where a row of the nodes from `node` on has a cell that is no repeat.
    #[inline(always)]
    pub fn is_in_node_row<V: Gather>(&self, row: usize, node: usize) -> V::Mask {
        V::mask_of(self.node_lanes[row] >> (node % GROUP))
    }
}

impl GroupLanes<'_> {
    /// In the group.
    #[inline(always)]
    pub fn lane(&self) -> usize {
        self.cell % GROUP
    }

    /// The number of the first cell's corner `k`.
    #[inline(always)]
    pub fn corner(&self, k: usize) -> usize {
        (self.group.corner_row + k) * GROUP + self.lane()
    }

    /// The number of the first cell's piece.
    #[inline(always)]
    pub fn piece(&self, piece: usize) -> usize {
        (self.group.piece_row + piece) * GROUP + self.lane()
    }

    /// A bit for each lane whose corner `k` has a flag.
    #[inline(always)]
    pub fn bits<V: Gather>(&self, k: usize, flag: CornerFlag) -> u8 {
        self.block.flags[self.group.corner_row + k].of(flag) >> self.lane() & u8::MAX >> (GROUP - V::LANES)
    }

    #[inline(always)]
    pub fn has<V: Gather>(&self, k: usize, flag: CornerFlag) -> V::Mask {
        V::mask_of(self.bits::<V>(k, flag))
    }

    /// The row of corner `k`.
    #[inline(always)]
    pub fn row(&self, k: usize) -> usize {
        self.group.corner_row + k
    }

    /// The record of the node at corner `k`, as two points.
    #[inline(always)]
    pub fn points_at_node<V: Gather>(&self, k: usize, records: &[Record]) -> [Point<V>; 2] {
        as_points(self.block.tables.nodes.gather(self.row(k), self.lane(), records))
    }

    /// The value of the node at corner `k`.
    #[inline(always)]
    pub fn at_node<V: Gather>(&self, k: usize, values: &[f64]) -> V {
        self.block.tables.nodes.pick(self.row(k), self.lane(), values)
    }
}

#[inline(always)]
pub(super) fn as_points<V>([a, b, c, d]: [V; 4]) -> [Point<V>; 2] {
    [Point([a, b]), Point([c, d])]
}

/// Writes two points to a record for each lane, from the one numbered `first`.
#[inline(always)]
pub(super) fn put_points<V: Gather>(records: &mut [Record], first: usize, [one, other]: [Point<V>; 2]) {
    V::scatter([one.x, one.y, other.x, other.y], &mut records[first..]);
}

/// The corners before and after corner `k`.
#[inline(always)]
pub(super) fn beside(k: usize, count: usize) -> [usize; 2] {
    [if k == 0 { count - 1 } else { k - 1 }, if k + 1 == count { 0 } else { k + 1 }]
}
