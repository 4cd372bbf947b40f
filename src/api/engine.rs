//! The engine behind every handle: its meshes, options, threads and work memory, in any dimension.
//!
//! Each cycle takes three steps, and [`Grids`] records how far the first two have come:
//! 1. *Survey*: copy the coordinates, check the cells and the walls, and choose each cell's route.
//! 2. *Prepare*: clip the cells of the general route or, for another method, count the sub-steps. This is done again
//!    only if a changed option needs more.
//! 3. *Carry*: remap one set of fields. Any number of these may follow.
//!
//! The steps that public generic calls reach are `#[inline(never)]`, so that a Rust host links the library's copy of
//! them and does not compile its own.

use super::choices::Family;
use super::hydro_work::{Floors, Hydro, Totals};
use super::numerics::Numerics;
use crate::arrays::aliasing::Aliasing;
use crate::arrays::fields::FieldSet;
use crate::arrays::strided::Reader;
use crate::base::error::{Result, ensure, fail};
use crate::base::memory::TryGrow;
use crate::base::simd::Available;
use crate::base::workers::Workers;
use crate::geometry::point::Point;
use crate::hydro::staggered::WallGeometry;
use crate::mesh::adjacency::Region;
use crate::mesh::pair::MeshPair;
use crate::mesh::topology::Topology;
use crate::overlap::intersect::Intersect;
use crate::overlap::intersections::Intersections;
use crate::overlap::route;
use crate::reconstruct::limiter::Order;
use crate::reconstruct::state::StateCoupling;
use crate::rezone::Guides;
use crate::rezone::relax::Relaxer;
use crate::swept::{Swept, SweptMesh};
use crate::transfer::setting::Setting;

/// Code that is only for 2D writes just `Engine`.
pub(crate) struct Engine<M: EngineMesh<D> = Topology, const D: usize = 2> {
    pub(super) meshes: MeshPair<M, D>,
    pub(super) options: Numerics,
    pub(super) simd: Available,
    pub(super) workers: Workers,
    pub(super) grids: Grids,
    pub(super) intersections: Intersections<M, D>,
    pub(super) swept: Swept<M, D>,
    pub(super) hydro: Hydro<D>,
    pub(super) totals: Totals,
    pub(super) floors: Floors,
    pub(super) aliasing: Aliasing,
    pub(super) guides: Guides<D>,
    pub(super) relaxer: Relaxer<D>,
    pub(super) solvers: M::Solvers,
    /// A buffer of one cell's corners for each thread of the survey.
    outlines: Vec<Vec<Point<f64, D>>>,
}

/// The steps of the engine that each dimension writes for itself.
pub(crate) trait EngineMesh<const D: usize>: Intersect<D> + WallGeometry<D> + SweptMesh<D> {
    /// What those steps keep between calls.
    type Solvers: Default;

    /// Copies the coordinates into the meshes, and checks the nodes.
    fn place(engine: &mut Engine<Self, D>, old: [Reader; D], new: [Reader; D]) -> Result;

    /// Refuses a closed face that sweeps too much of its cell.
    fn check_walls(meshes: &MeshPair<Self, D>) -> Result;

    /// Works out what all transfers over these pieces share.
    fn prepare_transfer(
        solvers: &mut Self::Solvers,
        setting: Setting<Self, D>,
        workers: &mut Workers,
    ) -> Result;

    /// Remaps by the overlap method.
    fn run_transfer(
        solvers: &mut Self::Solvers,
        setting: Setting<Self, D>,
        field_set: &FieldSet,
        workers: &mut Workers,
    ) -> Result;

    /// For a flux method: checks the cells, and finds the fewest sub-steps that will do, from `least` upward.
    fn count_flux_substeps(engine: &mut Engine<Self, D>, is_mass: bool, least: usize) -> Result<usize>;

    /// Remaps by a flux method.
    fn run_fluxes(
        engine: &mut Engine<Self, D>,
        field_set: &FieldSet,
        state: Option<StateCoupling<D>>,
        region: Region,
        substeps: usize,
    ) -> Result;
}

