//! The still cells, which keep their values.
//!
//! ```text
//! new density = density          new tracer = tracer where density > 0, and 0 elsewhere
//! ```
//!
//! So in place only the density is read, and nothing is written but the tracers of vacuum.

use std::ops::Range;

use super::setting::Setting;
use crate::arrays::fields::{Batch, Field, FieldSet, MAX_BATCH};
use crate::base::error::Result;
use crate::base::lanes::{Mask, Real};
use crate::base::simd::kernel::kernel;
use crate::base::simd::{AHEAD, Available, prefetch, with_lanes};
use crate::base::workers::Workers;
use crate::mesh::adjacency::Region;
use crate::mesh::cell_mesh::CellMesh;
use crate::overlap::route_map::Route;

const CELLS_PER_TASK: usize = 1 << 14;

/// The most cells that are copied at once. Arrays that are interleaved stay in cache from one to the next.
const RUN: usize = 1 << 10;

/// Writes the still cells of the setting's region. It may follow the routes, which leave those cells' inputs as they
/// were, or as this would.
pub(super) fn keep_values<M: CellMesh<D>, const D: usize>(
    setting: Setting<M, D>,
    field_set: &FieldSet,
    workers: &mut Workers,
) -> Result {
    let topology = setting.meshes.new_topology();
    let count = topology.cell_count();
    field_set.each_batch(MAX_BATCH, |batch| {
        workers.each((0..count).step_by(CELLS_PER_TASK), |first| {
            let buffers = &mut [[0.0; RUN]; 2];
            for mut cells in
                setting.pieces.routes.runs(first..count.min(first + CELLS_PER_TASK), Route::Still)
            {
                while !cells.is_empty() {
                    let at = topology.position(cells.start as u32);
                    let len = alike_in_row(topology, setting.region, at[0], &cells);
                    if topology.is_in(cells.start as u32, setting.region) {
                        // SAFETY: tasks have different cells, and the workers are borrowed.
                        unsafe { keep_run(batch, at, len, setting.simd, buffers) };
                    }
                    cells.start += len;
                }
            }
            Ok(())
        })
    })
}

/// How many of these cells, from the first, share its row and are all inside the region or all outside it. That
/// is at most [`RUN`]. The first is in column `i`.
fn alike_in_row<const D: usize>(
    topology: &impl CellMesh<D>,
    region: Region,
    i: usize,
    cells: &Range<usize>,
) -> usize {
    let most = cells.len().min(RUN).min(topology.cells()[0] - i);
    if let Some(grid) = topology.grid() {
        let Range { start, end } = grid.span(0, region);
        return [start, end].into_iter().find(|&edge| edge > i).map_or(most, |edge| most.min(edge - i));
    } else if topology.ghost_layers().is_none() {
        return most;
    }
    let is_in = |cell: usize| topology.is_in(cell as u32, region);
    cells.clone().take(most).take_while(|&cell| is_in(cell) == is_in(cells.start)).count()
}

/// Writes `len` cells along a row.
///
/// # Safety
/// No other thread may use these cells of the outputs meanwhile.
unsafe fn keep_run<const D: usize>(
    batch: &Batch,
    at: [usize; D],
    len: usize,
    simd: Available,
    [for_density, buffer]: &mut [[f64; RUN]; 2],
) {
    let buffer = &mut buffer[..len];
    if batch.writes_density {
        // SAFETY: the caller has the cells to itself.
        unsafe { copy(&batch.density, at, buffer) };
    }
    if batch.tracers.is_empty() {
        return;
    }
    // SAFETY: only tracers are written from here on, and they share no element with the density.
    let densities = unsafe { batch.density.input.row(at, &mut for_density[..len]) };
    let has_vacuum = !with_lanes!(simd, V => all_positive::<V>(densities));
    for tracer in batch.tracers {
        if !has_vacuum {
            // SAFETY: the caller has the cells to itself.
            unsafe { copy(tracer, at, buffer) };
            continue;
        }
        tracer.input.read_row(at, buffer);
        for (value, density) in buffer.iter_mut().zip(densities) {
            *value = value.only(density.positive());
        }
        // SAFETY: the caller has the cells to itself, and the buffer is no part of the output.
        unsafe { tracer.output.write_row(at, buffer) };
    }
}

/// Copies as much of a row as `buffer` holds, unless the field is remapped in place.
///
/// # Safety
/// No other thread may use those cells of the output meanwhile.
unsafe fn copy<const D: usize>(field: &Field, at: [usize; D], buffer: &mut [f64]) {
    if !field.input.is(&field.output.reader()) {
        // SAFETY: an output that is not its input shares no element with any input, and the caller rules out races.
        unsafe { field.output.write_row(at, field.input.row(at, buffer)) };
    }
}

fn all_positive<V: Real>(values: &[f64]) -> bool {
    kernel!(V, || {
        let vectors = values.chunks_exact(V::LANES);
        let rest = vectors.remainder();
        let mut good = V::everywhere();
        for vector in vectors {
            prefetch(vector.as_ptr().wrapping_add(AHEAD));
            good = good & V::load(vector).positive();
        }
        good.all() && rest.iter().all(|&value| value > 0.0)
    })
}
