//! Local relaxation of any mesh, and the guides that it shares with the rezoner.

use super::handle::{remap_t, with};
use super::pointers::{count, slice};
use crate::Result;
use crate::api::binding::ensure;
use crate::api::{ArrayKind, RelaxStage};

/// Improves any mesh where it is distorted, and leaves the rest with its bits.
///
/// Cells are judged against the mesh of remap_set_rezone_reference, which a host should set. monitor may be NULL;
/// it is a cell field: positive, on any scale, and large where cells should be smaller than in the reference.
/// x, y and z have the layout of old coordinates, and the outputs, which may be the inputs, that of new ones.
/// z and z_out are NULL in 2D. No valid corner is inverted; if one that was inverted still is,
/// remap_get_rezone_report says so. Grids that were set stay set. Ghost nodes are read but not written, and
/// each pass needs two layers of ghosts.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn remap_relax(
    r: *mut remap_t,
    x: *const f64,
    y: *const f64,
    z: *const f64,
    monitor: *const f64,
    x_out: *mut f64,
    y_out: *mut f64,
    z_out: *mut f64,
) -> i32 {
    // SAFETY: the host's promise about its handle and arrays.
    unsafe {
        with(r, |r| {
            check_absent("z", z)?;
            check_absent("z_out", z_out)?;
            let new = r.array(ArrayKind::NewCoordinates);
            let cells = r.array(ArrayKind::CellField);
            let coordinates = r.array(ArrayKind::OldCoordinates).coordinates(["x", "y"], x, y)?;
            let monitor = (!monitor.is_null()).then(|| cells.reader("monitor", monitor)).transpose()?;
            let out = [new.writer("x_out", x_out)?, new.writer("y_out", y_out)?];
            r.engine.relax(RelaxStage::First(monitor), coordinates, out).map(drop)
        })
    }
}

/// Makes one more pass of the last remap_relax, in place, once the host has exchanged ghost nodes.
///
/// The arrays have the layout of new coordinates, and z is NULL in 2D. The report covers all the passes so far.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn remap_relax_more(r: *mut remap_t, x: *mut f64, y: *mut f64, z: *mut f64) -> i32 {
    // SAFETY: the host's promise about its handle and arrays.
    unsafe {
        with(r, |r| {
            check_absent("z", z)?;
            let new = r.array(ArrayKind::NewCoordinates);
            let out = [new.writer("x", x)?, new.writer("y", y)?];
            r.engine.relax(RelaxStage::More, out.map(|out| out.reader()), out).map(drop)
        })
    }
}

/// Sets the quality below which remap_relax moves a corner's nodes: above 0, at most 1, and 0.7 by default.
///
/// A corner's quality is 1 if it has its shape in the reference mesh, and 0 if it is flat.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn remap_set_rezone_threshold(r: *mut remap_t, quality: f64) -> i32 {
    // SAFETY: the host's promise about its handle.
    unsafe { with(r, |r| r.engine.set_rezone_threshold(quality)) }
}

/// Sets the ratio by which a cell may be compressed or stretched along one direction, as in a planar shock,
/// without remap_relax counting that as distortion. It is from 1, the default, to 1e6.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn remap_set_rezone_compression(r: *mut remap_t, ratio: f64) -> i32 {
    // SAFETY: the host's promise about its handle.
    unsafe { with(r, |r| r.engine.set_rezone_compression(ratio)) }
}

/// Sets the reference mesh, whose cells have the shapes that rezoning aims for: normally the initial mesh.
///
/// It has the layout of old coordinates, and is copied. No cell of it may be tangled. z is NULL in 2D. With x, y
/// and z all NULL, the handle forgets its reference.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn remap_set_rezone_reference(
    r: *mut remap_t,
    x: *const f64,
    y: *const f64,
    z: *const f64,
) -> i32 {
    let set = |r: &mut remap_t| {
        if [x, y, z].iter().all(|array| array.is_null()) {
            return r.engine.set_rezone_reference(None);
        }
        check_absent("z", z)?;
        // SAFETY: the host's promise about its arrays.
        let coordinates = unsafe { r.array(ArrayKind::OldCoordinates).coordinates(["x", "y"], x, y) }?;
        r.engine.set_rezone_reference(Some(coordinates))
    };
    // SAFETY: the host's promise about its handle.
    unsafe { with(r, set) }
}

/// Replaces the list of nodes that rezoning must not move, such as those on material interfaces.
///
/// They count from the index base. On a grid they are numbered with i fastest, ghosts included. The list is
/// copied; it may repeat a node, and be NULL if n_nodes is 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn remap_set_rezone_pinned(r: *mut remap_t, n_nodes: i64, nodes: *const i32) -> i32 {
    // SAFETY: the host's promise about its handle and list.
    unsafe { with(r, |r| r.engine.set_rezone_pinned(slice("nodes", nodes, count("n_nodes", n_nodes)?)?)) }
}

/// Refuses a third coordinate for a mesh that has two.
fn check_absent(name: &str, z: *const f64) -> Result {
    ensure!(z.is_null(), BadValue, "{name} is not NULL, but the mesh has two dimensions");
    Ok(())
}
