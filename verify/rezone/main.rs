//! Reruns the rezoning experiments, and draws the pictures of docs/rezoning.md.

#[path = "../../examples/rezone/advection/solver.rs"]
mod advection;
mod cases;
#[path = "../../examples/rezone/cavity/flow.rs"]
mod cavity;
#[path = "../common/mod.rs"]
mod common;
mod experiments;
mod measure;
#[path = "../../examples/rezone/spheres/merging.rs"]
mod merging;
#[path = "../../examples/rezone/cavity/operators.rs"]
mod operators;
#[path = "../../examples/rezone/plane.rs"]
mod plane;

use std::error::Error;
use std::process::ExitCode;

use common::picture::{Panel, save};
use common::span;
use common::table::Table;
use ndarray::Array2;
use plane::{Grid, cell_means};
use remap::Remap;

/// A grid's lines, over a field on its nodes if there is one.
fn draw(grid: &Grid, width: usize, field: Option<&Array2<f64>>) -> Panel {
    let [x, y] = [&grid.x, &grid.y].map(|nodes| span(nodes.iter().copied()));
    let mut panel = Panel::new(width, x, y);
    if let Some(field) = field {
        let range = span(field.iter().copied());
        for ((j, i), &value) in cell_means(field).indexed_iter() {
            panel.fill(&measure::corners(grid, i, j), value, range);
        }
    }
    panel.grid(grid.x.ncols() - 1, grid.x.nrows() - 1, |i, j| [grid.x[[j, i]], grid.y[[j, i]]], 0.6);
    panel
}

fn long_run(table: &mut Table) -> remap::Result<[Grid; 2]> {
    table.section("The orbiting ring, 64 x 64: least angle in degrees");
    let mut remap = Remap::new(64, 64)?;
    let (paired, least) = experiments::orbit(&mut remap, 64, 50)?;
    table.at_least("defaults, over 50 turns", span(least.iter().copied())[0], 20.0);
    table.at_least("defaults, in the last turn", least[49], 20.0);
    remap.set_rezone_passes(1)?;
    table.at_least(
        "one pass a step, over 10 turns",
        span(experiments::orbit(&mut remap, 64, 10)?.1)[0],
        20.0,
    );
    remap.set_rezone_smoothing(0.0)?;
    let (alone, least) = experiments::orbit(&mut remap, 64, 10)?;
    table.show("the same without smoothing", span(least)[0]);
    Ok([alone, paired])
}

fn lid_driven_cavity(table: &mut Table) -> remap::Result<cavity::Cavity> {
    table.section("The cavity at Re = 1000, 51 x 51 nodes, against Ghia, Ghia and Shin");
    let flow = cavity::Cavity::run(50, 1000.0, 80.0, true)?;
    let vortex = flow.vortex();
    table.near("least stream function", vortex.psi, -0.117929, 0.02);
    table.near("vorticity there", vortex.vorticity, 2.04968, 0.03);
    table.within("its node's x", vortex.at[0], 0.5313, 0.02);
    table.within("its node's y", vortex.at[1], 0.5625, 0.02);
    table.show(
        "least stream function on a uniform grid",
        cavity::Cavity::run(50, 1000.0, 80.0, false)?.vortex().psi,
    );
    Ok(flow)
}

fn main() -> Result<ExitCode, Box<dyn Error>> {
    let table = &mut Table::default();
    let ring = experiments::ring_in_a_box(table, 3)?;
    let pairs = experiments::distorted_grids(table)?;
    let panels: Vec<_> =
        (0..2).flat_map(|k| pairs.iter().map(move |pair| draw(&pair[k], 200, None))).collect();
    save("rezone-distorted", &panels, pairs.len())?;

    let [alone, paired] = long_run(table)?;
    save("rezone-ring", &[ring, alone, paired].map(|grid| draw(&grid, 340, None)), 3)?;

    let planes = experiments::spheres(table, &[16, 32, 64])?;
    save("rezone-spheres", &planes.iter().map(|grid| draw(grid, 300, None)).collect::<Vec<_>>(), 3)?;

    let mut panels: Vec<_> =
        experiments::advection(table, 3)?.iter().map(|run| draw(&run.grid, 300, Some(&run.z))).collect();
    let flow = lid_driven_cavity(table)?;
    panels.push(draw(&flow.grid, 300, Some(&flow.psi)));
    save("rezone-flows", &panels, 3)?;
    Ok(std::mem::take(table).finish())
}
