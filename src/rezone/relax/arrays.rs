//! Takes in the host's coordinates and monitor, and gives back its coordinates.

use std::ops::Range;

use super::cells::CornerEdges;
use super::roles::{NodeRole, NodeRoles};
use crate::arrays::indices::unflatten;
use crate::arrays::strided::{Extent, Reader, Writer};
use crate::base::error::{Result, ensure};
use crate::base::memory::TryGrow;
use crate::base::workers::Workers;
use crate::mesh::nodes::NodeCoordinates;
use crate::rezone::guides::{MAX_COORDINATE, scaled_coordinate};

const ELEMENTS_PER_TASK: usize = 1 << 13;

/// Cuts some consecutive elements at the ends of rows. Gives the position of each run's first, and its numbers.
fn runs<const D: usize>(
    mut numbers: Range<usize>,
    extent: Extent<D>,
) -> impl Iterator<Item = ([usize; D], Range<usize>)> {
    std::iter::from_fn(move || {
        let at = (!numbers.is_empty()).then(|| unflatten(numbers.start, extent))?;
        let run = numbers.start..numbers.end.min(numbers.start + extent[0] - at[0]);
        numbers.start = run.end;
        Some((at, run))
    })
}

/// Copies an array, and passes each task's values to `finish`, with the number of the first.
fn read<const D: usize>(
    array: Reader,
    extent: Extent<D>,
    values: &mut Vec<f64>,
    workers: &mut Workers,
    finish: &(dyn Fn(usize, &mut [f64]) -> Result + Sync),
) -> Result {
    values.try_resize(extent.iter().product(), || 0.0)?;
    workers.each(values.chunks_mut(ELEMENTS_PER_TASK).enumerate(), |(task, values)| {
        let first = task * ELEMENTS_PER_TASK;
        for (at, run) in runs(first..first + values.len(), extent) {
            array.read_row(at, &mut values[run.start - first..run.end - first]);
        }
        finish(first, values)
    })
}

pub(super) fn read_nodes<const D: usize>(
    mesh: &impl CornerEdges<D>,
    coordinates: [Reader; D],
    scale: f64,
    index_base: usize,
    nodes: &mut NodeCoordinates<D>,
    workers: &mut Workers,
) -> Result {
    for (array, values) in coordinates.into_iter().zip(nodes.arrays_mut()) {
        read(array, mesh.nodes(), values, workers, &|first, values| {
            values.iter_mut().for_each(|value| *value *= scale);
            if !values.iter().fold(true, |all, value| all & (value.abs() <= MAX_COORDINATE)) {
                for (node, value) in (first as u32..).zip(values) {
                    *value = scaled_coordinate(mesh, array, node, scale, index_base)?;
                }
            }
            Ok(())
        })?;
    }
    Ok(())
}

pub(super) fn read_monitor<const D: usize>(
    mesh: &impl CornerEdges<D>,
    monitor: Reader,
    index_base: usize,
    values: &mut Vec<f64>,
    workers: &mut Workers,
) -> Result {
    read(monitor, mesh.cells(), values, workers, &|first, values| {
        for (cell, &mut value) in (first as u32..).zip(values) {
            let cell = || mesh.cell_name(cell, index_base);
            ensure!(value.is_finite(), NotFinite, "monitor is {value} in {}", cell());
            ensure!(value > 0.0, BadValue, "monitor is {value} in {}; it must be positive", cell());
        }
        Ok(())
    })
}

/// Writes every node but the ghosts. A coordinate that has not changed keeps the bits that it has in `given`.
pub(super) fn write_nodes<const D: usize>(
    nodes: &NodeCoordinates<D>,
    scale: f64,
    roles: &NodeRoles,
    extent: Extent<D>,
    given: [Reader; D],
    out: [Writer; D],
    workers: &mut Workers,
) -> Result {
    let count = nodes[0].len();
    let unit = 1.0 / scale;
    workers.each((0..count).step_by(ELEMENTS_PER_TASK), |first| {
        for (start, run) in runs(first..count.min(first + ELEMENTS_PER_TASK), extent) {
            for axis in 0..D {
                let mut at = start;
                for (node, &value) in (run.start as u32..).zip(&nodes[axis][run.clone()]) {
                    let is_owned = roles.has(node, NodeRole::Owned);
                    if is_owned || roles.has(node, NodeRole::Unused) {
                        let old = given[axis].get(at);
                        let new = if is_owned && old * scale != value { value * unit } else { old };
                        // SAFETY: tasks have different nodes, and an output shares elements only with its own input.
                        unsafe { out[axis].set(at, new) };
                    }
                    at[0] += 1;
                }
            }
        }
        Ok(())
    })
}
