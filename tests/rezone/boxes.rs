//! The static and the time-dependent form on a box.

use ndarray::Array2;
use remap::ErrorKind::{BadSize, BadValue, NotFinite};
use remap::rezone::{BoxGrid, Outcome};

use super::assert_refused;
use super::cases::ring;
use super::measure::{area, per_cell};
use super::plane::Grid;

/// For the monitor 1 + t s along one axis, where the node that starts at s = a is at time t.
fn exact(a: f64, t: f64) -> f64 {
    ((1.0 + a * t * (2.0 + t)).sqrt() - 1.0) / t
}

#[test]
fn nodes_and_velocities_match_the_exact_solution_along_each_axis() {
    let (lower, upper) = ([-1.0, 2.0, 0.0], [1.0, 2.5, 7.0]);
    for axis in 0..3 {
        let mut cells = [3, 2, 5];
        cells[axis] = 53;
        let mut grid = BoxGrid::new(cells, lower, upper).unwrap();
        let length = upper[axis] - lower[axis];
        let share = |coordinate: f64| (coordinate - lower[axis]) / length;
        let start = grid.nodes()[axis].mapv(share);
        for step in 0..=10 {
            let monitor =
                grid.sample(|point| 1.0 + (1.0 + 0.1 * f64::from(step)) * share(point[axis])).unwrap();
            let outcome = if step == 0 { grid.adapt(&monitor) } else { grid.advance(&monitor, 0.1) };
            assert_eq!(outcome, Ok(Outcome::Finished));
        }
        let nodes = grid.nodes();
        let velocities = grid.velocities();
        for ((&a, &node), velocity) in start.iter().zip(&nodes[axis]).zip(&velocities[axis]) {
            assert!((share(node) - exact(a, 2.0)).abs() < 2e-4);
            assert!((velocity / length - (exact(a, 2.0) - exact(a, 1.9)) / 0.1).abs() < 2e-4);
        }
        assert!(velocities[(axis + 1) % 3].iter().all(|velocity| velocity.abs() < 1e-11));
    }
}

#[test]
fn the_flow_is_irrotational_in_space_whatever_the_cells_proportions() {
    let [square, flat] = [[64, 64], [32, 128]].map(|cells| {
        let mut grid = BoxGrid::new(cells, [0.0; 2], [1.0; 2]).unwrap();
        grid.adapt(&grid.sample(|[x, y]| ring(x, y)).unwrap()).unwrap();
        grid.nodes().map(|axis| axis[[cells[1] / 4, cells[0] / 8]])
    });
    assert!((square[0] - flat[0]).hypot(square[1] - flat[1]) < 2e-3, "{square:?} {flat:?}");
}

#[test]
fn threads_give_the_same_bits() {
    let [one, three] = [1, 3].map(|threads| {
        let mut grid = BoxGrid::new([21, 10, 9], [0.0; 3], [1.0; 3]).unwrap();
        grid.set_threads(threads).unwrap();
        grid.adapt(&grid.sample(|[x, y, z]| ring(x, y * z)).unwrap()).unwrap();
        grid.advance(&grid.sample(|[x, y, z]| ring(x, y * z) + z).unwrap(), 1.0).unwrap();
        grid.nodes().map(|axis| axis.to_owned())
    });
    assert_eq!(one, three);
}

#[test]
fn a_monitor_too_sharp_for_the_grid_stalls_instead_of_folding() {
    let mut grid = BoxGrid::new([64, 64], [0.0; 2], [1.0; 2]).unwrap();
    let sharp = |[x, y]: [f64; 2]| 1.0 + 999.0 * (-(((x - 0.5).hypot(y - 0.5) - 0.25) / 0.01).powi(2)).exp();
    assert_eq!(grid.adapt(&grid.sample(sharp).unwrap()), Ok(Outcome::Stalled));
    let [x, y] = grid.nodes().map(|axis| axis.to_owned());
    let [least, _] = crate::verify::span(per_cell(&Grid { x, y }, area) * 4096.0);
    assert!(least > 0.0 && least < 0.5, "{least}");
}

#[test]
fn bad_input_is_refused_and_changes_nothing() {
    assert_refused(BoxGrid::new([4, 0], [0.0; 2], [1.0; 2]), BadSize, "cells is [4, 0]");
    assert_refused(BoxGrid::new([usize::MAX; 3], [0.0; 3], [1.0; 3]), BadSize, "too many");
    assert_refused(BoxGrid::new([4, 4], [0.0, 1.0], [1.0; 2]), BadValue, "below upper");
    assert_refused(BoxGrid::new([4, 4], [0.0, f64::NAN], [1.0; 2]), NotFinite, "lower");
    let mut grid = BoxGrid::new([4, 3], [0.0; 2], [1.0; 2]).unwrap();
    let mut monitor = grid.sample(|[x, _]| 1.0 + x).unwrap();
    grid.adapt(&monitor).unwrap();
    let before = grid.nodes().map(|axis| axis.to_owned());
    assert_refused(grid.advance(&monitor, 0.0), BadValue, "dt is 0");
    assert_refused(grid.adapt(&Array2::ones((4, 3))), BadSize, "monitor has shape [4, 3]");
    monitor[[2, 1]] = -1.0;
    assert_refused(grid.adapt(&monitor), BadValue, "monitor is -1 in cell (1, 2)");
    monitor[[2, 1]] = f64::NAN;
    assert_refused(grid.advance(&monitor, 1.0), NotFinite, "monitor is NaN in cell (1, 2)");
    assert_eq!(grid.nodes(), before);
}
