//! Runs the steps of a hydro remap, which the folder's description numbers.

use super::centered::Centered;
use super::corner_masses::{CornerMassMemory, CornerMasses, HostCorners};
use super::fluid::Fluid;
use super::sectors::has_sectors;
use super::staggered::{CornerLimiter, CornerShares, DualMemory, Staggered, StaggeredMemory, WallGeometry};
use crate::arrays::fields::{Field, FieldSet};
use crate::arrays::strided::Writer;
use crate::arrays::work::{WorkArrays, WorkMemory};
use crate::base::error::Result;
use crate::cell_loop::driver::CellLoop;
use crate::mesh::adjacency::Region;
use crate::reconstruct::state::{StateCoupling, StateLayout};
use crate::swept::{SweptMesh, SweptRemap};
use crate::transfer::totals::{Staging, StagingPlan};

/// Where a state keeps its velocity.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Centering {
    Centered,
    Staggered,
}

/// How a state keeps its mass.
#[derive(Clone, Copy)]
pub(crate) enum StateMass<'a> {
    /// A density, or a mass for each cell.
    Cells(Writer<'a>),
    /// Only for a staggered state.
    Corners(HostCorners<'a>),
}

/// The host's arrays, but for its tracers. All are remapped in place.
#[derive(Clone, Copy)]
pub(crate) struct HydroState<'a, const D: usize> {
    pub centering: Centering,
    pub mass: StateMass<'a>,
    pub energy: Writer<'a>,
    pub velocity: [Writer<'a>; D],
}

/// The host's own quantities per mass.
#[derive(Clone, Copy)]
pub(crate) struct HostTracers<'a, 'b> {
    pub count: usize,
    pub field: &'a (dyn Fn(usize) -> Field<'b> + Sync),
}

#[derive(Clone, Copy)]
pub(crate) struct HydroOptions {
    /// Of the mass, the energy and the host's tracers.
    pub staging: StagingPlan,
    pub fixes_energy: bool,
    pub is_limited: bool,
    /// The method moves nodal velocity itself, on the dual mesh.
    pub is_swept: bool,
    /// Velocity is limited as a vector, not by components.
    pub as_vector: bool,
    pub density_floor: f64,
    pub energy_floor: f64,
}

/// What a hydro remap asks of its caller: threads, and a method.
pub(crate) trait TracerRemap<const D: usize> {
    type Mesh: WallGeometry<D> + SweptMesh<D>;

    fn cell_loop(&mut self) -> Result<CellLoop<'_, Self::Mesh, D>>;

    /// Checks the host's values, and calls `remap` with them as a density and quantities per mass. It also
    /// passes a volume of 1 in the library's frame, in the units of that density.
    fn with_staged(
        &mut self,
        host: &FieldSet,
        plan: StagingPlan,
        remap: impl FnOnce(&mut Self, &FieldSet, f64) -> Result,
    ) -> Result;

    /// Remaps fields whose first tracers are a state, into the new cells of `region`.
    fn carry_coupled(&mut self, fields: &FieldSet, state: StateCoupling<D>, region: Region) -> Result;

    /// For a swept method: its remap, and `fields` with their options, where the host's tracers follow an energy.
    fn swept<'a, 'f>(
        &'a mut self,
        fields: &FieldSet<'f>,
    ) -> Result<(SweptRemap<'a, Self::Mesh, D>, FieldSet<'f>)>;
}

/// What hydro remaps keep from call to call.
#[derive(Default)]
pub(crate) struct HydroMemory<const D: usize> {
    corner_masses: CornerMassMemory,
    velocity: VelocityMemory<D>,
}

#[derive(Default)]
struct VelocityMemory<const D: usize> {
    centered: WorkMemory,
    staggered: StaggeredMemory<D>,
    dual: DualMemory<D>,
}

impl<const D: usize> HydroMemory<D> {
    /// For when the cells' global numbers change.
    pub fn forget_cell_order(&mut self) {
        self.velocity.staggered.forget_cell_order();
        self.velocity.dual.forget_cell_order();
    }
}

/// Steps 1 to 6, on arrays that do not overlap. Returns the energy deficit.
///
/// `weights` are the arrays of [`CornerWeights`](super::corner_weights::CornerWeights). Only a staggered state
/// without corner masses uses them.
pub(crate) fn remap_state<const D: usize>(
    method: &mut impl TracerRemap<D>,
    state: &HydroState<D>,
    tracers: HostTracers,
    options: HydroOptions,
    weights: Option<WorkArrays>,
    memory: &mut HydroMemory<D>,
) -> Result<f64> {
    let shares = weights.map_or(CornerShares::Equal, CornerShares::Given);
    let has_sectors = options.as_vector && !options.is_swept && has_sectors(&mut method.cell_loop()?)?;
    let mut driver = HydroDriver { state, options, shares, has_sectors, memory: &mut memory.velocity };
    match state.mass {
        StateMass::Cells(mass) => driver.remap_cells(method, mass, tracers),
        StateMass::Corners(host) => {
            let floor = options.density_floor;
            let masses =
                CornerMasses::split(host, floor, &mut memory.corner_masses, &mut method.cell_loop()?)?;
            driver.shares = CornerShares::Remapped(masses.shares);
            driver.options.staging.density = Staging::Total;
            let deficit = driver.remap_cells(method, masses.cell_masses, tracers)?;
            masses.join(&mut method.cell_loop()?)?;
            Ok(deficit)
        }
    }
}

