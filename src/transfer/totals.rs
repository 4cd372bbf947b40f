//! Per-cell totals in place of densities and quantities per mass.
//!
//! ```text
//! load      density = mass / old volume      tracer = total / old mass
//! unload    mass = density * new volume      total = tracer * new mass
//! ```
//!
//! The remap between the two is of work arrays. The volumes are the library's own, so the host's formula for a
//! volume never enters. For a field, read "integral" for "mass".

use crate::arrays::checks::not_negative;
use crate::arrays::fields::{Field, FieldSet};
use crate::arrays::strided::Writer;
use crate::arrays::work::{WorkArrays, WorkMemory};
use crate::base::error::{Result, ensure};
use crate::base::lanes::{Mask, Real};
use crate::cell_loop::cells::CellLanes;
use crate::cell_loop::corner_mesh::CornerMesh;
use crate::cell_loop::driver::{CellKernel, CellLoop, Compiled, compile_here};
use crate::cell_loop::exclusive::Exclusive;
use crate::mesh::adjacency::Region;
use crate::mesh::pair::MeshPair;
use crate::mesh::view::Mesh;

/// Tracers to a loop over the cells.
const GROUP: usize = 16;

/// How an array takes part in a remap.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Staging {
    /// Where it is.
    Direct,
    /// As a copy, because the remap writes cells that are not the host's to change, or needs zeros in the
    /// place of negative densities.
    Copied,
    /// As a copy that is divided by volume or mass.
    Total,
}

/// How each array of a [`FieldSet`] takes part.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct StagingPlan {
    pub density: Staging,
    /// In a hydro state, this is the energy.
    pub first_tracer: Staging,
    pub other_tracers: Staging,
}

impl StagingPlan {
    pub const DIRECT: Self =
        Self { density: Staging::Direct, first_tracer: Staging::Direct, other_tracers: Staging::Direct };

    /// Of the density for 0, and then of the tracers.
    fn of(self, number: usize) -> Staging {
        match number {
            0 => self.density,
            1 => self.first_tracer,
            _ => self.other_tracers,
        }
    }

    fn has_totals(self) -> bool {
        [self.density, self.first_tracer, self.other_tracers].contains(&Staging::Total)
    }
}

/// A host's fields, and the work arrays that stand in for those that are not [`Staging::Direct`].
pub(crate) struct Staged<'a, 'h> {
    host: &'a FieldSet<'h>,
    plan: StagingPlan,
    /// An input for each of `count` fields. Outputs follow them, unless the remap is in place.
    arrays: WorkArrays<'a>,
    /// How many fields, the density included, come no later than the last that is staged.
    count: usize,
    is_in_place: bool,
    /// A volume of 1 in the library's frame, in the units of the staged density.
    pub volume_unit: f64,
}

impl<'a, 'h> Staged<'a, 'h> {
    pub fn new<M: CornerMesh<D>, const D: usize>(
        host: &'a FieldSet<'h>,
        mut plan: StagingPlan,
        meshes: &MeshPair<M, D>,
        memory: &'a mut WorkMemory,
    ) -> Result<Self> {
        if plan.density == Staging::Direct && plan.has_totals() {
            // The old density is needed after the remap.
            plan.density = Staging::Copied;
        }
        let last = (0..=host.tracer_count).rfind(|&number| plan.of(number) != Staging::Direct);
        let count = last.map_or(0, |last| last + 1);
        let is_in_place = meshes.is_motion();
        let len = meshes.topology.cell_count().max(meshes.new_topology().cell_count());
        let arrays = memory.arrays(if is_in_place { count } else { 2 * count }, len)?;
        // A density that the host never sees may be in any units.
        let volume_unit = if plan.density == Staging::Total { 1.0 } else { meshes.frame.host_volume(1.0) };
        ensure!(
            volume_unit.is_normal() || !plan.has_totals(),
            NotFinite,
            "per-cell totals need cell volumes, which at these coordinates are too large or small for a double"
        );
        Ok(Self { host, plan, arrays, count, is_in_place, volume_unit })
    }

