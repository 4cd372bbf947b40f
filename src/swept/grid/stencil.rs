//! The pieces of a grid's cell, and the steps between the positions of a tile.
//!
//! A cell has a piece for itself, one for the cell across each face, and one for the cell across each *ridge*, where
//! two faces meet: a node in 2D, and an edge in 3D. In 2D they are numbered so:
//!
//! ```text
//!     7  4  8        j
//!     1  0  2        ^
//!     5  3  6        +--> i
//! ```

use crate::base::lanes::Real;
use crate::geometry::point::{Point, by_axis};

/// In 3D.
pub(super) const MAX_PIECES: usize = 19;

#[inline(always)]
pub(super) const fn piece_count(dimension: usize) -> usize {
    1 + 2 * dimension * dimension
}

/// The piece across the face at one end of an axis.
#[inline(always)]
pub(super) fn face_piece(axis: usize, end: usize) -> usize {
    1 + 2 * axis + end
}

/// The two axes of a plane.
#[inline(always)]
pub(super) fn plane_axes<const D: usize>(plane: usize) -> [usize; 2] {
    [plane, (plane + 1) % D]
}

/// An end of each of a plane's axes.
#[inline(always)]
pub(super) fn quadrant_ends(quadrant: usize) -> [usize; 2] {
    [quadrant & 1, quadrant >> 1]
}

/// The piece across the ridge in one quadrant of a plane.
#[inline(always)]
pub(super) fn ridge_piece<const D: usize>(plane: usize, quadrant: usize) -> usize {
    1 + 2 * D + 4 * plane + quadrant
}

/// The number, among the ridges of a face across `axis`, of the one at an end of another axis.
#[inline(always)]
pub(super) fn face_ridge<const D: usize>(axis: usize, other: usize, end: usize) -> usize {
    2 * usize::from(other != (axis + 1) % D) + end
}

/// From a cell to the one that gets a piece.
#[inline(always)]
pub(super) fn piece_step<const D: usize>(piece: usize) -> [isize; D] {
    let sign = |end: usize| 2 * end as isize - 1;
    by_axis!(D, |axis| match piece.checked_sub(ridge_piece::<D>(0, 0)) {
        Some(ridge) if axis == ridge / 4 => sign(ridge & 1),
        Some(ridge) if axis == (ridge / 4 + 1) % D => sign(ridge >> 1 & 1),
        None if piece > 0 && axis == (piece - 1) / 2 => sign((piece - 1) % 2),
        _ => 0,
    })
}

/// From a cell to one of the `3^D` around it, itself included.
#[inline(always)]
pub(super) fn neighbour_step<const D: usize>(neighbour: usize) -> [isize; D] {
    by_axis!(D, |axis| (neighbour / [1, 3, 9][axis] % 3) as isize - 1)
}

/// From a cell to one of its nodes. Bit `d` of the corner's number is the step along axis `d`.
#[inline(always)]
pub(super) fn corner_step<const D: usize>(corner: usize) -> [isize; D] {
    by_axis!(D, |axis| (corner >> axis & 1) as isize)
}

/// One value for each piece.
pub(super) type ByPiece<T> = [T; MAX_PIECES];

/// The sum over a cell's pieces, as a tree, for a short chain of dependent operations.
#[inline(always)]
pub(super) fn total<V: Real, const D: usize>(values: &ByPiece<V>) -> V {
    values[0] + given::<V, D>(values)
}

/// The same without the kept piece.
#[inline(always)]
pub(super) fn given<V: Real, const D: usize>(values: &ByPiece<V>) -> V {
    let faces = by_axis!(D, |axis| values[face_piece(axis, 0)] + values[face_piece(axis, 1)]);
    let ridges = by_axis!(D, |plane| {
        let four = &values[ridge_piece::<D>(plane, 0)..];
        (four[0] + four[1]) + (four[2] + four[3])
    });
    Point::<V, D>(faces).sum() + if D == 3 { Point::<V, D>(ridges).sum() } else { ridges[0] }
}

/// The distance between neighbouring positions along each axis. A node has the position of the cell above it.
#[derive(Clone, Copy)]
pub(super) struct Pitch<const D: usize>(pub [isize; D]);

impl<const D: usize> Pitch<D> {
    #[inline(always)]
    pub fn along(self, axis: usize) -> isize {
        if axis == 0 { 1 } else { self.0[axis] }
    }

    #[inline(always)]
    pub fn of(self, step: [isize; D]) -> isize {
        step[0] + step[1] * self.0[1] + if D == 3 { step[D - 1] * self.0[D - 1] } else { 0 }
    }

    /// Visits the steps to all positions within two of the middle.
    #[inline(always)]
    pub fn within_two(self, mut visit: impl FnMut(isize)) {
        let depth = if D == 3 { 2 } else { 0 };
        for layer in -depth..depth + 1 {
            for row in -2..3 {
                for column in -2..3 {
                    visit(column + row * self.0[1] + layer * self.0[D - 1]);
                }
            }
        }
    }
}
