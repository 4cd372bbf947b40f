//! Bounds on values, lane by lane.

use super::lanes::Real;

/// The least and the greatest of some values.
#[derive(Debug, Clone, Copy, Default, bytemuck::Zeroable)]
pub(crate) struct Range<V = f64> {
    pub low: V,
    pub high: V,
}

impl<V: Real> Range<V> {
    #[inline(always)]
    pub fn of(value: V) -> Self {
        Self { low: value, high: value }
    }

    #[inline(always)]
    pub fn empty() -> Self {
        Self { low: V::splat(f64::INFINITY), high: V::splat(f64::NEG_INFINITY) }
    }

    /// Takes in a value, unless it is NaN.
    #[inline(always)]
    pub fn include(&mut self, value: V) {
        *self = self.join(Self::of(value));
    }

    #[inline(always)]
    pub fn join(self, other: Self) -> Self {
        Self { low: other.low.at_most(self.low), high: other.high.at_least(self.high) }
    }

    #[inline(always)]
    pub fn select(mask: V::Mask, yes: Self, no: Self) -> Self {
        Self { low: V::select(mask, yes.low, no.low), high: V::select(mask, yes.high, no.high) }
    }
}
