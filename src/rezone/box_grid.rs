//! The deformation method as its authors give it: a grid that moves inside a box.

use ndarray::{Array, ArrayRef, ArrayView, Dim, Dimension};

use super::flow::{self, FlowMap, HALVINGS, INTERLEAVED, strain};
use super::monitor::check_monitor;
use super::options::Outcome;
use super::poisson::{Laplacian, Poisson, SideCondition};
use super::table::{Table, indices_in_box};
use crate::base::error::{Result, ensure, fail};
use crate::base::exec::{Exec, Reduction};
use crate::base::lanes::{load_some, store_some};
use crate::base::memory::{collected, filled};
use crate::base::simd::kernel::kernel;
use crate::base::simd::records::Gather;
use crate::base::simd::{Available, with_lanes};
use crate::base::workers::Workers;

/// Runge-Kutta steps for a strain of one, and the most that a call takes.
const STEPS_PER_STRAIN: f64 = 4.0;
const MAX_STEPS: f64 = 40.0;

/// Far beyond any memory, and small enough that no count derived from it overflows.
const MAX_NODES: usize = isize::MAX as usize >> 12;

/// A grid in a box of `D` = 2 or 3 dimensions, whose cell sizes follow a monitor.
///
/// The monitor is given on a fixed background: the centres of the uniform grid's cells. Lists of axes run
/// x, y, z, and arrays have shape `(ny, nx)` or `(nz, ny, nx)`. Nodes slide along the box's sides.
///
/// ```
/// use remap::rezone::{BoxGrid, Outcome};
///
/// let mut grid = BoxGrid::new([32, 16], [0.0, 0.0], [2.0, 1.0])?;
/// assert_eq!(grid.adapt(&grid.sample(|[x, _]| 1.0 + x)?)?, Outcome::Finished);
/// let [x, _] = grid.nodes();
/// assert!((x[[0, 16]] - (5f64.sqrt() - 1.0)).abs() < 1e-3);
/// # Ok::<(), remap::Error>(())
/// ```
pub struct BoxGrid<const D: usize> {
    lower: [f64; D],
    upper: [f64; D],
    /// The coordinates of every node, one axis after another. The next three have the same layout.
    nodes: Vec<f64>,
    velocities: Vec<f64>,
    /// The nodes in units of background cells, and a candidate for their next positions.
    places: Vec<f64>,
    trial: Vec<f64>,
    /// Cells per background cell: what the grid has, and what the monitor asks for.
    density: Vec<f64>,
    target: Vec<f64>,
    potential: Vec<f64>,
    /// The density at the nodes before a move.
    start: Table<D>,
    flow: Table<D>,
    poisson: Poisson<D>,
    index_base: usize,
    workers: Workers,
    reductions: Vec<Reduction>,
}

