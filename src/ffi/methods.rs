//! The choice of method, the flux methods' options, and transport on a fixed mesh.

use super::handle::{remap_t, with};
use super::pointers::{check, choice, store, switch};
use crate::Method;
use crate::api::ArrayKind;
use crate::api::binding::ensure;

/// Integrates over the exact overlaps of old and new cells. For any mesh and any move.
pub const REMAP_METHOD_OVERLAP: i32 = 0;
/// Donor cell: each edge takes what it sweeps from the cell that it moves into.
pub const REMAP_METHOD_DCU: i32 = 1;
/// Corner transport: donor cell, and what passes between cells that share only a corner.
pub const REMAP_METHOD_CTU: i32 = 2;
/// Donor cell, with each half of an edge moving with its own node, so that a turning edge has a flux.
pub const REMAP_METHOD_MULTIPOINT_DCU: i32 = 3;
/// Corner transport, with each half of an edge moving with its own node.
pub const REMAP_METHOD_MULTIPOINT_CTU: i32 = 4;
/// Cuts each cell into the pieces that its faces sweep, with their true positions. For any mesh that moves.
pub const REMAP_METHOD_SWEPT: i32 = 10;
/// The same with positions in index space, for a structured grid. The fastest, and second order on smooth grids.
pub const REMAP_METHOD_SWEPT_LOGICAL: i32 = 11;

const METHODS: &[(i32, Method)] = &[
    (REMAP_METHOD_OVERLAP, Method::Overlap),
    (REMAP_METHOD_DCU, Method::Dcu),
    (REMAP_METHOD_CTU, Method::Ctu),
    (REMAP_METHOD_MULTIPOINT_DCU, Method::MultipointDcu),
    (REMAP_METHOD_MULTIPOINT_CTU, Method::MultipointCtu),
    (REMAP_METHOD_SWEPT, Method::Swept),
    (REMAP_METHOD_SWEPT_LOGICAL, Method::SweptLogical),
];

/// Sets the REMAP_METHOD_; overlap by default. After a change, set the grids again.
///
/// The others need cells that all have volume, and cut a long move into sub-steps. DCU, CTU and their
/// multi-point forms are the flux methods, for a structured grid. The swept methods take a cell that crosses
/// itself, if its volume is positive. remap_get_ghost_depth gives the ghost layers that a method needs.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn remap_set_method(r: *mut remap_t, method: i32) -> i32 {
    // SAFETY: the host's promise about its handle.
    unsafe { with(r, |r| r.engine.set_method(choice("method", method, "REMAP_METHOD_", METHODS)?)) }
}

/// Sets whether the flux methods are corrected to stay within bounds: 1 (the default) or 0.
///
/// Without that they are the published schemes, which overshoot, need one ghost layer fewer, and remap only
/// fields. After a change, set the grids again.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn remap_set_flux_correction(r: *mut remap_t, corrected: i32) -> i32 {
    // SAFETY: the host's promise about its handle.
    unsafe { with(r, |r| switch("corrected", corrected).map(|it| r.engine.set_flux_correction(it))) }
}

/// Sets the fewest sub-steps that a swept or flux method takes: 1 by default, and at most 4096. The grids stay set.
///
/// A mesh with ghosts never takes more, since its neighbours would not know; a remap that needs more is
/// refused. Give every block the largest count that remap_get_substeps finds in any, and that many times the
/// ghost layers of one step.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn remap_set_min_substeps(r: *mut remap_t, count: i64) -> i32 {
    let set = |r: &mut remap_t| {
        ensure!(count > 0, BadOption, "count is {count}; it must be at least 1");
        r.engine.set_min_substeps(usize::try_from(count).unwrap_or(usize::MAX))
    };
    // SAFETY: the host's promise about its handle.
    unsafe { with(r, set) }
}

/// Gives the number of sub-steps that the grids last set need, and no fewer than the minimum. It is 1 for
/// the overlap method.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn remap_get_substeps(r: *mut remap_t, count: *mut i64) -> i32 {
    // SAFETY: the host's promise about its handle and pointer.
    unsafe {
        with(r, |r| {
            check("count", count)?;
            r.engine.substeps().map(|substeps| store(count, substeps as i64))
        })
    }
}

/// Takes the place of remap_set_grids for a mesh that stands still in a flow, with velocity u, v at its
/// nodes. Each remap_field or remap_tracers that follows advances its arguments by the time dt.
///
/// A field or density obeys the continuity equation, so it rises where the flow converges. Tracers keep their
/// values along the flow. The velocity is held steady, so for second order in time give its value at the
/// middle of the step. x and y have the strides of old coordinates, and u and v those of a node field.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn remap_set_transport(
    r: *mut remap_t,
    x: *const f64,
    y: *const f64,
    u: *const f64,
    v: *const f64,
    dt: f64,
) -> i32 {
    // SAFETY: the host's promise about its handle and arrays.
    unsafe {
        with(r, |r| {
            let nodes = r.array(ArrayKind::OldCoordinates);
            let field = r.array(ArrayKind::NodeField);
            r.engine.set_transport_from(dt, || {
                Ok([nodes.coordinates(["x", "y"], x, y)?, [field.reader("u", u)?, field.reader("v", v)?]])
            })
        })
    }
}
