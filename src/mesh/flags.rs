//! A few bits a cell, which any thread may set.

use std::sync::atomic::{AtomicU8, Ordering};

use crate::base::error::Result;
use crate::base::memory::TryGrow;

#[derive(Debug, Clone, Copy)]
pub(crate) enum CellFlag {
    /// The cell has no volume.
    Flat = 1,
    /// The cell is not convex.
    Concave = 2,
    /// A new cell whose overlaps come from clipping.
    General = 4,
    /// An old cell that feeds, or lies beside, a `General` cell.
    FeedsGeneral = 8,
    /// An old cell that feeds the outermost ghosts, and so perhaps cells that are not there.
    FeedsHaloEdge = 16,
    /// An old cell that the search for remainders has met.
    Queued = 32,
    /// An old cell whose share of a gap depends on cells that may not be there.
    SpillsAtHaloEdge = 64,
    /// A new cell on the fast route that may draw on a `FeedsGeneral` cell.
    ClippedForLimiter = 128,
}

/// Joining the threads orders the bits; nothing reads them while they are being set, but to skip work.
const UNORDERED: Ordering = Ordering::Relaxed;

#[derive(Default)]
pub(crate) struct CellFlags {
    cells: Vec<AtomicU8>,
    /// The union of all cells' bits.
    anywhere: AtomicU8,
}

impl CellFlags {
    pub fn reset(&mut self, count: usize) -> Result {
        if std::mem::take(self.anywhere.get_mut()) != 0 {
            self.cells.clear();
        }
        self.cells.try_resize(count, AtomicU8::default)
    }

    #[inline]
    pub fn set(&self, cell: u32, mark: CellFlag) {
        for bits in [&self.cells[cell as usize], &self.anywhere] {
            if bits.load(UNORDERED) & mark as u8 == 0 {
                bits.fetch_or(mark as u8, UNORDERED);
            }
        }
    }

    pub fn clear(&self, cell: u32, mark: CellFlag) {
        self.cells[cell as usize].fetch_and(!(mark as u8), UNORDERED);
    }

    #[inline]
    pub fn has(&self, cell: u32, mark: CellFlag) -> bool {
        self.cells[cell as usize].load(UNORDERED) & mark as u8 != 0
    }

    #[inline]
    pub fn any(&self, mark: CellFlag) -> bool {
        self.anywhere.load(UNORDERED) & mark as u8 != 0
    }
}