impl<const D: usize> BoxGrid<D>
where
    Dim<[usize; D]>: Dimension,
{
    /// A uniform grid with `cells` along each axis, in the box from `lower` to `upper`.
    pub fn new(cells: [usize; D], lower: [f64; D], upper: [f64; D]) -> Result<Self> {
        const { assert!(D == 2 || D == 3, "a box has two or three dimensions") };
        let count = cells.iter().fold(1usize, |count, n| count.saturating_mul(n.saturating_add(1)));
        ensure!(!cells.contains(&0), BadSize, "cells is {cells:?}; each axis needs at least one");
        ensure!(count <= MAX_NODES, BadSize, "cells is {cells:?}, which is too many");
        for (low, high) in lower.into_iter().zip(upper) {
            ensure!((high - low).is_finite(), NotFinite, "lower {lower:?} to upper {upper:?} is not finite");
            ensure!(low < high, BadValue, "lower {lower:?} must be below upper {upper:?} on every axis");
        }
        let per_cell = || filled(cells.iter().product(), 1.0);
        let mut grid = Self {
            lower,
            upper,
            nodes: filled(D * count, 0.0)?,
            velocities: filled(D * count, 0.0)?,
            places: filled(D * count, 0.0)?,
            trial: filled(D * count, 0.0)?,
            density: per_cell()?,
            target: per_cell()?,
            potential: per_cell()?,
            start: Table::new(cells)?,
            flow: Table::new(cells)?,
            poisson: Poisson::new(cells)?,
            index_base: 0,
            workers: Workers::default(),
            reductions: filled(count / (cells[0] + 1), Reduction::NONE)?,
        };
        grid.make_uniform();
        grid.update_nodes(None);
        Ok(grid)
    }

    /// The number of threads, the caller included; 0 means every core. Results do not depend on it.
    pub fn set_threads(&mut self, threads: usize) -> Result {
        self.workers = Workers::new(threads)?;
        Ok(())
    }

    /// Sets whether messages count cells from 0, the default, or from 1.
    pub fn set_index_base(&mut self, index_base: usize) -> Result {
        ensure!(index_base <= 1, BadOption, "index_base is {}; it must be 0 or 1", index_base as isize);
        self.index_base = index_base;
        Ok(())
    }

    /// The number of cells along each axis.
    pub fn cells(&self) -> [usize; D] {
        self.flow.cells()
    }

    /// A function's values at the background's cell centres, as a monitor is given.
    pub fn sample(&self, function: impl Fn([f64; D]) -> f64) -> Result<Array<f64, Dim<[usize; D]>>> {
        let values = collected((0..self.density.len()).map(|cell| {
            let index = indices_in_box(cell, self.cells());
            function(std::array::from_fn(|axis| self.coordinate(axis, index[axis] as f64 + 0.5)))
        }))?;
        Ok(Array::from_shape_vec(shape(self.cells()), values).expect("a value a cell"))
    }

    /// The static form: starts again from the uniform grid and fits it to `monitor`. Velocities become zero.
    pub fn adapt(&mut self, monitor: &ArrayRef<f64, Dim<[usize; D]>>) -> Result<Outcome> {
        self.read(monitor)?;
        self.prepare(true)?;
        self.make_uniform();
        let outcome = self.deform()?;
        self.update_nodes(None);
        Ok(outcome)
    }

    /// The time-dependent form: moves the grid, over a time `dt`, from the last monitor to this one.
    ///
    /// Shear builds up when features go round and round; [`adapt`](Self::adapt) has no memory.
    pub fn advance(&mut self, monitor: &ArrayRef<f64, Dim<[usize; D]>>, dt: f64) -> Result<Outcome> {
        ensure!(dt.is_finite(), NotFinite, "dt is {dt}");
        ensure!(dt > 0.0, BadValue, "dt is {dt}; it must be positive");
        let bounded = (0..D).all(|axis| ((self.upper[axis] - self.lower[axis]) / dt).is_finite());
        ensure!(bounded, NotFinite, "dt is {dt:e}, so small that velocities could overflow");
        self.read(monitor)?;
        self.prepare(false)?;
        let outcome = self.deform()?;
        self.update_nodes(Some(dt));
        Ok(outcome)
    }

    /// The nodes' coordinates along each axis.
    pub fn nodes(&self) -> [ArrayView<'_, f64, Dim<[usize; D]>>; D] {
        self.components(&self.nodes)
    }

    /// The nodes' mean velocities over the last [`advance`](Self::advance): their moves, divided by `dt`.
    pub fn velocities(&self) -> [ArrayView<'_, f64, Dim<[usize; D]>>; D] {
        self.components(&self.velocities)
    }

    fn components<'a>(&self, all: &'a [f64]) -> [ArrayView<'a, f64, Dim<[usize; D]>>; D] {
        let shape = shape(self.cells().map(|n| n + 1));
        split(all).map(|values| ArrayView::from_shape(shape, values).expect("a value a node"))
    }

    /// The coordinate of a place in index space. It is exact on both sides of the box.
    fn coordinate(&self, axis: usize, place: f64) -> f64 {
        let share = place / self.cells()[axis] as f64;
        (1.0 - share) * self.lower[axis] + share * self.upper[axis]
    }

    fn make_uniform(&mut self) {
        let extent = self.cells().map(|n| n + 1);
        let count = self.places.len() / D;
        for (axis, places) in self.places.chunks_exact_mut(count).enumerate() {
            let runs = places.chunks_exact_mut(self.flow.strides()[axis]);
            runs.zip((0..extent[axis]).cycle()).for_each(|(run, index)| run.fill(index as f64));
        }
        self.density.fill(1.0);
    }

    /// Checks the monitor, and scales it to a mean of one.
    fn read(&mut self, monitor: &ArrayRef<f64, Dim<[usize; D]>>) -> Result {
        let cells = self.cells();
        let given = monitor.shape();
        let expected = shape(cells);
        if given != expected.slice() {
            fail!(BadSize, "monitor has shape {given:?}, but the cells have shape {:?}", expected.slice());
        }
        let mut most = 0.0_f64;
        for (cell, (target, &value)) in self.target.iter_mut().zip(monitor).enumerate() {
            check_monitor(value, || indices_in_box(cell, cells).map(|index| index + self.index_base))?;
            *target = value;
            most = most.max(value);
        }
        let mean = self.target.iter().map(|value| value / most).sum::<f64>() / self.target.len() as f64;
        self.target.iter_mut().for_each(|value| *value = *value / most / mean);
        Ok(())
    }

    /// Finds the flow to the target density. Whatever can fail is here, before the grid changes.
    #[inline(never)]
    fn prepare(&mut self, from_uniform: bool) -> Result {
        let spacing = |axis: usize| (self.upper[axis] - self.lower[axis]) / self.cells()[axis] as f64;
        let weights = std::array::from_fn(|axis| (spacing(0) / spacing(axis)).powi(2));
        for ((source, density), target) in self.potential.iter_mut().zip(&self.density).zip(&self.target) {
            *source = if from_uniform { 1.0 } else { *density } - target;
        }
        let exec = &mut Exec {
            workers: &mut self.workers,
            simd: Available::best(),
            reductions: &mut self.reductions,
        };
        let operator = Laplacian { weights, conditions: SideCondition::Neumann.all_round(), power: 1 };
        self.poisson.solve(&mut self.potential, operator, exec)?;
        flow::fill(&mut self.flow, &self.potential, weights, &self.target, exec).map(drop)
    }

    /// Follows the flow as far as it goes without a fold. Neither this nor `prepare` is inlined, so that a Rust host
    /// links the library's copy.
    #[inline(never)]
    fn deform(&mut self) -> Result<Outcome> {
        let strain = self.density.iter().zip(&self.target).map(|(&a, &b)| strain(a, b)).fold(0.0, f64::max);
        let simd = Available::best();
        let exec = &mut Exec { workers: &mut self.workers, simd, reductions: &mut self.reductions };
        let uniform = self.density.iter().all(|&density| density == 1.0);
        if !uniform {
            flow::fill(&mut self.start, &self.potential, [0.0; D], &self.density, exec)?;
        }
        for end in HALVINGS {
            let steps = (STEPS_PER_STRAIN * strain * end).ceil().clamp(1.0, MAX_STEPS) as usize;
            let flow_map = FlowMap { flow: &self.flow, start: (!uniform).then_some(&self.start), end, steps };
            self.trial.copy_from_slice(&self.places);
            carry_all(&flow_map, &mut self.trial, exec)?;
            if !any_folded(&self.trial, &self.flow, exec)? {
                std::mem::swap(&mut self.places, &mut self.trial);
                for (density, target) in self.density.iter_mut().zip(&self.target) {
                    *density = (1.0 - end) * *density + end * target;
                }
                return Ok(if end == 1.0 { Outcome::Finished } else { Outcome::Stalled });
            }
        }
        Ok(Outcome::Stalled)
    }

    /// Turns places into coordinates, and their change into velocities.
    fn update_nodes(&mut self, dt: Option<f64>) {
        let count = self.places.len() / D;
        for axis in 0..D {
            for k in axis * count..(axis + 1) * count {
                let coordinate = self.coordinate(axis, self.places[k]);
                self.velocities[k] = dt.map_or(0.0, |dt| (coordinate - self.nodes[k]) / dt);
                self.nodes[k] = coordinate;
            }
        }
    }
}

