//! The engine behind every handle: its meshes, options, threads and work memory, and the work that all
//! remaps on one pair of grids share.

use super::choices::Method;
use super::hydro_work::{Floors, Hydro, Totals};
use super::numerics::Numerics;
use crate::arrays::aliasing::Aliasing;
use crate::base::error::{Result, ensure, fail};
use crate::base::memory::TryGrow;
use crate::base::simd::Available;
use crate::base::workers::Workers;
use crate::flux::{Flux, FluxSetting};
use crate::geometry::point::Point;
use crate::mesh::adjacency::MAX_COUNT;
use crate::mesh::adjacency::Region;
use crate::mesh::cell_mesh::CellMesh;
use crate::mesh::coordinates::Coordinates;
use crate::mesh::departure::Departures;
use crate::mesh::grid::Grid;
use crate::mesh::pair::MeshPair;
use crate::mesh::polygons::Polygons;
use crate::mesh::topology::Topology;
use crate::overlap::intersections::Intersections;
use crate::overlap::route;
use crate::reconstruct::limiter::Order;
use crate::rezone::Rezoning;
use crate::transfer::Transfer;
use crate::transfer::setting::Setting;

pub(crate) struct Engine {
    pub(super) meshes: MeshPair,
    pub(super) options: Numerics,
    pub(super) simd: Available,
    pub(super) workers: Workers,
    pub(super) grids: Grids,
    pub(super) general: Intersections,
    pub(super) transfer: Transfer,
    pub(super) hydro: Hydro,
    pub(super) totals: Totals,
    pub(super) floors: Floors,
    pub(super) rezoning: Rezoning,
    pub(super) flux: Flux,
    pub(super) departures: Departures,
    pub(super) aliasing: Aliasing,
    /// A buffer for each thread of the survey.
    pub(super) outlines: Vec<Vec<Point>>,
}

/// How far the work on the present grids has come.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Grids {
    /// With the reason, for the message.
    Unset(&'static str),
    Surveyed,
    /// The sharp limiters need more of the general route than the others.
    Prepared {
        for_piecewise: bool,
    },
    /// For a flux method: the fewest sub-steps that will do, of the counts `from` upward.
    Counted {
        from: usize,
        substeps: usize,
    },
}

impl Grids {
    pub const FAILED: Self = Self::Unset("its last call failed");
}

impl Engine {
    pub fn new(nx: usize, ny: usize) -> Result<Self> {
        Ok(Self::with(MeshPair::new(Topology::Grid(Grid::new(nx, ny)?), None, 0)))
    }

    /// Refuses a number of polygons that no mesh can have, before a binding reads a list so long.
    pub fn check_polygon_count(n_cells: usize) -> Result {
        ensure!(
            n_cells <= MAX_COUNT / 3,
            BadSize,
            "n_cells is {n_cells}; a mesh may have at most {MAX_COUNT} corners"
        );
        Ok(())
    }

    /// The length of `cell_nodes` that these counts call for.
    pub fn corner_count(nodes_per_cell: &[i32], index_base: usize) -> Result<usize> {
        // A bad index base is reported later, by `polygons`.
        Polygons::corner_total(nodes_per_cell, index_base.min(1))
    }

    pub fn polygons(
        n_nodes: usize,
        nodes_per_cell: &[i32],
        cell_nodes: &[i32],
        index_base: usize,
    ) -> Result<Self> {
        check_index_base(index_base)?;
        let polygons = Polygons::new(n_nodes, nodes_per_cell, cell_nodes, index_base)?;
        Ok(Self::with(MeshPair::new(Topology::Polygons(polygons), None, index_base)))
    }

    pub fn between(source: &Self, target: &Self) -> Result<Self> {
        let copy = |name: &str, meshes: &MeshPair| {
            ensure!(meshes.is_motion(), Unsupported, "{name} is itself a transfer between two meshes");
            ensure!(
                meshes.topology.ghost_layers().is_none(),
                Unsupported,
                "{name} has ghost cells; a transfer takes whole meshes"
            );
            Polygons::copy_of(&meshes.topology).map(Topology::Polygons)
        };
        let (from, to) = (copy("source", &source.meshes)?, copy("target", &target.meshes)?);
        let mut meshes = MeshPair::new(from, Some(to), source.meshes.index_base);
        meshes.geometry = source.meshes.geometry;
        Ok(Self::with(meshes))
    }

    fn with(meshes: MeshPair) -> Self {
        Self {
            meshes,
            options: Numerics::default(),
            simd: Available::best(),
            workers: Workers::default(),
            grids: Grids::Unset("it has not been called yet"),
            general: Intersections::default(),
            transfer: Transfer::default(),
            hydro: Hydro::default(),
            totals: Totals::default(),
            floors: Floors::default(),
            rezoning: Rezoning::default(),
            flux: Flux::default(),
            departures: Departures::default(),
            aliasing: Aliasing::default(),
            outlines: Vec::new(),
        }
    }

