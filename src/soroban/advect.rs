//! Semi-Lagrangian steps: every node takes the old field from the point that it came from.
//!
//! The derivatives of the map from nodes to departure points are estimated on the new grid, like those of any
//! other field. So a host supplies velocities or departure points, and never their derivatives.

use super::Vector2;
use super::estimate::Estimator;
use super::field::{NestedField, tabulate};
use super::grid::Grid;
use super::jet::{Jet, Sample};
use super::limiter::limit_derivatives;
use super::options::{Form, Scheme};
use super::stencil::{Interpolant, PointStencil};
use crate::base::error::{Result, Text, ensure, fail, text};
use crate::base::memory::TryGrow;
use crate::base::workers::Workers;

/// The most that the flow may stretch or turn in one Runge-Kutta step: time by velocity gradient.
const STRAIN_PER_SUBSTEP: f64 = 0.1;
/// A step with more strain than this is taken for a mistake.
const MOST_STRAIN: f64 = 100.0;

/// The memory that steps need.
#[derive(Default)]
pub(super) struct StepBuffers {
    pub estimator: Estimator,
    /// The velocity on the old grids; later the departure point less the node, on the new ones.
    vectors: Vec<[Sample; 2]>,
    displacements: Vec<Vector2>,
    /// The area that a new node's surroundings came from, over the area that they now have.
    compression: Vec<[Sample; 1]>,
    unlimited: Vec<Sample>,
}

/// One step, from the old field to the nodes of `targets`.
pub(super) struct Advection<'a, G> {
    pub old: &'a NestedField,
    pub targets: G,
    pub workers: &'a mut Workers,
    pub scratch: &'a mut StepBuffers,
    pub new: &'a mut Vec<Sample>,
}

impl<'a, G: Iterator<Item = &'a Grid> + Clone> Advection<'a, G> {
    /// Every node came from the same distance away.
    pub fn shift(self, [dx, dy]: Vector2) -> Result {
        let old = self.old;
        tabulate(self.workers, self.targets, self.new, |node, [x, y]| {
            let from = [x + dx, y + dy];
            old.accept(old.carried_from(from).map(Jet::sample), move || describe(node + old.base, from))
        })
    }

    /// The flow is steady, and `velocity(node)` at the old nodes.
    pub fn flow(self, form: Form, dt: f64, velocity: impl Fn(usize) -> Vector2 + Sync) -> Result {
        let old = self.old;
        let StepBuffers { estimator, vectors, displacements, .. } = &mut *self.scratch;
        let first = velocity(0);
        if dt == 0.0 || (1..old.nodes.len()).all(|node| velocity(node) == first) {
            let by = first.map(|speed| -dt * speed);
            check_displacement(old.base, by)?;
            return self.shift(by);
        }
        estimator.estimate(self.workers, old.grids.iter(), old.periodic, velocity, vectors)?;
        let substeps = count_substeps(vectors, dt, old.base)?;
        let flow = Flow { old, velocity: vectors };
        tabulate(self.workers, self.targets.clone(), displacements, |node, position| {
            check_displacement(node + old.base, flow.trace(position, -dt / substeps as f64, substeps))
        })?;
        self.displace(form)
    }

    /// The host knows each new node's departure point.
    pub fn depart(self, form: Form, from: impl Fn(usize) -> Vector2 + Sync) -> Result {
        let flat = self.old.is_one_line();
        tabulate(self.workers, self.targets.clone(), &mut self.scratch.displacements, |node, [x, y]| {
            let [from_x, from_y] = from(node);
            Ok([if flat { 0.0 } else { from_x - x }, from_y - y])
        })?;
        self.displace(form)
    }

    fn displace(self, form: Form) -> Result {
        let Self { old, targets, workers, scratch, new } = self;
        let StepBuffers { estimator, vectors, displacements, compression, unlimited } = scratch;
        estimator.estimate(workers, targets.clone(), old.periodic, |node| displacements[node], vectors)?;
        let departure = |node: usize| {
            let [x, y] = vectors[node];
            [Sample { fx: 1.0 + x.fx, ..x }, Sample { fy: 1.0 + y.fy, ..y }]
        };
        if form == Form::Conservation {
            let jacobian = |[x, y]: [Sample; 2]| [x.fx * y.fy - x.fy * y.fx];
            estimator.estimate(
                workers,
                targets.clone(),
                old.periodic,
                |node| jacobian(departure(node)),
                compression,
            )?;
            if let Some(node) = compression.iter().position(|[ratio]| ratio.f <= 0.0) {
                fail!(
                    TangledCell,
                    "the departure points fold over at node {}; take a shorter step",
                    node + old.base
                );
            }
        }
        tabulate(workers, targets.clone(), unlimited, |node, [x, y]| {
            let map = departure(node);
            let from = [x + map[0].f, y + map[1].f];
            let carried = old.carried_from(from).map(|jet| match form {
                Form::Advective => jet.through(map),
                Form::Conservation => jet.through(map).times(compression[node][0]),
            });
            old.accept(carried, move || describe(node + old.base, from))
        })?;
        new.try_resize(unlimited.len(), Sample::default)?;
        let mut before = 0;
        for grid in targets {
            limit_derivatives(workers, grid, &unlimited[before..], &mut new[before..])?;
            before += grid.len();
        }
        Ok(())
    }
}

