//! The public handle: it checks arguments, and commits a result only when all of it is good.

use std::fmt;

use super::adapt::{Adapter, Monitor};
use super::advect::{Advection, StepBuffers};
use super::field::{NestedField, tabulate};
use super::grid::{Grid, TASK_NODES};
use super::jet::{Jet, Sample};
use super::options::{Form, LineRule, Outside, Scheme};
use super::stencil::Interpolant;
use super::{check_array, check_number};
use crate::base::error::{Result, ensure, fail, text};
use crate::base::memory::{TryGrow, collected};
use crate::base::workers::Workers;

/// One field of point values, on a main grid and any children that refine it.
///
/// Grid 0 is the main grid, and children count from 1. A node array runs line after line, and then grid after
/// grid. A grid of one line is a problem in `y` alone: `x`, `fx`, `fxy` and `u` are not read, and may be empty.
///
/// Grids change in two stages. A `plan_` call says where a grid goes next; then [`remap`](Self::remap) or an
/// advection step carries the field there, so that a step on a moving grid interpolates only once.
///
/// A failed call changes nothing.
pub struct Soroban {
    field: NestedField,
    /// One for each grid; without lines if that grid is to stay.
    plans: Vec<Grid>,
    adapter: Adapter,
    workers: Workers,
    scratch: StepBuffers,
    /// The field being built.
    next: Vec<Sample>,
    estimates: Vec<[Sample; 1]>,
    samples: Vec<Sample>,
}

/// # The field
impl Soroban {
    /// A main grid with no field yet. Lines and nodes must increase strictly, with two nodes or more a line.
    pub fn new(line_x: &[f64], nodes_per_line: &[usize], node_y: &[f64]) -> Result<Self> {
        let mut main = Grid::default();
        main.assign(line_x, nodes_per_line.iter().copied(), node_y, [false; 2], 0)?;
        let field = NestedField {
            grids: collected([main].into_iter())?,
            nodes: Vec::new(),
            interpolant: Interpolant { scheme: Scheme::TypeC, bounded: false },
            outside: Outside::default(),
            periodic: [false; 2],
            base: 0,
        };
        let plans = collected([Grid::default()].into_iter())?;
        let (adapter, workers, scratch, next, estimates, samples) = Default::default();
        Ok(Self { field, plans, adapter, workers, scratch, next, estimates, samples })
    }

    /// Sets values and derivatives at every node. With `fxy` the scheme is Type-C, and without it Type-M.
    pub fn set_field(&mut self, f: &[f64], fx: &[f64], fy: &[f64], fxy: Option<&[f64]>) -> Result {
        let count = self.node_count();
        self.check_array("f", f, count)?;
        let fx = self.check_across("fx", fx, count)?;
        self.check_array("fy", fy, count)?;
        let mixed = fxy.map(|fxy| self.check_across("fxy", fxy, count)).transpose()?;
        self.field.nodes.try_resize(count, Sample::default)?;
        for (k, node) in self.field.nodes.iter_mut().enumerate() {
            *node = Sample { f: f[k], fx: fx(k), fy: fy[k], fxy: mixed.as_ref().map_or(0.0, |fxy| fxy(k)) };
        }
        self.field.interpolant.scheme = if fxy.is_some() { Scheme::TypeC } else { Scheme::TypeM };
        Ok(())
    }

    /// Sets values at every node, and estimates their derivatives by five-point differences.
    pub fn set_values(&mut self, f: &[f64], scheme: Scheme) -> Result {
        self.check_array("f", f, self.node_count())?;
        let Self { field, workers, scratch, estimates, .. } = self;
        scratch.estimator.estimate(workers, field.grids.iter(), field.periodic, |k| [f[k]], estimates)?;
        let estimates = estimates.as_flattened_mut();
        if scheme == Scheme::TypeM {
            estimates.iter_mut().for_each(|node| node.fxy = 0.0);
        }
        if let Some(k) = estimates.iter().position(|node| !node.is_finite()) {
            fail!(NotFinite, "a derivative of f overflows at f[{}]", k + field.base);
        }
        field.nodes.try_resize(f.len(), Sample::default)?;
        field.nodes.copy_from_slice(estimates);
        field.interpolant.scheme = scheme;
        Ok(())
    }

    /// The field at every node.
    pub fn field(&self) -> Result<&[Sample]> {
        self.field.check_set()?;
        Ok(&self.field.nodes)
    }

    /// The field at any points. Each is answered by the last grid that covers it.
    pub fn sample(&mut self, x: &[f64], y: &[f64]) -> Result<&[Sample]> {
        self.field.check_set()?;
        let x = self.check_across("x", x, y.len())?;
        self.check_array("y", y, y.len())?;
        let field = &self.field;
        let samples = self.samples.at_least(y.len(), Sample::default)?;
        self.workers.each(samples.chunks_mut(TASK_NODES).enumerate(), |(task, samples)| {
            for (k, sample) in (task * TASK_NODES..).zip(samples) {
                let x = x(k);
                let y = y[k];
                let k = k + field.base;
                let location = move || text!("the point (x[{k}], y[{k}]) = ({x}, {y})");
                *sample = field.accept(field.at([x, y]).map(Jet::sample), location)?;
            }
            Ok(())
        })?;
        Ok(samples)
    }

