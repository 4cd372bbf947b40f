//! Remapping a whole hydro state.

use std::mem::take;

use super::choices::{Method, Quantity, VelocityLimiter};
use super::engine::Engine;
use crate::arrays::fields::{Field, FieldSet};
use crate::arrays::strided::Writer;
use crate::arrays::work::{WorkArrays, WorkMemory};
use crate::base::error::{Result, ensure};
use crate::hydro::Fluid;
use crate::hydro::bounds::Limiting;
use crate::hydro::corner_masses::{ByCorner, CornerMasses};
use crate::hydro::energy::Centered;
use crate::hydro::staggered::{Buffers, Staggered};
use crate::mesh::adjacency::Region;
use crate::mesh::cell_mesh::CellMesh;
use crate::reconstruct::limiter::Scheme;
use crate::reconstruct::state::StateLayout;
use crate::transfer::totals::{Form, Forms};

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

impl Engine {
    pub fn set_energy_fix(&mut self, on: bool) {
        self.hydro.skips_energy_fix = !on;
    }

    pub fn set_velocity_limiter(&mut self, limiter: VelocityLimiter) {
        self.hydro.velocity_limiter = limiter;
    }

    pub fn energy_deficit(&self) -> f64 {
        self.hydro.deficit
    }

    pub fn ghost_depth(&self) -> usize {
        match self.options.method {
            Method::Overlap => self.options.steep_scheme().unwrap_or(self.options.scheme()).rings() + 1,
            _ => self.flux_ghost_depth(self.options.flux_correction, self.options.flux_correction),
        }
    }

    pub fn staggered_ghost_depth(&self) -> usize {
        self.ghost_depth().max(2) + 1
    }

    fn check_rim(&mut self) -> Result {
        let depth = self.staggered_ghost_depth();
        match self.options.method {
            Method::Overlap => self.prepare()?.0.check_first_ghosts(depth),
            _ => self.meshes.topology.check_ghost_layers(depth),
        }
    }

    /// `tracer` may be asked for the same array many times, and must answer alike. With `by_corner`, the
    /// first of `arrays` is the first of those.
    pub fn carry_state<'a>(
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
            self.options.method == Method::Overlap
                || self.hydro.velocity_limiter == VelocityLimiter::Components,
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
            _ if self.options.scheme() == Scheme::Unlimited => Limiting::None,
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
