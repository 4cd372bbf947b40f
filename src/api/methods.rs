//! The choice of method, and the flux methods' options.

use super::choices::Method;
use super::engine::Engine;
use crate::base::error::{Result, ensure};
use crate::flux::MAX_SUBSTEPS;
use crate::mesh::cell_mesh::CellMesh;

impl Engine {
    pub fn set_method(&mut self, method: Method) -> Result {
        ensure!(
            method == Method::Overlap || self.meshes.topology.grid().is_some(),
            Unsupported,
            "method: the flux methods need one structured grid; polygons, and transfers between two meshes, \
             take OVERLAP"
        );
        let changed = std::mem::replace(&mut self.options.method, method) != method;
        self.withdraw_if(changed, "the method has changed");
        Ok(())
    }

    pub fn set_flux_correction(&mut self, corrected: bool) {
        let changed = std::mem::replace(&mut self.options.flux_correction, corrected) != corrected;
        self.withdraw_if(changed, "the flux correction has changed");
    }

    pub fn set_min_substeps(&mut self, count: usize) -> Result {
        ensure!(
            (1..=MAX_SUBSTEPS).contains(&count),
            BadOption,
            "count is {count}; it must be from 1 to {MAX_SUBSTEPS}"
        );
        self.options.min_substeps = count;
        Ok(())
    }

    pub fn substeps(&mut self) -> Result<usize> {
        if self.options.method == Method::Overlap {
            return self.check_grids().map(|()| 1);
        }
        self.prepare_fluxes(false).map(|(_, count, ..)| count)
    }

    /// Refuses a remap that the present options, grids and ghosts do not allow.
    pub(super) fn check_ready(&mut self, is_mass: bool, has_tracers: bool) -> Result {
        if self.options.method == Method::Overlap {
            return self.prepare().map(drop);
        }
        let count = self.substeps()?;
        ensure!(
            self.options.flux_correction || !is_mass,
            Unsupported,
            "flux correction: it is off, but it is what carries a density and its tracers; turn it on, or \
             remap fields only"
        );
        ensure!(
            count == self.options.min_substeps || self.meshes.topology.ghost_layers().is_none(),
            TooFewGhosts,
            "the move needs {count} sub-steps, and blocks with ghosts must agree on that: give each block's \
             set_min_substeps the largest count of any, or move the grid less"
        );
        self.meshes.topology.check_ghost_layers(self.flux_ghost_depth(is_mass, has_tracers))
    }
}
