//! Keeps the normal velocity of nodes on walls, pistons and mirrors.
//!
//! Each boundary [`face`] says how firmly it constrains its nodes, and the faces at a node combine into its
//! [`constraint`]. The kinetic energy that a constraint takes or frees is internal energy, so it does no work.
//!
//! At a wall the constraint is applied to the corners of each [`cell`], and the momentum that it frees goes to
//! the cell's other corners. At a mirror it is applied to nodes, and the momentum is cancelled, just as the
//! reflected cells would cancel it.

mod cell;
mod constraint;
mod face;

use self::constraint::NodeConstraint;
use self::face::{Kind, WallFace, each_wall_face};
use super::corners::Corner;
use super::nodes::NodeCorners;
use super::spread::Spread;
use super::staggered::{MASS, Work};
use super::{Fluid, MAX_SPEED};
use crate::base::error::Result;
use crate::base::memory::TryGrow;
use crate::cell_loop::cells::Cells;
use crate::geometry::point::Point;
use crate::mesh::adjacency::Region;
use crate::mesh::cell_mesh::CellMesh;
use crate::mesh::pair::MeshPair;
use crate::mesh::topology::Topology;
use crate::reconstruct::velocity::kinetic;

/// A node's place in the host's arrays.
type Node = [usize; 2];

/// One end of a face that constrains its nodes.
#[derive(Clone, Copy)]
struct FaceEnd {
    node: Node,
    /// The node's [`original`].
    original: Node,
    face: WallFace,
}

#[derive(Default)]
pub(super) struct Walls {
    /// Sorted by node.
    ends: Vec<FaceEnd>,
    /// For corners. Sorted by [`original`] node.
    on_walls: Vec<(Node, NodeConstraint)>,
    /// For nodes. Both twins of a periodic seam are listed.
    on_mirrors: Vec<(Node, NodeConstraint)>,
    /// The cells with a node in `on_walls`.
    cells: Vec<u32>,
    /// For each corner of one cell.
    constraints: Vec<NodeConstraint>,
}

impl Walls {
    /// Finds the constraints, while the host's arrays still have the old state.
    pub fn find(&mut self, fluid: &Fluid, meshes: &MeshPair, node_corners: &NodeCorners) -> Result {
        let topology = &meshes.topology;
        self.list_ends(fluid, meshes, node_corners)?;
        for ends in self.ends.chunk_by(|one, other| one.original == other.original) {
            let faces = ends.iter().map(|end| &end.face);
            let walls = faces.clone().filter(|face| face.kind != Kind::Mirror);
            let is_on_wall = walls.clone().next().is_some();
            let mut old = old_velocity(fluid, ends);
            if is_on_wall {
                self.on_walls.push((ends[0].original, NodeConstraint::new(walls, old)));
                node_corners.visit(topology, ends[0].node, |corner| self.cells.push(corner.cell as u32));
            }
            if faces.clone().any(|face| face.kind == Kind::Mirror) {
                // Nothing moves a mirror, so in vacuum its nodes are at rest whatever the host has there.
                if !is_on_wall && !had_mass(fluid, topology, node_corners, ends[0].node) {
                    old = Point::zero();
                }
                let constraint = NodeConstraint::new(faces, old);
                let twins = ends.chunk_by(|one, other| one.node == other.node).map(|same| same[0].node);
                let owned = twins.filter(|&node| node_corners.is_owned(topology, node));
                self.on_mirrors.extend(owned.map(|node| (node, constraint)));
            }
        }
        self.cells.sort_unstable();
        self.cells.dedup();
        Ok(())
    }

    /// Fills `ends`, and empties the other lists. All get room for every face, so that a steady cycle
    /// allocates nothing when more closed faces come to constrain their nodes.
    fn list_ends(&mut self, fluid: &Fluid, meshes: &MeshPair, node_corners: &NodeCorners) -> Result {
        let topology = &meshes.topology;
        let mut end_count = 0;
        let mut corner_count = 0;
        let mut most_corners = 0;
        self.ends.clear();
        each_wall_face(meshes, |face| {
            let nodes = face::nodes(topology, face);
            end_count += nodes.len();
            for node in nodes {
                node_corners.visit(topology, node, |corner| {
                    corner_count += 1;
                    most_corners = corner.count.max(most_corners);
                });
            }
            let Some(face) = WallFace::new(fluid, meshes, face) else { return Ok(()) };
            let ends = nodes.map(|node| FaceEnd { node, original: original(topology, node), face });
            ends.into_iter().try_for_each(|end| self.ends.try_push(end))
        })?;
        self.ends.make_room(end_count - self.ends.len())?;
        self.ends.sort_unstable_by_key(|end| (end.original, end.node, end.face.key()));
        for list in [&mut self.on_walls, &mut self.on_mirrors] {
            list.clear();
            list.make_room(end_count)?;
        }
        self.cells.clear();
        self.cells.make_room(corner_count)?;
        self.constraints.at_least(most_corners, || NodeConstraint::FREE).map(drop)
    }

