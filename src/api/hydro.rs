//! Remapping a whole hydro state.

use std::mem::take;

use ndarray::{ArrayRef, ArrayViewMut, Dimension};

use super::methods::Method;
use super::views::{shared_writer, writer};
use super::{Quantity, Remap};
use crate::arrays::fields::{Field, FieldSet};
use crate::arrays::strided::{Extent, Name, Writer};
use crate::arrays::work::{WorkArrays, WorkMemory};
use crate::base::error::{Result, ensure};
use crate::hydro::Fluid;
use crate::hydro::bounds::Limiting;
use crate::hydro::corner_masses::{self, ByCorner, CornerMasses};
use crate::hydro::energy::Centered;
use crate::hydro::staggered::{Buffers, Staggered};
use crate::mesh::adjacency::Region;
use crate::mesh::cell_mesh::CellMesh;
use crate::reconstruct::limiter::Scheme;
use crate::reconstruct::state::{StateCoupling, StateLayout};
use crate::transfer::totals::{Form, Forms};

/// How the velocity of a hydro state is limited.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum VelocityLimiter {
    /// Each component keeps within the range of its old values nearby. Results depend on the axes.
    #[default]
    Components,
    /// Results turn with the problem, so a radial flow on a polar grid stays radial. A component may
    /// overshoot a little. For the overlap method.
    Vector,
}

/// Where a state keeps its velocity and its mass.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Centering {
    Centered,
    Staggered,
    /// Staggered, with corner masses in the place of density.
    Corners,
}

/// Density or corner masses, energy, `u` and `v`.
pub(crate) type Arrays<'a> = [Writer<'a>; 4];

#[derive(Default)]
pub(super) struct Hydro {
    skips_energy_fix: bool,
    velocity_limiter: VelocityLimiter,
    deficit: f64,
    kinetic: WorkMemory,
    staggered: Buffers,
    corner_masses: [WorkMemory; 2],
}

impl Hydro {
    fn coupling(&self, fluid: &Fluid, layout: StateLayout) -> Option<StateCoupling> {
        let as_vector = self.velocity_limiter == VelocityLimiter::Vector;
        Some(StateCoupling {
            as_vector,
            fixes_energy: fluid.fixes_energy,
            energy_floor: fluid.energy_floor,
            layout,
        })
    }

    pub fn forget_cell_order(&mut self) {
        self.staggered.forget_cell_order();
    }
}

impl Remap {
    /// Remaps a state with velocity on nodes, in place. `energy` is specific internal energy.
    ///
    /// A node's mass is an equal share of each adjoining cell's. Mass, momentum and total energy are
    /// conserved, velocity is bounded, and nodes on [walls](crate::Boundary::Wall) and mirrors keep their
    /// normal velocity.
    pub fn staggered<D: Dimension>(
        &mut self,
        density: &mut ArrayRef<f64, D>,
        energy: &mut ArrayRef<f64, D>,
        u: &mut ArrayRef<f64, D>,
        v: &mut ArrayRef<f64, D>,
        tracers: &mut [ArrayViewMut<f64, D>],
    ) -> Result {
        self.carry_views(Centering::Staggered, [density, energy, u, v], tracers)
    }

    /// [`staggered`](Self::staggered) for a host that keeps a mass for each corner of each cell, which take
    /// the place of density.
    ///
    /// On a polygon mesh they are in the order of `cell_nodes`. On a grid their shape is `(ny, 4 nx)`, with a
    /// cell's four side by side: at its nodes `(i, j)`, `(i+1, j)`, `(i+1, j+1)` and `(i, j+1)`.
    pub fn staggered_corners<D: Dimension>(
        &mut self,
        corner_masses: &mut ArrayRef<f64, D>,
        energy: &mut ArrayRef<f64, D>,
        u: &mut ArrayRef<f64, D>,
        v: &mut ArrayRef<f64, D>,
        tracers: &mut [ArrayViewMut<f64, D>],
    ) -> Result {
        self.carry_views(Centering::Corners, [corner_masses, energy, u, v], tracers)
    }

    /// Remaps a state with velocity in cells, in place. `energy` is specific internal energy.
    ///
    /// Mass, momentum and total energy are conserved, and velocity is bounded.
    pub fn centered<D: Dimension>(
        &mut self,
        density: &mut ArrayRef<f64, D>,
        energy: &mut ArrayRef<f64, D>,
        u: &mut ArrayRef<f64, D>,
        v: &mut ArrayRef<f64, D>,
        tracers: &mut [ArrayViewMut<f64, D>],
    ) -> Result {
        self.carry_views(Centering::Centered, [density, energy, u, v], tracers)
    }

