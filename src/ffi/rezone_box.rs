//! A grid that moves in a box.

use super::guard::guard;
use super::pointers::{self, check, count, create, object, slice, store};
use super::rezone::outcome_code;
use crate::Result;
use crate::api::AnyBoxGrid;
use crate::api::binding::{BoxGrid, ensure, fail};
use crate::ndarray::{Dim, Dimension};

/// A grid in a box of two or three dimensions, whose cell sizes follow a monitor.
///
/// A monitor holds a value for the centre of each cell of the uniform grid, however the grid has moved
/// since. Every array is packed, with x fastest.
pub struct remap_box_t(AnyBoxGrid);

/// Runs the body of an entry point on its box.
///
/// # Safety
/// `b` must be valid, in the sense of [`pointers`].
unsafe fn with(b: *mut remap_box_t, body: impl FnOnce(&mut AnyBoxGrid) -> Result) -> i32 {
    // SAFETY: the caller's promise.
    guard(|| body(&mut unsafe { object("b", b) }?.0))
}

/// Makes a uniform grid in a box of 2 or 3 dimensions. cells, lower and upper have a value for each axis.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn remap_box_create(
    dimensions: i32,
    cells: *const i64,
    lower: *const f64,
    upper: *const f64,
    out: *mut *mut remap_box_t,
) -> i32 {
    // SAFETY: the host's promise about its pointers.
    guard(|| unsafe {
        create(out, || match dimensions {
            2 => Ok(remap_box_t(AnyBoxGrid::Two(new_grid(cells, lower, upper)?))),
            3 => Ok(remap_box_t(AnyBoxGrid::Three(new_grid(cells, lower, upper)?))),
            _ => fail!(BadSize, "dimensions is {dimensions}; it must be 2 or 3"),
        })
    })
}

/// Frees a box and stops its threads. NULL is allowed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn remap_box_destroy(b: *mut remap_box_t) {
    guard(|| {
        // SAFETY: the host's promise that the box is live and that it gives it up.
        unsafe { pointers::destroy(b) };
        Ok(())
    });
}

/// Sets the number of threads, as remap_set_threads does. Results do not depend on it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn remap_box_set_threads(b: *mut remap_box_t, threads: i32) -> i32 {
    // SAFETY: the host's promise about its box.
    unsafe {
        with(b, |grid| {
            ensure!(threads >= 0, BadOption, "threads is {threads}; it cannot be negative");
            grid.set_threads(threads as usize)
        })
    }
}

/// Sets whether messages count cells from 0, the default, or from 1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn remap_box_set_index_base(b: *mut remap_box_t, index_base: i32) -> i32 {
    // SAFETY: the host's promise about its box.
    unsafe { with(b, |grid| grid.set_index_base(index_base as usize)) }
}

/// The static form: starts again from the uniform grid and fits it to monitor. Velocities become zero.
///
/// outcome, which may be NULL, is REMAP_OUTCOME_FINISHED, or REMAP_OUTCOME_STALLED if the grid went only
/// part of the way so that no cell would fold.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn remap_box_adapt(b: *mut remap_box_t, monitor: *const f64, outcome: *mut i32) -> i32 {
    // SAFETY: the host's promise about its box and pointers.
    unsafe {
        with(b, |grid| {
            let monitor = slice("monitor", monitor, grid.cell_count())?;
            store(outcome, outcome_code(grid.adapt(monitor)?));
            Ok(())
        })
    }
}

/// The time-dependent form: moves the grid, over a time dt, from the last monitor to this one.
/// outcome is as for remap_box_adapt.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn remap_box_advance(
    b: *mut remap_box_t,
    monitor: *const f64,
    dt: f64,
    outcome: *mut i32,
) -> i32 {
    // SAFETY: the host's promise about its box and pointers.
    unsafe {
        with(b, |grid| {
            let monitor = slice("monitor", monitor, grid.cell_count())?;
            store(outcome, outcome_code(grid.advance(monitor, dt)?));
            Ok(())
        })
    }
}

/// Writes the nodes' coordinates. Any array may be NULL, and z is ignored in two dimensions.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn remap_box_get_nodes(
    b: *mut remap_box_t,
    x: *mut f64,
    y: *mut f64,
    z: *mut f64,
) -> i32 {
    // SAFETY: the host's promise about its box and arrays.
    unsafe { with(b, |grid| copy_out(grid.nodes(), [("x", x), ("y", y), ("z", z)])) }
}

/// Writes the nodes' mean velocities over the last remap_box_advance: their moves, divided by dt.
/// Any array may be NULL, and w is ignored in two dimensions.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn remap_box_get_velocities(
    b: *mut remap_box_t,
    u: *mut f64,
    v: *mut f64,
    w: *mut f64,
) -> i32 {
    // SAFETY: the host's promise about its box and arrays.
    unsafe { with(b, |grid| copy_out(grid.velocities(), [("u", u), ("v", v), ("w", w)])) }
}

/// # Safety
/// Each pointer must be valid, in the sense of [`pointers`], for `D` elements.
unsafe fn new_grid<const D: usize>(
    cells: *const i64,
    lower: *const f64,
    upper: *const f64,
) -> Result<BoxGrid<D>>
where
    Dim<[usize; D]>: Dimension,
{
    // SAFETY: the caller's promise.
    let cells = unsafe { slice("cells", cells, D) }?;
    // SAFETY: likewise.
    let lower = unsafe { slice("lower", lower, D) }?;
    // SAFETY: likewise.
    let upper = unsafe { slice("upper", upper, D) }?;
    let mut counts = [0; D];
    for (axis, &cells) in counts.iter_mut().zip(cells) {
        *axis = count("an element of cells", cells)?;
    }
    BoxGrid::new(counts, std::array::from_fn(|axis| lower[axis]), std::array::from_fn(|axis| upper[axis]))
}

/// Copies each component that there is to its named output, unless that is null.
///
/// # Safety
/// Each pointer must be valid, with a value for each node.
unsafe fn copy_out(components: [Option<&[f64]>; 3], outputs: [(&str, *mut f64); 3]) -> Result {
    let wanted = components.into_iter().zip(outputs).filter(|(_, (_, to))| !to.is_null());
    let wanted = wanted.filter_map(|(values, (name, to))| Some((values?, name, to)));
    for (number, (values, name, to)) in wanted.clone().enumerate() {
        check(name, to)?;
        for (_, earlier_name, earlier) in wanted.clone().take(number) {
            let gap = to.addr().abs_diff(earlier.addr()) / size_of::<f64>();
            ensure!(gap >= values.len(), OverlappingArrays, "{name} overlaps {earlier_name} in memory");
        }
    }
    for (values, _, to) in wanted {
        // SAFETY: `to` was checked, the caller promises its length, and `values` is the library's own memory.
        unsafe { to.copy_from_nonoverlapping(values.as_ptr(), values.len()) };
    }
    Ok(())
}
