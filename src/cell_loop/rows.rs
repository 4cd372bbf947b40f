//! Cuts the rows of a grid's cells or nodes into vectors and single elements.
//!
//! ```text
//!     | before |          inner          | after |
//!              | vector 0 | vector 1 |
//!                             | vector 2 |
//! ```
//!
//! The last vector steps back to stay within the row, so its first lanes may be *repeated* from the one before.

use std::ops::Range;

use crate::arrays::indices::unflatten;
use crate::arrays::strided::Extent;
use crate::base::lanes::{MAX_LANES, Real};

/// The part of a row that a loop covers, as three runs of columns.
pub(super) struct RowRuns<const D: usize> {
    start: [usize; D],
    pub before: Range<usize>,
    /// Elements away from every side of the grid: none, or enough to fill the widest vector.
    pub inner: Range<usize>,
    pub after: Range<usize>,
}

impl<const D: usize> RowRuns<D> {
    /// `None` for a row that is outside `spans`, the indices to cover along each axis.
    pub fn new(extent: Extent<D>, spans: &[Range<usize>; D], row: usize, has_vectors: bool) -> Option<Self> {
        let start = unflatten(row * extent[0], extent);
        if !(1..D).all(|axis| spans[axis].contains(&start[axis])) {
            return None;
        }
        let columns = &spans[0];
        let is_on_side = (1..D).any(|axis| start[axis] == 0 || start[axis] + 1 == extent[axis]);
        let mut inner = columns.start.max(1)..columns.end.min(extent[0] - 1);
        if !has_vectors || is_on_side || inner.len() < MAX_LANES {
            inner = columns.end..columns.end;
        }
        Some(Self { start, before: columns.start..inner.start, after: inner.end..columns.end, inner })
    }

    /// The indices of a column's element.
    #[inline(always)]
    pub fn at(&self, column: usize) -> [usize; D] {
        let mut indices = self.start;
        indices[0] = column;
        indices
    }

    /// The first column of each vector that covers `inner`, and how many of its lanes are repeated.
    #[inline(always)]
    pub fn vectors<V: Real>(&self) -> impl Iterator<Item = (usize, usize)> {
        let Range { start, end } = self.inner;
        (0..(end - start).div_ceil(V::LANES)).map(move |number| {
            let next = start + number * V::LANES;
            let first = next.min(end - V::LANES);
            (first, next - first)
        })
    }
}
