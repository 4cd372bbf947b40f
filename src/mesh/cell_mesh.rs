//! What the steps of a remap ask of a mesh, whatever its dimension and the shapes of its cells.

use super::adjacency::{Across, CellImage, Face, Region};
use super::grid::Grid;
use super::nodes::NodeCoordinates;
use crate::arrays::indices::{ElementName, unflatten};
use crate::arrays::strided::Extent;
use crate::base::error::{Result, ensure};
use crate::geometry::moments::Moments;
use crate::geometry::point::Point;
use crate::geometry::polytope::Validity;

/// Which cells there are, how they join, and what shape they take at given coordinates.
pub(crate) trait CellMesh<const D: usize>: Sync + 'static {
    /// The mesh as a structured grid, if it is one.
    fn grid(&self) -> Option<&Grid<D>>;

    /// The extent of the host's cell arrays. Cells are numbered with `i` fastest.
    fn cells(&self) -> Extent<D>;

    /// The extent of the host's node arrays.
    fn nodes(&self) -> Extent<D>;

    fn corner_count(&self, cell: u32) -> usize;

    fn face_count(&self, cell: u32) -> usize;

    /// The node at a corner of a cell.
    fn node(&self, cell: u32, corner: usize) -> u32;

    fn across(&self, image: CellImage<D>, face: usize) -> Across<D>;

    /// Builds any lists that [`around`](Self::around) and the four methods after it read. It must come before them,
    /// and allocates only the first time.
    fn list_neighbours(&mut self) -> Result {
        Ok(())
    }

    /// Visits the other cells that share a node with `cell`, some perhaps twice. A loop over all cells should
    /// take [`near`](Self::near) and [`hubs`](Self::hubs) instead, or it is quadratic in the cells at a node.
    fn around(&self, cell: u32, visit: impl FnMut(u32));

    /// [`around`](Self::around), less most of the cells at hubs: nodes that very many cells share.
    fn near(&self, cell: u32, visit: impl FnMut(u32));

    /// [`around`](Self::around), less the cells of hubs that an earlier call has done.
    fn around_once(&self, cell: u32, is_hub_done: &mut [bool], visit: impl FnMut(u32));

    /// The numbers of the hubs among a cell's nodes.
    fn hubs(&self, cell: u32) -> &[u32];

    /// The cells of each hub in turn.
    fn hub_cells(&self) -> impl ExactSizeIterator<Item = &[u32]>;

    /// Visits the faces with no cell across them, in a fixed order.
    fn outer_faces<E>(&self, visit: impl FnMut(Face) -> Result<(), E>) -> Result<(), E>;

    /// The nodes that no cell has, in order.
    fn unused_nodes(&self) -> &[u32];

    /// The number of a cell's *part*: the cells that are joined to it by way of faces.
    fn part(&self, cell: u32) -> u32;

    fn part_count(&self) -> usize;

    fn is_in(&self, cell: u32, region: Region) -> bool;

    /// The fewest ghost layers on any side that has them.
    fn ghost_layers(&self) -> Option<usize>;

    /// How many whole rings of cells lie between `cell` and the outer edge of the ghosts.
    fn margin(&self, cell: u32) -> usize;

    /// Orders cells in the same way however the mesh is partitioned.
    fn rank(&self, image: CellImage<D>) -> i64;

    fn corner(&self, nodes: &NodeCoordinates<D>, image: CellImage<D>, corner: usize) -> Point<f64, D>;

    /// Visits a cell's corners in order.
    fn corners(&self, nodes: &NodeCoordinates<D>, image: CellImage<D>, visit: impl FnMut(Point<f64, D>));

    /// A quick test that spares most cells [`classify`](Self::classify). It need not pass every convex cell.
    fn is_plainly_convex(&self, nodes: &NodeCoordinates<D>, cell: u32) -> bool;

    /// What kind of cell has these corners, in a mesh whose coordinates are as large as `mesh_magnitude`.
    fn classify(corners: &[Point<f64, D>], mesh_magnitude: &dyn Fn() -> Point<f64, D>) -> Validity;

    /// A cell's moments about its first corner, weighted by the radius if the mesh is `revolved`.
    fn moments(&self, nodes: &NodeCoordinates<D>, cell: u32, revolved: bool) -> Moments<f64, D>;

    /// A vector out of a face's cell, as long as the face is large.
    fn normal(&self, nodes: &NodeCoordinates<D>, face: Face) -> Point<f64, D>;

    /// From a point of a cell to its reflection in one of the cell's faces. `point` is taken from the first corner.
    fn to_mirror_image(&self, nodes: &NodeCoordinates<D>, face: Face, point: Point<f64, D>) -> Point<f64, D>;

    #[inline]
    fn cell_count(&self) -> usize {
        self.cells().iter().product()
    }

    #[inline]
    fn node_count(&self) -> usize {
        self.nodes().iter().product()
    }

    /// Where a cell is in the host's arrays.
    #[inline(always)]
    fn position(&self, cell: u32) -> [usize; D] {
        let extent = self.cells();
        if (cell as usize) < extent[0] {
            // A list needs no division.
            let mut position = [0; D];
            position[0] = cell as usize;
            return position;
        }
        unflatten(cell as usize, extent)
    }

    #[inline]
    fn is_same_part(&self, one: u32, other: u32) -> bool {
        self.part(one) == self.part(other)
    }

    /// Not a ghost.
    #[inline]
    fn owns(&self, cell: u32) -> bool {
        self.is_in(cell, Region::Owned)
    }

    fn check_ghost_layers(&self, needed: usize) -> Result {
        let layers = self.ghost_layers().unwrap_or(needed);
        ensure!(
            layers >= needed,
            TooFewGhosts,
            "ghost layers: there are {layers}, and these options need {needed}"
        );
        Ok(())
    }

    /// Whether the host gives an index for each axis, as it also does for a grid in a transfer.
    fn is_structured(&self) -> bool {
        self.nodes()[1] > 1
    }

    /// "cell (3, 7)" or "cell 12", counted from `base`.
    fn cell_name(&self, cell: u32, base: usize) -> ElementName {
        ElementName::new("cell", self.position(cell), if self.is_structured() { D } else { 1 }, base)
    }

    fn node_name(&self, node: u32, base: usize) -> ElementName {
        ElementName::new(
            "node",
            unflatten(node as usize, self.nodes()),
            if self.is_structured() { D } else { 1 },
            base,
        )
    }
}
