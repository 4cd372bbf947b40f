//! Options. Changing one that bears on geometry withdraws the grids; the others take effect at once.

use super::{Grids, Remap};
use crate::base::error::{Result, ensure, fail};
use crate::base::simd::{Available, Simd};
use crate::base::workers::Workers;
use crate::mesh::boundary::{Boundary, Coverage, Side};
use crate::mesh::frame::Geometry;
use crate::mesh::polygons::Polygons;
use crate::mesh::topology::Topology;
use crate::reconstruct::limiter::{Limiter, Order};

pub(super) fn check_index_base(base: usize) -> Result {
    ensure!(base <= 1, BadOption, "index_base is {}; it must be 0 or 1", base as isize);
    Ok(())
}

impl Remap {
    /// Sets the order of accuracy; second by default.
    pub fn set_order(&mut self, order: Order) {
        self.order = order;
    }

    /// Sets the limiter of second-order remaps. It may differ from one call to the next on the same grids.
    pub fn set_limiter(&mut self, limiter: Limiter) {
        self.limiter = limiter;
    }

    /// Sets how sharply [`Limiter::Steepening`] keeps jumps: at least 1, and 2.9 by default.
    pub fn set_steepness(&mut self, steepness: f64) -> Result {
        ensure!(
            (1.0..f64::INFINITY).contains(&steepness),
            BadOption,
            "steepness is {steepness}; it must be finite and at least 1"
        );
        self.steepness = steepness;
        Ok(())
    }

    /// Sets the number of threads, the caller's included: 1 by default, and 0 for every core that the
    /// process may use. Results do not depend on it.
    pub fn set_threads(&mut self, threads: usize) -> Result {
        if !self.workers.has_running(threads) {
            self.workers = Workers::new(threads)?;
        }
        Ok(())
    }

    /// Sets the instruction set; [`Simd::best`] by default. Results do not depend on it.
    pub fn set_simd(&mut self, simd: Simd) -> Result {
        self.simd = Available::new(simd)?;
        Ok(())
    }

    /// Sets whether cells and nodes are counted from 0 or from 1, in messages and in lists of nodes.
    pub fn set_index_base(&mut self, index_base: usize) -> Result {
        check_index_base(index_base)?;
        self.meshes.index_base = index_base;
        Ok(())
    }

    /// Sets planar or r-z geometry. A change withdraws the grids.
    pub fn set_geometry(&mut self, geometry: Geometry) {
        let changed = std::mem::replace(&mut self.meshes.geometry, geometry) != geometry;
        self.withdraw_if(changed, "the geometry has changed");
    }

    /// Sets what happens at a side; a polygon mesh has only [`Side::All`]. A change withdraws the grids.
    pub fn set_boundary(&mut self, side: Side, kind: Boundary) -> Result {
        let base = self.meshes.index_base;
        let changed = match self.moving_topology("boundaries")? {
            Topology::Grid(grid) => grid.set_boundary(side, kind),
            Topology::Polygons(polygons) if side == Side::All => polygons.set_boundary(None, kind, base)?,
            Topology::Polygons(_) => {
                fail!(
                    Unsupported,
                    "side: a polygon mesh has no side {}; use ALL, or set_boundary_faces",
                    side.name()
                )
            }
        };
        self.withdraw_if(changed, "a boundary has changed");
        Ok(())
    }

    /// Sets the kind of some boundary faces of a polygon mesh, each given by its two nodes in either order.
    /// A change withdraws the grids.
    pub fn set_boundary_faces(&mut self, face_nodes: &[[i32; 2]], kind: Boundary) -> Result {
        let base = self.meshes.index_base;
        let changed = self.polygon_mesh("boundary faces", "set_boundary")?.set_boundary(
            Some(face_nodes),
            kind,
            base,
        )?;
        self.withdraw_if(changed, "a boundary has changed");
        Ok(())
    }

    /// Sets the share of its cell's area that a closed face may sweep: 0.25 by default, and infinity for
    /// no check. A change withdraws the grids.
    pub fn set_wall_tolerance(&mut self, share: f64) -> Result {
        ensure!(share >= 0.0, BadOption, "share is {share}; it must be zero or more");
        let changed = std::mem::replace(&mut self.meshes.wall_tolerance, share) != share;
        self.withdraw_if(changed, "the wall tolerance has changed");
        Ok(())
    }

    /// Makes the outer `layers` of a grid's cells on a side ghosts, which are read and never written.
    /// They take the place of that side's boundary. A change withdraws the grids.
    pub fn set_ghosts(&mut self, side: Side, layers: usize) -> Result {
        let Topology::Grid(grid) = self.moving_topology("ghosts")? else {
            fail!(Unsupported, "a polygon mesh has no sides for ghosts; use set_ghost_cells")
        };
        let changed = grid.set_ghosts(side, layers)?;
        self.withdraw_if(changed, "the ghosts have changed");
        Ok(())
    }

    /// Makes the last `n_ghosts` cells of a polygon mesh ghosts. They must include every cell within
    /// `layers` steps of an owned one, where a step is to any cell that shares a node. Withdraws the grids.
    pub fn set_ghost_cells(&mut self, n_ghosts: usize, layers: usize) -> Result {
        self.polygon_mesh("ghost cells", "set_ghosts")?.set_ghosts(n_ghosts, layers)?;
        self.withdraw_if(true, "the ghosts have changed");
        Ok(())
    }

    /// Gives each cell of a polygon mesh its number in the whole mesh. Sums follow these numbers, so that
    /// any partition gives the same bits. Withdraws the grids.
    pub fn set_global_ids(&mut self, ids: &[i64]) -> Result {
        let base = self.meshes.index_base;
        self.polygon_mesh("global ids", "nothing: its blocks agree as they are")?
            .set_global_ids(ids, base)?;
        self.hydro.forget_cell_order();
        self.withdraw_if(true, "the global ids have changed");
        Ok(())
    }

    /// Sets what a transfer [`between`](Self::between) two meshes does where they do not cover the same
    /// ground. A change withdraws the grids.
    pub fn set_coverage_rule(&mut self, rule: Coverage) -> Result {
        ensure!(
            !self.meshes.is_motion(),
            Unsupported,
            "a coverage rule is for a transfer between two meshes; use set_boundary"
        );
        let changed = std::mem::replace(&mut self.meshes.coverage, rule) != rule;
        self.withdraw_if(changed, "the coverage rule has changed");
        Ok(())
    }

    pub(super) fn withdraw_if(&mut self, changed: bool, reason: &'static str) {
        if changed && !matches!(self.grids, Grids::Unset(_)) {
            self.grids = Grids::Unset(reason);
        }
    }

    fn moving_topology(&mut self, what: &str) -> Result<&mut Topology> {
        ensure!(
            self.meshes.is_motion(),
            Unsupported,
            "a transfer between two meshes has no {what}; see set_coverage_rule"
        );
        Ok(&mut self.meshes.topology)
    }

    fn polygon_mesh(&mut self, what: &str, instead: &str) -> Result<&mut Polygons> {
        match self.moving_topology(what)? {
            Topology::Polygons(polygons) => Ok(polygons),
            Topology::Grid(_) => {
                fail!(Unsupported, "{what} are for polygon meshes; a structured grid uses {instead}")
            }
        }
    }
}
