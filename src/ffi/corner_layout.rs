//! Where a grid's corner masses are in the host's memory.

use super::handle::{remap_t, with};
use super::pointers::{check, slice};
use crate::arrays::strided::{Name, Strides, Writer};
use crate::base::error::{Result, ensure};
use crate::hydro::corner_masses::{ByCorner, GRID_CORNERS, check_is_grid};
use crate::mesh::cell_mesh::CellMesh;

/// Corner `k` of cell `(i, j)` is at `offsets[k] + i * strides[0] + j * strides[1]`.
#[derive(Clone, Copy)]
pub(super) struct CornerLayout {
    offsets: [isize; GRID_CORNERS],
    strides: Strides,
}

impl remap_t {
    /// The host's corner masses as an array for each corner, if it has set a corner layout.
    ///
    /// # Safety
    /// `masses` must be valid for `'a`, in the sense of [`pointers`](super::pointers).
    pub(super) unsafe fn masses_by_corner<'a>(&self, masses: *mut f64) -> Result<Option<ByCorner<'a>>> {
        let Some(CornerLayout { offsets, strides }) = self.corner_layout else { return Ok(None) };
        check("corner_masses", masses)?;
        let meshes = &self.engine.meshes;
        Ok(Some(std::array::from_fn(|corner| {
            let name = Name("corner_masses", Some(corner + meshes.index_base));
            let first = masses.wrapping_offset(offsets[corner]);
            // SAFETY: neither null nor misaligned, so by the caller's promise a writable array of this layout.
            unsafe { Writer::new(name, first, meshes.topology.cells(), strides) }
        })))
    }
}

/// Sets any layout for a structured grid's corner masses: corner k of cell (i, j) is at
/// `corner_masses[offsets[k] + i * strides[0] + j * strides[1]]`.
///
/// offsets has an entry for each corner of a cell, at its nodes (i, j), (i+1, j), (i+1, j+1) and (i, j+1), and
/// strides one for each axis. Both count doubles, may be negative, and are copied. So `m[nx][ny][4]` with
/// clockwise corners has the offsets {0, 3, 2, 1} and the strides {4 ny, 4}.
///
/// It holds until remap_set_strides is called for REMAP_ARRAY_CORNER_FIELD. The grids stay set.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn remap_set_corner_layout(
    r: *mut remap_t,
    offsets: *const i64,
    strides: *const i64,
) -> i32 {
    let set = |r: &mut remap_t| {
        check_is_grid("offsets", &r.engine.meshes.topology)?;
        let cells = r.engine.meshes.topology.cells();
        // SAFETY: the host's promise about its pointers.
        let offsets = unsafe { slice("offsets", offsets, GRID_CORNERS) }?;
        // SAFETY: likewise.
        let strides = unsafe { slice("strides", strides, cells.len()) }?;

        let size = |distance: &i64| i128::from(*distance).abs();
        let across_cells: i128 =
            strides.iter().zip(cells).map(|(step, n)| size(step) * (n as i128 - 1)).sum();
        let farthest = across_cells + offsets.iter().map(size).max().unwrap_or(0);
        ensure!(
            farthest * size_of::<f64>() as i128 <= isize::MAX as i128,
            BadSize,
            "offsets, strides are {offsets:?}, {strides:?}; no array is so large"
        );
        r.corner_layout = Some(CornerLayout {
            offsets: std::array::from_fn(|corner| offsets[corner] as isize),
            strides: std::array::from_fn(|axis| strides[axis] as isize),
        });
        Ok(())
    };
    // SAFETY: the host's promise about its handle.
    unsafe { with(r, set) }
}
