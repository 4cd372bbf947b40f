//! Each option does what it says, and the report tells the truth.

use ndarray::{Array2, s};
use remap::rezone::{Nodes, Outcome};
use remap::{Boundary, Geometry, Side};

use super::cases::{grid, in_cells, jump, ring};
use super::measure::{Finder, area, errors, is_convex, per_cell, size_errors};
use super::plane::Grid;
use super::{defaults, distance, gap, handle, rezone};

#[test]
fn passes_stop_at_the_tolerance_or_the_limit() {
    let old = grid("sine", 48);
    let monitor = in_cells(&old, ring);
    let (new, report) = rezone(&old, Some(&monitor), |remap| remap.set_rezone_tolerance(0.01));
    assert!(
        report.outcome == Outcome::Converged && (0.002..=0.01).contains(&report.size_error),
        "{report:?}"
    );
    assert!((size_errors(&old, &monitor, &new)[1] / report.size_error - 1.0).abs() < 1e-3);
    let (_, report) = rezone(&old, Some(&monitor), |remap| remap.set_rezone_passes(1));
    assert!(report.outcome == Outcome::Finished && report.passes == 1 && report.size_error > 0.01);
}

#[test]
fn the_report_holds_for_a_well_resolved_monitor_too() {
    let old = grid("sine", 96);
    let monitor = in_cells(&old, |x, y| 2.0 + (2.0 * x + y).sin());
    let (new, report) = rezone(&old, Some(&monitor), defaults);
    assert_eq!(report.outcome, Outcome::Converged);
    assert!((size_errors(&old, &monitor, &new)[1] - report.size_error).abs() < 1e-4);
}

#[test]
fn a_stall_is_reported_and_leaves_a_better_valid_grid() {
    let old = grid("twist", 64);
    let monitor = in_cells(&old, jump);
    let (new, report) = rezone(&old, Some(&monitor), |remap| remap.set_rezone_smoothing(0.0));
    assert!(report.outcome == Outcome::Stalled && is_convex(&new));
    assert!(size_errors(&old, &monitor, &new)[1] < 0.1 * size_errors(&old, &monitor, &old)[1]);
}

#[test]
fn no_node_moves_past_the_cap() {
    for (name, cap) in [("uniform", 0.25), ("zigzag", 0.5), ("random", 3.0), ("shock", 4.5)] {
        let old = grid(name, 32);
        for monitor in [Some(in_cells(&old, ring)), None] {
            let (new, report) = rezone(&old, monitor.as_ref(), |remap| remap.set_rezone_max_move(cap));
            let finder = Finder::new(&old);
            let moves = new.x.indexed_iter().map(|((j, i), &x)| {
                let ((cell_j, cell_i), [s, t]) = finder.find([x, new.y[[j, i]]]);
                (cell_i as f64 + s - i as f64).abs().max((cell_j as f64 + t - j as f64).abs())
            });
            let farthest = moves.fold(0.0, f64::max);
            assert!(
                farthest <= cap && (farthest - report.largest_move).abs() < 1e-2,
                "{name}: {farthest} {report:?}"
            );
            assert!(
                monitor.is_none() || report.outcome == Outcome::Capped && farthest > 0.5 * cap,
                "{name}: {report:?}"
            );
        }
    }
}

#[test]
fn sliding_nodes_stay_on_the_old_boundary() {
    let old = grid("annulus", 32);
    let (new, _) = rezone(&old, Some(&in_cells(&old, ring)), defaults);
    assert!(new.y.row(0).iter().all(|&y| y == 0.0) && new.x.row(0) != old.x.row(0));
    let point = |grid: &Grid, j: usize| [grid.x[[j, 32]], grid.y[[j, 32]]];
    for [x, y] in (0..=32).map(|j| point(&new, j)) {
        // The side is convex, so a point on it is on one edge's line and inside all the others.
        let depths = (0..32).map(|j| area([point(&old, j), point(&old, j + 1), [x, y], [x, y]]));
        assert!(depths.fold(f64::INFINITY, f64::min).abs() < 1e-16);
    }
}

