//! What one boundary face asks of its nodes.

use super::{Node, beyond_rounding, single_cell};
use crate::base::error::Result;
use crate::geometry::bounds::Bounds;
use crate::geometry::point::Point;
use crate::hydro::{Fluid, MAX_SPEED};
use crate::mesh::adjacency::{Across, Face};
use crate::mesh::boundary::Boundary;
use crate::mesh::cell_mesh::CellMesh;
use crate::mesh::grid::ENDS;
use crate::mesh::pair::MeshPair;
use crate::mesh::topology::Topology;
use crate::mesh::view::Mesh;

/// The least and the most that a slanted face is taken to have been turned by the rounding of its coordinates.
/// The least allows for decimal digits and for meshes that were moved after rounding.
const ROUNDING_ANGLES: [f64; 2] = [1e-5, 3e-4];

/// The same for a face along an axis, whose two ends round alike.
const ALIGNED_ROUNDING_ANGLE: f64 = 1e-6;

/// A velocity is nil below this share of the speeds in its cell.
const NIL_SPEED: f64 = 1e-10;

/// A face has no length below this share of its cell's size.
const NIL_LENGTH: f64 = 1e-10;

/// The share of a coordinate that the host's arithmetic in double precision may have lost.
const COORDINATE_NOISE: f64 = 8.0 * f64::EPSILON;

/// Where kinds meet at a node, the last in this order gives the normal.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Kind {
    Closed,
    Wall,
    Mirror,
}

/// A face on one of the two meshes.
#[derive(Clone, Copy)]
pub(super) struct Segment {
    /// Outward along the host's axes, and of unit length. It is zero if `length` is.
    pub normal: Point,
    pub length: f64,
    /// From 0 for an ordinary face to 1 for one with no length.
    pub collapse: f64,
    /// The angle by which double precision may have turned it.
    pub noise: f64,
    /// The angle by which a mesh file or single precision may have turned it.
    pub rounding: f64,
}

impl Segment {
    fn new(meshes: &MeshPair, mesh: &Mesh, face: Face) -> Self {
        let [start, end] = mesh.ends(face, [0; 2]);
        let along = end - start;
        let length = along.dot(along).sqrt();
        if length == 0.0 {
            return Self { normal: Point::zero(), length, collapse: 1.0, noise: 0.0, rounding: 0.0 };
        }
        let mut cell = Bounds::EMPTY;
        mesh.corners(face.cell.into(), |corner| cell = cell.join(Bounds { low: corner, high: corner }));
        let blur = COORDINATE_NOISE * cell.reach().x.max(cell.reach().y);
        let nil = blur + NIL_LENGTH * cell.size().x.max(cell.size().y);
        let normal = Point([along.x / length, along.y / length]).outward();
        Self {
            normal: meshes.frame.host_direction(normal),
            length,
            collapse: 1.0 - beyond_rounding(length, nil),
            noise: blur / length,
            rounding: rounding_angle(normal, length, cell.reach()),
        }
    }
}

/// For a face whose coordinates are up to `reach` in magnitude, and may have been in single precision.
fn rounding_angle(normal: Point, length: f64, reach: Point) -> f64 {
    let [least, most] = ROUNDING_ANGLES;
    let slanted = (2.0 * f64::from(f32::EPSILON) * normal.abs().dot(reach) / length).clamp(least, most);
    let tilt = normal.x.abs().min(normal.y.abs());
    slanted.min(ALIGNED_ROUNDING_ANGLE + 4.0 * tilt)
}

#[derive(Clone, Copy)]
pub(super) struct WallFace {
    pub kind: Kind,
    /// The share of a change in normal velocity that it undoes: above 0, and below 1 only if it is closed.
    pub firmness: f64,
    /// Where its nodes are before the remap, and where they are after it.
    pub old: Segment,
    pub new: Segment,
}

