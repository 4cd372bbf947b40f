//! Points and vectors of the plane, and boxes around them.

use std::ops::{Add, Mul, Neg, Sub};

use crate::base::lanes::Real;

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Point<V = f64> {
    pub x: V,
    pub y: V,
}

impl Point {
    /// Stands for a node that does not exist. Every comparison that it enters is false.
    pub const NOWHERE: Self = Self { x: f64::NAN, y: f64::NAN };

    #[inline(always)]
    pub fn splat<V: Real>(self) -> Point<V> {
        Point { x: V::splat(self.x), y: V::splat(self.y) }
    }
}

impl<V: Real> Point<V> {
    #[inline(always)]
    pub fn zero() -> Self {
        Self { x: V::zero(), y: V::zero() }
    }

    #[inline(always)]
    pub fn dot(self, other: Self) -> V {
        self.x.mul_add(other.x, self.y * other.y)
    }

    /// `self.dot(other) + term`.
    #[inline(always)]
    pub fn dot_add(self, other: Self, term: V) -> V {
        self.x.mul_add(other.x, self.y.mul_add(other.y, term))
    }

    /// Positive if `other` points to the left of `self`. Not fused, so that equal vectors give exactly zero.
    #[inline(always)]
    pub fn cross(self, other: Self) -> V {
        self.x * other.y - self.y * other.x
    }

    /// `self * factor + term`.
    #[inline(always)]
    pub fn mul_add(self, factor: V, term: Self) -> Self {
        Self { x: self.x.mul_add(factor, term.x), y: self.y.mul_add(factor, term.y) }
    }

    /// Turned a quarter turn clockwise: outward, for an edge of a cell.
    #[inline(always)]
    pub fn outward(self) -> Self {
        Self { x: self.y, y: -self.x }
    }

    #[inline(always)]
    pub fn abs(self) -> Self {
        Self { x: self.x.abs(), y: self.y.abs() }
    }

    #[inline(always)]
    pub fn equals(self, other: Self) -> V::Mask {
        self.x.equals(other.x) & self.y.equals(other.y)
    }

    #[inline(always)]
    pub fn select(mask: V::Mask, yes: Self, no: Self) -> Self {
        Self { x: V::select(mask, yes.x, no.x), y: V::select(mask, yes.y, no.y) }
    }

    #[inline(always)]
    pub fn only(self, mask: V::Mask) -> Self {
        Self::select(mask, self, Self::zero())
    }
}

impl<V: Real> Add for Point<V> {
    type Output = Self;
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self { x: self.x + other.x, y: self.y + other.y }
    }
}

impl<V: Real> Sub for Point<V> {
    type Output = Self;
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self { x: self.x - other.x, y: self.y - other.y }
    }
}

impl<V: Real> Neg for Point<V> {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        Self { x: -self.x, y: -self.y }
    }
}

impl<V: Real> Mul<V> for Point<V> {
    type Output = Self;
    #[inline(always)]
    fn mul(self, factor: V) -> Self {
        Self { x: self.x * factor, y: self.y * factor }
    }
}

/// A box along the axes.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Bounds {
    pub low: Point,
    pub high: Point,
}

impl Bounds {
    pub const EMPTY: Self = Self {
        low: Point { x: f64::INFINITY, y: f64::INFINITY },
        high: Point { x: f64::NEG_INFINITY, y: f64::NEG_INFINITY },
    };

    #[inline]
    pub fn around(points: impl IntoIterator<Item = Point>) -> Self {
        points.into_iter().fold(Self::EMPTY, |bounds, point| bounds.join(Self { low: point, high: point }))
    }

    #[inline]
    pub fn join(self, other: Self) -> Self {
        Self {
            low: Point { x: other.low.x.at_most(self.low.x), y: other.low.y.at_most(self.low.y) },
            high: Point { x: other.high.x.at_least(self.high.x), y: other.high.y.at_least(self.high.y) },
        }
    }

    #[inline]
    pub fn meets(&self, other: &Self) -> bool {
        (self.low.x <= other.high.x)
            & (other.low.x <= self.high.x)
            & (self.low.y <= other.high.y)
            & (other.low.y <= self.high.y)
    }

    #[inline]
    pub fn size(&self) -> Point {
        self.high - self.low
    }

    /// The largest magnitude of each coordinate.
    #[inline]
    pub fn reach(&self) -> Point {
        Point { x: self.high.x.at_least(-self.low.x), y: self.high.y.at_least(-self.low.y) }
    }

    pub fn corners(&self) -> [Point; 4] {
        [self.low, Point { x: self.high.x, ..self.low }, self.high, Point { x: self.low.x, ..self.high }]
    }

    pub fn distance_squared(&self, point: Point) -> f64 {
        let x = point.x.within(self.low.x, self.high.x) - point.x;
        let y = point.y.within(self.low.y, self.high.y) - point.y;
        x * x + y * y
    }
}