    fn check_array(&self, name: &str, values: &[f64], len: usize) -> Result {
        check_array(name, values, len, self.field.base)
    }

    /// Checks an array that belongs to the `x` direction, and reads it; on a single line it counts as zeros.
    fn check_across<'a>(
        &self,
        name: &str,
        values: &'a [f64],
        len: usize,
    ) -> Result<impl Fn(usize) -> f64 + use<'a>> {
        let unused = self.field.is_one_line();
        if !unused {
            self.check_array(name, values, len)?;
        }
        Ok(move |k| if unused { 0.0 } else { values[k] })
    }
}

/// # Options
impl Soroban {
    /// Sets what a point outside every grid gets. One that is outside only by rounding counts as inside.
    pub fn set_outside(&mut self, rule: Outside) -> Result {
        if let Outside::Value(value) = rule {
            check_number("value", value)?;
        }
        self.field.outside = rule;
        Ok(())
    }

    /// Makes the main grid wrap round. Its last line then repeats its first, or each line's last node its first.
    pub fn set_periodic(&mut self, in_x: bool, in_y: bool) -> Result {
        self.field.grids[0].check_periodic([in_x, in_y], self.field.base)?;
        self.plans[0].check_periodic([in_x, in_y], self.field.base)?;
        self.field.periodic = [in_x, in_y];
        Ok(())
    }

    /// Keeps every interpolated value within those of the four nodes around it. This flattens smooth peaks.
    pub fn set_bounded(&mut self, bounded: bool) {
        self.field.interpolant.bounded = bounded;
    }

    /// Sets the number of threads: 1 at first, and 0 for every core. Results are the same bits on any number.
    pub fn set_threads(&mut self, threads: usize) -> Result {
        self.workers = Workers::new(threads)?;
        Ok(())
    }

    /// Sets whether messages count lines, nodes and points from 0, as at first, or from 1.
    pub fn set_index_base(&mut self, index_base: usize) -> Result {
        ensure!(index_base <= 1, BadOption, "index_base is {index_base}; it must be 0 or 1");
        self.field.base = index_base;
        Ok(())
    }

    pub(crate) fn index_base(&self) -> usize {
        self.field.base
    }

    /// Sets how grids adapt. The monitor is cut off at `cap` (10), which bounds the ratio of the widest spacing
    /// to the narrowest, and is then smoothed `passes` (8) times.
    pub fn set_adaptation(&mut self, cap: f64, passes: usize, lines: LineRule) -> Result {
        self.adapter.configure(cap, passes, lines)
    }
}

/// # Grids
impl Soroban {
    /// The main grid, then its children.
    pub fn grids(&self) -> &[Grid] {
        &self.field.grids
    }

    /// The grids as the next step will leave them.
    pub fn planned_grids(&self) -> impl ExactSizeIterator<Item = &Grid> + Clone {
        planned(&self.field.grids, &self.plans)
    }

    /// The length of a node array.
    pub fn node_count(&self) -> usize {
        self.field.node_count()
    }

    /// The `[x, y]` of every node.
    pub fn nodes(&self) -> impl Iterator<Item = [f64; 2]> {
        self.grids().iter().flat_map(Grid::nodes)
    }

    /// Lays a child over the grids so far, and returns its number. It takes the field from them, if there is one.
    pub fn add_child(&mut self, line_x: &[f64], nodes_per_line: &[usize], node_y: &[f64]) -> Result<usize> {
        self.check_dimension(line_x)?;
        let mut child = Grid::default();
        child.assign(line_x, nodes_per_line.iter().copied(), node_y, [false; 2], self.field.base)?;
        let Self { field, plans, workers, next, .. } = self;
        field.grids.make_room(1)?;
        plans.make_room(1)?;
        if !field.nodes.is_empty() {
            tabulate(workers, [&child].into_iter(), next, |node, [x, y]| {
                field.accept(field.at([x, y]).map(Jet::sample), || {
                    text!("the child's node {} at ({x}, {y})", node + field.base)
                })
            })?;
            field.nodes.make_room(next.len())?;
            field.nodes.append(next);
        }
        field.grids.push(child);
        plans.push(Grid::default());
        Ok(plans.len() - 1)
    }

    /// Drops a child and its nodes. Later children move down by one.
    pub fn remove_child(&mut self, grid: usize) -> Result {
        self.check_grid(grid)?;
        ensure!(grid > 0, BadValue, "grid is 0, the main grid; only a child can be removed");
        if !self.field.nodes.is_empty() {
            self.field.nodes.drain(self.field.range_of(grid));
        }
        self.field.grids.remove(grid);
        self.plans.remove(grid);
        Ok(())
    }

    /// Plans that a grid becomes this one, with any counts.
    pub fn plan_grid(
        &mut self,
        grid: usize,
        line_x: &[f64],
        nodes_per_line: &[usize],
        node_y: &[f64],
    ) -> Result {
        self.check_grid(grid)?;
        self.check_dimension(line_x)?;
        let counts = nodes_per_line.iter().copied();
        let periodic = self.field.periodic_on(grid);
        self.plans[grid].assign(line_x, counts, node_y, periodic, self.field.base)
    }

