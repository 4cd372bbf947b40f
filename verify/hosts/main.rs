//! The example hydrocodes against exact solutions, on three meshes each, with the pictures of
//! docs/examples.md. `make hosts` must have built them. Arguments keep the cases that have those words.
//! The one argument `coarse` only compares the methods on each coarsest mesh, and draws nothing.

#[path = "../common/mod.rs"]
mod common;
mod exact;
mod run;

use std::process::ExitCode;

use common::picture::{self, Point};
use common::plot::Plot;
use common::table::Table;
use exact::Profile;
use rayon::prelude::*;
use run::{Cell, Result, Run};

const STAGGERED: &str = "build/static/examples/staggered/main.f90.exe";
const POLYGONS: &str = "build/static/examples/polygons/main.cpp.exe";
const BLAST: &str = "build/static/examples/centered/blast.c.exe";
const TRIPLE_POINT: &str = "build/static/examples/centered/triple_point.c.exe";

/// Of the error in density. A smeared shock allows no more than 1, and a smeared contact less.
const LEAST_ORDER: f64 = 0.6;

/// A shock problem, as one host runs it.
struct Case {
    /// Of the plot's file.
    name: String,
    title: String,
    /// With `CELLS` for the size. The name of a method may follow it.
    command: String,
    swept_methods: &'static [&'static str],
    /// The most that their errors may be, over the overlap method's. docs/examples.md explains those above 1.1.
    swept_ratio: f64,
    sizes: [usize; 3],
    exact: Profile,
    /// The distance that the solution depends on, and how much of it is compared.
    distance: fn(Point) -> f64,
    reach: f64,
}

fn radius([x, y]: Point) -> f64 {
    x.hypot(y)
}

fn staggered(problem: &str, geometry: &str, mesh: &str, sizes: [usize; 3]) -> Case {
    let dimensions = if geometry == "rz" { 3 } else { 2 };
    let (exact, distance, reach): (_, fn(Point) -> f64, _) = match problem {
        "sod" => (exact::sod(), |[_, y]| y, 1.0),
        "saltzmann" => (exact::saltzmann(), |[_, y]| y, 1.0),
        "noh" => (exact::noh(dimensions), radius, 0.35),
        _ => (exact::sedov(dimensions), radius, 1.15),
    };
    let title = format!("staggered {problem} {geometry} {mesh}");
    let command = format!("{STAGGERED} {problem} {geometry} {mesh} CELLS STEM");
    let swept_methods = &["swept", "swept-logical"];
    let swept_ratio = if problem == "saltzmann" { 1.15 } else { 1.1 };
    Case {
        name: format!("{problem}-{geometry}"),
        title,
        command,
        swept_methods,
        swept_ratio,
        sizes,
        exact,
        distance,
        reach,
    }
}

fn sedov(host: &str, command: String, geometry: &str, sizes: [usize; 3]) -> Case {
    let title = format!("{host}: sedov {geometry}");
    Case { name: host.into(), title, command, ..staggered("sedov", geometry, "", sizes) }
}

fn at_sizes(command: &str, sizes: &[usize]) -> Result<Vec<Run>> {
    sizes.par_iter().map(|size| Run::new(&command.replace("CELLS", &size.to_string()))).collect()
}

/// The rows that every host's own report gives.
fn check_reports(table: &mut Table, runs: &[Run]) {
    let passed = runs.iter().filter(|run| run.succeeded).count();
    table.check("runs that pass their own checks", passed, runs.len(), passed == runs.len());
    for drift in ["mass drift", "energy drift"] {
        let worst = runs.iter().map(|run| run.figure(drift)).max_by(f64::total_cmp);
        table.at_most(format!("largest {drift}"), worst.unwrap_or(f64::NAN), 1e-11);
    }
}

/// Shows the errors, which must fall, and checks the order between the finer meshes. The coarsest has cells
/// wider than the shell of a spherical blast.
fn check_order(table: &mut Table, what: &str, sizes: [usize; 3], errors: &[f64], least: f64) {
    sizes.iter().zip(errors).for_each(|(size, &error)| table.show(format!("{what}, {size} cells"), error));
    let order = |k: usize| (errors[k - 1] / errors[k]).ln() / (sizes[k] as f64 / sizes[k - 1] as f64).ln();
    table.at_least(format!("order from {} to {} cells", sizes[0], sizes[1]), order(1), 0.0);
    table.at_least(format!("order from {} to {} cells", sizes[1], sizes[2]), order(2), least);
}

