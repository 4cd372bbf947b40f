//! Shares cells or nodes out among threads, and runs a kernel on them.

use std::ops::Range;

use super::cells::CellLanes;
use super::corner_mesh::{CornerMesh, unstructured_indices};
use super::exclusive::Exclusive;
use super::nodes::{NodeCorners, NodeLanes};
use super::rows::RowRuns;
use crate::arrays::strided::Extent;
use crate::base::error::Result;
use crate::base::exec::{Exec, Reduction};
use crate::base::lanes::{Mask, Real, lanes};
use crate::base::memory::TryGrow;
use crate::base::simd::{Available, with_lanes};
use crate::base::workers::Workers;
use crate::mesh::adjacency::Region;
use crate::mesh::grid::Grid;
use crate::mesh::pair::MeshPair;

/// Cells or nodes to a task, roughly.
const TASK_SIZE: usize = 1 << 12;

/// The work on one cell, written once for any shape of cell and any vector width.
///
/// # Safety
/// Of the arrays that it writes, a kernel may read only the elements of the current cells. It must write
/// vectors no wider than `V`. Each of those arrays must be written either by cell or by corner, and share no
/// element with another.
pub(crate) unsafe trait CellKernel<M, const D: usize>: Compiled + Sync {
    /// Whether it takes more than one cell at a time.
    const HAS_VECTORS: bool = true;

    /// What it keeps for each corner while it works on a cell.
    type Scratch<V: Real>: Copy + Default + Send;

    /// Returns each cell's term of a sum. No term is negative.
    fn run<V: Real>(&self, cells: &Exclusive<CellLanes<M, D>>, corners: &mut [Self::Scratch<V>])
    -> Result<V>;
}

/// The work on one node, written once for any vector width. A node that is visited twice must come out the same.
///
/// # Safety
/// Of the arrays that it writes, a kernel may read only the elements of the current nodes. It must write
/// vectors no wider than `V`, and those arrays must share no element.
pub(crate) unsafe trait NodeKernel<M, const D: usize>: Compiled + Sync {
    fn run<V: Real>(&self, nodes: &Exclusive<NodeLanes<M, D>>);
}

/// Gives a kernel machine code under its own name. [`compile_here`] writes the methods.
pub(crate) trait Compiled {
    /// Runs `body` compiled for the instruction set of `V`.
    fn for_lanes<V: Real, R>(body: impl FnOnce() -> R) -> R;

    /// Runs `body` as scalar code.
    fn for_scalars<R>(simd: Available, body: impl FnOnce() -> R) -> R;
}

/// The methods of [`Compiled`]. A symbol omits generic arguments, so default methods would give every kernel
/// the same name in a profile.
macro_rules! compile_here {
    () => {
        #[inline(always)]
        fn for_lanes<V: $crate::base::lanes::Real, R>(body: impl FnOnce() -> R) -> R {
            $crate::base::simd::kernel::kernel!(V, || body())
        }

        #[inline(always)]
        fn for_scalars<R>(simd: $crate::base::simd::Available, body: impl FnOnce() -> R) -> R {
            $crate::base::simd::kernel::scalar_kernel!(simd, || body())
        }
    };
}
pub(crate) use compile_here;

/// For each thread, a `T` for each corner of the largest cell.
pub(crate) struct CornerScratch<T>(Vec<Vec<T>>);

impl<T> Default for CornerScratch<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T: Default> CornerScratch<T> {
    fn fit(&mut self, threads: usize, corners: usize) -> Result {
        for scratch in self.0.at_least(threads, Vec::new)? {
            // A spare element keeps two threads' buffers off one cache line.
            scratch.at_least(corners + 1, T::default)?;
        }
        Ok(())
    }

    /// For work on one thread, once a loop has used this scratch.
    pub fn first(&mut self) -> &mut [T] {
        &mut self.0[0]
    }
}

/// What loops keep from call to call.
#[derive(Default)]
pub(crate) struct LoopMemory {
    most_corners: usize,
    no_scratch: CornerScratch<()>,
    reductions: Vec<Reduction>,
}

/// Runs kernels on a pair of meshes.
pub(crate) struct CellLoop<'a, M, const D: usize> {
    pub meshes: &'a MeshPair<M, D>,
    exec: Exec<'a>,
    most_corners: usize,
    no_scratch: &'a mut CornerScratch<()>,
}

