//! Work arrays that stand in for the host's, when sub-steps must write the ghosts.

use crate::arrays::fields::{Field, FieldSet};
use crate::arrays::indices::unflatten;
use crate::arrays::strided::{Reader, Writer};
use crate::arrays::work::WorkMemory;
use crate::base::error::Result;
use crate::base::workers::Workers;
use crate::mesh::cell_mesh::CellMesh;

#[derive(Default)]
pub(super) struct Copies {
    cells: WorkMemory,
    nodes: WorkMemory,
}

impl Copies {
    /// Has `remap` work in place on copies of the fields and of any nodal velocity, and copies the owned cells and
    /// their nodes back.
    pub fn stand_in<const D: usize>(
        &mut self,
        topology: &impl CellMesh<D>,
        host: &FieldSet,
        velocity: Option<[Writer; D]>,
        workers: &mut Workers,
        remap: impl FnOnce(&FieldSet, Option<[Writer; D]>, &mut Workers) -> Result,
    ) -> Result {
        let count = 1 + host.tracer_count;
        let cells = self.cells.arrays(count, topology.cell_count())?;
        let nodes = self.nodes.arrays(if velocity.is_some() { D } else { 0 }, topology.node_count())?;
        let cell_copy = |number| cells.array(host.field_at(number).input.name, number, topology.cells());
        let node_copy = |axis| nodes.array("velocity", axis, topology.nodes());
        let components = || velocity.into_iter().flatten().enumerate();

        let inputs = host.fields().enumerate().map(|(number, field)| (field.input, cell_copy(number)));
        let inputs = inputs.chain(components().map(|(axis, array)| (array.reader(), node_copy(axis))));
        workers.each(inputs, |(from, to)| {
            let all = 0..from.extent().iter().product::<usize>() as u32;
            // SAFETY: each task has an array to itself.
            unsafe { copy(from, to, all) };
            Ok(())
        })?;

        let tracer = &|number| Field::in_place(cell_copy(number + 1));
        let fields = host.with_arrays(Field::in_place(cell_copy(0)), tracer);
        remap(&fields, velocity.map(|_| std::array::from_fn(node_copy)), workers)?;

        let owned = || (0..topology.cell_count() as u32).filter(|&cell| topology.owns(cell));
        workers.each(host.fields().enumerate(), |(number, field)| {
            // SAFETY: each task has an array to itself.
            unsafe { copy(cell_copy(number).reader(), field.output, owned()) };
            Ok(())
        })?;
        workers.each(components(), |(axis, array)| {
            let nodes_of = |cell| (0..topology.corner_count(cell)).map(move |k| topology.node(cell, k));
            // SAFETY: each task has an array to itself.
            unsafe { copy(node_copy(axis).reader(), array, owned().flat_map(nodes_of)) };
            Ok(())
        })
    }
}

/// # Safety
/// No other thread may use these elements of `to` meanwhile.
unsafe fn copy(from: Reader, to: Writer, elements: impl Iterator<Item = u32>) {
    for element in elements {
        let at = unflatten(element as usize, from.extent());
        // SAFETY: the caller rules out races.
        unsafe { to.set(at, from.get(at)) };
    }
}
