//! The experiments, at sizes that the caller chooses. Each returns what is worth drawing.
//!
//! The references come from a separate implementation of the same discretisation, and have two or three
//! digits. So a measurement meets one if it is no more than [`MARGIN`] above it, or rounds to it.

use ndarray::Array2;
use remap::rezone::{BoxGrid, Outcome};
use remap::{Remap, Result};

use super::advection::{Problem, Solution, solve};
use super::cases::{DISTORTED, grid, in_cells, jump, orbiting_ring, ring, shaken};
use super::common::span;
use super::common::table::Table;
use super::measure::{angles, area, errors, is_convex, per_cell, size_errors};
use super::merging;
use super::plane::Grid;

const MARGIN: f64 = 1.1;

/// The mean of the ring monitor over the unit square.
const RING_MEAN: f64 = 1.6682;

/// Norm 0 is the greatest error, whose references are given to 0.001, and 1 the root mean square, to 0.0001.
fn compare(table: &mut Table, what: &str, norm: usize, measured: f64, reference: f64) {
    let (norm, rounding) = [("max", 5e-4), ("RMS", 5e-5)][norm];
    let met = measured <= (MARGIN * reference).max(reference + rounding);
    table.check(format!("{what}, {norm}"), format!("{measured:.4}"), reference, met);
}

/// Compares the size errors of a grid on the unit square that should follow a ring.
fn compare_ring(
    table: &mut Table,
    what: &str,
    grid: &Grid,
    ring: impl Fn(f64, f64) -> f64,
    reference: [f64; 2],
) {
    let measured = errors(&(jacobians(grid) * in_cells(grid, ring)), RING_MEAN);
    (0..2).for_each(|norm| compare(table, what, norm, measured[norm], reference[norm]));
}

fn holds(table: &mut Table, what: impl std::fmt::Display, met: bool) {
    table.check(what, met, true, met);
}

fn nodes_of(grid: &BoxGrid<2>) -> Grid {
    let [x, y] = grid.nodes().map(|axis| axis.to_owned());
    Grid { x, y }
}

/// Each cell's area, as a share of the mean.
fn jacobians(grid: &Grid) -> Array2<f64> {
    let areas = per_cell(grid, area);
    &areas * areas.len() as f64
}

/// The static and the time-dependent form on the unit square, for 32, 64 and (with three `sizes`) 128 cells.
pub fn ring_in_a_box(table: &mut Table, sizes: usize) -> Result<Grid> {
    // The errors at rest, after a quarter turn and after a turn; the least Jacobian at rest and after a turn.
    let references = [
        (32, [[0.115, 0.0526], [0.202, 0.0646], [0.437, 0.0894]], [0.339, 0.279]),
        (64, [[0.039, 0.0153], [0.074, 0.0190], [0.135, 0.0291]], [0.336, 0.314]),
        (128, [[0.020, 0.0042], [0.028, 0.0052], [0.055, 0.0084]], [0.334, 0.327]),
    ];
    let mut picture = grid("uniform", 1);
    for (n, [at_rest, quarter, whole], least) in references.into_iter().take(sizes) {
        table.section(format!("The ring in a box, {n} x {n}: size errors"));
        let mut moving = BoxGrid::new([n, n], [0.0; 2], [1.0; 2])?;
        let mut finished = moving.adapt(&*moving.sample(|[x, y]| ring(x, y))?)? == Outcome::Finished;
        let nodes = nodes_of(&moving);
        compare_ring(table, "static", &nodes, ring, at_rest);
        table.near("static, least Jacobian", span(jacobians(&nodes))[0], least[0], 0.01);
        holds(table, "static, every cell convex", is_convex(&nodes));
        picture = if n <= 64 { nodes } else { picture };
        for step in 0..=100 {
            let ring = orbiting_ring(f64::from(step) / 100.0);
            let monitor = moving.sample(|[x, y]| ring(x, y))?;
            finished &= if step == 0 { moving.adapt(&monitor)? } else { moving.advance(&monitor, 0.01)? }
                == Outcome::Finished;
            if let Some((_, what, reference)) =
                [(25, "quarter turn", quarter), (100, "one turn", whole)].into_iter().find(|it| it.0 == step)
            {
                compare_ring(table, what, &nodes_of(&moving), ring, reference);
            }
        }
        table.near("one turn, least Jacobian", span(jacobians(&nodes_of(&moving)))[0], least[1], 0.02);
        holds(table, "no move cut short", finished);
    }
    Ok(picture)
}