/// How far the work on the present grids has come.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Grids {
    /// With the reason, for the message.
    Unset(&'static str),
    Surveyed,
    /// For the overlap method. The piecewise and steepening limiters need more cells clipped than the others.
    Prepared {
        for_piecewise: bool,
    },
    /// For the other methods: the fewest sub-steps that will do, of the counts `from` upward.
    Counted {
        from: usize,
        substeps: usize,
    },
}

impl Grids {
    pub const FAILED: Self = Self::Unset("its last call failed");
}

impl<M: EngineMesh<D>, const D: usize> Engine<M, D> {
    /// An engine on these meshes, with the default options and no grids.
    pub(super) fn on(meshes: MeshPair<M, D>) -> Self {
        Self {
            meshes,
            options: Numerics::default(),
            simd: Available::best(),
            workers: Workers::default(),
            grids: Grids::Unset("it has not been called yet"),
            intersections: Intersections::default(),
            swept: Swept::default(),
            hydro: Hydro::default(),
            totals: Totals::default(),
            floors: Floors::default(),
            aliasing: Aliasing::default(),
            guides: Guides::default(),
            relaxer: Relaxer::default(),
            solvers: M::Solvers::default(),
            outlines: Vec::new(),
        }
    }

    /// `arrays` gives the old and the new coordinates. It is called after the grids have been withdrawn, so that
    /// even a bad argument cannot leave last cycle's in force.
    pub fn set_grids_from<'a>(&mut self, arrays: impl FnOnce() -> Result<[[Reader<'a>; D]; 2]>) -> Result {
        self.grids = Grids::FAILED;
        self.hydro.weights.clear();
        let [old, new] = arrays()?;
        self.meshes.is_transport = false;
        M::place(self, old, new)?;
        self.survey().inspect_err(|_| self.grids = Grids::FAILED)
    }

    /// Checks the cells of meshes that have just been placed, and does what every remap on them shares.
    #[inline(never)]
    pub(super) fn survey(&mut self) -> Result {
        match self.options.method.family() {
            Family::Overlap => self.survey_overlaps(),
            Family::Flux => self.survey_fluxes(),
            Family::Swept => self.survey_swept(),
        }
    }

    fn survey_overlaps(&mut self) -> Result {
        let outlines = self.outlines.at_least(self.workers.count(), Vec::new)?;
        let routes = &mut self.intersections.pieces.routes;
        route::survey(&self.meshes, routes, self.simd, &mut self.workers, outlines)?;
        // Next cycle any thread may meet the largest cell, and must not allocate.
        let most = outlines.iter().map(Vec::capacity).max().unwrap_or(0);
        for outline in outlines.iter_mut().filter(|outline| outline.capacity() < most) {
            *outline = Vec::new();
            outline.make_room(most)?;
        }
        M::check_walls(&self.meshes)?;
        self.grids = Grids::Surveyed;
        self.prepare().map(drop)
    }

    fn survey_fluxes(&mut self) -> Result {
        self.grids = Grids::Surveyed;
        self.count_substeps(false)?;
        M::check_walls(&self.meshes)?;
        self.meshes.topology.check_ghost_layers(self.flux_ghost_depth(false, false))
    }

    /// For the overlap method: does whatever the present options still need on the present grids. Returns the
    /// arguments of a transfer to the owned cells.
    pub(super) fn prepare(&mut self) -> Result<(Setting<'_, M, D>, &mut M::Solvers, &mut Workers)> {
        self.check_grids()?;
        self.options.check_limiter()?;
        let scheme = self.options.scheme();
        let steep = self.options.steep_scheme();
        let is_piecewise = steep.unwrap_or(scheme).is_piecewise();
        let is_ready =
            matches!(self.grids, Grids::Prepared { for_piecewise } if for_piecewise || !is_piecewise);
        if !is_ready {
            self.grids = Grids::Surveyed;
            self.meshes.list_neighbours()?;
            self.intersections.build(&self.meshes, is_piecewise, self.simd, &mut self.workers)?;
        }
        let setting = Setting {
            meshes: &self.meshes,
            pieces: &self.intersections.pieces,
            state: None,
            region: Region::Owned,
            scheme,
            steep,
            simd: self.simd,
        };
        if !is_ready {
            M::prepare_transfer(&mut self.solvers, setting, &mut self.workers)?;
            self.grids = Grids::Prepared { for_piecewise: is_piecewise };
        }
        setting.check_ghosts()?;
        Ok((setting, &mut self.solvers, &mut self.workers))
    }

    /// For any method but the overlap method: returns the number of sub-steps, which it counts unless that is done.
    pub(super) fn count_substeps(&mut self, is_mass: bool) -> Result<usize> {
        self.check_grids()?;
        self.options.check_limiter()?;
        let least = self.options.min_substeps;
        match self.grids {
            Grids::Counted { from, substeps } if (from..=substeps).contains(&least) => Ok(substeps),
            _ => {
                let substeps = match self.options.method.family() {
                    Family::Swept => self.count_swept_substeps(least)?,
                    _ => M::count_flux_substeps(self, is_mass, least)?,
                };
                self.grids = Grids::Counted { from: least, substeps };
                Ok(substeps)
            }
        }
    }

    /// Remaps densities and quantities per mass that have been checked. The host's tracers follow any `state`.
    pub(super) fn carry_checked(
        &mut self,
        field_set: &FieldSet,
        state: Option<StateCoupling<D>>,
        region: Region,
    ) -> Result {
        let [offset, coupled] = state.map_or([0, 0], |state| [state.layout.count(), state.layout.coupled()]);
        let field_set = &self.options.with_tracer_options(field_set, offset, coupled)?;
        match self.options.method.family() {
            Family::Overlap => {
                let (setting, solvers, workers) = self.prepare()?;
                M::run_transfer(solvers, Setting { state, region, ..setting }, field_set, workers)
            }
            Family::Flux => {
                let substeps = self.count_substeps(field_set.is_mass)?;
                M::run_fluxes(self, field_set, state, region, substeps)
            }
            Family::Swept => self.carry_swept(field_set, state),
        }
    }

    pub(super) fn check_grids(&self) -> Result {
        match self.grids {
            Grids::Unset(reason) => fail!(OutOfOrder, "no grids are set: call set_grids first ({reason})"),
            _ => Ok(()),
        }
    }

    /// Refuses a remap that the present options, grids and ghosts do not allow.
    pub(super) fn check_ready(&mut self, is_mass: bool, has_tracers: bool) -> Result {
        let family = self.options.method.family();
        if family == Family::Overlap {
            return self.prepare().map(drop);
        }
        let count = self.count_substeps(false)?;
        ensure!(
            family == Family::Swept || self.options.flux_correction || !is_mass,
            Unsupported,
            "flux correction: it is off, but it is what carries a density and its tracers; turn it on, or \
             remap fields only"
        );
        ensure!(
            count == self.options.min_substeps || self.meshes.topology.ghost_layers().is_none(),
            TooFewGhosts,
            "the move needs {count} sub-steps, and blocks with ghosts must agree on that: give each block's \
             set_min_substeps the largest count of any, or move the grid less, or take the method OVERLAP"
        );
        self.meshes.topology.check_ghost_layers(match family {
            Family::Swept => self.swept_ghost_depth(false),
            _ => self.flux_ghost_depth(is_mass, has_tracers),
        })
    }

    /// The ghost layers that a flux method needs for the fewest sub-steps.
    pub(super) fn flux_ghost_depth(&self, is_mass: bool, has_tracers: bool) -> usize {
        // The outermost nodes' departure points are one-sided, and only first order reads those nodes.
        let for_departures = usize::from(self.meshes.is_transport && self.options.order == Order::First);
        self.options.min_substeps * self.options.flux_scheme(is_mass).rings(has_tracers) + for_departures
    }

    /// Withdraws the grids, and the relaxation's tables, if an option that bears on them has changed.
    pub(super) fn withdraw_if(&mut self, changed: bool, reason: &'static str) {
        if changed {
            self.relaxer.forget_mesh();
        }
        if changed && !matches!(self.grids, Grids::Unset(_)) {
            self.grids = Grids::Unset(reason);
        }
    }
}

pub(super) fn check_index_base(index_base: usize) -> Result {
    ensure!(index_base <= 1, BadOption, "index_base is {}; it must be 0 or 1", index_base as isize);
    Ok(())
}
