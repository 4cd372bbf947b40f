//! The shares of each cell's mass that its corners have.

use super::arrays;
use super::handle::{remap_t, with};
use crate::api::ArrayKind;
use crate::api::binding::HostCorners;

/// Gives each corner's share of its cell's mass, on the old mesh and on the new, for a host whose node masses
/// follow from the geometry. remap_staggered then conserves the momentum and energy of those node masses.
///
/// Both arrays have the layout of the corner masses of remap_staggered_corners, ghosts included, and are
/// copied. No share may be negative, and those of a cell must add up to 1, both within 1e-5. A node whose shares
/// are all 0, as on the axis of an area-weighted scheme, still gets a remapped velocity.
///
/// Call it after remap_set_grids or remap_set_transport. The next such call clears the weights, and so do two
/// NULL pointers here. remap_staggered_corners and remap_centered ignore them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn remap_set_corner_weights(
    r: *mut remap_t,
    old_shares: *const f64,
    new_shares: *const f64,
) -> i32 {
    let set = |r: &mut remap_t| {
        if old_shares.is_null() && new_shares.is_null() {
            r.engine.clear_corner_weights();
            return Ok(());
        }
        let index_base = r.engine.index_base();
        // SAFETY: the host's promise about its arrays.
        unsafe {
            if let Some(layout) = r.layouts.corners() {
                let old = arrays::corner_readers(layout, "old_shares", old_shares, index_base)?;
                let new = arrays::corner_readers(layout, "new_shares", new_shares, index_base)?;
                r.engine.set_corner_weights([HostCorners::Apart(&old), HostCorners::Apart(&new)])
            } else {
                let corners = r.array(ArrayKind::CornerField);
                let old = corners.reader("old_shares", old_shares)?;
                let new = corners.reader("new_shares", new_shares)?;
                r.engine.set_corner_weights([old, new].map(HostCorners::Together))
            }
        }
    };
    // SAFETY: the host's promise about its handle.
    unsafe { with(r, set) }
}