    /// Sets whether kinetic energy that a remap loses becomes internal energy, as it does by default.
    /// Without the fix, internal energy is conserved and total energy is not. The grids stay set.
    pub fn set_energy_fix(&mut self, on: bool) {
        self.hydro.skips_energy_fix = !on;
    }

    /// Sets how the velocity of a hydro state is limited. The grids stay set.
    pub fn set_velocity_limiter(&mut self, limiter: VelocityLimiter) {
        self.hydro.velocity_limiter = limiter;
    }

    /// The energy that the last successful hydro remap added to owned cells to keep them at the floor.
    pub fn energy_deficit(&self) -> f64 {
        self.hydro.deficit
    }

    /// The ghost layers that the present options need for moves of under a cell, in every remap but a
    /// staggered one. Each further cell of motion needs one more. For a flux method they are those of a
    /// remap with tracers in the fewest sub-steps, and a field needs no more.
    pub fn ghost_depth(&self) -> usize {
        match self.method {
            Method::Overlap => self.steep_scheme().unwrap_or(self.scheme()).rings() + 1,
            _ => self.flux_ghost_depth(self.flux_correction, self.flux_correction),
        }
    }

    /// [`ghost_depth`](Self::ghost_depth) for a staggered remap, which needs the new mass of the first ring
    /// of ghosts.
    pub fn staggered_ghost_depth(&self) -> usize {
        self.ghost_depth().max(2) + 1
    }

    fn check_rim(&mut self) -> Result {
        let depth = self.staggered_ghost_depth();
        match self.method {
            Method::Overlap => self.prepare()?.0.check_first_ghosts(depth),
            _ => self.meshes.topology.check_ghost_layers(depth),
        }
    }

    fn scheme(&self) -> Scheme {
        Scheme::new(self.order, self.limiter, self.steepness)
    }

    fn carry_views<D: Dimension>(
        &mut self,
        centering: Centering,
        [mass, energy, u, v]: [&mut ArrayRef<f64, D>; 4],
        tracers: &mut [ArrayViewMut<f64, D>],
    ) -> Result {
        let topology = &self.meshes.topology;
        let cells = topology.cells();
        let velocity: Extent = if centering == Centering::Centered { cells } else { topology.nodes() };
        let mass = match centering {
            Centering::Corners => writer("corner_masses", mass, corner_masses::extent(topology))?,
            _ => writer("density", mass, cells)?,
        };
        let arrays =
            [mass, writer("energy", energy, cells)?, writer("u", u, velocity)?, writer("v", v, velocity)?];
        self.carry_state(centering, arrays, None, tracers.len(), |k| {
            // SAFETY: `tracers` is borrowed uniquely, and used only here.
            unsafe { shared_writer(Name("tracers", Some(k)), &tracers[k], cells) }
        })
    }

