//! The old and the new mesh of one remap.

use super::adjacency::{Across, Face};
use super::boundary::Coverage;
use super::cell_mesh::CellMesh;
use super::flags::CellFlags;
use super::frame::{Frame, Geometry};
use super::nodes::NodeCoordinates;
use super::topology::Topology;
use super::view::Mesh;
use crate::base::error::Result;

/// How far periodic sides may be from translates, relative to the size of their coordinates. It is well
/// above rounding, which a host that moves both sides on their own piles up over a long run.
pub(crate) const PERIOD_TOLERANCE: f64 = 1e-11;

/// What changes with a mesh's coordinates.
#[derive(Default)]
pub(super) struct Placement<const D: usize> {
    pub nodes: NodeCoordinates<D>,
    pub flags: CellFlags,
}

/// Code that is only for 2D writes just `MeshPair`.
pub(crate) struct MeshPair<M = Topology, const D: usize = 2> {
    pub topology: M,
    /// The new mesh's topology, if it is not the old one's.
    pub target: Option<M>,
    pub geometry: Geometry,
    pub coverage: Coverage,
    /// The share of its cell that a wall face may sweep.
    pub wall_tolerance: f64,
    pub index_base: usize,
    /// The old mesh stands still in a flow, and the new one is its departure points.
    pub is_transport: bool,
    pub frame: Frame<D>,
    pub(super) old: Placement<D>,
    pub(super) new: Placement<D>,
}

impl<M: CellMesh<D>, const D: usize> MeshPair<M, D> {
    pub fn new(topology: M, target: Option<M>, index_base: usize) -> Self {
        Self {
            topology,
            target,
            geometry: Geometry::default(),
            coverage: Coverage::default(),
            wall_tolerance: 0.25,
            index_base,
            is_transport: false,
            frame: Frame::default(),
            old: Placement::default(),
            new: Placement::default(),
        }
    }

    /// [`CellMesh::list_neighbours`], for both meshes.
    pub fn list_neighbours(&mut self) -> Result {
        self.topology.list_neighbours()?;
        self.target.as_mut().map_or(Ok(()), M::list_neighbours)
    }

    pub fn new_topology(&self) -> &M {
        self.target.as_ref().unwrap_or(&self.topology)
    }

    /// Whether the two meshes are the same cells, moved.
    #[inline]
    pub fn is_motion(&self) -> bool {
        self.target.is_none()
    }

    fn mesh<'a>(&self, topology: &'a M, placement: &'a Placement<D>, name: &'static str) -> Mesh<'a, M, D> {
        let Placement { nodes, flags } = placement;
        Mesh { topology, nodes, flags, revolved: self.frame.is_revolved(), name, index_base: self.index_base }
    }

    pub fn old_mesh(&self) -> Mesh<'_, M, D> {
        self.mesh(&self.topology, &self.old, if self.is_transport { "x, y" } else { "x_old, y_old" })
    }

    pub fn new_mesh(&self) -> Mesh<'_, M, D> {
        self.mesh(
            self.new_topology(),
            &self.new,
            if self.is_transport { "the departure points of u, v" } else { "x_new, y_new" },
        )
    }

    /// Whether nothing may cross an outer face of either mesh.
    pub fn is_wall(&self, mesh: &Mesh<M, D>, face: Face) -> bool {
        match mesh.across(face) {
            Across::Boundary(kind) if self.is_motion() => kind.is_wall(),
            Across::Boundary(_) => self.coverage == Coverage::Conserve,
            _ => false,
        }
    }
}
