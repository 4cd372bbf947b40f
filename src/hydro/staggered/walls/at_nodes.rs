//! Walls and mirrors for a velocity that is remapped on the dual mesh, and so has no corners of its own.
//!
//! Every constraint is applied to its node. The wall takes the momentum that this removes, as a mirror does, and the
//! node's cells get the kinetic energy.

use super::constraint::{NodeConstraint, kinetic_gain};
use super::face::{WallGeometry, WallKind};
use super::{Walls, canonical, old_velocity};
use crate::base::error::Result;
use crate::base::memory::TryGrow;
use crate::cell_loop::cells::CellLanes;
use crate::cell_loop::nodes::{NodeCorners, NodeLanes};
use crate::geometry::point::Point;
use crate::hydro::fluid::Fluid;
use crate::hydro::staggered::range::VelocityRange;
use crate::hydro::staggered::work::CornerShares;
use crate::mesh::adjacency::Region;
use crate::mesh::pair::MeshPair;

struct WallNode<const D: usize> {
    /// Its indices, and those of its image on the low side of a periodic seam.
    at: [usize; D],
    canonical: [usize; D],
    constraint: NodeConstraint<D>,
    /// The old velocities in its cells, unless it is on a mirror.
    bounds: Option<VelocityRange<f64, D>>,
    /// Its velocity, if it has no mass.
    idle: Option<Point<f64, D>>,
    /// Per mass, from the last step.
    heat: f64,
}

#[derive(Default)]
pub(crate) struct WallNodes<const D: usize> {
    walls: Walls<D>,
    corners: NodeCorners,
    /// Sorted by canonical node.
    nodes: Vec<WallNode<D>>,
}

impl<const D: usize> WallNodes<D> {
    pub fn forget_cell_order(&mut self) {
        self.corners = NodeCorners::default();
    }

    /// Finds the constraints, while the arrays still have the old state.
    pub fn find<M: WallGeometry<D>>(
        &mut self,
        fluid: &Fluid<D>,
        meshes: &MeshPair<M, D>,
        is_bounded: bool,
    ) -> Result {
        let topology = &meshes.topology;
        self.corners.build_on_boundary(topology, |face| topology.face_nodes(face).map(|node| node[0]))?;
        let walls = &mut self.walls;
        walls.list_faces(fluid, meshes, &self.corners)?;
        self.nodes.clear();
        self.nodes.make_room(walls.faces.capacity())?;
        for at_node in walls.faces.chunk_by(|one, other| one.canonical == other.canonical) {
            let mut range = VelocityRange::empty();
            let mut had_mass = false;
            NodeLanes::single(topology, &self.corners, at_node[0].node).each_corner(|corner| {
                let cell = CellLanes::single(topology, corner.cell as u32);
                walls.cells.push(cell.first);
                if cell.read::<f64>(&fluid.density.reader()) > 0.0 {
                    had_mass = true;
                    for k in 0..corner.count {
                        range = range.join(VelocityRange::of(fluid.velocity(cell.node_at(k))));
                    }
                }
            });
            let faces = at_node.iter().map(|entry| &entry.face);
            let is_on_wall = faces.clone().any(|face| face.kind != WallKind::Mirror);
            let is_on_mirror = faces.clone().any(|face| face.kind == WallKind::Mirror);
            let old = old_velocity(fluid, at_node);
            // Nothing moves a mirror, so in vacuum its nodes are at rest whatever the host has there.
            let constraint = NodeConstraint::new::<M>(faces, old.only(is_on_wall || had_mass));
            for image in at_node.chunk_by(|one, other| one.node == other.node).map(|same| same[0]) {
                self.nodes.push(WallNode {
                    at: image.node,
                    canonical: image.canonical,
                    constraint,
                    bounds: (is_bounded && had_mass && !is_on_mirror).then_some(range),
                    idle: (!had_mass).then(|| fluid.velocity(image.node)),
                    heat: 0.0,
                });
            }
        }
        walls.cells.sort_unstable();
        walls.cells.dedup();
        Ok(())
    }

    /// Constrains the nodes of a region's cells, and heats those cells. Returns whether any is now below the floor.
    ///
    /// # Safety
    /// No other thread may use the fluid's arrays meanwhile.
    pub unsafe fn constrain<M: WallGeometry<D>>(
        &mut self,
        fluid: &Fluid<D>,
        topology: &M,
        shares: CornerShares,
        region: Region,
    ) -> bool {
        for node in &mut self.nodes {
            node.heat = 0.0;
            let free = fluid.velocity::<f64>(node.at);
            let is_idle = node.idle.is_some_and(|idle| idle == free || !free.abs().sum().is_finite());
            let lanes = NodeLanes::single(topology, &self.corners, node.at);
            if is_idle || !lanes.any_cell(|cell| topology.is_in(cell, region)) {
                continue;
            }
            let bounds = node.bounds.map(|bounds| bounds.join(VelocityRange::of(free)));
            let constrained = node.constraint.apply(free, bounds.as_ref());
            node.heat = -kinetic_gain(free, constrained);
            for (array, value) in fluid.velocity.iter().zip(constrained.0) {
                // SAFETY: the caller rules out other threads.
                unsafe { array.set(node.at, value) };
            }
        }

        let mut is_any_cold = false;
        for &cell in
            self.walls.cells.iter().filter(|&&cell| fluid.fixes_energy && topology.is_in(cell, region))
        {
            let cell = CellLanes::single(topology, cell);
            let count = cell.corner_count();
            let heat = (0..count).fold(0.0, |sum, k| {
                let node = canonical(topology, cell.node_at(k));
                let found = self.nodes.binary_search_by_key(&node, |entry| entry.canonical);
                let share: f64 = shares.after(cell.slot(k), count);
                found.map_or(sum, |index| share.max(0.0).mul_add(self.nodes[index].heat, sum))
            });
            if heat != 0.0 && cell.read::<f64>(&fluid.density.reader()) > 0.0 {
                let energy = cell.read::<f64>(&fluid.energy.reader()) + heat;
                is_any_cold |= energy < fluid.energy_floor;
                // SAFETY: the caller rules out other threads.
                unsafe { fluid.energy.set(cell.at, energy) };
            }
        }
        is_any_cold
    }
}
