//! Reruns the experiments of Yabe et al., J. Comput. Phys. 194 (2004), and draws the pictures of docs/soroban.md.

#[path = "../common/mod.rs"]
mod common;
mod setup;
mod smooth;
mod zalesak;

use std::io;
use std::process::ExitCode;

use common::picture::{self, Panel};
use common::plot::Plot;
use common::table::Table;
use remap::soroban::{Outside, Scheme, Soroban};
use setup::SCHEMES;
use zalesak::{Mesh, Turn};

fn main() -> io::Result<ExitCode> {
    let mut table = Table::default();
    let curves = smooth::one_dimension(&mut table, 4);
    plot("soroban-order-1d", "CIP in 1D", curves)?;
    let curves = smooth::two_dimensions(&mut table, 3);
    curves.iter().for_each(|curve| smooth::check_order(&mut table, curve));
    smooth::long_steps(&mut table, 200);
    plot("soroban-order-2d", "CIP in 2D", curves)?;
    draw_waist()?;
    slotted_disc(&mut table)?;
    Ok(table.finish())
}

fn slotted_disc(table: &mut Table) -> io::Result<()> {
    table.section("Zalesak's disc after one turn of 800 steps");
    for (grid, mesh, references) in
        [("fixed", Mesh::Fixed, [0.283, 0.221]), ("paper's monitor", Mesh::Paper, [0.281, 0.219])]
    {
        for ((name, scheme), reference) in SCHEMES.into_iter().zip(references) {
            table.near(
                format!("{name}, {grid}: L1"),
                Turn::start(mesh, scheme, 800).finish().l1,
                reference,
                0.02,
            );
        }
    }
    let score = Turn::start(Mesh::Adaptive, Scheme::TypeM, 800).finish();
    table.near("Type-M, adaptive: L1", score.l1, 0.175, 0.05);

    let mut turn = Turn::start(Mesh::Adaptive, Scheme::TypeC, 800);
    draw_turn("soroban-adaptive", &mut turn)?;
    let score = turn.finish();
    table.at_most("Type-C, adaptive: L1", score.l1, 0.16);
    table.show("  greatest CFL", turn.cfl);
    table.show("  least value", score.range[0]);
    table.show("  greatest value", score.range[1]);
    table.show("  relative change of mass", score.mass_error);

    let mut turn = Turn::start(Mesh::Adaptive, Scheme::TypeC, 800);
    turn.field.set_bounded(true);
    let score = turn.finish();
    table.at_most("Type-C, adaptive, bounded: L1", score.l1, 0.16);
    table.at_least("  least value", score.range[0], 0.0);
    table.at_most("  greatest value", score.range[1], 1.0);
    table.show("  relative change of mass", score.mass_error);

    let mut turn = Turn::start(Mesh::Adaptive, Scheme::TypeC, 100);
    table.at_most("Type-C, adaptive, in 100 steps: L1", turn.finish().l1, 0.16);
    table.at_least("  greatest CFL", turn.cfl, 10.0);

    // The child is finer than the fixed grid, so with under half the nodes it must beat it.
    let mut turn = Turn::start(Mesh::Child, Scheme::TypeC, 800);
    draw_turn("soroban-child", &mut turn)?;
    table.at_most("Type-C, 30 x 30 with a moving 60 x 60 child: L1", turn.finish().l1, 0.221);
    table.show("  without the child", Turn::start(Mesh::Coarse, Scheme::TypeC, 800).finish().l1);
    Ok(())
}

fn plot(file: &str, title: &str, curves: Vec<smooth::Curve>) -> io::Result<()> {
    let plot = Plot::new(title, "intervals", "RMS error").logarithmic(true, true);
    curves.into_iter().fold(plot, |plot, (name, errors)| plot.curve(&name, errors)).save(file)
}

/// The field in colour, under its nodes.
fn draw(field: &mut Soroban, mut panel: Panel, dot: f64) -> Panel {
    let (x, y): (Vec<f64>, Vec<f64>) = panel.points().map(|[x, y]| (x, y)).unzip();
    let values = field.sample(&x, &y).unwrap().iter().map(|sample| sample.f);
    panel.paint(values.map(|f| if f == BLANK { f64::NAN } else { f }), [-0.4, 1.1]);
    field.nodes().for_each(|node| panel.dot(node, dot));
    panel
}

/// A value that no field here reaches, to mark what is outside its grid.
const BLANK: f64 = -1e9;

fn draw_turn(file: &str, turn: &mut Turn) -> io::Result<()> {
    let blank = Panel::new(400, [0.0, 100.0], [0.0, 100.0]);
    picture::save(
        file,
        &[1.0 / 6.0, 1.0].map(|share| draw(&mut turn.until(share).field, blank.clone(), 1.0)),
        2,
    )
}

fn draw_waist() -> io::Result<()> {
    let (mut field, _) = smooth::through_waist(48, Scheme::TypeC, 800.0, smooth::bell);
    field.set_outside(Outside::Value(BLANK)).unwrap();
    let mut panel = draw(&mut field, Panel::new(785, [-2.0, 194.0], [-2.0, 98.0]), 3.5);
    for line in Vec::from_iter(field.nodes()).chunk_by(|a, b| a[0] == b[0]) {
        panel.line(line, 0.6);
    }
    picture::save("soroban-grid", &[panel], 1)
}
