//! Cases 1 to 5 of Z. Shen and G. Lv, A remapping method based on multi-point flux corner transport upwind
//! advection algorithm.
//!
//! A reference is from an independent prototype of the formulas, and the paper's figure is in brackets.
//! docs/methods.md says where those two differ. The flux correction is off, unless a row says otherwise.

use std::f64::consts::{PI, TAU};

use fastrand::Rng;
use remap::{Method, Side};

use super::common::picture::{Panel, Point};
use super::common::span;
use super::common::table::{Table, figure};
use super::grid::{Depth, Field, Grid, Recipe, Run};

const BOTH_ORDERS: [Recipe; 2] = [Recipe::FIRST_ORDER, Recipe::MC];

/// The paper's figure and the prototype's, on grids of 64, 128 and 256 cells a side.
type Row = [[f64; 3]; 2];

/// By order: L1, then the largest error.
const CASE_2: [[Row; 2]; 2] = [
    [
        [[4.40e-2, 2.73e-2, 1.57e-2], [4.405e-2, 2.737e-2, 1.573e-2]],
        [[0.55, 0.42, 0.31], [0.5514, 0.4214, 0.3065]],
    ],
    [
        [[3.02e-3, 1.02e-3, 3.52e-4], [3.005e-3, 1.024e-3, 3.366e-4]],
        [[0.13, 8.37e-2, 5.82e-2], [0.1272, 7.99e-2, 4.95e-2]],
    ],
];
const CASE_3: [[Row; 2]; 2] = [
    [
        [[4.04e-4, 1.75e-4, 8.02e-5], [4.00e-4, 1.76e-4, 8.18e-5]],
        [[1.22e-2, 8.47e-3, 2.51e-3], [1.20e-2, 5.56e-3, 3.20e-3]],
    ],
    [
        [[1.39e-4, 5.55e-5, 2.29e-5], [1.40e-4, 5.92e-5, 2.59e-5]],
        [[6.32e-3, 5.32e-3, 1.98e-3], [6.93e-3, 3.06e-3, 1.61e-3]],
    ],
];

/// Cases 4 and 5 by recipe. The paper says that it used MC, but its figures are those of superbee.
const TURNING: [Recipe; 3] = [Recipe::FIRST_ORDER, Recipe::SUPERBEE, Recipe::MC];
const CASE_4_PAPER: [[f64; 3]; 2] = [[0.386, 0.288, 0.204], [5.82e-2, 2.87e-2, 1.42e-2]];
const CASE_4_EULER: [[f64; 3]; 2] = [[0.3891, 0.2882, 0.2037], [5.815e-2, 2.863e-2, 1.421e-2]];
const CASE_4_EXACT: [[f64; 3]; 3] =
    [[0.3845, 0.2866, 0.2032], [5.700e-2, 2.828e-2, 1.408e-2], [9.224e-2, 5.402e-2, 3.238e-2]];
const CASE_5: [[f64; 2]; 3] = [[0.3845, 0.2866], [5.706e-2, 2.830e-2], [9.237e-2, 5.404e-2]];

pub fn check(table: &mut Table, depth: Depth) -> Vec<Panel> {
    case_1(table);
    depth.columns().for_each(|column| case_2(table, column));
    depth.columns().for_each(|column| case_3(table, column));
    let mut panels = Vec::from_iter(depth.columns().map(|column| case_4(table, column)));
    depth.columns().take(2).for_each(|column| case_5(table, column));
    panels.swap_remove(panels.len() / 2)
}

