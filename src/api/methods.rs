//! The choice of method, and the flux methods' options.

use super::{Grids, Remap};
use crate::base::error::{Result, ensure, fail};
use crate::base::workers::Workers;
use crate::flux::scheme::{Scheme, Slope, StepLimit, Stepping};
use crate::flux::{Flux, MAX_SUBSTEPS, Setting};
use crate::mesh::adjacency::Region;
use crate::mesh::cell_mesh::CellMesh;
use crate::reconstruct::limiter::{Limiter, Order};

/// How a remap finds what each new cell receives. All but the first are *flux methods*, which need a
/// structured grid.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Method {
    /// Integrates over the exact overlaps of old and new cells. For any mesh and any move.
    #[default]
    Overlap,
    /// Donor cell: each edge takes what it sweeps from the cell that it moves into.
    Dcu,
    /// Corner transport: donor cell, and what passes between cells that share only a corner.
    Ctu,
    /// Donor cell, with each half of an edge moving with its own node, so that a turning edge has a flux.
    MultipointDcu,
    /// Corner transport, with each half of an edge moving with its own node.
    MultipointCtu,
}

impl Remap {
    /// Sets the method. A change withdraws the grids.
    pub fn set_method(&mut self, method: Method) -> Result {
        ensure!(
            method == Method::Overlap || self.meshes.topology.grid().is_some(),
            Unsupported,
            "method: the flux methods need one structured grid; polygons, and transfers between two meshes, \
             take OVERLAP"
        );
        let changed = std::mem::replace(&mut self.method, method) != method;
        self.withdraw_if(changed, "the method has changed");
        Ok(())
    }

    /// Sets whether the flux methods are corrected to stay within bounds, as they are by default. Without
    /// that they are the published schemes, which overshoot and cannot carry tracers. A change withdraws the
    /// grids.
    pub fn set_flux_correction(&mut self, corrected: bool) {
        let changed = std::mem::replace(&mut self.flux_correction, corrected) != corrected;
        self.withdraw_if(changed, "the flux correction has changed");
    }

    /// Sets the fewest sub-steps that a flux method takes: 1 by default. The grids stay set.
    ///
    /// A grid with ghosts never takes more, since its neighbours would not know. Give every block the
    /// largest of their [`substeps`](Self::substeps), and that many times the ghost layers of one step.
    pub fn set_min_substeps(&mut self, count: usize) -> Result {
        ensure!(
            (1..=MAX_SUBSTEPS).contains(&count),
            BadOption,
            "count is {count}; it must be from 1 to {MAX_SUBSTEPS}"
        );
        self.min_substeps = count;
        Ok(())
    }

    /// The number of sub-steps that the present grids need, and no fewer than the minimum; 1 for the
    /// overlap method.
    pub fn substeps(&mut self) -> Result<usize> {
        if self.method == Method::Overlap {
            return self.check_grids().map(|()| 1);
        }
        self.prepare_fluxes(false).map(|(_, count, ..)| count)
    }

    /// Options may be set in any order, so this waits until they are used.
    pub(super) fn check_limiter(&self) -> Result {
        match (self.method == Method::Overlap, self.limiter) {
            (true, Limiter::Minmod | Limiter::Mc | Limiter::Superbee) => fail!(
                Unsupported,
                "limiter: MINMOD, MC and SUPERBEE are for the flux methods, such as MULTIPOINT_CTU; the method \
                 OVERLAP takes DEFAULT, NONE, BARTH_JESPERSEN, PIECEWISE or STEEPENING"
            ),
            (false, Limiter::BarthJespersen | Limiter::Piecewise | Limiter::Steepening) => fail!(
                Unsupported,
                "limiter: BARTH_JESPERSEN, PIECEWISE and STEEPENING are for the method OVERLAP; the flux \
                 methods take DEFAULT, NONE, MINMOD, MC or SUPERBEE"
            ),
            _ => Ok(()),
        }
    }

    /// Refuses a remap that the present options, grids and ghosts do not allow.
    pub(super) fn check_ready(&mut self, is_mass: bool, has_tracers: bool) -> Result {
        if self.method == Method::Overlap {
            return self.prepare().map(drop);
        }
        let count = self.substeps()?;
        ensure!(
            self.flux_correction || !is_mass,
            Unsupported,
            "flux correction: it is off, but it is what carries a density and its tracers; turn it on, or \
             remap fields only"
        );
        ensure!(
            count == self.min_substeps || self.meshes.topology.ghost_layers().is_none(),
            TooFewGhosts,
            "the move needs {count} sub-steps, and blocks with ghosts must agree on that: give each block's \
             set_min_substeps the largest count of any, or move the grid less"
        );
        self.meshes.topology.check_ghost_layers(self.flux_ghost_depth(is_mass, has_tracers))
    }

    pub(super) fn flux_ghost_depth(&self, is_mass: bool, has_tracers: bool) -> usize {
        // The outermost nodes' departure points are one-sided, and only first order reads those nodes.
        let for_departures = usize::from(self.meshes.is_transport && self.order == Order::First);
        self.min_substeps * self.flux_scheme(is_mass).rings(has_tracers) + for_departures
    }

    fn flux_scheme(&self, is_mass: bool) -> Scheme {
        let slope = match self.limiter {
            Limiter::None => Slope::Centred,
            Limiter::Minmod => Slope::Minmod,
            Limiter::Superbee => Slope::Superbee,
            _ => Slope::MonotonisedCentral,
        };
        let slope = (self.order == Order::Second).then_some(slope);
        let corners = matches!(self.method, Method::Ctu | Method::MultipointCtu);
        let stepping = Stepping {
            multipoint: matches!(self.method, Method::MultipointDcu | Method::MultipointCtu),
            limit: if corners && !self.flux_correction { StepLimit::EdgeInflow } else { StepLimit::Outflow },
        };
        let corrected = is_mass || (self.flux_correction && slope != Some(Slope::Centred));
        Scheme { stepping, corners, slope, corrected }
    }

    /// Surveys the grids, unless that is done, and lends out the parts of a remap with its sub-step count.
    pub(super) fn prepare_fluxes(
        &mut self,
        is_mass: bool,
    ) -> Result<(Setting<'_>, usize, &mut Flux, &mut Workers)> {
        self.check_grids()?;
        self.check_limiter()?;
        let (scheme, least) = (self.flux_scheme(is_mass), self.min_substeps);
        let grid = self.meshes.topology.grid().expect("set_method has refused any other mesh");
        let setting = Setting {
            meshes: &self.meshes,
            grid,
            scheme,
            state: None,
            region: Region::Owned,
            simd: self.simd,
        };
        let count = match self.grids {
            Grids::Counted { from, substeps } if (from..=substeps).contains(&least) => substeps,
            _ => {
                let substeps = self.flux.survey(setting, least, &mut self.workers)?;
                self.grids = Grids::Counted { from: least, substeps };
                substeps
            }
        };
        Ok((setting, count, &mut self.flux, &mut self.workers))
    }

    /// What `set_grids` does for a flux method, once the coordinates are in.
    pub(super) fn survey_fluxes(&mut self) -> Result {
        self.grids = Grids::Surveyed;
        self.prepare_fluxes(false)?;
        self.meshes.check_walls()?;
        self.meshes.topology.check_ghost_layers(self.flux_ghost_depth(false, false))
    }
}
