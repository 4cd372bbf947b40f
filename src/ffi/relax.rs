//! Local relaxation of any mesh, and the guides that it shares with the rezoner.

use super::handle::{remap_t, with};
use super::pointers::{count, slice};
use crate::Result;
use crate::api::ArrayKind;
use crate::api::binding::ensure;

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