    /// What is to be remapped in place of the density (0) or a tracer (from 1).
    pub fn field(&self, number: usize) -> Field<'a> {
        self.staged_field(number).remapped
    }

    /// Fills the work arrays from the host's inputs.
    pub fn load<M: CornerMesh<D>, const D: usize>(&self, cell_loop: &mut CellLoop<M, D>) -> Result {
        let old = cell_loop.meshes.old_mesh();
        self.each_group(|group| {
            cell_loop.run(old.topology, Region::All, &LoadTotals { group, old }).map(drop)
        })
    }

    /// Writes the host's outputs from the work arrays.
    pub fn unload<M: CornerMesh<D>, const D: usize>(&self, cell_loop: &mut CellLoop<M, D>) -> Result {
        let knows_old = self.is_in_place && self.plan.density != Staging::Direct;
        let old = knows_old.then(|| cell_loop.meshes.old_mesh());
        let new = cell_loop.meshes.new_mesh();
        self.each_group(|group| {
            cell_loop.run(new.topology, Region::Owned, &UnloadTotals { group, old, new }).map(drop)
        })
    }

    fn staged_field(&self, number: usize) -> StagedField<'a> {
        let host = self.host.field_at(number);
        let staging = self.plan.of(number);
        let is_mass = number == 0 && self.host.is_mass;
        if staging == Staging::Direct {
            return StagedField { staging, is_mass, host, loaded: host.output, remapped: host };
        }
        let loaded = self.arrays.array(host.input.name, number, host.input.extent());
        let output_number = if self.is_in_place { number } else { self.count + number };
        let output = self.arrays.array(host.input.name, output_number, host.output.reader().extent());
        StagedField { staging, is_mass, host, loaded, remapped: Field { input: loaded.reader(), output } }
    }

    fn each_group(&self, mut visit: impl FnMut(StagedGroup) -> Result) -> Result {
        let density = self.staged_field(0);
        let volume_unit = self.volume_unit;
        let mut tracers = [density; GROUP];
        let mut len = 0;
        for number in (1..self.count).filter(|&number| self.plan.of(number) != Staging::Direct) {
            if len == GROUP {
                visit(StagedGroup { density, tracers: &tracers, writes_density: false, volume_unit })?;
                len = 0;
            }
            tracers[len] = self.staged_field(number);
            len += 1;
        }
        visit(StagedGroup { density, tracers: &tracers[..len], writes_density: true, volume_unit })
    }
}

/// A field of the host's, and what is remapped in its place.
#[derive(Clone, Copy)]
struct StagedField<'a> {
    staging: Staging,
    is_mass: bool,
    host: Field<'a>,
    /// `remapped.input`, to be filled.
    loaded: Writer<'a>,
    remapped: Field<'a>,
}

impl StagedField<'_> {
    /// The host's input, in which a negative density is vacuum.
    #[inline(always)]
    fn given<V: Real, const D: usize>(&self, at: [usize; D]) -> V {
        let given = self.host.input.load(at);
        if self.is_mass { not_negative(given) } else { given }
    }

    /// The host's input. A total is divided by `measure`, the cell's volume or mass.
    #[inline(always)]
    fn old_value<V: Real, const D: usize>(&self, at: [usize; D], measure: V) -> V {
        let given: V = self.given(at);
        if self.staging == Staging::Total { (given / measure).only(measure.positive()) } else { given }
    }

    #[inline(always)]
    fn new_value<V: Real, const D: usize>(&self, at: [usize; D]) -> V {
        self.remapped.output.reader().load(at)
    }

    /// The new value times `measure`. Where neither has changed it is the host's own total, which dividing and
    /// multiplying might not give back.
    #[inline(always)]
    fn new_total<V: Real, const D: usize>(&self, at: [usize; D], measure: V, old_measure: Option<V>) -> V {
        let value: V = self.new_value(at);
        match old_measure {
            Some(old) if self.staging == Staging::Total && measure.equals(old).any() => {
                let unchanged =
                    measure.equals(old) & measure.positive() & value.equals(self.old_value(at, measure));
                V::select(unchanged, self.given(at), value * measure)
            }
            _ => value * measure,
        }
    }
}

