//! Runs a kernel over the cells of any mesh: in vectors inside a grid, and one at a time elsewhere.

use std::ops::Range;

use super::cells::Cells;
use crate::arrays::strided::Extent;
use crate::base::error::Result;
use crate::base::lanes::{MAX_LANES, Mask, Real};
use crate::base::memory::TryGrow;
use crate::base::simd::kernel::{kernel, scalar_kernel};
use crate::base::simd::{Available, with_lanes};
use crate::base::workers::Workers;
use crate::hydro::corners::Corner;
use crate::mesh::adjacency::Region;
use crate::mesh::cell_mesh::CellMesh;
use crate::mesh::pair::MeshPair;
use crate::mesh::topology::Topology;

/// Cells or nodes to a task, roughly.
pub(crate) const BATCH: usize = 1 << 12;

/// The work on one cell, written once for any polygon and any vector width.
///
/// # Safety
/// Of anything that it writes, a kernel may read and write only the part that belongs to the cells in hand.
pub(crate) unsafe trait Kernel: Sync {
    /// Whether it takes more than one cell at a time.
    const VECTORS: bool = true;

    /// `corners` is room for each corner. Returns each cell's part of a tally, which is not negative.
    fn run<V: Real>(&self, cells: &Cells, corners: &mut [Corner<V>]) -> Result<V>;
}

/// What sweeps keep from call to call.
#[derive(Default)]
pub(crate) struct Room {
    most_corners: usize,
    /// By thread.
    corners: Vec<Vec<Corner<f64>>>,
    /// By task.
    reductions: Vec<f64>,
}

/// What every pass over the mesh needs.
pub(crate) struct Sweeper<'a> {
    pub(crate) meshes: &'a MeshPair,
    pub(crate) simd: Available,
    pub(crate) workers: &'a mut Workers,
    room: &'a mut Room,
}

/// A grid's rows to a task, or a polygon mesh's cells, and how many there are.
fn tasks(topology: &Topology) -> (usize, usize) {
    match topology.grid() {
        Some(grid) => (BATCH.div_ceil(grid.cells[0]), grid.cells[1]),
        None => (BATCH, topology.cell_count()),
    }
}

impl<'a> Sweeper<'a> {
    /// It allocates only the first time, so that a call's later passes cannot fail.
    pub fn new(
        meshes: &'a MeshPair,
        simd: Available,
        workers: &'a mut Workers,
        room: &'a mut Room,
    ) -> Result<Self> {
        let topologies = [&meshes.topology, meshes.new_topology()];
        if room.most_corners == 0 {
            let counts = topologies.map(|it| (0..it.cell_count() as u32).map(|cell| it.corner_count(cell)));
            room.most_corners = counts.into_iter().flatten().fold(0, usize::max);
        }
        for corners in room.corners.at_least(workers.count(), Vec::new)? {
            // Spare elements keep two threads' buffers off one cache line.
            corners.at_least(room.most_corners + 1, Corner::zero)?;
        }
        for (step, count) in topologies.map(tasks) {
            room.reductions.at_least(count.div_ceil(step), f64::default)?;
        }
        Ok(Self { meshes, simd, workers, room })
    }

    /// Room for the corners of any one cell.
    pub(crate) fn corners(&mut self) -> &mut [Corner<f64>] {
        &mut self.room.corners[0]
    }

    /// Returns the tally, added up in an order that depends on neither threads nor lanes.
    pub(crate) fn sweep(&mut self, topology: &Topology, region: Region, kernel: &impl Kernel) -> Result<f64> {
        let ((step, count), simd) = (tasks(topology), self.simd);
        let reductions = &mut self.room.reductions[..count.div_ceil(step)];
        let tasks = (0..count).step_by(step).zip(&mut *reductions);
        self.workers.each_with(&mut self.room.corners, tasks, |corners, (first, tally)| {
            let mut task = Task { topology, kernel, simd, corners, tally: 0.0 };
            task.run(first..count.min(first + step), region)?;
            *tally = task.tally;
            Ok(())
        })?;
        Ok(reductions.iter().sum())
    }
}

struct Task<'a, K> {
    topology: &'a Topology,
    kernel: &'a K,
    simd: Available,
    corners: &'a mut [Corner<f64>],
    tally: f64,
}

impl<K: Kernel> Task<'_, K> {
    fn run(&mut self, part: Range<usize>, region: Region) -> Result {
        let topology = self.topology;
        let Some(grid) = topology.grid() else {
            return part
                .map(|cell| cell as u32)
                .filter(|&cell| topology.is_in(cell, region))
                .try_for_each(|cell| self.single(cell, topology.position(cell)));
        };
        let [nx, ny] = grid.cells;
        let [columns, rows] = [grid.span(0, region), grid.span(1, region)];
        for j in part.filter(|j| rows.contains(j)) {
            let mut inner = columns.start.max(1)..columns.end.min(nx - 1);
            if !K::VECTORS || j == 0 || j + 1 == ny || inner.len() < MAX_LANES {
                inner = columns.end..columns.end;
            }
            (columns.start..inner.start).try_for_each(|i| self.single(grid.index([i, j]), [i, j]))?;
            if K::VECTORS {
                with_lanes!(self.simd, V => self.vectors::<V>(grid.cells, inner.clone(), j))?;
            }
            (inner.end..columns.end).try_for_each(|i| self.single(grid.index([i, j]), [i, j]))?;
        }
        Ok(())
    }

    #[inline(never)]
    fn single(&mut self, cell: u32, at: [usize; 2]) -> Result {
        let corners = &mut self.corners[..self.topology.corner_count(cell)];
        self.tally +=
            scalar_kernel!(self.simd, || self.kernel.run(&Cells::single(self.topology, cell, at), corners))?;
        Ok(())
    }

    #[inline(never)]
    fn vectors<V: Real>(&mut self, extent: Extent, columns: Range<usize>, j: usize) -> Result {
        kernel!(V, || {
            for (i, done) in steps::<V>(columns) {
                let cells = Cells::inner(extent, [i, j], done);
                let parts = self.kernel.run::<V>(&cells, &mut [Corner::zero(); 4])?;
                if parts.positive().any() {
                    let mut lanes = [0.0; MAX_LANES];
                    parts.store(&mut lanes);
                    lanes[done..].iter().for_each(|part| self.tally += part);
                }
            }
            Ok(())
        })
    }
}

/// The start of each vector that covers `columns`, and how far it has stepped back to stay within them.
#[inline(always)]
pub(crate) fn steps<V: Real>(columns: Range<usize>) -> impl Iterator<Item = (usize, usize)> {
    let Range { start, end } = columns;
    (0..(end - start).div_ceil(V::LANES)).map(move |number| {
        let next = start + number * V::LANES;
        let first = next.min(end - V::LANES);
        (first, next - first)
    })
}
