//! What a host can ask about the meshes of a remap, worked out when it asks.

use super::pair::MeshPair;
use super::point::Point;
use super::topology::Across;
use super::view::Mesh;
use crate::base::error::Result;
use crate::base::lanes::Real;
use crate::base::simd::Available;
use crate::base::strided::Writer;
use crate::base::workers::Workers;

/// Cells to a task.
const BATCH: usize = 1 << 11;

/// Writes `value(cell)` for every owned cell of `mesh`.
#[inline(always)]
pub(crate) fn write_cells(
    mesh: &Mesh,
    output: Writer,
    simd: Available,
    workers: &mut Workers,
    value: impl Fn(u32) -> f64 + Sync,
) -> Result {
    let count = mesh.topology.cell_count();
    workers.each((0..count).step_by(BATCH), |first| {
        simd.scalar(
            #[inline(always)]
            || {
                for cell in first as u32..count.min(first + BATCH) as u32 {
                    if mesh.topology.owns(cell) {
                        let [i, j] = mesh.topology.position(cell);
                        // SAFETY: each cell belongs to one task.
                        unsafe { output.set(i, j, value(cell)) };
                    }
                }
            },
        );
        Ok(())
    })
}

impl MeshPair {
    /// The furthest that a node of an owned cell moves across one of that cell's edges, in widths of the
    /// old cell across that edge. Zero between different meshes.
    pub fn largest_displacement(&self) -> f64 {
        let (old, new) = (self.old_mesh(), self.new_mesh());
        let mut largest = 0.0;
        for cell in (0..self.topology.cell_count() as u32).filter(|_| self.is_motion()) {
            if !self.topology.owns(cell) || old.is_flat(cell) {
                continue;
            }
            let (site, count) = (cell.into(), self.topology.corner_count(cell));
            let at = |corner| (old.corner(site, corner), new.corner(site, corner));
            let (mut from, mut new_from) = at(count - 1);
            for (to, new_to) in (0..count).map(at) {
                let depth = |offset: Point| (to - from).cross(offset).abs();
                let mut width = 0.0;
                old.corners(site, |corner| width = depth(corner - from).at_least(width));
                largest = (depth(new_from - from).at_least(depth(new_to - to)) / width).at_least(largest);
                (from, new_from) = (to, new_to);
            }
        }
        largest
    }

    /// The sum, over the boundary faces of owned cells, of the magnitude of the volume that each sweeps.
    /// Zero between different meshes.
    pub fn boundary_swept_volume(&self) -> f64 {
        let mut total = 0.0;
        let Ok(()) = self.topology.outer_faces(|face| {
            let is_boundary =
                matches!(self.topology.across(face.cell.into(), face.edge as usize), Across::Boundary(_));
            if self.is_motion() && is_boundary && self.topology.owns(face.cell) {
                total += self.swept(face, self.frame.is_revolved()).0.abs();
            }
            Ok::<_, std::convert::Infallible>(())
        });
        self.frame.host_volume(total)
    }
}
