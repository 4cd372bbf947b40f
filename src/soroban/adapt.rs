//! Adaptation: nodes along each line, and then the lines, are placed at equal steps of a monitor's integral.

use super::cubic::Bracket;
use super::grid::Grid;
use super::jet::Sample;
use super::options::LineRule;
use super::stencil::Interpolant;
use crate::base::error::ErrorKind;
use crate::base::error::{Result, ensure, fail};
use crate::base::memory::TryGrow;
use crate::base::workers::Workers;

/// Limits beyond which a setting is taken for a mistake.
const MOST_CAP: f64 = 1e12;
const MOST_PASSES: usize = 1000;

/// The wanted density of nodes. It is 1 or more, and spacing goes as its inverse.
#[derive(Clone, Copy)]
pub(super) enum Monitor<'a> {
    /// Yabe's `sqrt(1 + alpha f'^2) + beta f''^2`.
    Field { nodes: &'a [Sample], interpolant: Interpolant, alpha: f64, beta: f64 },
    /// The host's values, over the least of them.
    Given { nodes: &'a [f64], least: f64 },
}

impl Monitor<'_> {
    /// Between a node and the next on its line, which is `width` away.
    #[inline(always)]
    fn along(self, node: usize, width: f64) -> f64 {
        match self {
            Self::Field { nodes, alpha, beta, .. } => {
                let (low, high) = (nodes[node], nodes[node + 1]);
                from_jumps(high.f - low.f, high.fy - low.fy, width, alpha, beta)
            }
            Self::Given { nodes, least } => 0.5 * (nodes[node] + nodes[node + 1]) / least,
        }
    }

    /// Between a node and the position level with it on a line `width` away.
    #[inline(always)]
    fn across(self, node: usize, level: &Bracket, width: f64) -> f64 {
        match self {
            Self::Field { nodes, interpolant, alpha, beta } => {
                let own = nodes[node];
                let other = interpolant.along(level, |node| nodes[node]);
                from_jumps(other.f - own.f, other.fx - own.fx, width, alpha, beta)
            }
            Self::Given { nodes, least } => {
                0.5 * (nodes[node] + level.linear(nodes[level.near], nodes[level.far])) / least
            }
        }
    }
}

#[inline(always)]
fn from_jumps(in_value: f64, in_slope: f64, width: f64, alpha: f64, beta: f64) -> f64 {
    // The weights come first, so that a zero weight removes a term that would overflow.
    let slope = in_value / width;
    let curvature = in_slope / width;
    (1.0 + alpha * slope * slope).sqrt() + beta * curvature * curvature
}

/// The settings for adaptation, and the memory that it needs.
pub(super) struct Adapter {
    cap: f64,
    passes: usize,
    lines: LineRule,
    /// The monitor in the interval after each node or line.
    weights: Vec<f64>,
    /// The new nodes, while they are still on the old lines.
    slid_y: Vec<f64>,
    line_x: Vec<f64>,
    node_y: Vec<f64>,
}

impl Default for Adapter {
    fn default() -> Self {
        let [weights, slid_y, line_x, node_y] = Default::default();
        Self { cap: 10.0, passes: 8, lines: LineRule::default(), weights, slid_y, line_x, node_y }
    }
}

impl Adapter {
    pub fn configure(&mut self, cap: f64, passes: usize, lines: LineRule) -> Result {
        ensure!((1.0..=MOST_CAP).contains(&cap), BadOption, "cap is {cap}; it must be 1 to {MOST_CAP:e}");
        ensure!(passes <= MOST_PASSES, BadOption, "passes is {passes}; the most is {MOST_PASSES}");
        self.cap = cap;
        self.passes = passes;
        self.lines = lines;
        Ok(())
    }

    /// Makes `plan` the grid that suits the monitor, with the same counts and end lines as `grid`.
    pub fn adapt(
        &mut self,
        workers: &mut Workers,
        grid: &Grid,
        periodic: [bool; 2],
        monitor: Monitor,
        plan: &mut Grid,
    ) -> Result {
        self.slide_nodes(workers, grid, periodic[1], monitor)?;
        self.line_x.try_resize(grid.lines.len(), f64::default)?;
        if self.lines == LineRule::Fixed || grid.is_one_line() {
            self.line_x.copy_from_slice(grid.line_x());
            std::mem::swap(&mut self.node_y, &mut self.slid_y);
        } else {
            self.move_lines(workers, grid, periodic[0], monitor)?;
            self.blend_nodes(workers, grid)?;
        }
        match plan.assign(&self.line_x, grid.nodes_per_line(), &self.node_y, [false; 2], 0) {
            Err(cause) if cause.kind() == ErrorKind::BadValue => {
                fail!(BadValue, "the monitor draws nodes closer than rounding can tell; lower the cap")
            }
            outcome => outcome,
        }
    }

