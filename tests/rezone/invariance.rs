//! What must not change the result, and grids of every shape.

use ndarray::{Array2, s};
use remap::rezone::{Nodes, Outcome};
use remap::{Geometry, Side, Simd};

use super::cases::{grid, in_cells, jump, ring};
use super::measure::{area, is_convex, per_cell};
use super::plane::Grid;
use super::{defaults, distance, gap, handle, rezone};

fn map(grid: &Grid, function: impl Fn(&Array2<f64>) -> Array2<f64>) -> Grid {
    Grid { x: function(&grid.x), y: function(&grid.y) }
}

#[test]
fn threads_and_instruction_sets_give_the_same_bits() {
    let old = grid("zigzag", 77);
    for monitor in [Some(in_cells(&old, jump)), None] {
        let run = |simd, threads| {
            rezone(&old, monitor.as_ref(), |remap| {
                remap.set_rezone_boundary(Side::IHigh, Nodes::Fixed);
                remap.set_geometry(Geometry::RadiusY);
                remap.set_rezone_passes(4).and(remap.set_simd(simd)).and(remap.set_threads(threads))
            })
        };
        let plain = run(Simd::Portable, 1);
        assert!(plain.1.passes > 1);
        for (simd, threads) in [(Simd::Portable, 2), (Simd::Avx2, 3), (Simd::Avx512, 1), (Simd::Neon, 3)] {
            assert!(!simd.is_available() || run(simd, threads) == plain, "{simd:?}, {threads} threads");
        }
    }
}

#[test]
fn units_position_and_the_monitors_scale_do_not_matter() {
    let old = grid("sine", 24);
    let monitor = in_cells(&old, ring);
    for geometry in [Geometry::Planar, Geometry::RadiusX] {
        let run = |grid: &Grid, monitor: &Array2<f64>| {
            rezone(grid, Some(monitor), |remap| {
                remap.set_geometry(geometry);
                Ok(())
            })
        };
        let (plain, _) = run(&old, &monitor);
        for (length, weight) in [(1e-200, 1e300), (3e-7, 1e-300), (1e200, 7.0)] {
            let (scaled, _) = run(&map(&old, |axis| axis * length), &(&monitor * weight));
            assert!(distance(&map(&scaled, |axis| axis / length), &plain) < 1e-12, "{length}");
        }
        let (far, _) = run(&Grid { x: old.x.clone(), y: &old.y + 1e6 }, &monitor);
        assert!(distance(&Grid { y: far.y - 1e6, ..far }, &plain) < 1e-8);
    }
}

#[test]
fn a_mirrored_or_transposed_grid_gives_the_mirrored_or_transposed_result() {
    let old = grid("annulus", 30);
    type View = fn(&Array2<f64>) -> Array2<f64>;
    let views: [View; 2] = [|a| a.slice(s![.., ..;-1]).to_owned(), |a| a.t().to_owned()];
    for monitor in [Some(in_cells(&old, ring)), None] {
        let (plain, _) = rezone(&old, monitor.as_ref(), defaults);
        for view in views {
            let (turned, _) = rezone(&map(&old, view), monitor.as_ref().map(view).as_ref(), defaults);
            assert!(distance(&map(&turned, view), &plain) < 1e-12);
        }
    }
}

#[test]
fn a_symmetric_problem_stays_symmetric() {
    let mut nodes = grid("uniform", 32);
    for _ in 0..10 {
        nodes = rezone(&nodes, Some(&in_cells(&nodes, ring)), defaults).0;
    }
    assert!(gap(&nodes.x, &nodes.y.t().to_owned()) < 1e-12);
    assert!(gap(&nodes.x, &(1.0 - &nodes.x.slice(s![.., ..;-1]))) < 1e-12);
}

#[test]
fn a_grid_that_already_fits_comes_back_bit_for_bit() {
    let old = Grid::new([13, 7], |a, b| [0.3 + 1.7 * a + 0.6 * b, 0.1 * b - 0.05 * a]);
    for monitor in [Some(Array2::from_elem((7, 13), 0.3)), None] {
        let (new, report) = rezone(&old, monitor.as_ref(), defaults);
        assert_eq!((new, report.outcome, report.passes), (old.clone(), Outcome::Converged, 0));
    }
}

#[test]
fn any_size_of_grid_equidistributes_a_linear_monitor() {
    for cells in [[64, 64], [61, 1], [67, 2], [97, 5]] {
        let old = Grid::new(cells, |a, b| [a, b]);
        let (new, _) =
            rezone(&old, Some(&in_cells(&old, |x, _| 1.0 + x)), |remap| remap.set_rezone_passes(1));
        let exact = Grid::new(cells, |a, b| [(1.0 + 3.0 * a).sqrt() - 1.0, b]);
        assert!(distance(&new, &exact) < 1e-4, "{cells:?}: {}", distance(&new, &exact));
    }
}

#[test]
fn wild_monitors_on_small_rough_grids_never_fold_a_cell() {
    let mut random = fastrand::Rng::with_seed(11);
    let mut stalls = 0;
    for _ in 0..400 {
        let cells = [random.usize(1..14), random.usize(1..14)];
        let mut shake = |own: f64, count: usize| own + 0.45 * (random.f64() - 0.5) / count as f64;
        let old = Grid::new(cells, |a, b| [1.0 + shake(a, cells[0]), 30.0 * shake(b, cells[1])]);
        let decades = [0.3, 3.0, 30.0, 600.0][random.usize(..4)];
        let monitor = per_cell(&old, area).mapv(|_| 10f64.powf(decades * (random.f64() - 0.5)));
        let mut remap = handle(&old);
        remap.set_geometry(if random.bool() { Geometry::Planar } else { Geometry::RadiusX });
        remap.set_rezone_boundary(Side::All, if random.bool() { Nodes::Sliding } else { Nodes::Fixed });
        let (new, report) = old.rezoned(&mut remap, (random.u8(..5) > 0).then_some(&*monitor)).unwrap();
        assert!(is_convex(&old) && is_convex(&new) && report.size_error.is_finite(), "{cells:?} {report:?}");
        stalls += usize::from(report.outcome == Outcome::Stalled);
    }
    assert!(stalls > 20, "{stalls}");
}