fn describe(node: usize, [x, y]: Vector2) -> Text {
    text!("the departure point ({x}, {y}) of node {node}")
}

#[inline(always)]
fn check_displacement(node: usize, by: Vector2) -> Result<Vector2> {
    let usable = by.iter().all(|distance| distance.abs() <= super::LARGEST);
    ensure!(usable, NotFinite, "dt times the velocity overflows at node {node}");
    Ok(by)
}

/// One count serves all nodes: the departure map must be smooth, because it is differenced.
fn count_substeps(velocity: &[[Sample; 2]], dt: f64, base: usize) -> Result<usize> {
    let mut most = STRAIN_PER_SUBSTEP;
    for (node, [u, v]) in (base..).zip(velocity) {
        ensure!(u.is_finite() && v.is_finite(), NotFinite, "the gradient of u or v overflows at node {node}");
        let strain = dt.abs() * (u.fx.abs() + u.fy.abs()).max(v.fx.abs() + v.fy.abs());
        ensure!(
            strain <= MOST_STRAIN,
            BadValue,
            "dt times the gradient of u or v is {strain:.3e} at node {node}; the most is {MOST_STRAIN}"
        );
        most = most.max(strain);
    }
    Ok((most / STRAIN_PER_SUBSTEP).ceil() as usize)
}

/// A velocity on the old field's grids.
struct Flow<'a> {
    old: &'a NestedField,
    velocity: &'a [[Sample; 2]],
}

impl Flow<'_> {
    /// How far a point moves in `substeps` steps of Kutta's third-order rule.
    fn trace(&self, [x, y]: Vector2, dt: f64, substeps: usize) -> Vector2 {
        let [mut dx, mut dy] = [0.0; 2];
        for _ in 0..substeps {
            let [u1, v1] = self.at([x + dx, y + dy]);
            let [u2, v2] = self.at([x + (dx + 0.5 * dt * u1), y + (dy + 0.5 * dt * v1)]);
            let [u3, v3] = self.at([x + (dx + dt * (2.0 * u2 - u1)), y + (dy + dt * (2.0 * v2 - v1))]);
            dx += dt / 6.0 * (u1 + 4.0 * u2 + u3);
            dy += dt / 6.0 * (v1 + 4.0 * v2 + v3);
        }
        [dx, dy]
    }

    fn at(&self, point: Vector2) -> Vector2 {
        match self.old.locate(point) {
            (stencil, None) => [self.component(&stencil, 0).f, self.component(&stencil, 1).f],
            (stencil, Some(beyond)) => self.continued(stencil, beyond.offset),
        }
    }

    /// Outside the grid the velocity goes on linearly, so that paths through an inflow side stay smooth.
    #[inline(never)]
    fn continued(&self, edge: PointStencil, [dx, dy]: Vector2) -> Vector2 {
        [0, 1].map(|axis| self.component(&edge, axis)).map(|jet| jet.f + dx * jet.fx + dy * jet.fy)
    }

    #[inline(always)]
    fn component(&self, stencil: &PointStencil, axis: usize) -> Jet {
        Interpolant { scheme: Scheme::TypeC, bounded: false }.at(stencil, |node| self.velocity[node][axis])
    }
}