/// A remap from step 2 on. Each step returns the energy deficit.
struct HydroDriver<'a, const D: usize> {
    state: &'a HydroState<'a, D>,
    options: HydroOptions,
    shares: CornerShares<'a>,
    has_sectors: bool,
    memory: &'a mut VelocityMemory<D>,
}

impl<const D: usize> HydroDriver<'_, D> {
    /// Step 2 and its undoing, around steps 3 to 5.
    fn remap_cells(
        &mut self,
        method: &mut impl TracerRemap<D>,
        mass: Writer,
        tracers: HostTracers,
    ) -> Result<f64> {
        let energy = Field::in_place(self.state.energy);
        let per_mass = &|k: usize| if k == 0 { energy } else { (tracers.field)(k - 1) };
        let host = FieldSet::tracers(Field::in_place(mass), 1 + tracers.count, per_mass);
        let mut deficit = 0.0;
        method.with_staged(&host, self.options.staging, |method, staged, volume_unit| {
            let fluid = Fluid {
                density: staged.density.output,
                energy: (staged.tracer)(0).output,
                velocity: self.state.velocity,
                volume_unit,
                fixes_energy: self.options.fixes_energy,
                energy_floor: self.options.energy_floor,
            };
            let tracers = HostTracers { count: tracers.count, field: &|k| (staged.tracer)(k + 1) };
            deficit = match self.state.centering {
                Centering::Centered => self.remap_centered(method, fluid, tracers)?,
                Centering::Staggered if self.options.is_swept => {
                    let (swept, fields) = method.swept(staged)?;
                    self.memory.dual.remap(swept, fluid, &fields, self.shares, self.options.as_vector)?
                }
                Centering::Staggered => self.remap_staggered(method, fluid, tracers)?,
            };
            Ok(())
        })?;
        Ok(deficit)
    }

    /// Steps 3 to 5.
    fn remap_centered(
        &mut self,
        method: &mut impl TracerRemap<D>,
        fluid: Fluid<D>,
        tracers: HostTracers,
    ) -> Result<f64> {
        let centered = Centered::gather(fluid, &mut self.memory.centered, &mut method.cell_loop()?)?;

        let layout = Centered::LAYOUT;
        let own = layout.count();
        let tracer = &|k: usize| if k < own { centered.tracer(k) } else { (tracers.field)(k - own) };
        let fields = FieldSet::tracers(Field::in_place(fluid.density), own + tracers.count, tracer);
        method.carry_coupled(&fields, self.options.coupling(layout, self.has_sectors), Region::Owned)?;

        centered.fix_energy(&mut method.cell_loop()?)
    }

    /// Steps 3 to 5. An owned node needs the new mass of every cell that it belongs to, ghosts included.
    fn remap_staggered(
        &mut self,
        method: &mut impl TracerRemap<D>,
        fluid: Fluid<D>,
        tracers: HostTracers,
    ) -> Result<f64> {
        let limiter = self.options.corner_limiter();
        let memory = &mut self.memory.staggered;
        let staggered = Staggered::gather(fluid, self.shares, limiter, memory, &mut method.cell_loop()?)?;

        let layout = staggered.layout();
        let own = layout.count();
        let tracer = &|k: usize| if k < own { staggered.tracer(k) } else { (tracers.field)(k - own) };
        let fields = FieldSet::tracers(staggered.density(), own + tracers.count, tracer);
        method.carry_coupled(
            &fields,
            self.options.coupling(layout, self.has_sectors),
            Region::AtOwnedNodes,
        )?;

        staggered.scatter(self.has_sectors, &mut method.cell_loop()?)
    }
}

impl HydroOptions {
    fn coupling<const D: usize>(self, layout: StateLayout<D>, has_sectors: bool) -> StateCoupling<D> {
        let Self { as_vector, fixes_energy, energy_floor, .. } = self;
        StateCoupling { layout, as_vector, has_sectors, fixes_energy, energy_floor }
    }

    fn corner_limiter(self) -> CornerLimiter {
        match self {
            Self { is_limited: false, .. } => CornerLimiter::None,
            Self { as_vector: true, .. } => CornerLimiter::Vector,
            _ => CornerLimiter::Components,
        }
    }
}