impl Case {
    fn cells_in_reach<'a>(&self, run: &'a Run) -> impl Iterator<Item = &'a Cell> {
        run.cells.iter().filter(|cell| (self.distance)(cell.centre()) <= self.reach)
    }

    /// The relative L1 norm over the plane of the mesh, with each cell's density constant across it.
    /// Comparing cell means instead would flatter a mesh too coarse to resolve the blast's shell.
    fn error(&self, run: &Run) -> f64 {
        let mut error = 0.0;
        let mut total = 0.0;
        for cell in self.cells_in_reach(run) {
            let exact = |point| self.exact.at((self.distance)(point));
            error += cell.integral(|point| (cell.density - exact(point)).abs());
            total += cell.integral(exact);
        }
        error / total
    }

    fn check(&self, table: &mut Table) -> Result<Vec<Run>> {
        table.section(&self.title);
        let runs = at_sizes(&self.command, &self.sizes)?;
        check_reports(table, &runs);
        let errors = Vec::from_iter(runs.iter().map(|run| self.error(run)));
        check_order(table, "density error", self.sizes, &errors, LEAST_ORDER);
        table.at_most(
            format!("shock position error, {} cells", self.sizes[2]),
            runs[2].figure("shock error"),
            0.02,
        );

        let mut plot = Plot::new(&self.title, "distance", "density");
        for (size, run) in self.sizes.iter().zip(&runs) {
            let points = self.cells_in_reach(run).map(|cell| [(self.distance)(cell.centre()), cell.density]);
            plot = plot.cloud(&format!("{size} cells"), points);
        }
        plot.curve("exact", self.exact.curve(self.reach)).save(&format!("hosts-{}", self.name))?;
        self.compare_swept(table, &errors)?;
        Ok(runs)
    }

    /// `errors` are the overlap method's, on as many of the meshes as are to be run.
    fn compare_swept(&self, table: &mut Table, errors: &[f64]) -> Result<()> {
        for method in self.swept_methods {
            table.section(format!("{}, {method}", self.title));
            let runs = at_sizes(&format!("{} {method}", self.command), &self.sizes[..errors.len()])?;
            check_reports(table, &runs);
            for ((size, run), error) in self.sizes.iter().zip(&runs).zip(errors) {
                let what = format!("density error over the overlap method's, {size} cells");
                table.at_most(what, self.error(run) / error, self.swept_ratio);
            }
        }
        Ok(())
    }
}

fn vortex(table: &mut Table) -> Result<()> {
    table.section("staggered gresho planar");
    let lagrangian = Run::new(&format!("{STAGGERED} gresho planar lagrange 32 STEM"))?;
    table.at_most("time at which the Lagrangian mesh tangles", lagrangian.figure("tangled at time"), 1.0);
    let sizes = [24, 48, 72];
    let runs = at_sizes(&format!("{STAGGERED} gresho planar smooth CELLS STEM"), &sizes)?;
    check_reports(table, &runs);
    let errors = Vec::from_iter(runs.iter().map(|run| run.figure("velocity error")));
    check_order(table, "velocity error", sizes, &errors, 0.8);

    let mut plot = Plot::new("staggered gresho planar smooth", "distance", "speed");
    for (size, run) in sizes.iter().zip(&runs) {
        let speeds =
            run.nodes.iter().zip(&run.velocity).map(|([x, y], &u)| [radius([x - 0.5, y - 0.5]), radius(u)]);
        plot = plot.cloud(&format!("{size} cells"), speeds.filter(|point| point[0] <= 0.5));
    }
    plot.curve("exact", exact::gresho().curve(0.5)).save("hosts-gresho")?;
    Ok(picture::save("hosts-vortex", &[&lagrangian, &runs[1]].map(|run| run.panel(380, [0.9, 1.1])), 2)?)
}

fn triple_point(table: &mut Table) -> Result<()> {
    table.section("triple_point");
    let run = Run::new(&format!("sh examples/centered/mpirun.sh -n 2 {TRIPLE_POINT} 90 STEM"))?;
    check_reports(table, std::slice::from_ref(&run));
    Ok(picture::save("hosts-triple-point", &[run.panel(770, [0.0, 4.0])], 1)?)
}

fn main() -> Result<ExitCode> {
    let words = Vec::from_iter(std::env::args().skip(1));
    let wanted = |title: &str| words.iter().all(|word| title.contains(word));
    let mut table = Table::default();
    exact::check(&mut table);

    let cases = [
        staggered("sod", "planar", "euler", [100, 200, 400]),
        staggered("sod", "rz", "relax", [100, 200, 400]),
        staggered("saltzmann", "planar", "relax", [20, 50, 100]),
        staggered("noh", "planar", "relax", [24, 48, 96]),
        staggered("noh", "rz", "relax", [24, 48, 96]),
        staggered("sedov", "planar", "follow", [24, 48, 96]),
        staggered("sedov", "rz", "relax", [24, 48, 96]),
        Case {
            swept_methods: &["swept"],
            ..sedov("polygons", format!("{POLYGONS} CELLS STEM sedov"), "rz", [12, 24, 48])
        },
        Case { swept_ratio: 1.22, ..sedov("blast", format!("{BLAST} CELLS STEM"), "planar", [20, 40, 80]) },
    ];
    if words == ["coarse"] {
        for case in &cases {
            let runs = at_sizes(&case.command, &case.sizes[..1])?;
            case.compare_swept(&mut table, &[case.error(&runs[0])])?;
        }
        return Ok(table.finish());
    }
    let mut meshes = Vec::new();
    for case in cases.iter().filter(|case| wanted(&case.title)) {
        let runs = case.check(&mut table)?;
        if case.title.contains("sedov") {
            meshes.push(runs[1].panel(380, [0.0, 6.0]));
        }
    }
    if meshes.len() == 4 {
        picture::save("hosts-meshes", &meshes, 2)?;
    }
    if wanted("gresho") {
        vortex(&mut table)?;
    }
    if wanted("triple_point") {
        triple_point(&mut table)?;
    }
    Ok(table.finish())
}
