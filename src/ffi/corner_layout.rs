//! Where a grid's corner masses are in the host's memory.

use super::handle::{remap_t, with};
use super::pointers::slice;
use crate::api::Layouts;

/// Sets any layout for a structured grid's corner masses: corner k of cell (i, j) is at
/// `corner_masses[offsets[k] + i * strides[0] + j * strides[1]]`.
///
/// offsets has an entry for each corner of a cell, at its nodes (i, j), (i+1, j), (i+1, j+1) and (i, j+1), and
/// strides one for each axis. Both count doubles, may be negative, and are copied. So `m[nx][ny][4]` with
/// clockwise corners has the offsets {0, 3, 2, 1} and the strides {4 ny, 4}.
///
/// It applies to corner weights too, and until remap_set_strides is called for REMAP_ARRAY_CORNER_FIELD. The
/// grids stay set.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn remap_set_corner_layout(
    r: *mut remap_t,
    offsets: *const i64,
    strides: *const i64,
) -> i32 {
    let set = |r: &mut remap_t| {
        let [corners, axes] = Layouts::corner_list_lengths(&r.engine)?;
        // SAFETY: the host's promise about its pointers.
        let offsets = unsafe { slice("offsets", offsets, corners) }?;
        // SAFETY: likewise.
        let strides = unsafe { slice("strides", strides, axes) }?;
        r.layouts.set_corners(&r.engine, offsets, strides)
    };
    // SAFETY: the host's promise about its handle.
    unsafe { with(r, set) }
}
