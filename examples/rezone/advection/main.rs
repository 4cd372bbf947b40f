//! Advection on a grid that follows the solution, against the same solver on a uniform grid.
//!
//! `cargo run --release --example rezone_advection`

#![allow(dead_code, reason = "the verification also draws the solutions")]

#[path = "../plane.rs"]
mod plane;
mod solver;

use solver::{Problem, solve};

fn main() -> remap::Result {
    for problem in [Problem::Weiss, Problem::Whirlpool] {
        for n in [32, 64, 128] {
            let [uniform, moving] = [solve(problem, n, false)?, solve(problem, n, true)?];
            println!(
                "{problem:?}, {n} x {n}: error {:.2e} in {} steps on a uniform grid, {:.2e} in {} on a moving one",
                uniform.error, uniform.steps, moving.error, moving.steps
            );
            assert!(moving.error < uniform.error);
        }
    }
    Ok(())
}
