//! The sine and shock tests of Z. He, A second-order self-adjusting steepness based remapping method for
//! arbitrary quadrilateral meshes.
//!
//! The paper has pictures and no figures. The references are from an independent prototype of these limiters.
//! Its steepening was Barth-Jespersen away from jumps, where ours is piecewise, so ours must do better.

use std::f64::consts::TAU;

use fastrand::Rng;
use remap::Method;

use super::common::picture::{Panel, Point};
use super::common::table::Table;
use super::grid::{Depth, Field, Grid, Recipe, Run, area};

const RECIPES: [Recipe; 5] =
    [Recipe::UNLIMITED, Recipe::BARTH_JESPERSEN, Recipe::PIECEWISE, Recipe::STEEP, Recipe::STEEPER];
const PROBLEMS: [&str; 2] = ["sine", "shock"];

/// L1 errors by recipe and problem, on tensor grids of 32, 64 and 128 cells a side, then on random ones of 64.
const REFERENCE: [[[f64; 4]; 2]; 5] = [
    [[3.98e-3, 4.74e-4, 5.95e-5, 4.76e-4], [4.49e-2, 2.78e-2, 1.71e-2, 2.01e-2]],
    [[1.74e-2, 4.73e-3, 1.19e-3, 6.21e-3], [3.78e-2, 2.29e-2, 1.38e-2, 1.70e-2]],
    [[4.14e-3, 5.03e-4, 6.75e-5, 2.68e-3], [3.44e-2, 2.12e-2, 1.31e-2, 1.49e-2]],
    [[1.73e-2, 4.73e-3, 1.19e-3, 6.21e-3], [7.77e-3, 3.66e-3, 1.76e-3, 6.67e-3]],
    [[1.74e-2, 4.73e-3, 1.19e-3, 6.21e-3], [6.02e-3, 2.93e-3, 1.44e-3, 6.16e-3]],
];

/// The cell means of `1 + sin(2 pi x) sin(2 pi y)`, and of 1 where `y < (x - 0.4) / 0.3` and 0 elsewhere.
pub fn sine_and_shock(grid: &Grid) -> [Field; 2] {
    // By Green's theorem the integral is that of -cos(2 pi x) sin(2 pi y) / (2 pi) dy around the cell.
    let along = |from: Point, to: Point| {
        let mean_sine = |sign: f64| {
            let [start, end] = [from, to].map(|[x, y]| TAU * (y + sign * x));
            let half = 0.5 * (end - start);
            (start + half).sin() * if half == 0.0 { 1.0 } else { half.sin() / half }
        };
        -0.5 * (mean_sine(1.0) + mean_sine(-1.0)) * (to[1] - from[1]) / TAU
    };
    let sine = |corners: [Point; 4]| {
        1.0 + (0..4).map(|k| along(corners[k], corners[(k + 1) % 4])).sum::<f64>() / area(&corners)
    };
    let shock = |corners: [Point; 4]| {
        let depth = |[x, y]: Point| x - 0.4 - 0.3 * y;
        let mut part = Vec::new();
        for (from, to) in (0..4).map(|k| (corners[k], corners[(k + 1) % 4])) {
            part.extend((depth(from) > 0.0).then_some(from));
            let share = depth(from) / (depth(from) - depth(to));
            let crosses = (depth(from) > 0.0) != (depth(to) > 0.0);
            part.extend(crosses.then(|| [0, 1].map(|axis| from[axis] + share * (to[axis] - from[axis]))));
        }
        (area(&part) / area(&corners)).clamp(0.0, 1.0)
    };
    [grid.by_cell(sine), grid.by_cell(shock)]
}

struct Outcome {
    /// By recipe and problem.
    errors: Vec<[f64; 2]>,
    panels: Vec<Panel>,
}

/// Runs every recipe through `grids`, and checks that the limited ones stay in bounds.
fn run(table: &mut Table, grids: impl Iterator<Item = Grid>) -> Outcome {
    let mut grids = grids.peekable();
    let start = sine_and_shock(grids.peek().expect("a run has grids"));
    let mut run = Run::new(Method::Overlap, &RECIPES, &start).watching_extremes();
    let bounds = run.extremes.clone();
    let last = run.through(grids);
    let excursions =
        bounds.iter().zip(&run.extremes).map(|(start, seen)| (start[0] - seen[0]).max(seen[1] - start[1]));
    table.at_most(
        "furthest that a limited run leaves its bounds",
        excursions.skip(2).fold(0.0, f64::max),
        1e-12,
    );

    let exact = sine_and_shock(&last);
    let errors = run.fields.chunks(2).map(|pair| [0, 1].map(|k| last.l1_error(&pair[k].1, &exact[k])));
    let shocks = run.fields.iter().skip(3).step_by(2);
    let panels = shocks.map(|(_, field)| last.panel(field, [[0.0, 1.0]; 2], [0.0, 1.0]));
    Outcome { errors: errors.collect(), panels: panels.collect() }
}

fn compare(table: &mut Table, errors: &[[f64; 2]], column: usize, share: f64) {
    for ((recipe, errors), references) in RECIPES.iter().zip(errors).zip(REFERENCE) {
        for ((problem, &error), reference) in PROBLEMS.iter().zip(errors).zip(references) {
            let what = format!("{problem}, {}: L1", recipe.name);
            if [Recipe::STEEP.name, Recipe::STEEPER.name].contains(&recipe.name) {
                table.at_most(what, error, reference[column]);
            } else {
                table.near(what, error, reference[column], share);
            }
        }
    }
}

pub fn check(table: &mut Table, depth: Depth) -> Vec<Panel> {
    let mut panels = Vec::new();
    for column in if depth == Depth::Quick { 1..2 } else { 0..3 } {
        let n = 32 << column;
        table.section(format!("He: tensor grids, {n} x {n} cells, {} steps", 5 * n));
        let outcome = run(table, Grid::tensor(n, 5 * n));
        compare(table, &outcome.errors, column, 0.02);
        if n == 64 {
            table.at_most("shock, steepening 4.2: L1", outcome.errors[4][1], 4e-3);
            table.at_most("sine, steepening 4.2: L1", outcome.errors[4][0], 5e-3);
            table.at_most("sine, piecewise: L1", outcome.errors[2][0], 7e-4);
            table.near(
                "sine, steepening 4.2: L1, against piecewise",
                outcome.errors[4][0],
                outcome.errors[2][0],
                0.05,
            );
            panels = outcome.panels;
        }
    }
    if depth == Depth::Full {
        table.section("He: 200 independent random grids, 64 x 64 cells; the reference is another draw");
        let outcome = run(table, Grid::shaken(64, Rng::with_seed(1)));
        compare(table, &outcome.errors, 3, 0.03);
    }

    table.section("He: a random grid smoothed 20 times, 64 x 64 cells");
    let Outcome { errors, .. } = run(table, Grid::random(64, 0.25, &mut Rng::with_seed(2)).smoothings());
    for (recipe, errors) in RECIPES.iter().zip(&errors) {
        PROBLEMS
            .iter()
            .zip(errors)
            .for_each(|(problem, &error)| table.show(format!("{problem}, {}: L1", recipe.name), error));
    }
    for k in [3, 4] {
        let [sine, shock] = [0, 1].map(|problem| errors[k][problem] / errors[1][problem]);
        table.at_most(format!("sine, {} over Barth-Jespersen (paper: close)", RECIPES[k].name), sine, 1.1);
        table.at_most(
            format!("shock, {} over Barth-Jespersen (paper: sharper)", RECIPES[k].name),
            shock,
            1.0,
        );
    }
    panels
}
