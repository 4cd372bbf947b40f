//! What is asked of a cell's shape in any dimension: its validity, its faces, and its overlap with another cell.

use super::bounds::Bounds;
use super::moments::Moments;
use super::point::{Point, by_axis};
use crate::base::error::Result;
use crate::base::lanes::Real;
use crate::base::simd::Available;

/// A cell, given by its corners.
#[derive(Clone, Copy)]
pub(crate) struct Polytope<'a, const D: usize = 2> {
    pub corners: &'a [Point<f64, D>],
    pub is_convex: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Validity {
    /// Repeated corners and straight angles are allowed.
    Convex,
    Concave,
    /// It has no more volume than the rounding of its coordinates accounts for.
    Flat,
    Inverted,
    SelfCrossing,
}

/// A bound on the volume that faces sweep when their coordinates, which are as large as `magnitude`, are rounded:
///
/// ```text
/// 4 ε Σ magnitude[axis] projections[axis]
/// ```
///
/// `projections` is the size of the faces as seen along each axis.
#[inline(always)]
pub(crate) fn rounding_volume<V: Real, const D: usize>(
    magnitude: Point<V, D>,
    projections: Point<V, D>,
) -> V {
    magnitude.dot(projections) * (4.0 * f64::EPSILON)
}

/// The size of a box as seen along each axis.
#[inline(always)]
pub(crate) fn box_projections<V: Real, const D: usize>(size: Point<V, D>) -> Point<V, D> {
    Point(by_axis!(D, |axis| {
        let next = size[(axis + 1) % D];
        if const { D == 3 } { next * size[(axis + 2) % D] } else { next }
    }))
}

/// A face of a cell at given coordinates.
pub(crate) trait Facet<const D: usize>: Copy {
    /// Its first corner.
    fn origin(&self) -> Point<f64, D>;

    /// The mean of its corners.
    fn centre(&self) -> Point<f64, D>;

    fn bounds(&self) -> Bounds<D>;

    /// Its size as seen along each axis.
    fn projections(&self) -> Point<f64, D>;

    /// `-n · offset`, with `n` the outward normal, which is as long as the face is large.
    fn depth(&self, offset: Point<f64, D>) -> f64;

    /// The dot product of the two normals.
    fn alignment(&self, other: &Self) -> f64;

    fn distance_squared(&self, point: Point<f64, D>) -> f64;

    /// Whether the segment between two points meets it in one point.
    fn is_crossed_by(&self, ends: [Point<f64, D>; 2]) -> bool;

    /// Whether it enters a cell by more than rounding. `bounds` is the cell's box.
    fn enters(&self, cell: Polytope<D>, bounds: Bounds<D>) -> bool;

    /// Whether it passes over `point` in moving outward to `moved`.
    fn passes_over(&self, point: Point<f64, D>, moved: &Self) -> bool;

    /// Whether it reaches `moved` by a step that is within 30° of its own plane.
    fn slides_to(&self, moved: &Self) -> bool {
        let step = moved.centre() - self.centre();
        4.0 * self.depth(step).powi(2) < step.dot(step) * self.alignment(self)
    }

    /// Whether `point` lies on the outer side of its plane.
    #[inline]
    fn has_outside(&self, point: Point<f64, D>) -> bool {
        self.depth(point - self.origin()) < 0.0
    }
}

/// A set of a cell's faces. Face `k` has bit `k % 64`.
pub(crate) type FaceSet = u64;

pub(crate) const ALL_FACES: FaceSet = FaceSet::MAX;

/// The part of a *subject* that lies inside a cell.
#[derive(Clone, Copy)]
pub(crate) struct Clipped<const D: usize = 2> {
    /// About the cell's first corner.
    pub moments: Moments<f64, D>,
    /// The faces of the cell beyond which the subject may go on.
    pub crossed: FaceSet,
}

/// Clips any two valid cells. It keeps its buffers from call to call.
pub(crate) trait Clip<const D: usize>: Default + Send {
    type Facet;

    /// `subject_volume` is not weighted by the radius. The result is, if the cells are `revolved`.
    fn overlap(
        &mut self,
        subject: Polytope<D>,
        subject_volume: f64,
        cell: Polytope<D>,
        revolved: bool,
    ) -> Result<Clipped<D>>;

    /// The volume of a cell that lies in the prism straight out from a face. Zero if the face has collapsed.
    fn volume_in_prism(
        &mut self,
        corners: &[Point<f64, D>],
        face: &Self::Facet,
        revolved: bool,
    ) -> Result<f64>;
}

/// Clips several pairs of small convex cells at once, a pair to a lane.
pub(crate) trait ClipLanes<const D: usize>: Default + Send {
    /// The most corners of either cell.
    const MAX_CORNERS: usize;

    fn clear_subjects(&mut self);

    /// `volume` is not weighted by the radius.
    fn set_subject(&mut self, lane: usize, corners: &[Point<f64, D>], volume: f64);

    fn clear_cells(&mut self);

    /// A cell's corners are set in order.
    fn set_cell_corner(&mut self, lane: usize, number: usize, corner: Point<f64, D>);

    fn first_cell_corner(&self, lane: usize) -> Point<f64, D>;

    /// Clips the subject in each lane that has a cell.
    fn clip(&mut self, simd: Available, revolved: bool);

    /// The result of the last clip, or `None` if the pair needs a [`Clip`].
    fn overlap(&self, lane: usize) -> Option<Clipped<D>>;
}
