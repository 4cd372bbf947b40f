//! The library's copy of a mesh's coordinates.

use std::ops::{Deref, DerefMut};

use crate::base::lanes::Real;
use crate::geometry::point::{Point, by_axis};

/// An array for each axis, with `i` fastest.
#[derive(Default)]
pub(crate) struct NodeCoordinates<const D: usize = 2>(Point<Vec<f64>, D>);

impl<const D: usize> NodeCoordinates<D> {
    #[inline(always)]
    pub fn at(&self, node: usize) -> Point<f64, D> {
        Point(by_axis!(D, |axis| self[axis][node]))
    }

    /// A vector of consecutive nodes.
    #[inline(always)]
    pub fn load<V: Real>(&self, first: usize) -> Point<V, D> {
        Point(by_axis!(D, |axis| V::load(&self[axis][first..])))
    }

    pub fn arrays_mut(&mut self) -> &mut [Vec<f64>; D] {
        &mut self.0.0
    }
}

impl<const D: usize> Deref for NodeCoordinates<D> {
    type Target = Point<Vec<f64>, D>;
    #[inline(always)]
    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl<const D: usize> DerefMut for NodeCoordinates<D> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.0
    }
}