#[test]
fn fixed_sides_stay_and_sizes_still_come_out_right() {
    let old = grid("annulus", 64);
    let monitor = in_cells(&old, ring);
    let sides = [
        (Side::ILow, s![.., 0]),
        (Side::IHigh, s![.., -1]),
        (Side::JLow, s![0, ..]),
        (Side::JHigh, s![-1, ..]),
    ];
    for fixed in [Side::All, Side::ILow, Side::IHigh, Side::JLow, Side::JHigh] {
        let mut remap = handle(&old);
        remap.set_rezone_boundary(fixed, Nodes::Fixed);
        let (new, _) = old.rezoned(&mut remap, Some(&monitor)).unwrap();
        for (side, nodes) in sides {
            let stayed = new.x.slice(nodes) == old.x.slice(nodes) && new.y.slice(nodes) == old.y.slice(nodes);
            assert_eq!(stayed, fixed == side || fixed == Side::All, "{side:?} with {fixed:?} fixed");
        }
        assert!(is_convex(&new) && size_errors(&old, &monitor, &new)[1] < 0.01);
    }
}

#[test]
fn in_r_z_the_monitor_governs_volumes_unless_told_otherwise() {
    let old = Grid::new([40, 24], |a, b| [a, b]);
    let monitor = Array2::ones((24, 40));
    for (geometry, axis) in [(Geometry::RadiusX, 0), (Geometry::RadiusY, 1)] {
        let mut remap = handle(&old);
        remap.set_geometry(geometry);
        let (new, _) = old.rezoned(&mut remap, Some(&monitor)).unwrap();
        let volumes = per_cell(&new, |cell| area(cell) * (cell[0][axis] + cell[2][axis]));
        assert!(errors(&volumes, 1.0 / 960.0)[1] < 0.002);
        assert!(gap([&new.x, &new.y][axis], &[&old.x, &old.y][axis].sqrt()) < 1e-3);
        remap.set_rezone_volumes(false);
        assert_eq!(old.rezoned(&mut remap, Some(&monitor)).unwrap().0, old);
    }
}

#[test]
fn ghosts_are_left_alone_and_their_sides_are_fixed() {
    let mut whole = grid("sine", 30);
    let mut monitor = in_cells(&whole, ring);
    let owned =
        Grid { x: whole.x.slice(s![..-3, 2..]).to_owned(), y: whole.y.slice(s![..-3, 2..]).to_owned() };
    let mut alone = handle(&owned);
    [Side::ILow, Side::JHigh].into_iter().for_each(|side| alone.set_rezone_boundary(side, Nodes::Fixed));
    let (expected, _) = owned.rezoned(&mut alone, Some(&monitor.slice(s![..-3, 2..]))).unwrap();

    let mut remap = handle(&whole);
    whole.rezoned(&mut remap, None).unwrap();
    remap.set_ghosts(Side::ILow, 2).and(remap.set_ghosts(Side::JHigh, 3)).unwrap();
    (monitor[[5, 1]], whole.x[[29, 9]]) = (f64::NAN, f64::NAN);
    let mut new = Grid::new([30, 30], |_, _| [-7.0; 2]);
    remap.rezone(&whole.x, &whole.y, Some(&monitor), &mut new.x, &mut new.y).unwrap();
    assert!(new.x.slice(s![..-3, 2..]) == expected.x && new.y.slice(s![..-3, 2..]) == expected.y);
    assert_eq!(new.x.iter().filter(|&&x| x == -7.0).count(), new.x.len() - expected.x.len());
}

#[test]
fn the_new_grid_can_be_remapped_to_even_with_periodic_sides() {
    let old = grid("sine", 24);
    let mut remap = handle(&old);
    remap
        .set_boundary(Side::ILow, Boundary::Periodic)
        .and(remap.set_boundary(Side::IHigh, Boundary::Periodic))
        .unwrap();
    let mut field = in_cells(&old, |x, y| ring(x + 0.2, y));
    let (new, _) = old.rezoned(&mut remap, Some(&field)).unwrap();
    let before = (&field * per_cell(&old, area)).sum();
    remap.set_grids(&old.x, &old.y, &new.x, &new.y).and_then(|()| remap.field_in_place(&mut field)).unwrap();
    assert!(
        distance(&old, &new) > 0.05 && ((&field * per_cell(&new, area)).sum() / before - 1.0).abs() < 1e-13
    );
}
