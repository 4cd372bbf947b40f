//! The rezoner, its monitors and the box forms, through the public interface.

#![allow(dead_code, reason = "the examples and the verification use more of the shared code")]

#[path = "../../examples/rezone/advection/solver.rs"]
mod advection;
#[path = "../../verify/rezone/cases.rs"]
mod cases;
#[path = "../../examples/rezone/cavity/flow.rs"]
mod cavity;
#[path = "../../verify/rezone/experiments.rs"]
mod experiments;
#[path = "../../verify/rezone/measure.rs"]
mod measure;
#[path = "../../examples/rezone/spheres/merging.rs"]
mod merging;
#[path = "../../examples/rezone/cavity/operators.rs"]
mod operators;
#[path = "../../examples/rezone/plane.rs"]
mod plane;

mod allocation;
mod boxes;
mod figures;
mod harmless;
mod invariance;
mod monitors;
mod options;
mod reference;
mod refusals;
mod sides;
mod smoothing;

use ndarray::Array2;
use plane::Grid;
use remap::Remap;
use remap::rezone::Report;

// The files from verify/ look for it under this name.
use crate::verify as common;

fn handle(grid: &Grid) -> Remap {
    Remap::new(grid.x.ncols() - 1, grid.x.nrows() - 1).unwrap()
}

/// Rezones with a new handle, once `set` has chosen its options.
fn rezone(
    grid: &Grid,
    monitor: Option<&Array2<f64>>,
    set: impl FnOnce(&mut Remap) -> remap::Result,
) -> (Grid, Report) {
    let mut remap = handle(grid);
    set(&mut remap).unwrap();
    grid.rezoned(&mut remap, monitor.map(|monitor| &**monitor)).unwrap()
}

fn defaults(_: &mut Remap) -> remap::Result {
    Ok(())
}

/// The largest difference between two arrays; NaN if either has one.
fn gap(a: &Array2<f64>, b: &Array2<f64>) -> f64 {
    (a - b).abs().into_iter().max_by(f64::total_cmp).unwrap()
}

fn distance(a: &Grid, b: &Grid) -> f64 {
    std::cmp::max_by(gap(&a.x, &b.x), gap(&a.y, &b.y), f64::total_cmp)
}

/// Moves each inner node at random along both grid lines, by up to `reach` cells.
fn shaken(grid: &Grid, reach: f64, random: &mut fastrand::Rng) -> Grid {
    let mut new = grid.clone();
    for j in 1..grid.x.nrows() - 1 {
        for i in 1..grid.x.ncols() - 1 {
            let [s, t] = [(); 2].map(|()| reach * (random.f64() - 0.5));
            for (new, old) in [(&mut new.x, &grid.x), (&mut new.y, &grid.y)] {
                new[[j, i]] +=
                    s * (old[[j, i + 1]] - old[[j, i - 1]]) + t * (old[[j + 1, i]] - old[[j - 1, i]]);
            }
        }
    }
    new
}

#[track_caller]
fn assert_refused<T>(result: remap::Result<T>, kind: remap::ErrorKind, words: &str) {
    let error = result.err().expect("the call should fail");
    assert!(error.kind() == kind && error.to_string().contains(words), "{error:?}");
}
