//! Puts a pair of meshes in 2D at the host's coordinates.

use super::boundary::Side;
use super::cell_mesh::CellMesh;
use super::coordinates::{Coordinates, HostNodes};
use super::frame::Frame;
use super::grid::{ENDS, Grid};
use super::pair::{MeshPair, PERIOD_TOLERANCE, Placement};
use super::topology::Topology;
use crate::base::error::{Result, ensure};
use crate::base::simd::Available;
use crate::base::workers::Workers;
use crate::geometry::bounds::Bounds;
use crate::geometry::point::Point;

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
        let mut fill = |placement: &mut Placement<2>, topology: &Topology, coordinates: Coordinates| {
            let source = HostNodes { coordinates, frame: self.frame, topology, index_base: self.index_base };
            placement.nodes.copy(&source, simd, workers)?;
            placement.flags.reset(topology.cell_count())
        };
        fill(&mut self.old, &self.topology, old)?;
        fill(&mut self.new, self.target.as_ref().unwrap_or(&self.topology), new)?;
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
            joined[axis] = self.check_period(grid, axis)?;
        }
        Ok(joined)
    }

    /// Checks that the two sides across `axis` are translates in both meshes. Returns whether they coincide.
    fn check_period(&self, grid: &Grid, axis: usize) -> Result<bool> {
        let strides = [1, grid.nodes()[0]];
        let across = grid.cells[axis] * strides[axis];
        let low_nodes = (0..=grid.cells[1 - axis]).map(|line| line * strides[1 - axis]);
        let meshes = [self.old_mesh(), self.new_mesh()];

        let side_nodes = low_nodes.clone().flat_map(|low| [low, low + across]);
        let magnitude =
            Bounds::around(side_nodes.flat_map(|node| meshes.map(|mesh| mesh.nodes.at(node)))).magnitude();
        let is_negligible =
            |offset: Point| offset.abs().greatest() <= PERIOD_TOLERANCE * magnitude.greatest();

        let period = self.old.nodes.at(across) - self.old.nodes.at(0);
        let [low_side, high_side] = ENDS[axis].map(|edge| Side::BY_EDGE[edge].name());
        for mesh in meshes {
            for low in low_nodes.clone() {
                let high = low + across;
                ensure!(
                    is_negligible(mesh.nodes.at(high) - mesh.nodes.at(low) - period),
                    NotPeriodic,
                    "{}: {} is not {} moved by the period, which the old grid's first nodes on sides {low_side} \
                     and {high_side} set",
                    mesh.name,
                    self.topology.node_name(high as u32, self.index_base),
                    self.topology.node_name(low as u32, self.index_base)
                );
            }
        }
        ensure!(
            !self.frame.is_revolved() || is_negligible(Point([period.x, 0.0])),
            NotPeriodic,
            "sides {low_side} and {high_side} are at different radii; in r-z a period must lie along the axis"
        );
        Ok(is_negligible(period))
    }
}
