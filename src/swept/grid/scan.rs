//! The first look at new coordinates: every cell's volume is checked, and the cells that move are noted.

use std::ops::Range;

use super::domain::{Domain, IndexBox, unsigned};
use super::lattice::{CellNodes, GridCell};
use super::stencil::{Pitch, corner_step};
use crate::arrays::indices::{flatten, unflatten};
use crate::arrays::strided::packed_strides;
use crate::base::error::Result;
use crate::base::lanes::{Mask, Real};
use crate::base::memory::TryGrow;
use crate::base::simd::kernel::kernel;
use crate::base::simd::{AHEAD, prefetch, with_lanes};
use crate::base::workers::Workers;
use crate::geometry::point::{Point, by_axis};
use crate::mesh::cell_mesh::CellMesh;
use crate::mesh::grid::Grid;
use crate::mesh::nodes::NodeCoordinates;
use crate::mesh::pair::MeshPair;
use crate::swept::setting::SweptSetting;
use crate::swept::survey::{Motion, least_volume, refuse_volume};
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
    mut motions: &mut [Motion],
) -> Result
where
    Grid<D>: GridCell<D>,
{
    let grid = domain.grid;
    let runs = runs(grid);
    let old = meshes.old_mesh();
    let new = meshes.new_mesh();
    let pitch = Pitch(packed_strides(grid.nodes()));
    let mut at = unflatten(first_run, runs);
    while !motions.is_empty() {
        let (in_row, rest) = motions.split_at_mut(motions.len().min(runs[0] - at[0]));
        in_row.fill(Motion::Still);
        let mut first = by_axis!(D, |axis| at[axis] as isize);
        let start = first[0] * RUN as isize;
        first[0] = 0;
        if domain.real.has_row(first) {
            let columns =
                start.max(domain.real.low[0])..domain.real.high[0].min(start + (in_row.len() * RUN) as isize);
            let row = RowScan {
                nodes: [old.nodes, new.nodes],
                first: pitch.of(first),
                pitch,
                revolved: domain.revolved,
            };
            if let Some((i, is_old)) = row.scan::<V>(columns, start, in_row) {
                first[0] = i;
                return refuse_volume(if is_old { &old } else { &new }, grid.index(unsigned(first)));
            }
        }
        motions = rest;
        at[0] = 0;
        at[1] += 1;
        if D == 3 && at[1] == runs[1] {
            at[1] = 0;
            at[D - 1] += 1;
        }
    }
    Ok(())
}

/// A row of cells.
#[derive(Clone, Copy)]
struct RowScan<'a, const D: usize> {
    /// Old and new.
    nodes: [&'a NodeCoordinates<D>; 2],
    /// The number of the row's first node, and the steps between nodes.
    first: isize,
    pitch: Pitch<D>,
    revolved: bool,
}

impl<const D: usize> RowScan<'_, D>
where
    Grid<D>: GridCell<D>,
{
    /// Raises the motions of the runs from column `start`. Returns the first column whose volume is not positive, and
    /// whether that is its old one.
    #[inline(always)]
    fn scan<V: Real>(
        self,
        columns: Range<isize>,
        start: isize,
        motions: &mut [Motion],
    ) -> Option<(isize, bool)> {
        if columns.len() < V::LANES {
            return self.scan_vectors::<f64, V>(columns, start, motions);
        }
        self.scan_vectors::<V, V>(columns, start, motions)
    }

    /// The volumes of some cells, and where those are too small.
    #[inline(always)]
    fn measure<T: Real>(&self, nodes: &CellNodes<T, D>) -> (T, T::Mask) {
        let volume = Grid::measure(nodes, self.revolved).0;
        let mut reach = (nodes[1] - nodes[0]).abs();
        each!(corners::<D>, |corner| if corner > 1 {
            reach = (nodes[corner] - nodes[0]).abs().at_least(reach);
        });
        (volume, !least_volume(nodes[0], reach, self.revolved).le(volume))
    }

    /// There are at least as many columns as `T` has lanes. The last vector overlaps the one before.
    #[inline(always)]
    fn scan_vectors<T: Real, V: Real>(
        self,
        columns: Range<isize>,
        start: isize,
        motions: &mut [Motion],
    ) -> Option<(isize, bool)> {
        let len = self.pitch.of(corner_step((1 << D) - 1)) as usize + columns.len();
        let rows = self
            .nodes
            .map(|nodes| by_axis!(D, |axis| &nodes[axis][(self.first + columns.start) as usize..][..len]));
        let last = columns.len().checked_sub(T::LANES)?;
        kernel!(V, move || {
            for vector in 0..columns.len().div_ceil(T::LANES) {
                let offset = last.min(vector * T::LANES);
                let mut nodes = [[Point::<T, D>::zero(); 8]; 2];
                let mut is_still = T::everywhere();
                each!(corners::<D>, |corner| {
                    let node = offset + self.pitch.of(corner_step(corner)) as usize;
                    each!(ends, |time| {
                        nodes[time][corner] = Point(by_axis!(D, |axis| {
                            if corner == (1 << D) - 1 {
                                prefetch(rows[time][axis].as_ptr().wrapping_add(node + AHEAD));
                            }
                            // SAFETY: `offset` is at most `last`, so the vector of the last corner ends at `len`.
                            T::load(unsafe { rows[time][axis].get_unchecked(node..node + T::LANES) })
                        }));
                    });
                    is_still = is_still & nodes[0][corner].equals(nodes[1][corner]);
                });
                let i = columns.start + offset as isize;
                let (volume, was_bad) = self.measure(&nodes[0]);
                let mut is_bad = was_bad;
                if !is_still.all() {
                    is_bad = is_bad | self.measure(&nodes[1]).1;
                    let motion = Motion::of(Grid::outflow_bound(&nodes[0], &nodes[1], self.revolved), volume);
                    for run in [(i - start) as usize / RUN, ((i - start) as usize + T::LANES - 1) / RUN] {
                        motions[run] = motion.max(motions[run]);
                    }
                }
                if is_bad.any() {
                    let lane = is_bad.bits().trailing_zeros();
                    return Some((i + lane as isize, was_bad.bits() >> lane & 1 == 1));
                }
            }
            None
        })
    }
}
