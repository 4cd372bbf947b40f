//! The safe Rust interface: the [`Remap`] handle and its life cycle.

mod by_corner;
mod fields;
mod floors;
pub(crate) mod hydro;
pub(crate) mod methods;
mod options;
mod queries;
mod rezone;
mod totals;
mod tracers;
mod transport;
pub(crate) mod views;

use std::fmt;
use std::ops::Range;

use ndarray::{ArrayRef, Dimension};

use self::floors::Floors;
use self::hydro::Hydro;
use self::methods::Method;
pub use self::totals::Quantity;
use self::totals::Totals;
use self::views::reader;
use crate::arrays::aliasing::Aliasing;
use crate::base::error::{Result, ensure, fail};
use crate::base::memory::TryGrow;
use crate::base::simd::Available;
use crate::base::workers::Workers;
use crate::flux::Flux;
use crate::geometry::point::Point;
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
use crate::reconstruct::limiter::{Limiter, Order, Scheme};
use crate::rezone::Rezoning;
use crate::transfer::Transfer;
use crate::transfer::setting::Setting;

/// Remaps fields between two placements of one mesh, or between two meshes.
///
/// Arrays on a structured grid have the shape `(ny, nx)`, or `(ny + 1, nx + 1)` for nodes, with any
/// strides; a one-dimensional array with `i` fastest serves too. Arrays on a polygon mesh are
/// one-dimensional. A call that fails leaves its outputs untouched and the handle usable.
pub struct Remap {
    pub(crate) meshes: MeshPair,
    method: Method,
    order: Order,
    limiter: Limiter,
    steepness: f64,
    linked: Range<usize>,
    steepened: Range<usize>,
    flux_correction: bool,
    min_substeps: usize,
    simd: Available,
    workers: Workers,
    grids: Grids,
    general: Intersections,
    transfer: Transfer,
    hydro: Hydro,
    totals: Totals,
    floors: Floors,
    pub(crate) rezoning: Rezoning,
    flux: Flux,
    departures: Departures,
    aliasing: Aliasing,
    /// A buffer for each thread of the survey.
    outlines: Vec<Vec<Point>>,
}

/// How far the work on the present grids has come.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Grids {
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
    const FAILED: Self = Self::Unset("its last call failed");
}

impl Remap {
    /// A logically rectangular grid of `nx` by `ny` cells.
    pub fn new(nx: usize, ny: usize) -> Result<Self> {
        Ok(Self::with(MeshPair::new(Topology::Grid(Grid::new(nx, ny)?), None, 0)))
    }

    /// A mesh of polygons. `cell_nodes` lists each cell's nodes in turn, in either winding, counted from
    /// `index_base`, which is 0 or 1.
    pub fn polygons(
        n_nodes: usize,
        nodes_per_cell: &[i32],
        cell_nodes: &[i32],
        index_base: usize,
    ) -> Result<Self> {
        options::check_index_base(index_base)?;
        let polygons = Polygons::new(n_nodes, nodes_per_cell, cell_nodes, index_base)?;
        Ok(Self::with(MeshPair::new(Topology::Polygons(polygons), None, index_base)))
    }

    /// A transfer from the mesh of `source` to that of `target`, which it copies. Old coordinates and
    /// inputs then belong to the first mesh, and new coordinates and outputs to the second.
    ///
    /// It starts with the source's geometry, index base and mirror faces, and other options at their defaults.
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
            method: Method::default(),
            order: Order::default(),
            limiter: Limiter::default(),
            steepness: 2.9,
            linked: 0..0,
            steepened: 0..0,
            flux_correction: true,
            min_substeps: 1,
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

    /// Copies and checks the old and the new node coordinates. Any number of remaps may follow.
    pub fn set_grids<D: Dimension, E: Dimension>(
        &mut self,
        x_old: &ArrayRef<f64, D>,
        y_old: &ArrayRef<f64, D>,
        x_new: &ArrayRef<f64, E>,
        y_new: &ArrayRef<f64, E>,
    ) -> Result {
        let (old, new) = (self.meshes.topology.nodes(), self.meshes.new_topology().nodes());
        self.set_grids_from(|| {
            let old = [reader("x_old", x_old, old)?, reader("y_old", y_old, old)?];
            Ok([old, [reader("x_new", x_new, new)?, reader("y_new", y_new, new)?]])
        })
    }

    /// The grids are withdrawn first, so that even a bad argument cannot leave last cycle's in force.
    pub(crate) fn set_grids_from<'a>(
        &mut self,
        arrays: impl FnOnce() -> Result<[Coordinates<'a>; 2]>,
    ) -> Result {
        self.grids = Grids::FAILED;
        let [old, new] = arrays()?;
        self.meshes.is_transport = false;
        self.meshes.place(old, new, self.simd, &mut self.workers)?;
        self.survey().inspect_err(|_| self.grids = Grids::FAILED)
    }

    /// Checks the cells of meshes that have just been placed, and does what every remap on them shares.
    fn survey(&mut self) -> Result {
        if self.method != Method::Overlap {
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

    fn check_grids(&self) -> Result {
        match self.grids {
            Grids::Unset(reason) => fail!(OutOfOrder, "no grids are set: call set_grids first ({reason})"),
            _ => Ok(()),
        }
    }

    /// Does whatever the present options still need on the present grids, and lends out the parts of a transfer.
    fn prepare(&mut self) -> Result<(Setting<'_>, &mut Transfer, &mut Workers)> {
        self.check_grids()?;
        self.check_limiter()?;
        let scheme = Scheme::new(self.order, self.limiter, self.steepness);
        let steep = self.steep_scheme();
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
}

impl fmt::Debug for Remap {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.debug_struct("Remap")
            .field("cells", &self.meshes.topology.cells())
            .field("geometry", &self.meshes.geometry)
            .field("method", &self.method)
            .field("order", &self.order)
            .field("limiter", &self.limiter)
            .field("threads", &self.workers.count())
            .field("grids", &self.grids)
            .finish_non_exhaustive()
    }
}