/// The rezoner on six distorted grids of 64 x 64 cells. Returns each with what the defaults make of it.
pub fn distorted_grids(table: &mut Table) -> Result<Vec<[Grid; 2]>> {
    // For the ring after 1, 3 and 10 passes.
    let references = [
        [[0.073, 0.021], [0.022, 0.0022], [0.007, 0.0007]],
        [[0.076, 0.024], [0.006, 0.0010], [0.001, 0.0003]],
        [[0.051, 0.017], [0.011, 0.0017], [0.001, 0.0003]],
        [[1.20, 0.46], [0.39, 0.032], [0.006, 0.0005]],
        [[0.83, 0.37], [0.58, 0.024], [0.12, 0.0052]],
        [[0.44, 0.10], [0.070, 0.018], [0.024, 0.0047]],
    ];
    let mut pictures = Vec::new();
    for (name, references) in DISTORTED.into_iter().zip(references) {
        table.section(format!("The {name} grid: size errors"));
        let old = grid(name, 64);
        let mut remap = Remap::new(64, 64)?;
        let (by_default, _) = old.rezoned(&mut remap, Some(&in_cells(&old, ring)))?;
        table.at_most("ring, defaults, RMS", size_errors(&old, &in_cells(&old, ring), &by_default)[1], 0.002);
        table.show("ring, defaults, least angle", angles(&by_default)[0]);
        let mut convex = is_convex(&by_default);

        remap.set_rezone_tolerance(0.0)?;
        let mut run = |old: &Grid, monitor: fn(f64, f64) -> f64, passes, smoothing| {
            remap.set_rezone_passes(passes).and(remap.set_rezone_smoothing(smoothing))?;
            let (new, _) = old.rezoned(&mut remap, Some(&in_cells(old, monitor)))?;
            convex &= is_convex(&new);
            Ok(size_errors(old, &in_cells(old, monitor), &new))
        };
        let draws =
            if name == "random" { (0..5).map(|seed| shaken(64, seed)).collect() } else { vec![old.clone()] };
        for (passes, reference) in [1, 3, 10].into_iter().zip(references) {
            for (smoothing, how) in [(0.0, "without"), (1.0, "with")] {
                let errors =
                    draws.iter().map(|old| run(old, ring, passes, smoothing)).collect::<Result<Vec<_>>>()?;
                let what = format!("ring, passes = {passes}, {how} smoothing");
                let [worst, mut rms] =
                    [0, 1].map(|norm| errors.iter().map(|error| error[norm]).collect::<Vec<_>>());
                rms.sort_by(f64::total_cmp);
                compare(table, &what, 1, rms[rms.len() / 2], reference[1]);
                // The references have no smoothing, and on the random grid one cell of one draw sets the
                // greatest error. There the root mean square is the median of five draws.
                match smoothing == 0.0 && (draws.len() == 1 || passes > 1) {
                    true => compare(table, &what, 0, span(worst)[1], reference[0]),
                    false => table.show(format!("{what}, max (reference {})", reference[0]), span(worst)[1]),
                }
            }
        }
        for (smoothing, how) in [(1.0, "with"), (0.0, "without")] {
            table.show(
                format!("constant, 10 passes {how} smoothing, RMS"),
                run(&old, |_, _| 1.0, 10, smoothing)?[1],
            );
            table.show(format!("jump, 10 passes {how} smoothing, RMS"), run(&old, jump, 10, smoothing)?[1]);
        }
        holds(table, "every cell convex in every case", convex);
        pictures.push([old, by_default]);
    }
    Ok(pictures)
}

/// Follows the orbiting ring with one rezoning a hundredth of a turn. Returns the last grid, and the least
/// angle in each turn.
pub fn orbit(remap: &mut Remap, n: usize, turns: usize) -> Result<(Grid, Vec<f64>)> {
    let mut nodes = grid("uniform", n);
    let mut least = vec![90.0_f64; turns];
    for step in 0..100 * turns {
        let monitor = in_cells(&nodes, orbiting_ring(step as f64 / 100.0));
        nodes = nodes.rezoned(remap, Some(&monitor))?.0;
        assert!(is_convex(&nodes), "a cell folded at step {step}");
        least[step / 100] = least[step / 100].min(angles(&nodes)[0]);
    }
    Ok((nodes, least))
}

/// The merging spheres at each size. Returns the middle plane of the second, at the start, halfway and the end.
pub fn spheres(table: &mut Table, sizes: &[usize]) -> Result<Vec<Grid>> {
    table.section("Two merging spheres");
    let mut coarser = [f64::INFINITY; 2];
    let mut pictures = Vec::new();
    for &n in sizes {
        let mut least = f64::INFINITY;
        let mut errors = Vec::new();
        merging::follow(n, |grid, time| {
            least = least.min(merging::least_jacobian(grid));
            if time.fract() == 0.0 {
                errors.push(merging::volume_error(grid, time)?);
            }
            if n == sizes[1] && (2.0 * time).fract() == 0.0 {
                let [x, y, _] = grid.nodes().map(|axis| axis.index_axis(ndarray::Axis(0), n / 2).to_owned());
                pictures.push(Grid { x, y });
            }
            Ok(())
        })?;
        for (k, when) in ["static", "merged"].into_iter().enumerate() {
            // The monitor has kinks, which limit the order to about one.
            table.at_most(format!("{n}^3, {when}, RMS volume error"), errors[k], (coarser[k] / 1.5).min(0.2));
            coarser[k] = errors[k];
        }
        table.check(format!("{n}^3, least Jacobian"), format!("{least:.3}"), "> 0", least > 0.0);
    }
    Ok(pictures)
}

/// Both model problems for the first `sizes` of 32, 64 and 128 cells. Returns the moving runs at 64.
pub fn advection(table: &mut Table, sizes: usize) -> Result<Vec<Solution>> {
    let references = [
        (Problem::Weiss, [[8.74e-3, 5.92e-3], [3.48e-3, 1.43e-3], [1.09e-3, 3.77e-4]]),
        (Problem::Whirlpool, [[6.32e-2, 4.96e-2], [3.40e-2, 2.08e-2], [1.34e-2, 9.64e-3]]),
    ];
    let mut pictures = Vec::new();
    for (problem, references) in references {
        table.section(format!("{problem:?}: RMS error"));
        for (n, reference) in [32, 64, 128].into_iter().zip(references).take(sizes) {
            let [uniform, moving] = [solve(problem, n, false)?, solve(problem, n, true)?];
            table.near(format!("{n} x {n}, uniform"), uniform.error, reference[0], 0.03);
            let met = moving.error <= MARGIN * reference[1] && moving.error < uniform.error;
            table.check(
                format!("{n} x {n}, moving"),
                format!("{:.2e}", moving.error),
                format!("{:.2e}", reference[1]),
                met,
            );
            table.show(
                format!("{n} x {n}, steps, moving over uniform"),
                moving.steps as f64 / uniform.steps as f64,
            );
            pictures.extend((n == 64).then_some(moving));
        }
    }
    Ok(pictures)
}