/// The `ndarray` shape of a box with these counts along x, y and z.
pub(crate) fn shape<const D: usize>(counts: [usize; D]) -> Dim<[usize; D]>
where
    Dim<[usize; D]>: Dimension,
{
    let mut shape = Dim::<[usize; D]>::zeros(D);
    shape.slice_mut().iter_mut().rev().zip(counts).for_each(|(length, count)| *length = count);
    shape
}

/// Cuts an array into its part for each axis.
fn split<const D: usize>(all: &[f64]) -> [&[f64]; D] {
    std::array::from_fn(|axis| &all[axis * (all.len() / D)..][..all.len() / D])
}

/// Moves the places of all nodes along the flow.
fn carry_all<const D: usize>(flow_map: &FlowMap<D>, places: &mut [f64], exec: &mut Exec) -> Result {
    let simd = exec.simd;
    let count = places.len() / D;
    let width = flow_map.flow.cells()[0] + 1;
    let mut axes = places.chunks_exact_mut(count).map(|axis| axis.chunks_exact_mut(width));
    let mut axes: [_; D] = std::array::from_fn(|_| axes.next().expect("D axes"));
    let rows = (0..count / width)
        .map(|_| axes.each_mut().map(|rows| rows.next().expect("as many rows on each axis")));
    exec.rows(rows, |_, row| with_lanes!(simd, V => carry_row::<V, D>(flow_map, row))).map(drop)
}

