//! The host's packed arrays, on their way in and out.
//!
//! Every function here is unsafe for one reason: its pointers must be valid, in the sense of
//! [`pointers`](crate::ffi::pointers).

use crate::Result;
use crate::api::binding::{Reader, Writer};
use crate::api::soroban::{Sample, Soroban, len_along_x, line_count, read_node_counts};
use crate::ffi::pointers::{check, count, slice};

/// A grid's `line_x` and `node_y`, from valid pointers. Its `nodes_per_line` goes into `counts`.
pub(super) unsafe fn read_grid<'a>(
    n_lines: i64,
    line_x: *const f64,
    nodes_per_line: *const i64,
    node_y: *const f64,
    counts: &mut Vec<usize>,
    index_base: usize,
) -> Result<(&'a [f64], &'a [f64])> {
    let n_lines = line_count(n_lines)?;
    // SAFETY: the caller's promise; the counts are checked before they give an array's length.
    unsafe {
        let line_x = slice("line_x", line_x, n_lines)?;
        let nodes_per_line = slice("nodes_per_line", nodes_per_line, n_lines)?;
        let n_nodes = read_node_counts(nodes_per_line, index_base, counts)?;
        Ok((line_x, slice("node_y", node_y, n_nodes)?))
    }
}

/// A valid array that belongs to the x direction, which a single line does not read.
pub(super) unsafe fn slice_along_x<'a>(
    s: &Soroban,
    name: &str,
    pointer: *const f64,
    len: usize,
) -> Result<&'a [f64]> {
    // SAFETY: the caller's promise.
    unsafe { slice(name, pointer, len_along_x(s, len)) }
}

/// Samples from and into valid arrays.
pub(super) unsafe fn sample(
    s: &mut Soroban,
    n: i64,
    x: *const f64,
    y: *const f64,
    outputs: [*mut f64; 4],
) -> Result {
    let n = count("n", n)?;
    // SAFETY: the caller's promise. The slices are done with before an output, which may be one, is written.
    unsafe {
        let x = slice_along_x(s, "x", x, n)?;
        let y = slice("y", y, n)?;
        let inputs = [Reader::packed("x", x, [x.len(), 1]), Reader::packed("y", y, [n, 1])];
        write_samples(s.sample(x, y)?, outputs, &inputs)
    }
}

/// Writes to those of the valid arrays f, fx, fy and fxy that are not null.
pub(super) unsafe fn write_samples(
    samples: &[Sample],
    [f, fx, fy, fxy]: [*mut f64; 4],
    inputs: &[Reader],
) -> Result {
    let n = samples.len();
    // SAFETY: the caller's promise.
    unsafe {
        check_outputs([("f", f, n), ("fx", fx, n), ("fy", fy, n), ("fxy", fxy, n)], inputs)?;
        write(f, samples.iter().map(|sample| sample.f));
        write(fx, samples.iter().map(|sample| sample.fx));
        write(fy, samples.iter().map(|sample| sample.fy));
        write(fxy, samples.iter().map(|sample| sample.fxy));
    }
    Ok(())
}

/// Refuses valid outputs (name, pointer, length) that are misaligned, or overlap each other or part of an input.
pub(super) unsafe fn check_outputs(
    outputs: [(&'static str, *mut f64, usize); 4],
    inputs: &[Reader],
) -> Result {
    let mut earlier = [None; 4];
    for (k, (name, pointer, len)) in outputs.into_iter().enumerate() {
        if pointer.is_null() || len == 0 {
            continue;
        }
        check(name, pointer)?;
        // SAFETY: the caller's promise; only addresses are compared.
        let output = unsafe { Writer::new(name.into(), pointer, [len, 1], [1, 0]) };
        let inputs = inputs.iter().filter(|input| input.extent()[0] > 0 && !input.is(&output.reader()));
        earlier.iter().flatten().chain(inputs).try_for_each(|other| output.check_apart(other))?;
        earlier[k] = Some(output.reader());
    }
    Ok(())
}

/// Fills a valid array, unless it is null.
pub(super) unsafe fn write<T>(to: *mut T, values: impl Iterator<Item = T>) {
    if !to.is_null() {
        // SAFETY: the caller promises an element for each value.
        values.enumerate().for_each(|(k, value)| unsafe { to.add(k).write(value) });
    }
}
