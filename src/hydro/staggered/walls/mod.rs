//! Keeps the normal velocity of nodes on walls, pistons and mirrors.
//!
//! Each boundary [`face`] says how strongly it constrains its nodes, and the faces at a node combine into its
//! [`constraint`]. The kinetic energy that a constraint takes or frees is internal energy, so it does no work.
//!
//! At a wall the constraint is applied to the corners of each [`cell`], and the momentum that it frees goes to
//! the cell's other corners. At a mirror it is applied to nodes, and the momentum is cancelled, just as the
//! reflected cells would cancel it.
//!
//! The formulas that belong to two dimensions are in [`edges`].

mod at_nodes;
mod cell;
mod constraint;
mod edges;
mod face;
mod radial;
mod ramp;

pub(super) use self::at_nodes::WallNodes;
use self::constraint::{NodeConstraint, kinetic_gain};
pub(crate) use self::face::WallGeometry;
use self::face::{WallFace, WallKind};
use super::corners::CellCorner;
use super::spread::SpreadToCorners;
use super::work::{CellArray, StaggeredArrays};
use crate::base::error::Result;
use crate::base::memory::TryGrow;
use crate::cell_loop::cells::CellLanes;
use crate::cell_loop::exclusive::Exclusive;
use crate::cell_loop::nodes::{NodeCorners, NodeLanes};
use crate::geometry::point::{Point, by_axis};
use crate::hydro::fluid::{Fluid, MAX_SPEED, is_within};
use crate::mesh::adjacency::{Face, Region};
use crate::mesh::cell_mesh::CellMesh;
use crate::mesh::pair::MeshPair;

/// A face that constrains its nodes, at one of them.
#[derive(Clone, Copy)]
struct FaceAtNode<const D: usize> {
    /// Its indices in the host's arrays.
    node: [usize; D],
    /// The node's [`canonical`].
    canonical: [usize; D],
    face: WallFace<D>,
}

#[derive(Default)]
pub(super) struct Walls<const D: usize> {
    /// Sorted by node.
    faces: Vec<FaceAtNode<D>>,
    /// For corners. Sorted by [`canonical`] node.
    on_walls: Vec<([usize; D], NodeConstraint<D>)>,
    /// For nodes. Both images of a node on a periodic seam are listed.
    on_mirrors: Vec<([usize; D], NodeConstraint<D>)>,
    /// The cells with a node in `on_walls`.
    cells: Vec<u32>,
    /// For each corner of one cell.
    constraints: Vec<NodeConstraint<D>>,
}

impl<const D: usize> Walls<D> {
    /// Finds the constraints, while the host's arrays still have the old state.
    pub fn find<M: WallGeometry<D>>(
        &mut self,
        fluid: &Fluid<D>,
        meshes: &MeshPair<M, D>,
        node_corners: &NodeCorners,
    ) -> Result {
        let topology = &meshes.topology;
        let had_mass = |cell| fluid.density.reader().get(topology.position(cell)) > 0.0;
        self.list_faces(fluid, meshes, node_corners)?;
        for at_node in self.faces.chunk_by(|one, other| one.canonical == other.canonical) {
            let node = NodeLanes::single(topology, node_corners, at_node[0].node);
            let faces = at_node.iter().map(|entry| &entry.face);
            let walls = faces.clone().filter(|face| face.kind != WallKind::Mirror);
            let is_on_wall = walls.clone().next().is_some();
            let mut old = old_velocity(fluid, at_node);
            if is_on_wall {
                self.on_walls.push((at_node[0].canonical, NodeConstraint::new::<M>(walls, old)));
                node.each_corner(|corner| self.cells.push(corner.cell as u32));
            }
            if faces.clone().any(|face| face.kind == WallKind::Mirror) {
                // Nothing moves a mirror, so in vacuum its nodes are at rest whatever the host has there.
                if !is_on_wall && !node.any_cell(had_mass) {
                    old = Point::zero();
                }
                let constraint = NodeConstraint::new::<M>(faces, old);
                let images = at_node.chunk_by(|one, other| one.node == other.node).map(|same| same[0].node);
                let owned =
                    images.filter(|&image| NodeLanes::single(topology, node_corners, image).is_owned());
                self.on_mirrors.extend(owned.map(|image| (image, constraint)));
            }
        }
        self.cells.sort_unstable();
        self.cells.dedup();
        Ok(())
    }

