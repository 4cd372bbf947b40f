//! Remapping quantities per volume and per mass.

use super::choices::Quantity;
use super::engine::{Engine, EngineMesh};
use crate::arrays::fields::{Field, FieldSet};
use crate::arrays::strided::Extent;
use crate::base::error::Result;
use crate::mesh::adjacency::Region;
use crate::transfer::totals::{Staging, StagingPlan};

impl<M: EngineMesh<D>, const D: usize> Engine<M, D> {
    /// The extents of inputs and of outputs.
    pub fn cell_extents(&self) -> [Extent<D>; 2] {
        [self.meshes.topology.cells(), self.meshes.new_topology().cells()]
    }

    pub fn carry_field(&mut self, field: Field) -> Result {
        self.carry(&FieldSet::field(field))
    }

    /// `tracer` may be asked for the same number many times, and must give the same field each time.
    pub fn carry_tracers<'a>(
        &mut self,
        density: Field<'a>,
        count: usize,
        tracer: impl Fn(usize) -> Result<Field<'a>> + Sync,
    ) -> Result {
        (0..count).try_for_each(|k| tracer(k).map(drop))?;
        let tracer = &|k| tracer(k).expect("every tracer has been checked");
        self.carry(&FieldSet::tracers(density, count, tracer))
    }

    #[inline(never)]
    fn carry(&mut self, field_set: &FieldSet) -> Result {
        self.aliasing.check(field_set)?;
        let density = self.staging(if field_set.is_mass { Quantity::Density } else { Quantity::Field });
        let tracers =
            if field_set.tracer_count > 0 { self.staging(Quantity::Tracers) } else { Staging::Direct };
        let plan = StagingPlan { density, first_tracer: tracers, other_tracers: tracers };
        self.staged(field_set, plan, |this, field_set, _| this.carry_checked(field_set, None, Region::Owned))
    }
}