    /// `tracer` may be asked for the same array many times, and must answer alike. With `by_corner`, the
    /// first of `arrays` is the first of those.
    pub(crate) fn carry_state<'a>(
        &mut self,
        centering: Centering,
        arrays: Arrays<'a>,
        by_corner: Option<ByCorner<'a>>,
        count: usize,
        tracer: impl Fn(usize) -> Result<Writer<'a>> + Sync,
    ) -> Result {
        ensure!(
            self.meshes.is_motion(),
            Unsupported,
            "a hydro state is remapped in place, which a transfer between two meshes cannot do; use tracers"
        );
        (0..count).try_for_each(|k| tracer(k).map(drop))?;
        let tracer = &|k| Field::in_place(tracer(k).expect("every tracer has been checked"));
        let after_mass = &|k: usize| if k < 3 { Field::in_place(arrays[k + 1]) } else { tracer(k - 3) };
        let corners = by_corner.as_ref().map_or(&[][..], |masses| &masses[1..]);
        let others = &|k: usize| {
            corners.get(k).map_or_else(|| after_mass(k - corners.len()), |&it| Field::in_place(it))
        };
        self.aliasing.check(&FieldSet::tracers(
            Field::in_place(arrays[0]),
            corners.len() + 3 + count,
            others,
        ))?;

        let mut forms = [Quantity::Density, Quantity::Energy, Quantity::Tracers].map(|it| self.form(it));
        ensure!(
            self.method == Method::Overlap || self.hydro.velocity_limiter == VelocityLimiter::Components,
            Unsupported,
            "velocity limiter: VECTOR is for the method OVERLAP; the flux methods take COMPONENTS"
        );
        self.check_ready(true, true)?;
        if centering != Centering::Centered {
            self.check_rim()?;
            if self.meshes.topology.ghost_layers().is_some() && forms[2] == Form::Direct {
                forms[2] = Form::Copied;
            }
        }
        if count == 0 {
            forms[2] = Form::Direct;
        }
        if centering != Centering::Corners {
            return self.carry_cells(centering, arrays, (count, tracer), forms, None);
        }
        let mut stores = take(&mut self.hydro.corner_masses);
        let floor = self.floors.density;
        let split = self.sweeper().and_then(|mut sweeper| {
            CornerMasses::split(arrays[0], by_corner, floor, &mut stores, &mut sweeper)
        });
        let outcome = split.and_then(|masses| {
            let ([_, energy, u, v], forms) = (arrays, [Form::Total, forms[1], forms[2]]);
            self.carry_cells(
                centering,
                [masses.cell_masses, energy, u, v],
                (count, tracer),
                forms,
                Some(masses.shares),
            )?;
            masses.join(&mut self.sweeper()?)
        });
        self.hydro.corner_masses = stores;
        outcome
    }

    /// Goes on from a mass or density for each cell.
    fn carry_cells<'a, 'b: 'a>(
        &mut self,
        centering: Centering,
        [mass, energy, u, v]: Arrays<'a>,
        (count, tracer): (usize, &(dyn Fn(usize) -> Field<'b> + Sync)),
        forms: Forms,
        shares: Option<WorkArrays>,
    ) -> Result {
        let per_mass = &|k: usize| if k == 0 { Field::in_place(energy) } else { tracer(k - 1) };
        let host = FieldSet::tracers(Field::in_place(mass), 1 + count, per_mass);
        self.staged(&host, forms, |this, field_set, volume_unit| {
            let (density, energy, fixes_energy) =
                (field_set.density.output, (field_set.tracer)(0).output, !this.hydro.skips_energy_fix);
            let energy_floor = this.floors.energy;
            let fluid = Fluid { density, energy, velocity: [u, v], volume_unit, fixes_energy, energy_floor };
            let (mut kinetic, mut buffers) = (take(&mut this.hydro.kinetic), take(&mut this.hydro.staggered));
            let deficit = match centering {
                Centering::Centered => this.carry_centered(fluid, field_set, &mut kinetic),
                _ => this.carry_staggered(fluid, shares, field_set, &mut buffers),
            };
            (this.hydro.kinetic, this.hydro.staggered) = (kinetic, buffers);
            deficit.map(|deficit| this.hydro.deficit = deficit)
        })
    }

    /// The first tracer of `field_set` is the fluid's energy. Returns the deficit.
    fn carry_centered(&mut self, fluid: Fluid, field_set: &FieldSet, store: &mut WorkMemory) -> Result<f64> {
        let cells = self.meshes.topology.cells();
        let centered = Centered { fluid, kinetic: store.planes(1, cells[0] * cells[1])? };
        centered.gather(&mut self.sweeper()?)?;
        let moving = [fluid.velocity[0], fluid.velocity[1], centered.kinetic.array("u, v", 0, cells)];
        let tracer = &|k: usize| if k < 3 { Field::in_place(moving[k]) } else { (field_set.tracer)(k - 3) };
        let state = self.hydro.coupling(&fluid, StateLayout { has_gradient: false, has_bounds: false });
        self.carry_checked(
            &FieldSet::tracers(field_set.density, 3 + field_set.tracer_count, tracer),
            state,
            Region::Owned,
        )?;
        centered.settle(&mut self.sweeper()?)
    }

    /// As [`carry_centered`](Self::carry_centered).
    fn carry_staggered(
        &mut self,
        fluid: Fluid,
        shares: Option<WorkArrays>,
        field_set: &FieldSet,
        buffers: &mut Buffers,
    ) -> Result<f64> {
        let limiting = match self.hydro.velocity_limiter {
            _ if self.scheme() == Scheme::Unlimited => Limiting::None,
            VelocityLimiter::Components => Limiting::Components,
            VelocityLimiter::Vector => Limiting::Vector,
        };
        let mut staggered = Staggered::gather(fluid, shares, limiting, buffers, &mut self.sweeper()?)?;
        let layout = StateLayout { has_gradient: true, has_bounds: staggered.tracer_count() > 8 };
        let own = layout.count();
        let tracer = &|k: usize| if k < own { staggered.tracer(k) } else { (field_set.tracer)(k - own + 1) };
        let carried = FieldSet::tracers(staggered.density(), own + field_set.tracer_count - 1, tracer);
        self.carry_checked(&carried, self.hydro.coupling(&fluid, layout), Region::AtOwnedNodes)?;
        staggered.spread(&mut self.sweeper()?)?;
        staggered.scatter(&mut self.sweeper()?)
    }
}