    /// The grids are withdrawn first, so that even a bad argument cannot leave last cycle's in force.
    pub fn set_grids_from<'a>(&mut self, arrays: impl FnOnce() -> Result<[Coordinates<'a>; 2]>) -> Result {
        self.grids = Grids::FAILED;
        let [old, new] = arrays()?;
        self.meshes.is_transport = false;
        self.meshes.place(old, new, self.simd, &mut self.workers)?;
        self.survey().inspect_err(|_| self.grids = Grids::FAILED)
    }

    /// Checks the cells of meshes that have just been placed, and does what every remap on them shares.
    pub(super) fn survey(&mut self) -> Result {
        if self.options.method != Method::Overlap {
            return self.survey_fluxes();
        }
        let outlines = self.outlines.at_least(self.workers.count(), Vec::new)?;
        route::survey(&self.meshes, self.simd, &mut self.workers, outlines)?;
        // Next cycle any thread may meet the largest cell.
        let most = outlines.iter().map(Vec::capacity).max().unwrap_or(0);
        for outline in outlines.iter_mut().filter(|outline| outline.capacity() < most) {
            *outline = Vec::new();
            outline.make_room(most)?;
        }
        self.meshes.check_walls()?;
        self.grids = Grids::Surveyed;
        self.prepare().map(drop)
    }

    pub(super) fn check_grids(&self) -> Result {
        match self.grids {
            Grids::Unset(reason) => fail!(OutOfOrder, "no grids are set: call set_grids first ({reason})"),
            _ => Ok(()),
        }
    }

    /// Does whatever the present options still need on the present grids, and lends out the parts of a transfer.
    pub(super) fn prepare(&mut self) -> Result<(Setting<'_>, &mut Transfer, &mut Workers)> {
        self.check_grids()?;
        self.options.check_limiter()?;
        let scheme = self.options.scheme();
        let steep = self.options.steep_scheme();
        let is_piecewise = steep.unwrap_or(scheme).is_piecewise();
        let ready = matches!(self.grids, Grids::Prepared { for_piecewise } if for_piecewise || !is_piecewise);
        if !ready {
            self.grids = Grids::Surveyed;
            self.general.build(&self.meshes, is_piecewise, self.simd, &mut self.workers)?;
        }
        let setting = Setting {
            meshes: &self.meshes,
            pieces: &self.general.pieces,
            state: None,
            region: Region::Owned,
            scheme,
            steep,
            simd: self.simd,
        };
        if !ready {
            self.transfer.prepare(setting, &mut self.workers)?;
            self.grids = Grids::Prepared { for_piecewise: is_piecewise };
        }
        setting.check_ghosts()?;
        Ok((setting, &mut self.transfer, &mut self.workers))
    }

    /// What `set_grids` does for a flux method, once the coordinates are in.
    pub(super) fn survey_fluxes(&mut self) -> Result {
        self.grids = Grids::Surveyed;
        self.prepare_fluxes(false)?;
        self.meshes.check_walls()?;
        self.meshes.topology.check_ghost_layers(self.flux_ghost_depth(false, false))
    }

    /// Surveys the grids, unless that is done, and lends out the parts of a remap with its sub-step count.
    pub(super) fn prepare_fluxes(
        &mut self,
        is_mass: bool,
    ) -> Result<(FluxSetting<'_>, usize, &mut Flux, &mut Workers)> {
        self.check_grids()?;
        self.options.check_limiter()?;
        let (scheme, least) = (self.options.flux_scheme(is_mass), self.options.min_substeps);
        let grid = self.meshes.topology.grid().expect("set_method has refused any other mesh");
        let setting = FluxSetting {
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
                let substeps = self.flux.count_substeps(setting, least, &mut self.workers)?;
                self.grids = Grids::Counted { from: least, substeps };
                substeps
            }
        };
        Ok((setting, count, &mut self.flux, &mut self.workers))
    }

    pub(super) fn flux_ghost_depth(&self, is_mass: bool, has_tracers: bool) -> usize {
        // The outermost nodes' departure points are one-sided, and only first order reads those nodes.
        let for_departures = usize::from(self.meshes.is_transport && self.options.order == Order::First);
        self.options.min_substeps * self.options.flux_scheme(is_mass).rings(has_tracers) + for_departures
    }
}

pub(super) fn check_index_base(base: usize) -> Result {
    ensure!(base <= 1, BadOption, "index_base is {}; it must be 0 or 1", base as isize);
    Ok(())
}
