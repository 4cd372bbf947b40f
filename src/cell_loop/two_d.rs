//! The corners of the 2D meshes.

use super::corner_mesh::CornerMesh;
use crate::base::lanes::Real;
use crate::geometry::moments::Moments;
use crate::geometry::point::Point;
use crate::mesh::cell_mesh::CellMesh;
use crate::mesh::grid::{ACROSS, AROUND, CORNERS};
use crate::mesh::topology::Topology;

impl CornerMesh<2> for Topology {
    const AROUND: &'static [[isize; 2]] = &AROUND;
    const ACROSS: &'static [[isize; 2]] = &ACROSS;

    fn corner_total(&self) -> usize {
        match self {
            Self::Grid(_) => CORNERS.len() * self.cell_count(),
            Self::Polygons(polygons) => polygons.corner_total_count(),
        }
    }

    #[inline(always)]
    fn unstructured_nodes(&self, cell: u32) -> &[u32] {
        match self {
            Self::Grid(_) => &[],
            Self::Polygons(polygons) => polygons.nodes_of(cell),
        }
    }

    #[inline(always)]
    fn host_corner(&self, cell: u32, corner: usize) -> usize {
        match self {
            Self::Grid(_) => CORNERS.len() * cell as usize + corner,
            Self::Polygons(polygons) => polygons.host_corner(cell, corner),
        }
    }

    /// The sum over a fan of triangles from the first corner.
    #[inline(always)]
    fn volume<V: Real>(count: usize, position: impl Fn(usize) -> Point<V>, revolved: bool) -> V {
        let origin = position(0);
        let mut previous = position(1) - origin;
        let mut total = V::zero();
        for k in 2..count {
            let next = position(k) - origin;
            let triangle = [Point::zero(), previous, next];
            total = total + Moments::polygon(&triangle, revolved.then_some(origin.x)).volume;
            previous = next;
        }
        total
    }
}
