//! The lid-driven cavity, in stream function and vorticity, on a grid that follows the vortices.
//!
//! The lid is y = 1 and moves at u = 1. With u = psi_y and v = -psi_x, this holds w = Laplacian(psi).

use ndarray::{Array2, Zip};
use remap::rezone::monitor_from_distance;
use remap::{Remap, Result};

use super::operators::{Metric, Poisson, apply, metrics, slopes};
use super::plane::{Grid, cell_means};

/// The nodes move in straight lines for this many time steps.
const STEPS_PER_REZONE: usize = 10;

pub struct Cavity {
    pub grid: Grid,
    pub psi: Array2<f64>,
    w: Array2<f64>,
    viscosity: f64,
}

/// The centre of the main vortex.
pub struct Vortex {
    pub psi: f64,
    pub vorticity: f64,
    pub at: [f64; 2],
}

impl Cavity {
    /// Starts from rest on a uniform grid of `n` x `n` cells, and runs until `end`.
    pub fn run(n: usize, reynolds: f64, end: f64, moving: bool) -> Result<Self> {
        let grid = Grid::new([n, n], |x, y| [x, y]);
        let rest = Array2::zeros((n + 1, n + 1));
        let mut cavity = Self { grid, psi: rest.clone(), w: rest, viscosity: 1.0 / reynolds };
        let mut remap = Remap::new(n, n)?;
        remap.set_rezone_passes(1)?;
        remap.set_rezone_max_move(0.2)?;
        let mut time = 0.0;
        while time < end {
            let target = match moving && time > 0.0 {
                true => cavity.grid.rezoned(&mut remap, Some(&*cavity.monitor()?))?.0,
                false => cavity.grid.clone(),
            };
            time += cavity.advance_to(&target);
        }
        Ok(cavity)
    }

    /// The node where the stream function is least.
    pub fn vortex(&self) -> Vortex {
        let (node, &psi) =
            self.psi.indexed_iter().min_by(|a, b| a.1.total_cmp(b.1)).expect("there are nodes");
        Vortex { psi, vorticity: self.w[node], at: [self.grid.x[node], self.grid.y[node]] }
    }

    /// Liao and others' choice: small cells where `psi (least psi - psi)` is near zero, which is along the
    /// walls, along the dividing streamlines and in the eye of the main vortex.
    fn monitor(&self) -> Result<Array2<f64>> {
        let least = self.vortex().psi;
        let level = cell_means(&self.psi).mapv(|psi| psi * (least - psi));
        let mut monitor = Array2::zeros(level.dim());
        monitor_from_distance(&level, 0.004, 1.0 / 0.344, &mut monitor)?;
        Ok(monitor)
    }

    /// Takes the time steps over which the grid moves to `target`, and returns their length.
    fn advance_to(&mut self, target: &Grid) -> f64 {
        let start = metrics(&self.grid);
        let poisson = Poisson::new(&start);
        let dt = self.stable_step(&start);
        let span = dt * STEPS_PER_REZONE as f64;
        let drift = Grid { x: (&target.x - &self.grid.x) / span, y: (&target.y - &self.grid.y) / span };
        for _ in 0..STEPS_PER_REZONE {
            self.shift(&drift, dt / 2.0);
            let metrics = metrics(&self.grid);
            let before = self.w.clone();
            // Shu and Osher's third-order Runge-Kutta method.
            for keep in [0.0, 0.75, 1.0 / 3.0] {
                self.w = &before * keep + (self.rate(&metrics, &drift) * dt + &self.w) * (1.0 - keep);
                (0..2).for_each(|_| poisson.improve(&mut self.psi, &self.w, &metrics));
                self.stick_to_walls(&metrics);
            }
            self.shift(&drift, dt / 2.0);
        }
        self.grid = target.clone();
        span
    }

    fn shift(&mut self, drift: &Grid, dt: f64) {
        self.grid.x.scaled_add(dt, &drift.x);
        self.grid.y.scaled_add(dt, &drift.y);
    }

    /// Within the method's region of stability, for the present flow or the lid's speed on a uniform grid.
    fn stable_step(&self, metrics: &Array2<Metric>) -> f64 {
        let rates = Zip::from(metrics).and(&self.speeds(metrics)).map_collect(|metric, [a, b]| {
            let [.., ii, jj, _] = metric.laplacian;
            (a.abs() + b.abs()).max(metrics.ncols() as f64) + 2.5 * self.viscosity * (ii + jj)
        });
        1.0 / rates.fold(0.0, |most, &rate| rate.max(most))
    }

    /// The fluid's velocity in cells.
    fn speeds(&self, metrics: &Array2<Metric>) -> Array2<[f64; 2]> {
        let [along, across] = slopes(&self.psi);
        Zip::from(metrics).and(&along).and(&across).map_collect(|metric, along, across| {
            let [of_i, of_j] = metric.gradients;
            let per_area = of_i[0] * of_j[1] - of_i[1] * of_j[0];
            [across * per_area, -along * per_area]
        })
    }

    /// The rate of change of `w` at the moving nodes.
    fn rate(&self, metrics: &Array2<Metric>, drift: &Grid) -> Array2<f64> {
        let speeds = self.speeds(metrics);
        apply(&self.w, |node| {
            let mut coefficients = metrics[node].laplacian.map(|term| self.viscosity * term);
            for (axis, [by_x, by_y]) in metrics[node].gradients.into_iter().enumerate() {
                coefficients[axis] -= speeds[node][axis] - (drift.x[node] * by_x + drift.y[node] * by_y);
            }
            coefficients
        })
    }

    /// Briley's formula for `w` on a wall. The stream function less the wall's own has no slope there, so
    /// its Laplacian is its second difference inwards.
    fn stick_to_walls(&mut self, metrics: &Array2<Metric>) {
        let n = self.w.nrows() - 1;
        for (wall, inwards) in [(0, [1, 2, 3]), (n, [n - 1, n - 2, n - 3])] {
            for k in 0..=n {
                for axis in 0..2 {
                    let node = |depth| if axis == 0 { (k, depth) } else { (depth, k) };
                    let speed = if (axis, wall) == (1, n) { 1.0 } else { 0.0 };
                    let [a, b, c] =
                        inwards.map(|depth| self.psi[node(depth)] - speed * (self.grid.y[node(depth)] - 1.0));
                    let bend = if k == 0 || k == n { 0.0 } else { (108.0 * a - 27.0 * b + 4.0 * c) / 18.0 };
                    self.w[node(wall)] = metrics[node(wall)].laplacian[2 + axis] * bend;
                }
            }
        }
    }
}
