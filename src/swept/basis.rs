//! Coordinates in which a cell's gradient is its central differences.
//!
//! A cell with opposite faces has an axis `a_d` from the centroid across one face to that across the other. In the
//! coordinates `z` of `x = Σ z_d a_d`, a linear field rises by `Σ z_d (q_(d+) - q_(d-))`, exactly.
//!
//! The slope along an axis then comes from that axis alone. Least squares would let the others in, and in r-z would
//! make a spherical flow on a polar grid depend on the angle.

use crate::base::lanes::Real;
use crate::geometry::point::{Point, by_axis};

/// Axes span the space if their determinant is above this share of the cell's volume. Equal cells have `2^D`.
const LEAST_SPAN: f64 = 1e-3;

/// The inverse of the matrix whose columns are the axes.
#[derive(Clone, Copy)]
pub(crate) struct Basis<V, const D: usize>([Point<V, D>; D]);

impl<V: Real, const D: usize> Basis<V, D> {
    /// If the axes do not span the space, every place is zero. In r-z, `volume` is the cell's area.
    #[inline(always)]
    pub fn new(axes: [Point<V, D>; D], volume: V) -> Self {
        let cofactors = by_axis!(D, |row| {
            let next = axes[(row + 1) % D];
            let last = axes[(row + 2) % D];
            Point(by_axis!(D, |k| {
                let [l, m] = [(k + 1) % D, (k + 2) % D];
                match D {
                    2 if k == row => next[l],
                    2 => -next[l],
                    _ => next[l] * last[m] - next[m] * last[l],
                }
            }))
        });
        let determinant = cofactors[0].dot(axes[0]);
        let scale = (V::one() / determinant).only((volume.abs() * LEAST_SPAN).lt(determinant.abs()));
        Self(by_axis!(D, |row| cofactors[row] * scale))
    }

    /// The coordinates of a vector.
    #[inline(always)]
    pub fn place(&self, offset: Point<V, D>) -> Point<V, D> {
        Point(by_axis!(D, |axis| self.0[axis].dot(offset)))
    }

    /// One of them.
    #[inline(always)]
    pub fn along(&self, axis: usize, offset: Point<V, D>) -> V {
        self.0[axis].dot(offset)
    }
}

/// From a point to its image in a plane, given the plane's normal and the step from the point to any point of it.
#[inline(always)]
pub(super) fn to_image<V: Real, const D: usize>(to_plane: Point<V, D>, normal: Point<V, D>) -> Point<V, D> {
    let squared = normal.dot(normal);
    normal * (to_plane.dot(normal) * 2.0 / squared).only(squared.positive())
}
