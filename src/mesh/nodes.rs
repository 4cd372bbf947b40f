//! The library's copy of a mesh's coordinates.

use std::ops::{Deref, DerefMut};
use std::sync::OnceLock;

use crate::base::lanes::Real;
use crate::base::workers::get_or_init;
use crate::geometry::point::{Point, by_axis};

/// An array for each axis, with `i` fastest.
#[derive(Default)]
pub(crate) struct NodeCoordinates<const D: usize = 2> {
    arrays: Point<Vec<f64>, D>,
    /// Found when first asked for, which is seldom.
    magnitude: OnceLock<Point<f64, D>>,
}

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

    /// The largest magnitude of each coordinate.
    pub fn magnitude(&self) -> Point<f64, D> {
        let largest = |values: &[f64]| values.iter().fold(0.0, |most: f64, value| most.max(value.abs()));
        *get_or_init(&self.magnitude, || Point(by_axis!(D, |axis| largest(&self[axis]))))
    }

    pub fn arrays_mut(&mut self) -> &mut [Vec<f64>; D] {
        &mut self.deref_mut().0
    }
}

impl<const D: usize> Deref for NodeCoordinates<D> {
    type Target = Point<Vec<f64>, D>;
    #[inline(always)]
    fn deref(&self) -> &Self::Target {
        &self.arrays
    }
}

impl<const D: usize> DerefMut for NodeCoordinates<D> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut Self::Target {
        self.magnitude.take();
        &mut self.arrays
    }
}
