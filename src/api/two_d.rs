//! The engine in 2D: its meshes, and the steps that depend on the dimension.

use super::engine::{Engine, EngineMesh, check_index_base};
use crate::arrays::fields::FieldSet;
use crate::base::error::{Result, ensure};
use crate::base::workers::Workers;
use crate::flux::{Flux, FluxSetting};
use crate::mesh::adjacency::{MAX_COUNT, Region};
use crate::mesh::cell_mesh::CellMesh;
use crate::mesh::coordinates::Coordinates;
use crate::mesh::departure::Departures;
use crate::mesh::grid::Grid;
use crate::mesh::pair::MeshPair;
use crate::mesh::polygons::Polygons;
use crate::mesh::topology::Topology;
use crate::reconstruct::state::StateCoupling;
use crate::rezone::Rezoning;
use crate::transfer::Transfer;
use crate::transfer::setting::Setting;

/// The solvers that exist only in two dimensions.
#[derive(Default)]
pub(crate) struct Solvers2d {
    transfer: Transfer,
    flux: Flux,
    pub(super) departures: Departures,
    pub(super) rezoning: Rezoning,
}

impl Engine {
    pub fn new(nx: usize, ny: usize) -> Result<Self> {
        Ok(Self::on(MeshPair::new(Topology::Grid(Grid::new(nx, ny)?), None, 0)))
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
        Ok(Self::on(MeshPair::new(Topology::Polygons(polygons), None, index_base)))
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
        let from = copy("source", &source.meshes)?;
        let to = copy("target", &target.meshes)?;
        let mut meshes = MeshPair::new(from, Some(to), source.meshes.index_base);
        meshes.geometry = source.meshes.geometry;
        Ok(Self::on(meshes))
    }

    /// What a flux method needs to remap the owned cells: its setting, its solver and the threads.
    fn flux_context(&mut self, is_mass: bool) -> (FluxSetting<'_>, &mut Flux, &mut Workers) {
        let setting = FluxSetting {
            meshes: &self.meshes,
            grid: self.meshes.topology.grid().expect("set_method has refused any other mesh"),
            scheme: self.options.flux_scheme(is_mass),
            state: None,
            region: Region::Owned,
            simd: self.simd,
        };
        (setting, &mut self.solvers.flux, &mut self.workers)
    }
}

impl EngineMesh<2> for Topology {
    type Solvers = Solvers2d;

    fn place(engine: &mut Engine, old: Coordinates, new: Coordinates) -> Result {
        engine.meshes.place(old, new, engine.simd, &mut engine.workers)
    }

    fn check_walls(meshes: &MeshPair) -> Result {
        meshes.check_walls()
    }

    fn prepare_transfer(solvers: &mut Solvers2d, setting: Setting, workers: &mut Workers) -> Result {
        solvers.transfer.prepare(setting, workers)
    }

    fn run_transfer(
        solvers: &mut Solvers2d,
        setting: Setting,
        field_set: &FieldSet,
        workers: &mut Workers,
    ) -> Result {
        solvers.transfer.run(setting, field_set, workers)
    }

    fn count_flux_substeps(engine: &mut Engine, is_mass: bool, least: usize) -> Result<usize> {
        let (setting, flux, workers) = engine.flux_context(is_mass);
        flux.count_substeps(setting, least, workers)
    }

    fn run_fluxes(
        engine: &mut Engine,
        field_set: &FieldSet,
        state: Option<StateCoupling>,
        region: Region,
        substeps: usize,
    ) -> Result {
        let (setting, flux, workers) = engine.flux_context(field_set.is_mass);
        flux.run(FluxSetting { state, region, ..setting }, substeps, field_set, workers)
    }
}
