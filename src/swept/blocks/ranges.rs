//! The least and the greatest value in the cells at each node. A cell's bounds are those of its nodes together, so the
//! cost is linear in the number of cells at a node.

use super::block::CellBlock;
use super::lanes::vectors;
use super::scratch::{Aligned, ValueTable};
use super::table::{Sheet, SheetLayout};
use crate::base::lanes::Real;
use crate::base::range::Range;
use crate::base::simd::kernel::kernel;
use crate::base::simd::records::Gather;

/// The ranges of some tracers, by node.
pub(super) type RangeSheet<'a, T> = Range<Sheet<&'a [f64], T, 1>>;

impl Range<Aligned> {
    #[inline(always)]
    pub(super) fn sheet<T: Real>(&self, block: &CellBlock, lanes: usize, tracer: usize) -> RangeSheet<'_, T> {
        let layout = SheetLayout { items: block.nodes.len(), lanes };
        Range { low: layout.read(self.low.numbers(), tracer), high: layout.read(self.high.numbers(), tracer) }
    }
}

impl<T: Real> RangeSheet<'_, T> {
    #[inline(always)]
    pub(super) fn of_node(&self, node: usize) -> Range<T> {
        Range { low: self.low.get(node, 0), high: self.high.get(node, 0) }
    }

    #[inline(always)]
    pub(super) fn of_cell(&self, block: &CellBlock, cell: usize) -> Range<T> {
        let mut range = Range::empty();
        for row in block.corner_rows(cell) {
            range = range.join(self.of_node(block.tables.nodes.get(row, cell)));
        }
        range
    }
}

impl ValueTable {
    /// For a single quantity, at the nodes of the cells up to a ring. The nodes are in the lanes.
    #[inline(never)]
    pub fn find_single_ranges<V: Gather>(&mut self, block: &CellBlock, ring: usize) {
        let values = self.values.numbers();
        let [lows, highs] = [self.ranges.low.numbers_mut(), self.ranges.high.numbers_mut()];
        kernel!(V, move || {
            for node in vectors::<V>(block.node_ends[ring]) {
                let mut range = Range::<V>::empty();
                for row in block.node_rows(node) {
                    range.include(block.tables.node_cells.pick(row, node, values));
                }
                range.low.store(&mut lows[node..]);
                range.high.store(&mut highs[node..]);
            }
        });
    }

    /// For the vector of tracers that starts with `tracer`.
    #[inline(never)]
    pub fn find_ranges<V: Real>(&mut self, block: &CellBlock, ring: usize, tracer: usize) {
        let Self { values, ranges, .. } = self;
        kernel!(V, move || {
            let values = SheetLayout::<1> { items: block.cells.len(), lanes: V::LANES }
                .read::<V>(values.numbers(), tracer);
            let layout = SheetLayout::<1> { items: block.nodes.len(), lanes: V::LANES };
            let mut lows = layout.write::<V>(ranges.low.numbers_mut(), tracer);
            let mut highs = layout.write::<V>(ranges.high.numbers_mut(), tracer);
            // Four nodes at a time keep their ranges in registers.
            for first in (0..block.node_ends[ring]).step_by(4) {
                let mut ranges = [Range::<V>::empty(); 4];
                for row in block.node_rows(first) {
                    for (node, range) in (first..).zip(&mut ranges) {
                        range.include(values.get(block.tables.node_cells.get(row, node), 0));
                    }
                }
                for (node, range) in (first..).zip(ranges) {
                    lows.set(node, 0, range.low);
                    highs.set(node, 0, range.high);
                }
            }
        });
    }

    /// The ranges within one more ring, for one tracer, once those of the next ring's nodes are known.
    #[inline(never)]
    pub fn widen_ranges(&mut self, block: &CellBlock, ring: usize, lanes: usize, tracer: usize) {
        let ranges = self.ranges.sheet::<f64>(block, lanes, tracer);
        let layout = SheetLayout::<1> { items: block.nodes.len(), lanes };
        let mut lows = layout.write::<f64>(self.wide_ranges.low.numbers_mut(), tracer);
        let mut highs = layout.write::<f64>(self.wide_ranges.high.numbers_mut(), tracer);
        for node in 0..block.node_ends[ring] {
            let cells = block.node_rows(node).map(|row| block.tables.node_cells.get(row, node));
            let range = cells.fold(Range::empty(), |range, cell| range.join(ranges.of_cell(block, cell)));
            lows.set(node, 0, range.low);
            highs.set(node, 0, range.high);
        }
    }
}
