//! A cell seen as its corners, each with a share of the cell's mass and a velocity.

use super::range::VelocityRange;
use crate::base::lanes::Real;
use crate::cell_loop::corner_mesh::CornerMesh;
use crate::geometry::point::{Point, by_axis};

/// A corner before or after the remap.
#[derive(Clone, Copy)]
pub(crate) struct CornerState<V, const D: usize> {
    pub position: Point<V, D>,
    /// Of the cell's mass.
    pub share: V,
    pub velocity: Point<V, D>,
}

#[derive(Clone, Copy)]
pub(crate) struct CellCorner<V, const D: usize> {
    pub old: CornerState<V, D>,
    pub new: CornerState<V, D>,
    /// Of the new velocity from the cell's mean.
    pub deviation: Point<V, D>,
    /// The volumes of its subcell, which only a host with corner masses needs.
    pub old_volume: V,
    pub new_volume: V,
}

impl<V: Real, const D: usize> Default for CellCorner<V, D> {
    #[inline(always)]
    fn default() -> Self {
        let state = CornerState { position: Point::zero(), share: V::zero(), velocity: Point::zero() };
        Self {
            old: state,
            new: state,
            deviation: Point::zero(),
            old_volume: V::zero(),
            new_volume: V::zero(),
        }
    }
}

/// The gradient of each component of a velocity.
#[derive(Clone, Copy)]
pub(crate) struct VelocityGradient<V, const D: usize>(pub [Point<V, D>; D]);

impl<V: Real, const D: usize> VelocityGradient<V, D> {
    /// The change of velocity over `offset`.
    #[inline(always)]
    pub fn times(&self, offset: Point<V, D>) -> Point<V, D> {
        Point(by_axis!(D, |component| self.0[component].dot(offset)))
    }
}

/// How an old cell's velocity varies, and how far the cell moves. Both are zero for a flat cell.
pub(crate) struct CellMotion<V, const D: usize> {
    /// Exact for a linear velocity.
    pub gradient: VelocityGradient<V, D>,
    /// A Courant number: the volume that its faces sweep, over its own. It is about the share of its contents
    /// that is exchanged.
    pub courant: V,
}

/// The formulas that depend on the shape of a cell.
pub(crate) trait CornerGeometry<const D: usize>: CornerMesh<D> {
    /// From the positions and the old velocities.
    fn motion<V: Real>(corners: &[CellCorner<V, D>], has_volume: V::Mask) -> CellMotion<V, D>;

    /// Sets each corner's old and new volume from the positions. None is negative.
    fn measure_subcells<V: Real>(corners: &mut [CellCorner<V, D>], revolved: bool);
}

/// The numbers of the corners before and after corner `k` of a polygon.
#[inline(always)]
pub(super) fn beside(k: usize, count: usize) -> [usize; 2] {
    [if k == 0 { count - 1 } else { k - 1 }, if k + 1 == count { 0 } else { k + 1 }]
}

/// The range of the old velocities.
#[inline(always)]
pub(super) fn old_range<V: Real, const D: usize>(corners: &[CellCorner<V, D>]) -> VelocityRange<V, D> {
    let mut range = VelocityRange::of(corners[0].old.velocity);
    for corner in &corners[1..] {
        range = range.join(VelocityRange::of(corner.old.velocity));
    }
    range
}

/// The mean old velocity, as `u_0 + Σ share_k (u_k - u_0)`, which is exact if the corners agree.
#[inline(always)]
pub(super) fn old_mean<V: Real, const D: usize>(
    corners: &[CellCorner<V, D>],
    range: &VelocityRange<V, D>,
) -> Point<V, D> {
    let first = corners[0].old.velocity;
    let mut excess = Point::zero();
    for CellCorner { old, .. } in &corners[1..] {
        excess = (old.velocity - first).mul_add(old.share, excess);
    }
    range.clamp(first + excess)
}
