//! A mesh at one set of coordinates.

use super::adjacency::{Across, CellImage, Face};
use super::cell_mesh::CellMesh;
use super::flags::{CellFlag, CellFlags};
use super::grid::Grid;
use super::nodes::NodeCoordinates;
use super::topology::Topology;
use crate::arrays::indices::ElementName;
use crate::base::error::{Result, fail};
use crate::base::memory::TryGrow;
use crate::geometry::bounds::Bounds;
use crate::geometry::moments::Moments;
use crate::geometry::point::Point;
use crate::geometry::polytope::Validity;

/// Code that is only for 2D writes just `Mesh`.
pub(crate) struct Mesh<'a, M = Topology, const D: usize = 2> {
    pub topology: &'a M,
    pub nodes: &'a NodeCoordinates<D>,
    pub flags: &'a CellFlags,
    pub revolved: bool,
    /// The host's names for the coordinates, and its first index, for messages.
    pub name: &'static str,
    pub index_base: usize,
}

// Deriving these would ask the same of `M`.
impl<M, const D: usize> Copy for Mesh<'_, M, D> {}

impl<M, const D: usize> Clone for Mesh<'_, M, D> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<'a, M: CellMesh<D>, const D: usize> Mesh<'a, M, D> {
    pub fn grid(&self) -> Option<&'a Grid<D>> {
        self.topology.grid()
    }

    pub fn cell_name(&self, cell: u32) -> ElementName {
        self.topology.cell_name(cell, self.index_base)
    }

    #[inline(always)]
    pub fn is_flat(&self, cell: u32) -> bool {
        self.flags.has(cell, CellFlag::Flat)
    }

    #[inline(always)]
    pub fn corner(&self, image: CellImage<D>, corner: usize) -> Point<f64, D> {
        self.topology.corner(self.nodes, image, corner)
    }

    /// Visits a cell's corners in order.
    #[inline(always)]
    pub fn corners(&self, image: CellImage<D>, visit: impl FnMut(Point<f64, D>)) {
        self.topology.corners(self.nodes, image, visit);
    }

    /// Replaces `outline` with a cell's corners.
    #[inline(always)]
    pub fn outline(&self, image: CellImage<D>, outline: &mut Vec<Point<f64, D>>) -> Result {
        outline.clear();
        outline.make_room(self.topology.corner_count(image.cell))?;
        self.corners(image, |corner| outline.push(corner));
        Ok(())
    }

    #[inline]
    pub fn faces(&self, cell: u32) -> impl Iterator<Item = Face> + use<M, D> {
        (0..self.topology.face_count(cell) as u32).map(move |number| Face { cell, number })
    }

    #[inline(always)]
    pub fn across(&self, face: Face) -> Across<D> {
        self.topology.across(face.cell.into(), face.number as usize)
    }

    /// A vector out of a face's cell, as long as the face is large.
    #[inline]
    pub fn normal(&self, face: Face) -> Point<f64, D> {
        self.topology.normal(self.nodes, face)
    }

    #[inline]
    pub fn bounds(&self, cell: u32) -> Bounds<D> {
        let mut bounds = Bounds::EMPTY;
        self.corners(cell.into(), |corner| bounds = bounds.join(Bounds::around([corner])));
        bounds
    }

    /// The mean of a cell's corners.
    pub fn centre(&self, cell: u32) -> Point<f64, D> {
        let origin = self.corner(cell.into(), 0);
        let mut sum = Point::zero();
        self.corners(cell.into(), |corner| sum = sum + (corner - origin));
        origin + sum * (1.0 / self.topology.corner_count(cell) as f64)
    }

    /// A cell's moments about its first corner.
    #[inline(always)]
    pub fn moments(&self, cell: u32) -> Moments<f64, D> {
        self.topology.moments(self.nodes, cell, self.revolved)
    }

    /// A cell's volume, which is zero if it is flat.
    #[inline(always)]
    pub fn volume(&self, cell: u32) -> f64 {
        if self.is_flat(cell) { 0.0 } else { self.moments(cell).volume }
    }

    /// A cell's volume without the weight of the radius: in r-z, the area of its cross-section.
    #[inline(always)]
    pub fn area(&self, cell: u32) -> f64 {
        Self { revolved: false, ..*self }.volume(cell)
    }

    /// Flags a cell that is flat or concave, and refuses one that is tangled. It is for the few that are not
    /// plainly convex.
    pub fn check_cell(&self, cell: u32, outline: &mut Vec<Point<f64, D>>) -> Result {
        self.outline(cell.into(), outline)?;
        match M::classify(outline, &|| self.nodes.magnitude()) {
            Validity::Convex => (),
            Validity::Concave => self.flags.set(cell, CellFlag::Concave),
            Validity::Flat => self.flags.set(cell, CellFlag::Flat),
            Validity::Inverted => fail!(TangledCell, "{}: {} is inverted", self.name, self.cell_name(cell)),
            Validity::SelfCrossing => {
                fail!(TangledCell, "{}: {} crosses itself", self.name, self.cell_name(cell))
            }
        }
        Ok(())
    }
}

impl Mesh<'_> {
    /// The two ends of a face, with its cell on the left.
    #[inline]
    pub fn ends(&self, face: Face, wraps: [i16; 2]) -> [Point; 2] {
        self.topology.ends(self.nodes, face, wraps)
    }
}
