//! The 2D meshes: a grid of quadrilaterals, or any polygons.

use super::adjacency::{Across, CellImage, Face, Region};
use super::cell_mesh::CellMesh;
use super::grid::{CORNERS, Grid};
use super::nodes::NodeCoordinates;
use super::polygons::Polygons;
use crate::arrays::strided::Extent;
use crate::base::error::Result;
use crate::base::lanes::four;
use crate::geometry::moments::Moments;
use crate::geometry::point::Point;
use crate::geometry::polygon::mirror_image;
use crate::geometry::polygon::validity::{classify, is_plainly_convex, is_plainly_convex_by};
use crate::geometry::polytope::Validity;

#[derive(Debug)]
#[expect(clippy::large_enum_variant, reason = "a handle has one, and inner loops read it")]
pub(crate) enum Topology {
    Grid(Grid),
    Polygons(Polygons),
}

/// Evaluates the same expression for either kind of mesh.
macro_rules! either {
    ($topology:expr, $mesh:ident => $body:expr) => {
        match $topology {
            Topology::Grid($mesh) => $body,
            Topology::Polygons($mesh) => $body,
        }
    };
}

impl CellMesh<2> for Topology {
    #[inline]
    fn grid(&self) -> Option<&Grid> {
        match self {
            Self::Grid(grid) => Some(grid),
            Self::Polygons(_) => None,
        }
    }

    #[inline]
    fn cells(&self) -> Extent {
        either!(self, mesh => mesh.cells)
    }

    fn nodes(&self) -> Extent {
        either!(self, mesh => mesh.nodes())
    }

    #[inline(always)]
    fn corner_count(&self, cell: u32) -> usize {
        match self {
            Self::Grid(_) => 4,
            Self::Polygons(polygons) => polygons.nodes_of(cell).len(),
        }
    }

    #[inline]
    fn node(&self, cell: u32, corner: usize) -> u32 {
        either!(self, mesh => mesh.node(cell, corner))
    }

    #[inline(always)]
    fn across(&self, image: CellImage, face: usize) -> Across {
        either!(self, mesh => mesh.across(image, face))
    }

    fn list_neighbours(&mut self) -> Result {
        match self {
            Self::Grid(_) => Ok(()),
            Self::Polygons(polygons) => polygons.list_neighbours(),
        }
    }

    #[inline(always)]
    fn around(&self, cell: u32, visit: impl FnMut(u32)) {
        match self {
            Self::Grid(grid) => grid.around(cell, visit),
            Self::Polygons(polygons) => polygons.neighbours.around(cell, visit),
        }
    }

    #[inline(always)]
    fn near(&self, cell: u32, visit: impl FnMut(u32)) {
        match self {
            Self::Grid(grid) => grid.around(cell, visit),
            Self::Polygons(polygons) => polygons.neighbours.near(cell, visit),
        }
    }

    fn around_once(&self, cell: u32, is_hub_done: &mut [bool], visit: impl FnMut(u32)) {
        match self {
            Self::Grid(grid) => grid.around(cell, visit),
            Self::Polygons(polygons) => polygons.neighbours.around_once(cell, is_hub_done, visit),
        }
    }

    #[inline(always)]
    fn hubs(&self, cell: u32) -> &[u32] {
        match self {
            Self::Grid(_) => &[],
            Self::Polygons(polygons) => polygons.neighbours.hubs(cell),
        }
    }

    fn hub_cells(&self) -> impl ExactSizeIterator<Item = &[u32]> {
        let neighbours = match self {
            Self::Grid(_) => None,
            Self::Polygons(polygons) => Some(&polygons.neighbours),
        };
        let count = neighbours.map_or(0, |it| it.hub_count() as u32);
        (0..count).map(move |hub| neighbours.map_or(&[][..], |it| it.hub_cells(hub)))
    }

    fn outer_faces<E>(&self, visit: impl FnMut(Face) -> Result<(), E>) -> Result<(), E> {
        either!(self, mesh => mesh.outer_faces(visit))
    }

    fn unused_nodes(&self) -> &[u32] {
        match self {
            Self::Grid(_) => &[],
            Self::Polygons(polygons) => polygons.unused_nodes(),
        }
    }

    #[inline]
    fn part(&self, cell: u32) -> u32 {
        match self {
            Self::Grid(_) => 0,
            Self::Polygons(polygons) => polygons.part(cell),
        }
    }