    /// Plans that a grid's nodes and lines gather where `sqrt(1 + alpha f'^2) + beta f''^2` is large.
    pub fn plan_for_field(&mut self, grid: usize, alpha: f64, beta: f64) -> Result {
        self.check_grid(grid)?;
        self.field.check_set()?;
        for (name, weight) in [("alpha", alpha), ("beta", beta)] {
            check_number(name, weight)?;
            ensure!(weight >= 0.0, BadValue, "{name} is {weight}; it cannot be negative");
        }
        let Self { field, plans, adapter, workers, .. } = self;
        let nodes = &field.nodes[field.range_of(grid)];
        let interpolant = field.interpolant;
        let monitor = Monitor::Field { nodes, interpolant, alpha, beta };
        adapter.adapt(workers, &field.grids[grid], field.periodic_on(grid), monitor, &mut plans[grid])
    }

    /// Plans that they gather where `monitor` is large: positive, on any scale, at the nodes of that grid alone.
    pub fn plan_for_monitor(&mut self, grid: usize, monitor: &[f64]) -> Result {
        self.check_grid(grid)?;
        let Self { field, plans, adapter, workers, .. } = self;
        check_array("monitor", monitor, field.grids[grid].len(), field.base)?;
        if let Some(k) = monitor.iter().position(|&value| value <= 0.0) {
            fail!(BadValue, "monitor[{}] is {}; it must be positive", k + field.base, monitor[k]);
        }
        let monitor =
            Monitor::Given { nodes: monitor, least: monitor.iter().copied().fold(f64::MAX, f64::min) };
        adapter.adapt(workers, &field.grids[grid], field.periodic_on(grid), monitor, &mut plans[grid])
    }

    pub(crate) fn check_grid(&self, grid: usize) -> Result {
        let last = self.plans.len() - 1;
        ensure!(grid <= last, BadValue, "grid is {grid}; the last grid is {last}");
        Ok(())
    }

    fn check_dimension(&self, line_x: &[f64]) -> Result {
        let given = line_x.len();
        let main = self.grids()[0].line_x().len();
        ensure!(
            (given == 1) == (main == 1),
            BadSize,
            "n_lines is {given} and the main grid has {main}; grids of one line and of several do not mix"
        );
        Ok(())
    }
}

/// # Steps
impl Soroban {
    /// Carries the field, if there is one, to the planned grids.
    pub fn remap(&mut self) -> Result {
        if !self.field.nodes.is_empty() {
            self.step().shift([0.0; 2])?;
        }
        self.commit();
        Ok(())
    }

    /// Advects the field for `dt`, at any CFL number, onto the planned grids.
    ///
    /// The velocity is given at the present nodes and is held steady. If it changes in time, give that of the
    /// middle of the step, which is second order in time, or use [`advect_from`](Self::advect_from).
    pub fn advect(&mut self, form: Form, dt: f64, u: &[f64], v: &[f64]) -> Result {
        let count = self.field()?.len();
        check_number("dt", dt)?;
        let u = self.check_across("u", u, count)?;
        self.check_array("v", v, count)?;
        self.step().flow(form, dt, |k| [u(k), v[k]])?;
        self.commit();
        Ok(())
    }

    /// Advects the field onto the planned grids, each of whose nodes came from `(x, y)`.
    ///
    /// These points must vary smoothly, so on a periodic grid they are not wrapped.
    pub fn advect_from(&mut self, form: Form, x: &[f64], y: &[f64]) -> Result {
        self.field.check_set()?;
        let count = self.planned_grids().map(Grid::len).sum();
        let x = self.check_across("x", x, count)?;
        self.check_array("y", y, count)?;
        self.step().depart(form, |k| [x(k), y[k]])?;
        self.commit();
        Ok(())
    }

    fn step(&mut self) -> Advection<'_, impl Iterator<Item = &Grid> + Clone> {
        let Self { field, plans, workers, scratch, next, .. } = self;
        Advection { old: field, targets: planned(&field.grids, plans), workers, scratch, new: next }
    }

    /// Takes up the field that a step built, if it built one, and the grids that it is on.
    fn commit(&mut self) {
        if !self.field.nodes.is_empty() {
            std::mem::swap(&mut self.field.nodes, &mut self.next);
        }
        for (grid, plan) in
            self.field.grids.iter_mut().zip(&mut self.plans).filter(|(_, plan)| plan.len() > 0)
        {
            std::mem::swap(grid, plan);
            plan.clear();
        }
    }
}

fn planned<'a>(grids: &'a [Grid], plans: &'a [Grid]) -> impl ExactSizeIterator<Item = &'a Grid> + Clone {
    grids.iter().zip(plans).map(|(grid, plan)| if plan.len() > 0 { plan } else { grid })
}

impl fmt::Debug for Soroban {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let mut summary = out.debug_struct("Soroban");
        summary.field("grids", &self.plans.len()).field("nodes", &self.node_count()).finish_non_exhaustive()
    }
}
