//! A grid that moves in a box.

use ndarray::{ArrayView, Dim, Dimension};

use super::guard::guard;
use super::pointers::{self, check, count, create, object, slice, store};
use super::rezone::outcome_code;
use crate::base::error::{Result, ensure, fail};
use crate::rezone::{BoxGrid, shape};

/// A grid in a box of two or three dimensions, whose cell sizes follow a monitor.
///
/// A monitor holds a value for the centre of each cell of the uniform grid, however the grid has moved
/// since. Every array is packed, with x fastest.
pub struct remap_box_t(Grid);

enum Grid {
    Plane(BoxGrid<2>),
    Space(BoxGrid<3>),
}

/// Runs the body of an entry point on the handle's grid, whichever its dimension.
macro_rules! with_box {
    ($handle:ident, $grid:ident => $body:expr) => {
        guard(|| match &mut object("b", $handle)?.0 {
            Grid::Plane($grid) => $body,
            Grid::Space($grid) => $body,
        })
    };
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
            2 => Ok(remap_box_t(Grid::Plane(new_grid(cells, lower, upper)?))),
            3 => Ok(remap_box_t(Grid::Space(new_grid(cells, lower, upper)?))),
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
        with_box!(b, grid => {
            ensure!(threads >= 0, BadOption, "threads is {threads}; it cannot be negative");
            grid.set_threads(threads as usize)
        })
    }
}

/// Sets whether messages count cells from 0, the default, or from 1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn remap_box_set_index_base(b: *mut remap_box_t, index_base: i32) -> i32 {
    // SAFETY: the host's promise about its box.
    unsafe { with_box!(b, grid => grid.set_index_base(index_base as usize)) }
}

/// The static form: starts again from the uniform grid and fits it to monitor. Velocities become zero.
///
/// outcome, which may be NULL, is REMAP_OUTCOME_FINISHED, or REMAP_OUTCOME_STALLED if the grid went only
/// part of the way so that no cell would fold.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn remap_box_adapt(b: *mut remap_box_t, monitor: *const f64, outcome: *mut i32) -> i32 {
    // SAFETY: the host's promise about its box and pointers.
    unsafe {
        with_box!(b, grid => grid.adapt(&*view(monitor, grid.cells())?).map(|it| store(outcome, outcome_code(it))))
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
        with_box!(b, grid => grid.advance(&*view(monitor, grid.cells())?, dt).map(|it| store(outcome, outcome_code(it))))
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
    unsafe { with_box!(b, grid => copy_out(&grid.nodes(), [("x", x), ("y", y), ("z", z)])) }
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
    unsafe { with_box!(b, grid => copy_out(&grid.velocities(), [("u", u), ("v", v), ("w", w)])) }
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
    let (cells, lower, upper) =
        unsafe { (slice("cells", cells, D)?, slice("lower", lower, D)?, slice("upper", upper, D)?) };
    let mut counts = [0; D];
    for (axis, &cells) in counts.iter_mut().zip(cells) {
        *axis = count("an element of cells", cells)?;
    }
    BoxGrid::new(counts, std::array::from_fn(|axis| lower[axis]), std::array::from_fn(|axis| upper[axis]))
}

/// # Safety
/// `monitor` must be valid for `'a`, with a value a cell.
unsafe fn view<'a, const D: usize>(
    monitor: *const f64,
    cells: [usize; D],
) -> Result<ArrayView<'a, f64, Dim<[usize; D]>>>
where
    Dim<[usize; D]>: Dimension,
{
    // SAFETY: the caller's promise.
    let values = unsafe { slice("monitor", monitor, cells.iter().product()) }?;
    Ok(ArrayView::from_shape(shape(cells), values).expect("a value a cell"))
}

/// # Safety
/// Each pointer must be valid, with a value a node.
unsafe fn copy_out<D: Dimension>(axes: &[ArrayView<f64, D>], out: [(&str, *mut f64); 3]) -> Result {
    let wanted = || axes.iter().zip(out).filter(|(_, (_, to))| !to.is_null());
    for (k, (axis, (name, to))) in wanted().enumerate() {
        check(name, to)?;
        for (_, (other, there)) in wanted().take(k) {
            let apart = to.addr().abs_diff(there.addr()) / size_of::<f64>() >= axis.len();
            ensure!(apart, OverlappingArrays, "{name} overlaps {other} in memory");
        }
    }
    // SAFETY: `to` was checked, the caller promises its length, and the grid's own arrays are packed.
    wanted().for_each(|(axis, (_, to))| unsafe { to.copy_from_nonoverlapping(axis.as_ptr(), axis.len()) });
    Ok(())
}
