//! Rezoning a host's grid, its options, and monitors.

use super::guard::guard;
use super::handle::{remap_t, with};
use super::options::side_of;
use super::pointers::{check, choice, count, slice, store, switch};
use crate::api::ArrayKind;
use crate::api::binding::{FieldMonitor, Nodes, Outcome, Ramp, ensure};

/// A side's nodes may move along it.
pub const REMAP_NODES_SLIDING: i32 = 0;
/// A side's nodes stay where they are.
pub const REMAP_NODES_FIXED: i32 = 1;

/// The tolerance was met.
pub const REMAP_OUTCOME_CONVERGED: i32 = 0;
/// Every pass that was asked for was made; for a box, the whole move.
pub const REMAP_OUTCOME_FINISHED: i32 = 1;
/// The cap on node movement cut the move short.
pub const REMAP_OUTCOME_CAPPED: i32 = 2;
/// Going on would have folded a cell, or would not have helped. The grid is the best that was found.
pub const REMAP_OUTCOME_STALLED: i32 = 3;
/// remap_relax has left a corner inverted. It was so in the input too.
pub const REMAP_OUTCOME_TANGLED: i32 = 4;

pub(super) fn outcome_code(outcome: Outcome) -> i32 {
    match outcome {
        Outcome::Converged => REMAP_OUTCOME_CONVERGED,
        Outcome::Finished => REMAP_OUTCOME_FINISHED,
        Outcome::Capped => REMAP_OUTCOME_CAPPED,
        Outcome::Stalled => REMAP_OUTCOME_STALLED,
        Outcome::Tangled => REMAP_OUTCOME_TANGLED,
    }
}

/// Makes a new structured grid whose cell sizes follow monitor, or if that is NULL, a smoother grid.
///
/// monitor is a cell field: positive, on any scale, and large where cells should be small. x and y have the
/// layout of old coordinates, and x_out and y_out, which may be x and y, that of new ones. Ghost nodes are
/// not written, and grids that were set stay set. No new cell is folded: a call that has to stop early
/// still succeeds, with the best grid that it found, and remap_get_rezone_report says so.
///
/// Without a monitor, the worst corner gets no worse. Shapes and sizes are relative to the reference mesh, if
/// one is set; without one, repeated calls even out any grading. Only nodes on the sides may be pinned.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn remap_rezone(
    r: *mut remap_t,
    x: *const f64,
    y: *const f64,
    monitor: *const f64,
    x_out: *mut f64,
    y_out: *mut f64,
) -> i32 {
    // SAFETY: the host's promise about its handle and arrays.
    unsafe {
        with(r, |r| {
            let old = r.array(ArrayKind::OldCoordinates);
            let new = r.array(ArrayKind::NewCoordinates);
            let cells = r.array(ArrayKind::CellField);
            let coordinates = old.coordinates(["x", "y"], x, y)?;
            let monitor = (!monitor.is_null()).then(|| cells.reader("monitor", monitor)).transpose()?;
            let out = [new.writer("x_out", x_out)?, new.writer("y_out", y_out)?];
            r.engine.rezone_arrays(coordinates, monitor, out).map(drop)
        })
    }
}

/// Reports on the last remap_rezone or remap_relax that succeeded. Any pointer may be NULL.
///
/// outcome is a REMAP_OUTCOME_, and passes counts those that moved the grid. size_error is the root mean
/// square of the cells' relative size errors, or 0 without a monitor. largest_move is the farthest that a
/// node moved along i or j, in cells of the input grid.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn remap_get_rezone_report(
    r: *mut remap_t,
    outcome: *mut i32,
    passes: *mut i64,
    size_error: *mut f64,
    largest_move: *mut f64,
) -> i32 {
    // SAFETY: the host's promise about its handle and pointers.
    unsafe {
        with(r, |r| {
            let report = r.engine.rezone_report()?;
            store(outcome, outcome_code(report.outcome));
            store(passes, report.passes as i64);
            store(size_error, report.size_error);
            store(largest_move, report.largest_move);
            Ok(())
        })
    }
}

/// Sets the most passes that remap_rezone makes: at least 1, and 10 by default.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn remap_set_rezone_passes(r: *mut remap_t, passes: i64) -> i32 {
    let set = |r: &mut remap_t| {
        ensure!(passes > 0, BadOption, "passes is {passes}; it must be at least 1");
        r.engine.set_rezone_passes(count("passes", passes)?)
    };
    // SAFETY: the host's promise about its handle.
    unsafe { with(r, set) }
}