    fn slide_nodes(
        &mut self,
        workers: &mut Workers,
        grid: &Grid,
        periodic: bool,
        monitor: Monitor,
    ) -> Result {
        self.slid_y.try_resize(grid.len(), f64::default)?;
        let weights = grid.by_line(self.weights.at_least(grid.len(), f64::default)?);
        workers.each(weights.zip(grid.by_line(&mut self.slid_y)).enumerate(), |(line, (weights, slid))| {
            let y = grid.line(line);
            let first = grid.lines[line].first;
            let weights = &mut weights[1..];
            for (k, weight) in weights.iter_mut().enumerate() {
                *weight = monitor.along(first + k, y[k + 1] - y[k]).min(self.cap);
            }
            smooth(weights, self.passes, periodic);
            equidistribute(y, weights, slid);
            Ok(())
        })
    }

    fn move_lines(&mut self, workers: &mut Workers, grid: &Grid, periodic: bool, monitor: Monitor) -> Result {
        let x = grid.line_x();
        let weights = self.weights.at_least(x.len() - 1, f64::default)?;
        workers.each(weights.iter_mut().enumerate(), |(gap, weight)| {
            let mut most = 1.0;
            let mut sum = 0.0;
            let mut count = 0.0;
            // Looking from both sides keeps symmetric problems symmetric.
            for (line, other) in [(gap, gap + 1), (gap + 1, gap)] {
                let nodes = grid.lines[line].range().zip(grid.line(line));
                for (node, &y) in nodes.filter(|&(_, &y)| grid.lines[other].holds(y)) {
                    let value =
                        monitor.across(node, &grid.nodes_around(other, y), x[gap + 1] - x[gap]).min(self.cap);
                    most = value.max(most);
                    sum += value;
                    count += 1.0;
                }
            }
            *weight = if self.lines == LineRule::Mean && count > 0.0 { sum / count } else { most };
            Ok(())
        })?;
        smooth(weights, self.passes, periodic);
        equidistribute(x, weights, &mut self.line_x);
        Ok(())
    }

    /// A new line's nodes lie between those of the two old lines around it, at the same share of their counts.
    fn blend_nodes(&mut self, workers: &mut Workers, grid: &Grid) -> Result {
        self.node_y.try_resize(grid.len(), f64::default)?;
        workers.each(grid.by_line(&mut self.node_y).zip(&self.line_x), |(nodes, &x)| {
            let lines = grid.lines_around(x);
            let intervals = nodes.len() - 1;
            let [near, far] = [lines.near, lines.far].map(|line| &self.slid_y[grid.lines[line].range()]);
            for (k, y) in nodes.iter_mut().enumerate() {
                *y = lines.linear(at_share(near, k, intervals), at_share(far, k, intervals));
            }
            Ok(())
        })
    }
}

/// The position `part / whole` of the way through some knots, by count.
#[inline(always)]
fn at_share(knots: &[f64], part: usize, whole: usize) -> f64 {
    if knots.len() - 1 == whole {
        return knots[part];
    }
    let scaled = part as u64 * (knots.len() as u64 - 1);
    let whole = whole as u64;
    match ((scaled / whole) as usize, scaled % whole) {
        (k, 0) => knots[k],
        (k, rest) => knots[k] + rest as f64 / whole as f64 * (knots[k + 1] - knots[k]),
    }
}

/// Passes of (1, 2, 1) / 4.
fn smooth(weights: &mut [f64], passes: usize, periodic: bool) {
    let last = weights.len() - 1;
    for _ in 0..passes {
        let (mut before, beyond) =
            if periodic { (weights[last], weights[0]) } else { (weights[0], weights[last]) };
        for k in 0..=last {
            let own = weights[k];
            let after = if k < last { weights[k + 1] } else { beyond };
            (weights[k], before) = (0.5 * own + 0.25 * (before + after), own);
        }
    }
}

/// Places `new`, as many as `old` and with the same ends, at equal steps of the integral of `weights`.
fn equidistribute(old: &[f64], weights: &[f64], new: &mut [f64]) {
    let last = weights.len();
    let per_length = 1.0 / (old[last] - old[0]);
    let mass = |k: usize| weights[k] * ((old[k + 1] - old[k]) * per_length);
    let step = (0..last).map(mass).sum::<f64>() / last as f64;
    let mut interval = 0;
    let mut passed = 0.0;
    for (k, position) in new.iter_mut().enumerate() {
        let wanted = k as f64 * step;
        while interval + 1 < last && passed + mass(interval) < wanted {
            passed += mass(interval);
            interval += 1;
        }
        *position = old[interval] + (wanted - passed) / weights[interval] * (old[last] - old[0]);
    }
    (new[0], new[last]) = (old[0], old[last]);
}
