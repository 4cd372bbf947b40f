//! Every method and limiter on the same six problems, for choosing among them.

use std::f64::consts::PI;

use fastrand::Rng;
use remap::Method;

use super::common::picture::Panel;
use super::common::table::Table;
use super::grid::{Depth, Grid, Recipe, Run};
use super::limiters::sine_and_shock;

const N: usize = 64;

const SWEPT_RECIPES: [Recipe; 3] = [Recipe::BARTH_JESPERSEN, Recipe::PIECEWISE, Recipe::STEEP];

const CANDIDATES: [(Method, &[Recipe]); 7] = [
    (
        Method::Overlap,
        &[Recipe::FIRST_ORDER, Recipe::BARTH_JESPERSEN, Recipe::PIECEWISE, Recipe::STEEP, Recipe::STEEPER],
    ),
    (Method::Swept, &SWEPT_RECIPES),
    (Method::SweptLogical, &SWEPT_RECIPES),
    (Method::MultipointCtu, &[Recipe::FIRST_ORDER, Recipe::MINMOD, Recipe::MC, Recipe::SUPERBEE]),
    (Method::Ctu, &[Recipe::MC]),
    (Method::MultipointDcu, &[Recipe::MC]),
    (Method::Dcu, &[Recipe::MC]),
];

/// A vortex that winds the unit square up, then unwinds it, in a time of 1.5.
fn swirl(run: &mut Run) {
    let grid = Grid::unit(N);
    let steps = 3 * N;
    let flow = Grid::new(N, |i, j| {
        let [x, y] = grid.node(i, j).map(|it| PI * it);
        [x.sin().powi(2) * (2.0 * y).sin(), -y.sin().powi(2) * (2.0 * x).sin()]
    });
    for step in 0..steps {
        let velocity = flow.times([(PI * (step as f64 + 0.5) / steps as f64).cos(), 0.0]);
        run.remap.set_transport(&grid.x, &grid.y, &velocity.x, &velocity.y, 1.5 / steps as f64).unwrap();
        run.step();
    }
}

pub fn check(table: &mut Table, _: Depth) -> Vec<Panel> {
    table.section(format!("L1 errors on {N} x {N} cells, with default options otherwise"));
    println!("  {:<32} tensor: sine, shock   random: sine, shock   vortex: hill, disc", "");
    let grid = Grid::unit(N);
    let mut panels = Vec::new();
    let distance = grid.sample(|[x, y]| (x - 0.5).hypot(y - 0.72));
    let hill_and_disc =
        [distance.mapv(|r| (-(r / 0.1).powi(2)).exp()), distance.mapv(|r| f64::from(r < 0.15))];
    let starts = [sine_and_shock(&grid), sine_and_shock(&grid), hill_and_disc];
    let mut worst = 0.0_f64;
    for (method, recipes) in CANDIDATES {
        let mut runs = starts.each_ref().map(|start| Run::new(method, recipes, start));
        runs[0].through(Grid::tensor(N, 5 * N));
        runs[1].through(Grid::shaken(N, Rng::with_seed(1)));
        swirl(&mut runs[2]);
        for (number, recipe) in recipes.iter().enumerate() {
            print!("  {:<32}", format!("{method:?}, {}", recipe.name));
            for (run, start) in runs.iter().zip(&starts) {
                for ((_, end), start) in run.fields[2 * number..].iter().zip(start) {
                    print!(" {:>10.2e}", grid.l1_error(end, start));
                    worst = worst.max((end.sum() / start.sum() - 1.0).abs());
                }
            }
            println!();
            if matches!(method, Method::Overlap | Method::MultipointCtu)
                && recipe.name != Recipe::STEEPER.name
            {
                panels.push(grid.panel(
                    &runs[2].fields[2 * number + 1].1,
                    [[0.22, 0.78], [0.44, 1.0]],
                    [0.0, 1.0],
                ));
            }
        }
    }
    table.at_most("largest relative change of a total", worst, 1e-13);
    panels
}
