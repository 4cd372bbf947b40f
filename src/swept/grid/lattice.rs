//! What the kernels on a grid ask of each dimension.

use crate::base::lanes::Real;
use crate::geometry::point::Point;
use crate::swept::basis::Basis;

/// The nodes of a cell, by [`corner_step`](super::stencil::corner_step). In 2D the last four are not used.
pub(crate) type CellNodes<V, const D: usize> = [Point<V, D>; 8];

/// What crosses a face, by the end of the axis at which the donor has that face.
pub(crate) struct FaceFlows<V, const D: usize> {
    /// At each of the face's ridges. In 3D each part of the face is counted at two.
    pub volumes: [[V; 4]; 2],
    /// The first moment about the ridges' middles, half-way through the move. It is zero for logical places.
    pub moments: [Point<V, D>; 2],
}

/// The formulas for a cell of a grid, and for its face at the low end of an axis.
pub(crate) trait GridCell<const D: usize> {
    /// The volume, and the centroid from the first node.
    fn measure<V: Real>(nodes: &CellNodes<V, D>, revolved: bool) -> (V, Point<V, D>);

    /// What the face sweeps, with moments if the pieces are to have true places.
    fn sweep<V: Real, const TRUE_PLACES: bool>(
        axis: usize,
        old: &CellNodes<V, D>,
        new: &CellNodes<V, D>,
        revolved: bool,
    ) -> FaceFlows<V, D>;

    /// The most volume that the face can seem to sweep by the rounding of its coordinates.
    fn rounding<V: Real>(axis: usize, old: &CellNodes<V, D>, new: &CellNodes<V, D>, revolved: bool) -> V;

    /// How far the cell reaches along each axis of a basis. Its nodes are taken from its centroid, whose first
    /// coordinate is `radius` in r-z.
    fn reach<V: Real>(basis: &Basis<V, D>, nodes: &CellNodes<V, D>, radius: Option<V>) -> Point<V, D>;

    /// From the centroid to its image in the face at either end of an axis, with nodes as for `reach`.
    fn image<V: Real>(axis: usize, end: usize, nodes: &CellNodes<V, D>, radius: Option<V>) -> Point<V, D>;

    /// At least the volume that the cell gives through its faces.
    fn outflow_bound<V: Real>(old: &CellNodes<V, D>, new: &CellNodes<V, D>, revolved: bool) -> V;
}
