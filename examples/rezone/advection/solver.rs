//! The moving finite-difference method for `z_t + a z_x + b z_y = 0`.
//!
//! On a grid x(i, j, t) the equation becomes `Z_t + A Z_i + B Z_j = 0`, where (A, B) is the flow's velocity
//! relative to the nodes, in cells. It is solved with second-order ENO differences and Heun's method.

use std::f64::consts::TAU;

use ndarray::{Array2, ArrayView1, Axis, Zip};
use remap::rezone::FieldMonitor;
use remap::{Remap, Result};

use super::plane::{Grid, cell_means};

/// The Courant number, summed over both directions, of the flow past the grid at rest.
const COURANT: f64 = 0.4;

#[derive(Debug, Clone, Copy)]
pub enum Problem {
    /// Four cells of rotating flow on the unit square wind up a linear field.
    Weiss,
    /// Doswell's vortex winds up a front.
    Whirlpool,
}

impl Problem {
    pub fn span(self) -> [f64; 2] {
        match self {
            Self::Weiss => [0.0, 1.0],
            Self::Whirlpool => [-4.0, 4.0],
        }
    }

    /// The end time, and the gradient's weight in the monitor.
    fn end_and_weight(self) -> (f64, f64) {
        match self {
            Self::Weiss => (0.5, 0.2),
            Self::Whirlpool => (4.0, 2.0),
        }
    }

    fn velocity(self, x: f64, y: f64) -> [f64; 2] {
        match self {
            Self::Weiss => [(TAU * x).sin() * (TAU * y).cos(), -(TAU * x).cos() * (TAU * y).sin()],
            Self::Whirlpool => [y, -x].map(|arm| arm * spin(x, y)),
        }
    }

    /// The solution, which is the initial field where the path through (x, y) began.
    fn exact(self, x: f64, y: f64, time: f64) -> f64 {
        match self {
            Self::Weiss => 1.0 - (0..200).fold([x, y], |at, _| self.step_along_path(at, -time / 200.0))[0],
            Self::Whirlpool => {
                let (sine, cosine) = (spin(x, y) * time).sin_cos();
                -((y * cosine + x * sine) / 2.0).tanh()
            }
        }
    }

    fn step_along_path(self, [x, y]: [f64; 2], dt: f64) -> [f64; 2] {
        let mut end = [x, y];
        let mut velocity = [0.0; 2];
        for (ahead, weight) in [(0.0, 1.0), (0.5, 2.0), (0.5, 2.0), (1.0, 1.0)] {
            velocity = self.velocity(x + ahead * dt * velocity[0], y + ahead * dt * velocity[1]);
            end = [0, 1].map(|axis| end[axis] + weight / 6.0 * dt * velocity[axis]);
        }
        end
    }
}

/// The whirlpool's angular velocity.
fn spin(x: f64, y: f64) -> f64 {
    let r = x.hypot(y).max(f64::MIN_POSITIVE);
    r.tanh() / r / (0.385 * r.cosh().powi(2))
}

pub struct Solution {
    pub grid: Grid,
    pub z: Array2<f64>,
    pub steps: usize,
    /// The root mean square, weighted by area.
    pub error: f64,
}

