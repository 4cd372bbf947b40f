//! Checks every cell of both meshes, finds the still ones, and flags the new cells of a grid that need the
//! general route.

use super::intersect::Intersect;
use super::route_map::{Route, RouteMap};
use crate::base::error::Result;
use crate::base::simd::Available;
use crate::base::simd::kernel::scalar_kernel;
use crate::base::workers::Workers;
use crate::geometry::point::Point;
use crate::mesh::flags::CellFlag;
use crate::mesh::pair::MeshPair;
use crate::mesh::view::Mesh;

const CELLS_PER_TASK: usize = 1 << 13;

/// `outlines` has a buffer for each thread.
pub(crate) fn survey<M: Intersect<D>, const D: usize>(
    meshes: &MeshPair<M, D>,
    routes: &mut RouteMap,
    simd: Available,
    workers: &mut Workers,
    outlines: &mut [Vec<Point<f64, D>>],
) -> Result {
    let routes = routes.refill(meshes.new_topology().cell_count())?;
    if let Some(grid) = meshes.topology.grid() {
        return M::route_grid(meshes, grid, routes, simd, workers, outlines);
    }
    let old = meshes.old_mesh();
    let new = meshes.new_mesh();
    let count = old.topology.cell_count();
    workers.each_with(outlines, (0..count).step_by(CELLS_PER_TASK), |outline, first| {
        scalar_kernel!(simd, || {
            for cell in first as u32..count.min(first + CELLS_PER_TASK) as u32 {
                if !old.topology.is_plainly_convex(old.nodes, cell) {
                    old.check_cell(cell, outline)?;
                    old.flags.set(cell, CellFlag::Doubtful);
                }
            }
            Ok(())
        })
    })?;
    let tasks = (0..).step_by(CELLS_PER_TASK).zip(routes.chunks_mut(CELLS_PER_TASK));
    workers.each_with(outlines, tasks, |outline, (first, routes)| {
        scalar_kernel!(simd, || {
            for (cell, route) in (first..).zip(routes) {
                let is_still = meshes.is_motion() && is_unmoved(&old, &new, cell);
                *route = if is_still { Route::Still } else { Route::General };
                let has_passed = is_still && !old.flags.has(cell, CellFlag::Doubtful);
                if !has_passed && !new.topology.is_plainly_convex(new.nodes, cell) {
                    new.check_cell(cell, outline)?;
                }
            }
            Ok(())
        })
    })
}

#[inline(always)]
fn is_unmoved<M: Intersect<D>, const D: usize>(old: &Mesh<M, D>, new: &Mesh<M, D>, cell: u32) -> bool {
    for corner in 0..old.topology.corner_count(cell) {
        let node = old.topology.node(cell, corner) as usize;
        if !old.nodes.at(node).equals(new.nodes.at(node)) {
            return false;
        }
    }
    true
}