    /// Corrects the corner velocities that `spread` has written, at walls.
    pub fn constrain_corners(&mut self, spread: &Spread, corners: &mut [Corner<f64>]) {
        let topology = spread.old.topology;
        for &cell in self.cells.iter().filter(|&&cell| topology.is_in(cell, Region::AtOwnedNodes)) {
            let cells = single_cell(topology, cell);
            let count = topology.corner_count(cell);
            for (k, constraint) in self.constraints[..count].iter_mut().enumerate() {
                let node = original(topology, cells.node(k).0);
                let found = self.on_walls.binary_search_by_key(&node, |entry| entry.0);
                *constraint = found.map_or(NodeConstraint::FREE, |index| self.on_walls[index].1);
            }
            cell::constrain(spread, &cells, &mut corners[..count], &self.constraints[..count]);
        }
    }

    /// Corrects the new velocity and the heat of the nodes on mirrors.
    pub fn reflect(&self, work: &Work, topology: &Topology, node_corners: &NodeCorners) {
        for &([i, j], constraint) in &self.on_mirrors {
            let mut has_mass = false;
            node_corners.visit(topology, [i, j], |corner| {
                has_mass |= work.cells.load::<f64>(MASS, corner.cell) > 0.0
            });
            if !has_mass {
                continue;
            }
            let free = work.fluid.velocity([i, j]);
            let constrained = constraint.apply(free, None);
            let index = j * topology.nodes()[0] + i;
            // SAFETY: no other thread is at work.
            unsafe {
                work.fluid.velocity[0].set([i, j], constrained.x);
                work.fluid.velocity[1].set([i, j], constrained.y);
                work.nodes.store(0, index, work.nodes.load::<f64>(0, index) - cost(free, constrained));
            }
        }
    }
}

/// A node's place, or that of its twin on the low side of a periodic seam.
fn original(topology: &Topology, node: Node) -> Node {
    let Some(grid) = topology.grid() else { return node };
    [0, 1].map(|axis| if grid.is_periodic(axis) && node[axis] == grid.cells[axis] { 0 } else { node[axis] })
}

/// The velocity of a node or its twin. In vacuum there may be none, and the wall is then taken to be at rest.
fn old_velocity(fluid: &Fluid, ends: &[FaceEnd]) -> Point {
    let is_valid = |velocity: &Point| velocity.x.abs() <= MAX_SPEED && velocity.y.abs() <= MAX_SPEED;
    ends.iter().map(|end| fluid.velocity(end.node)).find(is_valid).unwrap_or(Point::zero())
}

fn had_mass(fluid: &Fluid, topology: &Topology, node_corners: &NodeCorners, node: Node) -> bool {
    let mut has_mass = false;
    node_corners.visit(topology, node, |corner| {
        let [i, j] = topology.position(corner.cell as u32);
        has_mass |= fluid.density.reader().get([i, j]) > 0.0;
    });
    has_mass
}

fn single_cell(topology: &Topology, cell: u32) -> Cells<'_> {
    Cells::single(topology, cell, topology.position(cell))
}

/// The kinetic energy that a change of velocity takes, without cancellation.
fn cost(from: Point, to: Point) -> f64 {
    (to - from).dot(from) + kinetic(to - from)
}

/// 0 up to `low`, 1 from `high` on, and linear between. NaN gives 1.
fn ramp(value: f64, [low, high]: [f64; 2]) -> f64 {
    if value <= low { 0.0 } else { ((value - low) / (high - low)).min(1.0) }
}

/// 0 for a value that `rounding` accounts for, and 1 from three times that on.
fn beyond_rounding(value: f64, rounding: f64) -> f64 {
    ramp(value, [rounding, 3.0 * rounding])
}
