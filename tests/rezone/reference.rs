//! A reference mesh gives the shapes and the sizes that cells should have.

use std::f64::consts::FRAC_PI_2;

use remap::ErrorKind::{NegativeRadius, TangledCell};
use remap::rezone::{Nodes, Outcome};
use remap::{Geometry, Remap, Side};

use super::cases::in_cells;
use super::measure::{area, per_cell};
use super::plane::Grid;
use super::{assert_refused, distance, handle, shaken};

/// From 0 to 1, in `cells` steps that each grow by 1.2.
fn graded(share: f64, cells: f64) -> f64 {
    (1.2_f64.powf(cells * share) - 1.0) / (1.2_f64.powf(cells) - 1.0)
}

fn wall_layer([nx, ny]: [usize; 2]) -> Grid {
    Grid::new([nx, ny], |a, b| [graded(a, nx as f64), b])
}

fn fan(cells: [usize; 2]) -> Grid {
    Grid::new(cells, |a, b| [1.0 - b, b].map(|turn| a * (FRAC_PI_2 * turn).sin()))
}

fn guided(reference: &Grid) -> Remap {
    let mut remap = handle(reference);
    remap.set_rezone_reference(&reference.x, &reference.y).unwrap();
    remap
}

#[test]
fn graded_and_polar_grids_keep_their_bits() {
    let shell = Grid::new([12, 9], |a, b| [b.cos(), b.sin()].map(|axis| axis * (1.0 + graded(a, 12.0))));
    for reference in [wall_layer([32, 8]), fan([16, 16]), shell] {
        for (geometry, nodes, ghosts) in [
            (Geometry::Planar, Nodes::Sliding, 0),
            (Geometry::RadiusX, Nodes::Sliding, 2),
            (Geometry::RadiusY, Nodes::Fixed, 0),
        ] {
            let mut remap = guided(&reference);
            remap.set_geometry(geometry);
            remap.set_rezone_boundary(Side::All, nodes);
            remap.set_ghosts(Side::JLow, ghosts).unwrap();
            let expanded = Grid { x: &reference.x * 3.7, y: &reference.y * 3.7 };
            for old in [&reference, &expanded] {
                for monitor in [None, Some(&*in_cells(old, |_, _| 5.0))] {
                    let (new, report) = old.rezoned(&mut remap, monitor).unwrap();
                    assert!(new == *old && report.outcome == Outcome::Converged, "{report:?}");
                }
            }
        }
    }
}

#[test]
fn a_graded_grid_may_be_compressed_sheared_and_mirrored() {
    let reference = wall_layer([16, 6]);
    let old = Grid { x: &reference.x * -0.1 + &reference.y * 0.05, y: reference.y.clone() };
    let mirrored = Grid { x: -&old.x, y: old.y.clone() };
    assert_eq!(mirrored.rezoned(&mut guided(&reference), None).unwrap().0, mirrored);
    assert_eq!(old.rezoned(&mut guided(&reference), None).unwrap().0, old);
}

#[test]
fn the_first_layer_keeps_its_size_through_hundreds_of_shaken_cycles() {
    let mut random = fastrand::Rng::with_seed(5);
    for reference in [wall_layer([16, 4]), fan([8, 8])] {
        let mut remap = guided(&reference);
        remap.set_geometry(Geometry::RadiusX);
        remap.set_rezone_passes(2).unwrap();
        let mut nodes = reference.clone();
        for _ in 0..200 {
            nodes = shaken(&nodes, 0.02, &mut random).rezoned(&mut remap, None).unwrap().0;
        }
        let [start, end] = [&reference, &nodes].map(|grid| per_cell(grid, area).column(0).sum());
        assert!((end / start - 1.0).abs() < 0.05, "{}", end / start);
    }
}

#[test]
fn a_grid_that_has_lost_its_grading_gets_it_back() {
    let reference = wall_layer([16, 4]);
    let old = Grid::new([16, 4], |a, b| [a, b]);
    let mut remap = guided(&reference);
    remap.set_rezone_passes(60).and(remap.set_rezone_tolerance(1e-5)).unwrap();
    for monitor in [None, Some(&*in_cells(&old, |_, _| 1.0))] {
        let (new, report) = old.rezoned(&mut remap, monitor).unwrap();
        assert!(distance(&new, &reference) < 1e-3, "{} {report:?}", distance(&new, &reference));
    }
}

#[test]
fn a_monitor_divides_the_references_sizes() {
    let reference = wall_layer([24, 3]);
    let monitor = in_cells(&reference, |x, _| 1.0 + x);
    let mut remap = guided(&reference);
    remap.set_rezone_passes(30).unwrap();
    let (new, _) = reference.rezoned(&mut remap, Some(&monitor)).unwrap();
    // (1 + x) dx is proportional to the reference's dX.
    let exact = Grid { x: reference.x.mapv(|x| (1.0 + 3.0 * x).sqrt() - 1.0), y: reference.y.clone() };
    assert!(distance(&new, &exact) < 3e-3, "{}", distance(&new, &exact));
}

#[test]
fn a_reference_that_gives_a_cell_no_size_is_refused() {
    let old = Grid::new([4, 4], |a, b| [a, b]);
    let flat = Grid::new([4, 4], |a, b| [a.min(0.75), b]);
    assert_refused(
        old.rezoned(&mut guided(&flat), None),
        TangledCell,
        "reference mesh: cell (3, 0) has no area",
    );
    let mut remap = guided(&Grid::new([4, 4], |a, b| [a - 0.1, b]));
    remap.set_geometry(Geometry::RadiusX);
    assert_refused(old.rezoned(&mut remap, None), NegativeRadius, "reference mesh: node (0, 0)");
}
