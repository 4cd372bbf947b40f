//! Sliding nodes keep the domain: its corners, and the volume under its curves.

use std::f64::consts::{FRAC_PI_2, TAU};

use ndarray::Array2;
use remap::ErrorKind::Unsupported;
use remap::rezone::Outcome;
use remap::{Boundary, Geometry, Remap, Side};

use super::cases::in_cells;
use super::measure::{Quad, per_cell};
use super::plane::Grid;
use super::{assert_refused, handle, shaken};

const CELLS: [usize; 2] = [16, 4];

/// The region from x = 0 to 2, between a floor and y = 1.
fn over(floor: impl Fn(f64) -> f64) -> Grid {
    Grid::new(CELLS, |a, b| [2.0 * a, floor(2.0 * a) * (1.0 - b) + b])
}

/// A quarter of a ring, from the y axis to the x axis. Row 0 has a radius of one.
fn shell(thickness: f64) -> Grid {
    Grid::new(CELLS, |a, b| [a, 1.0 - a].map(|turn| (1.0 + thickness * b) * (FRAC_PI_2 * turn).sin()))
}

/// By Green's theorem; in r-z, for a radian.
fn volume(grid: &Grid, geometry: Geometry) -> f64 {
    let of_edge = |[[x0, y0], [x1, y1]]: [[f64; 2]; 2]| {
        (x0 * y1 - x1 * y0)
            * match geometry {
                Geometry::RadiusX => (x0 + x1) / 6.0,
                Geometry::RadiusY => (y0 + y1) / 6.0,
                _ => 0.5,
            }
    };
    per_cell(grid, |cell: Quad| (0..4).map(|k| of_edge([cell[k], cell[(k + 1) % 4]])).sum::<f64>()).sum()
}

/// A band of small cells at `centre`.
fn band(grid: &Grid, centre: f64) -> Array2<f64> {
    in_cells(grid, |x, _| 1.0 + (-((x - centre) / 0.3).powi(2)).exp())
}

/// The most that a uniform density changes in a remap.
fn density_error(remap: &mut Remap, old: &Grid, new: &Grid) -> f64 {
    let mut density = in_cells(old, |_, _| 1.0);
    remap
        .set_grids(&old.x, &old.y, &new.x, &new.y)
        .and_then(|()| remap.field_in_place(&mut density))
        .unwrap();
    density.fold(0.0, |most, density| (density - 1.0).abs().max(most))
}

fn floor_node(grid: &Grid, i: usize) -> [f64; 2] {
    [grid.x[[0, i]], grid.y[[0, i]]]
}

#[test]
fn corners_of_any_angle_stay_and_the_nodes_between_them_slide() {
    let ramp = |slope: f64| over(move |x| slope * (x - 1.0).max(0.0));
    let floors = [
        (ramp(0.5), vec![8]),
        (ramp(0.005), vec![8]),
        (over(|x| -2.0 * (x - 1.0).abs()), vec![8]),
        (over(|x| 0.05 * (8.0 * x - 8.0).clamp(0.0, 1.0)), vec![8, 9]),
        (over(|x| 0.02 * (1.0 - (8.0 * x - 8.0).abs()).max(0.0)), vec![7, 8, 9]),
        (over(|x| 0.3 * (x - 0.125).max(0.0) - 0.1 * (x - 1.875).max(0.0)), vec![1, 15]),
    ];
    let mut random = fastrand::Rng::with_seed(4);
    for (plain, corners) in floors {
        for (geometry, follows) in [(Geometry::Planar, false), (Geometry::RadiusX, true)] {
            let old = shaken(&plain, 0.2, &mut random);
            let mut remap = handle(&old);
            remap.set_geometry(geometry);
            remap.set_rezone_passes(3).unwrap();
            let (new, _) = old.rezoned(&mut remap, follows.then_some(&*band(&old, 0.6))).unwrap();
            let stayed: Vec<_> = (1..16).filter(|&i| floor_node(&new, i) == floor_node(&old, i)).collect();
            assert_eq!(stayed, corners);
            assert!(density_error(&mut remap, &old, &new) < 1e-13, "{corners:?}");
        }
    }
}

#[test]
fn a_kink_in_a_curve_and_the_end_of_a_straight_run_are_corners() {
    let kinked = over(|x| 0.1 * x * x + 0.05 * (x - 1.0).max(0.0));
    let joined = over(|x| 0.3 * (x - 1.0).max(0.0).powi(2));
    for old in [kinked, joined] {
        let mut remap = handle(&old);
        remap.set_rezone_max_move(0.5).unwrap();
        let (new, _) = old.rezoned(&mut remap, Some(&band(&old, 0.6))).unwrap();
        assert_eq!(floor_node(&new, 8), floor_node(&old, 8));
        assert!([4, 12].iter().all(|&i| floor_node(&new, i) != floor_node(&old, i)));
    }
}

