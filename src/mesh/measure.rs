//! Answers a host's queries about meshes in 2D: a value for each cell, and the largest displacement.

use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering};

use super::cell_mesh::CellMesh;
use super::flags::CellFlag;
use super::grid::Grid;
use super::node_rows::NodeRows;
use super::pair::MeshPair;
use super::view::Mesh;
use crate::arrays::strided::Writer;
use crate::base::error::Result;
use crate::base::lanes::{MAX_LANES, Real, four};
use crate::base::simd::kernel::{kernel, scalar_kernel};
use crate::base::simd::{Available, with_lanes};
use crate::base::workers::Workers;
use crate::geometry::point::Point;

const CELLS_PER_TASK: usize = 1 << 11;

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
    workers.each((0..count).step_by(CELLS_PER_TASK), |first| {
        scalar_kernel!(simd, || {
            for cell in first as u32..count.min(first + CELLS_PER_TASK) as u32 {
                if mesh.topology.owns(cell) {
                    // SAFETY: each cell belongs to one task.
                    unsafe { output.set(mesh.topology.position(cell), value(cell)) };
                }
            }
        });
        Ok(())
    })
}

/// How far `offset` goes across an edge, times the edge's length.
#[inline(always)]
fn depth<V: Real>(edge: Point<V>, offset: Point<V>) -> V {
    edge.cross(offset).abs()
}

/// The furthest that a corner moves across one of its edges, in widths of the old cell.
#[inline(always)]
fn quad_displacement<V: Real>(old: [Point<V>; 4], new: [Point<V>; 4]) -> V {
    let moves = four!(|corner| new[corner] - old[corner]);
    let mut largest = V::zero();
    four!(|corner| {
        let next = (corner + 1) % 4;
        let edge = old[next] - old[corner];
        let diagonal = old[(corner + 2) % 4] - old[corner];
        let side = old[(corner + 3) % 4] - old[corner];
        let width = depth(edge, diagonal).at_least(depth(edge, side));
        // An edge of no length gives NaN, which is passed over.
        largest = (depth(edge, moves[corner]).at_least(depth(edge, moves[next])) / width).at_least(largest);
    });
    largest
}

impl MeshPair {
    /// The furthest that a node of an owned cell moves across one of that cell's edges, in widths of the
    /// old cell across that edge. Zero between different meshes.
    pub fn largest_displacement(&self, simd: Available, workers: &mut Workers) -> Result<f64> {
        if !self.is_motion() {
            return Ok(0.0);
        }
        // Numbers that are not negative are in the order of their bits.
        let largest = AtomicU64::new(0);
        let report = |displacement: f64| {
            largest.fetch_max(displacement.to_bits(), Ordering::Relaxed);
            Ok(())
        };
        let count = self.topology.cell_count();
        match self.topology.grid() {
            Some(grid) if grid.owned(0).len() >= MAX_LANES => {
                let rows = grid.owned(1);
                let height = (MAX_LANES * CELLS_PER_TASK).div_ceil(grid.cells[0]);
                workers.each(rows.clone().step_by(height), |first| {
                    let rows = first..rows.end.min(first + height);
                    report(with_lanes!(simd, V => self.displacement_in_rows::<V>(grid, rows)))
                })
            }
            _ => workers.each((0..count).step_by(CELLS_PER_TASK), |first| {
                report(scalar_kernel!(simd, || self
                    .displacement_in_cells(first..count.min(first + CELLS_PER_TASK))))
            }),
        }?;
        Ok(f64::from_bits(largest.into_inner()))
    }

    /// For a grid that owns at least a vector of cells in each row.
    fn displacement_in_rows<V: Real>(&self, grid: &Grid, rows: Range<usize>) -> f64 {
        let columns = grid.owned(0);
        let nx = grid.cells[0];
        let old = self.old_mesh();
        let any_flat = old.flags.any(CellFlag::Flat);
        kernel!(V, || {
            let mut largest = V::zero();
            for j in rows {
                let old_nodes = NodeRows::new(old.nodes, nx, j);
                let new_nodes = NodeRows::new(self.new_mesh().nodes, nx, j);
                for i in columns.clone().step_by(V::LANES) {
                    // The last run steps back over cells that are done, which does no harm.
                    let i = i.min(columns.end - V::LANES);
                    let first = j * nx + i;
                    let found = if any_flat && (first..first + V::LANES).any(|cell| old.is_flat(cell as u32))
                    {
                        V::splat(self.displacement_in_cells(first..first + V::LANES))
                    } else {
                        quad_displacement(old_nodes.corners::<V>(i), new_nodes.corners::<V>(i))
                    };
                    largest = found.at_least(largest);
                }
            }
            let mut lanes = [0.0; MAX_LANES];
            largest.store(&mut lanes);
            lanes.into_iter().fold(0.0, f64::max)
        })
    }

    #[inline(always)]
    fn displacement_in_cells(&self, cells: Range<usize>) -> f64 {
        let (old, new) = (self.old_mesh(), self.new_mesh());
        let mut largest = 0.0;
        for cell in cells.start as u32..cells.end as u32 {
            if !self.topology.owns(cell) || old.is_flat(cell) {
                continue;
            }
            let count = self.topology.corner_count(cell);
            let at = |corner| (old.corner(cell.into(), corner), new.corner(cell.into(), corner));
            let (mut from, mut new_from) = at(count - 1);
            for (to, new_to) in (0..count).map(at) {
                let mut width = 0.0;
                old.corners(cell.into(), |corner| width = depth(to - from, corner - from).at_least(width));
                let moved = depth(to - from, new_from - from).at_least(depth(to - from, new_to - to));
                largest = (moved / width).at_least(largest);
                from = to;
                new_from = new_to;
            }
        }
        largest
    }
}