/// The fields of one loop over the cells.
struct StagedGroup<'a> {
    density: StagedField<'a>,
    tracers: &'a [StagedField<'a>],
    /// Only the last group does, since every group needs the old density.
    writes_density: bool,
    volume_unit: f64,
}

impl StagedGroup<'_> {
    #[inline(always)]
    fn old_volume<V: Real, M: CornerMesh<D>, const D: usize>(
        &self,
        cells: &CellLanes<M, D>,
        old: &Mesh<M, D>,
    ) -> V {
        // A ghost that is reflected across the axis has a negative volume.
        cells.volume::<V>(old).abs() * self.volume_unit
    }

    #[inline(always)]
    fn old_mass<V: Real, const D: usize>(&self, at: [usize; D], volume: V) -> V {
        let given: V = self.density.given(at);
        if self.density.staging == Staging::Total { given } else { given * volume }
    }
}

struct LoadTotals<'a, M, const D: usize> {
    group: StagedGroup<'a>,
    old: Mesh<'a, M, D>,
}

impl<M, const D: usize> Compiled for LoadTotals<'_, M, D> {
    compile_here!();
}

// SAFETY: it reads and writes only the current cells.
unsafe impl<M: CornerMesh<D>, const D: usize> CellKernel<M, D> for LoadTotals<'_, M, D> {
    type Scratch<V: Real> = ();

    #[inline(always)]
    fn run<V: Real>(&self, cells: &Exclusive<CellLanes<M, D>>, _: &mut [()]) -> Result<V> {
        let Self { group, old } = self;
        let density = &group.density;
        let volume: V = group.old_volume(cells, old);
        let mass = group.old_mass(cells.at, volume);
        let lost = (mass.abs().positive() & !volume.positive()).bits();
        ensure!(
            lost == 0 || density.staging != Staging::Total,
            BadValue,
            "{} is not zero in {}, which has no volume to hold it",
            density.host.input.name,
            old.cell_name(cells.first + lost.trailing_zeros())
        );
        for tracer in group.tracers {
            cells.write(&tracer.loaded, tracer.old_value(cells.at, mass));
        }
        if group.writes_density && density.staging != Staging::Direct {
            cells.write(&density.loaded, density.old_value(cells.at, volume));
        }
        Ok(V::zero())
    }
}

struct UnloadTotals<'a, M, const D: usize> {
    group: StagedGroup<'a>,
    /// If it has the same cells, and the host's old density is still there.
    old: Option<Mesh<'a, M, D>>,
    new: Mesh<'a, M, D>,
}

impl<M, const D: usize> Compiled for UnloadTotals<'_, M, D> {
    compile_here!();
}

// SAFETY: it reads and writes only the current cells.
unsafe impl<M: CornerMesh<D>, const D: usize> CellKernel<M, D> for UnloadTotals<'_, M, D> {
    type Scratch<V: Real> = ();

    #[inline(always)]
    fn run<V: Real>(&self, cells: &Exclusive<CellLanes<M, D>>, _: &mut [()]) -> Result<V> {
        let Self { group, old, new } = self;
        let density = &group.density;
        let mut old_volume = None;
        let mut old_mass = None;
        if let Some(old) = old {
            let volume: V = group.old_volume(cells, old);
            old_volume = Some(volume);
            old_mass = Some(group.old_mass(cells.at, volume));
        }
        let volume = cells.volume::<V>(new) * group.volume_unit;
        let mass = density.new_total(cells.at, volume, old_volume);
        for tracer in group.tracers {
            let value = match tracer.staging {
                Staging::Total => tracer.new_total(cells.at, mass, old_mass),
                _ => tracer.new_value(cells.at),
            };
            cells.write(&tracer.host.output, value);
        }
        if group.writes_density {
            match density.staging {
                Staging::Total => cells.write(&density.host.output, mass),
                Staging::Copied => cells.write(&density.host.output, density.new_value::<V, D>(cells.at)),
                Staging::Direct => (),
            }
        }
        Ok(V::zero())
    }
}
