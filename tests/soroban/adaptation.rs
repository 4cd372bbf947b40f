//! Where adaptation puts nodes and lines.

use fastrand::Rng;
use remap::soroban::{LineRule, Scheme, Soroban};

use super::setup::{Lines, at_nodes, gaussian, set_exact, spaced};
use super::support::*;
use crate::verify::span;

fn settle(field: &mut Soroban, passes: usize, monitor: impl Fn([f64; 2]) -> f64) {
    for _ in 0..passes {
        let [monitor] = at_nodes(field, |place| [monitor(place)]);
        field.plan_for_monitor(0, &monitor).unwrap();
        field.remap().unwrap();
    }
}

fn greatest_difference(a: &[f64], b: impl IntoIterator<Item = f64>) -> f64 {
    span(a.iter().zip(b).map(|(a, b)| (a - b).abs()))[1]
}

#[test]
fn nodes_and_lines_sit_at_equal_steps_of_the_monitors_integral() {
    // The integral of 1 + k s reaches the share t of its total here.
    let place = |k: f64, t: f64| ((1.0 + t * k * (2.0 + k)).sqrt() - 1.0) / k;
    for rule in [LineRule::Maximum, LineRule::Mean] {
        let grid = scattered(&mut Rng::with_seed(1), 40);
        let mut field = grid.build();
        field.set_adaptation(100.0, 0, rule).unwrap();
        settle(&mut field, 6, |[x, y]| 1e-30 * (1.0 + 3.0 * x) * (1.0 + 2.0 * y));
        let adapted = &field.grids()[0];
        let x = spaced(0.0, 1.0, 40).into_iter().map(|t| place(3.0, t));
        let y = grid.counts.iter().flat_map(|count| spaced(0.0, 1.0, count - 1)).map(|t| place(2.0, t));
        let errors = [greatest_difference(adapted.line_x(), x), greatest_difference(adapted.node_y(), y)];
        assert!(errors.iter().all(|&error| error < 1e-3), "{rule:?}: {errors:?}");
    }
}

#[test]
fn the_cap_bounds_the_ratio_of_spacings() {
    let mut field = Lines::single(spaced(0.0, 1.0, 200)).build();
    field.set_adaptation(6.0, 8, LineRule::Maximum).unwrap();
    settle(&mut field, 10, |[_, y]| if (y - 0.3).abs() < 0.1 { 1e300 } else { 1e-300 });
    let [least, most] = span(field.grids()[0].node_y().windows(2).map(|pair| pair[1] - pair[0]));
    assert!((most / least - 6.0).abs() < 1e-9, "{}", most / least);
}

#[test]
fn a_small_feature_draws_lines_more_by_the_maximum_than_by_the_mean() {
    let [by_maximum, by_mean, fixed] = [LineRule::Maximum, LineRule::Mean, LineRule::Fixed].map(|rule| {
        let mut field = Lines::square([0.0; 2], 1.0, 50).build();
        field.set_adaptation(10.0, 2, rule).unwrap();
        settle(&mut field, 1, |place| 1.0 + 9.0 * gaussian(place, [0.5; 2], 0.1)[0]);
        field.grids()[0].line_x().iter().filter(|&&x| (x - 0.5).abs() < 0.11).count()
    });
    assert!(by_maximum > by_mean && by_mean > fixed && fixed == 11, "{by_maximum} {by_mean} {fixed}");
}

#[test]
fn fixed_lines_keep_a_ragged_outline_exactly() {
    let ends = |field: &Soroban| {
        let nodes = Vec::from_iter(field.nodes());
        Vec::from_iter(nodes.chunk_by(|a, b| a[0] == b[0]).map(|line| [line[0], line[line.len() - 1]]))
    };
    let grid = ragged(&mut Rng::with_seed(2), 12);
    let mut field = grid.build();
    field.set_adaptation(10.0, 1, LineRule::Fixed).unwrap();
    settle(&mut field, 3, |[x, y]| 1.0 + x + 5.0 * y * y);
    assert_eq!(ends(&field), ends(&grid.build()));
    assert_ne!(field.grids()[0].node_y(), grid.y);
}

/// The greatest error in interpolating a steep front with this normal, on a grid adapted to it.
fn error_at_front([nx, ny]: [f64; 2], alpha: f64, beta: f64) -> f64 {
    let front = |[x, y]: [f64; 2]| {
        let f = (30.0 * (nx * x + ny * y - 0.6)).tanh();
        let slope = 30.0 * (1.0 - f * f);
        [f, nx * slope, ny * slope, -60.0 * nx * ny * f * slope]
    };
    let mut field = Lines::square([0.0; 2], 1.0, 40).build();
    for _ in 0..5 {
        set_exact(&mut field, Scheme::TypeC, front);
        field.plan_for_field(0, alpha, beta).unwrap();
        field.remap().unwrap();
    }
    set_exact(&mut field, Scheme::TypeC, front);
    let points = points_inside(&mut Rng::with_seed(3), &field, 20_000);
    errors_at(&mut field, &points, front)[0]
}

#[test]
fn each_term_of_the_fields_monitor_draws_nodes_and_lines_to_a_front() {
    for normal in [[0.1, 1.0], [1.0, 0.1]] {
        let [uniform, by_slope, by_curvature] =
            [(0.0, 0.0), (1.0, 0.0), (0.0, 0.1)].map(|(alpha, beta)| error_at_front(normal, alpha, beta));
        assert!(by_slope.max(by_curvature) < uniform / 3.0, "{uniform} {by_slope} {by_curvature}");
    }
}

#[test]
fn smoothing_wraps_round_a_periodic_line() {
    for periodic in [false, true] {
        let mut field = Lines::single(spaced(0.0, 1.0, 100)).build();
        field.set_periodic(false, periodic).unwrap();
        settle(&mut field, 1, |[_, y]| if (0.005..0.1).contains(&y) { 10.0 } else { 1.0 });
        let y = field.grids()[0].node_y();
        assert_eq!(y[100] - y[99] < 0.9 * (y[80] - y[79]), periodic);
    }
}
