//! A vector of the cells of one group.

use super::block::{CellGroup, CornerFlag, GROUP, OpenBlock};
use crate::base::simd::records::{Gather, Record};
use crate::geometry::point::Point;

#[derive(Clone, Copy)]
pub(super) struct GroupLanes<'a> {
    pub open: OpenBlock<'a>,
    pub group: &'a CellGroup,
    /// The number of the first.
    pub cell: usize,
}

impl<'a> OpenBlock<'a> {
    /// Visits the cells up to a ring, a vector at a time.
    #[inline(always)]
    pub fn each_vector<V: Gather>(self, ring: usize, mut visit: impl FnMut(GroupLanes<'a>)) {
        for cell in (0..self.block.cells_to(ring)).step_by(V::LANES) {
            visit(GroupLanes { open: self, group: &self.block.groups[cell / GROUP], cell });
        }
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
        self.open.block.flags[self.group.corner_row + k].of(flag) >> self.lane()
            & u8::MAX >> (GROUP - V::LANES)
    }

    #[inline(always)]
    pub fn has<V: Gather>(&self, k: usize, flag: CornerFlag) -> V::Mask {
        V::mask_of(self.bits::<V>(k, flag))
    }

    /// The record of the node at corner `k`.
    #[inline(always)]
    pub fn at_node<V: Gather>(&self, k: usize, records: &[Record]) -> [V; 4] {
        let nodes = &self.open.tables.nodes[self.corner(k)..][..V::LANES];
        V::gather(
            #[inline(always)]
            |lane| &records[nodes[lane] as usize],
        )
    }

    /// That record as two points.
    #[inline(always)]
    pub fn points_at_node<V: Gather>(&self, k: usize, records: &[Record]) -> [Point<V>; 2] {
        as_points(self.at_node(k, records))
    }

    /// The edges across those that start at corner `k`.
    #[inline(always)]
    pub fn twins<V: Gather>(&self, k: usize) -> &[u32] {
        &self.open.tables.twins[self.corner(k)..][..V::LANES]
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