/// Sets the root-mean-square relative size error at which passes stop; 0.002 by default. Without a monitor,
/// it bounds the root-mean-square move of the last pass, in cells.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn remap_set_rezone_tolerance(r: *mut remap_t, tolerance: f64) -> i32 {
    // SAFETY: the host's promise about its handle.
    unsafe { with(r, |r| r.engine.set_rezone_tolerance(tolerance)) }
}

/// Sets the strength of smoothing, from 0 (the deformation method alone) to 1 (the default).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn remap_set_rezone_smoothing(r: *mut remap_t, strength: f64) -> i32 {
    // SAFETY: the host's promise about its handle.
    unsafe { with(r, |r| r.engine.set_rezone_smoothing(strength)) }
}

/// Sets how far a node may move along i or j in one remap_rezone, in cells of the input grid. The whole
/// move is shortened to fit. The default is infinity.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn remap_set_rezone_max_move(r: *mut remap_t, cells: f64) -> i32 {
    // SAFETY: the host's promise about its handle.
    unsafe { with(r, |r| r.engine.set_rezone_max_move(cells)) }
}

/// Sets what the nodes of a REMAP_SIDE_ do: a REMAP_NODES_, sliding by default. Corners always stay, those
/// within a side too, and so do the nodes of a side that is periodic or has ghosts.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn remap_set_rezone_boundary(r: *mut remap_t, side: i32, nodes: i32) -> i32 {
    const NODES: &[(i32, Nodes)] =
        &[(REMAP_NODES_SLIDING, Nodes::Sliding), (REMAP_NODES_FIXED, Nodes::Fixed)];
    let set = |r: &mut remap_t| {
        r.engine.set_rezone_boundary(side_of(side)?, choice("nodes", nodes, "REMAP_NODES_", NODES)?);
        Ok(())
    };
    // SAFETY: the host's promise about its handle.
    unsafe { with(r, set) }
}

/// Sets whether, in r-z geometry, the monitor governs the cells' volumes (1, the default) or areas (0).
#[unsafe(no_mangle)]
pub unsafe extern "C" fn remap_set_rezone_volumes(r: *mut remap_t, volumes: i32) -> i32 {
    // SAFETY: the host's promise about its handle.
    unsafe { with(r, |r| switch("volumes", volumes).map(|volumes| r.engine.set_rezone_volumes(volumes))) }
}

/// Builds the monitor 1 + value |z| + gradient |grad z| + curvature |Laplacian z| from a cell field z.
///
/// The weights are zero or more, and carry the units that make each term a pure number. The result is
/// averaged from cells to nodes and back spread times, which grades the grid. x and y have the layout of
/// old coordinates. monitor may be field. Ghost cells are neither read nor written.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn remap_monitor_from_field(
    r: *mut remap_t,
    x: *const f64,
    y: *const f64,
    field: *const f64,
    value: f64,
    gradient: f64,
    curvature: f64,
    spread: i64,
    monitor: *mut f64,
) -> i32 {
    // SAFETY: the host's promise about its handle and arrays.
    unsafe {
        with(r, |r| {
            let nodes = r.array(ArrayKind::OldCoordinates);
            let cells = r.array(ArrayKind::CellField);
            let recipe = FieldMonitor::default().value(value).gradient(gradient).curvature(curvature);
            let recipe = recipe.spread(count("spread", spread)?);
            let grid = nodes.coordinates(["x", "y"], x, y)?;
            r.engine.build_monitor(
                grid,
                cells.reader("field", field)?,
                recipe,
                cells.writer("monitor", monitor)?,
            )
        })
    }
}

/// Builds n packed values of a monitor that refines around an interface, from the signed distance to it.
///
/// Cells on the interface are refinement times smaller than those more than width away, and the size is
/// linear in between. monitor may be distance.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn remap_monitor_from_distance(
    n: i64,
    distance: *const f64,
    width: f64,
    refinement: f64,
    monitor: *mut f64,
) -> i32 {
    guard(|| {
        let n = count("n", n)?;
        // SAFETY: the host's promise about its array; the slice is gone before anything is written.
        let ramp = Ramp::new(width, refinement, unsafe { slice("distance", distance, n) }?.iter().copied())?;
        if n > 0 {
            check("monitor", monitor)?;
        }
        let gap = distance.addr().abs_diff(monitor.addr()) / size_of::<f64>();
        ensure!(
            gap == 0 || gap >= n,
            OverlappingArrays,
            "monitor overlaps distance in memory without being the same array"
        );
        // SAFETY: both arrays were checked, and the host promises `n` elements of each.
        (0..n).for_each(|k| unsafe { monitor.add(k).write(ramp.monitor(distance.add(k).read())) });
        Ok(())
    })
}