    fn part_count(&self) -> usize {
        match self {
            Self::Grid(_) => 1,
            Self::Polygons(polygons) => polygons.part_count(),
        }
    }

    #[inline]
    fn is_in(&self, cell: u32, region: Region) -> bool {
        either!(self, mesh => mesh.is_in(cell, region))
    }

    fn ghost_layers(&self) -> Option<usize> {
        either!(self, mesh => mesh.ghost_layers())
    }

    #[inline]
    fn margin(&self, cell: u32) -> usize {
        either!(self, mesh => mesh.margin(cell))
    }

    #[inline(always)]
    fn rank(&self, image: CellImage) -> i64 {
        match self {
            Self::Grid(_) => image.key(),
            Self::Polygons(polygons) => polygons.rank(image.cell),
        }
    }

    #[inline(always)]
    fn face_count(&self, cell: u32) -> usize {
        self.corner_count(cell)
    }

    #[inline(always)]
    fn corner(&self, nodes: &NodeCoordinates, image: CellImage, corner: usize) -> Point {
        match self {
            Self::Grid(grid) => {
                let [i, j] = grid.indices(image);
                let [di, dj] = CORNERS[corner];
                grid.point(nodes, [i + di, j + dj])
            }
            Self::Polygons(polygons) => nodes.at(polygons.node(image.cell, corner) as usize),
        }
    }

    #[inline(always)]
    fn corners(&self, nodes: &NodeCoordinates, image: CellImage, mut visit: impl FnMut(Point)) {
        match self {
            Self::Grid(grid) => {
                let [i, j] = grid.indices(image);
                for [di, dj] in CORNERS {
                    visit(grid.point(nodes, [i + di, j + dj]));
                }
            }
            Self::Polygons(polygons) => {
                for &node in polygons.nodes_of(image.cell) {
                    visit(nodes.at(node as usize));
                }
            }
        }
    }

    /// Triangles and quadrilaterals are tested in registers, with no loop.
    #[inline(always)]
    fn is_plainly_convex(&self, nodes: &NodeCoordinates, cell: u32) -> bool {
        let Self::Polygons(polygons) = self else { return false };
        match *polygons.nodes_of(cell) {
            [a, b, c] => {
                is_plainly_convex(&[nodes.at(a as usize), nodes.at(b as usize), nodes.at(c as usize)])
            }
            [a, b, c, d] => is_plainly_convex(&four!(|corner| nodes.at([a, b, c, d][corner] as usize))),
            ref all => is_plainly_convex_by(
                all.len(),
                #[inline(always)]
                |corner| nodes.at(all[corner] as usize),
            ),
        }
    }

    fn classify(corners: &[Point], mesh_magnitude: &dyn Fn() -> Point) -> Validity {
        classify(corners, mesh_magnitude)
    }

    /// The sum over a fan of triangles from the first corner.
    #[inline(always)]
    fn moments(&self, nodes: &NodeCoordinates, cell: u32, revolved: bool) -> Moments {
        let origin = self.corner(nodes, cell.into(), 0);
        let mut total = Moments::zero();
        let mut previous = Point::zero();
        let mut seen = 0;
        self.corners(
            nodes,
            cell.into(),
            #[inline(always)]
            |corner| {
                let next = corner - origin;
                if seen >= 2 {
                    total = total
                        + Moments::polygon(&[Point::zero(), previous, next], revolved.then_some(origin.x));
                }
                previous = next;
                seen += 1;
            },
        );
        total
    }

    #[inline]
    fn normal(&self, nodes: &NodeCoordinates, face: Face) -> Point {
        let [start, end] = self.ends(nodes, face, [0; 2]);
        (end - start).outward()
    }

    #[inline(always)]
    fn to_mirror_image(&self, nodes: &NodeCoordinates, face: Face, point: Point) -> Point {
        let [start, end] = self.ends(nodes, face, [0; 2]);
        mirror_image(start - self.corner(nodes, face.cell.into(), 0) - point, end - start)
    }
}

impl Topology {
    /// The two ends of a face, with its cell on the left.
    #[inline]
    pub fn ends(&self, nodes: &NodeCoordinates, face: Face, wraps: [i16; 2]) -> [Point; 2] {
        let image = CellImage { cell: face.cell, wraps };
        let start = face.number as usize;
        let end = if start + 1 < self.corner_count(face.cell) { start + 1 } else { 0 };
        [self.corner(nodes, image, start), self.corner(nodes, image, end)]
    }
}
