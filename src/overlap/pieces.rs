//! The pieces of the general route, as they are stored: all that a transfer knows of the search.

use super::route_map::RouteMap;
use crate::base::jagged::Jagged;
use crate::geometry::moments::Moments;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum PieceKind {
    /// A region that the old and the new cell share.
    Overlap,
    /// A part of the old cell that a wall left behind.
    Remainder,
    /// A region that no old cell has, filled with the donor's mean. Only its volume counts.
    Fill,
}

/// What one old cell, the donor, gives to one new cell.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Piece<const D: usize = 2> {
    pub donor: u32,
    pub kind: PieceKind,
    /// About the donor's first corner.
    pub moments: Moments<f64, D>,
}

impl<const D: usize> Piece<D> {
    pub(super) fn fill(donor: u32, volume: f64) -> Self {
        Self { donor, kind: PieceKind::Fill, moments: Moments { volume, ..Moments::zero() } }
    }
}

/// A new cell on the general route.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Receiver {
    pub cell: u32,
    /// Its one piece is the whole of the old cell with the same number.
    pub unmoved: bool,
    /// The volume of its pieces over its own: exactly 1, unless a wall has moved or cells overlap.
    pub compression: f64,
}

/// The least margin of any donor of an owned cell, and the cell that it feeds.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct LeastMargin {
    /// `None` if the cell is too near for any scheme.
    pub margin: Option<usize>,
    pub receiver: u32,
}

/// Some new cells, and the pieces that land in each.
#[derive(Default)]
pub(super) struct ReceiverRows<const D: usize = 2> {
    pub cells: Vec<u32>,
    pub rows: Jagged<Receiver, Piece<D>>,
}

#[derive(Default)]
pub(crate) struct PieceTable<const D: usize = 2> {
    pub routes: RouteMap,
    /// The new cells on this route, in order.
    pub(super) receivers: ReceiverRows<D>,
    /// For the piecewise limiters, which must see all that an old cell gives away: the cells, still or on the fast
    /// route, that share donors with these. They have pieces too, but are not filled from them.
    pub(super) for_limiter: ReceiverRows<D>,
    pub least_margin: Option<LeastMargin>,
    /// The same, with the rim counted as owned.
    pub least_margin_with_rim: Option<LeastMargin>,
}

impl<const D: usize> PieceTable<D> {
    pub(super) fn clear(&mut self) {
        self.receivers.cells.clear();
        self.for_limiter.cells.clear();
        self.least_margin = None;
        self.least_margin_with_rim = None;
    }

    pub fn len(&self) -> usize {
        self.receivers.cells.len()
    }

    /// Rows from [`len`](Self::len) on are those that are clipped only for a limiter.
    #[inline(always)]
    pub fn row(&self, row: usize) -> (&Receiver, &[Piece<D>]) {
        match row.checked_sub(self.len()) {
            None => self.receivers.rows.row(row),
            Some(row) => self.for_limiter.rows.row(row),
        }
    }

    pub fn rows(&self) -> impl Iterator<Item = (&Receiver, &[Piece<D>])> + Clone {
        (0..self.len()).map(|row| self.row(row))
    }

    pub fn all_rows(&self) -> impl Iterator<Item = (&Receiver, &[Piece<D>])> + Clone {
        (0..self.len() + self.for_limiter.cells.len()).map(|row| self.row(row))
    }
}
