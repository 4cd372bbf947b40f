//! How far each step of a tile runs ahead of its results.
//!
//! The *front* moves up a tile by a few rows at a time. A step with a *lead* of `n` works `n` layers ahead of it, and
//! covers `n` layers of the halo. Each step also stays a margin behind the one before, so that it may read that one's
//! results at any neighbouring position.

use std::ops::Range;

use super::ring::Stretch;
use super::tile::{GridTile, LONG_ROW};
use crate::base::lanes::MAX_LANES;
use crate::base::simd::prefetch;

const VECTOR: isize = MAX_LANES as isize;

/// How much of a tile its rings must hold at once.
#[derive(Clone, Copy)]
pub(super) struct Window {
    /// The most layers between the writing of a ring and the last reading.
    pub layers: usize,
    /// How far a step reads along a layer.
    pub reach: usize,
    /// The most steps in a chain, after the loading.
    pub steps: usize,
}

impl Window {
    fn margin(self, dimension: usize, row_len: usize) -> usize {
        self.reach * if dimension == 3 { row_len + 1 } else { 1 } + MAX_LANES
    }

    /// The positions by which the front moves, at most.
    fn stride(dimension: usize, longest_row: usize) -> usize {
        longest_row * if dimension == 3 { 4 } else { 1 }
    }

    /// The most positions along each axis of a layer, for rings of this length.
    pub fn longest_row(self, dimension: usize, ring_len: usize) -> usize {
        let held = |row_len: usize| {
            self.layers * row_len.pow(dimension as u32 - 1)
                + Self::stride(dimension, row_len)
                + (self.steps + 1) * self.margin(dimension, row_len)
        };
        let longest = (1..).take_while(|&row_len| held(row_len) <= ring_len).count();
        if longest < LONG_ROW { longest } else { longest / MAX_LANES * MAX_LANES }
    }
}

pub(super) struct Schedule {
    /// In rows.
    front: isize,
    stride: isize,
    row_len: isize,
    rows_per_layer: isize,
    margin: isize,
    layers: Range<isize>,
    /// The layers that the tile writes.
    height: isize,
}

/// How far one step has come, in positions or in rows.
#[derive(Clone, Copy)]
pub(super) struct Cursor(pub isize);

impl Default for Cursor {
    fn default() -> Self {
        Self(isize::MIN)
    }
}

impl Schedule {
    pub fn new<const D: usize>(tile: &GridTile<D>, window: Window, longest_row: usize) -> Self {
        let layers = tile.layers();
        Self {
            front: (layers.start - window.layers as isize - 1) * tile.rows_per_layer(),
            stride: Window::stride(D, longest_row) as isize / tile.row_len(),
            row_len: tile.row_len(),
            rows_per_layer: tile.rows_per_layer(),
            margin: window.margin(D, tile.row_len() as usize) as isize,
            layers,
            height: tile.cells.range(D - 1).len() as isize,
        }
    }

    /// Moves the front, unless the last step has finished the tile.
    pub fn advance(&mut self, last: Cursor) -> bool {
        self.front += self.stride;
        last.0 < self.height * self.rows_per_layer * self.row_len
    }

    /// The rows that an array with this lead is to load now.
    #[inline]
    pub fn rows(&self, loaded: &mut Cursor, lead: isize) -> Range<isize> {
        let start = loaded.0.max(self.layers.start * self.rows_per_layer);
        let last = (self.height + lead).min(self.layers.end) * self.rows_per_layer;
        loaded.0 = (self.front + lead * self.rows_per_layer).min(last).max(start);
        start..loaded.0
    }

    /// The positions that a step is to do now. It has `order` steps before it, the loading included.
    #[inline]
    pub fn span(&self, done: &mut Cursor, lead: isize, order: isize) -> Stretch {
        let layer = self.rows_per_layer * self.row_len;
        let start = done.0.max((self.layers.start.max(-lead) * layer) & -VECTOR);
        let last = (self.height + lead).min(self.layers.end) * layer + VECTOR - 1;
        let end = (self.front * self.row_len + lead * layer - order * self.margin).min(last) & -VECTOR;
        done.0 = end.max(start);
        Stretch { start, end: done.0 }
    }

    /// The rows that a step has finished and that have not been written yet.
    #[inline]
    pub fn finished(&self, written: &mut Cursor, step: Cursor) -> Range<isize> {
        let start = written.0.max(0);
        written.0 = start;
        while (written.0 + 1) * self.row_len <= step.0 {
            written.0 += 1;
        }
        start..written.0
    }
}

/// The address of a row that will soon be used. A step asks for it bit by bit, so that memory works while it does.
#[derive(Clone, Copy, bytemuck::Zeroable)]
pub(super) struct Ahead(pub usize);

impl Ahead {
    /// Asks for the part of the row that corresponds to position `k` of a step. A row need not start on a cache line,
    /// so it may end in one more.
    #[inline(always)]
    pub fn fetch(self, span: Stretch, k: isize) {
        let element = std::ptr::without_provenance::<f64>(self.0).wrapping_offset(k - span.start);
        prefetch(element);
        if k + VECTOR == span.end {
            prefetch(element.wrapping_add(MAX_LANES));
        }
    }
}
