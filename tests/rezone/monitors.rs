//! The monitor builders, against calculus.

use ndarray::{Array2, array, s};
use remap::rezone::{FieldMonitor, monitor_from_distance};

use super::cases::{grid, in_cells};
use super::plane::Grid;
use super::{gap, handle};

fn build(grid: &Grid, field: &Array2<f64>, recipe: FieldMonitor) -> Array2<f64> {
    let mut monitor = field.clone();
    handle(grid).monitor_from_field(&grid.x, &grid.y, field, recipe, &mut monitor).unwrap();
    monitor
}

#[test]
fn a_linear_field_is_exact_on_a_rough_grid_in_any_units() {
    for length in [1.0, 1e-120] {
        let rough = grid("random", 16);
        let field = in_cells(&rough, |x, y| 3.0 * x - 4.0 * y);
        let recipe = FieldMonitor::default().value(0.5).gradient(2.0 * length).curvature(length * length);
        let monitor = build(&Grid { x: rough.x * length, y: rough.y * length }, &field, recipe);
        assert!(gap(&monitor, &(field.abs() * 0.5 + 11.0)) < 1e-11);
    }
}

#[test]
fn a_strip_one_cell_wide_has_the_gradient_along_it() {
    for (cells, slope) in [([9, 1], 3.0), ([1, 9], 4.0), ([1, 1], 0.0)] {
        let strip = Grid::new(cells, |a, b| [a, b]);
        let monitor =
            build(&strip, &in_cells(&strip, |x, y| 3.0 * x - 4.0 * y), FieldMonitor::default().gradient(1.0));
        assert!(monitor.iter().all(|value| (value - 1.0 - slope).abs() < 1e-13), "{monitor}");
    }
}

#[test]
fn curvature_is_second_order_inside_a_curved_grid() {
    let [coarse, fine] = [32, 64].map(|n| {
        let curved = grid("annulus", n);
        let monitor = build(
            &curved,
            &in_cells(&curved, |x, y| (x + 2.0 * y).exp()),
            FieldMonitor::default().curvature(1.0),
        );
        let ratio = monitor / in_cells(&curved, |x, y| 1.0 + 5.0 * (x + 2.0 * y).exp());
        ratio
            .slice(s![n / 16..n - n / 16, n / 16..n - n / 16])
            .fold(0.0, |most, ratio| (ratio - 1.0).abs().max(most))
    });
    assert!(fine < 0.01 && coarse / fine > 3.5, "{coarse} {fine}");
}

#[test]
fn spreading_is_a_binomial_filter_that_keeps_the_total() {
    let spike = Array2::from_shape_fn((7, 7), |cell| f64::from(cell == (3, 3)));
    let spread =
        |times| build(&grid("uniform", 7), &spike, FieldMonitor::default().value(256.0).spread(times));
    assert_eq!(spread(2).row(3), array![1.0, 7.0, 25.0, 37.0, 25.0, 7.0, 1.0]);
    assert_eq!(spread(9).sum(), 49.0 + 256.0);
}

#[test]
fn cell_size_is_linear_in_distance() {
    let mut monitor = ndarray::Array3::zeros((1, 1, 5));
    monitor_from_distance(&array![[[0.0, -0.05, 0.1, 7.0, f64::NEG_INFINITY]]], 0.1, 5.0, &mut monitor)
        .unwrap();
    assert!(
        monitor
            .iter()
            .zip([0.2, 0.6, 1.0, 1.0, 1.0])
            .all(|(monitor, size)| (monitor * size - 1.0).abs() < 1e-15)
    );
}
