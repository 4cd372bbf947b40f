//! The first look at new coordinates: every cell's volume is checked, and the cells that move are noted.

use super::domain::{Domain, IndexBox, unsigned};
use super::lattice::{CellNodes, GridCell};
use super::stencil::corner_step;
use crate::arrays::indices::{flatten, unflatten};
use crate::base::error::Result;
use crate::base::lanes::{Mask, Real, load_some};
use crate::base::memory::TryGrow;
use crate::base::simd::kernel::kernel;
use crate::base::simd::{AHEAD, prefetch, with_lanes};
use crate::base::workers::Workers;
use crate::geometry::point::{Point, by_axis};
use crate::mesh::cell_mesh::CellMesh;
use crate::mesh::grid::Grid;
use crate::mesh::nodes::NodeCoordinates;
use crate::mesh::pair::MeshPair;
use crate::swept::setting::{LEAST_VOLUME, SweptSetting};
use crate::swept::survey::{Motion, refuse_volume};
use crate::swept::unrolled::each;

/// The cells of a row that share one entry.
const RUN: usize = 32;

const RUNS_PER_TASK: usize = 256;

/// The greatest [`Motion`] in each run of cells.
#[derive(Default)]
pub(super) struct MotionMap(Vec<Motion>);

fn runs<const D: usize>(grid: &Grid<D>) -> [usize; D] {
    by_axis!(D, |axis| grid.cells[axis].div_ceil(if axis == 0 { RUN } else { 1 }))
}

impl MotionMap {
    pub fn scan<M: CellMesh<D>, const D: usize>(
        &mut self,
        setting: SweptSetting<M, D>,
        domain: &Domain<D>,
        workers: &mut Workers,
    ) -> Result
    where
        Grid<D>: GridCell<D>,
    {
        self.0.try_resize(runs(domain.grid).iter().product(), Motion::default)?;
        workers.each(self.0.chunks_mut(RUNS_PER_TASK).enumerate(), |(task, motions)| {
            with_lanes!(setting.simd, V => scan_runs::<V, M, D>(setting.meshes, domain, task * RUNS_PER_TASK, motions))
        })
    }

    /// Whether any cell has at least this motion.
    pub fn has(&self, least: Motion) -> bool {
        self.0.iter().max().is_some_and(|&most| most >= least)
    }

    /// A box around those of `cells` that are within `margin` of a cell with at least this motion.
    pub fn active<const D: usize>(
        &self,
        domain: &Domain<D>,
        cells: &IndexBox<D>,
        least: Motion,
        margin: isize,
    ) -> Option<IndexBox<D>> {
        let around = cells.grown(margin);
        let mut found: Option<IndexBox<D>> = None;
        for at in around.rows() {
            let mut run = by_axis!(D, |axis| domain.source(axis, at[axis], false) as usize);
            let mut i = at[0];
            while i < around.high[0] {
                let source = domain.source(0, i, false);
                run[0] = source as usize / RUN;
                let run_end = domain.real.high[0].min(((run[0] + 1) * RUN) as isize);
                let next = if source == i { i + (run_end - source) } else { i + 1 };
                if self.0[flatten(run, runs(domain.grid))] >= least {
                    let moving =
                        IndexBox::of(|axis| if axis == 0 { i..next } else { at[axis]..at[axis] + 1 });
                    found = Some(found.map_or(moving, |found| found.around(&moving)));
                }
                i = next;
            }
        }
        found.map(|found| found.grown(margin).within(cells))
    }
}

fn scan_runs<V: Real, M: CellMesh<D>, const D: usize>(
    meshes: &MeshPair<M, D>,
    domain: &Domain<D>,
    first_run: usize,
    motions: &mut [Motion],
) -> Result
where
    Grid<D>: GridCell<D>,
{
    let grid = domain.grid;
    let revolved = meshes.frame.is_revolved();
    let old = meshes.old_mesh();
    let new = meshes.new_mesh();
    kernel!(V, || {
        for (run, motion) in (first_run..).zip(motions) {
            let at = unflatten(run, runs(grid));
            let mut at = by_axis!(D, |axis| at[axis] as isize);
            let start = at[0] * RUN as isize;
            let end = domain.real.high[0].min(start + RUN as isize);
            at[0] = start.max(domain.real.low[0]);
            *motion = Motion::Still;
            while at[0] < end && domain.real.has_row(at) {
                let in_run = V::ramp(at[0] as f64).lt(V::splat(end as f64));
                let before = cell_nodes::<V, D>(grid, old.nodes, at);
                let after = cell_nodes::<V, D>(grid, new.nodes, at);
                let volume = Grid::measure(&before, revolved).0;
                let mut is_still = V::everywhere();
                each!(corners::<D>, |corner| is_still = is_still & before[corner].equals(after[corner]));
                let mut new_volume = volume;
                if (in_run & !is_still).any() {
                    new_volume = Grid::measure(&after, revolved).0;
                    let outflow = Grid::outflow_bound(&before, &after, revolved);
                    *motion = Motion::of(outflow, volume, in_run).max(*motion);
                }
                let is_bad = in_run & !V::splat(LEAST_VOLUME).le(volume.at_most(new_volume));
                if is_bad.any() {
                    let lane = is_bad.bits().trailing_zeros();
                    let was_good = V::splat(LEAST_VOLUME).le(volume).bits() >> lane & 1 == 1;
                    return refuse_volume(
                        if was_good { &new } else { &old },
                        grid.index(unsigned(at)) + lane,
                    );
                }
                at[0] += V::LANES as isize;
            }
        }
        Ok(())
    })
}

/// The nodes of a vector of cells. Lanes past the end of the row have other nodes, or ones.
#[inline(always)]
fn cell_nodes<V: Real, const D: usize>(
    grid: &Grid<D>,
    nodes: &NodeCoordinates<D>,
    at: [isize; D],
) -> CellNodes<V, D> {
    let mut corners = [Point::zero(); 8];
    each!(corners::<D>, |corner| {
        let step = corner_step::<D>(corner);
        let node = flatten(by_axis!(D, |axis| (at[axis] + step[axis]) as usize), grid.nodes());
        corners[corner] = Point(by_axis!(D, |axis| {
            if corner == (1 << D) - 1 {
                prefetch(nodes[axis].as_ptr().wrapping_add(node + AHEAD));
            }
            load_some(&nodes[axis][node..])
        }));
    });
    corners
}
