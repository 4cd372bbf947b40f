//! Rows of differing length that threads can fill at once, and refill without allocating.

use std::ops::Range;

use super::error::Result;
use super::memory::TryGrow;
use super::simd::prefetch;

/// Rows to a block, and so to a task.
pub(crate) const BLOCK_ROWS: usize = 256;

/// How far ahead of the last item to prefetch. Items come in bursts, which the processor does not foresee.
const BYTES_AHEAD: usize = 2048;

/// Each row is a `Head` and any number of `Item`s.
pub(crate) struct Jagged<Head, Item> {
    blocks: Vec<RowBlock<Head, Item>>,
}

/// Up to [`BLOCK_ROWS`] rows, which one task fills: each row's items, and then its head.
pub(crate) struct RowBlock<Head, Item> {
    rows: Vec<(Head, Range<u32>)>,
    items: Vec<Item>,
}

impl<Head, Item> Default for Jagged<Head, Item> {
    fn default() -> Self {
        Self { blocks: Vec::new() }
    }
}

impl<Head, Item> Jagged<Head, Item> {
    /// Empties the array, and hands out each block with the rows that it is to be given.
    pub fn refill(
        &mut self,
        rows: usize,
    ) -> Result<impl Iterator<Item = (Range<usize>, &mut RowBlock<Head, Item>)>> {
        let blocks =
            self.blocks.at_least(rows.div_ceil(BLOCK_ROWS), || RowBlock { rows: vec![], items: vec![] })?;
        Ok(blocks_of(rows).zip(blocks).map(|(rows, block)| {
            block.rows.clear();
            block.items.clear();
            (rows, block)
        }))
    }

    #[inline(always)]
    pub fn row(&self, row: usize) -> (&Head, &[Item]) {
        let block = &self.blocks[row / BLOCK_ROWS];
        let (head, items) = &block.rows[row % BLOCK_ROWS];
        (head, &block.items[items.start as usize..items.end as usize])
    }
}

/// `0..rows`, a block at a time.
pub(crate) fn blocks_of(rows: usize) -> impl Iterator<Item = Range<usize>> {
    (0..rows).step_by(BLOCK_ROWS).map(move |first| first..rows.min(first + BLOCK_ROWS))
}

impl<Head, Item> RowBlock<Head, Item> {
    #[inline(always)]
    pub fn push(&mut self, item: Item) -> Result {
        prefetch(self.items.as_ptr_range().end.wrapping_byte_add(BYTES_AHEAD).cast());
        self.items.try_push(item)
    }

    #[inline(always)]
    fn row_start(&self) -> u32 {
        self.rows.last().map_or(0, |(_, items)| items.end)
    }

    /// The items pushed since the last row ended.
    #[inline(always)]
    pub fn open_row(&mut self) -> &mut [Item] {
        let start = self.row_start() as usize;
        &mut self.items[start..]
    }

    /// Makes the items pushed since the last row into a row.
    #[inline(always)]
    pub fn end_row(&mut self, head: Head) -> Result {
        let end = u32::try_from(self.items.len()).expect("a block has fewer than 2^32 items");
        self.rows.try_push((head, self.row_start()..end))
    }
}
