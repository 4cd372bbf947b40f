//! The formulas for walls in 2D, where a face is an edge.

use super::face::{FaceShape, WallGeometry};
use super::ramp::beyond_rounding;
use crate::base::error::Result;
use crate::cell_loop::cells::CellLanes;
use crate::geometry::point::Point;
use crate::geometry::symmetric::Symmetric;
use crate::mesh::adjacency::Face;
use crate::mesh::frame::Frame;
use crate::mesh::grid::ENDS;
use crate::mesh::topology::Topology;
use crate::mesh::view::Mesh;

/// The least and the most that a slanted face is taken to have been turned by the rounding of its coordinates.
/// The least allows for decimal digits and for meshes that were moved after rounding.
const ROUNDING_ANGLES: [f64; 2] = [1e-5, 3e-4];

/// The same for a face along an axis, whose two ends round alike.
const ALIGNED_ROUNDING_ANGLE: f64 = 1e-6;

/// A face has no length below this share of its cell's size.
const NEGLIGIBLE_LENGTH: f64 = 1e-10;

/// The share of a coordinate that the host's arithmetic in double precision may have lost.
const COORDINATE_NOISE: f64 = 8.0 * f64::EPSILON;

/// Where less than this share of a cell's mass can move some way, the correction that way fades instead of growing.
const LEAST_FREE_SHARE: f64 = 0.02;

impl WallGeometry<2> for Topology {
    fn face_nodes(&self, face: Face) -> impl Iterator<Item = [usize; 2]> {
        let cell = CellLanes::single(self, face.cell);
        let start = face.number as usize;
        [cell.node_at(start), cell.node_at((start + 1) % cell.corner_count())].into_iter()
    }

    fn face_shape(mesh: &Mesh, frame: &Frame, face: Face) -> FaceShape<2> {
        let [start, end] = mesh.ends(face, [0; 2]);
        let along = end - start;
        let length = along.dot(along).sqrt();
        if length == 0.0 {
            return FaceShape {
                normal: Point::zero(),
                size: length,
                collapse: 1.0,
                noise: 0.0,
                rounding: 0.0,
            };
        }
        let cell = mesh.bounds(face.cell);
        let blur = COORDINATE_NOISE * cell.magnitude().greatest();
        let negligible = blur + NEGLIGIBLE_LENGTH * cell.size().greatest();
        let normal = Point([along.x / length, along.y / length]).outward();
        FaceShape {
            normal: frame.host_direction(normal),
            size: length,
            collapse: 1.0 - beyond_rounding(length, negligible),
            noise: blur / length,
            rounding: rounding_angle(normal, length, cell.magnitude()),
        }
    }

    fn each_face_on_axis(mesh: &Mesh, mut visit: impl FnMut(Face) -> Result) -> Result {
        let Some(grid) = mesh.grid().filter(|_| mesh.revolved) else { return Ok(()) };
        for (axis, edges) in ENDS.into_iter().enumerate() {
            let ends = edges.into_iter().zip([grid.owned(axis).start, grid.owned(axis).end - 1]);
            for (edge, end) in ends.filter(|&(edge, _)| grid.kind(edge).is_none()) {
                (0..grid.cells[1 - axis])
                    .map(|along| grid.index(if axis == 0 { [end, along] } else { [along, end] }))
                    .map(|cell| Face { cell, number: edge as u32 })
                    .filter(|&face| mesh.ends(face, [0; 2]).iter().all(|node| node.x == 0.0))
                    .try_for_each(&mut visit)?;
            }
        }
        Ok(())
    }

    fn tangential_length(normal: Point, vector: Point) -> f64 {
        normal.cross(vector).abs()
    }

    fn rotate(vector: Point, from: Point, to: Point) -> Point {
        vector * from.dot(to) - vector.outward() * from.cross(to)
    }

    /// As the sum of projectors `M` nears rank 1, its inverse gives way to its pseudo-inverse. With `t` its trace:
    ///
    /// ```text
    /// least = LEAST_FREE_SHARE t²        w = det M / least
    /// w >= 1:   adj M / det M
    /// w <  1:   w adj M / least + (1 - w²) M / t²
    /// ```
    fn least_correction(projector_sum: Symmetric, momentum: Point) -> Point {
        let determinant = projector_sum.determinant().max(0.0);
        let trace = projector_sum.trace().max(LEAST_FREE_SHARE);
        let least = LEAST_FREE_SHARE * trace * trace;
        let by_adjugate = projector_sum.adjugate().times(momentum);
        if determinant >= least {
            return by_adjugate * (1.0 / determinant);
        }
        let weight = determinant / least;
        by_adjugate * (weight / least)
            + projector_sum.times(momentum) * ((1.0 - weight * weight) / (trace * trace))
    }
}

/// For an edge whose coordinates are as large as `magnitude`, and may have been in single precision.
fn rounding_angle(normal: Point, length: f64, magnitude: Point) -> f64 {
    let [least, most] = ROUNDING_ANGLES;
    let slanted = (2.0 * f64::from(f32::EPSILON) * normal.abs().dot(magnitude) / length).clamp(least, most);
    let tilt = normal.x.abs().min(normal.y.abs());
    slanted.min(ALIGNED_ROUNDING_ANGLE + 4.0 * tilt)
}
