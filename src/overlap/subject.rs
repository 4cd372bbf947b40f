//! The cell whose overlaps are wanted, and the clipping of it by one other cell.

use super::intersect::Intersect;
use crate::base::error::Result;
use crate::geometry::bounds::Bounds;
use crate::geometry::moments::Moments;
use crate::geometry::point::Point;
use crate::geometry::polytope::{Clip, Clipped, Polytope, box_projections, rounding_volume};
use crate::mesh::adjacency::CellImage;
use crate::mesh::flags::CellFlag;
use crate::mesh::view::Mesh;

#[derive(Default)]
pub(super) struct Subject<const D: usize> {
    pub cell: u32,
    pub corners: Vec<Point<f64, D>>,
    pub is_convex: bool,
    /// Without the weight of the radius.
    pub unweighted_volume: f64,
    /// Zero if it is flat.
    pub volume: f64,
    pub bounds: Bounds<D>,
    /// The largest coordinates that its overlaps were computed from.
    magnitude: Point<f64, D>,
}

impl<const D: usize> Subject<D> {
    #[inline(always)]
    pub fn set<M: Intersect<D>>(&mut self, mesh: &Mesh<M, D>, cell: u32) -> Result {
        mesh.outline(cell.into(), &mut self.corners)?;
        self.cell = cell;
        self.bounds = Bounds::around(self.corners.iter().copied());
        self.magnitude = self.bounds.magnitude();
        self.is_convex = !mesh.flags.has(cell, CellFlag::Concave);
        self.unweighted_volume = M::unweighted_volume(&self.corners);
        self.volume =
            if mesh.revolved || mesh.is_flat(cell) { mesh.volume(cell) } else { self.unweighted_volume };
        Ok(())
    }

    #[inline(always)]
    pub fn polytope(&self) -> Polytope<'_, D> {
        Polytope { corners: &self.corners, is_convex: self.is_convex }
    }

    /// The mean of its corners.
    #[inline]
    pub fn centre(&self) -> Point<f64, D> {
        let origin = self.corners[0];
        let sum = self.corners.iter().fold(Point::zero(), |sum, &corner| sum + (corner - origin));
        origin + sum * (1.0 / self.corners.len() as f64)
    }

    /// Allows for the rounding of an overlap that was computed about `origin`.
    #[inline(always)]
    pub fn note_origin(&mut self, origin: Point<f64, D>) {
        self.magnitude = Bounds::around([self.magnitude, origin.abs()]).high;
    }

    /// The most volume that rounding can leave unaccounted for.
    #[inline(always)]
    pub fn tolerance(&self, revolved: bool) -> f64 {
        self.tolerance_at_faces(box_projections(self.bounds.size()), revolved)
    }

    /// The most volume that rounding can move across faces of this size, as seen along each axis.
    #[inline(always)]
    pub fn tolerance_at_faces(&self, projections: Point<f64, D>, revolved: bool) -> f64 {
        let radius = if revolved { self.bounds.magnitude()[0] } else { 1.0 };
        2.0 * rounding_volume(self.magnitude, projections) * radius
    }

    /// The least unweighted volume of an overlap that is surely more than rounding.
    pub fn least_overlap(&self) -> f64 {
        2.0 * self.tolerance(false)
    }
}

/// Clips a subject by one cell at a time.
pub(super) struct CellClipper<M: Intersect<D>, const D: usize> {
    pub clipper: M::Clipper,
    /// The corners of the last cell.
    outline: Vec<Point<f64, D>>,
}

impl<M: Intersect<D>, const D: usize> Default for CellClipper<M, D> {
    fn default() -> Self {
        Self { clipper: M::Clipper::default(), outline: Vec::new() }
    }
}

impl<M: Intersect<D>, const D: usize> CellClipper<M, D> {
    /// The overlap with a cell that is not flat, about [`origin`](Self::origin).
    #[inline(always)]
    pub fn overlap(
        &mut self,
        subject: &Subject<D>,
        mesh: &Mesh<M, D>,
        image: CellImage<D>,
    ) -> Result<Clipped<D>> {
        mesh.outline(image, &mut self.outline)?;
        let cell =
            Polytope { corners: &self.outline, is_convex: !mesh.flags.has(image.cell, CellFlag::Concave) };
        self.clipper.overlap(subject.polytope(), subject.unweighted_volume, cell, mesh.revolved)
    }

    /// The first corner of the last cell.
    #[inline(always)]
    pub fn origin(&self) -> Point<f64, D> {
        self.outline[0]
    }

    /// The overlap with any cell, without the weight of the radius, and about the subject's first corner.
    pub fn unweighted_overlap(
        &mut self,
        subject: &Subject<D>,
        mesh: &Mesh<M, D>,
        cell: u32,
    ) -> Result<Moments<f64, D>> {
        if mesh.is_flat(cell) {
            return Ok(Moments::zero());
        }
        let overlap = self.overlap(subject, &Mesh { revolved: false, ..*mesh }, cell.into())?;
        Ok(overlap.moments.shifted(self.origin() - subject.corners[0]))
    }
}
