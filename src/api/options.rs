//! Options. Changing one that bears on geometry withdraws the grids; the others take effect at once.

use super::engine::{Engine, EngineMesh, check_index_base};
use crate::base::error::{Result, ensure, fail};
use crate::base::simd::{Available, Simd};
use crate::base::workers::Workers;
use crate::mesh::boundary::{Boundary, Coverage, Side};
use crate::mesh::frame::Geometry;
use crate::mesh::polygons::Polygons;
use crate::mesh::topology::Topology;
use crate::reconstruct::limiter::{Limiter, Order};

impl<M: EngineMesh<D>, const D: usize> Engine<M, D> {
    pub fn set_order(&mut self, order: Order) {
        self.options.order = order;
    }

    pub fn set_limiter(&mut self, limiter: Limiter) {
        self.options.limiter = limiter;
    }

    pub fn set_steepness(&mut self, steepness: f64) -> Result {
        ensure!(
            (1.0..f64::INFINITY).contains(&steepness),
            BadOption,
            "steepness is {steepness}; it must be finite and at least 1"
        );
        self.options.steepness = steepness;
        Ok(())
    }

    pub fn set_threads(&mut self, threads: usize) -> Result {
        if !self.workers.has_running(threads) {
            self.workers = Workers::new(threads)?;
        }
        Ok(())
    }

    pub fn set_simd(&mut self, simd: Simd) -> Result {
        self.simd = Available::new(simd)?;
        Ok(())
    }

    pub fn set_index_base(&mut self, index_base: usize) -> Result {
        check_index_base(index_base)?;
        self.meshes.index_base = index_base;
        Ok(())
    }

    pub fn set_wall_tolerance(&mut self, share: f64) -> Result {
        ensure!(share >= 0.0, BadOption, "share is {share}; it must be zero or more");
        let changed = std::mem::replace(&mut self.meshes.wall_tolerance, share) != share;
        self.withdraw_if(changed, "the wall tolerance has changed");
        Ok(())
    }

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
}

/// Options that concern the kinds of mesh in 2D.
impl Engine {
    pub fn set_geometry(&mut self, geometry: Geometry) {
        let changed = std::mem::replace(&mut self.meshes.geometry, geometry) != geometry;
        self.withdraw_if(changed, "the geometry has changed");
    }

    pub fn set_boundary(&mut self, side: Side, kind: Boundary) -> Result {
        let index_base = self.meshes.index_base;
        let changed = match self.moving_topology("boundaries")? {
            Topology::Grid(grid) => grid.set_boundary(side, kind),
            Topology::Polygons(polygons) if side == Side::All => {
                polygons.set_boundary(None, kind, index_base)?
            }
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

    pub fn set_boundary_faces(&mut self, face_nodes: &[[i32; 2]], kind: Boundary) -> Result {
        let index_base = self.meshes.index_base;
        let polygons = self.polygon_mesh("boundary faces", "set_boundary")?;
        let changed = polygons.set_boundary(Some(face_nodes), kind, index_base)?;
        self.withdraw_if(changed, "a boundary has changed");
        Ok(())
    }

    pub fn set_ghosts(&mut self, side: Side, layers: usize) -> Result {
        let Topology::Grid(grid) = self.moving_topology("ghosts")? else {
            fail!(Unsupported, "a polygon mesh has no sides for ghosts; use set_ghost_cells")
        };
        let changed = grid.set_ghosts(side, layers)?;
        self.withdraw_if(changed, "the ghosts have changed");
        Ok(())
    }

    pub fn set_ghost_cells(&mut self, n_ghosts: usize, layers: usize) -> Result {
        self.polygon_mesh("ghost cells", "set_ghosts")?.set_ghosts(n_ghosts, layers)?;
        self.withdraw_if(true, "the ghosts have changed");
        Ok(())
    }

    pub fn set_global_ids(&mut self, ids: &[i64]) -> Result {
        let index_base = self.meshes.index_base;
        self.polygon_mesh("global ids", "nothing: its blocks agree as they are")?
            .set_global_ids(ids, index_base)?;
        self.hydro.memory.forget_cell_order();
        self.withdraw_if(true, "the global ids have changed");
        Ok(())
    }

    /// The mesh, unless this is a transfer between two. `what` names the option, for the message.
    fn moving_topology(&mut self, what: &str) -> Result<&mut Topology> {
        ensure!(
            self.meshes.is_motion(),
            Unsupported,
            "a transfer between two meshes has no {what}; see set_coverage_rule"
        );
        Ok(&mut self.meshes.topology)
    }

    /// Likewise, unless it is a grid. `instead` is what the message recommends for one.
    fn polygon_mesh(&mut self, what: &str, instead: &str) -> Result<&mut Polygons> {
        match self.moving_topology(what)? {
            Topology::Polygons(polygons) => Ok(polygons),
            Topology::Grid(_) => {
                fail!(Unsupported, "{what} are for polygon meshes; a structured grid uses {instead}")
            }
        }
    }
}