/// The nodes on a jump move left and right in turn, so the edges between them turn about their middles.
fn case_1(table: &mut Table) {
    table.section("Shen and Lv, Case 1: the cell left of the jump, whose exact mean is 0.75");
    let grid = |time: f64| {
        Grid::new(20, |i, j| {
            [if i == 10 { [time, -time][j % 2] } else { (i as f64 - 10.0) / 10.0 }, (j as f64 - 10.0) / 10.0]
        })
    };
    let left = |method, recipe, steps: u32, per_unit_time: f64| {
        let mut run =
            Run::new(method, &[recipe], &[grid(0.0).sample(|[x, _]| f64::from(x < 0.0))]).uncorrected();
        run.through((0..=steps).map(|step| grid(f64::from(step) / per_unit_time)));
        run.fields[0].1[[10, 9]]
    };
    let references = [
        (49, 500.0, [0.68580, 0.78031]),
        (50, 500.0, [0.68208, 0.77852]),
        (10, 100.0, [0.67434, 0.76440]),
        (1, 10.0, [0.5; 2]),
    ];
    for (steps, per_unit_time, references) in references {
        for ((recipe, reference), paper) in BOTH_ORDERS.into_iter().zip(references).zip([0.686, 0.786]) {
            let what =
                format!("multi-point CTU, {}, {steps} x {} [{paper}]", recipe.name, 1.0 / per_unit_time);
            table.near(what, left(Method::MultipointCtu, recipe, steps, per_unit_time), reference, 1e-4);
        }
    }
    for method in [Method::Dcu, Method::Ctu] {
        table.within(
            format!("single-edge {method:?} moves nothing [1]"),
            left(method, Recipe::MC, 50, 500.0),
            1.0,
            1e-14,
        );
    }
    table.within(
        "overlap, in one step",
        left(Method::Overlap, Recipe::BARTH_JESPERSEN, 1, 10.0),
        0.75,
        1e-14,
    );
}

fn peak([x, y]: Point) -> f64 {
    let r = (x - 0.5).hypot(y - 0.5);
    if r <= 0.25 { (4.0 * (0.25 - r)).max(0.001) } else { 0.0 }
}

/// By order: L1, then the largest error.
fn peak_errors(grids: impl Iterator<Item = Grid>) -> [[f64; 2]; 2] {
    let mut grids = grids.peekable();
    let start = grids.peek().expect("a run has grids").sample(peak);
    let mut run = Run::new(Method::MultipointCtu, &BOTH_ORDERS, &[start]).uncorrected();
    let last = run.through(grids);
    let exact = last.sample(peak);
    [0, 1].map(|order| {
        let found = &run.fields[order].1;
        [last.l1_error(found, &exact), span((found - &exact).abs())[1]]
    })
}

/// `shares` are the tolerances of L1 and of the largest error.
fn compare(table: &mut Table, errors: [[f64; 2]; 2], rows: [[Row; 2]; 2], column: usize, shares: [f64; 2]) {
    for (order, norm) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
        let [paper, reference] = rows[order][norm].map(|row| row[column]);
        let what =
            format!("{}: {} [{}]", BOTH_ORDERS[order].name, ["L1", "largest error"][norm], figure(paper));
        table.near(what, errors[order][norm], reference, shares[norm]);
    }
}

fn case_2(table: &mut Table, column: usize) {
    let n = 64 << column;
    let steps = 500 << column;
    table.section(format!("Shen and Lv, Case 2: a peak on tensor grids, {n} x {n} cells"));
    compare(table, peak_errors(Grid::tensor(n, steps)), CASE_2, column, [0.02; 2]);
    if column > 0 {
        return;
    }
    let grid = Grid::unit(n);
    let mut run =
        Run::new(Method::MultipointCtu, &[Recipe::MC], &[Grid::unit(n).sample(peak)]).watching_extremes();
    let mut density = grid.sample(|[x, y]| 1.0 + 0.5 * (TAU * x).sin() * (TAU * y).sin());
    let mut tracer = grid.sample(peak);
    for (old, new) in Grid::tensor(n, steps).zip(Grid::tensor(n, steps).skip(1)) {
        run.through([old, new]);
        run.remap.tracers_in_place(&mut density, &mut [tracer.view_mut()]).unwrap();
    }
    table.near("MC, corrected: L1", grid.l1_error(&run.fields[0].1, &grid.sample(peak)), 3.005e-3, 0.02);
    table.at_least("MC, corrected: least value at any step", run.extremes[0][0], 0.0);
    table.near("MC, corrected, as a tracer: L1", grid.l1_error(&tracer, &grid.sample(peak)), 2.912e-3, 0.02);
}