impl WallFace {
    /// `None` for a closed face that the flow goes through.
    pub fn new(fluid: &Fluid, meshes: &MeshPair, face: Face) -> Option<Self> {
        let kind = match meshes.topology.across(face.cell.into(), face.number as usize) {
            Across::Boundary(Boundary::Closed) => Kind::Closed,
            Across::Boundary(Boundary::Wall) => Kind::Wall,
            _ => Kind::Mirror,
        };
        let old = Segment::new(meshes, &meshes.old_mesh(), face);
        if kind == Kind::Closed {
            let firmness = closed_firmness(fluid, &meshes.topology, face, &old);
            return (firmness > 0.0).then_some(Self { kind, firmness, old, new: old });
        }
        // A transport leaves its results on the fixed mesh, which is the old one.
        let new = if meshes.is_transport { old } else { Segment::new(meshes, &meshes.new_mesh(), face) };
        Some(Self { kind, firmness: 1.0, old, new })
    }

    /// An order that does not depend on how faces are numbered.
    pub fn key(&self) -> [u64; 4] {
        [self.new.normal.x, self.new.normal.y, self.new.length, self.firmness].map(f64::to_bits)
    }
}

/// 1 if neither node moves through the face by more than rounding, falling to 0 as either does.
///
/// A normal that is off by some angle lets through that share of the velocity *along* the face. So the
/// allowance grows with that velocity alone, and a piston in gas at rest gets none, however slow it is.
fn closed_firmness(fluid: &Fluid, topology: &Topology, face: Face, segment: &Segment) -> f64 {
    let size = |velocity: Point| velocity.x.abs() + velocity.y.abs();
    let [one, other] = nodes(topology, face).map(|node| fluid.velocity::<f64>(node));
    let cell = single_cell(topology, face.cell);
    let mut speed = 0.0;
    let mut tangential: f64 = 0.0;
    let mut count = |velocity: Point| {
        speed += size(velocity);
        tangential = tangential.max(segment.normal.cross(velocity).abs());
    };
    if cell.read::<f64>(&fluid.density.reader()) > 0.0 {
        (0..topology.corner_count(face.cell)).for_each(|k| count(fluid.velocity(cell.node(k).0)));
    } else {
        [one, other].into_iter().for_each(count);
    }
    // In vacuum the velocity may be anything.
    if speed.is_nan() || speed > MAX_SPEED {
        return 0.0;
    }
    let nil = NIL_SPEED * speed;
    let through = segment.normal.dot(one).abs().max(segment.normal.dot(other).abs());
    let is_tangent = 1.0 - beyond_rounding(through, nil + segment.rounding * tangential);
    // A face with no length has no normal, and constrains nodes that move as one.
    let is_one_node = 1.0 - beyond_rounding(size(one - other), nil);
    is_tangent + (is_one_node - is_tangent) * segment.collapse
}

pub(super) fn nodes(topology: &Topology, face: Face) -> [Node; 2] {
    let cell = single_cell(topology, face.cell);
    let edge = face.number as usize;
    [edge, (edge + 1) % topology.corner_count(face.cell)].map(|k| cell.node(k).0)
}

/// Visits the closed, wall and mirror faces, and those on an axis that has reflected ghosts beyond it.
pub(super) fn each_wall_face(meshes: &MeshPair, mut visit: impl FnMut(Face) -> Result) -> Result {
    let old = meshes.old_mesh();
    old.topology.outer_faces(|face| if meshes.is_wall(&old, face) { visit(face) } else { Ok(()) })?;
    let Some(grid) = old.grid().filter(|_| old.revolved) else { return Ok(()) };
    for (axis, edges) in ENDS.into_iter().enumerate() {
        let ends = edges.into_iter().zip([grid.owned(axis).start, grid.owned(axis).end - 1]);
        for (edge, end) in ends.filter(|&(edge, _)| grid.kind(edge).is_none()) {
            (0..grid.cells[1 - axis])
                .map(|along| grid.index(if axis == 0 { [end, along] } else { [along, end] }))
                .map(|cell| Face { cell, number: edge as u32 })
                .filter(|&face| old.ends(face, [0; 2]).iter().all(|node| node.x == 0.0))
                .try_for_each(&mut visit)?;
        }
    }
    Ok(())
}
