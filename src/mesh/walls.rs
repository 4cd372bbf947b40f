//! The volume that the boundary of a moving mesh in 2D sweeps.

use std::convert::Infallible;

use super::adjacency::{Across, Face};
use super::boundary::Side;
use super::cell_mesh::CellMesh;
use super::pair::MeshPair;
use crate::base::error::{Result, ensure};
use crate::geometry::bounds::Bounds;
use crate::geometry::moments::Moments;
use crate::geometry::point::Point;
use crate::geometry::polygon::validity::rounding_area;

/// The signed volume of the quadrilateral that a face sweeps.
fn swept_volume(corners: [Point; 4], revolved: bool) -> f64 {
    let origin = corners[0];
    Moments::polygon(&corners.map(|corner| corner - origin), revolved.then_some(origin.x)).volume
}

impl MeshPair {
    fn end_nodes(&self, Face { cell, number }: Face) -> [u32; 2] {
        let start = number as usize;
        let end = if start + 1 < self.topology.corner_count(cell) { start + 1 } else { 0 };
        [self.topology.node(cell, start), self.topology.node(cell, end)]
    }

    /// The quadrilateral that a face sweeps, which is anticlockwise if the face moves outward.
    fn swept_corners(&self, face: Face) -> [Point; 4] {
        let [start, end] = self.end_nodes(face).map(|node| node as usize);
        [self.old.nodes.at(start), self.new.nodes.at(start), self.new.nodes.at(end), self.old.nodes.at(end)]
    }

    /// A quick test for most walls: whether a face has not moved, or has only slid along a line parallel to an axis.
    pub fn plainly_sweeps_nothing(&self, face: Face) -> bool {
        let [a, b, c, d] = self.swept_corners(face);
        let is_level = |axis: usize| a[axis] == b[axis] && a[axis] == c[axis] && a[axis] == d[axis];
        is_level(0) || is_level(1) || (a.equals(b) && c.equals(d))
    }

    /// The most volume that a face can seem to sweep by the rounding of its coordinates.
    pub fn swept_rounding(&self, face: Face, revolved: bool) -> f64 {
        let bounds = Bounds::around(self.swept_corners(face));
        let radius = if revolved { bounds.magnitude().x } else { 1.0 };
        rounding_area(bounds.magnitude(), bounds.size()) * radius
    }

    /// The sum, over the boundary faces of owned cells, of the magnitude of the volume that each sweeps.
    /// Zero between different meshes.
    pub fn boundary_swept_volume(&self) -> f64 {
        let mut total = 0.0;
        let Ok(()) = self.topology.outer_faces(|face| {
            let is_boundary = matches!(self.old_mesh().across(face), Across::Boundary(_));
            if self.is_motion() && is_boundary && self.topology.owns(face.cell) {
                total += swept_volume(self.swept_corners(face), self.frame.is_revolved()).abs();
            }
            Ok::<_, Infallible>(())
        });
        self.frame.host_volume(total)
    }

    /// Refuses a wall face that sweeps too much of its cell, which most likely was meant to be open.
    pub fn check_walls(&self) -> Result {
        let old = self.old_mesh();
        self.topology.outer_faces(|face| {
            let may_sweep = self.is_motion() && !self.plainly_sweeps_nothing(face);
            if may_sweep && self.is_wall(&old, face) && self.topology.owns(face.cell) {
                self.check_wall(face)?;
            }
            Ok(())
        })
    }

    fn check_wall(&self, face: Face) -> Result {
        let swept_area = swept_volume(self.swept_corners(face), false).abs();
        if swept_area <= self.swept_rounding(face, false) {
            return Ok(());
        }
        let (old, new) = (self.old_mesh(), self.new_mesh());
        let cell_area = if old.is_flat(face.cell) { new.area(face.cell) } else { old.area(face.cell) };
        let share = swept_area / cell_area;
        let [start, end] = self.end_nodes(face).map(|node| self.topology.node_name(node, self.index_base));
        ensure!(
            share <= self.wall_tolerance,
            BoundaryMoved,
            "{}: the closed face{}{} of {}, from {start} to {end}, sweeps {share:.3} of its cell, and {} is allowed; \
             if the boundary is meant to move, make it OPEN",
            new.name,
            old.grid().map_or("", |_| " on side "),
            old.grid().map_or("", |_| Side::BY_EDGE[face.number as usize].name()),
            old.cell_name(face.cell),
            self.wall_tolerance
        );
        Ok(())
    }
}
