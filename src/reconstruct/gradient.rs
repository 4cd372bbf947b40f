//! Least-squares gradients over neighbours' centroids, weighted by inverse distance squared.
//!
//! The gradient is `inverse * sum(pull * (neighbour - own))`. Pulls and inverse are geometry alone, so all
//! fields share them.

use crate::base::lanes::Real;
use crate::mesh::moments::Symmetric;
use crate::mesh::point::Point;

/// Neighbours span the plane if the determinant is above this share of a healthy cell's of the same area.
/// Below it the gradient across them would be mostly noise and curvature, so it is taken as zero.
const LEAST_SPAN: f64 = 1e-3;

/// The determinant is lost to cancellation below this share of its leading term.
const LEAST_DETERMINANT: f64 = 1e-13;

/// The normal equations of one cell.
#[derive(Clone, Copy)]
pub(crate) struct Fit<V> {
    matrix: Symmetric<V>,
    lightest: V,
    heaviest: V,
}

impl<V: Real> Fit<V> {
    #[inline(always)]
    pub fn new() -> Self {
        Self { matrix: Symmetric::zero(), lightest: V::splat(f64::MAX), heaviest: V::zero() }
    }

    /// Adds a neighbour whose centroid lies at `offset`, and returns its pull. One at NaN is left out.
    #[inline(always)]
    pub fn add(&mut self, offset: Point<V>) -> Point<V> {
        let distance = offset.dot(offset);
        let (present, weight) = (distance.positive(), V::one() / distance);
        let pull = (offset * weight).only(present);
        self.matrix = self.matrix.plus_outer(pull, offset.only(present));
        self.lightest = weight.at_most(self.lightest);
        self.heaviest = weight.only(present).at_least(self.heaviest);
        pull
    }

    #[inline(always)]
    fn determinant(&self) -> V {
        let Symmetric { xx, xy, yy } = self.matrix;
        xx * yy - xy * xy
    }

    /// Whether the neighbours of a cell of this area fix both components of a gradient.
    #[inline(always)]
    pub fn spans(&self, area: V) -> V::Mask {
        let healthy = (area * self.lightest) * (area * self.heaviest);
        (healthy * LEAST_SPAN)
            .at_least(self.matrix.xx * self.matrix.yy * LEAST_DETERMINANT)
            .lt(self.determinant())
    }

    /// The inverse of the matrix; its pseudo-inverse if the neighbours lie in a line, or there are none.
    #[inline(always)]
    pub fn inverse(&self, area: V) -> Symmetric<V> {
        let (Symmetric { xx, xy, yy }, spans) = (self.matrix, self.spans(area));
        // Each neighbour adds 1 to the trace.
        let trace = (xx + yy).at_least(V::one());
        let matrix = Symmetric {
            xx: V::select(spans, yy, xx),
            xy: V::select(spans, -xy, xy),
            yy: V::select(spans, xx, yy),
        };
        matrix.scaled(V::one() / V::select(spans, self.determinant(), trace * trace))
    }
}

/// The offset to a cell's own image in the edge that leaves `corner`, which is taken from its centroid.
/// The image has the cell's value, so it adds to the matrix but does not pull.
#[inline(always)]
pub(crate) fn mirror_image<V: Real>(corner: Point<V>, edge: Point<V>) -> Point<V> {
    edge.outward() * (corner.cross(edge) * 2.0 / edge.dot(edge))
}
