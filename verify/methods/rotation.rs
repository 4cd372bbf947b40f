//! The two rotation tests of Dukowicz and Baumgardner, Incremental remapping as a transport/advection
//! algorithm, J. Comput. Phys. 160 (2000).

use std::f64::consts::PI;

use remap::{Boundary, Remap, Side};

use super::common::picture::{Panel, Point};
use super::common::span;
use super::common::table::Table;
use super::grid::{Depth, Field, Grid};

const STEPS: usize = 621;
const ANGLE: f64 = 0.65 / 64.0;
const CENTRE: Point = [42.0, 0.0];

pub fn check(table: &mut Table, _: Depth) -> Vec<Panel> {
    table.section("Dukowicz and Baumgardner: one turn on 128 x 128 cells");
    let grid = Grid::square(128, [-64.0, 64.0]);
    let departed = grid.times([ANGLE.cos(), -ANGLE.sin()]);
    let mut remap = Remap::new(128, 128).unwrap();
    remap.set_boundary(Side::All, Boundary::Open).unwrap();
    remap.set_grids(&grid.x, &grid.y, &departed.x, &departed.y).unwrap();
    let distance = grid.sample(|[x, y]| (x - CENTRE[0]).hypot(y - CENTRE[1]));
    let mut turn = |mut density: Field, mut tracer: Field| {
        let mut bounds = [&density, &tracer].map(|field| span(field.iter().copied()));
        let start = bounds;
        for _ in 0..STEPS {
            remap.tracers_in_place(&mut density, &mut [tracer.view_mut()]).unwrap();
            bounds = [0, 1].map(|k| span([&density, &tracer][k].iter().copied().chain(bounds[k])));
        }
        let growth = (0..2).map(|k| (bounds[k][1] - bounds[k][0]) - (start[k][1] - start[k][0]));
        ([density, tracer], growth.sum::<f64>())
    };
    let peak = |field: &Field| span(field.iter().copied())[1];

    let bell = distance.mapv(|r| if r < 16.0 { 0.5 * (1.0 + (PI * r / 16.0).cos()) } else { 0.0 });
    let (bell, excursion) = turn(bell.clone(), bell);
    table.within("bell: peak density (paper)", peak(&bell[0]), 0.909, 0.002);
    table.within("bell: peak tracer (paper)", peak(&bell[1]), 0.910, 0.002);
    table.at_most("bell: furthest beyond the first range, at any step", excursion, 0.0);

    let disc = distance.mapv(|r| f64::from(r < 10.0));
    let (disc, excursion) = turn(disc.mapv(|inside| inside.max(0.1)), disc);
    table.within("disc: peak density (paper: stays 1)", peak(&disc[0]), 1.0, 1e-3);
    table.within("disc: peak tracer (paper: stays 1)", peak(&disc[1]), 1.0, 1e-4);
    table.at_most("disc: furthest beyond the first range, at any step", excursion, 0.0);

    let view = CENTRE.map(|middle| [middle - 22.0, middle + 22.0]);
    bell.iter().chain(&disc).map(|field| grid.panel(field, view, [0.0, 1.0])).collect()
}
