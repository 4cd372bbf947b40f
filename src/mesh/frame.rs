//! How the library's frame differs from the host's: the radius comes first, and sizes are near 1.

use std::f64::consts::TAU;

use crate::base::lanes::Real;
use crate::geometry::point::{Point, by_axis};

/// How coordinates give volumes.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Geometry {
    /// Volumes are areas.
    #[default]
    Planar,
    /// r-z, with `x` the radius. Volumes include 2π.
    RadiusX,
    /// r-z, with `y` the radius. Volumes include 2π.
    RadiusY,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Frame<const D: usize = 2> {
    pub geometry: Geometry,
    /// What each axis is multiplied by: one power of two. The last is negated to turn a left-handed grid over.
    pub factors: [f64; D],
}

impl<const D: usize> Default for Frame<D> {
    fn default() -> Self {
        Self { geometry: Geometry::default(), factors: [1.0; D] }
    }
}

impl<const D: usize> Frame<D> {
    #[inline(always)]
    pub fn radius_first<T>(&self, mut axes: [T; D]) -> [T; D] {
        if self.geometry == Geometry::RadiusY {
            axes.swap(0, 1);
        }
        axes
    }

    pub fn is_revolved(&self) -> bool {
        self.geometry != Geometry::Planar
    }

    /// A direction along the host's axes.
    #[inline(always)]
    pub fn host_direction<V: Real>(&self, mut direction: Point<V, D>) -> Point<V, D> {
        direction[D - 1] = direction[D - 1] * self.factors[D - 1].signum();
        Point(self.radius_first(direction.0))
    }

    /// The frame for vectors whose radial part comes first, and which are to be scaled by `factor`.
    pub fn of_vectors(&self, factor: f64) -> Self {
        Self { geometry: Geometry::Planar, factors: self.factors.map(|it| it * factor) }
    }

    /// A point in the host's units, with the radius still first.
    #[inline(always)]
    pub fn host_lengths<V: Real>(&self, point: Point<V, D>) -> Point<V, D> {
        Point(by_axis!(D, |axis| point[axis] * (1.0 / self.factors[axis])))
    }

    /// A volume in the host's units.
    pub fn host_volume(&self, volume: f64) -> f64 {
        let length = 1.0 / self.factors[0];
        let volume = if self.is_revolved() { volume * TAU } else { volume };
        let power = D + usize::from(self.is_revolved());
        (0..power).fold(volume, |volume, _| volume * length)
    }
}
