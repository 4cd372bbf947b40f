//! A mesh at one set of coordinates.

use super::frame::Nodes;
use super::grid::{CORNERS, Grid};
use super::marks::{Mark, Marks};
use super::moments::Moments;
use super::outline::{Form, classify};
use super::point::{Bounds, Point};
use super::topology::{Face, Place, Site, Topology};
use crate::base::error::{Result, fail};
use crate::base::memory::TryGrow;

#[derive(Clone, Copy)]
pub(crate) struct Mesh<'a> {
    pub topology: &'a Topology,
    pub nodes: &'a Nodes,
    pub marks: &'a Marks,
    pub revolved: bool,
    /// The host's names for the coordinates, and its first index, for messages.
    pub name: &'static str,
    pub index_base: usize,
}

impl Mesh<'_> {
    pub fn grid(&self) -> Option<&Grid> {
        self.topology.grid()
    }

    pub fn cell_name(&self, cell: u32) -> Place {
        self.topology.cell_name(cell, self.index_base)
    }

    /// What [`Moments`] calls the radius, for a local origin here.
    #[inline(always)]
    pub fn radius(&self, origin: Point) -> Option<f64> {
        self.revolved.then_some(origin.x)
    }

    #[inline(always)]
    pub fn is_flat(&self, cell: u32) -> bool {
        self.marks.has(cell, Mark::Flat)
    }

    #[inline(always)]
    pub fn corner(&self, site: Site, corner: usize) -> Point {
        match self.topology {
            Topology::Grid(grid) => {
                let ([i, j], [di, dj]) = (grid.indices(site), CORNERS[corner]);
                grid.point(self.nodes, i + di, j + dj)
            }
            Topology::Polygons(polygons) => self.nodes.at(polygons.node(site.cell, corner) as usize),
        }
    }

    /// Visits a cell's corners in order.
    #[inline(always)]
    pub fn corners(&self, site: Site, mut visit: impl FnMut(Point)) {
        match self.topology {
            Topology::Grid(grid) => {
                let [i, j] = grid.indices(site);
                for [di, dj] in CORNERS {
                    visit(grid.point(self.nodes, i + di, j + dj));
                }
            }
            Topology::Polygons(polygons) => {
                for &node in polygons.nodes_of(site.cell) {
                    visit(self.nodes.at(node as usize));
                }
            }
        }
    }

    /// Replaces `outline` with a cell's corners.
    #[inline(always)]
    pub fn outline(&self, site: Site, outline: &mut Vec<Point>) -> Result {
        outline.clear();
        outline.make_room(self.topology.corner_count(site.cell))?;
        self.corners(site, |corner| outline.push(corner));
        Ok(())
    }

    /// The two ends of a face, with its cell on the left.
    #[inline]
    pub fn ends(&self, face: Face, image: [i16; 2]) -> [Point; 2] {
        let (site, edge) = (Site { cell: face.cell, image }, face.edge as usize);
        let next = if edge + 1 < self.topology.corner_count(face.cell) { edge + 1 } else { 0 };
        [self.corner(site, edge), self.corner(site, next)]
    }

    /// From a face's first end to its second.
    #[inline]
    pub fn direction(&self, face: Face) -> Point {
        let [start, end] = self.ends(face, [0; 2]);
        end - start
    }

    #[inline]
    pub fn bounds(&self, cell: u32) -> Bounds {
        let mut bounds = Bounds::EMPTY;
        self.corners(cell.into(), |corner| bounds = bounds.join(Bounds::around([corner])));
        bounds
    }

    /// The mean of a cell's corners.
    pub fn centre(&self, cell: u32) -> Point {
        let (origin, mut sum) = (self.corner(cell.into(), 0), Point::zero());
        self.corners(cell.into(), |corner| sum = sum + (corner - origin));
        origin + sum * (1.0 / self.topology.corner_count(cell) as f64)
    }

    /// A cell's moments about its first corner.
    #[inline(always)]
    pub fn moments(&self, cell: u32) -> Moments {
        let origin = self.corner(cell.into(), 0);
        let (mut total, mut previous, mut seen) = (Moments::zero(), Point::zero(), 0);
        self.corners(
            cell.into(),
            #[inline(always)]
            |corner| {
                let next = corner - origin;
                if seen >= 2 {
                    total = total + Moments::polygon(&[Point::zero(), previous, next], self.radius(origin));
                }
                (previous, seen) = (next, seen + 1);
            },
        );
        total
    }

    /// A cell's volume, which is zero if it is flat.
    #[inline(always)]
    pub fn volume(&self, cell: u32) -> f64 {
        if self.is_flat(cell) { 0.0 } else { self.moments(cell).volume }
    }

    /// A cell's area in the plane, whatever the geometry.
    #[inline(always)]
    pub fn area(&self, cell: u32) -> f64 {
        Self { revolved: false, ..*self }.volume(cell)
    }

    /// Marks a cell that is flat or concave, and refuses one that is tangled.
    #[inline(always)]
    pub fn check_cell(&self, cell: u32, outline: &mut Vec<Point>) -> Result {
        self.outline(cell.into(), outline)?;
        match classify(outline) {
            Form::Convex => (),
            Form::Concave => self.marks.set(cell, Mark::Concave),
            Form::Flat => self.marks.set(cell, Mark::Flat),
            Form::Inverted => fail!(TangledCell, "{}: {} is inverted", self.name, self.cell_name(cell)),
            Form::SelfCrossing => {
                fail!(TangledCell, "{}: {} crosses itself", self.name, self.cell_name(cell))
            }
        }
        Ok(())
    }
}
