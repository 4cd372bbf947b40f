//! The grids and monitors of the experiments.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use ndarray::{Array2, Zip};

use super::plane::{Grid, cell_means};

pub const DISTORTED: [&str; 6] = ["sine", "annulus", "twist", "shock", "zigzag", "random"];

/// The grid called `name`, or "uniform", with `n` x `n` cells.
pub fn grid(name: &str, n: usize) -> Grid {
    if name == "random" {
        return shaken(n, 0);
    }
    Grid::new([n, n], |a, b| match name {
        "uniform" => [a, b],
        "sine" => [a, b].map(|own| own + 0.1 * sine(a) * sine(b)),
        "annulus" => {
            let radius = 0.25 + 0.375 * a * (1.0 + a);
            let angle = FRAC_PI_2 * (b + 0.1 * sine(b) * (PI * a).cos());
            [radius * angle.cos(), radius * angle.sin()]
        }
        "twist" => {
            let (u, v) = (a - 0.5, b - 0.5);
            let (sin, cos) = (1.5 * (1.0 - 4.0 * (u * u + v * v)).max(0.0).powi(2)).sin_cos();
            [0.5 + u * cos - v * sin, 0.5 + u * sin + v * cos]
        }
        "shock" => [joined(&[0.0, 3.0 / 7.0, 0.5, 4.0 / 7.0, 1.0], a) + 0.1 * sine(a / 2.0) * sine(b), b],
        "zigzag" => [a, joined(&[0.0, joined(&[0.2, 0.8, 0.2, 0.8, 0.2], a), 1.0], b)],
        _ => panic!("there is no grid called {name}"),
    })
}

/// A uniform grid whose inner nodes are each moved by up to a quarter of a cell along each axis.
pub fn shaken(n: usize, seed: u64) -> Grid {
    let mut random = fastrand::Rng::with_seed(seed);
    Grid::new([n, n], |a, b| {
        let reach = if a * b * (1.0 - a) * (1.0 - b) == 0.0 { 0.0 } else { 0.5 / n as f64 };
        [a, b].map(|own| own + reach * (random.f64() - 0.5))
    })
}

/// The sine of so many turns, exactly zero at each half turn so that walls are straight.
fn sine(turns: f64) -> f64 {
    if (2.0 * turns).fract() == 0.0 { 0.0 } else { (TAU * turns).sin() }
}

/// The broken line through values that are evenly spaced from 0 to 1.
fn joined(values: &[f64], at: f64) -> f64 {
    let place = at * (values.len() - 1) as f64;
    let piece = (place as usize).min(values.len() - 2);
    let share = place - piece as f64;
    (1.0 - share) * values[piece] + share * values[piece + 1]
}

/// Five times finer on a circle of radius 0.25.
pub fn ring_about(centre: [f64; 2]) -> impl Fn(f64, f64) -> f64 + Copy {
    move |x, y| 1.0 + 4.0 * (-(((x - centre[0]).hypot(y - centre[1]) - 0.25) / 0.06).powi(2)).exp()
}

pub fn ring(x: f64, y: f64) -> f64 {
    ring_about([0.5, 0.5])(x, y)
}

/// The ring, with its centre going once round the middle of the unit square in unit time.
pub fn orbiting_ring(time: f64) -> impl Fn(f64, f64) -> f64 + Copy {
    ring_about([0.5 + 0.1 * (TAU * time).cos(), 0.5 + 0.1 * (TAU * time).sin()])
}

pub fn jump(x: f64, y: f64) -> f64 {
    if (x - 0.5).hypot(y - 0.5) < 0.2 { 10.0 } else { 1.0 }
}

/// A function's values at the mean of each cell's corners.
pub fn in_cells(grid: &Grid, function: impl Fn(f64, f64) -> f64) -> Array2<f64> {
    Zip::from(&cell_means(&grid.x)).and(&cell_means(&grid.y)).map_collect(|&x, &y| function(x, y))
}