impl<'a, M: CornerMesh<D>, const D: usize> CellLoop<'a, M, D> {
    /// It allocates only the first time, so that a call's later loops cannot fail.
    pub fn new(
        meshes: &'a MeshPair<M, D>,
        simd: Available,
        workers: &'a mut Workers,
        memory: &'a mut LoopMemory,
    ) -> Result<Self> {
        let LoopMemory { most_corners, no_scratch, reductions } = memory;
        let topologies = [&meshes.topology, meshes.new_topology()];
        if *most_corners == 0 {
            let counts = topologies.map(|it| (0..it.cell_count() as u32).map(|cell| it.corner_count(cell)));
            *most_corners = counts.into_iter().flatten().fold(0, usize::max);
        }
        no_scratch.fit(workers.count(), *most_corners)?;
        for topology in topologies {
            reductions.at_least(tasks(topology, topology.cells()).len(), || Reduction::NONE)?;
        }
        Ok(Self { meshes, exec: Exec { workers, simd, reductions }, most_corners: *most_corners, no_scratch })
    }

    /// For a loop of another kind.
    pub fn simd_and_workers(&mut self) -> (Available, &mut Workers) {
        (self.exec.simd, self.exec.workers)
    }

    /// Returns the sum of the kernel's terms, in an order that depends on neither threads nor lanes.
    pub fn run<K>(&mut self, topology: &M, region: Region, kernel: &K) -> Result<f64>
    where
        K: CellKernel<M, D, Scratch<f64> = ()>,
    {
        run_on_cells(&mut self.exec, topology, region, kernel, self.no_scratch)
    }

    /// [`run`](Self::run) for a kernel that needs scratch. Only the first use of `scratch` allocates.
    pub fn run_with<K: CellKernel<M, D>>(
        &mut self,
        topology: &M,
        region: Region,
        kernel: &K,
        scratch: &mut CornerScratch<K::Scratch<f64>>,
    ) -> Result<f64> {
        scratch.fit(self.exec.workers.count(), self.most_corners)?;
        run_on_cells(&mut self.exec, topology, region, kernel, scratch)
    }

    /// Runs a kernel on every node of an owned cell of the old mesh.
    pub fn run_on_nodes(&mut self, corners: &NodeCorners, kernel: &impl NodeKernel<M, D>) -> Result {
        let topology = &self.meshes.topology;
        let task = NodeTask { topology, corners, kernel, simd: self.exec.simd };
        self.exec.workers.each(tasks(topology, topology.nodes()), |elements| {
            match topology.grid() {
                Some(grid) => task.run_on_rows(grid, elements),
                None => task.run_unstructured(elements),
            }
            Ok(())
        })
    }
}

/// Cuts cells or nodes of this extent into disjoint tasks: some rows of a grid, or some elements of an
/// unstructured mesh.
fn tasks<const D: usize>(
    topology: &impl CornerMesh<D>,
    extent: Extent<D>,
) -> impl ExactSizeIterator<Item = Range<usize>> + Send {
    let row_length = if topology.grid().is_some() { extent[0] } else { 1 };
    let count = extent.iter().product::<usize>() / row_length;
    let step = TASK_SIZE.div_ceil(row_length);
    (0..count).step_by(step).map(move |first| first..count.min(first + step))
}

fn run_on_cells<K: CellKernel<M, D>, M: CornerMesh<D>, const D: usize>(
    exec: &mut Exec,
    topology: &M,
    region: Region,
    kernel: &K,
    scratch: &mut CornerScratch<K::Scratch<f64>>,
) -> Result<f64> {
    let simd = exec.simd;
    exec.sum_with(&mut scratch.0, tasks(topology, topology.cells()), |scratch, elements| {
        let mut task = CellTask { topology, kernel, simd, scratch, sum: 0.0 };
        match topology.grid() {
            Some(grid) => task.run_on_rows(grid, elements, region)?,
            None => task.run_unstructured(elements, region)?,
        }
        Ok(task.sum)
    })
}

/// One of the [`tasks`] of a loop over cells.
struct CellTask<'a, K: CellKernel<M, D>, M, const D: usize> {
    topology: &'a M,
    kernel: &'a K,
    simd: Available,
    scratch: &'a mut [K::Scratch<f64>],
    sum: f64,
}

