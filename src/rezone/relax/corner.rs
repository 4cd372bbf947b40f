//! The shape of one corner against its reference, and how that changes as its nodes move.
//!
//! ```text
//! T = A W⁻¹      A and W have the corner's edges as columns: now, and in the reference
//! J = det T      its size
//! f = |T|²
//! S = (f / D)^(D/2)
//! q = J / S      its quality: 1 for the reference's shape at any size and rotation, and at most 0 if it is inverted
//! ```
//!
//! A node that moves by `m` adds `m bᵀ` to `T`. At an edge's end, `b` is that edge's row of `W⁻¹`; at the apex,
//! it is minus the sum of the rows.

use super::algebra::{Columns, cofactors, determinant, dot, times};
use crate::base::lanes::Real;
use crate::geometry::point::{Point, by_axis};

/// An edge that is this much shorter than another of its corner has collapsed.
const COLLAPSED: f64 = 1.0 / (1u64 << 36) as f64;

/// Which of a corner's `D + 1` nodes is meant: the end of edge `k`, or with `k = D` the apex.
pub(super) type CornerNode = usize;

#[derive(Clone, Copy)]
pub(super) struct CornerShape<const D: usize> {
    edges: Columns<D>,
    /// The rows of `W⁻¹`.
    rows: Columns<D>,
    /// The columns of `T`.
    map: Columns<D>,
    /// `1 / det W`.
    pub per_reference: f64,
    /// `J`.
    pub size: f64,
    /// `f`.
    pub norm: f64,
    /// `S`: the size of an undistorted corner with the same `f`.
    pub full_size: f64,
}

/// A corner as one of its nodes sees it.
#[derive(Clone, Copy, Default)]
pub(super) struct CornerSlopes<const D: usize> {
    pub size: f64,
    pub norm: f64,
    pub full_size: f64,
    /// `n`, the gradient of `J`.
    pub size_slope: Point<f64, D>,
    /// `u = T b / f`, half the gradient of `log f`.
    pub norm_slope: Point<f64, D>,
    /// `|b|² / f`.
    pub stiffness: f64,
    pub per_reference: f64,
    /// `|A|²`.
    pub edge_norm: f64,
}

/// `(norm / D)^(D/2)`.
#[inline(always)]
fn full_size<const D: usize>(norm: f64) -> f64 {
    let mean = norm * (1.0 / D as f64);
    if D == 2 { mean } else { mean * mean.sqrt() }
}

#[inline(always)]
fn squares<const D: usize>(columns: &Columns<D>) -> Point<f64, D> {
    Point(by_axis!(D, |k| dot(columns[k], columns[k])))
}

#[inline(always)]
pub(super) fn is_collapsed<const D: usize>(edges: &Columns<D>) -> bool {
    let squares = squares(edges);
    -(-squares).greatest() <= COLLAPSED * COLLAPSED * squares.greatest()
}

/// The determinant over the product of the edges' lengths: in 2D, the sine of the angle.
#[inline(always)]
pub(super) fn sine<const D: usize>(edges: &Columns<D>) -> f64 {
    determinant(edges) / squares(edges).0.iter().product::<f64>().sqrt()
}

/// The quality of a corner that has been stretched or compressed to `size` along one direction only.
#[inline(always)]
pub(super) fn uniaxial_quality<const D: usize>(size: f64) -> f64 {
    size / full_size::<D>((D - 1) as f64 + size * size)
}

/// Whether a corner's quality is above `least`, with no division: `T det W` is `A` times the cofactors of `W`.
#[inline(always)]
pub(super) fn is_better_than<const D: usize>(edges: &Columns<D>, reference: &Columns<D>, least: f64) -> bool {
    let rows = cofactors(reference);
    let map = by_axis!(D, |j| times(edges, Point(by_axis!(D, |k| rows[k][j]))));
    let volume = dot(reference[0], rows[0]);
    determinant(edges) * (if D == 2 { volume } else { volume * volume })
        > least * full_size::<D>(squares(&map).sum())
}

impl<const D: usize> CornerShape<D> {
    #[inline(always)]
    pub fn new(edges: Columns<D>, reference: &Columns<D>) -> Self {
        let per_reference = 1.0 / determinant(reference);
        let rows = cofactors(reference);
        let rows = by_axis!(D, |k| rows[k] * per_reference);
        let map = by_axis!(D, |j| times(&edges, Point(by_axis!(D, |k| rows[k][j]))));
        // A corner that is one point still has a quality, of 0.
        let norm = squares(&map).sum().at_least(1e-150);
        let size = determinant(&edges) * per_reference;
        Self { edges, rows, map, per_reference, size, norm, full_size: full_size::<D>(norm) }
    }

    #[inline(always)]
    pub fn quality(&self) -> f64 {
        self.size / self.full_size
    }

    #[inline(always)]
    pub fn edges(&self) -> &Columns<D> {
        &self.edges
    }

    #[inline(always)]
    pub fn slopes(&self, node: CornerNode) -> CornerSlopes<D> {
        let weights = Point(by_axis!(D, |k| if node == D { -1.0 } else { f64::from(u8::from(node == k)) }));
        let row = times(&self.rows, weights);
        let per_norm = 1.0 / self.norm;
        CornerSlopes {
            size: self.size,
            norm: self.norm,
            full_size: self.full_size,
            size_slope: times(&cofactors(&self.edges), weights) * self.per_reference,
            norm_slope: times(&self.map, row) * per_norm,
            stiffness: dot(row, row) * per_norm,
            per_reference: self.per_reference,
            edge_norm: squares(&self.edges).sum(),
        }
    }
}
