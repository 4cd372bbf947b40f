//! The choice of method, the flux correction, and sub-steps.

use super::choices::{Family, Method};
use super::engine::{Engine, EngineMesh};
use crate::base::error::{Result, ensure};
use crate::flux::MAX_SUBSTEPS;

impl<M: EngineMesh<D>, const D: usize> Engine<M, D> {
    pub fn set_method(&mut self, method: Method) -> Result {
        ensure!(
            method.family() != Family::Swept || self.meshes.is_motion(),
            Unsupported,
            "method: the swept methods follow one mesh as it moves; a transfer between two takes OVERLAP"
        );
        ensure!(
            method != Method::SweptLogical || self.meshes.topology.grid().is_some(),
            Unsupported,
            "method: SWEPT_LOGICAL needs a structured grid; any other mesh takes SWEPT or OVERLAP"
        );
        ensure!(
            method.family() != Family::Flux || self.meshes.topology.grid().is_some(),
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
        self.count_substeps(false)
    }
}