impl<K: CellKernel<M, D>, M: CornerMesh<D>, const D: usize> CellTask<'_, K, M, D> {
    fn run_unstructured(&mut self, cells: Range<usize>, region: Region) -> Result {
        let topology = self.topology;
        let mut cells = cells.map(|cell| cell as u32).filter(|&cell| topology.is_in(cell, region));
        cells.try_for_each(|cell| self.single(cell, topology.position(cell)))
    }

    fn run_on_rows(&mut self, grid: &Grid<D>, rows: Range<usize>, region: Region) -> Result {
        let spans = std::array::from_fn(|axis| grid.span(axis, region));
        for row in rows.filter_map(|row| RowRuns::new(grid.cells, &spans, row, K::HAS_VECTORS)) {
            row.before.clone().try_for_each(|i| self.single(grid.index(row.at(i)), row.at(i)))?;
            if K::HAS_VECTORS {
                with_lanes!(self.simd, V => self.vectors::<V>(grid.cells, &row))?;
            }
            row.after.clone().try_for_each(|i| self.single(grid.index(row.at(i)), row.at(i)))?;
        }
        Ok(())
    }

    #[inline(never)]
    fn single(&mut self, cell: u32, at: [usize; D]) -> Result {
        let corners = &mut self.scratch[..self.topology.corner_count(cell)];
        self.sum += K::for_scalars(
            self.simd,
            #[inline(always)]
            || Self::apply::<f64>(self.kernel, CellLanes::single_at(self.topology, cell, at), corners),
        )?;
        Ok(())
    }

    #[inline(never)]
    fn vectors<V: Real>(&mut self, extent: Extent<D>, row: &RowRuns<D>) -> Result {
        K::for_lanes::<V, _>(
            #[inline(always)]
            || {
                for (i, repeated) in row.vectors::<V>() {
                    let cells = CellLanes::inner(self.topology, extent, row.at(i), repeated);
                    // An array cannot be sized by `2^D`.
                    let terms = if const { D == 2 } {
                        Self::apply::<V>(self.kernel, cells, &mut [Default::default(); 4])?
                    } else {
                        Self::apply::<V>(self.kernel, cells, &mut [Default::default(); 8])?
                    };
                    if terms.positive().any() {
                        lanes(terms)[repeated..].iter().for_each(|term| self.sum += term);
                    }
                }
                Ok(())
            },
        )
    }

    #[inline(always)]
    fn apply<V: Real>(kernel: &K, cells: CellLanes<M, D>, corners: &mut [K::Scratch<V>]) -> Result<V> {
        // SAFETY: tasks are disjoint, so no other thread writes these cells' elements. By the contract of
        // `CellKernel`, none reads them.
        kernel.run(&unsafe { Exclusive::new(cells) }, corners)
    }
}

/// What the [`tasks`] of a loop over nodes share.
struct NodeTask<'a, K, M, const D: usize> {
    topology: &'a M,
    corners: &'a NodeCorners,
    kernel: &'a K,
    simd: Available,
}

impl<K: NodeKernel<M, D>, M: CornerMesh<D>, const D: usize> NodeTask<'_, K, M, D> {
    fn run_unstructured(&self, nodes: Range<usize>) {
        let is_owned = |&at: &[usize; D]| NodeLanes::single(self.topology, self.corners, at).is_owned();
        nodes.map(unstructured_indices).filter(is_owned).for_each(|at| self.single(at));
    }

    fn run_on_rows(&self, grid: &Grid<D>, rows: Range<usize>) {
        let spans = std::array::from_fn(|axis| grid.owned(axis).start..grid.owned(axis).end + 1);
        for row in rows.filter_map(|row| RowRuns::new(grid.nodes(), &spans, row, true)) {
            row.before.clone().chain(row.after.clone()).for_each(|i| self.single(row.at(i)));
            with_lanes!(self.simd, V => self.vectors::<V>(grid.cells, &row));
        }
    }

    #[inline(never)]
    fn single(&self, at: [usize; D]) {
        K::for_scalars(
            self.simd,
            #[inline(always)]
            || self.apply::<f64>(NodeLanes::single(self.topology, self.corners, at)),
        );
    }

    #[inline(never)]
    fn vectors<V: Real>(&self, cells: Extent<D>, row: &RowRuns<D>) {
        K::for_lanes::<V, _>(
            #[inline(always)]
            || {
                for (i, _) in row.vectors::<V>() {
                    self.apply::<V>(NodeLanes::inner(self.topology, self.corners, cells, row.at(i)));
                }
            },
        );
    }

    #[inline(always)]
    fn apply<V: Real>(&self, nodes: NodeLanes<M, D>) {
        // SAFETY: tasks are disjoint, so no other thread writes these nodes' elements. By the contract of
        // `NodeKernel`, none reads them.
        self.kernel.run::<V>(&unsafe { Exclusive::new(nodes) });
    }
}
