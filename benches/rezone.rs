//! The cost of a rezoning pass: against grid size, and against a remap cycle. Then that of local relaxation,
//! which with the argument `relax` is measured alone.

#[allow(dead_code, reason = "the verification uses the rest")]
#[path = "../verify/rezone/cases.rs"]
mod cases;
#[allow(dead_code, reason = "the examples use the rest")]
#[path = "../examples/rezone/plane.rs"]
mod plane;
mod relax;

use std::process::ExitCode;
use std::time::Instant;

use cases::{grid, in_cells, orbiting_ring, ring};
use remap::rezone::BoxGrid;
use remap::{Remap, Result};

const TRACERS: usize = 8;
/// The most remap cycles that a pass may cost at 1024 x 1024.
const MOST_CYCLES: f64 = 2.0;
/// The most that the cost a cell may grow from the smallest grid to the largest. Linear cost gives 1.
const MOST_GROWTH: f64 = 2.0;

/// The least time of several runs, in nanoseconds a cell.
fn time<T>(cells: usize, mut run: impl FnMut() -> Result<T>) -> Result<f64> {
    let mut least = f64::INFINITY;
    for _ in 0..((1 << 22) / cells).max(6) {
        let start = Instant::now();
        run()?;
        least = least.min(start.elapsed().as_secs_f64());
    }
    Ok(least * 1e9 / cells as f64)
}

/// A pass to the ring from a uniform grid and from a badly distorted one, a pass that follows the ring, a
/// pass of smoothing, and a remap cycle.
fn costs(n: usize) -> Result<[f64; 5]> {
    let uniform = grid("uniform", n);
    let mut remap = Remap::new(n, n)?;
    let (adapted, _) = uniform.rezoned(&mut remap, Some(&in_cells(&uniform, orbiting_ring(0.0))))?;
    remap.set_rezone_passes(1)?;
    let mut new = uniform.clone();
    let mut pass = |old: &plane::Grid, monitor: Option<&ndarray::ArrayRef2<f64>>| {
        time(n * n, || remap.rezone(&old.x, &old.y, monitor, &mut new.x, &mut new.y))
    };
    let first = pass(&uniform, Some(&in_cells(&uniform, ring)))?;
    let old = grid("sine", n);
    let distorted = pass(&old, Some(&in_cells(&old, ring)))?;
    let following = pass(&adapted, Some(&in_cells(&adapted, orbiting_ring(0.01))))?;
    let smoothing = pass(&adapted, None)?;

    // The cheapest kind of cycle: a smooth move of less than a cell.
    remap.set_rezone_max_move(0.3)?;
    let (new, _) = old.rezoned(&mut remap, None)?;
    let mut density = in_cells(&old, ring);
    let mut tracers: Vec<_> = (0..TRACERS).map(|k| in_cells(&old, orbiting_ring(k as f64 / 8.0))).collect();
    let mut tracers: Vec<_> = tracers.iter_mut().map(|tracer| tracer.view_mut()).collect();
    let cycle = time(n * n, || {
        remap.set_grids(&old.x, &old.y, &new.x, &new.y)?;
        remap.tracers_in_place(&mut density, &mut tracers)
    })?;
    Ok([first, distorted, following, smoothing, cycle])
}

/// Prints tables, and returns each figure that has a limit, with its name and that limit.
fn measure() -> Result<Vec<(&'static str, f64, f64)>> {
    let mut firsts = Vec::new();
    let mut steps = Vec::new();
    let mut cycles = f64::NAN;
    println!(
        "One rezoning pass on one thread, in ns a cell; a cycle is set_grids, density and {TRACERS} tracers"
    );
    println!(
        "{:>6} {:>11} {:>10} {:>10} {:>10} {:>7} {:>19}",
        "n", "first pass", "distorted", "following", "smoothing", "cycle", "first pass / cycle"
    );
    // 1021 is prime, which is the transforms' hardest case.
    for n in [128, 256, 512, 1000, 1021, 1024, 2048] {
        let [first, distorted, following, smoothing, cycle] = costs(n)?;
        firsts.push(first);
        cycles = if n == 1024 { first / cycle } else { cycles };
        println!(
            "{n:>6} {first:>11.0} {distorted:>10.0} {following:>10.0} {smoothing:>10.0} {cycle:>7.0} {:>19.2}",
            first / cycle
        );
    }
    println!("\nA time step of an n^3 box, in ns a cell");
    for n in [32, 64, 128] {
        let mut moving = BoxGrid::new([n; 3], [0.0; 3], [1.0; 3])?;
        let monitors = [0.0, 0.01].map(|time| moving.sample(|[x, y, z]| orbiting_ring(time)(x, y) + z));
        let monitors = monitors.into_iter().collect::<Result<Vec<_>>>()?;
        let mut turns = monitors.iter().cycle();
        let step = time(n * n * n, || moving.advance(turns.next().expect("endless"), 0.01))?;
        println!("{n:>6} {step:>11.0}");
        steps.push(step);
    }
    let growth = |costs: &[f64]| costs[costs.len() - 1] / costs[0];
    println!();
    Ok(vec![
        ("first pass / cycle at 1024", cycles, MOST_CYCLES),
        ("growth of a pass's cost a cell", growth(&firsts), MOST_GROWTH),
        ("growth of a box's cost a cell", growth(&steps), MOST_GROWTH),
    ])
}

fn main() -> Result<ExitCode> {
    let mut figures = if std::env::args().any(|word| word == "relax") { Vec::new() } else { measure()? };
    figures.extend(relax::measure()?);
    let mut met = true;
    println!();
    for (what, ratio, most) in figures {
        println!("{what}: {ratio:.2}, at most {most}: {}", if ratio <= most { "ok" } else { "MISS" });
        met &= ratio <= most;
    }
    Ok(if met { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