/// Moves a row of places along the flow.
fn carry_row<V: Gather, const D: usize>(flow_map: &FlowMap<D>, row: [&mut [f64]; D]) -> Reduction {
    kernel!(V, || {
        let width = row[0].len();
        for first in (0..width).step_by(INTERLEAVED * V::LANES) {
            let columns = (first..width).step_by(V::LANES).take(INTERLEAVED);
            let mut places = [[V::zero(); D]; INTERLEAVED];
            for (place, i) in places.iter_mut().zip(columns.clone()) {
                for axis in 0..D {
                    place[axis] = load_some(&row[axis][i..]);
                }
            }
            flow_map.carry(&mut places[..columns.len()]);
            for (place, i) in places.iter().zip(columns) {
                for axis in 0..D {
                    store_some(place[axis], &mut row[axis][i..]);
                }
            }
        }
        Reduction::NONE
    })
}

/// Whether any cell is folded. The nodes are numbered as in `table`.
fn any_folded<const D: usize>(places: &[f64], table: &Table<D>, exec: &mut Exec) -> Result<bool> {
    let places = split(places);
    let cells = table.cells();
    let strides = table.strides();
    let folds = exec.rows(0..cells[1..].iter().product(), |row, _| {
        let index = indices_in_box(row * cells[0], cells);
        let first: usize = (0..D).map(|axis| index[axis] * strides[axis]).sum();
        let folded = (first..first + cells[0]).filter(|&node| is_folded(places, node, strides));
        Reduction { sum: folded.count() as f64, ..Reduction::NONE }
    })?;
    Ok(folds.sum > 0.0)
}

/// Whether the cell whose low corner is node `first` is folded.
///
/// A hexahedron needs a positive Jacobian at every corner. A quadrilateral with a positive area and one
/// reflex corner is still a simple polygon, and is accepted.
fn is_folded<const D: usize>(places: [&[f64]; D], first: usize, strides: [usize; D]) -> bool {
    let mut total = 0.0;
    let mut inverted = 0;
    for corner in 0..1usize << D {
        let node = first + (0..D).map(|axis| (corner >> axis & 1) * strides[axis]).sum::<usize>();
        let mut edges = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [0.0, 0.0, 1.0]];
        for axis in 0..D {
            let low = node - (corner >> axis & 1) * strides[axis];
            for (edge, places) in edges[axis].iter_mut().zip(places) {
                *edge = places[low + strides[axis]] - places[low];
            }
        }
        let [a, b, c] = edges;
        let jacobian = c[0] * (a[1] * b[2] - a[2] * b[1])
            + c[1] * (a[2] * b[0] - a[0] * b[2])
            + c[2] * (a[0] * b[1] - a[1] * b[0]);
        total += jacobian;
        inverted += usize::from(jacobian <= 0.0);
    }
    !(total > 0.0 && inverted <= usize::from(D == 2))
}
