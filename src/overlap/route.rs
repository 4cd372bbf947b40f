//! Checks every cell of both meshes, and flags the new cells of a grid that need the general route.

use super::intersect::Intersect;
use crate::base::error::Result;
use crate::base::simd::Available;
use crate::base::simd::kernel::scalar_kernel;
use crate::base::workers::Workers;
use crate::geometry::point::Point;
use crate::mesh::pair::MeshPair;

const CELLS_PER_TASK: usize = 1 << 13;

/// `outlines` has a buffer for each thread.
pub(crate) fn survey<M: Intersect<D>, const D: usize>(
    meshes: &MeshPair<M, D>,
    simd: Available,
    workers: &mut Workers,
    outlines: &mut [Vec<Point<f64, D>>],
) -> Result {
    if let Some(grid) = meshes.topology.grid() {
        return M::route_grid(meshes, grid, simd, workers, outlines);
    }
    for mesh in [meshes.old_mesh(), meshes.new_mesh()] {
        let count = mesh.topology.cell_count();
        workers.each_with(outlines, (0..count).step_by(CELLS_PER_TASK), |outline, first| {
            scalar_kernel!(simd, || {
                for cell in first as u32..count.min(first + CELLS_PER_TASK) as u32 {
                    if !mesh.topology.is_plainly_convex(mesh.nodes, cell) {
                        mesh.check_cell(cell, outline)?;
                    }
                }
                Ok(())
            })
        })?;
    }
    Ok(())
}