fn case_3(table: &mut Table, column: usize) {
    let n = 64 << column;
    let draws = if column < 2 { 10 } else { 6 };
    let mut rng = Rng::with_seed(3);
    table.section(format!(
        "Shen and Lv, Case 3: a peak on a random grid being smoothed, {n} x {n} cells, mean of {draws} draws"
    ));
    let all = Vec::from_iter((0..draws).map(|_| peak_errors(Grid::random(n, 0.25, &mut rng).smoothings())));
    let mean = [0, 1]
        .map(|order| [0, 1].map(|norm| all.iter().map(|it| it[order][norm]).sum::<f64>() / f64::from(draws)));
    // The tolerances are the spread of the prototype's draws.
    compare(table, mean, CASE_3, column, [0.05, 0.36]);
}

fn block_and_cone([x, y]: Point) -> f64 {
    let in_block = 0.1 < x && x < 0.6 && y.abs() < 0.25;
    if in_block { 1.0 } else { (1.0 - (x + 0.45).hypot(y) / 0.35).max(0.0) }
}

/// A grid of `[-1, 1]` squared with two layers of ghosts, which stay zero, and a run on it.
fn turning(method: Method, recipes: &[Recipe], n: usize) -> (Grid, Run) {
    let reach = 1.0 + 4.0 / n as f64;
    let grid = Grid::square(n + 4, [-reach, reach]);
    let mut run = Run::new(method, recipes, &[grid.sample(block_and_cone)]).uncorrected();
    run.remap.set_ghosts(Side::All, 2).unwrap();
    (grid, run)
}

fn turning_errors(grid: &Grid, run: &Run) -> Vec<f64> {
    run.fields.iter().map(|(_, field)| grid.l1_error(field, &grid.sample(block_and_cone))).collect()
}

/// Returns pictures of the start, and of the end with each recipe.
fn case_4(table: &mut Table, column: usize) -> Vec<Panel> {
    let n = 64 << column;
    let steps = 1571 << column;
    table.section(format!(
        "Shen and Lv, Case 4: the grid turns once under a block and a cone, {n} x {n} cells"
    ));
    let angle = -TAU / f64::from(steps);
    let mut turn = |motion: &str, factor: [f64; 2], references: &[[f64; 3]]| {
        let (grid, mut run) = turning(Method::MultipointCtu, &TURNING[..references.len()], n);
        let last = run
            .through(std::iter::successors(Some(grid), |it| Some(it.times(factor))).take(steps as usize + 1));
        for (k, error) in turning_errors(&last, &run).into_iter().enumerate() {
            let what =
                format!("{motion}, {}: L1 [{}]", TURNING[k].name, figure(CASE_4_PAPER[k.min(1)][column]));
            table.near(what, error, references[k][column], 0.02);
        }
        let fields: Vec<Field> =
            [last.sample(block_and_cone)].into_iter().chain(run.fields.into_iter().map(|it| it.1)).collect();
        fields.iter().map(|field| last.panel(field, [[-1.0, 1.0], [-0.6, 0.6]], [0.0, 1.0])).collect()
    };
    turn("forward Euler", [1.0, angle], &CASE_4_EULER);
    turn("exact rotation", [angle.cos(), angle.sin()], &CASE_4_EXACT)
}

fn case_5(table: &mut Table, column: usize) {
    let n = 64 << column;
    let steps = 1571 << column;
    table.section(format!("Shen and Lv, Case 5: the same as transport on a fixed grid, {n} x {n} cells"));
    let (grid, mut run) = turning(Method::Ctu, &TURNING, n);
    let velocity = grid.times([0.0, -2.0]);
    run.remap.set_transport(&grid.x, &grid.y, &velocity.x, &velocity.y, PI / f64::from(steps)).unwrap();
    (0..steps).for_each(|_| run.step());
    for (k, error) in turning_errors(&grid, &run).into_iter().enumerate() {
        table.near(format!("single-edge CTU, {}: L1", TURNING[k].name), error, CASE_5[k][column], 0.02);
    }
}