#[test]
fn a_slanted_wall_in_single_precision_has_no_corners() {
    let exact = over(|x| 0.3 * x);
    let [x, y] = [exact.x, exact.y].map(|axis| axis.mapv(|value| f64::from(value as f32)));
    let old = Grid { x, y };
    let (new, _) = old.rezoned(&mut handle(&old), Some(&band(&old, 0.6))).unwrap();
    assert!((1..16).all(|i| new.x[[0, i]] != old.x[[0, i]]));
}

#[test]
fn walls_keep_their_volumes_and_shapes_through_hundreds_of_cycles() {
    type Miss = fn([f64; 2]) -> f64;
    let off_circle: Miss = |[x, y]| x.hypot(y) - 1.0;
    let off_ramp: Miss = |[x, y]| y - 0.5 * (x - 1.0).max(0.0);
    let off_wave: Miss = |[x, y]| y - 0.05 * (0.5 * TAU * x).sin();
    // With the farthest from the wall that a node may end, and the most that a cycle may change a uniform density.
    for (start, geometry, miss, drift, change) in [
        (over(|x| 0.5 * (x - 1.0).max(0.0)), Geometry::RadiusY, off_ramp, 1e-14, 1e-13),
        (over(|x| 0.05 * (0.5 * TAU * x).sin()), Geometry::Planar, off_wave, 5e-3, 1e-3),
        (shell(0.6), Geometry::RadiusX, off_circle, 5e-3, 1e-3),
    ] {
        let mut remap = handle(&start);
        remap.set_geometry(geometry);
        remap.set_rezone_volumes(false);
        remap.set_rezone_passes(1).and(remap.set_rezone_max_move(0.25)).unwrap();
        let mut nodes = start.clone();
        let mut slide = 0.0_f64;
        for cycle in 0..200 {
            let monitor = band(&nodes, 0.8 + 0.4 * (f64::from(cycle) / 10.0).sin());
            let (new, _) = nodes.rezoned(&mut remap, Some(&monitor)).unwrap();
            let error = density_error(&mut remap, &nodes, &new);
            assert!(error < change, "{geometry:?}, cycle {cycle}: {error}");
            slide = slide.max((new.x[[0, 4]] - start.x[[0, 4]]).abs());
            nodes = new;
        }
        let off = (0..=16).map(|i| miss(floor_node(&nodes, i)).abs()).fold(0.0, f64::max);
        assert!(slide > 0.03 && off < drift, "{geometry:?}: {slide}, {off}");
        assert!((volume(&nodes, geometry) / volume(&start, geometry) - 1.0).abs() < 1e-13);
    }
}

#[test]
fn a_remap_takes_any_slide_along_a_wall_however_thin_its_cells() {
    for thickness in [0.6, 0.04, 0.004] {
        let old = shell(thickness);
        let mut remap = handle(&old);
        remap.set_boundary(Side::All, Boundary::Wall).unwrap();
        let (new, report) = old.rezoned(&mut remap, Some(&band(&old, 0.1).powi(2))).unwrap();
        assert!((new.x.row(0) != old.x.row(0)) == (thickness > 0.01), "{report:?}");
        assert!((volume(&new, Geometry::Planar) / volume(&old, Geometry::Planar) - 1.0).abs() < 1e-12);
        // The thinnest cells, a hundred times as long as they are deep, hold their walls still.
        let error = density_error(&mut remap, &old, &new);
        assert!(error < if thickness > 0.01 { 0.01 } else { 1e-11 }, "{thickness}: {error}");
    }
}

#[test]
fn a_pinned_node_stays_if_it_is_on_a_side_and_is_refused_if_not() {
    let old = over(|_| 0.0);
    let mut remap = handle(&old);
    remap.set_ghosts(Side::ILow, 2).and(remap.set_index_base(1)).unwrap();
    let ghost = 2 * 17 + 1;
    remap.set_rezone_pinned(&[7, ghost]).unwrap();
    let (new, report) = old.rezoned(&mut remap, Some(&band(&old, 1.2))).unwrap();
    assert_ne!(report.outcome, Outcome::Stalled);
    assert!((3..16).all(|i| (floor_node(&new, i) == floor_node(&old, i)) == (i == 6)));
    remap.set_rezone_pinned(&[17 + 7]).unwrap();
    assert_refused(old.rezoned(&mut remap, None), Unsupported, "node (7, 2) is pinned");
}