    /// Fills `faces`, and empties the other lists. All get capacity for every face, so that a steady cycle
    /// allocates nothing when more closed faces come to constrain their nodes.
    fn list_faces<M: WallGeometry<D>>(
        &mut self,
        fluid: &Fluid<D>,
        meshes: &MeshPair<M, D>,
        node_corners: &NodeCorners,
    ) -> Result {
        let topology = &meshes.topology;
        let mut node_count = 0;
        let mut corner_count = 0;
        let mut most_corners = 0;
        self.faces.clear();
        each_wall_face(meshes, |face| {
            let wall = WallFace::new(fluid, meshes, face);
            for node in topology.face_nodes(face) {
                node_count += 1;
                NodeLanes::single(topology, node_corners, node).each_corner(|corner| {
                    corner_count += 1;
                    most_corners = corner.count.max(most_corners);
                });
                if let Some(face) = wall {
                    self.faces.try_push(FaceAtNode { node, canonical: canonical(topology, node), face })?;
                }
            }
            Ok(())
        })?;
        self.faces.make_room(node_count - self.faces.len())?;
        self.faces.sort_unstable_by_key(|entry| (entry.canonical, entry.node, entry.face.key()));
        for list in [&mut self.on_walls, &mut self.on_mirrors] {
            list.clear();
            list.make_room(node_count)?;
        }
        self.cells.clear();
        self.cells.make_room(corner_count)?;
        self.constraints.at_least(most_corners, || NodeConstraint::FREE).map(drop)
    }

    /// Corrects the corner velocities that `spread` has written, at walls.
    ///
    /// # Safety
    /// No other thread may use the work arrays meanwhile.
    pub unsafe fn constrain_corners<M: WallGeometry<D>>(
        &mut self,
        spread: &SpreadToCorners<M, D>,
        has_sectors: bool,
        corners: &mut [CellCorner<f64, D>],
    ) {
        let topology = spread.old.topology;
        for &cell in self.cells.iter().filter(|&&cell| topology.is_in(cell, Region::AtOwnedNodes)) {
            // SAFETY: the caller rules out other threads.
            let cell = unsafe { Exclusive::new(CellLanes::single(topology, cell)) };
            let count = cell.corner_count();
            for (k, constraint) in self.constraints[..count].iter_mut().enumerate() {
                let node = canonical(topology, cell.node_at(k));
                let found = self.on_walls.binary_search_by_key(&node, |entry| entry.0);
                *constraint = found.map_or(NodeConstraint::FREE, |index| self.on_walls[index].1);
            }
            if has_sectors {
                radial::constrain(spread, &cell, &mut corners[..count], &self.constraints[..count]);
            }
            cell::constrain(spread, &cell, &mut corners[..count], &self.constraints[..count]);
        }
    }

    /// Corrects the new velocity and the heat of the nodes on mirrors.
    ///
    /// # Safety
    /// No other thread may use the velocity or the work arrays meanwhile.
    pub unsafe fn constrain_mirror_nodes<M: WallGeometry<D>>(
        &self,
        work: &StaggeredArrays<D>,
        topology: &M,
        node_corners: &NodeCorners,
    ) {
        let has_mass = |cell: u32| work.cells.load::<f64>(CellArray::<D>::MASS, cell as usize) > 0.0;
        for &(at, constraint) in &self.on_mirrors {
            // SAFETY: the caller rules out other threads.
            let node = unsafe { Exclusive::new(NodeLanes::single(topology, node_corners, at)) };
            if node.any_cell(has_mass) {
                let free = work.fluid.velocity(at);
                let constrained = constraint.apply(free, None);
                let heat: f64 = work.node_heat.load(0, node.first());
                node.write_point(&work.fluid.velocity, constrained);
                node.set(&work.node_heat, 0, heat - kinetic_gain(free, constrained));
            }
        }
    }
}

/// Visits the closed, wall and mirror faces, and those that act as mirrors.
fn each_wall_face<M: WallGeometry<D>, const D: usize>(
    meshes: &MeshPair<M, D>,
    mut visit: impl FnMut(Face) -> Result,
) -> Result {
    let old = meshes.old_mesh();
    old.topology.outer_faces(|face| if meshes.is_wall(&old, face) { visit(face) } else { Ok(()) })?;
    M::each_face_on_axis(&old, visit)
}

/// A node's indices, or those of its image on the low side of a periodic seam.
fn canonical<const D: usize>(topology: &impl CellMesh<D>, node: [usize; D]) -> [usize; D] {
    let Some(grid) = topology.grid() else { return node };
    by_axis!(D, |axis| if grid.is_periodic(axis) && node[axis] == grid.cells[axis] { 0 } else { node[axis] })
}

/// The velocity of a node or its periodic image. In vacuum there may be none, and the wall is then taken to be at
/// rest.
fn old_velocity<const D: usize>(fluid: &Fluid<D>, at_node: &[FaceAtNode<D>]) -> Point<f64, D> {
    let mut velocities = at_node.iter().map(|entry| fluid.velocity::<f64>(entry.node));
    velocities.find(|&velocity| is_within(velocity, MAX_SPEED)).unwrap_or(Point::zero())
}
