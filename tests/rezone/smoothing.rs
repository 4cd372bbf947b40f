//! Smoothing alone, and grids that are not convex to begin with.

use std::f64::consts::FRAC_PI_2;

use remap::Side;
use remap::rezone::{Nodes, Outcome};

use super::cases::{DISTORTED, grid, in_cells, ring};
use super::measure::{angles, area, is_convex, per_cell};
use super::plane::Grid;
use super::{defaults, distance, handle, rezone};

#[test]
fn distortion_of_any_width_is_removed_at_any_resolution() {
    for (name, n) in DISTORTED.into_iter().flat_map(|name| [(name, 32), (name, 96)]) {
        let (new, report) = rezone(&grid(name, n), None, defaults);
        assert!(angles(&new)[0] > 80.0 && report.size_error == 0.0, "{name}, {n}: {:?}", angles(&new));
    }
}

#[test]
fn the_strength_scales_the_step() {
    let old = grid("sine", 32);
    let step = |strength| {
        let set =
            |remap: &mut remap::Remap| remap.set_rezone_passes(1).and(remap.set_rezone_smoothing(strength));
        distance(&rezone(&old, None, set).0, &old)
    };
    assert!(step(0.0) == 0.0 && (step(0.02) / step(0.01) - 2.0).abs() < 0.02);
}

#[test]
fn graded_and_polar_grids_keep_their_grading() {
    let graded = Grid::new([48, 32], |a, b| [(3.0 * a).exp_m1() / 19.0, (2.0 * b).exp_m1() / 6.4]);
    let polar = Grid::new([32, 32], |a, b| [a * (FRAC_PI_2 * b).cos(), a * (FRAC_PI_2 * b).sin()]);
    for old in [graded, polar] {
        for nodes in [Nodes::Sliding, Nodes::Fixed] {
            let mut remap = handle(&old);
            remap.set_rezone_boundary(Side::All, nodes);
            let (_, report) = old.rezoned(&mut remap, None).unwrap();
            assert!(report.largest_move < 0.2, "{report:?}");
        }
    }
}

#[test]
fn a_thin_dense_layer_straightens_and_does_not_buckle() {
    let mut nodes = grid("random", 32);
    let mut remap = handle(&nodes);
    for _ in 0..150 {
        let monitor = in_cells(&nodes, |x, _| 1.0 + 20.0 * (-((x - 0.4) / 0.04).powi(2)).exp());
        nodes = nodes.rezoned(&mut remap, Some(&monitor)).unwrap().0;
    }
    assert!(angles(&nodes)[0] > 89.0, "{:?}", angles(&nodes));
}

#[test]
fn concave_cells_are_accepted_and_mended() {
    let mut old = grid("uniform", 24);
    for node in [(5, 7), (12, 12), (20, 1)] {
        old.x[node] += 0.7 / 24.0;
        old.y[node] += 0.7 / 24.0;
    }
    assert!(!is_convex(&old));
    for monitor in [Some(in_cells(&old, ring)), None] {
        let (new, report) = rezone(&old, monitor.as_ref(), defaults);
        assert!(is_convex(&new) && report.outcome != Outcome::Stalled, "{report:?}");
    }
}

#[test]
fn a_side_collapsed_to_a_point_stays_so() {
    let old = Grid::new([32, 32], |a, b| [a * (FRAC_PI_2 * b).cos(), a * (FRAC_PI_2 * b).sin()]);
    let (new, report) = rezone(&old, Some(&in_cells(&old, ring)), defaults);
    assert!(new.x.column(0).iter().chain(new.y.column(0)).all(|&value| value == 0.0));
    assert!(per_cell(&new, area).iter().all(|&area| area > 0.0) && report.size_error < 0.005, "{report:?}");
}
