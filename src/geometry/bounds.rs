//! Boxes along the axes.

use super::point::{Point, by_axis};
use crate::base::lanes::Real;

#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Bounds<const D: usize = 2> {
    pub low: Point<f64, D>,
    pub high: Point<f64, D>,
}

impl<const D: usize> Bounds<D> {
    pub const EMPTY: Self = Self { low: Point([f64::INFINITY; D]), high: Point([f64::NEG_INFINITY; D]) };

    #[inline]
    pub fn around(points: impl IntoIterator<Item = Point<f64, D>>) -> Self {
        points.into_iter().fold(Self::EMPTY, |bounds, point| bounds.join(Self { low: point, high: point }))
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        !self.low.le(self.high)
    }

    /// The least box around both.
    #[inline]
    pub fn join(self, other: Self) -> Self {
        Self {
            low: Point(by_axis!(D, |axis| other.low[axis].at_most(self.low[axis]))),
            high: Point(by_axis!(D, |axis| other.high[axis].at_least(self.high[axis]))),
        }
    }

    /// Whether they overlap or touch.
    #[inline]
    pub fn meets(&self, other: &Self) -> bool {
        self.low.le(other.high) & other.low.le(self.high)
    }

    #[inline]
    pub fn size(&self) -> Point<f64, D> {
        self.high - self.low
    }

    /// The least share of its length along any axis that lies within `other`.
    pub fn share_within(&self, other: &Self) -> f64 {
        let share = |axis: usize| {
            let common = self.high[axis].min(other.high[axis]) - self.low[axis].max(other.low[axis]);
            common / self.size()[axis]
        };
        // An axis along which it has no length may have the share NaN, which `min` passes over.
        (1..D).map(share).fold(share(0), f64::min).max(0.0)
    }

    /// The largest magnitude of each coordinate.
    #[inline]
    pub fn magnitude(&self) -> Point<f64, D> {
        Point(by_axis!(D, |axis| self.high[axis].at_least(-self.low[axis])))
    }

    /// The `2^D` corners. Bit `axis` of a corner's number says whether it is on the high side.
    pub fn corners(&self) -> impl Iterator<Item = Point<f64, D>> + Clone {
        let ends = [self.low, self.high];
        (0..1 << D).map(move |corner: usize| Point(by_axis!(D, |axis| ends[corner >> axis & 1][axis])))
    }

    /// The point of the box that is nearest to `point`.
    #[inline]
    pub fn nearest(&self, point: Point<f64, D>) -> Point<f64, D> {
        Point(by_axis!(D, |axis| point[axis].within(self.low[axis], self.high[axis])))
    }

    pub fn distance_squared(&self, point: Point<f64, D>) -> f64 {
        let gap = self.nearest(point) - point;
        Point(by_axis!(D, |axis| gap[axis] * gap[axis])).sum()
    }
}
