//! What one boundary face asks of its nodes.

use super::ramp::beyond_rounding;
use crate::base::error::Result;
use crate::cell_loop::cells::CellLanes;
use crate::geometry::point::Point;
use crate::geometry::symmetric::Symmetric;
use crate::hydro::fluid::{Fluid, MAX_SPEED};
use crate::hydro::staggered::corners::CornerGeometry;
use crate::mesh::adjacency::{Across, Face};
use crate::mesh::boundary::Boundary;
use crate::mesh::frame::Frame;
use crate::mesh::pair::MeshPair;
use crate::mesh::view::Mesh;

/// A velocity is negligible below this share of the speeds in its cell.
const NEGLIGIBLE_SPEED: f64 = 1e-10;

/// Where kinds meet at a node, the last in this order gives the normal.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum WallKind {
    Closed,
    Wall,
    Mirror,
}

/// A face on one of the two meshes.
#[derive(Clone, Copy)]
pub(crate) struct FaceShape<const D: usize> {
    /// Outward along the host's axes, and of unit length. It is zero if `size` is.
    pub normal: Point<f64, D>,
    /// Its length in 2D.
    pub size: f64,
    /// From 0 for an ordinary face to 1 for one with no size.
    pub collapse: f64,
    /// The angle by which double precision may have turned it.
    pub noise: f64,
    /// The angle by which a mesh file or single precision may have turned it.
    pub rounding: f64,
}

/// The formulas for walls that depend on the dimension.
pub(crate) trait WallGeometry<const D: usize>: CornerGeometry<D> + Sized {
    /// The indices of a face's nodes in the host's arrays.
    fn face_nodes(&self, face: Face) -> impl Iterator<Item = [usize; D]>;

    fn face_shape(mesh: &Mesh<Self, D>, frame: &Frame<D>, face: Face) -> FaceShape<D>;

    /// Visits the faces on an axis of revolution that have reflected ghosts beyond them.
    fn each_face_on_axis(mesh: &Mesh<Self, D>, visit: impl FnMut(Face) -> Result) -> Result;

    /// The length of the part of `vector` that is at right angles to the unit vector `normal`.
    fn tangential_length(normal: Point<f64, D>, vector: Point<f64, D>) -> f64;

    /// `vector`, under the least rotation that takes the unit vector `from` to `to`.
    fn rotate(vector: Point<f64, D>, from: Point<f64, D>, to: Point<f64, D>) -> Point<f64, D>;

    /// The least `correction` for which `projector_sum * correction` is as near to `momentum` as may be. It is
    /// continuous in both.
    fn least_correction(projector_sum: Symmetric<f64, D>, momentum: Point<f64, D>) -> Point<f64, D>;
}

#[derive(Clone, Copy)]
pub(super) struct WallFace<const D: usize> {
    pub kind: WallKind,
    /// The share of a change in normal velocity that it undoes: above 0, and below 1 only if it is closed.
    pub strength: f64,
    /// Where its nodes are before the remap, and where they are after it.
    pub old: FaceShape<D>,
    pub new: FaceShape<D>,
}

impl<const D: usize> WallFace<D> {
    /// `None` for a closed face that the flow goes through.
    pub fn new<M: WallGeometry<D>>(fluid: &Fluid<D>, meshes: &MeshPair<M, D>, face: Face) -> Option<Self> {
        let kind = match meshes.topology.across(face.cell.into(), face.number as usize) {
            Across::Boundary(Boundary::Closed) => WallKind::Closed,
            Across::Boundary(Boundary::Wall) => WallKind::Wall,
            _ => WallKind::Mirror,
        };
        let old = M::face_shape(&meshes.old_mesh(), &meshes.frame, face);
        if kind == WallKind::Closed {
            let strength = closed_strength(fluid, &meshes.topology, face, &old);
            return (strength > 0.0).then_some(Self { kind, strength, old, new: old });
        }
        // A transport leaves its results on the fixed mesh, which is the old one.
        let new =
            if meshes.is_transport { old } else { M::face_shape(&meshes.new_mesh(), &meshes.frame, face) };
        Some(Self { kind, strength: 1.0, old, new })
    }

    /// An order that does not depend on how faces are numbered.
    pub fn key(&self) -> ([u64; D], [u64; 2]) {
        (self.new.normal.0.map(f64::to_bits), [self.new.size, self.strength].map(f64::to_bits))
    }
}

/// 1 if no node moves through the face by more than rounding, falling to 0 as any does.
///
/// A normal that is off by some angle lets through that share of the velocity *along* the face. So the
/// allowance grows with that velocity alone, and a piston in gas at rest gets none, however slow it is.
fn closed_strength<M: WallGeometry<D>, const D: usize>(
    fluid: &Fluid<D>,
    topology: &M,
    face: Face,
    shape: &FaceShape<D>,
) -> f64 {
    let norm = |velocity: Point<f64, D>| velocity.abs().sum();
    let on_face = || topology.face_nodes(face).map(|node| fluid.velocity::<f64>(node));
    let cell = CellLanes::single(topology, face.cell);
    let mut speed = 0.0;
    let mut tangential: f64 = 0.0;
    let mut count = |velocity| {
        speed += norm(velocity);
        tangential = tangential.max(M::tangential_length(shape.normal, velocity));
    };
    if cell.read::<f64>(&fluid.density.reader()) > 0.0 {
        (0..cell.corner_count()).for_each(|k| count(fluid.velocity(cell.node_at(k))));
    } else {
        on_face().for_each(count);
    }
    // In vacuum the velocity may be anything.
    if speed.is_nan() || speed > MAX_SPEED {
        return 0.0;
    }
    let negligible = NEGLIGIBLE_SPEED * speed;
    let through = on_face().map(|velocity| shape.normal.dot(velocity).abs()).fold(0.0, f64::max);
    let is_tangent = 1.0 - beyond_rounding(through, negligible + shape.rounding * tangential);
    // A face with no size has no normal, and constrains nodes that move as one.
    let apart = on_face().zip(on_face().skip(1)).map(|(one, next)| norm(one - next)).fold(0.0, f64::max);
    let is_one_node = 1.0 - beyond_rounding(apart, negligible);
    is_tangent + (is_one_node - is_tangent) * shape.collapse
}
