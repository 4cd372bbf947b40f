//! What the search for overlaps asks of the shapes of a mesh's cells.

use super::route_map::Route;
use crate::base::error::Result;
use crate::base::simd::Available;
use crate::base::workers::Workers;
use crate::geometry::point::Point;
use crate::geometry::polytope::{Clip, ClipLanes, Facet};
use crate::mesh::adjacency::{CellImage, Face};
use crate::mesh::cell_mesh::CellMesh;
use crate::mesh::grid::Grid;
use crate::mesh::pair::MeshPair;
use crate::mesh::view::Mesh;

/// A vector for each axis that is periodic.
pub(crate) type Periods<const D: usize> = [Option<Point<f64, D>>; D];

/// A mesh whose cells can be clipped by one another.
pub(crate) trait Intersect<const D: usize>: CellMesh<D> + Sized {
    type Facet: Facet<D>;
    type Clipper: Clip<D, Facet = Self::Facet>;
    type LaneClipper: ClipLanes<D>;

    /// A face of the periodic image that lies `wraps` periods away.
    fn facet(mesh: &Mesh<Self, D>, face: Face, wraps: [i16; D]) -> Self::Facet;

    /// The volume of the cell with these corners, not weighted by the radius.
    fn unweighted_volume(corners: &[Point<f64, D>]) -> f64;

    fn contains(mesh: &Mesh<Self, D>, image: CellImage<D>, point: Point<f64, D>) -> bool;

    /// A face of the cell that has `point` on its outer side, if there is one.
    fn face_towards(mesh: &Mesh<Self, D>, image: CellImage<D>, point: Point<f64, D>) -> Option<usize>;

    /// The reciprocal basis: its vector `k` has the dot product 1 with period `k`, and 0 with the others.
    fn reciprocal(periods: Periods<D>) -> Periods<D>;

    /// Checks the cells of a moving grid, marks each in `routes` as still or fast, and flags the new ones that need
    /// the general route after all. `outlines` has a buffer for each thread.
    fn route_grid(
        meshes: &MeshPair<Self, D>,
        grid: &Grid<D>,
        routes: &mut [Route],
        simd: Available,
        workers: &mut Workers,
        outlines: &mut [Vec<Point<f64, D>>],
    ) -> Result;
}

impl<M: Intersect<D>, const D: usize> Mesh<'_, M, D> {
    #[inline]
    pub(super) fn facet(&self, face: Face) -> M::Facet {
        M::facet(self, face, [0; D])
    }
}
