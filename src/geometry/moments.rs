//! The integrals of 1, x and x xᵀ over a region, about a local origin.
//!
//! All is inlined, so a caller that reads only the low moments pays only for those.

use std::ops::{Add, Sub};

use super::point::Point;
use super::symmetric::Symmetric;
use crate::base::lanes::Real;

#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Moments<V = f64, const D: usize = 2> {
    pub volume: V,
    pub first: Point<V, D>,
    pub second: Symmetric<V, D>,
}

impl<V: Real, const D: usize> Moments<V, D> {
    #[inline(always)]
    pub fn zero() -> Self {
        Self { volume: V::zero(), first: Point::zero(), second: Symmetric::zero() }
    }

    /// The same region, about an origin from which the present one lies at `offset`. With `d` for that:
    ///
    /// ```text
    /// first'  = first + volume d
    /// second' = second + d first'ᵀ + first dᵀ
    /// ```
    #[inline(always)]
    pub fn shifted(self, offset: Point<V, D>) -> Self {
        let first = offset.mul_add(self.volume, self.first);
        Self { first, second: self.second.plus_outer(offset, first).plus_outer(self.first, offset), ..self }
    }

    #[inline(always)]
    pub fn scaled(self, factor: V) -> Self {
        Self { volume: self.volume * factor, first: self.first * factor, second: self.second.scaled(factor) }
    }
}

impl<V: Real, const D: usize> Add for Moments<V, D> {
    type Output = Self;
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self {
            volume: self.volume + other.volume,
            first: self.first + other.first,
            second: self.second + other.second,
        }
    }
}

impl<V: Real, const D: usize> Sub for Moments<V, D> {
    type Output = Self;
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self {
            volume: self.volume - other.volume,
            first: self.first - other.first,
            second: self.second - other.second,
        }
    }
}

/// A cell's moments in the form that reconstruction uses.
#[derive(Debug, Clone, Copy, Default, bytemuck::Zeroable)]
pub(crate) struct Shape<V = f64, const D: usize = 2> {
    pub volume: V,
    /// From the cell's first corner.
    pub centroid: Point<V, D>,
    /// The mean of `x xᵀ` about the centroid.
    pub covariance: Symmetric<V, D>,
}

impl<V: Real, const D: usize> Shape<V, D> {
    /// From moments about the cell's first corner.
    #[inline(always)]
    pub fn new(moments: Moments<V, D>) -> Self {
        let per_volume = V::one() / moments.volume;
        let centroid = moments.first * per_volume;
        let covariance = moments.second.scaled(per_volume).plus_outer(-centroid, centroid);
        Self { volume: moments.volume, centroid, covariance }
    }
}
