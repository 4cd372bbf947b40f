//! Cells that neither give nor get keep their values, with the bits that a remap would give them.

use crate::arrays::fields::Batch;

/// The cells that are looked at together.
const RUN: usize = 256;

/// Copies a row of cells to any output that is not its own input, and puts zero for the tracers of those with no mass.
///
/// # Safety
/// No other thread may write these cells of the inputs, or use those of the outputs, meanwhile.
#[inline]
pub(super) unsafe fn keep_row<const D: usize>(batch: &Batch, first: [usize; D], count: usize) {
    let mut buffer = [0.0; RUN];
    for start in (0..count).step_by(RUN) {
        let mut at = first;
        at[0] += start;
        let buffer = &mut buffer[..RUN.min(count - start)];
        let fields = batch.tracers.iter().chain(batch.writes_density.then_some(&batch.density));
        for field in fields.filter(|field| !field.is_in_place()) {
            // SAFETY: the caller rules out races, and the output shares no element with the input.
            unsafe { field.output.write_row(at, field.input.row(at, buffer)) };
        }
        if batch.tracers.is_empty() {
            continue;
        }
        // SAFETY: only the tracers are written while it lives.
        let density = unsafe { batch.density.input.row(at, buffer) };
        if density.iter().fold(true, |all, &density| all & (density > 0.0)) {
            continue;
        }
        for (i, _) in (at[0]..).zip(density).filter(|&(_, &density)| density <= 0.0) {
            at[0] = i;
            // SAFETY: the caller rules out races.
            batch.tracers.iter().for_each(|tracer| unsafe { tracer.output.set(at, 0.0) });
        }
    }
}

/// [`keep_row`], for some cells of an unstructured mesh.
///
/// # Safety
/// As for that.
pub(super) unsafe fn keep_cells(batch: &Batch, cells: &[u32]) {
    let mut buffer = [0.0; RUN];
    let fields = batch.tracers.iter().chain(batch.writes_density.then_some(&batch.density));
    for field in fields.filter(|field| !field.is_in_place()) {
        for cells in cells.chunks(RUN) {
            field.input.gather(cells, &mut buffer, 1);
            // SAFETY: the caller rules out races.
            unsafe { field.output.scatter(cells, &buffer, 1) };
        }
    }
    for cells in cells.chunks(RUN).take_while(|_| !batch.tracers.is_empty()) {
        batch.density.input.gather(cells, &mut buffer, 1);
        for (&cell, _) in cells.iter().zip(buffer).filter(|&(_, density)| density <= 0.0) {
            // SAFETY: the caller rules out races.
            batch.tracers.iter().for_each(|tracer| unsafe { tracer.output.set([cell as usize], 0.0) });
        }
    }
}
