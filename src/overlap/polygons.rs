//! [`Intersect`] for the 2D meshes.

use super::intersect::{Intersect, Periods};
use super::quad_route;
use super::route_map::Route;
use crate::base::error::Result;
use crate::base::simd::Available;
use crate::base::workers::Workers;
use crate::geometry::point::Point;
use crate::geometry::polygon::clip::Clipper;
use crate::geometry::polygon::convex::LaneClipper;
use crate::geometry::polygon::outline::twice_area;
use crate::geometry::polygon::segment::LineSegment;
use crate::mesh::adjacency::{CellImage, Face};
use crate::mesh::cell_mesh::CellMesh;
use crate::mesh::grid::Grid;
use crate::mesh::pair::MeshPair;
use crate::mesh::topology::Topology;
use crate::mesh::view::Mesh;

impl Intersect<2> for Topology {
    type Facet = LineSegment;
    type Clipper = Clipper;
    type LaneClipper = LaneClipper;

    #[inline]
    fn facet(mesh: &Mesh, face: Face, wraps: [i16; 2]) -> LineSegment {
        let [start, end] = mesh.ends(face, wraps);
        LineSegment { start, end }
    }

    #[inline(always)]
    fn unweighted_volume(corners: &[Point]) -> f64 {
        twice_area(corners) / 2.0
    }

    /// A ray along `x` from a point inside crosses an odd number of edges.
    #[inline]
    fn contains(mesh: &Mesh, image: CellImage, point: Point) -> bool {
        let is_crossed = |&number: &u32| {
            let [a, b] = mesh.ends(Face { cell: image.cell, number }, image.wraps).map(|end| end - point);
            (a.y > 0.0) != (b.y > 0.0) && (a.cross(b) > 0.0) == (b.y > 0.0)
        };
        (0..mesh.topology.corner_count(image.cell) as u32).filter(is_crossed).count() % 2 == 1
    }

    #[inline(always)]
    fn face_towards(mesh: &Mesh, image: CellImage, point: Point) -> Option<usize> {
        // Each corner ends the edge before it, so the last edge comes first.
        let mut edge = mesh.topology.corner_count(image.cell) - 1;
        let mut next_edge = 0;
        let mut from = mesh.corner(image, edge) - point;
        let mut found = None;
        mesh.corners(image, |corner| {
            let to = corner - point;
            found = if from.cross(to) < 0.0 { Some(edge) } else { found };
            from = to;
            edge = next_edge;
            next_edge += 1;
        });
        found
    }

    #[inline]
    fn reciprocal(periods: Periods<2>) -> Periods<2> {
        match periods {
            [Some(p), Some(q)] => [q.outward(), -p.outward()].map(|normal| Some(normal * (1.0 / p.cross(q)))),
            _ => periods.map(|period| period.map(|p| p * (1.0 / p.dot(p)))),
        }
    }

    fn route_grid(
        meshes: &MeshPair,
        grid: &Grid,
        routes: &mut [Route],
        simd: Available,
        workers: &mut Workers,
        outlines: &mut [Vec<Point>],
    ) -> Result {
        quad_route::survey(meshes, grid, routes, simd, workers, outlines)
    }
}
