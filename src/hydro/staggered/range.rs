//! The range of each component of some velocities.

use crate::base::lanes::Real;
use crate::base::range::Range;
use crate::geometry::point::{Point, by_axis};

#[derive(Clone, Copy)]
pub(super) struct VelocityRange<V, const D: usize>(pub [Range<V>; D]);

impl<V: Real, const D: usize> VelocityRange<V, D> {
    #[inline(always)]
    pub fn between(low: Point<V, D>, high: Point<V, D>) -> Self {
        Self(by_axis!(D, |axis| Range { low: low[axis], high: high[axis] }))
    }

    #[inline(always)]
    pub fn of(velocity: Point<V, D>) -> Self {
        Self::between(velocity, velocity)
    }

    #[inline(always)]
    pub fn empty() -> Self {
        Self([Range::empty(); D])
    }

    #[inline(always)]
    pub fn unbounded() -> Self {
        Self([Range { low: V::splat(f64::NEG_INFINITY), high: V::splat(f64::INFINITY) }; D])
    }

    #[inline(always)]
    pub fn low(&self) -> Point<V, D> {
        Point(by_axis!(D, |axis| self.0[axis].low))
    }

    #[inline(always)]
    pub fn high(&self) -> Point<V, D> {
        Point(by_axis!(D, |axis| self.0[axis].high))
    }

    #[inline(always)]
    pub fn join(self, other: Self) -> Self {
        Self(by_axis!(D, |axis| self.0[axis].join(other.0[axis])))
    }

    /// Empty where the mask does not hold.
    #[inline(always)]
    pub fn only(self, mask: V::Mask) -> Self {
        Self(by_axis!(D, |axis| Range::select(mask, self.0[axis], Range::empty())))
    }

    #[inline(always)]
    pub fn clamp(&self, velocity: Point<V, D>) -> Point<V, D> {
        Point(by_axis!(D, |axis| velocity[axis].within(self.0[axis].low, self.0[axis].high)))
    }
}
