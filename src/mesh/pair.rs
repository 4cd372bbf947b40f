//! The old and the new mesh of one remap, and the checks that concern both.

use super::adjacency::{Across, Face};
use super::boundary::{Coverage, Side};
use super::cell_mesh::CellMesh;
use super::coordinates::{Coordinates, HostNodes};
use super::flags::CellFlags;
use super::frame::{Frame, Geometry};
use super::grid::{ENDS, Grid};
use super::nodes::NodeCoordinates;
use super::topology::Topology;
use super::view::Mesh;
use crate::base::error::{Result, ensure};
use crate::base::simd::Available;
use crate::base::workers::Workers;
use crate::geometry::bounds::Bounds;
use crate::geometry::moments::Moments;
use crate::geometry::point::Point;
use crate::geometry::polygon::validity::rounding_area;

/// How far periodic sides may be from translates, relative to the size of their coordinates. It is well
/// above rounding, which a host that moves both sides on their own piles up over a long run.
pub(crate) const PERIOD_TOLERANCE: f64 = 1e-11;

#[derive(Default)]
struct Placement<const D: usize> {
    nodes: NodeCoordinates<D>,
    flags: CellFlags,
}

/// Code for the plane alone writes just `MeshPair`.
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
    old: Placement<D>,
    new: Placement<D>,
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
        match mesh.topology.across(face.cell.into(), face.number as usize) {
            Across::Boundary(kind) if self.is_motion() => kind.is_wall(),
            Across::Boundary(_) => self.coverage == Coverage::Conserve,
            _ => false,
        }
    }
}

impl MeshPair {
    /// Copies the coordinates in and checks the nodes. The cells are not checked yet.
    pub fn place(
        &mut self,
        old: Coordinates,
        new: Coordinates,
        simd: Available,
        workers: &mut Workers,
    ) -> Result {
        self.frame = Frame::new(self.geometry, &self.topology, old);
        let (frame, index_base) = (self.frame, self.index_base);
        let topologies = [&self.topology, self.target.as_ref().unwrap_or(&self.topology)];
        for (k, (placement, coordinates)) in
            [(&mut self.old, old), (&mut self.new, new)].into_iter().enumerate()
        {
            let topology = topologies[k];
            placement.nodes.copy(&HostNodes { coordinates, frame, topology, index_base }, simd, workers)?;
            placement.flags.reset(topology.cell_count())?;
        }
        if let Some(Topology::Polygons(polygons)) = &mut self.target {
            polygons.wind_anticlockwise(&self.new.nodes);
        }
        let joined = self.topology.grid().map(|grid| self.check_periodic(grid)).transpose()?;
        match &mut self.topology {
            Topology::Grid(grid) => grid.joined = joined.unwrap_or_default(),
            Topology::Polygons(polygons) => polygons.wind_anticlockwise(&self.old.nodes),
        }
        Ok(())
    }

    /// Returns which axes have periodic sides that coincide.
    fn check_periodic(&self, grid: &Grid) -> Result<[bool; 2]> {
        grid.check_periodic_pairs()?;
        let mut joined = [false; 2];
        for axis in (0..2).filter(|&axis| grid.is_periodic(axis)) {
            let [ni, _] = grid.nodes();
            let (across, along) = if axis == 0 { (grid.cells[0], ni) } else { (grid.cells[1] * ni, 1) };
            let lines = (0..=grid.cells[1 - axis]).map(|line| [line * along, line * along + across]);
            let meshes = [self.old_mesh(), self.new_mesh()];
            let ends = lines.clone().flatten().flat_map(|node| meshes.map(|mesh| mesh.nodes.at(node)));
            let reach = Bounds::around(ends).reach();
            let is_nil = |gap: Point| gap.x.abs().max(gap.y.abs()) <= PERIOD_TOLERANCE * reach.x.max(reach.y);

            let period = self.old.nodes.at(across) - self.old.nodes.at(0);
            let [low_side, high_side] = ENDS[axis].map(|edge| Side::BY_EDGE[edge].name());
            for (mesh, [low, high]) in
                meshes.iter().flat_map(|mesh| lines.clone().map(move |line| (mesh, line)))
            {
                ensure!(
                    is_nil(mesh.nodes.at(high) - mesh.nodes.at(low) - period),
                    NotPeriodic,
                    "{}: {} is not {} moved by the period, which the old grid's first nodes on sides {low_side} \
                     and {high_side} set",
                    mesh.name,
                    self.topology.node_name(high as u32, self.index_base),
                    self.topology.node_name(low as u32, self.index_base)
                );
            }
            ensure!(
                !self.frame.is_revolved() || is_nil(Point([period.x, 0.0])),
                NotPeriodic,
                "sides {low_side} and {high_side} are at different radii; in r-z a period must lie along the axis"
            );
            joined[axis] = is_nil(period);
        }
        Ok(joined)
    }

    /// The volume that a face of a moving mesh sweeps outward, and the most that rounding accounts for.
    pub fn swept(&self, face: Face, revolved: bool) -> (f64, f64) {
        let ([a, b], [new_a, new_b]) =
            (self.old_mesh().ends(face, [0; 2]), self.new_mesh().ends(face, [0; 2]));
        let corners = [a, new_a, new_b, b];
        let volume = Moments::polygon(&corners.map(|corner| corner - a), revolved.then_some(a.x)).volume;
        let bounds = Bounds::around(corners);
        (volume, rounding_area(bounds.reach(), bounds.size()) * if revolved { bounds.reach().x } else { 1.0 })
    }

    /// Refuses a wall face that sweeps too much of its cell, which most likely was meant to be open.
    pub fn check_walls(&self) -> Result {
        let (old, new) = (self.old_mesh(), self.new_mesh());
        self.topology.outer_faces(|face| {
            if !(self.is_motion() && self.is_wall(&old, face) && self.topology.owns(face.cell)) {
                return Ok(());
            }
            let (swept, noise) = self.swept(face, false);
            if swept.abs() <= noise {
                return Ok(());
            }
            let share = swept.abs() / if old.is_flat(face.cell) { new.area(face.cell) } else { old.area(face.cell) };
            let (edge, corners) = (face.number as usize, self.topology.corner_count(face.cell));
            let end = |corner| self.topology.node_name(self.topology.node(face.cell, corner), self.index_base);
            ensure!(
                share <= self.wall_tolerance,
                BoundaryMoved,
                "{}: the closed face{}{} of {}, from {} to {}, sweeps {share:.3} of its cell, and {} is allowed; \
                 if the boundary is meant to move, make it OPEN",
                new.name,
                old.grid().map_or("", |_| " on side "),
                old.grid().map_or("", |_| Side::BY_EDGE[edge].name()),
                old.cell_name(face.cell),
                end(edge),
                end((edge + 1) % corners),
                self.wall_tolerance
            );
            Ok(())
        })
    }
}
