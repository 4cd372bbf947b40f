//! A few bits a cell, which any thread may set.

use std::sync::atomic::{AtomicU16, Ordering};

use crate::base::error::Result;
use crate::base::memory::TryGrow;

#[derive(Debug, Clone, Copy)]
#[repr(u16)]
pub(crate) enum CellFlag {
    /// The cell has no volume.
    Flat = 1 << 0,
    /// The cell is not convex.
    Concave = 1 << 1,
    /// A new cell whose overlaps come from clipping.
    General = 1 << 2,
    /// An old cell that feeds, or lies beside, a `General` cell.
    FeedsGeneral = 1 << 3,
    /// An old cell that feeds the outermost ghosts, and so perhaps cells that are not there.
    FeedsGhostEdge = 1 << 4,
    /// An old cell that the search for remainders has met.
    Queued = 1 << 5,
    /// An old cell whose share of a gap depends on cells that may not be there.
    SpillsAtGhostEdge = 1 << 6,
    /// A new cell off the general route that may share a donor with a cell on it.
    ClippedForLimiter = 1 << 7,
    /// An old cell of an unstructured mesh that is not plainly convex.
    Doubtful = 1 << 8,
}

/// While threads are setting a flag, they read it only to skip work. Joining them orders it for all other readers.
const UNORDERED: Ordering = Ordering::Relaxed;

#[derive(Default)]
pub(crate) struct CellFlags {
    cells: Vec<AtomicU16>,
    /// The union of all cells' bits.
    anywhere: AtomicU16,
}

impl CellFlags {
    /// Makes `count` cells with no flags.
    pub fn reset(&mut self, count: usize) -> Result {
        if std::mem::take(self.anywhere.get_mut()) != 0 {
            self.cells.clear();
        }
        self.cells.try_resize(count, AtomicU16::default)
    }

    #[inline]
    pub fn set(&self, cell: u32, flag: CellFlag) {
        for bits in [&self.cells[cell as usize], &self.anywhere] {
            if bits.load(UNORDERED) & flag as u16 == 0 {
                bits.fetch_or(flag as u16, UNORDERED);
            }
        }
    }

    pub fn clear(&self, cell: u32, flag: CellFlag) {
        self.cells[cell as usize].fetch_and(!(flag as u16), UNORDERED);
    }

    #[inline]
    pub fn has(&self, cell: u32, flag: CellFlag) -> bool {
        self.cells[cell as usize].load(UNORDERED) & flag as u16 != 0
    }

    /// Whether the flag has been set on any cell since the last reset.
    #[inline]
    pub fn any(&self, flag: CellFlag) -> bool {
        self.anywhere.load(UNORDERED) & flag as u16 != 0
    }
}