/// Runs a problem on `n` x `n` cells, which follow the solution's gradient if `moving`.
pub fn solve(problem: Problem, n: usize, moving: bool) -> Result<Solution> {
    let [low, high] = problem.span();
    let (end, weight) = problem.end_and_weight();
    let mut grid = Grid::new([n, n], |a, b| [a, b].map(|share| low + share * (high - low)));
    let initial = |grid: &Grid| grid.sample(|x, y| problem.exact(x, y, 0.0));

    let mut remap = Remap::new(n, n)?;
    let mut monitor = Array2::zeros((n, n));
    let mut next_grid = |remap: &mut Remap, grid: &Grid, z: &Array2<f64>| {
        if !moving {
            return Ok(grid.clone());
        }
        let recipe = FieldMonitor::default().gradient(weight).spread(4);
        remap.monitor_from_field(&grid.x, &grid.y, &cell_means(z), recipe, &mut monitor)?;
        grid.rezoned(remap, Some(&monitor)).map(|(grid, _)| grid)
    };
    grid = next_grid(&mut remap, &grid, &initial(&grid))?;
    // The nodes' own motion counts towards the Courant number.
    remap.set_rezone_passes(1)?;
    remap.set_rezone_max_move(0.2)?;

    let mut z = initial(&grid);
    let mut time = 0.0;
    let mut steps = 0;
    let at_rest = Grid::new([n, n], |_, _| [0.0; 2]);
    while time < end {
        let fastest =
            speeds(problem, &grid, &at_rest).fold(0.0, |most, [a, b]| f64::max(most, a.abs() + b.abs()));
        let dt = (COURANT / fastest).min(end - time);
        let next = next_grid(&mut remap, &grid, &z)?;
        let drift = Grid { x: (&next.x - &grid.x) / dt, y: (&next.y - &grid.y) / dt };
        let predicted = &z + rate(&z, &speeds(problem, &grid, &drift)) * dt;
        z = (z + &predicted + rate(&predicted, &speeds(problem, &next, &drift)) * dt) / 2.0;
        (grid, time, steps) = (next, time + dt, steps + 1);
    }

    let inner = |index: usize| if index == 0 || index == n { 0.5 } else { 1.0 };
    let areas = Array2::from_shape_fn(z.dim(), |(j, i)| tangents(&grid, i, j).1 * inner(i) * inner(j));
    let squares = (&z - grid.sample(|x, y| problem.exact(x, y, end))).powi(2);
    Ok(Solution { error: ((squares * &areas).sum() / areas.sum()).sqrt(), grid, z, steps })
}

/// A line's value at `index + offset`, extended linearly past its ends.
fn extended(line: &ArrayView1<f64>, index: usize, offset: isize) -> f64 {
    let at = index as isize + offset;
    let last = line.len() - 1;
    match usize::try_from(at) {
        Err(_) => line[0] + at as f64 * (line[1] - line[0]),
        Ok(at) if at > last => line[last] + (at - last) as f64 * (line[last] - line[last - 1]),
        Ok(at) => line[at],
    }
}

/// The derivatives of x and y along i and j, and their Jacobian.
fn tangents(grid: &Grid, i: usize, j: usize) -> ([[f64; 2]; 2], f64) {
    let central = |line, index| (extended(&line, index, 1) - extended(&line, index, -1)) / 2.0;
    let [x, y] = [&grid.x, &grid.y].map(|nodes| [central(nodes.row(j), i), central(nodes.column(i), j)]);
    ([x, y], x[0] * y[1] - x[1] * y[0])
}

/// (A, B) at every node, given the nodes' velocities.
fn speeds(problem: Problem, grid: &Grid, drift: &Grid) -> Array2<[f64; 2]> {
    Array2::from_shape_fn(grid.x.dim(), |(j, i)| {
        let [a, b] = problem.velocity(grid.x[[j, i]], grid.y[[j, i]]);
        let (a, b) = (a - drift.x[[j, i]], b - drift.y[[j, i]]);
        let ([x, y], jacobian) = tangents(grid, i, j);
        [(a * y[1] - b * x[1]) / jacobian, (b * x[0] - a * y[0]) / jacobian]
    })
}

fn rate(z: &Array2<f64>, speeds: &Array2<[f64; 2]>) -> Array2<f64> {
    Zip::indexed(speeds).map_collect(|(j, i), &[a, b]| {
        -a * upwind_slope(&z.index_axis(Axis(0), j), i, a) - b * upwind_slope(&z.index_axis(Axis(1), i), j, b)
    })
}

/// The upwind difference, corrected by the smaller of the two second differences beside it.
fn upwind_slope(line: &ArrayView1<f64>, index: usize, speed: f64) -> f64 {
    let upwind = if speed > 0.0 { -1 } else { 1 };
    let [after, own, near, far] = [-1, 0, 1, 2].map(|steps| extended(line, index, steps * upwind));
    let (here, there) = (after - 2.0 * own + near, own - 2.0 * near + far);
    let bend = if here.abs() < there.abs() { here } else { there };
    (near - own - bend / 2.0) * upwind as f64
}
